//! A few cells of a solved board, opened again as a board of their own.

use crate::generate::{
    grid::{CellPos, Slab, Window},
    math::random::Rng,
    rules::Patch,
    solve::{Board, Budget, Cell, Heuristics, Model, search},
};

const LEAST_BACKTRACKS: u64 = 12;
const CELLS_PER_BACKTRACK: u64 = 8;

pub(crate) struct SubBoard {
    /// It prefers the variants that its cells have. Those that are not open again are fixed, and frame it.
    pub board: Board,
    /// The index of each cell in the whole board, unless it lies beyond that.
    pub origins: Vec<Option<usize>>,
}

impl SubBoard {
    /// Opens the columns within `radius` of some cells, as far as the whole board has them open. The frame is `margin` cells thick.
    pub fn around(
        whole: &Board,
        solved: &Patch,
        cells: &[usize],
        radius: usize,
        margin: usize,
    ) -> Self {
        let Slab {
            window: all,
            levels,
            ..
        } = whole.slab;
        let place = |cell: usize| {
            (
                (cell / levels % all.width) as i64,
                (cell / levels / all.width) as i64,
            )
        };
        // Across an edge that wraps, each cell is taken to lie where it is nearest to the first.
        let near = |along: i64, first: i64, size: usize, wraps: bool| {
            let size = size as i64;
            if wraps {
                first + (along - first + size / 2).rem_euclid(size) - size / 2
            } else {
                along
            }
        };
        let first = place(cells[0]);
        let places = Vec::from_iter(cells.iter().map(|&cell| place(cell)).map(|(x, y)| {
            CellPos::new(
                near(x, first.0, all.width, whole.wraps.0),
                near(y, first.1, all.height, whole.wraps.1),
            )
        }));
        let mut window = Window::around(places.iter().copied())
            .unwrap_or(all)
            .grown(radius + margin);
        let wraps = (
            whole.wraps.0 && window.width > all.width,
            whole.wraps.1 && window.height > all.height,
        );
        if wraps.0 {
            window.width = all.width;
        }
        if wraps.1 {
            window.height = all.height;
        }
        let columns = Vec::from_iter(window.cells().map(|(x, y)| whole.column(x, y)));
        let origins = Vec::from_iter(columns.iter().flat_map(|column| {
            (0..levels).map(move |level| column.map(|column| column * levels + level))
        }));
        let kept = |origin: &Option<usize>| {
            origin
                .filter(|&origin| whole.cells[origin] != Cell::Absent)
                .map_or(Cell::Absent, |origin| Cell::Fixed(solved.cells[origin]))
        };
        let mut board = Board {
            cells: origins.iter().map(kept).collect(),
            preferred: origins
                .iter()
                .map(|origin| origin.map_or(0, |origin| solved.cells[origin]))
                .collect(),
            ..Board::open((window.width, window.height), levels, wraps)
        };
        board.weights = whole.weights.as_ref().map(|map| {
            map.pick(board.slab.window, |own| {
                columns
                    .iter()
                    .map(|column| own[column.unwrap_or(0)])
                    .collect()
            })
        });
        let mut is_open = vec![false; columns.len()];
        for place in places {
            for (x, y) in Window::at(place, 1).seen_from(window).grown(radius).cells() {
                if let Some(column) = board.column(x, y) {
                    is_open[column] = true;
                }
            }
        }
        for (cell, origin) in origins
            .iter()
            .enumerate()
            .filter(|(cell, _)| is_open[cell / levels])
        {
            match origin.map(|origin| whole.cells[origin]) {
                Some(Cell::Among(choices)) => board.limit_to_set(cell, whole.set(choices)),
                Some(content @ (Cell::Open | Cell::Given(_))) => board.cells[cell] = content,
                _ => {}
            }
        }
        Self { board, origins }
    }

    /// The index here of a cell of the whole board.
    pub fn find(&self, origin: usize) -> Option<usize> {
        self.origins.iter().position(|own| *own == Some(origin))
    }

    /// The cells that are open again.
    pub fn open_cells(&self) -> Vec<usize> {
        (0..self.origins.len())
            .filter(|&cell| self.board.cells[cell].is_solved_for())
            .collect()
    }

    /// The variants that the cells had.
    pub fn before(&self) -> Patch {
        Patch {
            width: self.board.slab.window.width,
            levels: self.board.slab.levels,
            cells: self.board.preferred.clone(),
        }
    }

    /// Fills the open cells. Each keeps its variant where that still fits.
    pub fn solve(&self, model: &Model, rng: &mut Rng, steps: &mut u64) -> Option<Patch> {
        let open = self
            .board
            .cells
            .iter()
            .filter(|cell| cell.is_solved_for())
            .count() as u64;
        let mut budget = Budget {
            backtracks: LEAST_BACKTRACKS + open / CELLS_PER_BACKTRACK,
            steps: *steps,
        };
        let solved = search(
            model,
            &self.board,
            Heuristics {
                preferred_first: true,
                ..Heuristics::default()
            },
            rng,
            &mut budget,
        );
        *steps = budget.steps;
        solved.ok()
    }

    /// Writes a solution into that of the whole board.
    pub fn put_back(&self, solved: &Patch, whole: &mut Patch) {
        for cell in self.open_cells() {
            if let Some(origin) = self.origins[cell] {
                whole.cells[origin] = solved.cells[cell];
            }
        }
    }
}
