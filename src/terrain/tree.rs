//! From the terrains that a guide names to a tree of areas that can meet, and the lines through them.
//!
//! A guide goes *by labels* if it names one, and then a tag or a tile stands on the label of its plain
//! tiles. Otherwise it goes *by tiles*, and the rules say which of those can touch.

mod lines;
mod spanning;

use std::cell::LazyCell;

use super::{
    Vocabulary,
    costs::costs,
    unnamed::{add_decorations, can_enclose},
    vocabulary::Meaning,
    windows::{has_windows, showing},
};
use crate::{
    generate::{
        grid::Side,
        guide::{Guide, Shape, Terrain},
        rules::bits,
        solve::Model,
    },
    tileset::Named,
};

/// In a set without corners, a label with at least this share is an area and not a line.
const LEAST_AREA_SHARE: f64 = 0.25;
/// More terrains than this are not tried as go-betweens.
const MOST_CANDIDATES: usize = 256;
const MOST_ENCLOSURES_TRIED: usize = 64;

/// A terrain that a guide names.
pub(super) struct Asked {
    pub word: Named,
    pub meaning: Meaning,
    /// Its part of the guide's own shares, from 0 to 1.
    pub share: f64,
    /// Whether the author has said that it is a line.
    pub is_line: bool,
    pub is_river: bool,
}

/// A terrain that is asked for, or that could lie between such.
pub(super) struct Node {
    name: String,
    /// Its number among those that are asked for.
    asked: Option<usize>,
    share: f64,
    pub label: Option<usize>,
    pub class: Option<Vec<u64>>,
    /// By tiles: the variants that may stand on each side of one of its own.
    reach: Vec<Vec<u64>>,
    /// For a sample, the windows that show it in any of their cells.
    pub windows: Option<Vec<u64>>,
}

pub(super) struct Tree {
    pub terrains: Vec<Terrain>,
    pub by_labels: bool,
    /// The number among `terrains` of each one that was asked for, unless it is lost.
    pub numbers: Vec<Option<u8>>,
    /// For each terrain, whether it has no plain tile, so that it can be only one cell wide.
    pub is_thin: Vec<bool>,
    /// For each area, the inner corners that it lacks against its parent.
    pub missing_corners: Vec<Vec<&'static str>>,
    /// For each line, whether its tiles may not touch each other.
    pub is_scattered: Vec<bool>,
    /// Those that were asked for and have no place of their own, but may serve between others.
    pub transitions: Vec<usize>,
    /// For each line, whether the set has tiles in which it forks, and in which it ends.
    pub forks_and_ends: Vec<(bool, bool)>,
}

impl Tree {
    pub fn new(vocabulary: &Vocabulary, asked: &[Asked]) -> Self {
        let by_tiles = Graph::by_tiles(vocabulary, asked);
        let hosts_all = asked.iter().all(|each| match &each.meaning {
            Meaning::Label(_) => true,
            Meaning::Class(class) => vocabulary.host(class).is_some(),
        });
        match by_tiles.map(|graph| graph.fullest_tree(asked)) {
            // Between tags, tiles with sockets need the transitions of their labels.
            Some(tree)
                if !hosts_all
                    || tree.terrains.len() == asked.len() && !tree.numbers.contains(&None) =>
            {
                tree
            }
            _ => Graph::by_labels(vocabulary, asked).fullest_tree(asked),
        }
    }
}

struct Graph<'a> {
    vocabulary: &'a Vocabulary<'a>,
    by_labels: bool,
    /// Those that are asked for come first, in their order.
    nodes: Vec<Node>,
    /// Nodes that meet only through tiles which are no terrain, the inner one first.
    enclosures: Vec<(usize, usize)>,
}

impl<'a> Graph<'a> {
    /// `None` if a label is asked for.
    fn by_tiles(vocabulary: &'a Vocabulary, asked: &[Asked]) -> Option<Self> {
        let node = |name: &str, class: Vec<u64>| {
            let mut live = class.clone();
            bits::intersect(&mut live, &vocabulary.live);
            let reach = Side::COMPASS.map(|side| vocabulary.rules.beside_any(&live, side));
            Node {
                name: name.into(),
                asked: None,
                share: 0.0,
                label: None,
                class: Some(live),
                reach: reach.into(),
                windows: None,
            }
        };
        let (mut nodes, mut taken) = (Vec::new(), vec![0; vocabulary.live.len()]);
        let class_of = |each: &Asked| match &each.meaning {
            Meaning::Class(class) => Some(class.clone()),
            Meaning::Label(_) => None,
        };
        let mut classes: Vec<_> = asked.iter().map(class_of).collect::<Option<_>>()?;
        if vocabulary.labels.is_empty() && vocabulary.rules.is_flat() {
            add_decorations(&vocabulary.rules, &mut classes);
        }
        for (number, (each, class)) in asked.iter().zip(&classes).enumerate() {
            bits::unite(&mut taken, class);
            nodes.push(Node {
                asked: Some(number),
                share: each.share,
                windows: has_windows(vocabulary.content).then(|| showing(&vocabulary.rules, class)),
                ..node(&each.word.name, class.clone())
            });
        }
        // A tag brings all of its tiles, so it makes a better go-between than one of them.
        let catalog = &vocabulary.content.catalog;
        let tags = vocabulary
            .tags()
            .into_iter()
            .map(|tag| (tag, vocabulary.tagged(tag)));
        let tiles = catalog.tiles.iter().enumerate().map(|(number, tile)| {
            (
                tile.name(),
                vocabulary.class(|variant| catalog.variants[variant].tile == number),
            )
        });
        for (name, class) in tags.chain(tiles).take(MOST_CANDIDATES) {
            if let Some(class) = class
                && !bits::overlap(&class, &taken)
            {
                // One of weight 0 still serves where the rules need it.
                let reach = Side::COMPASS
                    .map(|side| vocabulary.rules.beside_any(&class, side))
                    .into();
                nodes.push(Node {
                    name: name.into(),
                    asked: None,
                    share: 0.0,
                    label: None,
                    class: Some(class),
                    reach,
                    windows: None,
                });
            }
        }
        Some(Self {
            vocabulary,
            by_labels: false,
            nodes,
            enclosures: Vec::new(),
        })
    }

    fn by_labels(vocabulary: &'a Vocabulary, asked: &[Asked]) -> Self {
        let node = |(number, each): (usize, &Asked)| {
            let (label, class) = match &each.meaning {
                Meaning::Label(label) => (Some(*label), None),
                Meaning::Class(class) => (vocabulary.host(class), Some(class.clone())),
            };
            Node {
                name: each.word.name.clone(),
                asked: Some(number),
                share: each.share,
                label,
                class,
                reach: Vec::new(),
                windows: None,
            }
        };
        let mut nodes = Vec::from_iter(asked.iter().enumerate().map(node));
        for (label, name) in vocabulary.labels.iter().enumerate().take(MOST_CANDIDATES) {
            if !asked
                .iter()
                .any(|each| each.meaning == Meaning::Label(label))
            {
                nodes.push(Node {
                    name: name.to_string(),
                    asked: None,
                    share: 0.0,
                    label: Some(label),
                    class: None,
                    reach: Vec::new(),
                    windows: None,
                });
            }
        }
        Self {
            vocabulary,
            by_labels: true,
            nodes,
            enclosures: Vec::new(),
        }
    }

    /// The tree, with those areas in it too that some other can enclose, though they do not simply meet.
    fn fullest_tree(mut self, asked: &[Asked]) -> Tree {
        let Vocabulary { rules, content, .. } = self.vocabulary;
        let model = LazyCell::new(|| Model::new(rules.clone(), content.weights()));
        let (mut tree, mut tries) = (self.tree(asked), 0..MOST_ENCLOSURES_TRIED);
        for lost in 0..asked.len() {
            if tree.numbers[lost].is_some() || self.is_thin(lost) {
                continue;
            }
            let mut kept = (0..asked.len())
                .filter(|&kept| tree.numbers[kept].is_some() && !self.is_thin(kept));
            let encloses = |&outer: &usize| {
                tries.next().is_some() && can_enclose(&model, &self.plain(outer), &self.plain(lost))
            };
            if let Some(outer) = kept.find(encloses) {
                self.enclosures.push((lost, outer));
                tree = self.tree(asked);
            }
        }
        if !self.enclosures.is_empty() {
            tree.transitions.extend(
                (0..asked.len()).filter(|&each| tree.numbers[each].is_none() && self.is_thin(each)),
            );
        }
        tree
    }

    /// The variants that are all of a node.
    fn plain(&self, node: usize) -> Vec<u64> {
        let Node { label, class, .. } = &self.nodes[node];
        let of_label = label.and_then(|label| {
            self.vocabulary
                .class(|variant| self.vocabulary.plain[label].contains(&variant))
        });
        of_label.or(class.clone()).unwrap_or_default()
    }

    fn meet(&self, one: usize, other: usize) -> bool {
        if self.enclosures.contains(&(one, other)) || self.enclosures.contains(&(other, one)) {
            return true;
        }
        let (one, other) = (&self.nodes[one], &self.nodes[other]);
        match (one.label, other.label, &other.class) {
            (Some(one), Some(other), _) => self.vocabulary.labels_meet(one, other),
            (None, None, Some(class)) if !self.by_labels => {
                one.reach.iter().all(|reach| bits::overlap(reach, class))
            }
            _ => false,
        }
    }

    fn missing_corners(&self, node: usize, around: usize) -> Vec<&'static str> {
        let labels = self.nodes[node].label.zip(self.nodes[around].label);
        labels.map_or(Vec::new(), |(own, other)| {
            self.vocabulary.missing_corners(own, other)
        })
    }

    fn is_thin(&self, node: usize) -> bool {
        match self.nodes[node].label {
            Some(label) => self.vocabulary.plain[label].is_empty(),
            None => !self.meet(node, node),
        }
    }

    fn is_scattered(&self, node: usize) -> bool {
        let Node {
            label,
            class,
            reach,
            ..
        } = &self.nodes[node];
        label.is_none()
            && class
                .as_ref()
                .is_some_and(|class| !reach.iter().any(|reach| bits::overlap(reach, class)))
    }

    /// Whether two of the terrains that it meets have no way but through it.
    fn lies_between(&self, node: usize) -> bool {
        let is_neighbor =
            |&other: &usize| other != node && !self.is_thin(other) && self.meet(node, other);
        let neighbors = Vec::from_iter((0..self.nodes.len()).filter(is_neighbor));
        neighbors
            .iter()
            .any(|&one| neighbors.iter().any(|&other| !self.meet(one, other)))
    }

    /// In a set without corners, the label that lines run through.
    fn background(&self) -> Option<usize> {
        let shared = (0..self.nodes.len())
            .rev()
            .filter(|&node| self.nodes[node].share > 0.0 && !self.is_thin(node));
        let largest = shared.max_by(|&a, &b| self.nodes[a].share.total_cmp(&self.nodes[b].share));
        largest
            .and_then(|node| self.nodes[node].label)
            .or_else(|| self.vocabulary.background())
    }

    fn tree(&self, asked: &[Asked]) -> Tree {
        let has_no_corners = self.by_labels && !self.vocabulary.has_corners;
        let background = if has_no_corners {
            self.background()
        } else {
            None
        };
        let is_line = |number: usize| {
            let node = &self.nodes[number];
            let can_run = node
                .label
                .zip(background)
                .is_some_and(|(own, host)| self.vocabulary.runs_through(own, host));
            let is_narrow = can_run && node.class.is_none() && node.share < LEAST_AREA_SHARE;
            node.asked.is_some_and(|own| asked[own].is_line)
                || is_narrow
                || self.is_thin(number) && !self.lies_between(number)
        };
        let (lines, areas): (Vec<_>, Vec<_>) =
            (0..self.nodes.len()).partition(|&node| is_line(node));
        let lines = Vec::from_iter(lines.into_iter().filter(|&line| line < asked.len()));
        let mut tree = self.spanning_tree(&areas, &lines, &[]);
        // A river that may not touch the land needs a bank.
        let bank = |&line: &usize| {
            let &(root, _) = tree.first().filter(|&&(root, _)| {
                asked[line].is_river && self.line(line, &[root], false).is_none()
            })?;
            areas
                .iter()
                .copied()
                .find(|&bank| !self.is_thin(bank) && self.meet(line, bank) && self.meet(bank, root))
        };
        let banks = Vec::from_iter(lines.iter().filter_map(bank));
        if !banks.is_empty() {
            tree = self.spanning_tree(&areas, &lines, &banks);
        }
        let areas = tree;

        let mut nodes = Vec::from_iter(areas.iter().map(|&(node, _)| node));
        let missing_corners = Vec::from_iter(
            areas
                .iter()
                .map(|&(node, parent)| self.missing_corners(node, nodes[parent])),
        );
        let mut shapes = Vec::from_iter((0..areas.len()).map(|area| Shape::Area {
            parent: areas[area].1 as u8,
            meets: self.meets(&areas, area),
            is_boxed: !missing_corners[area].is_empty(),
        }));
        let mut forks_and_ends = Vec::new();
        for &line in &lines {
            if forks_and_ends.len() < Guide::MAX_LINES
                && let Some((shape, tiles)) =
                    self.line(line, &nodes[..areas.len()], asked[line].is_river)
            {
                nodes.push(line);
                shapes.push(shape);
                forks_and_ends.push(tiles);
            }
        }
        let terrain = |(&node, shape): (&usize, Shape)| Terrain {
            name: self.nodes[node].name.clone(),
            shape,
            costs: costs(
                self.vocabulary,
                &self.nodes[node],
                &Vec::from_iter(nodes.iter().map(|&node| &self.nodes[node])),
                !self.enclosures.is_empty(),
            ),
        };
        Tree {
            terrains: nodes.iter().zip(shapes).map(terrain).collect(),
            by_labels: self.by_labels,
            numbers: (0..asked.len())
                .map(|own| Some(nodes.iter().position(|&node| node == own)? as u8))
                .collect(),
            is_thin: nodes.iter().map(|&node| self.is_thin(node)).collect(),
            missing_corners,
            is_scattered: nodes[areas.len()..]
                .iter()
                .map(|&line| self.is_scattered(line))
                .collect(),
            transitions: Vec::new(),
            forks_and_ends,
        }
    }
}
