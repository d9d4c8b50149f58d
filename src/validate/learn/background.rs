//! Makes the world of a voxel model or an animation as full as that is.
//!
//! Most windows of such a sample are empty. Drawn as often as that, the empty pattern leaves no room for any other.

use std::sync::Arc;

use crate::{
    generate::{WorldSpec, grid::Side, plain_square, rules::Weights, solve::Model},
    tileset::Content,
};

const ROUNDS: u64 = 6;
const STEPS: u64 = 2_500_000_000;
/// The factor on the background's weight is sought between 1 and this power of a half.
const MOST_HALVINGS: i32 = 16;

/// Tunes the weight of the commonest pattern in trial worlds. The nearest of those stands.
pub(crate) fn calm_background(content: &Content, spec: &mut WorldSpec) {
    let (Some(passes), Some(background)) = (
        spec.passes.clone(),
        (0..spec.variant_weights.len()).max_by(|&a, &b| {
            spec.variant_weights[a]
                .part
                .total_cmp(&spec.variant_weights[b].part)
        }),
    ) else {
        return;
    };
    let is_background = |variant: usize| {
        content.catalog.variants[variant].tile == content.catalog.variants[background].tile
    };
    let weight_of = |counts: &dyn Fn(usize) -> bool| {
        (0..spec.variant_weights.len())
            .filter(|&variant| counts(variant))
            .map(|variant| spec.variant_weights[variant].weight)
            .sum::<f64>()
    };
    let wanted = weight_of(&is_background) / weight_of(&|_| true);
    let with_halvings = |halvings: i32| {
        let mut spec = spec.clone();
        spec.scale_weight(background, 1.0 / f64::from(1 << halvings));
        spec.model = Arc::new(Model::new(
            spec.model.rules.clone(),
            Weights::new(&spec.variant_weights, Side::ALL.len()),
        ));
        spec
    };
    let (mut steps, mut best, mut range) = (STEPS, (f64::MAX, MOST_HALVINGS / 2), 0..MOST_HALVINGS);
    for seed in 0..ROUNDS {
        let halvings = range.start.midpoint(range.end);
        let world = plain_square(
            &with_halvings(halvings),
            &passes,
            2 * passes.stride,
            seed,
            &mut steps,
        )
        .0
        .cells;
        if steps == 0 || range.is_empty() {
            break;
        }
        let share = world
            .iter()
            .filter(|&&variant| is_background(variant.into()))
            .count() as f64
            / world.len() as f64;
        if (share - wanted).abs() < best.0 {
            best = ((share - wanted).abs(), halvings);
        }
        range = if share > wanted {
            halvings + 1..range.end
        } else {
            range.start..halvings
        };
    }
    *spec = with_halvings(best.1);
}
