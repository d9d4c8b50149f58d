//! The cells that an edit must leave as they are: pins, and tiles that earlier edits set.

use std::collections::HashSet;

use super::{
    EditError, Request,
    requirements::{Requirement, Requirements},
};
use crate::{
    generate::{
        grid::{CellPos, Pose},
        rules::VariantId,
    },
    tileset::{TileIndex, may_touch},
    world::{
        Land,
        edits::{Change, Hold},
    },
};

/// What a cell must keep.
pub(super) struct Held {
    pub requirement: Requirement,
    /// The error of an edit that needs the cell changed.
    pub error: EditError,
}

impl Land {
    /// `None` if the edit is free to change the cell.
    pub(super) fn held(&self, cell: CellPos, request: &Request) -> Option<Held> {
        let by_edit = self.holding_change(cell, request).and_then(|change| {
            let pose = change.pose.filter(|_| change.hold == Hold::TileAndPose);
            self.same_tile(change.variant, pose, request.index)
        });
        let Some(by_pin) = self.holding_pin(cell, request) else {
            return Some(Held {
                requirement: by_edit?,
                error: EditError::Edited(cell),
            });
        };
        // An edit may have fixed the pose of a pin that left it open.
        let requirement = match by_edit {
            Some(by_edit) if by_pin.pose.is_none() => by_edit,
            _ => by_pin,
        };
        Some(Held {
            requirement,
            error: EditError::Pinned(cell),
        })
    }

    /// The change by which an earlier edit set a cell, unless this edit may overwrite it.
    pub(super) fn holding_change(&self, cell: CellPos, request: &Request) -> Option<&Change> {
        if request.options.overwrites_edits || request.replaced.contains(&cell) {
            return None;
        }
        self.change(cell)
            .filter(|change| change.hold != Hold::Nothing)
    }

    /// A cell's pin, unless this edit may overwrite it or an earlier edit has done so.
    fn holding_pin(&self, cell: CellPos, request: &Request) -> Option<Requirement> {
        if request.options.overwrites_pins {
            return None;
        }
        let pin = self.environment().pin(cell)?;
        let requirement = self.same_tile(pin.variant, pin.pose, request.index)?;
        let keeps_the_pin = |change: &Change| {
            requirement.choices.contains(&change.variant)
                && (pin.pose.is_none() || change.pose == pin.pose)
        };
        self.change(cell)
            .is_none_or(keeps_the_pin)
            .then_some(requirement)
    }

    /// Requires the tile of a variant, in any of that tile's variants that have the pose.
    fn same_tile(
        &self,
        variant: VariantId,
        pose: Option<Pose>,
        index: &TileIndex,
    ) -> Option<Requirement> {
        let tile = self.proof.catalog().tile_of(variant.into());
        let choices = index.find(tile.name(), pose)?;
        Some(Requirement { choices, pose })
    }

    /// The anchors of the tiles that earlier edits left in the cells that requirements may cover.
    pub(super) fn replaced_by(&self, requirements: &Requirements) -> HashSet<CellPos> {
        let mut anchors = HashSet::new();
        for (&anchor, requirement) in requirements {
            for (x, y) in self.extent(anchor, requirement).cells() {
                let cell = CellPos { x, y, ..anchor };
                if let Some(change) = self.change(cell) {
                    anchors.insert(self.proof.catalog().place(change.variant, 0, cell).anchor());
                }
            }
        }
        anchors
    }

    /// Narrows each requirement on a pinned cell to what the pin allows, or fails if that is nothing.
    pub(super) fn agree_with_pins(&self, request: &mut Request) -> Result<(), EditError> {
        let mut requirements = std::mem::take(&mut request.requirements);
        for (&cell, requirement) in &mut requirements {
            let Some(pin) = self.holding_pin(cell, request) else {
                continue;
            };
            let choices = requirement.choices.iter().copied();
            requirement.choices = choices
                .filter(|choice| pin.choices.contains(choice))
                .collect();
            let poses = requirement.pose.zip(pin.pose);
            if requirement.choices.is_empty() || poses.is_some_and(|(own, pinned)| own != pinned) {
                return Err(EditError::Pinned(cell));
            }
            requirement.pose = requirement.pose.or(pin.pose);
        }
        request.requirements = requirements;
        Ok(())
    }

    /// Fails if a required tile may not touch another, or a held one beside it.
    ///
    /// Under Wavefront this is nearly the only way to fail, and it needs no chunk generated.
    pub(super) fn check_neighbors(&self, request: &Request) -> Result<(), EditError> {
        let rules = &self.proof.spec().model.rules;
        for (&cell, requirement) in &request.requirements {
            for &side in rules.sides() {
                let beside = rules.axes().neighbor(cell, side);
                let clashes_with = |other: &Requirement| {
                    !may_touch(rules, &requirement.choices, side, &other.choices)
                };
                if let Some(other) = request.requirements.get(&beside) {
                    if clashes_with(other) {
                        return Err(EditError::Clash(cell, beside));
                    }
                } else if let Some(held) = self.held(beside, request)
                    && clashes_with(&held.requirement)
                {
                    return Err(held.error);
                }
            }
        }
        Ok(())
    }
}
