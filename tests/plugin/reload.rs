//! Edits while the game runs.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, log, support::*};

fn wetter() -> String {
    COAST.replace(r#"name: "water""#, r#"name: "water", weight: 9"#)
}

fn with_atlas() -> String {
    COAST.replace(
        "chunk_size",
        r#"atlas: (image: "a.png", tile_size: (16, 16)), chunk_size"#,
    )
}

#[test]
fn a_broken_edit_leaves_the_last_good_world_running() {
    let (mut game, world, loader) = Game::with(COAST);
    let (home, chunks) = (game.home(world), game.chunks(world));
    for broken in [TORN, "(tiles: ["] {
        game.edit(broken);
        assert!(matches!(game.status(world), WfcStatus::Stale(_)));
        assert_eq!(
            (game.home(world), game.chunks(world)),
            (home.clone(), chunks.clone())
        );
    }
    game.put(loader, 1, 0);
    game.until_loaded(world, 1, 0);

    game.edit(COAST);
    assert!(matches!(game.status(world), WfcStatus::Running(_)));
    assert_eq!(
        game.chunks(world)[&ChunkPos::default()],
        chunks[&ChunkPos::default()]
    );
    assert_eq!(game.verdicts(), [true, false, false, true]);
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
    let (before, chunks) = (game.home(world), game.chunks(world));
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
    assert!(
        matches!(game.status(world), WfcStatus::Running(report) if codes(report) == ["unused-tile"])
    );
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
    game.app
        .world_mut()
        .get_mut::<WfcWorld>(world)
        .unwrap()
        .set_seed(8);
    assert_ne!(game.home(world), before);

    let one_tile = TilesetAsset::new(Ok(proof(r#"(tiles: [(name: "a", neighbors: ["a"])])"#)));
    let handle = game
        .app
        .world_mut()
        .resource_mut::<Assets<TilesetAsset>>()
        .add(one_tile);
    game.app
        .world_mut()
        .get_mut::<WfcWorld>(world)
        .unwrap()
        .set_tileset(handle);
    assert_eq!(share(&game.home(world), "a"), 1.0);
}

#[test]
fn real_changes_to_the_tileset_and_its_atlas_are_noticed() {
    let mut game = Game::watching(true);
    let world = game.spawn_world("a.ron", &with_atlas());
    let has = |code: &'static [&str]| {
        move |game: &Game| codes(game.status(world).report().unwrap()) == code
    };
    assert!(has(&["missing-atlas"])(&game));

    game.write("a.png", coordinates_png(32, 16));
    game.until(has(&["atlas-index"]));
    game.write("a.png", coordinates_png(48, 16));
    game.until(|game| game.status(world).is_running());
    game.write("a.ron", TORN);
    game.until(has(&["no-fit"]));
}

#[test]
fn a_tileset_that_names_itself_survives_a_reload() {
    let mut game = Game::watching(true);
    let world = game.spawn_world("a.ron", r#"(from: Tiled(path: "a.ron"))"#);
    game.write("a.ron", COAST);
    game.until(|game| game.status(world).is_running());
}

fn guided_by(other: &str, terrain: &str) -> String {
    let guide = format!(
        r#"generator: Layered, guide: World(path: "{other}", legend: {{"water": "{terrain}", "sand": "{terrain}", "grass": "grass"}}, scale: 99), chunk_size"#
    );
    COAST.replace("chunk_size", &guide)
}

#[test]
fn a_coarse_world_is_watched_even_while_files_guide_each_other() {
    let all = |terrain: &str| {
        COAST.replace(
            "chunk_size",
            &format!(r#"generator: Layered, guide: Noise(shares: {{"{terrain}": 1}}), chunk_size"#),
        )
    };
    let mut game = Game::watching(true);
    let inner = game.spawn_world("b.ron", &all("water"));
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
            .all(|&each| codes(game.status(each).report().unwrap()) == ["guide-cycle"])
    });
    game.write("b.ron", all("grass"));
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
    assert_eq!(
        codes(game.status(world).report().unwrap()),
        ["unknown-terrain"]
    );
}
