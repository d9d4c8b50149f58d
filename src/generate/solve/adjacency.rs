use super::Board;
use crate::generate::{
    grid::{CellPos, Location, Side, Slab},
    rules::Rules,
};

/// The cell across each side of each cell. One past the last stands for any beyond the board.
#[derive(Default)]
pub(crate) struct Adjacency {
    pub cells: Vec<u32>,
    /// The cells that lie beside what is under or over another column.
    pub at_steps: Vec<(usize, Side, Location)>,
    shape: Option<(Slab, (bool, bool))>,
}

impl Adjacency {
    /// Does nothing if the last board had the same shape.
    pub fn fit(&mut self, board: &Board, rules: &Rules) {
        let sides = rules.sides();
        let window = board.slab.window;
        let shape = Some((
            Slab {
                window: window.seen_from(window),
                ..board.slab.clone()
            },
            board.wraps,
        ));
        if self.shape == shape {
            return;
        }
        self.shape = shape;
        self.cells.clear();
        self.at_steps.clear();
        let (slab, beyond) = (&board.slab, board.cells.len());
        let beside = board.columns_beside();
        if rules.is_flat() && slab.floors.is_none() {
            self.cells.extend(
                beside
                    .as_flattened()
                    .iter()
                    .map(|&other| other.min(beyond as u32)),
            );
            return;
        }
        for (column, [north, east, south, west]) in beside.into_iter().enumerate() {
            let columns = [north, east, south, west, column as u32, column as u32];
            for level in 0..slab.levels {
                for (&side, other) in sides.iter().zip(columns) {
                    let height = rules
                        .neighbor(
                            CellPos::default().with_level(slab.floor(column) + level as i32),
                            side,
                        )
                        .level;
                    let found = match other {
                        u32::MAX => Location::Outside,
                        other => slab.in_column(other as usize, height),
                    };
                    self.cells.push(if let Location::Cell(other) = found {
                        other
                    } else {
                        beyond
                    } as u32);
                    if side.rise() == 0 && matches!(found, Location::Below | Location::Above) {
                        self.at_steps
                            .push((column * slab.levels + level, side, found));
                    }
                }
            }
        }
    }
}
