//! Turns the names of a stamp into the variants that its cells must have.

use std::collections::BTreeMap;

use super::EditError;
use crate::{
    generate::{
        grid::{CellPos, Pose, Window},
        rules::{Choices, VariantId, bits},
    },
    tileset::{Stamp, TileIndex},
    world::Land,
};

/// A tile that a cell must have.
pub(super) struct Requirement {
    /// The variants that show the tile. There are several if it may be turned to fit, or is part
    /// of several of a sample's patterns. Those of a big tile are its anchors.
    pub choices: Choices,
    pub pose: Option<Pose>,
}

/// By the cell of the board that each is for.
pub(super) type Requirements = BTreeMap<CellPos, Requirement>;

impl Land {
    /// Fails for the first tile of the stamp that the world lacks, or that cannot lie in its cell.
    pub(super) fn requirements(
        &self,
        stamp: &Stamp,
        index: &TileIndex,
    ) -> Result<Requirements, EditError> {
        let rules = &self.proof.spec().model.rules;
        let usable = rules.everything();
        let mut requirements = Requirements::new();
        for (&cell, (name, pose)) in &stamp.0 {
            let pose = *pose;
            let found = index.find(name, pose);
            let Some(choices) = found.filter(|choices| any_is_in(choices, &usable)) else {
                let name = name.clone();
                return Err(EditError::UnknownTile { name, pose });
            };
            if !cell.can_be_placed() {
                return Err(EditError::OutOfRange);
            }
            if !choices
                .iter()
                .any(|&variant| self.fits_the_bounds(cell, variant))
            {
                return Err(EditError::OutOfBounds(cell));
            }
            let levels = self.levels_at(cell);
            let on_board = self.axes().board_cell(cell, self.moment);
            let Some(on_board) = on_board.filter(|_| levels.contains(&cell.level)) else {
                return Err(EditError::WrongLevel(cell));
            };
            let above_the_floor = (on_board.level - levels.start) as usize;
            if !any_is_in(&choices, rules.on_level(above_the_floor)) {
                return Err(EditError::WrongLevel(cell));
            }
            requirements.insert(on_board, Requirement { choices, pose });
        }
        Ok(requirements)
    }

    /// Whether the whole tile of a variant lies within the world, and may stand at any edge there.
    fn fits_the_bounds(&self, anchor: CellPos, variant: VariantId) -> bool {
        let bounds = &self.proof.spec().structure.bounds;
        let (width, height) = self.size_of(variant);
        bounds.contains(anchor.x, anchor.y)
            && bounds.contains(anchor.x + width as i64 - 1, anchor.y + height as i64 - 1)
            && bounds
                .limits(anchor)
                .all(|set| bits::contains(set, variant.into()))
    }

    /// The smallest window that holds all that the requirements may cover, if there are any.
    pub(super) fn window_of(&self, requirements: &Requirements) -> Option<Window> {
        let corners = requirements.iter().flat_map(|(&anchor, requirement)| {
            let extent = self.extent(anchor, requirement);
            [extent.cell(0), extent.cell(extent.area() - 1)]
        });
        Window::around(corners)
    }

    /// The columns that a requirement may cover, whichever of its choices it gets.
    pub(super) fn extent(&self, anchor: CellPos, requirement: &Requirement) -> Window {
        let mut extent = Window::square(anchor.x, anchor.y, 1);
        for &variant in requirement.choices.iter() {
            let (width, height) = self.size_of(variant);
            extent.width = extent.width.max(width);
            extent.height = extent.height.max(height);
        }
        extent
    }

    /// The width and the height, in cells, of the tile that a variant is part of.
    fn size_of(&self, variant: VariantId) -> (usize, usize) {
        let [width, height, _] = self.proof.catalog().variants[usize::from(variant)]
            .tile_cell
            .size;
        (width.into(), height.into())
    }
}

fn any_is_in(choices: &Choices, set: &[u64]) -> bool {
    choices
        .iter()
        .any(|&variant| bits::contains(set, variant.into()))
}
