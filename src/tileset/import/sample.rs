//! Rules learnt from an example: Gumin's overlapping model, over pixels or over tiles.

mod patterns;

use std::collections::HashMap;

use patterns::{Grid, Patterns};

use super::{Import, tiled};
use crate::{
    diagnostic::{Code, Findings, Place},
    grid::Pose,
    rules::{MAX_VARIANTS, Odds},
    tileset::{
        Art, Catalog, Content, Files, Generator, Ground, Look, Settings, Tile, Variant, Written,
        color, files::has_extension,
    },
};

pub(in crate::tileset) const MAX_N: usize = 8;
const MAX_CELLS: usize = 512 * 512;

/// What is left out depends on the kind of sample.
#[derive(Default)]
pub(in crate::tileset) struct Options {
    pub n: Option<usize>,
    pub symmetry: Option<usize>,
    pub wrap: Option<bool>,
    pub layer: Option<(String, Place)>,
    /// Where the options are written.
    pub place: Option<Place>,
}

/// An image or a tile layer.
pub(in crate::tileset) struct Example {
    pub place: Place,
    pub width: usize,
    /// The number and pose of each cell's tile, top row first.
    pub cells: Vec<(u16, Pose)>,
    pub tiles: Vec<(Tile, Look)>,
    pub art: Art,
}

pub(in crate::tileset) fn read(
    import: &Import,
    options: &Options,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let example = if has_extension(&import.path, "tmx") {
        tiled::read_layer(import, options.layer.as_ref(), files, findings)?
    } else {
        if let Some((_, place)) = &options.layer {
            findings.error(
                Code::UnknownSet,
                place,
                "an image has no layers",
                "remove `layer`",
            );
        }
        read_image(
            import,
            options.place.clone().unwrap_or_else(|| import.place(files)),
            files,
            findings,
        )?
    };
    learn(example, options, findings)
}

/// Whether a sample of this size is within the limit. If not, that is reported.
pub(super) fn check_size(width: u64, height: u64, place: &Place, findings: &mut Findings) -> bool {
    let fits = width.saturating_mul(height) <= MAX_CELLS as u64;
    if !fits {
        let message =
            format!("a sample of {width}x{height} is past the limit of {MAX_CELLS} cells");
        findings.error(
            Code::Limit,
            place,
            message,
            "cut out a small part that shows every feature",
        );
    }
    fits
}

pub(super) fn report_too_varied(place: &Place, findings: &mut Findings) {
    findings.error(
        Code::Limit,
        place,
        format!("the sample has more patterns than the limit of {MAX_VARIANTS} variants"),
        "use a smaller `n` or `symmetry`, or a sample with fewer colours or tiles",
    );
}

fn read_image(
    import: &Import,
    place: Place,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Example> {
    let report = |error: crate::tileset::files::FileError| {
        findings.push(error.finding(Code::Unreadable, &place, "the sample"))
    };
    let image = files.decode_picture(&import.bytes).map_err(report).ok()?;
    check_size(
        image.width().into(),
        image.height().into(),
        &place,
        findings,
    )
    .then_some(())?;
    let (mut art, mut tiles, mut numbers, mut cells) =
        (Art::default(), Vec::new(), HashMap::new(), Vec::new());
    art.is_pixel = true;
    for pixel in image.pixels() {
        let color = if pixel.0[3] == 0 { [0; 4] } else { pixel.0 };
        let number = *numbers.entry(color).or_insert_with(|| {
            tiles.push((
                Tile::new(color::to_text(color), place.clone()),
                art.flat(color),
            ));
            tiles.len() - 1
        });
        if number == MAX_VARIANTS {
            report_too_varied(&place, findings);
            return None;
        }
        cells.push((number as u16, Pose::default()));
    }
    Some(Example {
        place,
        width: image.width() as usize,
        cells,
        tiles,
        art,
    })
}

pub(super) fn learn(
    example: Example,
    options: &Options,
    findings: &mut Findings,
) -> Option<Content> {
    let Example {
        place,
        width,
        cells,
        tiles,
        art,
    } = example;
    // Tiles are usually drawn upright, and a map's edges are not made to meet.
    let (n, symmetry, wrap) = if art.is_pixel {
        (3, 8, true)
    } else {
        (2, 1, false)
    };
    let (n, symmetry, wrap) = (
        options.n.unwrap_or(n),
        options.symmetry.unwrap_or(symmetry),
        options.wrap.unwrap_or(wrap),
    );
    let option_place = options.place.as_ref().unwrap_or(&place);
    let height = cells.len() / width;
    if !wrap && n > width.min(height) {
        let message = format!("a sample of {width}x{height} has no window of {n}x{n}");
        findings.error(
            Code::EmptyTileset,
            option_place,
            message,
            "use a smaller `n`, or a larger sample",
        );
        return None;
    }
    if symmetry > 2 {
        art.check_can_turn(option_place, findings);
    }
    // A flat colour looks the same in every pose.
    let is_flat = Vec::from_iter(
        tiles
            .iter()
            .map(|(_, look)| art.frames(look).next().is_none()),
    );
    let Some(patterns) = Patterns::find(&Grid { width, cells }, &is_flat, n, symmetry, wrap) else {
        report_too_varied(option_place, findings);
        return None;
    };
    let variant = |&(tile, pose): &(u16, Pose)| Variant {
        tile: tile.into(),
        poses: vec![pose],
        looks: [tiles[usize::from(tile)].1].into(),
    };
    let variants = Vec::from_iter(patterns.shown.iter().map(variant));
    Some(Content {
        pins: Default::default(),
        biomes: Default::default(),
        relief: None,
        place,
        settings: Settings::new(Generator::Layered),
        odds: variants
            .iter()
            .zip(patterns.counts)
            .map(|(variant, count)| Odds {
                part: count.into(),
                ..Odds::plain(variant.tile, count.into())
            })
            .collect(),
        catalog: Catalog {
            tiles: tiles.into_iter().map(|(tile, _)| tile).collect(),
            variants,
            art,
        },
        rules: patterns.rules,
        written: Written::Sample(patterns.origins),
        ground: wrap.then_some(Ground::LastResort(patterns.sample)),
    })
}
