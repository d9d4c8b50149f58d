//! Keeps far land near the origin of the scene, by the method known as a *floating origin*.
//!
//! An `f32` position loses precision as it grows. So when the player strays too far, a *shift*
//! moves the whole scene back. Each world's entity would then drift away instead, so the world
//! *absorbs* the shift: its entity returns to near the scene's origin, and its [`WfcOrigin`]
//! changes by as many cells. No cell moves relative to the player.
//!
//! This module also measures each world's [`Placement`], since that must happen between a shift and
//! the observers of the shift.

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryData},
    prelude::*,
};

use super::{WfcChunk, WfcOrigin, WfcWorld, placement::Placement, sets::LoadStep};
use crate::Land;

pub(super) fn plugin(app: &mut App) {
    // No commands are applied in between, so whoever observes a shift finds the worlds measured.
    let systems = (shift_scene.pipe(absorb_shift), measure_worlds).chain_ignore_deferred();
    app.add_systems(PostUpdate, systems.in_set(LoadStep::Prepare))
        .add_observer(report_missed_move);
}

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
    /// What was added to every position. Add it to the positions that the game keeps outside
    /// `Transform`s.
    pub by: Vec3,
}

/// A paused world must come back where it belongs, so a shift moves disabled entities too.
type AllTransforms<'w, 's> =
    Query<'w, 's, (&'static mut Transform, Option<&'static ChildOf>), Allow<Disabled>>;

/// An entity's present place in the scene. `None` if it or an ancestor has no `Transform`.
fn global_transform(transforms: &AllTransforms, entity: Entity) -> Option<GlobalTransform> {
    let (&own, mut parent) = transforms.get(entity).ok()?;
    let mut global = GlobalTransform::from(own);
    while let Some(child_of) = parent {
        let (&outer, grandparent) = transforms.get(child_of.parent()).ok()?;
        global = outer * global;
        parent = grandparent;
    }
    Some(global)
}

/// Moves every root entity if the [`ShiftingOrigin`] has strayed too far. Returns what was added to
/// their positions, or `None` if nothing moved.
fn shift_scene(
    anchors: Query<(Entity, &ShiftingOrigin)>,
    mut transforms: AllTransforms,
) -> Option<Vec3> {
    // Among several, the same entity must decide in every frame.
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

#[derive(QueryData)]
#[query_data(mutable)]
struct ShiftedWorld {
    entity: Entity,
    land: &'static Land,
    placement: &'static mut Placement,
    origin: &'static mut WfcOrigin,
    children: Option<&'static Children>,
}

/// Brings each world's entity back near the origin of the scene, and leaves its cells and its other
/// children where they are.
fn absorb_shift(
    In(shift): In<Option<Vec3>>,
    mut worlds: Query<ShiftedWorld, Allow<Disabled>>,
    chunks: Query<(), (With<WfcChunk>, Allow<Disabled>)>,
    mut transforms: AllTransforms,
    mut commands: Commands,
) {
    let Some(by) = shift else { return };
    for mut world in &mut worlds {
        let Some(global) = global_transform(&transforms, world.entity) else {
            continue;
        };
        let proof = world.land.proof();
        world.placement.global = global.affine();

        // The new origin is the corner of a cell that lies nearest to the scene's origin.
        let cells_from_scene = world.placement.scene_from_cells(proof).inverse();
        let offset = Vec3::from(cells_from_scene.translation).round().with_z(0.0);
        let Some(new_origin) = world.origin.cell_at(offset) else {
            continue;
        };
        world.origin.0 = new_origin;

        let step = world.placement.layout(proof).axes(proof) * offset;
        // A disabled world is not measured again, and may be read as soon as it is enabled.
        world.placement.global.translation = global.transform_point(step).into();
        if let Ok((mut transform, _)) = transforms.get_mut(world.entity) {
            transform.translation = transform.transform_point(step);
        }
        // Streaming places the chunks anew from the origin, which is exact.
        for &child in world.children.into_iter().flatten() {
            if !chunks.contains(child)
                && let Ok((mut transform, _)) = transforms.get_mut(child)
            {
                transform.translation -= step;
            }
        }
    }
    commands.trigger(OriginShifted { by });
}

fn measure_worlds(
    mut worlds: Query<(Entity, &WfcWorld, &mut Placement)>,
    transforms: TransformHelper,
) {
    for (entity, world, mut placement) in &mut worlds {
        if let Ok(global) = transforms.compute_global_transform(entity) {
            placement.set_if_neq(Placement {
                global: global.affine(),
                requested_layout: world.layout(),
            });
        }
    }
}

/// Bevy never hears of a move that was made while an entity was disabled, and would keep its old
/// `GlobalTransform`.
fn report_missed_move(
    enabled: On<Remove, Disabled>,
    mut transforms: Query<&mut Transform, Allow<Disabled>>,
) {
    if let Ok(mut transform) = transforms.get_mut(enabled.entity) {
        transform.set_changed();
    }
}
