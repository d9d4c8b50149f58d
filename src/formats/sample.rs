//! `from: Sample(..)`: an image or a map's layer, from which the overlapping model learns.

use std::collections::HashMap;

use super::{
    Files, ImportedFile,
    files::{FileError, has_extension},
    import::optional_name,
    overlapping::{self, Options, Sample},
    syntax::{Record, Value},
    tiled,
};
use crate::{
    diagnostic::{Code, Findings, Place},
    grid::Pose,
    rules::MAX_VARIANTS,
    tileset::{Art, Content, Tile, color},
};

const MAX_N: usize = 8;

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let known = ["path", "n", "symmetry", "wrap", "layer"];
    let record = Record::read(from, "a `Sample` import", &known, findings)?;
    let options = read_options(&record, findings);
    let layer = optional_name(&record, "layer", findings);
    let import = ImportedFile::open(&record, &["png", "tmx"], files, findings)?;
    let (options, layer) = (options?, layer?);
    let sample = if has_extension(&import.path, "tmx") {
        tiled::read_layer(&import, layer.as_ref(), files, findings)?
    } else {
        if let Some((_, place)) = &layer {
            findings.error(
                Code::UnknownSet,
                place,
                "an image has no layers",
                "remove `layer`",
            );
        }
        read_image(&import, record.place.clone(), files, findings)?
    };
    overlapping::learn(sample, &options, findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let sample = read_image(import, import.place(files), files, findings)?;
    overlapping::learn(sample, &Options::default(), findings)
}

fn read_options(record: &Record, findings: &mut Findings) -> Option<Options> {
    let n = record.get_or("n", None, |value| read_n(value, findings).map(Some));
    let symmetry = record.get_or("symmetry", None, |value| {
        Some(Some(value.whole(1..=8, findings)? as usize))
    });
    let wrap = record.get_or("wrap", None, |value| value.flag(findings).map(Some));
    Some(Options {
        n: n?,
        symmetry: symmetry?,
        wrap: wrap?,
        place: Some(record.place.clone()),
    })
}

fn read_n(value: Value, findings: &mut Findings) -> Option<usize> {
    let n = value.whole(1..=u32::MAX, findings)? as usize;
    if n > MAX_N {
        let message = format!("an `n` of {n} is past the limit of {MAX_N}");
        findings.error(
            Code::Limit,
            &value.place(),
            message,
            "use 2 or 3 for most samples",
        );
        return None;
    }
    Some(n)
}

/// Each colour becomes a tile.
fn read_image(
    import: &ImportedFile,
    place: Place,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    let report =
        |error: FileError| findings.push(error.finding(Code::Unreadable, &place, "the sample"));
    let image = files.decode_picture(&import.bytes).map_err(report).ok()?;
    overlapping::check_size(
        image.width().into(),
        image.height().into(),
        &place,
        findings,
    )?;

    let mut art = Art::default();
    art.is_pixel = true;
    let (mut tiles, mut numbers, mut cells) = (Vec::new(), HashMap::new(), Vec::new());
    for pixel in image.pixels() {
        let color = if pixel.0[3] == 0 { [0; 4] } else { pixel.0 };
        let number = *numbers.entry(color).or_insert_with(|| {
            let tile = Tile::new(color::to_text(color), place.clone());
            tiles.push((tile, art.flat(color)));
            tiles.len() - 1
        });
        if number == MAX_VARIANTS {
            overlapping::report_too_varied(&place, findings);
            return None;
        }
        cells.push((number as u16, Pose::default()));
    }
    Some(Sample {
        place,
        width: image.width() as usize,
        cells,
        tiles,
        art,
    })
}
