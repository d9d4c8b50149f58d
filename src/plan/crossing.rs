//! Makes the ground of a side view crossable, and finds its gates.
//!
//! That takes two steps. The bare ground is mended before a start and pins are joined to it. Once they
//! are, each run of columns that they have changed gets a *detour*: gates of its own, and more changes
//! if it needs them. The ground of a finite map has all of those in it, and is mended whole at the end.
//!
//! `maps` says whether a painted map can itself be crossed.

pub(crate) mod maps;

use std::ops::RangeInclusive;

use super::{Refusal, passes};
use crate::{
    check,
    generate::{
        Ground, Passes, WorldSpec,
        bridging::Bridger,
        crossing::{Crossing, LONG_LEGS, SHORT_LEGS, Stretch},
        fill::{BlockTiles, FillContext},
        grid::{CellPos, Slab, Window},
        math::random::{Purpose, Rng},
        rules::Patch,
        solve::{Board, Cell},
        structure::Bounds,
    },
};

/// A ground that has to be mended is made about so many columns long.
const LEAST_PERIOD: usize = 40;
const TRIES_FOR_A_GROUND: i64 = 24;
const TRIES: i64 = 3;
/// The budget of one try, and what each cell of its board adds to that.
const STEPS: u64 = 2_000_000_000;
const STEPS_PER_CELL: u64 = 200_000;
/// A detour begins at least so many columns before what it leads past.
const ROOM: i64 = 12;

/// What keeps a player from crossing a world.
pub(crate) enum CrossingFailure {
    Ground,
    /// The pins or the start in these columns.
    Blocked(RangeInclusive<i64>),
}

/// Gives an endless side view a ground that can be crossed, if its tileset asks for that.
pub(super) fn mend_ground(spec: &mut WorldSpec) -> Result<(), Refusal> {
    let (Some(crossing), Some(passes)) = (spec.structure.crossing_of_blocks(), &spec.passes) else {
        return Ok(());
    };
    let mut ground = passes.ground.patches()[0].clone();
    if gates_of(crossing, &ground).is_none() {
        let mended =
            (0..TRIES_FOR_A_GROUND).find_map(|number| mended_ground(spec, &ground, number));
        ground = mended.ok_or(Refusal::Impassable)?;
    }
    spec.passes = Some(passes::for_crossing(ground, passes));
    Ok(())
}

/// The gates of a ground that repeats, if it can be crossed. They are as many as can be found.
fn gates_of(crossing: &Crossing, ground: &Patch) -> Option<Vec<CellPos>> {
    let period = ground.width as i64;
    let from_column = |column: i64| {
        let window = ground.window().with_columns(column..=column + period);
        let grid = crossing.roles_in(window, window, &ground.cut(window));
        let stretch = Stretch::new(crossing.jump, grid);
        let once_round = |west: CellPos| stretch.gates([west, west + (period, 0)], SHORT_LEGS);
        let footholds = stretch.footholds_in(column).into_iter();
        footholds
            .filter_map(once_round)
            .min_by_key(|gates| std::cmp::Reverse(gates.len()))
    };
    let mut gates = (0..period).find_map(from_column)?;
    gates.pop();
    for gate in &mut gates {
        gate.x %= period;
    }
    gates.sort_by_key(|gate| gate.x);
    Some(gates)
}

/// One try at a crossable ground. Some copies of the old one are given a foothold, and are then mended
/// from there to the same foothold in the next period.
fn mended_ground(spec: &WorldSpec, old: &Patch, try_number: i64) -> Option<Patch> {
    let period = LEAST_PERIOD.next_multiple_of(old.width) as i64;
    let mut ground = old.cut(old.window().with_columns(0..=period - 1));
    let column = period / 2;

    let (board, mut tiles) = framed(spec, 0..=period, |window| ground.cut(window));
    let open = spec.structure.bounds.all_rows(1..=period - 1);
    let west = with_bridger(spec, &board, try_number, |bridger| {
        // A plain ground may have no foothold, and one that is carved into it may lie anywhere.
        if try_number % 2 == 0 {
            let core = open.with_columns(column - 4..=column + 4);
            bridger.vary(&board, &mut tiles, open, core, &|_| true);
        }
        let footholds = bridger.find_or_make_footholds(&board, &mut tiles, open, column);
        // The lowest comes first. One under the world's top has no room for a jump.
        let foothold = *footholds.get((try_number / 2) as usize % footholds.len().max(1))?;
        bridger.clear_column_of(&board, &mut tiles, open, foothold);
        Some(foothold)
    })?;
    ground = tiles
        .variants
        .cut(ground.window().seen_from(board.slab.window));

    let (board, mut tiles) = framed(spec, column..=column + period, |window| ground.cut(window));
    with_bridger(spec, &board, try_number, |bridger| {
        bridger.cross(&board, &mut tiles, [west, west + (period, 0)], SHORT_LEGS)
    })?;
    let from_the_foothold = tiles.variants.cut(ground.window().moved(0, 1));
    Some(from_the_foothold.cut(ground.window().moved(-column, 0)))
}

/// The board on which all between the first and the last of some columns is open, and its tiles.
pub(super) fn framed(
    spec: &WorldSpec,
    columns: RangeInclusive<i64>,
    tiles_in: impl Fn(Window) -> Patch,
) -> (Board, BlockTiles) {
    let bounds = &spec.structure.bounds;
    let window = bounds
        .all_rows(columns.clone())
        .grown(1)
        .with_columns(columns);
    let variants = tiles_in(window);
    let mut board = Board::over(Slab::flat(window, 1));
    for (cell, (x, y)) in window.cells().enumerate() {
        if !window.inside().contains(x, y) {
            board.cells[cell] = Cell::Fixed(variants.cells[cell]);
        }
    }
    bounds.confine(&mut board, &spec.model.rules);
    (board, as_block(spec, variants))
}

fn as_block(spec: &WorldSpec, variants: Patch) -> BlockTiles {
    let filling = spec.passes.as_ref().map(|passes| passes.filling.clone());
    BlockTiles::new(variants, filling.unwrap_or_default().method())
}

/// Lets `work` mend a board, with the random numbers of one try.
pub(super) fn with_bridger<T>(
    spec: &WorldSpec,
    board: &Board,
    try_number: i64,
    work: impl FnOnce(&mut Bridger) -> Option<T>,
) -> Option<T> {
    let structure = &spec.structure;
    let rng = Rng::new(0, Purpose::Crossing, board.slab.window.x, try_number);
    let steps = STEPS + STEPS_PER_CELL * board.cells.len() as u64;
    work(&mut Bridger {
        crossing: structure.crossing.as_ref()?,
        structure,
        method: spec.passes.as_ref()?.filling.method(),
        context: &mut FillContext::without_a_block(&spec.model, &structure.bounds, rng, steps),
    })
}

/// Gives the spec its gates, in place of any that it had, if its tileset asks for a crossing. Its pins
/// must have been placed.
pub(crate) fn place(spec: &mut WorldSpec) -> Result<(), CrossingFailure> {
    let (Some(mut crossing), Some(mut passes)) =
        (spec.structure.crossing.clone(), spec.passes.clone())
    else {
        return Ok(());
    };
    let ground = passes.ground.patches()[0].clone();
    crossing.detours.clear();
    if spec.structure.bounds.is_finite() {
        let (tiles, gates) = whole_map(spec, &ground).ok_or_else(|| blame(spec))?;
        passes.ground = Ground::Repeated(tiles);
        crossing.gates = gates;
    } else {
        crossing.gates = gates_of(&crossing, &ground).ok_or(CrossingFailure::Ground)?;
        for ends in ends_of_detours(&crossing, &passes, ground.width as i64) {
            let blocked = CrossingFailure::Blocked(ends[0].x..=ends[1].x);
            crossing
                .detours
                .push(add_detour(spec, &mut passes, ends).ok_or(blocked)?);
        }
    }
    spec.structure.crossing = Some(crossing);
    spec.passes = Some(passes);
    if !(check::ground_holds(spec) && check::pins_fit(spec) && check::crossing_holds(spec)) {
        return Err(blame(spec));
    }
    Ok(())
}

/// The failure of a world as a whole, which its pins are blamed for if it has any.
fn blame(spec: &WorldSpec) -> CrossingFailure {
    match Window::around(spec.pins.sorted().into_keys()) {
        Some(pinned) => CrossingFailure::Blocked(pinned.columns()),
        None => CrossingFailure::Ground,
    }
}

/// The ground of a finite map so that it can be crossed, and its gates.
fn whole_map(spec: &WorldSpec, ground: &Patch) -> Option<(Patch, Vec<CellPos>)> {
    let mut board = Board::over(Slab::flat(ground.window(), 1));
    spec.structure.bounds.confine(&mut board, &spec.model.rules);
    try_holding(
        spec,
        &board,
        &as_block(spec, ground.clone()),
        |bridger, board, tiles| bridger.cross_whole_map(board, tiles, SHORT_LEGS).ok(),
    )
}

/// The ground's gates on both sides of each run of columns that pins or a start have, from the west.
fn ends_of_detours(crossing: &Crossing, passes: &Passes, period: i64) -> Vec<[CellPos; 2]> {
    let inlay = passes.start().and_then(|start| start.inlay.as_ref());
    let joins = passes
        .joins
        .sorted()
        .into_keys()
        .map(|cell| cell.x..=cell.x);
    let mut changed = Vec::from_iter(joins.chain(inlay.map(|(window, _)| window.columns())));
    changed.sort_by_key(|columns| *columns.start());
    let mut detours: Vec<[CellPos; 2]> = Vec::new();
    for columns in changed {
        let with_room = columns.start() - ROOM..=columns.end() + ROOM;
        match (crossing.gates_around(with_room, period), detours.last_mut()) {
            (Some([west, east]), Some([_, last])) if west.x < last.x => {
                *last = std::cmp::max_by_key(*last, east, |gate| gate.x);
            }
            (ends, _) => detours.extend(ends),
        }
    }
    detours
}

/// Mends the joined ground between two gates, adds the changes to its joins, and returns the new gates.
fn add_detour(spec: &WorldSpec, passes: &mut Passes, ends: [CellPos; 2]) -> Option<Vec<CellPos>> {
    let columns = ends[0].x..=ends[1].x;
    if spec.structure.bounds.all_rows(columns.clone()).area() as u64 > Bounds::MAX_CELLS {
        return None;
    }
    let (board, before) = framed(spec, columns, |window| passes.joined_ground(window, None));
    let (after, gates) = try_holding(spec, &board, &before, |bridger, board, tiles| {
        bridger.cross(board, tiles, ends, LONG_LEGS)
    })?;
    for (cell, &variant) in after.cells.iter().enumerate() {
        if variant != before.variants.cells[cell] {
            passes.joins.insert(board.slab.cell(cell), variant);
        }
    }
    Some(gates)
}

/// The first tiles and gates that `cross` gives on a board with the pins held. So is as much of the
/// start as can be: all of it, or all but its ends, where many maps have a wall.
fn try_holding(
    spec: &WorldSpec,
    board: &Board,
    tiles: &BlockTiles,
    cross: impl Fn(&mut Bridger, &Board, &mut BlockTiles) -> Option<Vec<CellPos>>,
) -> Option<(Patch, Vec<CellPos>)> {
    let window = board.slab.window;
    let start = spec.passes.as_ref()?.start();
    let width = start.map_or(0, |start| start.is_held.width as i64);
    let rim = maps::columns_of_an_end(width) + ROOM / 2;
    let mut free_at_each_end = vec![0];
    free_at_each_end.extend(start.iter().flat_map(|_| [rim, width]));

    for free in free_at_each_end {
        let mut held = Vec::from_iter(start.iter().flat_map(|start| start.held_in(window)));
        held.retain(|&cell| (free..width - free).contains(&window.cell(cell).x));
        held.extend(spec.pins.within(&board.slab).map(|(cell, _)| cell));
        let mut board = board.clone();
        for cell in held {
            board.cells[cell] = Cell::Fixed(tiles.variants.cells[cell]);
        }
        for try_number in 0..TRIES {
            let mut tiles = tiles.clone();
            let work = |bridger: &mut Bridger| cross(bridger, &board, &mut tiles);
            if let Some(gates) = with_bridger(spec, &board, try_number, work) {
                return Some((tiles.variants, gates));
            }
        }
    }
    None
}
