//! A `no-fit` in terms of neighbour lists.

use super::{Explain, no_tile, surroundings};
use crate::{
    diagnostic::{Code, Finding, and_list},
    generate::{grid::Side, rules::bits},
    tileset::{Content, Lists},
    validate::any_order::Witness,
};

pub(super) struct ByLists<'a> {
    pub content: &'a Content,
    pub level: usize,
    /// `None` if the rules were imported as pairs.
    pub lists: Option<&'a Lists>,
}

impl Explain for ByLists<'_> {
    type Cause = Vec<usize>;

    fn cause(&self, witness: &Witness) -> Vec<usize> {
        let variants = &self.content.catalog.variants;
        let mut tiles: Vec<usize> = witness
            .iter()
            .map(|&(_, each)| variants[each].tile)
            .collect();
        tiles.sort();
        tiles.dedup();
        tiles
    }

    fn explain(&self, repeats: &[&Witness], number: usize) -> Finding {
        let (catalog, witness) = (&self.content.catalog, repeats[0]);
        let is_uniform =
            |lists: &Lists| (0..lists.variants.len()).all(|each| lists.is_uniform(each));
        let sides_matter = !self.lists.is_some_and(is_uniform);
        let no_tile = no_tile(self.content, self.level);
        let message = if sides_matter {
            format!(
                "{no_tile} fits a cell with {}",
                surroundings(catalog, witness)
            )
        } else {
            let names = witness.iter().map(|&(_, each)| catalog.describe(each));
            format!("{no_tile} fits a cell next to {}", and_list(names))
        };
        let list_of = |&(side, variant): &(Side, usize)| match self.lists {
            Some(lists) => &lists.list(variant, side.opposite()).place,
            None => &catalog.tile_of(variant).place,
        };
        let remedy = self.remedy(witness, sides_matter);
        let mut finding = Finding::error(Code::NoFit, list_of(&witness[0]), message, remedy);
        for neighbor @ &(side, variant) in witness {
            let allowed = &mut self.content.rules.on_level(self.level).to_vec();
            bits::intersect(
                allowed,
                self.content.rules.allowed(variant, side.opposite()),
            );
            let names = and_list(bits::members(allowed).map(|each| catalog.describe(each)));
            let label = if bits::is_empty(allowed) {
                "allows nothing there".into()
            } else {
                format!("allows only {names}")
            };
            finding = finding.with_label(list_of(neighbor), label);
        }
        if number == 1 && witness.len() > 1 {
            finding =
                finding.with_note("where waves meet, any tiles can come to stand around one cell");
        }
        finding
    }
}

impl ByLists<'_> {
    /// Names the variant that comes closest to fitting, and the pairs that it lacks.
    fn remedy(&self, witness: &Witness, sides_matter: bool) -> String {
        let Content { catalog, rules, .. } = self.content;
        let objectors = |variant: usize| {
            let motifs = move |&&(side, neighbor): &&(Side, usize)| {
                !bits::contains(rules.allowed(variant, side), neighbor)
            };
            witness.iter().filter(motifs).copied()
        };
        // Among equals, a tile that already lies between others is the likeliest go-between.
        let is_in_witness = |variant| witness.iter().any(|&(_, each)| each == variant);
        let closest = bits::members(rules.on_level(self.level))
            .min_by_key(|&variant| (objectors(variant).count(), is_in_witness(variant)))
            .unwrap_or_default();
        let change = if sides_matter {
            let lacking = surroundings(catalog, &objectors(closest).collect());
            format!("let {} have {lacking}", catalog.describe(closest))
        } else {
            let lacking = and_list(objectors(closest).map(|(_, each)| catalog.describe(each)));
            format!("let {} touch {lacking}", catalog.describe(closest))
        };
        let how = match self.lists {
            Some(_) if objectors(closest).all(|(_, each)| each == closest) => " by listing itself",
            Some(_) => ", with each in the other's list",
            None => "",
        };
        format!("{change}{how}, or add a tile that fits there")
    }
}
