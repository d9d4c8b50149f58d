//! What planning has settled about a quilt.

use super::{Lines, Scatter, Start, Ways};
use crate::generate::{
    fill::Example,
    rules::{Rules, VariantId, bits},
};

/// All that decides how the world of a painted map is quilted. A save holds all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct QuiltSpec {
    pub example: Example,
    /// For each variant, a colour that stands for its picture: red, green, blue and opacity.
    pub colors: Vec<[u8; 4]>,
    /// For each variant, the share of the world that it should have, out of [`Self::WHOLE`].
    pub shares: Vec<u32>,
    /// The set of the variants that the solver may put anywhere. The others, such as the parts of
    /// a house, come only with their motif.
    pub terrain: Vec<u64>,
    /// The set of the variants of narrow terrain, such as a road, a fence or a shore. A seam
    /// should not stop it.
    pub narrow: Vec<u64>,
    pub lines: Lines,
    /// The set of the variants that are of no terrain of the guide, such as the roads in its grass.
    pub neutral: Vec<u64>,
    /// The cells from one site to the next, east and north.
    pub spacing: [u16; 2],
    /// In a side view, the row of the example that is each map's lowest. The world then has one
    /// row of sites, as high as `spacing` says. In any other world the list is empty.
    pub bottom_rows: Vec<u32>,
    /// The column and the row of the example that are the first map's south-west corner.
    pub origin: [u16; 2],
    /// A piece lies a multiple of so many cells, east and north, from where it would if the first
    /// map lay at cell (0, 0). That keeps a pattern in step which repeats all over the map.
    pub period: [u16; 2],
    /// The first map itself, if it does lie there.
    pub start: Option<Start>,
    pub scatter: Option<Scatter>,
    /// Only a world whose walkable cells are one network has them.
    pub ways: Option<Ways>,
}

impl QuiltSpec {
    pub const WHOLE: u32 = 1 << 24;
    pub const MAX_SPACING: u16 = 512;

    /// Whether a spec from a save can be used: no index or size is out of range.
    pub fn is_in_range(&self, rules: &Rules) -> bool {
        if !self.example.is_in_range(rules) {
            return false;
        }
        let width = u64::from(self.example.width);
        let height = self.example.cells.len() as u64 / width;
        let is_length = |length: &u16| (1..=Self::MAX_SPACING).contains(length);
        width * height == self.example.cells.len() as u64
            && self
                .scatter
                .as_ref()
                .is_none_or(|scatter| scatter.is_in_range(&self.example))
            && self.sources_of_pieces().next().is_some()
            && self.shares.len() == rules.variants()
            && self.colors.len() == rules.variants()
            && self.terrain.len() == bits::words_for(rules.variants())
            && self.narrow.len() == self.terrain.len()
            && self.lines.is_in_range(rules.variants())
            && self
                .ways
                .as_ref()
                .is_none_or(|ways| ways.is_in_range(rules.variants()))
            && self.neutral.len() == self.terrain.len()
            && self.spacing.iter().chain(&self.period).all(is_length)
            && self.bottom_rows.iter().all(|&row| u64::from(row) < height)
            && self
                .start
                .as_ref()
                .is_none_or(|start| start.is_in_range(rules.variants()))
    }

    /// The number of the example's cells that come before its compounds.
    pub(super) fn cells_of_maps(&self) -> usize {
        let first = self
            .scatter
            .as_ref()
            .and_then(|scatter| scatter.compounds.first());
        first.map_or(self.example.cells.len(), |first| {
            first.y as usize * self.example.width as usize
        })
    }

    /// The index and the variant of each source that a piece may have.
    pub fn sources_of_pieces(&self) -> impl Iterator<Item = (usize, VariantId)> {
        let end = self.cells_of_maps();
        self.example
            .sources()
            .take_while(move |&(source, _)| source < end)
    }

    pub fn is_side_view(&self) -> bool {
        !self.bottom_rows.is_empty()
    }
}
