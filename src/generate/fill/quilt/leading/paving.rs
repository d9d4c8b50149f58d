//! Paves a route with the map's own tiles.
//!
//! Each cell gets the source around which the line has most nearly the wanted *shape*, which is how
//! corners and banks are found. The solver then makes the tiles fit each other. If it cannot, or
//! parts the line, nothing is changed. The costs and the order of the cells are frozen.

use super::{
    super::tracing::{cells_of, steps_between},
    Leading,
    pavers::Shape,
};
use crate::generate::{
    fill::{MapCell, NO_SOURCE, OFF_THE_MAP},
    grid::{CellPos, Side, Slab, Window},
    rules::{WeightMap, bits},
    solve::{Board, Budget, Cell, Heuristics, search},
};

/// The solver may change the cells up to so far from a route, and from a tile that does not fit.
const REACH: usize = 2;
/// Of the sources whose shapes cost at most this more than the best, so many are compared by their seams.
const SLACK: i32 = 24;
const COMPARED: usize = 24;
/// What a cell gains by keeping its source.
const KEEPING: i32 = 30;
/// The limits of the solver. See [`Heuristics::most_propagated`].
const MOST_PROPAGATED: usize = 32;
const BACKTRACKS: u64 = 40;

/// A route's cells, with those around it that may change.
struct Bed {
    /// In the order of the route, each with how far it is from the brush.
    cells: Vec<(CellPos, usize)>,
    /// For each cell of the sewing, whether it is to be of the line.
    is_line: Vec<bool>,
    /// For each cell of the sewing, whether it has a motif that is in the way.
    is_cleared: Vec<bool>,
}

impl Leading<'_, '_> {
    /// Paves a route, or returns a cell at which that could not be done.
    pub(super) fn pave(&mut self, route: &[Window]) -> Result<(), CellPos> {
        self.lay(&self.bed_of(route, true), route)
    }

    /// Takes the line out of some cells, if the ground can be made to close over them.
    pub(super) fn erase(&mut self, cells: &[CellPos]) -> Result<(), CellPos> {
        let brushes = Vec::from_iter(cells.iter().map(|&cell| Window::at(cell, 1)));
        self.lay(&self.bed_of(&brushes, false), &[])
    }

    /// Gives a bed its tiles. The line must then run all along `route`.
    fn lay(&mut self, bed: &Bed, route: &[Window]) -> Result<(), CellPos> {
        let before = self.sewing.sources.cells.clone();
        self.choose_sources(bed);
        let outcome = self.make_fit(bed).and_then(|()| self.follows(bed, route));
        if outcome.is_err() {
            self.sewing.sources.cells = before;
        }
        let cloth = self.sewing.cloth;
        for &(cell, _) in &bed.cells {
            let index = self.index(cell);
            self.tracing.materials[index] = cloth.material(self.source(cell));
        }
        outcome
    }

    /// The bed in which the cells of some `brushes` are to be of the line, or not.
    fn bed_of(&self, brushes: &[Window], is_line: bool) -> Bed {
        let cloth = self.sewing.cloth;
        let mut bed = Bed {
            cells: Vec::new(),
            is_line: cells_of(self.tracing.window)
                .map(|at| self.tracing.is_line(at))
                .collect(),
            is_cleared: vec![false; self.tracing.window.area()],
        };
        let mut is_in_bed = vec![false; self.tracing.window.area()];
        let mut cleared = Vec::new();
        for distance in 0..=REACH {
            for cell in brushes
                .iter()
                .flat_map(|brush| cells_of(brush.grown(distance)))
            {
                if self.is_fixed(cell)
                    || self.tracing.kind.passes_under(self.tracing.material(cell))
                {
                    continue;
                }
                let index = self.index(cell);
                let source = self.source(cell);
                match cloth.built_motif(source) {
                    Some(motif) if distance < REACH && is_line && motif.is_slight() => {
                        let (column, row) = cloth.position(source);
                        cleared.extend(motif.sources.iter().map(|&member| {
                            let (x, y) = cloth.position(member);
                            (CellPos::new(cell.x + x - column, cell.y + y - row), member)
                        }));
                    }
                    Some(_) => continue,
                    None => {}
                }
                if distance == 0 {
                    bed.is_line[index] = is_line;
                }
                if !std::mem::replace(&mut is_in_bed[index], true) {
                    bed.cells.push((cell, distance));
                }
            }
        }
        for (cell, member) in cleared {
            if !self.is_fixed(cell) && self.source(cell) == member {
                bed.is_cleared[self.index(cell)] = true;
                if !std::mem::replace(&mut is_in_bed[self.index(cell)], true) {
                    bed.cells.push((cell, REACH));
                }
            }
        }
        bed
    }

    fn wanted_shape(&self, bed: &Bed, cell: CellPos) -> Shape {
        Shape::new(|east, north| {
            let index = self
                .tracing
                .window
                .index(CellPos::new(cell.x + east, cell.y + north))?;
            (!self
                .tracing
                .kind
                .passes_under(self.tracing.materials[index]))
            .then_some(bed.is_line[index])
        })
    }

    /// Gives new sources to the route and to the cells that touch it, and takes out what is cleared.
    fn choose_sources(&mut self, bed: &Bed) {
        let mut to_choose = Vec::new();
        for &(cell, distance) in &bed.cells {
            let index = self.index(cell);
            if distance < REACH || bed.is_cleared[index] {
                let old = std::mem::replace(&mut self.sewing.sources.cells[index], NO_SOURCE);
                let is_kept = !bed.is_cleared[index];
                to_choose.push((cell, if is_kept { old } else { NO_SOURCE }));
            }
        }
        for (cell, old) in to_choose {
            let index = self.index(cell);
            self.sewing.sources.cells[index] = self.best_source(bed, cell, old);
        }
    }

    fn best_source(&mut self, bed: &Bed, cell: CellPos, old: MapCell) -> MapCell {
        let cloth = self.sewing.cloth;
        let wanted = self.wanted_shape(bed, cell);
        let by_shape = self.pavers.by_shape.iter();
        let mut near =
            Vec::from_iter(by_shape.map(|(shape, sources)| (shape.cost(wanted), sources)));
        let least = near.iter().map(|&(cost, _)| cost).min().unwrap_or(0);
        near.retain(|&(cost, _)| cost <= least + SLACK);
        near.sort_by_key(|&(cost, _)| cost);
        let mut candidates = Vec::new();
        for &(cost, sources) in near.iter().cycle().take(COMPARED) {
            candidates.push((cost, sources[self.rng.index(sources.len())]));
        }

        // What a neighbour had beside it on the map needs no seam.
        let continued = Side::COMPASS.map(|side| {
            let (column, row) = cloth.position(self.source(cell.neighbor(side)));
            let (east, north) = side.offset();
            cloth.source_at(column - east, row - north)
        });
        let plain = self.pavers.by_variant[usize::from(cloth.spec.example.plain)];
        for source in continued.into_iter().chain([old, plain]) {
            if source != NO_SOURCE && cloth.built_motif(source).is_none() {
                let cost = Shape::around_source(cloth, self.tracing.kind, source).cost(wanted);
                candidates.push((cost - KEEPING * i32::from(source == old), source));
            }
        }

        let with_seams = |&(cost, source): &(i32, MapCell)| {
            let seam = |side: Side| {
                let neighbor = self.source(cell.neighbor(side));
                cloth.seam(self.sewing.rules, source, side, neighbor)
            };
            cost + Side::COMPASS.map(seam).into_iter().sum::<i32>() / 4
        };
        let best = candidates.into_iter().min_by_key(with_seams);
        best.map_or(NO_SOURCE, |(_, source)| source)
    }

    /// Whether a cell of a bed must have a tile of the line. The outer corner of a bend need not, since
    /// that may be mostly ground.
    fn must_be_line(&self, bed: &Bed, cell: CellPos) -> bool {
        let is_line = |side: Side| bed.is_line[self.index(cell.neighbor(side))];
        let is_between = |side: Side| is_line(side) && is_line(side.opposite());
        bed.is_line[self.index(cell)] && (is_between(Side::North) || is_between(Side::East))
    }

    /// The cells of a bed that are near a new tile which does not fit.
    fn misfits(&self, bed: &Bed) -> Vec<CellPos> {
        let cloth = self.sewing.cloth;
        let is_misfit = |cell: CellPos| {
            let source = self.source(cell);
            let fits = |side: Side| {
                let neighbor = cloth.variant(self.source(cell.neighbor(side)));
                let allowed = self.model.rules.allowed(cloth.variant(source).into(), side);
                neighbor == OFF_THE_MAP || bits::contains(allowed, neighbor.into())
            };
            let is_line = self.tracing.kind.is_made_of(cloth.material(source));
            source == NO_SOURCE
                || !Side::COMPASS.into_iter().all(fits)
                || !is_line && self.must_be_line(bed, cell)
        };
        let mut misfits = Vec::new();
        for &(cell, distance) in &bed.cells {
            if (distance < REACH || bed.is_cleared[self.index(cell)]) && is_misfit(cell) {
                misfits.push(cell);
            }
        }
        let is_near = |&cell: &CellPos| {
            misfits
                .iter()
                .any(|&misfit| steps_between(cell, misfit) <= REACH)
        };
        bed.cells
            .iter()
            .map(|&(cell, _)| cell)
            .filter(is_near)
            .collect()
    }

    /// Has the solver change the tiles of a bed that do not fit. Returns the cell at which it is stuck, if it is.
    fn make_fit(&mut self, bed: &Bed) -> Result<(), CellPos> {
        let cloth = self.sewing.cloth;
        let open = self.misfits(bed);
        let Some(around) = Window::around(open.iter().copied()) else {
            return Ok(());
        };
        let window = around.grown(1);
        let board = self.board_for(bed, &open, window);
        let heuristics = Heuristics {
            preferred_first: true,
            most_propagated: Some(MOST_PROPAGATED),
            ..Heuristics::default()
        };
        let mut budget = Budget {
            backtracks: BACKTRACKS,
            steps: u64::MAX,
        };
        let tiles = search(self.model, &board, heuristics, self.rng, &mut budget)
            .map_err(|unsolved| window.cell(unsolved.cell));
        let tiles = tiles?;
        for cell in open {
            let variant = tiles.repeated(cell.x - window.x, cell.y - window.y)[0];
            if variant != cloth.variant(self.source(cell)) {
                let index = self.index(cell);
                self.sewing.sources.cells[index] = self.pavers.by_variant[usize::from(variant)];
            }
        }
        Ok(())
    }

    /// The board over a window on which some cells of a bed are `open`.
    fn board_for(&self, bed: &Bed, open: &[CellPos], window: Window) -> Board {
        let cloth = self.sewing.cloth;
        let variant = |cell: CellPos| cloth.variant(self.source(cell));
        let index = |cell: CellPos| {
            (cell.y - window.y) as usize * window.width + (cell.x - window.x) as usize
        };
        let mut board = Board::over(Slab::flat(window, 1));
        let weights = cloth.ending_weights(&self.model.rules).clone();
        board.weights = Some(WeightMap::uniform(&board.slab, weights));
        board.preferred = cells_of(window).map(variant).collect();
        board.cells.fill(Cell::Absent);
        for neighbor in open
            .iter()
            .flat_map(|cell| Side::COMPASS.map(|side| cell.neighbor(side)))
        {
            if variant(neighbor) != OFF_THE_MAP {
                board.cells[index(neighbor)] = Cell::Fixed(variant(neighbor));
            }
        }
        // Cells that allow the same share one set of the board's.
        let mut shared = [None; 2];
        for &cell in open {
            let choice = usize::from(self.must_be_line(bed, cell));
            board.cells[index(cell)] = *shared[choice].get_or_insert_with(|| {
                let mut set = [&self.pavers.all, &self.pavers.of_line][choice].clone();
                bits::intersect(&mut set, &self.model.rules.drawable(0));
                board.limit_to_set(index(cell), &set);
                board.cells[index(cell)]
            });
        }
        board
    }

    /// Returns a cell at which the line leaves a paved route, if it does or if it spreads far beyond it.
    fn follows(&self, bed: &Bed, route: &[Window]) -> Result<(), CellPos> {
        let kind = self.tracing.kind;
        let material = |cell: CellPos| self.sewing.cloth.material(self.source(cell));
        let is_line =
            |cell: CellPos| kind.is_made_of(material(cell)) || kind.passes_under(material(cell));
        let mut steps = route.windows(2).map(|step| step[0].union(step[1]));
        if let Some(gap) = steps.find(|&step| !cells_of(step).any(is_line)) {
            return Err(gap.cell(0));
        }
        let cells = bed.cells.iter().map(|&(cell, _)| cell);
        let (wanted, mut strays): (Vec<_>, Vec<_>) =
            cells.partition(|&cell| bed.is_line[self.index(cell)]);
        strays.retain(|&cell| kind.is_made_of(material(cell)));
        strays
            .get(wanted.len() / 2)
            .map_or(Ok(()), |&stray| Err(stray))
    }
}
