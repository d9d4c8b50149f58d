//! One line in the log for each thing that a new user may have forgotten.
//!
//! Each of these slips gives an empty window or a world that ignores an edit, and no error. A hint
//! comes once, and says what to write.

use std::collections::HashSet;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{ChunkLoader, WfcSystems, WfcWorld};
use crate::Land;

/// How long a world or a loader may be missing. Games often spawn them a little after the start.
const PATIENCE_IN_FRAMES: u32 = 60;

const NO_WORLD: &str = "there is no WfcWorld, so nothing is generated: spawn \
    `WfcWorld::default()` or `WfcWorld::new(assets.load(\"my.tileset.ron\"))`";
const NO_LOADER: &str = "there is no ChunkLoader, so no chunk spawns: add \
    `ChunkLoader::default()` to the camera or the player";

pub(super) fn plugin(app: &mut App) {
    let at_the_start = (
        hint_if_absent::<WfcWorld>(NO_WORLD),
        hint_if_absent::<ChunkLoader>(NO_LOADER),
        hint_at_watching.run_if(any_with_component::<WfcWorld>.and_then(run_once)),
    );
    app.add_systems(PostUpdate, at_the_start.in_set(WfcSystems::Load))
        .add_systems(PostUpdate, hint_at_unknown_names.in_set(WfcSystems::Draw));
}

/// The entities that have a `C`, disabled or not.
type AllWith<'w, 's, C> = Query<'w, 's, (), (With<C>, Allow<Disabled>)>;

/// A system that logs the hint unless an entity with a `C` appears in time.
fn hint_if_absent<C: Component>(hint: &'static str) -> impl FnMut(AllWith<C>) {
    // `None` once the hint has been given or has proved needless.
    let mut frames_left = Some(PATIENCE_IN_FRAMES);
    move |found| {
        let Some(frames) = frames_left else { return };
        if !found.is_empty() {
            frames_left = None;
            return;
        }
        if frames == 0 {
            warn!("{hint}");
        }
        frames_left = frames.checked_sub(1);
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

/// A biome function names tiles only while it runs, so validation cannot find a misspelt name.
fn hint_at_unknown_names(lands: Query<&Land>, mut logged: Local<HashSet<String>>) {
    for name in lands.iter().flat_map(Land::unknown_names) {
        if logged.insert(name.clone()) {
            warn!(
                "the biome function names {name:?}, which is no such biome or tile in this world"
            );
        }
    }
}
