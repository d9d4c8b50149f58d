//! The village and the dungeon, and the stairs between them. One world runs at a time.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{
    Caption,
    player::{Action, Player},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Startup,
        |assets: Res<AssetServer>, mut commands: Commands| {
            commands.spawn((village(&assets), Place::Village, Arriving("Player")));
        },
    )
    .add_systems(Update, arrive)
    .add_observer(take_stairs);
}

#[derive(Component, PartialEq)]
enum Place {
    Village,
    Dungeon,
}

/// On a world in which the player has yet to be put at the object of this class, or the tile of this name.
#[derive(Component)]
struct Arriving(&'static str);

fn village(assets: &AssetServer) -> WfcWorld {
    let save = std::env::args()
        .nth(1)
        .unwrap_or("saves/adventure.save".into());
    WfcWorld::new(assets.load("adventure.tileset.ron"))
        .with_seed(7)
        .with_save_file(save)
}

/// Both the painted village and the dungeon lie in the first four chunks.
fn find(land: &mut Land, wanted: &str) -> Option<CellPos> {
    let chunks = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| ChunkPos::new(x, y));
    land.request(chunks);
    land.finish();
    let mut objects = chunks.iter().filter_map(|&at| land.objects(at)).flatten();
    let mut tiles = chunks.iter().filter_map(|&at| land.tiles(at)).flatten();
    let object = objects
        .find(|object| object.class() == wanted)
        .map(|object| object.cell());
    object.or_else(|| {
        tiles
            .find(|tile| tile.name() == wanted)
            .map(|tile| tile.cell())
    })
}

fn arrive(
    world: Single<(Entity, &Arriving)>,
    mut player: Single<&mut Transform, With<Player>>,
    mut tiles: WfcTiles,
    mut commands: Commands,
) {
    let (world, Arriving(wanted)) = *world;
    let cell = tiles.land_mut().and_then(|land| find(land, wanted));
    if let Some(position) = cell.and_then(|cell| tiles.position_of(cell)) {
        player.translation = position;
        commands.entity(world).remove::<Arriving>();
    }
}

fn take_stairs(
    action: On<Action>,
    world: Single<(Entity, &Place)>,
    objects: Query<(&WfcObject, &GlobalTransform)>,
    tiles: WfcTileReader,
    assets: Res<AssetServer>,
    mut caption: Single<&mut Text, With<Caption>>,
    mut commands: Commands,
) {
    let (world, place) = *world;
    let is_way_down = |(object, transform): (&WfcObject, &GlobalTransform)| {
        object.class() == "Stairs" && action.reaches(transform.translation())
    };
    let around = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y]
        .map(|side| action.at + 12.0 * side);
    let is_way_up = |position: Vec3| {
        tiles
            .tile_at(position)
            .is_some_and(|tile| tile.name() == "stairs")
    };
    if *place == Place::Village && objects.iter().any(is_way_down) {
        commands.entity(world).despawn();
        commands.spawn((
            WfcWorld::new(assets.load("dungeon.tileset.ron")),
            Place::Dungeon,
            Arriving("stairs"),
        ));
        caption.0 = "It is cold down here.".into();
    } else if *place == Place::Dungeon && around.into_iter().any(is_way_up) {
        commands.entity(world).despawn();
        commands.spawn((village(&assets), Place::Village, Arriving("Stairs")));
        caption.0 = "Back in the village.".into();
    }
}
