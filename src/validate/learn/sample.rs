//! Makes the world of a sample have that sample's mix of patterns.

use std::sync::Arc;

use super::Mix;
use crate::{
    generate::{
        Filling, Passes, WorldSpec, fill::Chain, plain_square, rules::Weights, solve::Model,
    },
    tileset::Content,
};

const TRIAL_SIDE: usize = 96;
/// The chain's sweeps in each round. Proposals help some samples and harm others, so both are tried.
const ROUNDS: [u8; 14] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8];
const STEPS: u64 = 8_000_000_000;
/// The most by which one round multiplies or divides a weight.
const MOST_CHANGE: f64 = 2.0;

/// Lets a chain propose, and tunes the weights in trial worlds. The nearest of those stands.
pub(crate) fn follow_sample(
    content: &Content,
    chain: &Chain,
    spec: &WorldSpec,
    passes: Passes,
) -> WorldSpec {
    let (mix, mut steps) = (Mix::of_sample(content), STEPS);
    let mut best = (
        f64::MAX,
        WorldSpec {
            passes: Some(passes.clone()),
            ..spec.clone()
        },
    );
    let mut spec = spec.clone();
    for (round, sweeps) in (0..).zip(ROUNDS) {
        let passes = Passes {
            filling: Filling::Chain(Arc::new(Chain {
                sweeps,
                ..chain.clone()
            })),
            ..passes.clone()
        };
        spec.passes = Some(passes.clone());
        let world = plain_square(&spec, &passes, TRIAL_SIDE, round, &mut steps)
            .0
            .cells;
        if steps == 0 {
            break;
        }
        if mix.distance(&world) < best.0 {
            best = (mix.distance(&world), spec.clone());
        }
        for (variant, count) in mix.counts(&world).into_iter().enumerate() {
            let lack = (mix.share(variant) * world.len() as f64 + 1.0) / (count + 1.0);
            spec.scale_weight(variant, lack.sqrt().clamp(1.0 / MOST_CHANGE, MOST_CHANGE));
        }
        let rules = spec.model.rules.clone();
        spec.model = Arc::new(Model::new(rules, Weights::new(&spec.variant_weights, 4)));
    }
    best.1
}
