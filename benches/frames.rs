//! The plugin's time on the main thread while a player sprints, and the wait after a tileset is saved.
//!
//! Arguments choose worlds by name, and the kit needs the feature `3d`.
//!
//! It needs a graphics adapter, which may be a software one, and no window. Nothing is drawn, so
//! the times are those of the plugin's systems and commands, and not of Bevy's renderer.
//!
//! Each is taken twice: as the main thread's processor time, and by the clock. They differ when the
//! system gives the main thread's core to a thread that generates.

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use bevy::{
    ecs::{schedule::SingleThreadedExecutor, system::SystemState},
    log::LogPlugin,
    prelude::*,
    render::pipelined_rendering::PipelinedRenderingPlugin,
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_ecs_tilemap::prelude::*;
use bevy_wfc_chunk::prelude::*;
use cpu_time::ThreadTime;

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES: usize = 1200;
/// The demo's sprint when it is zoomed all the way out.
const CELLS_PER_FRAME: f32 = 80.0 / 60.0;
const RADIUS: u32 = 3;
/// The chunks on each side of the player's own that count as in view.
const VIEW: i64 = 2;

/// Each file, and an edit of it that gives another world.
const WORLDS: &[(&str, &str, &str)] = &[
    ("meadow.tileset.ron", "weight: 2", "weight: 3"),
    ("islands.tileset.ron", "weight: 2", "weight: 3"),
    (
        "village.tmx",
        "name=\"Roofs\"",
        "name=\"Roofs\" visible=\"0\"",
    ),
    ("blocks.tileset.ron", "size: 14", "size: 15"),
    #[cfg(feature = "3d")]
    ("terraces.tileset.ron", "\"tree\": 3", "\"tree\": 4"),
];

/// The thread's own time, and that of the clock.
type Times = [Duration; 2];

#[derive(Resource)]
struct Clock {
    epoch: Instant,
    start: Times,
    frame: Times,
    arrived: usize,
}

impl Clock {
    fn start(&mut self) {
        self.start = self.now();
    }

    fn stop(&mut self) {
        let now = self.now();
        self.frame = [0, 1].map(|kind| now[kind].saturating_sub(self.start[kind]));
    }

    fn now(&self) -> Times {
        [ThreadTime::now().as_duration(), self.epoch.elapsed()]
    }
}

fn main() -> Result {
    let folder = tempfile::tempdir()?;
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets"))? {
        let file = file?;
        fs::copy(file.path(), folder.path().join(file.file_name()))?;
    }
    let mut app = app(folder.path().display().to_string());
    println!(
        "| Sprinting, 7x7 chunks | Frame, median | 99th percentile | A streamed chunk | Spawning and despawning one | Ratio |"
    );
    println!("|---|---|---|---|---|---|");
    let mut notes = String::new();
    let names = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    for &(file, old, new) in WORLDS {
        let name = file.split('.').next().unwrap_or(file);
        if !names.is_empty() && !names.iter().any(|own| own == name) {
            continue;
        }
        let tileset = app.world().resource::<AssetServer>().load(file);
        let world = app.world_mut().spawn(WfcWorld::new(tileset)).id();
        let player = app
            .world_mut()
            .spawn(ChunkLoader::default().with_radius(RADIUS))
            .id();
        wait_for_arrivals(&mut app, (2 * RADIUS as usize + 1).pow(2));
        // The first part of the way fills the pool.
        sprint(&mut app, player, FRAMES / 6)?;
        let (frames, chunks, missing) = sprint(&mut app, player, FRAMES)?;
        let respawns = Vec::from_iter((0..60).map(|_| respawn_tilemap(&mut app)));
        for (kind, what) in ["thread", "clock"].into_iter().enumerate() {
            let [median, worst] = [50, 99].map(|percent| percentile(&frames, kind, percent));
            let above = frames
                .iter()
                .map(|frame| frame[kind].saturating_sub(median));
            let streamed = above.sum::<Duration>() / chunks as u32;
            let respawned = percentile(&respawns, kind, 50);
            let ratio = respawned.div_duration_f64(streamed);
            let cells =
                [median, worst, streamed, respawned].map(|time| format!("{} µs", time.as_micros()));
            println!("| `{name}`, {what} | {} | {ratio:.1}x |", cells.join(" | "));
        }

        let path = folder.path().join(file);
        let start = Instant::now();
        fs::write(&path, fs::read_to_string(&path)?.replacen(old, new, 1))?;
        wait_for_arrivals(&mut app, 9);
        notes += &format!(
            "\n`{name}`: {missing} frames missed a chunk in view, and a saved edit showed after {:.0?}.",
            start.elapsed()
        );
        for entity in [world, player] {
            app.world_mut().despawn(entity);
        }
    }
    println!("{notes}");
    Ok(())
}

fn percentile(times: &[Times], kind: usize, percent: usize) -> Duration {
    let mut times = Vec::from_iter(times.iter().map(|each| each[kind]));
    times.sort();
    times[times.len() * percent / 100]
}

fn app(file_path: String) -> App {
    let window = WindowPlugin {
        primary_window: None,
        exit_condition: ExitCondition::DontExit,
        ..default()
    };
    let plugins = DefaultPlugins.set(window).set(AssetPlugin {
        file_path,
        ..default()
    });
    // On two cores, a render thread would take the main thread's turn.
    let plugins = plugins.disable::<PipelinedRenderingPlugin>();
    let start = |mut clock: ResMut<Clock>| clock.start();
    let stop = |mut clock: ResMut<Clock>| clock.stop();
    let mut app = App::new();
    app.add_plugins((
        plugins.disable::<WinitPlugin>().disable::<LogPlugin>(),
        WfcChunkPlugin,
    ))
    .insert_resource(Clock {
        epoch: Instant::now(),
        start: default(),
        frame: default(),
        arrived: 0,
    })
    .add_systems(
        PostUpdate,
        (start.before(WfcSystems::Load), stop.after(WfcSystems::Draw)),
    )
    .add_observer(|_: On<Add, WfcChunk>, mut clock: ResMut<Clock>| clock.arrived += 1)
    // Then all between the two is on the main thread, with any of Bevy's systems that fall there.
    .edit_schedule(PostUpdate, |schedule| {
        _ = schedule.set_executor(SingleThreadedExecutor::new())
    });
    app.finish();
    app.cleanup();
    app
}

fn run_frame(app: &mut App) {
    let start = Instant::now();
    app.update();
    thread::sleep(FRAME.saturating_sub(start.elapsed()));
}

fn wait_for_arrivals(app: &mut App, count: usize) {
    app.world_mut().resource_mut::<Clock>().arrived = 0;
    while app.world().resource::<Clock>().arrived < count {
        run_frame(app);
    }
}

/// The time of each frame, the chunks that arrived, and the frames in which one in view was missing.
fn sprint(app: &mut App, player: Entity, frames: usize) -> Result<(Vec<Times>, usize, usize)> {
    app.world_mut().resource_mut::<Clock>().arrived = 0;
    let mut times = Vec::new();
    let mut missing = 0;
    let mut chunks = // One without children is not drawn yet.
        app.world_mut()
            .query_filtered::<&ChunkPos, With<Children>>();
    let mut lands = app.world_mut().query::<&Land>();
    let mut reader = SystemState::<WfcTileReader>::new(app.world_mut());
    for _ in 0..frames {
        let tiles = reader.get(app.world())?;
        let position = |x, y| {
            tiles
                .position_of(CellPos::new(x, y))
                .ok_or("there is no world")
        };
        let step = (position(4, 3)? - position(0, 0)?) * CELLS_PER_FRAME / 5.0;
        let next = step
            + app
                .world()
                .get::<Transform>(player)
                .ok_or("the player is gone")?
                .translation;
        let cell = tiles.cell_at(next).ok_or("there is no world")?;
        app.world_mut()
            .entity_mut(player)
            .insert(Transform::from_translation(next));
        run_frame(app);
        times.push(app.world().resource::<Clock>().frame);
        let own = lands.single(app.world())?.chunk_of(cell);
        let in_view = chunks
            .iter(app.world())
            .filter(|at| (at.x - own.x).abs().max((at.y - own.y).abs()) <= VIEW);
        missing += usize::from((in_view.count() as i64) < (2 * VIEW + 1).pow(2));
    }
    Ok((times, app.world().resource::<Clock>().arrived, missing))
}

/// Spawns a map of a chunk's size with its tiles, and despawns both. It follows a frame, so that the
/// caches are as cold as they are for a streamed chunk.
fn respawn_tilemap(app: &mut App) -> Times {
    run_frame(app);
    let ecs = app.world_mut();
    let size = TilemapSize::new(33, 33);
    ecs.resource_mut::<Clock>().start();
    let map = ecs.spawn_empty().id();
    let mut storage = TileStorage::empty(size);
    fill_tilemap(
        TileTextureIndex(0),
        size,
        TilemapId(map),
        &mut ecs.commands(),
        &mut storage,
    );
    ecs.commands().entity(map).insert(TilemapBundle {
        size,
        storage,
        ..default()
    });
    ecs.flush();
    ecs.despawn(map);
    ecs.resource_mut::<Clock>().stop();
    ecs.resource::<Clock>().frame
}
