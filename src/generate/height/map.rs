//! From any target to heights whose neighbours differ by exactly 1.
//!
//! The *lower envelope* is the highest surface under the target that is nowhere too steep: at each
//! point, the least of any point's target plus its distance in steps. The upper envelope is the same
//! upside down. Both differ by at most 1 between neighbours. So does their mean, which is the target
//! wherever that is gentle.
//!
//! Heights are worked out in square pages of points. A page needs only the edges of the pages around
//! it, and only of those that are near enough for their target to matter.

use std::sync::Arc;

use super::{HeightFn, HeightSpec, Heights, target::Target, with_parity};
use crate::generate::{
    cache::Cache,
    grid::{CellPos, Side, Slab, SparseGrid, Window},
};

const SIDE: usize = 32;
/// These take 2 MiB.
const CACHED_PAGES: usize = 1024;
/// These take 4 MiB, and are more than one page can need.
const CACHED_EDGES: usize = 8192;
/// The factor on the target for the lower envelope, and for the upper one.
const SIGNS: [i16; 2] = [1, -1];

/// A value for each point of a page, row by row from the south-west.
type Page = [i16; SIDE * SIDE];
/// For each sign, the envelope of one page's own targets along each side of the compass.
type Edges = [[[i16; SIDE]; 4]; 2];
/// A page's place, counted in pages.
type Key = (i64, i64);

/// The heights of one world.
pub(crate) struct HeightMap {
    target: Target,
    /// The points that must be as in [`Heights::flattest`].
    flat_points: SparseGrid<()>,
    pages: Cache<Key, Arc<Page>>,
    edges: Cache<Key, Arc<Edges>>,
}

impl HeightMap {
    /// The land is flat around the `flat_cells` cells.
    pub fn new(
        spec: HeightSpec,
        seed: u64,
        function: Option<HeightFn>,
        flat_cells: impl Iterator<Item = CellPos>,
    ) -> Self {
        let around = |cell| {
            Window::at(cell, 1)
                .grown(1)
                .lattice_around(spec.spacing.into())
                .cells()
        };
        Self {
            target: Target::new(spec, seed, function),
            flat_points: flat_cells
                .flat_map(around)
                .map(|(x, y)| (CellPos::new(x, y), ()))
                .collect(),
            pages: Cache::new(CACHED_PAGES),
            edges: Cache::new(CACHED_EDGES),
        }
    }

    /// The heights that a window of cells needs.
    pub fn around(&self, window: Window) -> Heights {
        let spacing = self.target.spec.spacing.into();
        let points = window.lattice_around(spacing);
        let mut values = vec![0; points.area()];
        for at in points.chunks(SIDE as u32) {
            let key = (at.x, at.y);
            let (page, own) = (
                self.pages.get(&key, || Arc::new(self.page(key))),
                points_of(key),
            );
            let rows =
                own.y.max(points.y)..(own.y + SIDE as i64).min(points.y + points.height as i64);
            let columns =
                own.x.max(points.x)..(own.x + SIDE as i64).min(points.x + points.width as i64);
            for y in rows {
                for x in columns.clone() {
                    let height = page[(y - own.y) as usize * SIDE + (x - own.x) as usize];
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

    fn page(&self, key: Key) -> Page {
        let own = self.own_envelopes(key);
        let [lower, upper_negated] = [0, 1].map(|which| self.envelope(key, which, own[which]));
        let mut heights: Page =
            std::array::from_fn(|point| (lower[point] - upper_negated[point]).div_euclid(2));

        // The way to flat land is half as steep as it could be.
        let reach = 2 * heights
            .iter()
            .fold(0, |most, height| height.abs().max(most));
        let mut distances = [reach; SIDE * SIDE];
        let near = Slab::flat(points_of(key).grown(reach as usize), 1);
        for (point, ()) in self.flat_points.within(&near) {
            let point = near.cell(point);
            bring_in(&mut distances, key, (point.x, point.y), 0);
        }
        smooth(&mut distances);
        for (height, distance) in heights.iter_mut().zip(distances) {
            *height = (*height).clamp(-distance / 2, distance / 2);
        }
        heights
    }

    /// For each sign, the envelope of a page as if there were no other.
    fn own_envelopes(&self, key: Key) -> [Page; 2] {
        let points = points_of(key);
        let targets: Page = std::array::from_fn(|index| {
            let point = points.cell(index);
            self.target.at(point.x, point.y)
        });
        SIGNS.map(|sign| {
            let mut envelope = targets.map(|target| sign * target);
            smooth(&mut envelope);
            envelope
        })
    }

    /// Lowers a page's own envelope by those of the other pages, ring by ring.
    fn envelope(&self, key: Key, which: usize, mut envelope: Page) -> Page {
        let lowest = -i64::from(self.target.spec.amplitude);
        let gap = |pages: i64| ((pages.abs() - 1) * SIDE as i64 + 1).max(0);
        for ring in 1.. {
            let highest = i64::from(envelope.into_iter().fold(i16::MIN, i16::max));
            if lowest + gap(ring) >= highest {
                break;
            }
            for (east, north) in ring_around(ring) {
                let other = (key.0 + east, key.1 + north);
                let bounds = self.target.bounds(points_of(other));
                let least = [*bounds.start(), -*bounds.end()][which];
                if i64::from(least) + gap(east) + gap(north) >= highest {
                    continue;
                }
                // Every shortest way from the other page leaves it through the edge that faces this one.
                let facing = match (east, north) {
                    (1.., _) => Side::West,
                    (..0, _) => Side::East,
                    (0, 1..) => Side::South,
                    (0, _) => Side::North,
                };
                let edges = self.edges.get(&other, || Arc::new(self.edges_of(other)));
                for (along, &value) in edges[which][facing.index()].iter().enumerate() {
                    let point = points_of(other).cell(on_edge(facing, along));
                    bring_in(&mut envelope, key, (point.x, point.y), value);
                }
            }
            smooth(&mut envelope);
        }
        envelope
    }

    fn edges_of(&self, key: Key) -> Edges {
        let edge =
            |envelope: &Page, side| std::array::from_fn(|along| envelope[on_edge(side, along)]);
        self.own_envelopes(key)
            .map(|envelope| Side::COMPASS.map(|side| edge(&envelope, side)))
    }
}

fn points_of((x, y): Key) -> Window {
    Window::square(x * SIDE as i64, y * SIDE as i64, SIDE)
}

/// The steps to the border of a square that reaches so far from its middle.
fn ring_around(ring: i64) -> impl Iterator<Item = (i64, i64)> {
    (-ring..ring).flat_map(move |along| {
        [
            (along, -ring),
            (ring, along),
            (-along, ring),
            (-ring, -along),
        ]
    })
}

/// The index of a point on an edge of a page.
fn on_edge(side: Side, along: usize) -> usize {
    match side {
        Side::North => (SIDE - 1) * SIDE + along,
        Side::East => along * SIDE + SIDE - 1,
        Side::South => along,
        Side::West | Side::Up | Side::Down => along * SIDE,
    }
}

/// Lets the value at any point count at the nearest point of a page, raised by the distance.
fn bring_in(page: &mut Page, key: Key, (x, y): (i64, i64), value: i16) {
    let corner = points_of(key);
    let (x, y) = (x - corner.x, y - corner.y);
    let (column, row) = (x.clamp(0, SIDE as i64 - 1), y.clamp(0, SIDE as i64 - 1));
    let distance = (x - column).abs() + (y - row).abs();
    let nearest = &mut page[row as usize * SIDE + column as usize];
    *nearest = (*nearest).min(value + distance as i16);
}

/// Lowers each value to the least of any value plus its distance in steps: one sweep from the
/// south-west, and one from the north-east.
fn smooth(page: &mut Page) {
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

    /// The definition, point by point.
    fn expected(map: &HeightMap, x: i64, y: i64) -> i32 {
        let reach = 2 * i64::from(map.target.spec.amplitude);
        let (mut lower, mut upper, mut to_flat) = (i64::MAX, i64::MIN, reach);
        for (dx, dy) in Window::square(0, 0, 1).grown(reach as usize).cells() {
            let (target, distance) = (
                i64::from(map.target.at(x + dx, y + dy)),
                dx.abs() + dy.abs(),
            );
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
                let (x, y) = (step * 13, step * step % 170 - 50);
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
