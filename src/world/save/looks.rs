//! Saved rules in the looks of today's tileset.

use std::{collections::BTreeSet, sync::Arc};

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
    let mut missing = BTreeSet::new();
    for (number, (name, poses)) in names.enumerate() {
        // A tile that has lost a pose is still drawn in it.
        let found = index
            .find(name, Some(poses[0]))
            .or_else(|| index.find(name, None));
        let like = &present.variants[found.as_ref().map_or(0, |found| found[0].into())];
        let mut variant = Variant {
            poses,
            ..like.clone()
        };
        if found.is_none() {
            // One that can never appear is not needed, but keeps its name for the next save.
            missing.extend(
                (bits::contains(&usable, number) || fills.contains(&Some(number as u16)))
                    .then(|| name.to_owned()),
            );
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
