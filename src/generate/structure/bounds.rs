//! Where a world ends, and what may stand at its edges.

use serde::{Deserialize, Serialize};

use crate::generate::{
    grid::{CellPos, Side, Slab, Window},
    guide::Shore,
    math::{
        noise::{self, Noise},
        random::{Purpose, hash},
    },
    rules::{Rules, VariantId, bits},
    solve::{Board, Cell},
};

const LEAST_HILL_WIDTH: u32 = 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    /// The width and the height, from cell (0, 0). An axis without one is endless.
    pub size: [Option<u32>; 2],
    /// For each side of the compass, the variants that may stand at that edge on each level. Without sets, any may.
    pub edges: [Vec<Vec<u64>>; 4],
    /// For each side, a variant of the tile that lies beyond it, if there is one. A guide wishes its terrain near that edge.
    pub border: [Option<VariantId>; 4],
}

impl Bounds {
    /// A band is solved across its whole width at load time, and so is a finite map.
    pub const MAX_SIDE: u32 = 4096;
    pub const MAX_CELLS: u64 = 1 << 20;

    pub fn is_endless(&self) -> bool {
        self.size == [None; 2]
    }

    pub fn is_finite(&self) -> bool {
        !self.size.contains(&None)
    }

    pub fn contains(&self, x: i64, y: i64) -> bool {
        let is_within = |along: i64, size: Option<u32>| {
            size.is_none_or(|size| (0..size.into()).contains(&along))
        };
        is_within(x, self.size[0]) && is_within(y, self.size[1])
    }

    /// The part of a window that lies in the world, if any does.
    pub fn clip(&self, window: Window) -> Option<Window> {
        let (x, width) = self.size[0].map_or((window.x, window.width), |width| (0, width as usize));
        let (y, height) =
            self.size[1].map_or((window.y, window.height), |height| (0, height as usize));
        window.overlap(Window {
            x,
            y,
            width,
            height,
        })
    }

    /// The edges that have a border.
    pub fn shores(&self) -> Vec<Shore> {
        let shore = |side: Side| {
            Some(Shore {
                side,
                size: self.size[usize::from(side.offset().0 == 0)]?,
                variant: self.border[side.index()]?,
            })
        };
        Side::COMPASS.into_iter().filter_map(shore).collect()
    }

    /// Between unlike borders, a variant for each cell of a slab to prefer: the southern or western border's along a rolling line,
    /// and none elsewhere. A search begins at the edges, and would otherwise press the horizon against one. It is empty if there is no such line.
    pub fn horizon(&self, slab: &Slab, rules: &Rules, seed: u64) -> Vec<VariantId> {
        let between = |low: Side| {
            let (variant, size) = (
                self.border[low.index()]?,
                self.size[usize::from(low == Side::South)]?,
            );
            (self.border[low.opposite().index()]? != variant
                && rules.is_flat()
                && rules.tiles_the_plane(variant.into()))
            .then_some((low, variant, size))
        };
        let Some((low, variant, size)) = between(Side::South).or(between(Side::West)) else {
            return Vec::new();
        };
        let hills = Noise::new(
            hash(seed, Purpose::Shores as i64, 1),
            size.max(LEAST_HILL_WIDTH),
        );
        let prefer = |(x, y)| {
            let (along, across) = if low == Side::South { (x, y) } else { (y, x) };
            // Noise seldom strays far from its middle, so the line lies at about a third.
            if across == i64::from(size) * hills.at(along, 0) * 2 / 3 / noise::ONE {
                variant
            } else {
                VariantId::MAX
            }
        };
        slab.window.cells().map(prefer).collect()
    }

    /// The sets in which the variant of a cell of the world must be.
    pub fn limits(&self, cell: CellPos) -> impl Iterator<Item = &[u64]> {
        let is_at_edge = move |side: &Side| {
            let beyond = cell.neighbor(*side);
            !self.contains(beyond.x, beyond.y)
        };
        Side::COMPASS
            .into_iter()
            .filter(is_at_edge)
            .filter_map(move |side| Some(&self.edges[side.index()].get(cell.level as usize)?[..]))
    }

    /// Takes what lies beyond the world off a board whose window is in it, and limits the cells at the edges.
    pub fn confine(&self, board: &mut Board, rules: &Rules) {
        if self.is_endless() {
            return;
        }
        for index in 0..board.cells.len() {
            let cell = board.slab.cell(index);
            if self.contains(cell.x, cell.y) {
                self.limits(cell)
                    .for_each(|set| board.restrict(index, set, rules));
            } else {
                board.cells[index] = Cell::Absent;
            }
        }
    }

    pub(super) fn is_in_range(&self, rules: &Rules) -> bool {
        let cells: u64 = self
            .size
            .iter()
            .flatten()
            .map(|&side| u64::from(side))
            .product();
        let has_sets = |sets: &Vec<Vec<u64>>| {
            sets.iter()
                .all(|set| set.len() == bits::words_for(rules.variants()))
        };
        self.size
            .iter()
            .flatten()
            .all(|side| (1..=Self::MAX_SIDE).contains(side))
            && cells * rules.level_count() as u64 <= Self::MAX_CELLS
            && self.edges.iter().all(has_sets)
            && self
                .border
                .iter()
                .flatten()
                .all(|&variant| usize::from(variant) < rules.variants())
    }
}
