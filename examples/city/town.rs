//! Gives each chunk one mesh.

use std::collections::HashMap;

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{
    CELL,
    merging::{Matte, Merged},
    models,
    shape::Shape,
};

pub fn plugin(app: &mut App) {
    app.insert_resource(Models(models::all()))
        .add_observer(take_new_looks)
        .add_systems(Update, build);
}

#[derive(Resource)]
struct Models(HashMap<&'static str, Shape>);

#[derive(Component)]
pub struct Built;

fn take_new_looks(
    _: On<TilesetAccepted>,
    chunks: Query<Entity, With<Built>>,
    mut commands: Commands,
) {
    for chunk in &chunks {
        commands.entity(chunk).try_remove::<Built>();
    }
}

fn build(
    chunks: Query<(Entity, &ChunkPos), Without<Built>>,
    tiles: WfcTileReader,
    (models, matte): (Res<Models>, Res<Matte>),
    mut meshes: ResMut<Assets<Mesh>>,
    mut commands: Commands,
) {
    let Some(land) = tiles.land() else { return };
    let mut colors = HashMap::new();
    for (chunk, &at) in &chunks {
        let own = || land.tiles(at).into_iter().flatten();
        // At a step, the side of what lies below the levels shows.
        let bottoms = own().step_by(land.proof().levels() as usize);
        let below = bottoms.filter_map(|bottom| land.tile(bottom.cell().neighbor(Side::Down)));

        let mut merged = Merged::default();
        for tile in own().chain(below) {
            let Some(shape) = tile.tile().class().and_then(|class| models.0.get(class)) else {
                continue;
            };
            let color = colors.entry(tile.name()).or_insert_with(|| {
                let pixels = tile.to_rgba();
                Srgba::rgb_u8(pixels[0], pixels[1], pixels[2])
            });
            merged.add(
                shape,
                tiles.transform_in_chunk(tile) * Transform::from_scale(CELL),
                *color,
                tile.cell(),
            );
        }
        let mut chunk = commands.entity(chunk);
        chunk.try_insert(Built).try_remove::<Mesh3d>();
        if let Some(mesh) = merged.into_mesh() {
            chunk.try_insert((Mesh3d(meshes.add(mesh)), MeshMaterial3d(matte.0.clone())));
        }
    }
}
