//! The demands that neighbours can make of a cell, cut down to the few that a witness needs.
//!
//! A set of thousands of variants often makes only a handful of different demands. Equal demands
//! are merged, a demand that is looser than another is dropped, and sides that can make the same
//! demands are treated as one. None of this loses a verdict.

use std::{borrow::Cow, cmp::Reverse, collections::BTreeMap, ops::Range};

use super::Witness;
use crate::generate::{
    grid::Side,
    rules::{
        Rules,
        bits::{self, BitRows},
    },
};

/// A cell on one level: the variants that it may hold, and the variants that may stand around it.
#[derive(PartialEq)]
pub(super) struct Surround<'a> {
    pub candidates: Cow<'a, [u64]>,
    /// Each side that has a neighbouring cell, with the set of variants that this cell may hold.
    pub neighbors: Vec<(Side, &'a [u64])>,
}

impl<'a> Surround<'a> {
    /// The space under the bottom level and over the top one is no neighbour, because the level's
    /// set holds only variants that fit it.
    pub fn new(rules: &'a Rules, level: usize) -> Self {
        let neighbors = rules.sides().iter().filter_map(|&side| {
            let their_level = level.checked_add_signed(side.rise() as isize)?;
            Some((side, &rules.levels().sets.get(their_level)?[..]))
        });
        Self {
            candidates: rules.drawable(level),
            neighbors: neighbors.collect(),
        }
    }

    /// The set of candidates that `neighbor` allows when it stands on `side` of the cell.
    pub fn demand(&self, rules: &Rules, side: Side, neighbor: usize) -> Vec<u64> {
        let mut allowed = self.candidates.to_vec();
        bits::intersect(&mut allowed, rules.allowed(neighbor, side.opposite()));
        allowed
    }
}

/// The numbered demands on a [`Surround`].
///
/// Variants appear here by rank, not by their own numbers: rank 0 is the variant that the fewest
/// demands exclude.
pub(super) struct Demands {
    /// For each demand, the variants that it allows.
    allowed: BitRows,
    /// For each variant, the demands that exclude it.
    excluding: BitRows,
    groups: Vec<SideGroup>,
    /// For each demand, the number of its group.
    group_of: Vec<usize>,
}

/// Sides that can make exactly the same demands. Treating them as one spares the search every
/// reordering of a witness.
struct SideGroup {
    /// The numbers of the group's demands.
    demands: Range<usize>,
    /// Each side of the group, with a variant for each demand that makes it from that side.
    makers: Vec<(Side, Vec<usize>)>,
}

impl Demands {
    pub fn new(rules: &Rules, surround: &Surround) -> Self {
        let mut sets: Vec<Vec<u64>> = Vec::new();
        let mut groups: Vec<SideGroup> = Vec::new();
        let mut group_of = Vec::new();
        for &(side, neighbors) in &surround.neighbors {
            let all = bits::members(neighbors)
                .map(|neighbor| (surround.demand(rules, side, neighbor), neighbor));
            let (sets_of_side, makers): (Vec<_>, Vec<_>) = strictest(all).into_iter().unzip();
            let is_alike = |group: &&mut SideGroup| sets[group.demands.clone()] == sets_of_side;
            if let Some(group) = groups.iter_mut().find(is_alike) {
                group.makers.push((side, makers));
                continue;
            }
            let demands = sets.len()..sets.len() + sets_of_side.len();
            group_of.resize(demands.end, groups.len());
            let makers = vec![(side, makers)];
            groups.push(SideGroup { demands, makers });
            sets.extend(sets_of_side);
        }

        let mut times_allowed = vec![0usize; rules.variants()];
        for variant in sets.iter().flat_map(|set| bits::members(set)) {
            times_allowed[variant] += 1;
        }
        let mut ranked: Vec<usize> = bits::members(&surround.candidates).collect();
        ranked.sort_by_key(|&variant| Reverse(times_allowed[variant]));

        let mut allowed = BitRows::new(sets.len(), ranked.len());
        let mut excluding = BitRows::new(ranked.len(), sets.len());
        for (demand, set) in sets.iter().enumerate() {
            for (rank, &variant) in ranked.iter().enumerate() {
                if bits::contains(set, variant) {
                    allowed.insert(demand, rank);
                } else {
                    excluding.insert(rank, demand);
                }
            }
        }
        Self {
            allowed,
            excluding,
            groups,
            group_of,
        }
    }

    pub fn len(&self) -> usize {
        self.group_of.len()
    }

    /// The set of ranks that a demand allows.
    pub fn allowed_by(&self, demand: usize) -> &[u64] {
        self.allowed.row(demand)
    }

    /// The set of demands that exclude the variant of this rank.
    pub fn excluding(&self, rank: usize) -> &[u64] {
        self.excluding.row(rank)
    }

    /// Removes a group's demands from `open` if the last of `chosen` took its last free side.
    pub fn close_taken_sides(&self, chosen: &[usize], open: &mut [u64]) {
        let Some(group) = chosen.last().map(|&last| self.group_of[last]) else {
            return;
        };
        let taken = chosen.iter().filter(|&&each| self.group_of[each] == group);
        if taken.count() == self.groups[group].makers.len() {
            bits::remove_range(open, self.groups[group].demands.clone());
        }
    }

    /// Whether some variant fits as soon as any one of `demands` is dropped.
    pub fn none_can_be_spared(&self, demands: &[usize]) -> bool {
        demands.iter().all(|spared| {
            let mut fitting = vec![u64::MAX; self.allowed_by(*spared).len()];
            let mut others = demands.iter().filter(|other| *other != spared);
            others.all(|&other| bits::intersect(&mut fitting, self.allowed_by(other)))
        })
    }

    /// Neighbours that make `demands`, clockwise from the north.
    pub fn neighbors_for(&self, demands: &[usize]) -> Witness {
        let mut neighbors = Vec::new();
        for group in &self.groups {
            let of_group = demands.iter().filter(|each| group.demands.contains(each));
            let mut offsets = Vec::from_iter(of_group.map(|each| each - group.demands.start));
            // Any side of the group can make any of its demands, so they go in the variants' order.
            let (_, first_makers) = &group.makers[0];
            offsets.sort_by_key(|&offset| first_makers[offset]);
            for (offset, (side, makers)) in offsets.into_iter().zip(&group.makers) {
                neighbors.push((*side, makers[offset]));
            }
        }
        neighbors.sort();
        neighbors
    }
}

/// The distinct demands from one side, each with the first variant that makes it.
///
/// A demand that allows all that another does is dropped: wherever it jams a cell, the stricter
/// demand does too. The empty demand is dropped as well, since it is a witness by itself and would
/// hide all others.
fn strictest(demands: impl Iterator<Item = (Vec<u64>, usize)>) -> Vec<(Vec<u64>, usize)> {
    let mut by_size = BTreeMap::new();
    for (set, maker) in demands {
        by_size.entry((bits::count(&set), set)).or_insert(maker);
    }
    let mut kept: Vec<(Vec<u64>, usize)> = Vec::new();
    for ((size, set), maker) in by_size {
        let is_looser = kept.iter().any(|(other, _)| bits::is_subset(other, &set));
        if size > 0 && !is_looser {
            kept.push((set, maker));
        }
    }
    kept
}
