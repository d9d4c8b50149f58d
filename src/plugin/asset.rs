//! Tilesets as Bevy assets.
//!
//! The asset is not the tileset but the *verdict* on it: its proof, or the report of why it has
//! none. So validation runs where Bevy loads assets, off the main thread, and hot reload validates
//! again.
//!
//! | Module | Job |
//! |---|---|
//! | `loader` | Reads a tileset and the files that it names, and validates it |
//! | `outside` | Decides about a named file that lies outside the assets folder |
//! | `polling` | Watches the named files that Bevy does not watch |
//! | `source` | Reads files and folders past Bevy's loaders |

mod loader;
mod outside;
mod polling;
mod source;

use std::sync::Arc;

use bevy::{asset::AssetPath, prelude::*};
pub(super) use loader::{LINK_FOLDER, LINK_SOURCE};
pub(super) use source::reader_of;

use crate::{Proof, Report};

pub(super) fn plugin(app: &mut App) {
    app.init_asset::<TilesetAsset>().add_plugins((
        outside::plugin,
        loader::plugin,
        polling::plugin,
    ));
}

/// A tileset file with its verdict.
///
/// A refused tileset loads too, as its report. Bevy watches the files that an asset names only
/// after a successful load, and the fix may lie in one of those files.
#[derive(Asset, TypePath, Debug)]
pub struct TilesetAsset {
    /// Each load makes a new `Arc`, so its address tells one load from the next.
    pub(super) verdict: Arc<Result<Proof, Report>>,
    /// A hash of all that the loader read. Two loads with equal hashes have equal verdicts. `None`
    /// for an asset that was made in code.
    pub(super) input_hash: Option<u64>,
    polled: Arc<[PolledFile]>,
}

/// A file that a tileset names and Bevy does not watch, as it was when the tileset was read.
#[derive(Debug)]
struct PolledFile {
    path: AssetPath<'static>,
    /// `None` if the file did not exist.
    content: Option<Vec<u8>>,
}

impl TilesetAsset {
    /// An asset for a tileset that was validated in code.
    pub fn new(verdict: Result<Proof, Report>) -> Self {
        Self {
            verdict: Arc::new(verdict),
            input_hash: None,
            polled: Arc::default(),
        }
    }

    /// The proof, or the report of why there is none.
    ///
    /// # Errors
    ///
    /// If the tileset is refused.
    pub fn verdict(&self) -> Result<&Proof, &Report> {
        (*self.verdict).as_ref()
    }
}
