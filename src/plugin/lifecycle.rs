//! Starts, restarts and refuses worlds as their tilesets and seeds change.

use std::sync::Arc;

use bevy::{
    asset::{AssetLoadError, LoadState},
    ecs::system::SystemParam,
    prelude::*,
    render::renderer::RenderDevice,
};

use super::{
    TilesetAccepted, TilesetAsset, TilesetRefused, WfcSettings, WfcStatus, WfcSystems, WfcWorld,
    drawing, embedded, streaming::Streaming,
};
use crate::{Code, Finding, Land, Proof, Report, diagnostic::Source};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(stop).add_systems(
        PostUpdate,
        (follow_tilesets, follow_seeds)
            .chain()
            .in_set(WfcSystems::Load),
    );
}

/// What a world last heard of its tileset.
#[derive(Component, Default)]
pub(super) struct Watch {
    built_in: Option<Handle<TilesetAsset>>,
    heard: Option<News>,
}

#[derive(Clone)]
enum News {
    Verdict(Arc<Result<Proof, Report>>),
    LoadFailed(Arc<AssetLoadError>),
    /// Bevy answers a path that it will not load with the default handle.
    NoFile,
}

impl PartialEq for News {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Verdict(a), Self::Verdict(b)) => Arc::ptr_eq(a, b),
            (Self::LoadFailed(a), Self::LoadFailed(b)) => Arc::ptr_eq(a, b),
            (Self::NoFile, Self::NoFile) => true,
            _ => false,
        }
    }
}

#[derive(SystemParam)]
struct Tilesets<'w> {
    assets: Res<'w, Assets<TilesetAsset>>,
    server: Res<'w, AssetServer>,
    device: Option<Res<'w, RenderDevice>>,
}

impl Tilesets<'_> {
    fn news(&self, tileset: &Handle<TilesetAsset>) -> Option<News> {
        match (self.server.load_state(tileset), self.assets.get(tileset)) {
            (LoadState::Failed(error), _) => Some(News::LoadFailed(error)),
            (_, Some(asset)) => Some(News::Verdict(asset.verdict.clone())),
            _ => (*tileset == Handle::default()).then_some(News::NoFile),
        }
    }

    fn verdict(&self, news: &News, file: &str) -> Result<Proof, Report> {
        let unreadable = |message: String, remedy: &str| {
            let place = Source::new(file, String::new()).start();
            Err(Finding::error(Code::Unreadable, &place, message, remedy).into())
        };
        match news {
            News::Verdict(verdict) => {
                let proof = (**verdict).clone()?;
                drawing::check_fits(&proof, self.device.as_deref())?;
                Ok(proof)
            }
            News::LoadFailed(error) => unreadable(
                format!("the tileset cannot be read: {error}"),
                "check the path, which is relative to the assets folder",
            ),
            News::NoFile => unreadable(
                "the tileset's handle refers to no file".into(),
                "Bevy loads only from the assets folder: use a relative path that stays inside it",
            ),
        }
    }
}

fn follow_tilesets(
    mut worlds: Query<(
        Entity,
        &WfcWorld,
        &mut Watch,
        &mut WfcStatus,
        Option<&mut Land>,
    )>,
    tilesets: Tilesets,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    for (entity, world, mut watch, mut status, land) in &mut worlds {
        let handle = world.tileset().cloned().unwrap_or_else(|| {
            let load = || tilesets.server.load(embedded::TILESET);
            watch.built_in.get_or_insert_with(load).clone()
        });
        let Some(news) = tilesets
            .news(&handle)
            .filter(|news| watch.heard.as_ref() != Some(news))
        else {
            continue;
        };
        let file = handle
            .path()
            .map_or("the tileset".into(), ToString::to_string);
        let verdict = tilesets.verdict(&news, &file);
        watch.heard = Some(news);

        match verdict {
            Ok(proof) => {
                let report = proof.report().clone();
                if !report.findings().is_empty() {
                    warn!("{file} is accepted with {}\n{report}", report.tally());
                }
                let kept_land = land
                    .is_some_and(|mut land| land.seed() == world.seed() && land.restyle(&proof));
                if !kept_land {
                    start(commands.entity(entity), Land::new(proof, world.seed()));
                }
                *status = WfcStatus::Running(report.clone());
                commands.trigger(TilesetAccepted {
                    entity,
                    report,
                    kept_land,
                });
            }
            Err(report) => {
                error!("{file} is refused with {}\n{report}", report.tally());
                *status = match land {
                    Some(_) => WfcStatus::Stale(report.clone()),
                    None => WfcStatus::Refused(report.clone()),
                };
                commands.trigger(TilesetRefused { entity, report });
                if settings.exit_on_refusal && !status.is_running() {
                    commands.write_message(AppExit::error());
                }
            }
        }
    }
}

fn follow_seeds(
    worlds: Query<(Entity, &WfcWorld, &Land), Changed<WfcWorld>>,
    mut commands: Commands,
) {
    for (entity, world, land) in &worlds {
        if world.seed() != land.seed() {
            start(
                commands.entity(entity),
                Land::new(land.proof().clone(), world.seed()),
            );
        }
    }
}

fn start(mut world: EntityCommands, land: Land) {
    // The old chunks go first, so that whoever observes them can still read their land.
    world
        .try_remove::<Streaming>()
        .try_insert((land, Streaming::default()));
}

/// A world whose `WfcWorld` is removed ends, though its entity lives on.
fn stop(removed: On<Remove, WfcWorld>, mut commands: Commands) {
    let mut world = commands.entity(removed.entity);
    world
        .try_remove::<Streaming>()
        .try_remove::<(Land, Watch, WfcStatus)>();
}
