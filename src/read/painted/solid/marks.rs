//! The cells that a map marks as solid apart from its art, as its reader finds them.

use std::collections::{BTreeSet, HashSet};

use glam::Vec2;

use super::words;
use crate::{
    diagnostic::{Code, Findings, Place},
    read::painted::PaintedMap,
    tileset::{Marker, Shape, SolidEntry, Solidity, SourceTile, edges},
};

/// The most markers. Further ones join the last of their layer, and so are written under its name.
const MAX_MARKERS: usize = 256;
/// The most steps for finding the cells of all shapes, each of which tests one edge at one point.
const MAX_STEPS: u64 = 1 << 29;
/// A cell is tested at so many points along each axis, and is marked if a shape has so many of them.
const POINTS_ALONG: usize = 4;
const LEAST_POINTS_INSIDE: usize = 4;

/// A cell of a map that a marker has. As everywhere, y grows north.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub x: i32,
    pub y: i32,
    pub marker: u16,
}

/// The markers of one import.
#[derive(Default)]
pub(crate) struct Marks {
    /// The author's entries, or `None` if the usual ones are to be found.
    pub asked: Option<Vec<SolidEntry>>,
    pub is_side_view: bool,
    /// By number, each with the number of its tile if it is one value of an IntGrid layer.
    pub(super) markers: Vec<(Marker, Option<u32>)>,
    /// Each entry that would have taken some marker.
    pub offered: BTreeSet<SolidEntry>,
    steps: u64,
}

impl Marks {
    /// The number for the marks of a marker, or `None` if no entry can take them.
    pub fn number(&mut self, marker: Marker, value: Option<u32>) -> Option<u16> {
        let entries = marker.entries();
        let may_be_taken = |entry: &SolidEntry| match (&self.asked, entry) {
            (Some(asked), _) => asked.contains(entry),
            (None, SolidEntry::Layer(name)) if words::means_ground(name) => self.is_side_view,
            (
                None,
                SolidEntry::Layer(name) | SolidEntry::Object(name) | SolidEntry::Property(name),
            ) => words::means_solid(name),
            (None, _) => false,
        };
        let is_wanted = value.is_some() || entries.iter().any(may_be_taken);
        self.offered.extend(entries);
        if !is_wanted {
            return None;
        }
        let new = (marker, value);
        let known = match self.markers.len() {
            MAX_MARKERS.. => self
                .markers
                .iter()
                .rposition(|known| *known == new)
                .or_else(|| {
                    self.markers
                        .iter()
                        .rposition(|(known, _)| known.layer == new.0.layer)
                }),
            _ => self.markers.iter().position(|known| *known == new),
        };
        let number = known.unwrap_or_else(|| {
            self.markers.push(new);
            self.markers.len() - 1
        });
        number.try_into().ok()
    }

    /// The marks of a shape that is measured in cells: those that it covers a quarter of, or that
    /// it runs through if it is a line.
    pub fn of_shape(
        &mut self,
        shape: &Shape,
        marker: u16,
        place: &Place,
        findings: &mut Findings,
    ) -> Vec<Mark> {
        let points = shape.points();
        let (least, most) = shape.bounds();
        let (least, most) = (least.floor(), most.floor());
        let cells = (most - least + 1.0).element_product() as u64;
        let steps = cells.saturating_mul((POINTS_ALONG * POINTS_ALONG * points.len()) as u64);
        if steps > MAX_STEPS - self.steps {
            let message =
                "this object marks no cell as solid, since the map's objects are too large in all";
            findings.warning(
                Code::Limit,
                place,
                message,
                "paint the collisions on a tile layer",
            );
            return Vec::new();
        }
        self.steps += steps;

        let is_covered = |corner: Vec2| match shape {
            Shape::Point(_) => false,
            Shape::Polyline(_) => edges(&points)
                .take(points.len() - 1)
                .any(|(from, to)| runs_through(from, to, corner)),
            _ => {
                points_of_cell(corner)
                    .filter(|&point| is_inside(&points, point))
                    .count()
                    >= LEAST_POINTS_INSIDE
            }
        };
        let mut marks = Vec::new();
        for y in least.y as i32..=most.y as i32 {
            for x in least.x as i32..=most.x as i32 {
                if is_covered(Vec2::new(x as f32, y as f32)) {
                    marks.push(Mark { x, y, marker });
                }
            }
        }
        marks
    }

    /// Whether so many more cells may be marked within `MAX_STEPS`. If so, each counts as a cell of
    /// a rectangle does, whose four edges are tested at every point.
    pub fn take_room(&mut self, cells: usize) -> bool {
        let steps = (cells * POINTS_ALONG * POINTS_ALONG * 4) as u64;
        let has_room = steps <= MAX_STEPS - self.steps;
        self.steps += if has_room { steps } else { 0 };
        has_room
    }

    /// For each entry `without:`, marks the cells that have no tile and no mark of that name.
    pub(super) fn mark_what_lacks(
        &mut self,
        entries: &[SolidEntry],
        tiles: &[SourceTile],
        maps: &mut [PaintedMap],
    ) {
        for entry in entries {
            let SolidEntry::Without(name) = entry else {
                continue;
            };
            let named = SolidEntry::Terrain(name.clone());
            let is_named =
                Vec::from_iter(tiles.iter().map(|source| source.tile.is_taken_by(&named)));
            let Some(marker) = u16::try_from(self.markers.len())
                .ok()
                .filter(|_| is_named.contains(&true))
            else {
                continue;
            };
            for map in maps.iter_mut() {
                let strokes = map
                    .strokes
                    .iter()
                    .filter(|stroke| is_named[stroke.tile.number as usize]);
                let has_the_value = |mark: &&Mark| {
                    self.markers[usize::from(mark.marker)]
                        .1
                        .is_some_and(|value| is_named[value as usize])
                };
                let marks = map
                    .marks
                    .iter()
                    .filter(has_the_value)
                    .map(|mark| (mark.x, mark.y));
                let free = HashSet::<_>::from_iter(
                    strokes.map(|stroke| (stroke.x, stroke.y)).chain(marks),
                );
                let painted =
                    BTreeSet::from_iter(map.strokes.iter().map(|stroke| (stroke.x, stroke.y)));
                let lacking = painted.into_iter().filter(|cell| !free.contains(cell));
                map.marks
                    .extend(lacking.map(|(x, y)| Mark { x, y, marker }));
            }
            let inverse = Marker {
                layer: entry.to_string(),
                layer_properties: Default::default(),
                object: None,
            };
            self.markers.push((inverse, None));
            self.offered.insert(entry.clone());
        }
    }

    /// The cells of a map with a mark that some entries take.
    pub(super) fn cells_taken(
        &self,
        map: &PaintedMap,
        entries: &[SolidEntry],
        tiles: &[SourceTile],
    ) -> Vec<(i32, i32)> {
        let is_taken = |(marker, value): &(Marker, Option<u32>)| {
            let own = marker.entries();
            entries.iter().any(|entry| {
                own.contains(entry)
                    || value.is_some_and(|value| tiles[value as usize].tile.is_taken_by(entry))
            })
        };
        let taken = Vec::from_iter(self.markers.iter().map(is_taken));
        let marks = map
            .marks
            .iter()
            .filter(|mark| taken[usize::from(mark.marker)]);
        marks.map(|mark| (mark.x, mark.y)).collect()
    }

    /// Drops the marks that no entry takes. Returns the markers by their numbers.
    pub(super) fn keep_taken(
        &self,
        entries: &[SolidEntry],
        tiles: &[SourceTile],
        maps: &mut [PaintedMap],
    ) -> Vec<Marker> {
        let is_taken = |(marker, value): &(Marker, Option<u32>)| {
            value.is_some_and(|value| tiles[value as usize].tile.solidity == Solidity::Solid)
                || marker.entries().iter().any(|entry| entries.contains(entry))
                || matches!(SolidEntry::parse(&marker.layer), inverse @ SolidEntry::Without(_) if entries.contains(&inverse))
        };
        let taken = Vec::from_iter(self.markers.iter().map(is_taken));
        for map in maps {
            map.marks.retain(|mark| taken[usize::from(mark.marker)]);
        }
        self.markers
            .iter()
            .map(|(marker, _)| marker.clone())
            .collect()
    }
}

fn points_of_cell(corner: Vec2) -> impl Iterator<Item = Vec2> {
    (0..POINTS_ALONG * POINTS_ALONG).map(move |index| {
        let within = Vec2::new((index % POINTS_ALONG) as f32, (index / POINTS_ALONG) as f32);
        corner + (within + 0.5) / POINTS_ALONG as f32
    })
}

/// A point is inside a polygon if a ray from it crosses an odd number of edges.
fn is_inside(corners: &[[f32; 2]], point: Vec2) -> bool {
    let crosses = |&(from, to): &(Vec2, Vec2)| {
        (from.y > point.y) != (to.y > point.y)
            && point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x)
    };
    edges(corners).filter(crosses).count() % 2 == 1
}

/// Whether a line comes within half a cell of the middle of the cell with a south-west `corner`.
fn runs_through(from: Vec2, to: Vec2, corner: Vec2) -> bool {
    let middle = corner + 0.5;
    let along = (middle - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
    from.lerp(to, along.clamp(0.0, 1.0)).distance(middle) <= 0.5
}
