//! Counts what a trial world without a guide is made of.

use crate::{
    diagnostic::Share, generate::rules::bits, terrain::Vocabulary, tileset::Content,
    trial::TrialWorld,
};

/// The share of the world that each socket label has, or each tile.
pub(super) struct Census {
    /// The largest first. What can never appear has no entry.
    pub entries: Vec<CensusEntry>,
}

/// A label or a tile.
#[derive(Default)]
pub(super) struct CensusEntry {
    pub name: String,
    /// The name as a guide must spell it, such as `tile:road` if a label is called `road` too.
    pub name_in_guide: String,
    /// Its share of the trial world, from 0 to 1.
    pub seen: f64,
    /// The weight of the tile, or of the tiles that have only this label.
    pub weight: f64,
    /// Whether it can cover an area by itself.
    pub is_area: bool,
    /// The variants that have it, can appear and have some weight.
    pub variants: Vec<usize>,
}

/// For each variant, the number of cells that it has in the world.
pub(super) fn variant_counts(content: &Content, world: &TrialWorld) -> Vec<f64> {
    let mut counts = vec![0.0; content.rules.variants()];
    for variant in world.cells() {
        counts[usize::from(variant)] += 1.0;
    }
    counts
}

impl Census {
    /// Counts each label once for every edge or corner that has it. `None` unless the labels are
    /// terrains, which is taken to be so if at least two of them fill a tile by themselves.
    pub fn by_labels(vocabulary: &Vocabulary, counts: &[f64]) -> Option<Self> {
        let areas = vocabulary.plain.iter().filter(|plain| !plain.is_empty());
        if !vocabulary.rules.axes().is_planar() || areas.count() < 2 {
            return None;
        }
        let weight_of = |&variant: &usize| vocabulary.content.variant_weights[variant].weight;
        let mut entries = Vec::new();
        for (&name, plain_variants) in vocabulary.labels.iter().zip(&vocabulary.plain) {
            entries.push(CensusEntry {
                name: name.into(),
                name_in_guide: name.into(),
                weight: plain_variants.iter().map(weight_of).sum(),
                is_area: !plain_variants.is_empty(),
                ..CensusEntry::default()
            });
        }
        for (variant, count) in counts.iter().enumerate() {
            for &label in vocabulary.marks[variant].iter().flatten() {
                entries[label].seen += count;
                if bits::contains(&vocabulary.live, variant) {
                    entries[label].variants.push(variant);
                }
            }
        }
        Some(Self::of_counted(entries))
    }

    pub fn by_tiles(vocabulary: &Vocabulary, counts: &[f64]) -> Self {
        let content = vocabulary.content;
        let tags = vocabulary.tags();
        let mut entries = Vec::new();
        for tile in &content.catalog.tiles {
            let name = tile.name();
            let is_ambiguous = vocabulary.labels.contains(&name) || tags.contains(name);
            let prefix = if is_ambiguous { "tile:" } else { "" };
            entries.push(CensusEntry {
                name: name.into(),
                name_in_guide: format!("{prefix}{name}"),
                ..CensusEntry::default()
            });
        }
        for (variant, count) in counts.iter().enumerate() {
            let entry = &mut entries[content.catalog.variants[variant].tile];
            entry.seen += count;
            if bits::contains(&vocabulary.live, variant) {
                entry.weight += content.variant_weights[variant].weight;
                entry.is_area |= vocabulary.rules.tiles_the_plane(variant);
                entry.variants.push(variant);
            }
        }
        Self::of_counted(entries)
    }

    /// Takes entries whose `seen` is still a count, and turns the counts into shares.
    fn of_counted(mut entries: Vec<CensusEntry>) -> Self {
        let total: f64 = entries.iter().map(|entry| entry.seen).sum();
        entries.retain(|entry| entry.seen > 0.0 || !entry.variants.is_empty());
        for entry in &mut entries {
            entry.seen /= total;
        }
        entries.sort_by(|a, b| b.seen.total_cmp(&a.seen));
        Self { entries }
    }

    pub fn shares(&self) -> Vec<Share> {
        let share = |entry: &CensusEntry| Share {
            name: entry.name.clone(),
            seen: entry.seen,
            asked: None,
        };
        self.entries.iter().map(share).collect()
    }
}

/// The share of each stack in the world of a painted map. Its share of the map is the asked one.
pub(super) fn shares_beside_map(content: &Content, world: &TrialWorld) -> Vec<Share> {
    let catalog = &content.catalog;
    let mut seen = vec![0.0; catalog.tiles.len()];
    let mut painted = seen.clone();
    for (variant, count) in variant_counts(content, world).into_iter().enumerate() {
        let tile = catalog.variants[variant].tile;
        seen[tile] += count;
        painted[tile] += content.variant_weights[variant].part;
    }
    let all_seen: f64 = seen.iter().sum();
    let all_painted: f64 = painted.iter().sum();
    let share = |tile: usize| Share {
        name: catalog.tiles[tile].name().into(),
        seen: seen[tile] / all_seen,
        asked: Some(painted[tile] / all_painted),
    };
    (0..catalog.tiles.len()).map(share).collect()
}
