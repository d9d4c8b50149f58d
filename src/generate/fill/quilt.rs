//! Fills a block from a *quilt*: large pieces of a painted map, sewn together where it shows least.
//!
//! This is the graph-cut image quilting of Efros and Freeman, and of Kwatra and others, with cells
//! for pixels. The quilt is only a proposal. It is endless and depends on the seed alone, but a few
//! of its pairs break the rules, and it knows nothing of a block's frame. So each block copies its
//! part of the quilt, and has the solver mend what does not fit.
//!
//! | Module | Job |
//! |---|---|
//! | `spec`, `motif`, `cloth` | The map, its houses and ponds, and the cost of a seam |
//! | `min_cut`, `sewing` | The cheapest seam around one piece |
//! | `places`, `laying`, `darning` | Which pieces are tried: large ones on a lattice, and small ones over bad seams |
//! | `lines`, `tracing`, `leading` | The roads and rivers, and how those that are cut go on |
//! | `start`, `scatter` | What is laid whole: the map itself at the origin, and what cannot be cut |
//! | `rounds` | The endless quilt |
//! | `mending` | From a proposal to valid tiles |
//! | `varying` | Another piece for a part of a side view that a player cannot cross |
//! | `ways` | Bridges, gates and corridors to what a player could not reach |

mod cloth;
mod darning;
mod laying;
mod leading;
mod lines;
mod mending;
mod min_cut;
mod motif;
mod places;
mod rounds;
mod scatter;
mod sewing;
mod spec;
mod start;
mod tracing;
mod varying;
mod ways;

use std::collections::BTreeMap;

pub(crate) use cloth::Cloth;
pub(crate) use lines::{LineKind, Lines, Material};
use mending::Mending;
use places::Places;
pub(crate) use rounds::Quilt;
pub(crate) use scatter::Scatter;
use sewing::Sewing;
pub(crate) use spec::QuiltSpec;
pub(crate) use start::Start;
pub(crate) use tracing::Tracing;
use ways::WayOpening;
pub(crate) use ways::Ways;

use super::{BlockTiles, FillContext, FillMethod, MapCell, NO_SOURCE, Variation};
use crate::generate::{
    grid::{CellPos, Window},
    math::random::{Purpose, Rng},
    rules::{Patch, Rules, bits},
    solve::{Board, Cell, Model},
    structure::Bounds,
};

/// The steps that are counted for each cell of a block, beside those of the solver.
const STEPS_PER_CELL: u64 = 1000;

impl FillMethod for Cloth {
    fn fill(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        let steps = STEPS_PER_CELL * board.cells.len() as u64;
        context.steps = context.steps.saturating_sub(steps);
        if context.steps == 0 {
            return None;
        }
        let proposed = (context.proposal)(board.slab.window)?;
        let tiles = Mending::new(self, board, old, proposed.cells, context).finish()?;
        Some(match &self.spec.ways {
            Some(ways) => WayOpening::new(self, ways, board, tiles, context).finish(&old.variants),
            None => tiles,
        })
    }

    fn vary(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        variation: &Variation,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        let proposed = varying::with_another_piece(self, board, old, variation, context)?;
        Mending::of_tiles(self, board, old, proposed, context).finish()
    }

    fn refit(
        &self,
        board: &Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        Mending::of_tiles(self, board, old, old.clone(), context).finish()
    }

    fn room_for_seams(&self) -> usize {
        varying::ROOM_FOR_SEAMS
    }

    /// A new way is made of terrain, and never of the parts of a house.
    fn limit_mending(&self, board: &mut Board, tiles: &Patch, rules: &Rules) {
        let mut shared = BTreeMap::new();
        for (cell, &variant) in tiles.cells.iter().enumerate() {
            if board.cells[cell] != Cell::Open {
                continue;
            }
            let built = Some(variant)
                .filter(|&variant| !bits::contains(&self.spec.terrain, variant.into()));
            board.cells[cell] = *shared.entry(built).or_insert_with(|| {
                let mut allowed = self.spec.terrain.clone();
                bits::intersect(&mut allowed, &rules.drawable(0));
                built
                    .into_iter()
                    .for_each(|variant| bits::insert(&mut allowed, variant.into()));
                board.limit_to_set(cell, &allowed);
                board.cells[cell]
            });
        }
    }

    /// A block keeps the motifs that its frame cuts through.
    fn keeps_sources(&self) -> bool {
        true
    }
}

impl Cloth {
    /// The sources of one map, with pieces over those of its holes that `should_cover`. Planning
    /// uses this, so it decides no saved tile.
    pub fn darn_holes(
        &self,
        rules: &Rules,
        map: Window,
        should_cover: impl Fn(CellPos) -> bool,
    ) -> Vec<MapCell> {
        let framed = map.grown(1);
        let mut sewing = Sewing {
            cloth: self,
            rules,
            sources: Patch::flat(
                framed.width,
                framed.cells().map(|(x, y)| self.source_at(x, y)).collect(),
            ),
            kept: Some(map.seen_from(framed)),
        };
        let mut places = Places {
            rng: &mut Rng::new(0, Purpose::Quilt, map.x, map.y),
            corner: (
                framed.x - i64::from(self.spec.origin[0]),
                if self.spec.is_side_view() {
                    -1
                } else {
                    framed.y - i64::from(self.spec.origin[1])
                },
            ),
        };
        let inside = map.seen_from(framed);
        for (x, y) in inside.cells() {
            if sewing.source(x, y) == NO_SOURCE
                && should_cover(CellPos::new(framed.x + x, framed.y + y))
            {
                darning::darn_at(&mut sewing, Window::square(x, y, 2), inside, &mut places);
            }
        }
        map.cut_from(framed, &sewing.sources.cells)
    }

    /// Sets the `proposed` sources into the valid tiles `ground`, whose cells the board fixes at its
    /// rim, and changes them only where that cannot be helped. Planning uses this, so it decides no
    /// saved tile.
    pub fn set_into(
        &self,
        model: &Model,
        board: &Board,
        ground: Patch,
        proposed: Vec<MapCell>,
        steps: &mut u64,
    ) -> Option<Patch> {
        let bounds = Bounds::default();
        let mut context = context_of_planning(model, &bounds, *steps);
        let old = BlockTiles::new(ground, self);
        let mut mending = Mending::new(self, board, &old, proposed, &mut context);
        mending.keep_proposal();
        let tiles = mending.finish();
        *steps = context.steps;
        Some(tiles?.variants)
    }

    /// Opens ways in `tiles`, which were set into `ground` from these `sources`, but none to the cells
    /// that are to stay `sealed`. Planning uses this, so it decides no saved tile.
    pub fn open_ways(
        &self,
        model: &Model,
        board: &Board,
        ground: &Patch,
        tiles: Patch,
        sources: &[MapCell],
        sealed: &[usize],
    ) -> Patch {
        let Some(ways) = &self.spec.ways else {
            return tiles;
        };
        let as_proposed = Vec::from_iter(sources.iter().map(|&source| self.variant(source)));
        let mut copied = BlockTiles {
            variants: Patch::flat(tiles.width, as_proposed),
            sources: Some(Patch::flat(tiles.width, sources.to_vec())),
        };
        copied.replace_variants(tiles);
        let bounds = Bounds::default();
        let mut context = context_of_planning(model, &bounds, u64::MAX);
        let mut opening = WayOpening::new(self, ways, board, copied, &mut context);
        opening.leave_sealed(sealed);
        opening.finish(ground).variants
    }
}

fn context_of_planning<'a>(model: &'a Model, bounds: &'a Bounds, steps: u64) -> FillContext<'a> {
    FillContext::without_a_block(model, bounds, Rng::new(0, Purpose::Ground, 4, 0), steps)
}
