//! A `ground` that the author supplies.

use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    generate::{
        grid::Pose,
        rules::{Patch, VariantId},
    },
    read::syntax::{Value, all_or_none},
    tileset::{Content, Generator, TileIndex, WrittenGround},
};

const ROWS: &str = r#"rows of equal length, north first, such as `[["a", "b"], ["b", ("a", 1)]]`"#;

pub(super) fn read(
    value: Value,
    content: &Content,
    findings: &mut Findings,
) -> Option<WrittenGround> {
    if content.settings.generator == Generator::Wavefront {
        let (message, remedy) = (
            "the Wavefront generator uses no ground",
            "remove it, or write `generator: Layered`",
        );
        findings.push(
            Finding::error(Code::BadGround, &value.place(), message, remedy)
                .with_severity(Severity::Warning),
        );
    }
    let (index, levels) = (
        TileIndex::new(&content.catalog),
        content.rules.level_count(),
    );
    let expected =
        format!("a list of {levels} levels of one size, bottom first, each a list of rows");
    let written = if content.rules.is_flat() {
        vec![value]
    } else {
        value.items(&expected, findings)?
    };
    let read = written
        .iter()
        .map(|&level| read_level(level, &index, findings));
    let read: Vec<_> = all_or_none(read)?;
    let size = |(width, cells): &(usize, Vec<_>)| (*width, cells.len());
    if read.len() != levels || read.iter().any(|level| size(level) != size(&read[0])) {
        return value.mismatch(&expected, findings);
    }
    let (width, columns) = size(&read[0]);
    let stacked =
        (0..columns).flat_map(|column| read.iter().map(move |(_, cells)| cells[column].clone()));
    let (cells, places) = stacked.unzip();
    Some(WrittenGround::Given {
        patch: Patch {
            width,
            levels,
            cells,
        },
        places,
    })
}

/// The width, and the cells from the south-west.
fn read_level(
    value: Value,
    index: &TileIndex,
    findings: &mut Findings,
) -> Option<(usize, Vec<(VariantId, Place)>)> {
    let (mut width, mut cells) = (None, Vec::new());
    for row in value.items(ROWS, findings)?.iter().rev() {
        let items = row.items(ROWS, findings)?;
        if *width.get_or_insert(items.len()) != items.len() {
            return row.mismatch(ROWS, findings);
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
        return value.mismatch(ROWS, findings);
    };
    Some((width, cells.into_iter().collect::<Option<_>>()?))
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
