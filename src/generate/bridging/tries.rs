//! One try at changing some cells of a side view. Whatever comes of it, the tiles stay valid.

use super::{Bridger, part_of};
use crate::generate::{
    crossing::Need,
    fill::{BlockTiles, FillContext, Variation},
    grid::{CellPos, Window},
    rules::Patch,
    solve::Board,
    structure::Mender,
};

/// Carving may change the cells within this distance of its way, and one more for every so many failures.
const LEAST_RADIUS: usize = 2;
const FAILURES_PER_CELL_OF_RADIUS: usize = 3;
/// So many rows are tried for a foothold, and each in so many ways.
const ROWS_TRIED: usize = 12;
const TRIES_FOR_A_FOOTHOLD: usize = 3;

/// The tiles that a try has replaced.
pub(crate) struct Undo {
    place: Window,
    old: BlockTiles,
}

impl Undo {
    pub(super) fn apply(self, tiles: &mut BlockTiles) {
        tiles.paste(&self.old, self.place.x, self.place.y);
    }
}

impl Bridger<'_, '_> {
    /// Puts other tiles into `core`, and changes nothing beyond `open`. The method may ask
    /// `is_promising` about the variants that it could give the core.
    pub fn vary(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        core: Window,
        is_promising: &dyn Fn(&Patch) -> bool,
    ) -> Option<Undo> {
        let window = core.grown(self.method.room_for_seams()).overlap(open)?;
        let (part, old) = part_of(board, tiles, window);
        let variation = Variation { core, is_promising };
        let new = self
            .method
            .vary(&mut part.clone(), &old, &variation, self.context)?;
        self.put_back(board, tiles, &part, old, new)
    }

    /// Makes some cells meet their needs, and changes as little else as it can, within `open`. The
    /// more `failures` there have been, the more may change.
    pub(super) fn carve(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        needs: &[(CellPos, Need)],
        failures: usize,
    ) -> Option<Undo> {
        let radius = LEAST_RADIUS + failures / FAILURES_PER_CELL_OF_RADIUS;
        let needed = Window::around(needs.iter().map(|&(cell, _)| cell))?;
        let mut window = needed.grown(radius + self.method.room_for_seams());
        // Ground that cannot float has to be built up from below.
        if self.context.rng.index(2) == 0 {
            window = open.with_columns(window.columns());
        }
        let (mut part, old) = part_of(board, tiles, window.overlap(open)?);

        let rules = &self.context.model.rules;
        let sets = [Need::Room, Need::Floor].map(|need| self.crossing.variants_for(need));
        // A passage that only just fits the player looks cramped, so early tries add a row.
        let floors = Vec::from_iter(needs.iter().filter(|(_, need)| *need == Need::Floor));
        let above = needs
            .iter()
            .filter(|(_, need)| failures < 8 && *need == Need::Room);
        let spare = above.map(|&(cell, need)| (cell + (0, 1), need));
        let spare = spare.filter(|&(cell, _)| !floors.contains(&&(cell, Need::Floor)));
        for (cell, need) in needs.iter().copied().chain(spare) {
            if let Some(index) = part.slab.index(cell) {
                part.restrict(index, &sets[need as usize], rules);
            }
        }
        let new = self.method.refit(&part, &old, self.context)?;
        // A method may give up on some cells, and leave them as they were.
        let is_met = |&(cell, need): &(CellPos, Need)| {
            let variant = part.slab.index(cell).map(|index| new.variants.cells[index]);
            variant.is_none_or(|variant| need.is_met_by(self.crossing.roles[usize::from(variant)]))
        };
        if !needs.iter().all(is_met) {
            return None;
        }
        self.put_back(board, tiles, &part, old, new)
    }

    /// Joins the networks that the new tiles of a part have cut, and writes the part into `tiles`.
    fn put_back(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        part: &Board,
        old: BlockTiles,
        mut new: BlockTiles,
    ) -> Option<Undo> {
        let FillContext {
            model, rng, steps, ..
        } = &mut *self.context;
        if !self.structure.networks.is_empty() {
            let mut to_mend = part.clone();
            self.method
                .limit_mending(&mut to_mend, &new.variants, &model.rules);
            let mender = Mender::new(model, rng, steps);
            let variants = new.variants.clone();
            new.replace_variants(self.structure.reconnect(
                mender,
                &to_mend,
                &old.variants,
                variants,
            )?);
        }
        let inside = old.variants.window().inside();
        let place = part.slab.window.inside().seen_from(board.slab.window);
        tiles.paste(&new.cut(inside), place.x, place.y);
        Some(Undo {
            place,
            old: old.cut(inside),
        })
    }

    /// Whether a cell could be made a foothold, by changes within `open`.
    pub(super) fn make_foothold(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        cell: CellPos,
    ) -> bool {
        let body = (0..self.crossing.jump.rows_to_stand()).map(|up| cell + (0, up as i64));
        let mut needs = Vec::from_iter(body.map(|cell| (cell, Need::Room)));
        needs.push((cell + (0, -1), Need::Floor));
        for round in 0..TRIES_FOR_A_FOOTHOLD {
            let failures = 3 * FAILURES_PER_CELL_OF_RADIUS * round;
            if let Some(undo) = self.carve(board, tiles, open, &needs, failures) {
                if self.stretch(board, tiles, cell.x, cell.x).is_foothold(cell) {
                    return true;
                }
                undo.apply(tiles);
            }
        }
        false
    }

    /// In a world without traps, tries to make a foothold the only place in its column. That column is
    /// about to be held, and a trap in it could then not be filled in.
    pub fn clear_column_of(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        foothold: CellPos,
    ) {
        if !self.crossing.jump.no_traps {
            return;
        }
        let need = |(x, y)| {
            (
                CellPos::new(x, y),
                if y < foothold.y {
                    Need::Floor
                } else {
                    Need::Room
                },
            )
        };
        let column = open.with_columns(foothold.x..=foothold.x);
        self.carve(
            board,
            tiles,
            open,
            &Vec::from_iter(column.cells().map(need)),
            0,
        );
    }

    /// The footholds of a column. If it has none, one is made by changes within `open`, if that can be done.
    pub fn find_or_make_footholds(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        column: i64,
    ) -> Vec<CellPos> {
        let found = self
            .stretch(board, tiles, column, column)
            .footholds_in(column);
        if !found.is_empty() {
            return found;
        }
        Vec::from_iter(self.make_foothold_in(board, tiles, open, column))
    }

    /// Makes a foothold in some row of a column, by changes within `open`.
    pub(super) fn make_foothold_in(
        &mut self,
        board: &Board,
        tiles: &mut BlockTiles,
        open: Window,
        column: i64,
    ) -> Option<CellPos> {
        let rows = open
            .height
            .saturating_sub(self.crossing.jump.rows_to_stand());
        for _ in 0..ROWS_TRIED.min(4 * rows) {
            let cell = CellPos::new(column, 1 + self.context.rng.index(rows) as i64);
            if self.make_foothold(board, tiles, open, cell) {
                return Some(cell);
            }
        }
        None
    }
}
