//! Compares the marks of a Wang set with its art.
//!
//! One wrong mark puts a piece of water into every shore that uses its tile. So the art is sampled at
//! each marked position, and a mark is doubted if it looks like few others of its colour and like most
//! of another colour. Cliffs and paths may look alike under different colours, and are never doubted.

use std::collections::{BTreeSet, HashSet};

use image::RgbaImage;

use super::wang_set::{Colors, MarkedPositions};

/// A sample is a square whose side is this part of the tile's.
const SAMPLES_PER_SIDE: u32 = 8;
/// Two samples look alike if no channel differs by more than this, out of 255.
const MOST_DIFFERENCE: u8 = 24;
/// A mark has the benefit of the doubt, so for the samples of its own colour it is this.
const MOST_DIFFERENCE_IN_ITS_COLOR: u8 = 48;
/// A mark is doubted if at most this percentage of the others of its colour look alike, and at least
/// the second percentage of another colour's.
const MOST_PERCENT_OF_ITS_COLOR: usize = 8;
const LEAST_PERCENT_OF_ANOTHER: usize = 70;
/// A colour with fewer samples on other tiles has no look to go by.
const LEAST_SAMPLES: usize = 8;
/// A colour is doubted on one of its tiles in so many at most.
const DOUBTED_ONE_IN: usize = 5;
/// Of a colour's samples, so many are compared. That bounds the time for a large set.
const MOST_COMPARED: usize = 256;

/// The mean colour of the art at each position, multiplied by its opacity.
pub(super) type Samples = [[u8; 4]; 8];

pub(super) fn samples_of(picture: &RgbaImage) -> Samples {
    let (width, height) = picture.dimensions();
    let [across, down] = [width, height].map(|length| length.div_ceil(SAMPLES_PER_SIDE));
    // In halves of the tile from its top left, clockwise from the top edge.
    let places = [
        (1, 0),
        (2, 0),
        (2, 1),
        (2, 2),
        (1, 2),
        (0, 2),
        (0, 1),
        (0, 0),
    ];
    places.map(|(column, row)| {
        let (left, top) = (column * (width - across) / 2, row * (height - down) / 2);
        let mut sums = [0; 4];
        for y in top..top + down {
            for x in left..left + across {
                let [red, green, blue, alpha] = picture.get_pixel(x, y).0.map(u64::from);
                for (sum, channel) in sums.iter_mut().zip([red, green, blue, 255]) {
                    *sum += channel * alpha / 255;
                }
            }
        }
        sums.map(|sum| (sum / u64::from(across * down)) as u8)
    })
}

/// For each tile, the colours that its art shows. They are its marks, unless one is doubted.
pub(super) fn colors_by_art(
    tiles: &[(Colors, Option<Samples>)],
    marked: MarkedPositions,
) -> Vec<Colors> {
    let positions = Vec::from_iter((0..8).filter(|&position| marked.contains(position)));
    let color_count = tiles
        .iter()
        .flat_map(|(colors, _)| colors)
        .max()
        .map_or(0, |most| most + 1);
    let mut by_color = vec![Vec::new(); color_count];
    for (tile, (colors, samples)) in tiles.iter().enumerate() {
        for &position in &positions {
            by_color[colors[position]].extend(samples.map(|samples| (tile, samples[position])));
        }
    }
    for samples in &mut by_color {
        *samples = samples
            .iter()
            .copied()
            .step_by(samples.len() / MOST_COMPARED + 1)
            .collect();
    }
    let percent_alike = |sample: [u8; 4], tile: usize, color: usize, tolerance: u8| {
        let others = || by_color[color].iter().filter(|(other, _)| *other != tile);
        let alike = others()
            .filter(|(_, other)| look_alike(sample, *other, tolerance))
            .count();
        let count = others().count();
        (count >= LEAST_SAMPLES).then(|| 100 * alike / count)
    };
    let color_by_art = |sample: [u8; 4], tile: usize, own: usize| {
        percent_alike(sample, tile, own, MOST_DIFFERENCE_IN_ITS_COLOR)
            .filter(|&percent| percent <= MOST_PERCENT_OF_ITS_COLOR)?;
        let is_likely = |&color: &usize| {
            percent_alike(sample, tile, color, MOST_DIFFERENCE) >= Some(LEAST_PERCENT_OF_ANOTHER)
        };
        (0..color_count).find(is_likely)
    };

    let as_marked = Vec::from_iter(tiles.iter().map(|(colors, _)| *colors));
    let mut by_art = as_marked.clone();
    for (tile, (colors, (_, samples))) in by_art.iter_mut().zip(tiles).enumerate() {
        for &position in &positions {
            let own = colors[position];
            colors[position] = samples
                .and_then(|samples| color_by_art(samples[position], tile, own))
                .unwrap_or(own);
        }
    }
    // A mark is not meant to join colours that no tile joins, as a waterfall's and that of the lake behind it.
    let joined =
        HashSet::<_>::from_iter(as_marked.iter().map(|marks| colors_on(marks, &positions)));
    for (meant, marks) in by_art.iter_mut().zip(&as_marked) {
        if !joined.contains(&colors_on(meant, &positions)) {
            *meant = *marks;
        }
    }
    // A colour that is doubted on many of its tiles stands for no one look.
    for color in 0..color_count {
        let with_it = || {
            as_marked
                .iter()
                .zip(&by_art)
                .filter(|(marks, _)| marks.contains(&color))
        };
        let is_doubted = |(marks, meant): &(&Colors, &Colors)| {
            marks
                .iter()
                .zip(*meant)
                .any(|(&mark, &meant)| mark == color && meant != color)
        };
        if DOUBTED_ONE_IN * with_it().filter(is_doubted).count() > with_it().count() {
            for (meant, &mark) in by_art.iter_mut().flatten().zip(as_marked.iter().flatten()) {
                if mark == color {
                    *meant = mark;
                }
            }
        }
    }
    by_art
}

fn colors_on(colors: &Colors, positions: &[usize]) -> BTreeSet<usize> {
    positions.iter().map(|&position| colors[position]).collect()
}

fn look_alike(one: [u8; 4], other: [u8; 4], tolerance: u8) -> bool {
    one.into_iter()
        .zip(other)
        .all(|(one, other)| one.abs_diff(other) <= tolerance)
}
