//! What a trial world is made of.

use crate::{
    diagnostic::Share,
    generate::{
        Environment,
        grid::Window,
        guide::{Guide, NO_WISH, Shape, Terrain, WHOLE},
        rules::{Patch, bits},
    },
    terrain::{BuiltGuide, Vocabulary},
    tileset::{Content, Tile},
};

/// The shares of the labels or the tiles of a world without a guide.
pub(super) struct Census {
    pub entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub name: String,
    /// How a guide would name it.
    pub word: String,
    pub seen: f64,
    /// That of a tile, or of a label's plain tiles.
    pub weight: f64,
    /// Whether it can cover an area by itself.
    pub is_area: bool,
    /// The live variants that have it.
    pub variants: Vec<usize>,
}

/// How often each variant appears.
pub(super) fn counts(parts: &[(Window, Patch)], variants: usize) -> Vec<f64> {
    let mut counts = vec![0.0; variants];
    for &variant in parts.iter().flat_map(|(_, patch)| &patch.cells) {
        counts[usize::from(variant)] += 1.0;
    }
    counts
}

impl Census {
    /// `None` unless the set's labels are terrains, of which there are several.
    pub fn by_labels(vocabulary: &Vocabulary, counts: &[f64]) -> Option<Self> {
        let Vocabulary {
            content,
            labels,
            marks,
            plain,
            live,
            rules,
            ..
        } = vocabulary;
        if !rules.is_flat() || plain.iter().filter(|plain| !plain.is_empty()).count() < 2 {
            return None;
        }
        let entry = |(label, name): (usize, &&str)| Entry {
            name: name.to_string(),
            word: name.to_string(),
            seen: 0.0,
            weight: plain[label]
                .iter()
                .map(|&variant| content.variant_weights[variant].weight)
                .sum(),
            is_area: !plain[label].is_empty(),
            variants: Vec::new(),
        };
        let mut entries = Vec::from_iter(labels.iter().enumerate().map(entry));
        for (variant, count) in counts.iter().enumerate() {
            for &label in marks[variant].iter().flatten() {
                entries[label].seen += count;
                if bits::contains(live, variant) {
                    entries[label].variants.push(variant);
                }
            }
        }
        Some(Self::new(entries))
    }

    pub fn by_tiles(vocabulary: &Vocabulary, counts: &[f64]) -> Self {
        let Vocabulary {
            content,
            rules,
            live,
            ..
        } = vocabulary;
        let entry = |tile: &Tile| Entry {
            name: tile.name().into(),
            word: String::new(),
            seen: 0.0,
            weight: 0.0,
            is_area: false,
            variants: Vec::new(),
        };
        let mut entries = Vec::from_iter(content.catalog.tiles.iter().map(entry));
        for (variant, count) in counts.iter().enumerate() {
            let entry = &mut entries[content.catalog.variants[variant].tile];
            entry.seen += count;
            if bits::contains(live, variant) {
                entry.weight += content.variant_weights[variant].weight;
                entry.is_area |= rules.tiles_the_plane(variant);
                entry.variants.push(variant);
            }
        }
        let tags = vocabulary.tags();
        for entry in &mut entries {
            let is_taken = vocabulary.labels.contains(&&*entry.name) || tags.contains(&*entry.name);
            entry.word = format!("{}{}", if is_taken { "tile:" } else { "" }, entry.name);
        }
        Self::new(entries)
    }

    /// From counts, with the largest first.
    fn new(mut entries: Vec<Entry>) -> Self {
        let total: f64 = entries.iter().map(|entry| entry.seen).sum();
        entries.retain(|entry| entry.seen > 0.0 || !entry.variants.is_empty());
        for entry in &mut entries {
            entry.seen /= total;
        }
        entries.sort_by(|a, b| b.seen.total_cmp(&a.seen));
        Self { entries }
    }

    pub fn shares(&self) -> Vec<Share> {
        let share = |entry: &Entry| Share {
            name: entry.name.clone(),
            seen: entry.seen,
            asked: None,
        };
        self.entries.iter().map(share).collect()
    }
}

/// The share of each stack, with that which it has of its map as the one that is asked for.
pub(super) fn beside_the_map(content: &Content, parts: &[(Window, Patch)]) -> Vec<Share> {
    let (catalog, counts) = (&content.catalog, counts(parts, content.rules.variants()));
    let mut sums = vec![(0.0, 0.0); catalog.tiles.len()];
    for ((variant, count), own) in catalog
        .variants
        .iter()
        .zip(counts)
        .zip(&content.variant_weights)
    {
        sums[variant.tile] = (
            sums[variant.tile].0 + count,
            sums[variant.tile].1 + own.part,
        );
    }
    let all = sums
        .iter()
        .fold((0.0, 0.0), |all, own| (all.0 + own.0, all.1 + own.1));
    let share = |(tile, (seen, painted)): (&Tile, (f64, f64))| Share {
        name: tile.name().into(),
        seen: seen / all.0,
        asked: Some(painted / all.1),
    };
    catalog.tiles.iter().zip(sums).map(share).collect()
}

/// For one terrain of a guide, the places where it was wished, and those of them that have it.
#[derive(Clone, Copy, Default)]
pub(super) struct Followed {
    pub wished: u32,
    pub granted: u32,
}

/// The shares of a guide's terrains. Each cell is counted on its south edge and its west edge.
///
/// A small world has few patches, so their shares are far from those of a large one. Where the
/// shares of the wishes are known, only the difference between wish and world is taken from the trial.
pub(super) fn of_guide(
    built: &BuiltGuide,
    environment: &Environment,
    parts: &[(Window, Patch)],
) -> (Vec<Share>, Vec<Followed>) {
    let guide = &built.guide;
    let (mut seen, mut followed, mut total) = (
        vec![0; guide.terrains.len()],
        vec![Followed::default(); guide.terrains.len()],
        0,
    );
    for (window, patch) in parts {
        let Some(map) = &environment.guide_map else {
            break;
        };
        let wishes = map.wishes(window.grown(1), environment.biome_map.as_ref());
        for (index, &variant) in patch.cells.iter().enumerate() {
            let Some(cell) = wishes.window.index(window.cell(index / patch.levels)) else {
                continue;
            };
            for (edge, beyond) in [(SOUTH, cell - wishes.window.width), (WEST, cell - 1)] {
                let wished = match wishes.lines[cell] & wishes.lines[beyond] {
                    0 => wishes.areas[cell],
                    lines => guide.areas().len() as u8 + lines.trailing_zeros() as u8,
                };
                let found = match terrain_at(guide, variant.into(), edge, wished) {
                    Found::Neutral => continue,
                    Found::Terrain(terrain) => Some(terrain),
                    Found::Other => None,
                };
                total += 1;
                if let Some(terrain) = found {
                    seen[terrain] += 1;
                }
                if wished != NO_WISH {
                    let own = &mut followed[usize::from(wished)];
                    own.wished += 1;
                    own.granted += u32::from(found == Some(usize::from(wished)));
                }
            }
        }
    }
    let part = |count: u32| f64::from(count) / f64::from(total).max(1.0);
    let share = |(number, terrain): (usize, &Terrain)| {
        let (asked, seen) = match &built.shares {
            Some(shares) => {
                let Followed { wished, granted } = followed[number];
                let kept = if wished == 0 {
                    1.0
                } else {
                    f64::from(granted) / f64::from(wished)
                };
                (
                    shares[number].0,
                    shares[number].1 * kept + part(seen[number] - granted),
                )
            }
            None => (None, part(seen[number])),
        };
        Share {
            name: terrain.name.clone(),
            seen,
            asked,
        }
    };
    let mut shares = Vec::from_iter(guide.terrains.iter().enumerate().map(share));
    let sum: f64 = shares.iter().map(Share::seen).sum();
    shares
        .iter_mut()
        .for_each(|share| share.seen /= sum.max(1.0));
    (shares, followed)
}

const SOUTH: usize = 4;
const SOUTH_WEST: usize = 5;
const WEST: usize = 6;

enum Found {
    Terrain(usize),
    Other,
    /// A tile such as air, which suits every wish.
    Neutral,
}

/// The terrain that a variant has on an edge, or else at its south-west corner.
fn terrain_at(guide: &Guide, variant: usize, edge: usize, wished: u8) -> Found {
    let costs = |terrain: usize| &guide.terrains[terrain].costs[variant];
    let terrains = 0..guide.terrains.len();
    if terrains.len() > 1 && terrains.clone().all(|terrain| costs(terrain) == &[0; 9]) {
        return Found::Neutral;
    }
    let is_edge_line = |terrain: usize| {
        matches!(
            guide.terrains[terrain].shape,
            Shape::Line { on_edges: true, .. }
        )
    };
    if let Some(line) = terrains
        .clone()
        .find(|&terrain| is_edge_line(terrain) && costs(terrain)[edge] == 0)
    {
        return Found::Terrain(line);
    }
    let is_there = |&terrain: &usize| {
        !is_edge_line(terrain)
            && costs(terrain)[if guide.marks_corners {
                SOUTH_WEST
            } else {
                WHOLE
            }] == 0
    };
    let merit = |&terrain: &usize| {
        (
            costs(terrain)[WHOLE],
            guide.marks_corners && terrain != usize::from(wished) && costs(terrain)[edge] > 0,
            terrain != usize::from(wished),
        )
    };
    terrains
        .filter(is_there)
        .min_by_key(merit)
        .map_or(Found::Other, Found::Terrain)
}
