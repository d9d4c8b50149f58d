//! A refused tileset starts nothing.

use bevy_wfc_chunk::prelude::*;

use crate::{
    game::{Verdict::*, *},
    log,
    support::*,
};

#[test]
fn no_chunk_spawns_and_the_game_is_told() {
    let (mut game, world, _) = Game::with(TORN);
    game.frames(20);
    assert!(matches!(game.status(world), WfcStatus::Refused(_)));
    assert_eq!(game.codes(world), ["no-fit"]);
    assert_eq!(game.verdicts(), [Refused]);
    assert!(game.arrivals().is_empty());
    assert!(game.app.should_exit().is_none());
    assert_eq!(log::mentions("error[no-fit]"), 1);
}

#[test]
fn a_file_that_cannot_be_loaded_is_a_finding() {
    for path in ["gone.ron", "../outside.ron"] {
        let mut game = Game::new();
        let world = game.spawn(WfcWorld::new(game.load(path)));
        game.until(|game| game.verdicts() == [Refused]);
        assert_eq!(game.codes(world), ["unreadable"]);
    }
}

#[test]
fn an_option_exits_at_a_refused_start_but_not_at_a_broken_edit() {
    let (mut game, ..) = Game::with(COAST);
    game.app
        .insert_resource(WfcSettings::default().with_exit_on_refusal(true));
    game.edit(TORN);
    assert!(game.app.should_exit().is_none());
    game.spawn_world("b.ron", TORN);
    assert!(game.app.should_exit().is_some_and(|exit| exit.is_error()));
}
