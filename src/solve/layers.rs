//! An endless map as layers of blocks over a ground.
//!
//! Each layer cuts the plane into blocks with one line of cells between them, and solves each block
//! afresh against those lines. The lines come from the layer below, so blocks of one layer do not
//! depend on each other, and a block that fails keeps what it had.

use std::sync::Arc;

use super::{Kit, Refill, Terms, refill};
use crate::{
    grid::{Scatter, Slab, Window},
    random::{Purpose, Stream},
    rules::{Patch, VariantId},
    terrain::{HeightMap, Heights, Slopes},
};

/// What covers the plane before any layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Repeated(Patch),
    Sloped(Slopes),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layers {
    pub ground: Base,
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
        self.after(self.count - 1, window, fetch)
    }

    /// A block as the layers below leave it, with the lines on all four sides.
    pub fn before(&self, block: BlockId, map: Option<&HeightMap>, fetch: &mut Fetch) -> Patch {
        match block.layer.checked_sub(1) {
            Some(layer) => self.after(layer, self.framed(block), fetch),
            None => self.base(self.framed(block), map),
        }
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
            Window::square(
                terms.slab.window.x + 1,
                terms.slab.window.y + 1,
                self.stride - 1,
            ),
            terms,
            &mut stream,
            steps,
        )
    }

    /// A window of the ground with its patches. Without a map, slopes are as level as they can be.
    pub fn base(&self, window: Window, map: Option<&HeightMap>) -> Patch {
        let mut base = match &self.ground {
            Base::Repeated(ground) => ground.cut(window),
            Base::Sloped(slopes) => slopes.lay(window, &heights(slopes, window, map)),
        };
        for (cell, &variant) in self.patches.within(&self.slab(window, map)) {
            base.cells[cell] = variant;
        }
        base
    }

    pub fn slab(&self, window: Window, map: Option<&HeightMap>) -> Slab {
        match &self.ground {
            Base::Repeated(_) => Slab::level(window, self.levels()),
            Base::Sloped(slopes) => heights(slopes, window, map).slab(window, self.levels()),
        }
    }

    pub fn levels(&self) -> usize {
        match &self.ground {
            Base::Repeated(ground) => ground.levels,
            Base::Sloped(slopes) => slopes.patches[0].levels,
        }
    }

    /// A window of the map as `layer` leaves it.
    fn after(&self, layer: usize, window: Window, fetch: &mut Fetch) -> Patch {
        let span = |start: i64, length: usize| {
            let block_at = |at: i64| (at - self.offset(layer)).div_euclid(self.stride as i64);
            block_at(start)..=block_at(start + length as i64 - 1)
        };
        let blocks: Vec<BlockId> = span(window.y, window.height)
            .flat_map(|y| span(window.x, window.width).map(move |x| BlockId { layer, x, y }))
            .collect();
        let mut patch = Patch::blank(window, self.levels());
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

fn heights(slopes: &Slopes, window: Window, map: Option<&HeightMap>) -> Heights {
    map.map_or_else(
        || Heights::level(window, slopes.relief.spacing.into()),
        |map| map.around(window),
    )
}
