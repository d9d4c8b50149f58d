//! The checks that every proof of a network rests on. They share no code with the mending.

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::{Bounds, Network, network::facing, ports_on};
use crate::generate::{
    grid::{Side, Window},
    rules::Patch,
};

/// The connected parts of a network in a patch.
struct Flood {
    /// The number of the part of each strand of each cell, or `NO_PART`.
    parts: Vec<u32>,
    strands_per_cell: usize,
    count: usize,
    /// For each cycle, how often it goes round the patch to the east and to the north.
    windings: Vec<(i64, i64)>,
}

const NO_PART: u32 = u32::MAX;

impl Flood {
    /// Only the columns that are `in_world` count.
    fn new(
        network: &Network,
        patch: &Patch,
        wraps: (bool, bool),
        in_world: impl Fn(i64, i64) -> bool,
    ) -> Self {
        let (width, height, levels) = (
            patch.width as i64,
            patch.height() as i64,
            patch.levels as i64,
        );
        let strands_per_cell = network.most_strands;
        let mut flood = Self {
            parts: vec![NO_PART; patch.cells.len() * strands_per_cell],
            strands_per_cell,
            count: 0,
            windings: Vec::new(),
        };
        // Places run on past an edge that wraps, so a strand that is met in two places is on a cycle that winds.
        let cell_at = |(x, y, level): (i64, i64, i64)| {
            let x = if wraps.0 { x.rem_euclid(width) } else { x };
            let y = if wraps.1 { y.rem_euclid(height) } else { y };
            let exists = (0..width).contains(&x)
                && (0..height).contains(&y)
                && (0..levels).contains(&level)
                && in_world(x, y);
            exists.then(|| ((y * width + x) * levels + level) as usize)
        };
        let mut first_met = vec![
            (0, 0);
            if wraps == (false, false) {
                0
            } else {
                flood.parts.len()
            }
        ];
        let mut waiting = Vec::new();
        for start in (0..height)
            .flat_map(|y| (0..width).flat_map(move |x| (0..levels).map(move |level| (x, y, level))))
        {
            let Some(cell) = cell_at(start) else { continue };
            for number in 0..network.strands(patch.cells[cell]).len() {
                if flood.parts[cell * strands_per_cell + number] != NO_PART {
                    continue;
                }
                waiting.push((start, cell, number));
                while let Some(((x, y, level), cell, number)) = waiting.pop() {
                    let node = cell * strands_per_cell + number;
                    if flood.parts[node] != NO_PART {
                        let winding = first_met.get(node).map(|(first_x, first_y)| {
                            ((x - first_x) / width, (y - first_y) / height)
                        });
                        flood.windings.extend(winding.filter(|winding| {
                            *winding != (0, 0) && !flood.windings.contains(winding)
                        }));
                        continue;
                    }
                    flood.parts[node] = flood.count as u32;
                    if let Some(first) = first_met.get_mut(node) {
                        *first = (x, y);
                    }
                    let strand = network.strands(patch.cells[cell])[number];
                    for side in Side::ALL
                        .into_iter()
                        .filter(|&side| strand & ports_on(side) != 0)
                    {
                        let place = (
                            x + side.offset().0,
                            y + side.offset().1,
                            level + i64::from(side.rise()),
                        );
                        let Some(other) = cell_at(place) else {
                            continue;
                        };
                        let theirs = network.strands(patch.cells[other]).iter().enumerate();
                        waiting.extend(
                            theirs
                                .filter(|(_, their)| *their & facing(strand, side) != 0)
                                .map(|(number, _)| (place, other, number)),
                        );
                    }
                }
                flood.count += 1;
            }
        }
        flood
    }

    fn of_cell(&self, cell: usize) -> impl Iterator<Item = u32> {
        self.parts[cell * self.strands_per_cell..][..self.strands_per_cell]
            .iter()
            .copied()
            .filter(|&part| part != NO_PART)
    }

    /// The parts that have none of these cells.
    fn loose(&self, frame: &[usize]) -> usize {
        let mut is_loose = vec![true; self.count];
        for part in frame.iter().flat_map(|&cell| self.of_cell(cell)) {
            is_loose[part as usize] = false;
        }
        is_loose.into_iter().filter(|&is_loose| is_loose).count()
    }
}

/// Whether a network in a whole map is one, and not empty.
pub(crate) fn is_one(network: &Network, map: &Patch, wraps: (bool, bool)) -> bool {
    Flood::new(network, map, wraps, |_, _| true).count == 1
}

/// Whether a network is one, and not empty, when a ground is repeated for ever along some axes.
///
/// It is if it is one in the ground with its edges joined, and its cycles lead from each copy to every other.
pub(crate) fn is_one_when_repeated(network: &Network, ground: &Patch, axes: (bool, bool)) -> bool {
    let Flood {
        count,
        mut windings,
        ..
    } = Flood::new(network, ground, axes, |_, _| true);
    // Along a bounded axis there is no other copy to reach.
    windings.extend(
        [(!axes.0).then_some((1, 0)), (!axes.1).then_some((0, 1))]
            .into_iter()
            .flatten(),
    );
    // Vectors generate the whole lattice if the areas that their pairs span have no common divisor.
    let areas = windings
        .iter()
        .flat_map(|a| windings.iter().map(|b| (a.0 * b.1 - a.1 * b.0).abs()));
    count == 1 && areas.fold(0, greatest_common_divisor) == 1
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

/// Whether a window of the world can be replaced without harm to any network, whatever lies beyond it.
///
/// Its outermost cells, the frame, must stay. Any two strands of the frame that were joined within the window must
/// still be, and there may be no more parts than before that do not reach the frame.
pub(crate) fn keeps_joined(
    networks: &[Network],
    bounds: &Bounds,
    window: Window,
    before: &Patch,
    after: &Patch,
) -> bool {
    let in_world = |x, y| bounds.contains(window.x + x, window.y + y);
    let columns = window
        .cells()
        .enumerate()
        .filter(|&(_, (x, y))| bounds.contains(x, y) && !window.inside().contains(x, y));
    let frame = Vec::from_iter(
        columns.flat_map(|(column, _)| column * before.levels..(column + 1) * before.levels),
    );
    let is_kept = |network: &Network| {
        let [old, new] =
            [before, after].map(|patch| Flood::new(network, patch, (false, false), in_world));
        let mut became = HashMap::new();
        let mut pairs = frame
            .iter()
            .flat_map(|&cell| old.of_cell(cell).zip(new.of_cell(cell)));
        // The window may hold all of a finite world's network.
        let has_vanished = bounds.is_finite() && old.count > 0 && new.count == 0;
        pairs.all(|(old, new)| *became.entry(old).or_insert(new) == new)
            && new.loose(&frame) <= old.loose(&frame)
            && !has_vanished
    };
    frame
        .iter()
        .all(|&cell| before.cells[cell] == after.cells[cell])
        && networks.iter().all(is_kept)
}
