//! What each variant of a side view is to a player who jumps.

use std::collections::BTreeSet;

use super::Vocabulary;
use crate::{
    diagnostic::Findings,
    generate::{crossing::CellRole, rules::VariantId},
    tileset::{Catalog, Content, Named, PlacedTile, SolidEntry, property_entries},
};

/// The lists of the field `jump`, each with its role and with the words by which tiles of that role are
/// usually called. A later list overrules an earlier one.
pub(crate) const ROLE_LISTS: [(&str, CellRole, &[&str]); 3] = [
    (
        "platforms",
        CellRole::Platform,
        &["oneway", "semisolid", "jumpthrough", "platforms"],
    ),
    ("ladders", CellRole::Ladder, &["ladder", "climb"]),
    (
        "hazards",
        CellRole::Hazard,
        &["hazard", "spike", "lava", "deadly"],
    ),
];

/// A floor can be seen if at least one in so many of its pixels is.
const LEAST_PART_SEEN: usize = 8;

/// The role of each variant. `lists` has the entries of each of the [`ROLE_LISTS`]. An entry that names
/// no terrain is reported, and one of another kind may take nothing.
pub(crate) fn roles(
    content: &Content,
    lists: &[Vec<Named>; 3],
    findings: &mut Findings,
) -> Vec<CellRole> {
    let catalog = &content.catalog;
    let vocabulary = Vocabulary::new(content);
    let mut roles = Vec::from_iter(
        (0..catalog.variants.len()).map(|variant| unnamed_role(catalog.example(variant))),
    );
    for (list, (_, role, _)) in lists.iter().zip(ROLE_LISTS) {
        let (terrains, others): (Vec<_>, Vec<_>) = list
            .iter()
            .partition(|named| matches!(SolidEntry::parse(&named.name), SolidEntry::Terrain(_)));
        let others = BTreeSet::from_iter(others.iter().map(|named| SolidEntry::parse(&named.name)));
        for (variant, is_of_a_terrain) in vocabulary
            .mostly_of(&terrains, findings)
            .into_iter()
            .enumerate()
        {
            if is_of_a_terrain || !others.is_disjoint(&entries_of(catalog, variant)) {
                roles[variant] = role;
            }
        }
    }
    roles
}

fn unnamed_role(tile: PlacedTile) -> CellRole {
    if !tile.is_solid() {
        return CellRole::Air;
    }
    // Shapes are measured from the middle of the cell. A jump has half a cell to spare.
    match tile.solid_shapes() {
        Some(shapes) if shapes.iter().all(|shape| shape.bounds().1.y < 0.0) => CellRole::Obstacle,
        _ => CellRole::Solid,
    }
}

/// The solid variants whose solid tiles are all but blank, as the corners of a round house
/// are. There are none if all are so, since then the floors are drawn in another way.
pub(crate) fn unseen_floors(catalog: &Catalog, roles: &[CellRole]) -> Vec<VariantId> {
    let art = &catalog.art;
    let is_all_but_blank = |part: &PlacedTile| {
        let picture = art.still(part.look);
        let seen = picture.pixels().filter(|pixel| pixel[3] > 0).count();
        seen * LEAST_PART_SEEN < picture.pixels().len()
    };
    let is_unseen = |&variant: &usize| {
        let tile = catalog.example(variant);
        let solid_parts = Vec::from_iter(tile.layers().filter(PlacedTile::is_solid));
        !solid_parts.is_empty() && solid_parts.iter().all(is_all_but_blank)
    };
    let solids = (0..roles.len()).filter(|&variant| roles[variant] == CellRole::Solid);
    let (unseen, seen): (Vec<_>, Vec<_>) = solids.partition(is_unseen);
    if seen.is_empty() {
        return Vec::new();
    }
    unseen
        .into_iter()
        .map(|variant| variant as VariantId)
        .collect()
}

/// The entries for layers and properties that take a variant.
pub(crate) fn entries_of(catalog: &Catalog, variant: usize) -> BTreeSet<SolidEntry> {
    let mut entries = BTreeSet::new();
    for part in catalog.example(variant).layers() {
        entries.extend(property_entries(part.tile().properties()));
    }
    for stacked in catalog.variants[variant].stack.iter() {
        if let Some(layer) = catalog.art.layer(stacked.placing.sheet) {
            entries.insert(SolidEntry::Layer(layer.name.clone()));
            entries.extend(property_entries(&layer.properties));
        }
    }
    entries
}

/// For each of the [`ROLE_LISTS`], the entries that the names in a tileset suggest.
pub(crate) fn suggested_lists(content: &Content) -> [Vec<Named>; 3] {
    let catalog = &content.catalog;
    let mut names = BTreeSet::new();
    for variant in 0..catalog.variants.len() {
        let tile = catalog.tile_of(variant);
        names.extend(
            entries_of(catalog, variant)
                .iter()
                .map(SolidEntry::to_string),
        );
        names.extend(tile.tags().iter().cloned());
        names.extend(catalog.art.layers.is_empty().then(|| tile.name.clone()));
    }
    ROLE_LISTS.map(|(_, _, words)| {
        let has_a_word = |name: &&String| {
            let letters = name.to_lowercase().replace(['_', '-', ' '], "");
            words.iter().any(|word| letters.contains(word))
        };
        let named = |name: &String| Named {
            name: name.clone(),
            place: content.place.clone(),
        };
        names.iter().filter(has_a_word).map(named).collect()
    })
}
