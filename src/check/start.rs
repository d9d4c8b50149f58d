//! Whether the ground is still a valid world with the painted map that a world starts from.

use super::{flaws, ground::fits_edges};
use crate::generate::{WorldSpec, grid::Slab, structure::keeps_joined};

/// Whether the start's inlay, if there is one, keeps the rules and the edges and cuts no network.
/// The bare ground must hold already.
pub(crate) fn start_fits(spec: &WorldSpec) -> bool {
    let Some(passes) = &spec.passes else {
        return true;
    };
    let Some((inlaid, tiles)) = passes.start().and_then(|start| start.inlay.as_ref()) else {
        return true;
    };
    let structure = &spec.structure;
    let bounds = &structure.bounds;
    let framed = inlaid.grown(1);
    // An inlay would change the number of a tile that is counted.
    let Some(window) = bounds.clip(framed).filter(|_| !bounds.is_finite()) else {
        return false;
    };
    let before = passes.ground.patches()[0].cut(framed);
    let mut after = before.clone();
    after.paste(tiles, 1, 1);

    let in_world = after.cut(window.seen_from(framed));
    let slab = Slab::flat(window, 1);
    flaws::first(&spec.model.rules, &slab, &in_world).is_none()
        && (0..slab.len()).all(|cell| fits_edges(bounds, slab.cell(cell), in_world.cells[cell]))
        && keeps_joined(&structure.networks, bounds, framed, &before, &after)
}
