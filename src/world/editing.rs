//! Setting tiles, and changing those around them to fit.

mod demands;
mod options;
mod outcome;

use std::{collections::BTreeSet, sync::Arc};

use demands::Demands;
pub use options::EditOptions;
pub use outcome::{Edit, EditError};

use super::{Land, edits::Change};
use crate::{
    grid::{CellPos, Pose, Window},
    random::{Purpose, Stream},
    rules::{Patch, bits},
    solve::{Repair, Stuck, Terms},
    tileset::Stamp,
};

const MAX_SIDE: usize = 256;
/// For each radius, a few milliseconds, and more for a large edit.
const STEPS: u64 = 4_000_000;
const STEPS_PER_CELL_AND_WORD: u64 = 2000;

impl Land {
    /// Sets one tile with the default options. With `None` it lies in whichever pose fits best.
    ///
    /// # Errors
    ///
    /// As for [`edit`](Self::edit).
    pub fn set_tile(
        &mut self,
        cell: CellPos,
        name: &str,
        pose: impl Into<Option<Pose>>,
    ) -> Result<Edit, EditError> {
        self.edit(
            &Stamp::new().with_tile(cell, name, pose),
            EditOptions::default(),
        )
    }

    /// Sets the tiles of a stamp, and changes as few others as it can so that all fit.
    ///
    /// The neighbourhood that may change grows until there is room. Chunks that it touches are
    /// generated first, on this thread.
    ///
    /// # Errors
    ///
    /// Why it cannot be done. Then no tile has changed.
    pub fn edit(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        let mut demands = self.demands(stamp)?;
        let Some(bounds) = Window::around(demands.keys().copied()) else {
            return Ok(Edit::default());
        };
        if bounds.width.max(bounds.height) > MAX_SIDE {
            return Err(EditError::OutOfRange);
        }
        let mut near = bounds.grown(1).chunks(self.proof.chunk_size());
        near.try_for_each(|at| {
            self.recall(at)
                .then_some(())
                .ok_or(EditError::Unreadable(at))
        })?;
        self.check(&mut demands, options)?;

        let mut is_impossible = true;
        for radius in Repair::radii(options.radius as usize) {
            let window = bounds.grown(radius + 1);
            let before = self.cut(window)?;
            match self.repair(&before, (window, radius), &demands, options) {
                Ok(after) => return Ok(self.commit(window, &before, &after, &demands)),
                Err(stuck) => is_impossible = stuck.is_impossible,
            }
        }
        let otherwise = match is_impossible {
            true => EditError::NoRoom(options.radius),
            false => EditError::OutOfBudget(options.radius),
        };
        Err(self
            .obstacle(bounds, &demands, options)
            .unwrap_or(otherwise))
    }

    /// The variants in a window, whose chunks are generated if need be.
    fn cut(&mut self, window: Window) -> Result<Patch, EditError> {
        let size = self.proof.chunk_size();
        self.request(window.chunks(size));
        let mut patch = Patch {
            width: window.width,
            cells: vec![0; window.area()],
        };
        for at in window.chunks(size) {
            let slot = self.chunks.get(&at).ok_or(EditError::Unreadable(at))?;
            let cells = self.worker.complete(at, slot).variants();
            let place = at.window(size);
            patch.paste(
                &Patch {
                    width: place.width,
                    cells,
                },
                place.x - window.x,
                place.y - window.y,
            );
            for (&cell, change) in self
                .edits
                .get(&at)
                .into_iter()
                .flat_map(|edits| edits.iter())
            {
                if let Some(index) = window.index(cell) {
                    patch.cells[index] = change.variant;
                }
            }
        }
        Ok(patch)
    }

    fn repair(
        &self,
        before: &Patch,
        (window, radius): (Window, usize),
        demands: &Demands,
        options: EditOptions,
    ) -> Result<Patch, Stuck> {
        let (kit, climate) = (&self.proof.laws().kit, &self.worker.source.climate);
        let is_held = |&index: &usize| self.hold(window.cell(index), options).is_some();
        let terms = Terms {
            held: (0..window.area()).filter(is_held).collect(),
            weights: climate.as_ref().map(|climate| climate.weights(window)),
        };
        let indexed = demands
            .iter()
            .filter_map(|(&cell, (choices, _))| Some((window.index(cell)?, choices.clone())));
        let repair = Repair::new(kit, before.clone(), &Vec::from_iter(indexed), radius, terms);
        let words = window.area() * bits::words_for(kit.rules.variants());
        let mut stream = Stream::new(self.seed(), Purpose::Repair, window.x, window.y);
        repair.least(&mut stream, STEPS + words as u64 * STEPS_PER_CELL_AND_WORD)
    }

    /// A pin or an earlier edit without which there would be room.
    fn obstacle(
        &mut self,
        bounds: Window,
        demands: &Demands,
        options: EditOptions,
    ) -> Option<EditError> {
        let radius = options.radius as usize;
        let window = bounds.grown(radius + 1);
        let held = (0..window.area())
            .filter_map(|index| Some((index, self.hold(window.cell(index), options)?)));
        let held =
            Vec::from_iter(held.filter(|&(index, _)| !demands.contains_key(&window.cell(index))));
        held.first()?;
        let before = self.cut(window).ok()?;
        let freely = options.with_overwrite_pins(true).with_overwrite_edits(true);
        let after = self
            .repair(&before, (window, radius), demands, freely)
            .ok()?;
        let mut changed = held
            .into_iter()
            .filter(|(index, (variant, _))| after.cells[*index] != *variant);
        changed.next().map(|(_, (_, error))| error)
    }

    fn commit(&mut self, window: Window, before: &Patch, after: &Patch, demands: &Demands) -> Edit {
        let (mut changed, mut chunks) = (Vec::new(), BTreeSet::new());
        for (index, (&old, &variant)) in before.cells.iter().zip(&after.cells).enumerate() {
            let cell = window.cell(index);
            let demand = demands.get(&cell);
            if demand.is_none() && old == variant {
                continue;
            }
            let shown = |land: &Self| land.tile(cell).map(|tile| tile.pose());
            let (at, old_pose) = (self.chunk_of(cell), shown(self));
            let pose = demand
                .and_then(|&(_, pose)| pose)
                .or(old_pose.filter(|_| old == variant));
            let change = Change {
                variant,
                pose,
                is_set: demand.is_some(),
            };
            Arc::make_mut(self.edits.entry(at).or_default()).insert(cell, change);
            chunks.insert(at);
            changed.extend((old != variant || old_pose != shown(self)).then_some(cell));
        }
        if let Some(store) = self.store.as_ref().filter(|_| !chunks.is_empty()) {
            store.add_edit(
                chunks
                    .into_iter()
                    .map(|at| (at, self.edits[&at].clone()))
                    .collect(),
            );
        }
        Edit { changed }
    }
}
