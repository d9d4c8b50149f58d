//! Makes the world of a voxel model or an animation as full as its sample is.
//!
//! Most windows of such a sample are empty. If the empty pattern is drawn as often as it occurs, it
//! leaves no room for any other, and the world is blank. So its weight is halved some number of
//! times, which is found by bisection over trial worlds.

use std::sync::Arc;

use crate::{
    generate::{WorldSpec, grid::Side, rules::Weights, solve::Model},
    tileset::Content,
    trial::{Trial, TrialScope},
};

const MOST_ROUNDS: u64 = 6;
/// The budget of all trials together.
const STEPS: u64 = 2_500_000_000;
/// The weight is halved fewer times than this.
const MOST_HALVINGS: i32 = 16;

/// Lowers the weight of the commonest pattern, until its tile has about the share of a trial world
/// that it has of the sample.
pub(in crate::plan) fn thin_background(content: &Content, spec: &mut WorldSpec) {
    let weights = &spec.variant_weights;
    let commonest = (0..weights.len()).max_by(|&a, &b| weights[a].part.total_cmp(&weights[b].part));
    let (Some(passes), Some(background)) = (&spec.passes, commonest) else {
        return;
    };
    // Many patterns show the background's tile in their own cell, and all of them count.
    let variants = &content.catalog.variants;
    let is_background = |variant: usize| variants[variant].tile == variants[background].tile;
    let backgrounds = (0..weights.len()).filter(|&variant| is_background(variant));
    let background_weight: f64 = backgrounds.map(|variant| weights[variant].weight).sum();
    let total_weight: f64 = weights.iter().map(|entry| entry.weight).sum();
    let wanted_share = background_weight / total_weight;

    let mut steps = STEPS;
    let mut untried = 0..MOST_HALVINGS;
    let mut best_halvings = MOST_HALVINGS / 2;
    let mut least_error = f64::MAX;
    for seed in 0..MOST_ROUNDS {
        if untried.is_empty() {
            break;
        }
        let halvings = untried.start.midpoint(untried.end);
        let trial = Trial {
            spec: &with_halved_weight(spec, background, halvings),
            scope: TrialScope::Passes {
                passes,
                side: 2 * passes.stride,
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
        let background_cells = cells.iter().filter(|&&each| is_background(each.into()));
        let share = background_cells.count() as f64 / cells.len() as f64;
        let error = (share - wanted_share).abs();
        if error < least_error {
            least_error = error;
            best_halvings = halvings;
        }
        if share > wanted_share {
            untried.start = halvings + 1;
        } else {
            untried.end = halvings;
        }
    }
    *spec = with_halved_weight(spec, background, best_halvings);
}

/// A copy of the spec in which the weight of `variant` is halved so many times.
fn with_halved_weight(spec: &WorldSpec, variant: usize, halvings: i32) -> WorldSpec {
    let mut spec = spec.clone();
    spec.scale_weight(variant, 1.0 / f64::from(1 << halvings));
    let weights = Weights::new(&spec.variant_weights, Side::ALL.len());
    spec.model = Arc::new(Model::new(spec.model.rules.clone(), weights));
    spec
}
