//! What Bevy's asset server has made of a tileset's handle, and whether that is news.
//!
//! Bevy reloads more often than files change. Its watcher reports a write some 300 ms late, so a
//! file that is written and then loaded is loaded twice. An editor may save a file unchanged, and
//! a failed reload is tried a second time. A world must act once on each change, because acting
//! triggers an event and redraws every chunk. So results are compared by what was read.

use std::sync::Arc;

use bevy::{
    asset::{AssetLoadError, LoadState},
    prelude::*,
};

use super::TilesetAsset;
use crate::{Code, Finding, Proof, Report, diagnostic::SourceFile};

/// The outcome of one load of a tileset.
pub(super) enum LoadResult {
    /// The tileset was read and validated.
    Verdict {
        verdict: Arc<Result<Proof, Report>>,
        /// See [`TilesetAsset::input_hash`].
        input_hash: Option<u64>,
    },
    /// The tileset's own file could not be read.
    Failed(Arc<AssetLoadError>),
    /// The handle is the default one, with which Bevy answers a path that it will not load.
    NoFile,
}

impl LoadResult {
    /// The outcome of a tileset's latest load, or `None` until its first load ends.
    pub fn of(
        tileset: &Handle<TilesetAsset>,
        server: &AssetServer,
        assets: &Assets<TilesetAsset>,
    ) -> Option<Self> {
        // After a failed reload Bevy keeps the old asset, so the state comes first.
        if let LoadState::Failed(error) = server.load_state(tileset) {
            return Some(Self::Failed(error));
        }
        match assets.get(tileset) {
            Some(asset) => Some(Self::Verdict {
                verdict: asset.verdict.clone(),
                input_hash: asset.input_hash,
            }),
            None => (*tileset == Handle::default()).then_some(Self::NoFile),
        }
    }

    /// Whether both results come from the very same load. It is cheap enough for every frame.
    pub fn is_same_load(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Verdict { verdict: own, .. }, Self::Verdict { verdict, .. }) => {
                Arc::ptr_eq(own, verdict)
            }
            (Self::Failed(own), Self::Failed(error)) => Arc::ptr_eq(own, error),
            (Self::NoFile, Self::NoFile) => true,
            _ => false,
        }
    }

    /// Whether this load read the same files as an earlier load, or failed in the same way.
    pub fn repeats(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (
                Self::Verdict {
                    input_hash: own, ..
                },
                Self::Verdict { input_hash, .. },
            ) => own.is_some() && own == input_hash,
            (Self::Failed(own), Self::Failed(error)) => own.to_string() == error.to_string(),
            _ => false,
        }
    }

    /// The verdict. A failed load becomes a finding about the file with this name.
    pub fn verdict(&self, file: &str) -> Result<Proof, Report> {
        let (message, remedy) = match self {
            Self::Verdict { verdict, .. } => return (**verdict).clone(),
            Self::Failed(error) => (
                format!("the tileset cannot be read: {error}"),
                "check the path, which is relative to the assets folder",
            ),
            Self::NoFile => (
                "the tileset's handle refers to no file".into(),
                "Bevy loads only from the assets folder: use a relative path that stays inside it",
            ),
        };
        let place = SourceFile::new(file, String::new()).start();
        Err(Finding::error(Code::Unreadable, &place, message, remedy).into())
    }
}
