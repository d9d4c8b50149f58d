//! Makes the cells of a route walkable, or those of a nook solid.
//!
//! A piece of the map that has a way just there is sewn over the gap, if there is one. So a river gets
//! the map's bridge, and a wall its gate. Otherwise the solver ends what the way cuts. The order of the
//! tries and the draws are frozen.

use std::cmp::Reverse;

use super::WayOpening;
use crate::generate::{
    fill::{
        BlockTiles, MapCell, NO_SOURCE,
        quilt::{
            Cloth, Ways,
            mending::Mending,
            places::Places,
            sewing::{Candidate, Sewing, Shift},
        },
    },
    grid::{CellPos, Side, Slab, Window},
    rules::{Patch, bits},
    solve::{Board, Cell},
};

/// A piece reaches so many cells from its way, and the solver may change so many more.
const REACH_OF_A_PIECE: usize = 6;
const REACH_OF_THE_SOLVER: usize = 6;
/// Of at most so many straits, so many that are most like the gap are tried, beside so many places
/// that are drawn.
const MOST_STRAITS: usize = 4096;
const LIKEST_STRAITS: usize = 24;
const DRAWN_PLACES: usize = 32;
const FINALISTS: usize = 3;
/// The bias against a piece for each cell by which it falls short of the way's width.
const PER_NARROWED_CELL: i32 = 60;

/// The cells of the maps that are seen, and lie between two obstacles that are not far apart.
pub(in crate::generate::fill::quilt) fn straits(cloth: &Cloth, ways: &Ways) -> Vec<MapCell> {
    let example = &cloth.spec.example;
    let is_hemmed_in = |source: usize, side: Side| {
        let outward = std::iter::successors(Some(source), |&cell| Some(example.beside(cell, side)));
        outward
            .take(usize::from(ways.width) + 3)
            .any(|cell| !ways.is_walkable(example.cells[cell]))
    };
    let is_strait = |source: usize| {
        [Side::North, Side::East]
            .into_iter()
            .any(|side| is_hemmed_in(source, side) && is_hemmed_in(source, side.opposite()))
    };
    let seen = cloth
        .spec
        .sources_of_pieces()
        .filter(|&(source, variant)| ways.is_seen(variant) && is_strait(source));
    let all = Vec::from_iter(seen.map(|(source, _)| source as MapCell));
    let stride = all.len().div_ceil(MOST_STRAITS).max(1);
    all.into_iter().step_by(stride).collect()
}

/// A part of the board around a gap. Its cells are counted from its own corner.
struct Surroundings {
    /// Where it lies, from the board's corner.
    window: Window,
    tiles: BlockTiles,
    route: Vec<CellPos>,
    /// The cells that the way would have at its full width, as far as they may change.
    band: Vec<CellPos>,
}

impl WayOpening<'_, '_> {
    /// Returns whether a way could be made along `route` whose tiles are `acceptable`.
    pub(super) fn carve(
        &mut self,
        route: &[usize],
        width: usize,
        acceptable: impl Fn(&Self, &Patch) -> bool,
    ) -> bool {
        let Some(near) = self.surroundings(route, width) else {
            return false;
        };
        let mut tries = Vec::new();
        if let Some(sewn) = self.with_piece(&near) {
            let is_seen =
                |cell: &CellPos| self.ways.is_seen(sewn.variants.repeated(cell.x, cell.y)[0]);
            let kept_free = Vec::from_iter(near.band.iter().copied().filter(is_seen));
            tries.push((sewn, kept_free));
        }
        // The ends of a route may stay as they are, even under a roof.
        let is_an_end = |cell: &CellPos| {
            [near.route.first(), near.route.last()].contains(&Some(cell))
                && self
                    .ways
                    .is_walkable(near.tiles.variants.repeated(cell.x, cell.y)[0])
        };
        let without_ends = |cells: &[CellPos]| {
            Vec::from_iter(cells.iter().copied().filter(|cell| !is_an_end(cell)))
        };
        tries.push((near.tiles.clone(), without_ends(&near.band)));
        if width > 1 {
            tries.push((near.tiles.clone(), without_ends(&near.route)));
        }
        for (proposal, way) in tries {
            let ways = self.ways;
            let is_open = |tiles: &Patch| {
                route
                    .iter()
                    .all(|&cell| ways.is_walkable(tiles.cells[cell]))
            };
            let mended = self.mended(&near, proposal, &way, &ways.seen);
            if let Some(tiles) =
                mended.filter(|tiles| is_open(&tiles.variants) && acceptable(self, &tiles.variants))
            {
                self.tiles = tiles;
                self.protect(route);
                return true;
            }
        }
        false
    }

    /// Returns whether some cells could be given `acceptable` tiles that are not walkable.
    pub(super) fn wall_up(
        &mut self,
        cells: &[usize],
        acceptable: impl Fn(&Self, &Patch) -> bool,
    ) -> bool {
        let Some(near) = self.surroundings(cells, 1) else {
            return false;
        };
        let ways = self.ways;
        let mut walls = self.context.model.rules.everything();
        bits::subtract(&mut walls, &ways.walkable);
        let is_gone = |tiles: &Patch| {
            cells
                .iter()
                .all(|&cell| !ways.is_walkable(tiles.cells[cell]))
        };
        let mended = self.mended(&near, near.tiles.clone(), &near.band, &walls);
        let Some(tiles) =
            mended.filter(|tiles| is_gone(&tiles.variants) && acceptable(self, &tiles.variants))
        else {
            return false;
        };
        self.tiles = tiles;
        true
    }

    /// The tiles of the whole board, with a `proposal` for some surroundings made valid, and with only
    /// the variants of a `set` in some of their `cells`, as far as that can be done.
    fn mended(
        &mut self,
        near: &Surroundings,
        proposal: BlockTiles,
        cells: &[CellPos],
        set: &[u64],
    ) -> Option<BlockTiles> {
        let mut part = self.board_for(near);
        for cell in cells {
            part.restrict(part.column(cell.x, cell.y)?, set, &self.context.model.rules);
        }
        let mended =
            Mending::of_tiles(self.cloth, &part, &near.tiles, proposal, self.context).finish()?;
        let mut tiles = self.tiles.clone();
        tiles.paste(&mended, near.window.x, near.window.y);
        Some(tiles)
    }

    fn surroundings(&self, route: &[usize], width: usize) -> Option<Surroundings> {
        let whole = self.tiles.variants.window();
        let around = Window::around(route.iter().map(|&cell| whole.cell(cell)))?;
        let window = around
            .grown(width + REACH_OF_A_PIECE + REACH_OF_THE_SOLVER)
            .overlap(whole)?;
        let within = |cell: usize| whole.cell(cell) - window.cell(0);
        let mut band = Vec::from_iter(route.iter().flat_map(|&cell| self.under_step(cell, width)));
        band.retain(|&cell| self.board.cells[cell].is_solved_for());
        band.sort_unstable();
        band.dedup();
        Some(Surroundings {
            window,
            tiles: self.tiles.cut(window),
            route: route.iter().copied().map(within).collect(),
            band: band.into_iter().map(within).collect(),
        })
    }

    /// The board of some surroundings, with their outermost cells as its frame.
    fn board_for(&self, near: &Surroundings) -> Board {
        let corner = self.board.slab.window;
        let in_world = near.window.moved(corner.x, corner.y);
        let mut part = Board::over(Slab::flat(in_world, 1));
        part.weights = self
            .board
            .weights
            .as_ref()
            .map(|weights| weights.cut(in_world));
        part.choices = self.board.choices.clone();
        part.cells = in_world.cut_from(corner, &self.board.cells);
        // Only a board that ends with the world has no frame of its own.
        let inside = in_world.inside();
        for (cell, (x, y)) in in_world.cells().enumerate() {
            if !inside.contains(x, y)
                && corner.inside().contains(x, y)
                && part.cells[cell] != Cell::Absent
            {
                part.cells[cell] = Cell::Fixed(near.tiles.variants.cells[cell]);
            }
        }
        part
    }

    /// Keeps later ways from closing this one.
    fn protect(&mut self, route: &[usize]) {
        for &cell in route {
            self.board
                .restrict(cell, &self.ways.walkable, &self.context.model.rules);
        }
    }

    /// The surroundings with a piece of the map over the band. They need not fit the rules. `None` if
    /// no place of the map has such a way.
    fn with_piece(&mut self, near: &Surroundings) -> Option<BlockTiles> {
        let cloth = self.cloth;
        let own = near.tiles.sources.as_ref()?;
        let limit = own.window().inside();
        let core = Window::around(near.band.iter().copied())?.overlap(limit)?;
        // What the solver has filled in would count as a hole, so a like cell of the map stands in for it.
        let stand_in = |(&source, &variant)| {
            if source == NO_SOURCE {
                cloth.first_source_of(variant)
            } else {
                source
            }
        };
        let stand_ins = Vec::from_iter(
            own.cells
                .iter()
                .zip(&near.tiles.variants.cells)
                .map(stand_in),
        );
        let mut sewing = Sewing {
            cloth,
            rules: &self.context.model.rules,
            sources: Patch::flat(own.width, stand_ins.clone()),
            kept: None,
        };
        let corner = self.board.slab.window;
        let mut places = Places {
            rng: &mut self.context.rng,
            corner: (corner.x + near.window.x, corner.y + near.window.y),
        };
        let candidates = candidates(&sewing, self.ways, near, core, &mut places);
        if candidates.is_empty() {
            return None;
        }
        for index in near
            .band
            .iter()
            .filter(|cell| limit.contains(cell.x, cell.y))
            .filter_map(|&cell| own.window().index(cell))
        {
            sewing.sources.cells[index] = NO_SOURCE;
        }
        sewing.sew(
            core.grown(REACH_OF_A_PIECE).overlap(limit)?,
            core,
            &candidates,
            FINALISTS,
        );

        let mut variants = near.tiles.variants.clone();
        let mut sources = own.clone();
        for (cell, &source) in sewing
            .sources
            .cells
            .iter()
            .enumerate()
            .filter(|&(cell, &source)| source != stand_ins[cell])
        {
            variants.cells[cell] = cloth.variant(source);
            sources.cells[cell] = source;
        }
        Some(BlockTiles {
            variants,
            sources: Some(sources),
        })
    }
}

/// Places of the map at which all of a route is seen.
fn candidates(
    sewing: &Sewing,
    ways: &Ways,
    near: &Surroundings,
    core: Window,
    places: &mut Places,
) -> Vec<Candidate> {
    let cloth = sewing.cloth;
    let painted = |shift: Shift, cell: CellPos| {
        cloth.variant(cloth.source_at(cell.x + shift.x, cell.y + shift.y))
    };
    let has_the_way = |&shift: &Shift| {
        near.route
            .iter()
            .all(|&cell| ways.is_seen(painted(shift, cell)))
    };
    let whole = sewing.sources.window();
    let ring = core.grown(2);
    let samples = Vec::from_iter(
        ring.cells()
            .filter(|&(x, y)| whole.contains(x, y) && !ring.inside().contains(x, y))
            .map(|(x, y)| (CellPos::new(x, y), cloth.variant(sewing.source(x, y)))),
    );
    // What the way cuts through says more of the place than the ground around it does.
    let likeness = |shift: Shift| -> usize {
        let alike = samples
            .iter()
            .filter(|&&(cell, variant)| painted(shift, cell) == variant);
        alike
            .map(|&(_, variant)| if ways.is_walkable(variant) { 1 } else { 3 })
            .sum()
    };
    let middle = near.route[near.route.len() / 2];
    let straits = cloth
        .straits()
        .iter()
        .map(|&strait| places.laying(sewing, strait, middle.x, middle.y));
    let mut shifts = Vec::from_iter(straits.filter(has_the_way));
    shifts.sort_by_cached_key(|&shift| Reverse(likeness(shift)));
    shifts.truncate(LIKEST_STRAITS);
    let near_core = ring.overlap(whole).unwrap_or(core);
    for _ in 0..DRAWN_PLACES {
        let drawn = places
            .aligned(sewing, near_core)
            .unwrap_or_else(|| places.any(sewing, core));
        shifts.extend(Some(drawn).filter(has_the_way));
    }
    let candidate = |shift: Shift| {
        let narrowed = near
            .band
            .iter()
            .filter(|&&cell| !ways.is_seen(painted(shift, cell)));
        Candidate {
            shift,
            bias: PER_NARROWED_CELL * narrowed.count() as i32,
        }
    };
    shifts.into_iter().map(candidate).collect()
}
