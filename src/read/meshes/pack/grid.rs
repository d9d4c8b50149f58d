//! Finds a pack's cell from its *slabs*: the pieces that are flat, square and whole.
//!
//! In a kit all pieces vote on the cell. In a pack most are props, which would outvote the ground.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::kinds::SCENERY_FROM;
use crate::{read::kit::Kit, tileset::Surface};

/// Lengths are the same if they differ by no more than this part of a slab's width.
const SLACK: f32 = 0.02;

/// In widths of the cell that the pieces have voted for.
#[derive(Clone, Copy)]
struct Slab {
    width: f32,
    middle: Vec2,
}

/// Moves the pieces into the cell that most slabs fill, as far as the tileset leaves that open.
pub(super) fn fit_to_slabs(kit: &mut Kit) {
    let kept = (0..kit.names.len()).filter(|&piece| !kit.is_left_out[piece]);
    let mut slabs = Vec::from_iter(kept.filter_map(|piece| slab_of(kit, piece)));
    // Many packs have floors of half the size too, and more of them.
    let has_the_voted_width = |slab: &Slab| (slab.width - 1.0).abs() <= SLACK;
    if kit.written_cell.width.is_some() || slabs.iter().any(has_the_voted_width) {
        slabs.retain(has_the_voted_width);
    }
    let are_alike = |one: &Slab, other: &Slab| {
        (one.width - other.width)
            .abs()
            .max(one.middle.distance(other.middle))
            <= SLACK * one.width
    };
    let votes = |slab: &&Slab| slabs.iter().filter(|other| are_alike(slab, other)).count();
    let Some(slab) = slabs.iter().max_by_key(votes) else {
        return;
    };
    let models = &mut kit.models;
    if kit.written_cell.origin.is_none() && slab.middle.length() > SLACK {
        let middle = Vec3::new(slab.middle.x, 0.0, slab.middle.y) * models.cell.0;
        models.origin += middle;
        models
            .shapes
            .iter_mut()
            .for_each(|shape| shape.shift(-middle));
    }
    if !has_the_voted_width(slab) {
        models.cell.0 *= slab.width;
    }
}

fn slab_of(kit: &Kit, piece: usize) -> Option<Slab> {
    let (low, high) = kit.models.bounds_of(piece);
    let size = high - low;
    let triangles = kit.models.shapes[piece]
        .surfaces
        .iter()
        .flat_map(Surface::triangles);
    let facing_up: f32 = triangles
        .map(|triangle| triangle.scaled_normal().y.max(0.0) / 2.0)
        .sum();
    let is_whole = facing_up >= (1.0 - SLACK) * (size.x * kit.models.cell.0).powi(2);
    let is_square = (size.x - size.z).abs() < SLACK * size.x;
    (is_square && is_whole && size.y <= SCENERY_FROM * size.x).then(|| Slab {
        width: size.x,
        middle: (low + high).xz() / 2.0,
    })
}
