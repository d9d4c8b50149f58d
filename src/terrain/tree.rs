//! From the terrains that a guide names to a tree of areas that can meet, and the lines through them.
//!
//! A guide goes *by labels* if it names one, and then a tag or a tile stands on the label of its plain
//! tiles. Otherwise it goes *by tiles*, and the rules say which of those can touch.

use std::collections::VecDeque;

use super::{Vocabulary, vocabulary::Meaning};
use crate::{
    diagnostic::{Code, Finding, Place, Severity, and_list, quoted},
    grid::Side,
    guide::{Guide, Misses, Shape, Terrain},
    rules::{Rules, bits},
    tileset::Named,
};

/// In a set without corners, a label with at least this share is an area and not a line.
const LEAST_AREA_SHARE: f64 = 0.25;
/// More terrains than this are not tried as go-betweens.
const MOST_CANDIDATES: usize = 256;
/// The miss of a variant from which the terrain cannot be reached.
const FAR: u8 = 20;

/// A terrain that a guide names.
pub(super) struct Asked {
    pub word: Named,
    pub meaning: Meaning,
    /// Its part of the guide's own shares, from 0 to 1.
    pub share: f64,
    /// Whether the author has said that it is a line.
    pub is_line: bool,
}

/// A terrain that is asked for, or that could lie between such.
struct Node {
    name: String,
    /// Its number among those that are asked for.
    asked: Option<usize>,
    share: f64,
    label: Option<usize>,
    class: Option<Vec<u64>>,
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
        match by_tiles.map(|graph| graph.tree(asked)) {
            // Between tags, tiles with sockets need the transitions of their labels.
            Some(tree)
                if !hosts_all
                    || tree.terrains.len() == asked.len() && !tree.numbers.contains(&None) =>
            {
                tree
            }
            _ => Graph::by_labels(vocabulary, asked).tree(asked),
        }
    }
}

struct Graph<'a> {
    vocabulary: &'a Vocabulary<'a>,
    by_labels: bool,
    /// Those that are asked for come first, in their order.
    nodes: Vec<Node>,
}

impl<'a> Graph<'a> {
    /// `None` if a label is asked for.
    fn by_tiles(vocabulary: &'a Vocabulary, asked: &[Asked]) -> Option<Self> {
        let node = |name: &str, class: Vec<u64>| {
            let mut live = class.clone();
            bits::intersect(&mut live, &vocabulary.live);
            let reach = Side::COMPASS.map(|side| beside(&vocabulary.rules, &live, side));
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
        for (number, each) in asked.iter().enumerate() {
            let Meaning::Class(class) = &each.meaning else {
                return None;
            };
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
                    .map(|side| beside(&vocabulary.rules, &class, side))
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
        }
    }

    fn meet(&self, one: usize, other: usize) -> bool {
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
        let areas = self.spanning_tree(&areas, &lines);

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
                && let Some((shape, tiles)) = self.line(line, &nodes[..areas.len()])
            {
                nodes.push(line);
                shapes.push(shape);
                forks_and_ends.push(tiles);
            }
        }
        let terrain = |(&node, shape): (&usize, Shape)| Terrain {
            name: self.nodes[node].name.clone(),
            shape,
            misses: self.misses(node, &nodes),
        };
        Tree {
            terrains: nodes.iter().zip(shapes).map(terrain).collect(),
            by_labels: self.by_labels,
            numbers: (0..asked.len())
                .map(|own| Some(nodes.iter().position(|&node| node == own)? as u8))
                .collect(),
            is_thin: nodes.iter().map(|&node| self.is_thin(node)).collect(),
            missing_corners,
            forks_and_ends,
        }
    }

    /// The node of each area, and the number of its parent among them. Of the groups of areas that
    /// can reach each other, it is the one that has the most of what is asked for.
    fn spanning_tree(&self, areas: &[usize], lines: &[usize]) -> Vec<(usize, usize)> {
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
                !self.is_thin(node) && lines.iter().any(|&line| self.line(line, &[node]).is_some())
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
                let tree = self.tree_from(root, areas);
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

    /// The shortest ways from a root to the areas that are asked for, through as few others as can be.
    fn tree_from(&self, root: usize, areas: &[usize]) -> Vec<(usize, usize)> {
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
        is_needed[root] = true;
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
    /// such tiles. So with corners, only the labels of a parent and a child meet.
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
            pair[0] == pair[1] || (0..areas.len()).any(is_this_pair)
        };
        (0..areas.len())
            .filter(may_meet)
            .map(|other| 1 << other)
            .sum()
    }

    /// A line's shape, and whether it forks and ends, if it can run through some of these areas.
    fn line(&self, line: usize, areas: &[usize]) -> Option<(Shape, (bool, bool))> {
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
        let hosts = (0..areas.len())
            .filter(|&area| is_host(areas[area]))
            .map(|area| 1 << area)
            .sum();
        let in_every_turn = |places: u8| {
            !on_edges
                || (0..4)
                    .all(|turns| patterns(first).any(|own| own == places.rotate_left(2 * turns)))
        };
        Some((
            Shape::Line { hosts, on_edges },
            (in_every_turn(0b1_0101), in_every_turn(0b1)),
        ))
    }

    /// How far each variant is from one of a guide's `nodes`.
    fn misses(&self, node: usize, nodes: &[usize]) -> Vec<Misses> {
        let Vocabulary { rules, marks, .. } = self.vocabulary;
        let own = &self.nodes[node];
        let classes = || {
            nodes
                .iter()
                .filter_map(|&other| self.nodes[other].class.as_ref())
        };
        let has_a_class = |variant| classes().any(|class| bits::contains(class, variant));
        let mut misses = vec![[0; 9]; rules.variants()];
        // With levels, most tiles are of no terrain, such as air and roofs. No wish is against those.
        let is_neutral = !rules.is_flat();
        if let Some(label) = own.label {
            let (distances, break_habits) =
                (self.label_distances(label), self.vocabulary.break_habits());
            let is_guided = |label| {
                nodes
                    .iter()
                    .any(|&other| self.nodes[other].label == Some(label))
            };
            for (variant, misses) in misses.iter_mut().enumerate() {
                for (miss, mark) in misses.iter_mut().zip(marks[variant]) {
                    if let Some(mark) = mark
                        && (is_guided(mark) || !is_neutral)
                    {
                        *miss = distances[mark];
                    }
                }
                let is_of_another_class = match &own.class {
                    Some(class) => {
                        !bits::contains(class, variant) && (has_a_class(variant) || !is_neutral)
                    }
                    None => has_a_class(variant),
                };
                misses[8] = u8::from(is_of_another_class || break_habits[variant]);
            }
        } else if let Some(class) = &own.class {
            for (variant, distance) in self.variant_distances(class).into_iter().enumerate() {
                if has_a_class(variant) || !is_neutral {
                    misses[variant][8] = distance;
                }
            }
        }
        misses
    }

    /// The number of tiles that it takes to get from one label to each.
    fn label_distances(&self, from: usize) -> Vec<u8> {
        let mut distances = vec![FAR; self.vocabulary.labels.len()];
        distances[from] = 0;
        let usable = self.vocabulary.rules.everything();
        let mut left = VecDeque::from_iter(
            bits::members(&usable).map(|variant| self.vocabulary.marks[variant]),
        );
        for distance in 1..FAR {
            left.retain(|marks| {
                let is_reached = marks
                    .iter()
                    .flatten()
                    .any(|&label| distances[label] < distance);
                for &label in marks.iter().flatten().filter(|_| is_reached) {
                    distances[label] = distances[label].min(distance);
                }
                !is_reached
            });
        }
        distances
    }

    /// The number of steps that it takes to get from a class to each variant.
    fn variant_distances(&self, class: &[u64]) -> Vec<u8> {
        let rules = &self.vocabulary.rules;
        let (mut distances, mut reached) = (vec![FAR; rules.variants()], class.to_vec());
        for distance in 0..FAR {
            let mut new = vec![0; class.len()];
            for variant in bits::members(&reached) {
                if distances[variant] == FAR {
                    distances[variant] = distance;
                    bits::insert(&mut new, variant);
                }
            }
            for side in Side::COMPASS {
                bits::unite(&mut reached, &beside(rules, &new, side));
            }
        }
        distances
    }
}

/// The variants that may stand on one side of any of these.
fn beside(rules: &Rules, variants: &[u64], side: Side) -> Vec<u64> {
    let mut allowed = vec![0; variants.len()];
    for variant in bits::members(variants) {
        bits::unite(&mut allowed, rules.allowed(variant, side));
    }
    allowed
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
