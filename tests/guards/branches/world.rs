//! How a tileset is loaded and how land is hashed. The expected hashes rest on every line here.

use std::path::Path;

use bevy_wfc_chunk::{BiomeFn, CellPos, GuideFn, HeightFn, Land, PlacedTile, Proof, Spot, Tileset};

/// A rectangle of columns, from its south-west corner.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub x: i64,
    pub y: i64,
    pub width: i64,
    pub height: i64,
}

/// Validates a tileset, and gives it the functions that its file name asks for.
pub fn proof(file: &Path) -> Proof {
    let name = file.file_name().unwrap().to_str().unwrap();
    let tileset = Tileset::open(file).unwrap_or_else(|report| panic!("{name}: {report}"));
    let mut proof = tileset
        .validate()
        .unwrap_or_else(|report| panic!("{name}: {report}"));
    if name.contains("biome-fn") {
        proof = proof.with_biome_fn(BiomeFn::new(7, patchwork));
    }
    if name.contains("height-fn") {
        proof = proof.with_height_fn(HeightFn::new(8, cliffs)).unwrap();
    }
    if name.contains("guide-fn") {
        let function = GuideFn::new(9, ["water", "road", "grass"], canals);
        proof = proof.with_guide_fn(function).unwrap();
    }
    proof
}

/// Stripes, each of which uses a `Spot` in another way.
fn patchwork(spot: &mut Spot) {
    let cell = spot.cell();
    match cell.x.div_euclid(3).rem_euclid(8) {
        0 => spot.set_biome("dry"),
        1 => spot.set_weight("water", cell.y as f64),
        2 => {
            spot.set_biome("wet");
            spot.set_weight("grass", 0.0);
            spot.set_weight("water", 2.0);
            spot.set_weight("water", (spot.seed() % 5) as f64);
        }
        3 if spot.biome() == Some("dry") => spot.set_weight("sand", f64::INFINITY),
        4 => {
            spot.set_biome("no such biome");
            spot.set_weight("no such tile", 1.0);
            spot.set_weight("sand", f64::NAN);
        }
        5 => spot.set_weight("grass", 1e-30),
        _ => {}
    }
}

/// Plateaus and pits that are too steep for any slope, and that reach past any amplitude.
fn cliffs(cell: CellPos, seed: u64) -> i32 {
    let square = cell.x.div_euclid(23) + 2 * cell.y.div_euclid(17) + (seed % 5) as i64;
    [0, 900, -3, -900, 4][square.rem_euclid(5) as usize]
}

/// Wishes areas, a line and a terrain that the function has not listed, and leaves the rest open.
fn canals(cell: CellPos, seed: u64) -> Option<&'static str> {
    let column = (cell.x + (seed % 7) as i64).rem_euclid(19);
    let row = cell.y.rem_euclid(13);
    match (column, row) {
        (_, 4) | (9, _) => Some("road"),
        (0..=3, _) => Some("water"),
        (4..=6, _) => Some("grass"),
        (12, 8) => Some("no such terrain"),
        _ => None,
    }
}

/// FNV-1a over a window. It is read row by row from the south, which under Wavefront decides the land.
pub fn hash(land: &mut Land, window: Window) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for y in window.y..window.y + window.height {
        for x in window.x..window.x + window.width {
            for byte in describe_column(land, CellPos::new(x, y)).bytes() {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    }
    hash
}

fn describe_column(land: &mut Land, column: CellPos) -> String {
    land.fetch(column);
    let mut words = String::new();
    // A wish is worked out afresh for each call, which is too slow for every column.
    if column.x % 5 == 0 && column.y % 5 == 0 {
        let biome = land.biome(column).unwrap_or("-");
        let wish = land.wish(column).unwrap_or("-");
        words += &format!("{biome} {wish};");
    }
    for level in land.levels_at(column) {
        for moment in 0..land.proof().moments() {
            if let Some(tile) = land.tile_at_moment(column.with_level(level), moment) {
                words += &format!("{level} {};", describe_tile(tile));
            }
        }
    }
    words
}

/// A tile's first pixel tells its looks apart. Only tiles with the tag "looks" have several, and art of their own.
fn describe_tile(tile: PlacedTile) -> String {
    let pose = tile.pose().number();
    let anchor = tile.anchor();
    let mut words = format!("{} {pose} {} {}", tile.name(), anchor.x, anchor.y);
    if tile.has_tag("looks") {
        words += &format!(" {:?}", &tile.to_rgba()[..4]);
    }
    for part in tile.layers() {
        if let Some(layer) = part.layer() {
            words += &format!(" {layer} {} {}", part.name(), part.pose().number());
        }
    }
    words
}
