//! Shows findings on screen, so that an author who edits a tileset need not watch the log.
//!
//! A world whose report is to be shown gets an [`OverlayNotice`]. A refusal keeps its notice until
//! it is fixed. Warnings get a notice for a few seconds, and only after an edit, because warnings
//! at the start of a game are not for its players. One notice is shown at a time, and its panel is
//! built anew whenever anything about it changes.

mod panel;
mod style;
#[cfg(test)]
mod tests;
mod witness;

use std::time::Duration;

use bevy::{camera::RenderTarget, prelude::*};
use panel::PanelBuilder;
use style::TypeFace;

use super::{WfcSettings, WfcStatus, WfcSystems};

/// How long warnings stay on screen after an edit, or after their page is turned.
const WARNING_TIME: Duration = Duration::from_secs(8);

pub(super) fn plugin(app: &mut App) {
    let systems = (post_notices, expire_notices, show_notice, choose_camera).chain();
    app.add_systems(PostUpdate, systems.in_set(WfcSystems::Draw));
}

/// On a world whose report is to be shown.
#[derive(Component)]
struct OverlayNotice {
    /// `None` for a notice that stays until the status changes.
    time_left: Option<Duration>,
    /// The page of findings, from 0.
    page: usize,
}

impl OverlayNotice {
    /// Turns the page if a key asks for it, and returns whether one did. The last page leads to the
    /// first.
    fn turn_page(&mut self, keys: &ButtonInput<KeyCode>, status: &WfcStatus) -> bool {
        let pages = status.report().map_or(1, panel::page_count);
        let is_forward = keys.just_pressed(KeyCode::PageDown);
        let is_back = keys.just_pressed(KeyCode::PageUp);
        if is_forward == is_back {
            return false;
        }
        let step = if is_forward { 1 } else { pages - 1 };
        self.page = (self.page + step) % pages;
        self.time_left = self.time_left.map(|_| WARNING_TIME);
        true
    }
}

/// Marks a world that has had a verdict, so that any later verdict is known to come from an edit.
#[derive(Component)]
struct HadVerdict;

/// Marks the root of the panel.
#[derive(Component)]
struct OverlayRoot;

fn post_notices(
    worlds: Query<(Entity, &WfcStatus, Has<HadVerdict>), Changed<WfcStatus>>,
    mut commands: Commands,
) {
    for (world, status, is_edit) in &worlds {
        let Some(report) = status.report() else {
            continue;
        };
        let mut world = commands.entity(world);
        // The old notice goes even if another follows, so that the new notice counts as added.
        world.try_insert(HadVerdict).try_remove::<OverlayNotice>();
        let time_left = if !report.is_accepted() {
            None
        } else if is_edit && !report.findings().is_empty() {
            Some(WARNING_TIME)
        } else {
            continue;
        };
        world.try_insert(OverlayNotice { time_left, page: 0 });
    }
}

fn expire_notices(
    mut notices: Query<(Entity, &mut OverlayNotice)>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    for (world, mut notice) in &mut notices {
        if let Some(time_left) = &mut notice.time_left {
            *time_left = time_left.saturating_sub(time.delta());
            if time_left.is_zero() {
                commands.entity(world).try_remove::<OverlayNotice>();
            }
        }
    }
}

/// Keeps the panel on the most urgent notice: a refusal comes before warnings.
fn show_notice(
    mut notices: Query<(Entity, &mut OverlayNotice, &WfcStatus)>,
    keys: Option<Res<ButtonInput<KeyCode>>>,
    roots: Query<Entity, With<OverlayRoot>>,
    settings: Res<WfcSettings>,
    mut shown_world: Local<Option<Entity>>,
    mut images: ResMut<Assets<Image>>,
    mut commands: Commands,
) {
    let remove_panel = |commands: &mut Commands| {
        for root in &roots {
            commands.entity(root).despawn();
        }
    };
    let most_urgent = notices
        .iter_mut()
        .min_by_key(|(world, notice, _)| (notice.time_left.is_some(), *world));
    let Some((world, mut notice, status)) = most_urgent.filter(|_| settings.overlay) else {
        if shown_world.take().is_some() {
            remove_panel(&mut commands);
        }
        return;
    };

    let is_other_world = shown_world.replace(world) != Some(world);
    let is_turned = keys.is_some_and(|keys| notice.turn_page(&keys, status));
    if is_other_world || is_turned || notice.is_added() || settings.is_changed() {
        remove_panel(&mut commands);
        let mut builder = PanelBuilder {
            face: TypeFace(settings.overlay_font.clone()),
            images: &mut images,
        };
        builder.build(&mut commands.spawn(OverlayRoot), status, notice.page);
    }
}

/// Puts the panel on the game's default UI camera, or else on the camera with the largest view.
/// Bevy's own choice is the camera that draws last, which may be that of a minimap.
fn choose_camera(
    root: Single<(Entity, Option<&UiTargetCamera>), With<OverlayRoot>>,
    cameras: Query<(Entity, &Camera, &RenderTarget, Has<IsDefaultUiCamera>)>,
    mut commands: Commands,
) {
    let on_screen = cameras.iter().filter(|(_, camera, target, _)| {
        camera.is_active && matches!(target, RenderTarget::Window(_))
    });
    let best = on_screen
        .max_by_key(|&(_, camera, _, is_default)| (is_default, view_area(camera), camera.order));
    let (root, present_target) = *root;
    if let Some((camera, ..)) = best
        && present_target != Some(&UiTargetCamera(camera))
    {
        commands.entity(root).try_insert(UiTargetCamera(camera));
    }
}

/// The pixels of a camera's viewport. A camera that fills its window has the most.
fn view_area(camera: &Camera) -> u64 {
    match &camera.viewport {
        Some(viewport) => viewport.physical_size.as_u64vec2().element_product(),
        None => u64::MAX,
    }
}
