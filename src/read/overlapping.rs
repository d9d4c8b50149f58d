//! Rules learnt from a sample: Gumin's overlapping model, over pixels or over tiles.

mod patterns;

pub(super) use patterns::SYMMETRIES;
use patterns::{Grid, Patterns};

use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{
        fill::Chain,
        grid::Pose,
        rules::{MAX_VARIANTS, VariantWeight},
    },
    tileset::{
        Art, Catalog, Content, Look, Named, Tile, Variant, Written, WrittenGround, WrittenStructure,
    },
};

pub(crate) const MAX_CELLS: usize = 512 * 512;

/// What is left out depends on the kind of sample.
#[derive(Default)]
pub(crate) struct Options {
    pub n: Option<usize>,
    pub symmetry: Option<usize>,
    pub wrap: Option<bool>,

    /// Where it is said that the sample stands on its bottom row, as a side view does.
    pub floor: Option<Place>,
    /// Where the options are written.
    pub place: Option<Place>,
}

/// An image or a tile layer.
pub(crate) struct Sample {
    pub place: Place,
    pub width: usize,
    /// The number and pose of each cell's tile, top row first.
    pub cells: Vec<(u16, Pose)>,
    pub tiles: Vec<(Tile, Look)>,
    pub art: Art,
}

/// `None` if a sample of this size is past the limit, which is reported.
pub(crate) fn check_size(
    width: u64,
    height: u64,
    place: &Place,
    findings: &mut Findings,
) -> Option<()> {
    if width.saturating_mul(height) > MAX_CELLS as u64 {
        let message =
            format!("a sample of {width}x{height} is past the limit of {MAX_CELLS} cells");
        let remedy = "cut out a small part that shows every feature";
        findings.error(Code::Limit, place, message, remedy);
        return None;
    }
    Some(())
}

pub(crate) fn report_too_varied(place: &Place, findings: &mut Findings) {
    findings.error(
        Code::Limit,
        place,
        format!("the sample has more patterns than the limit of {MAX_VARIANTS} variants"),
        "use a smaller `n` or `symmetry`, or a sample with fewer colours or tiles",
    );
}

pub(crate) fn learn(sample: Sample, options: &Options, findings: &mut Findings) -> Option<Content> {
    let Sample {
        place,
        width,
        cells,
        tiles,
        art,
    } = sample;
    // Tiles are usually drawn upright, and a map's edges are not made to meet.
    let (n, symmetry, wrap) = if art.is_pixel {
        (3, 8, true)
    } else {
        (2, 1, false)
    };
    let (n, symmetry, wrap) = (
        options.n.unwrap_or(n),
        options.symmetry.unwrap_or(if options.floor.is_some() {
            symmetry.min(2)
        } else {
            symmetry
        }),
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
    let Some(patterns) = Patterns::find(
        &Grid { width, cells },
        &is_flat,
        n,
        symmetry,
        wrap,
        options.floor.is_some(),
    ) else {
        report_too_varied(option_place, findings);
        return None;
    };
    let variant = |&(tile, pose): &(u16, Pose)| {
        Variant::new(tile.into(), vec![pose], [tiles[usize::from(tile)].1].into())
    };
    let variants = Vec::from_iter(patterns.shown.iter().map(variant));
    let weight = |(variant, count): (&Variant, u32)| VariantWeight {
        part: count.into(),
        ..VariantWeight::plain(variant.tile, count.into())
    };
    let weights = variants.iter().zip(patterns.counts).map(weight).collect();
    let catalog = Catalog::new(
        tiles.into_iter().map(|(tile, _)| tile).collect(),
        variants,
        art,
    );
    let written = Written::Sample(patterns.origins);
    Some(Content {
        chain: Some(Chain {
            n: n as u8,
            pixels: patterns.pixels,
            sweeps: 0,
        }),
        ground: (wrap && options.floor.is_none())
            .then_some(WrittenGround::LastResort(patterns.sample)),
        structure: WrittenStructure {
            rims: patterns.rims,
            needs_size: [
                None,
                options.floor.clone().map(|place| Named {
                    name: "a sample with a `floor`".into(),
                    place,
                }),
            ],
            ..WrittenStructure::default()
        },
        ..Content::new(place, catalog, patterns.rules, weights, written)
    })
}
