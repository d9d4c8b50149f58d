//! Mends the columns between two gates, one break after another.

use std::collections::BTreeSet;

use super::{Bridger, tries::Undo};
use crate::generate::{
    crossing::{CellRole, Move, Need, Path, Stretch, Tolls},
    fill::BlockTiles,
    grid::{CellPos, Window},
    rules::Patch,
    solve::Board,
};

/// Mending gives up after so many failed tries in a row, or after so many tries for each column and one
/// more for every so many cells.
const PATIENCE: usize = 24;
const TRIES_PER_COLUMN: usize = 3;
const CELLS_PER_TRY: usize = 4;
/// One in so many tries at a break carves, and the others vary. Once varying has failed so many times
/// for each success, only every so many tries vary.
const CARVES_ONE_IN: usize = 4;
const FAILURES_PER_SUCCESS: usize = 6;
/// Carved steps with fewer moves than this between them are one break, of at most so many columns.
const MOVES_BETWEEN_BREAKS: usize = 4;
const WIDEST_BREAK: u64 = 14;
/// What a failed try adds to the tolls of its cells, so that the next way leads elsewhere.
const TOLL_OF_A_FAILURE: u32 = 100;
/// A way must get cheaper by more than this, which is more than luck makes of one cell.
const LEAST_GAIN: u32 = 50;
/// The steps that are counted for each cell that a search goes over.
const STEPS_PER_CELL: u64 = 100;

/// What a section lacks, from the most urgent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MissingWay {
    East,
    West,
    OutOfTraps,
}

/// The most urgent lack of a section, with the cheapest way that would mend it.
struct Defect {
    lack: MissingWay,
    traps: Vec<CellPos>,
    path: Path,
}

enum Verdict {
    Sound,
    Broken(Defect),
    /// No change that the board allows would mend it.
    Hopeless,
}

impl Verdict {
    fn is_better_than(&self, old: &Defect) -> bool {
        let is_smaller = |new: &Defect| {
            (new.traps.len(), new.path.cost_of_carving() + LEAST_GAIN)
                < (old.traps.len(), old.path.cost_of_carving())
        };
        match self {
            Self::Sound => true,
            Self::Broken(new) => new.lack > old.lack || new.lack == old.lack && is_smaller(new),
            Self::Hopeless => false,
        }
    }
}

pub(super) struct SectionMending<'s, 'a, 'b> {
    bridger: &'s mut Bridger<'a, 'b>,
    board: &'s Board,
    tiles: &'s mut BlockTiles,
    ends: [CellPos; 2],
    /// The columns between the ends, which alone may change.
    open: Window,
    /// It has no cell until a defect is found, so that a sound section takes no random number.
    tolls: Tolls,
}

impl<'s, 'a, 'b> SectionMending<'s, 'a, 'b> {
    pub fn new(
        bridger: &'s mut Bridger<'a, 'b>,
        board: &'s Board,
        tiles: &'s mut BlockTiles,
        ends: [CellPos; 2],
    ) -> Self {
        let open = bridger
            .structure
            .bounds
            .all_rows(ends[0].x + 1..=ends[1].x - 1);
        Self {
            bridger,
            board,
            tiles,
            ends,
            open,
            tolls: Tolls {
                window: Window::of_size(0, 0),
                cells: Vec::new(),
            },
        }
    }

    /// The mended columns with those of the ends, or `None` if mending gives up.
    pub fn finish(mut self) -> Option<Stretch> {
        let mut stretch = self.stretch();
        if stretch.is_leg(self.ends[0], self.ends[1]) {
            return Some(stretch);
        }
        self.tolls = self.bridger.tolls(self.board, self.open);
        let mut verdict = self.judge(&stretch);
        let mut failures = 0;
        let mut varied_in_vain = 0;
        let mut varied_well = 0;
        for _ in 0..PATIENCE + TRIES_PER_COLUMN * self.open.width + self.open.area() / CELLS_PER_TRY
        {
            let defect = match &verdict {
                Verdict::Sound => return Some(stretch),
                Verdict::Broken(defect) if failures < PATIENCE => defect,
                _ => return None,
            };
            let is_turn = failures % CARVES_ONE_IN == CARVES_ONE_IN - 1;
            let is_varying_in_vain = varied_in_vain > FAILURES_PER_SUCCESS * (varied_well + 1);
            let carves = is_turn != is_varying_in_vain;
            let broken = first_break(&defect.path);
            let undo =
                if carves && !defect.traps.is_empty() && self.bridger.context.rng.index(2) == 0 {
                    self.fill_in(&stretch, defect, failures)
                } else if carves {
                    self.carve(&stretch, &broken, failures)
                } else {
                    self.vary(&stretch, &defect.path, &broken, failures)
                };
            if let Some(undo) = undo {
                let changed = self.stretch();
                let new_verdict = self.judge(&changed);
                if new_verdict.is_better_than(defect) {
                    stretch = changed;
                    verdict = new_verdict;
                    failures = 0;
                    varied_well += usize::from(!carves);
                    continue;
                }
                undo.apply(self.tiles);
            }
            failures += 1;
            varied_in_vain += usize::from(!carves);
            if carves {
                self.raise_tolls(&stretch, &broken);
                verdict = self.judge(&stretch);
            }
        }
        None
    }

    fn stretch(&self) -> Stretch {
        let [west, east] = self.ends;
        self.bridger.stretch(self.board, self.tiles, west.x, east.x)
    }

    fn judge(&mut self, stretch: &Stretch) -> Verdict {
        let steps = &mut self.bridger.context.steps;
        *steps = steps.saturating_sub(STEPS_PER_CELL * self.open.area() as u64);
        if *steps == 0 {
            return Verdict::Hopeless;
        }
        let [west, east] = self.ends;
        let broken = |lack, starts: &[CellPos], traps, is_goal: &dyn Fn(CellPos) -> bool| {
            let path = stretch.cheapest_path(starts, is_goal, Some(&self.tolls));
            path.map_or(Verdict::Hopeless, |path| {
                Verdict::Broken(Defect { lack, traps, path })
            })
        };
        let leads = |from: CellPos, to: CellPos| stretch.reached_from(&[from]).contains(&to);
        if !leads(west, east) {
            return broken(MissingWay::East, &[west], Vec::new(), &|cell| cell == east);
        }
        if stretch.jump.back && !leads(east, west) {
            return broken(MissingWay::West, &[east], Vec::new(), &|cell| cell == west);
        }
        if stretch.jump.no_traps {
            let leads_on = stretch.leading_to(self.ends);
            let traps = stretch.traps(&leads_on);
            let is_way_out = |cell| stretch.window().index(cell).is_some_and(|at| leads_on[at]);
            if !traps.is_empty() {
                return broken(MissingWay::OutOfTraps, &traps, traps.clone(), &is_way_out);
            }
        }
        Verdict::Sound
    }

    fn carve(&mut self, stretch: &Stretch, broken: &[Move], failures: usize) -> Option<Undo> {
        let needs = broken
            .iter()
            .flat_map(|step| stretch.needs(step.from, step.to));
        let needs = Vec::from_iter(needs);
        self.bridger
            .carve(self.board, self.tiles, self.open, &needs, failures)
    }

    /// Fills in the trap that is cheapest to leave, with those that it leads to, up to the row of the way out.
    fn fill_in(&mut self, stretch: &Stretch, defect: &Defect, failures: usize) -> Option<Undo> {
        let way_out = defect.path.end().y;
        let mut needs = Vec::new();
        for trap in stretch.reached_from(&[defect.path.start]) {
            let upward = (trap.y..way_out.max(trap.y + 1)).map(|y| CellPos::new(trap.x, y));
            let hollow = upward.take_while(|&cell| stretch.grid.at(cell) != CellRole::Solid);
            needs.extend(hollow.map(|cell| (cell, Need::Floor)));
        }
        self.bridger
            .carve(self.board, self.tiles, self.open, &needs, failures)
    }

    /// Has the cells around a break varied, in favour of tiles through which the path goes on.
    fn vary(
        &mut self,
        stretch: &Stretch,
        path: &Path,
        broken: &[Move],
        failures: usize,
    ) -> Option<Undo> {
        let jump = stretch.jump;
        let rng = &mut self.bridger.context.rng;
        let mut margin = || 2 + rng.below(4 + failures as u64 / 2) as i64;
        let around = Window::around(broken.iter().flat_map(|step| [step.from, step.to]))?;
        let south_west = CellPos::new(around.x - margin(), around.y - margin());
        let head = jump.rows_to_stand() as i64 + i64::from(jump.height);
        let north_east = around.cell(around.area() - 1) + (margin(), margin() + head);
        let core = Window::around([south_west, north_east])?.overlap(self.open)?;

        // The part of the path from its last place before the core to its first after the break.
        let cells = Vec::from_iter(path.cells());
        let is_in_core = |cell: &CellPos| core.contains(cell.x, cell.y);
        let at_break = cells.iter().position(|&cell| cell == broken[0].from)?;
        let before = cells[..=at_break]
            .iter()
            .rposition(|cell| !is_in_core(cell));
        let after = cells[at_break + 1..]
            .iter()
            .position(|cell| !is_in_core(cell));
        let near =
            &cells[before.unwrap_or(0)..after.map_or(cells.len(), |after| at_break + after + 2)];
        let (entry, exit) = (near[0], near[near.len() - 1]);
        let columns = Window::around(near.iter().copied())?.union(core).columns();
        let nearby = stretch.grid.columns(columns);

        let roles = &self.bridger.crossing.roles;
        let is_promising = |variants: &Patch| {
            let mut grid = nearby.clone();
            let indices = core.rows_in(nearby.window).flatten();
            for (index, &variant) in indices.zip(&variants.cells) {
                grid.roles[index] = roles[usize::from(variant)];
            }
            let varied = Stretch::new(jump, grid);
            // A trap may as well go. A break that is wider than the core can only get narrower.
            let is_gone = is_in_core(&entry) && !varied.is_place(entry);
            let is_goal = |cell: &CellPos| {
                *cell == exit || !stretch.is_place(exit) && cell.x.abs_diff(exit.x) <= 3
            };
            is_gone || varied.reached_from(&[entry]).iter().any(is_goal)
        };
        self.bridger
            .vary(self.board, self.tiles, self.open, core, &is_promising)
    }

    /// What could not be changed in one cell can seldom be changed beside it.
    fn raise_tolls(&mut self, stretch: &Stretch, broken: &[Move]) {
        let mut raised = BTreeSet::new();
        for (cell, need) in broken
            .iter()
            .flat_map(|step| stretch.needs(step.from, step.to))
        {
            if !need.is_met_by(stretch.grid.at(cell)) {
                let near = Window::of_cell(cell).grown(1).cells();
                let indices = near.filter_map(|near| self.tolls.window.index(near.into()));
                raised.extend(indices.map(|index| (index, need as usize)));
            }
        }
        for (index, need) in raised {
            if let Some(toll) = &mut self.tolls.cells[index][need] {
                *toll += TOLL_OF_A_FAILURE;
            }
        }
    }
}

/// The carved steps of a path's first break.
fn first_break(path: &Path) -> Vec<Move> {
    let mut carved: Vec<Move> = Vec::new();
    let mut moves_since = 0;
    for &(step, carving) in &path.steps {
        let is_past = |first: &Move| {
            moves_since >= MOVES_BETWEEN_BREAKS || first.from.x.abs_diff(step.to.x) > WIDEST_BREAK
        };
        if carved.first().is_some_and(is_past) {
            break;
        }
        if carving.is_some() {
            carved.push(step);
            moves_since = 0;
        } else {
            moves_since += 1;
        }
    }
    carved
}
