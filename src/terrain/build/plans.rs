//! Builds a plan source, by resolving the words of its legend.
//!
//! A legend's values are terrains or biomes of this tileset. Its keys are colours, which reading
//! has already turned into indices, or terrains of a coarse world, which are resolved here.

use super::GuideBuilder;
use crate::{
    diagnostic::Findings,
    generate::{
        guide::{Picture, Plan, Planned},
        rules::bits,
    },
    terrain::{Vocabulary, tree::TerrainTree, vocabulary::Meaning},
    tileset::{Content, Named, WrittenPicture, WrittenPlan},
};

/// The index for a variant of a coarse world that no key of the legend matches.
pub(super) const NO_ENTRY: u8 = u8::MAX;

/// How well a variant matches a tag or a tile that it is of. That beats a label on all eight
/// places.
const CLASS_MATCH: usize = 9;
/// How well it matches a name that picks it out [closely](Vocabulary::close_class).
const CLOSE_MATCH: usize = 10;

impl GuideBuilder<'_> {
    /// `None`, with an error, if the legend has a key that the coarse world lacks.
    pub(super) fn build_plan(&mut self, written: &WrittenPlan, tree: &TerrainTree) -> Option<Plan> {
        let picture = match &written.picture {
            WrittenPicture::Image { width, pixels } => Picture::Image {
                width: *width,
                pixels: pixels.clone(),
            },
            &WrittenPicture::World(number) => {
                let coarse = &self.content.coarse_worlds[number];
                Picture::World {
                    number: number as u8,
                    entries: legend_entries(coarse, &written.legend, self.findings)?,
                }
            }
        };
        let values = written.legend.iter().map(|(_, value)| value);
        Some(Plan {
            scale: written.scale,
            wobble: written.wobble,
            picture,
            legend: values.map(|word| self.planned(word, tree)).collect(),
        })
    }

    /// What a value of a legend stands for. A lost terrain wishes nothing.
    fn planned(&self, word: &Named, tree: &TerrainTree) -> Planned {
        if let Some(biome) = self.biome_number(word) {
            return Planned::Biome(biome);
        }
        let terrain = self.terrain_number(word, tree);
        terrain.map_or(Planned::Nothing, Planned::Terrain)
    }
}

/// For each variant of a coarse world, the index of the legend's key that matches it best.
///
/// That is the first tag or tile that the variant is of, or else the label that lies on most of its
/// edges and corners. `None`, with errors, if any key is no terrain of the coarse world.
fn legend_entries(
    coarse: &Content,
    legend: &[(Named, Named)],
    findings: &mut Findings,
) -> Option<Vec<u8>> {
    let vocabulary = Vocabulary::new(coarse);
    let mut keys = Vec::new();
    for (word, _) in legend {
        if let Some(meaning) = vocabulary.require(word, &[], findings) {
            keys.push((meaning, vocabulary.close_class(&word.name)));
        }
    }
    if keys.len() < legend.len() {
        return None;
    }
    let mut entries = vec![NO_ENTRY; coarse.rules.variants()];
    for (variant, entry) in entries.iter_mut().enumerate() {
        let mut best_match = 0;
        for (index, (key, close_class)) in keys.iter().enumerate() {
            let own_match = if bits::contains(close_class, variant) {
                CLOSE_MATCH
            } else {
                match_of(&vocabulary, key, variant)
            };
            if own_match > best_match {
                best_match = own_match;
                *entry = index as u8;
            }
        }
    }
    Some(entries)
}

/// How well a variant matches a key: 0 for not at all.
fn match_of(vocabulary: &Vocabulary, key: &Meaning, variant: usize) -> usize {
    match key {
        Meaning::Class(class) if bits::contains(class, variant) => CLASS_MATCH,
        Meaning::Class(_) => 0,
        Meaning::Label(label) => {
            let marks = vocabulary.marks[variant].iter();
            marks.filter(|&&mark| mark == Some(*label)).count()
        }
    }
}
