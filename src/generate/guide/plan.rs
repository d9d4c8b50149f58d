//! Plans: a small picture or a coarse world, each of whose pixels covers a square of cells.

use std::{ops::RangeInclusive, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{Guide, NO_WISH, Shape, Source, Wishes, areas::interpolated};
use crate::generate::{
    grid::{CellPos, Window},
    math::{
        gradient_noise::GradientNoise,
        random::{Purpose, hash},
    },
    rules::Patch,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The cells along a side of a pixel.
    pub scale: u32,
    /// About how many cells its borders stray.
    pub wobble: u32,
    pub picture: Picture,
    pub legend: Vec<Planned>,
}

/// Gives each pixel an index into the legend. One past its end wishes nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Picture {
    /// Row by row from the south-west, which lies at cell (0, 0).
    Image { width: u32, pixels: Vec<u8> },
    /// The coarse world of this number, with an index for each of its variants.
    World { number: u8, entries: Vec<u8> },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Planned {
    Terrain(u8),
    Biome(u8),
    Nothing,
}

/// Gives any window of a coarse world.
pub(crate) type CoarseWorld = Box<dyn Fn(Window) -> Patch + Send + Sync>;

impl Plan {
    pub const SCALES: RangeInclusive<u32> = 1..=4096;
    pub const WOBBLES: RangeInclusive<u32> = 0..=32;

    pub(super) fn is_in_range(&self, terrains: usize, biomes: usize, worlds: &[usize]) -> bool {
        let is_target = |target: &Planned| match *target {
            Planned::Terrain(terrain) => usize::from(terrain) < terrains,
            Planned::Biome(biome) => usize::from(biome) < biomes,
            Planned::Nothing => true,
        };
        let has_picture = match &self.picture {
            Picture::Image { width, pixels } => {
                *width > 0 && pixels.len().is_multiple_of(*width as usize)
            }
            Picture::World { number, entries } => {
                worlds.get(usize::from(*number)) == Some(&entries.len())
            }
        };
        Self::SCALES.contains(&self.scale)
            && Self::WOBBLES.contains(&self.wobble)
            && has_picture
            && self.legend.iter().all(is_target)
    }
}

/// The plans of one world.
pub(crate) struct Plans {
    guide: Arc<Guide>,
    seed: u64,
    worlds: Vec<CoarseWorld>,
}

/// Some pixels of a plan.
struct Pixels {
    window: Window,
    targets: Vec<Planned>,
}

impl Pixels {
    /// The pixel of a cell, and the eight around that.
    fn around(&self, cell: CellPos, scale: u32) -> impl Iterator<Item = Planned> {
        let (x, y) = (
            cell.x.div_euclid(scale.into()),
            cell.y.div_euclid(scale.into()),
        );
        Window::square(x, y, 1)
            .grown(1)
            .cells()
            .map(|(x, y)| self.at(x, y))
    }

    fn at(&self, x: i64, y: i64) -> Planned {
        self.window
            .index(CellPos::new(x, y))
            .map_or(Planned::Nothing, |index| self.targets[index])
    }
}

impl Plans {
    pub fn new(guide: Arc<Guide>, seed: u64, worlds: Vec<CoarseWorld>) -> Self {
        Self {
            guide,
            seed,
            worlds,
        }
    }

    /// Those that name a biome, in the order of the guide.
    pub fn with_biomes(&self) -> impl DoubleEndedIterator<Item = &Plan> {
        self.guide.sources.iter().filter_map(|source| match source {
            Source::Plan(plan)
                if plan
                    .legend
                    .iter()
                    .any(|target| matches!(target, Planned::Biome(_))) =>
            {
                Some(plan)
            }
            _ => None,
        })
    }

    /// Overwrites the biome of each cell for which a plan has one.
    pub fn paint_biomes(&self, window: Window, biomes: &mut [u8]) {
        for plan in self.with_biomes().rev() {
            let pixels = self.pixels(plan, window);
            for (biome, target) in biomes.iter_mut().zip(self.targets(plan, &pixels, window)) {
                if let Planned::Biome(planned) = target {
                    *biome = planned;
                }
            }
        }
    }

    /// Gives the plan's terrain to each cell that has no wish yet.
    pub(super) fn paint_terrains(&self, plan: &Plan, wishes: &mut Wishes) {
        let (window, areas) = (wishes.window, self.guide.areas().len() as u8);
        let pixels = self.pixels(plan, window);
        let line_in = |target| match target {
            Planned::Terrain(terrain) => terrain.checked_sub(areas),
            _ => None,
        };
        for (index, target) in self.targets(plan, &pixels, window).into_iter().enumerate() {
            if wishes.areas[index] != NO_WISH {
                continue;
            }
            if let Planned::Terrain(terrain) = target {
                wishes.areas[index] =
                    self.area_under(terrain, pixels.around(window.cell(index), plan.scale));
            }
            // A line runs from the middle of its pixel to those of its pixels next door. It does not wobble.
            let (cell, scale) = (window.cell(index), i64::from(plan.scale));
            let (x, y) = (cell.x.div_euclid(scale), cell.y.div_euclid(scale));
            let Some(line) = line_in(pixels.at(x, y)) else {
                continue;
            };
            let (east, north) = (
                cell.x.rem_euclid(scale) - scale / 2,
                cell.y.rem_euclid(scale) - scale / 2,
            );
            if (east == 0 || north == 0)
                && line_in(pixels.at(x + east.signum(), y + north.signum())) == Some(line)
            {
                wishes.areas[index] =
                    self.area_under(areas + line, pixels.around(cell, plan.scale));
                wishes.lines[index] |= 1 << line;
            }
        }
    }

    /// The terrain itself if it is an area. A line lies on the first area of some pixels that can bear it.
    fn area_under(&self, terrain: u8, mut pixels: impl Iterator<Item = Planned>) -> u8 {
        let own = &self.guide.terrains[usize::from(terrain)];
        if let Shape::Area { .. } = own.shape {
            return terrain;
        }
        let host = pixels.find_map(|pixel| match pixel {
            Planned::Terrain(area) if own.meets(area) => Some(area),
            _ => None,
        });
        host.unwrap_or(own.area(terrain))
    }

    /// The pixels that some cells can need.
    fn pixels(&self, plan: &Plan, cells: Window) -> Pixels {
        let window = cells
            .grown(2 * plan.wobble as usize)
            .lattice_around(plan.scale.into())
            .grown(1);
        let target = |entry: u8| {
            plan.legend
                .get(usize::from(entry))
                .copied()
                .unwrap_or(Planned::Nothing)
        };
        let targets = match &plan.picture {
            Picture::Image { width, pixels } => {
                let width = *width as usize;
                let image = Window {
                    x: 0,
                    y: 0,
                    width,
                    height: pixels.len() / width,
                };
                let at = |(x, y)| {
                    image
                        .index(CellPos::new(x, y))
                        .map_or(Planned::Nothing, |index| target(pixels[index]))
                };
                window.cells().map(at).collect()
            }
            Picture::World { number, entries } => {
                let patch = self.worlds[usize::from(*number)](window);
                let variants = patch.cells.iter().step_by(patch.levels);
                variants
                    .map(|&variant| target(entries[usize::from(variant)]))
                    .collect()
            }
        };
        Pixels { window, targets }
    }

    /// What the plan has for each cell.
    fn targets(&self, plan: &Plan, pixels: &Pixels, cells: Window) -> Vec<Planned> {
        let (scale, wobble) = (i64::from(plan.scale), plan.wobble as i32);
        let [east, north] = [0, 1].map(|axis| {
            if wobble == 0 {
                return vec![0; cells.area()];
            }
            let noise = GradientNoise::new(
                hash(self.seed, Purpose::Wobble as i64, axis),
                16 * (6 + 5 * plan.wobble),
            );
            let step = 1 << (plan.wobble / 2).max(1).ilog2();
            let stray = |value: i32| ((value * wobble + 1024) >> 11).clamp(-2 * wobble, 2 * wobble);
            interpolated(cells, step, |points| noise.over(points, step))
                .into_iter()
                .map(stray)
                .collect()
        });
        let at = |(index, (x, y)): (usize, (i64, i64))| {
            let (x, y) = (x + i64::from(east[index]), y + i64::from(north[index]));
            pixels.at(x.div_euclid(scale), y.div_euclid(scale))
        };
        cells.cells().enumerate().map(at).collect()
    }
}
