//! Finds room on the map for more of an object, on ground like its own.

use crate::{
    generate::{
        fill::{Cloth, MapCell, OFF_THE_MAP},
        grid::{CellPos, Side, Window},
        math::random::{Purpose, Rng},
        objects::{Footing, Offset},
        rules::VariantId,
    },
    tileset::{Catalog, LearntMap},
};

/// So many places are tried for a copy, each a little further from the original.
const TRIES: usize = 200;
const LEAST_REACH: usize = 4;
const TRIES_PER_CELL_OF_REACH: usize = 4;
/// Seams gather at the map's edge, so the first half of the tries keeps so many cells from it.
const CLEAR_OF_THE_EDGE: usize = 3;

pub(super) struct CopyPlacer<'a> {
    cloth: &'a Cloth,
    /// All cells of the example.
    whole: Window,
    /// For each variant, whether it is walkable and whether it is covered. A treetop may have the colour
    /// of the grass.
    standings: Vec<[bool; 2]>,
    /// For each variant, whether it is the void behind a wall, where no copy is put.
    is_void: Vec<bool>,
    /// For each cell, whether an object covers it.
    is_taken: Vec<bool>,
    rng: Rng,
}

impl<'a> CopyPlacer<'a> {
    pub fn new(catalog: &Catalog, map: &LearntMap, cloth: &'a Cloth) -> Self {
        let example = &cloth.spec.example;
        let standing = |variant: usize| {
            [
                catalog.example(variant).is_walkable(),
                map.stacks[variant].is_covered,
            ]
        };
        Self {
            cloth,
            whole: Window::of_size(
                example.width as usize,
                example.cells.len() / example.width as usize,
            ),
            standings: (0..map.stacks.len()).map(standing).collect(),
            is_void: (0..map.stacks.len())
                .map(|variant| {
                    !catalog.example(variant).is_walkable() && !catalog.example(variant).is_solid()
                })
                .collect(),
            is_taken: vec![false; example.cells.len()],
            rng: Rng::new(0, Purpose::Objects, 0, 0),
        }
    }

    /// Notes that an object stands at a source.
    pub fn take(&mut self, footing: &Footing, source: MapCell) {
        for cell in under(footing, self.whole.cell(source as usize)) {
            if let Some(index) = self.whole.index(cell) {
                self.is_taken[index] = true;
            }
        }
    }

    /// Takes a place near an object's `source` where it covers no other. It was `painted` on that variant.
    pub fn place(
        &mut self,
        footing: &Footing,
        source: MapCell,
        painted: VariantId,
    ) -> Option<MapCell> {
        let is_side_view = self.cloth.spec.is_side_view();
        if !is_side_view && self.is_void.get(usize::from(painted)) == Some(&true) {
            return None;
        }
        let own = self.whole.cell(source as usize);
        // A copy needs like ground under all of it, and in a side view beneath it too.
        let needed = under(footing, own).chain(is_side_view.then(|| own.neighbor(Side::South)));
        let mut wider = footing.clone();
        wider
            .ground
            .extend(needed.map(|cell| ((cell.x - own.x) as i8, (cell.y - own.y) as i8)));
        for number in 0..TRIES {
            let near = Window::of_cell(own).grown(LEAST_REACH + number / TRIES_PER_CELL_OF_REACH);
            let mut cell = near.cell(self.rng.index(near.area()));
            // In a side view, its own row is the likeliest to be like it. In mid-air every row is
            // like it, though most are out of a player's reach.
            let is_in_mid_air = self.variant_at(own.neighbor(Side::South)) == Some(painted);
            if is_side_view && (number % 2 == 0 || is_in_mid_air) {
                cell.y = own.y;
            }
            let margin = if number < TRIES / 2 {
                CLEAR_OF_THE_EDGE
            } else {
                0
            };
            let is_inside = Window::of_cell(cell)
                .grown(margin)
                .cells()
                .all(|(x, y)| self.variant_at(CellPos::new(x, y)).is_some());
            let is_free = under(footing, cell).all(|each| {
                self.whole
                    .index(each)
                    .is_none_or(|index| !self.is_taken[index])
            });
            if is_inside && is_free && self.is_like(&wider, source, painted, cell) {
                let place = self.whole.index(cell)? as MapCell;
                self.take(footing, place);
                return Some(place);
            }
        }
        None
    }

    fn variant_at(&self, cell: CellPos) -> Option<VariantId> {
        Some(self.cloth.spec.example.cells[self.whole.index(cell)?])
            .filter(|&variant| variant != OFF_THE_MAP)
    }

    fn is_like(
        &self,
        footing: &Footing,
        source: MapCell,
        painted: VariantId,
        cell: CellPos,
    ) -> bool {
        // With the object's own ground lost, only its tile says where it may stand.
        if self.cloth.variant(source) != painted {
            return self.variant_at(cell) == Some(painted) && !self.cloth.spec.is_side_view();
        }
        let standing = |variant: VariantId| self.standings.get(usize::from(variant));
        let found =
            |(east, north): Offset| self.variant_at(cell + (i64::from(east), i64::from(north)));
        self.variant_at(cell).and_then(standing) == standing(painted)
            && footing.holds(self.cloth, source, found)
    }
}

/// The cells that an object's picture covers from a cell, or else that alone.
fn under(footing: &Footing, cell: CellPos) -> impl Iterator<Item = CellPos> + use<> {
    let corners = footing
        .body
        .unwrap_or_default()
        .map(|(east, north)| cell + (i64::from(east), i64::from(north)));
    Window::around(corners)
        .into_iter()
        .flat_map(Window::cells)
        .map(|(x, y)| CellPos::new(x, y))
}
