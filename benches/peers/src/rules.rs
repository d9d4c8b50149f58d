//! Tilesets read with no logic from the crate: the peers' input, and the judge of all output.

mod sample;
mod sockets;
mod xml;

use std::collections::HashSet;

use bevy_wfc_chunk::Tileset;

/// North, east, south, west, up and down.
pub const STEPS: [[i64; 3]; 6] = [
    [0, 1, 0],
    [1, 0, 0],
    [0, -1, 0],
    [-1, 0, 0],
    [0, 0, 1],
    [0, 0, -1],
];

/// A tile's name and pose.
pub type Named = (String, u8);

pub struct Rules {
    pub name: String,
    /// The same rules and weights, as the crate reads them.
    pub tileset: Tileset,
    pub weights: Vec<f64>,
    /// For each variant and each of its sides, the variants that may lie there.
    pub allowed: Vec<Vec<Vec<usize>>>,
    /// The variant that each name and pose stands for. A sample has none.
    pub variants: Vec<(Named, usize)>,
    /// The patterns of a sample, row by row from the south-west.
    pub patterns: Vec<Vec<String>>,
}

/// A filled box, with x fastest and the level slowest.
pub struct Map<T> {
    pub size: [usize; 3],
    pub cells: Vec<T>,
}

impl<T> Map<T> {
    pub fn from_fn(
        size @ [width, height, levels]: [usize; 3],
        cell: impl Fn(i64, i64, i64) -> T,
    ) -> Self {
        let at = |index: usize| {
            cell(
                (index % width) as i64,
                (index / width % height) as i64,
                (index / width / height) as i64,
            )
        };
        Self {
            size,
            cells: (0..width * height * levels).map(at).collect(),
        }
    }

    fn beside(&self, index: usize, step: [i64; 3]) -> Option<&T> {
        let [width, height, _] = self.size;
        let at = [
            index % width,
            index / width % height,
            index / width / height,
        ];
        let [x, y, level] = [0, 1, 2].map(|axis| {
            at[axis]
                .checked_add_signed(step[axis] as isize)
                .filter(|&to| to < self.size[axis])
        });
        Some(&self.cells[(level? * height + y?) * width + x?])
    }
}

impl Rules {
    fn allowed_by(
        count: usize,
        sides: usize,
        fits: impl Fn(usize, usize, usize) -> bool,
    ) -> Vec<Vec<Vec<usize>>> {
        let on = |own, side| (0..count).filter(|&other| fits(own, side, other)).collect();
        (0..count)
            .map(|own| (0..sides).map(|side| on(own, side)).collect())
            .collect()
    }

    pub fn check_variants(&self, map: &Map<Option<usize>>) {
        for (index, own) in map
            .cells
            .iter()
            .enumerate()
            .filter_map(|(index, &own)| Some((index, own?)))
        {
            for (allowed, step) in self.allowed[own].iter().zip(STEPS) {
                assert!(
                    map.beside(index, step)
                        .and_then(Option::as_ref)
                        .is_none_or(|other| allowed.contains(other)),
                    "{}: a forbidden pair",
                    self.name
                );
            }
        }
    }

    pub fn check_names(&self, map: &Map<Named>) {
        if self.patterns.is_empty() {
            let variant = |tile: &Named| {
                Some(
                    self.variants
                        .iter()
                        .find(|(own, _)| own == tile)
                        .expect("the tile exists")
                        .1,
                )
            };
            return self.check_variants(&Map {
                size: map.size,
                cells: map.cells.iter().map(variant).collect(),
            });
        }
        let patterns = HashSet::<_>::from_iter(&self.patterns);
        let n = self.patterns[0].len().isqrt() as i64;
        for index in 0..map.cells.len() {
            let window: Option<Vec<_>> = (0..n * n)
                .map(|at| Some(map.beside(index, [at % n, at / n, 0])?.0.clone()))
                .collect();
            assert!(
                window.is_none_or(|window| patterns.contains(&window)),
                "{}: a window is not in the sample",
                self.name
            );
        }
    }
}

/// Where a pose takes a point.
fn moved([mut x, mut y]: [i64; 2], pose: u8) -> [i64; 2] {
    for _ in 0..pose % 4 {
        (x, y) = (-y, x);
    }
    [if pose >= 4 { -x } else { x }, y]
}
