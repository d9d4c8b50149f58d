//! Keeping far land near the origin of the scene.

use bevy::prelude::*;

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
    app.add_systems(PostUpdate, systems.in_set(WfcSystems::Load));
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
/// When it strays too far, every root entity with a `Transform` is moved back by the same amount,
/// worlds change their [`WfcOrigin`] to match, and [`OriginShifted`] is triggered. Give it to one
/// entity.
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

type Roots<'w, 's> = Query<'w, 's, &'static mut Transform, Without<ChildOf>>;

fn shift(
    anchors: Query<(Entity, &ShiftingOrigin)>,
    mut transforms: ParamSet<(TransformHelper, Roots)>,
) -> Option<Vec3> {
    let (anchor, &ShiftingOrigin { distance }) =
        anchors.iter().min_by_key(|&(anchor, _)| anchor)?;
    let position = transforms
        .p0()
        .compute_global_transform(anchor)
        .ok()?
        .translation();
    let by = Some(-(position / distance).trunc() * distance)
        .filter(|by| by.is_finite() && *by != Vec3::ZERO)?;
    for mut root in &mut transforms.p1() {
        root.translation += by;
    }
    Some(by)
}

/// Brings each world's entity back near the origin of the scene, and leaves its cells where they are.
fn absorb_shift(
    In(shift): In<Option<Vec3>>,
    mut worlds: Query<(Entity, &Land, &Placement, &mut WfcOrigin, Option<&Children>)>,
    mut transforms: ParamSet<(TransformHelper, Query<&mut Transform, Without<WfcChunk>>)>,
    mut commands: Commands,
) {
    let Some(by) = shift else { return };
    for (world, land, &Placement { layout, .. }, mut origin, children) in &mut worlds {
        let Ok(global) = transforms.p0().compute_global_transform(world) else {
            continue;
        };
        let placement = Placement {
            global: global.affine(),
            layout,
        };
        let cells = Vec3::from(placement.of_cells(land.proof()).inverse().translation)
            .round()
            .with_z(0.0);
        let Some(cell) = origin.cell_at(cells) else {
            continue;
        };
        origin.0 = cell;
        let (step, mut transforms) = (layout.axes(land.proof()) * cells, transforms.p1());
        if let Ok(mut own) = transforms.get_mut(world) {
            own.translation = own.transform_point(step);
        }
        let mut children = transforms.iter_many_mut(children.into_iter().flatten());
        while let Some(mut child) = children.fetch_next() {
            child.translation -= step;
        }
    }
    commands.trigger(OriginShifted { by });
}
