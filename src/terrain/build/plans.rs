//! From a plan's legend to terrains and biomes.

use super::Builder;
use crate::terrain::{Vocabulary, tree::Tree, vocabulary::Meaning};
use crate::{
    diagnostic::Findings,
    generate::{
        guide::{Picture, Plan, Planned},
        rules::bits,
    },
    tileset::{Content, Named, WrittenPicture, WrittenPlan},
};

impl Builder<'_> {
    pub(super) fn plan(&mut self, written: &WrittenPlan, tree: &Tree) -> Option<Plan> {
        let target = |(_, word): &(Named, Named)| match (self.biome(word), self.number(word, tree))
        {
            (Some(biome), _) => Planned::Biome(biome),
            (None, Some(terrain)) => Planned::Terrain(terrain),
            (None, None) => Planned::Nothing,
        };
        let legend = written.legend.iter().map(target).collect();
        let picture = match &written.picture {
            WrittenPicture::Image { width, pixels } => Picture::Image {
                width: *width,
                pixels: pixels.clone(),
            },
            &WrittenPicture::World(number) => Picture::World {
                number: number as u8,
                entries: entries(
                    &self.content.coarse_worlds[number],
                    &written.legend,
                    self.findings,
                )?,
            },
        };
        Some(Plan {
            scale: written.scale,
            wobble: written.wobble,
            picture,
            legend,
        })
    }
}

/// The entry of a legend for each variant of a coarse world: the first tag or tile that it is, or
/// else the label that it has most of.
fn entries(
    coarse: &Content,
    legend: &[(Named, Named)],
    findings: &mut Findings,
) -> Option<Vec<u8>> {
    let vocabulary = Vocabulary::new(coarse);
    let meanings = Vec::from_iter(
        legend
            .iter()
            .map(|(word, _)| vocabulary.require(word, &[], findings)),
    );
    let meanings: Vec<Meaning> = meanings.into_iter().collect::<Option<_>>()?;
    let entry = |variant: usize| {
        let claim = |entry: usize| match &meanings[entry] {
            Meaning::Class(class) => 9 * usize::from(bits::contains(class, variant)),
            Meaning::Label(label) => vocabulary.marks[variant]
                .iter()
                .filter(|mark| **mark == Some(*label))
                .count(),
        };
        let claimed = (0..meanings.len()).rev().filter(|&entry| claim(entry) > 0);
        claimed
            .max_by_key(|&entry| claim(entry))
            .map_or(u8::MAX, |entry| entry as u8)
    };
    Some((0..coarse.rules.variants()).map(entry).collect())
}
