//! A `ground` that the author supplies.

use super::Value;
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, nearest, quoted},
    grid::Pose,
    rules::{Patch, VariantId},
    tileset::{Catalog, Generator, Ground, Tile},
};

pub(super) fn read(
    value: Value,
    generator: Generator,
    catalog: &Catalog,
    findings: &mut Findings,
) -> Option<Ground> {
    if generator == Generator::Wavefront {
        let (message, remedy) = (
            "the Wavefront generator uses no ground",
            "remove it, or write `generator: Layered`",
        );
        findings.push(
            Finding::error(Code::BadGround, &value.place(), message, remedy)
                .with_severity(Severity::Warning),
        );
    }
    let expected = r#"rows of equal length, north first, such as `[["a", "b"], ["b", ("a", 1)]]`"#;
    let rows = value.items(expected, findings)?;
    let variants = catalog.variants_by_name();
    let (mut width, mut cells) = (None, Vec::new());
    for row in rows.iter().rev() {
        let items = row.items(expected, findings)?;
        if *width.get_or_insert(items.len()) != items.len() {
            return row.mismatch(expected, findings);
        }
        for item in items {
            let cell = read_cell(item, findings).and_then(|(name, pose)| {
                let variant = variants.get(&(&*name, pose)).copied().flatten();
                variant.or_else(|| unknown(item, &name, pose, catalog, findings))
            });
            cells.push(cell.map(|variant| (variant, item.place())));
        }
    }
    let Some(width) = width.filter(|&width| width > 0) else {
        return value.mismatch(expected, findings);
    };
    let (cells, places) = cells.into_iter().collect::<Option<_>>()?;
    Some(Ground::Given {
        patch: Patch { width, cells },
        places,
    })
}

fn read_cell(value: Value, findings: &mut Findings) -> Option<(String, Pose)> {
    if !value.is_tuple() {
        return Some((value.text("tile names", findings)?, Pose::default()));
    }
    let expected = r#"a name and a pose, such as `("bend", 1)`"#;
    let [name, pose] = value.items(expected, findings)?[..] else {
        return value.mismatch(expected, findings);
    };
    name.text("tile names", findings)
        .zip(Pose::new(pose.whole(0..=7, findings)? as u8))
}

fn unknown(
    item: Value,
    name: &str,
    pose: Pose,
    catalog: &Catalog,
    findings: &mut Findings,
) -> Option<VariantId> {
    let message = format!(
        "no one tile in use is named {} and has pose {pose}",
        quoted(name)
    );
    let is_news = findings.would_list(Code::UnknownTile, &message);
    let remedy = match is_news
        .then(|| nearest(name, catalog.tiles.iter().map(Tile::name)))
        .flatten()
    {
        Some(meant) if meant != name => format!("did you mean {}?", quoted(meant)),
        _ => "name a tile in a pose that it has; one that is in several patterns of a sample cannot serve".into(),
    };
    findings
        .push(Finding::error(Code::UnknownTile, &item.place(), message, remedy).with_tiles([name]));
    None
}
