//! Whether the ground is still a valid world with the painted map that a world starts from.

use super::{flaws, ground::fits_edges};
use crate::generate::{
    WorldSpec,
    grid::Slab,
    rules::{Patch, VariantId},
    structure::keeps_joined,
};

/// Whether the start's inlay, if there is one, keeps the rules and the edges and cuts no network.
/// The bare ground must hold already.
pub(crate) fn start_fits(spec: &WorldSpec) -> bool {
    let Some(passes) = &spec.passes else {
        return true;
    };
    let Some((start, (inlaid, tiles))) = passes
        .start()
        .and_then(|start| Some((start, start.inlay.as_ref()?)))
    else {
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
    if !start.sealed.is_empty() {
        let Some(walled_up) = without_sealed_cells(spec, &start.sealed, tiles) else {
            return false;
        };
        after.paste(&walled_up, 1, 1);
    }
    let slab = Slab::flat(window, 1);
    flaws::first(&spec.model.rules, &slab, &in_world).is_none()
        && (0..slab.len()).all(|cell| fits_edges(bounds, slab.cell(cell), in_world.cells[cell]))
        && keeps_joined(&structure.networks, bounds, framed, &before, &after)
}

/// The tiles with one that is not walkable in each `sealed` cell. Only a network that the tileset does
/// not ask for may leave any out.
fn without_sealed_cells(spec: &WorldSpec, sealed: &[u32], tiles: &Patch) -> Option<Patch> {
    let network = spec
        .structure
        .networks
        .first()
        .filter(|_| spec.has_unasked_network())?;
    let mut variants = 0..spec.model.rules.variants() as VariantId;
    let wall = variants.find(|&variant| network.strands(variant).is_empty())?;
    let mut tiles = tiles.clone();
    for &cell in sealed {
        *tiles.cells.get_mut(cell as usize)? = wall;
    }
    Some(tiles)
}
