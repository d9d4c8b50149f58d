//! The steps from a verdict to running land: prove the game's pins, open the save, start.

use std::sync::Arc;

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use super::{Job, Watch, end_land};
use crate::{
    Land, Proof, Report, SaveDetached, SaveError, SaveFailed, TilesetAccepted, TilesetRefused,
    WfcSettings, WfcStatus, WfcWorld,
    plugin::{
        saving::{Reported, Save},
        streaming::Streaming,
    },
};

/// One world in one frame.
pub(super) struct Turn<'a> {
    pub entity: Entity,
    pub world: Mut<'a, WfcWorld>,
    pub watch: &'a mut Watch,
    pub status: Mut<'a, WfcStatus>,
    pub land: Option<Mut<'a, Land>>,
    pub settings: &'a WfcSettings,
    pub commands: Commands<'a, 'a>,
}

impl Turn<'_> {
    /// Takes a new setup. Returns `false` if old land must go first, which may hold the same file.
    pub fn follow_setup(&mut self) -> bool {
        if !self.is_replaced() {
            return true;
        }
        *self.watch = Watch {
            setup: self.world.setup.clone(),
            built_in: self.watch.built_in.take(),
            ..default()
        };
        *self.status = WfcStatus::Loading;
        end_land(&mut self.commands.entity(self.entity));
        self.land.is_none()
    }

    pub fn follow_seed(&mut self) {
        let is_other = self
            .land
            .as_ref()
            .is_some_and(|land| land.seed() != self.world.seed());
        if let Some(today) = self.watch.today.clone().filter(|_| is_other) {
            self.start_afresh(today);
        }
    }

    pub fn hear(&mut self, verdict: Result<Proof, Report>) {
        let setup = self.watch.setup.clone().unwrap_or_default();
        let with_functions = |proof: Proof| {
            proof
                .with_biome_fn(setup.biome_fn.clone())
                .with_height_fn(setup.height_fn.clone())
        };
        match (verdict.and_then(with_functions), setup.pins.clone()) {
            (Ok(proof), Some(pins)) => {
                self.watch.job = Some(Job::Proving(spawn(move || proof.with_pins(&pins))))
            }
            (verdict, _) => self.take_verdict(verdict),
        }
    }

    pub fn poll(&mut self, mut job: Job) {
        let done = match &mut job {
            Job::Proving(_) if self.is_replaced() => Some(()),
            Job::Opening(task) if self.is_replaced() => check_ready(task).map(drop),
            Job::Proving(task) => check_ready(task).map(|verdict| self.take_verdict(verdict)),
            Job::Opening(task) => check_ready(task).map(|opened| self.take_save(opened)),
        };
        if done.is_none() {
            self.watch.job = Some(job);
        }
    }

    fn take_verdict(&mut self, verdict: Result<Proof, Report>) {
        let today = match verdict {
            Ok(today) => today,
            Err(report) => {
                self.refuse(&self.watch.file.clone(), report.clone());
                return self.commands.trigger(TilesetRefused {
                    entity: self.entity,
                    report,
                });
            }
        };
        let yesterday = self.watch.today.replace(today.clone());
        if let Some(save) = self.save().filter(|_| self.land.is_none()) {
            let seed = self.world.seed();
            self.watch.job = Some(Job::Opening(spawn(move || save.open(&today, seed))));
            return;
        }
        let kept_land = yesterday.is_some_and(|yesterday| self.restyle(&yesterday, &today));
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
                self.watch.has_save = true;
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
    fn restyle(&mut self, yesterday: &Proof, today: &Proof) -> bool {
        let is_same = |land: &&mut Mut<Land>| {
            land.seed() == self.world.seed() && yesterday.laws() == today.laws()
        };
        let Some(land) = self.land.as_mut().filter(is_same) else {
            return false;
        };
        let name = |proof: &Proof, variant| proof.catalog().tile_of(variant).name().to_owned();
        let same_names =
            (0..today.laws().odds.len()).all(|each| name(yesterday, each) == name(today, each));
        // A save and a biome function know tiles by name.
        if self.watch.has_save {
            return same_names && land.restyle_by_name(today).is_ok();
        }
        let can_stay = same_names || today.biome_fn().is_none();
        if can_stay {
            land.restyle(today.clone());
        }
        can_stay
    }

    fn start_afresh(&mut self, today: Proof) {
        self.start(Land::new(today, self.world.seed()));
        if std::mem::take(&mut self.watch.has_save) {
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
                self.watch.file,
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
        self.watch.is_replaced
            || self.watch.setup.as_ref().map(Arc::as_ptr)
                != self.world.setup.as_ref().map(Arc::as_ptr)
    }

    fn save(&self) -> Option<Save> {
        self.watch.setup.as_ref()?.save.clone()
    }
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Task<T> {
    AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move { work() })
}
