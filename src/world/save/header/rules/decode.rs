use std::sync::Arc;

use super::{BiomeRecord, CellRecord, Header, PassesRecord, VariantRecord};
use crate::generate::{
    Filling, Ground, Passes, Revision, WorldSpec,
    biome::{Biome, Biomes},
    grid::{CellPos, Pose, Side},
    height::{HeightSpec, SHAPES, Slopes},
    rules::{
        Levels, MAX_LEVELS, MAX_VARIANTS, Patch, Rules, VariantId, VariantWeight, Weights, bits,
    },
    solve::Model,
    structure::{Pin, Structure},
};

impl Header {
    /// Whether a spec can be built from this with no index or number out of range.
    pub(super) fn is_in_range(&self) -> bool {
        let count = self.variants.len();
        let is_weight = |weight: &f64| (0.0..=f64::MAX).contains(weight);
        let is_variant = |&variant: &VariantId| usize::from(variant) < count;
        let is_placed = |(x, y, _): CellRecord, variant: &VariantId| {
            x.unsigned_abs().max(y.unsigned_abs()) < 1 << 61 && is_variant(variant)
        };
        let is_set = |set: &Vec<u64>| {
            set.len() == bits::words_for(count) && bits::is_subset(set, &bits::full(count))
        };
        let axes = self.variants.first().map_or(0, |first| first.allowed.len());
        let variant = |each: &VariantRecord| {
            [each.weight, each.part].iter().all(is_weight)
                && (0.0..=VariantWeight::MAX_CLUMP).contains(&each.clump)
                && each.poses.iter().max().is_some_and(|&pose| pose < 8)
                && each.allowed.len() == axes
                && each.allowed.iter().all(is_set)
        };
        let passes = |each: &PassesRecord| {
            let row = each.width as usize * self.levels.len();
            let has_grounds = match (each.height_spec, &each.grounds[..]) {
                (None, [ground]) => !ground.is_empty() && ground.len().is_multiple_of(row),
                (None, _) => false,
                (Some((amplitude, scale)), patches) => {
                    HeightSpec::AMPLITUDES.contains(&amplitude)
                        && HeightSpec::SCALES.contains(&scale)
                        && HeightSpec::SPACINGS.contains(&each.width)
                        && patches.len() == SHAPES.len()
                        && patches
                            .iter()
                            .all(|patch| patch.len() == row * each.width as usize)
                }
            };
            (1..=4).contains(&each.count)
                && each.stride >= 8
                && has_grounds
                && each.grounds.iter().flatten().all(is_variant)
                && each
                    .joins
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
            && matches!((axes, self.levels.len()), (2, 1) | (3, 1..=MAX_LEVELS))
            && self.levels.iter().all(is_set)
            && self.below.iter().chain(&self.above).all(is_variant)
            && self.variants.iter().all(variant)
            && self.passes.iter().all(passes)
            && self
                .pins
                .iter()
                .all(|(cell, variant, _)| is_placed(*cell, variant))
            && self.biomes.len() <= Biomes::MAX_COUNT
            && self.biomes.iter().all(biome)
            && self.biome_rim <= Biomes::MAX_RIM
    }

    pub(super) fn spec(&self, revision: Revision) -> WorldSpec {
        let rules = self.rules();
        let variant_weights = Vec::from_iter(self.variants.iter().map(|each| VariantWeight {
            kind: each.kind as usize,
            weight: each.weight,
            clump: each.clump,
            part: each.part,
        }));
        let place = |(x, y, level)| CellPos { x, y, level };
        let passes = |each: &PassesRecord| {
            let patch = |cells: &Vec<_>| Patch {
                width: each.width as usize,
                levels: self.levels.len(),
                cells: cells.clone(),
            };
            Passes {
                filling: Filling::Search,
                ground: match each.height_spec {
                    None => Ground::Repeated(patch(&each.grounds[0])),
                    Some((amplitude, scale)) => Ground::Sloped(Slopes {
                        height_spec: HeightSpec {
                            amplitude,
                            scale,
                            spacing: each.width,
                        },
                        patches: each.grounds.iter().map(patch).collect(),
                    }),
                },
                joins: each
                    .joins
                    .iter()
                    .map(|&(cell, variant)| (place(cell), variant))
                    .collect(),
                count: each.count.into(),
                stride: each.stride.into(),
            }
        };
        let pin = |&(cell, variant, pose): &(_, _, Option<u8>)| {
            (
                place(cell),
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
        let weights = Weights::new(&variant_weights, rules.sides().len());
        WorldSpec {
            model: Arc::new(Model::new(rules, weights)),
            variant_weights,
            passes: self.passes.as_ref().map(passes),
            chunk_size: self.chunk_size.into(),
            pins: self.pins.iter().map(pin).collect(),
            biomes: Biomes {
                list: self.biomes.iter().map(biome).collect(),
                rim: self.biome_rim,
            },
            guide: None,
            coarse_worlds: Vec::new(),
            structure: Structure::default(),
            revision,
        }
    }

    fn rules(&self) -> Rules {
        let fits = |variant: usize, side: Side, other| {
            bits::contains(&self.variants[variant].allowed[side.index().min(2)], other)
        };
        let sides = &Side::ALL[..2 * self.variants[0].allowed.len()];
        let mut rules = Rules::from_fn(sides, self.variants.len(), fits);
        rules.set_levels(Levels {
            sets: self.levels.clone(),
            below: self.below,
            above: self.above,
        });
        rules
    }
}
