//! Why a region was not filled, in the author's own names.

use super::{Solver, layout::RegionLayout};
use crate::{
    diagnostic::{and_list, quoted},
    finite::{Contradiction, Region, SolveError, region::GivenAt},
    generate::{grid::CellPos, solve::Unsolved, structure::Unmet},
    tileset::Named,
};

impl Solver {
    /// The error for a network or a count that mending gave up on, with steps to spare.
    pub(super) fn explain_unmet(&self, unmet: Unmet) -> SolveError {
        let wanted = self.describe_unmet(unmet);
        SolveError::Unmet(format!("no map was found that has {wanted}"))
    }

    /// The error for a network or a count that mending was working on when its steps ran out.
    pub(super) fn explain_unfinished(&self, unmet: Unmet) -> SolveError {
        SolveError::OutOfBudget(Contradiction {
            cell: CellPos::default(),
            neighbors: Vec::new(),
            blamed: Vec::new(),
            cause: Box::default(),
            unfinished: Some(self.describe_unmet(unmet).into()),
        })
    }

    /// The error for a board that the sweep could not fill.
    pub(super) fn explain_unsolved(
        &self,
        unsolved: &Unsolved,
        region: &Region,
        layout: &RegionLayout,
    ) -> SolveError {
        let cell_at = |index: usize| layout.in_region(layout.board.slab.cell(index));
        let mut blamed = Vec::new();
        let mut descriptions = Vec::new();
        for cell in unsolved.blamed.iter().copied().map(cell_at) {
            // Cells at the edges may be limited too, but by no tile that could be taken away.
            if let Some(description) = self.describe_cell(region, cell) {
                blamed.push(cell);
                descriptions.push(description);
            }
        }
        let culprits = and_list(descriptions);
        let cause = match blamed.len() {
            0 => String::new(),
            1 => format!("no map has {culprits}; "),
            2 => format!("no map has both {culprits}; "),
            _ => format!("no map has all of {culprits}; "),
        };
        let mut neighbors = Vec::new();
        for &(side, variant) in &unsolved.neighbors {
            neighbors.push(self.catalog.witness(side, variant.into()));
        }
        let contradiction = Contradiction {
            cell: cell_at(unsolved.cell),
            neighbors,
            blamed,
            cause: cause.into(),
            unfinished: None,
        };
        if unsolved.is_impossible {
            SolveError::Impossible(contradiction)
        } else {
            SolveError::OutOfBudget(contradiction)
        }
    }

    /// A network or a count in words that can follow "a map that has", with its place in the file.
    fn describe_unmet(&self, unmet: Unmet) -> String {
        let written = &self.structure;
        match unmet {
            Unmet::Network(number) => {
                let network = &written.networks[number];
                format!("{} as one network ({})", network.name, network.place)
            }
            Unmet::Count(number) => {
                let Named { name, place } = &written.counts[number];
                let times = &written.structure.counts[number];
                format!("{name} {times} ({place})")
            }
            Unmet::Crossing => "a way across for a player with the tileset's `jump`".into(),
        }
    }

    /// The tile that the region gives a cell, or else the cell's pin with its place in the file.
    fn describe_cell(&self, region: &Region, cell: CellPos) -> Option<String> {
        let mut given = region.given.iter();
        if let Some(tile) = given.rfind(|tile| tile.at == GivenAt::Cell(cell)) {
            return Some(format!("the given {} at {cell}", quoted(&tile.name)));
        }
        let pin = self.pins.0.get(&cell)?;
        let tile = pin.describe(cell, &self.catalog);
        Some(format!("the pinned {tile} ({})", pin.place))
    }
}
