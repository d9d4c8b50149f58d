//! The least that a game must do, and the hints if it does less.

use bevy::{
    ecs::schedule::{LogLevel, ScheduleBuildSettings},
    prelude::*,
    render::RenderApp,
};
use bevy_ecs_tilemap::TilemapPlugin;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, log, support::*};

/// A hint comes after 60 frames, so one that repeated would come twice in this many.
const FRAMES_FOR_TWO_HINTS: usize = 130;

#[test]
fn the_default_world_needs_no_file_and_no_asset_plugin() {
    let mut game = Game::new();
    game.app = App::new();
    game.app
        .add_plugins((WfcChunkPlugin, MinimalPlugins))
        .finish();
    let world = game.spawn(WfcWorld::default());
    game.spawn(ChunkLoader::default());
    assert!(share(&game.home(world), "grass") > 0.1);
}

#[test]
fn each_hint_comes_once() {
    let mut game = Game::new();
    game.frames(FRAMES_FOR_TWO_HINTS);
    assert_eq!(["no WfcWorld", "no ChunkLoader"].map(log::mentions), [1, 1]);
    game.spawn_world("a.ron", COAST);
    game.frames(FRAMES_FOR_TWO_HINTS);
    assert_eq!(
        log::mentions("file_watcher"),
        usize::from(cfg!(debug_assertions))
    );
}

#[test]
fn a_complete_game_gets_no_hint() {
    let mut game = Game::watching();
    game.spawn(ChunkLoader::default());
    game.spawn_world("a.ron", COAST);
    game.frames(FRAMES_FOR_TWO_HINTS);
    assert_eq!(
        ["no WfcWorld", "no ChunkLoader", "file_watcher"].map(log::mentions),
        [0; 3]
    );
}

#[test]
fn the_order_of_systems_is_not_left_to_chance() {
    let mut game = Game::new();
    game.app.edit_schedule(PostUpdate, |schedule| {
        schedule.set_build_settings(ScheduleBuildSettings {
            ambiguity_detection: LogLevel::Error,
            ..default()
        });
    });
    let world = game.spawn_world("a.ron", COAST);
    assert!(game.status(world).is_running());
}

#[test]
fn the_tilemap_plugin_may_come_before_or_after() {
    for is_first in [true, false] {
        let mut app = App::new();
        app.add_plugins((
            MinimalPlugins,
            AssetPlugin::default(),
            ImagePlugin::default(),
        ));
        app.insert_sub_app(RenderApp, SubApp::new());
        if is_first {
            app.add_plugins((TilemapPlugin, WfcChunkPlugin));
        } else {
            app.add_plugins((WfcChunkPlugin, TilemapPlugin));
        }
        assert_eq!(app.get_added_plugins::<TilemapPlugin>().len(), 1);
    }
}
