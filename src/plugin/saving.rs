//! Opens saves, and tells the game how they fare.
//!
//! The land writes its save file by itself, in the background. This module turns the land's
//! counters and errors into events, and waits for the last writes when a world or the app ends.

use bevy::{ecs::entity_disabling::Disabled, prelude::*, window::ExitSystems};

use super::WfcSystems;
use crate::{Code, Finding, Land, Proof, Report, SaveError, Snapshot, diagnostic::SourceFile};

pub(super) fn plugin(app: &mut App) {
    // Closing the last window writes `AppExit` in `ExitSystems`, and no frame follows.
    let on_exit = flush_all.run_if(on_message::<AppExit>).after(ExitSystems);
    app.add_systems(PostUpdate, report_progress.in_set(WfcSystems::Draw))
        .add_systems(Last, on_exit)
        .add_observer(flush_ending_land);
}

/// Triggered on a world when its save file has caught up with all its chunks and edits.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct WorldSaved {
    /// The world.
    pub entity: Entity,
}

/// Triggered on a world whose save is refused, or cannot be read or written.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct SaveFailed {
    /// The world.
    pub entity: Entity,
    /// What went wrong.
    pub error: SaveError,
}

/// Triggered on a world that starts afresh without its save, because its rules or its seed changed.
/// The save stays as it was.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct SaveDetached {
    /// The world.
    pub entity: Entity,
}

/// The save from which a world starts.
#[derive(Clone, Debug)]
pub(super) enum SaveSource {
    Snapshot(Snapshot),
    #[cfg(feature = "save_file")]
    File(std::path::PathBuf),
}

impl SaveSource {
    /// The saved land in the looks of `proof`. Only a file that does not exist yet takes `seed`.
    #[cfg_attr(
        not(feature = "save_file"),
        expect(unused_variables, reason = "a snapshot has its own seed")
    )]
    pub fn open(&self, proof: &Proof, seed: u64) -> Result<Land, SaveError> {
        match self {
            Self::Snapshot(snapshot) => Land::from_snapshot(proof, snapshot),
            #[cfg(feature = "save_file")]
            Self::File(path) => Land::open(proof, seed, path),
        }
    }

    /// The report on a save that did not open, in the form that the status and the overlay show.
    pub fn refusal(&self, error: &SaveError) -> Report {
        let name: String = match self {
            Self::Snapshot(_) => "the snapshot".into(),
            #[cfg(feature = "save_file")]
            Self::File(path) => path.display().to_string(),
        };
        let remedy = match error {
            SaveError::MissingTiles(_) => {
                "put tiles of those names back into the tileset; their weight may be 0"
            }
            SaveError::BiomeFnVersion(_) => {
                "give the world that version, with `BiomeFn::with_older`"
            }
            SaveError::GuideFnVersion(_) => {
                "give the world that version, with `GuideFn::with_older`"
            }
            SaveError::HeightFnVersion(_) => {
                "give the world that version, with `HeightFn::with_older`"
            }
            SaveError::Damaged(_) => "use a backup, or move the save away to start a new world",
            SaveError::Newer => "update the game",
            SaveError::InUse => "close the other game, and start this one again",
            _ => "check the path, its permissions and the free space",
        };
        let place = SourceFile::new(name, String::new()).start();
        Finding::error(Code::BadSave, &place, error.to_string(), remedy).into()
    }
}

/// How many chunks and edits were in the file at the last [`WorldSaved`].
#[derive(Component, Default)]
pub(super) struct ReportedWrites(u64);

/// Tells the game of new errors, and of a save file that has caught up.
fn report_progress(
    mut worlds: Query<(Entity, &Land, &mut ReportedWrites), Allow<Disabled>>,
    mut commands: Commands,
) {
    for (entity, land, mut reported) in &mut worlds {
        report_errors(entity, land, &mut commands);
        if land.unsaved() == Some(0) && land.written() != reported.0 {
            reported.0 = land.written();
            commands.trigger(WorldSaved { entity });
        }
    }
}

fn report_errors(entity: Entity, land: &Land, commands: &mut Commands) {
    for error in land.take_save_errors() {
        error!("{error}");
        commands.trigger(SaveFailed { entity, error });
    }
}

fn flush_ending_land(
    removed: On<Remove, Land>,
    lands: Query<&Land, Allow<Disabled>>,
    mut commands: Commands,
) {
    if let Ok(land) = lands.get(removed.entity) {
        flush(removed.entity, land, &mut commands);
    }
}

fn flush_all(worlds: Query<(Entity, &Land), Allow<Disabled>>, mut commands: Commands) {
    for (entity, land) in &worlds {
        flush(entity, land, &mut commands);
    }
}

/// Waits until all is written, and reports what cannot be. There is no later chance.
fn flush(entity: Entity, land: &Land, commands: &mut Commands) {
    if land.flush().is_err() {
        let count = land.unsaved().unwrap_or(0);
        error!("the world ends with {count} chunks and edits unsaved");
    }
    report_errors(entity, land, commands);
}
