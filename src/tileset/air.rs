//! The space between the pieces of a kit.

use super::{
    Content, Socket, Tile, Variant, Written, expand::with_tile_cells_joined, too_many_variants,
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{
        grid::{Pose, Side},
        rules::{MAX_VARIANTS, Rules, VariantWeight, bits},
    },
};

pub(crate) const AIR: &str = "air";

/// Adds the tile `air` to a set with sockets, with a variant for each label that has it on all sides.
///
/// Such a label fits only air, never another piece. The first is the open air, which a tile's closed sides fit too.
pub(crate) fn add_air(
    content: &mut Content,
    labels: &[String],
    place: &Place,
    findings: &mut Findings,
) -> Option<()> {
    let (catalog, Written::Sockets(sockets)) = (&mut content.catalog, &mut content.written) else {
        findings.error(
            Code::MixedRules,
            place,
            "`air` names socket labels, and these tiles have no sockets",
            "give the tiles sockets, or write air as a tile",
        );
        return None;
    };
    if let Some(first) = catalog.tiles.iter().find(|tile| tile.name == AIR) {
        findings.push(Tile::duplicate(AIR, place, &first.place));
        return None;
    }
    let (open_air, tile, look, sides) = (
        catalog.variants.len(),
        catalog.tiles.len(),
        catalog.art.flat([0; 4]),
        sockets.sides(),
    );
    if open_air + labels.len() > MAX_VARIANTS {
        findings.push(too_many_variants(place, open_air + labels.len()));
        return None;
    }
    catalog.tiles.push(Tile::new(AIR.into(), place.clone()));
    for label in labels {
        catalog
            .variants
            .push(Variant::new(tile, vec![Pose::default()], [look].into()));
        sockets.variants.push(vec![
            (Socket::new([label.clone()].into()), place.clone());
            sides.len()
        ]);
        content
            .variant_weights
            .push(VariantWeight::plain(tile, 1.0));
    }
    sockets.air = labels.into();
    let by_sockets = with_tile_cells_joined(sockets.rules(), &catalog.variants);
    let is_closed = |variant: usize, side: Side| {
        let Variant {
            tile,
            poses,
            tile_cell,
            ..
        } = &catalog.variants[variant];
        tile_cell.beside(side).is_none()
            && poses.iter().all(|pose| {
                catalog.tiles[*tile]
                    .closed
                    .contains(&pose.written_side(side))
            })
    };
    content.rules = Rules::from_fn(sides, catalog.variants.len(), |own, side, other| {
        let is_airy = || {
            catalog.variants[own].tile_cell.beside(side).is_none()
                && matches!(&sockets.socket(own, side).labels[..], [only] if labels.contains(only))
        };
        bits::contains(by_sockets.allowed(own, side), other)
            && (own.max(other) >= open_air || !is_airy())
            || other == open_air && is_closed(own, side)
            || own == open_air && is_closed(other, side.opposite())
    });
    Some(())
}
