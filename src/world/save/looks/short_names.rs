//! Finds the tileset of saved tiles that are named by their number alone.
//!
//! While a sample is painted from one tileset, its tiles are called `17`. With a second tileset
//! they become `1:17` or `2:17`, and a save from before does not say which.

use std::{cmp::Reverse, collections::BTreeMap};

use super::SavedCatalog;
use crate::{generate::WorldSpec, tileset::TileId, validate::Proof};

/// How well one of today's tilesets explains the save's short names. Greater is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    /// How many of the saved tiles are painted from it.
    shared_tiles: usize,
    /// The sum over those tiles of the difference in how often they are painted.
    difference: Reverse<u64>,
}

/// Today's id for each saved name that is a bare number and no longer the name of a tile.
///
/// All are taken to be of one tileset: the one that has most of them, among equals the one that is
/// painted most as the save's was, and then the first.
pub(super) fn long_names<'a>(
    spec: &WorldSpec,
    saved: &'a SavedCatalog,
    today: &Proof,
) -> BTreeMap<&'a str, String> {
    let saved_names = saved.variants.iter().map(|variant| &*variant.name);
    let mut lost = cells_by_name(saved_names, spec);
    let todays = todays_cells_by_name(today);
    lost.retain(|name, _| name.parse::<u32>().is_ok() && !todays.contains_key(name));

    let mut likenesses = BTreeMap::<usize, Likeness>::new();
    for (name, &cells) in &todays {
        if let Some(TileId::InTileset { tileset, tile }) = TileId::parse(name)
            && let Some(&saved_cells) = lost.get(&*tile.to_string())
        {
            let likeness = likenesses.entry(tileset).or_default();
            likeness.shared_tiles += 1;
            likeness.difference.0 += cells.abs_diff(saved_cells);
        }
    }
    let candidates = likenesses.into_iter();
    let best = candidates.max_by_key(|&(tileset, likeness)| (likeness, Reverse(tileset)));
    let Some((tileset, _)) = best else {
        return BTreeMap::new();
    };
    let long_name = |name: &'a str| (name, format!("{}:{name}", tileset + 1));
    lost.into_keys().map(long_name).collect()
}

fn todays_cells_by_name(today: &Proof) -> BTreeMap<&str, u64> {
    let catalog = today.catalog();
    if let Some(palette) = &catalog.palette {
        return palette
            .sample_cells
            .iter()
            .map(|(id, &cells)| (&**id, cells))
            .collect();
    }
    let names = (0..catalog.variants.len()).map(|variant| catalog.tile_of(variant).name());
    cells_by_name(names, today.spec())
}

/// How many cells of a sample had each tile. `names` has the name of each variant of the spec.
fn cells_by_name<'a>(
    names: impl Iterator<Item = &'a str>,
    spec: &WorldSpec,
) -> BTreeMap<&'a str, u64> {
    let mut cells = BTreeMap::new();
    for (name, weight) in names.zip(&spec.variant_weights) {
        *cells.entry(name).or_default() += u64::from(weight.part as u32);
    }
    cells
}
