//! `bounds`, `border` and `counts`, and the networks and landmarks that go with them.

use super::{ground::read_cell, landmarks, networks};
use crate::{
    diagnostic::{Code, Findings, quoted},
    generate::{
        grid::Side,
        rules::{Rules, VariantId, bits},
        structure::{Bounds, Count, Structure},
    },
    read::syntax::{Record, Value, all_or_none},
    terrain::{SideGroups, Vocabulary},
    tileset::{Content, Named, TileCell, TileIndex, WrittenStructure},
};

/// It must follow the last change to the variants.
pub(super) fn apply(
    root: &Record,
    strands: &[Option<SideGroups>],
    content: &mut Content,
    findings: &mut Findings,
) {
    let mut written = std::mem::take(&mut content.structure);
    let field = |name: &str| Named {
        name: format!("`{name}`"),
        place: root.key_place(name),
    };
    if let Some(networks) = root
        .get("connected")
        .and_then(|value| networks::read(value, strands, content, findings))
    {
        (written.structure.networks, written.networks) = networks.into_iter().unzip();
    }
    if let Some(landmarks) = root
        .get("landmarks")
        .and_then(|value| landmarks::read(value, content, findings))
    {
        (written.structure.landmarks, written.landmarks) = landmarks.into_iter().unzip();
    }
    landmarks::reserve(root, &written.structure.landmarks, content, findings);
    if let Some(size) = root
        .get("bounds")
        .and_then(|value| read_bounds(value, content, findings))
    {
        (written.structure.bounds.size, written.bounds) = (size, Some(root.key_place("bounds")));
    }
    if let Some(border) = root.get("border") {
        read_border(root, border, content, &mut written, findings);
    }
    if let Some(counts) = root
        .get("counts")
        .and_then(|value| read_counts(value, content, findings))
    {
        (written.structure.counts, written.counts) = counts.into_iter().unzip();
    }
    keep_inside(content, &mut written);

    let present = ["connected", "bounds", "border", "counts"]
        .into_iter()
        .filter(|name| root.get(name).is_some());
    written.needs_layered = present.clone().map(field).collect();
    for other in present.filter(|_| root.get("height").is_some()) {
        findings.error(
            Code::BadValue,
            &root.key_place(other),
            format!("`{other}` is not proved for a world that follows a height map"),
            format!("remove `height` or `{other}`"),
        );
    }
    if content.rules.loops() {
        for other in ["connected", "counts", "landmarks"]
            .into_iter()
            .filter(|other| root.get(other).is_some())
        {
            findings.error(
                Code::BadValue,
                &root.key_place(other),
                format!("`{other}` is not proved for a world with moments"),
                format!("remove `{other}`"),
            );
        }
        written.needs_layered.push(Named {
            name: "a world with moments".into(),
            place: root.key_place(root.get("moments").map_or("from", |_| "moments")),
        });
    }
    root.has_at_most_one(&["ground", "bounds"], Code::BadGround, findings);
    if let Some(big) = content
        .catalog
        .variants
        .iter()
        .find(|variant| variant.tile_cell != TileCell::WHOLE)
    {
        let tile = &content.catalog.tiles[big.tile];
        written.needs_layered.push(Named {
            name: format!("the big tile {}", quoted(&tile.name)),
            place: tile.place.clone(),
        });
    }
    if content.verbatim.is_some()
        || !(written.needs_layered.is_empty()
            && written.landmarks.is_empty()
            && written.rims.is_empty())
    {
        content.verbatim = Some(root.place.source.text.clone());
    }
    content.structure = written;
}

fn read_bounds(
    value: Value,
    content: &Content,
    findings: &mut Findings,
) -> Option<[Option<u32>; 2]> {
    let record = Record::read(value, "a world's bounds", &["width", "height"], findings)?;
    let [width, height] = ["width", "height"].map(|side| {
        record.get_or(side, None, |size| {
            size.whole(1..=u32::MAX, findings).map(Some)
        })
    });
    let size = [width?, height?];
    let cells = size
        .iter()
        .flatten()
        .fold(content.rules.level_count() as u64, |cells, &side| {
            cells.saturating_mul(side.into())
        });
    if size.iter().flatten().any(|&side| side > Bounds::MAX_SIDE) || cells > Bounds::MAX_CELLS {
        let message = format!(
            "these bounds are past the limit of {} cells a side, or {} in all",
            Bounds::MAX_SIDE,
            Bounds::MAX_CELLS
        );
        findings.error(
            Code::Limit,
            &record.place,
            message,
            "use smaller ones, or leave an axis endless",
        );
        return None;
    }
    Some(size)
}

/// One tile for every edge that the world has, or one for each of some sides.
fn read_border(
    root: &Record,
    value: Value,
    content: &Content,
    written: &mut WrittenStructure,
    findings: &mut Findings,
) -> Option<()> {
    let mut tiles = Vec::new();
    if value.fields().is_some() {
        let record = Record::read(value, "a border", &Side::COMPASS.map(Side::name), findings)?;
        for side in Side::COMPASS {
            if let Some(tile) = record.get(side.name()) {
                let axis = usize::from(side.offset().0 == 0);
                written.needs_size[axis].get_or_insert(Named {
                    name: format!("a border to the {side}"),
                    place: record.key_place(side.name()),
                });
                tiles.push((vec![side], tile));
            }
        }
    } else {
        written.needs_any_size = Some(Named {
            name: "`border`".into(),
            place: root.key_place("border"),
        });
        tiles.push((Side::COMPASS.to_vec(), value));
    }
    let (rules, index) = (&content.rules, TileIndex::new(&content.catalog));
    for (sides, tile) in tiles {
        let (name, pose) = read_cell(tile, findings)?;
        // A label stands for the tile that has nothing else.
        let vocabulary = Vocabulary::new(content);
        let plain = vocabulary
            .labels
            .iter()
            .position(|label| *label == name)
            .and_then(|label| vocabulary.plain[label].first())
            .filter(|_| index.find(&name, None).is_none());
        let choices = match plain {
            Some(&variant) => [variant as VariantId].into(),
            None => index.require(
                &name,
                tile.is_tuple().then_some(pose),
                &tile.place(),
                findings,
            )?,
        };
        if content.catalog.variants[usize::from(choices[0])].tile_cell != TileCell::WHOLE {
            return tile.mismatch("a tile of one cell", findings);
        }
        let outside = bits::those(rules.variants(), |variant| {
            choices.contains(&(variant as VariantId))
        });
        let plain = choices
            .iter()
            .find(|&&variant| rules.tiles_the_plane(variant.into()))
            .unwrap_or(&choices[0]);
        sides
            .iter()
            .for_each(|side| written.structure.bounds.border[side.index()] = Some(*plain));
        // On a level where the tile cannot stand, such as that of the air over water, the border limits nothing.
        for (side, level) in sides
            .into_iter()
            .flat_map(|side| (0..rules.level_count()).map(move |level| (side, level)))
        {
            if bits::overlap(&outside, rules.on_level(level)) {
                bits::intersect(
                    edge(written, rules, side, level),
                    &rules.beside_any(&outside, side.opposite()),
                );
            }
        }
    }
    Some(())
}

fn edge<'a>(
    written: &'a mut WrittenStructure,
    rules: &Rules,
    side: Side,
    level: usize,
) -> &'a mut [u64] {
    let sets = &mut written.structure.bounds.edges[side.index()];
    sets.resize(rules.level_count(), bits::full(rules.variants()));
    &mut sets[level]
}

/// No edge cuts a big tile, and a sample with a `floor` has its own top and bottom.
fn keep_inside(content: &Content, written: &mut WrittenStructure) {
    let (rules, variants) = (&content.rules, &content.catalog.variants);
    for side in Side::COMPASS {
        let is_on_rim = |variant: usize| match (written.rims.get(variant), side) {
            (Some(&[is_top, _]), Side::North) => is_top,
            (Some(&[_, is_bottom]), Side::South) => is_bottom,
            _ => true,
        };
        let allowed = bits::those(variants.len(), |variant| {
            variants[variant].tile_cell.beside(side).is_none() && is_on_rim(variant)
        });
        for level in (0..rules.level_count()).filter(|_| bits::count(&allowed) < variants.len()) {
            bits::intersect(edge(written, rules, side, level), &allowed);
        }
    }
}

/// Each key is a tile, or else a tag.
fn read_counts(
    value: Value,
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<(Count, Named)>> {
    let entries = value.entries(r#"a map such as `{"key": (1, 1)}`"#, findings)?;
    if entries.len() > Structure::MAX_COUNTS {
        findings.error(
            Code::Limit,
            &value.place(),
            format!(
                "{} counts are past the limit of {}",
                entries.len(),
                Structure::MAX_COUNTS
            ),
            "use fewer",
        );
        return None;
    }
    let (catalog, index) = (&content.catalog, TileIndex::new(&content.catalog));
    all_or_none(entries.into_iter().map(|(name, place, range)| {
        let mut variants = bits::those(catalog.variants.len(), |variant| {
            catalog.tile_of(variant).has_tag(&name)
                && catalog.variants[variant].tile_cell.is_anchor()
        });
        if bits::is_empty(&variants) || index.find(&name, None).is_some() {
            let choices = index.require(&name, None, &place, findings)?;
            variants = bits::those(catalog.variants.len(), |variant| {
                choices.contains(&(variant as VariantId))
            });
        }
        if bits::members(&variants).any(|variant| content.rules.is_reserved(variant as VariantId)) {
            findings.error(
                Code::BadValue,
                &place,
                format!(
                    "{} counts the tile of a landmark, whose `every` says how often it appears",
                    quoted(&name)
                ),
                "remove the count or the landmark",
            );
            return None;
        }
        let expected = "the least and then the most, such as `(3, 8)`";
        let (least, most) = range
            .parse()
            .filter(|(least, most)| least <= most)
            .or_else(|| range.mismatch(expected, findings))?;
        Some((
            Count {
                variants,
                least,
                most,
            },
            Named {
                name: quoted(&name),
                place,
            },
        ))
    }))
}
