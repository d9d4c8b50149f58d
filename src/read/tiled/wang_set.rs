//! A Wang set in any of the three forms that Tiled has written.
//!
//! A Wang set gives *colours*, such as grass and water, to the edges and corners of tiles.
//!
//! - Since Tiled 1.5, a `<wangset>` has one list of colours, and each tile has eight numbers.
//! - Before that it had one list for edges and one for corners, and eight hexadecimal digits.
//! - Older still are `<terraintypes>`, with which each `<tile>` names its four corners.

use std::collections::HashSet;

use super::tileset::MAX_ID;
use crate::{
    diagnostic::{Findings, Place},
    generate::grid::Pose,
    read::syntax::{Element, all_or_none},
};

/// The name that Tiled gives to terrains of the oldest form when it opens them.
const LEGACY_NAME: &str = "Terrains";

pub(super) struct WangSet<'a> {
    pub name: &'a str,
    /// A `<wangset>`, or `<terraintypes>`.
    pub element: &'a Element,
    tileset: &'a Element,
}

/// The colour at each of a tile's eight *positions*, clockwise from the top edge: edges at even
/// positions, and corners at odd ones. 0 is unset, and 1 is the first of [`WangSet::colors`].
pub(super) type Colors = [usize; 8];

/// Which positions of its tiles a set gives colours to.
#[derive(Clone, Copy)]
pub(super) struct MarkedPositions {
    edges: bool,
    corners: bool,
}

impl MarkedPositions {
    pub fn contains(self, position: usize) -> bool {
        if position.is_multiple_of(2) {
            self.edges
        } else {
            self.corners
        }
    }
}

/// One entry of a set.
pub(super) struct Marking {
    pub id: u32,
    pub colors: Colors,
    /// The pose in which the tile has these colours.
    pub pose: Pose,
    pub place: Place,
}

/// The Wang sets of a `<tileset>`, with its old terrains last.
pub(super) fn all(tileset: &Element) -> impl Iterator<Item = WangSet<'_>> {
    let sets = tileset
        .grandchildren("wangsets", "wangset")
        .map(|element| WangSet {
            name: element.get("name").unwrap_or_default(),
            element,
            tileset,
        });
    let terrains = tileset
        .children("terraintypes")
        .filter(|types| !types.children.is_empty());
    sets.chain(terrains.map(|element| WangSet {
        name: LEGACY_NAME,
        element,
        tileset,
    }))
}

impl<'a> WangSet<'a> {
    /// Whether it is in the oldest form.
    pub fn is_legacy(&self) -> bool {
        self.element.name == "terraintypes"
    }

    pub fn is_in(&self, tileset: &Element) -> bool {
        std::ptr::eq(self.tileset, tileset)
    }

    pub fn has_tiles(&self) -> bool {
        self.entries().next().is_some()
    }

    /// How many differently marked tiles it has that fit some other on every side.
    pub fn count_fitting_tiles(&self) -> usize {
        let markings = self.markings(&mut Findings::default()).unwrap_or_default();
        let tiles = HashSet::<Colors>::from_iter(markings.iter().map(|marking| marking.colors));
        let along = |colors: &Colors, edge: usize| [7, 0, 1].map(|step| colors[(edge + step) % 8]);
        let edges = [0, 2, 4, 6];
        let mut sides = HashSet::from([[0; 3]]);
        sides.extend(
            tiles
                .iter()
                .flat_map(|colors| edges.map(|edge| along(colors, edge))),
        );
        let fits = |colors: &&Colors| {
            let mut own = edges.into_iter().map(|edge| along(colors, edge));
            own.all(|[left, middle, right]| sides.contains(&[right, middle, left]))
        };
        tiles.iter().filter(fits).count()
    }

    /// The elements that each give a tile its colours.
    fn entries(&self) -> impl Iterator<Item = &'a Element> {
        let is_legacy = self.is_legacy();
        let tiles = self.tileset.children("tile");
        let with_terrain = tiles.filter(move |tile| is_legacy && tile.get("terrain").is_some());
        with_terrain.chain(self.element.children("wangtile"))
    }

    /// The elements of the colours. If edges and corners have their own, the corners' come last.
    pub fn colors(&self) -> Vec<&'a Element> {
        let kinds = ["terrain", "wangcolor", "wangedgecolor", "wangcornercolor"];
        kinds
            .into_iter()
            .flat_map(|kind| self.element.children(kind))
            .collect()
    }

    pub fn marked_positions(&self) -> MarkedPositions {
        let has = |kind| self.element.children(kind).next().is_some();
        let kind = match self.element.get("type") {
            _ if self.is_legacy() => "corner",
            Some(kind) => kind,
            None if has("wangedgecolor") && !has("wangcornercolor") => "edge",
            None if has("wangcornercolor") && !has("wangedgecolor") => "corner",
            None => "mixed",
        };
        MarkedPositions {
            edges: kind != "corner",
            corners: kind != "edge",
        }
    }

    /// The set's entries. `None` if any is wrong, and then all that are wrong are reported.
    pub fn markings(&self, findings: &mut Findings) -> Option<Vec<Marking>> {
        let numbering = ColorNumbering {
            marked: self.marked_positions(),
            total: self.colors().len(),
            edge_colors: self.element.children("wangedgecolor").count(),
            corner_colors: self.element.children("wangcornercolor").count(),
        };
        let markings = self
            .entries()
            .map(|entry| self.marking(entry, &numbering, findings));
        let mut markings: Vec<Marking> = all_or_none(markings)?;
        // As in Tiled, a tile with no colour at all is not in the set.
        markings.retain(|marking| marking.colors != [0; 8]);
        Some(markings)
    }

    fn marking(
        &self,
        entry: &Element,
        numbering: &ColorNumbering,
        findings: &mut Findings,
    ) -> Option<Marking> {
        let id_attribute = if self.is_legacy() { "id" } else { "tileid" };
        let colors_attribute = if self.is_legacy() {
            "terrain"
        } else {
            "wangid"
        };
        let id = entry.whole(id_attribute, None, 0..=MAX_ID, findings);
        let text = entry.require(colors_attribute, findings)?.trim();
        let written = if self.is_legacy() {
            parse_terrain(text)
        } else {
            parse_wang_id(text)
        };
        let Some(colors) = written.and_then(|written| numbering.renumbered(written)) else {
            let total = numbering.total;
            let expected =
                format!("a colour of the set, which has {total}, for each place on the tile");
            return entry.mismatch(colors_attribute, &expected, findings);
        };
        Some(Marking {
            id: id?,
            colors,
            pose: Pose::from_flips(["dflip", "hflip", "vflip"].map(|flip| entry.is_set(flip))),
            place: entry.place_of(colors_attribute),
        })
    }
}

/// How the colour numbers of a file map to those of [`WangSet::colors`].
struct ColorNumbering {
    marked: MarkedPositions,
    total: usize,
    /// Both are 0 unless edges and corners have lists of their own.
    edge_colors: usize,
    corner_colors: usize,
}

impl ColorNumbering {
    /// Also unsets the positions that the set does not mark. `None` if a colour does not exist.
    fn renumbered(&self, mut colors: Colors) -> Option<Colors> {
        let has_one_list = self.edge_colors + self.corner_colors == 0;
        for (position, color) in colors.iter_mut().enumerate() {
            if *color == 0 || !self.marked.contains(position) {
                *color = 0;
                continue;
            }
            let (list_length, colors_before_the_list) = if has_one_list {
                (self.total, 0)
            } else if position.is_multiple_of(2) {
                (self.edge_colors, 0)
            } else {
                (self.corner_colors, self.edge_colors)
            };
            if *color > list_length {
                return None;
            }
            *color += colors_before_the_list;
        }
        Some(colors)
    }
}

/// Parses eight numbers, or eight hexadecimal digits with the top edge last.
fn parse_wang_id(text: &str) -> Option<Colors> {
    if text.contains(',') {
        let numbers = text.split(',').map(|color| color.trim().parse().ok());
        return numbers.collect::<Option<Vec<usize>>>()?.try_into().ok();
    }
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"))?;
    let digits = u32::from_str_radix(hexadecimal, 16).ok()?;
    Some(std::array::from_fn(|position| {
        (digits >> (4 * position) & 15) as usize
    }))
}

/// Parses the terrains of four corners, which are counted from 0 and may be blank or -1.
fn parse_terrain(text: &str) -> Option<Colors> {
    let corner = |text: &str| match text.trim() {
        "" | "-1" => Some(0),
        number => number.parse::<usize>().ok()?.checked_add(1),
    };
    let corners = text.split(',').map(corner).collect::<Option<Vec<_>>>()?;
    let [top_left, top_right, bottom_left, bottom_right] = corners.try_into().ok()?;
    Some([0, top_right, 0, bottom_right, 0, bottom_left, 0, top_left])
}
