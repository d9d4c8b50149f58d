//! A route that goes once round a board that wraps.
//!
//! A ground repeats, so its network is in one piece only if it leads from each copy to the next. A
//! free solution seldom does that, so such a route is laid before the ground is solved.

use super::{
    costs::entry_costs,
    graph::{Framing, Topology},
    network::{Network, each_port, facing, ports_on},
    route::{self, Router},
};
use crate::generate::{
    grid::{Side, Slab},
    math::random::Rng,
    rules::bits,
    solve::{Board, Model, narrow},
};

/// Limits cells of a board that wraps so that a network goes once round it, `towards` the east or
/// the north. If `is_straight`, all cells cost the same, and otherwise the route winds.
///
/// Returns `false`, with the board unchanged, if no route is found.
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
    // The route is planned as if the board did not wrap, so that it must cross the whole board.
    let unwrapped = Board::over(board.slab.clone());
    let topology = Topology::new(&unwrapped, model.rules.axes(), Framing::Whole);
    let costs = entry_costs(network, board, Framing::Whole, rng);

    // The route enters by the near edge. These are all the cells and ports at which it could.
    let Slab { window, levels, .. } = board.slab;
    let is_eastward = towards == Side::East;
    let edge_length = if is_eastward {
        window.height
    } else {
        window.width
    };
    let mut crossings = Vec::new();
    for along in 0..edge_length {
        let column = if is_eastward {
            along * window.width
        } else {
            along
        };
        for cell in column * levels..(column + 1) * levels {
            for exit in each_port(network.ports() & ports_on(towards)) {
                if bits::overlap(open.row(cell), &network.joining(facing(exit, towards))) {
                    crossings.push((cell, exit));
                }
            }
        }
    }
    let Some(&(first, exit)) = crossings.get(rng.index(crossings.len())) else {
        return false;
    };

    // It leaves by the far edge, from the cell that touches the first across the joined edges.
    let columns_to_far_edge = if is_eastward {
        window.width - 1
    } else {
        window.width * (window.height - 1)
    };
    let last = first + columns_to_far_edge * levels;
    let router = Router {
        model,
        network,
        topology: &topology,
        open: &open,
        entry_cost: &|cell| if is_straight { 1 } else { costs[cell] },
    };
    let start = (first, facing(exit, towards));
    let goal = |cell| if cell == last { exit } else { 0 };
    let Some(route) = router.route(&[start], goal) else {
        return false;
    };
    route::lay(&route, model, network, board);
    true
}
