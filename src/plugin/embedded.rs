//! The tileset of `WfcWorld::default()`.

use std::path::{Path, PathBuf};

use bevy::{asset::io::embedded::EmbeddedAssetRegistry, prelude::*};

pub(super) const TILESET: &str = "embedded://bevy_wfc_chunk/meadow.tileset.ron";

pub(super) fn plugin(app: &mut App) {
    let files: [(&str, &'static [u8]); 2] = [
        (
            "meadow.tileset.ron",
            include_bytes!("../../assets/meadow.tileset.ron"),
        ),
        ("meadow.png", include_bytes!("../../assets/meadow.png")),
    ];
    if let Some(registry) = app.world().get_resource::<EmbeddedAssetRegistry>() {
        for (name, bytes) in files {
            registry.insert_asset(
                PathBuf::new(),
                &Path::new("bevy_wfc_chunk").join(name),
                bytes,
            );
        }
    }
}
