//! What a world keeps beyond the rules between neighbours: networks, bounds, counts and landmarks.
//!
//! Networks and counts are met by solving freely and then changing a little at a time, each change in a
//! `part` of the board. `mend` joins or erases what is loose, along ways that `route` plans, and `counts`
//! adds and removes tiles. Their word is not taken: `check` has the last one, and shares no code with them.
//!
//! Saved land is generated again, so every choice made here is frozen, as those of `solve` are.

// Each module uses only those above it.
mod arrivals;
mod bounds;

mod network;

mod landmark;

mod check;

mod graph;

mod sub_board;

mod route;

mod exits;

mod gap;

mod mend;

mod counts;

pub(crate) use bounds::Bounds;
pub(crate) use check::{is_one_when_repeated, keeps_joined};
pub(crate) use counts::Count;
pub(crate) use exits::join_exits;
pub(crate) use landmark::{Landmark, LandmarkCell, LandmarkPatch, Pin};
pub(crate) use mend::{Islands, Mender, RARE};
pub(crate) use network::{Network, Ports, port, ports_on};
pub(crate) use route::lay_loop;
use serde::{Deserialize, Serialize};
pub(crate) use sub_board::SubBoard;

use crate::generate::{
    rules::{Patch, Rules, bits},
    solve::Board,
};

/// A whole map is mended with more patience than a block, which can be tried in quarters.
const PATIENCE_WITH_A_MAP: u32 = 96;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Structure {
    pub networks: Vec<Network>,
    pub bounds: Bounds,
    pub counts: Vec<Count>,
    pub landmarks: Vec<Landmark>,
}

/// The number of a network or a count that a map was not brought to keep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unmet {
    Network(usize),
    Count(usize),
}

impl Structure {
    pub const MAX_NETWORKS: usize = 4;
    pub const MAX_COUNTS: usize = 256;
    pub const MAX_LANDMARKS: usize = 64;

    /// Whether a map must be seen whole before any part of it is final.
    pub fn binds_whole_map(&self) -> bool {
        self.bounds.is_finite() && !(self.networks.is_empty() && self.counts.is_empty())
    }

    /// Changes a solution of a framed board until it cuts no network that `before` had. The board's window is in the world.
    pub fn reconnect(
        &self,
        mut mender: Mender,
        board: &Board,
        before: &Patch,
        mut after: Patch,
    ) -> Option<Patch> {
        let is_kept = self.networks.is_empty()
            || mender.within_frame(&self.networks, board, before, &mut after)
                && keeps_joined(
                    &self.networks,
                    &self.bounds,
                    board.slab.window,
                    before,
                    &after,
                );
        is_kept.then_some(after)
    }

    /// Changes a solution of a board that is a whole map, until it has one of each network and meets the counts.
    pub fn complete(&self, mender: Mender, board: &Board, map: &mut Patch) -> Result<(), Unmet> {
        let mut mender = Mender {
            patience: PATIENCE_WITH_A_MAP,
            ..mender
        };
        mender
            .whole(&self.networks, board, map)
            .map_err(Unmet::Network)?;
        counts::meet(&self.counts, &self.networks, &mut mender, board, map);
        self.unmet(map, board.wraps).map_or(Ok(()), Err)
    }

    /// The first network or count that a whole map does not keep.
    pub fn unmet(&self, map: &Patch, wraps: (bool, bool)) -> Option<Unmet> {
        let network = self
            .networks
            .iter()
            .position(|network| !check::is_one(network, map, wraps));
        let count = || {
            self.counts
                .iter()
                .position(|count| !count.allows(count.in_cells(&map.cells)))
        };
        network
            .map(Unmet::Network)
            .or_else(|| count().map(Unmet::Count))
    }

    /// Whether a structure from a save can be used with no index or number out of range.
    pub fn is_in_range(&self, rules: &Rules, biomes: usize) -> bool {
        self.networks.len() <= Self::MAX_NETWORKS
            && self.counts.len() <= Self::MAX_COUNTS
            && self.landmarks.len() <= Self::MAX_LANDMARKS
            && self
                .networks
                .iter()
                .all(|network| network.is_in_range(rules))
            && self.bounds.is_in_range(rules)
            && self
                .counts
                .iter()
                .all(|count| count.variants.len() == bits::words_for(rules.variants()))
            && self
                .landmarks
                .iter()
                .all(|landmark| landmark.is_in_range(rules, biomes))
    }
}
