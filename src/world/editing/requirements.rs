//! What an edit asks for, and what stands in its way before any search.

use std::collections::BTreeMap;

use super::{EditError, EditOptions};
use crate::{
    generate::{
        grid::{CellPos, Pose, Window},
        rules::{Choices, VariantId, bits},
    },
    tileset::{Stamp, TileIndex, may_touch},
    world::{
        Land,
        edits::{Asked, Change},
    },
};

/// A tile that a cell must have. Unless a pose is given it may be turned to fit, and in a sample it
/// may be part of any pattern.
pub(super) struct Requirement {
    pub choices: Choices,
    pub pose: Option<Pose>,
}

pub(super) struct Request<'a> {
    pub requirements: BTreeMap<CellPos, Requirement>,
    /// The anchors of the big tiles in whose cells something is set.
    pub replaced: std::collections::HashSet<CellPos>,
    pub options: EditOptions,
    pub index: &'a TileIndex<'a>,
}

impl Land {
    pub(super) fn requirements(
        &self,
        stamp: &Stamp,
        index: &TileIndex,
    ) -> Result<BTreeMap<CellPos, Requirement>, EditError> {
        let rules = &self.proof.spec().model.rules;
        let usable = rules.everything();
        let is_in = |set: &[u64], choices: &Choices| {
            choices.iter().any(|&each| bits::contains(set, each.into()))
        };
        let requirement = |(&cell, &(ref name, pose)): (&CellPos, &(String, _))| {
            let choices = index
                .find(name, pose)
                .filter(|choices| is_in(&usable, choices));
            let choices = choices.ok_or_else(|| EditError::UnknownTile {
                name: name.clone(),
                pose,
            })?;
            if !cell.can_be_placed() {
                return Err(EditError::OutOfRange);
            }
            let bounds = &self.proof.spec().structure.bounds;
            let is_inside = |&variant: &VariantId| {
                let [width, height, _] = self.proof.catalog().variants[usize::from(variant)]
                    .tile_cell
                    .size
                    .map(i64::from);
                bounds.contains(cell.x + width - 1, cell.y + height - 1)
                    && bounds
                        .limits(cell)
                        .all(|set| bits::contains(set, variant.into()))
            };
            if !bounds.contains(cell.x, cell.y) || !choices.iter().any(is_inside) {
                return Err(EditError::OutOfBounds(cell));
            }
            let level = self.levels_at(cell).position(|level| level == cell.level);
            // At most one of the two is above 0.
            if level
                .is_some_and(|level| is_in(rules.on_level(level + self.moment as usize), &choices))
            {
                Ok((
                    cell.with_level(cell.level + self.moment as i32),
                    Requirement { choices, pose },
                ))
            } else {
                Err(EditError::WrongLevel(cell))
            }
        };
        stamp.0.iter().map(requirement).collect()
    }

    /// The cells that a requirement may cover, whichever of its choices it gets.
    pub(super) fn extent(&self, cell: CellPos, requirement: &Requirement) -> Window {
        let sizes = requirement.choices.iter().map(|&variant| {
            self.proof.catalog().variants[usize::from(variant)]
                .tile_cell
                .size
        });
        let (width, height) = sizes.fold((1, 1), |(width, height), size| {
            (size[0].max(width), size[1].max(height))
        });
        Window {
            x: cell.x,
            y: cell.y,
            width: width.into(),
            height: height.into(),
        }
    }

    /// The anchors of the tiles that earlier edits left in the cells of some requirements.
    pub(super) fn replaced_by(
        &self,
        requirements: &BTreeMap<CellPos, Requirement>,
    ) -> std::collections::HashSet<CellPos> {
        let cells = requirements.iter().flat_map(|(&cell, requirement)| {
            self.extent(cell, requirement)
                .cells()
                .map(move |(x, y)| CellPos { x, y, ..cell })
        });
        cells
            .filter_map(|cell| {
                Some(
                    self.proof
                        .catalog()
                        .place(self.change(cell)?.variant, 0, cell)
                        .anchor(),
                )
            })
            .collect()
    }

    /// Finds requirements that go against a pin, and tiles that may not touch.
    ///
    /// Under Wavefront these are nearly all the ways to fail, and no chunk is generated for them.
    pub(super) fn check(&self, request: &mut Request) -> Result<(), EditError> {
        for (&cell, requirement) in &mut request.requirements {
            let Some(pin) = self
                .pin(cell, request.index)
                .filter(|_| !request.options.overwrites_pins)
            else {
                continue;
            };
            requirement.choices = requirement
                .choices
                .iter()
                .copied()
                .filter(|each| pin.choices.contains(each))
                .collect();
            if requirement.choices.is_empty()
                || requirement.pose.zip(pin.pose).is_some_and(|(a, b)| a != b)
            {
                return Err(EditError::Pinned(cell));
            }
            requirement.pose = requirement.pose.or(pin.pose);
        }
        let rules = &self.proof.spec().model.rules;
        for (&cell, requirement) in &request.requirements {
            for &side in rules.sides() {
                let beside = rules.neighbor(cell, side);
                let (others, error) = match (
                    request.requirements.get(&beside),
                    self.hold(beside, request),
                ) {
                    (Some(other), _) => (other.choices.clone(), EditError::Clash(cell, beside)),
                    (None, Some((held, error))) => (held.choices, error),
                    (None, None) => continue,
                };
                if !may_touch(rules, &requirement.choices, side, &others) {
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// What a cell must keep, with the error for an edit that needs it changed.
    pub(super) fn hold(
        &self,
        cell: CellPos,
        Request {
            options,
            index,
            replaced,
            ..
        }: &Request,
    ) -> Option<(Requirement, EditError)> {
        let pin = self.pin(cell, index).filter(|_| !options.overwrites_pins);
        let change = self.change(cell).filter(|change| {
            change.asked != Asked::Nothing && !options.overwrites_edits && !replaced.contains(&cell)
        });
        let set = change.and_then(|change| {
            self.tile_of(
                change.variant,
                change.pose.filter(|_| change.asked == Asked::TileAndPose),
                index,
            )
        });
        match (pin, set) {
            (Some(pin), Some(set)) if pin.pose.is_none() => Some((set, EditError::Pinned(cell))),
            (Some(pin), _) => Some((pin, EditError::Pinned(cell))),
            (None, set) => Some((set?, EditError::Edited(cell))),
        }
    }

    /// A cell's pin, unless an edit has put something else there.
    fn pin(&self, cell: CellPos, index: &TileIndex) -> Option<Requirement> {
        let pin = self.environment().pin(cell)?;
        let requirement = self.tile_of(pin.variant, pin.pose, index)?;
        let is_kept = |change: &Change| {
            requirement.choices.contains(&change.variant)
                && (pin.pose.is_none() || change.pose == pin.pose)
        };
        self.change(cell).is_none_or(is_kept).then_some(requirement)
    }

    fn tile_of(
        &self,
        variant: VariantId,
        pose: Option<Pose>,
        index: &TileIndex,
    ) -> Option<Requirement> {
        let choices = index.find(self.proof.catalog().tile_of(variant.into()).name(), pose)?;
        Some(Requirement { choices, pose })
    }
}
