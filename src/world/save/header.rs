//! The record of all that a world began with. Its layout is frozen, as that of every record is.

mod read;
mod write;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Records, SaveError,
    error::damaged,
    looks,
    record::{self, Key},
};
use crate::{
    biome::BiomeFn,
    grid::Pose,
    height::HeightFn,
    rules::VariantId,
    validate::{Proof, is_proved},
};

#[derive(Serialize, Deserialize)]
struct Header {
    seed: u64,
    chunk_size: u8,
    variants: Vec<VariantRecord>,
    /// The variants of each level, as bits.
    levels: Vec<Vec<u64>>,
    below: Option<VariantId>,
    above: Option<VariantId>,
    layers: Option<LayersRecord>,
    /// Each with its pose, if that is fixed.
    pins: Vec<(CellRecord, VariantId, Option<u8>)>,
    biomes: Vec<BiomeRecord>,
    biome_rim: u32,
    biome_fn: Option<u32>,
    height_fn: Option<u32>,
}

type CellRecord = (i64, i64, i32);

#[derive(Serialize, Deserialize)]
struct VariantRecord {
    tile: String,
    poses: Vec<u8>,
    kind: u32,
    weight: f64,
    clump: f64,
    part: f64,
    /// The variants that may stand to the north, to the east and, with six sides, above, as bits.
    allowed: Vec<Vec<u64>>,
}

#[derive(Serialize, Deserialize)]
struct LayersRecord {
    count: u8,
    stride: u8,
    /// The amplitude and the scale of the height map. Its spacing is the `width`.
    height_spec: Option<(u32, u32)>,
    width: u32,
    /// The ground, or with a height map the patch of each shape.
    grounds: Vec<Vec<VariantId>>,
    joins: Vec<(CellRecord, VariantId)>,
}

#[derive(Serialize, Deserialize)]
struct BiomeRecord {
    name: String,
    weights: Vec<f64>,
    share: f64,
    scale: u32,
}

/// The records that every save begins with.
pub(super) fn records(proof: &Proof, seed: u64) -> Records {
    let header = record::seal(&Header::new(proof, seed));
    let versions = record::of_versions(proof.spec().revision);
    Records::from([versions, (record::HEADER, header)])
}

/// The proof and the seed of a save whose records `read` gives, with the looks of today's tileset.
pub(super) fn open(
    read: impl Fn(Key) -> Result<Option<Vec<u8>>, SaveError>,
    today: &Proof,
) -> Result<(Proof, u64), SaveError> {
    let require = |key| read(key)?.ok_or_else(|| damaged("it has no header"));
    let revision = record::to_revision(&require(record::VERSIONS)?)?;
    let header: Header = record::unseal(&require(record::HEADER)?)?;
    let unproved = || damaged("its rules are not proved");
    if !header.is_in_range() {
        return Err(unproved());
    }
    let spec = header.spec(revision);
    if !is_proved(&spec, today) {
        return Err(unproved());
    }
    let biome_fn = header.biome_fn.map(|version| {
        let function = today.biome_fn().and_then(|own| own.0.only(version));
        function
            .map(BiomeFn)
            .ok_or(SaveError::BiomeFnVersion(version))
    });
    let height_fn = header.height_fn.map(|version| {
        let function = today.height_fn().and_then(|own| own.0.only(version));
        function
            .map(HeightFn)
            .ok_or(SaveError::HeightFnVersion(version))
    });
    let names = header.variants.iter().map(|variant| {
        (
            &*variant.tile,
            variant
                .poses
                .iter()
                .copied()
                .filter_map(Pose::new)
                .collect(),
        )
    });
    let proof = looks::with_todays_looks(Arc::new(spec), names, today)?;
    let proof = proof
        .with_biome_fn(biome_fn.transpose()?)
        .with_height_fn(height_fn.transpose()?);
    Ok((
        proof.map_err(|_| damaged("it has a height function and no slopes"))?,
        header.seed,
    ))
}
