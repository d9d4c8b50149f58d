//! Which of today's tilesets and layers those of a saved map have become.
//!
//! A save that has [`Origins`](crate::tileset::Origins) is matched by them. An older save knows a
//! tileset only by its position and a layer only by its name. It keeps those, unless
//! `painted_counts` shows clearly that the same painting now lies under another position or name.
//!
//! The weights of the clues are in `tileset::origins`, beside [`Identity::match_up`]. No save
//! stores them and they move no tile, so they are not frozen. But matching is done each time that a
//! save is opened, so a change can give old saves other looks, or refuse them for missing tiles.

use std::collections::{BTreeMap, BTreeSet};

use super::{SavedCatalog, SavedStackedTile, painted_counts::PaintedCounts};
use crate::{
    generate::WorldSpec,
    tileset::{Catalog, Identity, Layer, MAX_TILE_SIZE, TileId},
    validate::Proof,
};

pub(super) struct OriginMatching<'a> {
    saved: &'a SavedCatalog,
    today: &'a Catalog,
    /// Today's index for each saved tileset that has moved, or `None` for one that is gone.
    moved_tilesets: BTreeMap<usize, Option<usize>>,
    /// For each saved layer, its index among today's identities of layers.
    layers: Vec<Option<usize>>,
    /// The tilesets and IntGrid layers that the ids of saved stacks name.
    saved_tilesets: BTreeSet<usize>,
    saved_value_layers: BTreeSet<&'a str>,
}

impl<'a> OriginMatching<'a> {
    pub fn new(spec: &WorldSpec, saved: &'a SavedCatalog, today: &'a Proof) -> Self {
        let mut matching = Self {
            saved,
            today: today.catalog(),
            moved_tilesets: BTreeMap::new(),
            layers: Vec::new(),
            saved_tilesets: BTreeSet::new(),
            saved_value_layers: BTreeSet::new(),
        };
        for stacked in saved.variants.iter().flat_map(|variant| &variant.stack) {
            match TileId::parse(&stacked.id) {
                Some(TileId::InTileset { tileset, .. }) => matching.saved_tilesets.insert(tileset),
                Some(TileId::Value { layer, .. }) => matching.saved_value_layers.insert(layer),
                None => continue,
            };
        }
        let Some(todays_origins) = &today.catalog().origins else {
            return matching;
        };
        if let Some(origins) = &saved.origins {
            matching.layers = Identity::match_up(&origins.layers, &todays_origins.layers);
            matching.moved_tilesets = moved_tilesets(&origins.tilesets, &todays_origins.tilesets);
        } else {
            let names = saved
                .layers
                .iter()
                .map(|layer| Identity::named(&layer.name));
            matching.layers = Identity::match_up(&Vec::from_iter(names), &todays_origins.layers);
            let then = PaintedCounts::of(saved, spec);
            let now = PaintedCounts::of(&SavedCatalog::of(today.catalog()), today.spec());
            then.match_renamed_layers(&now, &mut matching.layers);
            let moves = then.moved_tilesets(&now, &matching.layers).into_iter();
            matching.moved_tilesets = moves.map(|(from, to)| (from, Some(to))).collect();
        }
        matching
    }

    /// The saved layers in their saved order, each with the name and the style that it has today.
    /// A layer that is no longer learnt keeps its saved name, and is drawn plain.
    pub fn styled_layers(&self) -> Vec<Layer> {
        let mut layers = Vec::new();
        for (index, saved) in self.saved.layers.iter().enumerate() {
            let todays = self
                .todays_layer(index)
                .and_then(|at| self.today.art.layers.get(at));
            layers.push(todays.cloned().unwrap_or_else(|| Layer {
                is_drawn: saved.is_drawn,
                ..Layer::named(saved.name.clone())
            }));
        }
        layers
    }

    /// The side in pixels of the saved world's cells, if today's map is an LDtk project.
    ///
    /// There a cell is as large as the coarsest grid that is painted on, so painting can change it.
    /// The saved world keeps its own, unless the grids of all its layers have been scaled alike.
    pub fn ldtk_cell_size(&self) -> Option<u32> {
        let todays_layers = &self.today.origins.as_ref()?.layers;
        let todays_grid = |layer: usize| todays_layers[self.todays_layer(layer)?].grid_size;
        let saved_layers = 0..self.saved.layers.len();
        let size = match &self.saved.origins {
            // Release 0.2 took the coarsest grid of all layers, painted or not.
            None => saved_layers.filter_map(todays_grid).max()?,
            Some(origins) => {
                let scaled_cell = |layer: usize| {
                    let saved_grid = origins.layers.get(layer)?.grid_size?;
                    origins
                        .cell_width
                        .checked_mul(todays_grid(layer)?)?
                        .checked_div(saved_grid)
                };
                let mut sizes = saved_layers.filter_map(scaled_cell);
                let first = sizes.next()?;
                if sizes.all(|size| size == first) {
                    first
                } else {
                    origins.cell_width
                }
            }
        };
        (1..=MAX_TILE_SIZE).contains(&size).then_some(size)
    }

    /// Today's id for a tile of a saved stack. `None` if its tileset is gone.
    pub fn todays_id(&self, saved: &SavedStackedTile) -> Option<String> {
        let Some(TileId::Value { layer, value }) = TileId::parse(&saved.id) else {
            return self.todays_name(&saved.id);
        };
        let todays_layer = self.todays_layer_name(saved.placing.sheet.layer as usize);
        let layer = todays_layer.unwrap_or(layer);
        Some(TileId::Value { layer, value }.to_string())
    }

    /// Today's name for a saved name. Only one of the form `2:17` can differ, and it is `None` if
    /// its tileset is gone.
    pub fn todays_name(&self, saved_name: &str) -> Option<String> {
        if let Some(TileId::InTileset { tileset, tile }) = TileId::parse(saved_name)
            && let Some(&moved) = self.moved_tilesets.get(&tileset)
        {
            return moved.map(|tileset| TileId::InTileset { tileset, tile }.to_string());
        }
        Some(saved_name.to_owned())
    }

    pub fn has_moved_tilesets(&self) -> bool {
        !self.moved_tilesets.is_empty()
    }

    /// Whether an id begins as the ids of some saved tiles do.
    pub fn is_of_saved_origin(&self, id: &str) -> bool {
        match TileId::parse(id) {
            Some(TileId::InTileset { tileset, .. }) => self.saved_tilesets.contains(&tileset),
            Some(TileId::Value { layer, .. }) => self.saved_value_layers.contains(layer),
            None => false,
        }
    }

    fn todays_layer(&self, saved_layer: usize) -> Option<usize> {
        *self.layers.get(saved_layer)?
    }

    fn todays_layer_name(&self, saved_layer: usize) -> Option<&'a str> {
        let index = self.todays_layer(saved_layer)?;
        Some(&self.today.origins.as_ref()?.layers[index].name)
    }
}

/// Today's index for each saved tileset that has moved, or `None` for one that is gone.
///
/// A tileset that matches none of today's keeps its position if a new tileset has taken that: the
/// artist has replaced it.
fn moved_tilesets(saved: &[Identity], today: &[Identity]) -> BTreeMap<usize, Option<usize>> {
    let matches = Identity::match_up(saved, today);
    let taken = BTreeSet::from_iter(matches.iter().flatten());
    let mut moved = BTreeMap::new();
    for (position, &found) in matches.iter().enumerate() {
        let stays = match found {
            Some(index) => index == position,
            None => !taken.contains(&position),
        };
        if !stays {
            moved.insert(position, found);
        }
    }
    moved
}
