//! Finds the tileset, which may lie outside the assets folder.

use std::path::{Path, PathBuf};

use bevy::{
    asset::{AssetPath, io::AssetSourceBuilder},
    prelude::*,
};
use bevy_wfc_chunk::{ImportOptions, TilesetAsset};

const SOURCE: &str = "file";
const SHIPPED: [&str; 10] = [
    "meadow.tileset.ron",
    "shire.tileset.ron",
    "dungeon.tileset.ron",
    "hills.tileset.ron",
    "traffic.tileset.ron",
    "village.tmx",
    "blocks.tileset.ron",
    "islands.tileset.ron",
    "coast.tileset.ron",
    "causeways.tileset.ron",
];

pub struct TilesetFile {
    pub asset: AssetPath<'static>,
    /// The path as the user knows it.
    pub shown: String,
    wangset: Option<String>,
}

impl TilesetFile {
    pub fn load(&self, assets: &AssetServer) -> Handle<TilesetAsset> {
        let wangset = self.wangset.clone();
        let choose = move |options: &mut ImportOptions| options.wangset.clone_from(&wangset);
        assets
            .load_builder()
            .with_settings(choose)
            .load(&self.asset)
    }
}

/// The user's file, if there is one, and the shipped ones. The first is the one in use.
#[derive(Resource)]
pub struct TilesetFiles(pub Vec<TilesetFile>);

impl TilesetFiles {
    pub fn register(app: &mut App, file: Option<PathBuf>, wangset: Option<String>) -> Self {
        let shipped = SHIPPED.map(|name| TilesetFile {
            asset: name.into(),
            shown: format!("assets/{name}"),
            wangset: None,
        });
        Self(
            file.map(|file| register(app, &file, wangset))
                .into_iter()
                .chain(shipped)
                .collect(),
        )
    }

    pub fn current(&self) -> &TilesetFile {
        &self.0[0]
    }
}

/// Makes the file's folder an asset source, so that Bevy loads and watches it.
fn register(app: &mut App, file: &Path, wangset: Option<String>) -> TilesetFile {
    let whole = file
        .canonicalize()
        .or_else(|_| std::path::absolute(file))
        .unwrap_or(file.into());
    let folder = whole.parent().unwrap_or(Path::new("/")).to_string_lossy();
    app.register_asset_source(SOURCE, AssetSourceBuilder::platform_default(&folder, None));
    let name = PathBuf::from(whole.file_name().unwrap_or_default());
    TilesetFile {
        asset: AssetPath::from_path_buf(name).with_source(SOURCE),
        shown: file.display().to_string(),
        wangset,
    }
}

/// Finds the demo's own assets also when it is not started through Cargo.
pub fn asset_plugin() -> AssetPlugin {
    AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
        ..default()
    }
}
