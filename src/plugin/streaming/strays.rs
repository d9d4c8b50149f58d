//! Chunks that a game read or edited where no loader is.

use bevy::prelude::*;

use super::Streaming;
use crate::Land;

const FRAMES_BETWEEN_SWEEPS: u32 = 120;

/// Also has chunks tried again that the save could not give.
pub(super) fn release(mut worlds: Query<(&mut Land, &mut Streaming)>) {
    for (mut land, mut streaming) in &mut worlds {
        streaming.frames_since_sweep = (streaming.frames_since_sweep + 1) % FRAMES_BETWEEN_SWEEPS;
        if streaming.frames_since_sweep == 0 {
            streaming.is_retry_due |= streaming.is_paused;
            land.sweep(|at| streaming.areas.iter().any(|area| area.keeps(at)));
        }
    }
}
