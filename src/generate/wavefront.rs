//! The Wavefront generator: one draw a cell, with no propagation and no retry.
//!
//! Waves spread over a chunk from the borders that it shares with older chunks, and each cell takes
//! a variant that fits its decided neighbours. The any-order proof says that there always is one. A
//! chunk so depends on which neighbours came first, and saves store it.

mod canvas;
mod draws;
#[cfg(test)]
mod tests;
mod waves;

use std::{collections::HashMap, sync::Arc};

use canvas::Canvas;
use draws::{Draw, Surroundings, Tables};
pub use waves::{BorderStarts, NeighborCase, Waves};

use super::{Chunk, Environment, WorldSpec};
use crate::generate::{
    biome::BiomeMap,
    grid::{ChunkPos, Side, Slab, Window},
    math::random::{Purpose, Rng},
    rules::VariantId,
    scratch::Scratch,
};

/// The orders of cells that a thread keeps, in cells.
const MOST_ORDERED: usize = 1 << 20;

pub(super) struct Wavefront {
    surroundings: Surroundings,
    memories: Scratch<Memory>,
}

/// What one thread has worked out for earlier chunks.
#[derive(Default)]
struct Memory {
    tables: Tables,
    orders: HashMap<Waves, Arc<[(u8, u8)]>>,
}

impl Wavefront {
    pub fn new(spec: &WorldSpec) -> Self {
        Self {
            surroundings: Surroundings::new(spec),
            memories: Scratch::default(),
        }
    }

    /// Fills a chunk against its neighbours, given clockwise from the north. `None` if a cell jams,
    /// which any-order rules out.
    pub fn fill(
        &self,
        environment: &Environment,
        at: ChunkPos,
        waves: Waves,
        neighbors: [Option<&Chunk>; 4],
    ) -> Option<Chunk> {
        let (rules, window) = (&environment.spec.model.rules, at.window(waves.size()));
        let mut canvas = Canvas::new(
            window,
            rules.level_count(),
            rules.variants() as VariantId,
            neighbors,
        );
        // A pin is decided from the start, in chunks that are still to come too.
        for (cell, pin) in environment.pins(&Slab::flat(window.grown(1), rules.level_count())) {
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
            if rules.is_flat() {
                self.decide::<4>(environment, at, order, &mut memory.tables, &mut canvas)
            } else {
                self.decide::<6>(environment, at, order, &mut memory.tables, &mut canvas)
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
        environment: &Environment,
        at: ChunkPos,
        order: &[(u8, u8)],
        tables: &mut Tables,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let (model, window) = (
            &*environment.spec.model,
            at.window(environment.spec.chunk_size),
        );
        let (levels, undecided) = (
            if SIDES == 4 {
                1
            } else {
                model.rules.level_count()
            },
            model.rules.variants() as VariantId,
        );
        // A guide needs a wide rim around a window, so it gains by pages.
        let slab = Slab::flat(window, levels);
        let weight_map = match environment.guide_map {
            Some(_) => environment.paged_weights(&slab),
            None => environment.weights(&slab),
        };
        // Later entries of the map's palette come from a game's function, and get no tables.
        let biomes = environment
            .biome_map
            .as_ref()
            .map_or(1, BiomeMap::lasting_weights);
        tables.prepare(&self.surroundings, biomes, levels);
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
        let mut rng = Rng::new(environment.seed, Purpose::WavefrontChunk, at.x, at.y);
        for &(x, y) in order {
            let column = usize::from(y) * window.width + usize::from(x);
            let (entry, weights, preference) = match &weight_map {
                Some(map) => (
                    map.weights.columns[column] as usize,
                    map.weights.at(column),
                    map.preferences.as_ref().map(|all| &**all.at(column)),
                ),
                None => (0, &model.weights, None),
            };
            let bottom = canvas.bottom((x.into(), y.into()));
            for (level, steps) in steps[..levels].iter().enumerate() {
                let (cell, cells) = (bottom + level, &mut canvas.patch.cells[..]);
                if cells[cell] == undecided {
                    // `array::map` is not inlined here.
                    let mut neighbors = [0; SIDES];
                    for (neighbor, &step) in neighbors.iter_mut().zip(steps) {
                        *neighbor = cells[cell.wrapping_add_signed(step)];
                    }
                    let draw = Draw {
                        rules: &model.rules,
                        weights,
                        preference,
                        place: weight_map.as_ref().map(|map| (map, column * levels)),
                        biome: (entry < biomes).then_some(entry),
                        level,
                        neighbors,
                    };
                    cells[cell] = tables.draw(&self.surroundings, &draw, &mut rng)?;
                }
            }
        }
        Some(())
    }
}
