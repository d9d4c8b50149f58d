//! Where landmarks stand: a pure function of the environment, which generates no land.
//!
//! In each of a few rounds, a square that has no site yet names a *candidate*. That stands unless its window meets
//! a pin, or shares more than a frame with that of a candidate that goes before it: one of an earlier round, of a rarer landmark, or by lot.

use std::ops::Range;

use super::Environment;
use crate::generate::{
    biome::BiomeMap,
    cache::Cache,
    grid::{CellPos, Slab, Window},
    guide::{GuideMap, Wishes},
    math::random::{Purpose, Rng},
    rules::bits,
    structure::{Landmark, LandmarkPatch, Pin, Structure},
};

/// Places that a square tries for one on a slope that has a footing, and how many of those may lie in a wrong biome or terrain.
const PLACES_TRIED: usize = 48;
const UNSUITED_TRIED: usize = 10;
const ROUNDS: u8 = 3;
const CACHED_SQUARES: usize = 1 << 15;
/// How many squares away the nearest landmark is looked for.
const RINGS_SEARCHED: i64 = 48;

/// A landmark's number, and one of its squares.
type Square = (usize, i64, i64);

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub landmark: usize,
    pub landmark_patch: usize,
    pub cell: CellPos,
    pub window: Window,
    /// The lower goes first: by round, rarity, landmark and lot.
    rank: (u8, std::cmp::Reverse<u32>, usize, u64),
}

/// What is known of squares in some rounds.
type Known = Cache<(Square, u8), Option<Site>>;

pub(super) struct SiteCache {
    /// For each landmark, how far its footings reach from a site.
    reaches: Vec<usize>,
    candidates: Known,
    standing: Known,
}

impl SiteCache {
    pub fn new(landmarks: &[Landmark]) -> Self {
        let reach = |landmark: &Landmark| {
            landmark
                .patches
                .iter()
                .map(|landmark_patch| landmark.window(landmark_patch, 0, 0))
                .map(|window| window.width.max(window.height))
                .max()
                .unwrap_or(0)
        };
        Self {
            reaches: landmarks.iter().map(reach).collect(),
            candidates: Cache::new(CACHED_SQUARES),
            standing: Cache::new(CACHED_SQUARES),
        }
    }
}

impl Environment {
    /// The sites whose windows meet this one.
    pub(super) fn sites(&self, window: Window) -> impl Iterator<Item = Site> {
        self.squares_near(window)
            .filter_map(|square| self.standing(square))
            .filter(move |site| site.window.overlap(window).is_some())
    }

    /// The tileset's pins and those of landmarks in a slab, each with its index there.
    pub fn pins(&self, slab: &Slab) -> impl Iterator<Item = (usize, Pin)> {
        let of_landmarks = self.sites(slab.window).flat_map(|site| {
            let landmark = &self.spec.structure.landmarks[site.landmark];
            landmark.pins(&landmark.patches[site.landmark_patch], site.cell)
        });
        let own = self.spec.pins.within(slab).map(|(cell, pin)| (cell, *pin));
        own.chain(of_landmarks.filter_map(|(cell, pin)| Some((slab.index(cell)?, pin))))
    }

    #[inline]
    pub fn pin(&self, cell: CellPos) -> Option<Pin> {
        if self.spec.structure.landmarks.is_empty() {
            return self.spec.pins.get(cell).copied();
        }
        let column = Slab {
            window: Window::at(cell, 1),
            levels: 1,
            floors: Some([cell.level].into()),
        };
        self.pins(&column).next().map(|(_, pin)| pin)
    }

    /// The site of the landmarks of some name that is nearest to a cell in a straight line.
    pub fn nearest_site(&self, name: &str, from: CellPos) -> Option<CellPos> {
        let Structure {
            landmarks, bounds, ..
        } = &self.spec.structure;
        let distance = |cell: &CellPos| {
            i128::from(cell.x - from.x).pow(2) + i128::from(cell.y - from.y).pow(2)
        };
        let mut nearest = None;
        for (number, landmark) in landmarks
            .iter()
            .enumerate()
            .filter(|(_, landmark)| landmark.name == name && from.can_be_placed())
        {
            let every = i64::from(landmark.every);
            let middle = |along: i64, size: Option<u32>| {
                size.map_or(along, |size| along.clamp(0, i64::from(size) - 1))
                    .div_euclid(every)
            };
            let middle = Window::square(
                middle(from.x, bounds.size[0]),
                middle(from.y, bounds.size[1]),
                1,
            );
            for ring in 0..=RINGS_SEARCHED {
                let squares = middle
                    .grown(ring as usize)
                    .cells()
                    .filter(|(x, y)| (x - middle.x).abs().max((y - middle.y).abs()) == ring);
                let sites = squares.filter_map(|(x, y)| Some(self.standing((number, x, y))?.cell));
                nearest = nearest.into_iter().chain(sites).min_by_key(distance);
                if nearest.is_some_and(|cell| distance(&cell) <= i128::from(ring * every).pow(2)) {
                    break;
                }
            }
        }
        nearest
    }

    /// Of some squares that have a place of the right kind for a landmark, the part in which it stands.
    pub fn share_standing(&self, landmark: usize) -> Option<f64> {
        const SQUARES: usize = 12;
        let squares = Window::square(0, 0, SQUARES)
            .cells()
            .map(|(x, y)| (landmark, x, y));
        let suited = Vec::from_iter(squares.filter(|&square| self.candidate(square, 0).is_some()));
        (suited.len() >= SQUARES).then(|| {
            suited
                .iter()
                .filter(|&&square| self.standing(square).is_some())
                .count() as f64
                / suited.len() as f64
        })
    }

    /// Whether all of a landmark would lie in its biomes and terrains. A world without biomes has no wrong one.
    pub fn suits(&self, landmark: &Landmark, x: i64, y: i64) -> bool {
        let (footprint, biome_map) = (landmark.footprint(x, y), self.biome_map.as_ref());
        let is_in_biomes = |map: &BiomeMap| {
            landmark.biomes.is_empty()
                || map
                    .numbers(footprint)
                    .iter()
                    .all(|biome| landmark.biomes.contains(biome))
        };
        let is_on_terrains = |map: &GuideMap| {
            let Wishes { areas, lines, .. } = map.wishes(footprint, biome_map);
            let is_listed = |terrain: usize| {
                map.guide
                    .terrains
                    .get(terrain)
                    .is_some_and(|terrain| landmark.terrains.contains(&terrain.name))
            };
            let is_on_line = |lines: u8| {
                bits::members(&[lines.into()]).any(|line| is_listed(map.guide.areas().len() + line))
            };
            areas.iter().all(|&area| is_listed(area.into())) || is_on_line(lines[0])
        };
        biome_map.is_none_or(is_in_biomes)
            && (landmark.terrains.is_empty() || self.guide_map.as_ref().is_some_and(is_on_terrains))
    }

    fn squares_near(&self, window: Window) -> impl Iterator<Item = Square> {
        let landmarks = self
            .spec
            .structure
            .landmarks
            .iter()
            .zip(&self.site_cache.reaches)
            .enumerate();
        landmarks.flat_map(move |(number, (landmark, &reach))| {
            landmark
                .squares(window.y, window.height, reach)
                .flat_map(move |y| {
                    landmark
                        .squares(window.x, window.width, reach)
                        .map(move |x| (number, x, y))
                })
        })
    }

    fn standing(&self, square: Square) -> Option<Site> {
        self.standing_after(square, ROUNDS)
    }

    /// The site that a square has after so many rounds.
    fn standing_after(&self, square: Square, rounds: u8) -> Option<Site> {
        let round = rounds.checked_sub(1)?;
        self.site_cache.standing.get(&(square, round), || {
            let Some(site) = self.candidate(square, round) else {
                return self.standing_after(square, round);
            };
            let goes_before = |rival: Site| {
                rival.rank <= site.rank
                    && rival
                        .window
                        .overlap(site.window.inside())
                        .or(site.window.overlap(rival.window.inside()))
                        .is_some()
            };
            let goes_before = |other: Square| {
                other != square
                    && (0..=round)
                        .filter_map(|round| self.candidate(other, round))
                        .any(goes_before)
            };
            let slab = self.slab(site.window);
            let meets_pin = self.spec.pins.within(&slab).next().is_some()
                || self
                    .spec
                    .passes
                    .iter()
                    .any(|passes| passes.joins.within(&slab).next().is_some());
            (!meets_pin && !self.squares_near(site.window).any(goes_before)).then_some(site)
        })
    }

    fn candidate(&self, square: Square, round: u8) -> Option<Site> {
        self.site_cache.candidates.get(&(square, round), || {
            // A square that has found no place of the right kind does not look again.
            let has_lost = |last: u8| {
                self.candidate(square, last).is_some()
                    && self.standing_after(square, round).is_none()
            };
            round
                .checked_sub(1)
                .is_none_or(has_lost)
                .then(|| self.choose_site(square, round))?
        })
    }

    fn choose_site(&self, (number, square_x, square_y): Square, round: u8) -> Option<Site> {
        let Structure {
            landmarks, bounds, ..
        } = &self.spec.structure;
        let (landmark, period) = (&landmarks[number], self.spec.period());
        let plot = (
            landmark.plot(square_x, bounds.size[0]),
            landmark.plot(square_y, bounds.size[1]),
        );
        let places = |landmark_patch: &LandmarkPatch| {
            (
                in_phase(&plot.0, landmark_patch.phase.0, period.0),
                in_phase(&plot.1, landmark_patch.phase.1, period.1),
            )
        };
        let fitting = Vec::from_iter((0..landmark.patches.len()).filter(|&landmark_patch| {
            matches!(
                places(&landmark.patches[landmark_patch]),
                ((_, 1..), (_, 1..))
            )
        }));
        let mut rng = Rng::at(
            self.seed,
            Purpose::Landmarks,
            CellPos::new(square_x, square_y)
                .with_level(number as i32 * i32::from(ROUNDS) + i32::from(round)),
        );
        let rank = (round, std::cmp::Reverse(landmark.every), number, rng.word());
        // Windows that keep to their own squares cannot meet, so those are tried first.
        let margin = i64::from(landmark.apart / 2);
        let own_square = Window::square(
            square_x * i64::from(landmark.every) - margin,
            square_y * i64::from(landmark.every) - margin,
            landmark.every as usize,
        );
        let place = |tries: usize| {
            let chosen = *fitting.get(rng.index(fitting.len()))?;
            let landmark_patch = &landmark.patches[chosen];
            let ((first_x, columns), (first_y, rows)) = places(landmark_patch);
            let (x, y) = (
                first_x + period.0 * rng.below(columns) as i64,
                first_y + period.1 * rng.below(rows) as i64,
            );
            let (window, column) = (
                landmark.window(landmark_patch, x, y),
                Window::square(x, y, 1),
            );
            let shape = self.height_map.as_ref().map_or(Some(0), |map| {
                let heights = map.around(column);
                heights.shape(heights.points.x, heights.points.y)
            });
            let cell = CellPos::new(x, y)
                .with_level(self.slab(column).floor(0) + i32::from(landmark_patch.level));
            let is_modest = tries >= PLACES_TRIED / 4 || own_square.overlap(window) == Some(window);
            (is_modest
                && shape == Some(landmark_patch.shape.into())
                && bounds.clip(window) == Some(window))
            .then_some(Site {
                landmark: number,
                landmark_patch: chosen,
                cell,
                window,
                rank,
            })
        };
        (0..PLACES_TRIED)
            .filter_map(place)
            .take(UNSUITED_TRIED)
            .find(|site| self.suits(landmark, site.cell.x, site.cell.y))
    }
}

/// The first place of a range that has a phase, and how many have it.
fn in_phase(range: &Range<i64>, phase: u32, period: i64) -> (i64, u64) {
    let first = range.start + (i64::from(phase) - range.start).rem_euclid(period);
    (
        first,
        ((range.end - first).max(0) as u64).div_ceil(period as u64),
    )
}
