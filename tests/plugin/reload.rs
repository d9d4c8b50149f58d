//! Edits of a tileset while the game runs.

use std::sync::Arc;

use bevy::{
    asset::{AssetLoadError, LoadState},
    prelude::*,
};
use bevy_wfc_chunk::prelude::*;

use crate::{
    game::{Verdict::*, *},
    log,
    support::*,
};

fn wetter() -> String {
    COAST.replace(r#"name: "water""#, r#"name: "water", weight: 9"#)
}

fn with_atlas() -> String {
    coast_with(r#"atlas: (image: "a.png", tile_size: (16, 16)),"#)
}

#[test]
fn a_broken_edit_leaves_the_last_good_world_running() {
    let (mut game, world, loader) = Game::with(COAST);
    let home = game.home(world);
    let chunks = game.chunks(world);
    for broken in [TORN, "(tiles: ["] {
        game.edit(broken);
        assert!(matches!(game.status(world), WfcStatus::Stale(_)));
        assert_eq!(game.home(world), home);
        assert_eq!(game.chunks(world), chunks);
    }
    game.put(loader, 1, 0);
    game.until_loaded(world, 1, 0);

    game.edit(COAST);
    assert!(matches!(game.status(world), WfcStatus::Running(_)));
    assert_eq!(
        game.chunks(world)[&ChunkPos::default()],
        chunks[&ChunkPos::default()]
    );
    assert_eq!(game.verdicts(), [Accepted, Refused, Refused, Accepted]);
}

#[test]
fn a_reload_of_unchanged_files_brings_no_verdict() {
    for (tileset, verdict) in [(COAST, Accepted), (TORN, Refused)] {
        let (mut game, ..) = Game::with(tileset);
        game.server().reload("a.ron");
        game.until(|game| game.loads() == 2);
        assert_eq!(game.verdicts(), [verdict]);
    }
}

#[test]
fn a_file_that_goes_missing_is_refused_once() {
    let mut game = Game::new();
    let world = game.spawn_world("a.tileset.ron", COAST);
    std::fs::remove_file(game.path_of("a.tileset.ron")).unwrap();
    for _ in 0..2 {
        let last_failure = failure(&game, world);
        game.server().reload("a.tileset.ron");
        game.until(|game| match (failure(game, world), &last_failure) {
            (Some(new), Some(last)) => !Arc::ptr_eq(&new, last),
            (new, _) => new.is_some(),
        });
    }
    assert_eq!(game.verdicts(), [Accepted, Refused]);
}

/// The error of the latest load of a world's tileset, if that failed.
fn failure(game: &Game, world: Entity) -> Option<Arc<AssetLoadError>> {
    let tileset = game.get::<WfcWorld>(world).tileset()?;
    match game.server().load_state(tileset) {
        LoadState::Failed(error) => Some(error),
        _ => None,
    }
}

#[test]
fn a_good_edit_regenerates_with_the_same_seed() {
    let (mut game, world, _) = Game::with(COAST);
    let before = game.home(world);
    game.edit(&wetter());
    let (mut fresh, fresh_world, _) = Game::with(&wetter());
    assert_eq!(game.home(world), fresh.home(fresh_world));
    assert_ne!(game.home(world), before);
}

#[test]
fn an_edit_of_looks_and_names_keeps_the_tiles() {
    let (mut game, world, _) = Game::with(COAST);
    let before = game.home(world);
    let chunks = game.chunks(world);
    game.edit(
        &COAST
            .replace("water", "sea")
            .replace("(name", r##"(color: "#123", tags: ["x"], name"##),
    );
    assert_eq!(game.chunks(world), chunks);
    assert_eq!(share(&game.home(world), "sea"), share(&before, "water"));
}

#[test]
fn a_new_tile_size_moves_the_chunks_and_keeps_the_tiles() {
    let (mut game, world, _) = Game::with(COAST);
    let before = game.home(world);
    game.write("a.png", coordinates_png(48, 16));
    game.edit(&with_atlas().replace("(16, 16)", "(8, 4)"));
    assert_eq!(game.home(world), before);
    let chunk = game.chunks(world)[&ChunkPos::new(1, -1)];
    assert_eq!(
        game.get::<Transform>(chunk).translation,
        Vec3::new(40.0, -20.0, 0.0)
    );
}

#[test]
fn warnings_are_logged_and_can_be_read() {
    let (mut game, world, _) = Game::with(COAST);
    game.edit(&COAST.replace(
        "tiles: [",
        r#"tiles: [(name: "ghost", neighbors: ["sand"]),"#,
    ));
    assert!(matches!(game.status(world), WfcStatus::Running(_)));
    assert_eq!(game.codes(world), ["unused-tile"]);
    assert_eq!(log::mentions("warning[unused-tile]"), 1);
}

#[test]
fn a_refused_world_begins_once_its_file_is_fixed() {
    let (mut game, world, _) = Game::with(TORN);
    game.edit(COAST);
    game.until_loaded(world, 0, 0);
    assert!(game.status(world).is_running());
}

#[test]
fn a_game_can_change_the_seed_and_the_tileset() {
    let (mut game, world, _) = Game::with(COAST);
    let before = game.home(world);
    game.entity(world)
        .get_mut::<WfcWorld>()
        .unwrap()
        .set_seed(8);
    assert_ne!(game.home(world), before);

    let one_tile = TilesetAsset::new(Ok(proof(r#"(tiles: [(name: "a", neighbors: ["a"])])"#)));
    let handle = game
        .app
        .world_mut()
        .resource_mut::<Assets<TilesetAsset>>()
        .add(one_tile);
    game.entity(world)
        .get_mut::<WfcWorld>()
        .unwrap()
        .set_tileset(handle);
    assert_eq!(share(&game.home(world), "a"), 1.0);
}

#[test]
fn real_changes_to_the_tileset_and_its_atlas_are_noticed() {
    let mut game = Game::watching();
    let world = game.spawn_world("a.ron", &with_atlas());
    assert_eq!(game.codes(world), ["missing-atlas"]);

    game.write("a.png", coordinates_png(32, 16));
    game.until(|game| game.codes(world) == ["atlas-index"]);
    // Some editors replace a file, as `Game::write` does, and others write into it.
    std::fs::write(game.path_of("a.png"), coordinates_png(48, 16)).unwrap();
    game.until(|game| game.status(world).is_running());
    std::fs::write(game.path_of("a.ron"), TORN).unwrap();
    game.until(|game| game.codes(world) == ["no-fit"]);
}

#[test]
fn a_tileset_that_names_itself_survives_a_reload() {
    let mut game = Game::watching();
    let world = game.spawn_world("a.ron", r#"(from: Tiled(path: "a.ron"))"#);
    game.write("a.ron", COAST);
    game.until(|game| game.status(world).is_running());
}

/// A coast that follows the world of another file, and wishes `terrain` where that is not grass.
fn guided_by(other: &str, terrain: &str) -> String {
    let legend = format!(r#"{{"water": "{terrain}", "sand": "{terrain}", "grass": "grass"}}"#);
    coast_with(&format!(
        r#"generator: Layered, guide: World(path: "{other}", legend: {legend}, scale: 99),"#
    ))
}

/// A coast whose guide wishes one terrain everywhere.
fn all_of(terrain: &str) -> String {
    coast_with(&format!(
        r#"generator: Layered, guide: Noise(shares: {{"{terrain}": 1}}),"#
    ))
}

#[test]
fn a_coarse_world_is_watched_even_while_files_guide_each_other() {
    let mut game = Game::watching();
    let inner = game.spawn_world("b.ron", &all_of("water"));
    let world = game.spawn_world("a.ron", &guided_by("b.ron", "sand"));
    let wishes = |terrain: &'static str| {
        move |game: &Game| {
            let land = game.app.world().get::<Land>(world);
            land.is_some_and(|land| land.wish(at(50, 50)) == Some(terrain))
        }
    };
    game.until(wishes("sand"));

    game.write("b.ron", guided_by("a.ron", "sand"));
    game.until(|game| {
        [world, inner]
            .iter()
            .all(|&each| game.codes(each) == ["guide-cycle"])
    });
    game.write("b.ron", all_of("grass"));
    game.until(wishes("grass"));
}

#[test]
fn a_games_guide_outlives_a_reload() {
    let mut game = Game::new();
    let function = GuideFn::new(1, ["water"], |_, _| Some("water"));
    let world = game.spawn_world_with("a.ron", COAST, |world| world.with_guide_fn(function));
    game.spawn(ChunkLoader::default());
    assert_eq!(share(&game.home(world), "water"), 1.0);
    game.edit(&COAST.replace(r#"name: "sand""#, r#"name: "sand", weight: 2"#));
    assert_eq!(share(&game.home(world), "water"), 1.0);
    game.edit(&COAST.replace("water", "sea"));
    assert_eq!(game.codes(world), ["unknown-terrain"]);
}
