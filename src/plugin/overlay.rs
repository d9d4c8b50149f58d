//! Shows findings on screen.

mod panel;
#[cfg(test)]
mod tests;
mod witness;

use std::time::Duration;

use bevy::{camera::RenderTarget, prelude::*};

use super::{WfcSettings, WfcStatus, WfcSystems};

const WARNING_TIME: Duration = Duration::from_secs(8);

pub(super) fn plugin(app: &mut App) {
    let systems = (follow_statuses, expire, show, choose_camera).chain();
    app.add_systems(PostUpdate, systems.in_set(WfcSystems::Draw));
}

/// On a world whose status is to be shown.
#[derive(Component)]
struct Notice {
    /// `None` stays until the status changes.
    left: Option<Duration>,
}

/// On a world that has had a verdict. Warnings at the start of a game are not for its players.
#[derive(Component)]
struct Judged;

#[derive(Component)]
struct Overlay;

fn follow_statuses(
    worlds: Query<(Entity, &WfcStatus, Has<Judged>), Changed<WfcStatus>>,
    mut commands: Commands,
) {
    for (world, status, is_edit) in &worlds {
        let Some(report) = status.report() else {
            continue;
        };
        let mut world = commands.entity(world);
        world.try_insert(Judged).try_remove::<Notice>();
        if !report.is_accepted() {
            world.try_insert(Notice { left: None });
        } else if is_edit && !report.findings().is_empty() {
            world.try_insert(Notice {
                left: Some(WARNING_TIME),
            });
        }
    }
}

fn expire(
    mut notices: Query<(Entity, &mut Notice)>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    for (world, mut notice) in &mut notices {
        if let Some(left) = &mut notice.left {
            *left = left.saturating_sub(time.delta());
            if left.is_zero() {
                commands.entity(world).try_remove::<Notice>();
            }
        }
    }
}

/// Shows one notice at a time, errors before warnings.
fn show(
    notices: Query<(Entity, Ref<Notice>, &WfcStatus)>,
    overlays: Query<Entity, With<Overlay>>,
    settings: Res<WfcSettings>,
    mut shown: Local<Option<Entity>>,
    mut images: ResMut<Assets<Image>>,
    mut commands: Commands,
) {
    let due = (notices.iter().filter(|_| settings.overlay))
        .min_by_key(|(world, notice, _)| (notice.left.is_some(), *world));
    let is_fresh = due.as_ref().is_some_and(|(_, notice, _)| notice.is_added());
    let world = due.as_ref().map(|&(world, ..)| world);
    if world == *shown && !is_fresh {
        return;
    }
    *shown = world;
    for overlay in &overlays {
        commands.entity(overlay).despawn();
    }
    if let Some((_, _, status)) = due {
        panel::build(&mut commands.spawn(Overlay), status, &mut images);
    }
}

/// Bevy's own choice is the camera that draws last, which may be that of a minimap.
fn choose_camera(
    overlay: Single<(Entity, Option<&UiTargetCamera>), With<Overlay>>,
    cameras: Query<(Entity, &Camera, &RenderTarget, Has<IsDefaultUiCamera>)>,
    mut commands: Commands,
) {
    let on_screen = cameras.iter().filter(|(_, camera, target, _)| {
        camera.is_active && matches!(target, RenderTarget::Window(_))
    });
    let best = on_screen.max_by_key(|&(_, camera, _, is_default)| {
        let area = camera.viewport.as_ref().map_or(u64::MAX, |part| {
            part.physical_size.as_u64vec2().element_product()
        });
        (is_default, area, camera.order)
    });
    let (overlay, chosen) = *overlay;
    if let Some((camera, ..)) = best.filter(|&(camera, ..)| chosen != Some(&UiTargetCamera(camera)))
    {
        commands.entity(overlay).try_insert(UiTargetCamera(camera));
    }
}
