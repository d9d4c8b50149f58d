//! Saved rules in the looks of today's tileset.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::SaveError;
use crate::{
    diagnostic::SourceFile,
    generate::{Pin, WorldSpec},
    grid::Pose,
    rules::bits,
    tileset::{Catalog, Tile, TileIndex, Variant, WrittenPin, WrittenPins},
    validate::Proof,
};

/// `names` has the name and the poses of each variant of the spec.
pub(super) fn with_todays_looks<'a>(
    spec: Arc<WorldSpec>,
    names: impl Iterator<Item = (&'a str, Vec<Pose>)>,
    today: &Proof,
) -> Result<Proof, SaveError> {
    let (present, usable) = (today.catalog(), spec.model.rules.everything());
    let (index, place) = (
        TileIndex::new(present),
        SourceFile::new("the save", String::new()).start(),
    );
    let mut catalog = Catalog {
        tiles: present.tiles.clone(),
        variants: Vec::new(),
        art: present.art.clone(),
    };
    let fills = [
        spec.model.rules.levels().below,
        spec.model.rules.levels().above,
    ];
    let names = Vec::from_iter(names);
    let saved = counts(names.iter().map(|&(name, _)| name), &spec);
    let todays_names = (0..present.variants.len()).map(|variant| present.tile_of(variant).name());
    let renamed = renamed(&saved, &counts(todays_names, today.spec()));
    let mut missing = BTreeSet::new();
    for (number, (name, poses)) in names.into_iter().enumerate() {
        let todays_name = renamed.get(name).map_or(name, String::as_str);
        // A tile that has lost a pose is still drawn in it.
        let in_pose = index.find(todays_name, Some(poses[0]));
        let found = in_pose.or_else(|| index.find(todays_name, None));
        let like = &present.variants[found.as_ref().map_or(0, |found| found[0].into())];
        let mut variant = Variant {
            poses,
            ..like.clone()
        };
        if found.is_some() {
            catalog.tiles[variant.tile].rename(name);
        } else {
            if bits::contains(&usable, number) || fills.contains(&Some(number as u16)) {
                missing.insert(name.to_owned());
            }
            // One that can never appear is not needed, but keeps its name for the next save.
            variant.tile = catalog.tiles.len();
            catalog.tiles.push(Tile::new(name.into(), place.clone()));
        }
        catalog.variants.push(variant);
    }
    if !missing.is_empty() {
        return Err(SaveError::MissingTiles(missing.into_iter().collect()));
    }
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
