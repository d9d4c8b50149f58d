//! The overlapping model in three dimensions: over voxels, or over the pixels and frames of an animation.
//!
//! A cell of the world shows the lowest south-west corner of its pattern.

use std::collections::HashMap;

use super::overlapping::{self, Options};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{
        grid::{Pose, Side},
        rules::{MAX_VARIANTS, Patch, Rules, VariantId, VariantWeight},
    },
    tileset::{
        Art, Catalog, Content, Models, Settings, Stacking, Storeys, Tile, Variant, Written,
        WrittenGround, color,
    },
};

/// Cells times the cells of a window times the poses. These take about two seconds.
const MAX_WORK: usize = 1 << 29;
/// What a window has above a model without empty space. No pattern can stand on one that has only this above its corner.
const ABOVE_THE_MODEL: u16 = u16::MAX;
const USUAL_N: usize = 3;
const EMPTY_VOXEL: u16 = 0;

pub(super) struct Volume {
    /// To the east, to the north, and upward or onward in time.
    pub size: [usize; 3],
    /// Layer by layer, and each row by row from the south-west. They are indices into the colours.
    pub cells: Vec<u16>,
    /// Of voxels, the first is that of an empty one.
    pub colors: Vec<[u8; 4]>,
}

/// How windows are cut from a volume.
struct Cutting {
    n: usize,
    poses: Vec<Pose>,
    wraps: bool,
    /// What lies above the last layer. Without it, the first does.
    above: Option<u16>,
}

#[derive(Default)]
struct Found {
    windows: Vec<Vec<u16>>,
    counts: Vec<u32>,
    storeys: Vec<Storeys>,
    /// The volume itself as patterns, in the order of a slab.
    sample: Vec<VariantId>,
}

pub(super) fn learn_voxels(
    mut volume: Volume,
    options: &Options,
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let has_space = options.wrap.is_none();
    if has_space {
        volume = volume.with_space(options.n.unwrap_or(USUAL_N));
    }
    let cutting = Cutting {
        n: USUAL_N,
        poses: Pose::ALL[..options.symmetry.unwrap_or(4)].into(),
        wraps: options.wrap.unwrap_or(true),
        above: Some(if has_space {
            EMPTY_VOXEL
        } else {
            ABOVE_THE_MODEL
        }),
    };
    let mut content = learn(&volume, &with_n(cutting, options, &volume), place, findings)?;
    content.catalog.tiles[usize::from(EMPTY_VOXEL)].name = "empty".into();
    content.catalog.art.models = Some(Models::voxels().into());
    content.settings.chunk_size = Settings::CHUNK_SIZE_IN_3D;
    Some(content)
}

pub(super) fn learn_animation(
    volume: Volume,
    options: &Options,
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let poses = overlapping::SYMMETRIES
        .into_iter()
        .take(options.symmetry.unwrap_or(1))
        .filter_map(Pose::new)
        .collect();
    // With 3, a loop is mostly rigid, and very slow.
    let cutting = Cutting {
        n: options.n.unwrap_or(2).max(2),
        poses,
        wraps: options.wrap.unwrap_or(true),
        above: None,
    };
    learn(&volume, &cutting, place, findings)
}

/// Windows of one cell would not overlap, so the least is 2. That is also the default for a sample with much detail.
fn with_n(usual: Cutting, options: &Options, volume: &Volume) -> Cutting {
    let suits = || {
        volume.cells.len() * USUAL_N.pow(3) * usual.poses.len() <= MAX_WORK
            && volume.size[0].min(volume.size[1]) >= USUAL_N
            && find(volume, &usual).is_some_and(|found| found.windows.len() <= MAX_VARIANTS / 2)
    };
    Cutting {
        n: options
            .n
            .unwrap_or_else(|| if suits() { USUAL_N } else { 2 })
            .max(2),
        ..usual
    }
}

fn learn(
    volume: &Volume,
    cutting: &Cutting,
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let ([width, depth, height], n) = (volume.size, cutting.n);
    if !cutting.wraps && n > width.min(depth) {
        findings.error(
            Code::EmptyTileset,
            place,
            format!("a sample of {width}x{depth}x{height} has no window of {n}x{n}x{n}"),
            "use a smaller `n`, or leave `wrap` out",
        );
        return None;
    }
    if volume.cells.len() * n.pow(3) * cutting.poses.len() > MAX_WORK {
        findings.error(
            Code::Limit,
            place,
            format!("a sample of {width}x{depth}x{height} is too large for windows of {n}x{n}x{n}"),
            "use a smaller `n` or `symmetry`, or cut out a part",
        );
        return None;
    }
    let Some(found) = find(volume, cutting) else {
        let smaller = (2..n).rev().find_map(|n| {
            Some((
                n,
                find(
                    volume,
                    &Cutting {
                        n,
                        poses: cutting.poses.clone(),
                        ..*cutting
                    },
                )?
                .windows
                .len(),
            ))
        });
        let remedy = smaller.map_or(
            "use a smaller `symmetry`, or a sample with fewer colours or less detail".into(),
            |(n, count)| format!("use `n: {n}`, which gives {count}"),
        );
        findings.error(
            Code::Limit,
            place,
            format!("with `n: {n}` the sample has more patterns than the limit of {MAX_VARIANTS}"),
            remedy,
        );
        return None;
    };
    let mut art = Art::default();
    art.is_pixel = true;
    let looks = Vec::from_iter(volume.colors.iter().map(|&color| art.flat(color)));
    let tiles = volume
        .colors
        .iter()
        .map(|&color| Tile::new(color::to_text(color), place.clone()))
        .collect();
    let variants = found
        .windows
        .iter()
        .map(|window| {
            Variant::new(
                window[0].into(),
                vec![Pose::default()],
                [looks[usize::from(window[0])]].into(),
            )
        })
        .collect();
    let weights = found
        .windows
        .iter()
        .zip(&found.counts)
        .map(|(window, &count)| VariantWeight {
            part: count.into(),
            ..VariantWeight::plain(window[0].into(), count.into())
        })
        .collect();
    let loops = cutting.above.is_none();
    Some(Content {
        ground: cutting.wraps.then_some(WrittenGround::LastResort(Patch {
            width,
            levels: height,
            cells: found.sample,
        })),
        is_volume: true,
        continuations: found
            .windows
            .iter()
            .filter(|window| window.contains(&ABOVE_THE_MODEL))
            .count(),
        stacking: Some(Stacking {
            count: height as u32,
            loops,
            storeys: if loops { Vec::new() } else { found.storeys },
        }),
        ..Content::new(
            place.clone(),
            Catalog::new(tiles, variants, art),
            overlapping_rules(&found.windows, n),
            weights,
            Written::Pairs,
        )
    })
}

/// `None` if there are too many.
fn find(
    volume: &Volume,
    Cutting {
        n,
        poses,
        wraps,
        above,
    }: &Cutting,
) -> Option<Found> {
    let (mut found, mut numbers, mut window) = (
        Found::default(),
        HashMap::<Vec<u16>, usize>::new(),
        Vec::new(),
    );
    for &pose in poses {
        let Volume {
            size: [width, depth, height],
            cells,
            ..
        } = volume.posed(pose);
        let span = |size: usize| if *wraps { size } else { size + 1 - n };
        for (x, y, z) in (0..span(depth))
            .flat_map(|y| (0..span(width)).flat_map(move |x| (0..height).map(move |z| (x, y, z))))
        {
            window.clear();
            for (layer, row) in (z..z + n).flat_map(|layer| (y..y + n).map(move |row| (layer, row)))
            {
                match above.filter(|_| layer >= height) {
                    Some(above) => window.extend(std::iter::repeat_n(above, *n)),
                    None => window.extend((x..x + n).map(|x| {
                        cells[(layer % height * depth + row % depth) * width + x % width]
                    })),
                }
            }
            let number = numbers.get(&window).copied().unwrap_or_else(|| {
                found.windows.push(window.clone());
                found.counts.push(0);
                found.storeys.push(Storeys {
                    top: window[n * n..].iter().all(|&cell| Some(cell) == *above),
                    ..Storeys::default()
                });
                *numbers
                    .entry(window.clone())
                    .or_insert(found.windows.len() - 1)
            });
            if number == MAX_VARIANTS {
                return None;
            }
            found.counts[number] += 1;
            found.storeys[number].bottom |= z == 0;
            found.storeys[number].between |= z > 0;
            if pose == Pose::default() {
                found.sample.push(number as VariantId);
            }
        }
    }
    Some(found)
}

/// Windows may be neighbours if they agree where they then overlap.
fn overlapping_rules(windows: &[Vec<u16>], n: usize) -> Rules {
    let mut numbers = HashMap::new();
    let mut overlap = |window: &[u16], side: Side| {
        let (stride, lost) = match side {
            Side::East => (1, 0),
            Side::West => (1, n - 1),
            Side::North => (n, 0),
            Side::South => (n, n - 1),
            Side::Up => (n * n, 0),
            Side::Down => (n * n, n - 1),
        };
        let shared = Vec::from_iter(
            window
                .iter()
                .enumerate()
                .filter(|(index, _)| index / stride % n != lost)
                .map(|(_, cell)| *cell),
        );
        let next = numbers.len();
        *numbers.entry(shared).or_insert(next)
    };
    let overlaps = Vec::from_iter(
        windows
            .iter()
            .map(|window| Side::ALL.map(|side| overlap(window, side))),
    );
    Rules::from_fn(&Side::ALL, windows.len(), |one, side, other| {
        overlaps[one][side.index()] == overlaps[other][side.opposite().index()]
    })
}

impl Volume {
    fn with_cells(&self, size: [usize; 3], cell: impl Fn(usize, usize, usize) -> u16) -> Self {
        let places = (0..size[2])
            .flat_map(|z| (0..size[1]).flat_map(move |y| (0..size[0]).map(move |x| (x, y, z))));
        Self {
            size,
            cells: places.map(|(x, y, z)| cell(x, y, z)).collect(),
            colors: self.colors.clone(),
        }
    }

    fn at(&self, x: usize, y: usize, z: usize) -> u16 {
        self.cells[(z * self.size[1] + y) * self.size[0] + x]
    }

    /// With empty voxels to the east and the north, which lie all round once it wraps.
    fn with_space(&self, space: usize) -> Self {
        let [width, depth, height] = self.size;
        self.with_cells([width + space, depth + space, height], |x, y, z| {
            if x < width && y < depth {
                self.at(x, y, z)
            } else {
                EMPTY_VOXEL
            }
        })
    }

    fn posed(&self, pose: Pose) -> Self {
        let mut volume = self.with_cells(self.size, |x, y, z| self.at(x, y, z));
        for _ in 0..pose.turns() {
            let [width, depth, height] = volume.size;
            volume = volume.with_cells([depth, width, height], |x, y, z| {
                volume.at(y, depth - 1 - x, z)
            });
        }
        if pose.is_mirrored() {
            volume = volume.with_cells(volume.size, |x, y, z| {
                volume.at(volume.size[0] - 1 - x, y, z)
            });
        }
        volume
    }
}
