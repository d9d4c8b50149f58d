//! From a region to the board that is solved.

use super::Solver;
use crate::finite::{Region, SolveError, region::Where};
use crate::{
    diagnostic::{in_pose, quoted},
    generate::{
        grid::{CellPos, Pose, Side, Slab, Window},
        solve::{Board, Cell},
        structure::Bounds,
    },
    tileset::TileIndex,
};
use std::{cell::LazyCell, collections::HashMap};

impl Solver {
    /// The region with a frame for its borders, the window in that which is the region itself, and
    /// the poses that were given.
    pub(super) fn lay_out(
        &self,
        region: &Region,
    ) -> Result<(Board, Window, HashMap<CellPos, Pose>), SolveError> {
        let is_framed = |wraps: bool| !wraps && !region.given.is_empty();
        let inside = Window {
            x: is_framed(region.wraps.0).into(),
            y: is_framed(region.wraps.1).into(),
            width: region.width as usize,
            height: region.height as usize,
        };
        let (width, height) = (
            inside.width + 2 * inside.x as usize,
            inside.height + 2 * inside.y as usize,
        );
        let levels = self.spec.model.rules.level_count();
        let mut board = Board::open((width, height), levels, region.wraps);
        if board.slab.window != inside {
            for (column, _) in (board.slab.window.cells().enumerate())
                .filter(|&(_, (x, y))| !inside.contains(x, y))
            {
                board.cells_of(column).fill(Cell::Absent);
            }
        }
        let whole = Slab::flat(board.slab.window.seen_from(inside), levels);
        let (index, mut poses) = (
            LazyCell::new(|| TileIndex::new(&self.catalog)),
            HashMap::new(),
        );
        for (&cell, pin) in &self.pins.0 {
            if region.contains(cell)
                && let Some(at) = whole.index(cell)
            {
                board.limit(at, &pin.choices);
                poses.extend(pin.pose.map(|pose| (cell, pose)));
            }
        }
        for (given, name, pose) in &region.given {
            let choices = index.find(name, *pose).ok_or_else(|| {
                SolveError::BadRegion(format!("the tileset has no tile {}", in_pose(name, *pose)))
            })?;
            for cell in region.cells(*given, levels as i32) {
                let at = whole.index(cell).ok_or_else(|| {
                    SolveError::BadRegion(match given {
                        Where::Border(Side::Up | Side::Down) => {
                            "the tileset's `below` and `above` are the borders of the levels".into()
                        }
                        Where::Border(side) => {
                            format!("the {side} edge wraps, so it has no border")
                        }
                        Where::Cell(_) => {
                            format!("cell {cell} is not in the region or on its border")
                        }
                    })
                })?;
                match choices[..] {
                    _ if region.contains(cell) => board.limit(at, &choices),
                    [only] => board.cells[at] = Cell::Fixed(only),
                    _ => {
                        return Err(SolveError::BadRegion(format!(
                            "{} has several poses or is in several of a sample's patterns, and a border needs just one",
                            quoted(name)
                        )));
                    }
                }
                poses.remove(&cell);
                poses.extend(pose.map(|pose| (cell, pose)));
            }
        }
        Ok((board, inside, poses))
    }

    /// The tileset's border around a region, along the axes that do not wrap.
    pub(super) fn bounds_of(&self, region: &Region) -> Result<Bounds, SolveError> {
        let (written, wraps) = (&self.structure, [region.wraps.0, region.wraps.1]);
        let on_wrapped_axis = written
            .needs_size
            .iter()
            .zip(wraps)
            .find_map(|(need, wraps)| need.as_ref().filter(|_| wraps));
        if let Some(need) = on_wrapped_axis.or(written
            .needs_any_size
            .as_ref()
            .filter(|_| wraps == [true; 2]))
        {
            return Err(SolveError::BadRegion(format!(
                "{} needs an edge that does not wrap ({})",
                need.name, need.place
            )));
        }
        Ok(Bounds {
            size: [
                (!wraps[0]).then_some(region.width),
                (!wraps[1]).then_some(region.height),
            ],
            ..written.structure.bounds.clone()
        })
    }

    /// The region alone. A border limits the cells beside it, but is no part of any network.
    pub(super) fn without_frame(&self, framed: &Board, inside: Window) -> Board {
        let (rules, levels) = (&self.spec.model.rules, framed.slab.levels);
        let mut board = Board {
            choices: framed.choices.clone(),
            ..Board::open((inside.width, inside.height), levels, framed.wraps)
        };
        board.weights = framed
            .weights
            .as_ref()
            .map(|map| map.cut(board.slab.window));
        let in_framed =
            |cell: CellPos| Some(framed.cells[framed.slab.index(cell + (inside.x, inside.y))?]);
        for index in 0..board.cells.len() {
            let cell = board.slab.cell(index);
            board.cells[index] = in_framed(cell).unwrap_or(Cell::Open);
            for side in Side::COMPASS {
                if let Some(Cell::Fixed(border)) = in_framed(cell.neighbor(side)) {
                    board.restrict(index, rules.allowed(border.into(), side.opposite()), rules);
                }
            }
        }
        board
    }
}
