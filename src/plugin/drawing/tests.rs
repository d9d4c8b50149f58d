use bevy::{
    camera::visibility::RenderLayers, ecs::entity_disabling::Disabled, prelude::*,
    render::sync_world::RenderEntity,
};
use bevy_ecs_tilemap::prelude::*;

use crate::{plugin::harness::*, *};

#[derive(Component)]
struct Collider;

fn meadow() -> Tileset {
    Tileset::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/assets/meadow.tileset.ron"
    ))
    .unwrap()
}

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
    loop {
        app.update();
        if let [chunk] = all::<WfcChunk>(app)[..] {
            return chunk;
        }
    }
}

/// What the tilemap's shader shows for a tile: the flips, undone in reverse, lead into the sheet.
fn shown(app: &App, map: Entity, tile: Entity) -> Vec<u8> {
    let ecs = app.world();
    let TilemapTexture::Single(texture) = ecs.get(map).unwrap() else {
        panic!("expected one texture");
    };
    let texture = ecs.resource::<Assets<Image>>().get(texture).unwrap();
    let (index, flip) = (
        ecs.get::<TileTextureIndex>(tile).unwrap().0,
        ecs.get::<TileFlip>(tile).unwrap(),
    );
    let size = ecs.get::<TilemapTileSize>(map).unwrap().x as u32;
    let columns = texture.width() / size;
    let pixel = |at: u32| {
        let flipped = |along, is_flipped| if is_flipped { size - 1 - along } else { along };
        let (x, y) = (flipped(at % size, flip.x), flipped(at / size, flip.y));
        let (x, y) = if flip.d { (y, x) } else { (x, y) };
        texture
            .pixel_bytes(UVec3::new(
                index % columns * size + x,
                index / columns * size + y,
                0,
            ))
            .unwrap()
            .to_vec()
    };
    (0..size * size).flat_map(pixel).collect()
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
        let (storage, land) = (
            app.world().get::<TileStorage>(map).unwrap(),
            app.world().get::<Land>(world).unwrap(),
        );
        for tile in land.tiles(ChunkPos::default()).unwrap() {
            let cell = tile.cell();
            let position = TilePos::new(cell.x as u32, cell.y as u32);
            let entity = storage.get(&position).unwrap();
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
    let (mut tiles, maps) = (all::<TilePos>(&mut app), all::<TileStorage>(&mut app));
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
    assert_eq!((&reused, all::<TileStorage>(&mut app)), (&tiles, maps));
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
    while all::<WfcChunk>(&mut app).len() < 9 {
        app.update();
    }
    visit(&mut app, 5000.0);
    app.world_mut().despawn(world);
    assert_eq!(
        (all::<TilePos>(&mut app), all::<TileStorage>(&mut app)),
        (vec![], vec![])
    );
}

#[test]
fn an_edit_is_redrawn_in_place() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, meadow());
    let chunk = visit(&mut app, 1.0);
    let map = app.world().get::<Children>(chunk).unwrap()[0];
    let storage = app.world().get::<TileStorage>(map).unwrap().clone();
    let entity_of = |cell: CellPos| {
        storage
            .get(&TilePos::new(cell.x as u32, cell.y as u32))
            .unwrap()
    };
    let cell = CellPos::new(4, 5);
    app.world_mut().entity_mut(entity_of(cell)).insert(Collider);

    let mut land = app.world_mut().get_mut::<Land>(world).unwrap();
    assert!(
        land.set_tile(cell, "bridge", Pose::turned(3))
            .unwrap()
            .changed()
            .len()
            > 1
    );
    app.update();
    for tile in app
        .world()
        .get::<Land>(world)
        .unwrap()
        .tiles(ChunkPos::default())
        .unwrap()
    {
        assert!(
            shown(&app, map, entity_of(tile.cell())) == tile.to_rgba(),
            "{tile:?}"
        );
    }
    assert_eq!(all::<Collider>(&mut app), [entity_of(cell)]);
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
    for tile in ecs
        .get::<Land>(world)
        .unwrap()
        .tiles(ChunkPos::default())
        .unwrap()
    {
        let CellPos { x, y, level } = tile.cell();
        let is_its =
            |&map: &Entity| ecs.get::<Transform>(map).unwrap().translation.z == level as f32;
        let map = ecs
            .get::<Children>(chunk)
            .unwrap()
            .iter()
            .find(is_its)
            .unwrap();
        let entity = ecs
            .get::<TileStorage>(map)
            .unwrap()
            .get(&TilePos::new(x as u32, y as u32));
        let color = ecs
            .get::<TileColor>(entity.unwrap())
            .unwrap()
            .0
            .to_srgba()
            .to_u8_array();
        assert_eq!(color, tile.to_rgba()[..4]);
    }

    for bare in [WfcWorld::without_tilemaps, |world: WfcWorld| {
        world.in_3d(Vec3::ONE)
    }] {
        let bare = bare(app.world().get::<WfcWorld>(world).unwrap().clone());
        app.world_mut().entity_mut(world).insert(bare);
        let chunk = visit(&mut app, 1.0);
        assert!(app.world().get::<Children>(chunk).is_none());
    }
}

/// How many tiles the renderer would copy at the end of each frame. Like it, this panics at a changed
/// tile whose map it cannot see.
#[derive(Resource, Default)]
struct Copied(usize);

/// How often the renderer would drop its copy of a map.
#[derive(Resource, Default)]
struct Dropped(usize);

fn with_renderer() -> (App, Entity) {
    let (mut app, world) = app();
    let copy = |tiles: Query<&TilemapId, Changed<TileTextureIndex>>,
                maps: Query<&TileStorage>,
                mut copied: ResMut<Copied>| {
        assert!(tiles.iter().all(|map| maps.contains(map.0)));
        copied.0 += tiles.iter().count();
    };
    let forget = |removed: On<Remove, TileStorage>,
                  maps: Query<&TileStorage>,
                  mut dropped: ResMut<Dropped>| {
        dropped.0 += usize::from(maps.contains(removed.entity));
    };
    app.add_plugins(TransformPlugin)
        .init_resource::<Copied>()
        .init_resource::<Dropped>()
        .add_systems(First, copy)
        .add_observer(forget);
    let two = r#"(chunk_size: 3, tiles: [(name: "a", neighbors: ["a", "b"]), (name: "b", weight: 0, neighbors: ["a"])])"#;
    set_tileset(&mut app, world, Tileset::from_ron(two));
    (app, world)
}

/// The tiles that are copied and the maps that are dropped after a change.
fn after(app: &mut App, change: impl FnOnce(&mut World)) -> (usize, usize) {
    app.update();
    app.insert_resource(Copied(0)).insert_resource(Dropped(0));
    change(app.world_mut());
    (0..2).for_each(|_| app.update());
    (
        app.world().resource::<Copied>().0,
        app.world().resource::<Dropped>().0,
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
    assert_eq!(after(&mut app, disable_and_edit), (0, 0));
    let enable = |ecs: &mut World| {
        ecs.entity_mut(chunk)
            .remove_recursive::<Children, Disabled>();
    };
    assert_eq!(after(&mut app, enable), (9, 0));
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
    assert_eq!(
        (all::<TileStorage>(&mut app), all::<TilePos>(&mut app)),
        (vec![], vec![])
    );
    visit(&mut app, 5000.0);
    assert_eq!(
        (
            all::<TileStorage>(&mut app).len(),
            all::<TilePos>(&mut app).len()
        ),
        (1, 9)
    );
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
    assert_eq!(after(&mut app, end), (0, 1));
    assert_eq!(all::<RenderEntity>(&mut app), []);
}

#[test]
fn a_map_at_a_new_depth_is_copied_afresh() {
    let (mut app, world) = with_renderer();
    visit(&mut app, 1.0);
    for (z, expected) in [(0.5, (0, 0)), (4.0, (9, 1))] {
        let raise = |ecs: &mut World| ecs.get_mut::<Transform>(world).unwrap().translation.z = z;
        assert_eq!(after(&mut app, raise), expected);
    }
    assert_eq!(after(&mut app, |ecs| set_b(ecs, world)), (1, 0));
    // A spare map keeps its depth.
    let loader = all::<ChunkLoader>(&mut app)[0];
    assert_eq!(after(&mut app, |ecs| assert!(ecs.despawn(loader))), (0, 0));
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
    let text = r#"(generator: Layered, chunk_size: 3, bounds: (width: 2, height: 2), tiles: [(name: "a", neighbors: ["a"])])"#;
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
    (0..5).for_each(|_| app.update());
    assert_eq!(all::<WfcChunk>(&mut app), [chunk]);
}

#[test]
fn a_world_with_moments_is_played_by_the_clock() {
    let (mut app, world) = app();
    app.insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(
        std::time::Duration::from_millis(50),
    ));
    let text = r##"(moments: 2, fps: 10, chunk_size: 3, tiles: [(name: "on", color: "#fff", neighbors: ["on", "off"], before: ["off"], after: ["off"]),
    (name: "off", color: "#000", neighbors: ["on", "off"], before: ["on"], after: ["on"])])"##;
    set_tileset(&mut app, world, Tileset::from_ron(text));
    let (chunk, mut moments) = (visit(&mut app, 1.0), Vec::new());
    for _ in 0..8 {
        app.update();
        let (ecs, land) = (app.world(), app.world().get::<Land>(world).unwrap());
        let &[map] = &ecs.get::<Children>(chunk).unwrap()[..] else {
            panic!("expected one tilemap")
        };
        for (&entity, tile) in ecs
            .get::<TileStorage>(map)
            .unwrap()
            .iter()
            .flatten()
            .zip(land.tiles(ChunkPos::new(0, 0)).unwrap())
        {
            assert_eq!(
                ecs.get::<TileColor>(entity).unwrap().0.luminance() > 0.5,
                tile.name() == "on"
            );
        }
        moments.push(land.moment());
    }
    assert_eq!(moments.iter().sum::<u32>(), 4);
}
