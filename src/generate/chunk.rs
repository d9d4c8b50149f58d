use std::sync::Arc;

use super::Waves;
use crate::generate::{
    grid::{ChunkPos, Side, Slab},
    rules::{Patch, VariantId},
};

/// A generated square of the world, on all levels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chunk {
    size: u8,
    levels: u8,
    cells: Cells,
    floors: Option<Arc<[i32]>>,
    waves: Option<Waves>,
}

/// In the order of a slab. Wavefront chunks may be kept for ever, so most get a byte a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Cells {
    Narrow(Box<[u8]>),
    Wide(Box<[VariantId]>),
}

impl Chunk {
    pub fn new(
        Patch {
            width,
            levels,
            cells,
        }: Patch,
        floors: Option<Arc<[i32]>>,
        waves: Option<Waves>,
    ) -> Self {
        let cells = if cells.iter().all(|&variant| variant <= u8::MAX.into()) {
            Cells::Narrow(cells.iter().map(|&variant| variant as u8).collect())
        } else {
            Cells::Wide(cells.into())
        };
        Self {
            size: width as u8,
            levels: levels as u8,
            cells,
            floors,
            waves,
        }
    }

    /// How the Wavefront generator filled this chunk, or `None` if another generator did.
    pub fn waves(&self) -> Option<Waves> {
        self.waves
    }

    pub fn slab(&self, at: ChunkPos) -> Slab {
        Slab {
            window: at.window(self.size.into()),
            levels: self.levels.into(),
            floors: self.floors.clone(),
        }
    }

    pub fn variant(&self, index: usize) -> VariantId {
        match &self.cells {
            Cells::Narrow(cells) => cells[index].into(),
            Cells::Wide(cells) => cells[index],
        }
    }

    pub fn patch(&self) -> Patch {
        let cells = match &self.cells {
            Cells::Narrow(cells) => cells.iter().map(|&variant| variant.into()).collect(),
            Cells::Wide(cells) => cells.to_vec(),
        };
        Patch {
            width: self.size.into(),
            levels: self.levels.into(),
            cells,
        }
    }

    /// The variant on a border, `along` cells from its west or south end.
    pub(super) fn on_border(&self, side: Side, along: u32, level: usize) -> VariantId {
        let (x, y) = border_cell(self.size.into(), side, along);
        self.variant((y * u32::from(self.size) + x) as usize * usize::from(self.levels) + level)
    }
}

/// The cell on a border of a chunk, `along` cells from its west or south end.
pub(super) fn border_cell(size: u32, side: Side, along: u32) -> (u32, u32) {
    match side {
        Side::North => (along, size - 1),
        Side::East => (size - 1, along),
        Side::South => (along, 0),
        Side::West | Side::Up | Side::Down => (0, along),
    }
}
