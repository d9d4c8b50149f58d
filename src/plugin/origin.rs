//! Keeping far land near the origin of the scene.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    WfcChunk, WfcSystems, lifecycle,
    placement::{self, Placement},
};
use crate::{CellPos, Land};

pub(super) fn plugin(app: &mut App) {
    // Whoever observes a shift must find the worlds measured.
    let systems = (shift.pipe(absorb_shift), placement::measure)
        .chain_ignore_deferred()
        .before(lifecycle::follow);
    app.add_systems(PostUpdate, systems.in_set(WfcSystems::Load))
        .add_observer(catch_up);
}

/// The cell whose south-west corner lies at a world's `Transform`. Every world has one.
/// Its level plays no part.
///
/// An `f32` cannot tell far cells apart. To start or teleport far away, make a cell there the
/// origin, and put the player near the world's entity.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default)]
pub struct WfcOrigin(pub CellPos);

/// Keeps an entity, such as the player, near the origin of the scene, where `f32` is exact enough.
///
/// When it strays too far, every root entity with a `Transform`, even a disabled one, is moved back
/// by the same amount, worlds change their [`WfcOrigin`] to match, and [`OriginShifted`] is
/// triggered. Give it to one entity.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct ShiftingOrigin {
    /// How far the entity may go along an axis. Shifts are multiples of this. Default: 4,096.
    pub distance: f32,
}

impl Default for ShiftingOrigin {
    fn default() -> Self {
        Self { distance: 4096.0 }
    }
}

impl ShiftingOrigin {
    /// Sets [`distance`](Self::distance).
    pub fn with_distance(self, distance: f32) -> Self {
        Self { distance }
    }
}

/// Triggered after a [`ShiftingOrigin`] has moved the scene.
#[derive(Event, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OriginShifted {
    /// What was added to every position. Add it to those that the game keeps outside `Transform`s.
    pub by: Vec3,
}

impl WfcOrigin {
    /// The origin, kept far from overflow.
    pub(super) fn cell(self) -> CellPos {
        let limit = |along: i64| along.clamp(-CellPos::MAX_PLACED, CellPos::MAX_PLACED);
        CellPos::new(limit(self.0.x), limit(self.0.y))
    }

    /// How many cells east, north and up from the origin a cell lies.
    pub(super) fn offset_of(self, cell: CellPos) -> Vec3 {
        let origin = self.cell();
        Vec3::new(
            cell.x.saturating_sub(origin.x) as f32,
            cell.y.saturating_sub(origin.y) as f32,
            cell.level as f32,
        )
    }

    /// The cell that holds the point so many cells east, north and up from the origin.
    pub(super) fn cell_at(self, offset: Vec3) -> Option<CellPos> {
        let (origin, whole) = (self.cell(), offset.floor());
        let cell = CellPos::new(
            origin.x.saturating_add(whole.x as i64),
            origin.y.saturating_add(whole.y as i64),
        );
        offset
            .is_finite()
            .then_some(cell.with_level(whole.z as i32))
    }
}

/// A paused world must come back where it belongs, so a shift moves disabled entities too.
type Transforms<'w, 's> =
    Query<'w, 's, (&'static mut Transform, Option<&'static ChildOf>), Allow<Disabled>>;

/// `None` if the entity or one of its ancestors has no `Transform`.
fn global_transform(transforms: &Transforms, entity: Entity) -> Option<GlobalTransform> {
    let (&own, mut parent) = transforms.get(entity).ok()?;
    let mut global = GlobalTransform::from(own);
    while let Some(child_of) = parent {
        let outer;
        (outer, parent) = transforms.get(child_of.parent()).ok()?;
        global = *outer * global;
    }
    Some(global)
}

fn shift(anchors: Query<(Entity, &ShiftingOrigin)>, mut transforms: Transforms) -> Option<Vec3> {
    let (anchor, &ShiftingOrigin { distance }) =
        anchors.iter().min_by_key(|&(anchor, _)| anchor)?;
    let position = global_transform(&transforms, anchor)?.translation();
    let by = -(position / distance).trunc() * distance;
    if !by.is_finite() || by == Vec3::ZERO {
        return None;
    }
    for (mut transform, parent) in &mut transforms {
        if parent.is_none() {
            transform.translation += by;
        }
    }
    Some(by)
}

type Shifted = (
    Entity,
    &'static Land,
    &'static mut Placement,
    &'static mut WfcOrigin,
    Option<&'static Children>,
);

/// Brings each world's entity back near the origin of the scene, and leaves its cells where they are.
fn absorb_shift(
    In(shift): In<Option<Vec3>>,
    mut worlds: Query<Shifted, Allow<Disabled>>,
    chunks: Query<(), (With<WfcChunk>, Allow<Disabled>)>,
    mut transforms: Transforms,
    mut commands: Commands,
) {
    let Some(by) = shift else { return };
    for (world, land, mut placement, mut origin, children) in &mut worlds {
        let Some(global) = global_transform(&transforms, world) else {
            continue;
        };
        placement.global = global.affine();
        let to_cells = placement.of_cells(land.proof()).inverse();
        let cells = Vec3::from(to_cells.translation).round().with_z(0.0);
        let Some(cell) = origin.cell_at(cells) else {
            continue;
        };
        origin.0 = cell;
        let step = placement.layout(land.proof()).axes(land.proof()) * cells;
        // A disabled world is not measured again, and may be read as soon as it is enabled.
        placement.global.translation = global.transform_point(step).into();
        if let Ok((mut own, _)) = transforms.get_mut(world) {
            own.translation = own.transform_point(step);
        }
        // Chunks are placed anew from the origin.
        for &child in children.into_iter().flatten() {
            if !chunks.contains(child)
                && let Ok((mut transform, _)) = transforms.get_mut(child)
            {
                transform.translation -= step;
            }
        }
    }
    commands.trigger(OriginShifted { by });
}

/// Bevy never hears of a move that was made while the entity was disabled.
fn catch_up(enabled: On<Remove, Disabled>, mut transforms: Query<&mut Transform, Allow<Disabled>>) {
    if let Ok(mut transform) = transforms.get_mut(enabled.entity) {
        transform.set_changed();
    }
}
