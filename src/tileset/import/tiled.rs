//! The files of the Tiled map editor.
//!
//! The `tiled` crate reads neither JSON nor the forms before Tiled 1.5, and keeps no positions for
//! findings, so the formats are read here on top of general XML and JSON parsers.

mod example;
mod layer;
mod properties;
mod source;
mod terrain;
mod wang;

use source::Source;
use terrain::Terrain;

use super::{
    Import, list_choices,
    markup::{Element, json, xml},
    sample::{self, Example},
    unknown_set,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    tileset::{Content, Files, files::has_extension},
};

/// Reads a Wang set from a tileset, or from the tilesets of a map.
pub(in crate::tileset) fn read(
    import: &Import,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    read_wang_set(
        import,
        parse(import, files, findings)?,
        name,
        files,
        findings,
    )
}

/// Reads a map's tile layer as a sample.
pub(super) fn read_layer(
    import: &Import,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Example> {
    example::read(
        import,
        parse(import, files, findings)?,
        name,
        files,
        findings,
    )
}

/// A map is a sample, unless it is where a Wang set is defined.
pub(super) fn read_bare(
    import: &Import,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let root = parse(import, files, findings)?;
    if root.name != "map"
        || root
            .children("tileset")
            .any(|tileset| terrain::all(tileset).next().is_some())
    {
        return read_wang_set(import, root, None, files, findings);
    }
    sample::learn(
        example::read(import, root, None, files, findings)?,
        &sample::Options::default(),
        findings,
    )
}

fn parse(import: &Import, files: &Files, findings: &mut Findings) -> Option<Element> {
    let source = import.text(files, findings)?;
    if has_extension(&import.path, "tmj") {
        findings.error(
            Code::Unreadable,
            &source.start(),
            "maps in JSON are not read",
            "save the map as a `.tmx` file",
        );
        return None;
    }
    match source.text.trim_start().starts_with('{') {
        true => json::parse(&source, findings),
        false => xml::parse(&source, findings),
    }
}

fn read_wang_set(
    import: &Import,
    root: Element,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let place = root.place.clone();
    let sources = Source::all(import, root, files, findings)?;
    let sets = sources
        .iter()
        .flat_map(|source| terrain::all(&source.element).map(move |set| (source, set)));
    let sets = Vec::from_iter(sets);
    let (source, set) = &sets[choose(
        &Vec::from_iter(sets.iter().map(|(_, set)| set)),
        name,
        &place,
        findings,
    )?];
    wang::read(source, set, files, findings)
}

fn choose(
    sets: &[&Terrain],
    wanted: Option<&(String, Place)>,
    file: &Place,
    findings: &mut Findings,
) -> Option<usize> {
    let names = Vec::from_iter(sets.iter().map(|set| set.name));
    let others = |code, message: &str| {
        let remedy = format!(
            "write a tileset file with `(from: Tiled(path: .., wangset: {}))`",
            quoted(names[names.len() - 1])
        );
        Finding::error(code, &sets[0].element.place, message, remedy)
            .with_note(list_choices(&names))
    };
    let finding = match (wanted, sets) {
        (Some(wanted), _) => match names.iter().position(|name| *name == wanted.0) {
            Some(found) => return Some(found),
            None => unknown_set("wangset", wanted, &names),
        },
        (None, [_]) => return Some(0),
        (None, [_, legacy]) if legacy.is_legacy() && !sets[0].is_legacy() => {
            let warning = others(
                Code::UnknownSet,
                "the file also has terrains in the form before Tiled 1.5, which are not used",
            );
            findings.push(warning.with_severity(Severity::Warning));
            return Some(0);
        }
        (None, []) => Finding::error(
            Code::EmptyTileset,
            file,
            "the file has no Wang set",
            "mark the tiles in Tiled's Terrain Sets view, or learn from a map with `from: Sample(..)`",
        ),
        (None, _) => others(
            Code::UnknownSet,
            "the file has several Wang sets, and none is named",
        ),
    };
    findings.push(finding);
    None
}
