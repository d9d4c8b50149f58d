//! Guides: a wish for a terrain in every cell, as a pure function of seed and position.
//!
//! A guide's [`Source`]s each wish some cells an *area*, such as water, and some a *line*, such as a
//! road. Where two areas may not meet, `widening` puts those between them that the rules need. A cell
//! then prefers the variants that miss its wish least. That only orders the variants which fit, so
//! no proof rests on it.
//!
//! A save holds a [`Guide`] as it is, so the layout of these types is frozen, and so is what they wish.

mod areas;
mod boxes;
mod function;
mod lines;
mod map;
mod plan;
mod shores;
mod widening;
use std::ops::RangeInclusive;

pub(crate) use areas::AreaNoise;
pub(crate) use boxes::{Boxes, lies_in_a_box};
pub use function::GuideFn;
pub(crate) use lines::{Course, LineNetwork};
pub(crate) use map::{GuideMap, Wishes};
pub(crate) use plan::{CoarseWorld, Picture, Plan, Planned, Plans};
use serde::{Deserialize, Serialize};
pub(crate) use shores::Shore;
pub(crate) use widening::{widen, widening_reach};

/// In place of the number of a terrain, where none is wished.
pub(crate) const NO_WISH: u8 = u8::MAX;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Guide {
    /// The areas, each after its parent, and then the lines.
    pub terrains: Vec<Terrain>,
    /// Whether an area is wished for the corners of a cell. If not, it is for the whole cell.
    pub marks_corners: bool,
    /// The first that has a wish for a cell wins.
    pub sources: Vec<Source>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Terrain {
    pub name: String,
    pub shape: Shape,
    pub costs: Vec<Costs>,
}

/// How many terrains away from a wished one a variant is: on its eight edges and corners, clockwise
/// from the north edge, and last as a whole.
pub(crate) type Costs = [u8; 9];
pub(crate) const WHOLE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shape {
    /// Areas form a tree in which each lies within its parent. The root is number 0, and its own parent.
    Area {
        parent: u8,
        /// The areas that it may touch, as bits. Those are at least itself, its parent and its children.
        meets: u64,
        /// Whether it can only be a rectangle.
        is_boxed: bool,
    },
    Line {
        /// The areas that it may run through, as bits.
        hosts: u64,
        /// Whether it runs through the edges of cells. If not, it takes the place of an area.
        on_edges: bool,
        /// An area that it brings along on both sides, where it runs through hosts that it may not touch. Those are the bits.
        bank: Option<(u8, u64)>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Source {
    Noise(NoiseSource),
    Plan(Plan),
    /// The game's [`GuideFn`] of this version.
    Function(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NoiseSource {
    pub size: u32,
    /// The level that each area's noise must pass: first for the guide's own shares, and then for
    /// those of each biome, if any has its own.
    pub levels: Vec<Vec<i32>>,
    /// One for each line.
    pub networks: Vec<LineNetwork>,
}

impl Guide {
    pub const MAX_AREAS: usize = 64;
    pub const MAX_LINES: usize = 8;
    pub const MAX_SOURCES: usize = 8;
    /// How deeply worlds may guide each other.
    pub const MAX_NESTING: usize = 4;
    pub const SIZES: RangeInclusive<u32> = 4..=100_000;

    pub fn areas(&self) -> &[Terrain] {
        let is_area = |terrain: &Terrain| matches!(terrain.shape, Shape::Area { .. });
        &self.terrains[..self.terrains.partition_point(is_area)]
    }

    pub fn lines(&self) -> &[Terrain] {
        &self.terrains[self.areas().len()..]
    }

    /// Whether no index or number is out of range, for a guide that comes from a save. `worlds` has
    /// the number of variants of each coarse world.
    pub fn is_in_range(&self, variants: usize, biomes: usize, worlds: &[usize]) -> bool {
        let (areas, lines) = (self.areas().len(), self.lines().len());
        let terrain = |(number, terrain): (usize, &Terrain)| {
            let is_in_place = match terrain.shape {
                Shape::Area { parent, .. } => number < areas && usize::from(parent) < number.max(1),
                Shape::Line { hosts, bank, .. } => {
                    number >= areas
                        && bank.is_none_or(|(bank, _)| usize::from(bank) < areas)
                        && (hosts.trailing_zeros() as usize) < areas
                }
            };
            is_in_place && terrain.costs.len() == variants
        };
        let source = |source: &Source| match source {
            Source::Noise(noise) => {
                let rows = noise.levels.len();
                let is_level = |level: &i32| level.unsigned_abs() <= areas::NEVER as u32;
                areas > 0
                    && Self::SIZES.contains(&noise.size)
                    && (rows == 1 || rows == biomes + 1)
                    && noise
                        .levels
                        .iter()
                        .all(|row| row.len() == areas && row.iter().all(is_level))
                    && noise.networks.len() == lines
                    && noise
                        .networks
                        .iter()
                        .all(|network| network.is_in_range(rows))
            }
            Source::Plan(plan) => plan.is_in_range(self.terrains.len(), biomes, worlds),
            Source::Function(_) => true,
        };
        areas <= Self::MAX_AREAS
            && lines <= Self::MAX_LINES
            && self.sources.len() <= Self::MAX_SOURCES
            && self.terrains.iter().enumerate().all(terrain)
            && self.sources.iter().all(source)
    }
}

impl Terrain {
    /// The area under the terrain of this number: itself, or the first that it may run through.
    pub fn area(&self, own: u8) -> u8 {
        match self.shape {
            Shape::Area { .. } => own,
            Shape::Line { hosts, .. } => hosts.trailing_zeros() as u8,
        }
    }

    /// Whether an area may touch this other one, or a line run through it.
    pub fn meets(&self, area: u8) -> bool {
        let (Shape::Area { meets: areas, .. } | Shape::Line { hosts: areas, .. }) = self.shape;
        areas
            .checked_shr(area.into())
            .is_some_and(|areas| areas & 1 == 1)
    }

    /// That of an area.
    pub fn parent(&self) -> u8 {
        match self.shape {
            Shape::Area { parent, .. } => parent,
            Shape::Line { .. } => 0,
        }
    }
}
