//! Makes a wish one that the rules allow.
//!
//! Where two areas touch and may not, the one that is deeper in the tree gives way to its parent,
//! until all that touch may. So a beach appears between sea and grass.

use super::{Shape, Terrain};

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
        let mut clashing = vec![0; wishes.len()];
        // Eight areas at a time, as the bits of a byte.
        for first in (0..areas.len()).step_by(8) {
            let (mut bits, mut clash_bits) = ([0; 256], [0; 256]);
            for (area, clashes) in clashes.iter().enumerate() {
                (bits[area], clash_bits[area]) =
                    ((1u64 << area >> first) as u8, (clashes >> first) as u8);
            }
            let near = spread(
                wishes.iter().map(|&wish| bits[usize::from(wish)]).collect(),
                width,
                marks_corners,
            );
            for ((clashing, near), &wish) in clashing.iter_mut().zip(near).zip(&*wishes) {
                *clashing |= near & clash_bits[usize::from(wish)];
            }
        }
        if clashing.iter().fold(0, |all, own| all | own) == 0 {
            break;
        }
        for (wish, _) in wishes
            .iter_mut()
            .zip(clashing)
            .filter(|(_, clashing)| *clashing != 0)
        {
            *wish = areas[usize::from(*wish)].parent();
        }
    }
}

/// Gives each point the bits of those that it touches too. A cell touches four others, and a corner shares a tile with eight.
pub(super) fn spread(mut own: Vec<u8>, width: usize, marks_corners: bool) -> Vec<u8> {
    let mut near = own.clone();
    // Rows run on into each other, which spoils only the border.
    for step in [1, width] {
        if marks_corners {
            own.copy_from_slice(&near);
        }
        let step = step.min(own.len());
        for (near, next) in near.iter_mut().zip(&own[step..]) {
            *near |= next;
        }
        for (near, previous) in near[step..].iter_mut().zip(&own) {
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
