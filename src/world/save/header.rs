//! The record of all that a world began with. Its layout is frozen, as that of every record is.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    SaveError,
    error::damaged,
    looks,
    record::{self, Key, Records},
};
use crate::{
    biome::{Biome, Biomes},
    grid::{CellPos, Pose, Side},
    rules::{MAX_VARIANTS, Odds, Patch, Rules, VariantId, Weights, bits},
    solve::{Kit, Layers},
    validate::{Laws, Pin, Proof},
};

#[derive(Serialize, Deserialize)]
struct Header {
    seed: u64,
    chunk_size: u8,
    variants: Vec<VariantRecord>,
    layers: Option<LayersRecord>,
    /// Each with its pose, if that is fixed.
    pins: Vec<((i64, i64), VariantId, Option<u8>)>,
    biomes: Vec<BiomeRecord>,
    biome_rim: u32,
    biome_fn: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct VariantRecord {
    tile: String,
    poses: Vec<u8>,
    kind: u32,
    weight: f64,
    clump: f64,
    part: f64,
    /// The variants that may stand to the north and to the east, as bits.
    allowed: Vec<Vec<u64>>,
}

#[derive(Serialize, Deserialize)]
struct LayersRecord {
    count: u8,
    stride: u8,
    width: u32,
    ground: Vec<VariantId>,
    patches: Vec<((i64, i64), VariantId)>,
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
    Records::from([record::versions(), (record::HEADER, header)])
}

/// The proof and the seed of a save whose records `read` gives, with the looks of today's tileset.
pub(super) fn open(
    read: impl Fn(Key) -> Result<Option<Vec<u8>>, SaveError>,
    today: &Proof,
) -> Result<(Proof, u64), SaveError> {
    let require = |key| read(key)?.ok_or_else(|| damaged("it has no header"));
    record::check_versions(&require(record::VERSIONS)?)?;
    let header: Header = record::unseal(&require(record::HEADER)?)?;
    let laws = (header.is_in_range().then(|| header.laws()))
        .filter(Laws::are_proved)
        .ok_or_else(|| damaged("its rules are not proved"))?;
    let function = header.biome_fn.map(|version| {
        let function = today.biome_fn().and_then(|own| own.of_version(version));
        function.ok_or(SaveError::BiomeFnVersion(version))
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
    let proof = looks::dress(Arc::new(laws), names, today)?;
    Ok((proof.with_biome_fn(function.transpose()?), header.seed))
}

impl Header {
    fn new(proof: &Proof, seed: u64) -> Self {
        let (laws, catalog) = (proof.laws(), proof.catalog());
        let variant = |(number, odds): (usize, &Odds)| VariantRecord {
            tile: catalog.tile_of(number).name().into(),
            poses: catalog.variants[number]
                .poses
                .iter()
                .map(|pose| pose.number())
                .collect(),
            kind: odds.kind as u32,
            weight: odds.weight,
            clump: odds.clump,
            part: odds.part,
            allowed: [Side::North, Side::East]
                .map(|side| laws.kit.rules.allowed(number, side).into())
                .into(),
        };
        let layers = |layers: &Layers| LayersRecord {
            count: layers.count as u8,
            stride: layers.stride as u8,
            width: layers.ground.width as u32,
            ground: layers.ground.cells.clone(),
            patches: (layers.patches.sorted().into_iter())
                .map(|(cell, &variant)| ((cell.x, cell.y), variant))
                .collect(),
        };
        let pin = |(cell, pin): (CellPos, &Pin)| {
            ((cell.x, cell.y), pin.variant, pin.pose.map(Pose::number))
        };
        let biome = |Biome {
                         name,
                         weights,
                         share,
                         scale,
                     }| BiomeRecord {
            name,
            weights,
            share,
            scale,
        };
        Self {
            seed,
            chunk_size: laws.chunk_size as u8,
            variants: laws.odds.iter().enumerate().map(variant).collect(),
            layers: laws.layers.as_ref().map(layers),
            pins: laws.pins.sorted().into_iter().map(pin).collect(),
            biomes: laws.biomes.list.iter().cloned().map(biome).collect(),
            biome_rim: laws.biomes.rim,
            biome_fn: proof.biome_fn().map(|function| function.version()),
        }
    }

    /// Whether laws can be built from this with no index or number out of range.
    fn is_in_range(&self) -> bool {
        let count = self.variants.len();
        let is_weight = |weight: &f64| (0.0..=f64::MAX).contains(weight);
        let is_variant = |&variant: &VariantId| usize::from(variant) < count;
        let is_placed = |(x, y): (i64, i64), variant: &VariantId| {
            x.unsigned_abs().max(y.unsigned_abs()) < 1 << 61 && is_variant(variant)
        };
        let variant = |each: &VariantRecord| {
            [each.weight, each.part].iter().all(is_weight)
                && (0.0..=Odds::MAX_CLUMP).contains(&each.clump)
                && each.poses.iter().max().is_some_and(|&pose| pose < 8)
                && each.allowed.len() == 2
                && each
                    .allowed
                    .iter()
                    .all(|set| set.len() == bits::words_for(count))
        };
        let layers = |each: &LayersRecord| {
            (1..=4).contains(&each.count)
                && each.stride >= 8
                && !each.ground.is_empty()
                && each.ground.len().is_multiple_of(each.width as usize)
                && each.ground.iter().all(is_variant)
                && each
                    .patches
                    .iter()
                    .all(|(cell, variant)| is_placed(*cell, variant))
        };
        let biome = |each: &BiomeRecord| {
            each.weights.len() == count
                && each.weights.iter().chain([&each.share]).all(is_weight)
                && Biomes::SCALES.contains(&each.scale)
        };
        (1..=MAX_VARIANTS).contains(&count)
            && self.chunk_size > 0
            && self.variants.iter().all(variant)
            && self.layers.iter().all(layers)
            && self
                .pins
                .iter()
                .all(|(cell, variant, _)| is_placed(*cell, variant))
            && self.biomes.len() <= Biomes::MAX_COUNT
            && self.biomes.iter().all(biome)
            && self.biome_rim <= Biomes::MAX_RIM
    }

    fn laws(&self) -> Laws {
        let fits = |variant: usize, side: Side, other| {
            bits::contains(&self.variants[variant].allowed[side.index()], other)
        };
        let mut rules = Rules::from_fn(&Side::COMPASS, self.variants.len(), fits);
        if self.layers.is_some() {
            rules.drop_dead_ends();
        }
        let odds = Vec::from_iter(self.variants.iter().map(|each| Odds {
            kind: each.kind as usize,
            weight: each.weight,
            clump: each.clump,
            part: each.part,
        }));
        let layers = |each: &LayersRecord| Layers {
            ground: Patch {
                width: each.width as usize,
                cells: each.ground.clone(),
            },
            patches: each
                .patches
                .iter()
                .map(|&((x, y), variant)| (CellPos::new(x, y), variant))
                .collect(),
            count: each.count.into(),
            stride: each.stride.into(),
        };
        let pin = |&((x, y), variant, pose): &(_, _, Option<u8>)| {
            (
                CellPos::new(x, y),
                Pin {
                    variant,
                    pose: pose.and_then(Pose::new),
                },
            )
        };
        let biome = |each: &BiomeRecord| Biome {
            name: each.name.clone(),
            weights: each.weights.clone(),
            share: each.share,
            scale: each.scale,
        };
        let weights = Weights::new(&odds, rules.sides().len());
        Laws {
            kit: Arc::new(Kit::new(rules, weights)),
            odds,
            layers: self.layers.as_ref().map(layers),
            chunk_size: self.chunk_size.into(),
            pins: self.pins.iter().map(pin).collect(),
            biomes: Biomes {
                list: self.biomes.iter().map(biome).collect(),
                rim: self.biome_rim,
            },
        }
    }
}
