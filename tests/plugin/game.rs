//! A headless game with its own assets folder.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use bevy::{
    ecs::{schedule::SingleThreadedExecutor, system::SystemState},
    prelude::*,
    render::RenderApp,
};
use bevy_wfc_chunk::prelude::*;
use tempfile::TempDir;

use crate::support::{self, Cells};

/// The width of a chunk of five flat tiles.
pub const CHUNK: f32 = 5.0 * 16.0;

pub struct Game {
    pub app: App,
    folder: TempDir,
}

/// What the game has observed: `true` for each acceptance and `false` for each refusal.
#[derive(Resource, Default)]
pub struct Verdicts(pub Vec<bool>);

/// The chunks in the order of their arrival.
#[derive(Resource, Default)]
pub struct Arrivals(pub Vec<ChunkPos>);

impl Game {
    pub fn new() -> Self {
        Self::watching(false)
    }

    pub fn watching(watch: bool) -> Self {
        Self::with_assets(watch, AssetMode::Unprocessed)
    }

    /// With a processor, if the mode is for one.
    pub fn with_assets(watch: bool, mode: AssetMode) -> Self {
        Self::build(App::new(), watch, mode)
    }

    /// It makes what it would draw, for a renderer that does nothing.
    pub fn drawing(watch: bool) -> Self {
        let mut app = App::new();
        app.init_resource::<Assets<Image>>()
            .insert_sub_app(RenderApp, SubApp::new());
        Self::build(app, watch, AssetMode::Unprocessed)
    }

    fn build(mut app: App, watch: bool, mode: AssetMode) -> Self {
        crate::log::capture();
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap();
        std::fs::create_dir(root.join("assets")).unwrap();
        let assets = AssetPlugin {
            file_path: root.join("assets").display().to_string(),
            processed_file_path: root.join("processed").display().to_string(),
            mode,
            use_asset_processor_override: Some(true),
            watch_for_changes_override: Some(watch),
            ..default()
        };
        app.add_plugins((MinimalPlugins, assets, WfcChunkPlugin))
            .init_resource::<Verdicts>()
            .init_resource::<Arrivals>()
            .add_observer(|_: On<TilesetAccepted>, mut seen: ResMut<Verdicts>| seen.0.push(true))
            .add_observer(|_: On<TilesetRefused>, mut seen: ResMut<Verdicts>| seen.0.push(false))
            .add_observer(
                |added: On<Add, WfcChunk>, chunks: Query<&ChunkPos>, mut seen: ResMut<Arrivals>| {
                    seen.0.push(*chunks.get(added.entity).unwrap());
                },
            )
            // So that the plugin logs on the test's own thread.
            .edit_schedule(PostUpdate, |schedule| {
                schedule.set_executor(SingleThreadedExecutor::new());
            });
        Self { app, folder }
    }

    /// A game with one world on the file `a.ron`, and a default loader at the origin.
    pub fn with(tileset: &str) -> (Self, Entity, Entity) {
        let mut game = Self::new();
        let world = game.spawn_world("a.ron", tileset);
        let loader = game.spawn(ChunkLoader::default());
        (game, world, loader)
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.path().join("assets").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn load(&self, name: &str) -> Handle<TilesetAsset> {
        self.app
            .world()
            .resource::<AssetServer>()
            .load(name.to_owned())
    }

    /// Spawns a world with seed 7, and waits for its verdict.
    pub fn spawn_world(&mut self, name: &str, tileset: &str) -> Entity {
        self.spawn_world_with(name, tileset, |world| world)
    }

    pub fn spawn_world_with(
        &mut self,
        name: &str,
        tileset: &str,
        set_up: impl FnOnce(WfcWorld) -> WfcWorld,
    ) -> Entity {
        self.write(name, tileset);
        let world = self.spawn(set_up(WfcWorld::new(self.load(name)).with_seed(7)));
        self.until(|game| game.status(world).report().is_some());
        world
    }

    /// Saves `a.ron`, has Bevy reload it, and waits for the verdict.
    pub fn edit(&mut self, tileset: &str) {
        let verdicts = self.verdicts().len();
        self.write("a.ron", tileset);
        self.app.world().resource::<AssetServer>().reload("a.ron");
        self.until(|game| game.verdicts().len() > verdicts);
    }

    #[track_caller]
    pub fn until(&mut self, done: impl Fn(&Self) -> bool) {
        for _ in 0..60_000 {
            self.app.update();
            if done(self) {
                return;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        panic!("the game never got there");
    }

    /// Saves a file until the game notices. The system starts to watch a new folder only a moment
    /// after it is made, and loses what is written there meanwhile.
    #[track_caller]
    pub fn save_in_new_folder(&mut self, name: &str, content: &[u8], done: impl Fn(&Self) -> bool) {
        let frames = std::cell::Cell::new(0);
        self.until(|game| {
            if frames.replace(frames.get() + 1) % 1500 == 0 {
                game.write(name, content);
            }
            done(game)
        });
    }

    /// Runs a closure as a system that has the tiles.
    pub fn tiles<T>(&mut self, system: impl FnOnce(&mut WfcTiles) -> T) -> T {
        let ecs = self.app.world_mut();
        system(&mut SystemState::<WfcTiles>::new(ecs).get_mut(ecs).unwrap())
    }

    /// Notes every such event from now on.
    pub fn record<E: Event + Clone>(&mut self) -> Arc<Mutex<Vec<E>>> {
        let events = Arc::<Mutex<Vec<E>>>::default();
        let shared = events.clone();
        self.app
            .add_observer(move |event: On<E>| shared.lock().unwrap().push(event.clone()));
        events
    }

    pub fn frames(&mut self, count: usize) {
        (0..count).for_each(|_| self.app.update());
    }

    /// Waits until all chunks within one of this one are spawned.
    #[track_caller]
    pub fn until_loaded(&mut self, world: Entity, x: i64, y: i64) {
        let around: Vec<_> = support::square(1)
            .iter()
            .map(|at| ChunkPos::new(x + at.x, y + at.y))
            .collect();
        self.until(|game| {
            let chunks = game.chunks(world);
            around.iter().all(|at| chunks.contains_key(at))
        });
    }

    /// Puts an entity in the middle of a chunk.
    pub fn put(&mut self, entity: Entity, x: i64, y: i64) {
        let place = Transform::from_xyz((x as f32 + 0.5) * CHUNK, (y as f32 + 0.5) * CHUNK, 0.0);
        self.app.world_mut().entity_mut(entity).insert(place);
    }

    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.app.world().get(entity).unwrap()
    }

    pub fn status(&self, world: Entity) -> &WfcStatus {
        self.get(world)
    }

    pub fn verdicts(&self) -> &[bool] {
        &self.app.world().resource::<Verdicts>().0
    }

    pub fn arrivals(&self) -> &[ChunkPos] {
        &self.app.world().resource::<Arrivals>().0
    }

    pub fn chunks(&self, world: Entity) -> BTreeMap<ChunkPos, Entity> {
        let Some(mut query) = self
            .app
            .world()
            .try_query::<(Entity, &ChunkPos, &WfcChunk)>()
        else {
            return BTreeMap::new();
        };
        let mut chunks = BTreeMap::new();
        for (entity, at, _) in query
            .iter(self.app.world())
            .filter(|(.., chunk)| chunk.world() == world)
        {
            assert!(
                chunks.insert(*at, entity).is_none(),
                "{at:?} is spawned twice"
            );
        }
        chunks
    }

    /// The cells of the nine chunks around the origin, once they are spawned.
    pub fn home(&mut self, world: Entity) -> Cells {
        self.until_loaded(world, 0, 0);
        support::cells(self.get(world), support::square(1))
    }
}
