//! The n-by-n windows of a sample, and which of them may overlap.

use std::collections::HashMap;

use crate::generate::{
    grid::{Pose, Side, Window},
    rules::{MAX_VARIANTS, Patch, Rules, VariantId},
};

/// The poses that `symmetry` adds one by one: each turn, and then its mirror image.
pub(crate) const SYMMETRIES: [u8; 8] = [0, 4, 1, 5, 2, 6, 3, 7];

/// What a window has below a sample with a floor. No pattern can stand under one that has it.
const UNDER_THE_FLOOR: u16 = u16::MAX;

/// The number and pose of each cell's tile, top row first.
pub(super) struct Grid {
    pub width: usize,
    pub cells: Vec<(u16, Pose)>,
}

pub(super) struct Patterns {
    /// Each pattern's top-left cell, which is what a cell of the world shows.
    pub shown: Vec<(u16, Pose)>,
    pub counts: Vec<u32>,
    /// The cells of each pattern in turn, top row first.
    pub pixels: Vec<u16>,
    /// The column and row in the sample of that cell, where the pattern was first seen.
    pub origins: Vec<(usize, usize)>,
    /// If there is a floor, whether each pattern is in the top row, and in the bottom row.
    pub rims: Vec<[bool; 2]>,
    pub rules: Rules,
    /// The sample itself, as patterns.
    pub sample: Patch,
}

/// The sample in one pose, with its cells packed so that windows hash quickly.
struct View {
    width: usize,
    height: usize,
    cells: Vec<u16>,
    /// Where each cell is in the sample.
    sources: Vec<usize>,
}

impl Patterns {
    /// `None` if there are too many. Without `wrap`, the sample must hold a window.
    pub fn find(
        grid: &Grid,
        is_flat: &[bool],
        n: usize,
        symmetry: usize,
        wrap: bool,
        has_floor: bool,
    ) -> Option<Self> {
        let mut numbers: HashMap<Vec<u16>, VariantId> = HashMap::new();
        let (mut windows, mut counts, mut origins, mut maps) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut window, mut rims) = (Vec::new(), Vec::new());
        for pose in SYMMETRIES.into_iter().take(symmetry).filter_map(Pose::new) {
            let view = View::new(grid, is_flat, pose);
            let span = |size: usize| if wrap { size } else { size + 1 - n };
            let mut map = Patch {
                levels: 1,
                width: span(view.width),
                cells: Vec::new(),
            };
            let rows = if has_floor {
                view.height
            } else {
                span(view.height)
            };
            for (x, y) in (0..rows)
                .rev()
                .flat_map(|y| (0..span(view.width)).map(move |x| (x, y)))
            {
                view.window(x, y, n, &mut window);
                if has_floor {
                    window[n * n.min(rows - y)..].fill(UNDER_THE_FLOOR);
                }
                let number = numbers.get(&window).copied().unwrap_or_else(|| {
                    let source = view.sources[y * view.width + x];
                    origins.push((source % grid.width, source / grid.width));
                    counts.push(0);
                    windows.push(window.clone());
                    *numbers
                        .entry(window.clone())
                        .or_insert((windows.len() - 1) as VariantId)
                });
                if windows.len() > MAX_VARIANTS {
                    return None;
                }
                counts[usize::from(number)] += 1;
                map.cells.push(number);
                if has_floor {
                    rims.resize(windows.len(), [false; 2]);
                    let [is_top, is_bottom] = &mut rims[usize::from(number)];
                    (*is_top, *is_bottom) = (*is_top || y == 0, *is_bottom || y + 1 == rows);
                }
            }
            maps.push(map);
        }
        Some(Self {
            shown: windows
                .iter()
                .map(|window| {
                    (
                        window[0] / 8,
                        Pose::new((window[0] % 8) as u8).unwrap_or_default(),
                    )
                })
                .collect(),
            rules: if n == 1 {
                observed(&maps, windows.len(), wrap, has_floor)
            } else {
                overlapping(&windows, n)
            },
            pixels: windows.concat(),
            counts,
            origins,
            rims,
            sample: maps.into_iter().next()?,
        })
    }
}

impl View {
    fn new(grid: &Grid, is_flat: &[bool], pose: Pose) -> Self {
        let (mut width, mut height) = (grid.width, grid.cells.len() / grid.width);
        let mut sources = Vec::from_iter(0..grid.cells.len());
        for _ in 0..pose.turns() {
            let column = |x| sources.iter().skip(x).step_by(width).copied();
            sources = (0..width).rev().flat_map(column).collect();
            (width, height) = (height, width);
        }
        if pose.is_mirrored() {
            sources.chunks_mut(width).for_each(<[usize]>::reverse);
        }
        let packed = |&source: &usize| {
            let (tile, own) = grid.cells[source];
            tile * 8
                + if is_flat[usize::from(tile)] {
                    0
                } else {
                    own.then(pose).number().into()
                }
        };
        Self {
            width,
            height,
            cells: sources.iter().map(packed).collect(),
            sources,
        }
    }

    fn window(&self, x: usize, y: usize, n: usize, window: &mut Vec<u16>) {
        window.clear();
        for row in (y..y + n).map(|y| &self.cells[y % self.height * self.width..][..self.width]) {
            match row.get(x..x + n) {
                Some(cells) => window.extend_from_slice(cells),
                None => window.extend((x..x + n).map(|x| row[x % self.width])),
            }
        }
    }
}

/// Windows may be neighbours if they agree where they then overlap.
fn overlapping(windows: &[Vec<u16>], n: usize) -> Rules {
    let mut numbers = HashMap::new();
    let mut overlap = |window: &[u16], side: Side| {
        let is_shared = |&(index, _): &(usize, &u16)| match side {
            Side::North => index / n != n - 1,
            Side::East => index % n != 0,
            Side::South => index / n != 0,
            Side::West | Side::Up | Side::Down => index % n != n - 1,
        };
        let next = numbers.len();
        let shared = Vec::from_iter(
            window
                .iter()
                .enumerate()
                .filter(is_shared)
                .map(|(_, cell)| *cell),
        );
        *numbers.entry(shared).or_insert(next)
    };
    let overlaps = Vec::from_iter(
        windows
            .iter()
            .map(|window| Side::COMPASS.map(|side| overlap(window, side))),
    );
    Rules::from_fn(&Side::COMPASS, windows.len(), |one, side, other| {
        overlaps[one][side.index()] == overlaps[other][side.opposite().index()]
    })
}

/// Single cells do not overlap, so they may be neighbours if the sample has them so.
fn observed(maps: &[Patch], count: usize, wrap: bool, has_floor: bool) -> Rules {
    let mut rules = Rules::new(&Side::COMPASS, count);
    for map in maps {
        let whole = Window {
            x: 0,
            y: 0,
            width: map.width,
            height: map.height(),
        };
        for ((x, y), side) in whole
            .cells()
            .flat_map(|cell| [(cell, Side::East), (cell, Side::North)])
        {
            let (to_x, to_y) = (x + side.offset().0, y + side.offset().1);
            if wrap && !(has_floor && side == Side::North) || whole.contains(to_x, to_y) {
                rules.allow(
                    map.repeated(x, y)[0].into(),
                    side,
                    map.repeated(to_x, to_y)[0].into(),
                );
            }
        }
    }
    rules
}
