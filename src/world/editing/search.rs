//! The search for tiles that meet an edit's requirements within one radius.

use super::{Care, EditError, Request};
use crate::{
    generate::{
        grid::{Slab, Window},
        math::random::{Purpose, Rng},
        rules::{Choices, Patch, VariantId, bits},
        structure::Mender,
    },
    searches::Repair,
    world::Land,
};

/// The solver's steps for each radius: a few milliseconds, and more for a large edit.
const BASE_STEPS: u64 = 4_000_000;
/// Steps added for each cell of the area, and each 64 variants of the tileset.
const STEPS_PER_CELL_AND_WORD: u64 = 2000;

/// The land that one attempt at an edit sees: all within a radius of the stamp, and one more line
/// of cells, which stays as it is.
pub(super) struct EditArea {
    pub radius: usize,
    pub slab: Slab,
    /// The variants that the slab has now, with earlier edits.
    pub before: Patch,
}

impl Land {
    /// Generates the chunks of the area if need be.
    pub(super) fn area_around(
        &mut self,
        stamped: Window,
        radius: usize,
    ) -> Result<EditArea, EditError> {
        let window = stamped.grown(radius + 1);
        Ok(EditArea {
            radius,
            slab: self.environment().slab(window),
            before: self.variants_in(window)?,
        })
    }

    /// The area's variants after the edit. Nothing is changed yet.
    pub(super) fn repair(&self, area: &EditArea, request: &Request) -> Result<Patch, EditError> {
        let model = &self.proof.spec().model;
        let structure = &self.proof.spec().structure;
        let slab = &area.slab;
        let options = request.options;

        let mut required = Vec::new();
        for (&cell, requirement) in &request.requirements {
            if let Some(index) = slab.index(cell) {
                required.push((index, requirement.choices.clone()));
            }
        }
        let limited = (0..slab.len())
            .filter_map(|index| Some((index, self.choices_in(area, index, request)?)));
        let mut repair = Repair::new(
            model,
            slab,
            area.before.clone(),
            &required,
            area.radius,
            limited,
        );
        repair.weigh_by(self.environment().weights(slab));
        structure.bounds.confine(repair.board(), &model.rules);

        let words = slab.len() * bits::words_for(model.rules.variants());
        let steps = BASE_STEPS + words as u64 * STEPS_PER_CELL_AND_WORD;
        let effort = u64::from(options.effort);
        let mut rng = Rng::at(self.seed(), Purpose::Repair, slab.cell(0));
        let after = match repair.least(&mut rng, steps, effort) {
            Ok(after) => after,
            Err(unsolved) if unsolved.is_impossible => {
                return Err(EditError::NoRoom(options.radius));
            }
            Err(_) => return Err(EditError::OutOfBudget(options.radius)),
        };
        if options.cuts_networks || self.proof.spec().has_unasked_network() {
            return Ok(after);
        }
        let mut steps_to_mend = steps.saturating_mul(effort);
        let mender = Mender::new(model, &mut rng, &mut steps_to_mend).joining();
        structure
            .reconnect(mender, repair.board(), &area.before, after)
            .ok_or(EditError::Disconnects(options.radius))
    }

    /// The variants that a cell of the area may take, unless they are simply those of its level.
    fn choices_in(&self, area: &EditArea, index: usize, request: &Request) -> Option<Choices> {
        if let Some(held) = self.held(area.slab.cell(index), request) {
            return Some(held.requirement.choices);
        }
        // The tile of a landmark is never drawn, so it must be offered where it may stay.
        let rules = &self.proof.spec().model.rules;
        let old = area.before.cells[index];
        if let Some(cloth) = self
            .proof
            .spec()
            .cloth()
            .filter(|_| !matches!(request.care, Care::None))
        {
            let is_built = !bits::contains(&cloth.spec.terrain, old.into());
            if is_built
                && matches!(&request.care, Care::KeepThings(own) if !own.contains(&area.slab.cell(index)))
            {
                return Some([old].into());
            }
            let mut terrain = cloth.spec.terrain.clone();
            bits::intersect(&mut terrain, &rules.drawable(0));
            bits::insert(&mut terrain, old.into());
            return Some(
                bits::members(&terrain)
                    .map(|variant| variant as VariantId)
                    .collect(),
            );
        }
        if !rules.is_reserved(old) {
            return None;
        }
        let drawable = rules.drawable(index % area.slab.levels);
        let others = bits::members(&drawable).map(|variant| variant as VariantId);
        Some(others.chain([old]).collect())
    }

    /// After an edit has failed, finds a pin or an earlier edit to blame: the search runs once more
    /// with nothing held, and the first held cell that it changes is the obstacle.
    pub(super) fn obstacle(&mut self, stamped: Window, mut request: Request) -> Option<EditError> {
        let radius = self.largest_radius(request.options);
        let slab = self.environment().slab(stamped.grown(radius + 1));
        let mut held_cells = Vec::new();
        for index in 0..slab.len() {
            let cell = slab.cell(index);
            if !request.requirements.contains_key(&cell)
                && let Some(held) = self.held(cell, &request)
            {
                held_cells.push((index, held));
            }
        }
        if held_cells.is_empty() {
            return None;
        }
        let area = self.area_around(stamped, radius).ok()?;
        request.options.overwrites_pins = true;
        request.options.overwrites_edits = true;
        let after = self.repair(&area, &request).ok()?;
        let (_, changed) = held_cells
            .into_iter()
            .find(|(index, held)| !held.requirement.choices.contains(&after.cells[*index]))?;
        Some(changed.error)
    }
}
