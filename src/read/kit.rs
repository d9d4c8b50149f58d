//! A kit: 3D models in the cell that they share. Importers make tiles of it.
//!
//! `pieces` loads them, `cell` finds where the cell lies, and `face` what each piece shows on each side of that.

mod cell;
mod face;
mod pieces;

use std::collections::HashSet;

pub(super) use face::{Face, Matching};
pub(super) use pieces::{NamedShape, PieceReader};

use super::{
    Files, ImportedFile, files, foreign,
    syntax::{Record, Value, all_or_none},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    tileset::Models,
};

pub(super) const USUAL_LEVELS: u32 = 4;
const MAX_PIECES: usize = 512;

/// Models in their cell.
pub(super) struct Kit {
    /// One for each shape.
    pub names: Vec<String>,
    pub models: Models,
    /// Whether some piece fits on another.
    pub stacks: bool,
}

/// What a tileset says of a kit's cell.
#[derive(Clone, Copy, Default)]
pub(super) struct WrittenCell {
    pub width: Option<f32>,
    pub height: Option<f32>,
    pub origin: Option<[f32; 3]>,
}

impl Kit {
    /// The file or the folder at `path`, in the `cell` and at the `origin` that a record may have.
    pub fn open(
        path: Value,
        record: &Record,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let cell = WrittenCell::read(record, findings);
        let (written, place) = (path.text("a path", findings)?, path.place());
        let (path, mut reader) = (
            files::written_path(&written, &place, findings),
            PieceReader::default(),
        );
        let pieces = if files::is_model(&path) || foreign::by_name(&path).is_some() {
            reader.open(path, &place, false, files, findings)?
        } else {
            let paths = files
                .models_in(&path)
                .map_err(|error| {
                    findings.push(error.finding(Code::Unreadable, &place, &quoted(&written)))
                })
                .ok()?;
            check_count(paths.len(), &place, findings)?;
            // All are fetched before any is missed, since a game gets its files in rounds.
            let pieces = paths
                .into_iter()
                .map(|path| reader.open(path, &place, true, files, findings));
            all_or_none::<_, Vec<_>>(pieces)?
                .into_iter()
                .flatten()
                .collect()
        };
        Self::new(pieces, reader, cell?, &place, findings)
    }

    pub fn of_bare_file(
        import: &ImportedFile,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let mut reader = PieceReader::default();
        let pieces = reader.read(import, false, files, findings)?;
        Self::new(
            pieces,
            reader,
            WrittenCell::default(),
            &import.place(files),
            findings,
        )
    }

    fn new(
        pieces: Vec<NamedShape>,
        reader: PieceReader,
        written: WrittenCell,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<Self> {
        check_count(pieces.len(), place, findings)?;
        let (names, shapes): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            let message = format!("two pieces are named {}", quoted(name));
            findings.error(Code::DuplicateTile, place, message, "rename one");
            return None;
        }
        let Some((mut models, stacks)) = cell::find(&shapes, written) else {
            let message = "the size of the kit's cell cannot be told, because its pieces are not alike in width and depth";
            let remedy = "give it, as in `from: Meshes(path: .., cell: 2.0)`";
            findings.error(Code::MissingField, place, message, remedy);
            return None;
        };
        models.materials = reader.materials;
        for shape in shapes {
            models.add(shape);
        }
        Some(Self {
            names,
            models,
            stacks,
        })
    }
}

fn check_count(pieces: usize, place: &Place, findings: &mut Findings) -> Option<()> {
    if pieces > MAX_PIECES {
        let message = format!("{pieces} pieces are past the limit of {MAX_PIECES} in a kit");
        findings.error(Code::Limit, place, message, "use a part of it");
        return None;
    }
    Some(())
}

impl WrittenCell {
    /// A record's `cell` and `origin`.
    pub fn read(record: &Record, findings: &mut Findings) -> Option<Self> {
        let size = record.get_or("cell", None, |cell| read_size(cell, findings).map(Some));
        let origin = record.get_or("origin", None, |origin| {
            read_origin(origin, findings).map(Some)
        });
        Some(Self {
            width: size?.map(|size| size.0),
            height: size?.and_then(|size| size.1),
            origin: origin?,
        })
    }
}

/// A width, or a width and a height.
fn read_size(value: Value, findings: &mut Findings) -> Option<(f32, Option<f32>)> {
    let expected = "a width, or a width and a height such as `(2.0, 1.5)`";
    let items = if value.is_tuple() {
        value.items(expected, findings)?
    } else {
        vec![value]
    };
    match all_or_none::<_, Vec<_>>(
        items
            .iter()
            .map(|item| item.number(0.0001..=100_000.0, findings)),
    )?[..]
    {
        [width] => Some((width as f32, None)),
        [width, height] => Some((width as f32, Some(height as f32))),
        _ => value.mismatch(expected, findings),
    }
}

fn read_origin(value: Value, findings: &mut Findings) -> Option<[f32; 3]> {
    let expected =
        "the middle of the cell's floor in the models' x, y and z, such as `(0.0, -0.5, 0.0)`";
    let [x, y, z] = value.items(expected, findings)?[..] else {
        return value.mismatch(expected, findings);
    };
    let [x, y, z] = [x, y, z].map(|along| {
        let number = along.parse().or(along.parse::<i16>().map(f32::from));
        number
            .filter(|number| number.abs() < 1e9)
            .or_else(|| along.mismatch(expected, findings))
    });
    Some([x?, y?, z?])
}
