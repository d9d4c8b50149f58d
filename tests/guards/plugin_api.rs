//! A game that uses all of the plugin.

use std::{any::type_name, thread, time::Duration};

use bevy::{diagnostic::DiagnosticsStore, ecs::system::RunSystemOnce, prelude::*};
use bevy_wfc_chunk::{Report, SaveError, Tileset, prelude::*};

use crate::fixture;

const PINNED: CellPos = CellPos::new(4, 4);

#[derive(Resource, Default)]
struct Heard(Vec<&'static str>);

/// Losing a trait would break a program as losing a method does.
const _TRAITS: fn() = || {
    fn component<T: Component + Reflect + Clone + std::fmt::Debug>() {}
    let _ = [
        component::<WfcWorld>,
        component::<WfcStatus>,
        component::<WfcOrigin>,
        component::<WfcChunk>,
        component::<ChunkLoader>,
        component::<ShiftingOrigin>,
        component::<ChunkPos>,
        component::<NeighborCase>,
        component::<BorderStarts>,
    ];
};

fn game() -> App {
    let assets = AssetPlugin {
        file_path: fixture("").display().to_string(),
        watch_for_changes_override: Some(false),
        ..default()
    };
    let settings = WfcSettings::default()
        .with_overlay(false)
        .with_exit_on_refusal(true)
        .with_spawn_budget(9);
    assert!(matches!(
        settings,
        WfcSettings {
            overlay: false,
            exit_on_refusal: true,
            spawn_budget: 9,
            ..
        }
    ));
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, assets, WfcChunkPlugin))
        .insert_resource(settings)
        .init_resource::<Heard>()
        .add_systems(
            PostUpdate,
            (|| {})
                .after(WfcSystems::Load)
                .after(WfcSystems::Stream)
                .before(WfcSystems::Draw),
        );
    app
}

/// Notes each event of a kind that passes a check.
fn listen<E: Event>(app: &mut App, check: impl Fn(&E) -> bool + Send + Sync + 'static) {
    app.add_observer(move |event: On<E>, mut heard: ResMut<Heard>| {
        heard.0.extend(check(event.event()).then(type_name::<E>));
    });
}

fn run_until(app: &mut App, is_done: impl Fn(&World) -> bool) {
    let is_reached = (0..60_000).any(|_| {
        app.update();
        thread::sleep(Duration::from_millis(1));
        is_done(app.world())
    });
    assert!(is_reached);
}

fn wait_for<E>(app: &mut App) {
    run_until(app, |ecs| {
        ecs.resource::<Heard>().0.contains(&type_name::<E>())
    });
}

fn load(app: &App, name: &str) -> Handle<TilesetAsset> {
    app.world()
        .resource::<AssetServer>()
        .load(format!("{name}.tileset.ron"))
}

fn use_tiles(In(world): In<Entity>, mut tiles: WfcTiles) -> Snapshot {
    let position = tiles.select(world).position_of(PINNED).unwrap();
    assert_eq!(
        (position, tiles.cell_at(position)),
        (Vec3::new(18.0, 18.0, 0.0), Some(PINNED))
    );
    let tile: PlacedTile = tiles.tile_at(position).unwrap();
    assert_eq!(
        (tile.name(), tiles.transform_in_chunk(tile).translation),
        ("cross", position)
    );
    let beside = PINNED.neighbor(Side::North);
    tiles.set_tile(beside, "end", Pose::turned(2)).unwrap();
    tiles
        .edit(
            &Stamp::new().with_tile(beside, "line", None),
            EditOptions::default(),
        )
        .unwrap();
    assert_eq!(tiles.tile(beside).unwrap().name(), "line");
    assert_eq!(tiles.fetch(CellPos::new(90, 0)).unwrap().cell().x, 90);
    tiles.land_mut().unwrap().request([ChunkPos::new(5, 5)]);
    tiles.set_origin(CellPos::new(1, 0));
    tiles.land().unwrap().snapshot().unwrap()
}

#[test]
fn a_flat_world_is_played_saved_and_restored() {
    let (folder, mut app) = (tempfile::tempdir().unwrap(), game());
    let plain = WfcWorld::new(load(&app, "roads"))
        .without_tilemaps()
        .with_biome_fn(BiomeFn::new(1, |_| {}));
    let saved = (plain
        .clone()
        .with_seed(7)
        .with_save_file(folder.path().join("save")))
    .with_pins(Stamp::new().with_tile(PINNED, "cross", None))
    .with_pins(Stamp::new().with_tile(CellPos::new(30, 30), "field", None));
    let world = app.world_mut().spawn(saved).id();
    let loader = ChunkLoader::default()
        .with_radius(0)
        .with_margin(2)
        .with_world(world);
    assert!(matches!(
        loader,
        ChunkLoader {
            radius: 0,
            margin: 2,
            world: Some(_),
            ..
        }
    ));
    let anchor = ShiftingOrigin::default().with_distance(100.0);
    let player = app.world_mut().spawn((loader, anchor)).id();
    listen(
        &mut app,
        move |TilesetAccepted {
                  entity,
                  report,
                  kept_land,
                  ..
              }| *entity == world && report.is_accepted() && !kept_land,
    );
    listen(&mut app, |ChunkEdited { entity, cells, .. }| {
        *entity != Entity::PLACEHOLDER && cells.contains(&CellPos::new(4, 5))
    });
    listen(&mut app, move |WorldSaved { entity, .. }| *entity == world);
    listen(&mut app, move |SaveDetached { entity, .. }| {
        *entity == world
    });
    listen(&mut app, move |OriginShifted { by, .. }| {
        by.x == -anchor.distance
    });
    wait_for::<TilesetAccepted>(&mut app);
    run_until(&mut app, |ecs| ecs.get::<Children>(world).is_some());
    let chunk = app.world().get::<Children>(world).unwrap()[0];
    assert_eq!(app.world().get::<WfcChunk>(chunk).unwrap().world(), world);

    let snapshot = app
        .world_mut()
        .run_system_once_with(use_tiles, world)
        .unwrap();
    assert_eq!(app.world().get(world), Some(&WfcOrigin(CellPos::new(1, 0))));
    wait_for::<ChunkEdited>(&mut app);
    wait_for::<WorldSaved>(&mut app);
    app.world_mut()
        .entity_mut(player)
        .insert(Transform::from_xyz(150.0, 0.0, 0.0));
    wait_for::<OriginShifted>(&mut app);
    app.world_mut()
        .get_mut::<WfcWorld>(world)
        .unwrap()
        .set_seed(8);
    wait_for::<SaveDetached>(&mut app);

    app.world_mut()
        .entity_mut(world)
        .insert(plain.with_snapshot(snapshot));
    run_until(&mut app, |ecs| {
        ecs.get::<Land>(world).is_some_and(|land| land.seed() == 7)
    });
    assert_eq!(app.world().get::<WfcWorld>(world).unwrap().seed(), 7);
}

#[test]
fn a_world_in_3d_outlives_a_refused_tileset() {
    let mut app = game();
    let town = WfcWorld::new(load(&app, "town"))
        .in_3d(Vec3::ONE)
        .with_height_fn(HeightFn::new(1, |_, _| 0));
    let world = app.world_mut().spawn((town, ChunkLoader::default())).id();
    assert!(matches!(app.world().get(world), Some(WfcStatus::Loading)));
    run_until(&mut app, |ecs| {
        ecs.resource::<DiagnosticsStore>()
            .get_measurement(&WfcChunkPlugin::FALLBACK_SHARE)
            .is_some()
    });
    assert!(matches!(
        app.world().get(world),
        Some(WfcStatus::Running(_))
    ));

    let asset = TilesetAsset::new(Tileset::from_ron("(").validate());
    assert!(asset.verdict().is_err());
    let broken = app
        .world_mut()
        .resource_mut::<Assets<TilesetAsset>>()
        .add(asset);
    let mut component = app.world_mut().get_mut::<WfcWorld>(world).unwrap();
    component.set_tileset(broken.clone());
    assert_eq!(component.tileset(), Some(&broken));
    listen(
        &mut app,
        move |TilesetRefused { entity, report, .. }| *entity == world && !report.is_accepted(),
    );
    wait_for::<TilesetRefused>(&mut app);
    let status = app.world().get::<WfcStatus>(world).unwrap();
    assert!(matches!(status, WfcStatus::Stale(_)) && status.is_running());
    assert_eq!(status.report().map(Report::is_accepted), Some(false));
}

#[test]
fn the_default_world_refuses_a_damaged_save() {
    let mut app = game();
    let world = app
        .world_mut()
        .spawn(WfcWorld::default().with_snapshot(Snapshot::from_bytes([1, 2, 3])))
        .id();
    listen(&mut app, move |SaveFailed { entity, error, .. }| {
        *entity == world && matches!(error, SaveError::Damaged(_))
    });
    wait_for::<SaveFailed>(&mut app);
    assert!(matches!(
        app.world().get(world),
        Some(WfcStatus::Refused(_))
    ));
    assert!(app.should_exit().is_some());
}
