//! How a way can go on through a cell.
//!
//! An *arrival* is the port that a cell is entered by, with the variants that it may then hold. A search
//! meets few different ones, so each is numbered, and what follows from it is worked out once.

use std::rc::Rc;

use hashbrown::HashMap;

use super::{
    Network, Ports,
    network::{each_port, facing, sides_of},
    ports_on,
};
use crate::generate::{grid::Side, rules::bits, solve::Model};

type Arrival = (Ports, Vec<u64>);

pub(super) struct Exit {
    pub port: Ports,
    pub side: Side,
    pub is_turn: bool,
    /// Whether only variants of weight 0 lead to it.
    pub is_last_resort: bool,
    /// The arrival in the cell beyond.
    pub next: usize,
}

pub(super) struct Arrivals<'a> {
    model: &'a Model,
    network: &'a Network,
    list: Vec<(Arrival, Option<Rc<[Exit]>>)>,
    numbers: HashMap<Arrival, usize>,
}

impl<'a> Arrivals<'a> {
    pub fn new(model: &'a Model, network: &'a Network) -> Self {
        Self {
            model,
            network,
            list: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    /// That at the start of a way.
    pub fn first(&mut self, entry: Ports) -> usize {
        self.number((entry, self.network.joining(entry)))
    }

    pub fn entry(&self, arrival: usize) -> Ports {
        self.list[arrival].0.0
    }

    /// The same in a cell that may hold only some variants. `None` if none of them is left.
    #[inline]
    pub fn within(&mut self, arrival: usize, open: &[u64]) -> Option<usize> {
        let (entry, variants) = &self.list[arrival].0;
        if !bits::overlap(variants, open) {
            return None;
        }
        if bits::is_subset(variants, open) {
            return Some(arrival);
        }
        let mut fewer = variants.clone();
        bits::intersect(&mut fewer, open);
        Some(self.number((*entry, fewer)))
    }

    pub fn exits(&mut self, arrival: usize) -> Rc<[Exit]> {
        if let Some(known) = &self.list[arrival].1 {
            return known.clone();
        }
        let ((entry, variants), mut exits) = (self.list[arrival].0.clone(), Vec::new());
        for side in sides_of(self.network.ports()) {
            for port in each_port(self.network.ports() & ports_on(side)) {
                let mut carriers = self.network.joining(entry | port);
                if !bits::intersect(&mut carriers, &variants) {
                    continue;
                }
                let mut beyond = self.model.rules.beside_any(&carriers, side);
                bits::intersect(&mut beyond, &self.network.joining(facing(port, side)));
                exits.push(Exit {
                    port,
                    side,
                    is_turn: entry & ports_on(side.opposite()) == 0,
                    is_last_resort: bits::is_subset(&carriers, self.model.weights.zeros()),
                    next: self.number((facing(port, side), beyond)),
                });
            }
        }
        self.list[arrival].1.insert(exits.into()).clone()
    }

    fn number(&mut self, arrival: Arrival) -> usize {
        *self.numbers.entry(arrival).or_insert_with_key(|arrival| {
            self.list.push((arrival.clone(), None));
            self.list.len() - 1
        })
    }
}
