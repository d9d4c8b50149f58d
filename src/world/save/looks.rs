//! Saved rules in the looks of today's tileset.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use super::SaveError;
use crate::{
    diagnostic::{Place, SourceFile},
    generate::{
        WorldSpec,
        grid::Pose,
        rules::{MAX_LEVELS, bits},
        structure::Pin,
    },
    tileset::{
        Catalog, Layer, Palette, Placing, StackedTile, Tile, TileCell, TileIndex, Variant,
        WrittenPin, WrittenPins, stack_tile,
    },
    validate::Proof,
};

/// What a name and a pose do not say of a variant: its tiles in a learnt map, or which cell of a big tile it is.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedStacks {
    /// The name of each, and whether it is drawn.
    layers: Vec<(String, bool)>,
    /// For each variant, the id, the name and the placing of each of its tiles.
    stacks: Vec<Vec<(String, String, Placing)>>,
    /// For each variant, unless all are tiles of one cell.
    tile_cells: Vec<TileCell>,
}

impl SavedStacks {
    pub fn of(catalog: &Catalog) -> Self {
        let saved =
            |StackedTile {
                 placing, source, ..
             }: &StackedTile| (source.id.clone(), source.tile.name.clone(), *placing);
        let variants = catalog
            .variants
            .iter()
            .filter(|_| !catalog.art.layers.is_empty());
        let has_big_tiles = catalog
            .variants
            .iter()
            .any(|variant| variant.tile_cell != TileCell::WHOLE);
        Self {
            tile_cells: catalog
                .variants
                .iter()
                .filter(|_| has_big_tiles)
                .map(|variant| variant.tile_cell)
                .collect(),
            layers: catalog
                .art
                .layers
                .iter()
                .map(|layer| (layer.name.clone(), layer.is_drawn))
                .collect(),
            stacks: variants
                .map(|variant| variant.parts.iter().map(saved).collect())
                .collect(),
        }
    }

    pub fn is_in_range(&self) -> bool {
        let has_layer = |(.., placing): &(_, _, Placing)| {
            usize::try_from(placing.sheet.layer).is_ok_and(|layer| layer < self.layers.len())
        };
        let is_in_tile = |tile_cell: &TileCell| {
            (0..3).all(|axis| {
                tile_cell.offset[axis] < tile_cell.size[axis]
                    && usize::from(tile_cell.size[axis]) <= MAX_LEVELS
            })
        };
        self.stacks.iter().flatten().all(has_layer) && self.tile_cells.iter().all(is_in_tile)
    }

    /// Each in the style of today's layer of that name. One that is gone or renamed has none.
    fn layers(&self, today: &[Layer]) -> Vec<Layer> {
        let mut left = today.to_vec();
        let styled = |(name, is_drawn): &(String, bool)| match left
            .iter()
            .position(|layer| layer.name == *name)
        {
            Some(found) => left.remove(found),
            None => Layer {
                name: name.clone(),
                tint: [1.0; 4],
                offset: (0, 0),
                is_drawn: *is_drawn,
            },
        };
        self.layers.iter().map(styled).collect()
    }
}

/// `names` has the name and the poses of each variant of the spec.
pub(super) fn with_todays_looks<'a>(
    spec: Arc<WorldSpec>,
    names: impl Iterator<Item = (&'a str, Vec<Pose>)>,
    stacks: &SavedStacks,
    today: &Proof,
) -> Result<Proof, SaveError> {
    let (present, usable) = (today.catalog(), spec.model.rules.everything());
    let place = SourceFile::new("the save", String::new()).start();
    let fills = [
        spec.model.rules.levels().below,
        spec.model.rules.levels().above,
    ];
    let names = Vec::from_iter(names);
    let saved = counts(names.iter().map(|&(name, _)| name), &spec);
    let todays_counts = match &present.palette {
        Some(palette) => palette
            .likely
            .iter()
            .map(|(id, &count)| (&**id, count))
            .collect(),
        None => counts(
            (0..present.variants.len()).map(|variant| present.tile_of(variant).name()),
            today.spec(),
        ),
    };
    let mut finder = Finder {
        present,
        index: TileIndex::new(present),
        renamed: renamed(&saved, &todays_counts),
        catalog: Catalog::new(present.tiles.clone(), Vec::new(), present.art.clone()),
        numbers: HashMap::new(),
        place: place.clone(),
    };
    if present.palette.is_some() {
        finder.catalog.tiles.clear();
        finder.catalog.art.layers = stacks.layers(&present.art.layers);
    }
    let mut missing = BTreeSet::new();
    for (number, (name, poses)) in names.into_iter().enumerate() {
        let found = match &present.palette {
            Some(palette) => finder.in_palette(palette, name, &poses, stacks.stacks.get(number)),
            None => finder.by_name(
                name,
                &poses,
                stacks
                    .tile_cells
                    .get(number)
                    .copied()
                    .unwrap_or(TileCell::WHOLE),
            ),
        };
        let variant = found.unwrap_or_else(|lacking| {
            if bits::contains(&usable, number) || fills.contains(&Some(number as u16)) {
                missing.insert(lacking);
            }
            // One that can never appear is not needed, but keeps its name for the next save.
            let tile = finder.add_tile(Tile::new(name.into(), place.clone()));
            Variant::new(tile, poses, present.variants[0].looks.clone())
        });
        finder.catalog.variants.push(variant);
    }
    if !missing.is_empty() {
        return Err(SaveError::MissingTiles(missing.into_iter().collect()));
    }
    let mut catalog = finder.catalog;
    catalog.measure();
    let written = |(cell, pin): (_, &Pin)| {
        let (choices, place) = ([pin.variant].into(), place.clone());
        (
            cell,
            WrittenPin {
                choices,
                pose: pin.pose,
                place,
            },
        )
    };
    let pins = WrittenPins(spec.pins.sorted().into_iter().map(written).collect());
    Ok(today.with_saved(spec, catalog, pins))
}

/// Finds today's looks for saved variants. An error is the name of a tile that is missing.
struct Finder<'a> {
    present: &'a Catalog,
    index: TileIndex<'a>,
    renamed: BTreeMap<&'a str, String>,
    catalog: Catalog,
    /// Those of the tiles that have been added, by name.
    numbers: HashMap<String, usize>,
    place: Place,
}

impl Finder<'_> {
    fn by_name(
        &mut self,
        name: &str,
        poses: &[Pose],
        tile_cell: TileCell,
    ) -> Result<Variant, String> {
        let todays_name = self.renamed.get(name).map_or(name, String::as_str);
        // A tile that has lost a pose is still drawn in it.
        let found = self
            .index
            .find(todays_name, Some(poses[0]))
            .or_else(|| self.index.find(todays_name, None));
        let anchor = &self.present.variants[usize::from(found.ok_or(name)?[0])];
        // If a big tile has changed its size, cells that it has lost look like its anchor.
        let as_written = |tile_cell: TileCell, pose: Pose| tile_cell.posed(pose.inverse()).offset;
        let is_same_cell = |variant: &&Variant| {
            variant.tile == anchor.tile
                && as_written(variant.tile_cell, variant.poses[0])
                    == as_written(tile_cell, poses[0])
        };
        let like = (tile_cell != TileCell::WHOLE)
            .then(|| self.present.variants.iter().find(is_same_cell))
            .flatten()
            .unwrap_or(anchor);
        self.catalog.tiles[like.tile].rename(name);
        Ok(Variant {
            poses: poses.to_vec(),
            tile_cell,
            ..like.clone()
        })
    }

    /// Today's map need not have the stack, or the tile: its tilesets are enough.
    fn in_palette(
        &mut self,
        palette: &Palette,
        name: &str,
        poses: &[Pose],
        stack: Option<&Vec<(String, String, Placing)>>,
    ) -> Result<Variant, String> {
        let (art, empty) = (
            &mut self.catalog.art,
            Tile::new("empty".into(), self.place.clone()),
        );
        let (mut tile, variant) = match stack {
            Some(stack) if !stack.is_empty() => {
                let mut parts = Vec::new();
                for (id, own_name, placing) in stack {
                    let mut source = palette.tiles.get(id).ok_or(id)?.clone();
                    if source.tile.name != *own_name {
                        Arc::make_mut(&mut source).tile.rename(own_name);
                    }
                    parts.push(source.placed(*placing, art));
                }
                (stack_tile(&parts, &empty), Variant::stack(0, parts, art))
            }
            _ if name == empty.name => (
                empty,
                Variant::new(0, poses.to_vec(), [art.flat([0; 4])].into()),
            ),
            _ => {
                let ids = [
                    self.renamed.get(name).cloned(),
                    Some(name.into()),
                    Some(format!("1:{name}")),
                ];
                let source = ids
                    .into_iter()
                    .flatten()
                    .find_map(|id| palette.tiles.get(&id))
                    .ok_or(name)?;
                (
                    source.tile.clone(),
                    Variant::new(0, poses.to_vec(), [source.look(art)].into()),
                )
            }
        };
        tile.rename(name);
        Ok(Variant {
            tile: self.add_tile(tile),
            ..variant
        })
    }

    fn add_tile(&mut self, tile: Tile) -> usize {
        *self.numbers.entry(tile.name.clone()).or_insert_with(|| {
            self.catalog.tiles.push(tile);
            self.catalog.tiles.len() - 1
        })
    }
}

/// How often a sample had each tile. `names` has one for each variant.
fn counts<'a>(names: impl Iterator<Item = &'a str>, spec: &WorldSpec) -> BTreeMap<&'a str, u64> {
    let mut counts = BTreeMap::new();
    for (name, weight) in names.zip(&spec.variant_weights) {
        *counts.entry(name).or_default() += u64::from(weight.part as u32);
    }
    counts
}

/// Today's names for a save's, where the save was learnt from a map that used one tileset and uses
/// several now: `17` has become `2:17`.
///
/// The save does not say which tileset that was. It is taken to be the one that has most of the
/// saved ids, and among equals the one whose counts are nearest to the saved ones.
fn renamed<'a>(
    saved: &BTreeMap<&'a str, u64>,
    today: &BTreeMap<&str, u64>,
) -> BTreeMap<&'a str, String> {
    let is_lost_id = |name: &str| name.parse::<u32>().is_ok() && !today.contains_key(name);
    let mut likenesses: BTreeMap<u32, (usize, Reverse<u64>)> = BTreeMap::new();
    for (name, count) in today {
        if let Some((tileset, id)) = name.split_once(':')
            && let (Ok(tileset), Some(saved_count)) = (tileset.parse(), saved.get(id))
            && is_lost_id(id)
        {
            let (ids, Reverse(difference)) = likenesses.entry(tileset).or_default();
            *ids += 1;
            *difference += count.abs_diff(*saved_count);
        }
    }
    let Some((tileset, _)) = likenesses
        .into_iter()
        .rev()
        .max_by_key(|&(_, likeness)| likeness)
    else {
        return BTreeMap::new();
    };
    let ids = saved.keys().filter(|name| is_lost_id(name));
    ids.map(|&id| (id, format!("{tileset}:{id}"))).collect()
}
