//! Tunes noise until it gives the shares that are asked for. Noise is alike for every seed, so one
//! sample with a fixed seed serves them all.

use crate::generate::{
    grid::Window,
    guide::{AreaNoise, Boxes, Guide, LineNetwork, Terrain, Touching, widen, widening_reach},
    math::random::hash,
};

/// Points that lie far apart, from which the levels are read.
const POINTS: i64 = 12_000;
/// Squares in which widening is measured, and their side.
const SQUARES: i64 = 24;
const SIDE: usize = 32;
/// Rectangles leave out far more than widening does, so they need a larger sample.
const SIDE_WITH_BOXES: usize = 80;
const ROUNDS: usize = 6;
const ROUNDS_AMONG_SIBLINGS: usize = 4;

pub(super) struct AreaSample<'a> {
    areas: &'a [Terrain],
    touching: Touching,
    noise: AreaNoise,
    boxes: Option<Boxes>,
    /// That of the part of each square which counts.
    side: usize,
    points: Vec<Vec<i32>>,
    squares: Vec<(Window, Vec<Vec<i32>>)>,
}

impl<'a> AreaSample<'a> {
    pub fn new(guide: &'a Guide, size: u32) -> Self {
        let areas = guide.areas();
        let (noise, boxes) = (AreaNoise::new(areas, size, 0), Boxes::new(areas, size, 0));
        let reach = widening_reach(areas);
        let side = if boxes.is_some() {
            SIDE_WITH_BOXES
        } else {
            SIDE
        };
        let somewhere = |number: i64| {
            (
                (hash(1, number, 0) >> 34) as i64,
                (hash(2, number, 0) >> 34) as i64,
            )
        };
        let square = |number| {
            let (x, y) = somewhere(number);
            let window = Window::square(x, y, side).grown(reach);
            (window, noise.over(window))
        };
        Self {
            areas,
            touching: guide.touching(),
            points: noise.at((0..POINTS).map(somewhere)),
            squares: (0..if reach > 0 || boxes.is_some() {
                SQUARES
            } else {
                0
            })
                .map(square)
                .collect(),
            noise,
            boxes,
            side,
        }
    }

    /// The level of each area, and the share that it then gets. The `wanted` shares are relative. One
    /// of 0 gets only what widening gives it.
    pub fn levels_for(&self, wanted: &[f64]) -> (Vec<i32>, Vec<f64>) {
        let wanted = normalized(wanted);
        let (mut aims, mut levels) = (wanted.clone(), vec![AreaNoise::NEVER; wanted.len()]);
        let mut round = 1;
        loop {
            let mut got = self.fit(&aims, &mut levels);
            let gains = self.gains_by_widening(&levels);
            for (got, gain) in got.iter_mut().zip(&gains) {
                *got = (*got + gain).max(0.0);
            }
            if round == ROUNDS || self.squares.is_empty() {
                return (levels, got);
            }
            let unasked: f64 = got
                .iter()
                .zip(&wanted)
                .filter(|(_, wanted)| **wanted == 0.0)
                .map(|(got, _)| got)
                .sum();
            let aim = |area: usize| {
                if wanted[area] > 0.0 {
                    (wanted[area] * (1.0 - unasked) - gains[area]).max(0.0)
                } else {
                    0.0
                }
            };
            aims = normalized(&Vec::from_iter((0..wanted.len()).map(aim)));
            round += 1;
        }
    }

    /// Sets the levels so that the noise alone gives these shares, and returns those that it gives.
    fn fit(&self, shares: &[f64], levels: &mut [i32]) -> Vec<f64> {
        let mut of_branch = shares.to_vec();
        for area in (1..shares.len()).rev() {
            of_branch[usize::from(self.areas[area].parent())] += of_branch[area];
        }
        // The points that have come as far as each area.
        let mut points = vec![Vec::new(); shares.len()];
        points[0].extend(0..POINTS as usize);
        for area in 0..shares.len() {
            let (children, own) = (
                self.noise.children(area as u8),
                std::mem::take(&mut points[area]),
            );
            let excess = |levels: &[i32], child: u8, point| {
                self.noise.value(child, &self.points, point) - levels[usize::from(child)]
            };
            for &child in children.iter().cycle().take(if children.len() == 1 {
                1
            } else {
                children.len() * ROUNDS_AMONG_SIBLINGS
            }) {
                // The level at which the child would just lose each point.
                let losing = |&point: &usize| {
                    let rivals = children.iter().filter(|&&rival| rival != child);
                    let to_beat = rivals
                        .map(|&rival| excess(levels, rival, point))
                        .fold(0, i32::max);
                    self.noise.value(child, &self.points, point) - to_beat
                };
                let mut losing = Vec::from_iter(own.iter().map(losing));
                let count = (of_branch[usize::from(child)] * POINTS as f64).round() as usize;
                levels[usize::from(child)] = match losing.len().checked_sub(count + 1) {
                    _ if count == 0 => AreaNoise::NEVER,
                    Some(below) => (*losing.select_nth_unstable(below).1).max(-AreaNoise::NEVER),
                    None => -AreaNoise::NEVER,
                };
            }
            for point in own {
                let winner = children
                    .iter()
                    .rev()
                    .max_by_key(|&&child| excess(levels, child, point));
                let winner = winner.filter(|&&child| excess(levels, child, point) > 0);
                points[winner.map_or(area, |&child| child.into())].push(point);
            }
        }
        points
            .iter()
            .map(|points| points.len() as f64 / POINTS as f64)
            .collect()
    }

    /// How much each area's share grows when wishes are made to suit the rules.
    fn gains_by_widening(&self, levels: &[i32]) -> Vec<f64> {
        let mut gains = vec![0; levels.len()];
        for (window, values) in &self.squares {
            let before = self.noise.areas(values, window.area(), |area| {
                vec![levels[area]; window.area()]
            });
            let mut after = before.clone();
            if let Some(boxes) = &self.boxes {
                boxes.cut(self.areas, &mut after, *window);
            }
            widen(self.areas, &mut after, window.width, self.touching);
            let reach = ((window.width - self.side) / 2) as i64;
            let inside = Window::square(window.x + reach, window.y + reach, self.side);
            for (before, after) in inside
                .cut_from(*window, &before)
                .into_iter()
                .zip(inside.cut_from(*window, &after))
            {
                gains[usize::from(before)] -= 1;
                gains[usize::from(after)] += 1;
            }
        }
        let sampled = (SQUARES as usize * self.side * self.side) as f64;
        gains
            .into_iter()
            .map(|gain: i32| f64::from(gain) / sampled)
            .collect()
    }
}

/// With a sum of 1. If all are 0, the first gets it all.
pub(super) fn normalized(shares: &[f64]) -> Vec<f64> {
    let largest = shares.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 {
        return (0..shares.len())
            .map(|index| f64::from(index == 0))
            .collect();
    }
    // Dividing first keeps huge shares finite.
    let total: f64 = shares.iter().map(|share| share / largest).sum();
    shares.iter().map(|share| share / largest / total).collect()
}

/// Gives a line the scale at which it takes this share of the edges or, if it does not
/// run through those, of the cells. Returns the share that it gets.
pub(super) fn fit_network(network: &mut LineNetwork, on_edges: bool, share: f64) -> f64 {
    let mut got = 0.0;
    for round in 0..5 {
        if round > 0 {
            let scale = f64::from(network.scale) * (got / share).clamp(0.1, 10.0);
            network.scale =
                (scale as u32).clamp(*LineNetwork::SCALES.start(), *LineNetwork::SCALES.end());
        }
        // A network looks alike at every scale, so a sparse one is measured at a smaller one.
        let sample = LineNetwork {
            scale: network.scale.min(160),
            ..network.clone()
        };
        let window = Window::square(0, 0, 100 * usize::from(network.spacing));
        let mut has_line = vec![false; window.area()];
        sample.lay(window, 0, 0, |_, _| 0, |cell| has_line[cell] = true);
        let edges = |step: usize| {
            has_line
                .iter()
                .zip(&has_line[step..])
                .filter(|(a, b)| **a && **b)
                .count()
        };
        let marked = if on_edges {
            (edges(1) + edges(window.width)) / 2
        } else {
            edges(0)
        };
        got = marked as f64 / window.area() as f64 * f64::from(sample.scale)
            / f64::from(network.scale);
    }
    got
}
