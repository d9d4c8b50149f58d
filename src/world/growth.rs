//! The order in which new chunks join those that exist.

use std::collections::{BTreeSet, HashMap};

use crate::generate::grid::{ChunkPos, Side};

/// Orders the `wanted` chunks that do not exist so that each touches an earlier one, if any can.
/// Among those that can, the one that was wanted first goes first.
pub(super) fn outward(
    wanted: impl IntoIterator<Item = ChunkPos>,
    exists: impl Fn(ChunkPos) -> bool,
) -> Vec<ChunkPos> {
    let mut ranks = HashMap::new();
    for (rank, at) in wanted.into_iter().filter(|&at| !exists(at)).enumerate() {
        ranks.entry(at).or_insert(rank);
    }
    let mut pending: BTreeSet<(usize, ChunkPos)> =
        ranks.iter().map(|(&at, &rank)| (rank, at)).collect();
    let touches = |at: ChunkPos| {
        Side::COMPASS
            .into_iter()
            .any(|side| exists(at.neighbor(side)))
    };
    let mut frontier: BTreeSet<_> = pending
        .iter()
        .copied()
        .filter(|&(_, at)| touches(at))
        .collect();
    // A step across a corner is no teleport, so an unwanted chunk is added to bridge it.
    let mut bridges = (pending.iter().copied().collect::<Vec<_>>().into_iter())
        .filter_map(|(rank, at)| Some(((rank, at), bridge(at, &exists)?)));

    let mut order = Vec::new();
    while let Some(&first) = pending.first() {
        let next = match frontier.pop_first() {
            Some((_, at)) => at,
            None => (bridges.find(|(target, _)| pending.contains(target)))
                .map_or(first.1, |(_, bridge)| bridge),
        };
        order.push(next);
        if let Some(rank) = ranks.remove(&next) {
            pending.remove(&(rank, next));
        }
        let beside = Side::COMPASS.map(|side| next.neighbor(side));
        frontier.extend(
            beside
                .into_iter()
                .filter_map(|at| Some((*ranks.get(&at)?, at))),
        );
    }
    order
}

/// A chunk that touches both `at` and an existing chunk at one of its corners.
fn bridge(at: ChunkPos, exists: impl Fn(ChunkPos) -> bool) -> Option<ChunkPos> {
    let beside = [Side::East, Side::West].map(|side| at.neighbor(side));
    (beside.into_iter())
        .find(|via| exists(via.neighbor(Side::North)) || exists(via.neighbor(Side::South)))
}
