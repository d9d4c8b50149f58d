//! Scatters the *compounds* of a map over its quilt.
//!
//! A compound lies in the ground and cannot be cut anywhere, such as an island whose shore fits
//! together in only one way. No seam and no block's frame may cross it. So each lies within one
//! block of the last pass, and is laid over the pieces. The draws are frozen.

use super::{QuiltSpec, motif::Motif};
use crate::generate::{
    fill::{Example, MapCell, OFF_THE_MAP},
    grid::Window,
    math::random::{Purpose, Rng},
    rules::Patch,
    structure::Bounds,
};

/// A compound that finds no room in its block after so many draws is left out.
const TRIES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scatter {
    /// Where each compound is in the example, with a ring of ground. There is at least one. They
    /// follow the maps, from south to north, and no piece is cut from them.
    pub compounds: Vec<Window>,
    /// The stride of the passes.
    pub side: u16,
    /// The world has one compound for so many cells, where there is room.
    pub cells_for_each: u32,
}

impl Scatter {
    pub const MAX_SIDE: usize = 128;
    /// The most cells across a compound with its ring.
    pub const MAX_SPAN: usize = Self::MAX_SIDE - Motif::APART;
    pub const LEAST_CELLS_FOR_EACH: u32 = 64;

    /// Whether a scatter from a save can be used with an example.
    pub(super) fn is_in_range(&self, example: &Example) -> bool {
        let width = example.width as usize;
        let whole = Window::of_size(width, example.cells.len() / width);
        let is_within = |&compound: &Window| whole.overlap(compound) == Some(compound);
        (Motif::APART + 1..=Self::MAX_SIDE).contains(&usize::from(self.side))
            && self.cells_for_each >= Self::LEAST_CELLS_FOR_EACH
            && !self.compounds.is_empty()
            && self.compounds.iter().all(is_within)
    }

    /// Lays the compounds over the sources of a window of the world.
    pub(super) fn lay(
        &self,
        spec: &QuiltSpec,
        bounds: &Bounds,
        seed: u64,
        window: Window,
        sources: &mut Patch<MapCell>,
    ) {
        for block in window.chunks(self.side.into()) {
            for (compound, place) in
                self.in_block(spec, bounds, seed, block.window(self.side.into()))
            {
                for (x, y) in place.overlap(window).into_iter().flat_map(Window::cells) {
                    let source =
                        (compound.y + y - place.y) * i64::from(spec.example.width) + compound.x + x
                            - place.x;
                    if spec.example.cells[source as usize] != OFF_THE_MAP {
                        sources.cells
                            [(y - window.y) as usize * window.width + (x - window.x) as usize] =
                            source as MapCell;
                    }
                }
            }
        }
    }

    /// The compounds of a block, each as its window in the example and that in the world.
    fn in_block(
        &self,
        spec: &QuiltSpec,
        bounds: &Bounds,
        seed: u64,
        block: Window,
    ) -> Vec<(Window, Window)> {
        let inset = Motif::APART / 2;
        let inner = Window::square(
            block.x + inset as i64,
            block.y + inset as i64,
            block.width - 2 * inset,
        );
        let Some(room) = bounds.clip(inner) else {
            return Vec::new();
        };
        let mut rng = Rng::new(seed, Purpose::Compounds, block.x, block.y);
        let cells_for_each = u64::from(self.cells_for_each);
        let cells = bounds.clip(block).map_or(0, Window::area) as u64;
        let count = (cells + rng.below(cells_for_each)) / cells_for_each;
        let home = spec.start.as_ref().map(|start| start.is_held.window());
        let mut placed: Vec<(Window, Window)> = Vec::new();
        for _ in 0..count {
            let compound = self.compounds[rng.index(self.compounds.len())];
            let is_clear = |place: &Window| {
                let mut taken = placed.iter().map(|&(_, other)| other).chain(home);
                room.overlap(*place) == Some(*place)
                    && taken.all(|other| other.grown(Motif::APART).overlap(*place).is_none())
            };
            let place = (0..TRIES)
                .map(|_| draw_place(spec, compound, room, &mut rng))
                .find(is_clear);
            placed.extend(place.map(|place| (compound, place)));
        }
        placed
    }
}

/// A place for a compound that is in step with the quilt's period. It may not lie all within `room`.
fn draw_place(spec: &QuiltSpec, compound: Window, room: Window, rng: &mut Rng) -> Window {
    let mut along = |axis: usize, first: i64, spare: usize, in_example: i64| {
        let drawn = first + rng.index(spare + 1) as i64;
        let period = i64::from(spec.period[axis]);
        drawn - (drawn % period + i64::from(spec.origin[axis]) - in_example).rem_euclid(period)
    };
    Window {
        x: along(
            0,
            room.x,
            room.width.saturating_sub(compound.width),
            compound.x,
        ),
        y: along(
            1,
            room.y,
            room.height.saturating_sub(compound.height),
            compound.y,
        ),
        ..compound
    }
}
