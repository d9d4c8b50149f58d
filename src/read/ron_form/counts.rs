//! The field `counts`: how often a kind of cell appears in a bounded world.

use super::{kinds::KindIndex, objects};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::{
        objects::ObjectCount,
        rules::{VariantId, bits},
        structure::{Count, Structure},
    },
    read::syntax::{Value, all_or_none},
    tileset::{Content, Named, TileIndex},
};

/// Reads the counts of tiles, each with what a finding calls it, and adds those of objects to
/// `of_objects`. The world has this `size`.
pub(super) fn read(
    value: Value,
    size: [Option<u32>; 2],
    of_objects: &mut Vec<ObjectCount>,
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<(Count, Named)>> {
    let entries = value.entries(r#"a map such as `{"key": (1, 1)}`"#, findings)?;
    let limit = Structure::MAX_COUNTS;
    if entries.len() > limit {
        let message = format!("{} counts are past the limit of {limit}", entries.len());
        findings.error(Code::Limit, &value.place(), message, "use fewer");
        return None;
    }
    let index = TileIndex::new(&content.catalog);
    let kinds = KindIndex::new(&content.catalog);
    let mut of_tiles = Vec::new();
    for (name, place, range) in entries {
        let is_tag = content.catalog.tiles.iter().any(|tile| tile.has_tag(&name));
        let objects = objects::named(&name, &content.catalog, &kinds);
        if is_tag || objects.is_empty() {
            of_tiles.push((name, place, range));
        } else if let Some((least, most)) = read_range(range, findings) {
            let count = ObjectCount {
                objects,
                least,
                most,
            };
            let checked =
                objects::check_count(&name, &place, &count, of_objects, size, content, findings);
            of_objects.extend(checked.map(|()| count));
        }
    }
    all_or_none(of_tiles.into_iter().map(|(name, place, range)| {
        let variants = counted_variants(&name, &place, content, &index, &kinds, findings)?;
        let (least, most) = read_range(range, findings)?;
        let count = Count {
            variants,
            least,
            most,
        };
        let name = quoted(&name);
        Some((count, Named { name, place }))
    }))
}

/// The set of variants that a key counts. The key is a kind of cell, or else a tag. A big tile
/// counts once, by its anchor.
fn counted_variants(
    name: &str,
    place: &Place,
    content: &Content,
    index: &TileIndex,
    kinds: &KindIndex,
    findings: &mut Findings,
) -> Option<Vec<u64>> {
    let catalog = &content.catalog;
    let is_reserved = |variant: usize| content.rules.is_reserved(variant as VariantId);
    let tagged = bits::those(catalog.variants.len(), |variant| {
        catalog.tile_of(variant).has_tag(name) && catalog.variants[variant].tile_cell.is_anchor()
    });
    let is_tag = !bits::is_empty(&tagged) && index.find(name, None).is_none();
    let names_a_landmark = if is_tag {
        bits::members(&tagged).any(is_reserved)
    } else {
        let exact = index.require(name, None, place, findings)?;
        exact.iter().any(|&variant| is_reserved(variant.into()))
    };
    if names_a_landmark {
        let message = format!(
            "{} counts the tile of a landmark, whose `every` says how often it appears",
            quoted(name)
        );
        let remedy = "remove the count or the landmark";
        findings.error(Code::BadValue, place, message, remedy);
        return None;
    }
    if is_tag {
        return Some(tagged);
    }
    // A landmark that merely stands on the counted tile, as a tower on grass, is not counted.
    let of_kind = kinds.variants(name);
    Some(bits::those(catalog.variants.len(), |variant| {
        bits::contains(&of_kind, variant) && !is_reserved(variant)
    }))
}

/// Reads the least and the most number of cells.
fn read_range(value: Value, findings: &mut Findings) -> Option<(u32, u32)> {
    match value.parse() {
        Some((least, most)) if least <= most => Some((least, most)),
        _ => value.mismatch("the least and then the most, such as `(3, 8)`", findings),
    }
}
