//! Reads the files of the Tiled map editor, in any of three ways.
//!
//! - `maps` learns from all tile layers of some maps, for `from: Map(..)`. A `world` may list them.
//! - `map_sample` takes one layer as a sample, for `from: Sample(..)`.
//! - `wang_import` makes tiles with sockets of a Wang set, for `from: Tiled(..)`.
//!
//! The `tiled` crate reads neither JSON nor the forms before Tiled 1.5, and keeps no positions for
//! findings. So the formats are read here, on top of general XML and JSON parsers. `json` turns a
//! JSON file into the elements that its XML form would have, and all other code sees only those.

mod cells;
mod json;
mod layer;
mod map_grid;
mod map_sample;
mod maps;
mod marks;
mod objects;
mod pictures;
mod properties;
mod shapes;
mod templates;
mod tileset;
mod wang_art;
mod wang_gaps;
mod wang_import;
mod wang_set;
mod wang_tiles;
mod world;

pub(super) use maps::TiledMaps;

use super::{
    Files, ImportedFile,
    files::has_extension,
    import::optional_name,
    overlapping::Sample,
    painted::Painted,
    syntax::{Element, Record, Value, xml},
};
use crate::{
    diagnostic::{Findings, Place, Severity},
    tileset::Draft,
};

/// Reads `from: Tiled(..)`: a Wang set of a tileset, or of one of the tilesets of a map.
pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Draft> {
    let record = Record::read(from, "a `Tiled` import", &["path", "wangset"], findings)?;
    let name = optional_name(&record, "wangset", findings);
    let extensions = &["tsx", "tsj", "tmx", "json", "xml", "tmj"];
    let import = ImportedFile::open(&record, extensions, files, findings)?;
    let name = name?;
    let root = parse(&import, files, findings)?;
    wang_import::read(&import, root, name.as_ref(), files, findings)
}

/// Reads a map's tile layer as a sample: the layer with a name, or else the lowest.
pub(super) fn read_layer(
    import: &ImportedFile,
    name: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    let root = parse(import, files, findings)?;
    map_sample::read(import, root, name, files, findings)
}

/// Reads a Tiled file that is given in place of a tileset.
///
/// A tileset is read as its Wang set, and a map is learnt. A map with a Wang set of its own is read
/// as that set if nothing is painted on it, or if it cannot be learnt.
pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let root = parse(import, files, findings)?;
    if let Some(name) = &import.options.wangset {
        let name = (name.clone(), root.place.clone());
        return wang_import::read(import, root, Some(&name), files, findings);
    }
    if root.name != "map" {
        return wang_import::read(import, root, None, files, findings);
    }
    let Some(unused_set_warning) = wang_import::unused_set_warning(import, &root) else {
        return learn_bare(import, root, files, findings);
    };
    if !layer::has_visible_paint(&root) {
        return wang_import::read(import, root, None, files, findings);
    }

    let mut of_learning = Findings::default();
    let learnt = learn_bare(import, root, files, &mut of_learning);
    if learnt.is_some() && !of_learning.has_errors() {
        findings.extend(of_learning.into_sorted());
        findings.push(unused_set_warning);
        return learnt;
    }
    // Learning has taken the tilesets out of the map's elements.
    let root = parse(import, files, findings)?;
    let mut of_learning = of_learning.into_sorted().into_iter();
    if let Some(cause) = of_learning.find(|finding| finding.severity() == Severity::Error) {
        let warning = cause.with_severity(Severity::Warning);
        findings.push(warning.with_note("so the map's Wang set is used in its place"));
    }
    wang_import::read(import, root, None, files, findings)
}

fn learn_bare(
    import: &ImportedFile,
    root: Element,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let mut painted = Painted::of_bare_file(root.place.clone());
    let mut maps = TiledMaps::default();
    maps.add(import, root, None, &mut painted, files, findings)?;
    maps.finish(&mut painted, files, findings);
    painted.learn(findings)
}

/// The root element of a file in XML or in JSON. Its first character counts before its extension.
fn parse(import: &ImportedFile, files: &Files, findings: &mut Findings) -> Option<Element> {
    let source = import.text(files, findings)?;
    let is_json = match source.text.trim_start().chars().next() {
        Some('{') => true,
        Some('<') => false,
        _ => ["tsj", "tmj", "json"]
            .iter()
            .any(|extension| has_extension(&import.path, extension)),
    };
    if is_json {
        json::parse(&source, findings)
    } else {
        xml::parse(&source, findings)
    }
}
