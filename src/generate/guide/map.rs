//! The wishes of one world, and the variants that each cell prefers for them.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use hashbrown::HashMap;

use super::{
    AreaNoise, Boxes, Guide, GuideFn, LineNetwork, NO_WISH, NoiseSource, Plans, Shape, Shore,
    Source, WHOLE, areas::interpolated, shores, widen, widening::spread, widening_reach,
};
use crate::generate::{
    biome::BiomeMap,
    cache::Cache,
    grid::{CellPos, Window},
    rules::{Indexed, Preference},
};

const BYTES_OF_PREFERENCES: usize = 8 << 20;

/// What is wished for each cell of a window.
pub(crate) struct Wishes {
    pub window: Window,
    /// The terrain of the cell's south-west corner, or of the cell if the guide marks no corners.
    pub areas: Vec<u8>,
    /// The lines that run through the cell, as bits.
    pub lines: Vec<u8>,
}

/// The terrain that is wished on each edge and corner of a cell, clockwise from the north edge. An
/// edge without a line has `NO_WISH`, and takes the terrain of either of its ends.
type Marks = [u8; 8];

pub(crate) struct GuideMap {
    pub guide: Arc<Guide>,
    shores: Vec<Shore>,
    seed: u64,
    variants: usize,
    /// One for each noise among the sources.
    noises: Vec<Option<AreaNoise>>,
    plans: Arc<Plans>,
    function: Option<GuideFn>,
    /// Over how many cells the shares of two biomes blend. It is a power of two.
    blend: i64,
    known: Cache<Marks, Arc<Preference>>,
}

impl GuideMap {
    pub fn new(
        guide: Arc<Guide>,
        variants: usize,
        plans: Arc<Plans>,
        function: Option<GuideFn>,
        biome_rim: u32,
        shores: Vec<Shore>,
        seed: u64,
    ) -> Self {
        let noise = |source: &Source| match source {
            Source::Noise(noise) => Some(AreaNoise::new(guide.areas(), noise.size, seed)),
            _ => None,
        };
        Self {
            noises: guide.sources.iter().map(noise).collect(),
            guide,
            shores,
            seed,
            variants,
            plans,
            function,
            blend: 1 << (2 * biome_rim).max(1).ilog2(),
            known: Cache::by_size(BYTES_OF_PREFERENCES, |known| known.bytes()),
        }
    }

    /// The name of the terrain that is wished for a cell.
    pub fn wish(&self, cell: CellPos, biomes: Option<&BiomeMap>) -> Option<&str> {
        let wishes = self.wishes(Window::at(cell, 1), biomes);
        let terrain = match wishes.lines[0] {
            0 => usize::from(wishes.areas[0]),
            lines => self.guide.areas().len() + lines.trailing_zeros() as usize,
        };
        Some(&self.guide.terrains.get(terrain)?.name)
    }

    pub fn wishes(&self, window: Window, biomes: Option<&BiomeMap>) -> Wishes {
        let areas = self.guide.areas();
        let wider = window.grown(widening_reach(areas) + 2);
        let mut wishes = Wishes {
            window: wider,
            areas: vec![NO_WISH; wider.area()],
            lines: vec![0; wider.area()],
        };
        for (source, noise) in self.guide.sources.iter().zip(&self.noises) {
            match (source, noise) {
                _ if !wishes.areas.contains(&NO_WISH) => break,
                (Source::Noise(source), Some(noise)) => {
                    shores::paint(
                        &self.shores,
                        areas,
                        source.size,
                        self.seed,
                        wider,
                        &mut wishes.areas,
                    );
                    self.paint_noise(source, noise, biomes, &mut wishes)
                }
                (Source::Plan(plan), _) => self.plans.paint_terrains(plan, &mut wishes),
                _ => self.paint_function(&mut wishes),
            }
        }
        widen(
            areas,
            &mut wishes.areas,
            wider.width,
            self.guide.marks_corners,
        );
        self.keep_lines_on_their_hosts(&mut wishes);
        Wishes {
            window,
            areas: window.cut_from(wider, &wishes.areas),
            lines: window.cut_from(wider, &wishes.lines),
        }
    }

    fn paint_noise(
        &self,
        source: &NoiseSource,
        noise: &AreaNoise,
        biomes: Option<&BiomeMap>,
        wishes: &mut Wishes,
    ) {
        let areas = self.guide.areas();
        let boxes = Boxes::new(areas, source.size, self.seed);
        let window = wishes
            .window
            .grown(boxes.as_ref().map_or(0, |boxes| boxes.reach(areas)));
        let around = window.grown(self.blend as usize + *LineNetwork::SPACINGS.end() as usize);
        let biomes = match biomes {
            Some(map) if source.levels.len() > 1 => map.numbers(around),
            _ => Vec::new(),
        };
        let row_at = |x, y| {
            let biome = around
                .index(CellPos::new(x, y))
                .and_then(|index| biomes.get(index));
            biome.map_or(0, |&biome| usize::from(biome) + 1)
        };
        for (number, network) in source.networks.iter().enumerate() {
            network.lay(wishes.window, number, self.seed, row_at, |cell| {
                wishes.lines[cell] |= u8::from(wishes.areas[cell] == NO_WISH) << number;
            });
        }

        let is_one_biome = biomes
            .iter()
            .fold(true, |is_one, biome| is_one & (*biome == biomes[0]));
        let mut wished = noise.areas(&noise.over(window), window.area(), |area| {
            let level = |(x, y)| source.levels[row_at(x, y)][area];
            if is_one_biome {
                return vec![level((window.x, window.y)); window.area()];
            }
            interpolated(window, self.blend, |points| {
                points
                    .cells()
                    .map(|(x, y)| level((x * self.blend, y * self.blend)))
                    .collect()
            })
        });
        if let Some(boxes) = boxes {
            boxes.cut(areas, &mut wished, window);
            wished = wishes.window.cut_from(window, &wished);
        }
        for (wish, area) in wishes.areas.iter_mut().zip(wished) {
            *wish = if *wish == NO_WISH { area } else { *wish };
        }
    }

    fn paint_function(&self, wishes: &mut Wishes) {
        let Some(function) = &self.function else {
            return;
        };
        let (terrains, areas) = (&self.guide.terrains, self.guide.areas().len());
        for index in 0..wishes.areas.len() {
            let ask = || (function.versions.function)(wishes.window.cell(index), self.seed);
            // Other threads may be waiting for this chunk, and would do so for ever.
            if wishes.areas[index] == NO_WISH
                && let Ok(Some(name)) = catch_unwind(AssertUnwindSafe(ask))
                && let Some(number) = terrains.iter().position(|terrain| terrain.name == name)
            {
                wishes.areas[index] = terrains[number].area(number as u8);
                wishes.lines[index] |= number.checked_sub(areas).map_or(0, |line| 1 << line);
            }
        }
    }

    /// Ends each line short of the areas that it cannot cross. One that does not run through edges
    /// then takes the place of its area.
    fn keep_lines_on_their_hosts(&self, wishes: &mut Wishes) {
        if wishes.lines.iter().all(|&lines| lines == 0) {
            return;
        }
        let width = wishes.window.width;
        // For each area, the lines that cannot cross it, as bits.
        let mut barred = [0; 256];
        for (area, barred) in (0..).zip(&mut barred[..self.guide.areas().len()]) {
            for (line, terrain) in self.guide.lines().iter().enumerate() {
                *barred |= u8::from(!terrain.meets(area)) << line;
            }
        }
        let barred = spread(
            wishes
                .areas
                .iter()
                .map(|&area| barred[usize::from(area)])
                .collect(),
            width,
            true,
        );
        for (line, terrain) in self.guide.lines().iter().enumerate() {
            let Shape::Line { on_edges, bank, .. } = terrain.shape else {
                continue;
            };
            let (bit, number) = (1 << line, (self.guide.areas().len() + line) as u8);
            for ((lines, area), barred) in
                wishes.lines.iter_mut().zip(&mut wishes.areas).zip(&barred)
            {
                let kept = *lines & bit & !barred;
                *lines = *lines & !bit | if on_edges { kept } else { 0 };
                *area = if kept != 0 && !on_edges {
                    number
                } else {
                    *area
                };
            }
            if let Some((bank, untouchable)) = bank {
                let course =
                    Vec::from_iter(wishes.areas.iter().map(|&area| u8::from(area == number)));
                for (area, near) in
                    wishes
                        .areas
                        .iter_mut()
                        .zip(spread(course, width, self.guide.marks_corners))
                {
                    if near != 0
                        && untouchable
                            .checked_shr((*area).into())
                            .is_some_and(|areas| areas & 1 == 1)
                    {
                        *area = bank;
                    }
                }
            }
        }
    }

    /// The variants that each cell of a window prefers.
    pub fn preferences(
        &self,
        window: Window,
        biomes: Option<&BiomeMap>,
    ) -> Indexed<Arc<Preference>> {
        let wishes = self.wishes(window.grown(1), biomes);
        let (mut entries, mut palette) = (HashMap::new(), Vec::new());
        let mut columns = Vec::with_capacity(window.area());
        let mut last = None;
        for row in 1..=window.height {
            for column in 1..=window.width {
                let marks = self.marks(&wishes, row * wishes.window.width + column);
                let entry = match last {
                    Some((same, entry)) if same == marks => entry,
                    _ => *entries.entry(u64::from_le_bytes(marks)).or_insert_with(|| {
                        palette.push(self.preference(marks));
                        palette.len() as u32 - 1
                    }),
                };
                last = Some((marks, entry));
                columns.push(entry);
            }
        }
        Indexed {
            columns,
            palette: palette.into(),
        }
    }

    /// Those of a cell that is not on the border of the wishes.
    #[inline]
    fn marks(
        &self,
        Wishes {
            window,
            areas,
            lines,
        }: &Wishes,
        cell: usize,
    ) -> Marks {
        let (north, own) = (cell + window.width, areas[cell]);
        let mut marks = if self.guide.marks_corners {
            [
                NO_WISH,
                areas[north + 1],
                NO_WISH,
                areas[cell + 1],
                NO_WISH,
                own,
                NO_WISH,
                areas[north],
            ]
        } else {
            [NO_WISH, own, NO_WISH, own, NO_WISH, own, NO_WISH, own]
        };
        if lines[cell] != 0 {
            for (side, other) in [north, cell + 1, cell - window.width, cell - 1]
                .into_iter()
                .enumerate()
            {
                let shared = lines[cell] & lines[other];
                if shared != 0 {
                    marks[2 * side] =
                        self.guide.areas().len() as u8 + shared.trailing_zeros() as u8;
                }
            }
        }
        marks
    }

    fn preference(&self, marks: Marks) -> Arc<Preference> {
        let costs = (0..self.variants).map(|variant| self.cost(marks, variant));
        self.known.get(&marks, || {
            Arc::new(Preference::new(u64::from_le_bytes(marks), costs))
        })
    }

    /// A miss on an edge or a corner also spoils the neighbours, so it counts for more than one of
    /// the tile as a whole.
    fn cost(&self, marks: Marks, variant: usize) -> u32 {
        const SOUTH_WEST: usize = 5;

        let miss = |terrain: u8, place: usize| {
            let terrain = self.guide.terrains.get(usize::from(terrain));
            terrain.map_or(0, |terrain| u32::from(terrain.costs[variant][place]))
        };
        let on_border = |place: usize| match marks[place] {
            NO_WISH if place.is_multiple_of(2) => {
                miss(marks[place + 1], place).min(miss(marks[(place + 7) % 8], place))
            }
            terrain => miss(terrain, place),
        };
        2 * (0..8).map(on_border).sum::<u32>() + miss(marks[SOUTH_WEST], WHOLE)
    }
}
