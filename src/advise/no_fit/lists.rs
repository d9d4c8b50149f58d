//! A `no-fit` in terms of neighbour lists: what each neighbour allows, and which pairs to add.

use super::{Explain, no_tile, objectors, surroundings};
use crate::{
    check::any_order::Witness,
    diagnostic::{Code, Finding, Place, and_list},
    generate::{grid::Side, rules::bits},
    tileset::{Content, Lists},
};

pub(super) struct ByLists<'a> {
    pub content: &'a Content,
    /// The level of the cell that jams.
    pub level: usize,
    /// `None` if the rules were imported as pairs, so that there are only tiles to point at.
    pub lists: Option<&'a Lists>,
}

impl Explain for ByLists<'_> {
    /// The tiles of a witness, sorted, whatever their poses and sides.
    type Cause = Vec<usize>;

    fn cause(&self, witness: &Witness) -> Vec<usize> {
        let variants = &self.content.catalog.variants;
        let mut tiles = Vec::from_iter(witness.iter().map(|&(_, each)| variants[each].tile));
        tiles.sort();
        tiles.dedup();
        tiles
    }

    fn explain(&self, repeats: &[&Witness], number: usize) -> Finding {
        let witness = repeats[0];
        let no_tile = no_tile(self.content, self.level);
        let preposition = if self.sides_matter() {
            "with"
        } else {
            "next to"
        };
        let message = format!(
            "{no_tile} fits a cell {preposition} {}",
            self.describe(witness)
        );

        let (first_side, first_variant) = witness[0];
        let place = self.place_of_list(first_side, first_variant);
        let mut finding = Finding::error(Code::NoFit, place, message, self.remedy(witness));
        for &(side, variant) in witness {
            let place = self.place_of_list(side, variant);
            finding = finding.with_label(place, self.what_it_allows(side, variant));
        }
        if number == 1 && witness.len() > 1 {
            finding =
                finding.with_note("where waves meet, any tiles can come to stand around one cell");
        }
        finding
    }
}

impl ByLists<'_> {
    /// Whether a message must say on which side a neighbour stands. It need not if every tile has
    /// one list for all its sides.
    fn sides_matter(&self) -> bool {
        match self.lists {
            Some(lists) => (0..lists.variants.len()).any(|variant| !lists.is_uniform(variant)),
            None => true,
        }
    }

    /// Lists some neighbours, with their sides if those matter.
    fn describe(&self, neighbors: &Witness) -> String {
        let catalog = &self.content.catalog;
        if self.sides_matter() {
            surroundings(catalog, neighbors)
        } else {
            and_list(neighbors.iter().map(|&(_, each)| catalog.describe(each)))
        }
    }

    /// Where the list is written that a neighbour on `side` of the cell turns towards it.
    fn place_of_list(&self, side: Side, neighbor: usize) -> &Place {
        match self.lists {
            Some(lists) => &lists.list(neighbor, side.opposite()).place,
            None => &self.content.catalog.tile_of(neighbor).place,
        }
    }

    /// The label for that list, such as `allows only "sand"`.
    fn what_it_allows(&self, side: Side, neighbor: usize) -> String {
        let Content { catalog, rules, .. } = self.content;
        let mut allowed = rules.on_level(self.level).to_vec();
        bits::intersect(&mut allowed, rules.allowed(neighbor, side.opposite()));
        if bits::is_empty(&allowed) {
            return "allows nothing there".into();
        }
        let names = and_list(bits::members(&allowed).map(|each| catalog.describe(each)));
        format!("allows only {names}")
    }

    /// Names the variant that comes closest to fitting, and the pairs that it lacks.
    fn remedy(&self, witness: &Witness) -> String {
        let Content { catalog, rules, .. } = self.content;
        // Among equals, a tile that is none of the neighbours is the likelier go-between.
        let distance = |&variant: &usize| {
            let is_a_neighbor = witness.iter().any(|&(_, each)| each == variant);
            (objectors(rules, witness, variant).len(), is_a_neighbor)
        };
        let candidates = bits::members(rules.on_level(self.level));
        let closest = candidates.min_by_key(distance).unwrap_or_default();
        let lacking = objectors(rules, witness, closest);

        let verb = if self.sides_matter() { "have" } else { "touch" };
        let how = match self.lists {
            Some(_) if lacking.iter().all(|&(_, each)| each == closest) => " by listing itself",
            Some(_) => ", with each in the other's list",
            None => "",
        };
        format!(
            "let {} {verb} {}{how}, or add a tile that fits there",
            catalog.describe(closest),
            self.describe(&lacking)
        )
    }
}
