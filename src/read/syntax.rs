//! Parses RON, XML and JSON so that every value knows its place in the file.
//!
//! A finding underlines the text that is wrong, and one reading reports all mistakes. Deriving
//! `Deserialize` would do neither: it loses positions and stops at the first error. So libraries
//! check the syntax, and the types here keep the positions:
//!
//! | Format | Checked in | Read through |
//! |---|---|---|
//! | RON | `ron_text` | [`Value`] and [`Record`], which `outline` cuts from the text |
//! | XML | `xml` | [`Element`] |
//! | JSON | `json` | serde's raw values |
//!
//! A method that takes `findings` reports a mistake there and returns `None`. Its caller need not
//! report the mistake again.

pub(super) mod element;
#[cfg(any(feature = "tiled", feature = "ldtk", feature = "gltf"))]
pub(super) mod json;
mod outline;
mod record;
pub(super) mod ron_text;
mod value;
pub(super) mod xml;

use std::sync::Arc;

pub(super) use element::Element;
pub(super) use record::Record;
pub(super) use value::{Value, given_twice};

use crate::diagnostic::{Code, Finding, SourceFile};

/// The finding for an editor's file that has nothing but white space, if `source` is such a file.
/// A parser would only say which token it missed.
fn empty_file_finding(source: &Arc<SourceFile>) -> Option<Finding> {
    let remedy = "save it again from its editor, or restore it from a backup";
    let is_empty = source.text.trim().is_empty();
    is_empty.then(|| Finding::error(Code::Syntax, &source.start(), "the file is empty", remedy))
}

/// Collects all results, or returns `None` if any is `None`.
///
/// Unlike `collect`, it runs the iterator to its end after a `None`, so that the mistakes in later
/// items are reported too.
pub(super) fn all_or_none<T, C: FromIterator<T>>(
    results: impl Iterator<Item = Option<T>>,
) -> Option<C> {
    let results: Vec<Option<T>> = results.collect();
    results.into_iter().collect()
}
