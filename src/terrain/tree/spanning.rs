//! Which area lies within which.

use super::Graph;
use crate::generate::guide::Guide;

/// Of the 36 tiles that can have three labels on their corners, with this many the three may all meet.
const ENOUGH_JUNCTIONS: usize = 24;

impl Graph<'_> {
    /// The node of each area, and the number of its parent among them. Of the groups of areas that
    /// can reach each other, it is the one that has the most of what is asked for.
    pub(super) fn spanning_tree(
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
    pub(super) fn meets(&self, areas: &[(usize, usize)], own: usize) -> u64 {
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
}
