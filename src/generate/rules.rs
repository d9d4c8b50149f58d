//! Who may stand beside whom, and how often each variant is drawn.

pub(crate) mod alias;
pub(crate) mod bits;
mod dead_ends;
mod indexed;
mod levels;
mod patch;
mod preference;
mod varying;
mod weight_map;
mod weights;

use std::sync::Arc;

use bits::BitRows;
pub(crate) use dead_ends::Dropped;
pub(crate) use indexed::Indexed;
pub(crate) use levels::{Levels, MAX_LEVELS};
pub(crate) use patch::Patch;
pub(crate) use preference::Preference;
pub(crate) use varying::Varying;
pub(crate) use weight_map::WeightMap;
pub(crate) use weights::{VariantWeight, Weights};

use crate::generate::grid::Side;

/// The most variants that a tileset may have.
pub(crate) const MAX_VARIANTS: usize = 4096;

/// The number of a variant: a tile in those of its poses that have equal rules.
pub(crate) type VariantId = u16;

/// The variants among which a cell may choose, lowest first. A tile's name stands for several if
/// the tile turns, or is in several of a sample's patterns.
pub(crate) type Choices = Arc<[VariantId]>;

/// The allowed pairs of variants. Each pair is held from both ends, so none is one-sided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    sides: &'static [Side],
    variants: usize,
    /// One row for each side of each variant.
    allowed: BitRows,
    levels: Levels,
    /// The variants that can stand on some level.
    usable: Vec<u64>,
    /// The variants that stand only where they are put: those of landmarks. It is empty if there are none.
    reserved: Vec<u64>,
    /// Whether the levels are the moments of a loop, so that the first lies above the last.
    loops: bool,
}

impl Rules {
    /// Rules that allow no pair yet.
    pub fn new(sides: &'static [Side], variants: usize) -> Self {
        Self {
            sides,
            variants,
            allowed: BitRows::new(variants * sides.len(), variants),
            levels: Levels {
                sets: vec![bits::full(variants)],
                below: None,
                above: None,
            },
            usable: bits::full(variants),
            reserved: Vec::new(),
            loops: false,
        }
    }

    /// Keeps a variant from being drawn. It may still be given to a cell.
    pub fn reserve(&mut self, variant: VariantId) {
        self.reserved.resize(self.usable.len(), 0);
        bits::insert(&mut self.reserved, variant.into());
    }

    pub fn has_reserved(&self) -> bool {
        !self.reserved.is_empty()
    }

    pub fn is_reserved(&self, variant: VariantId) -> bool {
        self.has_reserved() && bits::contains(&self.reserved, variant.into())
    }

    /// Allows every pair for which `fits(variant, side, neighbor)` holds. Each pair is asked about
    /// from one end only.
    pub fn from_fn(
        sides: &'static [Side],
        variants: usize,
        fits: impl Fn(usize, Side, usize) -> bool,
    ) -> Self {
        let mut rules = Self::new(sides, variants);
        for &side in sides.iter().filter(|side| **side < side.opposite()) {
            for variant in 0..variants {
                for neighbor in (0..variants).filter(|&other| fits(variant, side, other)) {
                    rules.allow(variant, side, neighbor);
                }
            }
        }
        rules
    }

    /// Lets `neighbor` stand on `side` of `variant`.
    pub fn allow(&mut self, variant: usize, side: Side, neighbor: usize) {
        self.allowed.insert(self.row(variant, side), neighbor);
        (self.allowed).insert(self.row(neighbor, side.opposite()), variant);
    }

    /// The variants that may stand on `side` of `variant`.
    pub fn allowed(&self, variant: usize, side: Side) -> &[u64] {
        self.allowed.row(self.row(variant, side))
    }

    /// The variants that may stand on one side of any of these.
    pub fn beside_any(&self, variants: &[u64], side: Side) -> Vec<u64> {
        let mut allowed = vec![0; variants.len()];
        for variant in bits::members(variants) {
            bits::unite(&mut allowed, self.allowed(variant, side));
        }
        allowed
    }

    /// Whether a variant may touch itself on every side of the compass.
    pub fn tiles_the_plane(&self, variant: usize) -> bool {
        Side::COMPASS
            .iter()
            .all(|&side| bits::contains(self.allowed(variant, side), variant))
    }

    pub fn sides(&self) -> &'static [Side] {
        self.sides
    }

    pub fn variants(&self) -> usize {
        self.variants
    }

    /// What `variant` allows on each side in turn.
    pub fn allowed_all_round(&self, variant: usize) -> &[u64] {
        self.allowed
            .rows(variant * self.sides.len(), self.sides.len())
    }

    /// The set of all variants that are not dropped.
    pub fn everything(&self) -> Vec<u64> {
        self.usable.clone()
    }

    /// A side on which the world goes on for ever, and nothing may stand beside `variant`.
    pub fn dead_end(&self, variant: usize) -> Option<Side> {
        let endless = if self.loops {
            self.sides
        } else {
            &Side::COMPASS
        };
        endless
            .iter()
            .copied()
            .find(|&side| bits::is_empty(self.allowed(variant, side)))
    }

    fn row(&self, variant: usize, side: Side) -> usize {
        variant * self.sides.len() + side.index()
    }
}
