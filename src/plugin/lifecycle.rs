//! Starts, restarts and refuses worlds as their tilesets, seeds and saves change.

mod load_result;

use std::sync::Arc;

use bevy::{
    ecs::entity_disabling::Disabled,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};
use load_result::{LoadResult, Tilesets};

use super::{
    SaveDetached, SaveFailed, TilesetAccepted, TilesetAsset, TilesetRefused, WfcSettings,
    WfcStatus, WfcSystems, WfcWorld, embedded,
    saving::{Reported, Save},
    streaming::Streaming,
    wfc_world::Setup,
};
use crate::{Land, Proof, Report, SaveError};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(stop)
        .add_observer(note_insertion)
        .add_systems(PostUpdate, follow.in_set(WfcSystems::Load));
}

/// How far a world has come from its tileset to running land: the game's pins and guide are proved, the save
/// is opened, and the land starts.
#[derive(Component, Default)]
pub(super) struct Lifecycle {
    built_in: Option<Handle<TilesetAsset>>,
    last_load: Option<LoadResult>,
    setup: Option<Arc<Setup>>,
    /// Whether a `WfcWorld` was inserted since the setup was taken.
    is_replaced: bool,
    file: String,
    /// The last good tileset, with the game's pins and functions.
    today: Option<Proof>,
    /// Whether the land came from the setup's save, and still does.
    has_save: bool,
    /// A new load waits while there is one, so that no save is opened twice at once.
    job: Option<Job>,
}

enum Job {
    Proving(Task<Result<Proof, Report>>),
    Opening(Task<Result<Land, SaveError>>),
}

type Parts = (
    Entity,
    &'static mut WfcWorld,
    &'static mut Lifecycle,
    &'static mut WfcStatus,
    Option<&'static mut Land>,
);

pub(super) fn follow(
    mut worlds: Query<Parts>,
    tilesets: Tilesets,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    for (entity, world, mut lifecycle, status, land) in &mut worlds {
        let handle = world.tileset().cloned().unwrap_or_else(|| {
            let load = || tilesets.server.load(embedded::TILESET);
            lifecycle.built_in.get_or_insert_with(load).clone()
        });
        let mut update = WorldUpdate {
            entity,
            world,
            lifecycle: &mut lifecycle,
            status,
            land,
            settings: &settings,
            commands: commands.reborrow(),
        };
        if let Some(job) = update.lifecycle.job.take() {
            update.poll(job);
            continue;
        }
        if !update.follow_setup() {
            continue;
        }
        match tilesets.load_result(&handle) {
            Some(loaded) if update.lifecycle.last_load.as_ref() != Some(&loaded) => {
                update.lifecycle.file = handle
                    .path()
                    .map_or("the tileset".into(), ToString::to_string);
                let verdict =
                    tilesets.verdict(&loaded, &update.lifecycle.file, update.world.layout());
                update.lifecycle.last_load = Some(loaded);
                update.apply_verdict(verdict);
            }
            _ => update.follow_seed(),
        }
    }
}

fn note_insertion(
    inserted: On<Insert, WfcWorld>,
    mut worlds: Query<(&WfcWorld, &mut Lifecycle), Allow<Disabled>>,
) {
    if let Ok((world, mut lifecycle)) = worlds.get_mut(inserted.entity) {
        lifecycle.is_replaced |= world.setup.is_some();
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
    world.try_remove::<(Lifecycle, WfcStatus)>();
}

/// One world in one frame.
struct WorldUpdate<'a> {
    entity: Entity,
    world: Mut<'a, WfcWorld>,
    lifecycle: &'a mut Lifecycle,
    status: Mut<'a, WfcStatus>,
    land: Option<Mut<'a, Land>>,
    settings: &'a WfcSettings,
    commands: Commands<'a, 'a>,
}

impl WorldUpdate<'_> {
    /// Takes a new setup. Returns `false` if old land must go first, which may hold the same file.
    fn follow_setup(&mut self) -> bool {
        if !self.is_replaced() {
            return true;
        }
        *self.lifecycle = Lifecycle {
            setup: self.world.setup.clone(),
            built_in: self.lifecycle.built_in.take(),
            ..default()
        };
        *self.status = WfcStatus::Loading;
        end_land(&mut self.commands.entity(self.entity));
        self.land.is_none()
    }

    fn follow_seed(&mut self) {
        if let (Some(land), Some(today)) = (&self.land, &self.lifecycle.today)
            && land.seed() != self.world.seed()
        {
            self.start_afresh(today.clone());
        }
    }

    fn apply_verdict(&mut self, verdict: Result<Proof, Report>) {
        let setup = self.lifecycle.setup.clone().unwrap_or_default();
        let with_functions = |proof: Proof| {
            proof
                .with_biome_fn(setup.biome_fn.clone())
                .with_height_fn(setup.height_fn.clone())
        };
        match verdict.and_then(with_functions) {
            Ok(proof) if setup.pins.is_some() || setup.guide_fn.is_some() => {
                self.lifecycle.job = Some(Job::Proving(spawn(move || {
                    let proof = proof.with_guide_fn(setup.guide_fn.clone())?;
                    match &setup.pins {
                        Some(pins) => proof.with_pins(pins),
                        None => Ok(proof),
                    }
                })));
            }
            verdict => self.take_verdict(verdict),
        }
    }

    fn poll(&mut self, mut job: Job) {
        match &mut job {
            Job::Proving(_) if self.is_replaced() => return,
            Job::Proving(task) => {
                if let Some(verdict) = check_ready(task) {
                    return self.take_verdict(verdict);
                }
            }
            Job::Opening(task) => {
                if let Some(opened) = check_ready(task) {
                    if !self.is_replaced() {
                        self.take_save(opened);
                    }
                    return;
                }
            }
        }
        self.lifecycle.job = Some(job);
    }

    fn take_verdict(&mut self, verdict: Result<Proof, Report>) {
        let today = match verdict {
            Ok(today) => today,
            Err(report) => {
                self.refuse(&self.lifecycle.file.clone(), report.clone());
                return self.commands.trigger(TilesetRefused {
                    entity: self.entity,
                    report,
                });
            }
        };
        let yesterday = self.lifecycle.today.replace(today.clone());
        if self.land.is_none()
            && let Some(save) = self.save()
        {
            let seed = self.world.seed();
            self.lifecycle.job = Some(Job::Opening(spawn(move || save.open(&today, seed))));
            return;
        }
        let kept_land = yesterday.is_some_and(|yesterday| self.take_looks(&yesterday, &today));
        if !kept_land {
            self.start_afresh(today.clone());
        }
        self.accept(today.report().clone(), kept_land);
    }

    fn take_save(&mut self, opened: Result<Land, SaveError>) {
        match opened {
            Ok(land) => {
                let report = land.proof().report().clone();
                self.world.set_seed(land.seed());
                self.lifecycle.has_save = true;
                self.start(land);
                self.accept(report, false);
            }
            Err(error) => {
                if let Some(save) = self.save() {
                    self.refuse("the save", save.refusal(&error));
                }
                self.commands.trigger(SaveFailed {
                    entity: self.entity,
                    error,
                });
            }
        }
    }

    /// Gives the land today's looks, if today's tileset would have made the same land as
    /// yesterday's. Returns whether it did.
    fn take_looks(&mut self, yesterday: &Proof, today: &Proof) -> bool {
        let is_same = |land: &&mut Mut<Land>| {
            land.seed() == self.world.seed() && yesterday.spec() == today.spec()
        };
        let Some(land) = self.land.as_mut().filter(is_same) else {
            return false;
        };
        let (old, new) = (yesterday.catalog(), today.catalog());
        let same_names = (0..new.variants.len())
            .all(|each| old.tile_of(each).name() == new.tile_of(each).name());
        // A save and a biome function know tiles by name.
        if self.lifecycle.has_save {
            return same_names && land.take_looks_by_name(today).is_ok();
        }
        let can_stay = same_names || today.functions().biome.is_none();
        if can_stay {
            land.take_looks(today.clone());
        }
        can_stay
    }

    fn start_afresh(&mut self, today: Proof) {
        self.start(Land::new(today, self.world.seed()));
        if std::mem::take(&mut self.lifecycle.has_save) {
            warn!("the rules or the seed changed, so the world starts afresh without its save");
            self.commands.trigger(SaveDetached {
                entity: self.entity,
            });
        }
    }

    fn start(&mut self, land: Land) {
        let mut world = self.commands.entity(self.entity);
        end_land(&mut world);
        world.try_insert((land, Streaming::default(), Reported::default()));
    }

    fn accept(&mut self, report: Report, kept_land: bool) {
        if !report.findings().is_empty() {
            warn!(
                "{} is accepted with {}\n{report}",
                self.lifecycle.file,
                report.tally()
            );
        }
        *self.status = WfcStatus::Running(report.clone());
        self.commands.trigger(TilesetAccepted {
            entity: self.entity,
            report,
            kept_land,
        });
    }

    fn refuse(&mut self, what: &str, report: Report) {
        error!("{what} is refused with {}\n{report}", report.tally());
        *self.status = match self.land {
            Some(_) => WfcStatus::Stale(report),
            None => WfcStatus::Refused(report),
        };
        if self.settings.exit_on_refusal && self.land.is_none() {
            self.commands.write_message(AppExit::error());
        }
    }

    fn is_replaced(&self) -> bool {
        self.lifecycle.is_replaced
            || self.lifecycle.setup.as_ref().map(Arc::as_ptr)
                != self.world.setup.as_ref().map(Arc::as_ptr)
    }

    fn save(&self) -> Option<Save> {
        self.lifecycle.setup.as_ref()?.save.clone()
    }
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Task<T> {
    AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move { work() })
}
