//! The tables of `docs/combinations.md`.

use std::collections::BTreeMap;

use super::{feature::Feature, recipe::Recipe};

pub const PAGE: &str = include_str!("../../../docs/combinations.md");

/// For each pair, the later feature first: the code of the finding that refuses it, or `None` if it works.
pub struct Table(pub BTreeMap<(Feature, Feature), Option<&'static str>>);

impl Table {
    pub fn read() -> Self {
        let rows = PAGE
            .lines()
            .filter_map(|line| line.strip_prefix('|')?.strip_suffix('|'));
        let rows = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('|').map(str::trim))));
        let code = |letter: &str| {
            rows.iter().find(|row| row[0] == letter).expect(letter)[1].trim_matches('`')
        };
        let mut pairs = BTreeMap::new();
        let mut columns = Vec::new();
        for row in &rows {
            if row[0].is_empty() {
                columns = Vec::from_iter(
                    row[1..]
                        .iter()
                        .map(|heading| Feature::with_heading(heading).expect(heading)),
                );
            }
            let Some(own) = Feature::with_heading(row[0]) else {
                continue;
            };
            for (&other, &cell) in columns
                .iter()
                .zip(&row[1..])
                .filter(|(_, cell)| !cell.is_empty())
            {
                assert!(
                    pairs
                        .insert((own, other), (cell != "yes").then(|| code(cell)))
                        .is_none()
                );
            }
        }
        // The page says this in one line, in place of a third table.
        for own in Feature::all() {
            for other in Feature::all().filter(|&other| other.is_importer() && other < own) {
                pairs.insert((own, other), Some(code("A")));
            }
        }
        let count = Feature::all().count();
        assert!(
            pairs.len() == count * (count - 1) / 2 && pairs.keys().all(|(own, other)| other < own)
        );
        Self(pairs)
    }

    pub fn allows(&self, recipe: &Recipe) -> bool {
        use Feature::*;
        // These cubes have no tile for some neighbours, which is no clash of features.
        if recipe.has(Kit) && recipe.has(Levels) && recipe.has(Wavefront) {
            return false;
        }
        (self.0.iter())
            .all(|(&(own, other), code)| code.is_none() || !(recipe.has(own) && recipe.has(other)))
    }
}
