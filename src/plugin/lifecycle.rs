//! Starts, restarts and refuses worlds as their tilesets, seeds and saves change.

mod news;
mod turn;

use std::sync::Arc;

use bevy::{prelude::*, tasks::Task};
use news::{News, Tilesets};
use turn::Turn;

use super::{
    TilesetAsset, WfcSettings, WfcStatus, WfcSystems, WfcWorld, embedded, streaming::Streaming,
    wfc_world::Setup,
};
use crate::{Land, Proof, Report, SaveError};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(stop)
        .add_observer(note_insertion)
        .add_systems(PostUpdate, follow.in_set(WfcSystems::Load));
}

/// What a world last heard and was given.
#[derive(Component, Default)]
pub(super) struct Watch {
    built_in: Option<Handle<TilesetAsset>>,
    heard: Option<News>,
    setup: Option<Arc<Setup>>,
    /// Whether a `WfcWorld` was inserted since the setup was taken.
    is_replaced: bool,
    file: String,
    /// The last good tileset, with the game's pins and biome function.
    today: Option<Proof>,
    /// Whether the land came from the setup's save, and still does.
    has_save: bool,
    /// News waits while there is one, so that no save is opened twice at once.
    job: Option<Job>,
}

enum Job {
    Proving(Task<Result<Proof, Report>>),
    Opening(Task<Result<Land, SaveError>>),
}

type Parts = (
    Entity,
    &'static mut WfcWorld,
    &'static mut Watch,
    &'static mut WfcStatus,
    Option<&'static mut Land>,
);

pub(super) fn follow(
    mut worlds: Query<Parts>,
    tilesets: Tilesets,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    for (entity, world, mut watch, status, land) in &mut worlds {
        let handle = world.tileset().cloned().unwrap_or_else(|| {
            let load = || tilesets.server.load(embedded::TILESET);
            watch.built_in.get_or_insert_with(load).clone()
        });
        let mut turn = Turn {
            entity,
            world,
            watch: &mut watch,
            status,
            land,
            settings: &settings,
            commands: commands.reborrow(),
        };
        if let Some(job) = turn.watch.job.take() {
            turn.poll(job);
            continue;
        }
        if !turn.follow_setup() {
            continue;
        }
        match tilesets
            .news(&handle)
            .filter(|news| turn.watch.heard.as_ref() != Some(news))
        {
            Some(news) => {
                turn.watch.file = handle
                    .path()
                    .map_or("the tileset".into(), ToString::to_string);
                let verdict = tilesets.verdict(&news, &turn.watch.file, turn.world.layout());
                turn.watch.heard = Some(news);
                turn.hear(verdict);
            }
            None => turn.follow_seed(),
        }
    }
}

fn note_insertion(inserted: On<Insert, WfcWorld>, mut worlds: Query<(&WfcWorld, &mut Watch)>) {
    if let Ok((world, mut watch)) = worlds.get_mut(inserted.entity) {
        watch.is_replaced |= world.setup.is_some();
    }
}

fn end_land(world: &mut EntityCommands) {
    // The chunks go first, so that whoever observes them can still read their land.
    world.try_remove::<Streaming>().try_remove::<Land>();
}

/// A world whose `WfcWorld` is removed ends, though its entity lives on.
fn stop(removed: On<Remove, WfcWorld>, mut commands: Commands) {
    let mut world = commands.entity(removed.entity);
    end_land(&mut world);
    world.try_remove::<(Watch, WfcStatus)>();
}
