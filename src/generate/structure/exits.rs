//! Ways between the exits of a block, laid before it is solved.
//!
//! Where a network is rare, a free solution leads its exits anywhere, often along the frame, and mending cannot
//! straighten that.

use super::{
    Network,
    graph::{Graph, Layout},
    route::{self, Router},
};
use crate::generate::{
    grid::Side,
    math::random::Rng,
    rules::{Patch, bits},
    solve::{Board, Model, narrow},
};

/// Limits cells of a framed board so that the anchors that `before` joined will be joined, as far as ways are found.
pub(crate) fn join_exits(
    model: &Model,
    networks: &[Network],
    board: &mut Board,
    before: &Patch,
    rng: &mut Rng,
) {
    let layout = &Layout::new(board, true);
    for network in networks {
        let Some(open) = narrow(model, board) else {
            return;
        };
        let graph = Graph {
            network,
            layout,
            cells: &before.cells,
        };
        let (components, tolls) = (graph.components(), route::tolls(network, board, true, rng));
        let leads_in = |cell: usize, side: Side| {
            layout
                .beside(cell, side)
                .is_some_and(|next| !layout.is_anchor[next])
        };
        let is_exit = |&node: &usize| {
            Side::COMPASS.into_iter().any(|side| {
                leads_in(graph.cell_of(node), side)
                    && graph
                        .links(graph.cell_of(node), graph.strand(node), side)
                        .next()
                        .is_some()
            })
        };
        let mut exits = Vec::from_iter(graph.anchors().filter(is_exit));
        exits.sort_by_key(|&node| components.of_node[node]);
        // The ports that the ways so far use in each cell.
        let mut laid = vec![0; before.cells.len()];
        for group in exits.chunk_by(|&a, &b| components.of_node[a] == components.of_node[b]) {
            let mut tree = std::collections::BTreeMap::from([(
                graph.cell_of(group[0]),
                graph.strand(group[0]),
            )]);
            for &exit in &group[1..] {
                // It is better to keep off the ways of other groups than to cut them.
                let toll = |cell: usize| {
                    tolls[cell]
                        + route::LAST_RESORT
                            * u32::from(laid[cell] != 0 && !tree.contains_key(&cell))
                };
                let router = Router {
                    model,
                    network,
                    layout,
                    open: &open,
                    toll: &toll,
                };
                let way = router.route(&[(graph.cell_of(exit), graph.strand(exit))], |cell| {
                    tree.get(&cell).copied().unwrap_or(0)
                });
                for (cell, ports) in way.into_iter().flatten() {
                    *tree.entry(cell).or_default() |= ports;
                    laid[cell] |= ports;
                }
            }
        }
        for (cell, &ports) in laid.iter().enumerate().filter(|(_, ports)| **ports != 0) {
            // A spur would have to be led somewhere too.
            let sets = [
                network.having(|strand| strand == ports),
                network.joining(ports),
            ];
            if let Some(set) = sets.iter().find(|set| bits::overlap(set, open.row(cell))) {
                board.restrict(cell, set, &model.rules);
            }
        }
    }
}
