//! Decides for each stack whether it is solid, by how often the map marks it.
//!
//! A cell that is marked votes for, and one on which a player can stand votes against. Others do
//! not vote, since artists seldom mark the inside of a wood or the void behind a wall.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    generate::{
        fill::OFF_THE_MAP,
        grid::{Side, Window},
        rules::VariantId,
    },
    read::painted::PaintedMap,
    tileset::{Catalog, LearntMap, Solidity},
};

/// A map is in one piece though so many cells are sealed off for every 100 that are not. Few are painted
/// without a nook between some trees.
const MOST_PERCENT_SEALED: usize = 10;

/// A stack on which a player stands in the open is solid only with so many marks for each such cell.
const MARKS_AGAINST_OPEN_GROUND: usize = 4;

/// Makes the stacks solid that are mostly marked. A learnt layer that is hidden is in the stacks
/// already, so its marks on plain ground are noted as unseen walls instead.
pub(in crate::read::painted) fn vote(
    catalog: &mut Catalog,
    map: &mut LearntMap,
    maps: &[PaintedMap],
) {
    let example = &map.example;
    let mut markers = vec![None; example.cells.len()];
    for (painted, window) in maps.iter().zip(&map.maps) {
        for mark in &painted.marks {
            let row = window.y + i64::from(mark.y) - painted.bounds.y;
            let column = window.x + i64::from(mark.x) - painted.bounds.x;
            markers[(row * i64::from(example.width) + column) as usize] =
                Some(usize::from(mark.marker));
        }
    }
    let is_solid = Vec::from_iter(
        (0..catalog.variants.len()).map(|variant| catalog.example(variant).is_solid()),
    );
    let is_blocked =
        |cell: usize| markers[cell].is_some() || is_solid[usize::from(example.cells[cell])];
    // Nobody walks on nothing, unless that is the floor, as on a map with a background colour.
    let is_empty = |variant: VariantId| catalog.variants[usize::from(variant)].stack.is_empty();
    let (mut standing, floor) = where_a_player_stands(map, is_blocked);
    if floor.is_some_and(|floor| !is_empty(floor)) && map.settings.side_view.is_none() {
        (standing, _) = where_a_player_stands(map, |cell| {
            is_blocked(cell) || is_empty(example.cells[cell])
        });
    }

    let mut against = vec![0; catalog.tiles.len()];
    let mut marked = vec![BTreeMap::<usize, usize>::new(); catalog.tiles.len()];
    let tile_at = |cell: usize| catalog.variants[usize::from(example.cells[cell])].tile;
    for &cell in &standing {
        against[tile_at(cell)] += 1;
    }
    for (cell, variant) in example.sources() {
        if let Some(marker) = markers[cell].filter(|_| !is_solid[usize::from(variant)]) {
            *marked[tile_at(cell)].entry(marker).or_default() += 1;
        }
    }
    // Open ground lies under the marks of much that stands on it, and would be a wall wherever it is bare.
    let has_itself =
        |cell: usize, side: Side| example.cells[example.beside(cell, side)] == example.cells[cell];
    let mut is_open_ground = vec![false; catalog.tiles.len()];
    for &cell in &standing {
        is_open_ground[tile_at(cell)] |= Some(example.cells[cell]) == floor
            || Side::COMPASS.iter().all(|&side| has_itself(cell, side));
    }
    let votes = marked.into_iter().zip(against).zip(is_open_ground);
    for (tile, ((by_marker, against), is_open_ground)) in catalog.tiles.iter_mut().zip(votes) {
        let needed = if is_open_ground {
            MARKS_AGAINST_OPEN_GROUND * against
        } else {
            against
        };
        if against == 0 && tile.solidity == Solidity::Free {
            tile.solidity = Solidity::Unreached;
        }
        if let Some((&marker, _)) = by_marker.iter().max_by_key(|&(_, cells)| cells)
            && by_marker.values().sum::<usize>() > needed
        {
            tile.solidity = Solidity::Marked(marker);
        }
    }
    map.is_in_one_piece = is_in_one_piece(catalog, map);
    note_unseen_walls(catalog, map, &is_solid, &standing);
}

/// Whether something is solid, and on each map nearly all that is walkable lies in one region. A smaller
/// one that touches the map's edge does not count, since it may be joined beyond that.
fn is_in_one_piece(catalog: &Catalog, map: &LearntMap) -> bool {
    let example = &map.example;
    let tiles = Vec::from_iter((0..catalog.variants.len()).map(|variant| catalog.example(variant)));
    let is_walkable = Vec::from_iter(tiles.iter().map(|tile| tile.is_walkable()));
    let mut regions = example.regions(
        |cell| is_walkable[usize::from(example.cells[cell])],
        |_, _| true,
    );
    regions.sort_by_key(|cells| std::cmp::Reverse(cells.len()));
    let is_at_the_edge = |&cell: &usize| {
        Side::COMPASS
            .iter()
            .any(|&side| example.cells[example.beside(cell, side)] == OFF_THE_MAP)
    };
    let is_whole = |window: &Window| {
        let mut own = regions
            .iter()
            .filter(|cells| window.index(example.position(cells[0])).is_some());
        let largest = own.next().map_or(0, Vec::len);
        let sealed: usize = own
            .filter(|cells| !cells.iter().any(is_at_the_edge))
            .map(Vec::len)
            .sum();
        100 * sealed <= MOST_PERCENT_SEALED * largest
    };
    tiles.iter().any(|tile| tile.is_solid()) && !regions.is_empty() && map.maps.iter().all(is_whole)
}

/// The open cells of the region with the most different stacks, and of the regions that have its
/// commonest one. That is the *floor*, which comes second.
fn where_a_player_stands(
    map: &LearntMap,
    is_blocked: impl Fn(usize) -> bool,
) -> (Vec<usize>, Option<VariantId>) {
    let example = &map.example;
    let regions = example.regions(|cell| !is_blocked(cell), |_, _| true);
    let stacks = |cells: &[usize]| Vec::from_iter(cells.iter().map(|&cell| example.cells[cell]));
    let main = regions
        .iter()
        .max_by_key(|cells| (BTreeSet::from_iter(stacks(cells)).len(), cells.len()));
    let mut of_main = main.map_or(Vec::new(), |cells| stacks(cells));
    of_main.sort_unstable();
    let floor = of_main
        .chunk_by(|a, b| a == b)
        .max_by_key(|run| run.len())
        .map(|run| run[0]);
    let has_the_floor =
        |cells: &Vec<usize>| cells.iter().any(|&cell| Some(example.cells[cell]) == floor);
    (
        regions
            .into_iter()
            .filter(has_the_floor)
            .flatten()
            .collect(),
        floor,
    )
}

/// An *unseen wall* is a solid stack that looks just like plain ground on which a player more often
/// stands, such as the fence of marks around a map.
fn note_unseen_walls(
    catalog: &Catalog,
    map: &mut LearntMap,
    is_solid: &[bool],
    standing: &[usize],
) {
    let example = &map.example;
    let look = |variant: usize| {
        let stack = catalog.variants[variant].stack.iter();
        let drawn = stack.filter(|stacked| catalog.art.tint(stacked.placing.sheet).is_some());
        Vec::from_iter(drawn.map(|stacked| {
            (
                &stacked.source.id,
                stacked.placing.sheet,
                stacked.placing.pose,
            )
        }))
    };
    let looks = Vec::from_iter((0..catalog.variants.len()).map(look));
    let look_at = |cell: usize| &looks[usize::from(example.cells[cell])];
    // For each look, how many more cells a player stands on than are solid, and whether it is plain.
    let mut votes = BTreeMap::<_, (i64, bool)>::new();
    for &cell in standing {
        let (lead, is_plain) = votes.entry(look_at(cell)).or_default();
        *lead += 1;
        *is_plain |= Side::COMPASS
            .iter()
            .all(|&side| example.cells[example.beside(cell, side)] == example.cells[cell]);
    }
    let mut solid_cells = Vec::from_iter(
        example
            .sources()
            .filter(|&(_, variant)| is_solid[usize::from(variant)]),
    );
    for &(cell, _) in &solid_cells {
        votes.entry(look_at(cell)).or_default().0 -= 1;
    }
    solid_cells.retain(|&(cell, _)| matches!(votes[look_at(cell)], (1.., true)));
    for (cell, variant) in solid_cells {
        map.stacks[usize::from(variant)].is_terrain = false;
        map.unseen_walls.push(cell);
    }
}
