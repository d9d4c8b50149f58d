//! How a game learns of the verdict on a world's tileset: a component to read at any time, and two
//! events to observe. The module `lifecycle` sets the component and triggers the events.

use bevy::prelude::*;

use crate::Report;

/// How a [`WfcWorld`](super::WfcWorld) stands with its tileset. The plugin keeps it up to date.
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(opaque, Component, Debug, Clone)]
#[non_exhaustive]
pub enum WfcStatus {
    /// The tileset has not been read and checked yet.
    #[default]
    Loading,
    /// The tileset is proved and the world runs. The report may hold warnings.
    Running(Report),
    /// The world runs on its last good tileset, because the present tileset is refused.
    Stale(Report),
    /// The tileset is refused and there is no world. It starts when the file is fixed.
    Refused(Report),
}

impl WfcStatus {
    /// Whether chunks spawn.
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_) | Self::Stale(_))
    }

    /// The report on the present tileset, once there is one.
    pub fn report(&self) -> Option<&Report> {
        match self {
            Self::Loading => None,
            Self::Running(report) | Self::Stale(report) | Self::Refused(report) => Some(report),
        }
    }
}

/// Triggered on a world when its tileset is proved, at the start and after each good edit.
///
/// A reload that finds the tileset and its files unchanged triggers nothing.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct TilesetAccepted {
    /// The world.
    pub entity: Entity,
    /// The tileset's warnings, if any.
    pub report: Report,
    /// Whether the chunks stay, because only names and looks changed.
    pub kept_land: bool,
}

/// Triggered on a world when its tileset is refused, at the start and after each broken edit.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct TilesetRefused {
    /// The world.
    pub entity: Entity,
    /// What to fix.
    pub report: Report,
}
