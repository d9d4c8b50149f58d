//! A `ground` that the author supplies.

use super::Value;
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, quoted},
    grid::Pose,
    rules::{Patch, VariantId},
    tileset::{Catalog, Generator, Ground, TileIndex},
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
    let index = TileIndex::new(catalog);
    let (mut width, mut cells) = (None, Vec::new());
    for row in rows.iter().rev() {
        let items = row.items(expected, findings)?;
        if *width.get_or_insert(items.len()) != items.len() {
            return row.mismatch(expected, findings);
        }
        for item in items {
            let cell = read_cell(item, findings).and_then(|(name, pose)| {
                match index.require(&name, Some(pose), &item.place(), findings)?[..] {
                    [only] => Some(only),
                    _ => ambiguous(item, &name, findings),
                }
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

pub(super) fn read_cell(value: Value, findings: &mut Findings) -> Option<(String, Pose)> {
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

fn ambiguous(item: Value, name: &str, findings: &mut Findings) -> Option<VariantId> {
    let message = format!("{} is in several of the sample's patterns", quoted(name));
    let remedy = "a ground needs tiles that are in one each; remove it to have one searched for";
    findings
        .push(Finding::error(Code::UnknownTile, &item.place(), message, remedy).with_tiles([name]));
    None
}
