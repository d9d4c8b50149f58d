//! A Wang set in any of the three forms that Tiled has written.

use super::tileset::MAX_ID;
use crate::{
    diagnostic::{Findings, Place},
    generate::grid::Pose,
    read::syntax::{Element, all_or_none},
};

/// The name that Tiled gives to terrains of the old form when it opens them.
const LEGACY_NAME: &str = "Terrains";

pub(super) struct WangSet<'a> {
    pub name: &'a str,
    /// A `<wangset>`, or `<terraintypes>`.
    pub element: &'a Element,
    tileset: &'a Element,
}

/// One tile's colours, clockwise from the top edge: edges at even places, corners at odd. 0 is
/// unset, and colour `c` is number `c - 1` of the set.
pub(super) struct Marking {
    pub id: u32,
    pub colors: [usize; 8],
    /// The pose in which the tile has these colours.
    pub pose: Pose,
    pub place: Place,
}

pub(super) fn all(tileset: &Element) -> impl Iterator<Item = WangSet<'_>> {
    let sets = tileset
        .grandchildren("wangsets", "wangset")
        .map(|set| (set.get("name").unwrap_or_default(), set));
    let legacy = tileset
        .children("terraintypes")
        .filter(|types| !types.children.is_empty());
    sets.chain(legacy.map(|types| (LEGACY_NAME, types)))
        .map(move |(name, element)| WangSet {
            name,
            element,
            tileset,
        })
}

impl<'a> WangSet<'a> {
    pub fn is_legacy(&self) -> bool {
        self.element.name == "terraintypes"
    }

    pub fn has_tiles(&self) -> bool {
        self.marked_tiles().next().is_some()
    }

    fn marked_tiles(&self) -> impl Iterator<Item = &'a Element> {
        let is_legacy = self.is_legacy();
        let tiles = self
            .tileset
            .children("tile")
            .filter(move |tile| is_legacy && tile.get("terrain").is_some());
        tiles.chain(self.element.children("wangtile"))
    }

    /// Before Tiled 1.5, edges and corners had their own colours. Here the corners' come last.
    pub fn colors(&self) -> Vec<&'a Element> {
        let kinds = ["terrain", "wangcolor", "wangedgecolor", "wangcornercolor"];
        kinds
            .into_iter()
            .flat_map(|kind| self.element.children(kind))
            .collect()
    }

    /// Whether the set marks edges, and whether it marks corners.
    pub fn marks(&self) -> (bool, bool) {
        let has = |kind| self.element.children(kind).next().is_some();
        match self.element.get("type") {
            _ if self.is_legacy() => (false, true),
            Some("edge") => (true, false),
            Some("corner") => (false, true),
            None if has("wangedgecolor") != has("wangcornercolor") => {
                (has("wangedgecolor"), has("wangcornercolor"))
            }
            _ => (true, true),
        }
    }

    pub fn markings(&self, findings: &mut Findings) -> Option<Vec<Marking>> {
        let counts =
            ["wangedgecolor", "wangcornercolor"].map(|kind| self.element.children(kind).count());
        let (total, (edges, corners)) = (self.colors().len(), self.marks());
        let read = |element: &Element| {
            let (id, field) = if self.is_legacy() {
                ("id", "terrain")
            } else {
                ("tileid", "wangid")
            };
            let id = element.whole(id, None, 0..=MAX_ID, findings);
            let text = element.require(field, findings)?.trim();
            let colors = if self.is_legacy() {
                parse_terrain(text)
            } else {
                parse_wang_id(text)
            };
            let renumbered = |(place, color): (usize, usize)| match place % 2 {
                _ if color == 0 || !(if place % 2 == 0 { edges } else { corners }) => Some(0),
                _ if counts == [0, 0] => (color <= total).then_some(color),
                kind => (color <= counts[kind]).then_some(color + kind * counts[0]),
            };
            let colors = colors.and_then(|colors| {
                colors
                    .into_iter()
                    .enumerate()
                    .map(renumbered)
                    .collect::<Option<Vec<_>>>()
            });
            let expected =
                format!("a colour of the set, which has {total}, for each place on the tile");
            Some(Marking {
                colors: colors
                    .and_then(|colors| colors.try_into().ok())
                    .or_else(|| element.mismatch(field, &expected, findings))?,
                id: id?,
                pose: Pose::from_flips(
                    ["dflip", "hflip", "vflip"].map(|flip| element.is_set(flip)),
                ),
                place: element.place_of(field),
            })
        };
        let mut markings: Vec<Marking> = all_or_none(self.marked_tiles().map(read))?;
        // As in Tiled, a tile with no colour at all is not in the set.
        markings.retain(|marking| marking.colors != [0; 8]);
        Some(markings)
    }
}

/// Eight numbers, or before Tiled 1.5 eight hexadecimal digits with the top edge last.
fn parse_wang_id(text: &str) -> Option<Vec<usize>> {
    if text.contains(',') {
        return text
            .split(',')
            .map(|color| color.trim().parse().ok())
            .collect();
    }
    let digits =
        u32::from_str_radix(text.strip_prefix("0x").or(text.strip_prefix("0X"))?, 16).ok()?;
    Some(
        (0..8)
            .map(|place| (digits >> (4 * place) & 15) as usize)
            .collect(),
    )
}

/// The top-left, top-right, bottom-left and bottom-right corners, counted from 0.
fn parse_terrain(text: &str) -> Option<Vec<usize>> {
    let corner = |text: &str| match text.trim() {
        "" | "-1" => Some(0),
        number => number.parse::<usize>().ok()?.checked_add(1),
    };
    let [top_left, top_right, bottom_left, bottom_right] =
        text.split(',').map(corner).collect::<Option<Vec<_>>>()?[..]
    else {
        return None;
    };
    Some(vec![
        0,
        top_right,
        0,
        bottom_right,
        0,
        bottom_left,
        0,
        top_left,
    ])
}
