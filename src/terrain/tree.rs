//! Chooses a guide's terrains from the graph of those that can meet.
//!
//! A guide needs its areas as a tree in which each can meet its parent, and its lines with the
//! areas that they can run through. So the graph's nodes are sorted into lines and areas,
//! `spanning` makes the tree of the areas, and `lines` fits each line to it. A terrain that was
//! asked for and finds no place is *lost*.

mod lines;
mod spanning;

use std::cell::LazyCell;

pub(super) use lines::LineTiles;
use spanning::TreeArea;

use super::{
    Vocabulary,
    background::label_under,
    costs::CostMeter,
    graph::{AskedTerrain, TerrainGraph},
    unnamed::can_enclose,
    vocabulary::Meaning,
};
use crate::generate::{
    guide::{Guide, Shape, Terrain},
    solve::Model,
};

/// In a set without corners, a label that could be a line is an area if it has at least this share.
const LEAST_AREA_SHARE: f64 = 0.25;
/// Each try runs the solver, so their number is bounded.
const MAX_ENCLOSURES_TRIED: usize = 64;

/// The terrains of a guide, and what building its sources needs to know about them.
pub(super) struct TerrainTree {
    /// The areas, each after its parent, and then the lines.
    pub terrains: Vec<Terrain>,
    /// Whether the terrains came from a graph by labels.
    pub by_labels: bool,
    /// For each terrain that was asked for, its index in `terrains`, or `None` if it has no place.
    pub numbers: Vec<Option<u8>>,
    /// For each of `terrains`, whether it can be only one cell wide.
    pub is_thin: Vec<bool>,
    /// For each area, the inner corners that it lacks against its parent.
    pub missing_corners: Vec<Vec<&'static str>>,
    /// For each line, what its tiles can do.
    pub line_tiles: Vec<LineTiles>,
    /// The indices of the asked terrains that have no place and yet are not lost, since they may
    /// appear where one area encloses another.
    pub in_enclosures: Vec<usize>,
}

impl TerrainTree {
    /// The tree by tiles where that serves, and otherwise the tree by labels.
    pub fn new(vocabulary: &Vocabulary, asked: &[AskedTerrain]) -> Self {
        if let Some(graph) = TerrainGraph::by_tiles(vocabulary, asked) {
            let tree = fullest_tree(graph);
            // If tags with sockets do not simply touch, they need the transitions of their labels.
            let is_just_as_asked =
                tree.terrains.len() == asked.len() && !tree.numbers.contains(&None);
            let has_label = |terrain: &AskedTerrain| match &terrain.meaning {
                Meaning::Label(_) => true,
                Meaning::Class(class) => label_under(vocabulary, class).is_some(),
            };
            if is_just_as_asked || !asked.iter().all(has_label) {
                return tree;
            }
        }
        fullest_tree(TerrainGraph::by_labels(vocabulary, asked))
    }

    /// The shape of the asked terrain with this index, or `None` if it has no place.
    pub fn shape_of_asked(&self, asked: usize) -> Option<Shape> {
        Some(self.terrains[usize::from(self.numbers[asked]?)].shape)
    }
}

/// The tree of a graph, after trying to save each lost area by an enclosure.
///
/// A plateau meets no other terrain, yet it can lie within grass through a ring of cliffs. Only the
/// solver can tell, so it is asked about each lost area and each area that has a place.
fn fullest_tree(mut graph: TerrainGraph) -> TerrainTree {
    let Vocabulary { rules, content, .. } = graph.vocabulary;
    let model = LazyCell::new(|| Model::new(rules.clone(), content.weights()));
    let asked = 0..graph.asked.len();
    let mut tree = tree_of(&graph);
    let mut tries_left = MAX_ENCLOSURES_TRIED;
    for lost in asked.clone() {
        if tree.numbers[lost].is_some() || graph.is_thin(lost) {
            continue;
        }
        for outer in asked.clone() {
            if tries_left == 0 || tree.numbers[outer].is_none() || graph.is_thin(outer) {
                continue;
            }
            tries_left -= 1;
            let outer_variants = graph.plain_variants(outer);
            if can_enclose(&model, &outer_variants, &graph.plain_variants(lost)) {
                graph.enclosures.push((lost, outer));
                tree = tree_of(&graph);
                break;
            }
        }
    }
    if !graph.enclosures.is_empty() {
        let is_thin_without_place =
            |&node: &usize| tree.numbers[node].is_none() && graph.is_thin(node);
        tree.in_enclosures = asked.filter(is_thin_without_place).collect();
    }
    tree
}

/// The tree of a graph as it stands.
fn tree_of(graph: &TerrainGraph) -> TerrainTree {
    let background = graph.background();
    let (mut lines, area_nodes): (Vec<usize>, Vec<usize>) =
        (0..graph.nodes.len()).partition(|&node| is_line(graph, node, background));
    lines.retain(|&line| graph.is_asked(line));
    let areas = areas_with_banks(graph, &area_nodes, &lines);

    // The node and the shape of each terrain of the guide, by its number.
    let mut nodes = Vec::from_iter(areas.iter().map(|area| area.node));
    let mut shapes = Vec::new();
    let mut missing_corners = Vec::new();
    for (number, area) in areas.iter().enumerate() {
        let missing = graph.missing_corners(area.node, nodes[area.parent]);
        shapes.push(Shape::Area {
            parent: area.parent as u8,
            meets: spanning::may_touch(graph, &areas, number),
            is_boxed: !missing.is_empty(),
        });
        missing_corners.push(missing);
    }
    let mut line_tiles = Vec::new();
    for &line in &lines {
        if line_tiles.len() < Guide::MAX_LINES
            && let Some((shape, tiles)) = lines::fit_to_areas(graph, line, &nodes[..areas.len()])
        {
            nodes.push(line);
            shapes.push(shape);
            line_tiles.push(tiles);
        }
    }

    let meter = CostMeter::new(graph, &nodes);
    let terrain_of = |(&node, shape): (&usize, Shape)| Terrain {
        name: graph.nodes[node].name.clone(),
        shape,
        costs: meter.costs(&graph.nodes[node]),
    };
    let number_of = |asked: usize| Some(nodes.iter().position(|&node| node == asked)? as u8);
    TerrainTree {
        terrains: nodes.iter().zip(shapes).map(terrain_of).collect(),
        by_labels: graph.by_labels,
        numbers: (0..graph.asked.len()).map(number_of).collect(),
        is_thin: nodes.iter().map(|&node| graph.is_thin(node)).collect(),
        missing_corners,
        line_tiles,
        in_enclosures: Vec::new(),
    }
}

/// Whether a node is laid as a line. `background` is the label that lines run through, if any.
///
/// It is a line if the author says so, if it is a rare label that can run through the background,
/// or if it is thin and no use as a border between two areas.
fn is_line(graph: &TerrainGraph, node: usize, background: Option<usize>) -> bool {
    let own = &graph.nodes[node];
    let is_listed = graph.asked.get(node).is_some_and(|asked| asked.is_line);
    let labels = own.label.zip(background);
    let crosses_background =
        labels.is_some_and(|(own, host)| graph.transitions.runs_through(own, host));
    let is_rare_label = own.class.is_none() && own.share < LEAST_AREA_SHARE;
    is_listed
        || (crosses_background && is_rare_label)
        || (graph.is_thin(node) && !graph.lies_between(node))
}

/// The tree of the areas, with a bank for each river that may not touch the root.
fn areas_with_banks(graph: &TerrainGraph, areas: &[usize], lines: &[usize]) -> Vec<TreeArea> {
    let tree = spanning::best_tree(graph, areas, lines, &[]);
    let Some(root) = tree.first().map(|root| root.node) else {
        return tree;
    };
    let mut banks = Vec::new();
    for &line in lines {
        if graph.asked[line].is_river && !lines::can_host(graph, line, root) {
            let is_bank = |&area: &usize| {
                !graph.is_thin(area) && graph.meet(line, area) && graph.meet(area, root)
            };
            banks.extend(areas.iter().copied().find(is_bank));
        }
    }
    if banks.is_empty() {
        tree
    } else {
        spanning::best_tree(graph, areas, lines, &banks)
    }
}
