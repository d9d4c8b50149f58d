//! Tells a map's *motifs*, such as houses, trees and ponds, from its *terrain*.
//!
//! On each layer, cells whose pictures run into each other and whose tiles are kin form *groups*.
//! So a house is a group of its own even where it touches a road. A group that is large or
//! straggling, as the road is, is terrain: it may be cut anywhere, and the solver may piece it
//! together. Terrain that is narrow is a *line*, which a seam should not stop. The other groups are motifs, and those that run into each other are one.
//!
//! A motif is *built* if it stands clear of all else, or if its tiles only ever fit together in one
//! way. The solver never places its tiles. Any other motif, such as a pond or a bend of a cliff, is
//! made of terrain, and is only kept whole where that is cheap.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::sprites::LayerSprites;
use crate::generate::{
    fill::{Example, OFF_THE_MAP},
    grid::{Side, Window},
};

/// The most cells across a motif, and across one that looks like a building.
const MAX_SPAN: usize = 24;
const MAX_SPAN_OF_A_BUILDING: usize = 40;
/// A shape looks like a building if it is so many cells wide and high, has this percentage of the
/// rectangle around it, and has no sprite in more than this percentage of its cells.
const LEAST_SIDE_OF_A_BUILDING: usize = 3;
const LEAST_FILL_OF_A_BUILDING: usize = 75;
const MOST_PLAIN_IN_A_BUILDING: usize = 70;
/// Up to so many sprites are peeled off a group of terrain to find the buildings in it, each of
/// which has this percentage of what is left.
const MOST_PEELED: usize = 4;
const LEAST_PERCENT_PEELED: usize = 15;
/// A building that is found in that way has so many different sprites.
const LEAST_SPRITES_OF_A_BUILDING: usize = 6;
/// A shape of more than so many cells across is no motif if the rectangle around it has a third of
/// the map. No two pieces could then lie side by side without cutting it.
const MOST_SPAN_ON_A_SMALL_MAP: usize = 12;
/// A shape straggles if it is more than so many cells across, and has less than this percentage of
/// the rectangle around it.
const MOST_SPAN_OF_ANY_SHAPE: usize = 6;
const LEAST_FILL: usize = 45;
/// A motif that touches others is built only if it has this percentage of the rectangle around it.
const LEAST_FILL_OF_A_BLOCK: usize = 65;
/// A motif stands clear if its picture runs into others along at most this percentage of its
/// outline.
const MOST_CONTACT: usize = 20;
/// The percentage of its tiles that must be rigid for a motif to be built though it is not clear.
const LEAST_RIGID: usize = 70;
/// What the map's edge cuts is terrain if it runs along the edge for more than so many cells.
const MOST_CUT_OF_A_MOTIF: usize = 12;
/// It is terrain too if it has so many cells, and one sprite has this percentage of them, as the
/// open water of a lake does.
const LEAST_IN_A_REGION: usize = 48;
const LEAST_PLAIN_IN_A_REGION: usize = 50;
/// In a side view, a shape of so many cells is taken for the back wall of a room, and is not built.
const LEAST_IN_A_BACK_WALL: usize = 256;
/// Terrain is a line if it is at most so many cells wide on average.
const MOST_WIDTH_OF_A_LINE: usize = 4;

pub(super) struct Motifs {
    /// For each cell of the example, the number of its motif from 1, or else 0.
    pub numbers: Vec<u16>,
    /// The cells of the built motifs that run off the map.
    pub cut_off: Vec<usize>,
    /// For each stack, whether it is painted somewhere outside the built motifs.
    pub is_terrain: Vec<bool>,
    /// For each stack, whether most of its cells are part of a line.
    pub is_narrow: Vec<bool>,
}

/// A cell on a layer.
type Spot = (usize, usize);

/// Cells on one or more layers whose pictures belong together.
#[derive(Clone)]
struct Shape {
    spots: Vec<Spot>,
    /// Whether it has a building that stands in terrain of its own layer.
    is_peeled: bool,
}

pub(super) struct MotifFinder<'a> {
    pub example: &'a Example,
    /// The number of the example's painted cells.
    pub cells: usize,
    pub layers: &'a [LayerSprites<'a>],
    /// Whether the world has the map's top and bottom for its own, so that they cut nothing off.
    pub is_side_view: bool,
}

impl MotifFinder<'_> {
    pub fn find(&self, stacks: usize) -> Motifs {
        let mut small = Vec::new();
        // For each layer and sprite, whether some terrain has it.
        let mut is_of_terrain = Vec::new();
        let mut is_in_a_line = vec![false; self.example.cells.len()];
        for (layer, sprites) in self.layers.iter().enumerate() {
            let mut of_terrain = vec![false; sprites.count()];
            for group in self.groups(layer, |_| true) {
                if self.is_compact(&group) && !self.is_bedrock(&group) {
                    small.push(group);
                    continue;
                }
                let (buildings, group) = self.without_buildings(group);
                small.extend(buildings);
                for sprite in group.spots.iter().filter_map(|&(_, cell)| sprites.at(cell)) {
                    of_terrain[sprite] = true;
                }
                // The outline of a line is twice its length.
                if 2 * group.spots.len() <= MOST_WIDTH_OF_A_LINE * self.outline(&group).len() {
                    group
                        .spots
                        .iter()
                        .for_each(|&(_, cell)| is_in_a_line[cell] = true);
                }
            }
            is_of_terrain.push(of_terrain);
        }
        let is_like_terrain =
            |shape: &Shape| self.percent(shape, |layer, sprite| is_of_terrain[layer][sprite]) >= 50;
        let (mut shapes, rest): (Vec<_>, Vec<_>) = small.into_iter().partition(is_like_terrain);
        let like_terrain = shapes.len();
        shapes.extend(self.merged(rest));

        let count = self.example.cells.len();
        let mut numbers = vec![0; count];
        let mut is_built = vec![false; count];
        let mut is_cut_off = vec![false; count];
        let mut last_number = 0u16;
        for (index, shape) in shapes.iter().enumerate() {
            let cells = shape.cells();
            let cut = self.cut_by_the_edge(shape);
            let runs_off_the_map = cut > MOST_CUT_OF_A_MOTIF || cut > 0 && self.is_region(shape);
            // Nothing but more of it could take the place of a room's back wall that a seam has cut.
            let is_back_wall = self.is_side_view && cells.len() >= LEAST_IN_A_BACK_WALL;
            let built =
                index >= like_terrain && self.is_built(shape) && !runs_off_the_map && !is_back_wall;
            let is_free = cells
                .iter()
                .all(|&cell| !is_built[cell] && (built || numbers[cell] == 0));
            if cells.len() < 2 || !is_free || cut > 0 && !built || last_number == u16::MAX {
                continue;
            }
            last_number += 1;
            for cell in cells {
                numbers[cell] = last_number;
                is_built[cell] = built;
                is_cut_off[cell] = cut > 0;
            }
        }

        let mut is_terrain = vec![false; stacks];
        let mut votes_for_line = vec![0i32; stacks];
        for (cell, stack) in self.example.sources() {
            is_terrain[usize::from(stack)] |= !is_built[cell];
            votes_for_line[usize::from(stack)] += if is_in_a_line[cell] { 1 } else { -1 };
        }
        Motifs {
            numbers,
            cut_off: (0..count).filter(|&cell| is_cut_off[cell]).collect(),
            is_terrain,
            is_narrow: votes_for_line.into_iter().map(|votes| votes > 0).collect(),
        }
    }

    /// The groups of those cells of a layer that are members.
    fn groups(&self, layer: usize, is_member: impl Fn(usize) -> bool) -> Vec<Shape> {
        let sprites = &self.layers[layer];
        let regions = self.example.regions(
            |cell| sprites.at(cell).is_some() && is_member(cell),
            |cell, side| sprites.goes_on(cell, side),
        );
        let on_layer = |cells: Vec<usize>| Shape {
            spots: cells.into_iter().map(|cell| (layer, cell)).collect(),
            is_peeled: false,
        };
        regions.into_iter().map(on_layer).collect()
    }

    /// The buildings in a group of terrain, and the rest of the group. Houses that are kin to their
    /// square come apart from it once its paving is peeled off.
    fn without_buildings(&self, mut group: Shape) -> (Vec<Shape>, Shape) {
        let mut buildings = Vec::new();
        let mut left = group.clone();
        for _ in 0..MOST_PEELED {
            let Some(&(count, (layer, commonest))) = self.sprites_by_count(&left).last() else {
                break;
            };
            if 100 * count < LEAST_PERCENT_PEELED * left.spots.len() || self.is_side_view {
                break;
            }
            let sprites = &self.layers[layer];
            left.spots
                .retain(|&(_, cell)| sprites.at(cell) != commonest);
            let cells = left.cells();
            left.spots.clear();
            for part in self.groups(layer, |cell| cells.binary_search(&cell).is_ok()) {
                let is_varied = self.sprites_by_count(&part).len() >= LEAST_SPRITES_OF_A_BUILDING;
                if is_varied && self.looks_like_a_building(&part) && self.is_compact(&part) {
                    buildings.push(Shape {
                        is_peeled: true,
                        ..part
                    });
                } else {
                    left.spots.extend(part.spots);
                }
            }
        }
        let taken = HashSet::<&Spot>::from_iter(buildings.iter().flat_map(|each| &each.spots));
        group.spots.retain(|spot| !taken.contains(spot));
        (buildings, group)
    }

    /// The number of a shape's spots that have each layer and sprite, the commonest last.
    fn sprites_by_count(&self, shape: &Shape) -> Vec<(usize, (usize, Option<usize>))> {
        let sprite = |&(layer, cell): &Spot| (layer, self.layers[layer].at(cell));
        let mut sprites = Vec::from_iter(shape.spots.iter().map(sprite));
        sprites.sort_unstable();
        let mut counts = Vec::from_iter(
            sprites
                .chunk_by(|a, b| a == b)
                .map(|run| (run.len(), run[0])),
        );
        counts.sort_unstable();
        counts
    }

    /// The percentage of a shape's cells that have its commonest sprite.
    fn percent_plain(&self, shape: &Shape) -> usize {
        let most = self
            .sprites_by_count(shape)
            .last()
            .map_or(0, |&(count, _)| count);
        100 * most / shape.cells().len()
    }

    fn looks_like_a_building(&self, shape: &Shape) -> bool {
        let cells = shape.cells();
        self.bounds(&cells).is_some_and(|bounds| {
            bounds.width.min(bounds.height) >= LEAST_SIDE_OF_A_BUILDING
                && 100 * cells.len() >= LEAST_FILL_OF_A_BUILDING * bounds.area()
                && self.percent_plain(shape) <= MOST_PLAIN_IN_A_BUILDING
        })
    }

    /// Merges the groups that share a cell or run into each other, the most strongly tied first,
    /// for as long as the whole stays compact.
    fn merged(&self, groups: Vec<Shape>) -> Vec<Shape> {
        let mut in_cell = HashMap::<usize, Vec<(usize, usize)>>::new();
        for (number, group) in groups.iter().enumerate() {
            for &(layer, cell) in &group.spots {
                in_cell.entry(cell).or_default().push((layer, number));
            }
        }
        let mut ties = BTreeMap::<(usize, usize), usize>::new();
        for (&cell, here) in &in_cell {
            for &(layer, number) in here {
                for &(_, other) in here.iter().filter(|&&(_, other)| other > number) {
                    *ties.entry((number, other)).or_default() += 2;
                }
                for side in [Side::North, Side::East] {
                    let neighbor = self.example.beside(cell, side);
                    for &(other_layer, other) in in_cell.get(&neighbor).into_iter().flatten() {
                        if other != number
                            && self.layers[layer].reaches(cell, side)
                            && self.layers[other_layer].reaches(neighbor, side.opposite())
                        {
                            *ties
                                .entry((number.min(other), number.max(other)))
                                .or_default() += 1;
                        }
                    }
                }
            }
        }
        let mut ties = Vec::from_iter(ties);
        ties.sort_by_key(|&(_, strength)| std::cmp::Reverse(strength));

        // Each group's shape is found by following `merged_into`.
        let mut merged_into = Vec::from_iter(0..groups.len());
        let mut shapes = groups;
        for ((one, other), _) in ties {
            let [one, other] = [one, other].map(|mut number| {
                while merged_into[number] != number {
                    number = merged_into[number];
                }
                number
            });
            if one == other {
                continue;
            }
            let both = Shape {
                spots: [&shapes[one].spots[..], &shapes[other].spots].concat(),
                is_peeled: shapes[one].is_peeled || shapes[other].is_peeled,
            };
            // What the map's edge cuts is left out, and is not to take its whole neighbours along.
            let [is_one_cut, is_other_cut] =
                [one, other].map(|number| self.cut_by_the_edge(&shapes[number]) > 0);
            let share_a_cell =
                || both.cells().len() < shapes[one].cells().len() + shapes[other].cells().len();
            if self.is_compact(&both) && (is_one_cut == is_other_cut || share_a_cell()) {
                shapes[one] = both;
                shapes[other].spots.clear();
                merged_into[other] = one;
            }
        }
        shapes.retain(|shape| !shape.spots.is_empty());
        // Where two still share a cell, the larger has it.
        shapes.sort_by_key(|shape| std::cmp::Reverse(shape.spots.len()));
        shapes
    }

    /// Whether a shape is the ground of a side view, which rests on the map's bottom.
    fn is_bedrock(&self, shape: &Shape) -> bool {
        let is_at_bottom = |&&(_, cell): &&Spot| {
            self.example.cells[self.example.beside(cell, Side::South)] == OFF_THE_MAP
        };
        self.is_side_view
            && shape.spots.iter().filter(is_at_bottom).count() > MOST_SPAN_OF_ANY_SHAPE
    }

    fn bounds(&self, cells: &[usize]) -> Option<Window> {
        Window::around(cells.iter().map(|&cell| self.example.position(cell)))
    }

    fn is_compact(&self, shape: &Shape) -> bool {
        let cells = shape.cells();
        self.bounds(&cells).is_some_and(|bounds| {
            let span = bounds.width.max(bounds.height);
            let is_most_of_the_map =
                span > MOST_SPAN_ON_A_SMALL_MAP && 3 * bounds.area() >= self.cells;
            let straggles =
                span > MOST_SPAN_OF_ANY_SHAPE && 100 * cells.len() < LEAST_FILL * bounds.area();
            let is_small = span <= MAX_SPAN
                || span <= MAX_SPAN_OF_A_BUILDING
                    && self.looks_like_a_building(shape)
                    && self.cut_by_the_edge(shape) == 0
                    && self.is_built(shape);
            is_small && !is_most_of_the_map && !straggles
        })
    }

    /// The percentage of a shape's spots for whose layer and sprite something holds.
    fn percent(&self, shape: &Shape, holds: impl Fn(usize, usize) -> bool) -> usize {
        let holds_for = |&&(layer, cell): &&Spot| {
            self.layers[layer]
                .at(cell)
                .is_some_and(|sprite| holds(layer, sprite))
        };
        100 * shape.spots.iter().filter(holds_for).count() / shape.spots.len()
    }

    fn is_region(&self, shape: &Shape) -> bool {
        shape.cells().len() >= LEAST_IN_A_REGION
            && self.percent_plain(shape) >= LEAST_PLAIN_IN_A_REGION
    }

    fn is_built(&self, shape: &Shape) -> bool {
        let mut outline = 0;
        let mut contact = 0;
        for (layer, cell, side) in self.outline(shape) {
            outline += 1;
            contact += usize::from(self.layers[layer].touches(cell, side));
        }
        let cells = shape.cells();
        let is_block = self.bounds(&cells).is_some_and(|bounds| {
            bounds.width.min(bounds.height) >= 2
                && 100 * cells.len() >= LEAST_FILL_OF_A_BLOCK * bounds.area()
        });
        let is_rigid = || {
            self.percent(shape, |layer, sprite| self.layers[layer].is_rigid(sprite)) >= LEAST_RIGID
        };
        contact == 0
            || shape.is_peeled
            || is_block && (100 * contact <= MOST_CONTACT * outline || is_rigid())
    }

    /// The number of places where a shape's picture runs off the map, and the map never shows that
    /// tile ending.
    fn cut_by_the_edge(&self, shape: &Shape) -> usize {
        let is_cut = |&(layer, cell, side): &(usize, usize, Side)| {
            let sprites = &self.layers[layer];
            let world_ends = self.is_side_view && matches!(side, Side::North | Side::South);
            self.example.cells[self.example.beside(cell, side)] == OFF_THE_MAP
                && !world_ends
                && sprites.reaches(cell, side)
                && sprites
                    .at(cell)
                    .is_some_and(|sprite| !sprites.ends_somewhere(sprite, side))
        };
        self.outline(shape).into_iter().filter(is_cut).count()
    }

    /// Each side of each spot across which the shape has no cell.
    fn outline(&self, shape: &Shape) -> Vec<(usize, usize, Side)> {
        let cells = shape.cells();
        let mut outline = Vec::new();
        for &(layer, cell) in &shape.spots {
            for side in Side::COMPASS {
                if cells
                    .binary_search(&self.example.beside(cell, side))
                    .is_err()
                {
                    outline.push((layer, cell, side));
                }
            }
        }
        outline
    }
}

impl Shape {
    /// In ascending order.
    fn cells(&self) -> Vec<usize> {
        let mut cells = Vec::from_iter(self.spots.iter().map(|&(_, cell)| cell));
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}
