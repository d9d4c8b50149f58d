//! What a quilt needs to open ways that are like the map's own.

use crate::{
    generate::{
        fill::{Example, OFF_THE_MAP, Ways},
        grid::Side,
        rules::bits,
    },
    terrain::walkable,
    tileset::{Content, LearntMap},
};

/// A walkable cell lies in a way if it has obstacles on two opposite sides, at most so many cells apart.
const WIDEST_WAY: usize = 4;

/// `None` unless some network of the tileset has all that is walkable, and nothing else.
pub(super) fn find(content: &Content, map: &LearntMap) -> Option<Ways> {
    let walkable = walkable(&content.catalog);
    let mut networks = content.structure.structure.networks.iter();
    networks.find(|network| network.members == walkable)?;
    let is_seen =
        |variant: usize| bits::contains(&walkable, variant) && !map.stacks[variant].is_covered;
    Some(Ways {
        seen: bits::those(map.stacks.len(), is_seen),
        width: usual_width(&map.example, &walkable).min(Ways::MAX_WIDTH.into()) as u8,
        is_unasked: content.structure.is_network_unasked,
        walkable,
    })
}

/// The median width of the ways, by their cells. A map that is open all over has the widest.
fn usual_width(example: &Example, walkable: &[u64]) -> usize {
    let is_walkable = |&cell: &usize| {
        example.cells[cell] != OFF_THE_MAP && bits::contains(walkable, example.cells[cell].into())
    };
    let free_towards = |cell: usize, side: Side| {
        let outward = std::iter::successors(Some(cell), |&cell| Some(example.beside(cell, side)));
        outward
            .skip(1)
            .take(WIDEST_WAY)
            .take_while(is_walkable)
            .count()
    };
    let across = |cell: usize, side: Side| {
        free_towards(cell, side) + 1 + free_towards(cell, side.opposite())
    };
    let cells = (0..example.cells.len()).filter(is_walkable);
    let mut widths =
        Vec::from_iter(cells.map(|cell| across(cell, Side::North).min(across(cell, Side::East))));
    widths.retain(|&width| width <= WIDEST_WAY);
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(WIDEST_WAY)
}
