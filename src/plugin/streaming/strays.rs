//! Chunks that a game read or edited where no loader is.

use std::collections::HashSet;

use bevy::prelude::*;

use super::Streaming;
use crate::{ChunkPos, Land};

const FRAMES_BETWEEN_SWEEPS: u32 = 120;

#[derive(Default)]
pub(super) struct Strays {
    frames: u32,
    /// Those of the last sweep. They go in the next, so that the game has time to read them.
    found: HashSet<ChunkPos>,
}

/// Also has chunks tried again that the save could not give.
pub(super) fn release(mut worlds: Query<(&mut Land, &mut Streaming)>) {
    for (mut land, mut streaming) in &mut worlds {
        streaming.strays.frames = (streaming.strays.frames + 1) % FRAMES_BETWEEN_SWEEPS;
        if streaming.strays.frames > 0 {
            continue;
        }
        streaming.is_retry_due |= streaming.is_paused;
        let is_stray = |&at: &ChunkPos| !streaming.areas.iter().any(|area| area.keeps(at));
        let (old, new): (HashSet<_>, _) = (land.releasable().filter(is_stray))
            .partition(|at| streaming.strays.found.contains(at));
        old.into_iter().for_each(|at| land.release(at));
        streaming.strays.found = new;
    }
}
