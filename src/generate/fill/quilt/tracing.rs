//! Follows a line across a grid of materials, and finds its ends.
//!
//! An end is told by its shape, since darning may have given it a neat cap: from an end, a line can
//! be followed in only one direction. The measures are frozen.

use super::{LineKind, Lines, Material};
use crate::generate::grid::{CellPos, Side, Window};

/// A line is followed for twice its width and so many cells, to tell whether it ends.
const FOLLOWED_BEYOND_WIDTH: usize = 2;

/// The offsets of the eight cells around a cell.
const AROUND: [(i64, i64); 8] = [
    (0, 1),
    (1, 0),
    (0, -1),
    (-1, 0),
    (1, 1),
    (1, -1),
    (-1, -1),
    (-1, 1),
];

/// The lines of one kind on a map, or in a part of a quilt.
pub(crate) struct Tracing {
    pub kind: LineKind,
    /// Its corner is the origin.
    pub window: Window,
    /// For each cell of the window.
    pub materials: Vec<Material>,
}

pub(crate) struct LineEnd {
    /// The line's last cell.
    pub tip: CellPos,
    pub heading: Side,
    /// In cells, near the tip.
    pub width: usize,
}

impl Tracing {
    #[inline]
    pub fn material(&self, cell: CellPos) -> Material {
        let index = self.window.index(cell);
        index.map_or(Lines::NO_MATERIAL, |index| self.materials[index])
    }

    #[inline]
    pub fn is_line(&self, cell: CellPos) -> bool {
        self.kind.is_made_of(self.material(cell))
    }

    /// The cells of the line that are up to `most_steps` along it from a cell, each with its steps,
    /// the nearest first. A step may be diagonal.
    pub fn along_line(&self, from: CellPos, most_steps: usize) -> Vec<(CellPos, usize)> {
        let near = Window::at(from, 1).grown(most_steps).overlap(self.window);
        let near = near.unwrap_or(self.window);
        let mut is_reached = vec![false; near.area()];
        let mut reach = |cell: CellPos| {
            let index = near.index(cell).filter(|_| self.is_line(cell));
            index.is_some_and(|index| !std::mem::replace(&mut is_reached[index], true))
        };
        let mut reached = Vec::from_iter(reach(from).then_some((from, 0)));
        let mut visited = 0;
        while let Some(&(cell, steps)) = reached.get(visited).filter(|next| next.1 < most_steps) {
            for (east, north) in AROUND {
                let neighbor = CellPos::new(cell.x + east, cell.y + north);
                if reach(neighbor) {
                    reached.push((neighbor, steps + 1));
                }
            }
            visited += 1;
        }
        reached
    }

    /// The tip of each end that is near a corner of the line for which `is_suspect` holds, from the
    /// south-west.
    pub fn tips(&self, is_suspect: impl Fn(CellPos) -> bool) -> Vec<CellPos> {
        let is_corner = |cell: CellPos| {
            let is_open = |side: Side| !self.is_line(cell.neighbor(side));
            self.is_line(cell)
                && (is_open(Side::North) || is_open(Side::South))
                && (is_open(Side::East) || is_open(Side::West))
        };
        let mut tips: Vec<CellPos> = Vec::new();
        let apart = usize::from(self.kind.width) + 1;
        for cell in cells_of(self.window).filter(|&cell| is_corner(cell) && is_suspect(cell)) {
            let is_known = |cell: CellPos| tips.iter().any(|&tip| steps_between(tip, cell) < apart);
            if !is_known(cell)
                && let Some(end) = self.end_near(cell).filter(|end| !is_known(end.tip))
            {
                tips.push(end.tip);
            }
        }
        tips
    }

    /// The end that a cell of the line is at, if it is at one. A scrap that is too short to be
    /// followed has none.
    pub fn end_near(&self, cell: CellPos) -> Option<LineEnd> {
        let first = 2 * usize::from(self.kind.width) + FOLLOWED_BEYOND_WIDTH;
        // A winding line may be wide or forked at one distance.
        let mut distances = [first, first * 3 / 2]
            .into_iter()
            .take(if self.kind.is_winding { 2 } else { 1 });
        distances.find_map(|followed| self.end_seen_from(cell, followed))
    }

    /// The end at a cell, if the line has only one way on after it is `followed` for so many steps.
    fn end_seen_from(&self, cell: CellPos, followed: usize) -> Option<LineEnd> {
        let usual_width = usize::from(self.kind.width);
        let near = self.along_line(cell, followed);
        let is_at_the_edge =
            |&(other, _): &(CellPos, usize)| !self.window.inside().contains(other.x, other.y);
        if near.iter().any(is_at_the_edge) {
            return None;
        }
        let furthest = near.iter().filter(|&&(_, steps)| steps == followed);
        let way_in = Window::around(furthest.map(|&(other, _)| other))?;
        let widest = 2 * usual_width + usize::from(self.kind.is_winding);
        if way_in.width.max(way_in.height) > widest {
            return None;
        }

        // Offsets are doubled, so that the middle of the way in is whole.
        let from_way_in = |other: CellPos| {
            (
                2 * (other.x - way_in.x) + 1 - way_in.width as i64,
                2 * (other.y - way_in.y) + 1 - way_in.height as i64,
            )
        };
        let distance = |&other: &CellPos| from_way_in(other).0.abs() + from_way_in(other).1.abs();
        let tip = near.iter().map(|&(other, _)| other).max_by_key(distance)?;
        let heading = match from_way_in(tip) {
            (east, north) if east.abs() >= north.abs() && east > 0 => Side::East,
            (east, north) if east.abs() >= north.abs() => Side::West,
            (_, 1..) => Side::North,
            _ => Side::South,
        };
        let behind = self.along_line(tip, followed).len();
        let width = (2 * behind + followed) / (2 * (followed + 1));
        (steps_between(tip, cell) <= usual_width + usize::from(self.kind.is_winding)
            && width <= widest)
            .then_some(LineEnd {
                tip,
                heading,
                width: width.clamp(1, usual_width + 1),
            })
    }
}

/// The steps between two cells, if a step may be diagonal.
pub(super) fn steps_between(one: CellPos, other: CellPos) -> usize {
    one.x.abs_diff(other.x).max(one.y.abs_diff(other.y)) as usize
}

pub(super) fn cells_of(window: Window) -> impl Iterator<Item = CellPos> {
    window.cells().map(|(x, y)| CellPos::new(x, y))
}
