//! Whether the ground of a Layered world is a valid world by itself.
//!
//! A block that cannot be solved keeps the tiles that it had, so in the worst case the world is its
//! ground. The ground must therefore keep every rule, edge, network and count.

use super::{flaws, slopes, start::start_fits};
use crate::generate::{
    Ground, WorldSpec,
    grid::{CellPos, Slab, Window},
    rules::{Patch, Rules, VariantId, bits},
    structure::{Bounds, Count, Network, is_one_when_repeated},
};

/// Whether the spec has a ground that covers its world and keeps its bounds, networks and counts.
pub(crate) fn ground_holds(spec: &WorldSpec) -> bool {
    let rules = &spec.model.rules;
    let structure = &spec.structure;
    let Some(passes) = &spec.passes else {
        return false;
    };
    // A landmark's own tile may appear only where it is placed, so it must not repeat.
    let has_reserved = |patch: &Patch| patch.cells.iter().any(|&each| rules.is_reserved(each));
    if !structure.bounds.is_finite() && passes.ground.patches().iter().any(has_reserved) {
        return false;
    }
    let Ground::Repeated(patch) = &passes.ground else {
        return structure.networks.is_empty()
            && structure.bounds.is_endless()
            && structure.counts.is_empty()
            && passes.start().is_none()
            && covers_the_plane(rules, &passes.ground);
    };

    let bounds = &structure.bounds;
    let endless_axes = (bounds.size[0].is_none(), bounds.size[1].is_none());
    let is_one = |network: &Network| is_one_when_repeated(network, patch, endless_axes);
    // Joins would change the number of a tile, so a finite map has its pins in the ground itself.
    let is_met = |count: &Count| {
        bounds.is_finite()
            && count.allows(count.in_cells(&patch.cells))
            && passes.joins.sorted().is_empty()
    };
    fits_bounds(bounds, patch)
        && flaws::when_repeated(rules, patch, endless_axes).is_none()
        && structure.networks.iter().all(is_one)
        && structure.counts.iter().all(is_met)
        && start_fits(spec)
}

/// Whether every pair of tiles that the ground can bring together on the endless plane is allowed.
pub(crate) fn covers_the_plane(rules: &Rules, ground: &Ground) -> bool {
    match ground {
        Ground::Repeated(patch) => flaws::on_the_plane(rules, patch).is_none(),
        Ground::Sloped(patches) => slopes::all_fit(rules, patches),
    }
}

/// Whether a ground spans each bounded axis exactly, and has tiles at the edges that may be there.
fn fits_bounds(bounds: &Bounds, ground: &Patch) -> bool {
    let window = Window {
        x: 0,
        y: 0,
        width: ground.width,
        height: ground.height(),
    };
    let spans = |size: Option<u32>, length: usize| size.is_none_or(|size| size as usize == length);
    let slab = Slab::flat(window, ground.levels);
    spans(bounds.size[0], window.width)
        && spans(bounds.size[1], window.height)
        && (0..slab.len()).all(|cell| fits_edges(bounds, slab.cell(cell), ground.cells[cell]))
}

/// Whether a variant fits each edge of the world that its cell touches.
pub(super) fn fits_edges(bounds: &Bounds, cell: CellPos, variant: VariantId) -> bool {
    let mut limits = bounds.limits(cell);
    limits.all(|allowed| bits::contains(allowed, variant.into()))
}
