//! Whether a painted map can itself be crossed, and with how small a jump.
//!
//! Many maps are walled in, or end in a cliff. So a map counts as crossed if a player gets from near
//! its westmost foothold to near its eastmost one.

use crate::{
    generate::{
        crossing::{CellRole, Jump, RoleGrid, Stretch},
        fill::OFF_THE_MAP,
        grid::{CellPos, Window},
    },
    tileset::LearntMap,
};

/// Where a player who sets out to cross a map is stopped.
pub(crate) struct Stuck {
    /// The number of the map.
    pub map: usize,
    /// The furthest place that is reached, from the map's south-west cell. `None` if it has no foothold.
    pub cell: Option<CellPos>,
    pub is_on_the_way_back: bool,
}

/// The columns at each end of a map that count as that end.
pub(super) fn columns_of_an_end(width: i64) -> i64 {
    (width / 10).max(1)
}

/// The roles on each of the maps, from its south-west cell. `roles` has one for each variant.
pub(crate) fn grids(map: &LearntMap, roles: &[CellRole]) -> Vec<RoleGrid> {
    let example = &map.example;
    let role = |(x, y): (i64, i64)| match example.cells[(y * i64::from(example.width) + x) as usize]
    {
        // A hole in a level is a tile that is left out.
        OFF_THE_MAP if map.levels.iter().any(|level| level.window.contains(x, y)) => CellRole::Air,
        OFF_THE_MAP => CellRole::Obstacle,
        variant => roles[usize::from(variant)],
    };
    let grid = |&window: &Window| RoleGrid {
        window: window.seen_from(window),
        roles: window.cells().map(role).collect(),
    };
    map.maps.iter().map(grid).collect()
}

/// Where a player is stuck on the first map that cannot be crossed, if there is one.
pub(crate) fn first_stuck(jump: Jump, grids: &[RoleGrid]) -> Option<Stuck> {
    grids.iter().enumerate().find_map(|(map, grid)| {
        let stretch = Stretch::new(jump, grid.clone());
        let footholds = Vec::from_iter(grid.window.columns().flat_map(|x| stretch.footholds_in(x)));
        let stuck = |cell, is_on_the_way_back| Stuck {
            map,
            cell,
            is_on_the_way_back,
        };
        let [first, .., last] = footholds[..] else {
            return Some(stuck(None, false));
        };
        let near = columns_of_an_end(grid.window.width as i64);
        // How far each cell lies in the direction of travel.
        let furthest = |ahead: &dyn Fn(&CellPos) -> i64| {
            let [start, goal] = [
                ahead(&first).min(ahead(&last)),
                ahead(&first).max(ahead(&last)),
            ];
            let starts = footholds.iter().filter(|cell| ahead(cell) < start + near);
            let reached = stretch.reached_from(&Vec::from_iter(starts.copied()));
            let best = reached
                .into_iter()
                .max_by_key(|cell| (ahead(cell), -cell.y));
            best.filter(|cell| ahead(cell) <= goal - near)
        };
        match furthest(&|cell| cell.x) {
            Some(cell) => Some(stuck(Some(cell), false)),
            None if jump.back => furthest(&|cell| -cell.x).map(|cell| stuck(Some(cell), true)),
            None => None,
        }
    })
}

/// The jump that crosses all the maps with the least sum of height and length, and of those the lowest.
/// Its other fields are those of `player`.
pub(crate) fn smallest_jump(player: Jump, grids: &[RoleGrid]) -> Option<Jump> {
    let mut best: Option<Jump> = None;
    for height in Jump::HEIGHTS {
        let jump = |length: u32| Jump {
            height,
            length,
            ..player
        };
        let is_smaller =
            |&length: &u32| best.is_none_or(|best| height + length < best.height + best.length);
        let lengths = Vec::from_iter(Jump::LENGTHS.filter(is_smaller));
        let fails = |&length: &u32| first_stuck(jump(length), grids).is_some();
        if lengths.last().is_some_and(|longest| !fails(longest)) {
            best = Some(jump(lengths[lengths.partition_point(fails)]));
        }
    }
    best
}
