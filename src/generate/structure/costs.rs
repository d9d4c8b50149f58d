//! What it costs to lead a new route of a network through a board.
//!
//! The shortest route would be a straight line or a staircase, and would look laid by a machine. So
//! each cell gets a cost from smooth noise, whose hills the routes bend around, and penalties keep
//! routes from where they are not wanted. All costs are in one unit, in which following an existing
//! link costs 1.

use super::{Network, graph::Framing};
use crate::generate::{
    math::{
        noise::{self, Noise},
        random::Rng,
    },
    rules::bits,
    solve::Board,
};

/// The penalty for each bend. Without it, routes are staircases.
pub(super) const TURN_PENALTY: u32 = 4;
/// The penalty for what a route should do only if nothing else is possible, such as to pass a cell
/// on a tile of weight 0.
pub(super) const LAST_RESORT_PENALTY: u32 = 48;
/// The cost of entering a cell in a hollow, with no penalty.
const LEAST_COST: u32 = 2;
/// The cost that the highest possible hill adds.
const HILL_COST: i64 = 160;
/// About how many cells wide a hill is.
const HILL_WIDTH: u32 = 10;
/// The penalty next to the frame, which is divided by the distance further in. Routes would
/// otherwise hug the frame, and so show where the blocks are.
const FRAME_PENALTY: i64 = 20;
/// The penalty for each tier that a guide prefers to the network in a cell, for up to
/// [`MOST_UNWISHED_TIERS`].
const UNWISHED_PENALTY: usize = 8;
const MOST_UNWISHED_TIERS: usize = 4;

/// The cost for a new route to enter each cell of a board. It is the same on all levels of a
/// column. The hills take one word from `rng`.
pub(super) fn entry_costs(
    network: &Network,
    board: &Board,
    framing: Framing,
    rng: &mut Rng,
) -> Vec<u32> {
    let hills = Noise::new(rng.word(), HILL_WIDTH);
    let window = board.slab.window;
    let rank = |cell: usize| {
        let weights = board.weights.as_ref();
        weights.map_or(0, |map| map.rank(cell, &network.members))
    };
    // A penalty that every cell pays would only drown the hills, so ranks count from the best.
    let best_rank = (0..board.cells.len()).map(rank).min().unwrap_or(0);

    let mut costs = Vec::with_capacity(board.cells.len());
    for (x, y) in window.seen_from(window).cells() {
        let bottom_cell = costs.len();
        let mut cost = LEAST_COST + hill_cost(hills.at(x, y));
        if framing == Framing::Framed {
            let to_east = window.width as i64 - 1 - x;
            let to_north = window.height as i64 - 1 - y;
            let to_frame = x.min(y).min(to_east).min(to_north);
            cost += (FRAME_PENALTY / to_frame.max(1)) as u32;
        }
        if let Some(map) = &board.weights {
            let unwished_tiers = (rank(bottom_cell) - best_rank).min(MOST_UNWISHED_TIERS);
            cost += (UNWISHED_PENALTY * unwished_tiers) as u32;
            if bits::is_subset(&network.members, map.at(bottom_cell).zeros()) {
                cost += LAST_RESORT_PENALTY;
            }
        }
        costs.extend(std::iter::repeat_n(cost, board.slab.levels));
    }
    costs
}

/// The cost at a height of the noise. It grows as the fourth power, which gives wide valleys
/// between steep hills.
fn hill_cost(height: i64) -> u32 {
    let squared = height * height / noise::ONE;
    (HILL_COST * squared.pow(2) / noise::ONE.pow(2)) as u32
}
