//! The words for a tileset's terrains: socket labels, tags and the names of tiles.

use std::collections::{BTreeSet, HashMap};

use crate::{
    diagnostic::{Code, Finding, Findings, and_list, nearest, quoted},
    generate::{
        grid::Side,
        rules::{Rules, bits},
    },
    tileset::{Catalog, Content, Named, Sockets, Tile, Written},
};

/// The label on each edge and corner of a variant, clockwise from the north edge.
pub(crate) type Labels = [Option<usize>; 8];

// Places on a tile, as bits in the order of `Labels`.
const OUTER_CORNER: u8 = 0b10;
const SIDE: u8 = 0b1010;
const INNER_CORNER: u8 = 0b10_1010;
const STRAIGHT: u8 = 0b1_0001;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Meaning {
    Label(usize),
    /// The variants that have a tag, or are of one tile.
    Class(Vec<u64>),
}

pub(crate) struct Vocabulary<'a> {
    pub content: &'a Content,
    /// Without dead ends.
    pub rules: Rules,
    /// The variants that can appear and have some weight, if only in a biome.
    pub live: Vec<u64>,
    pub labels: Vec<&'a str>,
    /// For each variant. It is empty unless the rules are sockets.
    pub marks: Vec<Labels>,
    /// Whether the labels on corners tell tiles apart. If not, there are none in `marks`.
    pub has_corners: bool,
    /// For each label, the live variants that have no other.
    pub plain: Vec<Vec<usize>>,
    /// For two labels, the places where the first lies on the live variants that have just these two,
    /// each as bits.
    patterns: HashMap<(usize, usize), BTreeSet<u8>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(content: &'a Content) -> Self {
        let mut rules = content.rules.clone();
        rules.drop_dead_ends();
        let mut live = rules.everything();
        for (variant, own) in content.variant_weights.iter().enumerate() {
            if own.weight == 0.0
                && content
                    .biomes
                    .list
                    .iter()
                    .all(|biome| biome.weights[variant] == 0.0)
            {
                bits::remove(&mut live, variant);
            }
        }
        let (labels, mut marks) = match &content.written {
            Written::Sockets(sockets) => labels_of(sockets),
            _ => (Vec::new(), Vec::new()),
        };
        let on_corners = marks
            .iter()
            .flat_map(|marks| marks.iter().skip(1).step_by(2).flatten());
        let has_corners = BTreeSet::from_iter(on_corners).len() > 1;
        let has_edges = marks.iter().any(|marks| marks[0].is_some());
        if !has_corners && has_edges {
            for corner in marks
                .iter_mut()
                .flat_map(|marks| marks.iter_mut().skip(1).step_by(2))
            {
                *corner = None;
            }
        }

        let (mut plain, mut patterns) = (vec![Vec::new(); labels.len()], HashMap::new());
        for variant in bits::members(&live).filter(|&variant| variant < marks.len()) {
            let own = &marks[variant];
            match Vec::from_iter(BTreeSet::from_iter(own.iter().flatten()))[..] {
                [&only] => plain[only].push(variant),
                [&one, &other] => {
                    for (first, second) in [(one, other), (other, one)] {
                        let places = (0..8).filter(|&place| own[place] == Some(first));
                        let known: &mut BTreeSet<u8> = patterns.entry((first, second)).or_default();
                        known.insert(places.map(|place| 1 << place).sum());
                    }
                }
                _ => {}
            }
        }
        Self {
            content,
            rules,
            live,
            labels,
            marks,
            has_corners,
            plain,
            patterns,
        }
    }

    /// A label, or else a tag, or else a tile, unless `tag:` or `tile:` says which.
    pub(super) fn find(&self, word: &str) -> Option<Meaning> {
        let label = self.labels.iter().position(|label| *label == word);
        label.map(Meaning::Label).or_else(|| {
            let class = self.tagged(word).or_else(|| self.named(word));
            let class = class.or_else(|| self.tagged(word.strip_prefix("tag:")?));
            class
                .or_else(|| self.named(word.strip_prefix("tile:")?))
                .map(Meaning::Class)
        })
    }

    /// The same, with an error if there is none. `others` are further names that would do.
    pub(super) fn require(
        &self,
        word: &Named,
        others: &[&str],
        findings: &mut Findings,
    ) -> Option<Meaning> {
        let found = self.find(&word.name);
        if found.is_none() {
            let message = format!("no terrain is named {}", quoted(&word.name));
            // Advice takes a look at every name, and is wasted on a mistake that is only counted.
            if !findings.would_list(Code::UnknownTerrain, &message) {
                findings.error(Code::UnknownTerrain, &word.place, message, "");
                return None;
            }
            let tiles = self.content.catalog.tiles.iter().map(Tile::name);
            let mut known = Vec::from_iter(
                self.labels
                    .iter()
                    .copied()
                    .chain(self.tags())
                    .chain(others.iter().copied())
                    .chain(tiles),
            );
            let mut seen = BTreeSet::new();
            known.retain(|name| seen.insert(*name) && *name != word.name);
            let bare = word
                .name
                .strip_prefix("tag:")
                .or(word.name.strip_prefix("tile:"));
            let remedy = match nearest(bare.unwrap_or(&word.name), known.iter().copied()) {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => "name a Wang colour, a socket label, a tag or a tile".into(),
            };
            let note = format!(
                "the tileset has {}",
                and_list(known.into_iter().map(quoted))
            );
            findings.push(
                Finding::error(Code::UnknownTerrain, &word.place, message, remedy).with_note(note),
            );
        }
        found
    }

    /// Whether there is such a terrain. If not, that is reported.
    pub fn has(&self, word: &Named, findings: &mut Findings) -> bool {
        self.require(word, &[], findings).is_some()
    }

    pub fn tags(&self) -> BTreeSet<&'a str> {
        let tiles = self.content.catalog.tiles.iter();
        tiles.flat_map(Tile::tags).map(String::as_str).collect()
    }

    pub(super) fn tagged(&self, tag: &str) -> Option<Vec<u64>> {
        self.class(|variant| self.content.catalog.tile_of(variant).has_tag(tag))
    }

    fn named(&self, name: &str) -> Option<Vec<u64>> {
        let catalog = &self.content.catalog;
        let tiles = catalog.tiles_by_name().remove(name)?;
        self.class(|variant| tiles.contains(&catalog.variants[variant].tile))
    }

    /// `None` if no variant belongs.
    pub(super) fn class(&self, belongs: impl Fn(usize) -> bool) -> Option<Vec<u64>> {
        let mut class = vec![0; self.live.len()];
        for variant in (0..self.rules.variants()).filter(|&variant| belongs(variant)) {
            bits::insert(&mut class, variant);
        }
        (!bits::is_empty(&class)).then_some(class)
    }

    /// The label that most of the weight of a class's plain tiles has.
    pub(super) fn host(&self, class: &[u64]) -> Option<usize> {
        let within = |label: usize| {
            self.plain[label]
                .iter()
                .filter(|&&variant| bits::contains(class, variant))
        };
        let weight = |label| {
            within(label)
                .map(|&variant| self.content.variant_weights[variant].weight)
                .sum::<f64>()
        };
        let hosts = (0..self.labels.len())
            .rev()
            .filter(|&label| within(label).next().is_some());
        hosts.max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
    }

    /// The places where a label lies on the live variants that have it and just one other, each as bits.
    pub(super) fn patterns(&self, label: usize, other: usize) -> impl Iterator<Item = u8> + Clone {
        self.patterns
            .get(&(label, other))
            .into_iter()
            .flatten()
            .copied()
    }

    /// The turns of a pattern of corners in which no tile has one label on just those, and the other on the rest.
    fn missing_turns(&self, label: usize, other: usize, corners: u8) -> Vec<u32> {
        const CORNERS: u8 = 0b1010_1010;
        let is_missing = |turns: &u32| {
            !self
                .patterns(label, other)
                .any(|own| own & CORNERS == corners.rotate_left(2 * turns))
        };
        (0..4).filter(is_missing).collect()
    }

    /// Whether there are tiles enough for an area of one label to lie in an area of the other.
    pub(super) fn labels_meet(&self, one: usize, other: usize) -> bool {
        let has = |corners| self.missing_turns(one, other, corners).is_empty();
        if self.has_corners {
            one == other || has(SIDE) && (has(OUTER_CORNER) || has(INNER_CORNER))
        } else {
            one == other || self.patterns(one, other).count() >= 4
        }
    }

    /// Where the other label would lie on the tiles that a label lacks for its inner corners. An area of it
    /// in the other must be a rectangle if there are any.
    pub(super) fn missing_corners(&self, label: usize, other: usize) -> Vec<&'static str> {
        if !self.has_corners || label == other || !self.labels_meet(label, other) {
            return Vec::new();
        }
        let names = ["north-west", "north-east", "south-east", "south-west"];
        self.missing_turns(label, other, INNER_CORNER)
            .into_iter()
            .map(|turns| names[turns as usize])
            .collect()
    }

    /// For two labels that share some tiles and not enough, the corners that the first has on each tile that is missing.
    pub(super) fn missing_tiles(&self, label: usize, other: usize) -> Vec<String> {
        if !self.has_corners || self.patterns(label, other).next().is_none() {
            return Vec::new();
        }
        let names = ["north-east", "south-east", "south-west", "north-west"];
        let described = |corners: u8| {
            Vec::from_iter(
                (0..4)
                    .filter(|corner| corners >> (2 * corner + 1) & 1 == 1)
                    .map(|corner| names[corner]),
            )
            .join(" + ")
        };
        let missing = |corners: u8| {
            self.missing_turns(label, other, corners)
                .into_iter()
                .map(move |turns| corners.rotate_left(2 * turns))
        };
        [SIDE, OUTER_CORNER, INNER_CORNER]
            .into_iter()
            .flat_map(missing)
            .map(described)
            .collect()
    }

    /// How many different tiles have just these three labels on their corners.
    pub(super) fn junctions(&self, labels: [usize; 3]) -> usize {
        let corners = bits::members(&self.live)
            .map(|variant| [1, 3, 5, 7].map(|corner| self.marks[variant][corner]));
        let has_just_them = |corners: &[Option<usize>; 4]| {
            BTreeSet::from(*corners) == BTreeSet::from(labels.map(Some))
        };
        BTreeSet::from_iter(corners.filter(has_just_them)).len()
    }

    /// Whether some tile of a terrain has weight, and can appear.
    pub(super) fn is_live(&self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::Label(label) => {
                bits::members(&self.live).any(|variant| self.marks[variant].contains(&Some(*label)))
            }
            Meaning::Class(class) => bits::overlap(class, &self.live),
        }
    }

    /// Whether a label can run through the edges of cells that are otherwise of another, both ways.
    pub(super) fn runs_through(&self, label: usize, host: usize) -> bool {
        [STRAIGHT, STRAIGHT << 2]
            .iter()
            .all(|&way| self.patterns(label, host).any(|own| own == way))
    }

    /// For each variant, whether it breaks the set's habit of giving an edge between two unlike corners the
    /// label of one of them. Such a tile is mostly a slip, and forces a long row of its like.
    pub(super) fn break_habits(&self) -> Vec<bool> {
        let choices = |variant: usize| {
            let marks = self.marks[variant];
            [0, 2, 4, 6].into_iter().filter_map(move |edge| {
                let (own, ends) = (marks[edge]?, [marks[edge + 1]?, marks[(edge + 7) % 8]?]);
                let other = ends.into_iter().find(|&end| end != own)?;
                ends.contains(&own).then_some((own, other))
            })
        };
        let mut counts = HashMap::new();
        for choice in (0..self.marks.len()).flat_map(choices) {
            *counts.entry(choice).or_insert(0) += 1;
        }
        let is_odd = |(own, other)| counts.get(&(other, own)) > counts.get(&(own, other));
        (0..self.marks.len())
            .map(|variant| choices(variant).any(is_odd))
            .collect()
    }

    /// The label that lines run through in a set without corners: that whose plain tiles weigh most.
    /// Among equals it is the one whose picture is most even, as that of a crossing is not.
    pub(super) fn background(&self) -> Option<usize> {
        let weight = |label: usize| {
            self.plain[label]
                .iter()
                .map(|&variant| self.content.variant_weights[variant].weight)
                .sum::<f64>()
        };
        let unevenness = |label: usize| unevenness(&self.content.catalog, self.plain[label][0]);
        let labels = (0..self.labels.len())
            .rev()
            .filter(|&label| !self.plain[label].is_empty());
        labels.max_by(|&a, &b| {
            weight(a)
                .total_cmp(&weight(b))
                .then_with(|| unevenness(b).cmp(&unevenness(a)))
        })
    }
}

/// How far the colour in the middle of a picture's edges is from that of its corners.
fn unevenness(catalog: &Catalog, variant: usize) -> u64 {
    let picture = catalog.example(variant).picture();
    let (mut sums, mut counts) = ([[0; 4]; 2], [0u64; 2]);
    for (x, y, pixel) in picture.enumerate_pixels() {
        let is_outer = |along: u32, length: u32| 8 * along < length || 8 * (along + 1) > 7 * length;
        let is_middle =
            |along: u32, length: u32| (3 * length..5 * length).contains(&(8 * along + 4));
        let (width, height) = picture.dimensions();
        let is_corner = match (is_outer(x, width), is_outer(y, height)) {
            (true, true) => 1,
            (true, false) if is_middle(y, height) => 0,
            (false, true) if is_middle(x, width) => 0,
            _ => continue,
        };
        counts[is_corner] += 1;
        for (sum, channel) in sums[is_corner].iter_mut().zip(pixel.0) {
            *sum += u64::from(channel);
        }
    }
    let mean = |part: usize, channel: usize| sums[part][channel] / counts[part].max(1);
    (0..4)
        .map(|channel| mean(0, channel).abs_diff(mean(1, channel)))
        .sum()
}

/// A socket's first and last label lie on corners, and its middle one on the edge. Where a set mixes
/// lengths, each tile gets every place that any has.
fn labels_of(sockets: &Sockets) -> (Vec<&str>, Vec<Labels>) {
    let variants = 0..sockets.variants.len();
    let sockets_of = |variant| Side::COMPASS.map(|side| &sockets.socket(variant, side).labels[..]);
    let all = variants.clone().flat_map(sockets_of);
    let has_edges = all.clone().any(|socket| socket.len() != 2);
    let long = all.filter(|socket| socket.len() > 1);
    let on_corners =
        BTreeSet::from_iter(long.flat_map(|socket| [&*socket[0], &*socket[socket.len() - 1]]));
    let (mut labels, mut numbers, mut marks) = (Vec::new(), HashMap::new(), Vec::new());
    for variant in variants {
        let sides = sockets_of(variant).map(|socket| {
            Vec::from_iter(socket.iter().map(|label| {
                *numbers.entry(label.as_str()).or_insert_with(|| {
                    labels.push(label.as_str());
                    labels.len() - 1
                })
            }))
        });
        let mut own: Labels = [None; 8];
        for (side, socket) in sides.iter().enumerate() {
            own[2 * side] = has_edges.then(|| socket[socket.len() / 2]);
            own[2 * side + 1] = match (&socket[..], &sides[(side + 1) % 4][..]) {
                ([_, .., corner], _) | (_, [corner, _, ..]) => Some(*corner),
                _ if on_corners.is_empty() => None,
                ([one], _) if on_corners.contains(labels[*one]) => Some(*one),
                (_, other) => Some(other[0]),
            };
        }
        marks.push(own);
    }
    (labels, marks)
}
