//! Worlds that come from a save, and what a game hears of it.

use std::{fs, path::Path};

use bevy::{
    ecs::schedule::{LogLevel, ScheduleBuildSettings},
    prelude::*,
    window::ExitSystems,
};
use bevy_wfc_chunk::{SaveError, prelude::*};
use tempfile::TempDir;

use crate::{game::*, support::*};

/// A game whose world is kept in the file `save`, with that world and its loader.
fn start(tileset: &str, save: &Path, seed: u64) -> (Game, Entity, Entity) {
    let mut game = Game::new();
    let loader = game.spawn(ChunkLoader::default());
    let world = game.spawn_world_with("a.ron", tileset, |world| {
        world.with_seed(seed).with_save_file(save)
    });
    (game, world, loader)
}

/// Digs a lake across the corner of four chunks, and returns the cells around the origin.
fn dig(game: &mut Game, world: Entity) -> Cells {
    game.until_loaded(world, 0, 0);
    let lake = Stamp::new().with_rows(at(3, 3), [["water"; 4]; 4]);
    game.tiles(|tiles| tiles.edit(&lake, EditOptions::default()))
        .unwrap();
    game.home(world)
}

#[test]
fn a_world_comes_back_from_its_file_or_snapshot_after_an_update() {
    for generator in GENERATORS {
        let folder = TempDir::new().unwrap();
        let save = folder.path().join("save");
        let (mut game, world, loader) = start(&coast(generator), &save, 7);
        let saved = game.record::<WorldSaved>();
        let expected = dig(&mut game, world);
        game.put(loader, 40, 0);
        game.until_loaded(world, 40, 0);
        game.until(|game| {
            game.land(world).unsaved() == Some(0) && !saved.lock().unwrap().is_empty()
        });
        assert!(game.land(world).tile(at(0, 0)).is_none());
        let snapshot = game.land(world).snapshot().unwrap();
        drop(game);

        let updated = COAST.replace(r#"name: "sand","#, r#"name: "sand", weight: 9,"#);
        let (mut game, world, _) = start(&updated, &save, 8);
        assert!(game.home(world) == expected);
        assert_eq!(game.get::<WfcWorld>(world).seed(), 7);
        let copy = game.spawn_world_with("b.ron", &updated, |world| {
            world.with_seed(9).with_snapshot(snapshot)
        });
        assert!(game.home(copy) == expected);
    }
}

#[test]
fn all_is_written_in_the_frame_of_the_exit() {
    let folder = TempDir::new().unwrap();
    let (mut game, world, _) = start(COAST, &folder.path().join("save"), 7);
    game.tiles(|tiles| tiles.set_tile(at(70, 70), "water", None))
        .unwrap();
    // As when the last window is closed. No order that is left to chance may hide the exit.
    let exit = |mut exits: MessageWriter<AppExit>| {
        exits.write(AppExit::Success);
    };
    game.app
        .add_systems(Last, exit.in_set(ExitSystems))
        .edit_schedule(Last, |schedule| {
            schedule.set_build_settings(ScheduleBuildSettings {
                ambiguity_detection: LogLevel::Error,
                ..default()
            });
        });
    game.frames(1);
    assert_eq!(game.land(world).unsaved(), Some(0));
}

#[test]
fn new_looks_keep_the_save_and_new_rules_or_a_new_seed_detach_it() {
    let folder = TempDir::new().unwrap();
    let save = folder.path().join("save");
    let (mut game, world, _) = start(COAST, &save, 7);
    let detached = game.record::<SaveDetached>();
    let expected = dig(&mut game, world);
    game.edit("(");
    game.edit(&COAST.replace(r#"name: "water","#, r#"name: "water", tags: ["wet"],"#));
    assert!(game.home(world) == expected);
    assert!(detached.lock().unwrap().is_empty());
    assert!(game.tiles(|tiles| tiles.tile(at(4, 4)).unwrap().has_tag("wet")));

    game.edit(&COAST.replace(r#"name: "sand","#, r#"name: "sand", weight: 9,"#));
    let bytes = fs::read(&save).unwrap();
    assert!(dig(&mut game, world) != expected);
    assert_eq!(game.land(world).unsaved(), None);
    assert_eq!(detached.lock().unwrap().len(), 1);
    assert!(fs::read(&save).unwrap() == bytes);

    let again = WfcWorld::new(game.load("a.ron")).with_save_file(&save);
    for _ in 0..2 {
        let verdicts = game.verdicts().len();
        game.entity(world).insert(again.clone());
        game.until(|game| game.verdicts().len() > verdicts);
        assert!(game.home(world) == expected);
    }
    game.entity(world)
        .get_mut::<WfcWorld>()
        .unwrap()
        .set_seed(8);
    game.frames(1);
    assert!(game.home(world) != expected);
    assert_eq!(detached.lock().unwrap().len(), 2);
}

#[track_caller]
fn assert_is_in_use(status: &WfcStatus) {
    let WfcStatus::Refused(report) = status else {
        panic!("{status:?}");
    };
    assert!(report.to_string().contains("another process"), "{report}");
}

#[test]
fn a_save_that_was_in_use_is_tried_again_at_a_reload_of_the_unchanged_tileset() {
    let folder = TempDir::new().unwrap();
    let save = folder.path().join("save");
    let (first, ..) = start(COAST, &save, 7);
    let (mut game, world, _) = start(COAST, &save, 7);
    assert_is_in_use(game.status(world));
    drop(first);
    game.edit(COAST);
    assert!(game.status(world).is_running());
}

#[test]
fn a_refused_save_says_why_and_opens_once_the_tile_is_back() {
    let folder = TempDir::new().unwrap();
    let save = folder.path().join("save");
    let (mut first, world, _) = start(COAST, &save, 7);
    let expected = dig(&mut first, world);
    let (mut game, world, _) = start(COAST, &save, 7);
    assert_is_in_use(game.status(world));
    drop(first);

    let failures = game.record::<SaveFailed>();
    game.write("a.ron", COAST.replace("grass", "turf"));
    game.server().reload("a.ron");
    game.until(|_| !failures.lock().unwrap().is_empty());
    assert_eq!(
        failures.lock().unwrap()[0].error,
        SaveError::MissingTiles(vec!["grass".into()])
    );
    assert_eq!(game.codes(world), ["bad-save"]);
    assert!(game.chunks(world).is_empty());
    game.edit(COAST);
    assert!(game.home(world) == expected);
}

#[test]
fn a_chunk_that_cannot_be_read_is_reported_and_holds_up_no_other() {
    let folder = TempDir::new().unwrap();
    let save = folder.path().join("save");
    let (mut game, world, _) = start(COAST, &save, 7);
    game.home(world);
    drop(game);
    // That is the record of chunk (0, 0).
    overwrite_record(&save, (2, 0, 0), b"nonsense");

    let mut game = Game::new();
    let failures = game.record::<SaveFailed>();
    game.spawn(ChunkLoader::default());
    let world = game.spawn_world_with("a.ron", COAST, |world| world.with_save_file(&save));
    game.until(|game| game.chunks(world).len() == 8);
    // The plugin tries the chunk again every 120 frames, and must not report it again.
    game.frames(250);
    assert!(matches!(
        failures.lock().unwrap()[..],
        [SaveFailed {
            error: SaveError::Read(..),
            ..
        }]
    ));
    assert!(!game.chunks(world).contains_key(&ChunkPos::new(0, 0)));
}

#[test]
fn new_looks_do_not_make_a_save_forget_its_biome_function() {
    let mut game = Game::new();
    let function = BiomeFn::new(5, |_| {});
    let snapshot = Land::new(proof(COAST).with_biome_fn(function.clone()), 7)
        .snapshot()
        .unwrap();
    game.spawn(ChunkLoader::default());
    let world = game.spawn_world_with("a.ron", COAST, |world| {
        world.with_biome_fn(function).with_snapshot(snapshot)
    });
    game.until_loaded(world, 0, 0);
    game.edit(&COAST.replace(r#"name: "water","#, r#"name: "water", tags: ["wet"],"#));
    let land = game.land(world);
    assert!(land.proof().tiles()[0].has_tag("wet"));
    assert_eq!(
        Land::from_snapshot(&proof(COAST), &land.snapshot().unwrap()).err(),
        Some(SaveError::BiomeFnVersion(5))
    );
}
