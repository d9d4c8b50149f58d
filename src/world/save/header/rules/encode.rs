//! From a spec to its header record.

use super::{
    BiomeRecord, CellRecord, HeaderRecord, HeightMapRecord, PassesRecord, PinRecord, VariantRecord,
};
use crate::{
    generate::{
        Passes, WorldSpec,
        grid::{CellPos, Pose},
    },
    world::save::looks::SavedVariant,
};

impl HeaderRecord {
    /// The header of a world whose variants have no names yet, and which uses no game's function.
    pub fn new(spec: &WorldSpec, seed: u64) -> Self {
        let levels = spec.model.rules.levels();
        Self {
            seed,
            chunk_size: spec.chunk_size as u8,
            variants: variants(spec),
            levels: levels.sets.clone(),
            below: levels.below,
            above: levels.above,
            passes: spec.passes.as_ref().map(|own| passes(own, spec)),
            pins: pins(spec),
            biomes: biomes(spec),
            biome_rim: spec.biomes.rim,
            biome_fn: None,
            height_fn: None,
        }
    }

    /// Gives each variant the name and the poses by which its looks are found again.
    pub fn name_variants(&mut self, variants: &[SavedVariant]) {
        for (record, variant) in self.variants.iter_mut().zip(variants) {
            record.tile = variant.name.clone();
            record.poses = variant.poses.iter().map(|pose| pose.number()).collect();
        }
    }
}

fn variants(spec: &WorldSpec) -> Vec<VariantRecord> {
    let rules = &spec.model.rules;
    let mut records = Vec::new();
    for (variant, weight) in spec.variant_weights.iter().enumerate() {
        let allowed = rules
            .axes()
            .forward_sides()
            .map(|side| rules.allowed(variant, side).to_vec());
        records.push(VariantRecord {
            tile: String::new(),
            poses: vec![0],
            kind: weight.kind as u32,
            weight: weight.weight,
            clump: weight.clump,
            part: weight.part,
            allowed: allowed.collect(),
        });
    }
    records
}

fn passes(passes: &Passes, spec: &WorldSpec) -> PassesRecord {
    let grounds = passes.ground.patches();
    let joins = passes.joins.sorted().into_iter();
    PassesRecord {
        count: passes.count as u8,
        stride: passes.stride as u8,
        height_map: spec.height_spec().map(|height_spec| HeightMapRecord {
            amplitude: height_spec.amplitude,
            scale: height_spec.scale,
        }),
        width: grounds[0].width as u32,
        grounds: grounds.iter().map(|ground| ground.cells.clone()).collect(),
        joins: joins.map(|(at, &variant)| (cell(at), variant)).collect(),
    }
}

fn pins(spec: &WorldSpec) -> Vec<PinRecord> {
    let pins = spec.pins.sorted().into_iter();
    pins.map(|(at, pin)| PinRecord {
        cell: cell(at),
        variant: pin.variant,
        pose: pin.pose.map(Pose::number),
    })
    .collect()
}

fn biomes(spec: &WorldSpec) -> Vec<BiomeRecord> {
    let biomes = spec.biomes.list.iter();
    biomes
        .map(|biome| BiomeRecord {
            name: biome.name.clone(),
            weights: biome.weights.clone(),
            share: biome.share,
            scale: biome.scale,
        })
        .collect()
}

fn cell(CellPos { x, y, level }: CellPos) -> CellRecord {
    CellRecord { x, y, level }
}
