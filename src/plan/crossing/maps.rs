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
    /// From the map's south-west cell. `None` if the map has no foothold.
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

/// Where a player is stuck on the first map that cannot be crossed, if there is one. That is the last
/// place which the player reaches on the way of one who is `abler`, or else the furthest place.
pub(crate) fn first_stuck(jump: Jump, maps: &[MapToCross], abler: Option<Jump>) -> Option<Stuck> {
    let stuck_on = |(number, map): (usize, &MapToCross)| {
        let stretch = Stretch::new(jump, map.grid.clone());
        let stuck = |cell, is_on_the_way_back| Stuck {
            map: number,
            cell,
            is_on_the_way_back,
        };
        let Some(ways) = ways_across(map, &stretch) else {
            return Some(stuck(None, false));
        };
        ways.iter().enumerate().find_map(|(index, way)| {
            let reached = stretch.reached_from(&way.starts);
            let distance = |cell: &CellPos| (cell.x.abs_diff(way.end.x), cell.y);
            let furthest = reached.iter().copied().min_by_key(distance);
            let furthest = furthest.filter(|&cell| !way.ends_at(cell))?;
            let abler_path = abler.and_then(|abler| {
                let stretch = Stretch::new(abler, map.grid.clone());
                stretch.cheapest_path(&way.starts, |cell| way.ends_at(cell), None)
            });
            let last_reached =
                abler_path.and_then(|path| path.cells().rfind(|cell| reached.contains(cell)));
            Some(stuck(last_reached.or(Some(furthest)), index > 0))
        })
    };
    maps.iter().enumerate().find_map(stuck_on)
}

/// One direction in which a map must be crossed.
struct Way {
    starts: Vec<CellPos>,
    /// The map's last foothold in that direction.
    end: CellPos,
    columns_of_an_end: i64,
}

impl Way {
    fn ends_at(&self, cell: CellPos) -> bool {
        (cell.x - self.end.x).abs() < self.columns_of_an_end
    }
}

/// The way east, and the way back if the jump asks for it. `None` if the map has under two footholds.
fn ways_across(map: &MapToCross, stretch: &Stretch) -> Option<Vec<Way>> {
    let window = map.grid.window;
    let footholds = Vec::from_iter(window.columns().flat_map(|x| stretch.footholds_in(x)));
    let [first, .., last] = footholds[..] else {
        return None;
    };
    let columns_of_an_end = columns_of_an_end(window.width as i64);
    let between = |start: CellPos, end: CellPos| {
        let is_near = |cell: &CellPos| (cell.x - start.x).abs() < columns_of_an_end;
        Way {
            starts: footholds.iter().copied().filter(is_near).collect(),
            end,
            columns_of_an_end,
        }
    };
    let mut ways = vec![between(first, last)];
    if let Some(start) = map
        .player
        .as_ref()
        .and_then(|&(cell, _)| foothold_under(stretch, cell))
    {
        ways[0].starts = vec![start];
    }
    ways.extend(stretch.jump.back.then(|| between(last, first)));
    Some(ways)
}

pub(crate) fn crosses(jump: Jump, maps: &[MapToCross]) -> bool {
    first_stuck(jump, maps, None).is_none()
}

/// The jump that crosses all the maps with the least sum of height and length, and of those the lowest.
/// It is as high and as long as `least`, or more, and has the same other fields.
pub(crate) fn smallest_jump(least: Jump, maps: &[MapToCross]) -> Option<Jump> {
    let mut best: Option<Jump> = None;
    for height in least.height..=*Jump::HEIGHTS.end() {
        let longest = best.map_or(*Jump::LENGTHS.end(), |best| {
            (best.height + best.length).saturating_sub(height + 1)
        });
        best = shortest_jump(Jump { height, ..least }, longest, maps).or(best);
    }
    best
}

/// The shortest jump that crosses all the maps, from `least` up to a length.
pub(crate) fn shortest_jump(least: Jump, longest: u32, maps: &[MapToCross]) -> Option<Jump> {
    let jumps = Vec::from_iter((least.length..=longest).map(|length| Jump { length, ..least }));
    let can_cross = crosses(*jumps.last()?, maps);
    can_cross.then(|| jumps[jumps.partition_point(|&jump| !crosses(jump, maps))])
}
