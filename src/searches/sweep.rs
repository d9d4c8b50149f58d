//! Fills a board of any size block by block.
//!
//! One search over a large board thrashes, because somewhere there is always a conflict whose cause
//! lies far back. Here a conflict costs only its own block. Blocks are filled row by row, each
//! against the finished blocks beside it. A block that fails is tried again with a larger window,
//! which opens finished cells again.
//!
//! Unlike the Layered generator, a sweep has no ground to fall back on, and so it can fail. It
//! calls a board impossible only if a window is so without any cell that the sweep itself chose.

use std::ops::Range;

use super::causes;
use crate::generate::{
    grid::Window,
    math::random::Rng,
    rules::{Patch, VariantId, bits},
    solve::{
        Board, Budget, Cell, CellChoice, Event, Heuristics, Model, Unsolved, Watch, watched_search,
    },
    structure::SubBoard,
};

/// A board of at most so many cells is first tried whole.
const MOST_CELLS_AT_ONCE: usize = 4096;
/// The search of a window may backtrack once for every so many cells, and once for each try.
const CELLS_PER_BACKTRACK: usize = 8;
/// The least side of a block, in cells, on a board that is large enough.
const BLOCK_SIDE: usize = 16;
/// The cells past a block that are solved with it and then forgotten, so that the block ends in a
/// way that more can follow.
const LOOKAHEAD: usize = 4;
/// The unit in which a failed block's window grows, in cells on each side.
const GROWTH: usize = 4;
/// After so many tries at a block, half of the further tries go row by row.
const TRIES_BEFORE_ROWS: u64 = 2;
/// On a board that wraps, the first blocks can leave a last block that no nearby change mends. So
/// after this many tries at a block the sweep begins again, and then allows twice as many.
const FIRST_TRIES_IF_WRAPPED: u64 = 64;
/// A window stops growing once its domains take more words than this, which bounds the memory.
const MAX_WINDOW_WORDS: usize = 1 << 20;

/// Fills a board within so many solver steps, or says why not.
pub(crate) fn sweep(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    steps: u64,
    watch: Watch,
) -> Result<Patch, Unsolved> {
    let mut budget = Budget {
        backtracks: board.cells.len() as u64 / 2,
        steps,
    };
    if board.cells.len() <= MOST_CELLS_AT_ONCE {
        let first_try = Heuristics {
            most_propagated: laziness(board),
            ..heuristics
        };
        match watched_search(model, board, first_try, rng, &mut budget, watch) {
            Ok(solved) => return Ok(solved),
            Err(unsolved) if unsolved.is_impossible => {
                let blamed = causes(model, board, rng);
                return Err(Unsolved { blamed, ..unsolved });
            }
            Err(_) => {}
        }
    }
    let wraps = board.wraps != (false, false);
    let max_tries = if wraps {
        FIRST_TRIES_IF_WRAPPED
    } else {
        u64::MAX
    };
    let mut sweep = Sweep {
        model,
        board,
        heuristics,
        rng,
        steps: budget.steps,
        max_tries,
        finished: Vec::new(),
        watch,
    };
    while let Err(unsolved) = sweep.fill_all() {
        if unsolved.is_impossible || sweep.steps == 0 {
            return Err(unsolved);
        }
        sweep.max_tries = sweep.max_tries.saturating_mul(2);
    }
    Ok(Patch {
        width: board.slab.window.width,
        levels: board.slab.levels,
        cells: sweep.finished.into_iter().flatten().collect(),
    })
}

/// The [`Heuristics::most_propagated`] for a first try at a board. A guide's wish or a preferred
/// variant is followed blindly, so with either a dead end must be seen as early as it can be.
fn laziness(board: &Board) -> Option<usize> {
    let may_be_lazy = !board.is_guided() && board.preferred.is_empty();
    may_be_lazy.then_some(Heuristics::LAZY)
}

struct Sweep<'a> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    rng: &'a mut Rng,
    /// The solver steps that are left.
    steps: u64,
    /// The tries at one block, after which the sweep begins again.
    max_tries: u64,
    /// The variant of each cell whose block is finished.
    finished: Vec<Option<VariantId>>,
    watch: Watch<'a>,
}

impl Sweep<'_> {
    /// Forgets all that is finished, and fills the blocks row by row from the south-west.
    fn fill_all(&mut self) -> Result<(), Unsolved> {
        self.finished = vec![None; self.board.cells.len()];
        self.tell_what_is_finished(0..self.finished.len());
        for rows in block_spans(self.board.slab.window.height) {
            for columns in block_spans(self.board.slab.window.width) {
                self.fill_block(Window {
                    x: columns.start as i64,
                    y: rows.start as i64,
                    width: columns.len(),
                    height: rows.len(),
                })?;
            }
        }
        Ok(())
    }

    /// Tries windows around a block until one is solved, or there is no point in going on.
    fn fill_block(&mut self, block: Window) -> Result<(), Unsolved> {
        let words = bits::words_for(self.model.rules.variants());
        // The reach is how many cells a window has on each side of the block.
        let mut least_reach = LOOKAHEAD;
        let mut most_reach = usize::MAX;
        let mut tries = 1u64;
        loop {
            // Most failures are bad luck, and larger windows fail more often. So every second try
            // has the smallest window, every fourth the next size, and so on: the ruler sequence.
            let growth = GROWTH * ((1 << tries.trailing_zeros().min(20)) - 1);
            let reach = (least_reach + growth).min(most_reach);
            let window = self.cut_out(block.grown(reach));
            let result = self.search(&window, tries);
            if let Ok(solved) = &result {
                self.keep(block, &window, solved);
            }
            self.tell_what_is_finished(window.origins.iter().flatten().copied());
            let Err(mut unsolved) = result else {
                return Ok(());
            };
            if unsolved.is_impossible && self.is_framed_by_own_choices(&window) {
                // The board may be possible, but no window of this size is.
                unsolved.is_impossible = false;
                least_reach = reach + GROWTH;
            }
            if unsolved.is_impossible || self.steps == 0 || tries == self.max_tries {
                return Err(self.on_whole_board(unsolved, block, window));
            }
            tries += 1;
            if window.board.cells.len() * words > MAX_WINDOW_WORDS {
                most_reach = most_reach.min(reach);
            }
        }
    }

    /// A window as a board of its own, framed by the finished and the given cells around it.
    fn cut_out(&self, window: Window) -> SubBoard {
        let whole = self.board;
        let size = whole.slab.window;
        let x = AxisSpan::new(window.x, window.width, size.width, whole.wraps.0);
        let y = AxisSpan::new(window.y, window.height, size.height, whole.wraps.1);
        let framed = Window {
            x: x.start - x.frame() as i64,
            y: y.start - y.frame() as i64,
            width: x.length + 2 * x.frame(),
            height: y.length + 2 * y.frame(),
        };
        let open = Window {
            x: x.frame() as i64,
            y: y.frame() as i64,
            width: x.length,
            height: y.length,
        };
        let mut sub_board = SubBoard::cut(whole, framed, (x.goes_round, y.goes_round));
        if !whole.preferred.is_empty() {
            sub_board.prefer(&whole.preferred);
        }
        sub_board.reopen([open], |origin| match whole.cells[origin] {
            Cell::Given(variant) | Cell::Fixed(variant) => Some(variant),
            _ => self.finished[origin],
        })
    }

    /// Whether some cell in the frame of a window has a variant that the sweep chose. The failure
    /// of such a window says nothing about the board.
    fn is_framed_by_own_choices(&self, window: &SubBoard) -> bool {
        let was_free = |origin| matches!(self.board.cells[origin], Cell::Open | Cell::Among(_));
        let mut cells = window.board.cells.iter().zip(&window.origins);
        cells.any(|(cell, origin)| matches!(cell, Cell::Fixed(_)) && origin.is_some_and(was_free))
    }

    /// Searches a window once. `tries` counts the tries at its block, with this one.
    fn search(&mut self, window: &SubBoard, tries: u64) -> Result<Patch, Unsolved> {
        let whole = self.board;
        let board = &window.board;
        let mut budget = Budget {
            backtracks: (board.cells.len() / CELLS_PER_BACKTRACK) as u64 + tries,
            steps: self.steps,
        };
        let mut heuristics = Heuristics {
            most_propagated: None,
            ..self.heuristics
        };
        let is_whole_board = window.origins.iter().flatten().count() >= whole.cells.len()
            && !self.is_framed_by_own_choices(window);
        if is_whole_board {
            // There is no larger window to try, so this search must settle it.
            budget.backtracks = u64::MAX;
        } else if tries == 1 {
            heuristics.most_propagated = laziness(board);
        } else if tries > TRIES_BEFORE_ROWS && self.rng.below(2) == 0 {
            // Other orders close in around holes that may be past filling. Rows leave a way out.
            heuristics.choice = CellChoice::Scanline;
        }

        let watch = self.watch;
        let tell_on_whole_board = |cell, event| {
            let origin = board.slab.index(cell).and_then(|own| window.origins[own]);
            if let (Some(watch), Some(origin)) = (watch, origin) {
                watch(whole.slab.cell(origin), event);
            }
        };
        let watch: Watch = watch.and(Some(&tell_on_whole_board));
        let result = watched_search(self.model, board, heuristics, self.rng, &mut budget, watch);
        self.steps = budget.steps;
        result
    }

    /// Keeps of a solved window the block itself, and the finished cells that were solved again.
    /// The rest was lookahead.
    fn keep(&mut self, block: Window, window: &SubBoard, solved: &Patch) {
        let width = self.board.slab.window.width;
        let levels = self.board.slab.levels;
        let is_in_block = |cell: usize| {
            let column = cell / levels;
            block.contains((column % width) as i64, (column / width) as i64)
        };
        for (&variant, &origin) in solved.cells.iter().zip(&window.origins) {
            if let Some(origin) = origin
                && (self.finished[origin].is_some() || is_in_block(origin))
            {
                self.finished[origin] = Some(variant);
            }
        }
    }

    /// Tells the watcher, if there is one, what is finished of some cells. That takes back what it
    /// has seen of the lookahead, and whatever a failed search left.
    fn tell_what_is_finished(&self, cells: impl Iterator<Item = usize>) {
        let Some(watch) = self.watch else { return };
        for cell in cells.filter(|&cell| self.board.cells[cell].is_solved_for()) {
            let event = Event::Holds(self.finished[cell]);
            watch(self.board.slab.cell(cell), event);
        }
    }

    /// Restates the failure of a block's window with cells of the whole board, and adds the cells
    /// to blame if the window is impossible.
    fn on_whole_board(&mut self, unsolved: Unsolved, block: Window, window: SubBoard) -> Unsolved {
        let first_column = self.board.column(block.x, block.y).unwrap_or(0);
        let cell = window.origins[unsolved.cell].unwrap_or(first_column * self.board.slab.levels);
        let blamed = if unsolved.is_impossible {
            self.causes_in(window)
        } else {
            Vec::new()
        };
        Unsolved {
            cell,
            blamed,
            ..unsolved
        }
    }

    /// The cells of the whole board that make a window of it impossible.
    fn causes_in(&mut self, window: SubBoard) -> Vec<usize> {
        let SubBoard { mut board, origins } = window;
        // Given cells in the window's frame are suspects too.
        for (cell, origin) in board.cells.iter_mut().zip(&origins) {
            if let Some(given @ Cell::Given(_)) = origin.map(|origin| self.board.cells[origin]) {
                *cell = given;
            }
        }
        let blamed = causes(self.model, &board, self.rng);
        blamed.iter().filter_map(|&cell| origins[cell]).collect()
    }
}

/// Cuts an axis of so many cells into blocks of nearly equal length, so that none is a sliver.
fn block_spans(size: usize) -> impl Iterator<Item = Range<usize>> {
    let count = (size / BLOCK_SIDE).max(1);
    let start_of = move |block: usize| (block as u64 * size as u64 / count as u64) as usize;
    (0..count).map(move |block| start_of(block)..start_of(block + 1))
}

/// The open cells of a window along one axis of the board.
struct AxisSpan {
    start: i64,
    length: usize,
    /// Whether the span is all of an axis that wraps, so that it wraps itself.
    goes_round: bool,
}

impl AxisSpan {
    /// Fits a span to an axis of `size` cells. It is cut off at an edge that does not wrap, and
    /// takes all of an axis that wraps if its two frames would otherwise meet.
    fn new(start: i64, length: usize, size: usize, wraps: bool) -> Self {
        let goes_round = wraps && length + 1 >= size;
        let mut cells = start..start + length as i64;
        if goes_round {
            cells = 0..size as i64;
        } else if !wraps {
            cells = cells.start.max(0)..cells.end.min(size as i64);
        }
        Self {
            start: cells.start,
            length: (cells.end - cells.start) as usize,
            goes_round,
        }
    }

    /// The thickness of the frame at each end, in cells.
    fn frame(&self) -> usize {
        usize::from(!self.goes_round)
    }
}
