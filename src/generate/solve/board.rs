use crate::generate::{
    grid::{Slab, Window},
    rules::{Rules, VariantId, WeightMap, bits},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Any variant of its level.
    Open,
    /// Part of the board, and limited to one variant, which must fit all its neighbours.
    Given(VariantId),
    /// One of a set, which the board knows by this number.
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
    /// The sets of cells that are `Among`, end to end, each after its number of words.
    pub choices: Vec<u64>,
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
    pub fn limit(&mut self, cell: usize, choices: &[VariantId]) {
        let most = choices.iter().max().map_or(0, |&most| usize::from(most));
        let mut set = vec![0; bits::words_for(most + 1)];
        for &variant in choices {
            bits::insert(&mut set, variant.into());
        }
        self.limit_to_set(cell, &set);
    }

    pub fn limit_to_set(&mut self, cell: usize, set: &[u64]) {
        let start = self.choices.len();
        self.choices.push(set.len() as u64);
        self.choices.extend_from_slice(set);
        self.give_last_set(cell, start);
    }

    fn give_last_set(&mut self, cell: usize, start: usize) {
        self.cells[cell] = match bits::only_member(&self.choices[start + 1..]) {
            Some(only) => {
                self.choices.truncate(start);
                Cell::Given(only as VariantId)
            }
            None => Cell::Among(start as u32),
        };
    }

    /// The set of a cell that is `Among`. It may lack words of 0 at its end.
    pub fn set(&self, number: u32) -> &[u64] {
        &self.choices[number as usize + 1..][..self.choices[number as usize] as usize]
    }

    /// Takes from a cell that is solved for all choices that are not in a set.
    pub fn restrict(&mut self, cell: usize, set: &[u64], rules: &Rules) {
        let start = self.choices.len();
        match self.cells[cell] {
            Cell::Open => {
                self.choices.push(set.len() as u64);
                self.choices
                    .extend_from_slice(&rules.drawable(cell % self.slab.levels));
            }
            Cell::Among(number) if !bits::is_subset(self.set(number), set) => {
                let own = number as usize;
                self.choices
                    .extend_from_within(own..=own + self.set(number).len());
            }
            Cell::Given(only) if !bits::contains(set, only.into()) => self.choices.push(0),
            _ => return,
        }
        bits::intersect(&mut self.choices[start + 1..], set);
        self.give_last_set(cell, start);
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

    /// For each column, those beside it clockwise from the north, or `u32::MAX` where there is none.
    pub fn columns_beside(&self) -> Vec<[u32; 4]> {
        let (width, height) = (
            self.slab.window.width as u32,
            self.slab.window.height as u32,
        );
        let mut all = Vec::with_capacity(self.slab.window.area());
        all.extend((0..width * height).map(|own| {
            [
                own + width,
                own + 1,
                own.wrapping_sub(width),
                own.wrapping_sub(1),
            ]
        }));
        let across = |wraps: bool, column: u32| if wraps { column } else { u32::MAX };
        for south in 0..width {
            let north = south + (height - 1) * width;
            all[north as usize][0] = across(self.wraps.1, south);
            all[south as usize][2] = across(self.wraps.1, north);
        }
        for west in (0..height).map(|row| row * width) {
            let east = west + width - 1;
            all[east as usize][1] = across(self.wraps.0, west);
            all[west as usize][3] = across(self.wraps.0, east);
        }
        all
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
