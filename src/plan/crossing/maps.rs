//! Whether a painted map can itself be crossed, and with how small a jump.
//!
//! Many maps are walled in, or end in a cliff. So a map counts as crossed if a player gets from near
//! its westmost foothold to near its eastmost one. If an object in its west half says where the player
//! starts, the way must begin there, and not on some roof that no player gets to.

use crate::{
    generate::{
        crossing::{CellRole, Jump, RoleGrid, Stretch},
        fill::OFF_THE_MAP,
        grid::{CellPos, Window},
    },
    tileset::{Catalog, LearntMap},
};

/// Where a player who sets out to cross a map is stopped.
pub(crate) struct Stuck {
    /// The number of the map.
    pub map: usize,
    /// The furthest place that is reached, from the map's south-west cell. `None` if it has no foothold.
    pub cell: Option<CellPos>,
    pub is_on_the_way_back: bool,
}

/// One painted map, counted from its south-west cell.
pub(crate) struct MapToCross {
    pub grid: RoleGrid,
    /// The cell of the object at which the player starts, and its name or class.
    pub player: Option<(CellPos, String)>,
}

/// The columns at each end of a map that count as that end.
pub(super) fn columns_of_an_end(width: i64) -> i64 {
    (width / 10).max(1)
}

/// `roles` has one for each variant.
pub(crate) fn maps_to_cross(
    map: &LearntMap,
    catalog: &Catalog,
    roles: &[CellRole],
) -> Vec<MapToCross> {
    let example = &map.example;
    let role = |(x, y): (i64, i64)| match example.cells[(y * i64::from(example.width) + x) as usize]
    {
        // A hole in a level is a tile that is left out.
        OFF_THE_MAP if map.levels.iter().any(|level| level.window.contains(x, y)) => CellRole::Air,
        OFF_THE_MAP => CellRole::Obstacle,
        variant => roles[usize::from(variant)],
    };
    let player_in = |window: Window| {
        let west_half = Window {
            width: window.width / 2,
            ..window
        };
        let mut objects = map.objects.iter().zip(&catalog.objects.list);
        objects.find_map(|(on_map, object)| {
            let name = [&object.name, &object.class]
                .into_iter()
                .find(|name| means_the_players_start(name))?;
            let counts = on_map.weight > 0.0 && west_half.index(on_map.cell).is_some();
            counts.then(|| (on_map.cell - window.cell(0), name.clone()))
        })
    };
    let to_cross = |&window: &Window| MapToCross {
        grid: RoleGrid {
            window: window.seen_from(window),
            roles: window.cells().map(role).collect(),
        },
        player: player_in(window),
    };
    map.maps.iter().map(to_cross).collect()
}

fn means_the_players_start(name: &str) -> bool {
    let letters = name.to_lowercase().replace(['_', '-', ' '], "");
    ["player", "playerstart", "playerspawn", "hero"].contains(&&*letters)
}

/// The foothold to which a player falls from about a cell.
fn foothold_under(stretch: &Stretch, cell: CellPos) -> Option<CellPos> {
    let footholds = stretch.footholds_in(cell.x).into_iter();
    footholds.rev().find(|foothold| foothold.y <= cell.y + 1)
}

/// Where a player is stuck on the first map that cannot be crossed, if there is one.
pub(crate) fn first_stuck(jump: Jump, maps: &[MapToCross]) -> Option<Stuck> {
    maps.iter()
        .enumerate()
        .find_map(|(map, MapToCross { grid, player })| {
            let stretch = Stretch::new(jump, grid.clone());
            let footholds =
                Vec::from_iter(grid.window.columns().flat_map(|x| stretch.footholds_in(x)));
            let stuck = |cell, is_on_the_way_back| Stuck {
                map,
                cell,
                is_on_the_way_back,
            };
            let [first, .., last] = footholds[..] else {
                return Some(stuck(None, false));
            };
            let near = columns_of_an_end(grid.window.width as i64);
            let near_to = |end: CellPos| {
                Vec::from_iter(
                    footholds
                        .iter()
                        .copied()
                        .filter(|cell| (cell.x - end.x).abs() < near),
                )
            };
            let stuck_on_the_way = |starts: &[CellPos], end: CellPos| {
                let reached = stretch.reached_from(starts).into_iter();
                let nearest = reached.min_by_key(|cell| (cell.x.abs_diff(end.x), cell.y));
                nearest.filter(|cell| cell.x.abs_diff(end.x) >= near as u64)
            };
            let own_start = player
                .as_ref()
                .and_then(|&(cell, _)| foothold_under(&stretch, cell));
            let starts = own_start.map_or_else(|| near_to(first), |start| vec![start]);
            if let Some(cell) = stuck_on_the_way(&starts, last) {
                return Some(stuck(Some(cell), false));
            }
            let on_the_way_back = jump.back.then(|| stuck_on_the_way(&near_to(last), first));
            on_the_way_back
                .flatten()
                .map(|cell| stuck(Some(cell), true))
        })
}

/// The jump that crosses all the maps with the least sum of height and length, and of those the lowest.
/// It is as high and as long as `least`, or more, and has the same other fields.
pub(crate) fn smallest_jump(least: Jump, maps: &[MapToCross]) -> Option<Jump> {
    let mut best: Option<Jump> = None;
    for height in least.height..=*Jump::HEIGHTS.end() {
        let jump = |length: u32| Jump {
            height,
            length,
            ..least
        };
        let is_smaller =
            |&length: &u32| best.is_none_or(|best| height + length < best.height + best.length);
        let lengths = Vec::from_iter((least.length..=*Jump::LENGTHS.end()).filter(is_smaller));
        let fails = |&length: &u32| first_stuck(jump(length), maps).is_some();
        if lengths.last().is_some_and(|longest| !fails(longest)) {
            best = Some(jump(lengths[lengths.partition_point(fails)]));
        }
    }
    best
}
