//! Drawing in 2D, judged by the components that a renderer would read.

use std::time::Duration;

use bevy::{
    camera::visibility::RenderLayers, ecs::entity_disabling::Disabled, prelude::*,
    render::sync_world::RenderEntity, time::TimeUpdateStrategy,
};
use bevy_ecs_tilemap::prelude::*;

use crate::{plugin::harness::*, *};

/// Stands for whatever a game puts on a map or a tile.
#[derive(Component)]
struct Collider;

fn meadow() -> Tileset {
    Tileset::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/assets/meadow.tileset.ron"
    ))
    .unwrap()
}

/// A tileset of one tile in a flat colour, with chunks of 3x3 cells.
fn flat(color: &str) -> Tileset {
    Tileset::from_ron(&format!(
        r#"(chunk_size: 3, tiles: [(name: "a", color: "{color}", neighbors: ["a"])])"#
    ))
}

/// Puts the only loader at `x`, and waits for the one chunk that it wants.
fn visit(app: &mut App, x: f32) -> Entity {
    for loader in all::<ChunkLoader>(app) {
        app.world_mut().despawn(loader);
    }
    let loader = ChunkLoader::default().with_radius(0).with_margin(0);
    app.world_mut()
        .spawn((loader, Transform::from_xyz(x, 0.0, 0.0)));
    run_until(app, |app| all::<WfcChunk>(app).len() == 1);
    all::<WfcChunk>(app)[0]
}

/// The pixels that the tilemap's shader shows for a tile. It undoes the flips in reverse order to
/// find each pixel in the texture.
fn shown(app: &App, map: Entity, tile: Entity) -> Vec<u8> {
    let ecs = app.world();
    let TilemapTexture::Single(texture) = ecs.get(map).unwrap() else {
        panic!("expected one texture");
    };
    let texture = ecs.resource::<Assets<Image>>().get(texture).unwrap();
    let index = ecs.get::<TileTextureIndex>(tile).unwrap().0;
    let flip = ecs.get::<TileFlip>(tile).unwrap();
    let size = ecs.get::<TilemapTileSize>(map).unwrap().x as u32;
    let columns = texture.width() / size;
    let corner = UVec2::new(index % columns, index / columns) * size;

    let mut pixels = Vec::new();
    for number in 0..size * size {
        let on_screen = UVec2::new(number % size, number / size);
        let unflipped = UVec2::select(BVec2::new(flip.x, flip.y), size - 1 - on_screen, on_screen);
        let in_picture = if flip.d { unflipped.yx() } else { unflipped };
        pixels.extend(
            texture
                .pixel_bytes((corner + in_picture).extend(0))
                .unwrap(),
        );
    }
    pixels
}

/// The tiles of a world's chunk (0, 0).
fn home_tiles(app: &App, world: Entity) -> impl Iterator<Item = PlacedTile<'_>> {
    let land = app.world().get::<Land>(world).unwrap();
    land.tiles(ChunkPos::default()).unwrap()
}

/// The entity of a cell of chunk (0, 0) in one of its maps.
fn tile_entity(app: &App, map: Entity, cell: CellPos) -> Entity {
    let storage = app.world().get::<TileStorage>(map).unwrap();
    storage
        .get(&TilePos::new(cell.x as u32, cell.y as u32))
        .unwrap()
}

#[track_caller]
fn assert_maps_and_tiles(app: &mut App, maps: usize, tiles: usize) {
    assert_eq!(all::<TileStorage>(app).len(), maps);
    assert_eq!(all::<TilePos>(app).len(), tiles);
}

#[test]
fn tilemaps_show_the_pixels_that_render_does_in_every_pose() {
    let (mut app, world) = app();
    let text = r#"(atlas: (image: "a.png", tile_size: (24, 24)),
        tiles: [(name: "a", index: [20, 50, 147], turn: true, mirror: true, neighbors: ["a"])])"#;
    let atlas = |_: &_| Ok(include_bytes!("../../../assets/meadow.png").to_vec());
    for tileset in [
        Tileset::from_bytes("a.ron", text.as_bytes(), atlas),
        meadow(),
    ] {
        set_tileset(&mut app, world, tileset);
        let chunk = visit(&mut app, 1.0);
        let map = app.world().get::<Children>(chunk).unwrap()[0];
        for tile in home_tiles(&app, world) {
            let cell = tile.cell();
            let entity = tile_entity(&app, map, cell);
            let position = TilePos::new(cell.x as u32, cell.y as u32);
            assert_eq!(app.world().get(entity), Some(&position));
            assert!(shown(&app, map, entity) == tile.to_rgba(), "{tile:?}");

            let animation = app.world().get::<AnimatedTile>(entity).unwrap();
            if tile.tile().has_tag("water") {
                assert_eq!((animation.end - animation.start, animation.speed), (4, 1.0));
            }
        }
    }
}

#[test]
fn pooled_entities_are_reused_without_what_a_game_put_on_them() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    visit(&mut app, 1.0);
    let mut tiles = all::<TilePos>(&mut app);
    let maps = all::<TileStorage>(&mut app);
    for entity in [tiles[4], maps[0]] {
        app.world_mut()
            .entity_mut(entity)
            .insert(Collider)
            .with_child(Collider);
    }
    app.world_mut()
        .entity_mut(tiles[2])
        .insert(TileVisible(false));

    visit(&mut app, 5000.0);
    let mut reused = all::<TilePos>(&mut app);
    tiles.sort();
    reused.sort();
    assert_eq!(reused, tiles);
    assert_eq!(all::<TileStorage>(&mut app), maps);
    assert_eq!(all::<Collider>(&mut app), []);
    assert!(
        tiles
            .iter()
            .all(|&tile| app.world().get::<TileVisible>(tile).unwrap().0)
    );
}

#[test]
fn a_map_that_lost_a_tile_is_replaced() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    visit(&mut app, 1.0);
    let tiles = all::<TilePos>(&mut app);
    app.world_mut().despawn(tiles[0]);
    app.world_mut().entity_mut(tiles[1]).insert(Collider);
    app.add_observer(|removed: On<Remove, Collider>, mut commands: Commands| {
        commands.entity(removed.entity).try_despawn()
    });
    visit(&mut app, 5000.0);
    assert_eq!(all::<TilePos>(&mut app).len(), 9);
}

#[test]
fn new_looks_reach_the_chunks_that_stay() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    let chunk = visit(&mut app, 1.0);
    set_tileset(&mut app, world, flat("#f00"));
    assert_eq!(all::<WfcChunk>(&mut app), [chunk]);
    let tiles = all::<TileColor>(&mut app);
    let is_red = |&tile: &Entity| {
        app.world().get::<TileColor>(tile).unwrap().0 == Color::srgb(1.0, 0.0, 0.0)
    };
    assert_eq!(tiles.iter().filter(|tile| is_red(tile)).count(), 9);
}

#[test]
fn a_despawned_world_leaves_no_map_and_no_tile() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    app.world_mut().spawn(ChunkLoader::default());
    run_until(&mut app, |app| all::<WfcChunk>(app).len() == 9);
    visit(&mut app, 5000.0);
    app.world_mut().despawn(world);
    assert_maps_and_tiles(&mut app, 0, 0);
}

#[test]
fn an_edit_is_redrawn_in_place() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, meadow());
    let chunk = visit(&mut app, 1.0);
    let map = app.world().get::<Children>(chunk).unwrap()[0];
    let cell = CellPos::new(4, 5);
    let edited = tile_entity(&app, map, cell);
    app.world_mut().entity_mut(edited).insert(Collider);

    let mut land = app.world_mut().get_mut::<Land>(world).unwrap();
    let edit = land.set_tile(cell, "bridge", Pose::turned(3)).unwrap();
    assert!(edit.changed().len() > 1);
    app.update();
    for tile in home_tiles(&app, world) {
        let entity = tile_entity(&app, map, tile.cell());
        assert!(shown(&app, map, entity) == tile.to_rgba(), "{tile:?}");
    }
    assert_eq!(all::<Collider>(&mut app), [edited]);
}

#[test]
fn new_looks_can_take_a_chunk_from_tilemaps_to_meshes_and_back() {
    let (mut app, world) = app();
    let with_fields = |fields: &str| {
        let tiles = r#"tiles: [(name: "a", neighbors: ["a"])]"#;
        Tileset::from_ron(&format!("(chunk_size: 3, {fields} {tiles})"))
    };
    set_tileset(&mut app, world, with_fields(""));
    let chunk = visit(&mut app, 1.0);
    // The fields, and the tilemaps and meshes that the chunk then has.
    for (fields, tilemaps, meshes) in [
        ("isometric: true, cell_size: (32, 16),", 0, 1),
        (r##"beneath: "#123","##, 1, 1),
        ("", 1, 0),
    ] {
        set_tileset(&mut app, world, with_fields(fields));
        let children = app.world().get::<Children>(chunk).unwrap();
        assert_eq!(children.len(), tilemaps + meshes, "{fields}");
        assert_eq!(all::<Mesh2d>(&mut app).len(), meshes, "{fields}");
    }
}

#[test]
fn levels_are_stacked_tilemaps_unless_a_game_turns_them_off() {
    let (mut app, world) = app();
    let stacked = r##"(chunk_size: 3, levels: 2, tiles: [
        (name: "floor", color: "#f00", levels: [0], neighbors: ["floor", "roof", "flag"]),
        (name: "roof", color: "#0f0", levels: [1], neighbors: ["floor", "roof", "flag"]),
        (name: "flag", color: "#00f", levels: [1], weight: 0, neighbors: ["floor", "roof"]),
    ])"##;
    set_tileset(&mut app, world, Tileset::from_ron(stacked));
    for x in [1.0, 500.0, 1.0] {
        visit(&mut app, x);
        app.update();
    }
    let mut land = app.world_mut().get_mut::<Land>(world).unwrap();
    land.set_tile(CellPos::new(2, 1).with_level(1), "flag", None)
        .unwrap();
    let chunk = visit(&mut app, 1.0);
    assert_eq!(all::<TileStorage>(&mut app).len(), 2);
    let ecs = app.world();
    let maps = ecs.get::<Children>(chunk).unwrap();
    let depth = |map: Entity| ecs.get::<Transform>(map).unwrap().translation.z;
    for tile in home_tiles(&app, world) {
        let level = tile.cell().level as f32;
        let map = maps.iter().find(|&map| depth(map) == level).unwrap();
        let entity = tile_entity(&app, map, tile.cell());
        let color = ecs.get::<TileColor>(entity).unwrap().0;
        assert_eq!(color.to_srgba().to_u8_array(), tile.to_rgba()[..4]);
    }

    let drawn = ecs.get::<WfcWorld>(world).unwrap().clone();
    for undrawn in [drawn.clone().without_tilemaps(), drawn.in_3d(Vec3::ONE)] {
        app.world_mut().entity_mut(world).insert(undrawn);
        let chunk = visit(&mut app, 1.0);
        assert!(app.world().get::<Children>(chunk).is_none());
    }
}

/// How many tiles the renderer would have copied.
#[derive(Resource, Default)]
struct CopiedTiles(usize);

/// How often the renderer would drop its copy of a map.
#[derive(Resource, Default)]
struct DroppedMaps(usize);

/// An app and its world, with a mock of the tilemap renderer that counts what it would do. Like the
/// renderer, the mock panics at a changed tile whose map it cannot see.
fn with_renderer() -> (App, Entity) {
    let (mut app, world) = app();
    let copy = |tiles: Query<&TilemapId, Changed<TileTextureIndex>>,
                maps: Query<&TileStorage>,
                mut copied: ResMut<CopiedTiles>| {
        assert!(tiles.iter().all(|map| maps.contains(map.0)));
        copied.0 += tiles.iter().count();
    };
    let forget = |removed: On<Remove, TileStorage>,
                  maps: Query<&TileStorage>,
                  mut dropped: ResMut<DroppedMaps>| {
        dropped.0 += usize::from(maps.contains(removed.entity));
    };
    app.add_plugins(TransformPlugin)
        .init_resource::<CopiedTiles>()
        .init_resource::<DroppedMaps>()
        .add_systems(First, copy)
        .add_observer(forget);
    let two_tiles = r#"(chunk_size: 3, tiles: [
        (name: "a", neighbors: ["a", "b"]),
        (name: "b", weight: 0, neighbors: ["a"]),
    ])"#;
    set_tileset(&mut app, world, Tileset::from_ron(two_tiles));
    (app, world)
}

/// How many tiles are copied, and how many maps are dropped, after a change.
fn copied_and_dropped(app: &mut App, change: impl FnOnce(&mut World)) -> (usize, usize) {
    app.update();
    app.insert_resource(CopiedTiles(0))
        .insert_resource(DroppedMaps(0));
    change(app.world_mut());
    (0..2).for_each(|_| app.update());
    (
        app.world().resource::<CopiedTiles>().0,
        app.world().resource::<DroppedMaps>().0,
    )
}

fn set_b(ecs: &mut World, world: Entity) {
    let mut land = ecs.get_mut::<Land>(world).unwrap();
    land.set_tile(CellPos::new(1, 1), "b", None).unwrap();
}

#[test]
fn an_edit_of_a_disabled_chunk_is_drawn_once_it_is_enabled() {
    let (mut app, world) = with_renderer();
    let chunk = visit(&mut app, 1.0);
    let disable_and_edit = |ecs: &mut World| {
        ecs.entity_mut(chunk).insert_recursive::<Children>(Disabled);
        set_b(ecs, world);
    };
    assert_eq!(copied_and_dropped(&mut app, disable_and_edit), (0, 0));
    let enable = |ecs: &mut World| {
        ecs.entity_mut(chunk)
            .remove_recursive::<Children, Disabled>();
    };
    assert_eq!(copied_and_dropped(&mut app, enable), (9, 0));
}

#[test]
fn a_disabled_chunk_stays_so_under_new_looks_and_its_map_is_reused_enabled() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    let chunk = visit(&mut app, 1.0);
    app.world_mut()
        .entity_mut(chunk)
        .insert_recursive::<Children>(Disabled);
    set_tileset(&mut app, world, flat("#f00"));
    assert_maps_and_tiles(&mut app, 0, 0);
    visit(&mut app, 5000.0);
    assert_maps_and_tiles(&mut app, 1, 9);
}

#[test]
fn the_renderer_hears_of_a_map_that_ends_while_disabled() {
    let (mut app, world) = with_renderer();
    visit(&mut app, 1.0);
    let map = all::<TileStorage>(&mut app)[0];
    let end = |ecs: &mut World| {
        ecs.entity_mut(map)
            .insert(RenderEntity::from(Entity::PLACEHOLDER));
        ecs.entity_mut(world).insert_recursive::<Children>(Disabled);
        ecs.despawn(world);
    };
    assert_eq!(copied_and_dropped(&mut app, end), (0, 1));
    assert_eq!(all::<RenderEntity>(&mut app), []);
}

#[test]
fn a_map_at_a_new_depth_is_copied_afresh() {
    let (mut app, world) = with_renderer();
    visit(&mut app, 1.0);
    for (z, expected) in [(0.5, (0, 0)), (4.0, (9, 1))] {
        let raise = |ecs: &mut World| ecs.get_mut::<Transform>(world).unwrap().translation.z = z;
        assert_eq!(copied_and_dropped(&mut app, raise), expected);
    }
    assert_eq!(
        copied_and_dropped(&mut app, |ecs| set_b(ecs, world)),
        (1, 0)
    );
    // A spare map keeps its depth.
    let loader = all::<ChunkLoader>(&mut app)[0];
    assert_eq!(
        copied_and_dropped(&mut app, |ecs| assert!(ecs.despawn(loader))),
        (0, 0)
    );
    let map = all::<TileStorage>(&mut app)[0];
    assert_eq!(
        app.world()
            .get::<GlobalTransform>(map)
            .unwrap()
            .translation()
            .z,
        4.0
    );
}

#[test]
fn tilemaps_are_on_the_render_layers_of_their_world() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, flat("#fff"));
    visit(&mut app, 1.0);
    for (layer, x) in [
        (Some(2), 1.0),
        (Some(2), 5000.0),
        (Some(3), 5000.0),
        (None, 5000.0),
    ] {
        let layers = layer.map(RenderLayers::layer);
        match &layers {
            Some(layers) => app.world_mut().entity_mut(world).insert(layers.clone()),
            None => app.world_mut().entity_mut(world).remove::<RenderLayers>(),
        };
        let chunk = visit(&mut app, x);
        let map = app.world().get::<Children>(chunk).unwrap()[0];
        assert_eq!(app.world().get(map), layers.as_ref());
    }
}

#[test]
fn tiles_beyond_the_bounds_are_hidden_and_no_chunk_lies_there() {
    let (mut app, world) = app();
    let text = r#"(generator: Layered, chunk_size: 3, bounds: (width: 2, height: 2),
        tiles: [(name: "a", neighbors: ["a"])])"#;
    set_tileset(&mut app, world, Tileset::from_ron(text));
    let chunk = visit(&mut app, 1.0);
    let map = app.world().get::<Children>(chunk).unwrap()[0];
    let tiles = app
        .world()
        .get::<TileStorage>(map)
        .unwrap()
        .iter()
        .flatten();
    let shown = Vec::from_iter(tiles.map(|&tile| app.world().get::<TileVisible>(tile).unwrap().0));
    assert_eq!(
        shown,
        [true, true, false, true, true, false, false, false, false]
    );
    app.world_mut()
        .spawn((ChunkLoader::default().with_radius(3), Transform::default()));
    app.update();
    let land = app.world().get::<Land>(world).unwrap();
    assert_eq!(Vec::from_iter(land.releasable()), [ChunkPos::default()]);
    assert_eq!(all::<WfcChunk>(&mut app), [chunk]);
}

#[test]
fn a_world_with_moments_is_played_by_the_clock() {
    let (mut app, world) = app();
    // Half a moment, in a length that a float holds exactly, however many frames have passed.
    let frame = Duration::from_secs(1) / 16;
    app.insert_resource(TimeUpdateStrategy::ManualDuration(frame));
    let text = r##"(moments: 2, fps: 8, chunk_size: 3, tiles: [
        (name: "on", color: "#fff", neighbors: ["on", "off"], before: ["off"], after: ["off"]),
        (name: "off", color: "#000", neighbors: ["on", "off"], before: ["on"], after: ["on"]),
    ])"##;
    set_tileset(&mut app, world, Tileset::from_ron(text));
    let chunk = visit(&mut app, 1.0);
    let mut moments = Vec::new();
    for _ in 0..8 {
        app.update();
        let ecs = app.world();
        let &[map] = &ecs.get::<Children>(chunk).unwrap()[..] else {
            panic!("expected one tilemap")
        };
        for tile in home_tiles(&app, world) {
            let entity = tile_entity(&app, map, tile.cell());
            let is_bright = ecs.get::<TileColor>(entity).unwrap().0.luminance() > 0.5;
            assert_eq!(is_bright, tile.name() == "on");
        }
        moments.push(ecs.get::<Land>(world).unwrap().moment());
    }
    assert_eq!(moments.iter().sum::<u32>(), 4);
}
