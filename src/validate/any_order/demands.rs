//! The demands that neighbours can make of a cell, cut down to those that matter.

use std::collections::BTreeMap;

use super::Witness;
use crate::generate::{
    grid::Side,
    rules::{
        Rules,
        bits::{self, BitRows},
    },
};

/// Variants appear here by rank: the one that the fewest demands exclude is number 0.
pub(super) struct Demands {
    /// For each demand, the variants that it allows.
    allowed: BitRows,
    /// For each variant, the demands that exclude it.
    excluding: BitRows,
    groups: Vec<SideGroup>,
    group_of: Vec<usize>,
}

/// The demands of all sides that have the same ones. Treating such sides as one spares the search
/// every reordering of a witness.
struct SideGroup {
    demands: std::ops::Range<usize>,
    /// For each side, a variant that makes each demand from there.
    makers: Vec<(Side, Vec<usize>)>,
}

impl Demands {
    pub fn new(rules: &Rules, surround: &Surround) -> Self {
        let (mut sets, mut groups, mut group_of) =
            (Vec::new(), Vec::<SideGroup>::new(), Vec::new());
        for &(side, neighbors) in &surround.neighbors {
            let (own, makers): (Vec<_>, Vec<_>) = strictest(
                bits::members(neighbors).map(|each| (surround.demand(rules, side, each), each)),
            )
            .into_iter()
            .unzip();
            match (groups.iter_mut()).find(|group| sets[group.demands.clone()] == own) {
                Some(group) => group.makers.push((side, makers)),
                None => {
                    let demands = sets.len()..sets.len() + own.len();
                    group_of.resize(demands.end, groups.len());
                    let makers = vec![(side, makers)];
                    groups.push(SideGroup { demands, makers });
                    sets.extend(own);
                }
            }
        }

        let mut welcomes = vec![0usize; rules.variants()];
        for variant in sets.iter().flat_map(|set| bits::members(set)) {
            welcomes[variant] += 1;
        }
        let mut ranked: Vec<usize> = bits::members(&surround.candidates).collect();
        ranked.sort_by_key(|&variant| std::cmp::Reverse(welcomes[variant]));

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

    pub fn allowed_by(&self, demand: usize) -> &[u64] {
        self.allowed.row(demand)
    }

    pub fn excluding(&self, variant: usize) -> &[u64] {
        self.excluding.row(variant)
    }

    /// If the last choice took the last free side of its group, removes the group from `open`.
    pub fn close_taken_sides(&self, chosen: &[usize], open: &mut [u64]) {
        let Some(group) = chosen.last().map(|&last| self.group_of[last]) else {
            return;
        };
        let taken = chosen.iter().filter(|&&each| self.group_of[each] == group);
        if taken.count() == self.groups[group].makers.len() {
            bits::remove_range(open, self.groups[group].demands.clone());
        }
    }

    /// Whether some variant fits as soon as any one of these demands is dropped.
    pub fn none_can_be_spared(&self, demands: &[usize]) -> bool {
        demands.iter().all(|spared| {
            let mut fitting = vec![u64::MAX; self.allowed_by(*spared).len()];
            let mut others = demands.iter().filter(|other| *other != spared);
            others.all(|&other| bits::intersect(&mut fitting, self.allowed_by(other)))
        })
    }

    /// Neighbours that make these demands, clockwise from the north.
    pub fn neighbors_for(&self, demands: &[usize]) -> Witness {
        let mut neighbors = Vec::new();
        for group in &self.groups {
            let own = demands.iter().filter(|each| group.demands.contains(each));
            let mut own: Vec<usize> = own.map(|each| each - group.demands.start).collect();
            own.sort_by_key(|&demand| group.makers[0].1[demand]);
            let placed = own.iter().zip(&group.makers);
            neighbors.extend(placed.map(|(&demand, (side, makers))| (*side, makers[demand])));
        }
        neighbors.sort();
        neighbors
    }
}

/// The distinct demands from one side, each with its first maker. A demand that allows all that
/// another does is dropped: wherever it jams a cell, the stricter one does too. So is the empty
/// one, which is a witness by itself and would hide all others.
fn strictest(demands: impl Iterator<Item = (Vec<u64>, usize)>) -> Vec<(Vec<u64>, usize)> {
    let mut by_size = BTreeMap::new();
    for (set, maker) in demands {
        by_size.entry((bits::count(&set), set)).or_insert(maker);
    }
    let mut kept: Vec<(Vec<u64>, usize)> = Vec::new();
    for ((size, set), maker) in by_size {
        if size > 0
            && !kept
                .iter()
                .any(|(stricter, _)| bits::is_subset(stricter, &set))
        {
            kept.push((set, maker));
        }
    }
    kept
}

/// A cell on one level: the variants that it may hold, and those that may lie on each side of it.
#[derive(PartialEq)]
pub(super) struct Surround<'a> {
    pub candidates: std::borrow::Cow<'a, [u64]>,
    pub neighbors: Vec<(Side, &'a [u64])>,
}

impl<'a> Surround<'a> {
    /// What lies beyond the levels is no neighbour, because every candidate fits it.
    pub fn new(rules: &'a Rules, level: usize) -> Self {
        let neighbors = rules.sides().iter().filter_map(|&side| {
            let theirs = level.checked_add_signed(side.rise() as isize)?;
            Some((side, &rules.levels().sets.get(theirs)?[..]))
        });
        Self {
            candidates: rules.drawable(level),
            neighbors: neighbors.collect(),
        }
    }

    /// The candidates that `neighbor` allows from `side`.
    pub fn demand(&self, rules: &Rules, side: Side, neighbor: usize) -> Vec<u64> {
        let mut allowed = self.candidates.to_vec();
        bits::intersect(&mut allowed, rules.allowed(neighbor, side.opposite()));
        allowed
    }
}
