//! Sockets from the art.

use bevy_wfc_chunk::{CellPos, Land, Tileset};
use image::{Rgba, RgbaImage};

use crate::support::*;

/// Tiles of 4x4 pixels whose corners are dark or light, a blank one after them, and `noise` added
/// to every second tile.
fn atlas(corners: &[u32], noise: u8) -> Vec<u8> {
    png(RgbaImage::from_fn(
        4 * corners.len() as u32 + 4,
        4,
        |x, y| match corners.get(x as usize / 4) {
            Some(bits) => Rgba([
                200 * (bits >> (x % 4 / 2 + y / 2 * 2) & 1) as u8 + noise * (x / 4 % 2) as u8,
                0,
                0,
                255,
            ]),
            None => Rgba([9, 9, 9, 0]),
        },
    ))
}

fn derive(options: &str, png: &[u8]) -> Tileset {
    let ron = format!(r#"(from: Atlas(path: "a.png", tile_size: (4, 4), {options}))"#);
    from_files(&[("a.ron", ron.as_bytes()), ("a.png", png)])
}

/// The greatest difference between two pixels that meet across an edge.
fn worst_seam(land: &Land) -> u8 {
    let red = |x: i64, y: i64, column: usize, row: usize| {
        land.tile(CellPos::new(x, y)).unwrap().to_rgba()[(row * 4 + column) * 4]
    };
    let seams = (0..32 * 32 * 4).flat_map(|at| {
        let x = at / 4 % 32;
        let y = at / 4 / 32;
        let along = at as usize % 4;
        [
            red(x, y, 3, along).abs_diff(red(x + 1, y, 0, along)),
            red(x, y, along, 0).abs_diff(red(x, y + 1, along, 3)),
        ]
    });
    seams.max().unwrap()
}

#[test]
fn pictures_join_pixel_for_pixel_in_every_pose() {
    let proof = proof_of(derive(
        "turn: true, mirror: true",
        &atlas(&[0, 1, 3, 6, 7, 15], 0),
    ));
    assert_eq!((proof.tiles().len(), proof.report().variants()), (6, 16));
    let land = grown(proof, 0, 0);
    assert_eq!(worst_seam(&land), 0);
    assert_eq!(
        pairs(&cells(&land, square(0)))
            .iter()
            .map(|pair| &pair.0.0)
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        6
    );
}

#[test]
fn a_tolerance_joins_edges_that_nearly_match() {
    let noisy = atlas(&[0, 1, 3, 6, 7, 15], 5);
    let seam = |tolerance| {
        worst_seam(&grown(
            proof_of(derive(
                &format!("turn: true, tolerance: {tolerance}"),
                &noisy,
            )),
            0,
            0,
        ))
    };
    assert_eq!([4, 5].map(seam), [0, 5]);
}

#[test]
fn a_blank_atlas_is_an_empty_tileset() {
    assert_eq!(
        codes(&report_of(derive("", &atlas(&[], 0)))),
        ["empty-tileset"]
    );
}
