//! A headless game with its own assets folder.
//!
//! Tilesets load and chunks are generated on other threads, at whatever pace the machine allows. So
//! a test waits for that work with [`Game::until`], and never by counting frames or seconds.
//! [`Game::frames`] is for what the plugin itself counts in frames, and for showing that nothing
//! more happens on the main thread.

use std::{
    cell::Cell,
    collections::BTreeMap,
    fs,
    path::PathBuf,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use bevy::{
    ecs::{schedule::SingleThreadedExecutor, system::SystemState},
    prelude::*,
    render::RenderApp,
};
use bevy_wfc_chunk::prelude::*;
use tempfile::TempDir;

use crate::support::{self, COAST, Cells};

/// The width of a chunk of [`COAST`] in the scene: five tiles of 16 pixels.
pub const CHUNK: f32 = 5.0 * 16.0;

/// How long a wait may take before its test fails. Only a broken test ever waits so long.
const PATIENCE: Duration = Duration::from_secs(120);

/// [`COAST`] with more fields, each of which must end in a comma.
pub fn coast_with(fields: &str) -> String {
    COAST.replace("chunk_size", &format!("{fields} chunk_size"))
}

/// [`COAST`] for the generator of this name.
pub fn coast(generator: &str) -> String {
    coast_with(&format!("generator: {generator},"))
}

pub struct Game {
    pub app: App,
    /// It holds the folder `assets`.
    folder: TempDir,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Accepted,
    Refused,
}

/// What the game has seen so far, each in the order of its coming.
#[derive(Resource, Default)]
struct Seen {
    verdicts: Vec<Verdict>,
    arrivals: Vec<ChunkPos>,
    /// How often Bevy has finished loading a tileset, whether or not it had changed.
    loads: usize,
}

impl Game {
    pub fn new() -> Self {
        Self::with_assets(default())
    }

    /// A game with hot reload.
    pub fn watching() -> Self {
        Self::with_assets(AssetPlugin {
            watch_for_changes_override: Some(true),
            ..default()
        })
    }

    /// A game with these settings for its assets. The folders are its own.
    pub fn with_assets(assets: AssetPlugin) -> Self {
        Self::build(App::new(), assets)
    }

    /// A game that makes what it would draw, for a renderer that does nothing.
    pub fn drawing() -> Self {
        let mut app = App::new();
        app.init_resource::<Assets<Image>>()
            .insert_sub_app(RenderApp, SubApp::new());
        Self::build(app, default())
    }

    fn build(mut app: App, assets: AssetPlugin) -> Self {
        crate::log::capture();
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap();
        fs::create_dir(root.join("assets")).unwrap();
        let assets = AssetPlugin {
            file_path: root.join("assets").display().to_string(),
            processed_file_path: root.join("processed").display().to_string(),
            use_asset_processor_override: Some(true),
            watch_for_changes_override: assets.watch_for_changes_override.or(Some(false)),
            ..assets
        };
        app.add_plugins((MinimalPlugins, assets, WfcChunkPlugin, note_what_is_seen))
            // So that the plugin logs on the test's own thread.
            .edit_schedule(PostUpdate, |schedule| {
                schedule.set_executor(SingleThreadedExecutor::new());
            });
        Self { app, folder }
    }

    /// A game with one world on the file `a.ron`, and a default loader at the origin. Returns the
    /// game, the world and the loader, once the tileset has its verdict.
    pub fn with(tileset: &str) -> (Self, Entity, Entity) {
        let mut game = Self::new();
        let world = game.spawn_world("a.ron", tileset);
        let loader = game.spawn(ChunkLoader::default());
        (game, world, loader)
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    pub fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(entity)
    }

    /// Where the file with this asset path lies on disk.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.path().join("assets").join(name)
    }

    /// Saves a file in one step, so that a reload which is under way cannot find it half written.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let draft = self.folder.path().join("draft");
        fs::write(&draft, content).unwrap();
        let path = self.path_of(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::rename(draft, path).unwrap();
    }

    pub fn server(&self) -> &AssetServer {
        self.app.world().resource()
    }

    pub fn load(&self, name: &str) -> Handle<TilesetAsset> {
        self.server().load(name.to_owned())
    }

    /// Saves a tileset, spawns a world of it with seed 7, and waits for its verdict.
    pub fn spawn_world(&mut self, name: &str, tileset: &str) -> Entity {
        self.spawn_world_with(name, tileset, |world| world)
    }

    /// As [`spawn_world`](Self::spawn_world), for a world that `set_up` changes first.
    pub fn spawn_world_with(
        &mut self,
        name: &str,
        tileset: &str,
        set_up: impl FnOnce(WfcWorld) -> WfcWorld,
    ) -> Entity {
        self.write(name, tileset);
        self.spawn_and_wait(set_up(WfcWorld::new(self.load(name)).with_seed(7)))
    }

    /// Spawns a world, and waits for its verdict.
    pub fn spawn_and_wait(&mut self, world: WfcWorld) -> Entity {
        let world = self.spawn(world);
        self.until(|game| game.status(world).report().is_some());
        world
    }

    /// Saves `a.ron` with other content, has Bevy reload it, and waits for the verdict.
    pub fn edit(&mut self, tileset: &str) {
        let verdicts = self.verdicts().len();
        self.write("a.ron", tileset);
        self.server().reload("a.ron");
        self.until(|game| game.verdicts().len() > verdicts);
    }

    /// Runs frames, at least one, until a condition holds.
    #[track_caller]
    pub fn until(&mut self, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        loop {
            self.app.update();
            if done(self) {
                return;
            }
            let waited = start.elapsed();
            assert!(waited < PATIENCE, "the game never got there");
            // Frames grow rarer, to leave the processor to the work that is waited for.
            let pause = (waited / 4).clamp(Duration::from_millis(1), Duration::from_millis(100));
            std::thread::sleep(pause);
        }
    }

    /// Saves a file again and again until a condition holds. The operating system starts to watch a
    /// new folder only a moment after it is made, and loses what is written there meanwhile.
    #[track_caller]
    pub fn save_in_new_folder(&mut self, name: &str, content: &[u8], done: impl Fn(&Self) -> bool) {
        // Bevy's watcher reports a file only once it has been left alone for a while.
        const INTERVAL: Duration = Duration::from_secs(1);
        let next_save = Cell::new(Instant::now());
        self.until(|game| {
            if Instant::now() >= next_save.get() {
                game.write(name, content);
                next_save.set(Instant::now() + INTERVAL);
            }
            done(game)
        });
    }

    pub fn frames(&mut self, count: usize) {
        (0..count).for_each(|_| self.app.update());
    }

    /// Waits until the nine chunks around chunk (`x`, `y`) are spawned.
    #[track_caller]
    pub fn until_loaded(&mut self, world: Entity, x: i64, y: i64) {
        self.until(|game| {
            let chunks = game.chunks(world);
            around(x, y).all(|at| chunks.contains_key(&at))
        });
    }

    /// The cells of the nine chunks around the origin, once they are spawned.
    #[track_caller]
    pub fn home(&mut self, world: Entity) -> Cells {
        self.until_loaded(world, 0, 0);
        support::cells(self.land(world), support::square(1))
    }

    /// Runs a closure as a system that has the tiles.
    pub fn tiles<T>(&mut self, system: impl FnOnce(&mut WfcTiles) -> T) -> T {
        let ecs = self.app.world_mut();
        system(&mut SystemState::<WfcTiles>::new(ecs).get_mut(ecs).unwrap())
    }

    /// Notes every event of this type from now on.
    pub fn record<E: Event + Clone>(&mut self) -> Arc<Mutex<Vec<E>>> {
        let events = Arc::<Mutex<Vec<E>>>::default();
        let shared = events.clone();
        self.app
            .add_observer(move |event: On<E>| shared.lock().unwrap().push(event.clone()));
        events
    }

    /// Puts an entity in the middle of chunk (`x`, `y`) of [`COAST`].
    pub fn put(&mut self, entity: Entity, x: i64, y: i64) {
        let middle = (Vec2::new(x as f32, y as f32) + 0.5) * CHUNK;
        self.entity(entity)
            .insert(Transform::from_translation(middle.extend(0.0)));
    }

    #[track_caller]
    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.app.world().get(entity).unwrap()
    }

    #[track_caller]
    pub fn land(&self, world: Entity) -> &Land {
        self.get(world)
    }

    pub fn status(&self, world: Entity) -> &WfcStatus {
        self.get(world)
    }

    /// The codes of the findings on a world's present tileset.
    pub fn codes(&self, world: Entity) -> Vec<&'static str> {
        support::codes(self.status(world).report().unwrap())
    }

    pub fn verdicts(&self) -> &[Verdict] {
        &self.seen().verdicts
    }

    pub fn arrivals(&self) -> &[ChunkPos] {
        &self.seen().arrivals
    }

    /// How many loads of tilesets have ended. The plugin has acted on each of them.
    pub fn loads(&self) -> usize {
        self.seen().loads
    }

    fn seen(&self) -> &Seen {
        self.app.world().resource()
    }

    /// The entities that have a `C`, each with a copy of it.
    pub fn all<C: Component + Clone>(&self) -> Vec<(Entity, C)> {
        let ecs = self.app.world();
        let Some(mut query) = ecs.try_query::<(Entity, &C)>() else {
            return Vec::new();
        };
        query
            .iter(ecs)
            .map(|(entity, own)| (entity, own.clone()))
            .collect()
    }

    /// An entity's place in the scene, which needs no `TransformPlugin`.
    pub fn position(&self, entity: Entity) -> Vec3 {
        let ecs = self.app.world();
        let ancestors =
            std::iter::successors(Some(entity), |&own| Some(ecs.get::<ChildOf>(own)?.parent()));
        ancestors.fold(Vec3::ZERO, |point, own| {
            self.get::<Transform>(own).transform_point(point)
        })
    }

    /// The spawned chunks of a world.
    pub fn chunks(&self, world: Entity) -> BTreeMap<ChunkPos, Entity> {
        let ecs = self.app.world();
        let mut chunks = BTreeMap::new();
        // There is no such query until some chunk has spawned.
        let Some(mut query) = ecs.try_query::<(Entity, &ChunkPos, &WfcChunk)>() else {
            return chunks;
        };
        for (entity, &at, chunk) in query.iter(ecs) {
            if chunk.world() == world {
                let twin = chunks.insert(at, entity);
                assert_eq!(twin, None, "{at:?} is spawned twice");
            }
        }
        chunks
    }
}

/// Chunk (`x`, `y`) and its eight neighbours.
pub fn around(x: i64, y: i64) -> impl Iterator<Item = ChunkPos> {
    let offsets = support::square(1).into_iter();
    offsets.map(move |offset| ChunkPos::new(x + offset.x, y + offset.y))
}

fn note_what_is_seen(app: &mut App) {
    let note_acceptance = |_: On<TilesetAccepted>, mut seen: ResMut<Seen>| {
        seen.verdicts.push(Verdict::Accepted);
    };
    let note_refusal = |_: On<TilesetRefused>, mut seen: ResMut<Seen>| {
        seen.verdicts.push(Verdict::Refused);
    };
    let note_arrival =
        |added: On<Add, WfcChunk>, chunks: Query<&ChunkPos>, mut seen: ResMut<Seen>| {
            seen.arrivals.push(*chunks.get(added.entity).unwrap());
        };
    let note_loads = |mut events: MessageReader<AssetEvent<TilesetAsset>>,
                      mut seen: ResMut<Seen>| {
        for event in events.read() {
            if let AssetEvent::Added { .. } | AssetEvent::Modified { .. } = event {
                seen.loads += 1;
            }
        }
    };
    app.init_resource::<Seen>()
        .add_observer(note_acceptance)
        .add_observer(note_refusal)
        .add_observer(note_arrival)
        // A frame after the plugin has seen the load.
        .add_systems(Update, note_loads);
}
