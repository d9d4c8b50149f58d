//! `from: Map(..)`: painted maps, from which a world like them is learnt.

use super::{
    Files, ImportedFile, fields,
    files::has_extension,
    ldtk,
    painted::{Choice, Painted},
    syntax::{Record, Value},
    tiled,
};
use crate::{
    diagnostic::{Code, Findings},
    tileset::Content,
};

const MAX_MAPS: usize = 256;

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let record = Record::read(
        from,
        "a `Map` import",
        &["path", "layers", "levels"],
        findings,
    )?;
    let [layers, levels] = [("layers", "layer"), ("levels", "level")].map(|(field, what)| {
        let named = record.get_or(field, None, |list| {
            fields::read_names(list, "a name", findings).map(Some)
        });
        Some(Choice::new(what, named?))
    });
    let paths = record
        .require("path", r#""village.tmx""#, findings)?
        .one_or_more(Code::EmptyList, findings)?;
    if paths.len() > MAX_MAPS {
        findings.error(
            Code::Limit,
            &record.key_place("path"),
            format!("{} maps are past the limit of {MAX_MAPS}", paths.len()),
            "use fewer",
        );
        return None;
    }
    let (mut painted, mut tiled_maps) = (
        Painted::new(record.key_place("path"), layers?, levels?),
        tiled::Maps::default(),
    );
    for &path in &paths {
        let import = ImportedFile::named_by(
            path,
            &["tmx", "tmj", "json", "xml", "ldtk"],
            files,
            findings,
        )?;
        if !is_ldtk(&import) {
            tiled_maps.read(&import, &mut painted, files, findings)?;
        } else if paths.len() == 1 {
            ldtk::read(&import, &mut painted, files, findings)?;
        } else {
            findings.error(
                Code::BadValue,
                &path.place(),
                "an LDtk project cannot be learnt together with other files",
                "name it alone",
            );
            return None;
        }
    }
    tiled_maps.add_unpainted(&mut painted, files);
    painted.learn(from.place().source.text.clone(), findings)
}

pub(super) fn read_bare_ldtk(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let mut painted = Painted::of_bare_file(import.place(files));
    ldtk::read(import, &mut painted, files, findings)?;
    painted.learn(import.as_ron("Map", ""), findings)
}

/// Early versions of LDtk saved projects as `.json`.
pub(super) fn is_ldtk(import: &ImportedFile) -> bool {
    has_extension(&import.path, "ldtk")
        || has_extension(&import.path, "json") && import.mentions("\"jsonVersion\"")
}
