//! The ground, and where the blocks over it lie.

use std::sync::Arc;

use crate::{
    grid::{Slab, SparseGrid, Window},
    height::{HeightMap, Heights, Slopes},
    math::random::{Purpose, Rng},
    rules::{Patch, VariantId},
    solve::{Chain, Pieces},
};

/// What covers the plane before any layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    Repeated(Patch),
    Sloped(Slopes),
}

/// How a block is filled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filling {
    /// Cell by cell.
    #[default]
    Search,
    /// With pieces of a painted map.
    Collage(Arc<Pieces>),
    /// Cell by cell, as near as can be to what a chain proposes.
    Chain(Arc<Chain>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layers {
    pub filling: Filling,
    pub ground: Ground,
    /// The cells that differ from the ground, so that pins are joined to it.
    pub joins: SparseGrid<VariantId>,
    pub count: usize,
    /// The side of a block and one line.
    pub stride: usize,
}

/// A block with the lines to its south and west.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlockId {
    pub layer: usize,
    x: i64,
    y: i64,
}

impl Layers {
    /// A window of the ground with its joins. Without a map, slopes are as flat as they can be.
    pub fn joined_ground(&self, window: Window, map: Option<&HeightMap>) -> Patch {
        let (mut patch, slab) = match &self.ground {
            Ground::Repeated(ground) => (ground.cut(window), self.slab(window)),
            Ground::Sloped(slopes) => {
                let heights = match map {
                    Some(map) => map.around(window),
                    None => Heights::flattest(window, slopes.height_spec.spacing.into()),
                };
                (
                    slopes.lay(window, &heights),
                    heights.slab(window, self.levels()),
                )
            }
        };
        for (cell, &variant) in self.joins.within(&slab) {
            patch.cells[cell] = variant;
        }
        patch
    }

    /// The cells over a window where the land is as flat as it can be.
    pub fn slab(&self, window: Window) -> Slab {
        match &self.ground {
            Ground::Repeated(_) => Slab::flat(window, self.levels()),
            Ground::Sloped(slopes) => Heights::flattest(window, slopes.height_spec.spacing.into())
                .slab(window, self.levels()),
        }
    }

    pub fn is_collage(&self) -> bool {
        matches!(self.filling, Filling::Collage(_))
    }

    pub(super) fn levels(&self) -> usize {
        match &self.ground {
            Ground::Repeated(ground) => ground.levels,
            Ground::Sloped(slopes) => slopes.patches[0].levels,
        }
    }

    /// The blocks of one layer that cover a window.
    pub(super) fn blocks_over(&self, layer: usize, window: Window) -> Vec<BlockId> {
        let span = |start: i64, length: usize| {
            let block_at = |at: i64| (at - self.offset(layer)).div_euclid(self.stride as i64);
            block_at(start)..=block_at(start + length as i64 - 1)
        };
        span(window.y, window.height)
            .flat_map(|y| span(window.x, window.width).map(move |x| BlockId { layer, x, y }))
            .collect()
    }

    /// A block with the lines on all four sides.
    pub(super) fn framed(&self, block: BlockId) -> Window {
        let start = |index: i64| index * self.stride as i64 + self.offset(block.layer);
        Window::square(start(block.x), start(block.y), self.stride + 1)
    }

    /// The random numbers of one block, which are unrelated to those of any other.
    pub(super) fn rng(&self, seed: u64, block: BlockId) -> Rng {
        let x = block.x.wrapping_mul(self.count as i64);
        Rng::new(
            seed,
            Purpose::Layer,
            x.wrapping_add(block.layer as i64),
            block.y,
        )
    }

    /// Spreads the layers' lines evenly, and puts the last layer's on multiples of the stride.
    fn offset(&self, layer: usize) -> i64 {
        ((self.count - 1 - layer) * self.stride / self.count) as i64
    }
}
