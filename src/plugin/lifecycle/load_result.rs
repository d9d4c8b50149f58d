//! What Bevy's asset server says of a tileset.

use std::sync::Arc;

use bevy::{
    asset::{AssetLoadError, LoadState},
    ecs::system::SystemParam,
    prelude::*,
    render::renderer::RenderDevice,
};

use crate::{
    Code, Finding, Proof, Report, TilesetAsset,
    diagnostic::SourceFile,
    plugin::{drawing, meta::Links, placement::Layout},
};

#[derive(Clone)]
pub(super) enum LoadResult {
    Verdict(Arc<Result<Proof, Report>>),
    LoadFailed(Arc<AssetLoadError>),
    /// Bevy answers a path that it will not load with the default handle.
    NoFile,
}

impl PartialEq for LoadResult {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Verdict(a), Self::Verdict(b)) => Arc::ptr_eq(a, b),
            (Self::LoadFailed(a), Self::LoadFailed(b)) => Arc::ptr_eq(a, b),
            (Self::NoFile, Self::NoFile) => true,
            _ => false,
        }
    }
}

#[derive(SystemParam)]
pub(in crate::plugin) struct Tilesets<'w> {
    assets: Res<'w, Assets<TilesetAsset>>,
    pub server: Res<'w, AssetServer>,
    links: Res<'w, Links>,
    device: Option<Res<'w, RenderDevice>>,
}

impl Tilesets<'_> {
    pub(super) fn load_result(&self, tileset: &Handle<TilesetAsset>) -> Option<LoadResult> {
        let tileset = self.links.resolve(tileset);
        match (self.server.load_state(tileset), self.assets.get(tileset)) {
            (LoadState::Failed(error), _) => Some(LoadResult::LoadFailed(error)),
            (_, Some(asset)) => Some(LoadResult::Verdict(asset.verdict.clone())),
            _ => (*tileset == Handle::default()).then_some(LoadResult::NoFile),
        }
    }

    pub(super) fn verdict(
        &self,
        load_result: &LoadResult,
        file: &str,
        layout: Layout,
    ) -> Result<Proof, Report> {
        let unreadable = |message: String, remedy: &str| {
            let place = SourceFile::new(file, String::new()).start();
            Err(Finding::error(Code::Unreadable, &place, message, remedy).into())
        };
        match load_result {
            LoadResult::Verdict(verdict) => {
                let proof = (**verdict).clone()?;
                drawing::check_fits(
                    &proof,
                    self.device
                        .as_deref()
                        .filter(|_| layout == Layout::Tilemaps),
                )?;
                Ok(proof)
            }
            LoadResult::LoadFailed(error) => unreadable(
                format!("the tileset cannot be read: {error}"),
                "check the path, which is relative to the assets folder",
            ),
            LoadResult::NoFile => unreadable(
                "the tileset's handle refers to no file".into(),
                "Bevy loads only from the assets folder: use a relative path that stays inside it",
            ),
        }
    }
}
