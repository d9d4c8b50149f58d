//! Near a border, noise gives way to the border's terrain, so that an island has a coast and no cut.

use super::{NO_WISH, Terrain};
use crate::generate::{
    grid::{Side, Window},
    math::{
        noise::{self, Noise},
        random::{Purpose, hash},
    },
    rules::VariantId,
};

/// A shore reaches into the world by up to this part of its size, and by no more than this many patches of the noise.
const PART_OF_THE_WORLD: u32 = 4;
const PATCHES: u32 = 1;

/// An edge of the world with a tile beyond it.
#[derive(Clone, Copy)]
pub(crate) struct Shore {
    pub side: Side,
    /// Of the world, across this edge.
    pub size: u32,
    pub variant: VariantId,
}

/// Wishes the terrains of borders in the cells near them that have no wish yet.
pub(super) fn paint(
    shores: &[Shore],
    areas: &[Terrain],
    patch: u32,
    seed: u64,
    window: Window,
    wishes: &mut [u8],
) {
    let area_of = |shore: &Shore| {
        areas.iter().position(|area| {
            area.costs[usize::from(shore.variant)]
                .into_iter()
                .all(|miss| miss == 0)
        })
    };
    let shores = Vec::from_iter(shores.iter().filter_map(|shore| {
        Some((
            shore,
            area_of(shore)?,
            i64::from((shore.size / PART_OF_THE_WORLD).min(PATCHES * patch).max(1)),
        ))
    }));
    let Some(&(.., reach)) = shores.first() else {
        return;
    };
    let coast = Noise::new(hash(seed, Purpose::Shores as i64, 0), (reach as u32).max(4));
    for ((x, y), wish) in window
        .cells()
        .zip(wishes)
        .filter(|(_, wish)| **wish == NO_WISH)
    {
        let nearness = |&(shore, area, reach): &(&Shore, usize, i64)| {
            let size = i64::from(shore.size);
            let distance = match shore.side {
                Side::North => size - 1 - y,
                Side::East => size - 1 - x,
                Side::South => y,
                _ => x,
            };
            (
                (reach - distance.clamp(0, reach)) * noise::ONE / reach,
                area,
            )
        };
        // Two shores add up, which rounds the corners.
        let (all, nearest) = (
            shores.iter().map(|shore| nearness(shore).0).sum::<i64>(),
            shores.iter().map(nearness).max(),
        );
        if let Some((_, area)) = nearest.filter(|_| all > 0 && all >= coast.at(x, y)) {
            *wish = area as u8;
        }
    }
}
