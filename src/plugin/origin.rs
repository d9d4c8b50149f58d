//! Where cells lie in the scene, and keeping that near the scene's origin.

use bevy::{math::Affine3A, prelude::*};

use super::{WfcChunk, WfcSystems, lifecycle};
use crate::{CellPos, ChunkPos, Land, Proof};

pub(super) fn plugin(app: &mut App) {
    let systems = (shift.pipe(absorb_shift), measure)
        .chain()
        .before(lifecycle::follow);
    app.add_systems(PostUpdate, systems.in_set(WfcSystems::Load));
}

/// The cell whose south-west corner lies at a world's `Transform`. Every world has one.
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

    /// How many cells east and north of the origin a cell lies.
    pub(super) fn offset_of(self, cell: CellPos) -> Vec2 {
        let origin = self.cell();
        Vec2::new(
            cell.x.saturating_sub(origin.x) as f32,
            cell.y.saturating_sub(origin.y) as f32,
        )
    }

    /// The cell that holds the point so many cells east and north of the origin.
    pub(super) fn cell_at(self, offset: Vec2) -> Option<CellPos> {
        let (origin, whole) = (self.cell(), offset.floor().as_i64vec2());
        let cell = CellPos::new(
            origin.x.saturating_add(whole.x),
            origin.y.saturating_add(whole.y),
        );
        offset.is_finite().then_some(cell)
    }

    /// A chunk's transform within its world.
    pub(super) fn place(self, at: ChunkPos, proof: &Proof) -> Transform {
        let corner = self.offset_of(at.cell(proof.chunk_size(), (0, 0)));
        Transform::from_translation((corner * tile_size(proof)).extend(0.0))
    }
}

impl Land {
    /// The translation that puts a child of a cell's chunk in the middle of the cell.
    pub fn position_in_chunk(&self, cell: CellPos) -> Vec3 {
        let within = UVec2::from(cell.split(self.proof().chunk_size()).1);
        ((within.as_vec2() + 0.5) * tile_size(self.proof())).extend(0.0)
    }
}

/// A world's global transform. Unlike `GlobalTransform` it is ready before chunks stream, and
/// needs no `TransformPlugin`.
#[derive(Component, Default, PartialEq)]
pub(super) struct Placement(Affine3A);

impl Placement {
    /// From cells east and north of the origin to the scene.
    pub fn of_cells(&self, proof: &Proof) -> Affine3A {
        let mut cells = self.0 * Affine3A::from_scale(tile_size(proof).extend(1.0));
        // A flat world is often given no depth.
        cells.matrix3.z_axis = cells.x_axis.cross(cells.y_axis).normalize_or_zero();
        cells
    }
}

fn tile_size(proof: &Proof) -> Vec2 {
    UVec2::from(proof.tile_size()).as_vec2()
}

fn measure(mut worlds: Query<(Entity, &mut Placement)>, transforms: TransformHelper) {
    for (world, mut placement) in &mut worlds {
        if let Ok(global) = transforms.compute_global_transform(world) {
            placement.set_if_neq(Placement(global.affine()));
        }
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
    mut worlds: Query<(Entity, &Land, &mut WfcOrigin, Option<&Children>)>,
    mut transforms: ParamSet<(TransformHelper, Query<&mut Transform, Without<WfcChunk>>)>,
    mut commands: Commands,
) {
    let Some(by) = shift else { return };
    for (world, land, mut origin, children) in &mut worlds {
        let Ok(global) = transforms.p0().compute_global_transform(world) else {
            continue;
        };
        let cells = Placement(global.affine())
            .of_cells(land.proof())
            .inverse()
            .translation
            .xy()
            .round();
        let Some(cell) = origin.cell_at(cells) else {
            continue;
        };
        origin.0 = cell;
        let (step, mut transforms) = (
            (cells * tile_size(land.proof())).extend(0.0),
            transforms.p1(),
        );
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
