//! From the terrains that a guide names to a tree of areas that can meet, and the lines through them.
//!
//! A guide goes *by labels* if it names one, and then a tag or a tile stands on the label of its plain
//! tiles. Otherwise it goes *by tiles*, and the rules say which of those can touch.

use std::cell::LazyCell;

use super::{
    Vocabulary,
    misses::misses,
    unnamed::{add_decorations, can_enclose},
    vocabulary::Meaning,
};
use crate::{
    diagnostic::{Code, Finding, Place, Severity, and_list, quoted},
    grid::Side,
    guide::{Guide, Shape, Terrain},
    rules::bits,
    solve::Model,
    tileset::Named,
};

/// In a set without corners, a label with at least this share is an area and not a line.
const LEAST_AREA_SHARE: f64 = 0.25;
/// More terrains than this are not tried as go-betweens.
const MOST_CANDIDATES: usize = 256;
/// Of the 36 tiles that can have three labels on their corners, with this many the three may all meet.
const ENOUGH_JUNCTIONS: usize = 24;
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
            misses: misses(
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

    /// The node of each area, and the number of its parent among them. Of the groups of areas that
    /// can reach each other, it is the one that has the most of what is asked for.
    fn spanning_tree(
        &self,
        areas: &[usize],
        lines: &[usize],
        banks: &[usize],
    ) -> Vec<(usize, usize)> {
        let is_asked = |node: usize| self.nodes[node].asked.is_some();
        let mut roots = Vec::from_iter(
            areas
                .iter()
                .copied()
                .filter(|&node| is_asked(node) && !self.is_thin(node)),
        );
        if roots.is_empty() {
            // Only lines are asked for, and they need some ground.
            let is_host = |&&node: &&usize| {
                !self.is_thin(node)
                    && lines
                        .iter()
                        .any(|&line| self.line(line, &[node], false).is_some())
            };
            roots.extend(areas.iter().find(is_host));
        }
        // The root is the largest that can surround all it meets, and among equals the one that meets most.
        let can_surround = |node| {
            areas
                .iter()
                .all(|&other| self.missing_corners(node, other).is_empty())
        };
        let contacts = |node| {
            areas
                .iter()
                .filter(|&&other| is_asked(other) && self.meet(node, other))
                .count()
        };
        roots.sort_by_cached_key(|&node| {
            std::cmp::Reverse((
                can_surround(node),
                self.nodes[node].share.to_bits(),
                contacts(node),
            ))
        });
        let worth = |tree: &[(usize, usize)]| {
            let share: f64 = tree.iter().map(|&(node, _)| self.nodes[node].share).sum();
            (
                share,
                tree.iter().filter(|&&(node, _)| is_asked(node)).count(),
            )
        };
        let (mut best, mut seen) = (Vec::new(), vec![false; self.nodes.len()]);
        for root in roots {
            if !seen[root] {
                let tree = self.tree_from(root, areas, banks);
                for &(node, _) in &tree {
                    seen[node] = true;
                }
                if best.is_empty() || worth(&tree) > worth(&best) {
                    best = tree;
                }
            }
        }
        best.truncate(Guide::MAX_AREAS);
        best
    }

    /// The shortest ways from a root to the banks and the areas that are asked for, through as few others as can be.
    fn tree_from(&self, root: usize, areas: &[usize], banks: &[usize]) -> Vec<(usize, usize)> {
        let toll = |node: usize| match self.nodes[node].asked {
            Some(_) if self.nodes[node].share > 0.0 => 1,
            Some(_) => 2,
            None => 100 + usize::from(self.is_thin(node)),
        };
        // Dijkstra's algorithm. Each node has its distance and its parent.
        let mut ways = vec![(usize::MAX, root); self.nodes.len()];
        ways[root].0 = 0;
        let (mut left, mut order) = (areas.to_vec(), Vec::new());
        while let Some(next) = (0..left.len())
            .filter(|&at| ways[left[at]].0 < usize::MAX)
            .min_by_key(|&at| ways[left[at]].0)
        {
            let node = left.remove(next);
            order.push(node);
            for &other in left.iter().filter(|&&other| self.meet(node, other)) {
                if ways[node].0 + toll(other) < ways[other].0 {
                    ways[other] = (ways[node].0 + toll(other), node);
                }
            }
        }
        let mut is_needed = Vec::from_iter(self.nodes.iter().map(|node| node.asked.is_some()));
        let mut shares = Vec::from_iter(self.nodes.iter().map(|node| node.share));
        for &node in banks.iter().chain([&root]) {
            is_needed[node] = true;
        }
        for &node in order[1..].iter().rev() {
            is_needed[ways[node].1] |= is_needed[node];
            shares[ways[node].1] += shares[node];
        }
        // Each area comes after its parent, and the largest branch first.
        let mut tree = vec![(root, 0)];
        for parent in 0.. {
            let Some(&(own, _)) = tree.get(parent) else {
                break;
            };
            let mut children = Vec::from_iter(
                order[1..]
                    .iter()
                    .filter(|&&node| is_needed[node] && ways[node].1 == own),
            );
            children.sort_by(|&&a, &&b| shares[b].total_cmp(&shares[a]));
            tree.extend(children.into_iter().map(|&node| (node, parent)));
        }
        tree
    }

    /// The areas that one may touch in a wish, as bits.
    ///
    /// Where three areas all touch, some tile must have all three on its corners, and few sets have
    /// such tiles. So with corners, only the labels of a parent and a child meet, and those of two
    /// children where the set has such tiles.
    fn meets(&self, areas: &[(usize, usize)], own: usize) -> u64 {
        let label = |area: usize| self.nodes[areas[area].0].label;
        let may_meet = |&other: &usize| {
            if !(self.by_labels && self.vocabulary.has_corners) {
                let is_kin = areas[own].1 == other || areas[other].1 == own;
                return own == other || is_kin || self.meet(areas[own].0, areas[other].0);
            }
            let pair = [label(own), label(other)];
            let is_this_pair = |child: usize| {
                pair.contains(&label(child))
                    && pair.contains(&label(areas[child].1))
                    && label(child) != label(areas[child].1)
            };
            let has_junctions = || match (pair, label(areas[own].1)) {
                ([Some(one), Some(other)], Some(parent)) => {
                    self.vocabulary.junctions([one, other, parent]) >= ENOUGH_JUNCTIONS
                }
                _ => false,
            };
            pair[0] == pair[1]
                || (0..areas.len()).any(is_this_pair)
                || areas[own].1 == areas[other].1
                    && self.meet(areas[own].0, areas[other].0)
                    && has_junctions()
        };
        (0..areas.len())
            .filter(may_meet)
            .map(|other| 1 << other)
            .sum()
    }

    /// A line's shape, and whether it forks and ends, if it can run through some of these areas.
    fn line(&self, line: usize, areas: &[usize], is_river: bool) -> Option<(Shape, (bool, bool))> {
        let patterns = |area: usize| {
            let labels = self.nodes[line].label.zip(self.nodes[area].label);
            labels
                .into_iter()
                .flat_map(|(own, host)| self.vocabulary.patterns(own, host))
        };
        let runs_straight = |area: usize| {
            let labels = self.nodes[line].label.zip(self.nodes[area].label);
            labels.is_some_and(|(own, host)| self.vocabulary.runs_through(own, host))
        };
        let on_edges = areas.iter().any(|&area| runs_straight(area));
        let is_host = |area: usize| {
            if on_edges {
                runs_straight(area)
            } else {
                !self.is_thin(area) && self.meet(line, area)
            }
        };
        let first = areas.iter().copied().find(|&area| is_host(area))?;
        let bits_of = |belongs: &dyn Fn(usize) -> bool| -> u64 {
            (0..areas.len())
                .filter(|&area| belongs(areas[area]))
                .map(|area| 1 << area)
                .sum()
        };
        let is_bank = |&area: &usize| {
            is_river
                && !on_edges
                && !is_host(areas[0])
                && is_host(areas[area])
                && self.meet(areas[area], areas[0])
        };
        let bank = (0..areas.len()).find(is_bank).map(|bank| {
            (
                bank as u8,
                bits_of(&|area| !is_host(area) && self.meet(area, areas[bank])),
            )
        });
        let hosts = bits_of(&is_host) | bank.map_or(0, |(_, untouchable)| untouchable);
        let in_every_turn = |places: u8| {
            !on_edges
                || (0..4)
                    .all(|turns| patterns(first).any(|own| own == places.rotate_left(2 * turns)))
        };
        Some((
            Shape::Line {
                hosts,
                on_edges,
                bank,
            },
            (in_every_turn(0b1_0101), in_every_turn(0b1)),
        ))
    }
}

/// The warning for terrains that cannot meet those that are `kept`, of which the first is the largest.
pub(crate) fn lost_terrain(
    lost: &[&str],
    kept: &[&str],
    by_labels: bool,
    place: &Place,
) -> Finding {
    let names = |names: &[&str]| and_list(names.iter().map(|name| quoted(name)));
    let (message, remedy) = match kept.first() {
        Some(largest) => (
            format!(
                "{} cannot meet {}, and so will never appear",
                names(lost),
                names(kept)
            ),
            format!(
                "add the transition between {} and {}: {}",
                quoted(lost[0]),
                quoted(largest),
                if by_labels {
                    "tiles that have both, for every side and corner"
                } else {
                    "let them touch, or add a tile that may touch both"
                }
            ),
        ),
        None => (
            format!(
                "{} can cover no area, and so will not be laid out",
                names(lost)
            ),
            format!(
                "add a tile that is all {}, and may touch itself on every side",
                quoted(lost[0])
            ),
        ),
    };
    Finding::error(Code::LostTerrain, place, message, remedy)
        .with_severity(Severity::Warning)
        .with_tiles(lost.iter().copied())
}
