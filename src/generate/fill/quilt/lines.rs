//! The kinds of *line* that a map has, such as its roads and its rivers.

use crate::generate::{grid::Side, rules::VariantId};

/// The number of a group of variants that have about one colour, such as all that are mostly water.
pub(crate) type Material = u8;

/// What a quilt needs to know to lead its lines on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    /// For each variant, with 0 for that of the plain ground. In a side view the list is empty.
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

    /// The kinds, and last [all other terrain](LineKind::ALL_BUT_GROUND) if there are materials.
    pub(super) fn kinds_and_rest(&self) -> impl Iterator<Item = LineKind> {
        let rest = (!self.materials.is_empty()).then_some(LineKind::ALL_BUT_GROUND);
        self.kinds.iter().copied().chain(rest)
    }

    pub fn is_of_a_kind(&self, material: Material) -> bool {
        self.kinds.iter().any(|kind| kind.material == material)
    }
}

impl LineKind {
    /// Stands for all terrain but that of the plain ground's material. It is never led on, but its
    /// scraps are erased as a line's are.
    pub const ALL_BUT_GROUND: Self = Self {
        material: Lines::NO_MATERIAL,
        width: 1,
        is_winding: false,
        runs_along: [false; 2],
        bends: [false; 4],
        reach: 0,
        hosts: 0,
        under: 0,
    };

    #[inline]
    pub fn is_made_of(self, material: Material) -> bool {
        match self.material {
            Lines::NO_MATERIAL => material != 0 && material != Lines::NO_MATERIAL,
            own => material == own,
        }
    }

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
