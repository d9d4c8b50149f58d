//! Stores the solution of an edit as changes on top of the generated land.

use std::{collections::BTreeSet, sync::Arc};

use super::{Edit, Request, search::EditArea};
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
    /// Stores each cell that the edit asked for or that differs from before, and tells the save.
    pub(super) fn commit(&mut self, area: &EditArea, after: &Patch, request: &Request) -> Edit {
        let mut changed = Vec::new();
        let mut edited_chunks = BTreeSet::new();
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
            Arc::make_mut(self.edits.entry(at).or_default()).cells.insert(cell, change);
            edited_chunks.insert(at);
            if self.shown(cell) != shown_before {
                changed.push(self.axes().game_cell(cell));
            }
        }
        // The moments of one cell follow each other, and a game sees them as one cell.
        changed.dedup();
        self.save_edits_of(edited_chunks);
        Edit { changed }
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
