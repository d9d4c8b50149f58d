use super::{BiomeRecord, Header, PassesRecord, VariantRecord};
use crate::generate::{
    Passes, WorldSpec,
    biome::Biome,
    grid::{CellPos, Pose},
    rules::VariantWeight,
    structure::Pin,
};

impl Header {
    /// Without the names and poses of its variants, and without the game's functions.
    pub(super) fn new(spec: &WorldSpec, seed: u64) -> Self {
        let rules = &spec.model.rules;
        let sides = || rules.sides().iter().filter(|side| **side < side.opposite());
        let variant = |(number, own): (usize, &VariantWeight)| VariantRecord {
            tile: String::new(),
            poses: vec![0],
            kind: own.kind as u32,
            weight: own.weight,
            clump: own.clump,
            part: own.part,
            allowed: sides()
                .map(|&side| rules.allowed(number, side).into())
                .collect(),
        };
        let place = |cell: CellPos| (cell.x, cell.y, cell.level);
        let passes = |passes: &Passes| {
            let grounds = passes.ground.patches();
            PassesRecord {
                count: passes.count as u8,
                stride: passes.stride as u8,
                height_spec: spec
                    .height_spec()
                    .map(|height_spec| (height_spec.amplitude, height_spec.scale)),
                width: grounds[0].width as u32,
                grounds: grounds.iter().map(|ground| ground.cells.clone()).collect(),
                joins: (passes.joins.sorted().into_iter())
                    .map(|(cell, &variant)| (place(cell), variant))
                    .collect(),
            }
        };
        let pin =
            |(cell, pin): (CellPos, &Pin)| (place(cell), pin.variant, pin.pose.map(Pose::number));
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
            chunk_size: spec.chunk_size as u8,
            variants: spec
                .variant_weights
                .iter()
                .enumerate()
                .map(variant)
                .collect(),
            levels: rules.levels().sets.clone(),
            below: rules.levels().below,
            above: rules.levels().above,
            passes: spec.passes.as_ref().map(passes),
            pins: spec.pins.sorted().into_iter().map(pin).collect(),
            biomes: spec.biomes.list.iter().cloned().map(biome).collect(),
            biome_rim: spec.biomes.rim,
            biome_fn: None,
            height_fn: None,
        }
    }
}
