//! Tilesets whose `.meta` files are not for them.

use bevy::{
    asset::{
        AssetLoader, LoadContext,
        io::Reader,
        processor::{
            AssetProcessor, LogEntry, ProcessorTransactionLog, ProcessorTransactionLogFactory,
        },
    },
    ecs::entity_disabling::Disabled,
    prelude::*,
    tasks::BoxedFuture,
};
use bevy_wfc_chunk::prelude::*;

use crate::{
    game::{Verdict::*, *},
    log,
    support::{wang::corner_tsx, *},
};

/// The `.meta` file that Bevy writes for an image.
const IMAGE_META: &str = r#"(
    meta_format_version: "1.0",
    asset: Load(
        loader: "bevy_image::image_loader::ImageLoader",
        settings: (
            format: FromExtension,
            is_srgb: true,
            sampler: Default,
            asset_usage: ("MAIN_WORLD | RENDER_WORLD"),
        ),
    ),
)"#;

/// Keeps the processor from writing its log into the project.
struct NoLog;

impl ProcessorTransactionLogFactory for NoLog {
    fn read(&self) -> BoxedFuture<'_, Result<Vec<LogEntry>>> {
        Box::pin(async { Ok(Vec::new()) })
    }

    fn create_new_log(&self) -> BoxedFuture<'_, Result<Box<dyn ProcessorTransactionLog>>> {
        Box::pin(async { Ok(Box::new(NoLog) as _) })
    }
}

impl ProcessorTransactionLog for NoLog {
    fn begin_processing<'a>(
        &'a mut self,
        _: &'a bevy::asset::AssetPath<'_>,
    ) -> BoxedFuture<'a, Result> {
        Box::pin(async { Ok(()) })
    }

    fn end_processing<'a>(
        &'a mut self,
        _: &'a bevy::asset::AssetPath<'_>,
    ) -> BoxedFuture<'a, Result> {
        Box::pin(async { Ok(()) })
    }

    fn unrecoverable(&mut self) -> BoxedFuture<'_, Result> {
        Box::pin(async { Ok(()) })
    }
}

fn with_image_loader(mut game: Game) -> Game {
    let loader = bevy::image::ImageLoader::new(default());
    game.app.init_asset::<Image>().register_asset_loader(loader);
    game
}

/// How many tiles a world's tileset has. `None` until the world runs.
fn tile_count(game: &Game, world: Entity) -> Option<usize> {
    Some(game.app.world().get::<Land>(world)?.proof().tiles().len())
}

#[test]
fn every_format_loads_from_processed_assets() {
    let mut game = with_image_loader(Game::with_assets(AssetPlugin {
        mode: AssetMode::Processed,
        ..default()
    }));
    let processor = game.app.world().resource::<AssetProcessor>();
    processor.data().set_log_factory(Box::new(NoLog)).unwrap();
    let map = r#"<map><tileset firstgid="1" source="a.tsx"/>
        <layer width="2" height="2"><data encoding="csv">1,1,1,1</data></layer></map>"#;
    let xml = r#"<set><tiles><tile name="x"/></tiles>
        <neighbors><neighbor left="x" right="x"/></neighbors></set>"#;
    game.write("sets/a.png", coordinates_png(8, 8));
    game.write("b/x.png", coordinates_png(2, 2));
    // The name and the content of each file, and its number of tiles.
    let files = [
        ("a.ron", COAST.into(), 3),
        ("a.tileset.ron", COAST.into(), 3),
        ("sets/a.tsx", corner_tsx(&[0, 15], "").into_bytes(), 2),
        ("sets/a.tmx", map.into(), 1),
        ("b.xml", xml.into(), 1),
        ("sample.png", coordinates_png(1, 1), 1),
    ];
    for (name, content, _) in &files {
        game.write(name, content);
    }
    for (name, _, tiles) in files {
        let world = game.spawn_and_wait(WfcWorld::new(game.load(name)));
        assert_eq!(
            tile_count(&game, world),
            Some(tiles),
            "{:?}",
            game.status(world)
        );
    }
}

#[test]
fn a_sample_with_the_meta_file_of_an_image_loads_and_reloads() {
    let mut game = with_image_loader(Game::watching());
    game.write("a.png", coordinates_png(1, 1));
    game.write("a.png.meta", IMAGE_META);
    let world = game.spawn(WfcWorld::new(game.load("a.png")));
    game.until(|game| tile_count(game, world) == Some(1));
    // A pause must not drop the link through which the file is loaded.
    game.entity(world).insert(Disabled);
    game.frames(2);
    game.entity(world).remove::<Disabled>();

    // Bevy's watcher reports the first write late, and so reloads the unchanged file at some time
    // of its own. This makes sure of such a reload.
    let loads = game.loads();
    game.write("a.png", coordinates_png(1, 1));
    game.until(|game| game.loads() > loads);
    assert_eq!(game.verdicts(), [Accepted]);

    game.write("a.png", coordinates_png(2, 1));
    game.until(|game| tile_count(game, world) == Some(2));
    assert_eq!(game.verdicts(), [Accepted, Accepted]);
}

/// A game's own loader, for which every file is the coast.
#[derive(TypePath)]
struct PackLoader;

impl AssetLoader for PackLoader {
    type Asset = TilesetAsset;
    type Settings = ();
    type Error = std::io::Error;

    async fn load(
        &self,
        _: &mut dyn Reader,
        _: &(),
        _: &mut LoadContext<'_>,
    ) -> std::io::Result<TilesetAsset> {
        Ok(TilesetAsset::new(Ok(proof(COAST))))
    }
}

#[test]
fn a_meta_file_may_name_a_tileset_loader_of_the_game() {
    let mut game = with_image_loader(Game::new());
    game.app.register_asset_loader(PackLoader);
    let loader = PackLoader::type_path();
    game.write(
        "a.pack.meta",
        format!(r#"(meta_format_version: "1.0", asset: Load(loader: "{loader}", settings: ()))"#),
    );
    game.spawn_world("a.pack", "packed");

    // By the time that a later tileset has been linked and loaded, this one would have been too.
    game.write("b.png", coordinates_png(1, 1));
    game.write("b.png.meta", IMAGE_META);
    game.spawn_and_wait(WfcWorld::new(game.load("b.png")));
    assert_eq!(game.verdicts(), [Accepted, Accepted]);
    assert_eq!(log::mentions("read as plain bytes"), 1);
}
