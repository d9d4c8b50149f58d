//! The three kinds of try: to plant a missing network, to erase an island, and to join two
//! components.
//!
//! Each opens a sub-board, limits its cells so that any solution is likely to do the job, and
//! solves it. Each takes the number of tries at the same defect that have failed, and returns
//! whether it changed the solution.

use hashbrown::HashMap;

use super::NetworkMending;
use crate::generate::{
    solve::narrow,
    structure::{
        Ports, SubBoard,
        gap::GapFinder,
        graph::Topology,
        route::{self, Route, Router},
    },
};

/// The first try opens the cells within this distance of its gap or island.
const LEAST_RADIUS: usize = 2;
const MOST_RADIUS: usize = 7;
/// The radius grows by one cell after this many failures.
const FAILURES_PER_RADIUS: usize = 3;
/// The thickness of a sub-board's frame, in cells. Links within the frame count when a try is
/// judged, so a try may cut a way that has a detour just outside the open cells.
const MARGIN: usize = 2;
/// A failed join adds a random penalty from 1 to this to each cell that it went through, so that
/// the next try goes elsewhere.
const MOST_FAILURE_PENALTY: u64 = 6;

/// The network's ports in one cell, by whose they are.
#[derive(Clone, Copy, Default)]
struct CellPorts {
    /// The ports of the source's strands.
    source: Ports,
    /// The ports of the strands of all other components.
    foreign: Ports,
}

impl NetworkMending<'_, '_> {
    /// Puts a tile of the network in a random cell.
    pub(super) fn plant(&mut self, failures: u32) -> bool {
        let model = self.mender.model;
        let network = self.network();
        let cell = self.mender.rng.index(self.board.cells.len());
        let mut sub_board = self.reopen(&[cell], failures);
        if let Some(centre) = sub_board.find(cell) {
            sub_board
                .board
                .restrict(centre, &network.members, &model.rules);
        }
        let Some(solved) = sub_board.solve(model, self.mender.rng, self.mender.steps) else {
            return false;
        };
        let topology = self.topology_of(&sub_board);
        let succeeded = self.spares_mended_networks(&sub_board, &topology, &solved)
            && network.size_in(&solved.cells) > 0;
        if succeeded {
            sub_board.put_back(&solved, self.solved);
        }
        succeeded
    }

    /// Replaces the source with tiles that lack its strands.
    pub(super) fn erase(&mut self, failures: u32) -> bool {
        let network = self.network();
        let rules = &self.mender.model.rules;
        let mut sub_board = self.reopen(&Vec::from_iter(self.source_cells()), failures);
        let without_network = network.lacking(|_| true);
        // New tiles of the network would mostly be new islands, so every other try forbids them.
        let forbids_new_tiles = failures.is_multiple_of(2);
        for cell in sub_board.open_cells() {
            let CellPorts { source, foreign } = self.ports_at(sub_board.origins[cell]);
            if foreign == 0 && (source != 0 || forbids_new_tiles) {
                sub_board.board.restrict(cell, &without_network, rules);
            } else if source != 0 {
                // The cell also carries another component, as a bridge does, which may stay.
                let without_source = network.lacking(|strand| strand & source != 0);
                sub_board.board.restrict(cell, &without_source, rules);
            }
        }
        let topology = self.topology_of(&sub_board);
        self.solve_and_keep_if_better(&sub_board, &topology, failures)
    }

    /// Closes the first gap on the way from the source to the node `goal`, or to any other
    /// component if there is no goal.
    pub(super) fn join(&mut self, goal: Option<usize>, failures: u32) -> bool {
        let Some(gap) = self.first_gap(goal) else {
            return false;
        };
        let mut sub_board = self.reopen(&gap, failures);
        // Mostly a new route must leave every strand as it is. But some tilesets can join two
        // components only by changing both, so every third try is free to.
        if failures % 3 != 2 {
            self.keep_strands(&mut sub_board);
        }
        let topology = self.topology_of(&sub_board);
        // On the way to a goal, only the component at the far end of the gap will do.
        let far_end = gap.first().and_then(|&cell| sub_board.find(cell));
        let may_end_in = |cell: usize| goal.is_none() || Some(cell) == far_end;
        let route = self.plan_route(&sub_board, &topology, may_end_in);

        if let Some(route) = &route {
            route::lay(
                route,
                self.mender.model,
                self.network(),
                &mut sub_board.board,
            );
            if self.solve_and_keep_if_better(&sub_board, &topology, failures) {
                return true;
            }
        }
        let on_route = route
            .iter()
            .flatten()
            .filter_map(|&(cell, _)| sub_board.origins[cell]);
        for cell in gap.into_iter().chain(on_route) {
            self.entry_costs[cell] += self.mender.rng.below(MOST_FAILURE_PENALTY) as u32 + 1;
        }
        false
    }

    /// The cells of the first gap on the cheapest path from the source to the node `goal`, or to
    /// any other component. They are listed from the far end back to the source.
    fn first_gap(&self, goal: Option<usize>) -> Option<Vec<usize>> {
        let graph = self.graph();
        let finder = GapFinder {
            graph,
            networks: self.networks,
            board: self.board,
            entry_costs: &self.entry_costs,
        };
        let goal_cell = goal.map(|goal| graph.cell_of(goal));
        let is_foreign = |cell| self.ports_at(Some(cell)).foreign != 0;
        finder.first_gap(self.source_cells(), goal_cell, is_foreign)
    }

    /// Limits the open cells of a sub-board so that every strand of every network stays joined. A
    /// strand may gain ports.
    fn keep_strands(&self, sub_board: &mut SubBoard) {
        // The set of the variants that keep a strand, by the network's index and the strand.
        let mut known = HashMap::new();
        for cell in sub_board.open_cells() {
            let old_variant = sub_board.board.preferred[cell];
            for (index, network) in self.networks.iter().enumerate() {
                for &strand in network.strands(old_variant) {
                    let keeping = known
                        .entry((index, strand))
                        .or_insert_with(|| network.joining(strand));
                    sub_board
                        .board
                        .restrict(cell, keeping, &self.mender.model.rules);
                }
            }
        }
    }

    /// The cheapest route within a sub-board from the source to another component, in a cell for
    /// which `may_end_in` holds.
    fn plan_route(
        &self,
        sub_board: &SubBoard,
        topology: &Topology,
        may_end_in: impl Fn(usize) -> bool,
    ) -> Option<Route> {
        let model = self.mender.model;
        let open = narrow(model, &sub_board.board)?;
        let origins = &sub_board.origins;
        let ports = Vec::from_iter(origins.iter().map(|&origin| self.ports_at(origin)));
        let starts = Vec::from_iter(ports.iter().map(|ports| ports.source).enumerate());
        let goal = |cell: usize| {
            if may_end_in(cell) {
                ports[cell].foreign
            } else {
                0
            }
        };
        let entry_cost = |cell: usize| origins[cell].map_or(0, |origin| self.entry_costs[origin]);
        let router = Router {
            model,
            network: self.network(),
            topology,
            open: &open,
            entry_cost: &entry_cost,
        };
        router.route(&starts, goal)
    }

    /// Opens the cells around `cells` again, more widely the more tries have failed.
    fn reopen(&self, cells: &[usize], failures: u32) -> SubBoard {
        let radius = (LEAST_RADIUS + failures as usize / FAILURES_PER_RADIUS).min(MOST_RADIUS);
        SubBoard::around(self.board, self.solved, cells, radius, MARGIN)
    }

    /// The cell of each node of the source.
    fn source_cells(&self) -> impl Iterator<Item = usize> {
        let graph = self.graph();
        self.source.iter().map(move |&node| graph.cell_of(node))
    }

    /// The ports in a cell of the whole board. `None` stands for a cell beyond the board, which has
    /// none.
    fn ports_at(&self, cell: Option<usize>) -> CellPorts {
        let mut ports = CellPorts::default();
        let Some(cell) = cell else { return ports };
        for (node, strand) in self.graph().nodes(cell) {
            if self.is_in_source(node) {
                ports.source |= strand;
            } else {
                ports.foreign |= strand;
            }
        }
        ports
    }
}
