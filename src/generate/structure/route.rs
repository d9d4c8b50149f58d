//! The cheapest way for a network through open cells, with the tiles that could carry it.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    Network, Ports,
    arrivals::Arrivals,
    graph::Layout,
    network::{each_port, facing},
    ports_on,
};
use crate::generate::{
    grid::{Side, Slab},
    math::{
        noise::{self, Noise},
        random::Rng,
    },
    rules::bits::{self, BitRows},
    solve::{Board, Model, narrow},
};

/// Without it, ways are staircases.
pub(super) const TURN: u32 = 4;
/// For a cell that only tiles of weight 0 could carry the way through.
pub(super) const LAST_RESORT: u32 = 48;
const LEAST_TOLL: u32 = 2;
/// Ways bend around hills of cost that are this high and about this wide.
const HILL: i64 = 160;
const HILL_WIDTH: u32 = 10;
/// Divided by the distance to the frame. Ways would hug it otherwise, and show the blocks.
const NEAR_FRAME: usize = 20;
/// For each of a guide's choices that goes before the network, up to a few.
const UNWISHED: usize = 8;

/// What it costs a new way to enter each cell of a board.
pub(super) fn tolls(network: &Network, board: &Board, is_framed: bool, rng: &mut Rng) -> Vec<u32> {
    let (hills, window) = (Noise::new(rng.word(), HILL_WIDTH), board.slab.window);
    let mut tolls = Vec::with_capacity(board.cells.len());
    let rank = |cell: usize| {
        board
            .weights
            .as_ref()
            .map_or(0, |map| map.rank(cell, &network.members))
    };
    // What every cell costs would only drown the hills.
    let best_rank = (0..board.cells.len()).map(rank).min().unwrap_or(0);
    for (x, y) in window.seen_from(window).cells() {
        let height = hills.at(x, y);
        let to_frame = x
            .min(y)
            .min(window.width as i64 - 1 - x)
            .min(window.height as i64 - 1 - y)
            .max(1) as usize;
        let mut toll =
            LEAST_TOLL + (HILL * (height * height / noise::ONE).pow(2) / noise::ONE.pow(2)) as u32;
        if is_framed {
            toll += (NEAR_FRAME / to_frame) as u32;
        }
        if let Some(map) = &board.weights {
            toll += (UNWISHED * (rank(tolls.len()) - best_rank).min(4)) as u32;
            toll += LAST_RESORT
                * u32::from(bits::is_subset(
                    &network.members,
                    map.at(tolls.len()).zeros(),
                ));
        }
        tolls.extend(std::iter::repeat_n(toll, board.slab.levels));
    }
    tolls
}

/// Dijkstra's search over a cell and the port that it is entered by. Each step carries the variants that the
/// steps before it leave possible.
pub(super) struct Router<'a> {
    pub model: &'a Model,
    pub network: &'a Network,
    pub layout: &'a Layout,
    /// The variants that each cell may hold.
    pub open: &'a BitRows,
    pub toll: &'a dyn Fn(usize) -> u32,
}

#[derive(Clone, Copy)]
struct Step {
    cell: usize,
    arrival: usize,
    /// The step before, and the port that it was left by.
    from: Option<(usize, Ports)>,
}

impl Router<'_> {
    /// A way from a port of a start to a port that `goal` gives for its cell. It is the ports that each cell on it must join.
    pub fn route(
        &self,
        starts: &[(usize, Ports)],
        goal: impl Fn(usize) -> Ports,
    ) -> Option<Vec<(usize, Ports)>> {
        let ports = self.network.ports();
        let slot = |cell: usize, entry: Ports| {
            cell * ports.count_ones() as usize + (ports & (entry - 1)).count_ones() as usize
        };
        let mut arrivals = Arrivals::new(self.model, self.network);
        let mut least_costs = vec![u32::MAX; slot(self.layout.is_present.len(), 1)];
        let (mut steps, mut queue) = (Vec::<Step>::new(), BinaryHeap::new());
        let mut offers = Vec::new();
        for &(cell, own) in starts {
            for entry in each_port(own) {
                let arrival = arrivals.first(entry);
                offers.push((
                    (self.toll)(cell),
                    Step {
                        cell,
                        arrival,
                        from: None,
                    },
                ));
            }
        }
        loop {
            for (cost, step) in offers.drain(..) {
                let entry = arrivals.entry(step.arrival);
                if entry & ports != 0
                    && cost < least_costs[slot(step.cell, entry)]
                    && let Some(arrival) = arrivals.within(step.arrival, self.open.row(step.cell))
                {
                    least_costs[slot(step.cell, entry)] = cost;
                    // One word is quicker to compare than a pair.
                    queue.push(Reverse(u64::from(cost) << 32 | steps.len() as u64));
                    steps.push(Step { arrival, ..step });
                }
            }
            let Reverse(cheapest) = queue.pop()?;
            let (cost, number) = ((cheapest >> 32) as u32, cheapest as u32 as usize);
            let Step {
                cell,
                arrival,
                from,
            } = steps[number];
            let entry = arrivals.entry(arrival);
            if cost > least_costs[slot(cell, entry)] {
                continue;
            }
            let ends = if from.is_some() { goal(cell) } else { 0 };
            for exit in arrivals.exits(arrival).iter() {
                if exit.port & ends != 0 {
                    let back = std::iter::successors(Some((number, exit.port)), |&(step, _)| {
                        steps[step].from
                    });
                    let joined = |(step, exit): (usize, Ports)| {
                        (steps[step].cell, arrivals.entry(steps[step].arrival) | exit)
                    };
                    return Some(back.map(joined).collect());
                }
                let Some(next) = self
                    .layout
                    .beside(cell, exit.side)
                    .filter(|_| exit.port != entry || from.is_none())
                else {
                    continue;
                };
                let turn = TURN * u32::from(from.is_some() && exit.is_turn);
                let last_resort = LAST_RESORT * u32::from(exit.is_last_resort);
                let step = Step {
                    cell: next,
                    arrival: exit.next,
                    from: Some((number, exit.port)),
                };
                offers.push((cost + (self.toll)(next) + turn + last_resort, step));
            }
        }
    }
}

/// Limits cells of a board that wraps so that a network goes once round it, towards the east or the north.
/// Returns `false` if it finds no way.
pub(crate) fn lay_loop(
    model: &Model,
    network: &Network,
    board: &mut Board,
    towards: Side,
    is_straight: bool,
    rng: &mut Rng,
) -> bool {
    let Some(open) = narrow(model, board) else {
        return false;
    };
    let Slab { window, levels, .. } = board.slab;
    let layout = Layout::new(&Board::over(board.slab.clone()), false);
    let tolls = tolls(network, board, false, rng);
    let router = Router {
        model,
        network,
        layout: &layout,
        open: &open,
        toll: &|cell| if is_straight { 1 } else { tolls[cell] },
    };
    let (lanes, lane_step, to_far_edge) = match towards {
        Side::East => (window.height, window.width, window.width - 1),
        _ => (window.width, 1, window.width * (window.height - 1)),
    };
    let cells =
        (0..lanes).flat_map(|lane| (0..levels).map(move |level| lane * lane_step * levels + level));
    let crossings = cells.flat_map(|cell| {
        each_port(network.ports() & ports_on(towards)).map(move |exit| (cell, exit))
    });
    let crossings = Vec::from_iter(crossings.filter(|&(cell, exit)| {
        bits::overlap(open.row(cell), &network.joining(facing(exit, towards)))
    }));
    let Some(&(first, exit)) = crossings.get(rng.index(crossings.len())) else {
        return false;
    };
    let last = first + to_far_edge * levels;
    let way = router.route(&[(first, facing(exit, towards))], |cell| {
        if cell == last { exit } else { 0 }
    });
    for &(cell, ports) in way.iter().flatten() {
        board.restrict(cell, &network.joining(ports), &model.rules);
    }
    way.is_some()
}
