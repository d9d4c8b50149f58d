//! What a guide needs of validation: its coarse worlds proved, and layers that let it show.

use std::sync::Arc;

use super::prove;
use crate::{
    diagnostic::Findings,
    generate::{
        Filling, Ground, Passes, WorldSpec,
        grid::SparseGrid,
        guide::{Terrain, lies_in_a_box},
        rules::{Patch, VariantId, bits},
        solve::Model,
    },
    terrain::{BuiltGuide, build_guide},
    tileset::Content,
};

/// Near its frame a block must join what lies below, and cannot follow the guide. With three layers,
/// every cell is far from the frames of one.
const PASSES: usize = 3;
const LEAST_STRIDE: usize = 32;
const MOST_STRIDE: usize = 96;
/// The lines of two layers are a third of the stride apart, and each spoils this many cells on
/// either side for every step that a terrain is from the ground.
const STRIDE_PER_STEP: usize = 10;

/// Gives a spec that needs no proof of its own the tileset's guide.
pub(crate) fn add_guide(content: &Content, spec: &mut WorldSpec, findings: &mut Findings) {
    let built = build_guide(content, findings);
    if let (Some(built), Some(coarse_worlds)) = (built, prove_coarse_worlds(content, findings)) {
        spec.follow(built.guide, coarse_worlds);
    }
}

/// Unless it returns them all, an error says why not.
pub(super) fn prove_coarse_worlds(
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<Arc<WorldSpec>>> {
    let specs = Vec::from_iter(
        content
            .coarse_worlds
            .iter()
            .map(|coarse| prove(coarse, findings).spec),
    );
    specs.into_iter().map(|spec| spec.map(Arc::new)).collect()
}

/// Layers over one plain tile, from which every terrain of the guide is soon reached. `None` if the
/// guide leaves cells to themselves, since little grows on a plain ground unasked.
pub(super) fn plain_passes(built: &BuiltGuide, model: &Model) -> Option<Passes> {
    let (rules, areas) = (&model.rules, built.guide.areas());
    if !built.is_total || !rules.is_flat() {
        return None;
    }
    let usable = rules.drawable(0);
    let steps_to =
        |area: &Terrain, variant: usize| area.costs[variant].into_iter().max().unwrap_or(0);
    let candidates = bits::members(&usable)
        .filter(|&variant| rules.tiles_the_plane(variant))
        .filter_map(|variant| {
            let own = areas.iter().position(|area| steps_to(area, variant) == 0)?;
            let steps = areas.iter().map(|area| steps_to(area, variant)).max()?;
            (!lies_in_a_box(areas, own)).then_some((
                model.weights.is_zero(variant as VariantId),
                usize::from(steps),
                own,
                variant,
            ))
        });
    let (_, steps, _, ground) = candidates.min()?;
    Some(Passes {
        filling: Filling::Search,
        ground: Ground::Repeated(Patch {
            width: 1,
            levels: 1,
            cells: vec![ground as VariantId],
        }),
        joins: SparseGrid::default(),
        count: PASSES,
        stride: (STRIDE_PER_STEP * steps)
            .next_multiple_of(16)
            .clamp(LEAST_STRIDE, MOST_STRIDE),
    })
}

/// Makes layers that were planned without the guide fit for it.
pub(super) fn add_passes(passes: &mut Passes) {
    passes.count = passes.count.max(PASSES);
}
