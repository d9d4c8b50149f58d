use crate::{
    grid::{Slab, Window},
    rules::{Choices, Rules, VariantId, WeightMap, bits},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Any variant of its level.
    Open,
    /// Part of the board, and limited to one variant, which must fit all its neighbours.
    Given(VariantId),
    /// One of the board's `choices` with this index.
    Among(u32),
    /// A tile that is taken on trust: open cells must fit it, but two of these need not fit each other.
    Fixed(VariantId),
    /// No part of the board. It limits nothing.
    Absent,
}

impl Cell {
    /// Whether a search chooses its variant.
    pub fn is_solved_for(self) -> bool {
        !matches!(self, Cell::Fixed(_) | Cell::Absent)
    }
}

/// A region to fill.
#[derive(Clone, Debug)]
pub(crate) struct Board {
    pub slab: Slab,
    /// Whether the east edge joins the west one, and the north edge the south one.
    pub wraps: (bool, bool),
    pub cells: Vec<Cell>,
    pub choices: Vec<Choices>,
    /// In place of the model's.
    pub weights: Option<WeightMap>,
    /// The variant to try first in each cell. It may be empty, and a number that is no variant prefers none.
    pub preferred: Vec<VariantId>,
    /// For each cell, the next in a ring of cells that must hold the same variant. It may be empty.
    pub twins: Vec<u32>,
}

impl Board {
    /// With every cell open.
    pub fn over(slab: Slab) -> Self {
        Self {
            cells: vec![Cell::Open; slab.len()],
            slab,
            wraps: (false, false),
            choices: Vec::new(),
            weights: None,
            preferred: Vec::new(),
            twins: Vec::new(),
        }
    }

    pub fn open((width, height): (usize, usize), levels: usize, wraps: (bool, bool)) -> Self {
        let slab = Slab::flat(
            Window {
                x: 0,
                y: 0,
                width,
                height,
            },
            levels,
        );
        Self {
            wraps,
            ..Self::over(slab)
        }
    }

    pub fn is_guided(&self) -> bool {
        self.weights
            .as_ref()
            .is_some_and(|map| map.preferences.is_some())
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

    /// Takes from a cell that is solved for all choices that are not in a set.
    pub fn restrict(&mut self, cell: usize, set: &[u64], rules: &Rules) {
        let is_in_set = |variant: &VariantId| bits::contains(set, (*variant).into());
        let left: Choices = match self.cells[cell] {
            Cell::Open => bits::members(&rules.drawable(cell % self.slab.levels))
                .map(|variant| variant as VariantId)
                .filter(is_in_set)
                .collect(),
            Cell::Given(only) => [only].into_iter().filter(is_in_set).collect(),
            Cell::Among(choices) => self.choices[choices as usize]
                .iter()
                .copied()
                .filter(is_in_set)
                .collect(),
            Cell::Fixed(_) | Cell::Absent => return,
        };
        self.limit(cell, &left);
    }

    pub fn cells_of(&mut self, column: usize) -> &mut [Cell] {
        &mut self.cells[column * self.slab.levels..][..self.slab.levels]
    }

    /// The cell of a flat board so far east and north of another.
    #[inline]
    pub fn shifted(&self, cell: usize, x: i64, y: i64) -> Option<usize> {
        let width = self.slab.window.width as u32;
        self.column(
            i64::from(cell as u32 % width) + x,
            i64::from(cell as u32 / width) + y,
        )
    }

    /// The column so far from the south-west corner, which may lie across a joined edge.
    pub fn column(&self, x: i64, y: i64) -> Option<usize> {
        let along = |at: i64, size: usize, wraps: bool| match usize::try_from(at) {
            Ok(inside) if inside < size => Some(inside),
            _ => wraps.then(|| at.rem_euclid(size as i64) as usize),
        };
        let Window { width, height, .. } = self.slab.window;
        Some(along(y, height, self.wraps.1)? * width + along(x, width, self.wraps.0)?)
    }
}
