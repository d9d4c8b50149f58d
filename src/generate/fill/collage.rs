//! Fills a flat board with pieces of a painted map.
//!
//! An open cell looks for a source of the map whose surroundings suit its own, and a piece is copied
//! outward from there for as far as it fits. Propagation keeps the gaps between pieces fillable, mostly.
//! Where one is not, the pieces around it are taken out and the rest stay.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use super::{CollageSource, MapCell, OFF_THE_MAP};
use crate::generate::{
    grid::{Side, Window},
    math::random::Rng,
    rules::{Patch, VariantId, bits},
    solve::{Board, Budget, Event, Model, Watch, sparse::SparseDomains},
};

/// So many sources are compared, each over the cells within so many steps.
const CANDIDATES: usize = 16;
const COMPARED: usize = 4;
/// What a step takes from a piece's reach. It ends more readily where plain ground could follow.
const STEP_TO_PLAIN: u64 = 10;
const OTHER_STEP: u64 = 3;
/// The reach of what is copied inward from fixed cells.
const REACH_FROM_FRAME: u64 = 40;
/// The rest of a piece is dropped after so many parts of it did not fit.
const MISFITS_OF_A_PIECE: u32 = 3;
/// After so many choices have failed in a cell, it tries the variant that it had, and then a repair follows.
const FAILURES_OF_A_CELL: u32 = 2;
/// A repair takes out the pieces within this many cells, and further for each earlier repair there.
const REPAIR_RADIUS: usize = 3;
const RADIUS_PER_REPAIR: usize = 2;

/// Fills the open cells of a board, within as many repairs as the budget has backtracks.
///
/// `sources` has for each cell the map's cell that it was copied from, or 0. Those of fixed cells are read, so
/// that what they cut can be finished, and on success the others are written.
pub(crate) fn collage(
    model: &Model,
    pieces: &CollageSource,
    board: &Board,
    sources: &mut [MapCell],
    rng: &mut Rng,
    budget: &mut Budget,
    watch: Watch,
) -> Option<Patch> {
    let count = board.cells.len();
    let mut order = Vec::from_iter(0..count);
    for last in (1..count).rev() {
        order.swap(last, rng.index(last + 1));
    }
    let mut collage = Collage {
        model,
        pieces,
        board,
        rng,
        domains: SparseDomains::new(model.sparse_rules(), board),
        decisions: vec![None; count],
        heat: vec![0; count],
        taken_by: vec![0; count],
        pieces_begun: 0,
        watch,
    };
    let is_filled = collage.fill(&order, sources, *budget);
    budget.steps = budget.steps.saturating_sub(collage.domains.steps);
    if !is_filled {
        return None;
    }
    for (cell, source) in sources
        .iter_mut()
        .enumerate()
        .filter(|&(cell, _)| board.cells[cell].is_solved_for())
    {
        *source = collage.decisions[cell].map_or(0, |(_, source)| source);
    }
    Some(Patch {
        width: board.slab.window.width,
        levels: 1,
        cells: collage.domains.into_variants(),
    })
}

struct Collage<'a> {
    model: &'a Model,
    pieces: &'a CollageSource,
    board: &'a Board,
    rng: &'a mut Rng,
    domains: SparseDomains<'a>,
    /// The variant of each cell that was decided and not merely forced, and its source or 0.
    decisions: Vec<Option<(VariantId, MapCell)>>,
    /// The repairs that each cell has been near.
    heat: Vec<u8>,
    /// The number of the last piece that reached each cell.
    taken_by: Vec<u32>,
    pieces_begun: u32,
    watch: Watch<'a>,
}

/// A cell, and the source to copy into it.
type Copied = (usize, usize);

/// Units that are each copied whole or not at all, nearest first.
#[derive(Default)]
struct Piece {
    copies: Vec<Copied>,
    units: Vec<Range<usize>>,
}

impl Collage<'_> {
    /// Cells begin pieces in this order.
    fn fill(&mut self, order: &[usize], sources: &[MapCell], budget: Budget) -> bool {
        if !self.domains.reset(self.board, |_| None) {
            return false;
        }
        self.tell_of_all();
        self.finish_what_is_cut(order, sources);
        for _ in 0..=budget.backtracks {
            let Some(&stuck) = order.iter().find(|&&cell| !self.decide(cell, budget.steps)) else {
                return true;
            };
            if self.domains.steps > budget.steps {
                break;
            }
            self.tell(stuck, Event::Conflict);
            self.take_out(stuck);
            self.domains
                .reset(self.board, |cell| Some(self.decisions[cell]?.0));
            self.tell_of_all();
        }
        false
    }

    #[inline]
    fn tell(&self, cell: usize, event: Event) {
        if let Some(watch) = self.watch {
            watch(self.board.slab.cell(cell), event);
        }
    }

    fn tell_of_all(&self) {
        if self.watch.is_some() {
            for cell in
                (0..self.decisions.len()).filter(|&cell| self.board.cells[cell].is_solved_for())
            {
                let only = bits::only_member(self.domains.of(cell));
                self.tell(cell, Event::Holds(only.map(|only| only as VariantId)));
            }
        }
    }

    /// Copies the rest of each object in the fixed cells, and then a little more of their lakes and woods.
    fn finish_what_is_cut(&mut self, order: &[usize], sources: &[MapCell]) {
        let (board, example) = (self.board, &self.pieces.example);
        let known = order
            .iter()
            .map(|&cell| (cell, sources[cell] as usize))
            .filter(|&(cell, source)| source != 0 && !board.cells[cell].is_solved_for());
        for (cell, source) in known.clone() {
            let members = self
                .pieces
                .motif(source)
                .filter_map(|(member, x, y)| Some((board.shifted(cell, x, y)?, member)));
            self.copy(&Vec::from_iter(members.filter(|&(cell, _)| {
                board.cells[cell].is_solved_for() && self.decisions[cell].is_none()
            })));
        }
        for (cell, source) in known {
            let reach = if example.cells[source] == example.plain {
                0
            } else {
                REACH_FROM_FRAME
            };
            for (side, next) in self.neighbors(cell) {
                if self.decisions[next].is_none() {
                    self.copy_piece(next, example.beside(source, side), reach);
                }
            }
        }
    }

    fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> + use<> {
        let all = Side::COMPASS.into_iter().zip(self.domains.neighbors[cell]);
        all.filter(|&(_, other)| other != u32::MAX)
            .map(|(side, other)| (side, other as usize))
    }

    /// Returns `false` if it needs a repair, or the steps are spent.
    fn decide(&mut self, cell: usize, most_steps: u64) -> bool {
        for failures in 0..=FAILURES_OF_A_CELL {
            if !self.domains.is_open(cell) {
                break;
            }

            let old = self.board.preferred.get(cell).copied();
            let old = old.filter(|&old| {
                (self.heat[cell] > 0 || failures == FAILURES_OF_A_CELL)
                    && self.domains.has(cell, old)
            });
            let (variant, source) = old.map_or_else(|| self.best_choice(cell), |old| (old, None));
            if let Some(source) = source {
                let mut unit = Vec::new();
                if self.add_unit(cell, source, &mut unit) && self.copy(&unit) {
                    let reach =
                        u64::from(self.pieces.example.reach) * (60 + self.rng.below(81)) / 100;
                    self.copy_piece(cell, source, reach);
                    return true;
                }
            } else {
                self.domains.keep_only(cell, variant);
                if self.domains.settle() {
                    self.decisions[cell] = Some((variant, 0));
                    self.tell(cell, Event::Chosen(variant));
                    self.tell_of_all();
                    return true;
                }
            }
            self.domains.forbid(cell, variant);
            if !self.domains.settle() || self.domains.steps > most_steps {
                return false;
            }
        }
        !self.domains.is_open(cell)
    }

    /// Undoes the decisions around a cell, with the whole of any object among them.
    fn take_out(&mut self, stuck: usize) {
        let radius = REPAIR_RADIUS + RADIUS_PER_REPAIR * usize::from(self.heat[stuck]);
        for (x, y) in Window::square(0, 0, 1).grown(radius).cells() {
            let Some(cell) = self.board.shifted(stuck, x, y) else {
                continue;
            };
            self.heat[cell] = self.heat[cell].saturating_add(1);
            let Some((_, source)) = self.decisions[cell].take() else {
                continue;
            };
            for (_, x, y) in self.pieces.motif(source as usize) {
                if let Some(member) = self.board.shifted(cell, x, y) {
                    self.decisions[member] = None;
                }
            }
        }
    }

    /// Whether a cell can hold a source's variant, and no weight or guide is against that.
    #[inline]
    fn suits(&self, cell: usize, source: usize) -> bool {
        let variant = self.pieces.example.cells[source];
        self.domains.has(cell, variant)
            && (!self.domains.is_open(cell)
                || match &self.board.weights {
                    Some(map) => map.is_wanted(cell, variant, self.domains.of(cell)),
                    None => !self.model.weights.is_zero(variant),
                })
    }

    /// Adds what is copied with a source: its object, or else itself alone. Unless all of that suits, it adds nothing and returns `false`.
    fn add_unit(&self, cell: usize, source: usize, copies: &mut Vec<Copied>) -> bool {
        let known = copies.len();
        if self.pieces.example.motifs[source] == 0 {
            copies.extend(self.suits(cell, source).then_some((cell, source)));
        }
        for (member, x, y) in self.pieces.motif(source) {
            let Some(cell) = self
                .board
                .shifted(cell, x, y)
                .filter(|&cell| self.suits(cell, member))
            else {
                copies.truncate(known);
                break;
            };
            copies.push((cell, member));
        }
        copies.len() > known
    }

    /// Of some sources that are drawn by weight, that whose surroundings suit an open cell's best, with its variant. If
    /// each is part of an object that does not fit, it is one of those variants alone.
    fn best_choice(&mut self, cell: usize) -> (VariantId, Option<usize>) {
        let (example, open) = (&self.pieces.example, self.domains.of(cell));
        let shift = |(x, y)| {
            Some((
                self.board.shifted(cell, x, y)?,
                (y * i64::from(example.width) + x) as isize,
            ))
        };
        let around = Vec::from_iter(
            Window::square(0, 0, 1)
                .grown(COMPARED)
                .cells()
                .filter_map(shift),
        );
        let (mut best, mut least, mut unit, mut steps) = (None, u32::MAX, Vec::new(), 0);
        let (weights, mut sum) = (self.model.weights.plain(), 0);
        let sums = Vec::from_iter(bits::members(open).map(|variant| {
            sum += weights[variant];
            (sum, variant as VariantId)
        }));
        let mut variant = sums[0].1;
        for _ in 0..CANDIDATES {
            variant = match &self.board.weights {
                Some(map) => map.draw(cell, open, &[], self.rng).unwrap_or(variant),
                None => {
                    let target = self.rng.below(sum);
                    sums.get(sums.partition_point(|&(sum, _)| sum <= target))
                        .map_or(variant, |&(_, drawn)| drawn)
                }
            };
            let Some(source) = self.pieces.draw(variant, self.rng) else {
                continue;
            };
            let mut misfit = 0;
            for row in around.chunks(2 * COMPARED + 1) {
                if misfit >= least {
                    break;
                }
                for &(other, offset) in row {
                    let wanted = example.cells[source.wrapping_add_signed(offset)];
                    misfit += u32::from(!self.domains.has(other, wanted))
                        << u32::from(wanted != OFF_THE_MAP);
                }
                steps += 4 * row.len() as u64;
            }
            if misfit < least && self.add_unit(cell, source, &mut unit) {
                (best, least) = (Some(source), misfit);
            }
            if least == 0 {
                break;
            }
        }
        self.domains.steps += steps;
        (best.map_or(variant, |source| example.cells[source]), best)
    }

    fn copy_piece(&mut self, cell: usize, source: usize, reach: u64) {
        let piece = self.piece(cell, source, reach);
        self.copy_what_fits(&piece, &piece.units, &mut { MISFITS_OF_A_PIECE });
    }

    /// What suits around a source, as far as it reaches.
    fn piece(&mut self, cell: usize, source: usize, reach: u64) -> Piece {
        let (example, mut piece) = (&self.pieces.example, Piece::default());
        self.pieces_begun += 1;
        // It stops at what is less favoured than its beginning, or else weights would only choose where it begins.
        let least_weight = self.rng.below(example.weight(source));
        let mut queue = BinaryHeap::from([Reverse((0, cell, source))]);
        while let Some(Reverse((cost, cell, source))) = queue.pop() {
            // A piece does not run on under another.
            let is_anothers = self.decisions[cell].is_some_and(|(_, own)| own as usize != source)
                || !self.board.cells[cell].is_solved_for();
            let known = piece.copies.len();
            if std::mem::replace(&mut self.taken_by[cell], self.pieces_begun) == self.pieces_begun
                || is_anothers
                || example.weight(source) <= least_weight && example.cells[source] != example.plain
                || !self.add_unit(cell, source, &mut piece.copies)
            {
                continue;
            }
            piece.units.push(known..piece.copies.len());
            piece.copies[known..]
                .iter()
                .for_each(|&(cell, _)| self.taken_by[cell] = self.pieces_begun);
            for &(cell, source) in &piece.copies[known..] {
                let variant = example.cells[source];
                for (side, next) in self
                    .neighbors(cell)
                    .filter(|&(_, next)| self.taken_by[next] != self.pieces_begun)
                {
                    let can_end = bits::contains(
                        self.model.rules.allowed(variant.into(), side),
                        example.plain.into(),
                    );
                    let cost = cost + if can_end { STEP_TO_PLAIN } else { OTHER_STEP };
                    if cost <= reach {
                        queue.push(Reverse((cost, next, example.beside(source, side))));
                    }
                }
            }
        }
        self.domains.steps += 100 * piece.copies.len() as u64;
        piece
    }

    /// Tries all units at once, since one propagation for many cells is far cheaper, and then each half.
    fn copy_what_fits(&mut self, piece: &Piece, units: &[Range<usize>], failures_left: &mut u32) {
        if *failures_left == 0 {
            return;
        }
        let fitting = units
            .iter()
            .map(|unit| &piece.copies[unit.clone()])
            .filter(|unit| unit.iter().all(|&(cell, source)| self.suits(cell, source)));
        if self.copy(&Vec::from_iter(fitting.flatten().copied())) {
            return;
        }
        *failures_left -= 1;
        if units.len() > 1 {
            let (nearer, further) = units.split_at(units.len() / 2);
            self.copy_what_fits(piece, nearer, failures_left);
            self.copy_what_fits(piece, further, failures_left);
        }
    }

    /// Copies all or nothing, and says which.
    fn copy(&mut self, copies: &[Copied]) -> bool {
        let cells = &self.pieces.example.cells;
        if !copies
            .iter()
            .all(|&(cell, source)| self.domains.has(cell, cells[source]))
        {
            return false;
        }
        for &(cell, source) in copies {
            if self.domains.is_open(cell) {
                self.domains.keep_only(cell, cells[source]);
            }
        }
        let fits = self.domains.settle();
        for &(cell, source) in copies
            .iter()
            .filter(|&&(cell, _)| fits && self.board.cells[cell].is_solved_for())
        {
            self.decisions[cell] = Some((cells[source], source as MapCell));
            self.tell(cell, Event::Chosen(cells[source]));
        }
        self.tell_of_all();
        fits
    }
}
