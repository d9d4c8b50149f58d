//! The cheapest route for a network through open cells, on tiles that could carry it.
//!
//! This is Dijkstra's search, whose states are a cell and the port by which it is entered. A search
//! over cells alone would plan bends and slopes for which the tileset has no tile. So each step
//! also carries an *arrival*: the variants that the steps before it leave possible in its cell (see
//! `arrivals`).
//!
//! A route is a plan, not a proof. It ignores the cells beside it, and only the cheapest arrival by
//! each port is followed. The caller limits a board to the route, and the solver then finds out
//! whether it can be built.
//!
//! Of two steps of equal cost, the one that was queued first goes first. That order is frozen.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    arrivals::Arrivals,
    costs::{LAST_RESORT_PENALTY, TURN_PENALTY},
    graph::Topology,
    network::{Network, Ports, each_port},
};
use crate::generate::{
    rules::bits::BitRows,
    solve::{Board, Model},
};

/// The cells of a route from its end back to its start, each with the ports that it must join: the
/// port by which it is entered, and the port by which it is left.
pub(super) type Route = Vec<(usize, Ports)>;

/// Limits each cell of a route to the variants that carry the route through it.
pub(super) fn lay(route: &Route, model: &Model, network: &Network, board: &mut Board) {
    for &(cell, ports) in route {
        board.restrict(cell, &network.joining(ports), &model.rules);
    }
}

/// Finds routes for one network on one board.
pub(super) struct Router<'a> {
    pub model: &'a Model,
    pub network: &'a Network,
    pub topology: &'a Topology,
    /// The set of variants that each cell may hold.
    pub open: &'a BitRows,
    /// The cost of entering a cell.
    pub entry_cost: &'a dyn Fn(usize) -> u32,
}

/// A route's entry into one cell.
#[derive(Clone, Copy)]
struct RouteStep {
    cell: usize,
    /// The number of the arrival.
    arrival: usize,
    /// The number of the step before, and the port by which its cell was left. A start has none.
    from: Option<(usize, Ports)>,
}

impl Router<'_> {
    /// The cheapest route from a start to a goal, or `None` if none is found.
    ///
    /// Each of `starts` is a cell, with the ports from which a route may begin there. `goal` gives
    /// the ports of a cell at which a route may end, or 0. A route has at least two cells.
    pub fn route(&self, starts: &[(usize, Ports)], goal: impl Fn(usize) -> Ports) -> Option<Route> {
        let mut frontier = RouteFrontier::new(self);
        for &(cell, ports) in starts {
            for entry in each_port(ports) {
                let arrival = frontier.arrivals.first(entry);
                frontier.offer(
                    (self.entry_cost)(cell),
                    RouteStep {
                        cell,
                        arrival,
                        from: None,
                    },
                );
            }
        }
        loop {
            let (cost, number) = frontier.pop_cheapest()?;
            let RouteStep {
                cell,
                arrival,
                from,
            } = frontier.steps[number];
            let is_start = from.is_none();
            let entry = frontier.arrivals.entry(arrival);
            let ends = if is_start { 0 } else { goal(cell) };
            for departure in frontier.arrivals.departures(arrival).iter() {
                if departure.port & ends != 0 {
                    return Some(frontier.trace_back(number, departure.port));
                }
                // A start was not really entered, so only a start may be left by its entry port.
                if departure.port == entry && !is_start {
                    continue;
                }
                let Some(next) = self.topology.beside(cell, departure.side) else {
                    continue;
                };
                let penalties = TURN_PENALTY * u32::from(departure.is_turn && !is_start)
                    + LAST_RESORT_PENALTY * u32::from(departure.is_last_resort);
                let step = RouteStep {
                    cell: next,
                    arrival: departure.next,
                    from: Some((number, departure.port)),
                };
                frontier.offer(cost + (self.entry_cost)(next) + penalties, step);
            }
        }
    }
}

/// The state of one search for a route.
struct RouteFrontier<'a> {
    open: &'a BitRows,
    arrivals: Arrivals<'a>,
    /// All ports that the network has.
    ports: Ports,
    /// The least cost so far of entering each cell by each of `ports`: see [`Self::state`].
    least_costs: Vec<u32>,
    /// Every step that was queued, by number.
    steps: Vec<RouteStep>,
    /// The steps that wait, each with its cost in the high half of a word and its number in the low
    /// half. One word is quicker to compare than a pair.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<'a> RouteFrontier<'a> {
    fn new(router: &Router<'a>) -> Self {
        let ports = router.network.ports();
        let states = router.topology.is_present.len() * ports.count_ones() as usize;
        Self {
            open: router.open,
            arrivals: Arrivals::new(router.model, router.network),
            ports,
            least_costs: vec![u32::MAX; states],
            steps: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// The index in `least_costs` for entering a cell by one port. Only the ports that the network
    /// has take up room.
    #[inline]
    fn state(&self, cell: usize, entry: Ports) -> usize {
        let lower_ports = self.ports & (entry - 1);
        cell * self.ports.count_ones() as usize + lower_ports.count_ones() as usize
    }

    /// Queues a step, if it is the cheapest yet into its cell by its port and the cell has a
    /// variant for it.
    #[inline]
    fn offer(&mut self, cost: u32, step: RouteStep) {
        let entry = self.arrivals.entry(step.arrival);
        if entry & self.ports == 0 {
            return;
        }
        let state = self.state(step.cell, entry);
        if cost < self.least_costs[state]
            && let Some(arrival) = self.arrivals.within(step.arrival, self.open.row(step.cell))
        {
            self.least_costs[state] = cost;
            self.queue
                .push(Reverse(u64::from(cost) << 32 | self.steps.len() as u64));
            self.steps.push(RouteStep { arrival, ..step });
        }
    }

    /// Takes the cheapest step from the queue, and returns its cost and its number. A step that a
    /// cheaper one has replaced is skipped.
    #[inline]
    fn pop_cheapest(&mut self) -> Option<(u32, usize)> {
        loop {
            let Reverse(packed) = self.queue.pop()?;
            let cost = (packed >> 32) as u32;
            let number = packed as u32 as usize;
            let step = self.steps[number];
            let state = self.state(step.cell, self.arrivals.entry(step.arrival));
            if cost <= self.least_costs[state] {
                return Some((cost, number));
            }
        }
    }

    /// The route that ends by leaving the cell of step `last` by the port `exit`.
    fn trace_back(&self, last: usize, exit: Ports) -> Route {
        let mut route = Vec::new();
        let mut next = Some((last, exit));
        while let Some((number, exit)) = next {
            let step = self.steps[number];
            route.push((step.cell, self.arrivals.entry(step.arrival) | exit));
            next = step.from;
        }
        route
    }
}
