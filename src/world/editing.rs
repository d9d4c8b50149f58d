//! Setting tiles, and changing those around them to fit.

mod options;
mod outcome;
mod requirements;

use std::{collections::BTreeSet, sync::Arc};

pub use options::EditOptions;
pub use outcome::{Edit, EditError};
use requirements::Request;

use super::{
    Land,
    edits::{Asked, Change},
};
use crate::{
    generate::{
        WorldSpec,
        grid::{CellPos, Pose, Slab, Window},
        math::random::{Purpose, Rng},
        rules::{Patch, VariantId, bits},
        solve::radii,
        structure::Mender,
    },
    searches::Repair,
    tileset::{Stamp, TileIndex},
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
    /// generated first, on this thread. A big tile is set at its anchor, and one that is in the way goes whole.
    /// `counts` do not bind an edit. In a world with moments, the tiles are set at the present one, and other moments follow.
    ///
    /// # Errors
    ///
    /// Why it cannot be done. Then no tile has changed.
    pub fn edit(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        self.apply(stamp, options).map_err(|error| match error {
            EditError::Clash(one, other) => {
                EditError::Clash(self.in_space(one), self.in_space(other))
            }
            EditError::Pinned(cell) => EditError::Pinned(self.in_space(cell)),
            EditError::Edited(cell) => EditError::Edited(self.in_space(cell)),
            other => other,
        })
    }

    fn apply(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        let proof = self.proof.clone();
        let index = &TileIndex::new(proof.catalog());
        let mut request = Request {
            requirements: self.requirements(stamp, index)?,
            replaced: Default::default(),
            options,
            index,
        };
        let extents = request
            .requirements
            .iter()
            .map(|(&cell, requirement)| self.extent(cell, requirement));
        let Some(bounds) = Window::around(
            extents.flat_map(|extent| [extent.cell(0), extent.cell(extent.area() - 1)]),
        ) else {
            return Ok(Edit::default());
        };
        if bounds.width.max(bounds.height) > MAX_SIDE {
            return Err(EditError::OutOfRange);
        }
        for at in bounds.grown(1).chunks(self.proof.chunk_size()) {
            if !self.load_or_queue(at) {
                return Err(EditError::Unreadable(at));
            }
        }
        request.replaced = self.replaced_by(&request.requirements);
        self.check(&mut request)?;
        let mut error = EditError::NoRoom(options.radius);
        for radius in radii(self.reach(options)) {
            let slab = self.environment().slab(bounds.grown(radius + 1));
            let before = self.cut(&slab)?;
            match self.repair(&before, &slab, radius, &request) {
                Ok(after) => return Ok(self.commit(&slab, &before, &after, &request)),
                // That there was room says more than that a wider search gave up.
                Err(_) if matches!(error, EditError::Disconnects(_)) => {}
                Err(failure) => error = failure,
            }
        }
        Err(self.obstacle(bounds, request).unwrap_or(error))
    }

    /// A big tile is set and taken away whole, so the radius counts from its far end.
    fn reach(&self, options: EditOptions) -> usize {
        let sides = self
            .proof
            .catalog()
            .variants
            .iter()
            .map(|variant| variant.tile_cell.size[0].max(variant.tile_cell.size[1]));
        options.radius as usize + usize::from(sides.max().unwrap_or(1) - 1)
    }

    /// The variants in a slab, whose chunks are generated if need be.
    fn cut(&mut self, slab: &Slab) -> Result<Patch, EditError> {
        let (window, size) = (slab.window, self.proof.chunk_size());
        self.request(window.chunks(size));
        let mut patch = Patch::blank(window, slab.levels);
        for at in window.chunks(size) {
            let handle = self.chunks.get(&at).ok_or(EditError::Unreadable(at))?;
            let place = at.window(size).seen_from(window);
            patch.paste(&self.worker.complete(at, handle).patch(), place.x, place.y);
            for (index, change) in self.changes_within(at, slab) {
                patch.cells[index] = change.variant;
            }
        }
        Ok(patch)
    }

    fn repair(
        &self,
        before: &Patch,
        slab: &Slab,
        radius: usize,
        request: &Request,
    ) -> Result<Patch, EditError> {
        let WorldSpec {
            model, structure, ..
        } = &**self.proof.spec();
        let requirements = request
            .requirements
            .iter()
            .filter_map(|(&cell, requirement)| {
                Some((slab.index(cell)?, requirement.choices.clone()))
            });
        let holds = (0..slab.len()).filter_map(|index| {
            // The tile of a landmark is never drawn, so it must be offered where it may stay.
            let old = before.cells[index];
            let or_any = || {
                model.rules.is_reserved(old).then(|| {
                    bits::members(&model.rules.drawable(index % slab.levels))
                        .map(|variant| variant as VariantId)
                        .chain([old])
                        .collect()
                })
            };
            Some((
                index,
                self.hold(slab.cell(index), request)
                    .map(|(held, _)| held.choices)
                    .or_else(or_any)?,
            ))
        });
        let mut repair = Repair::new(
            model,
            slab,
            before.clone(),
            &Vec::from_iter(requirements),
            radius,
            holds,
        );
        repair.weigh_by(self.environment().weights(slab));
        structure.bounds.confine(repair.board(), &model.rules);
        let words = slab.len() * bits::words_for(model.rules.variants());
        let mut rng = Rng::at(self.seed(), Purpose::Repair, slab.cell(0));
        let (
            steps,
            EditOptions {
                radius,
                effort,
                cuts_networks,
                ..
            },
        ) = (
            STEPS + words as u64 * STEPS_PER_CELL_AND_WORD,
            request.options,
        );
        let after = repair
            .least(&mut rng, steps, effort.into())
            .map_err(|unsolved| {
                if unsolved.is_impossible {
                    EditError::NoRoom(radius)
                } else {
                    EditError::OutOfBudget(radius)
                }
            })?;
        if cuts_networks {
            return Ok(after);
        }
        let mut steps = steps.saturating_mul(effort.into());
        structure
            .reconnect(
                Mender::new(model, &mut rng, &mut steps).joining(),
                repair.board(),
                before,
                after,
            )
            .ok_or(EditError::Disconnects(radius))
    }

    /// A pin or an earlier edit without which there would be room.
    fn obstacle(&mut self, bounds: Window, mut request: Request) -> Option<EditError> {
        let radius = self.reach(request.options);
        let slab = &self.environment().slab(bounds.grown(radius + 1));
        let others =
            (0..slab.len()).filter(|&index| !request.requirements.contains_key(&slab.cell(index)));
        let held = Vec::from_iter(
            others.filter_map(|index| Some((index, self.hold(slab.cell(index), &request)?))),
        );
        if held.is_empty() {
            return None;
        }
        let before = self.cut(slab).ok()?;
        request.options = request
            .options
            .with_overwrite_pins(true)
            .with_overwrite_edits(true);
        let after = self.repair(&before, slab, radius, &request).ok()?;
        let mut changed = held
            .into_iter()
            .filter(|(index, (held, _))| !held.choices.contains(&after.cells[*index]));
        changed.next().map(|(_, (_, error))| error)
    }

    fn commit(&mut self, slab: &Slab, before: &Patch, after: &Patch, request: &Request) -> Edit {
        let (mut changed, mut chunks) = (Vec::new(), BTreeSet::new());
        for (index, (&old, &variant)) in before.cells.iter().zip(&after.cells).enumerate() {
            let cell = slab.cell(index);
            let (pose, asked) = match request
                .requirements
                .get(&cell)
                .map(|requirement| requirement.pose)
            {
                Some(None) => (None, Asked::Tile),
                Some(pose) => (pose, Asked::TileAndPose),
                None if old == variant
                    || !self.proof.spec().structure.bounds.contains(cell.x, cell.y) =>
                {
                    continue;
                }
                None => {
                    let is_still_set = |_: &&Change| {
                        !request.options.overwrites_edits && !request.replaced.contains(&cell)
                    };
                    let asked = self
                        .change(cell)
                        .filter(is_still_set)
                        .map(|change| change.asked);
                    (
                        self.hold(cell, request).and_then(|(held, _)| held.pose),
                        asked.unwrap_or(Asked::Nothing),
                    )
                }
            };
            let shown = |land: &Self| {
                land.stored_tile(cell)
                    .map(|tile| (tile.name().to_owned(), tile.pose(), tile.anchor()))
            };
            let (at, was) = (self.chunk_of(cell), shown(self));
            // A tile that is set to what it was keeps its pose.
            let pose = match (pose, &was) {
                (None, Some((_, old_pose, _))) if old == variant => Some(*old_pose),
                _ => pose,
            };
            Arc::make_mut(self.edits.entry(at).or_default()).insert(
                cell,
                Change {
                    variant,
                    pose,
                    asked,
                },
            );
            chunks.insert(at);
            if was != shown(self) {
                changed.push(self.in_space(cell));
            }
        }
        changed.dedup();
        if let Some(store) = &self.store
            && !chunks.is_empty()
        {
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
