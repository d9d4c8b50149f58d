//! The field `solid`: what stops a player.

use std::collections::BTreeSet;

use crate::{
    diagnostic::{Code, Finding, Findings, and_list, nearest, quoted},
    read::{fields, syntax::Record},
    terrain::Vocabulary,
    tileset::{Content, ContentBuilder, Named, SolidEntry, property_entries},
};

/// The entries as they are written, or `None` without the field. After a mistake there are none.
pub(super) fn read(root: &Record, findings: &mut Findings) -> Option<Vec<Named>> {
    let value = root.get("solid")?;
    if value.is_empty_list() {
        return Some(Vec::new());
    }
    Some(fields::read_names(value, "what is solid", findings).unwrap_or_default())
}

pub(super) fn entries(written: &[Named]) -> Vec<SolidEntry> {
    written
        .iter()
        .map(|named| SolidEntry::parse(&named.name))
        .collect()
}

/// Makes the tiles solid that the entries take, and reports each entry that takes nothing. The
/// import of a map has done its part already.
pub(super) fn apply(written: &[Named], content: &mut ContentBuilder, findings: &mut Findings) {
    let entries = entries(written);
    let offered = offered(content);
    let vocabulary = Vocabulary::new(content);
    let mut terrains = Vec::new();
    for (named, entry) in written.iter().zip(&entries) {
        match entry {
            SolidEntry::Terrain(_)
                if is_in_a_maps_tilesets(content, entry) && !vocabulary.knows(&named.name) => {}
            SolidEntry::Terrain(_) => terrains.push(named),
            _ if offered.contains(entry) => {}
            _ => findings.push(takes_nothing(named, entry, &offered)),
        }
    }
    let of_terrains = vocabulary.mostly_of(&terrains, findings);

    let catalog = &content.catalog;
    let is_newly_solid = |&variant: &usize| {
        let tile = catalog.tile_of(variant);
        let is_plain_tile = catalog.variants[variant].stack.is_empty();
        let is_taken = of_terrains[variant]
            || is_plain_tile
                && entries.iter().any(|entry| {
                    !matches!(entry, SolidEntry::Terrain(_)) && tile.is_taken_by(entry)
                });
        // A stack that is solid by one of its tiles keeps that tile's shapes.
        is_taken && !catalog.example(variant).is_solid()
    };
    let variants = (0..catalog.variants.len()).filter(is_newly_solid);
    let tiles = Vec::from_iter(variants.map(|variant| catalog.variants[variant].tile));
    content.set_solid(entries, &tiles);
}

/// A value of a hidden IntGrid layer is in no stack, and still marks cells.
fn is_in_a_maps_tilesets(content: &Content, entry: &SolidEntry) -> bool {
    let palette = content.catalog.palette.iter();
    palette
        .flat_map(|palette| palette.tiles.values())
        .any(|source| source.tile.is_taken_by(entry))
}

/// Each entry other than a terrain that would take something.
fn offered(content: &Content) -> BTreeSet<SolidEntry> {
    let catalog = &content.catalog;
    let mut offered = content
        .learnt_map()
        .map_or(BTreeSet::new(), |map| map.marker_entries.clone());
    let of_palette = catalog
        .palette
        .iter()
        .flat_map(|palette| palette.tiles.values());
    for tile in catalog
        .tiles
        .iter()
        .chain(of_palette.map(|source| &source.tile))
    {
        offered.extend(property_entries(tile.properties()));
        offered.extend((!tile.shapes.is_empty()).then_some(SolidEntry::Shapes));
    }
    for layer in &catalog.art.layers {
        offered.insert(SolidEntry::Layer(layer.name.clone()));
        offered.extend(property_entries(&layer.properties));
    }
    offered
}

fn takes_nothing(named: &Named, entry: &SolidEntry, offered: &BTreeSet<SolidEntry>) -> Finding {
    let message = match entry {
        SolidEntry::Layer(name) => format!("no layer named {} has anything on it", quoted(name)),
        SolidEntry::Object(name) => format!("no object has the name or the class {}", quoted(name)),
        SolidEntry::Property(name) => format!(
            "the property {} is true on no tile, layer or object",
            quoted(name)
        ),
        SolidEntry::Without(name) => format!("no tile or value of a map is named {}", quoted(name)),
        _ => "no tile has a collision shape".into(),
    };
    let known = Vec::from_iter(offered.iter().map(SolidEntry::to_string));
    let remedy = match nearest(&named.name, known.iter().map(String::as_str)) {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None => "take this entry out".into(),
    };
    let finding = Finding::error(Code::UnknownSet, &named.place, message, remedy);
    if known.is_empty() {
        return finding;
    }
    finding.with_note(format!(
        "the tileset has {}",
        and_list(known.iter().map(|name| quoted(name)))
    ))
}
