//! The files of the Tiled map editor.
//!
//! The `tiled` crate reads neither JSON nor the forms before Tiled 1.5, and keeps no positions for
//! findings, so the formats are read here on top of general XML and JSON parsers.

mod json;
mod layer;
mod map_sample;
mod maps;
mod properties;
mod tileset;
mod wang_set;
mod wang_tiles;

pub(super) use maps::Maps;
use tileset::TiledTileset;
use wang_set::WangSet;

use super::{
    Files, ImportedFile,
    files::has_extension,
    import::{list_choices, optional_name, unknown_set},
    overlapping::Sample,
    painted::Painted,
    syntax::{Element, Record, Value, xml},
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    tileset::Content,
};

const MOST_SUGGESTED: usize = 12;

/// Reads a Wang set from a tileset, or from the tilesets of a map.
pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let record = Record::read(from, "a `Tiled` import", &["path", "wangset"], findings)?;
    let name = optional_name(&record, "wangset", findings);
    let extensions = &["tsx", "tsj", "tmx", "json", "xml", "tmj"];
    let import = ImportedFile::open(&record, extensions, files, findings)?;
    let name = name?;
    let root = parse(&import, files, findings)?;
    read_wang_set(&import, root, name.as_ref(), files, findings)
}

/// Reads a map's tile layer as a sample.
pub(super) fn read_layer(
    import: &ImportedFile,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    let root = parse(import, files, findings)?;
    map_sample::read(import, root, name, files, findings)
}

/// A map is learnt. One that has a Wang set is read as that if nothing is painted on it, or it cannot be learnt.
pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let root = parse(import, files, findings)?;
    if let Some(name) = &import.options.wangset {
        let name = (name.clone(), root.place.clone());
        return read_wang_set(import, root, Some(&name), files, findings);
    }
    let has_set = root
        .children("tileset")
        .any(|tileset| wang_set::all(tileset).any(|set| set.has_tiles()));
    if root.name != "map" || has_set && !layer::has_paint(&root) {
        return read_wang_set(import, root, None, files, findings);
    }
    if !has_set {
        return learn_bare(import, root, files, findings);
    }
    let (unused, mut of_map) = (unused_sets(import, &root), Findings::default());
    let content = learn_bare(import, root, files, &mut of_map).filter(|_| !of_map.has_errors());
    let of_map = of_map.into_sorted();
    if content.is_some() {
        findings.extend(of_map.into_iter().chain([unused]));
        return content;
    }
    let root = parse(import, files, findings)?;
    let cause = of_map
        .into_iter()
        .find(|finding| finding.severity() == Severity::Error);
    findings.extend(cause.map(|cause| {
        cause
            .with_severity(Severity::Warning)
            .with_note("so the map's Wang set is used in its place")
    }));
    read_wang_set(import, root, None, files, findings)
}

fn learn_bare(
    import: &ImportedFile,
    root: Element,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let (mut painted, mut maps) = (Painted::of_bare_file(root.place.clone()), Maps::default());
    maps.add(import, root, &mut painted, files, findings)?;
    maps.add_unpainted(&mut painted, files);
    painted.learn(import.as_ron("Map", ""), findings)
}

/// The warning for a learnt map that has Wang sets.
fn unused_sets(import: &ImportedFile, root: &Element) -> Finding {
    let sets = root
        .children("tileset")
        .flat_map(wang_set::all)
        .filter(WangSet::has_tiles);
    let (lines, places): (Vec<_>, Vec<_>) = sets
        .map(|set| (wang_set_line(import, set.name), set.element.place.clone()))
        .unzip();
    let remedy =
        "for a world from that Wang set, give its name with `--wangset`, or write a `.ron` file:";
    Finding::error(
        Code::LeftOut,
        &places[0],
        "the painted map is learnt, and its Wang set is not used",
        remedy,
    )
    .with_suggestion(lines[..lines.len().min(MOST_SUGGESTED)].join("\n"))
    .with_severity(Severity::Warning)
}

fn wang_set_line(import: &ImportedFile, name: &str) -> String {
    import.as_ron("Tiled", &format!(", wangset: {}", quoted(name)))
}

fn parse(import: &ImportedFile, files: &Files, findings: &mut Findings) -> Option<Element> {
    let source = import.text(files, findings)?;
    let start = source.text.trim_start();
    let is_named_json = ["tsj", "tmj", "json"]
        .iter()
        .any(|extension| has_extension(&import.path, extension));
    if start.starts_with('{') || is_named_json && !start.starts_with('<') {
        json::parse(&source, findings)
    } else {
        xml::parse(&source, findings)
    }
}

fn read_wang_set(
    import: &ImportedFile,
    root: Element,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    if layer::is_staggered(&root) {
        let message = "hexagonal and staggered grids are not supported, so these tiles are laid on a square grid";
        let remedy = "use tiles that are drawn for a square grid";
        findings.warning(
            Code::Unsupported,
            &root.place_of("orientation"),
            message,
            remedy,
        );
    }
    let (place, map_grid) = (root.place.clone(), layer::grid(&root, findings));
    let tilesets = TiledTileset::all(import, root, files, findings)?;
    let sets = tilesets
        .iter()
        .flat_map(|tileset| wang_set::all(&tileset.element).map(move |set| (tileset, set)));
    let mut sets = Vec::from_iter(sets);
    // A set with no tiles is no choice, unless it is named or there is no other.
    if name.is_none() && sets.iter().any(|(_, set)| set.has_tiles()) {
        sets.retain(|(_, set)| set.has_tiles());
    }
    let (tileset, set) = &sets[choose(
        &Vec::from_iter(sets.iter().map(|(_, set)| set)),
        name,
        import,
        &place,
        findings,
    )?];
    wang_tiles::read(
        tileset,
        set,
        map_grid.or_else(|| tileset.grid(findings)),
        files,
        findings,
    )
}

fn choose(
    sets: &[&WangSet],
    wanted: Option<&(String, Place)>,
    import: &ImportedFile,
    file: &Place,
    findings: &mut Findings,
) -> Option<usize> {
    let names = Vec::from_iter(sets.iter().map(|set| set.name));
    let others = |code, message: &str| {
        let lines = Vec::from_iter(
            names
                .iter()
                .take(MOST_SUGGESTED)
                .map(|name| wang_set_line(import, name)),
        );
        let remedy = format!(
            "choose one with `--wangset {}`, or save one of these lines as a `.ron` file:",
            quoted(names[0])
        );
        Finding::error(code, &sets[0].element.place, message, remedy)
            .with_note(list_choices(&names))
            .with_suggestion(lines.join("\n"))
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
            "mark the tiles in Tiled's Terrain Sets view, or learn from a map with `from: Map(..)`",
        ),
        (None, _) => others(
            Code::UnknownSet,
            "the file has several Wang sets, and none is named",
        ),
    };
    findings.push(finding);
    None
}
