//! Lays out biomes with a function: rings around the village, and more sheep to the east.

use bevy::prelude::*;
use bevy_wfc_chunk::{Spot, prelude::*};

fn rings(spot: &mut Spot) {
    // Whole numbers give every machine the same world.
    let x = spot.cell().x - 16;
    let y = spot.cell().y - 16;
    let distance = (x.saturating_mul(x).saturating_add(y.saturating_mul(y))).isqrt();
    spot.set_biome(["orchard", "pinewood", "meadow", "marsh"][(distance / 11 % 4) as usize]);
    if x > 0 && spot.biome() == Some("meadow") {
        spot.set_weight("sheep", 20.0);
    }
}

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(ImagePlugin::default_nearest()))
        .add_plugins(WfcChunkPlugin)
        .add_systems(Startup, |mut commands: Commands| {
            // A save checks the version, so raise it when the function's answers change.
            commands.spawn(WfcWorld::default().with_biome_fn(BiomeFn::new(1, rings)));
            let view = Transform::from_xyz(396.0, 396.0, 0.0).with_scale(Vec3::new(2.0, 2.0, 1.0));
            commands.spawn((Camera2d, ChunkLoader::default(), view));
        })
        .run();
}
