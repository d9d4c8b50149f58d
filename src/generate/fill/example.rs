//! A painted map, from which blocks take pieces.

use serde::{Deserialize, Serialize};

use crate::generate::{
    grid::Side,
    math::random::Rng,
    rules::{Rules, VariantId, bits},
};

/// In place of the variant of a place that is off the map.
pub(crate) const OFF_THE_MAP: VariantId = VariantId::MAX;

/// The number of a cell of an [`Example`]. 0 is always off the map.
pub(crate) type MapCell = u32;

/// One or several maps on one grid, row by row from the south-west. A save holds it as it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Example {
    pub width: u32,
    /// Each map has a margin that is off the map.
    pub cells: Vec<VariantId>,
    /// The number of the object that each cell is part of, from 1, or else 0. An object is copied whole or not at all.
    pub motifs: Vec<u16>,
    /// How often each cell begins a piece: a logarithm, in eighths of a doubling.
    pub log_weights: Vec<i8>,
    /// The variant beside which a piece may well end.
    pub plain: VariantId,
    /// How far a piece grows, in tenths of a cell of plain ground.
    pub reach: u8,
}

impl Example {
    /// Room to compare the cells around any, and to put plain ground around a map.
    pub const MARGIN: usize = 6;
    pub const USUAL_REACH: u8 = 104;
    pub const MAX_LOG_WEIGHT: i8 = 32;
    pub const MAX_CELLS: usize = 1 << 21;

    /// The cell next door. For the outermost ones it is in another row, or out of range.
    pub fn beside(&self, source: usize, side: Side) -> usize {
        let (x, y) = side.offset();
        source.wrapping_add_signed((y * i64::from(self.width) + x) as isize)
    }

    pub fn sources(&self) -> impl Iterator<Item = (usize, VariantId)> + Clone {
        self.cells
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, variant)| variant != OFF_THE_MAP)
    }

    /// A cell's weight, with 4,096 for no favour.
    pub fn weight(&self, source: usize) -> u64 {
        const EIGHTHS: [u64; 8] = [256, 279, 304, 332, 362, 395, 431, 470];
        let raised = (self.log_weights[source] + Self::MAX_LOG_WEIGHT) as usize;
        EIGHTHS[raised % 8] << (raised / 8)
    }

    /// Allows every pair that the maps have.
    pub fn allow_pairs(&self, rules: &mut Rules) {
        for (source, variant) in self.sources() {
            for side in [Side::North, Side::East] {
                let other = self.cells[self.beside(source, side)];
                if other != OFF_THE_MAP {
                    rules.allow(variant.into(), side, other.into());
                }
            }
        }
    }

    /// Whether no index is out of range and the rules allow its pairs, for one that comes from a save.
    pub fn is_in_range(&self, rules: &Rules) -> bool {
        let (variants, usable) = (rules.variants(), rules.everything());
        let is_usable = |variant: VariantId| {
            usize::from(variant) < variants && bits::contains(&usable, variant.into())
        };
        let fits = |(source, variant): (usize, VariantId)| {
            [Side::North, Side::East].into_iter().all(|side| {
                let other = self.cells[self.beside(source, side)];
                !is_usable(variant)
                    || !is_usable(other)
                    || bits::contains(rules.allowed(variant.into(), side), other.into())
            })
        };
        let (width, count) = (self.width as usize, self.cells.len());
        let is_inside = |along: usize, length: usize| {
            (Self::MARGIN - 2..(length + 2).saturating_sub(Self::MARGIN)).contains(&along)
        };
        (1..=Self::MAX_CELLS).contains(&count)
            && width > 0
            && self.motifs.len() == count
            && self.log_weights.len() == count
            && self
                .log_weights
                .iter()
                .all(|log_weight| log_weight.unsigned_abs() <= Self::MAX_LOG_WEIGHT as u8)
            && usize::from(self.plain) < variants
            && self.sources().all(|(source, variant)| {
                usize::from(variant) < variants
                    && is_inside(source % width, width)
                    && is_inside(source / width, count / width)
            })
            && self.sources().all(fits)
    }
}

/// An example with what makes it quick to draw from.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct CollageSource {
    pub example: Example,
    /// For each variant its sources, each with the sum of the weights up to it.
    sources: Vec<Vec<(u64, MapCell)>>,
    /// The sources of each object, with their column and row.
    members: Vec<Vec<(MapCell, i32, i32)>>,
}

impl CollageSource {
    pub fn new(example: Example, variants: usize) -> Self {
        let mut sources = vec![Vec::new(); variants];
        let mut members =
            vec![Vec::new(); usize::from(example.motifs.iter().copied().max().unwrap_or(0)) + 1];
        for (source, variant) in example.sources() {
            let own: &mut Vec<(u64, MapCell)> = &mut sources[usize::from(variant)];
            own.push((
                own.last().map_or(0, |last| last.0) + example.weight(source),
                source as MapCell,
            ));
            if example.motifs[source] != 0 {
                let source = source as MapCell;
                members[usize::from(example.motifs[source as usize])].push((
                    source,
                    (source % example.width) as i32,
                    (source / example.width) as i32,
                ));
            }
        }
        Self {
            example,
            sources,
            members,
        }
    }

    /// The sum of the weights of a variant's sources.
    pub fn weight(&self, variant: usize) -> u64 {
        self.sources[variant].last().map_or(0, |last| last.0)
    }

    pub(super) fn draw(&self, variant: VariantId, rng: &mut Rng) -> Option<usize> {
        let (sources, target) = (
            &self.sources[usize::from(variant)],
            rng.below(self.weight(variant.into())),
        );
        Some(
            sources
                .get(sources.partition_point(|&(sum, _)| sum <= target))?
                .1 as usize,
        )
    }

    /// The sources of the object that has this one, each with the steps east and north to it. None if it is part of no object.
    pub(super) fn motif(&self, source: usize) -> impl Iterator<Item = (usize, i64, i64)> + Clone {
        let (x, y) = (
            source as u32 % self.example.width,
            source as u32 / self.example.width,
        );
        let members = self.members[usize::from(self.example.motifs[source])].iter();
        members.map(move |&(member, column, row)| {
            (
                member as usize,
                i64::from(column - x as i32),
                i64::from(row - y as i32),
            )
        })
    }
}
