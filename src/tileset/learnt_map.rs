//! What reading has learnt of painted maps, for planning to make their world from.

use std::collections::BTreeSet;

use super::{Named, SolidEntry, selection::Selection};
use crate::{
    diagnostic::{Place, quoted},
    generate::{
        fill::{Example, OFF_THE_MAP},
        grid::{CellPos, Window},
        objects::{Footing, ObjectCount},
    },
};

/// Painted maps as variants.
#[derive(Clone, Debug)]
pub(crate) struct LearntMap {
    pub example: Example,
    /// For each variant.
    pub stacks: Vec<StackTraits>,
    /// Where each map lies in the example.
    pub maps: Vec<Window>,
    /// The levels or files that the maps are made of.
    pub levels: Vec<MapLevel>,
    /// The cells of the motifs that the map shows only in part.
    pub cut_off: Vec<usize>,
    /// The empty cells beyond where the artist stopped painting.
    pub unpainted: Vec<usize>,
    /// The cells that are solid though they look like open ground.
    pub unseen_walls: Vec<usize>,
    /// Each entry of `solid` that would take some layer or object that is not learnt.
    pub marker_entries: BTreeSet<SolidEntry>,
    /// For each object of the catalog.
    pub objects: Vec<ObjectOnMap>,
    pub object_counts: Vec<ObjectCount>,
    /// Whether something is solid, and a player can walk to nearly all else.
    pub is_in_one_piece: bool,
    /// A guess, whatever the settings say.
    pub looks_like_a_side_view: bool,
    pub settings: MapSettings,
}

/// Where an object is, and what the author asks of it.
#[derive(Clone, Debug)]
pub(crate) struct ObjectOnMap {
    /// A cell of the example.
    pub cell: CellPos,
    pub footing: Footing,
    /// The factor on how often it appears. It is 0 if the object is left out.
    pub weight: f64,
    pub is_only_at_start: bool,
}

/// A level of a project, or the map of one file.
#[derive(Clone, Debug)]
pub(crate) struct MapLevel {
    pub name: String,
    /// Where it lies in the example.
    pub window: Window,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StackTraits {
    /// The mean colour of its pictures.
    pub color: [u8; 4],
    /// Whether it can be placed by itself, as against the corner of a house.
    pub is_terrain: bool,
    /// Whether it is a piece of narrow terrain, such as a road, a fence or a shore.
    pub is_narrow: bool,
    /// Whether what is overhead, such as a roof, would hide a player who stands there.
    pub is_covered: bool,
}

/// What the author asks of a map's world. Each setting has the place of its field.
#[derive(Clone, Debug, Default)]
pub(crate) struct MapSettings {
    /// About the width of what is copied at once, in cells.
    pub patch: Option<(u32, Place)>,
    pub side_view: Option<Place>,
    /// Whether the author has said from where the map is seen.
    pub is_view_given: bool,
    /// Whether the first map itself lies at the origin.
    pub start: Option<Place>,
    /// The names and classes of the objects that are not copied from there.
    pub only_at_start: Vec<Named>,
    /// Whether the rules have only the pairs that are painted.
    pub has_only_painted_pairs: bool,
}

impl LearntMap {
    /// Where a cell of the example is, as the editor counts: from the top left of its level.
    pub fn place_of(&self, cell: CellPos) -> String {
        let Some(level) = self
            .levels
            .iter()
            .find(|level| level.window.contains(cell.x, cell.y))
        else {
            return String::new();
        };
        let column = cell.x - level.window.x;
        let row = level.window.y + level.window.height as i64 - 1 - cell.y;
        match self.levels.len() {
            1 => format!(" at column {column}, row {row}"),
            _ => format!(" at column {column}, row {row} of {}", quoted(&level.name)),
        }
    }

    /// The height of the world in cells, if it is a side view. It is that of the highest map.
    pub fn side_view_height(&self) -> Option<usize> {
        self.settings.side_view.as_ref()?;
        self.maps.iter().map(|window| window.height).max()
    }

    /// Whether the author says that the map is a side view, or says nothing and it looks like one.
    pub fn is_seen_from_the_side(&self) -> bool {
        self.settings.side_view.is_some()
            || !self.settings.is_view_given && self.looks_like_a_side_view
    }

    pub(super) fn renumber(&mut self, selection: Selection) {
        // A cell whose variant is dropped becomes a hole, which nothing is copied from.
        for cell in &mut self.example.cells {
            *cell = selection.new_number(*cell).unwrap_or(OFF_THE_MAP);
        }
        selection.apply(&mut self.stacks);
    }
}
