//! `from: Map(..)`: painted maps, from which a world like them is learnt.
//!
//! This reads the import's fields and hands each file to the reader of its editor. Those paint
//! onto one [`Painted`], which then learns from all of them.

use std::ops::RangeInclusive;

use super::{
    Files, ImportedFile, fields,
    files::has_extension,
    ldtk,
    painted::{MAX_MAPS, NameSelection, Painted},
    syntax::{Record, Value},
    tiled, vox,
};
use crate::{
    diagnostic::{Code, Findings},
    tileset::{Draft, MapSettings, SolidEntry},
};

/// The widths that a piece may be asked to have, in cells.
const PATCH: RangeInclusive<u32> = 6..=512;
const EXTENSIONS: &[&str] = &["tmx", "tmj", "json", "xml", "world", "ldtk", "vox"];

pub(super) fn read(
    from: Value,
    solid: Option<Vec<SolidEntry>>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let record = Record::read(
        from,
        "a `Map` import",
        &[
            "path",
            "layers",
            "levels",
            "view",
            "start",
            "only_at_start",
            "patch",
            "infer_pairs",
            "y_sort",
        ],
        findings,
    )?;
    let layers = read_selection(&record, "layers", "layer", findings);
    let levels = read_selection(&record, "levels", "level", findings);
    let settings = read_settings(&record, findings);
    let y_sort = read_selection(&record, "y_sort", "learnt tile layer", findings);
    let paths = record
        .require("path", r#""village.tmx""#, findings)?
        .one_or_more(Code::EmptyList, findings)?;
    let place = record.key_place("path");
    if paths.len() > MAX_MAPS {
        let message = format!("{} maps are past the limit of {MAX_MAPS}", paths.len());
        findings.error(Code::Limit, &place, message, "use fewer");
        return None;
    }

    let mut painted = Painted::new(place, layers?, levels?);
    painted.settings = settings?;
    painted.y_sorted_layers = y_sort?;
    painted.marks.asked = solid;
    painted.marks.is_side_view = painted.settings.side_view.is_some();
    let mut tiled_maps = tiled::TiledMaps::default();
    let mut has_scenes = None;
    for &path in &paths {
        let import = ImportedFile::named_by(path, EXTENSIONS, files, findings)?;
        let is_scene = has_extension(&import.path, "vox");
        if *has_scenes.get_or_insert(is_scene) != is_scene {
            let message = "voxel scenes cannot be learnt together with maps of tiles";
            findings.error(
                Code::BadValue,
                &path.place(),
                message,
                "name only files of one kind",
            );
            return None;
        } else if is_scene {
            paint_scene(&import, &mut painted, files, findings)?;
        } else if !is_ldtk(&import) {
            tiled_maps.read(&import, &mut painted, files, findings)?;
        } else if paths.len() == 1 {
            ldtk::read(&import, &mut painted, files, findings)?;
        } else {
            let message = "an LDtk project cannot be learnt together with other files";
            findings.error(Code::BadValue, &path.place(), message, "name it alone");
            return None;
        }
    }
    if has_scenes == Some(true) {
        let for_tiles = [
            "layers",
            "levels",
            "view",
            "only_at_start",
            "infer_pairs",
            "y_sort",
        ];
        if let Some(field) = for_tiles
            .into_iter()
            .find(|field| record.get(field).is_some())
        {
            let message = format!("`{field}` is for maps of tiles, and not for a voxel scene");
            findings.error(
                Code::BadValue,
                &record.key_place(field),
                message,
                "remove it",
            );
            return None;
        }
    }
    tiled_maps.finish(&mut painted, files, findings);
    painted.learn(findings)
}

fn paint_scene(
    import: &ImportedFile,
    painted: &mut Painted,
    files: &Files,
    findings: &mut Findings,
) -> Option<()> {
    let name = import
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    vox::read_scene(import, files, findings)?.paint(
        name.into(),
        &import.place(files),
        painted,
        findings,
    )
}

/// Reads a voxel scene that is given in place of a tileset.
pub(super) fn read_bare_scene(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let mut painted = Painted::of_bare_file(import.place(files));
    paint_scene(import, &mut painted, files, findings)?;
    painted.learn(findings)
}

/// Reads the fields that say what world to make of the maps. `None` if one is unusable.
fn read_settings(record: &Record, findings: &mut Findings) -> Option<MapSettings> {
    let view = record.get_or("view", "Top", |view| view.word(&["Top", "Side"], findings));
    let start = record.flag("start", false, findings);
    let patch = record.get_or("patch", None, |patch| {
        patch.whole(PATCH, findings).map(Some)
    });
    let infer_pairs = record.flag("infer_pairs", true, findings);
    let only_at_start = record.get_or("only_at_start", Vec::new(), |names| {
        fields::read_names(names, "a name or a class", findings)
    });
    if start == Some(false) && record.get("only_at_start").is_some() {
        let message = "`only_at_start` needs a world that starts from the map";
        let remedy =
            "add `start: true`; or to have these objects nowhere, name them in `leave_out`";
        findings.error(
            Code::BadValue,
            &record.key_place("only_at_start"),
            message,
            remedy,
        );
    }
    Some(MapSettings {
        only_at_start: only_at_start?,
        patch: patch?.map(|patch| (patch, record.key_place("patch"))),
        side_view: (view? == "Side").then(|| record.key_place("view")),
        is_view_given: record.get("view").is_some(),
        start: start?.then(|| record.key_place("start")),
        has_only_painted_pairs: !infer_pairs?,
    })
}

/// Reads a field that lists names, each of which is that of a `noun`. `None` if it is unusable.
fn read_selection(
    record: &Record,
    field: &str,
    noun: &'static str,
    findings: &mut Findings,
) -> Option<NameSelection> {
    record.get_or(field, NameSelection::unmade(noun), |list| {
        Some(NameSelection::of(
            noun,
            fields::read_names(list, "a name", findings)?,
        ))
    })
}

/// Reads an LDtk project that is given in place of a tileset.
pub(super) fn read_bare_ldtk(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let mut painted = Painted::of_bare_file(import.place(files));
    ldtk::read(import, &mut painted, files, findings)?;
    painted.learn(findings)
}

/// Reads a Tiled world that is given in place of a tileset.
pub(super) fn read_bare_world(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let mut painted = Painted::of_bare_file(import.place(files));
    let mut tiled_maps = tiled::TiledMaps::default();
    tiled_maps.read(import, &mut painted, files, findings)?;
    tiled_maps.finish(&mut painted, files, findings);
    painted.learn(findings)
}

/// A tileset in RON may have any name, and so may end in `.world` too. Both may begin with a
/// comment.
pub(super) fn is_tiled_world(import: &ImportedFile) -> bool {
    has_extension(&import.path, "world")
        && (!import.begins_as_ron()
            || import.mentions("\"fileName\"")
            || import.mentions("\"regexp\""))
}

/// Early versions of LDtk saved projects as `.json`.
pub(super) fn is_ldtk(import: &ImportedFile) -> bool {
    has_extension(&import.path, "ldtk")
        || has_extension(&import.path, "json") && import.mentions("\"jsonVersion\"")
}
