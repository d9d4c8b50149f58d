//! Decides which area lies within which.
//!
//! The tree is a shortest-path tree of the graph (Dijkstra's algorithm), rooted at the largest
//! area. A step to a go-between costs far more than a step to a terrain that was asked for, so a
//! go-between is used only where there is no other way. If the areas fall into groups that cannot
//! reach each other, one group is kept and the rest are lost.

use std::cmp::Reverse;

use super::lines::can_host;
use crate::{generate::guide::Guide, terrain::graph::TerrainGraph};

/// Of the 36 ways to put three labels on four corners, a set needs this many for the three to be
/// wished side by side.
const ENOUGH_JUNCTIONS: usize = 24;
/// The cost of a step to a go-between. A step to a terrain that was asked for costs 1 or 2.
const GO_BETWEEN_COST: usize = 100;

/// An area's place in the tree. The tree is a list of these, each after its parent.
#[derive(Clone, Copy)]
pub(super) struct TreeArea {
    /// The area's node in the graph.
    pub node: usize,
    /// The index of its parent in the list. The root is first, and is its own parent.
    pub parent: usize,
}

/// The tree of the group of areas that has the most of what is asked for.
///
/// All three lists hold nodes. `areas` may be in the tree, `banks` must be if they can be reached,
/// and `lines` only choose the ground if no area is asked for.
pub(super) fn best_tree(
    graph: &TerrainGraph,
    areas: &[usize],
    lines: &[usize],
    banks: &[usize],
) -> Vec<TreeArea> {
    // Trees compare by their total share, and then by how many of their areas were asked for.
    let worth = |tree: &[TreeArea]| {
        let nodes = tree.iter().map(|area| area.node);
        let share: f64 = nodes.clone().map(|node| graph.nodes[node].share).sum();
        (share, nodes.filter(|&node| graph.is_asked(node)).count())
    };
    let mut best = Vec::new();
    let mut is_in_a_tree = vec![false; graph.nodes.len()];
    for root in possible_roots(graph, areas, lines) {
        if is_in_a_tree[root] {
            continue;
        }
        let tree = tree_from(graph, root, areas, banks);
        for area in &tree {
            is_in_a_tree[area.node] = true;
        }
        if best.is_empty() || worth(&tree) > worth(&best) {
            best = tree;
        }
    }
    best.truncate(Guide::MAX_AREAS);
    best
}

/// The nodes that could be the root, best first.
///
/// The root surrounds all else, so areas that have all their inner corners come first. Then the
/// larger share decides, and then the number of asked areas that the node meets.
fn possible_roots(graph: &TerrainGraph, areas: &[usize], lines: &[usize]) -> Vec<usize> {
    let mut wide = areas.iter().copied().filter(|&node| !graph.is_thin(node));
    let mut roots = Vec::from_iter(wide.clone().filter(|&node| graph.is_asked(node)));
    if roots.is_empty() {
        // Only lines are asked for, and they need some ground.
        let hosts_a_line = |&node: &usize| lines.iter().any(|&line| can_host(graph, line, node));
        roots.extend(wide.find(hosts_a_line));
    }
    roots.sort_by_cached_key(|&node| {
        let has_corners_against = |&other: &usize| graph.missing_corners(node, other).is_empty();
        let is_contact = |&&other: &&usize| graph.is_asked(other) && graph.meet(node, other);
        let can_surround = areas.iter().all(has_corners_against);
        // A share is not negative, so its bits have the same order as its value.
        let share = graph.nodes[node].share.to_bits();
        let contacts = areas.iter().filter(is_contact).count();
        Reverse((can_surround, share, contacts))
    });
    roots
}

/// The shortest ways from `root` to the banks and to the asked areas that it can reach.
fn tree_from(graph: &TerrainGraph, root: usize, areas: &[usize], banks: &[usize]) -> Vec<TreeArea> {
    let ShortestPaths { order, parents } = ShortestPaths::new(graph, root, areas);
    let below_root = &order[1..];

    // From the leaves up: a node is needed if any below it is, and its branch has all their shares.
    let mut is_needed = Vec::from_iter((0..graph.nodes.len()).map(|node| graph.is_asked(node)));
    let mut branch_shares = Vec::from_iter(graph.nodes.iter().map(|node| node.share));
    for &bank in banks {
        is_needed[bank] = true;
    }
    for &node in below_root.iter().rev() {
        is_needed[parents[node]] |= is_needed[node];
        branch_shares[parents[node]] += branch_shares[node];
    }

    // Breadth first, and among siblings the largest branch first.
    let mut tree = vec![TreeArea {
        node: root,
        parent: 0,
    }];
    let mut parent = 0;
    while parent < tree.len() {
        let is_child = |&node: &usize| is_needed[node] && parents[node] == tree[parent].node;
        let mut children = Vec::from_iter(below_root.iter().copied().filter(is_child));
        children.sort_by(|&one, &other| branch_shares[other].total_cmp(&branch_shares[one]));
        tree.extend(children.into_iter().map(|node| TreeArea { node, parent }));
        parent += 1;
    }
    tree
}

/// The result of Dijkstra's algorithm.
struct ShortestPaths {
    /// The nodes that can be reached, nearest first. The first is the root.
    order: Vec<usize>,
    /// For each node that can be reached, the node before it on the way from the root.
    parents: Vec<usize>,
}

impl ShortestPaths {
    /// The paths from `root` that keep to the nodes in `areas`. Among equals the earlier node wins.
    fn new(graph: &TerrainGraph, root: usize, areas: &[usize]) -> Self {
        let cost_of_entering = |node: usize| match graph.is_asked(node) {
            true if graph.nodes[node].share > 0.0 => 1,
            true => 2,
            false => GO_BETWEEN_COST + usize::from(graph.is_thin(node)),
        };
        let mut distances = vec![usize::MAX; graph.nodes.len()];
        distances[root] = 0;
        let mut parents = vec![root; graph.nodes.len()];
        let mut order = Vec::new();
        let mut unvisited = areas.to_vec();
        loop {
            let nearest = (0..unvisited.len()).min_by_key(|&index| distances[unvisited[index]]);
            let node = match nearest {
                Some(index) if distances[unvisited[index]] < usize::MAX => unvisited.remove(index),
                _ => return Self { order, parents },
            };
            order.push(node);
            for &other in unvisited.iter().filter(|&&other| graph.meet(node, other)) {
                let distance = distances[node] + cost_of_entering(other);
                if distance < distances[other] {
                    distances[other] = distance;
                    parents[other] = node;
                }
            }
        }
    }
}

/// The areas that may be wished right beside the area `own`, with one bit for each index in `tree`.
pub(super) fn may_touch(graph: &TerrainGraph, tree: &[TreeArea], own: usize) -> u64 {
    let has_corner_labels = graph.by_labels && graph.vocabulary.has_corners;
    let mut set = 0;
    for other in 0..tree.len() {
        let may_touch = if has_corner_labels {
            may_share_a_tile(graph, tree, own, other)
        } else {
            let is_parent_or_child = tree[own].parent == other || tree[other].parent == own;
            own == other || is_parent_or_child || graph.meet(tree[own].node, tree[other].node)
        };
        set |= u64::from(may_touch) << other;
    }
    set
}

/// Whether two areas may be wished on the corners of one tile.
///
/// Where three areas all touch, some tile must have all three on its corners, and few sets have
/// such tiles. So it is not enough that two labels have a transition. They must be equal, or be the
/// labels of some parent and its child, or be siblings for which the set has the junctions with
/// their parent.
fn may_share_a_tile(graph: &TerrainGraph, tree: &[TreeArea], own: usize, other: usize) -> bool {
    let label = |area: usize| graph.nodes[tree[area].node].label;
    let pair = [label(own), label(other)];
    let joins_the_pair = |child: usize| {
        let of_child = label(child);
        let of_parent = label(tree[child].parent);
        of_child != of_parent && pair.contains(&of_child) && pair.contains(&of_parent)
    };
    if pair[0] == pair[1] || (0..tree.len()).any(joins_the_pair) {
        return true;
    }
    let ([Some(first), Some(second)], Some(parent)) = (pair, label(tree[own].parent)) else {
        return false;
    };
    tree[own].parent == tree[other].parent
        && graph.meet(tree[own].node, tree[other].node)
        && graph.transitions.junction_count([first, second, parent]) >= ENOUGH_JUNCTIONS
}
