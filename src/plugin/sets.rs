//! The order of the plugin's work within a frame.
//!
//! A module puts its systems into one of these sets, and never orders them by another module's
//! system. A test fails if two systems that share data are left unordered.

use bevy::{camera::visibility::VisibilitySystems, prelude::*, ui::UiSystems};

/// The plugin's work. The sets run in this order in `PostUpdate`, before transforms propagate.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WfcSystems {
    /// Shifts the origin, and starts, restarts or refuses worlds as their tilesets load and change.
    Load,
    /// Queues, spawns and despawns chunks, and announces edits.
    Stream,
    /// Updates what is drawn and the overlay, and reports on saves.
    Draw,
}

/// The steps of [`WfcSystems::Load`], in their order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum LoadStep {
    /// Finds out where each world lies, and under which handle its tileset loads.
    Prepare,
    /// Acts on each new verdict, seed and setup.
    Start,
    /// Advances the worlds that loop in time, also one that has just started.
    Play,
}

pub(super) fn plugin(app: &mut App) {
    let sets = (WfcSystems::Load, WfcSystems::Stream, WfcSystems::Draw)
        .chain()
        .before(TransformSystems::Propagate)
        .before(VisibilitySystems::VisibilityPropagate)
        .before(UiSystems::Prepare);
    let load_steps = (LoadStep::Prepare, LoadStep::Start, LoadStep::Play)
        .chain()
        .in_set(WfcSystems::Load);
    app.configure_sets(PostUpdate, (sets, load_steps));
}
