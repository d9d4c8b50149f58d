use crate::{
    grid::Side,
    rules::{VariantId, WeightMap},
    tileset::Choices,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    Open,
    Given(VariantId),
    /// One of the board's `choices` with this index.
    Among(u32),
    /// A tile that the region must fit. Two of these need not fit each other.
    Outside(VariantId),
    Absent,
}

/// A region to fill, row by row from the south-west.
#[derive(Clone, Debug, Default)]
pub(crate) struct Board {
    pub width: usize,
    pub height: usize,
    /// Whether the east edge joins the west one, and the north edge the south one.
    pub wraps: (bool, bool),
    pub cells: Vec<Cell>,
    pub choices: Vec<Choices>,
    /// In place of the kit's.
    pub weights: Option<WeightMap>,
    /// The variant to try first in each cell. It may be empty.
    pub preferred: Vec<VariantId>,
}

impl Board {
    pub fn open(width: usize, height: usize, wraps: (bool, bool)) -> Self {
        Self {
            width,
            height,
            wraps,
            cells: vec![Cell::Open; width * height],
            ..Self::default()
        }
    }

    /// Lets a cell hold only one of these.
    pub fn limit(&mut self, cell: usize, choices: &Choices) {
        self.cells[cell] = match choices[..] {
            [only] => Cell::Given(only),
            _ => {
                self.choices.push(choices.clone());
                Cell::Among(self.choices.len() as u32 - 1)
            }
        };
    }

    /// The index of the cell at `x`, `y`, which may lie across a joined edge.
    pub fn index(&self, x: i64, y: i64) -> Option<usize> {
        let along = |at: i64, size: usize, wraps: bool| match usize::try_from(at) {
            Ok(inside) if inside < size => Some(inside),
            _ => wraps.then(|| at.rem_euclid(size as i64) as usize),
        };
        Some(
            along(y, self.height, self.wraps.1)? * self.width + along(x, self.width, self.wraps.0)?,
        )
    }

    /// The cell across `side` of the one at `x`, `y`, if the two have to fit.
    pub fn link(&self, x: usize, y: usize, side: Side) -> Option<usize> {
        let (dx, dy) = side.offset();
        let other = self.index(x as i64 + dx, y as i64 + dy)?;
        match (self.cells[y * self.width + x], self.cells[other]) {
            (Cell::Absent, _) | (_, Cell::Absent) | (Cell::Outside(_), Cell::Outside(_)) => None,
            _ => Some(other),
        }
    }
}
