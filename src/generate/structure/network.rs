//! Which ways lead through each variant.
//!
//! A *port* is a place on a side where a network may leave a cell, and a *strand* is a set of ports that are
//! joined within it: a crossing has one strand, and a bridge over a road two. Strands of neighbours are linked if
//! they have ports that face each other.

use serde::{Deserialize, Serialize};

use crate::generate::{
    grid::Side,
    rules::{MAX_VARIANTS, Rules, VariantId, bits},
};

/// A set of ports, as bits.
pub(crate) type Ports = u32;

/// A side has several ports if the network crosses it in several places.
const PORTS_PER_SIDE: usize = 4;

/// The port with a number on a side, which is counted so that facing ones have the same.
pub(crate) fn port(side: Side, number: usize) -> Ports {
    1 << (PORTS_PER_SIDE * side.index() + number.min(PORTS_PER_SIDE - 1))
}

pub(crate) fn ports_on(side: Side) -> Ports {
    0b1111 << (PORTS_PER_SIDE * side.index())
}

/// The ports of a neighbour that face those of a strand on one side.
pub(super) fn facing(strand: Ports, side: Side) -> Ports {
    (strand >> (PORTS_PER_SIDE * side.index()) & 0b1111)
        << (PORTS_PER_SIDE * side.opposite().index())
}

/// The sides on which a set has ports.
#[inline]
pub(super) fn sides_of(mut ports: Ports) -> impl Iterator<Item = Side> {
    std::iter::from_fn(move || {
        let side = *Side::ALL.get(ports.trailing_zeros() as usize / PORTS_PER_SIDE)?;
        ports &= !ports_on(side);
        Some(side)
    })
}

/// Each port of a set by itself.
pub(super) fn each_port(mut ports: Ports) -> impl Iterator<Item = Ports> {
    std::iter::from_fn(move || {
        let lowest = ports & ports.wrapping_neg();
        ports ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Vec<Ports>>", into = "Vec<Vec<Ports>>")]
pub(crate) struct Network {
    /// For each variant. No two of one variant share a port.
    strands: Vec<Vec<Ports>>,
    /// Each different strand, with the set of the variants that have it.
    kinds: Vec<(Ports, Vec<u64>)>,
    /// The set of the variants that have any.
    pub members: Vec<u64>,
    /// No variant has more. It is a power of two, because nodes are divided by it.
    pub(super) most_strands: usize,
}

impl Network {
    pub fn strands(&self, variant: VariantId) -> &[Ports] {
        &self.strands[usize::from(variant)]
    }

    /// All ports that any variant has.
    pub fn ports(&self) -> Ports {
        self.kinds.iter().fold(0, |all, (strand, _)| all | strand)
    }

    /// The set of the variants that have such a strand.
    pub fn having(&self, is_wanted: impl Fn(Ports) -> bool) -> Vec<u64> {
        let mut set = vec![0; self.members.len()];
        for (_, variants) in self.kinds.iter().filter(|(strand, _)| is_wanted(*strand)) {
            bits::unite(&mut set, variants);
        }
        set
    }

    /// The set of the variants in which all these ports are joined.
    pub fn joining(&self, ports: Ports) -> Vec<u64> {
        self.having(|strand| strand & ports == ports)
    }

    /// The set of the variants that have no such strand.
    pub(super) fn lacking(&self, is_unwanted: impl Fn(Ports) -> bool) -> Vec<u64> {
        let mut set = bits::full(self.strands.len());
        bits::subtract(&mut set, &self.having(is_unwanted));
        set
    }

    /// How many of some cells are part of the network.
    pub fn size_in(&self, cells: &[VariantId]) -> usize {
        cells
            .iter()
            .filter(|&&variant| !self.strands(variant).is_empty())
            .count()
    }

    pub(super) fn is_in_range(&self, rules: &Rules) -> bool {
        let all: Ports = rules.sides().iter().map(|&side| ports_on(side)).sum();
        let are_apart = |strands: &Vec<Ports>| {
            strands
                .iter()
                .try_fold(!all, |taken, &strand| {
                    (strand != 0 && strand & taken == 0).then_some(taken | strand)
                })
                .is_some()
        };
        self.strands.len() == rules.variants() && self.strands.iter().all(are_apart)
    }
}

impl From<Vec<Vec<Ports>>> for Network {
    fn from(strands: Vec<Vec<Ports>>) -> Self {
        // A save may hold any list at all, and is refused later.
        let count = strands.len().min(MAX_VARIANTS);
        let mut kinds = std::collections::BTreeMap::new();
        for (variant, own) in strands[..count].iter().enumerate() {
            for &strand in own.iter().take(Ports::BITS as usize) {
                bits::insert(
                    kinds
                        .entry(strand)
                        .or_insert_with(|| vec![0; bits::words_for(count)])
                        .as_mut_slice(),
                    variant,
                );
            }
        }
        Self {
            kinds: kinds.into_iter().collect(),
            members: bits::those(count, |variant| !strands[variant].is_empty()),
            most_strands: strands
                .iter()
                .map(Vec::len)
                .fold(1, usize::max)
                .next_power_of_two(),
            strands,
        }
    }
}

impl From<Network> for Vec<Vec<Ports>> {
    fn from(network: Network) -> Self {
        network.strands
    }
}
