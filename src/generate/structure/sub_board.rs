//! A window of a large board as a board of its own, so that solving it costs only its own size.
//!
//! Mending tries many small changes to a solved board. Each is a sub-board
//! [around](SubBoard::around) a few cells, which is limited further, solved, judged, and put back
//! only if it helps.
//!
//! Which cells are opened, and the budget and heuristics of the search, are frozen.

use crate::generate::{
    grid::{CellPos, Window},
    math::random::Rng,
    reopen::Reopening,
    rules::{Patch, VariantId},
    solve::{Board, Budget, Cell, Heuristics, Model, search},
};

/// A search may backtrack this often, and once more for every so many open cells. That is little,
/// because another try elsewhere is cheap.
const LEAST_BACKTRACKS: u64 = 12;
const CELLS_PER_BACKTRACK: u64 = 8;

/// A board that was cut from a *whole* board, and knows where its cells came from.
pub(crate) struct SubBoard {
    /// It lies on flat land from the origin, wherever the whole board lies.
    pub board: Board,
    /// For each cell, its index in the whole board, or `None` if it lies beyond that board.
    pub origins: Vec<Option<usize>>,
}

impl SubBoard {
    /// Cuts out a window, which is counted from the whole board's corner and may reach over its
    /// edges. Cells keep their limits and weights, but prefer no variant. A cell beyond an edge
    /// that does not wrap is absent.
    ///
    /// `wraps` are the sub-board's own. An axis may wrap only if the window goes all the way round.
    pub fn cut(whole: &Board, window: Window, wraps: (bool, bool)) -> Self {
        let levels = whole.slab.levels;
        let columns = || window.cells().map(|(x, y)| whole.column(x, y));
        let mut origins = Vec::with_capacity(window.area() * levels);
        for column in columns() {
            origins.extend((0..levels).map(|level| Some(column? * levels + level)));
        }
        let mut board = Board::open((window.width, window.height), levels, wraps);
        for (cell, origin) in origins.iter().enumerate() {
            match origin.map_or(Cell::Absent, |origin| whole.cells[origin]) {
                Cell::Among(number) => board.limit_to_set(cell, whole.set(number)),
                content => board.cells[cell] = content,
            }
        }
        if let Some(weights) = &whole.weights {
            // A column beyond the whole board is absent, so any weights will do for it.
            let pick = |entries: &[u32]| {
                Vec::from_iter(columns().map(|column| entries[column.unwrap_or(0)]))
            };
            board.weights = Some(weights.pick(board.slab.window, pick));
        }
        Self { board, origins }
    }

    /// Opens the columns within `radius` of some cells of a solved board, as far as the whole board
    /// has them open. The fixed frame around them is `margin` cells thick. Every cell prefers the
    /// variant that it has in `solved`.
    pub fn around(
        whole: &Board,
        solved: &Patch,
        cells: &[usize],
        radius: usize,
        margin: usize,
    ) -> Self {
        let all = whole.slab.window;
        let centers = nearest_columns(whole, cells);
        let bounding_box = Window::around(centers.iter().copied()).unwrap_or(all);
        let mut window = bounding_box.grown(radius + margin);
        // A window that would overlap itself goes round exactly once, and wraps as the whole does.
        let wraps_x = whole.wraps.0 && window.width > all.width;
        let wraps_y = whole.wraps.1 && window.height > all.height;
        if wraps_x {
            window.width = all.width;
        }
        if wraps_y {
            window.height = all.height;
        }

        let mut sub_board = Self::cut(whole, window, (wraps_x, wraps_y));
        sub_board.prefer(&solved.cells);
        let near = |center| Window::at(center, 1).seen_from(window).grown(radius);
        let open = centers.into_iter().map(near);
        sub_board.reopen(open, |origin| Some(solved.cells[origin]))
    }

    /// Leaves open only the columns in some windows of the sub-board. Every other cell is fixed to
    /// what `solved` gives for its index in the whole board, as in [`Reopening::fix_the_rest`].
    pub fn reopen(
        self,
        open: impl IntoIterator<Item = Window>,
        solved: impl Fn(usize) -> Option<VariantId>,
    ) -> Self {
        let Self { board, origins } = self;
        let mut reopening = Reopening::new(board);
        for window in open {
            reopening.open_window(window);
        }
        let board = reopening.fix_the_rest(|cell| solved(origins[cell]?));
        Self { board, origins }
    }

    /// Lets each cell prefer its entry in a list with a variant for each cell of the whole board.
    pub fn prefer(&mut self, variants: &[VariantId]) {
        let variant_of = |origin: &Option<usize>| origin.map_or(0, |origin| variants[origin]);
        self.board.preferred = self.origins.iter().map(variant_of).collect();
    }

    /// The index in the sub-board of a cell of the whole board, if the sub-board has that cell.
    pub fn find(&self, origin: usize) -> Option<usize> {
        self.origins.iter().position(|own| *own == Some(origin))
    }

    /// The indices of the cells that are solved for.
    pub fn open_cells(&self) -> Vec<usize> {
        (0..self.origins.len())
            .filter(|&cell| self.board.cells[cell].is_solved_for())
            .collect()
    }

    /// The variants that the cells had, in a sub-board from [`around`](Self::around).
    pub fn before(&self) -> Patch {
        Patch {
            width: self.board.slab.window.width,
            levels: self.board.slab.levels,
            cells: self.board.preferred.clone(),
        }
    }

    /// Fills the open cells, and takes the work from `steps`. Each cell keeps its preferred variant
    /// where that still fits, so that a change does not spread. `None` if a short search fails.
    pub fn solve(&self, model: &Model, rng: &mut Rng, steps: &mut u64) -> Option<Patch> {
        let open_cells = self.board.cells.iter().filter(|cell| cell.is_solved_for());
        let mut budget = Budget {
            backtracks: LEAST_BACKTRACKS + open_cells.count() as u64 / CELLS_PER_BACKTRACK,
            steps: *steps,
        };
        let heuristics = Heuristics {
            preferred_first: true,
            ..Heuristics::default()
        };
        let solved = search(model, &self.board, heuristics, rng, &mut budget);
        *steps = budget.steps;
        solved.ok()
    }

    /// Writes the open cells of the sub-board's solution into the solution of the whole board.
    pub fn put_back(&self, solved: &Patch, whole: &mut Patch) {
        for cell in self.open_cells() {
            if let Some(origin) = self.origins[cell] {
                whole.cells[origin] = solved.cells[cell];
            }
        }
    }
}

/// The columns of some cells, counted from the board's corner. Across an edge that wraps, each is
/// taken to lie where it is nearest to the first. So on a board 10 wide, 9 and 0 become 9 and 10.
fn nearest_columns(board: &Board, cells: &[usize]) -> Vec<CellPos> {
    let window = board.slab.window.seen_from(board.slab.window);
    let column_of = |cell: usize| window.cell(cell / board.slab.levels);
    let nearest = |along: i64, first: i64, size: usize| {
        let size = size as i64;
        first + (along - first + size / 2).rem_euclid(size) - size / 2
    };
    let first = column_of(cells[0]);
    let mut columns = Vec::from_iter(cells.iter().copied().map(column_of));
    for column in &mut columns {
        if board.wraps.0 {
            column.x = nearest(column.x, first.x, window.width);
        }
        if board.wraps.1 {
            column.y = nearest(column.y, first.y, window.height);
        }
    }
    columns
}
