//! Makes a wish one that the rules allow.
//!
//! Where two areas touch and may not, the one that is deeper in the tree gives way to its parent,
//! until all that touch may. So a beach appears between sea and grass.

use super::{NO_WISH, Shape, Terrain};

/// From how far away a wish can change another.
pub(crate) fn widening_reach(areas: &[Terrain]) -> usize {
    let can_clash = clashes(areas).iter().any(|&clashes| clashes != 0);
    let deepest = depths(areas).into_iter().max().unwrap_or(0);
    if can_clash { 2 * deepest } else { 0 }
}

/// `wishes` has an area for each point of a grid. Within the reach of its border, they are not final.
pub(crate) fn widen(areas: &[Terrain], wishes: &mut [u8], width: usize, marks_corners: bool) {
    let clashes = clashes(areas);
    for _ in 0..widening_reach(areas) {
        let (near, mut is_settled) = (areas_near(wishes, width, marks_corners), true);
        for (wish, near) in wishes.iter_mut().zip(near) {
            if *wish != NO_WISH && near & clashes[usize::from(*wish)] != 0 {
                *wish = areas[usize::from(*wish)].parent();
                is_settled = false;
            }
        }
        if is_settled {
            break;
        }
    }
}

/// For each point, the areas that it and those which it touches have, as bits. A cell touches four
/// others, and a corner shares a tile with eight.
pub(super) fn areas_near(wishes: &[u8], width: usize, marks_corners: bool) -> Vec<u64> {
    let bit = |&wish: &u8| 1u64.checked_shl(wish.into()).unwrap_or(0);
    let mut near = Vec::from_iter(wishes.iter().map(bit));
    let mut own = near.clone();
    // Rows run on into each other, which spoils only the border.
    for step in [1, width] {
        if marks_corners {
            own.copy_from_slice(&near);
        }
        for (near, next) in near.iter_mut().zip(own.iter().skip(step)) {
            *near |= next;
        }
        for (near, previous) in near.iter_mut().skip(step).zip(&own) {
            *near |= previous;
        }
    }
    near
}

/// For each area, those to which it gives way, as bits.
fn clashes(areas: &[Terrain]) -> Vec<u64> {
    let depths = depths(areas);
    let of = |(area, terrain): (usize, &Terrain)| {
        let Shape::Area { meets, .. } = terrain.shape else {
            return 0;
        };
        let others = (0..areas.len())
            .filter(|&other| depths[other] <= depths[area] && meets >> other & 1 == 0);
        others.map(|other| 1 << other).sum()
    };
    areas.iter().enumerate().map(of).collect()
}

fn depths(areas: &[Terrain]) -> Vec<usize> {
    let mut depths = vec![0; areas.len()];
    for (area, terrain) in areas.iter().enumerate().skip(1) {
        depths[area] = depths[usize::from(terrain.parent())] + 1;
    }
    depths
}
