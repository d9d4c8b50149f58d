//! `from: Sample(..)`: an image or a map's layer, from which the overlapping model learns.

use std::{
    collections::{HashMap, HashSet},
    ops::ControlFlow,
};

use image::RgbaImage;

use super::{
    Files, ImportedFile, animation,
    files::{FileError, has_extension},
    import::optional_name,
    overlapping::{self, Options, Sample},
    syntax::{Record, Value},
    tiled, volume, vox,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity},
    generate::{grid::Pose, rules::MAX_VARIANTS},
    tileset::{Art, Content, Tile, color},
};

const MAX_N: usize = 8;

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let known = [
        "path", "n", "symmetry", "wrap", "layer", "floor", "animated",
    ];
    let record = Record::read(from, "a `Sample` import", &known, findings)?;
    let options = read_options(&record, findings);
    let layer = optional_name(&record, "layer", findings);
    let is_animated = record.get_or("animated", None, |flag| flag.flag(findings).map(Some));
    let import = ImportedFile::open(
        &record,
        &[
            "png", "jpg", "jpeg", "bmp", "gif", "tmx", "tmj", "json", "vox",
        ],
        files,
        findings,
    )?;
    let (options, layer) = (options?, layer?);
    if layer.is_none()
        && let ControlFlow::Break(content) =
            read_in_three_dimensions(&import, &options, is_animated?, files, findings)
    {
        return content;
    }
    let sample = if ["tmx", "tmj", "json"]
        .iter()
        .any(|extension| has_extension(&import.path, extension))
    {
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
        read_image(&import, record.place.clone(), false, files, findings)?
    };
    overlapping::learn(sample, &options, findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    if let ControlFlow::Break(content) =
        read_in_three_dimensions(import, &Options::default(), None, files, findings)
    {
        return content;
    }
    let sample = read_image(import, import.place(files), true, files, findings)?;
    overlapping::learn(sample, &Options::default(), findings)
}

/// Learns from voxels or from an animation. It goes on if the file is to be read as a still.
fn read_in_three_dimensions(
    import: &ImportedFile,
    options: &Options,
    is_animated: Option<bool>,
    files: &mut Files,
    findings: &mut Findings,
) -> ControlFlow<Option<Content>> {
    let place = options.place.clone().unwrap_or_else(|| import.place(files));
    let content = if has_extension(&import.path, "vox") {
        vox::read(import, files, findings)
            .and_then(|voxels| volume::learn_voxels(voxels, options, &place, findings))
    } else if is_animated == Some(true) {
        animation::learn(import, options, &place, findings)
    } else if is_animated.is_none()
        && options.floor.is_none()
        && animation::is_animated_gif(&import.bytes)
    {
        // A file that loads as a still must go on loading.
        let mut own = Findings::default();
        let content = animation::learn(import, options, &place, &mut own);
        if let Some(cause) = own.into_sorted().first().filter(|_| content.is_none()) {
            findings.warning(
                cause.code(),
                &place,
                format!(
                    "only the first frame is learnt, because {}",
                    cause.message()
                ),
                format!("{}; or write `animated: false`", cause.remedy()),
            );
            return ControlFlow::Continue(());
        }
        content
    } else {
        return ControlFlow::Continue(());
    };
    ControlFlow::Break(content.map(|content| Content {
        verbatim: Some(import.as_ron("Sample", "")),
        ..content
    }))
}

fn read_options(record: &Record, findings: &mut Findings) -> Option<Options> {
    let n = record.get_or("n", None, |value| read_n(value, findings).map(Some));
    let symmetry = record.get_or("symmetry", None, |value| {
        Some(Some(value.whole(1..=8, findings)? as usize))
    });
    let wrap = record.get_or("wrap", None, |value| value.flag(findings).map(Some));
    let has_floor = record.flag("floor", false, findings)?;
    if has_floor && symmetry? > Some(2) {
        findings.error(
            Code::BadValue,
            &record.key_place("symmetry"),
            "a sample with a `floor` stands upright, so it cannot be turned",
            "use 1, or 2 to mirror it too",
        );
    }
    Some(Options {
        floor: has_floor.then(|| record.key_place("floor")),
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

/// A sample is a small picture of few colours, in which each pixel is a cell.
fn report_if_odd(
    image: &RgbaImage,
    bare: Option<&ImportedFile>,
    place: &Place,
    findings: &mut Findings,
) {
    const LEAST_COLORS: usize = 32;
    const LEAST_SHEET: u32 = 64;
    let ((width, height), pixels) = (image.dimensions(), image.pixels());
    let colors = HashSet::<_>::from_iter(pixels.clone().take(1 << 18)).len();
    if colors >= LEAST_COLORS && 4 * colors > pixels.len().min(1 << 18) {
        let message = format!(
            "the sample has {colors} colours in {width}x{height} pixels, so that hardly a pattern occurs twice"
        );
        findings.warning(
            Code::OddSample,
            place,
            message,
            "use fewer colours: paint without smoothing, and save as PNG and not as JPEG",
        );
    } else if let Some(import) = bare
        && width.min(height) >= LEAST_SHEET
        && width % 8 == 0
        && height % 8 == 0
    {
        let remedy = "to use its tiles, mark their terrains or paint a map in Tiled; or, if they join pixel for pixel, write a `.ron` file:";
        let finding = Finding::error(
            Code::OddSample,
            place,
            "this looks like a sheet of tiles, but it is read as a sample, in which each pixel is a cell",
            remedy,
        );
        findings.push(
            finding
                .with_suggestion(import.as_ron("Atlas", ", tile_size: (16, 16)"))
                .with_severity(Severity::Warning),
        );
    }
}

/// Each colour becomes a tile.
fn read_image(
    import: &ImportedFile,
    place: Place,
    is_bare: bool,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    let report =
        |error: FileError| findings.push(error.finding(Code::Unreadable, &place, "the sample"));
    let image = files.decode_picture(&import.bytes).map_err(report).ok()?;
    report_if_odd(&image, is_bare.then_some(import), &place, findings);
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
