//! The Wavefront generator: one draw a cell, with no propagation and no retry.

use super::{Chunk, Source, Waves, chunk::border_cell};
use crate::{
    grid::{ChunkPos, Side},
    random::{Purpose, Stream},
    rules::{VariantId, bits},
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
    let map = source
        .climate
        .as_ref()
        .map(|climate| climate.weights(window));
    let mut stream = Stream::new(source.seed, Purpose::WavefrontChunk, at.x, at.y);
    let mut canvas = Canvas::new(waves.size(), neighbors);
    // A pin is decided from the start, in chunks that are still to come too.
    for (cell, pin) in source.laws.pins.within(window.grown(1)) {
        canvas.cells[cell] = pin.variant;
    }
    let everything = rules.everything();
    let mut open = everything.clone();
    for (x, y) in waves.order() {
        let cell = canvas.index((x.into(), y.into()));
        if canvas.cells[cell] != UNDECIDED {
            continue;
        }
        let within = usize::from(y) * window.width + usize::from(x);
        let weights = map
            .as_ref()
            .map_or(&source.laws.kit.weights, |map| map.at(within));
        let (mut decided, mut count) = ([UNDECIDED; 4], 0);
        open.copy_from_slice(&everything);
        for side in Side::COMPASS {
            let neighbor = canvas.cells[canvas.beside(cell, side)];
            if neighbor != UNDECIDED {
                bits::intersect(&mut open, rules.allowed(neighbor.into(), side.opposite()));
                decided[count] = neighbor;
                count += 1;
            }
        }
        canvas.cells[cell] = weights.draw(&open, &decided[..count], &mut stream)?;
    }
    Some(Chunk::new(waves.size(), canvas.without_rim(), Some(waves)))
}

/// A chunk's cells inside a rim that holds the borders of its neighbours.
struct Canvas {
    cells: Vec<VariantId>,
    stride: usize,
}

impl Canvas {
    fn new(size: u32, neighbors: [Option<&Chunk>; 4]) -> Self {
        let stride = size as usize + 2;
        let cells = vec![UNDECIDED; stride * stride];
        let mut canvas = Self { cells, stride };
        for (side, neighbor) in Side::COMPASS.into_iter().zip(neighbors) {
            let Some(neighbor) = neighbor else { continue };
            for along in 0..size {
                let rim = canvas.beside(canvas.index(border_cell(size, side, along)), side);
                canvas.cells[rim] = neighbor.on_border(side.opposite(), along);
            }
        }
        canvas
    }

    fn index(&self, (x, y): (u32, u32)) -> usize {
        (y as usize + 1) * self.stride + x as usize + 1
    }

    fn beside(&self, cell: usize, side: Side) -> usize {
        let (dx, dy) = side.offset();
        cell.wrapping_add_signed(dy as isize * self.stride as isize + dx as isize)
    }

    fn without_rim(&self) -> Vec<VariantId> {
        let size = self.stride - 2;
        let rows = self.cells.chunks(self.stride).skip(1).take(size);
        rows.map(|row| &row[1..=size]).collect::<Vec<_>>().concat()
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
            let is_rock = |chunk: &Chunk| chunk.variant((0, 0)) == 2;
            assert_eq!(middle.is_none(), is_rock(&west) != is_rock(&east));
            jams += usize::from(middle.is_none());
        }
        assert!(jams > 0);
    }
}
