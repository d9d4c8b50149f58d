//! Starts, restarts and refuses worlds as their tilesets, seeds and saves change.
//!
//! Each world is a small state machine, whose state is its [`WorldProgress`]. A new verdict on its
//! tileset goes through these steps, and a refusal in any of them ends the way:
//!
//! 1. The GPU must be able to hold the pictures.
//! 2. The game's functions are added, and its pins and guide are proved in a task.
//! 3. A world with a save and no land yet opens the save in a task.
//! 4. Otherwise, running land is kept if only its looks changed, and replaced if its rules did.
//!
//! A refusal never ends running land: the world goes on with its last good tileset. Each change of
//! the tileset must trigger one event, however often Bevy reloads it.

use std::sync::Arc;

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryData, system::SystemParam},
    prelude::*,
    render::renderer::RenderDevice,
    tasks::futures::check_ready,
};

use super::{
    SaveDetached, SaveFailed, TilesetAccepted, TilesetAsset, TilesetRefused, WfcSettings,
    WfcStatus, WfcWorld, background, built_in, drawing,
    links::TilesetLinks,
    load_result::LoadResult,
    progress::{SaveState, StartTask, WorldProgress},
    saving::{ReportedWrites, SaveSource},
    sets::LoadStep,
    streaming::Streaming,
};
use crate::{Land, Proof, Report, SaveError};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(stop)
        .add_observer(note_insertion)
        .add_systems(PostUpdate, advance_worlds.in_set(LoadStep::Start));
}

#[derive(QueryData)]
#[query_data(mutable)]
struct StartingWorld {
    entity: Entity,
    world: &'static mut WfcWorld,
    progress: &'static mut WorldProgress,
    status: &'static mut WfcStatus,
    land: Option<&'static mut Land>,
}

/// The resources that all worlds read while they start.
#[derive(SystemParam)]
struct StartResources<'w> {
    assets: Res<'w, Assets<TilesetAsset>>,
    server: Res<'w, AssetServer>,
    links: Res<'w, TilesetLinks>,
    settings: Res<'w, WfcSettings>,
    device: Option<Res<'w, RenderDevice>>,
}

fn advance_worlds(
    mut worlds: Query<StartingWorld>,
    resources: StartResources,
    mut commands: Commands,
) {
    for item in &mut worlds {
        let mut update = WorldUpdate {
            entity: item.entity,
            world: item.world,
            progress: item.progress.into_inner(),
            status: item.status,
            land: item.land,
            resources: &resources,
            commands: commands.reborrow(),
        };
        update.advance();
    }
}

fn note_insertion(
    inserted: On<Insert, WfcWorld>,
    mut worlds: Query<(&WfcWorld, &mut WorldProgress), Allow<Disabled>>,
) {
    if let Ok((world, mut progress)) = worlds.get_mut(inserted.entity) {
        progress.is_replaced |= world.setup.is_some();
    }
}

/// A world whose `WfcWorld` is removed ends, though its entity lives on.
fn stop(removed: On<Remove, WfcWorld>, mut commands: Commands) {
    let mut world = commands.entity(removed.entity);
    end_land(&mut world);
    world.try_remove::<(WorldProgress, WfcStatus)>();
}

fn end_land(world: &mut EntityCommands) {
    // The chunks go first, so that whoever observes their going can still read the land.
    world.try_remove::<Streaming>().try_remove::<Land>();
}

/// One world in one frame.
struct WorldUpdate<'a> {
    entity: Entity,
    world: Mut<'a, WfcWorld>,
    progress: &'a mut WorldProgress,
    status: Mut<'a, WfcStatus>,
    /// The land as the frame found it. Commands replace it only after this update.
    land: Option<Mut<'a, Land>>,
    resources: &'a StartResources<'a>,
    commands: Commands<'a, 'a>,
}

impl WorldUpdate<'_> {
    /// Takes the world as far as it can go without waiting.
    fn advance(&mut self) {
        if let Some(task) = self.progress.task.take() {
            self.poll(task);
            return;
        }
        if self.has_new_setup() {
            self.take_new_setup();
            // The old land may hold the very save file that the new setup opens, so it goes first.
            if self.land.is_some() {
                return;
            }
        }
        match self.take_new_verdict() {
            Some(verdict) => self.apply_setup(verdict),
            None => self.follow_seed(),
        }
    }

    fn has_new_setup(&self) -> bool {
        let taken = self.progress.setup.as_ref().map(Arc::as_ptr);
        let present = self.world.setup.as_ref().map(Arc::as_ptr);
        self.progress.is_replaced || taken != present
    }

    /// Ends the land, and forgets all that was done with the old setup.
    fn take_new_setup(&mut self) {
        *self.progress = WorldProgress {
            setup: self.world.setup.clone(),
            built_in: self.progress.built_in.take(),
            ..default()
        };
        *self.status = WfcStatus::Loading;
        end_land(&mut self.commands.entity(self.entity));
    }

    /// The handle of the world's own tileset, or else of the built-in tileset.
    fn tileset(&mut self) -> Handle<TilesetAsset> {
        if let Some(own) = self.world.tileset() {
            return own.clone();
        }
        let load = || self.resources.server.load(built_in::TILESET);
        self.progress.built_in.get_or_insert_with(load).clone()
    }

    /// The verdict on the tileset for this GPU, if the world has not acted on it yet.
    fn take_new_verdict(&mut self) -> Option<Result<Proof, Report>> {
        let resources = self.resources;
        let tileset = self.tileset();
        let linked = resources.links.resolve(&tileset);
        let load = LoadResult::of(linked, &resources.server, &resources.assets)?;
        let last_load = self.progress.last_load.as_ref();
        if last_load.is_some_and(|last| load.is_same_load(last)) {
            return None;
        }
        let is_repeat = last_load.is_some_and(|last| load.repeats(last));
        let load = self.progress.last_load.insert(load);
        // A save may be refused for a reason that passes, such as another game's lock on it. Any
        // reload then tries the save again.
        if is_repeat && self.progress.save != SaveState::Refused {
            return None;
        }

        self.progress.file_name = match tileset.path() {
            Some(path) => path.to_string(),
            None => "the tileset".into(),
        };
        let verdict = load.verdict(&self.progress.file_name);
        if let Ok(proof) = &verdict
            && let Some(device) = &resources.device
            && let Err(report) = drawing::check_fits(proof, self.world.layout(), device)
        {
            return Some(Err(report));
        }
        Some(verdict)
    }

    /// Starts the land afresh if the game has changed the seed.
    fn follow_seed(&mut self) {
        if let Some(land) = &self.land
            && land.seed() != self.world.seed()
            && let Some(proof) = self.progress.last_proof.clone()
        {
            self.start_afresh(proof);
        }
    }

    /// Adds the game's functions and pins to a new tileset, in a task if they need a proof.
    fn apply_setup(&mut self, verdict: Result<Proof, Report>) {
        let setup = self.progress.setup.clone().unwrap_or_default();
        match verdict.and_then(|proof| setup.add_functions(proof)) {
            Ok(proof) if setup.needs_proving() => {
                let task = background::spawn(move || setup.prove(proof));
                self.progress.task = Some(StartTask::Proving(task));
            }
            verdict => self.act_on_verdict(verdict),
        }
    }

    /// Acts on a task's result, or keeps the task for the next frame.
    fn poll(&mut self, task: StartTask) {
        match task {
            // A proof for an old setup is of no use, and dropping the task cancels it.
            StartTask::Proving(_) if self.has_new_setup() => {}
            StartTask::Proving(mut task) => match check_ready(&mut task) {
                Some(verdict) => self.act_on_verdict(verdict),
                None => self.progress.task = Some(StartTask::Proving(task)),
            },
            // The save of an old setup is waited for, so that it is closed before the next opens.
            StartTask::Opening(mut task) => match check_ready(&mut task) {
                Some(_) if self.has_new_setup() => {}
                Some(opened) => self.act_on_save(opened),
                None => self.progress.task = Some(StartTask::Opening(task)),
            },
        }
    }

    /// Acts on the last word on a tileset, which covers the game's pins and functions.
    fn act_on_verdict(&mut self, verdict: Result<Proof, Report>) {
        let entity = self.entity;
        let proof = match verdict {
            Ok(proof) => proof,
            Err(report) => {
                // The tileset itself is refused, so an earlier refusal of the save is out of date.
                if self.progress.save == SaveState::Refused {
                    self.progress.save = SaveState::Detached;
                }
                self.refuse(&self.progress.file_name.clone(), report.clone());
                self.commands.trigger(TilesetRefused { entity, report });
                return;
            }
        };
        let earlier_proof = self.progress.last_proof.replace(proof.clone());
        if self.land.is_none()
            && let Some(save) = self.save()
        {
            let seed = self.world.seed();
            let task = background::spawn(move || save.open(&proof, seed));
            self.progress.task = Some(StartTask::Opening(task));
            return;
        }
        let kept_land = earlier_proof.is_some_and(|earlier| self.try_keep_land(&earlier, &proof));
        let report = proof.report().clone();
        if !kept_land {
            self.start_afresh(proof);
        }
        self.accept(TilesetAccepted {
            entity,
            report,
            kept_land,
        });
    }

    fn act_on_save(&mut self, opened: Result<Land, SaveError>) {
        let entity = self.entity;
        match opened {
            Ok(land) => {
                let report = land.proof().report().clone();
                self.world.set_seed(land.seed());
                self.progress.save = SaveState::Attached;
                self.start(land);
                self.accept(TilesetAccepted {
                    entity,
                    report,
                    kept_land: false,
                });
            }
            Err(error) => {
                self.progress.save = SaveState::Refused;
                if let Some(save) = self.save() {
                    self.refuse("the save", save.refusal(&error));
                }
                self.commands.trigger(SaveFailed { entity, error });
            }
        }
    }

    /// Gives the running land the looks of the `new` tileset, if that would have made the same land
    /// as the `old` tileset. Returns whether the land is kept.
    fn try_keep_land(&mut self, old: &Proof, new: &Proof) -> bool {
        let Some(land) = &mut self.land else {
            return false;
        };
        if land.seed() != self.world.seed() || old.spec() != new.spec() {
            return false;
        }
        // A save and a biome function know tiles by name, so for them a name is part of the rules.
        let has_same_names = have_same_names(old, new);
        if self.progress.save == SaveState::Attached {
            return has_same_names && land.take_looks_by_name(new).is_ok();
        }
        let can_keep = has_same_names || new.functions().biome.is_none();
        if can_keep {
            land.take_looks(new.clone());
        }
        can_keep
    }

    /// Replaces the land with new land from the world's seed. A save is left as it is.
    fn start_afresh(&mut self, proof: Proof) {
        self.start(Land::new(proof, self.world.seed()));
        if std::mem::take(&mut self.progress.save) == SaveState::Attached {
            warn!("the rules or the seed changed, so the world starts afresh without its save");
            let entity = self.entity;
            self.commands.trigger(SaveDetached { entity });
        }
    }

    fn start(&mut self, land: Land) {
        let mut world = self.commands.entity(self.entity);
        end_land(&mut world);
        world.try_insert((land, Streaming::default(), ReportedWrites::default()));
    }

    /// Tells the log and the game that the world runs.
    fn accept(&mut self, event: TilesetAccepted) {
        let report = &event.report;
        if !report.findings().is_empty() {
            let file = &self.progress.file_name;
            warn!("{file} is accepted with {}\n{report}", report.tally());
        }
        *self.status = WfcStatus::Running(report.clone());
        self.commands.trigger(event);
    }

    /// Logs that `subject`, a tileset or a save, is refused, and sets the status to match.
    fn refuse(&mut self, subject: &str, report: Report) {
        error!("{subject} is refused with {}\n{report}", report.tally());
        if self.land.is_some() {
            *self.status = WfcStatus::Stale(report);
            return;
        }
        *self.status = WfcStatus::Refused(report);
        if self.resources.settings.exit_on_refusal {
            self.commands.write_message(AppExit::error());
        }
    }

    fn save(&self) -> Option<SaveSource> {
        self.progress.setup.as_ref()?.save.clone()
    }
}

/// Whether each variant has the same name in two proofs. Their specs must be equal.
fn have_same_names(old: &Proof, new: &Proof) -> bool {
    let old = old.catalog();
    let new = new.catalog();
    (0..new.variants.len())
        .all(|variant| old.tile_of(variant).name() == new.tile_of(variant).name())
}
