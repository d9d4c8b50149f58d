//! From guides as they are written to one that a world can follow.

mod lines;
mod plans;
mod warnings;

use lines::{fit_line, spacing};

use super::{
    Vocabulary,
    calibrate::{AreaSample, normalized},
    guides_of,
    tree::{Asked, Tree},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::guide::{Course, Guide, LineNetwork, NoiseSource, Picture, Plan, Planned, Source},
    tileset::{Content, Named, WrittenGuide, WrittenNoise, WrittenShares},
};

pub(crate) struct BuiltGuide {
    pub guide: Guide,
    /// Where findings about it point.
    pub place: Place,
    /// Whether it has a wish for every cell.
    pub is_total: bool,
    /// If noise guides all the world beyond any images: for each terrain the share that is asked for, if any, and the
    /// one that is wished, over all biomes.
    pub shares: Option<Vec<(Option<f64>, f64)>>,
}

/// `None` if there is no guide, or an error says why it cannot be used.
pub(crate) fn build_guide(content: &Content, findings: &mut Findings) -> Option<BuiltGuide> {
    let written = guides_of(content);
    if written.is_empty() {
        return None;
    }
    let mut builder = Builder {
        content,
        vocabulary: Vocabulary::new(content),
        asked: Vec::new(),
        findings,
    };
    builder.collect(&written)?;
    let tree = Tree::new(&builder.vocabulary, &builder.asked);
    builder.report_lost(&tree);
    builder.report_missing_corners(&tree);

    let mut built = BuiltGuide {
        guide: Guide {
            terrains: tree.terrains.clone(),
            marks_corners: tree.by_labels,
            sources: Vec::new(),
        },
        place: content.place.clone(),
        is_total: false,
        shares: None,
    };
    for source in written.iter() {
        let source = match source {
            WrittenGuide::Noise(_) if tree.terrains.is_empty() => continue,
            WrittenGuide::Noise(noise) => {
                let (source, shares) = builder.noise(noise, &tree, &built.guide);
                let is_endless = |source: &Source| {
                    !matches!(
                        source,
                        Source::Plan(Plan {
                            picture: Picture::Image { .. },
                            ..
                        })
                    )
                };
                built.shares = (!built.guide.sources.iter().any(is_endless)).then_some(shares);
                (built.is_total, built.place) = (true, noise.place.clone());
                Source::Noise(source)
            }
            WrittenGuide::Plan(written_plan) => {
                let plan = builder.plan(written_plan, &tree)?;
                let is_terrain = |&entry: &u8| {
                    matches!(
                        plan.legend.get(usize::from(entry)),
                        Some(Planned::Terrain(_))
                    )
                };
                built.is_total |= matches!(&plan.picture, Picture::World { entries, .. } if entries.iter().all(is_terrain));
                if built.guide.sources.len() + 1 == written.len() {
                    builder.report_gaps(written_plan, &plan);
                }
                Source::Plan(plan)
            }
            WrittenGuide::Function(version, _) => Source::Function(*version),
        };
        built.guide.sources.push(source);
    }
    (!built.guide.sources.is_empty()).then_some(built)
}

struct Builder<'a> {
    content: &'a Content,
    vocabulary: Vocabulary<'a>,
    asked: Vec<Asked>,
    findings: &'a mut Findings,
}

impl Builder<'_> {
    /// Finds every terrain that is named. `None` if one is unknown, or they are too many.
    fn collect(&mut self, written: &[WrittenGuide]) -> Option<()> {
        let biomes = Vec::from_iter(self.content.biomes.list.iter().map(|biome| &*biome.name));
        let mut is_clear = true;
        for guide in written {
            match guide {
                WrittenGuide::Noise(noise) => {
                    let shares = normalized(&Vec::from_iter(
                        noise.shares.iter().map(|&(_, share)| share),
                    ));
                    for ((word, _), share) in noise.shares.iter().zip(shares) {
                        is_clear &= self
                            .ask(word, &[])
                            .map(|asked| asked.share += share)
                            .is_some();
                    }
                    for (words, is_river) in [(&noise.roads, false), (&noise.rivers, true)] {
                        for word in words {
                            is_clear &= self
                                .ask(word, &[])
                                .map(|asked| (asked.is_line, asked.is_river) = (true, is_river))
                                .is_some();
                        }
                    }
                }
                WrittenGuide::Plan(plan) => {
                    for (_, word) in &plan.legend {
                        is_clear &= self.biome(word).is_some() || self.ask(word, &biomes).is_some();
                    }
                }
                WrittenGuide::Function(_, words) => {
                    for word in words {
                        is_clear &= self.ask(word, &[]).is_some();
                    }
                }
            }
        }
        for (word, _) in self.content.guides.biome_shares.iter().flatten().flatten() {
            is_clear &= self.ask(word, &[]).is_some();
        }
        is_clear.then_some(())
    }

    fn ask(&mut self, word: &Named, others: &[&str]) -> Option<&mut Asked> {
        let meaning = self.vocabulary.require(word, others, self.findings)?;
        if let Some(known) = self.asked.iter().position(|asked| asked.meaning == meaning) {
            return Some(&mut self.asked[known]);
        }
        if self.asked.len() == Guide::MAX_AREAS {
            let message = format!(
                "the guides are past the limit of {} terrains",
                Guide::MAX_AREAS
            );
            self.findings.error(
                Code::Limit,
                &word.place,
                message,
                "give tiles a common tag, and name that",
            );
            return None;
        }
        self.asked.push(Asked {
            word: word.clone(),
            meaning,
            share: 0.0,
            is_line: false,
            is_river: false,
        });
        self.asked.last_mut()
    }

    /// The biome that a word of a legend means: one whose name is no terrain's, or follows `biome:`.
    fn biome(&self, word: &Named) -> Option<u8> {
        if self.vocabulary.find(&word.name).is_some() {
            return None;
        }
        let is_it =
            |name: &str| name == word.name || word.name.strip_prefix("biome:") == Some(name);
        Some(
            self.content
                .biomes
                .list
                .iter()
                .position(|biome| is_it(&biome.name))? as u8,
        )
    }

    /// The number of the terrain that a word means, unless that is lost.
    fn number(&self, word: &Named, tree: &Tree) -> Option<u8> {
        let meaning = self.vocabulary.find(&word.name)?;
        tree.numbers[self
            .asked
            .iter()
            .position(|asked| asked.meaning == meaning)?]
    }

    /// Also gives the share of each terrain that is asked for and that is wished, over all biomes.
    fn noise(
        &mut self,
        written: &WrittenNoise,
        tree: &Tree,
        guide: &Guide,
    ) -> (NoiseSource, Vec<(Option<f64>, f64)>) {
        let of_biomes = self
            .content
            .guides
            .biome_shares
            .iter()
            .map(|own| own.as_ref().unwrap_or(&written.shares));
        let rows = Vec::from_iter([&written.shares].into_iter().chain(of_biomes));
        let asked = Vec::from_iter(rows.iter().map(|shares| self.by_number(shares, tree)));
        let (areas, sample) = (guide.areas().len(), AreaSample::new(guide, written.size));

        let (mut levels, mut wished): (Vec<Vec<i32>>, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
        for (row, shares) in asked.iter().enumerate() {
            let wanted = (0..areas).map(|area| {
                if tree.is_thin[area] {
                    0.0
                } else {
                    shares[area]
                }
            });
            let (own_levels, own_shares) =
                match asked[..row].iter().position(|earlier| earlier == shares) {
                    Some(earlier) => (levels[earlier].clone(), wished[earlier].clone()),
                    None => sample.levels_for(&Vec::from_iter(wanted)),
                };
            levels.push(own_levels);
            wished.push(own_shares);
        }
        let mut networks = Vec::new();
        let spacing = spacing(guide, &asked, &wished, !written.rivers.is_empty());
        for (line, terrain) in guide.lines().iter().enumerate() {
            let is_winding = written
                .rivers
                .iter()
                .any(|word| self.number(word, tree) == Some((areas + line) as u8));
            let (forks, ends) = tree.forks_and_ends[line];
            let mut network = LineNetwork {
                course: match (tree.is_scattered[line], is_winding) {
                    (true, _) => Course::Scattered,
                    (false, true) => Course::Winding,
                    (false, false) => Course::Straight,
                },
                forks,
                ends,
                spacing,
                offset: (line * usize::from(spacing) / guide.lines().len()) as u8,
                scale: 80,
                kept: Vec::new(),
            };
            let shares = Vec::from_iter(asked.iter().map(|shares| shares[areas + line]));
            fit_line(&mut network, terrain, &shares, &mut wished, areas);
            networks.push(network);
        }
        for shares in &mut wished {
            let left = 1.0 - shares[areas..].iter().sum::<f64>();
            shares[..areas]
                .iter_mut()
                .for_each(|share| *share *= left.max(0.0));
        }
        if self.content.guides.default_shares.is_none() {
            for (row, shares) in rows
                .iter()
                .enumerate()
                .filter(|&(row, _)| row == 0 || asked[row] != asked[0])
            {
                self.report_shares(shares, &asked[row], &wished[row], guide);
            }
        }
        let source = NoiseSource {
            size: written.size,
            levels,
            networks,
        };
        (source, self.over_all_biomes(&asked, &wished))
    }

    /// A share for each terrain of the tree, with a sum of 1.
    fn by_number(&self, shares: &WrittenShares, tree: &Tree) -> Vec<f64> {
        let mut by_number = vec![0.0; tree.terrains.len()];
        let relative = normalized(&Vec::from_iter(shares.iter().map(|&(_, share)| share)));
        for ((word, _), share) in shares.iter().zip(relative) {
            if let Some(number) = self.number(word, tree) {
                by_number[usize::from(number)] += share;
            }
        }
        normalized(&by_number)
    }

    fn over_all_biomes(&self, asked: &[Vec<f64>], wished: &[Vec<f64>]) -> Vec<(Option<f64>, f64)> {
        let mut parts = vec![f64::from(asked.len() == 1)];
        parts.extend(
            self.content
                .biomes
                .list
                .iter()
                .take(asked.len() - 1)
                .map(|biome| biome.share),
        );
        let parts = normalized(&parts);
        let mean = |rows: &[Vec<f64>], terrain: usize| {
            rows.iter()
                .zip(&parts)
                .map(|(row, part)| row[terrain] * part)
                .sum::<f64>()
        };
        let of = |terrain| {
            (
                Some(mean(asked, terrain)).filter(|&share| share > 0.0),
                mean(wished, terrain),
            )
        };
        (0..asked[0].len()).map(of).collect()
    }
}
