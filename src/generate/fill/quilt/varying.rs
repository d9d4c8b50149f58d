//! Sews another piece of the map over some tiles of a side view. The draws are frozen.

use super::{
    Cloth,
    places::Places,
    sewing::{Candidate, Sewing, Shift},
};
use crate::generate::{
    fill::{BlockTiles, FillContext, MapCell, NO_SOURCE, Variation},
    grid::Window,
    rules::Patch,
    solve::{Board, Cell},
};

/// A piece reaches up to so many cells beyond what it must cover.
pub(super) const ROOM_FOR_SEAMS: usize = 8;
/// So many places are drawn, until so many are promising, and the best few of those are cut.
const PLACES_DRAWN: usize = 96;
const CANDIDATES: usize = 12;
const FINALISTS: usize = 2;

/// The old tiles with a promising piece over the variation's core. Its seams have yet to be mended.
pub(super) fn with_another_piece(
    cloth: &Cloth,
    board: &Board,
    old: &BlockTiles,
    variation: &Variation,
    context: &mut FillContext,
) -> Option<BlockTiles> {
    let window = board.slab.window;
    let core = variation.core.seen_from(window);
    let before = sources_with_a_hole(cloth, board, old, core);
    let mut sewing = Sewing {
        cloth,
        rules: &context.model.rules,
        sources: before.clone(),
        kept: None,
    };
    let mut places = Places {
        rng: &mut context.rng,
        corner: (window.x, window.y),
    };
    let mut drawn = Vec::new();
    let mut candidates = Vec::new();
    while drawn.len() < PLACES_DRAWN && candidates.len() < CANDIDATES {
        let shift = places.any(&sewing, core);
        let is_promising = |variants: Patch| (variation.is_promising)(&variants);
        if !drawn.contains(&shift) && variants_at(cloth, core, shift).is_some_and(is_promising) {
            candidates.push(Candidate { shift, bias: 0 });
        }
        drawn.push(shift);
    }
    sewing.sew(before.window().inside(), core, &candidates, FINALISTS);
    if sewing.sources == before {
        return None;
    }

    let mut tiles = old.clone();
    let sources = tiles.sources.as_mut()?;
    for (cell, &source) in sewing.sources.cells.iter().enumerate() {
        if source != before.cells[cell] {
            sources.cells[cell] = source;
            tiles.variants.cells[cell] = cloth.variant(source);
        }
    }
    Some(tiles)
}

/// The sources of the old tiles, but none in `hole`. A tile that is no copy stands for any of its kind.
fn sources_with_a_hole(
    cloth: &Cloth,
    board: &Board,
    old: &BlockTiles,
    hole: Window,
) -> Patch<MapCell> {
    let window = old.variants.window();
    let source = |cell: usize| {
        let copied = old
            .sources
            .as_ref()
            .map_or(NO_SOURCE, |sources| sources.cells[cell]);
        if board.cells[cell] == Cell::Absent || hole.index(window.cell(cell)).is_some() {
            NO_SOURCE
        } else if copied == NO_SOURCE {
            cloth.first_source_of(old.variants.cells[cell])
        } else {
            copied
        }
    };
    Patch::flat(window.width, (0..window.area()).map(source).collect())
}

/// The variants that a place of the map gives a window, unless it leaves a hole there.
fn variants_at(cloth: &Cloth, window: Window, shift: Shift) -> Option<Patch> {
    let variant = |(x, y)| {
        let source = cloth.source_at(x + shift.x, y + shift.y);
        (source != NO_SOURCE).then(|| cloth.variant(source))
    };
    Some(Patch::flat(
        window.width,
        window.cells().map(variant).collect::<Option<_>>()?,
    ))
}
