//! `from: Sample(..)`: a small example from which the overlapping model learns.
//!
//! This module reads the options and tells the kinds of sample apart. A still image or a map's
//! layer goes to [`overlapping`], a voxel model to [`volume`], and an animation to [`animation`].

use std::collections::HashSet;

use image::RgbaImage;

use super::{
    Files, ImportedFile, animation,
    files::has_extension,
    import::optional_name,
    map,
    overlapping::{self, ColorTable, Sample, SampleOptions},
    syntax::{Record, Value},
    tiled, volume, vox,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity},
    generate::grid::Pose,
    tileset::{Art, Draft, Stacking, Tile, color},
};

const FIELDS: &[&str] = &[
    "path", "n", "symmetry", "wrap", "layer", "floor", "animated",
];
const EXTENSIONS: &[&str] = &[
    "png", "jpg", "jpeg", "bmp", "gif", "tmx", "tmj", "json", "vox",
];
const MAP_EXTENSIONS: &[&str] = &["tmx", "tmj", "json"];
/// The largest side of a window, in cells.
const MAX_N: usize = 8;

/// Reads `Sample(..)`.
pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Draft> {
    let record = Record::read(from, "a `Sample` import", FIELDS, findings)?;
    let options = read_options(&record, findings);
    let layer = optional_name(&record, "layer", findings);
    let is_animated = record.get_or("animated", None, |flag| flag.flag(findings).map(Some));
    let import = ImportedFile::open(&record, EXTENSIONS, files, findings)?;
    let options = options?;
    let draft = match layer? {
        Some(layer) => learn_flat(&import, Some(&layer), &options, files, findings),
        None => learn(&import, &options, is_animated?, files, findings),
    }?;
    if options.n == Some(1) && draft.stacking != Stacking::Flat {
        let least = volume::LEAST_N;
        findings.warning(
            Code::BadValue,
            &record.key_place("n"),
            format!(
                "voxels and animations are learnt from windows that overlap, so `n: 1` is taken \
                 as {least}"
            ),
            format!("write `n: {least}`"),
        );
    }
    Some(draft)
}

/// Reads a bare image, animation or voxel model.
pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    if let Some(reason) = why_it_is_a_scene(import, files) {
        let message = format!(
            "this file is learnt as a map of columns, and not as a sample, because {reason}"
        );
        let remedy = "to end this warning, have `wfc-chunk init` write a `.ron` file, or save this line as one:";
        let finding = Finding::error(Code::VoxelDetail, &import.place(files), message, remedy);
        findings.push(
            finding
                .with_suggestion(import.as_ron("Map", ""))
                .with_severity(Severity::Warning),
        );
        return map::read_bare_scene(import, files, findings);
    }
    learn(import, &SampleOptions::default(), None, files, findings)
}

/// `None` unless a bare file has voxels that are better learnt as a map.
fn why_it_is_a_scene(import: &ImportedFile, files: &Files) -> Option<&'static str> {
    if !has_extension(&import.path, "vox") {
        return None;
    }
    let mut unheard = Findings::default();
    let scene = vox::read_scene(import, files, &mut unheard)?;
    let largest = vox::read(import, files, &mut unheard);
    match largest {
        _ if scene.models > 1 => Some("it has several models"),
        None if unheard
            .into_sorted()
            .iter()
            .any(|finding| finding.code() == Code::Limit) =>
        {
            Some("it is too large for one")
        }
        None => None,
        Some(volume) => (!volume::suits_usual_windows(&volume))
            .then_some("it has too many different windows of 3x3x3"),
    }
}

/// Learns from any kind of sample. `is_animated` is the field `animated`, if it is given.
fn learn(
    import: &ImportedFile,
    options: &SampleOptions,
    is_animated: Option<bool>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let place = place_of(import, options, files);
    if has_extension(&import.path, "vox") {
        let voxels = vox::read(import, files, findings)?;
        return volume::learn_voxels(voxels, options, &place, findings);
    }
    if is_animated == Some(true) {
        return animation::learn(import, options, &place, findings);
    }
    let may_be_animated = is_animated.is_none() && options.floor.is_none();
    if may_be_animated
        && animation::is_animated_gif(&import.bytes)
        && let Some(draft) = try_animation(import, options, &place, findings)
    {
        return Some(draft);
    }
    learn_flat(import, None, options, files, findings)
}

/// Where findings about a sample point: at `Sample(..)`, or else at the bare file.
fn place_of(import: &ImportedFile, options: &SampleOptions, files: &Files) -> Place {
    options.place.clone().unwrap_or_else(|| import.place(files))
}

/// Learns from a GIF that nobody asked to have animated. If that fails, its first frame may still
/// serve as a still, so the error becomes a warning.
fn try_animation(
    import: &ImportedFile,
    options: &SampleOptions,
    place: &Place,
    findings: &mut Findings,
) -> Option<Draft> {
    let mut errors = Findings::default();
    let draft = animation::learn(import, options, place, &mut errors);
    if draft.is_none()
        && let Some(cause) = errors.into_sorted().first()
    {
        findings.warning(
            cause.code(),
            place,
            format!(
                "only the first frame is learnt, because {}",
                cause.message()
            ),
            format!("{}; or write `animated: false`", cause.remedy()),
        );
    }
    draft
}

/// Learns from a still image, or from one tile layer of a map.
fn learn_flat(
    import: &ImportedFile,
    layer: Option<&(String, Place)>,
    options: &SampleOptions,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let sample = if import.has_any_extension(MAP_EXTENSIONS) {
        tiled::read_layer(import, layer, files, findings)?
    } else {
        if let Some((_, place)) = layer {
            let message = "an image has no layers";
            findings.error(Code::UnknownSet, place, message, "remove `layer`");
        }
        read_image(import, options, files, findings)?
    };
    overlapping::learn(sample, options, findings)
}

fn read_options(record: &Record, findings: &mut Findings) -> Option<SampleOptions> {
    let n = record.get_or("n", None, |value| read_n(value, findings).map(Some));
    let symmetry = record.get_or("symmetry", None, |value| {
        Some(Some(value.whole(1..=8, findings)? as usize))
    });
    let wrap = record.get_or("wrap", None, |value| value.flag(findings).map(Some));
    let has_floor = record.flag("floor", false, findings)?;
    let symmetry = symmetry?;
    if has_floor && symmetry.is_some_and(|poses| poses > 2) {
        findings.error(
            Code::BadValue,
            &record.key_place("symmetry"),
            "a sample with a `floor` stands upright, so it cannot be turned",
            "use 1, or 2 to mirror it too",
        );
    }
    Some(SampleOptions {
        n: n?,
        symmetry,
        wrap: wrap?,
        floor: has_floor.then(|| record.key_place("floor")),
        place: Some(record.place.clone()),
    })
}

fn read_n(value: Value, findings: &mut Findings) -> Option<usize> {
    let n = value.whole(1..=u32::MAX, findings)? as usize;
    if n > MAX_N {
        findings.error(
            Code::Limit,
            &value.place(),
            format!("an `n` of {n} is past the limit of {MAX_N}"),
            "use 2 or 3 for most samples",
        );
        return None;
    }
    Some(n)
}

/// Reads an image as a sample in which each pixel is a cell, and each colour a tile.
fn read_image(
    import: &ImportedFile,
    options: &SampleOptions,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    let place = place_of(import, options, files);
    let image = match files.decode_picture(&import.bytes) {
        Ok(image) => image,
        Err(error) => {
            findings.push(error.finding(Code::Unreadable, &place, "the sample"));
            return None;
        }
    };
    let is_bare = options.place.is_none();
    if let Some(warning) = photo_warning(&image, &place) {
        findings.push(warning);
    } else if is_bare && looks_like_a_sheet(&image) {
        findings.push(sheet_warning(import, &place));
    }
    let (width, height) = image.dimensions();
    overlapping::check_size(width.into(), height.into(), &place, findings)?;

    let mut colors = ColorTable::default();
    let mut cells = Vec::new();
    for pixel in image.pixels() {
        let Some(number) = colors.add(pixel.0) else {
            overlapping::report_too_varied(&place, findings);
            return None;
        };
        cells.push((number, Pose::default()));
    }
    let mut art = Art::default();
    art.is_pixel = true;
    let mut tiles = Vec::new();
    for rgba in colors.colors {
        let tile = Tile::new(color::to_text(rgba), place.clone());
        tiles.push((tile, art.flat(rgba)));
    }
    Some(Sample {
        origins: None,
        place,
        width: width as usize,
        cells,
        tiles,
        art,
    })
}

/// The warning for an image that has a new colour for every few pixels, as a photo or a smoothed
/// drawing has. A sample should have few colours, so that its windows recur.
fn photo_warning(image: &RgbaImage, place: &Place) -> Option<Finding> {
    const LEAST_COLORS: usize = 32;
    const MOST_PIXELS_PER_COLOR: usize = 4;
    let pixels = image.pixels().take(overlapping::MAX_CELLS);
    let pixel_count = pixels.len();
    let color_count = HashSet::<_>::from_iter(pixels).len();
    if color_count < LEAST_COLORS || MOST_PIXELS_PER_COLOR * color_count <= pixel_count {
        return None;
    }
    let (width, height) = image.dimensions();
    let finding = Finding::error(
        Code::OddSample,
        place,
        format!(
            "the sample has {color_count} colours in {width}x{height} pixels, so that hardly a \
             pattern occurs twice"
        ),
        "use fewer colours: paint without smoothing, and save as PNG and not as JPEG",
    );
    Some(finding.with_severity(Severity::Warning))
}

/// Whether an image is large for a sample, and could be cut into tiles of a usual size.
fn looks_like_a_sheet(image: &RgbaImage) -> bool {
    let suits_tiles = |side: u32| side >= 64 && side.is_multiple_of(8);
    suits_tiles(image.width()) && suits_tiles(image.height())
}

fn sheet_warning(import: &ImportedFile, place: &Place) -> Finding {
    Finding::error(
        Code::OddSample,
        place,
        "this looks like a sheet of tiles, but it is read as a sample, in which each pixel is a \
         cell",
        "to use its tiles, mark their terrains or paint a map in Tiled; or, if they join pixel for \
         pixel, write a `.ron` file:",
    )
    .with_suggestion(import.as_ron("Atlas", ", tile_size: (16, 16)"))
    .with_severity(Severity::Warning)
}
