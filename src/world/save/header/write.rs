use super::{BiomeRecord, Header, LayersRecord, VariantRecord};
use crate::{
    biome::Biome,
    grid::{CellPos, Pose},
    rules::Odds,
    solve::{Base, Layers},
    validate::{Pin, Proof},
};

impl Header {
    pub(super) fn new(proof: &Proof, seed: u64) -> Self {
        let (laws, catalog) = (proof.laws(), proof.catalog());
        let rules = &laws.kit.rules;
        let sides = || rules.sides().iter().filter(|side| **side < side.opposite());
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
            allowed: sides()
                .map(|&side| rules.allowed(number, side).into())
                .collect(),
        };
        let place = |cell: CellPos| (cell.x, cell.y, cell.level);
        let layers = |layers: &Layers| {
            let grounds = match &layers.ground {
                Base::Repeated(ground) => std::slice::from_ref(ground),
                Base::Sloped(slopes) => &slopes.patches,
            };
            LayersRecord {
                count: layers.count as u8,
                stride: layers.stride as u8,
                relief: laws.relief().map(|relief| (relief.amplitude, relief.scale)),
                width: grounds[0].width as u32,
                grounds: grounds.iter().map(|ground| ground.cells.clone()).collect(),
                patches: (layers.patches.sorted().into_iter())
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
            chunk_size: laws.chunk_size as u8,
            variants: laws.odds.iter().enumerate().map(variant).collect(),
            levels: rules.levels().sets.clone(),
            below: rules.levels().below,
            above: rules.levels().above,
            layers: laws.layers.as_ref().map(layers),
            pins: laws.pins.sorted().into_iter().map(pin).collect(),
            biomes: laws.biomes.list.iter().cloned().map(biome).collect(),
            biome_rim: laws.biomes.rim,
            biome_fn: proof.biome_fn().map(|function| function.0.version),
            height_fn: proof.height_fn().map(|function| function.0.version),
        }
    }
}
