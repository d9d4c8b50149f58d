//! Reading and editing through the system parameter, and what a game gives a world in code.

use std::{collections::BTreeSet, sync::LazyLock};

use bevy::prelude::*;
use bevy_wfc_chunk::{EditError, Proof, prelude::*};

use crate::{
    game::{Verdict::*, *},
    log,
    support::*,
};

#[test]
fn a_position_in_the_scene_gives_the_tile_with_all_that_is_known_of_it() {
    let (mut game, world, _) = Game::with(
        r#"(
            chunk_size: 5,
            biomes: [(name: "shore")],
            pins: [(at: (-2, 3), tile: "rock", pose: 3)],
            tiles: [
                (name: "sand", neighbors: ["sand", "rock"]),
                (name: "rock", weight: 0, turn: true, neighbors: ["sand"],
                    tags: ["solid"], properties: {"height": 2}),
            ],
        )"#,
    );
    game.until_loaded(world, 0, 0);
    let turned = Transform::from_xyz(10.0, 0.0, 0.0)
        .with_rotation(Quat::from_rotation_z(90f32.to_radians()));
    game.entity(world)
        .insert(turned.with_scale(Vec3::new(0.5, 0.5, 0.0)));
    game.frames(1);
    game.tiles(|tiles| {
        let middle = Vec3::new(10.0 - 3.5 * 8.0, -1.5 * 8.0, 0.0);
        assert!(tiles.position_of(at(-2, 3)).unwrap().distance(middle) < 0.001);
        let tile = tiles.tile_at(middle + 3.9).unwrap();
        assert_eq!(
            (tile.name(), tile.pose().number(), tile.biome()),
            ("rock", 3, Some("shore"))
        );
        assert!(tile.has_tag("solid") && tile.tile().properties().contains_key("height"));
        assert_eq!(tiles.cell_at(middle + 4.1), Some(at(-1, 2)));
        assert_eq!(tiles.cell_at(Vec3::NAN), None);
    });
}

#[test]
fn tiles_can_be_fetched_where_no_loader_is_and_do_not_pile_up() {
    let (mut game, world, _) = Game::with(&coast("Layered"));
    game.until_loaded(world, 0, 0);
    let name = game.tiles(|tiles| tiles.fetch(at(9000, -9000)).unwrap().name().to_owned());
    // The plugin sweeps every 120 frames, and frees a chunk at the second sweep that finds it idle.
    game.frames(100);
    assert!(game.tiles(|tiles| tiles.tile(at(9000, -9000)).is_some()));
    game.frames(150);
    assert_eq!(game.land(world).releasable().count(), 9);
    assert_eq!(game.chunks(world).len(), 9);
    assert_eq!(
        game.tiles(|tiles| tiles.fetch(at(9000, -9000)).unwrap().name().to_owned()),
        name
    );
}

#[test]
fn an_edit_is_announced_on_each_chunk_and_outlives_unloading() {
    for generator in GENERATORS {
        let (mut game, world, loader) = Game::with(&coast(generator));
        let edits = game.record::<ChunkEdited>();
        game.until_loaded(world, 0, 0);
        let stamp = Stamp::new().with_rows(at(4, 0), [["water", "water"]]);
        let edit = game
            .tiles(|tiles| tiles.edit(&stamp, EditOptions::default()))
            .unwrap();
        let expected = game.home(world);

        let announced = std::mem::take(&mut *edits.lock().unwrap());
        for cell in edit.changed().iter().chain(&[at(4, 0), at(5, 0)]) {
            let chunk = game.chunks(world)[&game.land(world).chunk_of(*cell)];
            assert!(
                announced
                    .iter()
                    .any(|event| event.entity == chunk && event.cells.contains(cell))
            );
        }
        game.put(loader, 50, 0);
        game.until_loaded(world, 50, 0);
        game.put(loader, 0, 0);
        assert!(game.home(world) == expected);
        assert_eq!(expected[&(5, 0)].0, "water");
        assert!(edits.lock().unwrap().is_empty());
    }
}

#[test]
fn among_several_worlds_one_is_selected() {
    let mut game = Game::new();
    assert_eq!(
        game.tiles(|tiles| tiles.set_tile(at(0, 0), "sand", None)),
        Err(EditError::NoWorld)
    );
    let worlds = ["a.ron", "b.ron"].map(|file| game.spawn_world(file, COAST));
    game.tiles(|tiles| {
        assert_eq!(
            tiles.set_tile(at(0, 0), "sand", None),
            Err(EditError::NoWorld)
        );
        tiles
            .select(worlds[0])
            .set_tile(at(0, 0), "water", None)
            .unwrap();
        tiles
            .select(worlds[1])
            .set_tile(at(0, 0), "grass", None)
            .unwrap();
        assert_eq!(
            tiles.select(worlds[0]).tile(at(0, 0)).unwrap().name(),
            "water"
        );
    });
}

#[test]
fn pins_from_code_are_proved_at_the_start_and_after_each_edit_of_the_file() {
    let mut game = Game::new();
    game.spawn(ChunkLoader::default());
    let pins = Stamp::new().with_rows(at(-1, 0), [["water", "", "grass"]]);
    let world = game.spawn_world_with("a.ron", COAST, |world| world.with_pins(pins));
    assert_eq!(game.home(world)[&(0, 0)].0, "sand");

    game.edit(&COAST.replace("tiles:", r#"pins: [(at: (0, 0), tile: "water")], tiles:"#));
    assert!(matches!(game.status(world), WfcStatus::Stale(_)));
    assert_eq!(game.codes(world), ["pin-clash"]);
    game.edit(&coast("Layered"));
    assert_eq!(game.home(world)[&(0, 0)].0, "sand");
    assert_eq!(game.verdicts(), [Accepted, Refused, Accepted]);
}

#[test]
fn a_biome_function_shapes_the_world_and_its_slips_are_logged() {
    let mut game = Game::new();
    game.spawn(ChunkLoader::default());
    let function = BiomeFn::new(1, |spot| {
        for name in ["water", "grass", "gras"] {
            spot.set_weight(name, 0.0);
        }
    });
    let world = game.spawn_world_with("a.ron", COAST, |world| world.with_biome_fn(function));
    assert_eq!(share(&game.home(world), "sand"), 1.0);
    game.frames(3);
    assert_eq!(log::mentions("the biome function names \"gras\""), 1);
}

/// Where a layout should put things, worked out without the plugin.
struct ExpectedLayout {
    /// From units east, north and up to the scene.
    in_scene: fn(f32, f32, f32) -> Vec3,
    cell_width: f32,
    /// The height of a cell's middle, from its level and the lowest level of its column.
    height: fn(i32, i32) -> i32,
    /// The level that `cell_at` finds at a cell's position, from the same two levels.
    level_found: fn(i32, i32) -> i32,
}

#[test]
fn a_tiles_transform_has_its_place_and_pose_in_2d() {
    let expected = ExpectedLayout {
        in_scene: Vec3::new,
        cell_width: 16.0,
        height: |level, floor| level - floor,
        level_found: |_, floor| floor,
    };
    assert_transforms_on_high_hills(|world| world, expected);
}

#[test]
fn a_tiles_transform_has_its_place_and_pose_in_3d() {
    let expected = ExpectedLayout {
        in_scene: |east, north, up| Vec3::new(east, up, -north),
        cell_width: 2.0,
        height: |level, _| 3 * level,
        level_found: |level, _| level,
    };
    assert_transforms_on_high_hills(|world| world.in_3d(Vec3::new(2.0, 3.0, 2.0)), expected);
}

/// Checks every tile of a chunk that lies some 40 levels up and has tiles in all eight poses.
fn assert_transforms_on_high_hills(lay_out: fn(WfcWorld) -> WfcWorld, expected: ExpectedLayout) {
    // Proving them is slow, so it is done once.
    static HILLS: LazyLock<Proof> = LazyLock::new(|| {
        let mut hills = stack::hills();
        hills.flat.tiles[4].mirror = true;
        proof(&hills.to_ron("generator: Layered, chunk_size: 12, height: (amplitude: 60),"))
    });
    let mut game = Game::new();
    let tileset = game.server().add(TilesetAsset::new(Ok(HILLS.clone())));
    let high = WfcWorld::new(tileset)
        .with_seed(7)
        .with_height_fn(HeightFn::new(1, |_, _| 40));
    let world = game.spawn_and_wait(lay_out(high));

    let at = ChunkPos::new(-1, 1);
    let in_that_chunk = game.tiles(|tiles| tiles.position_of(CellPos::new(-6, 18)).unwrap());
    game.spawn((
        ChunkLoader::default().with_radius(0),
        Transform::from_translation(in_that_chunk),
    ));
    game.until(|game| game.chunks(world).contains_key(&at));
    let chunk = *game.get::<Transform>(game.chunks(world)[&at]);

    let in_scene = expected.in_scene;
    let mut poses = BTreeSet::new();
    game.tiles(|tiles| {
        let land = tiles.land().unwrap();
        for tile in land.tiles(at).unwrap() {
            let cell = tile.cell();
            let floor = land.levels_at(cell).start;
            assert!(floor >= 39);
            let middle = in_scene(
                (cell.x as f32 + 0.5) * expected.cell_width,
                (cell.y as f32 + 0.5) * expected.cell_width,
                (expected.height)(cell.level, floor) as f32,
            );
            // No two poses move the point (1, 2) to the same place.
            let (x, y) = model::moved((1, 2), tile.pose().number());
            let placed = chunk * tiles.transform_in_chunk(tile);
            let point = placed.transform_point(in_scene(1.0, 2.0, 1.0));
            assert!(point.distance(middle + in_scene(x as f32, y as f32, 1.0)) < 0.001);

            let found = tiles.cell_at(tiles.position_of(cell).unwrap());
            let level = (expected.level_found)(cell.level, floor);
            assert_eq!(found, Some(cell.with_level(level)));
            poses.insert(tile.pose());
        }
    });
    assert_eq!(poses.len(), 8);
}

#[test]
fn readers_see_what_the_editor_does_and_share_a_system_with_other_readers() {
    let (mut game, world, _) = Game::with(COAST);
    game.until_loaded(world, 0, 0);
    game.tiles(|tiles| tiles.set_tile(at(2, 1), "water", None))
        .unwrap();
    let read = move |mut one: WfcTileReader, other: WfcTileReader, _: Single<&Land>| {
        let middle = one.select(world).position_of(at(2, 1)).unwrap();
        let tile = other.tile_at(middle).unwrap();
        assert_eq!(
            (middle, other.cell_at(middle)),
            (Vec3::new(40.0, 24.0, 0.0), Some(at(2, 1)))
        );
        assert_eq!(
            (tile.name(), one.transform_in_chunk(tile).translation),
            ("water", middle)
        );
        assert!(one.tile(at(900, 0)).is_none());
        assert!(one.select(Entity::PLACEHOLDER).land().is_none());
    };
    bevy::ecs::system::RunSystemOnce::run_system_once(game.app.world_mut(), read).unwrap();
}
