//! RON and XML as trees whose every part knows its place in the file, for findings to point at.

pub(super) mod element;
#[cfg(any(feature = "tiled", feature = "ldtk", feature = "gltf"))]
pub(super) mod json;
pub(super) mod outline;
mod record;
pub(super) mod ron_text;
mod value;
pub(super) mod xml;

pub(super) use element::Element;
pub(super) use record::Record;
pub(super) use value::{Value, given_twice};

/// All of some results, unless one is missing. Unlike `collect`, it reads on after that one, so that
/// every mistake is reported.
pub(super) fn all_or_none<T, C: FromIterator<T>>(
    results: impl Iterator<Item = Option<T>>,
) -> Option<C> {
    let results: Vec<Option<T>> = results.collect();
    results.into_iter().collect()
}
