//! One line in the log for each thing that a new user may have forgotten.

use std::collections::HashSet;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{ChunkLoader, WfcSystems, WfcWorld};
use crate::Land;

/// Games often spawn these a little after the start.
const PATIENCE_IN_FRAMES: u32 = 60;

pub(super) fn plugin(app: &mut App) {
    let no_world = "there is no WfcWorld, so nothing is generated: spawn `WfcWorld::default()` \
        or `WfcWorld::new(assets.load(\"my.tileset.ron\"))`";
    let no_loader = "there is no ChunkLoader, so no chunk spawns: add `ChunkLoader::default()` \
        to the camera or the player";
    app.add_systems(
        PostUpdate,
        (
            hint_if_absent::<WfcWorld>(no_world),
            hint_if_absent::<ChunkLoader>(no_loader),
            hint_at_watching.run_if(any_with_component::<WfcWorld>.and_then(run_once)),
        )
            .in_set(WfcSystems::Load),
    )
    .add_systems(PostUpdate, hint_at_unknown_names.in_set(WfcSystems::Draw));
}

type EveryOne<'w, 's, C> = Query<'w, 's, (), (With<C>, Allow<Disabled>)>;

/// A system that gives the hint unless a `C` appears in time.
fn hint_if_absent<C: Component>(hint: &'static str) -> impl FnMut(EveryOne<C>) {
    let mut frames_left = Some(PATIENCE_IN_FRAMES);
    move |found| {
        frames_left = match frames_left {
            Some(0) if found.is_empty() => {
                warn!("{hint}");
                None
            }
            Some(frames) if found.is_empty() => Some(frames - 1),
            _ => None,
        };
    }
}

fn hint_at_watching(server: Res<AssetServer>) {
    if cfg!(debug_assertions) && !server.watching_for_changes() {
        info!(
            "file watching is off, so edits to a tileset will not show while the game runs: \
             turn on Bevy's `file_watcher` feature"
        );
    }
}

fn hint_at_unknown_names(lands: Query<&Land>, mut told: Local<HashSet<String>>) {
    for name in lands.iter().flat_map(Land::unknown_names) {
        if told.insert(name.clone()) {
            warn!(
                "the biome function names {name:?}, which is no such biome or tile in this world"
            );
        }
    }
}
