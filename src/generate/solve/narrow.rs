//! Propagation without a search: what each cell of a board could still hold.

use super::{Board, Cell, DomainStore, DomainTask, Domains, Heuristics, Model};
use crate::generate::rules::bits::{self, BitRows};

/// The set of variants that propagation leaves to each cell, before any is drawn. A fixed cell has
/// its own variant, and an absent cell none.
///
/// `None` if some cell is left with no variant, which proves the board impossible. `Some` does not
/// prove that it can be filled.
pub(crate) fn narrow(model: &Model, board: &Board) -> Option<BitRows> {
    model.with_domains(board, Heuristics::default(), Narrowing { model, board })
}

struct Narrowing<'a> {
    model: &'a Model,
    board: &'a Board,
}

impl DomainTask for Narrowing<'_> {
    type Output = Option<BitRows>;

    fn run<S: DomainStore>(self, mut domains: Domains<'_, S>) -> Option<BitRows> {
        let Self { model, board } = self;
        domains.propagate(u64::MAX).ok()?;
        let mut open = BitRows::new(board.cells.len(), model.rules.variants());
        for (cell, content) in board.cells.iter().enumerate() {
            match *content {
                Cell::Fixed(variant) => open.insert(cell, variant.into()),
                Cell::Absent => {}
                _ => bits::unite(open.row_mut(cell), domains.of(cell)),
            }
        }
        Some(open)
    }
}
