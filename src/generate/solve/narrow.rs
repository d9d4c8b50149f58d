//! What propagation alone leaves of a board.

use super::{
    Board, Cell, Heuristics, Model, adjacency::Adjacency, domains::Domains, model::Work,
    store::DomainStore,
};
use crate::generate::rules::bits::{self, BitRows};

/// For each cell, the variants that are still open before any is drawn. `None` if some cell has none.
pub(crate) fn narrow(model: &Model, board: &Board) -> Option<BitRows> {
    model.run(board, Narrowing { model, board })
}

struct Narrowing<'a> {
    model: &'a Model,
    board: &'a Board,
}

impl Work for Narrowing<'_> {
    type Result = Option<BitRows>;

    fn run<S: DomainStore>(self, store: &mut S, adjacency: &Adjacency) -> Option<BitRows> {
        let Self { model, board } = self;
        let mut domains = Domains::new(model, board, store, adjacency, Heuristics::default());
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
