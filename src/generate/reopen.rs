//! Solving a part of a map again: some cells are open, and the rest keep their tiles.
//!
//! A block of a Layered world, an edit, a mended road and a block of a finite map are all solved in
//! this way, which is known as large neighbourhood search. Since the open cells must fit the fixed
//! cells around them, any solution can be pasted over the old tiles, and a valid map stays valid.
//!
//! Saved tiles depend on which cells are open. How the board is put together may change freely.

use super::{
    grid::Window,
    rules::VariantId,
    solve::{Board, Cell},
};

/// Builds the board on which a part of a solved map is solved again.
///
/// It starts from a board that says what each cell may hold if the cell is open. Mark the cells to
/// open, and then call [`fix_the_rest`](Self::fix_the_rest). For a few cells of a large board,
/// start from [`SubBoard::cut`](super::structure::SubBoard::cut).
pub(crate) struct Reopening {
    board: Board,
    is_open: Vec<bool>,
}

impl Reopening {
    /// Begins with no cell open.
    pub fn new(board: Board) -> Self {
        Self {
            is_open: vec![false; board.cells.len()],
            board,
        }
    }

    /// Opens one cell, by its index on the board.
    pub fn open_cell(&mut self, cell: usize) {
        self.is_open[cell] = true;
    }

    /// Takes back the opening of one cell, such as a pin inside an open window.
    pub fn close_cell(&mut self, cell: usize) {
        self.is_open[cell] = false;
    }

    /// Opens all levels of the columns in a window, which has the coordinates of the board's slab.
    /// The window continues across an edge that wraps, and ends at any other edge.
    pub fn open_window(&mut self, window: Window) {
        let board_window = self.board.slab.window;
        let window = window.seen_from(board_window);
        if self.board.wraps.0 {
            // What reaches past the east edge comes in again from the west.
            let width = board_window.width as i64;
            let x = window.x.rem_euclid(width);
            self.open_rows(Window { x, ..window });
            self.open_rows(Window { x, ..window }.moved(-width, 0));
        } else {
            self.open_rows(window);
        }
    }

    /// Opens a window that is counted from the board's corner, up to the west and east edges.
    fn open_rows(&mut self, window: Window) {
        let levels = self.board.slab.levels;
        let width = self.board.slab.window.width as i64;
        let west = window.x.clamp(0, width) as usize;
        let east = (window.x + window.width as i64).clamp(0, width) as usize;
        for y in window.y..window.y + window.height as i64 {
            if let Some(row_start) = self.board.column(0, y) {
                self.is_open[(row_start + west) * levels..(row_start + east) * levels].fill(true);
            }
        }
    }

    /// Returns the board, with each cell that is not open fixed to the variant that `solved` gives
    /// for its index. A cell for which `solved` gives `None` has no tile yet, and becomes absent.
    ///
    /// Opening never loosens the board that was begun with. Its limits hold in the open cells, its
    /// absent cells stay absent, and its fixed cells are fixed to what `solved` gives.
    pub fn fix_the_rest(self, solved: impl Fn(usize) -> Option<VariantId>) -> Board {
        let Self { mut board, is_open } = self;
        for (index, (cell, is_open)) in board.cells.iter_mut().zip(is_open).enumerate() {
            let stays = *cell == Cell::Absent || (is_open && cell.is_solved_for());
            if !stays {
                *cell = solved(index).map_or(Cell::Absent, Cell::Fixed);
            }
        }
        board
    }
}
