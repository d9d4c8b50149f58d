//! The meadow that `WfcWorld::default()` shows. It is embedded, so that a game needs no file.

use std::path::{Path, PathBuf};

use bevy::{asset::io::embedded::EmbeddedAssetRegistry, prelude::*};

/// The asset path of the meadow's tileset.
pub(super) const TILESET: &str = "embedded://bevy_wfc_chunk/meadow.tileset.ron";

pub(super) fn plugin(app: &mut App) {
    let Some(registry) = app.world().get_resource::<EmbeddedAssetRegistry>() else {
        return;
    };
    let embed = |name: &str, bytes: &'static [u8]| {
        let path = Path::new("bevy_wfc_chunk").join(name);
        registry.insert_asset(PathBuf::new(), &path, bytes);
    };
    embed(
        "meadow.tileset.ron",
        include_bytes!("../../assets/meadow.tileset.ron"),
    );
    embed("meadow.png", include_bytes!("../../assets/meadow.png"));
}
