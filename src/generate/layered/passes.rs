//! The ground, and where the blocks over it lie.

use std::sync::Arc;

use crate::generate::{
    fill::{Chain, CollageSource},
    grid::{Slab, SparseGrid, Window},
    height::{HeightMap, Heights, Slopes},
    math::random::{Purpose, Rng},
    rules::{Patch, VariantId},
    structure::Bounds,
};

/// What covers the plane before any layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    Repeated(Patch),
    Sloped(Slopes),
}

impl Ground {
    /// The one that repeats, or one for each shape of slope.
    pub fn patches(&self) -> &[Patch] {
        match self {
            Ground::Repeated(ground) => std::slice::from_ref(ground),
            Ground::Sloped(slopes) => &slopes.patches,
        }
    }

    /// A window of one of its patches, with the cells that it lies in.
    pub fn cut(&self, shape: usize, window: Window) -> (Slab, Patch) {
        let patch = &self.patches()[shape];
        let slab = match self {
            Ground::Repeated(_) => Slab::flat(window, patch.levels),
            Ground::Sloped(_) => Heights::of_shape(shape, patch.width).slab(window, patch.levels),
        };
        (slab, patch.cut(window))
    }
}

/// A bounded axis that is no longer than this is one block long, so that no line holds a horizon in its place.
pub(crate) const MOST_IN_ONE_BLOCK: u32 = 64;

/// How a block is filled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filling {
    /// Cell by cell.
    #[default]
    Search,
    /// With pieces of a painted map.
    Collage(Arc<CollageSource>),
    /// Cell by cell, as near as can be to what a chain proposes.
    Chain(Arc<Chain>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Passes {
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
    pub pass: usize,
    x: i64,
    y: i64,
}

impl Passes {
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
        self.ground.patches()[0].levels
    }

    /// The blocks of one layer that cover a window.
    pub(super) fn blocks_over(&self, pass: usize, window: Window, bounds: &Bounds) -> Vec<BlockId> {
        let Some(window) = bounds.clip(window) else {
            return Vec::new();
        };
        let span = |start: i64, length: usize, size: Option<u32>| {
            if size.is_some_and(|size| size <= MOST_IN_ONE_BLOCK) {
                return 0..=0;
            }
            let block_at = |at: i64| (at - self.offset(pass)).div_euclid(self.stride as i64);
            block_at(start)..=block_at(start + length as i64 - 1)
        };
        span(window.y, window.height, bounds.size[1])
            .flat_map(|y| {
                span(window.x, window.width, bounds.size[0]).map(move |x| BlockId { pass, x, y })
            })
            .collect()
    }

    /// A block with the lines on all four sides.
    pub(super) fn framed(&self, block: BlockId, bounds: &Bounds) -> Window {
        let span = |index: i64, size: Option<u32>| match size {
            Some(size @ ..=MOST_IN_ONE_BLOCK) => (-1, size as usize + 2),
            _ => (
                index * self.stride as i64 + self.offset(block.pass),
                self.stride + 1,
            ),
        };
        let ((x, width), (y, height)) =
            (span(block.x, bounds.size[0]), span(block.y, bounds.size[1]));
        Window {
            x,
            y,
            width,
            height,
        }
    }

    /// The cells of a block and one line.
    pub(super) fn cells_per_block(&self, bounds: &Bounds) -> usize {
        let framed = self.framed(
            BlockId {
                pass: 0,
                x: 0,
                y: 0,
            },
            bounds,
        );
        (framed.width - 1) * (framed.height - 1) * self.levels()
    }

    /// The random numbers of one block, which are unrelated to those of any other.
    pub(super) fn rng(&self, seed: u64, block: BlockId) -> Rng {
        let x = block.x.wrapping_mul(self.count as i64);
        Rng::new(
            seed,
            Purpose::Pass,
            x.wrapping_add(block.pass as i64),
            block.y,
        )
    }

    /// Spreads the layers' lines evenly, and puts the last layer's on multiples of the stride.
    fn offset(&self, pass: usize) -> i64 {
        ((self.count - 1 - pass) * self.stride / self.count) as i64
    }
}
