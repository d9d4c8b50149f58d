//! Whether a try has made things better, judged from its sub-board alone.
//!
//! The frame of a sub-board does not change, and all that lies outside is joined to the inside only
//! through the frame. So a try cuts nothing anywhere if the anchors that were joined within the
//! sub-board still are.

use super::NetworkMending;
use crate::generate::{
    rules::Patch,
    structure::{
        Network, SubBoard,
        graph::{Components, Framing, NOTHING, NetworkGraph, Topology},
    },
};

/// After this many failures, a join is kept even if it leaves a new island, since that can be
/// erased later.
const FAILURES_BEFORE_TRADING: u32 = 4;

/// What solving a sub-board again has done to a network that it did not cut.
struct NetworkChange {
    /// The components in the new solution.
    after: Components,
    /// How many more islands there are than before. It is negative if there are fewer.
    new_islands: i64,
}

impl NetworkMending<'_, '_> {
    /// The topology of a sub-board. Its anchors are its own outermost cells, and any anchors of the
    /// whole board that it covers.
    pub(super) fn topology_of(&self, sub_board: &SubBoard) -> Topology {
        let mut topology = Topology::new(&sub_board.board, self.topology.axes, Framing::Framed);
        for (is_anchor, origin) in topology.is_anchor.iter_mut().zip(&sub_board.origins) {
            *is_anchor |= origin.is_some_and(|origin| self.topology.is_anchor[origin]);
        }
        topology
    }

    /// Solves a sub-board, and puts the result into the whole solution if the network is better for
    /// it and no mended network is worse. Returns whether it did.
    ///
    /// The network is better if it has fewer islands, or if the source was joined to another
    /// component and there are no more islands than before. After [`FAILURES_BEFORE_TRADING`]
    /// failures, such a join may leave one more.
    pub(super) fn solve_and_keep_if_better(
        &mut self,
        sub_board: &SubBoard,
        topology: &Topology,
        failures: u32,
    ) -> bool {
        let Some(solved) = sub_board.solve(self.mender.model, self.mender.rng, self.mender.steps)
        else {
            return false;
        };
        let network = self.network();
        let Some(change) = compare(network, sub_board, topology, &solved) else {
            return false;
        };
        let graph = NetworkGraph {
            network,
            topology,
            cells: &solved.cells,
        };
        let most_new_islands = if !self.has_joined_source(sub_board, graph, &change.after) {
            -1
        } else if failures < FAILURES_BEFORE_TRADING {
            0
        } else {
            1
        };
        let is_better = change.new_islands <= most_new_islands
            && self.spares_mended_networks(sub_board, topology, &solved);
        if is_better {
            let old_size = network.size_in(&sub_board.board.preferred);
            let new_size = network.size_in(&solved.cells);
            self.surplus += new_size as i64 - old_size as i64;
            sub_board.put_back(&solved, self.solved);
        }
        is_better
    }

    /// Whether an anchor of the source now shares a component with an anchor that is not of the
    /// source. `graph` and `components` are of the sub-board's new solution.
    fn has_joined_source(
        &self,
        sub_board: &SubBoard,
        graph: NetworkGraph,
        components: &Components,
    ) -> bool {
        let strands = graph.network.most_strands;
        let is_of_source = |&node: &usize| {
            let origin = sub_board.origins[graph.cell_of(node)];
            origin.is_some_and(|origin| self.is_in_source(origin * strands + node % strands))
        };
        let (of_source, foreign): (Vec<_>, Vec<_>) = graph.anchors().partition(is_of_source);
        let is_joined_to_foreign = |&node: &usize| {
            let component = components.of_node[node];
            foreign
                .iter()
                .any(|&other| components.of_node[other] == component)
        };
        of_source.iter().any(is_joined_to_foreign)
    }

    /// Whether a new solution of a sub-board leaves each network that is already mended uncut, with
    /// no more islands, and not wiped out. Later networks do not count, since they will have their
    /// turn.
    pub(super) fn spares_mended_networks(
        &self,
        sub_board: &SubBoard,
        topology: &Topology,
        solved: &Patch,
    ) -> bool {
        self.networks[..self.index].iter().all(|network| {
            let Some(change) = compare(network, sub_board, topology, solved) else {
                return false;
            };
            // In a whole map, the island that went may have been all of the network.
            let has_vanished = change.new_islands < 0 && change.after.list.is_empty();
            change.new_islands <= 0 && !has_vanished
        })
    }
}

/// Compares a network in a new solution of a sub-board with the network in the variants that the
/// sub-board had. `None` if two anchors that were joined no longer are.
fn compare(
    network: &Network,
    sub_board: &SubBoard,
    topology: &Topology,
    solved: &Patch,
) -> Option<NetworkChange> {
    let new_graph = NetworkGraph {
        network,
        topology,
        cells: &solved.cells,
    };
    let old_graph = NetworkGraph {
        cells: &sub_board.board.preferred,
        ..new_graph
    };
    let before = old_graph.components();
    let after = new_graph.components();
    // For each old component, the new component that its anchors are in.
    let mut became = vec![NOTHING; before.list.len()];
    for anchor in new_graph.anchors() {
        let new = after.of_node[anchor];
        let known = std::mem::replace(&mut became[before.of_node[anchor] as usize], new);
        if known != NOTHING && known != new {
            return None;
        }
    }
    let new_islands = after.islands().count() as i64 - before.islands().count() as i64;
    Some(NetworkChange { after, new_islands })
}
