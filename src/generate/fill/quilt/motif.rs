//! The *motifs* of a map: groups of cells, such as a house or a pond, that belong together.

use std::collections::BTreeSet;

use super::QuiltSpec;
use crate::generate::{
    fill::{Example, MapCell},
    grid::Window,
    rules::bits,
};

/// A motif of fewer cells is too slight for a player to know it again.
const LEAST_IN_A_UNIQUE_ONE: usize = 4;

/// A motif as its cells, and the rectangle of the example around them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Motif {
    pub sources: Vec<MapCell>,
    pub bounds: Window,
    /// Whether it is a compound or has a variant that is no terrain. Then it is copied whole or not at all.
    pub is_built: bool,
    /// Whether most of its variants are nowhere else on the map.
    pub is_unique: bool,
}

impl Motif {
    /// Two copies of a motif are side by side if fewer than so many cells lie between them.
    pub(super) const APART: usize = 10;
    const MOST_IN_A_SMALL_ONE: usize = 25;
    const MOST_IN_A_SLIGHT_ONE: usize = 8;

    /// Whether the rules alone keep it as it is: it is small, and has no variant twice, so it cannot
    /// be stretched.
    pub(super) fn can_be_pieced_together(&self, example: &Example) -> bool {
        let variants = BTreeSet::from_iter(
            self.sources
                .iter()
                .map(|&source| example.cells[source as usize]),
        );
        self.sources.len() <= Self::MOST_IN_A_SMALL_ONE && variants.len() == self.sources.len()
    }

    /// Whether it may be taken away to make room for a road, as a bush or a small tree may.
    pub(super) fn is_slight(&self) -> bool {
        self.sources.len() <= Self::MOST_IN_A_SLIGHT_ONE && !self.is_unique
    }

    /// Whether another copy that lies `x` east and `y` north of this one is side by side with it.
    pub(super) fn is_twice_side_by_side(&self, x: i64, y: i64) -> bool {
        (x, y) != (0, 0)
            && self
                .bounds
                .grown(Self::APART)
                .overlap(self.bounds.moved(x, y))
                .is_some()
    }
}

/// Each motif by its number, or `None` for 0 and for a number that no cell has. `sources` has the sources of each variant.
pub(super) fn motifs_of(spec: &QuiltSpec, sources: &[Vec<MapCell>]) -> Vec<Option<Motif>> {
    let example = &spec.example;
    let last = example.motifs.iter().copied().max().unwrap_or(0);
    let mut members = vec![Vec::new(); usize::from(last) + 1];
    for (source, _) in example
        .sources()
        .filter(|&(source, _)| example.motifs[source] != 0)
    {
        members[usize::from(example.motifs[source])].push(source as MapCell);
    }
    let motif_of = |members: Vec<MapCell>| {
        let is_only_here = |&&member: &&MapCell| {
            let alike = &sources[usize::from(example.cells[member as usize])];
            let number = example.motifs[member as usize];
            alike
                .iter()
                .all(|&other| example.motifs[other as usize] == number)
        };
        Some(Motif {
            bounds: Window::around(
                members
                    .iter()
                    .map(|&member| example.position(member as usize)),
            )?,
            is_unique: members.len() >= LEAST_IN_A_UNIQUE_ONE
                && 2 * members.iter().filter(is_only_here).count() > members.len(),
            is_built: members.iter().any(|&member| {
                member as usize >= spec.cells_of_maps()
                    || !bits::contains(&spec.terrain, example.cells[member as usize].into())
            }),
            sources: members,
        })
    };
    members.into_iter().map(motif_of).collect()
}
