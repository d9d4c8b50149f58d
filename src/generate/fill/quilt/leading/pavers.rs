//! The tiles that a line is paved with, by the *shape* that the line has around each. The costs are
//! frozen.

use std::collections::BTreeMap;

use crate::generate::{
    fill::{Cloth, LineKind, MapCell, NO_SOURCE, OFF_THE_MAP},
    grid::Window,
    rules::{VariantId, bits},
};

/// The cost of each of the nine cells in which two shapes can differ.
const CELL_COSTS: [i32; 9] = [20, 48, 20, 48, 200, 48, 20, 48, 20];

/// The cost of each set of those cells.
const COSTS: [i32; 512] = {
    let mut costs = [0; 512];
    let mut set = 1;
    while set < costs.len() {
        costs[set] = costs[set & (set - 1)] + CELL_COSTS[set.trailing_zeros() as usize];
        set += 1;
    }
    costs
};

/// Which of a cell and the eight around it are of the line, as bits in rows from the south-west.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    is_line: u16,
    is_known: u16,
}

impl Shape {
    /// `is_line` is asked for offsets from the middle. It says `None` of a cell that may be either.
    pub fn new(is_line: impl Fn(i64, i64) -> Option<bool>) -> Self {
        let mut shape = Self::default();
        for (bit, (east, north)) in Window::square(-1, -1, 3).cells().enumerate() {
            let answer = is_line(east, north);
            shape.is_line |= u16::from(answer == Some(true)) << bit;
            shape.is_known |= u16::from(answer.is_some()) << bit;
        }
        shape
    }

    pub fn around_source(cloth: &Cloth, kind: LineKind, source: MapCell) -> Self {
        let (column, row) = cloth.position(source);
        Self::new(|east, north| {
            let other = cloth.source_at(column + east, row + north);
            let material = cloth.material(other);
            (cloth.variant(other) != OFF_THE_MAP && !kind.passes_under(material))
                .then_some(kind.is_made_of(material))
        })
    }

    /// A cell that is unknown in this shape costs half.
    #[inline]
    pub fn cost(self, wanted: Self) -> i32 {
        let differing = (self.is_line ^ wanted.is_line) & self.is_known & wanted.is_known;
        let unknown = !self.is_known & wanted.is_known;
        COSTS[usize::from(differing)] + COSTS[usize::from(unknown)] / 2
    }
}

/// The sources that one kind of line is paved with. They are *loose*: terrain, and no part of a
/// built motif.
#[derive(Debug)]
pub(in crate::generate::fill::quilt) struct Pavers {
    /// Each shape that the map has in or beside the line, with its sources.
    pub(super) by_shape: Vec<(Shape, Vec<MapCell>)>,
    /// For each variant, a loose source, or else [`NO_SOURCE`].
    pub(super) by_variant: Vec<MapCell>,
    /// The sets of the variants that have one, and of those of them that are of the line.
    pub(super) all: Vec<u64>,
    pub(super) of_line: Vec<u64>,
}

impl Pavers {
    pub fn new(cloth: &Cloth, kind: LineKind) -> Self {
        let spec = &cloth.spec;
        let mut by_shape = BTreeMap::<Shape, Vec<MapCell>>::new();
        let mut by_variant = vec![NO_SOURCE; spec.colors.len()];
        for (source, variant) in spec.sources_of_pieces() {
            let source = source as MapCell;
            if cloth.built_motif(source).is_none() && bits::contains(&spec.terrain, variant.into())
            {
                by_variant[usize::from(variant)] = source;
                let shape = Shape::around_source(cloth, kind, source);
                if shape.is_line != 0 {
                    by_shape.entry(shape).or_default().push(source);
                }
            }
        }
        let is_loose = |variant: usize| by_variant[variant] != NO_SOURCE;
        Self {
            all: bits::those(by_variant.len(), is_loose),
            of_line: bits::those(by_variant.len(), |variant| {
                is_loose(variant) && kind.is_made_of(spec.lines.material(variant as VariantId))
            }),
            by_shape: by_shape.into_iter().collect(),
            by_variant,
        }
    }
}
