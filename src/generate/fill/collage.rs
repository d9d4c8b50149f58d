//! Fills a flat board with pieces of a painted map: patch-based texture synthesis, under rules.
//!
//! Rules between neighbours cannot say what a village or a forest looks like, so the map itself is
//! copied. In a random order, each open cell looks for a *source*, a cell of the map whose
//! surroundings suit its own. A *piece* of the map is then copied outward from the source for as
//! far as it fits. Propagation keeps the gaps between pieces fillable, mostly. Where a gap is not,
//! a *repair* undoes the cells around it, and the rest stay.
//!
//! A piece is made of *units*, each copied whole or not at all: a motif, or else a single cell.
//!
//! Every constant, draw and count of steps here is frozen.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use super::{
    BlockTiles, CollageSource, FillContext, FillMethod, MapCell, NO_SOURCE, OFF_THE_MAP,
    example::MotifCell,
};
use crate::generate::{
    grid::{Side, Window},
    math::random::Rng,
    rules::{Patch, VariantId, bits},
    solve::{Board, Budget, Event, Model, SparseDomains, Watch, narrow},
};

/// The sources that are drawn for a cell, of which the best begins a piece.
const CANDIDATES: usize = 16;
/// A source's surroundings are compared with the cell's up to this many cells away.
const COMPARED_RADIUS: usize = 4;
/// What a step outward takes from a piece's reach where plain ground could follow. It is more than
/// elsewhere, so that pieces tend to end in the open and not in the middle of a lake.
const COST_OF_STEP_TO_PLAIN: u64 = 10;
const COST_OF_OTHER_STEP: u64 = 3;
/// The reach of a piece that continues inward from a fixed cell.
const REACH_FROM_FRAME: u64 = 40;
/// The rest of a piece is dropped after so many tries to copy parts of it have failed.
const FAILURES_OF_A_PIECE: u32 = 3;
/// After so many choices have failed in a cell, the cell tries the variant that it had before the
/// collage. If that fails too, a repair follows. A cell that a repair has reached tries its old
/// variant first.
const FAILURES_OF_A_CELL: u32 = 2;
/// A repair undoes the units within this many cells, and further for each earlier repair there.
const REPAIR_RADIUS: usize = 3;
const RADIUS_PER_REPAIR: usize = 2;
/// The steps that are counted for work beside propagation.
const STEPS_PER_COMPARED_CELL: u64 = 4;
const STEPS_PER_CELL_OF_A_PIECE: u64 = 100;

impl FillMethod for CollageSource {
    fn fill(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        board.preferred = old.variants.cells.clone();
        // A collage takes it for granted that any open variant has a neighbour on every side. If
        // the model does not promise that, propagation must first remove the variants that have
        // none.
        let narrowed_board = if context.model.is_consistent {
            None
        } else {
            Some(narrowed(context.model, board)?)
        };
        let mut sources = old.sources.clone()?;
        let mut budget = Budget {
            backtracks: context.revision.repairs,
            steps: context.steps,
        };
        let variants = collage(
            context.model,
            self,
            narrowed_board.as_ref().unwrap_or(board),
            &mut sources.cells,
            &mut context.rng,
            &mut budget,
            context.watch,
        );
        context.steps = budget.steps;
        Some(BlockTiles {
            variants: variants?,
            sources: Some(sources),
        })
    }

    /// A block finishes the motifs and pieces that its frame cuts through.
    fn keeps_sources(&self) -> bool {
        true
    }
}

/// The board with each cell limited to the variants that propagation leaves it, or `None` if some
/// cell is left with none.
fn narrowed(model: &Model, board: &Board) -> Option<Board> {
    let open = narrow(model, board)?;
    let mut board = board.clone();
    for cell in 0..board.cells.len() {
        board.restrict(cell, open.row(cell), &model.rules);
    }
    Some(board)
}

/// Fills the open cells of a board, within as many repairs as the budget has backtracks.
///
/// `sources` has for each cell the cell of the map that it was copied from, or [`NO_SOURCE`]. The
/// sources of fixed cells are read, so that what the frame cuts can be finished. On success the
/// sources of the other cells are written.
fn collage(
    model: &Model,
    map: &CollageSource,
    board: &Board,
    sources: &mut [MapCell],
    rng: &mut Rng,
    budget: &mut Budget,
    watch: Watch,
) -> Option<Patch> {
    let count = board.cells.len();
    // A Fisher-Yates shuffle.
    let mut order = Vec::from_iter(0..count);
    for last in (1..count).rev() {
        order.swap(last, rng.index(last + 1));
    }
    let mut collage = Collage {
        model,
        map,
        board,
        rng,
        domains: SparseDomains::new(model.sparse_rules(), board),
        decisions: vec![None; count],
        repairs_near: vec![0; count],
        reached_by: vec![0; count],
        piece_number: 0,
        watch,
    };
    let is_filled = collage.fill(&order, sources, *budget);
    budget.steps = budget.steps.saturating_sub(collage.domains.steps);
    if !is_filled {
        return None;
    }
    for (cell, decision) in collage.decisions.iter().enumerate() {
        if board.cells[cell].is_solved_for() {
            sources[cell] = decision.map_or(NO_SOURCE, |decision| decision.source);
        }
    }
    Some(Patch {
        width: board.slab.window.width,
        levels: 1,
        cells: collage.domains.into_variants(),
    })
}

/// A collage in the making.
struct Collage<'a> {
    model: &'a Model,
    map: &'a CollageSource,
    board: &'a Board,
    rng: &'a mut Rng,
    domains: SparseDomains<'a>,
    /// What was put in each cell. A cell that propagation alone has left one variant has `None`.
    decisions: Vec<Option<PlacedVariant>>,
    /// For each cell, the number of repairs that have reached it.
    repairs_near: Vec<u8>,
    /// For each cell, the number of the last piece that reached it.
    reached_by: Vec<u32>,
    /// The number of the piece that is growing, from 1.
    piece_number: u32,
    watch: Watch<'a>,
}

/// A variant that the collage has put in a cell.
#[derive(Clone, Copy)]
struct PlacedVariant {
    variant: VariantId,
    /// [`NO_SOURCE`] if the variant was put there alone, and not as a copy.
    source: MapCell,
}

/// A cell of the board, and the source to copy into it.
#[derive(Clone, Copy)]
struct CellCopy {
    cell: usize,
    source: usize,
}

/// A part of the map that is laid out on the board, but not yet copied.
#[derive(Default)]
struct MapPiece {
    copies: Vec<CellCopy>,
    /// The range of `copies` that each unit has, from the nearest unit to the furthest.
    units: Vec<Range<usize>>,
}

/// A cell near an open cell, by which sources are compared.
struct NearCell {
    cell: usize,
    /// How far the index of the matching cell of the map lies from the index of a source.
    source_offset: isize,
}

impl Collage<'_> {
    /// Lets the cells begin pieces in `order`, and returns whether the board was filled.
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
            self.take_out_around(stuck);
            self.domains
                .reset(self.board, |cell| Some(self.decisions[cell]?.variant));
            self.tell_of_all();
        }
        false
    }

    /// Continues what the fixed cells cut through. First it copies the rest of each motif, and then
    /// a little more of each lake or wood.
    fn finish_what_is_cut(&mut self, order: &[usize], sources: &[MapCell]) {
        let board = self.board;
        let example = &self.map.example;
        let fixed_copies = order
            .iter()
            .filter(|&&cell| sources[cell] != NO_SOURCE && !board.cells[cell].is_solved_for())
            .map(|&cell| (cell, sources[cell] as usize));
        for (cell, source) in fixed_copies.clone() {
            let is_undecided = |copy: &CellCopy| {
                board.cells[copy.cell].is_solved_for() && self.decisions[copy.cell].is_none()
            };
            let motif = self.map.motif(source);
            let on_board = motif.filter_map(|member| self.lay_member(cell, member));
            let rest = Vec::from_iter(on_board.filter(is_undecided));
            self.copy(&rest);
        }
        for (cell, source) in fixed_copies {
            let is_plain = example.cells[source] == example.plain;
            let reach = if is_plain { 0 } else { REACH_FROM_FRAME };
            for (side, neighbor) in self.neighbors(cell) {
                if self.decisions[neighbor].is_none() {
                    self.copy_piece(neighbor, example.beside(source, side), reach);
                }
            }
        }
    }

    /// Leaves a cell with one variant, if it has several. Returns `false` if the cell needs a
    /// repair, or more than `most_steps` are spent.
    fn decide(&mut self, cell: usize, most_steps: u64) -> bool {
        for failures in 0..=FAILURES_OF_A_CELL {
            if !self.domains.is_open(cell) {
                break;
            }
            // The old tiles are known to fit together, so they are the way out of trouble.
            let is_in_trouble = self.repairs_near[cell] > 0 || failures == FAILURES_OF_A_CELL;
            let (variant, source) = match self.board.preferred.get(cell) {
                Some(&old) if is_in_trouble && self.domains.has(cell, old) => (old, None),
                _ => self.best_choice(cell),
            };
            let succeeded = match source {
                Some(source) => self.begin_piece(cell, source),
                None => self.put_alone(cell, variant),
            };
            if succeeded {
                return true;
            }
            self.domains.forbid(cell, variant);
            if !self.domains.settle() || self.domains.steps > most_steps {
                return false;
            }
        }
        !self.domains.is_open(cell)
    }

    /// Copies the unit of a source to a cell, and then a piece around it. Returns `false`, with
    /// nothing changed, if the unit does not fit.
    fn begin_piece(&mut self, cell: usize, source: usize) -> bool {
        let mut unit = Vec::new();
        if !self.add_unit(cell, source, &mut unit) || !self.copy(&unit) {
            return false;
        }
        // Pieces have from 60 to 140% of the example's reach.
        let percent = 60 + self.rng.below(81);
        let reach = u64::from(self.map.reach) * percent / 100;
        self.copy_piece(cell, source, reach);
        true
    }

    /// Puts a variant in a cell without copying anything, and returns whether it fits.
    fn put_alone(&mut self, cell: usize, variant: VariantId) -> bool {
        self.domains.keep_only(cell, variant);
        if !self.domains.settle() {
            return false;
        }
        self.decisions[cell] = Some(PlacedVariant {
            variant,
            source: NO_SOURCE,
        });
        self.tell(cell, Event::Chosen(variant));
        self.tell_of_all();
        true
    }

    /// The repair: undoes the decisions around a cell, with the whole of any motif among them.
    fn take_out_around(&mut self, stuck: usize) {
        let radius = REPAIR_RADIUS + RADIUS_PER_REPAIR * usize::from(self.repairs_near[stuck]);
        for (x, y) in Window::square(0, 0, 1).grown(radius).cells() {
            let Some(cell) = self.board.shifted(stuck, x, y) else {
                continue;
            };
            self.repairs_near[cell] = self.repairs_near[cell].saturating_add(1);
            let Some(decision) = self.decisions[cell].take() else {
                continue;
            };
            for member in self.map.motif(decision.source as usize) {
                if let Some(copy) = self.lay_member(cell, member) {
                    self.decisions[copy.cell] = None;
                }
            }
        }
    }

    /// Draws some sources for an open cell by weight, and returns the variant and the source whose
    /// surroundings suit the cell's best. If no drawn source can be copied, as when each belongs to
    /// a motif that does not fit, it returns the last drawn variant without a source.
    fn best_choice(&mut self, cell: usize) -> (VariantId, Option<usize>) {
        let example = &self.map.example;
        let open = self.domains.of(cell);
        let near_cells = self.near_cells(cell);
        let open_variants = CumulativeWeights::new(open, self.model.weights.plain());

        let mut variant = open_variants.first();
        let mut best_source = None;
        let mut least_cost = u32::MAX;
        let mut unit = Vec::new();
        let mut steps = 0;
        for _ in 0..CANDIDATES {
            let drawn = match &self.board.weights {
                Some(weights) => weights.draw(cell, open, &[], self.rng),
                None => open_variants.draw(self.rng),
            };
            variant = drawn.unwrap_or(variant);
            let Some(source) = self.map.draw(variant, self.rng) else {
                continue;
            };
            let cost = self.mismatch(source, &near_cells, least_cost, &mut steps);
            if cost < least_cost && self.add_unit(cell, source, &mut unit) {
                best_source = Some(source);
                least_cost = cost;
            }
            if least_cost == 0 {
                break;
            }
        }
        self.domains.steps += steps;
        let variant = best_source.map_or(variant, |source| example.cells[source]);
        (variant, best_source)
    }

    /// The cells of the board within [`COMPARED_RADIUS`] of a cell.
    fn near_cells(&self, cell: usize) -> Vec<NearCell> {
        let map_width = i64::from(self.map.example.width);
        let near_cell = |(x, y)| {
            Some(NearCell {
                cell: self.board.shifted(cell, x, y)?,
                source_offset: (y * map_width + x) as isize,
            })
        };
        let offsets = Window::square(0, 0, 1).grown(COMPARED_RADIUS).cells();
        offsets.filter_map(near_cell).collect()
    }

    /// How badly the surroundings of a source suit the near cells. A cell that cannot hold the
    /// map's tile costs 2, and a cell where the map has no tile costs 1. Counting stops early once
    /// the cost has reached `enough`.
    #[inline]
    fn mismatch(&self, source: usize, near: &[NearCell], enough: u32, steps: &mut u64) -> u32 {
        let variants = &self.map.example.cells;
        let mut cost = 0;
        for row in near.chunks(2 * COMPARED_RADIUS + 1) {
            if cost >= enough {
                break;
            }
            for near in row {
                let painted = variants[source.wrapping_add_signed(near.source_offset)];
                let is_ruled_out = !self.domains.has(near.cell, painted);
                // A shift, because a branch here could not be predicted.
                cost += u32::from(is_ruled_out) << u32::from(painted != OFF_THE_MAP);
            }
            *steps += STEPS_PER_COMPARED_CELL * row.len() as u64;
        }
        cost
    }

    /// Grows a piece from a source that is laid on a cell, and copies as much of it as fits.
    fn copy_piece(&mut self, cell: usize, source: usize, reach: u64) {
        let piece = self.grow_piece(cell, source, reach);
        let mut failures_left = FAILURES_OF_A_PIECE;
        self.copy_what_fits(&piece, &piece.units, &mut failures_left);
    }

    /// Lays out the units around a source that suit their cells, by Dijkstra's algorithm, until the
    /// cost of the steps from the source passes `reach`.
    fn grow_piece(&mut self, cell: usize, source: usize, reach: u64) -> MapPiece {
        let example = &self.map.example;
        let mut piece = MapPiece::default();
        self.piece_number += 1;
        // A piece tends to stop at sources that weigh less than its first. Otherwise weights would
        // only choose where pieces begin.
        let stopping_weight = self.rng.below(example.weight(source));
        // Ties in cost go to the lower cell, and then to the lower source.
        let mut queue = BinaryHeap::from([Reverse((0, cell, source))]);
        while let Some(Reverse((cost, cell, source))) = queue.pop() {
            if self.reached_by[cell] == self.piece_number {
                continue;
            }
            self.reached_by[cell] = self.piece_number;
            // A piece does not run on under another piece, nor under the frame.
            let is_taken = !self.board.cells[cell].is_solved_for()
                || self.decisions[cell].is_some_and(|placed| placed.source as usize != source);
            let is_too_light = || {
                example.weight(source) <= stopping_weight && example.cells[source] != example.plain
            };
            let unit_start = piece.copies.len();
            if is_taken || is_too_light() || !self.add_unit(cell, source, &mut piece.copies) {
                continue;
            }
            piece.units.push(unit_start..piece.copies.len());
            let unit = &piece.copies[unit_start..];
            for copy in unit {
                self.reached_by[copy.cell] = self.piece_number;
            }
            for copy in unit {
                for (side, neighbor) in self.neighbors(copy.cell) {
                    if self.reached_by[neighbor] == self.piece_number {
                        continue;
                    }
                    let cost = cost + self.cost_of_step(copy.source, side);
                    if cost <= reach {
                        queue.push(Reverse((cost, neighbor, example.beside(copy.source, side))));
                    }
                }
            }
        }
        self.domains.steps += STEPS_PER_CELL_OF_A_PIECE * piece.copies.len() as u64;
        piece
    }

    /// What it takes from a piece's reach to grow from a source across one side.
    #[inline]
    fn cost_of_step(&self, source: usize, side: Side) -> u64 {
        let example = &self.map.example;
        let allowed = self.model.rules.allowed(example.cells[source].into(), side);
        if bits::contains(allowed, example.plain.into()) {
            COST_OF_STEP_TO_PLAIN
        } else {
            COST_OF_OTHER_STEP
        }
    }

    /// Adds to `copies` the unit of a source that is laid on a cell. Unless all of the unit lies on
    /// the board and suits its cells, it adds nothing and returns `false`.
    fn add_unit(&self, cell: usize, source: usize, copies: &mut Vec<CellCopy>) -> bool {
        let unit_start = copies.len();
        let alone = CellCopy { cell, source };
        if self.map.example.motifs[source] == 0 && self.suits(alone) {
            copies.push(alone);
        }
        for member in self.map.motif(source) {
            match self.lay_member(cell, member) {
                Some(copy) if self.suits(copy) => copies.push(copy),
                _ => {
                    copies.truncate(unit_start);
                    break;
                }
            }
        }
        copies.len() > unit_start
    }

    /// Where a member of a motif goes if the motif's origin is laid on a cell, or `None` if that is
    /// off the board.
    #[inline]
    fn lay_member(&self, origin: usize, member: MotifCell) -> Option<CellCopy> {
        Some(CellCopy {
            cell: self
                .board
                .shifted(origin, member.x.into(), member.y.into())?,
            source: member.source as usize,
        })
    }

    /// Whether a cell can hold a source's variant, and no weight of 0 or guide speaks against it.
    #[inline]
    fn suits(&self, CellCopy { cell, source }: CellCopy) -> bool {
        let variant = self.map.example.cells[source];
        if !self.domains.has(cell, variant) {
            return false;
        }
        if !self.domains.is_open(cell) {
            return true;
        }
        match &self.board.weights {
            Some(weights) => weights.is_wanted(cell, variant, self.domains.of(cell)),
            None => !self.model.weights.is_zero(variant),
        }
    }

    /// Tries to copy some units of a piece all at once, since one propagation for many cells is far
    /// cheaper than one for each. If that fails, it tries the nearer half and then the further.
    fn copy_what_fits(
        &mut self,
        piece: &MapPiece,
        units: &[Range<usize>],
        failures_left: &mut u32,
    ) {
        if *failures_left == 0 {
            return;
        }
        let mut suited = Vec::new();
        for unit in units {
            let unit = &piece.copies[unit.clone()];
            if unit.iter().all(|&copy| self.suits(copy)) {
                suited.extend_from_slice(unit);
            }
        }
        if self.copy(&suited) {
            return;
        }
        *failures_left -= 1;
        if units.len() > 1 {
            let (nearer, further) = units.split_at(units.len() / 2);
            self.copy_what_fits(piece, nearer, failures_left);
            self.copy_what_fits(piece, further, failures_left);
        }
    }

    /// Makes all of some copies and returns `true`, or makes none if they lead to a conflict.
    fn copy(&mut self, copies: &[CellCopy]) -> bool {
        let variants = &self.map.example.cells;
        let is_possible = |copy: &CellCopy| self.domains.has(copy.cell, variants[copy.source]);
        if !copies.iter().all(is_possible) {
            return false;
        }
        for &CellCopy { cell, source } in copies {
            if self.domains.is_open(cell) {
                self.domains.keep_only(cell, variants[source]);
            }
        }
        let fits = self.domains.settle();
        for &CellCopy { cell, source } in copies {
            if fits && self.board.cells[cell].is_solved_for() {
                self.decisions[cell] = Some(PlacedVariant {
                    variant: variants[source],
                    source: source as MapCell,
                });
                self.tell(cell, Event::Chosen(variants[source]));
            }
        }
        self.tell_of_all();
        fits
    }

    /// The cells of the board that lie beside a cell, each with the side that it is on.
    fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> + use<> {
        let sides = Side::COMPASS.into_iter().zip(self.domains.neighbors[cell]);
        sides
            .filter(|&(_, neighbor)| neighbor != u32::MAX)
            .map(|(side, neighbor)| (side, neighbor as usize))
    }

    /// Passes an event to the watcher, if there is one.
    #[inline]
    fn tell(&self, cell: usize, event: Event) {
        if let Some(watch) = self.watch {
            watch(self.board.slab.cell(cell), event);
        }
    }

    /// Tells the watcher, if there is one, what every cell that is solved for holds now.
    fn tell_of_all(&self) {
        if self.watch.is_none() {
            return;
        }
        for (cell, content) in self.board.cells.iter().enumerate() {
            if content.is_solved_for() {
                let only = bits::only_member(self.domains.of(cell));
                self.tell(cell, Event::Holds(only.map(|only| only as VariantId)));
            }
        }
    }
}

/// Some variants, each after the sum of the weights up to and with it, for many draws by weight.
struct CumulativeWeights {
    entries: Vec<(u64, VariantId)>,
    total: u64,
}

impl CumulativeWeights {
    /// `variants` is a bit set that is not empty, and `weights` has the weight of every variant.
    fn new(variants: &[u64], weights: &[u64]) -> Self {
        let mut entries = Vec::new();
        let mut total = 0;
        for variant in bits::members(variants) {
            total += weights[variant];
            entries.push((total, variant as VariantId));
        }
        Self { entries, total }
    }

    fn first(&self) -> VariantId {
        self.entries[0].1
    }

    /// Draws a variant, or `None` if all weigh 0. Either way it takes one random number.
    #[inline]
    fn draw(&self, rng: &mut Rng) -> Option<VariantId> {
        let target = rng.below(self.total);
        let drawn = self.entries.partition_point(|&(sum, _)| sum <= target);
        self.entries.get(drawn).map(|&(_, variant)| variant)
    }
}
