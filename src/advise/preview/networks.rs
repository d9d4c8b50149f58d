//! Warns of what keeping a network in one piece has done to a trial world.
//!
//! A network whose tiles cannot be narrow is joined by filling the world with it. A network that is
//! hard to reroute stays where the ground has it, so that the world repeats. To tell, the trial is
//! compared with its ground, and with a second trial that is *free* of networks.

use super::SEED;
use crate::{
    advise::warning,
    diagnostic::{Code, Finding},
    generate::{
        WorldSpec,
        rules::{VariantId, bits},
        structure::Network,
    },
    tileset::{Content, Named},
    trial::{Trial, TrialScope, TrialWorld},
};

/// Pairs of a share and a factor. A network floods if it takes more than the share of the world,
/// and more than the factor times what it takes of the free world.
const FLOODS: [(f64, f64); 2] = [(0.5, 2.0), (0.9, 1.25)];
/// A network with more than this share of the world has taken all of it.
const ALL: f64 = 0.98;
/// The ground shows through if more than this share of the blocks fall back.
const MOST_FALLING_BACK: f64 = 0.2;
/// It also shows through if the network stays on the ground's ways this much more than by chance,
/// where 0 is chance and 1 is always.
const MOST_KEPT: f64 = 0.5;

/// The warnings for the networks of `spec`, of which `world` is a trial. A finite map has none,
/// since it is mended whole and cannot repeat.
pub(super) fn warnings(content: &Content, spec: &WorldSpec, world: &TrialWorld) -> Vec<Finding> {
    let structure = &spec.structure;
    let mut warnings = Vec::new();
    let Some(passes) = &spec.passes else {
        return warnings;
    };
    // A map's ways are judged with the rest of its likeness.
    let has_only_ways = spec.cloth().is_some_and(|cloth| cloth.spec.ways.is_some())
        && structure.networks.len() == 1;
    if structure.networks.is_empty() || structure.bounds.is_finite() || has_only_ways {
        return warnings;
    }
    let cells = world.cells();
    let free_cells = free_world(spec, world).cells();
    let mut ground_cells = Vec::new();
    for each in &world.windows {
        ground_cells.extend(passes.ground.patches()[0].cut(each.window).cells);
    }

    for (network, Named { name, place }) in
        structure.networks.iter().zip(&content.structure.networks)
    {
        let share = share_in(network, &cells);
        if floods(spec, network, share, share_in(network, &free_cells)) {
            let percent = 100.0 * share;
            warnings.push(warning(
                Code::Flood,
                place,
                format!("to be one network, {name} takes {percent:.0}% of the world"),
                "add tiles with which it can be narrow, bend and end, or openings in what encloses \
                 it",
            ));
        }
        let share_on_ways = share_in(network, &over_ways(network, &cells, &ground_cells));
        let keeps_to_ways = share_on_ways - share > MOST_KEPT * (1.0 - share);
        if keeps_to_ways || world.blocks.fallback_share() > MOST_FALLING_BACK {
            let (width, height) = spec.period();
            warnings.push(warning(
                Code::Rigid,
                place,
                format!(
                    "{name} is hard to join, so the ground shows through: the world will partly \
                     repeat every {width}x{height} cells"
                ),
                "add bends, forks and ends, or tiles that lead from the network to the rest",
            ));
        }
    }
    warnings
}

/// The windows of `world` again, with no network to keep. That is cheaper than the first trial was,
/// so it needs no budget.
fn free_world(spec: &WorldSpec, world: &TrialWorld) -> TrialWorld {
    let mut free = spec.clone();
    free.structure.networks.clear();
    let trial = Trial {
        spec: &free,
        scope: TrialScope::World {
            windows: &Vec::from_iter(world.windows.iter().map(|each| each.window)),
            overtime: 0,
        },
        seed: SEED,
        steps: u64::MAX,
    };
    trial.run()
}

/// The share of some cells that are part of the network, from 0 to 1.
fn share_in(network: &Network, cells: &[VariantId]) -> f64 {
    network.size_in(cells) as f64 / cells.len().max(1) as f64
}

/// Whether a network with `share` of the world, and `free_share` of the free world, floods it.
fn floods(spec: &WorldSpec, network: &Network, share: f64, free_share: f64) -> bool {
    let weight_of = |variants: &[u64]| -> f64 {
        let weights = bits::members(variants).map(|variant| spec.variant_weights[variant].weight);
        weights.sum()
    };
    // Over a ground that is all network the free world may be so too, and only the weights can
    // tell.
    let takes_all_unasked = share > ALL
        && weight_of(&network.members) < ALL * ALL * weight_of(&spec.model.rules.everything());
    let is_past = |&(least, factor): &(f64, f64)| share > least && share > factor * free_share;
    takes_all_unasked || FLOODS.iter().any(is_past)
}

/// The variants that the world has in the cells where its ground has the network.
fn over_ways(network: &Network, world: &[VariantId], ground: &[VariantId]) -> Vec<VariantId> {
    let mut variants = Vec::new();
    for (&variant, &in_ground) in world.iter().zip(ground) {
        if !network.strands(in_ground).is_empty() {
            variants.push(variant);
        }
    }
    variants
}
