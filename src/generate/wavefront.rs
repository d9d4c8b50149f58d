//! The Wavefront generator: one draw a cell, with no propagation and no retry.

use super::{Chunk, Source, Waves, chunk::border_cell};
use crate::{
    grid::{ChunkPos, Side, Slab, Window},
    random::{Purpose, Stream},
    rules::{Patch, VariantId, bits},
};

const UNDECIDED: VariantId = VariantId::MAX;

/// Fills a chunk against its neighbours, given clockwise from the north. `None` if a cell jams,
/// which any-order rules out.
pub(super) fn fill(
    source: &Source,
    at: ChunkPos,
    waves: Waves,
    neighbors: [Option<&Chunk>; 4],
) -> Option<Chunk> {
    let (rules, window) = (&source.laws.kit.rules, at.window(waves.size()));
    let levels = rules.level_count();
    let map = source
        .climate
        .as_ref()
        .map(|climate| climate.weights(&Slab::level(window, levels)));
    let mut stream = Stream::new(source.seed, Purpose::WavefrontChunk, at.x, at.y);
    let mut canvas = Canvas::new(window, levels, neighbors);
    // A pin is decided from the start, in chunks that are still to come too.
    for (cell, pin) in source
        .laws
        .pins
        .within(&Slab::level(window.grown(1), levels))
    {
        canvas.patch.cells[cell] = pin.variant;
    }
    let steps_on = |level: usize| {
        let is_within = |side: &&Side| {
            level
                .checked_add_signed(side.rise() as isize)
                .is_some_and(|other| other < levels)
        };
        Vec::from_iter(
            rules
                .sides()
                .iter()
                .filter(is_within)
                .map(|&side| (side.opposite(), canvas.step(side))),
        )
    };
    let steps = Vec::from_iter((0..levels).map(steps_on));
    let mut open = rules.everything();
    for (x, y) in waves.order() {
        let column = usize::from(y) * window.width + usize::from(x);
        let weights = map
            .as_ref()
            .map_or(&source.laws.kit.weights, |map| map.at(column * levels));
        for (level, (cell, steps)) in (canvas.bottom((x.into(), y.into()))..)
            .zip(&steps)
            .enumerate()
        {
            let cells = &mut canvas.patch.cells;
            if cells[cell] != UNDECIDED {
                continue;
            }
            let (mut decided, mut count) = ([UNDECIDED; 6], 0);
            open.copy_from_slice(rules.on_level(level));
            for &(facing, step) in steps {
                let neighbor = cells[cell.wrapping_add_signed(step)];
                if neighbor != UNDECIDED {
                    bits::intersect(&mut open, rules.allowed(neighbor.into(), facing));
                    decided[count] = neighbor;
                    count += 1;
                }
            }
            cells[cell] = weights.draw(&open, &decided[..count], &mut stream)?;
        }
    }
    Some(Chunk::new(
        canvas.patch.cut(Window {
            x: 1,
            y: 1,
            ..window
        }),
        None,
        Some(waves),
    ))
}

/// A chunk's cells inside a rim that holds the borders of its neighbours.
struct Canvas {
    patch: Patch,
}

impl Canvas {
    fn new(window: Window, levels: usize, neighbors: [Option<&Chunk>; 4]) -> Self {
        let mut canvas = Self {
            patch: Patch::blank(window.grown(1), levels),
        };
        canvas.patch.cells.fill(UNDECIDED);
        let size = window.width as u32;
        for (side, neighbor) in Side::COMPASS.into_iter().zip(neighbors) {
            let Some(neighbor) = neighbor else { continue };
            for along in 0..size {
                let rim = canvas
                    .bottom(border_cell(size, side, along))
                    .wrapping_add_signed(canvas.step(side));
                for level in 0..levels {
                    canvas.patch.cells[rim + level] =
                        neighbor.on_border(side.opposite(), along, level);
                }
            }
        }
        canvas
    }

    /// The lowest cell of one of the chunk's columns.
    fn bottom(&self, (x, y): (u32, u32)) -> usize {
        ((y as usize + 1) * self.patch.width + x as usize + 1) * self.patch.levels
    }

    /// How far the index of the cell across a side lies from a cell's own.
    fn step(&self, side: Side) -> isize {
        let (dx, dy) = side.offset();
        (dy as isize * self.patch.width as isize + dx as isize) * self.patch.levels as isize
            + side.rise() as isize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Tileset,
        solve::Kit,
        validate::{Laws, Proof},
    };

    /// Passes single-wave, but nothing may lie between water and rock.
    const TWO_ISLANDS: &str = r#"(tiles: [
        (name: "water", neighbors: ["water", "reed"]),
        (name: "reed", neighbors: ["water", "reed"]),
        (name: "rock", neighbors: ["rock"]),
    ])"#;

    #[test]
    fn a_refused_set_jams_where_waves_meet_when_generation_is_forced() {
        let tileset = Tileset::from_ron(TWO_ISLANDS);
        let report = tileset.clone().validate().unwrap_err();
        assert_eq!(
            (report.single_wave(), report.any_order()),
            (Some(true), Some(false))
        );

        let content = tileset.content.unwrap();
        let laws = Laws {
            kit: Kit::new(content.rules.clone(), content.weights()).into(),
            odds: content.odds,
            layers: None,
            chunk_size: 9,
            pins: Default::default(),
            biomes: content.biomes,
        };
        let forged = Proof::new(laws.into(), content.catalog, content.pins, report);
        let alone = Waves::plan(9, [None; 4]);
        let between = Waves::plan(9, [None, Some(alone), None, Some(alone)]);
        let mut jams = 0;
        for seed in 0..20 {
            let source = &Source::new(&forged, seed);
            let [west, east] =
                [-1, 1].map(|x| fill(source, ChunkPos::new(x, 0), alone, [None; 4]).unwrap());
            let middle = fill(
                source,
                ChunkPos::new(0, 0),
                between,
                [None, Some(&east), None, Some(&west)],
            );
            let is_rock = |chunk: &Chunk| chunk.variant(0) == 2;
            assert_eq!(middle.is_none(), is_rock(&west) != is_rock(&east));
            jams += usize::from(middle.is_none());
        }
        assert!(jams > 0);
    }
}
