//! A coarse town out to the horizon, from the height map and the biomes alone.

use std::collections::{HashMap, HashSet};

use bevy::{light::NotShadowCaster, prelude::*};
use bevy_wfc_chunk::prelude::*;

use crate::{
    CELL,
    flight::Flight,
    merging::{Matte, Merged, scatter},
    models,
    shape::{Paint, Shape},
    town::Built,
};

/// The sides of a district and of a lot in it, in cells.
const DISTRICT: i64 = 64;
const LOT: i64 = 4;
const REACH_IN_DISTRICTS: i64 = 5;
const DISTRICTS_PER_FRAME: usize = 6;
/// How far the view reaches at least.
pub const DISTANCE: f32 = (DISTRICT * REACH_IN_DISTRICTS) as f32;

pub fn plugin(app: &mut App) {
    app.init_resource::<Districts>()
        .add_observer(|_: On<Add, Land>, mut districts: ResMut<Districts>| {
            districts.current.clear()
        })
        .add_observer(outdate::<Add>)
        .add_observer(outdate::<Remove>)
        .add_systems(Update, build);
}

#[derive(Resource, Default)]
struct Districts {
    spawned: HashMap<(i64, i64), Entity>,
    /// Those that have a hole wherever a chunk is built, and no other.
    current: HashSet<(i64, i64)>,
}

fn outdate<E: EntityEvent>(
    change: On<E, Built>,
    chunks: Query<&ChunkPos>,
    land: Single<&Land>,
    mut districts: ResMut<Districts>,
) {
    let size = i64::from(land.proof().chunk_size());
    if let Ok(at) = chunks.get(change.event_target()) {
        let touches = |district: i64, chunk: i64| {
            (1 - size..DISTRICT).contains(&(chunk * size - district * DISTRICT))
        };
        districts
            .current
            .retain(|&(x, y)| !(touches(x, at.x) && touches(y, at.y)));
    }
}

fn build(
    camera: Single<&Transform, With<Flight>>,
    built: Query<&ChunkPos, With<Built>>,
    (tiles, matte): (WfcTileReader, Res<Matte>),
    mut districts: ResMut<Districts>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut commands: Commands,
) {
    let Some((land, here)) = tiles.land().zip(tiles.cell_at(camera.translation)) else {
        return;
    };
    let east = here.x.div_euclid(DISTRICT);
    let north = here.y.div_euclid(DISTRICT);
    let distance = |(x, y): (i64, i64)| (x - east).abs().max((y - north).abs());
    let Districts { spawned, current } = &mut *districts;
    for (district, entity) in
        spawned.extract_if(|&district, _| distance(district) > REACH_IN_DISTRICTS + 1)
    {
        current.remove(&district);
        commands.entity(entity).despawn();
    }
    let around = |middle: i64| middle - REACH_IN_DISTRICTS..=middle + REACH_IN_DISTRICTS;
    let wanted = around(north).flat_map(|y| around(east).map(move |x| (x, y)));
    let mut due = Vec::from_iter(wanted.filter(|district| !current.contains(district)));
    due.sort_by_key(|&district| distance(district));

    let built = HashSet::from_iter(built.iter().copied());
    for (x, y) in due.into_iter().take(DISTRICTS_PER_FRAME) {
        let corner = CellPos::new(x * DISTRICT, y * DISTRICT);
        let place =
            tiles.position_of(corner).unwrap_or_default() - CELL * Vec3::new(0.5, 0.5, -0.5);
        let mut district = commands.spawn((Transform::from_translation(place), NotShadowCaster));
        if let Some(mesh) = lots(land, corner, &built).into_mesh() {
            district.insert((Mesh3d(meshes.add(mesh)), MeshMaterial3d(matte.0.clone())));
        }
        if let Some(old) = spawned.insert((x, y), district.id()) {
            commands.entity(old).despawn();
        }
        current.insert((x, y));
    }
}

/// A terrace for each lot, with a few houses or trees on it.
fn lots(land: &Land, corner: CellPos, built: &HashSet<ChunkPos>) -> Merged {
    let mut merged = Merged::default();
    let house = models::far_house();
    let tree = models::far_tree();
    let terrace = Shape::default().block([0.0, -3.0, -1.0], [1.0, 0.5, 0.0], Paint::Tile(1.0));
    let starts = || (0..DISTRICT).step_by(LOT as usize);
    for (x, y) in starts().flat_map(|y| starts().map(move |x| (x, y))) {
        let lot = CellPos::new(corner.x + x, corner.y + y);
        if built.contains(&land.chunk_of(lot)) {
            continue;
        }
        let floor = Vec3::new(x as f32, land.levels_at(lot).start as f32, -y as f32);
        let at = |offset: Vec3, size: Vec3| {
            Transform::from_translation((floor + offset) * CELL).with_scale(size * CELL)
        };
        let is_green = land.biome(lot) == Some("garden quarter");
        let (ground, roof) = match is_green {
            true => (Srgba::rgb(0.5, 0.62, 0.35), Srgba::rgb(0.31, 0.48, 0.55)),
            false => (Srgba::rgb(0.62, 0.58, 0.5), Srgba::rgb(0.78, 0.38, 0.24)),
        };
        merged.add(
            &terrace,
            at(Vec3::ZERO, Vec3::new(LOT as f32, 1.0, LOT as f32)),
            ground,
            lot,
        );
        for (east, north) in [(1, 1), (3, 1), (1, 3), (3, 3)] {
            let column = CellPos::new(lot.x + east, lot.y + north);
            let random = |bits: u32| (scatter(column) >> bits & 7) as f32 / 7.0;
            let shape = if random(16) < if is_green { 0.7 } else { 0.1 } {
                &tree
            } else {
                &house
            };
            let offset = Vec3::new(
                east as f32 + random(19) - 0.5,
                0.5 + random(22) * 1.4,
                random(25) - 0.5 - north as f32,
            );
            merged.add(
                shape,
                at(
                    offset,
                    Vec3::new(1.0 + random(28) * 0.6, 1.2, 1.6 - random(28) * 0.6),
                ),
                roof,
                column,
            );
        }
    }
    merged
}
