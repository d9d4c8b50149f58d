//! Makes the world of a sample image have that sample's mix of patterns.
//!
//! This is iterative proportional fitting: after each trial world, every weight is multiplied by a
//! damped ratio of the cells that its pattern should have to the cells that it got.

use std::sync::Arc;

use super::mix::TileMix;
use crate::{
    generate::{Passes, WorldSpec, fill::Chain, grid::Side, rules::Weights, solve::Model},
    plan::passes,
    tileset::Content,
    trial::{Trial, TrialScope},
};

const TRIAL_SIDE: usize = 96;
/// For each round, how often the chain sweeps a block before it proposes tiles. With 0 it proposes
/// none. Proposals help some samples and harm others, so both ways are tried.
const SWEEPS_BY_ROUND: [u8; 14] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8];
/// The budget of all trials together.
const STEPS: u64 = 8_000_000_000;
/// The most by which one round multiplies or divides a weight.
const MOST_CHANGE: f64 = 2.0;

/// The spec of the round whose trial world was nearest to the sample. If the steps do not suffice
/// for one trial, that is `spec` with `plain_passes` as they are.
pub(in crate::plan) fn follow_sample(
    content: &Content,
    chain: &Chain,
    spec: &WorldSpec,
    plain_passes: Passes,
) -> WorldSpec {
    let mix = TileMix::of_sample(content);
    let mut spec = spec.clone();
    spec.passes = Some(plain_passes.clone());
    let mut nearest = spec.clone();
    let mut least_distance = f64::MAX;
    let mut steps = STEPS;
    for (seed, sweeps) in (0..).zip(SWEEPS_BY_ROUND) {
        let chain = Chain {
            sweeps,
            ..chain.clone()
        };
        let passes = &passes::with_chain(&plain_passes, chain);
        spec.passes = Some(passes.clone());
        let trial = Trial {
            spec: &spec,
            scope: TrialScope::Passes {
                passes,
                side: TRIAL_SIDE,
            },
            seed,
            steps,
        };
        let world = trial.run();
        steps -= world.steps_spent;
        if steps == 0 {
            break;
        }

        let cells = &world.square().cells;
        let distance = mix.distance(cells);
        if distance < least_distance {
            least_distance = distance;
            nearest = spec.clone();
        }
        for (variant, (wanted, found)) in mix.wanted_and_found(cells).enumerate() {
            // One is added to both sides, so that a pattern which is absent has a finite ratio.
            let ratio = (wanted + 1.0) / (found + 1.0);
            spec.scale_weight(variant, ratio.sqrt().clamp(1.0 / MOST_CHANGE, MOST_CHANGE));
        }
        let weights = Weights::new(&spec.variant_weights, Side::COMPASS.len());
        spec.model = Arc::new(Model::new(spec.model.rules.clone(), weights));
    }
    nearest
}
