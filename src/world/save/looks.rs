//! Saved rules in the looks of today's tileset.

use std::{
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
    let renamed = renamed(
        names.iter().map(|&(name, _)| name).collect(),
        &present.tiles,
    );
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
    Ok(Proof::new(spec, catalog, pins, today.report().clone()))
}

/// Today's names for a save's, where the save was learnt from a map that used one tileset and uses
/// several now: `17` has become `2:17`.
///
/// The save does not say which tileset that was. It is taken to be the one that has most of the
/// saved ids, and among equals the one whose tiles answer to them.
fn renamed<'a>(saved: BTreeSet<&'a str>, tiles: &[Tile]) -> BTreeMap<&'a str, String> {
    let own_names = BTreeSet::from_iter(tiles.iter().map(Tile::name));
    let is_lost_id = |name: &&str| name.parse::<u32>().is_ok() && !own_names.contains(name);
    let ids = BTreeSet::from_iter(saved.into_iter().filter(is_lost_id));
    let mut scores: BTreeMap<u32, (usize, usize)> = BTreeMap::new();
    for tile in tiles {
        if let Some((tileset, id)) = tile.name().split_once(':')
            && let Ok(tileset) = tileset.parse()
            && ids.contains(id)
        {
            let score = scores.entry(tileset).or_default();
            score.0 += 1;
            score.1 += tile.aliases.len();
        }
    }
    let best = scores.into_iter().rev().max_by_key(|&(_, score)| score);
    best.map_or_else(BTreeMap::new, |(tileset, _)| {
        ids.into_iter()
            .map(|id| (id, format!("{tileset}:{id}")))
            .collect()
    })
}
