//! Why a region was not filled, in words.

use super::Solver;
use crate::finite::{Contradiction, Region, SolveError, region::Where};
use crate::{
    diagnostic::{and_list, quoted},
    generate::{
        grid::{CellPos, Window},
        solve::{Board, Unsolved},
        structure::Unmet,
    },
    tileset::Named,
};

impl Solver {
    pub(super) fn explain_unmet(&self, unmet: Unmet) -> SolveError {
        let written = &self.structure;
        let (wanted, place) = match unmet {
            Unmet::Network(number) => (
                format!("{} as one network", written.networks[number].name),
                &written.networks[number].place,
            ),
            Unmet::Count(number) => {
                let (Named { name, place }, count) =
                    (&written.counts[number], &written.structure.counts[number]);
                (format!("{name} {count}"), place)
            }
        };
        SolveError::Unmet(format!("no map was found that has {wanted} ({place})"))
    }

    pub(super) fn explain(
        &self,
        unsolved: &Unsolved,
        region: &Region,
        board: &Board,
        inside: Window,
    ) -> SolveError {
        let in_region = |index: usize| board.slab.cell(index) - (inside.x, inside.y);
        // Cells at the edges may be limited too, but by nothing that could be taken away.
        let blamed = Vec::from_iter(
            unsolved
                .blamed
                .iter()
                .copied()
                .map(in_region)
                .filter(|&cell| self.describe(region, cell).is_some()),
        );
        let described = and_list(
            blamed
                .iter()
                .filter_map(|&cell| self.describe(region, cell)),
        );
        let contradiction = Contradiction {
            cause: match blamed.len() {
                0 => String::new(),
                1 => format!("no map has {described}; "),
                2 => format!("no map has both {described}; "),
                _ => format!("no map has all of {described}; "),
            },
            blamed,
            cell: in_region(unsolved.cell),
            neighbors: unsolved
                .neighbors
                .iter()
                .map(|&(side, variant)| self.catalog.witness(side, variant.into()))
                .collect(),
        };
        if unsolved.is_impossible {
            SolveError::Impossible(contradiction)
        } else {
            SolveError::OutOfBudget(contradiction)
        }
    }

    /// What the region gives a cell, or else its pin with the line that has it.
    fn describe(&self, region: &Region, cell: CellPos) -> Option<String> {
        let is_here =
            |(given, ..): &&(Where, _, _)| matches!(given, Where::Cell(own) if *own == cell);
        if let Some((_, name, _)) = region.given.iter().rfind(is_here) {
            return Some(format!("the given {} at {cell}", quoted(name)));
        }
        let pin = self.pins.0.get(&cell)?;
        Some(format!(
            "the pinned {} ({})",
            pin.describe(cell, &self.catalog),
            pin.place
        ))
    }
}
