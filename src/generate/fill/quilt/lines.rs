//! The kinds of *line* that a map has, such as its roads and its rivers.

use crate::generate::{grid::Side, rules::VariantId};

/// The number of a group of variants that have about one colour, such as all that are mostly water.
pub(crate) type Material = u8;

/// What a quilt needs to know to lead its lines on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    /// For each variant. The list is empty if there is no kind.
    pub materials: Vec<Material>,
    /// The widest first, since that needs most room.
    pub kinds: Vec<LineKind>,
}

/// A material that the map has in long, narrow stretches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineKind {
    pub material: Material,
    /// Its usual width in cells.
    pub width: u8,
    /// Whether it turns every few cells, as a stream does and a street does not.
    pub is_winding: bool,
    /// Whether the map has it running north and south, and east and west.
    pub runs_along: [bool; 2],
    /// For each side, whether the map has a bend whose outer corner lies between that side and the
    /// next one clockwise.
    pub bends: [bool; 4],
    /// About the most cells that an end is led on. It is less if the map has many ends itself.
    pub reach: u8,
    /// A bit for each material that the map shows it running through or over.
    pub hosts: u32,
    /// A bit for each other line that it passes under.
    pub under: u32,
}

impl Lines {
    pub const MAX_MATERIALS: usize = 24;
    /// The material of a hole, and of a variant that is no terrain.
    pub const NO_MATERIAL: Material = 31;
    pub const MAX_WIDTH: usize = 8;

    /// Whether lines from a save can be used with rules of so many variants.
    pub(super) fn is_in_range(&self, variants: usize) -> bool {
        let is_usable = |kind: &LineKind| {
            usize::from(kind.material) < Self::MAX_MATERIALS
                && (1..=Self::MAX_WIDTH).contains(&kind.width.into())
                && self.materials.len() == variants
        };
        self.kinds.len() <= Self::MAX_MATERIALS
            && self.kinds.iter().all(is_usable)
            && self.materials.iter().all(|&each| each <= Self::NO_MATERIAL)
    }

    #[inline]
    pub fn material(&self, variant: VariantId) -> Material {
        let known = self.materials.get(usize::from(variant));
        known.copied().unwrap_or(Self::NO_MATERIAL)
    }

    pub fn is_of_a_kind(&self, material: Material) -> bool {
        self.kinds.iter().any(|kind| kind.material == material)
    }
}

impl LineKind {
    /// Whether a line that runs towards one side may go on towards another.
    pub fn may_go_on(self, before: Side, after: Side) -> bool {
        let is_clockwise = |one: Side, other: Side| (one.index() + 1) % 4 == other.index();
        let outer = after.opposite();
        self.runs_along[after.index() % 2]
            && (before == after
                || is_clockwise(before, outer) && self.bends[before.index()]
                || is_clockwise(outer, before) && self.bends[outer.index()])
    }

    pub fn has_host(self, material: Material) -> bool {
        self.hosts >> material & 1 == 1
    }

    pub fn passes_under(self, material: Material) -> bool {
        self.under >> material & 1 == 1
    }
}
