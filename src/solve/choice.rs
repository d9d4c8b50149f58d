//! Which cell to decide next.

use super::{CellChoice, Kit, domains::Domains};
use crate::{
    random::Stream,
    rules::{WeightMap, bits},
};

const DECIDED: u64 = u64::MAX;
const CELL_BITS: u32 = 24;
const TIE_BITS: u32 = 16;
/// Above any entropy.
const POSTPONED: u64 = 1 << 22;
const STEPS_PER_UPDATE: u64 = 40;

/// The undecided cells as a tournament: each node holds the least key below it. A key is a cell's
/// rank, then a random number that breaks ties, then the cell itself.
pub(super) struct Agenda<'a> {
    choice: CellChoice,
    /// A cell goes last if these give each of its open variants weight 0.
    postponing: Option<&'a WeightMap>,
    nodes: Vec<u64>,
    ties: Vec<u16>,
}

impl<'a> Agenda<'a> {
    pub fn new(
        (choice, postponing): (CellChoice, Option<&'a WeightMap>),
        kit: &Kit,
        domains: &mut Domains,
        stream: &mut Stream,
    ) -> Self {
        let count = domains.len();
        let mut agenda = Self {
            choice,
            postponing,
            nodes: vec![DECIDED; 2 * count],
            ties: (0..count)
                .map(|_| stream.below(1 << TIE_BITS) as u16)
                .collect(),
        };
        for cell in 0..count {
            agenda.nodes[count + cell] = agenda.key(cell, kit, domains);
        }
        for node in (1..count).rev() {
            agenda.nodes[node] = agenda.nodes[2 * node].min(agenda.nodes[2 * node + 1]);
        }
        domains.steps += count as u64 * Self::steps_per_key(domains);
        domains.changed.clear();
        agenda
    }

    /// The best cell to decide, or `None` if all are decided.
    pub fn next(&mut self, kit: &Kit, domains: &mut Domains) -> Option<usize> {
        domains.steps += domains.changed.len() as u64 * Self::steps_per_key(domains);
        while let Some(cell) = domains.changed.pop() {
            let mut node = domains.len() + cell as usize;
            let mut key = self.key(cell as usize, kit, domains);
            while node > 0 && self.nodes[node] != key {
                self.nodes[node] = key;
                key = key.min(self.nodes[node ^ 1]);
                node /= 2;
            }
        }
        let best = self.nodes[1];
        (best != DECIDED).then_some((best & ((1 << CELL_BITS) - 1)) as usize)
    }

    fn key(&self, cell: usize, kit: &Kit, domains: &Domains) -> u64 {
        if domains.decided(cell).is_some() {
            return DECIDED;
        }
        let rank = match self.choice {
            CellChoice::Entropy => u64::from(kit.entropy.of(domains.of(cell))),
            CellChoice::FewestOptions => bits::count(domains.of(cell)) as u64,
            CellChoice::Scanline => return cell as u64,
        };
        let is_unwanted = |map: &WeightMap| bits::is_subset(domains.of(cell), map.at(cell).zeros());
        let rank = rank + POSTPONED * u64::from(self.postponing.is_some_and(is_unwanted));
        (rank << TIE_BITS | u64::from(self.ties[cell])) << CELL_BITS | cell as u64
    }

    fn steps_per_key(domains: &Domains) -> u64 {
        STEPS_PER_UPDATE + 12 * domains.of(0).len() as u64
    }
}
