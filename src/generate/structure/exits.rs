//! Routes between the exits of a block, laid before the block is solved.
//!
//! An *exit* is a strand of the frame that leads into the block. Where a network is rare, a free
//! solution leads its exits anywhere, often along the frame, and mending cannot straighten that. So
//! the exits that must be joined are joined first: each in turn takes the cheapest route to the
//! tree of the routes before it, which is the usual greedy way to a Steiner tree.

use std::collections::BTreeMap;

use super::{
    Network, Ports,
    costs::{LAST_RESORT_PENALTY, entry_costs},
    graph::{Framing, NetworkGraph, Topology},
    route::Router,
};
use crate::generate::{
    math::random::Rng,
    rules::{
        Patch,
        bits::{self, BitRows},
    },
    solve::{Board, Model, narrow},
};

/// Limits cells of a framed board so that the exits which `before` joined will be joined again. An
/// exit for which no route is found is left to the mending.
pub(crate) fn join_exits(
    model: &Model,
    networks: &[Network],
    board: &mut Board,
    before: &Patch,
    rng: &mut Rng,
) {
    let topology = &Topology::new(board, model.rules.axes(), Framing::Framed);
    for network in networks {
        let Some(open) = narrow(model, board) else {
            return;
        };
        let graph = NetworkGraph {
            network,
            topology,
            cells: &before.cells,
        };
        let costs = entry_costs(network, board, Framing::Framed, rng);
        let laid = plan_routes(model, graph, &open, &costs);
        for (cell, &ports) in laid.iter().enumerate() {
            if ports == 0 {
                continue;
            }
            // A tile with exactly these ports is best, since a spur would have to be led somewhere
            // too.
            let exact = network.having(|strand| strand == ports);
            let with_spurs = network.joining(ports);
            let is_possible = |set: &&Vec<u64>| bits::overlap(set, open.row(cell));
            if let Some(set) = [&exact, &with_spurs].into_iter().find(is_possible) {
                board.restrict(cell, set, &model.rules);
            }
        }
    }
}

/// Plans a tree of routes for each group of exits that are joined in `graph`, and returns the ports
/// that the routes use in each cell. `open` and `costs` have the possible variants and the entry
/// cost of each cell.
fn plan_routes(model: &Model, graph: NetworkGraph, open: &BitRows, costs: &[u32]) -> Vec<Ports> {
    let component_of = graph.components().of_node;
    let mut exits = Vec::from_iter(graph.anchors().filter(|&node| is_exit(graph, node)));
    exits.sort_by_key(|&node| component_of[node]);
    let cell_and_ports = |node: usize| (graph.cell_of(node), graph.strand(node));

    let mut laid = vec![0; graph.cells.len()];
    for group in exits.chunk_by(|&a, &b| component_of[a] == component_of[b]) {
        // The ports that this group's tree has in each of its cells.
        let mut tree = BTreeMap::from([cell_and_ports(group[0])]);
        for &exit in &group[1..] {
            // It is better to keep off the routes of other groups than to cut them.
            let entry_cost = |cell: usize| {
                let is_foreign = laid[cell] != 0 && !tree.contains_key(&cell);
                costs[cell] + LAST_RESORT_PENALTY * u32::from(is_foreign)
            };
            let router = Router {
                model,
                network: graph.network,
                topology: graph.topology,
                open,
                entry_cost: &entry_cost,
            };
            let goal = |cell| tree.get(&cell).copied().unwrap_or(0);
            let route = router.route(&[cell_and_ports(exit)], goal);
            for (cell, ports) in route.unwrap_or_default() {
                *tree.entry(cell).or_default() |= ports;
                laid[cell] |= ports;
            }
        }
    }
    laid
}

/// Whether a node of the frame is linked to a cell inside the frame.
fn is_exit(graph: NetworkGraph, node: usize) -> bool {
    let topology = graph.topology;
    let cell = graph.cell_of(node);
    topology.axes.planar_sides().iter().any(|&side| {
        let leads_in = topology
            .beside(cell, side)
            .is_some_and(|next| !topology.is_anchor[next]);
        leads_in && graph.is_linked(cell, graph.strand(node), side)
    })
}
