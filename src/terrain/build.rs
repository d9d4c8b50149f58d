//! From guides as they are written to one that a world can follow.

use super::{
    Vocabulary,
    calibrate::{AreaSample, fit_network, normalized},
    guides_of, lost_terrain,
    tree::{Asked, Tree},
    vocabulary::Meaning,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, and_list, quoted},
    guide::{Course, Guide, Network, NoiseSource, Picture, Plan, Planned, Shape, Source, Terrain},
    rules::bits,
    tileset::{
        Content, Named, WrittenGuide, WrittenNoise, WrittenPicture, WrittenPlan, WrittenShares,
    },
};

/// A share that differs from its wish by more than this is reported.
const TOLERANCE: f64 = 0.03;
/// Out of 256. Where a line can end, the rest is left out, so that not every way is a loop.
const KEPT_OF_A_ROAD: f64 = 210.0;
const KEPT_OF_A_RIVER: f64 = 190.0;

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

    fn report_lost(&mut self, tree: &Tree) {
        let is_lost =
            |&each: &usize| tree.numbers[each].is_none() && !tree.transitions.contains(&each);
        let lost = (0..self.asked.len())
            .filter(is_lost)
            .map(|each| &self.asked[each]);
        let (lost, lifeless): (Vec<_>, Vec<_>) =
            lost.partition(|each| self.vocabulary.is_live(&each.meaning));
        for Asked { word, .. } in lifeless {
            let message = format!(
                "{} is asked for, but each of its tiles has weight 0 or can never appear",
                quoted(&word.name)
            );
            self.findings.warning(
                Code::LostTerrain,
                &word.place,
                message,
                "give one a weight, and a tile that fits each of its sides",
            );
        }
        let Some(first) = lost.first() else { return };
        let mut kept = Vec::from_iter(tree.terrains.iter().map(|terrain| &*terrain.name));
        let missing_tiles = |name: &str| match (&first.meaning, self.vocabulary.find(name)) {
            (&Meaning::Label(own), Some(Meaning::Label(other))) => {
                self.vocabulary.missing_tiles(own, other)
            }
            _ => Vec::new(),
        };
        // The transition that is nearest to being whole is the one to name.
        kept.sort_by_cached_key(|name| missing_tiles(name).len().wrapping_sub(1));
        let names = Vec::from_iter(lost.iter().map(|each| &*each.word.name));
        let mut finding = lost_terrain(&names, &kept, tree.by_labels, &first.word.place);
        if let Some(missing) = kept
            .first()
            .map(|name| missing_tiles(name))
            .filter(|missing| !missing.is_empty())
        {
            finding = finding.with_note(format!(
                "no usable tile has {} on just these corners, and {} on the rest: {}",
                quoted(names[0]),
                quoted(kept[0]),
                missing.join("; ")
            ));
        }
        self.findings.push(finding);
    }

    /// A set with no inner corners at all is meant for rectangles. One that lacks only some is hardly so.
    fn report_missing_corners(&mut self, tree: &Tree) {
        for (area, corners) in tree.missing_corners.iter().enumerate() {
            if corners.is_empty() || corners.len() == 4 {
                continue;
            }
            let terrain = &tree.terrains[area];
            let [own, parent] = [terrain, &tree.terrains[usize::from(terrain.parent())]]
                .map(|terrain| quoted(&terrain.name));
            let asked = tree
                .numbers
                .iter()
                .position(|&number| number == Some(area as u8));
            self.findings.warning(
Code::MissingCorner,
asked.map_or(&self.content.place, |asked| &self.asked[asked].word.place),
format!("{own} lacks an inner corner against {parent}, so noise lays it out in rectangles"),
format!("add or mark the tile that is all {own} but for {parent} in the {}", corners.join(", and that with it in the ")),
);
        }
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
            let mut network = Network {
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

    /// Warns if the terrains that are asked for will not compare as their shares do.
    fn report_shares(
        &mut self,
        written: &WrittenShares,
        asked: &[f64],
        wished: &[f64],
        guide: &Guide,
    ) {
        let named: f64 = (0..asked.len())
            .filter(|&each| asked[each] > 0.0)
            .map(|each| wished[each])
            .sum();
        let is_off = |&each: &usize| {
            asked[each] > 0.0 && (wished[each] / named - asked[each]).abs() > TOLERANCE
        };
        let percent = |share: f64| (100.0 * share).round();
        let off = Vec::from_iter((0..asked.len()).filter(is_off).map(|each| {
            format!(
                "{} {}% and not {}%",
                quoted(&guide.terrains[each].name),
                percent(wished[each] / named),
                percent(asked[each])
            )
        }));
        if off.is_empty() {
            return;
        }
        let possible = guide
            .terrains
            .iter()
            .zip(wished)
            .map(|(terrain, &share)| format!("{}: {}", quoted(&terrain.name), percent(share)));
        let finding = Finding::error(
            Code::Shares,
            &written[0].0.place,
            format!("the rules cannot give these shares: the world gets {}", and_list(off)),
            "raise `size`, or ask for what the rules can give:",
        )
        .with_note("a terrain that lies between two others is at least one cell wide, and lines keep apart")
        .with_suggestion(format!("shares: {{{}}}", Vec::from_iter(possible).join(", ")));
        self.findings.push(finding.with_severity(Severity::Warning));
    }

    /// Warns of tiles of a coarse world that wish nothing, where no other guide follows.
    fn report_gaps(&mut self, written: &WrittenPlan, plan: &Plan) {
        let Picture::World { number, entries } = &plan.picture else {
            return;
        };
        let coarse = &self.content.coarse_worlds[usize::from(*number)];
        let has_gap = |&variant: &usize| {
            entries[variant] == u8::MAX && coarse.variant_weights[variant].weight > 0.0
        };
        let mut names = Vec::from_iter(
            (0..entries.len())
                .filter(has_gap)
                .map(|variant| quoted(coarse.catalog.tile_of(variant).name())),
        );
        names.dedup();
        if !names.is_empty()
            && !plan
                .legend
                .iter()
                .any(|planned| matches!(planned, Planned::Biome(_)))
        {
            let message = format!(
                "the `legend` has nothing for {} of the coarse world, so weights alone decide there",
                and_list(names)
            );
            self.findings.warning(
                Code::BadGuide,
                &written.legend[0].0.place,
                message,
                "add them, or list another guide after this one",
            );
        }
    }

    fn plan(&mut self, written: &WrittenPlan, tree: &Tree) -> Option<Plan> {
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

/// The part of the world through which a line may run, given the share of each area.
fn room(line: &Terrain, areas: &[f64]) -> f64 {
    let Shape::Line { hosts, .. } = line.shape else {
        return 0.0;
    };
    let hosts = areas
        .iter()
        .enumerate()
        .filter(|(area, _)| hosts >> area & 1 == 1);
    hosts.map(|(_, share)| share).sum()
}

/// That of the lattices of all lines. A wide one keeps stretches apart, and a narrow one allows more
/// of them and rounder bends.
fn spacing(guide: &Guide, asked: &[Vec<f64>], wished: &[Vec<f64>], has_rivers: bool) -> u8 {
    let mut widest: f64 = if has_rivers { 2.0 } else { 4.0 };
    for (asked, wished) in asked.iter().zip(wished) {
        for (line, share) in guide.lines().iter().zip(&asked[guide.areas().len()..]) {
            // A stretch has as many cells as edges, but a cell has two edges.
            let fullest = if let Shape::Line { on_edges: true, .. } = line.shape {
                0.45
            } else {
                0.8
            };
            widest = widest.min(fullest * room(line, wished) / share);
        }
    }
    (widest as u8)
        .max(guide.lines().len() as u8)
        .max(*Network::SPACINGS.start())
}

/// Fits a line to its share in each row, and adds those that it gets to the rows of `wished`, which
/// begin with so many areas.
fn fit_line(
    network: &mut Network,
    terrain: &Terrain,
    shares: &[f64],
    wished: &mut [Vec<f64>],
    areas: usize,
) {
    let on_edges = matches!(terrain.shape, Shape::Line { on_edges: true, .. });
    let rooms = Vec::from_iter(wished.iter().map(|row| room(terrain, &row[..areas])));
    let densities = Vec::from_iter(
        shares
            .iter()
            .zip(&rooms)
            .map(|(share, room)| share / room.max(0.1)),
    );
    let densest = densities.iter().copied().fold(1e-6, f64::max);
    let most_kept = match network {
        Network {
            course: Course::Scattered,
            ..
        } => 256.0 * (densest / Network::MOST_SCATTERED).min(1.0),
        Network { ends: false, .. } => 256.0,
        Network {
            course: Course::Winding,
            ..
        } => KEPT_OF_A_RIVER,
        _ => KEPT_OF_A_ROAD,
    };
    network.kept = vec![most_kept as u16];
    let got = match network.course {
        Course::Scattered => densest.min(Network::MOST_SCATTERED),
        _ => fit_network(network, on_edges, densest),
    };
    network.kept = densities
        .iter()
        .map(|density| (most_kept * density / densest) as u16)
        .collect();
    for ((row, density), room) in wished.iter_mut().zip(densities).zip(rooms) {
        row.push(got * density / densest * room);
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
