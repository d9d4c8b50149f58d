//! Fills a board of any size block by block.
//!
//! One search over a large board thrashes, because somewhere there is always a conflict whose cause
//! lies far back. Here a conflict costs only its own block.

use super::causes;
use crate::generate::{
    grid::Window,
    math::random::Rng,
    rules::{Patch, VariantId},
    solve::{
        Board, Budget, Cell, CellChoice, Event, Heuristics, Model, Unsolved, Watch, watched_search,
    },
};

/// A board this small is first tried whole.
const MOST_CELLS_AT_ONCE: usize = 4096;
const CELLS_PER_BACKTRACK: usize = 8;
const BLOCK: usize = 16;
/// Cells past a block that are solved with it and then forgotten, so that it ends where more can
/// follow.
const LOOKAHEAD: usize = 4;
/// How much further a failed block reaches into finished ones with each try, at first.
const FIRST_REACH: usize = 4;
const TRIES_BEFORE_ROWS: u64 = 2;
/// On a board that wraps, the first blocks can leave a last one that no nearby change mends. So
/// after this many tries the sweep begins again, with twice as many.
const FIRST_TRIES_IF_WRAPPED: u64 = 64;
/// Bounds the memory of one search.
const MAX_WINDOW_WORDS: usize = 1 << 20;

/// Fills a board, or says why not.
pub(crate) fn sweep(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    steps: u64,
    watch: Watch,
) -> Result<Patch, Unsolved> {
    // A guide's wish is followed blindly, so a dead end must be seen as early as it can be.
    let may_be_lazy = !board.is_guided() && board.preferred.is_empty();
    let mut budget = Budget {
        backtracks: board.cells.len() as u64 / 2,
        steps,
    };
    if board.cells.len() <= MOST_CELLS_AT_ONCE {
        match watched_search(
            model,
            board,
            Heuristics {
                most_propagated: may_be_lazy.then_some(Heuristics::LAZY),
                ..heuristics
            },
            rng,
            &mut budget,
            watch,
        ) {
            Ok(solved) => return Ok(solved),
            Err(unsolved) if unsolved.is_impossible => {
                let blamed = causes(model, board, rng);
                return Err(Unsolved { blamed, ..unsolved });
            }
            Err(_) => {}
        }
    }
    let steps = budget.steps;
    let max_tries = if board.wraps == (false, false) {
        u64::MAX
    } else {
        FIRST_TRIES_IF_WRAPPED
    };
    let mut sweep = Sweep {
        model,
        board,
        heuristics,
        rng,
        steps,
        max_tries,
        done: Vec::new(),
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
        cells: sweep.done.into_iter().flatten().collect(),
    })
}

struct Sweep<'a> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    rng: &'a mut Rng,
    steps: u64,
    max_tries: u64,
    done: Vec<Option<VariantId>>,
    watch: Watch<'a>,
}

impl Sweep<'_> {
    fn fill_all(&mut self) -> Result<(), Unsolved> {
        self.done = vec![None; self.board.cells.len()];
        self.tell_what_is_done(0..self.done.len());
        // Blocks of equal size, so that none is a sliver.
        let cuts = |size: usize| {
            let count = (size / BLOCK).max(1);
            let cut = move |index: usize| (index as u64 * size as u64 / count as u64) as usize;
            (0..count).map(move |index| (cut(index), cut(index + 1)))
        };
        for (south, north) in cuts(self.board.slab.window.height) {
            for (west, east) in cuts(self.board.slab.window.width) {
                self.fill(Window {
                    x: west as i64,
                    y: south as i64,
                    width: east - west,
                    height: north - south,
                })?;
            }
        }
        Ok(())
    }

    fn fill(&mut self, block: Window) -> Result<(), Unsolved> {
        let words = self.model.rules.everything().len();
        let (mut tries, mut least_reach, mut most_reach) = (1u64, LOOKAHEAD, usize::MAX);
        loop {
            // Most failures are bad luck, and larger windows fail more often, so every second try
            // is the smallest, every fourth is the next size, and so on.
            let extra = FIRST_REACH * ((1 << tries.trailing_zeros().min(20)) - 1);
            let reach = (least_reach + extra).min(most_reach);
            let (part, origins) = self.cut_out(block.grown(reach));
            // Only what is stuck on the region's own terms is impossible.
            let is_bound = (part.cells.iter().zip(&origins)).any(|(cell, origin)| {
                origin.is_some_and(|origin| {
                    matches!(
                        (self.board.cells[origin], cell),
                        (Cell::Open | Cell::Among(_), Cell::Fixed(_))
                    )
                })
            });
            let is_all = origins.iter().flatten().count() >= self.board.cells.len() && !is_bound;
            let mut budget = Budget {
                backtracks: if is_all {
                    u64::MAX
                } else {
                    (part.cells.len() / CELLS_PER_BACKTRACK) as u64 + tries
                },
                steps: self.steps,
            };
            // Other orders close in around holes that may be past filling. Rows leave a way out.
            let mut heuristics = Heuristics {
                most_propagated: (tries == 1
                    && !is_all
                    && !part.is_guided()
                    && part.preferred.is_empty())
                .then_some(Heuristics::LAZY),
                ..self.heuristics
            };
            if tries > TRIES_BEFORE_ROWS && !is_all && self.rng.below(2) == 0 {
                heuristics.choice = CellChoice::Scanline;
            }
            let result = self.search(&part, &origins, heuristics, &mut budget);
            self.steps = budget.steps;
            if let Ok(solved) = &result {
                self.keep(block, solved, &origins);
            }
            self.tell_what_is_done(origins.iter().flatten().copied());
            let unsolved = match result {
                Ok(_) => return Ok(()),
                Err(unsolved) if unsolved.is_impossible && is_bound => {
                    least_reach = reach + FIRST_REACH;
                    Unsolved {
                        is_impossible: false,
                        ..unsolved
                    }
                }
                Err(unsolved) => unsolved,
            };
            if unsolved.is_impossible || self.steps == 0 || tries == self.max_tries {
                let cell = origins[unsolved.cell]
                    .or(self
                        .board
                        .column(block.x, block.y)
                        .map(|column| column * self.board.slab.levels))
                    .unwrap_or(0);
                let blamed = if unsolved.is_impossible {
                    self.causes_in(part, &origins)
                } else {
                    Vec::new()
                };
                return Err(Unsolved {
                    cell,
                    blamed,
                    ..unsolved
                });
            }
            tries += 1;
            if part.cells.len() * words > MAX_WINDOW_WORDS {
                most_reach = most_reach.min(reach);
            }
        }
    }

    fn search(
        &mut self,
        part: &Board,
        origins: &[Option<usize>],
        heuristics: Heuristics,
        budget: &mut Budget,
    ) -> Result<Patch, Unsolved> {
        let (board, watch) = (self.board, self.watch);
        let in_whole = |cell, event| {
            if let Some((watch, origin)) =
                watch.zip(part.slab.index(cell).and_then(|own| origins[own]))
            {
                watch(board.slab.cell(origin), event);
            }
        };
        watched_search(
            self.model,
            part,
            heuristics,
            self.rng,
            budget,
            watch.and(Some(&in_whole as _)),
        )
    }

    /// To a watcher, this takes back the lookahead and what a failed search left.
    fn tell_what_is_done(&self, cells: impl Iterator<Item = usize>) {
        if let Some(watch) = self.watch {
            for cell in cells.filter(|&cell| self.board.cells[cell].is_solved_for()) {
                watch(self.board.slab.cell(cell), Event::Holds(self.done[cell]));
            }
        }
    }

    /// The cells of the whole board that make a part of it impossible.
    fn causes_in(&mut self, mut part: Board, origins: &[Option<usize>]) -> Vec<usize> {
        // Given cells in the part's frame are suspects too.
        for (cell, origin) in part.cells.iter_mut().zip(origins) {
            if let Some(given @ Cell::Given(_)) = origin.map(|origin| self.board.cells[origin]) {
                *cell = given;
            }
        }
        let causes = causes(self.model, &part, self.rng);
        causes
            .into_iter()
            .filter_map(|cell| origins[cell])
            .collect()
    }

    /// Keeps the block, and what was solved again of finished ones.
    fn keep(&mut self, block: Window, solved: &Patch, origins: &[Option<usize>]) {
        let (width, levels) = (self.board.slab.window.width, self.board.slab.levels);
        for (&variant, origin) in solved.cells.iter().zip(origins) {
            if let Some(at) = *origin
                && (self.done[at].is_some()
                    || block.contains((at / levels % width) as i64, (at / levels / width) as i64))
            {
                self.done[at] = Some(variant);
            }
        }
    }

    /// A window as a board of its own, framed by the finished cells around it, with the index that
    /// each of its cells has in the whole.
    fn cut_out(&self, window: Window) -> (Board, Vec<Option<usize>>) {
        let whole = self.board;
        // The start and length of the open part of an axis, and whether it goes all the way round.
        let span = |start: i64, length: usize, size: usize, wraps: bool| {
            if !wraps {
                let (first, end) = (start.max(0), (start + length as i64).min(size as i64));
                (first, (end - first) as usize, false)
            } else if length + 1 >= size {
                (0, size, true)
            } else {
                (start, length, false)
            }
        };
        let (x, width, wraps_x) = span(
            window.x,
            window.width,
            whole.slab.window.width,
            whole.wraps.0,
        );
        let (y, height, wraps_y) = span(
            window.y,
            window.height,
            whole.slab.window.height,
            whole.wraps.1,
        );
        let open = Window {
            x,
            y,
            width,
            height,
        };
        let framed = Window {
            x: x - i64::from(!wraps_x),
            y: y - i64::from(!wraps_y),
            width: width + 2 * usize::from(!wraps_x),
            height: height + 2 * usize::from(!wraps_y),
        };
        let levels = whole.slab.levels;
        let places = || {
            framed
                .cells()
                .flat_map(|column| (0..levels).map(move |level| (column, level)))
        };
        let origins = Vec::from_iter(
            places().map(|((x, y), level)| Some(whole.column(x, y)? * levels + level)),
        );
        let cell = |(((x, y), _), origin): ((_, usize), &Option<usize>)| match origin
            .map(|at| (whole.cells[at], self.done[at]))
        {
            Some((cell, _)) if open.contains(x, y) => cell,
            Some(
                (Cell::Given(variant) | Cell::Fixed(variant), _)
                | (Cell::Open | Cell::Among(_), Some(variant)),
            ) => Cell::Fixed(variant),
            _ => Cell::Absent,
        };
        let mut part = Board {
            cells: places().zip(&origins).map(cell).collect(),
            ..Board::open((framed.width, framed.height), levels, (wraps_x, wraps_y))
        };
        if !whole.preferred.is_empty() {
            part.preferred = origins
                .iter()
                .map(|origin| origin.map_or(0, |at| whole.preferred[at]))
                .collect();
        }
        if let Some(map) = &whole.weights {
            // A column beyond the board is absent, so any weights will do for it.
            let from = || framed.cells().map(|(x, y)| whole.column(x, y).unwrap_or(0));
            part.weights = Some(map.pick(part.slab.window, |columns| {
                from().map(|column| columns[column]).collect()
            }));
        }
        for index in 0..part.cells.len() {
            if let Cell::Among(choices) = part.cells[index] {
                part.limit_to_set(index, whole.set(choices));
            }
        }
        (part, origins)
    }
}
