//! The cheapest way for a network through open cells, with the tiles that could carry it.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    Network, Ports,
    graph::Layout,
    network::{each_port, facing},
    ports_on,
};
use crate::{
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

struct Step {
    cell: usize,
    entry: Ports,
    variants: Vec<u64>,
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
        let (mut steps, mut entered) = (Vec::<Step>::new(), vec![0; self.layout.is_present.len()]);
        let first_steps = starts.iter().flat_map(|&(cell, ports)| {
            each_port(ports).map(move |entry| Reverse(((self.toll)(cell), cell, entry, None)))
        });
        let mut queue = BinaryHeap::from_iter(first_steps);
        let by_port =
            Vec::from_iter(each_port(self.network.ports()).map(|port| (port, side_of(port))));
        while let Some(Reverse((cost, cell, entry, from))) = queue.pop() {
            if entered[cell] & entry != 0 {
                continue;
            }
            let mut variants = match from {
                Some((before, exit)) => self
                    .model
                    .rules
                    .beside_any(&self.leaving(&steps[before], exit), side_of(exit)),
                None => self.open.row(cell).to_vec(),
            };
            if !(bits::intersect(&mut variants, self.open.row(cell))
                && bits::intersect(&mut variants, &self.network.joining(entry)))
            {
                continue;
            }
            entered[cell] |= entry;
            let step = Step {
                cell,
                entry,
                variants,
                from,
            };
            if let Some(exit) = each_port(goal(cell))
                .find(|&exit| from.is_some() && !bits::is_empty(&self.leaving(&step, exit)))
            {
                return Some(way_to(&step, exit, &steps));
            }
            for &(exit, side) in &by_port {
                let Some(next) = self
                    .layout
                    .beside(cell, side)
                    .filter(|&next| entered[next] & facing(exit, side) == 0)
                else {
                    continue;
                };
                let carriers = self.leaving(&step, exit);
                if bits::is_empty(&carriers) || exit == entry && from.is_some() {
                    continue;
                }
                let turn = TURN * u32::from(from.is_some() && side != side_of(entry).opposite());
                let last_resort =
                    LAST_RESORT * u32::from(bits::is_subset(&carriers, self.model.weights.zeros()));
                queue.push(Reverse((
                    cost + (self.toll)(next) + turn + last_resort,
                    next,
                    facing(exit, side),
                    Some((steps.len(), exit)),
                )));
            }
            steps.push(step);
        }
        None
    }

    /// The variants with which a step can go on through a port.
    fn leaving(&self, step: &Step, exit: Ports) -> Vec<u64> {
        let mut variants = self.network.joining(step.entry | exit);
        bits::intersect(&mut variants, &step.variants);
        variants
    }
}

fn side_of(port: Ports) -> Side {
    Side::ALL
        .into_iter()
        .find(|&side| port & ports_on(side) != 0)
        .unwrap_or(Side::North)
}

fn way_to(last: &Step, exit: Ports, steps: &[Step]) -> Vec<(usize, Ports)> {
    let back = std::iter::successors(Some((last, exit)), |(step, _)| {
        step.from.map(|(before, exit)| (&steps[before], exit))
    });
    back.map(|(step, exit)| (step.cell, step.entry | exit))
        .collect()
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
