//! Turns any target into heights whose neighbours differ by exactly 1.
//!
//! The *lower envelope* is the highest surface under the target that is nowhere too steep. At each
//! point it is the least, over all points, of their target plus their distance in steps: a distance
//! transform in the Manhattan metric. The *upper envelope* is the lowest such surface over the
//! target. Both differ by at most 1 between neighbours. So does their mean, which equals the target
//! wherever the target is gentle, and turns a cliff into a ramp. Rounding the mean to each point's
//! parity makes every difference exactly 1.
//!
//! Heights are worked out in square *pages* of points. A page needs only the edges of the pages
//! around it, and only of the pages that are near enough for their targets to matter.
//!
//! The definition above decides saved land, and may not change. Pages and caches may: the test at
//! the end of this file compares them with the definition.

use std::sync::Arc;

use super::{HeightFn, HeightSpec, Heights, target::HeightTarget, with_parity};
use crate::generate::{
    cache::Cache,
    grid::{CellPos, Side, Slab, SparseGrid, Window},
};

/// The side of a page, in points.
const SIDE: usize = 32;
/// So many pages take 2 MiB.
const CACHED_PAGES: usize = 1024;
/// The edges of so many pages take 4 MiB, and are more than any one page can need.
const CACHED_EDGES: usize = 8192;

/// A value for each point of a page, row by row from the south-west.
type HeightPage = [i16; SIDE * SIDE];
/// For each [`Envelope`] and each side of the compass, the values along that edge of a page, as if
/// there were no other page.
type PageEdges = [[[i16; SIDE]; 4]; 2];
/// A page's position, counted in pages.
type PagePos = (i64, i64);

/// One of the two surfaces that enclose the target.
///
/// The upper envelope is worked out and kept negated, as the lower envelope of the negated target.
/// So one routine serves both.
#[derive(Clone, Copy)]
enum Envelope {
    Lower,
    NegatedUpper,
}

/// The heights of one world.
pub(crate) struct HeightMap {
    target: HeightTarget,
    /// The points whose heights must be as in [`Heights::flattest`].
    flat_points: SparseGrid<()>,
    pages: Cache<PagePos, Arc<HeightPage>>,
    edges: Cache<PagePos, Arc<PageEdges>>,
}

impl HeightMap {
    /// The land is kept flat in and around `flat_cells`, whatever the target says.
    pub fn new(
        spec: HeightSpec,
        seed: u64,
        function: Option<HeightFn>,
        flat_cells: impl Iterator<Item = CellPos>,
    ) -> Self {
        let points_around = |cell| {
            let with_neighbors = Window::at(cell, 1).grown(1);
            with_neighbors.lattice_around(spec.spacing.into()).cells()
        };
        Self {
            target: HeightTarget::new(spec, seed, function),
            flat_points: flat_cells
                .flat_map(points_around)
                .map(|(x, y)| (CellPos::new(x, y), ()))
                .collect(),
            pages: Cache::new(CACHED_PAGES),
            edges: Cache::new(CACHED_EDGES),
        }
    }

    /// The heights at the corners of every square of the lattice that a window of cells touches.
    pub fn around(&self, window: Window) -> Heights {
        let spacing = self.target.spec.spacing.into();
        let points = window.lattice_around(spacing);
        let mut values = vec![0; points.area()];
        for chunk in points.chunks(SIDE as u32) {
            let position = (chunk.x, chunk.y);
            let page = self.pages.get(&position, || Arc::new(self.page(position)));
            let in_page = points_of(position);
            let Some(shared) = in_page.overlap(points) else {
                continue;
            };
            for y in shared.y..shared.y + shared.height as i64 {
                for x in shared.x..shared.x + shared.width as i64 {
                    let height = page[(y - in_page.y) as usize * SIDE + (x - in_page.x) as usize];
                    let index = (y - points.y) as usize * points.width + (x - points.x) as usize;
                    values[index] = with_parity(height.into(), x, y);
                }
            }
        }
        Heights {
            spacing,
            points,
            values,
        }
    }

    /// The heights of a page, before they are rounded to their parity.
    fn page(&self, position: PagePos) -> HeightPage {
        let [lower, negated_upper] = self.lone_envelopes(position);
        let lower = self.with_other_pages(position, Envelope::Lower, lower);
        let negated_upper = self.with_other_pages(position, Envelope::NegatedUpper, negated_upper);
        let mut heights: HeightPage =
            std::array::from_fn(|point| (lower[point] - negated_upper[point]).div_euclid(2));
        self.flatten(position, &mut heights);
        heights
    }

    /// Pulls heights towards 0 near the flat points. The way down to flat land is half as steep as
    /// it could be: one level in two steps.
    fn flatten(&self, position: PagePos, heights: &mut HeightPage) {
        let furthest_from_zero = heights.iter().fold(0, |most, own| own.abs().max(most));
        // A flat point that is further away than this changes no height of the page.
        let reach = 2 * furthest_from_zero;
        let mut distances = [reach; SIDE * SIDE];
        let nearby = Slab::flat(points_of(position).grown(reach as usize), 1);
        for (index, ()) in self.flat_points.within(&nearby) {
            bring_in(&mut distances, position, nearby.cell(index), 0);
        }
        limit_slope(&mut distances);
        for (height, distance) in heights.iter_mut().zip(distances) {
            *height = (*height).clamp(-distance / 2, distance / 2);
        }
    }

    /// Both envelopes of a page as if there were no other page, in the order of [`Envelope`].
    fn lone_envelopes(&self, position: PagePos) -> [HeightPage; 2] {
        let points = points_of(position);
        let mut lower: HeightPage = std::array::from_fn(|index| {
            let point = points.cell(index);
            self.target.at(point.x, point.y)
        });
        let mut negated_upper = lower.map(|target| -target);
        limit_slope(&mut lower);
        limit_slope(&mut negated_upper);
        [lower, negated_upper]
    }

    /// Lowers a page's lone envelope by the targets of the other pages, ring by ring, until no
    /// further ring could lower it.
    fn with_other_pages(
        &self,
        position: PagePos,
        envelope: Envelope,
        mut values: HeightPage,
    ) -> HeightPage {
        let lowest_target = -i64::from(self.target.spec.amplitude);
        for ring in 1.. {
            let highest = i64::from(values.into_iter().fold(i16::MIN, i16::max));
            if lowest_target + steps_to_page(ring) >= highest {
                break;
            }
            for (east, north) in ring_offsets(ring) {
                let other = (position.0 + east, position.1 + north);
                let bounds = self.target.bounds(points_of(other));
                let least = match envelope {
                    Envelope::Lower => *bounds.start(),
                    Envelope::NegatedUpper => -*bounds.end(),
                };
                if i64::from(least) + steps_to_page(east) + steps_to_page(north) >= highest {
                    continue;
                }
                // From any point of the other page, some shortest way here crosses its facing edge.
                let facing = match (east, north) {
                    (1.., _) => Side::West,
                    (..0, _) => Side::East,
                    (0, 1..) => Side::South,
                    (0, _) => Side::North,
                };
                let edges = self.edges.get(&other, || Arc::new(self.edges_of(other)));
                let edge = &edges[envelope as usize][facing.index()];
                for (along, &value) in edge.iter().enumerate() {
                    let point = points_of(other).cell(index_on_edge(facing, along));
                    bring_in(&mut values, position, point, value);
                }
            }
            limit_slope(&mut values);
        }
        values
    }

    fn edges_of(&self, position: PagePos) -> PageEdges {
        let edge = |page: &HeightPage, side: Side| {
            std::array::from_fn(|along| page[index_on_edge(side, along)])
        };
        self.lone_envelopes(position)
            .map(|page| Side::COMPASS.map(|side| edge(&page, side)))
    }
}

/// The points that a page covers.
fn points_of((x, y): PagePos) -> Window {
    Window::square(x * SIDE as i64, y * SIDE as i64, SIDE)
}

/// The fewest steps along one axis from a page to the page that is `pages` away on that axis.
fn steps_to_page(pages: i64) -> i64 {
    ((pages.abs() - 1) * SIDE as i64 + 1).max(0)
}

/// The offsets (east, north) whose larger part is `ring`. Ring 1 is the eight neighbours.
fn ring_offsets(ring: i64) -> impl Iterator<Item = (i64, i64)> {
    (-ring..ring).flat_map(move |along| {
        [
            (along, -ring),
            (ring, along),
            (-along, ring),
            (-ring, -along),
        ]
    })
}

/// The index in a page of a point on one edge. `along` counts from the west or the south.
fn index_on_edge(side: Side, along: usize) -> usize {
    match side {
        Side::North => (SIDE - 1) * SIDE + along,
        Side::East => along * SIDE + SIDE - 1,
        Side::South => along,
        _ => along * SIDE,
    }
}

/// Makes a value at any point of the world count in a page. The page's nearest point is lowered to
/// the value plus the distance, and [`limit_slope`] must then carry it to the other points.
fn bring_in(page: &mut HeightPage, position: PagePos, point: CellPos, value: i16) {
    let in_page = points_of(position);
    let x = point.x - in_page.x;
    let y = point.y - in_page.y;
    let column = x.clamp(0, SIDE as i64 - 1);
    let row = y.clamp(0, SIDE as i64 - 1);
    let distance = (x - column).abs() + (y - row).abs();
    let nearest = &mut page[row as usize * SIDE + column as usize];
    *nearest = (*nearest).min(value + distance as i16);
}

/// Lowers each value to the least, over the page, of any value plus its distance in steps.
///
/// Two sweeps suffice: one from the south-west and, with the page reversed, one from the
/// north-east.
fn limit_slope(page: &mut HeightPage) {
    for _ in 0..2 {
        for point in 0..page.len() {
            if point >= SIDE {
                page[point] = page[point].min(page[point - SIDE] + 1);
            }
            if point % SIDE > 0 {
                page[point] = page[point].min(page[point - 1] + 1);
            }
        }
        page.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The height of a point by the definition, with no pages.
    fn expected(map: &HeightMap, x: i64, y: i64) -> i32 {
        let reach = 2 * i64::from(map.target.spec.amplitude);
        let mut lower = i64::MAX;
        let mut upper = i64::MIN;
        let mut to_flat = reach;
        for (dx, dy) in Window::square(0, 0, 1).grown(reach as usize).cells() {
            let target = i64::from(map.target.at(x + dx, y + dy));
            let distance = dx.abs() + dy.abs();
            lower = lower.min(target + distance);
            upper = upper.max(target - distance);
            if map.flat_points.get(CellPos::new(x + dx, y + dy)).is_some() {
                to_flat = to_flat.min(distance);
            }
        }
        let height = (lower + upper)
            .div_euclid(2)
            .clamp(-to_flat / 2, to_flat / 2);
        (height - (height + x + y).rem_euclid(2)) as i32
    }

    #[test]
    fn pages_that_are_passed_over_do_not_matter() {
        let spikes = HeightFn::new(1, |cell, _| match (cell.x % 214, cell.y % 166) {
            (0, 0) => -999,
            (100, 80) => 999,
            _ => 20,
        });
        for (scale, function) in [
            (8, None),
            (150, None),
            (400, None),
            (900, None),
            (8, Some(spikes)),
        ] {
            let spec = HeightSpec {
                amplitude: 60,
                scale,
                spacing: 2,
            };
            let map = HeightMap::new(spec, 5, function, [CellPos::new(-90, 70)].into_iter());
            for step in -30..30 {
                let x = step * 13;
                let y = step * step % 170 - 50;
                let found = map.around(Window::square(2 * x, 2 * y, 1)).at(x, y);
                assert_eq!(
                    found,
                    expected(&map, x, y),
                    "at {x}, {y} with scale {scale}"
                );
            }
        }
    }
}
