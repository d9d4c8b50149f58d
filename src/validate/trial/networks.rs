//! What joining a network has done to a trial world.

use crate::{
    diagnostic::{Code, Finding, Severity},
    generate::{
        ChunkGenerator, Environment, WorldSpec,
        grid::Window,
        rules::{Patch, VariantId, bits},
        structure::Structure,
    },
    tileset::{Content, Named},
};

/// A network floods if it takes more than this, and that is so many times what it takes when it is free.
const FLOOD: [(f64, f64); 2] = [(0.5, 2.0), (0.9, 1.25)];
const ALL: f64 = 0.98;
const MOST_FALLING_BACK: f64 = 0.2;
/// Of the cells that the network has in the ground, the part by which the world may have more than chance gives.
const MOST_KEPT: f64 = 0.5;

pub(super) fn warnings(
    content: &Content,
    generator: &ChunkGenerator,
    parts: &[(Window, Patch)],
) -> Vec<Finding> {
    let (spec, mut warnings) = (&generator.environment.spec, Vec::new());
    let Some(passes) = spec
        .passes
        .as_ref()
        .filter(|_| !spec.structure.networks.is_empty() && !spec.structure.bounds.is_finite())
    else {
        return warnings;
    };
    let free = WorldSpec {
        structure: Structure {
            networks: Vec::new(),
            ..spec.structure.clone()
        },
        ..(**spec).clone()
    };
    let free = ChunkGenerator::new(Environment::new(free.into(), 0));
    let cells_of = |world: &dyn Fn(Window) -> Patch| {
        Vec::from_iter(parts.iter().flat_map(|(window, _)| world(*window).cells))
    };
    let (free, ground) = (
        cells_of(&|window| free.window(window)),
        cells_of(&|window| passes.joined_ground(window, None)),
    );
    let world = Vec::from_iter(
        parts
            .iter()
            .flat_map(|(_, patch)| patch.cells.iter().copied()),
    );
    for (network, Named { name, place }) in spec
        .structure
        .networks
        .iter()
        .zip(&content.structure.networks)
    {
        let share_in =
            |cells: &[VariantId]| network.size_in(cells) as f64 / cells.len().max(1) as f64;
        let (share, free_share) = (share_in(&world), share_in(&free));
        let mut warn = |code, message: String, remedy: &str| {
            warnings
                .push(Finding::error(code, place, message, remedy).with_severity(Severity::Warning))
        };
        // Over a ground that is all network, the free world may be so too.
        let weight_of = |variants: &[u64]| {
            bits::members(variants)
                .map(|variant| spec.variant_weights[variant].weight)
                .sum::<f64>()
        };
        let takes_all = share > ALL
            && weight_of(&network.members) < ALL * ALL * weight_of(&spec.model.rules.everything());
        if takes_all
            || FLOOD
                .iter()
                .any(|&(least, factor)| share > least && share > factor * free_share)
        {
            warn(
                Code::Flood,
                format!(
                    "to be one network, {name} takes {:.0}% of the world",
                    100.0 * share
                ),
                "add tiles with which it can be narrow, bend and end, or openings in what encloses it",
            );
        }
        let over_ground = Vec::from_iter(
            world
                .iter()
                .zip(&ground)
                .filter(|(_, ground)| !network.strands(**ground).is_empty())
                .map(|(own, _)| *own),
        );
        if share_in(&over_ground) - share > MOST_KEPT * (1.0 - share)
            || generator.block_counts().fallback_share() > MOST_FALLING_BACK
        {
            let (width, height) = spec.period();
            warn(
                Code::Rigid,
                format!(
                    "{name} is hard to join, so the ground shows through: the world will partly repeat every {width}x{height} cells"
                ),
                "add bends, forks and ends, or tiles that lead from the network to the rest",
            );
        }
    }
    warnings
}
