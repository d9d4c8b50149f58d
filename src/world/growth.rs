//! The order in which new Wavefront chunks join those that exist.
//!
//! A chunk that touches no other starts an island that knows nothing of the older land, and has to
//! be joined to it later. So new land grows outward from old land wherever it can.

use std::collections::{BTreeSet, HashMap};

use crate::generate::grid::{ChunkPos, Side};

/// A chunk with its rank, which is its place among the wanted ones. Lower ranks sort first.
type Ranked = (usize, ChunkPos);

/// Orders the `wanted` chunks that do not exist so that each touches an earlier one, if any can.
/// Among the chunks that can, the one that was wanted first goes first.
///
/// A step across a corner is no teleport. So if a wanted chunk meets the land only at a corner, the
/// result also has an unwanted chunk that joins the two.
pub(super) fn outward(
    wanted: impl IntoIterator<Item = ChunkPos>,
    exists: impl Fn(ChunkPos) -> bool,
) -> Vec<ChunkPos> {
    let mut ranks = HashMap::new();
    for (rank, at) in wanted.into_iter().filter(|&at| !exists(at)).enumerate() {
        ranks.entry(at).or_insert(rank);
    }
    let mut pending = BTreeSet::<Ranked>::from_iter(ranks.iter().map(|(&at, &rank)| (rank, at)));
    let touches_land = |at: ChunkPos| Side::COMPASS.iter().any(|&side| exists(at.neighbor(side)));
    // The pending chunks that touch the land, or a chunk that is already in the order.
    let mut frontier = pending.clone();
    frontier.retain(|&(_, at)| touches_land(at));
    // Each chunk is looked at for a bridge at most once, and only when the frontier is empty.
    let mut unbridged = pending.clone().into_iter();

    let mut order = Vec::new();
    while let Some(&(_, most_urgent)) = pending.first() {
        let next = match frontier.pop_first() {
            Some((_, at)) => at,
            None => unbridged
                .by_ref()
                .filter(|ranked| pending.contains(ranked))
                .find_map(|(_, at)| bridge(at, &exists))
                .unwrap_or(most_urgent),
        };
        order.push(next);
        if let Some(rank) = ranks.remove(&next) {
            pending.remove(&(rank, next));
        }
        for side in Side::COMPASS {
            let beside = next.neighbor(side);
            if let Some(&rank) = ranks.get(&beside) {
                frontier.insert((rank, beside));
            }
        }
    }
    order
}

/// A chunk that touches both `at` and an existing chunk at one of its corners.
fn bridge(at: ChunkPos, exists: impl Fn(ChunkPos) -> bool) -> Option<ChunkPos> {
    let candidates = [at.neighbor(Side::East), at.neighbor(Side::West)];
    candidates
        .into_iter()
        .find(|via| exists(via.neighbor(Side::North)) || exists(via.neighbor(Side::South)))
}
