//! Tiles and stamps that recur by seed.
//!
//! The plane is cut into squares of `every` cells, and each has at most one site, in a *plot* at its south-west
//! corner. The plots are `apart` cells from each other, so no site needs to know another to keep its distance.

use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

use crate::generate::{
    grid::{CellPos, Pose, Window},
    height::SHAPES,
    rules::{Patch, Rules, VariantId},
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pin {
    pub variant: VariantId,
    pub pose: Option<Pose>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Landmark {
    pub name: String,
    pub every: u32,
    pub apart: u32,
    /// The numbers of the biomes, and the names of the wished terrains, that it may lie in. Without any, it may lie in all.
    pub biomes: Vec<u8>,
    pub terrains: Vec<String>,
    /// The columns that it covers to the east and north of its site.
    pub size: (u32, u32),
    pub cells: Vec<LandmarkCell>,
    /// The levels to try in turn, counted from the floor of the site.
    pub levels: Vec<u8>,
    /// The variants that appear nowhere else.
    pub reserved: Vec<VariantId>,
    /// What validation has proved.
    pub patches: Vec<LandmarkPatch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LandmarkCell {
    /// From the site.
    pub offset: (u32, u32),
    pub choices: Vec<VariantId>,
    pub pose: Option<Pose>,
}

/// One way in which a landmark can stand on the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LandmarkPatch {
    /// Where the site is within the ground's patch.
    pub phase: (u32, u32),
    /// The number of that patch's shape, under a height map.
    pub shape: u8,
    /// From the floor of the site.
    pub level: u8,
    /// One for each of the landmark's cells.
    pub variants: Vec<VariantId>,
    /// What replaces the ground, with a frame that is the ground's, and how far west and south of the site it begins.
    /// Wavefront has no ground, and needs none.
    pub patch: Option<(Patch, (u32, u32))>,
}

impl Landmark {
    pub const EVERY: RangeInclusive<u32> = 2..=1_000_000;
    pub const MAX_SIDE: u32 = 64;
    /// How far from a landmark the ground may be changed.
    pub const MAX_RADIUS: usize = 24;
    /// No cell of a footing is further than this from its site.
    pub const REACH: usize = Self::MAX_SIDE as usize + Self::MAX_RADIUS + 1;

    pub fn footprint(&self, x: i64, y: i64) -> Window {
        Window {
            x,
            y,
            width: self.size.0 as usize,
            height: self.size.1 as usize,
        }
    }

    /// Where along an axis of some size the site of a square may lie.
    pub fn plot(&self, square: i64, size: Option<u32>) -> Range<i64> {
        let (every, start) = (i64::from(self.every), square * i64::from(self.every));
        let end = start + (every - i64::from(self.apart) + 1).min(every);
        match size.map(i64::from) {
            None => start..end,
            Some(_) if square < 0 => 0..0,
            // The last has no neighbour to keep away from.
            Some(size) if start + every >= size => start + 1..size.max(start + 1),
            // The first cell has the world's edge beside it, and no room for a frame.
            Some(_) if end < start + every => start + 1..end + 1,
            Some(_) => start..end,
        }
    }

    /// The squares along an axis whose plots may have a site within `reach` of some cells.
    pub fn squares(&self, start: i64, length: usize, reach: usize) -> RangeInclusive<i64> {
        let square = |along: i64| along.div_euclid(self.every.into());
        square(start - reach as i64)..=square(start + (length + reach) as i64 - 1)
    }

    /// The cells that are pinned for a site, whose level is that of the landmark.
    pub fn pins<'a>(
        &'a self,
        landmark_patch: &'a LandmarkPatch,
        site: CellPos,
    ) -> impl Iterator<Item = (CellPos, Pin)> + 'a {
        self.cells
            .iter()
            .zip(&landmark_patch.variants)
            .map(move |(cell, &variant)| {
                (
                    cell.at(site),
                    Pin {
                        variant,
                        pose: cell.pose,
                    },
                )
            })
    }

    /// All that a footing needs to itself at a site.
    pub fn window(&self, landmark_patch: &LandmarkPatch, x: i64, y: i64) -> Window {
        match &landmark_patch.patch {
            Some((patch, (west, south))) => Window {
                x: x - i64::from(*west),
                y: y - i64::from(*south),
                width: patch.width,
                height: patch.height(),
            },
            None => self.footprint(x, y).grown(1),
        }
    }

    pub(super) fn is_in_range(&self, rules: &Rules, biomes: usize) -> bool {
        let are_variants = |variants: &[VariantId]| {
            variants
                .iter()
                .all(|&variant| usize::from(variant) < rules.variants())
        };
        let is_level = |level: &u8| usize::from(*level) < rules.level_count();
        let cell = |cell: &LandmarkCell| {
            cell.offset.0 < self.size.0
                && cell.offset.1 < self.size.1
                && !cell.choices.is_empty()
                && are_variants(&cell.choices)
        };
        let patch = |(patch, _): &(Patch, _)| {
            patch.levels == rules.level_count()
                && (3..=2 * Self::REACH).contains(&patch.width)
                && !patch.cells.is_empty()
                && patch.cells.len().is_multiple_of(patch.width * patch.levels)
                && are_variants(&patch.cells)
        };
        let landmark_patch = |landmark_patch: &LandmarkPatch| {
            let near = Window::square(0, 0, 1).grown(Self::REACH);
            landmark_patch.variants.len() == self.cells.len()
                && are_variants(&landmark_patch.variants)
                && is_level(&landmark_patch.level)
                && usize::from(landmark_patch.shape) < SHAPES.len()
                && landmark_patch.patch.iter().all(patch)
                && near.overlap(self.window(landmark_patch, 0, 0))
                    == Some(self.window(landmark_patch, 0, 0))
        };
        Self::EVERY.contains(&self.every)
            && self.apart <= self.every
            && self.size.0.max(self.size.1) <= Self::MAX_SIDE
            && !self.cells.is_empty()
            && self.biomes.iter().all(|&biome| usize::from(biome) < biomes)
            && self.cells.iter().all(cell)
            && self.levels.iter().all(is_level)
            && are_variants(&self.reserved)
            && self.patches.iter().all(landmark_patch)
    }
}

impl LandmarkCell {
    pub fn at(&self, site: CellPos) -> CellPos {
        CellPos {
            x: site.x + i64::from(self.offset.0),
            y: site.y + i64::from(self.offset.1),
            ..site
        }
    }
}
