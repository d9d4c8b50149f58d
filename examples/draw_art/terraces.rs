//! `terraces.glb`: a small kit of cliffs, with nothing but the models.
//!
//! A piece is told by which corners of its cell are rock, in the lower and in the upper half. It has only the faces that can be seen.

use serde_json::json;

use crate::palette::*;

/// The planes that cut a cell to the east and to the north, and upward. Rock reaches a little past the middle.
const ACROSS: [f32; 4] = [-0.5, -0.15, 0.15, 0.5];
const UP: [f32; 4] = [0.0, 0.42, 0.5, 1.0];
const COLORS: [(&str, Color); 6] = [
    ("grass", GRASS[2]),
    ("rock", EARTH[1]),
    ("leaves", OAK[2]),
    ("wood", WOOD[1]),
    ("wall", WHITE),
    ("roof", ROOFS[0][1]),
];

/// Corners are bits: south-west, south-east, north-east and north-west.
const PIECES: [(&str, u8, u8); 12] = [
    ("meadow", 15, 0),
    ("tree", 15, 0),
    ("house", 15, 0),
    ("top corner", 1, 0),
    ("top edge", 3, 0),
    ("top nook", 7, 0),
    ("wall corner", 1, 1),
    ("wall", 3, 3),
    ("wall nook", 7, 7),
    ("foot corner", 15, 1),
    ("foot", 15, 3),
    ("foot nook", 15, 7),
];

/// East, north and up.
type Point = [f32; 3];
/// A material, and corners that are counter-clockwise from the front.
type Quad = (usize, [Point; 4]);

fn terrain(lower: u8, upper: u8) -> Vec<Quad> {
    let is_rock = |[x, y, z]: [usize; 3]| {
        let corners = if z < 2 { lower } else { upper };
        [
            (x < 2 && y < 2),
            (x > 0 && y < 2),
            (x > 0 && y > 0),
            (x < 2 && y > 0),
        ]
        .iter()
        .zip(0..)
        .any(|(&touches, bit)| touches && corners >> bit & 1 == 1)
    };
    let mut quads = Vec::new();
    for block in (0..27)
        .map(|number| [number % 3, number / 3 % 3, number / 9])
        .filter(|&block| is_rock(block))
    {
        let corner = |step: usize| {
            [
                ACROSS[block[0] + step],
                ACROSS[block[1] + step],
                UP[block[2] + step],
            ]
        };
        let has_turf = block[2] == 1 && !is_rock([block[0], block[1], 2]);
        for (axis, is_far, quad) in faces(corner(0), corner(1)) {
            let mut beyond = block;
            beyond[axis] = if is_far {
                block[axis] + 1
            } else {
                block[axis].wrapping_sub(1)
            };
            if beyond[axis] < 3 && !is_rock(beyond) {
                quads.push((usize::from(!has_turf), quad));
            }
        }
    }
    quads
}

/// Those of a box, each with the axis that it lies across and whether it is at the far end of that.
fn faces(low: Point, high: Point) -> impl Iterator<Item = (usize, bool, [Point; 4])> {
    (0..3)
        .flat_map(|axis| [(axis, false), (axis, true)])
        .map(move |(axis, is_far)| {
            let mut quad = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(along, across)| {
                let mut point = if is_far { high } else { low };
                for (other, end) in [((axis + 1) % 3, along), ((axis + 2) % 3, across)] {
                    point[other] = [low, high][end][other];
                }
                point
            });
            if !is_far {
                quad.reverse();
            }
            (axis, is_far, quad)
        })
}

/// A box that narrows to a part of its width and depth at the top.
fn tapered(
    material: usize,
    (width, depth): (f32, f32),
    (bottom, top): (f32, f32),
    taper: (f32, f32),
) -> impl Iterator<Item = Quad> {
    let narrow = move |[x, y, z]: Point| {
        if z == top {
            [x * taper.0, y * taper.1, z]
        } else {
            [x, y, z]
        }
    };
    faces(
        [-width / 2.0, -depth / 2.0, bottom],
        [width / 2.0, depth / 2.0, top],
    )
    .map(move |(.., quad)| (material, quad.map(narrow)))
}

fn piece(name: &str, lower: u8, upper: u8) -> Vec<Quad> {
    let mut quads = terrain(lower, upper);
    match name {
        "tree" => quads.extend(
            tapered(3, (0.1, 0.1), (0.5, 0.6), (1.0, 1.0))
                .chain(tapered(2, (0.5, 0.5), (0.6, 0.82), (0.4, 0.4)))
                .chain(tapered(2, (0.36, 0.36), (0.76, 0.98), (0.05, 0.05))),
        ),
        "house" => quads.extend(
            tapered(4, (0.56, 0.4), (0.5, 0.74), (1.0, 1.0))
                .chain(tapered(5, (0.66, 0.52), (0.74, 0.94), (1.0, 0.05)))
                .chain(tapered(3, (0.12, 0.42), (0.5, 0.67), (1.0, 1.0))),
        ),
        _ => {}
    }
    quads
}

pub fn glb() -> Vec<u8> {
    let mut binary = Vec::<u8>::new();
    let mut views = Vec::new();
    let mut accessors = Vec::new();
    let mut meshes = Vec::new();
    let mut nodes = Vec::new();
    for (number, (name, lower, upper)) in PIECES.into_iter().enumerate() {
        let quads = piece(name, lower, upper);
        let mut primitives = Vec::new();
        for material in
            (0..COLORS.len()).filter(|&material| quads.iter().any(|quad| quad.0 == material))
        {
            let corners = quads
                .iter()
                .filter(|quad| quad.0 == material)
                .flat_map(|(_, quad)| [0, 1, 2, 0, 2, 3].map(|corner| quad[corner]));
            let positions = Vec::from_iter(corners.map(|[east, north, up]| [east, up, -north]));
            let end = |pick: fn(f32, f32) -> f32| {
                [0, 1, 2].map(|axis| positions.iter().map(|position| position[axis]).reduce(pick))
            };
            primitives
                .push(json!({"attributes": {"POSITION": accessors.len()}, "material": material}));
            accessors.push(json!({"bufferView": views.len(), "componentType": 5126, "count": positions.len(), "type": "VEC3", "min": end(f32::min), "max": end(f32::max)}));
            views.push(json!({"buffer": 0, "byteOffset": binary.len(), "byteLength": 12 * positions.len()}));
            binary.extend(
                positions
                    .iter()
                    .flatten()
                    .flat_map(|along| along.to_le_bytes()),
            );
        }
        meshes.push(json!({"primitives": primitives}));
        nodes.push(json!({"name": name, "mesh": number, "translation": [2 * (number % 3), 0, 2 * (number / 3)]}));
    }
    let linear = |color: Color| {
        [16, 8, 0].map(|shift| (f64::from(color >> shift & 255).powi(2) / 65.025).round() / 1000.0)
    };
    let materials = COLORS.map(|(name, color)| { let [red, green, blue] = linear(color); json!({"name": name, "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0}}) });
    let mut text = json!({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": Vec::from_iter(0..nodes.len())}], "nodes": nodes, "meshes": meshes, "materials": materials, "accessors": accessors, "bufferViews": views, "buffers": [{"byteLength": binary.len()}]}).to_string();
    text += &" ".repeat(text.len().next_multiple_of(4) - text.len());
    let word = |number: usize| (number as u32).to_le_bytes();
    [
        b"glTF",
        &word(2),
        &word(28 + text.len() + binary.len()),
        &word(text.len()),
        b"JSON",
        text.as_bytes(),
        &word(binary.len()),
        b"BIN\0",
        &binary[..],
    ]
    .concat()
}
