//! What an edit asks for, and what stands in its way before any search.

use std::collections::BTreeMap;

use super::{EditError, EditOptions};
use crate::{
    grid::{CellPos, Pose, Side},
    rules::bits,
    tileset::{Choices, Stamp, TileIndex, may_touch},
    world::Land,
};

pub(super) type Demands = BTreeMap<CellPos, (Choices, Option<Pose>)>;

impl Land {
    pub(super) fn demands(&self, stamp: &Stamp) -> Result<Demands, EditError> {
        let index = TileIndex::new(self.proof.catalog());
        let usable = self.proof.laws().kit.rules.everything();
        let can_appear = |choices: &Choices| {
            choices
                .iter()
                .any(|&each| bits::contains(&usable, each.into()))
        };
        let demand = |(&cell, &(ref name, pose)): (&CellPos, &(String, _))| {
            let choices = index.find(name, pose).filter(can_appear);
            let unknown = || EditError::UnknownTile {
                name: name.clone(),
                pose,
            };
            let choices = choices.ok_or_else(unknown)?;
            (cell.can_be_placed().then_some((cell, (choices, pose)))).ok_or(EditError::OutOfRange)
        };
        stamp.0.iter().map(demand).collect()
    }

    /// Drops the demands that a pin meets already, and finds tiles that may not touch.
    ///
    /// Under Wavefront these are nearly all the ways to fail, and no chunk is generated for them.
    pub(super) fn check(
        &self,
        demands: &mut Demands,
        options: EditOptions,
    ) -> Result<(), EditError> {
        let laws = self.proof.laws();
        demands.retain(|&cell, (choices, pose)| {
            let pin = laws.pins.get(cell).filter(|_| self.change(cell).is_none());
            !pin.is_some_and(|pin| {
                choices.contains(&pin.variant) && (pose.is_none() || *pose == pin.pose)
            })
        });
        for (&cell, (choices, _)) in demands.iter() {
            if let Some((_, pinned @ EditError::Pinned(_))) = self.hold(cell, options) {
                return Err(pinned);
            }
            for side in Side::COMPASS {
                let beside = cell.neighbor(side);
                let (others, error) = match (demands.get(&beside), self.hold(beside, options)) {
                    (Some((others, _)), _) => (others.clone(), EditError::Clash(cell, beside)),
                    (None, Some((variant, error))) => ([variant].into(), error),
                    (None, None) => continue,
                };
                if !may_touch(&laws.kit.rules, choices, side, &others) {
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// The variant that a cell must keep, with the error for an edit that needs it changed.
    pub(super) fn hold(&self, cell: CellPos, options: EditOptions) -> Option<(u16, EditError)> {
        match self.change(cell) {
            Some(change) => (change.is_set && !options.overwrites_edits)
                .then_some((change.variant, EditError::Edited(cell))),
            None => (self
                .proof
                .laws()
                .pins
                .get(cell)
                .filter(|_| !options.overwrites_pins))
            .map(|pin| (pin.variant, EditError::Pinned(cell))),
        }
    }
}
