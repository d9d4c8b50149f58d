//! Solving a part of a valid patch afresh. Whatever happens, the patch stays valid.

use super::{Filling, Revision, Tiles};
use crate::generate::{
    environment::Conditions,
    fill::{CollageSource, MapCell, collage},
    grid::Window,
    math::random::Rng,
    rules::{Patch, WeightMap},
    solve::{Board, Budget, Cell, Heuristics, Model, Watch, narrow, watched_search},
    structure::{Mender, RARE, Structure, join_exits},
};

/// A rectangle whose networks cannot be mended is filled afresh. These say for each attempt whether ways between
/// its exits are laid first, which suits rare networks.
const EXITS_FIRST: [bool; 3] = [false, false, true];
const EXITS_FIRST_IF_RARE: [bool; 3] = [true, false, false];

/// How a refill went, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Whole,
    InParts,
    /// Some cells keep what they had.
    FellBack,
}

/// The board with each cell limited to what propagation leaves it.
fn narrowed(model: &Model, board: &Board) -> Option<Board> {
    let (open, mut board) = (narrow(model, board)?, board.clone());
    for cell in 0..board.cells.len() {
        board.restrict(cell, open.row(cell), &model.rules);
    }
    Some(board)
}

pub(super) struct Refill<'a> {
    pub model: &'a Model,
    pub revision: Revision,
    pub filling: &'a Filling,
    pub structure: &'a Structure,
    /// Those of the whole patch.
    pub conditions: &'a Conditions,
    pub seed: u64,
    pub rng: Rng,
    pub steps: u64,
    pub watch: Watch<'a>,
}

impl Refill<'_> {
    /// Solves a rectangle of some tiles against the cells around it, which they must include.
    ///
    /// Sets with parity constraints rarely close a large one, so a failed one is tried in quarters.
    pub fn rectangle(&mut self, tiles: &mut Tiles, inside: Window) -> Outcome {
        if self.replace(tiles, inside) {
            return Outcome::Whole;
        }
        if inside.width.max(inside.height) <= self.revision.smallest_split || self.steps == 0 {
            return Outcome::FellBack;
        }
        // The fifth part lies over the seams of the four.
        let quarter = Window {
            width: inside.width.div_ceil(2),
            height: inside.height.div_ceil(2),
            ..inside
        };
        let (east, north) = (
            (inside.width - quarter.width) as i64,
            (inside.height - quarter.height) as i64,
        );
        let mut outcome = Outcome::InParts;
        for (x, y) in [
            (0, 0),
            (east, 0),
            (0, north),
            (east, north),
            (east / 2, north / 2),
        ] {
            outcome = outcome.max(self.rectangle(tiles, quarter.moved(x, y)));
        }
        outcome
    }

    /// Unless it returns `true`, nothing has changed.
    fn replace(&mut self, tiles: &mut Tiles, inside: Window) -> bool {
        let place = inside.grown(1).seen_from(self.conditions.slab.window);
        let networks = if self.structure.binds_whole_map() {
            &[][..]
        } else {
            &self.structure.networks
        };
        let before = (!networks.is_empty()).then(|| tiles.variants.cut(place));
        let is_rare = before.as_ref().is_some_and(|before| {
            networks
                .iter()
                .all(|network| RARE * network.size_in(&before.cells) < before.cells.len())
        });
        for exits_first in if is_rare {
            EXITS_FIRST_IF_RARE
        } else {
            EXITS_FIRST
        } {
            let mut board = self.framed_board(&tiles.variants, inside);
            let unforced = before.as_ref().filter(|_| exits_first).map(|before| {
                let unforced = board.clone();
                join_exits(self.model, networks, &mut board, before, &mut self.rng);
                unforced
            });
            let mut sources = tiles.sources.as_ref().map(|sources| sources.cut(place));
            let solved = match (self.filling, &mut sources) {
                (Filling::Collage(pieces), Some(sources)) => {
                    board.preferred = tiles.variants.cut(place).cells;
                    self.collage(pieces, &board, sources)
                }
                (Filling::Chain(chain), _) if chain.sweeps > 0 => {
                    board.preferred = chain.propose(&self.model.weights, &board, &mut self.rng);
                    self.solve(&board, inside.area())
                }
                _ => {
                    if !board.is_guided() {
                        board.preferred = self.structure.bounds.horizon(
                            &board.slab,
                            &self.model.rules,
                            self.seed,
                        );
                    }
                    self.solve(&board, inside.area() * tiles.variants.levels)
                }
            };
            let Some(mut solved) = solved else {
                if exits_first {
                    continue;
                }
                return false;
            };
            if let Some(before) = &before {
                let mender = Mender::new(self.model, &mut self.rng, &mut self.steps);
                let Some(joined) = self.structure.reconnect(
                    mender,
                    unforced.as_ref().unwrap_or(&board),
                    before,
                    solved.clone(),
                ) else {
                    continue;
                };
                // A cell that mending has changed is no copy of the map.
                for (cell, source) in sources
                    .iter_mut()
                    .flat_map(|sources| sources.cells.iter_mut().enumerate())
                {
                    if joined.cells[cell] != solved.cells[cell] {
                        *source = 0;
                    }
                }
                solved = joined;
            }
            tiles.variants.paste(&solved, place.x, place.y);
            if let (Some(all), Some(own)) = (&mut tiles.sources, &sources) {
                all.paste(own, place.x, place.y);
            }
            return true;
        }
        false
    }

    fn collage(
        &mut self,
        pieces: &CollageSource,
        board: &Board,
        sources: &mut Patch<MapCell>,
    ) -> Option<Patch> {
        let mut budget = Budget {
            backtracks: self.revision.repairs,
            steps: self.steps,
        };
        // A collage takes it for granted that any variant has a neighbour on every side.
        let narrowed = if self.model.is_consistent {
            None
        } else {
            Some(narrowed(self.model, board)?)
        };
        let solved = collage(
            self.model,
            pieces,
            narrowed.as_ref().unwrap_or(board),
            &mut sources.cells,
            &mut self.rng,
            &mut budget,
            self.watch,
        );
        self.steps = budget.steps;
        solved
    }

    /// A few attempts, from the quickest to the surest.
    fn solve(&mut self, board: &Board, cells: usize) -> Option<Patch> {
        // Tiles of weight 0 that reach in from the frame spread if their cells go first. If they go
        // last, the block is harder to close.
        let has_zeros = board.weights.as_ref().is_some_and(WeightMap::has_zeros);
        let has_horizon = !board.preferred.is_empty()
            && !matches!(self.filling, Filling::Chain(chain) if chain.sweeps > 0);
        let plain = Heuristics {
            preferred_first: has_horizon,
            ..Heuristics::default()
        };
        let zeros_last = Heuristics {
            zeros_last: has_zeros,
            ..plain
        };
        if self.model.gains_by_laziness() && !board.is_guided() && !has_horizon {
            for lazy in self.revision.lazy_attempts(self.model.rules.variants()) {
                let heuristics = Heuristics {
                    most_propagated: Some(lazy.most_propagated),
                    ..zeros_last
                };
                if let Some(solved) =
                    self.attempt(board, cells / lazy.cells_per_backtrack, heuristics)
                {
                    return Some(solved);
                }
            }
        }
        let backtracks = cells / self.revision.cells_per_backtrack;
        if has_zeros && let Some(solved) = self.attempt(board, backtracks, zeros_last) {
            return Some(solved);
        }
        self.attempt(board, backtracks, plain)
    }

    fn attempt(
        &mut self,
        board: &Board,
        backtracks: usize,
        heuristics: Heuristics,
    ) -> Option<Patch> {
        let mut budget = Budget {
            backtracks: (self.revision.least_backtracks + backtracks) as u64,
            steps: self.steps,
        };
        let result = watched_search(
            self.model,
            board,
            heuristics,
            &mut self.rng,
            &mut budget,
            self.watch,
        );
        self.steps = budget.steps;
        result.ok()
    }

    /// The rectangle is open as far as it lies in the world, and the line around it and the pins are fixed.
    fn framed_board(&self, patch: &Patch, inside: Window) -> Board {
        let Conditions {
            slab,
            pinned,
            weights,
        } = self.conditions;
        let framed = inside.grown(1);
        let mut board = Board::over(slab.cut(framed));
        board.weights = weights.as_ref().map(|map| map.cut(framed));
        for (row, old) in framed.rows_in(slab.window).enumerate() {
            let is_line = row == 0 || row == framed.height - 1;
            for x in (0..framed.width).step_by(if is_line { 1 } else { framed.width - 1 }) {
                let old = &patch.cells[(old.start + x) * patch.levels..];
                for (cell, &variant) in board.cells_of(row * framed.width + x).iter_mut().zip(old) {
                    *cell = Cell::Fixed(variant);
                }
            }
        }
        for &pin in pinned {
            if let Some(cell) = board.slab.index(slab.cell(pin)) {
                board.cells[cell] = Cell::Fixed(patch.cells[pin]);
            }
        }
        self.structure.bounds.confine(&mut board, &self.model.rules);
        board
    }
}
