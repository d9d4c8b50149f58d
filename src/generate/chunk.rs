use super::Waves;
use crate::{grid::Side, rules::VariantId};

/// A generated square of the world. Read its tiles with [`Land::tile`](crate::Land::tile).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    size: u32,
    cells: Cells,
    waves: Option<Waves>,
}

/// Row by row from the south-west. Chunks are kept for ever, so most get a byte a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Cells {
    Narrow(Box<[u8]>),
    Wide(Box<[VariantId]>),
}

impl Chunk {
    pub(crate) fn new(size: u32, cells: Vec<VariantId>, waves: Option<Waves>) -> Self {
        let cells = if cells.iter().all(|&variant| variant <= u8::MAX.into()) {
            Cells::Narrow(cells.iter().map(|&variant| variant as u8).collect())
        } else {
            Cells::Wide(cells.into())
        };
        Self { size, cells, waves }
    }

    /// How the Wavefront generator filled this chunk, or `None` if another generator did.
    pub fn waves(&self) -> Option<Waves> {
        self.waves
    }

    pub(crate) fn variant(&self, (x, y): (u32, u32)) -> VariantId {
        let index = (y * self.size + x) as usize;
        match &self.cells {
            Cells::Narrow(cells) => cells[index].into(),
            Cells::Wide(cells) => cells[index],
        }
    }

    /// Row by row from the south-west.
    pub(crate) fn variants(&self) -> Vec<VariantId> {
        match &self.cells {
            Cells::Narrow(cells) => cells.iter().map(|&variant| variant.into()).collect(),
            Cells::Wide(cells) => cells.to_vec(),
        }
    }

    /// The variant on a border, `along` cells from its west or south end.
    pub(super) fn on_border(&self, side: Side, along: u32) -> VariantId {
        self.variant(border_cell(self.size, side, along))
    }
}

/// The cell on a border of a chunk, `along` cells from its west or south end.
pub(super) fn border_cell(size: u32, side: Side, along: u32) -> (u32, u32) {
    match side {
        Side::North => (along, size - 1),
        Side::East => (size - 1, along),
        Side::South => (along, 0),
        Side::West => (0, along),
    }
}
