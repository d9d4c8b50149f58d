//! Finds the tileset, which may lie outside the assets folder.

use std::path::{Path, PathBuf};

use bevy::{
    asset::{AssetPath, io::AssetSourceBuilder},
    prelude::*,
};

const SOURCE: &str = "file";

#[derive(Resource)]
pub struct TilesetFile {
    pub asset: AssetPath<'static>,
    /// The path as the user knows it.
    pub shown: String,
}

impl TilesetFile {
    /// Makes the file's folder an asset source, so that Bevy loads and watches it.
    pub fn register(app: &mut App, file: Option<PathBuf>) -> Self {
        let Some(file) = file else {
            return Self::shipped("meadow.tileset.ron");
        };
        let whole = file
            .canonicalize()
            .or_else(|_| std::path::absolute(&file))
            .unwrap_or(file.clone());
        let folder = whole.parent().unwrap_or(Path::new("/")).to_string_lossy();
        app.register_asset_source(SOURCE, AssetSourceBuilder::platform_default(&folder, None));
        let name = PathBuf::from(whole.file_name().unwrap_or_default());
        Self {
            asset: AssetPath::from_path_buf(name).with_source(SOURCE),
            shown: file.display().to_string(),
        }
    }

    fn shipped(name: &'static str) -> Self {
        Self {
            asset: name.into(),
            shown: format!("assets/{name}"),
        }
    }
}

/// Finds the demo's own assets also when it is not started through Cargo.
pub fn asset_plugin() -> AssetPlugin {
    AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
        ..default()
    }
}
