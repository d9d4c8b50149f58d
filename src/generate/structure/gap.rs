//! Where a network lacks a link, on the cheapest way from one of its components to another.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Network, graph::Graph, network::sides_of, ports_on, route::TURN};
use crate::generate::{
    grid::Side,
    rules::{VariantId, bits},
    solve::{Board, Cell},
};

/// For a cell of another network.
const TOLL_OF_CROSSING: u32 = 8;

pub(super) struct Gaps<'a> {
    pub graph: Graph<'a>,
    /// That of the graph is among them.
    pub networks: &'a [Network],
    pub board: &'a Board,
    pub tolls: &'a [u32],
}

/// A way into a cell: its cost, the cell, and the side that it comes from, in one number that orders them so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const NEVER: Self = Self(u64::MAX);

    fn new(cost: u32, cell: usize, from: Option<Side>) -> Self {
        Self(
            u64::from(cost) << 32
                | (cell as u64) << 3
                | from.map_or(0, |side| side.index() as u64 + 1),
        )
    }

    fn cost(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn cell(self) -> usize {
        self.0 as u32 as usize >> 3
    }

    fn from(self) -> Option<Side> {
        Some(Side::ALL[(self.0 as usize & 7).checked_sub(1)?])
    }
}

impl Gaps<'_> {
    /// The cells from the first foreign one back to a start, on a cheapest way to the goal, or to any foreign cell if there is no
    /// goal. Links that exist cost next to nothing.
    pub fn first(
        &self,
        starts: impl Iterator<Item = usize>,
        goal: Option<usize>,
        is_foreign: impl Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        let (layout, ports) = (self.graph.layout, self.graph.network.ports());
        let (mut best, mut queue) = (vec![Arrival::NEVER; self.tolls.len()], Vec::new());
        for cell in starts {
            best[cell] = Arrival::new(self.tolls[cell], cell, None);
            queue.push(Reverse(best[cell]));
        }
        let mut queue = BinaryHeap::from(queue);
        while let Some(Reverse(arrival)) = queue.pop() {
            let cell = arrival.cell();
            if arrival != best[cell] {
                continue;
            }
            if goal.map_or_else(|| is_foreign(cell), |goal| goal == cell) {
                let back = |&cell: &usize| layout.beside(cell, best[cell].from()?);
                let mut way = Vec::from_iter(std::iter::successors(Some(cell), back));
                return Some(way.split_off(way.iter().rposition(|&cell| is_foreign(cell))?));
            }
            for side in sides_of(ports) {
                if let Some(next) = layout.beside(cell, side)
                    && best[next] > arrival
                    && let Some(toll) = self.toll(arrival, side, next)
                {
                    let onward = Arrival::new(arrival.cost() + toll, next, Some(side.opposite()));
                    if onward < best[next] {
                        best[next] = onward;
                        queue.push(Reverse(onward));
                    }
                }
            }
        }
        None
    }

    /// What it costs to go on across a side, if a link could be there.
    fn toll(&self, arrival: Arrival, side: Side, next: usize) -> Option<u32> {
        let (graph, cell) = (self.graph, arrival.cell());
        if graph
            .nodes(cell)
            .any(|(_, strand)| graph.links(cell, strand, side).next().is_some())
        {
            return Some(1);
        }
        if !self.can_have_port(cell, side) || !self.can_have_port(next, side.opposite()) {
            return None;
        }
        let crosses = self.networks.iter().any(|other| {
            !std::ptr::eq(other, graph.network) && !other.strands(graph.cells[next]).is_empty()
        });
        let turns = arrival.from().is_some_and(|from| from != side.opposite());
        Some(self.tolls[next] + TURN * u32::from(turns) + TOLL_OF_CROSSING * u32::from(crosses))
    }

    fn can_have_port(&self, cell: usize, side: Side) -> bool {
        let has_port = |&variant: &VariantId| {
            self.graph
                .network
                .strands(variant)
                .iter()
                .any(|strand| strand & ports_on(side) != 0)
        };
        match self.board.cells[cell] {
            Cell::Open => true,
            Cell::Given(variant) | Cell::Fixed(variant) => has_port(&variant),
            Cell::Among(choices) => bits::members(self.board.set(choices))
                .any(|variant| has_port(&(variant as VariantId))),
            Cell::Absent => false,
        }
    }
}
