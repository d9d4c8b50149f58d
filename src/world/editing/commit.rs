//! Stores the solution of an edit as changes on top of the generated land.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::{Edit, EditError, Request, search::EditArea};
use crate::{
    generate::{
        grid::{CellPos, Pose},
        rules::{Patch, VariantId},
    },
    world::{
        Land,
        edits::{Change, Hold},
    },
};

/// What a game sees in a cell. Two variants of a sample can show the same.
#[derive(PartialEq)]
struct Shown {
    name: String,
    pose: Pose,
    anchor: CellPos,
}

impl Land {
    /// Stores each cell that the edit asked for or that differs from before, and tells the save. A
    /// preview is taken back instead. It fails only if it would cut the route through a side view.
    pub(super) fn commit(
        &mut self,
        area: &EditArea,
        after: &Patch,
        request: &Request,
    ) -> Result<Edit, EditError> {
        let gates = match self.gates_after(&self.differences(area, after)) {
            Err(EditError::CutsRoute) if request.options.cuts_networks => Vec::new(),
            gates => gates?,
        };
        let mut changed = Vec::new();
        // Each chunk that changes, in a preview with the edits that it had.
        let mut edited_chunks = BTreeMap::new();
        for (index, &variant) in after.cells.iter().enumerate() {
            let cell = area.slab.cell(index);
            let is_same_variant = area.before.cells[index] == variant;
            let is_in_bounds = self.proof.spec().structure.bounds.contains(cell.x, cell.y);
            let mut change = match request.requirements.get(&cell) {
                Some(requirement) => Change {
                    variant,
                    pose: requirement.pose,
                    hold: if requirement.pose.is_some() {
                        Hold::TileAndPose
                    } else {
                        Hold::Tile
                    },
                },
                None if is_same_variant || !is_in_bounds => continue,
                None => self.change_to_make_room(cell, variant, request),
            };
            let shown_before = self.shown(cell);
            if is_same_variant && change.pose.is_none() {
                // A tile that is set to what it was keeps its pose.
                change.pose = shown_before.as_ref().map(|shown| shown.pose);
            }
            let at = self.chunk_of(cell);
            edited_chunks
                .entry(at)
                .or_insert_with(|| self.edits.get(&at).filter(|_| request.is_preview).cloned());
            Arc::make_mut(self.edits.entry(at).or_default())
                .cells
                .insert(cell, change);
            if let Some(shown) = self
                .shown(cell)
                .filter(|shown| Some(shown) != shown_before.as_ref())
            {
                changed.push((self.axes().game_cell(cell), (shown.name, shown.pose)));
            }
        }
        // The moments of one cell follow each other, and a game sees them as one cell.
        changed.dedup_by_key(|(cell, _)| *cell);
        if request.is_preview {
            for (at, before) in edited_chunks {
                self.edits.remove(&at);
                self.edits.extend(before.map(|before| (at, before)));
            }
        } else {
            let mut chunks = BTreeSet::from_iter(edited_chunks.into_keys());
            chunks.extend(self.move_gates(&gates));
            self.save_edits_of(chunks);
        }
        let (changed, tiles) = changed.into_iter().unzip();
        Ok(Edit { changed, tiles })
    }

    /// The cells of the world that get another variant, each with that variant.
    fn differences(&self, area: &EditArea, after: &Patch) -> Vec<(CellPos, VariantId)> {
        let bounds = &self.proof.spec().structure.bounds;
        let changed =
            (0..after.cells.len()).filter(|&index| after.cells[index] != area.before.cells[index]);
        let cells = changed.map(|index| (area.slab.cell(index), after.cells[index]));
        cells
            .filter(|(cell, _)| bounds.contains(cell.x, cell.y))
            .collect()
    }

    /// The change of a cell that the edit did not ask for. If a pin or an earlier edit holds the
    /// cell, it has only taken another variant of the same tile, and stays held.
    fn change_to_make_room(&self, cell: CellPos, variant: VariantId, request: &Request) -> Change {
        let held = self.held(cell, request);
        let earlier = self.holding_change(cell, request);
        Change {
            variant,
            pose: held.and_then(|held| held.requirement.pose),
            hold: earlier.map_or(Hold::Nothing, |change| change.hold),
        }
    }

    fn shown(&self, cell: CellPos) -> Option<Shown> {
        let tile = self.stored_tile(cell)?;
        Some(Shown {
            name: tile.name().to_owned(),
            pose: tile.pose(),
            anchor: tile.anchor(),
        })
    }
}
