use std::collections::HashMap;

use super::{Catalog, Tile};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, and_list, quoted},
    generate::{
        grid::Pose,
        rules::{Choices, VariantId},
    },
};

/// Finds variants by the name of their tile, in one pose or in any. Of a big tile it finds the anchors.
pub(crate) struct TileIndex<'a> {
    catalog: &'a Catalog,
    numbers: HashMap<&'a str, Vec<usize>>,
    /// By the number of a tile.
    choices: HashMap<(usize, Option<Pose>), Choices>,
}

impl<'a> TileIndex<'a> {
    pub fn new(catalog: &'a Catalog) -> Self {
        let mut lists: HashMap<_, Vec<VariantId>> = HashMap::new();
        for (variant, number) in catalog
            .variants
            .iter()
            .zip(0..)
            .filter(|(variant, _)| variant.tile_cell.is_anchor())
        {
            for pose in variant.poses.iter().copied().map(Some).chain([None]) {
                lists.entry((variant.tile, pose)).or_default().push(number);
            }
        }
        let choices = lists.into_iter().map(|(key, list)| (key, list.into()));
        Self {
            catalog,
            numbers: catalog.tiles_by_name(),
            choices: choices.collect(),
        }
    }

    /// Never an empty list.
    pub fn find(&self, name: &str, pose: Option<Pose>) -> Option<Choices> {
        let of_tile = |&tile: &usize| self.choices.get(&(tile, pose));
        match &self.numbers.get(name)?[..] {
            [only] => of_tile(only).cloned(),
            stacks => {
                let mut all = Vec::from_iter(
                    stacks
                        .iter()
                        .filter_map(of_tile)
                        .flat_map(|choices| choices.iter().copied()),
                );
                all.sort_unstable();
                (!all.is_empty()).then(|| all.into())
            }
        }
    }

    /// The same, with an error if there is none.
    pub fn require(
        &self,
        name: &str,
        pose: Option<Pose>,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<Choices> {
        let found = self.find(name, pose);
        if found.is_none() {
            self.report_absent(name, pose, place, findings);
        }
        found
    }

    fn report_absent(
        &self,
        name: &str,
        pose: Option<Pose>,
        place: &Place,
        findings: &mut Findings,
    ) {
        let names = || self.catalog.tiles.iter().map(Tile::name);
        let has = |&pose: &Pose| self.find(name, Some(pose)).is_some();
        let poses = Vec::from_iter(Pose::allowed(true, true).filter(has));
        let (message, remedy) = match pose.filter(|_| !poses.is_empty()) {
            Some(pose) => (
                format!("{} has no pose {pose}", quoted(name)),
                format!(
                    "give it `turn` or `mirror`, or use a pose that it has: {}",
                    and_list(poses.iter().map(Pose::to_string))
                ),
            ),
            None if self.numbers.contains_key(name) => (
                format!("{} is left out of the tileset", quoted(name)),
                "name a tile that is in use".into(),
            ),
            None => return Tile::report_unknown(name, place, names(), findings),
        };
        findings.push(Finding::error(Code::UnknownTile, place, message, remedy).with_tiles([name]));
    }
}
