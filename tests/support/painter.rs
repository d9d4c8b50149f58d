//! Paints Tiled maps of one layer from rows of letters, and finds shapes in their worlds.

use std::collections::{BTreeSet, HashSet};

use bevy_wfc_chunk::{Land, Proof, Tileset};
use image::{Rgba, RgbaImage};

use super::{Cells, from_files, png, rectangle};

/// Where each letter's tile is in the image. Tiles that are no kin lie three apart, and a space in
/// a map is an empty cell.
const IMAGE: [&str; 10] = [
    ".,  RR  tu  PQ",
    "    WW  vw    ",
    "              ",
    "              ",
    "=   s   #   ^ ",
    "    x         ",
    "              ",
    "              ",
    "~   -   _   o ",
    "              ",
];
const SIDE: u32 = 8;
const GRASS: [u8; 4] = [70, 150, 60, 255];

pub fn id(letter: char) -> usize {
    IMAGE.concat().find(letter).unwrap()
}

/// The name that the crate gives a letter's tile.
pub fn name(letter: char) -> String {
    match letter {
        ' ' => "empty".into(),
        _ => id(letter).to_string(),
    }
}

/// Each tile is one flat colour, but for `,` and `o`, which are grass with a dot in the middle.
pub fn image() -> Vec<u8> {
    let pixel = |x: u32, y: u32| {
        let letter = IMAGE[(y / SIDE) as usize].as_bytes()[(x / SIDE) as usize];
        let is_middle = (3..5).contains(&(x % SIDE)) && (3..5).contains(&(y % SIDE));
        Rgba(match letter {
            b'.' => GRASS,
            b',' | b'o' if !is_middle => GRASS,
            _ => [
                letter.wrapping_mul(53) | 128,
                letter.wrapping_mul(101),
                letter.wrapping_mul(29),
                255,
            ],
        })
    };
    png(RgbaImage::from_fn(
        IMAGE[0].len() as u32 * SIDE,
        IMAGE.len() as u32 * SIDE,
        pixel,
    ))
}

pub fn tmx(rows: &[impl AsRef<str>]) -> String {
    let (width, height) = (rows[0].as_ref().len(), rows.len());
    let letters = rows.iter().flat_map(|row| row.as_ref().chars());
    let ids = Vec::from_iter(
        letters.map(|letter| if letter == ' ' { 0 } else { id(letter) + 1 }.to_string()),
    );
    assert_eq!(ids.len(), width * height);
    let (columns, count) = (IMAGE[0].len(), IMAGE.concat().len());
    format!(
        r#"<map version="1.10" orientation="orthogonal" width="{width}" height="{height}" tilewidth="{SIDE}" tileheight="{SIDE}">
<tileset firstgid="1" name="a" tilewidth="{SIDE}" tileheight="{SIDE}" tilecount="{count}" columns="{columns}"><image source="a.png"/></tileset>
<layer name="All" width="{width}" height="{height}"><data encoding="csv">{}</data></layer></map>"#,
        ids.join(",")
    )
}

/// A tileset of some maps. `options` go inside `Map(..)`, and `fields` beside `from`.
pub fn of_maps(maps: &[(&str, String)], options: &str, fields: &str) -> Tileset {
    let paths = Vec::from_iter(maps.iter().map(|(path, _)| path));
    let ron = format!("(from: Map(path: {paths:?}, {options}), {fields})");
    let image = image();
    let mut files = vec![("a.ron", ron.as_bytes()), ("a.png", &image)];
    files.extend(maps.iter().map(|(path, text)| (*path, text.as_bytes())));
    from_files(&files)
}

pub fn paint(rows: &[impl AsRef<str>], options: &str, fields: &str) -> Tileset {
    of_maps(&[("a.tmx", tmx(rows))], options, fields)
}

/// The cells of a map, with its south-west corner at the origin.
pub fn painted(rows: &[impl AsRef<str>]) -> Cells {
    let mut cells = Cells::new();
    for (row, y) in rows.iter().rev().zip(0..) {
        for (letter, x) in row.as_ref().chars().zip(0..) {
            cells.insert((x, y), (name(letter), 0));
        }
    }
    cells
}

/// The square of a world that has the origin in its middle.
pub fn around_origin(proof: &Proof, seed: u64, side: i64) -> Cells {
    rectangle(
        &mut Land::new(proof.clone(), seed),
        (-side / 2, -side / 2),
        (side, side),
    )
}

/// Cells that touch each other and have one of some letters.
#[derive(Debug)]
pub struct Shape {
    /// The south-west corner of the rectangle around them.
    pub corner: (i64, i64),
    /// Each from that corner, with its name.
    pub cells: BTreeSet<(i64, i64, String)>,
}

/// The shapes of some letters, without those that the edge of `cells` may cut.
pub fn shapes(cells: &Cells, letters: &str) -> Vec<Shape> {
    let names = Vec::from_iter(letters.chars().map(name));
    let mut left = HashSet::<_>::from_iter(
        cells
            .keys()
            .copied()
            .filter(|at| names.contains(&cells[at].0)),
    );
    let mut shapes = Vec::new();
    for first in BTreeSet::from_iter(left.clone()) {
        let mut found = Vec::from_iter(left.take(&first));
        let mut is_whole = !found.is_empty();
        let mut visited = 0;
        while let Some(&at) = found.get(visited) {
            is_whole &= beside(at).iter().all(|other| cells.contains_key(other));
            found.extend(beside(at).iter().filter_map(|other| left.take(other)));
            visited += 1;
        }
        if is_whole {
            let west = found.iter().map(|at| at.0).min().unwrap();
            let south = found.iter().map(|at| at.1).min().unwrap();
            shapes.push(Shape {
                corner: (west, south),
                cells: found
                    .iter()
                    .map(|at| (at.0 - west, at.1 - south, cells[at].0.clone()))
                    .collect(),
            });
        }
    }
    shapes
}

pub fn beside((x, y): (i64, i64)) -> [(i64, i64); 4] {
    [(x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)]
}

/// Asserts that a world has at least so many shapes of some letters, and only those of its map.
#[track_caller]
pub fn assert_shapes_are_painted(world: &Cells, map: &Cells, letters: &str, least: usize) {
    let on_map = shapes(map, letters);
    let in_world = shapes(world, letters);
    assert!(
        in_world.len() >= least,
        "{} shapes of {letters}",
        in_world.len()
    );
    for shape in in_world {
        assert!(
            on_map.iter().any(|painted| painted.cells == shape.cells),
            "{shape:?}"
        );
    }
}

/// The groups of `free` cells that are joined by their sides, and beside which every cell `is_within` what is known.
pub fn sealed_places(
    free: &HashSet<(i64, i64)>,
    is_within: impl Fn((i64, i64)) -> bool,
) -> Vec<Vec<(i64, i64)>> {
    let mut left = free.clone();
    let mut places = Vec::new();
    for first in BTreeSet::from_iter(free) {
        let mut place = Vec::from_iter(left.take(first));
        let mut visited = 0;
        while let Some(&at) = place.get(visited) {
            place.extend(beside(at).iter().filter_map(|other| left.take(other)));
            visited += 1;
        }
        if !place.is_empty() && place.iter().flat_map(|&at| beside(at)).all(&is_within) {
            places.push(place);
        }
    }
    places
}
