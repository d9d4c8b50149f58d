//! The Wavefront generator: one draw a cell, with no propagation and no retry.

mod draws;

use std::{collections::HashMap, sync::Arc};

use draws::{Cases, Draw, Tables};

use super::{Chunk, Source, Waves, chunk::border_cell};
use crate::{
    grid::{ChunkPos, Side, Slab, Window},
    pool::Pool,
    random::{Purpose, Stream},
    rules::{Patch, VariantId},
    validate::Laws,
};

/// The orders of cells that a thread keeps, in cells.
const MOST_ORDERED: usize = 1 << 20;

pub(super) struct Wavefront {
    cases: Cases,
    memories: Pool<Memory>,
}

/// What one thread has worked out for earlier chunks.
#[derive(Default)]
struct Memory {
    tables: Tables,
    orders: HashMap<Waves, Arc<[(u8, u8)]>>,
}

impl Wavefront {
    pub fn new(laws: &Laws) -> Self {
        Self {
            cases: Cases::new(laws),
            memories: Pool::default(),
        }
    }

    /// Fills a chunk against its neighbours, given clockwise from the north. `None` if a cell jams,
    /// which any-order rules out.
    pub fn fill(
        &self,
        source: &Source,
        at: ChunkPos,
        waves: Waves,
        neighbors: [Option<&Chunk>; 4],
    ) -> Option<Chunk> {
        let (rules, window) = (&source.laws.kit.rules, at.window(waves.size()));
        let mut canvas = Canvas::new(
            window,
            rules.level_count(),
            rules.variants() as VariantId,
            neighbors,
        );
        // A pin is decided from the start, in chunks that are still to come too.
        for (cell, pin) in source
            .laws
            .pins
            .within(&Slab::level(window.grown(1), rules.level_count()))
        {
            canvas.patch.cells[cell] = pin.variant;
        }
        self.memories.lend(Memory::default, |memory| {
            if memory.orders.len() * window.area() > MOST_ORDERED {
                memory.orders.clear();
            }
            let order = memory
                .orders
                .entry(waves)
                .or_insert_with(|| waves.order().into());
            match rules.is_flat() {
                true => self.decide::<4>(source, at, order, &mut memory.tables, &mut canvas),
                false => self.decide::<6>(source, at, order, &mut memory.tables, &mut canvas),
            }
        })?;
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

    fn decide<const SIDES: usize>(
        &self,
        source: &Source,
        at: ChunkPos,
        order: &[(u8, u8)],
        tables: &mut Tables,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let (kit, window) = (&*source.laws.kit, at.window(source.laws.chunk_size));
        let (levels, undecided) = (
            if SIDES == 4 {
                1
            } else {
                kit.rules.level_count()
            },
            kit.rules.variants() as VariantId,
        );
        let map = source
            .climate
            .as_ref()
            .map(|climate| climate.weights(&Slab::level(window, levels)));
        let biomes = source
            .climate
            .as_ref()
            .map_or(1, |climate| climate.lasting_weights());
        tables.prepare(&self.cases, biomes, levels);
        // Past the top or the bottom, a cell looks at itself, and so at one that is undecided.
        let steps_on = |level: usize| -> [isize; SIDES] {
            let is_within = |side: Side| level.wrapping_add_signed(side.rise() as isize) < levels;
            std::array::from_fn(|side| {
                if is_within(Side::ALL[side]) {
                    canvas.step(Side::ALL[side])
                } else {
                    0
                }
            })
        };
        let steps = Vec::from_iter((0..levels).map(steps_on));
        let mut stream = Stream::new(source.seed, Purpose::WavefrontChunk, at.x, at.y);
        for &(x, y) in order {
            let (biome, weights) = map.as_ref().map_or((0, &kit.weights), |map| {
                let entry = map.columns[usize::from(y) * window.width + usize::from(x)] as usize;
                (entry, &map.palette[entry])
            });
            let bottom = canvas.bottom((x.into(), y.into()));
            for (level, steps) in steps[..levels].iter().enumerate() {
                let (cell, cells) = (bottom + level, &mut canvas.patch.cells[..]);
                if cells[cell] == undecided {
                    let neighbors = steps.map(|step| cells[cell.wrapping_add_signed(step)]);
                    let draw = Draw {
                        rules: &kit.rules,
                        weights,
                        biome: (biome < biomes).then_some(biome),
                        level,
                        neighbors,
                    };
                    cells[cell] = tables.draw(&self.cases, &draw, &mut stream)?;
                }
            }
        }
        Some(())
    }
}

/// A chunk's cells inside a rim that holds the borders of its neighbours.
struct Canvas {
    patch: Patch,
}

impl Canvas {
    fn new(
        window: Window,
        levels: usize,
        undecided: VariantId,
        neighbors: [Option<&Chunk>; 4],
    ) -> Self {
        let mut canvas = Self {
            patch: Patch::blank(window.grown(1), levels),
        };
        canvas.patch.cells.fill(undecided);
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
    use crate::{Tileset, solve::Kit, validate::Proof};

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
            let wavefront = Wavefront::new(&source.laws);
            let [west, east] = [-1, 1].map(|x| {
                wavefront
                    .fill(source, ChunkPos::new(x, 0), alone, [None; 4])
                    .unwrap()
            });
            let middle = wavefront.fill(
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
