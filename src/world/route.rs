//! The route through a side view that can be crossed, and the edits that would cut it.
//!
//! An edit may put a rock on a gate and still leave a way past. So the legs around it are judged as one,
//! and get new gates, which are kept with the edits.

use std::{ops::RangeInclusive, sync::Arc};

use super::{EditError, Land, edits::ObjectState};
use crate::generate::{
    crossing::{
        CellRole, Crossing, LONG_LEGS, Move, Path, RoleGrid, Stretch, legs_hold, nearest_gates,
        replace_gates,
    },
    grid::{CellPos, ChunkPos, ObjectId, Window},
    objects::Footing,
    rules::VariantId,
};

/// A route may lead so many columns the wrong way, and so far around an edit.
const ROOM: i64 = 16;
/// The most columns that one call of [`Land::route`] covers.
const LONGEST_ROUTE: i64 = 1024;

impl Land {
    /// What a cell is to a player who jumps. `None` without a [`jump`](crate::Proof::jump), and where there is no
    /// [tile](Self::tile).
    pub fn role(&self, cell: CellPos) -> Option<CellRole> {
        let crossing = self.proof.spec().structure.crossing.as_ref()?;
        self.tile(cell)?;
        let (at, (x, y)) = cell.split(self.proof.chunk_size());
        let generated = self
            .chunk(at)?
            .variant((y * self.proof.chunk_size() + x) as usize);
        Some(
            crossing.roles
                [usize::from(self.change(cell).map_or(generated, |change| change.variant))],
        )
    }

    /// The cell of the route nearest to a column. A player can stand there, and is proved to get east: for
    /// ever, or to the end of a finite world. It generates what it looks at, as [`fetch`](Self::fetch) does.
    ///
    /// `None` without a [`jump`](crate::Proof::jump), more than 10^18 cells from the origin, and if the save
    /// file cannot be read there.
    pub fn route_start(&mut self, column: i64) -> Option<CellPos> {
        let column = self.column_of_side_view(column)?;
        let gates = self.gates_around(column..=column).ok()?;
        let stretch = self.stretch(gates.first()?.x..=gates.last()?.x).ok()?;
        let after = gates.partition_point(|gate| gate.x <= column);
        // An edit that was allowed to cut the route may have broken this leg, or buried a gate.
        let leg = gates.get(after.wrapping_sub(1)).zip(gates.get(after));
        let path = leg
            .and_then(|(&west, &east)| stretch.cheapest_path(&[west], |cell| cell == east, None));
        let on_the_route = gates
            .iter()
            .copied()
            .chain(path.iter().flat_map(Path::cells));
        let footholds = on_the_route.filter(|&cell| stretch.is_foothold(cell));
        footholds.min_by_key(|cell| cell.x.abs_diff(column))
    }

    /// The easiest moves that take a player from a cell to a [start](Self::route_start) at or beyond a column,
    /// or to the end of a finite world. One call covers at most about 1,024 columns, so go on from its last
    /// move. It generates what it looks at.
    ///
    /// `None` if no way is found. There always is one from a start to the east, and with `back` to the west,
    /// unless an edit was allowed to cut it.
    pub fn route(&mut self, from: CellPos, to_column: i64) -> Option<Vec<Move>> {
        self.column_of_side_view(from.x)
            .filter(|&column| column == from.x && from.level == 0)?;
        let to_column = to_column.clamp(from.x - LONGEST_ROUTE, from.x + LONGEST_ROUTE);
        let to_column = self.column_of_side_view(to_column)?;
        let gates = self
            .gates_around(from.x.min(to_column)..=from.x.max(to_column))
            .ok()?;
        let (first, last) = (*gates.first()?, *gates.last()?);
        let stretch = self
            .stretch(first.x.min(from.x)..=last.x.max(from.x))
            .ok()?;
        let is_far_enough = |cell: CellPos| match to_column < from.x {
            true => cell.x <= to_column.max(first.x),
            false => cell.x >= to_column.min(last.x),
        };
        let is_goal = |cell: CellPos| is_far_enough(cell) && gates.contains(&cell);
        let path = stretch.cheapest_path(&[from], is_goal, None)?;
        Some(path.steps.into_iter().map(|(each, _)| each).collect())
    }

    /// The column of the world that is nearest to another, if the world has a crossing.
    fn column_of_side_view(&self, column: i64) -> Option<i64> {
        let structure = &self.proof.spec().structure;
        structure.crossing.as_ref()?;
        let column =
            structure.bounds.size[0].map_or(column, |width| column.clamp(0, i64::from(width) - 1));
        CellPos::new(column, 0).can_be_placed().then_some(column)
    }

    /// The gates that the land would have around some changed cells, if they must move.
    ///
    /// # Errors
    ///
    /// If the changes cut the route. They do not if it is cut there already.
    pub(super) fn gates_after(
        &mut self,
        changes: &[(CellPos, VariantId)],
    ) -> Result<Vec<CellPos>, EditError> {
        let proof = self.proof.clone();
        let Some(crossing) = &proof.spec().structure.crossing else {
            return Ok(Vec::new());
        };
        let Some(changed) = Window::around(changes.iter().map(|&(cell, _)| cell)) else {
            return Ok(Vec::new());
        };
        let gates = self.gates_around(changed.columns())?;
        let [west, .., east] = gates[..] else {
            return Ok(Vec::new());
        };
        let (first, last) = changed.columns().into_inner();
        let columns = west.x.min(first)..=east.x.max(last);
        let holds = |grid: &RoleGrid, gates: &[CellPos]| legs_hold(crossing.jump, grid, gates);
        let after = self.roles_in(crossing, columns.clone(), changes)?;
        if holds(&after, &gates) {
            return Ok(Vec::new());
        }
        let stretch = Stretch::new(crossing.jump, after.columns(west.x..=east.x));
        match stretch
            .gates([west, east], LONG_LEGS)
            .filter(|new| holds(&after, new))
        {
            Some(new) => Ok(new),
            None if holds(&self.roles_in(crossing, columns, &[])?, &gates) => {
                Err(EditError::CutsRoute)
            }
            None => Ok(Vec::new()),
        }
    }

    /// Keeps the gates that [`gates_after`](Self::gates_after) has given, and returns the chunks that have them.
    pub(super) fn move_gates(&mut self, new: &[CellPos]) -> Vec<ChunkPos> {
        let size = self.proof.chunk_size();
        let Some(window) = Window::around(new.iter().map(|gate| CellPos::new(gate.x, 0))) else {
            return Vec::new();
        };
        let chunks = Vec::from_iter(window.chunks(size));
        for &at in &chunks {
            let columns = at.window(size).columns();
            let mut gates = self.gates_of(at);
            replace_gates(&mut gates, new);
            gates.retain(|gate| columns.contains(&gate.x));
            Arc::make_mut(self.edits.entry(at).or_default()).gates = Some(gates);
        }
        chunks
    }

    /// The gates in some columns, and on each side of those up to the first that leaves [`ROOM`].
    fn gates_around(&mut self, columns: RangeInclusive<i64>) -> Result<Vec<CellPos>, EditError> {
        let (west, east) = (columns.start() - ROOM, columns.end() + ROOM);
        let [first, last] = nearest_gates(west..=east, |columns| {
            self.gates_in(columns).unwrap_or_default()
        });
        self.gates_in(first.map_or(west, |gate| gate.x)..=last.map_or(east, |gate| gate.x))
    }

    fn gates_in(&mut self, columns: RangeInclusive<i64>) -> Result<Vec<CellPos>, EditError> {
        let lowest_row = Window::square(0, 0, 1).with_columns(columns.clone());
        let in_world = self.proof.spec().structure.bounds.clip(lowest_row);
        let mut gates = Vec::new();
        let size = self.proof.chunk_size();
        for at in in_world.into_iter().flat_map(|window| window.chunks(size)) {
            if !self.load_or_queue(at) {
                return Err(EditError::Unreadable(at));
            }
            gates.extend(
                self.gates_of(at)
                    .into_iter()
                    .filter(|gate| columns.contains(&gate.x)),
            );
        }
        Ok(gates)
    }

    /// The gates in the columns of a chunk of the lowest row, whose edits must be in memory.
    fn gates_of(&self, at: ChunkPos) -> Vec<CellPos> {
        let moved = self.edits.get(&at).and_then(|edits| edits.gates.clone());
        let columns = at.window(self.proof.chunk_size()).columns();
        moved.unwrap_or_else(|| self.worker.chunk_generator.gates(columns))
    }

    fn stretch(&mut self, columns: RangeInclusive<i64>) -> Result<Stretch, EditError> {
        let proof = self.proof.clone();
        let crossing = proof
            .spec()
            .structure
            .crossing
            .as_ref()
            .ok_or(EditError::NoWorld)?;
        Ok(Stretch::new(
            crossing.jump,
            self.roles_in(crossing, columns, &[])?,
        ))
    }

    /// The roles in some columns, with the edits so far, some more `changes`, and the objects that are in the way.
    fn roles_in(
        &mut self,
        crossing: &Crossing,
        columns: RangeInclusive<i64>,
        changes: &[(CellPos, VariantId)],
    ) -> Result<RoleGrid, EditError> {
        let spec = self.proof.spec().clone();
        let window = spec.structure.bounds.all_rows(columns);
        let has_obstacles = spec
            .objects
            .footings
            .iter()
            .any(|footing| !footing.blocks.is_empty());
        let reach = if has_obstacles {
            Footing::BLOCKING_REACH
        } else {
            0
        };
        let near = window.with_columns(window.grown(reach).columns());
        let mut tiles = self.variants_in(near)?;
        for &(cell, variant) in changes {
            if let Some(index) = near.index(cell) {
                tiles.cells[index] = variant;
            }
        }
        let mut grid = crossing.roles_in(window, near, &tiles);
        for at in near.chunks(spec.chunk_size) {
            let states = self.edits.get(&at).map(|edits| &edits.objects);
            // An object that an edit hides comes back with its tile, so it counts.
            for found in self.chunk(at).into_iter().flat_map(|chunk| chunk.objects()) {
                let state =
                    states.and_then(|states| states.get(&ObjectId::new(found.cell, found.object)));
                if state != Some(&ObjectState::Removed) {
                    grid.obstruct(
                        spec.objects.footings[found.object as usize].blocked_cells(found.cell),
                    );
                }
            }
        }
        Ok(grid)
    }
}
