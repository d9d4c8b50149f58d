//! Which areas a line can run through, and what its tiles can do there.
//!
//! A line runs in one of two ways. If the set has tiles in which its label crosses another's, it
//! runs *on edges*, and the cells keep their area. Otherwise it replaces the area of each cell, and
//! can run wherever it may touch the area on both sides.

use crate::{generate::guide::Shape, terrain::graph::TerrainGraph};

/// What a line's tiles allow, which limits the shapes that noise may wish for it.
#[derive(Clone, Copy)]
pub(in crate::terrain) struct LineTiles {
    pub forks: bool,
    pub ends: bool,
    /// Whether the tiles may not touch each other, so that they can only lie singly.
    pub is_scattered: bool,
}

/// Whether the node `line` can run through the node `area` in either way.
pub(super) fn can_host(graph: &TerrainGraph, line: usize, area: usize) -> bool {
    graph.runs_through(line, area) || can_replace(graph, line, area)
}

fn can_replace(graph: &TerrainGraph, line: usize, area: usize) -> bool {
    !graph.is_thin(area) && graph.meet(line, area)
}

/// The shape and the abilities of the asked node `line`, or `None` if it can run through no area.
///
/// `areas` has the node of each of the guide's areas, beginning with the root.
pub(super) fn fit_to_areas(
    graph: &TerrainGraph,
    line: usize,
    areas: &[usize],
) -> Option<(Shape, LineTiles)> {
    let on_edges = areas.iter().any(|&area| graph.runs_through(line, area));
    let is_host = |area: usize| {
        if on_edges {
            graph.runs_through(line, area)
        } else {
            can_replace(graph, line, area)
        }
    };
    let first_host = areas.iter().copied().find(|&area| is_host(area))?;
    let mut hosts = set_of(areas, is_host);

    // A river that may not touch the root brings along a host that may, such as sand. With that
    // bank it can run through every area that the bank may touch.
    let root = areas[0];
    let needs_bank = graph.asked[line].is_river && !on_edges && !is_host(root);
    let is_bank = |&area: &usize| is_host(area) && graph.meet(area, root);
    let mut bank = None;
    if needs_bank && let Some(number) = areas.iter().position(is_bank) {
        let beyond_bank = set_of(areas, |area| {
            !is_host(area) && graph.meet(area, areas[number])
        });
        hosts |= beyond_bank;
        bank = Some((number as u8, beyond_bank));
    }

    // A line of whole cells can take any shape. One on edges needs a tile for each.
    let mut tiles = LineTiles {
        forks: true,
        ends: true,
        is_scattered: graph.is_scattered(line),
    };
    if on_edges && let Some((label, host)) = graph.labels_of(line, first_host) {
        tiles.forks = graph.transitions.forks_in(label, host);
        tiles.ends = graph.transitions.ends_in(label, host);
    }
    let shape = Shape::Line {
        hosts,
        on_edges,
        bank,
    };
    Some((shape, tiles))
}

/// The areas whose nodes belong, with one bit for each area's number.
fn set_of(areas: &[usize], belongs: impl Fn(usize) -> bool) -> u64 {
    let numbers = (0..areas.len()).filter(|&number| belongs(areas[number]));
    numbers.map(|number| 1 << number).sum()
}
