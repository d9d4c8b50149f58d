//! An endless map as layers of blocks over a ground.
//!
//! Each layer cuts the plane into blocks with one line of cells between them, and solves each block
//! afresh against those lines. The lines come from the layer below, so blocks of one layer do not
//! depend on each other, and a block that fails keeps what it had.

use std::sync::Arc;

use super::{Kit, Refill, Terms, refill};
use crate::{
    grid::{Scatter, Window},
    random::{Purpose, Stream},
    rules::{Patch, VariantId},
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layers {
    pub ground: Patch,
    /// The cells that differ from the ground, so that pins are joined to it.
    pub patches: Scatter<VariantId>,
    pub count: usize,
    /// The side of a block and one line.
    pub stride: usize,
}

/// A block with the lines to its south and west.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId {
    layer: usize,
    x: i64,
    y: i64,
}

/// Gives the tiles of some blocks, from a cache or through [`Layers::solve`].
type Fetch<'a> = dyn FnMut(&[BlockId]) -> Vec<Arc<Patch>> + 'a;

impl Layers {
    /// A window of the finished map.
    pub fn window(&self, window: Window, fetch: &mut Fetch) -> Patch {
        self.below(self.count, window, fetch)
    }

    /// A block as the layers below leave it, with the lines on all four sides.
    pub fn before(&self, block: BlockId, fetch: &mut Fetch) -> Patch {
        self.below(block.layer, self.framed(block), fetch)
    }

    /// Solves a block afresh, in the patch that [`before`](Self::before) gave.
    pub fn solve(
        &self,
        kit: &Kit,
        seed: u64,
        block: BlockId,
        patch: &mut Patch,
        terms: &Terms,
        steps: &mut u64,
    ) -> Refill {
        let x = block
            .x
            .wrapping_mul(self.count as i64)
            .wrapping_add(block.layer as i64);
        let mut stream = Stream::new(seed, Purpose::Layer, x, block.y);
        refill(
            kit,
            patch,
            Window::square(1, 1, self.stride - 1),
            terms,
            &mut stream,
            steps,
        )
    }

    /// A window of the ground with its patches.
    pub fn base(&self, window: Window) -> Patch {
        let mut base = self.ground.cut(window);
        for (cell, &variant) in self.patches.within(window) {
            base.cells[cell] = variant;
        }
        base
    }

    /// A window of the map as it is before `layer`.
    fn below(&self, layer: usize, window: Window, fetch: &mut Fetch) -> Patch {
        let Some(layer) = layer.checked_sub(1) else {
            return self.base(window);
        };
        let span = |start: i64, length: usize| {
            let block_at = |at: i64| (at - self.offset(layer)).div_euclid(self.stride as i64);
            block_at(start)..=block_at(start + length as i64 - 1)
        };
        let blocks: Vec<BlockId> = span(window.y, window.height)
            .flat_map(|y| span(window.x, window.width).map(move |x| BlockId { layer, x, y }))
            .collect();
        let mut patch = Patch {
            width: window.width,
            cells: vec![0; window.width * window.height],
        };
        for (&block, tiles) in blocks.iter().zip(fetch(&blocks)) {
            let place = self.framed(block);
            patch.paste(&tiles, place.x - window.x, place.y - window.y);
        }
        patch
    }

    /// A block with the lines on all four sides.
    pub fn framed(&self, block: BlockId) -> Window {
        let start = |index: i64| index * self.stride as i64 + self.offset(block.layer);
        Window::square(start(block.x), start(block.y), self.stride + 1)
    }

    /// Spreads the layers' lines evenly, and puts the last layer's on multiples of the stride.
    fn offset(&self, layer: usize) -> i64 {
        ((self.count - 1 - layer) * self.stride / self.count) as i64
    }
}
