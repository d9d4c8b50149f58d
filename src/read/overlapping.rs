//! Rules that are learnt from a flat sample, by Maxim Gumin's overlapping model.
//!
//! A *window* is a square of `n` by `n` cells of the sample. Each different window becomes a
//! variant, whose weight is the number of times that it occurs. Two variants may be neighbours if
//! their windows agree where they overlap when shifted by one cell. A cell of the world shows the
//! top left cell of its window, so every window of the world is somewhere in the sample.
//!
//! Findings and the manual also call a window a *pattern*. Variants are numbered in the order in
//! which their windows are found, and another order would change the world that a seed gives.
//!
//! Reference: <https://github.com/mxgmn/WaveFunctionCollapse>

mod patterns;
mod tables;

use std::sync::Arc;

use patterns::{FlatCutting, Patterns};
pub(super) use tables::{ColorTable, Slice, WindowTable, symmetry_poses};

use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{fill::Chain, grid::Pose, rules::MAX_VARIANTS},
    tileset::{Art, Catalog, Draft, Floor, Look, Origins, Provenance, Tile, Variant, Written},
};

/// The most cells in a flat sample, or in one frame of an animation.
pub(crate) const MAX_CELLS: usize = 512 * 512;

/// The fields of `Sample(..)`. The default of each depends on the kind of sample.
#[derive(Default)]
pub(crate) struct SampleOptions {
    /// The side of a window, in cells.
    pub n: Option<usize>,
    /// How many poses of the sample to learn from, from 1 to 8.
    pub symmetry: Option<usize>,
    /// Whether the sample's opposite edges meet.
    pub wrap: Option<bool>,
    /// The place of `floor: true`, which says that the sample is a side view that stands on its
    /// bottom row.
    pub floor: Option<Place>,
    /// The place of the whole record. A bare file has none.
    pub place: Option<Place>,
}

/// An image or a tile layer, as a grid of tiles.
pub(crate) struct Sample {
    pub place: Place,
    pub width: usize,
    /// The number and pose of each cell's tile, top row first.
    pub cells: Vec<(u16, Pose)>,
    pub tiles: Vec<(Tile, Look)>,
    pub art: Art,
    /// What saves know the tilesets by, if the sample is a layer of a map.
    pub origins: Option<Arc<Origins>>,
}

impl Sample {
    fn height(&self) -> usize {
        self.cells.len() / self.width
    }
}

/// Reports a sample of this size if it is past the limit.
pub(crate) fn check_size(
    width: u64,
    height: u64,
    place: &Place,
    findings: &mut Findings,
) -> Option<()> {
    if width.saturating_mul(height) > MAX_CELLS as u64 {
        findings.error(
            Code::Limit,
            place,
            format!("a sample of {width}x{height} is past the limit of {MAX_CELLS} cells"),
            "cut out a small part that shows every feature",
        );
        return None;
    }
    Some(())
}

/// Reports a sample that has too many different windows, colours or tiles.
pub(crate) fn report_too_varied(place: &Place, findings: &mut Findings) {
    findings.error(
        Code::Limit,
        place,
        format!("the sample has more patterns than the limit of {MAX_VARIANTS} variants"),
        "use a smaller `n` or `symmetry`, or a sample with fewer colours or tiles",
    );
}

/// Learns a draft from a sample. Returns `None`, with an error, if it has no windows or too many.
pub(crate) fn learn(
    sample: Sample,
    options: &SampleOptions,
    findings: &mut Findings,
) -> Option<Draft> {
    let cutting = cutting_for(&sample, options);
    let options_place = options.place.as_ref().unwrap_or(&sample.place);
    let n = cutting.n;
    let width = sample.width;
    let height = sample.height();
    if !cutting.wraps && n > width.min(height) {
        findings.error(
            Code::EmptyTileset,
            options_place,
            format!("a sample of {width}x{height} has no window of {n}x{n}"),
            "use a smaller `n`, or a larger sample",
        );
        return None;
    }
    // The third pose is the first that is turned.
    if cutting.symmetry > 2 {
        sample.art.check_can_turn(options_place, findings);
    }
    let Some(patterns) = Patterns::find(&sample, &cutting) else {
        report_too_varied(options_place, findings);
        return None;
    };

    let (tiles, looks): (Vec<Tile>, Vec<Look>) = sample.tiles.into_iter().unzip();
    let mut variants = Vec::new();
    for (tile, pose) in patterns.shown_tiles() {
        variants.push(Variant::new(tile, vec![pose], [looks[tile]].into()));
    }
    let weights = patterns.table.weights(&variants);
    let rules = patterns.rules(&cutting);
    let provenance = Provenance::Sample {
        chain: Chain {
            n: n as u8,
            pixels: patterns.table.windows.concat(),
            sweeps: 0,
        },
        follows_chain: false,
        floor: options.floor.clone().map(|place| Floor {
            place,
            rows: patterns.rows,
        }),
    };
    let tiles_the_plane = cutting.wraps && !cutting.has_floor;
    let as_written = patterns.posed_samples.into_iter().next();
    let mut catalog = Catalog::new(tiles, variants, sample.art);
    catalog.origins = sample.origins;
    let written = Written::Sample(patterns.first_found);
    Some(Draft {
        provenance,
        wrapped_sample: as_written.filter(|_| tiles_the_plane),
        ..Draft::new(sample.place, catalog, rules, weights, written)
    })
}

/// The options with their defaults filled in.
///
/// An image is learnt in all poses, and wraps. A tile layer does neither, since tiles are usually
/// drawn upright, and a map's edges are not made to meet.
fn cutting_for(sample: &Sample, options: &SampleOptions) -> FlatCutting {
    let is_image = sample.art.is_pixel;
    let has_floor = options.floor.is_some();
    let default_symmetry = match (is_image, has_floor) {
        (true, false) => 8,
        // A side view can be mirrored, but not turned.
        (true, true) => 2,
        (false, _) => 1,
    };
    FlatCutting {
        n: options.n.unwrap_or(if is_image { 3 } else { 2 }),
        symmetry: options.symmetry.unwrap_or(default_symmetry),
        wraps: options.wrap.unwrap_or(is_image),
        has_floor,
    }
}
