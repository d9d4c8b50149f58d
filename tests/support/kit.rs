//! Writes kits of glTF models.

use base64::prelude::*;
use serde_json::json;

pub type Triangle = [[f32; 3]; 3];

/// A `.gltf` file with a node for each piece, laid out in a row. A piece has a material's number.
pub fn kit(pieces: &[(&str, usize, Vec<Triangle>)]) -> Vec<u8> {
    let bytes = Vec::from_iter(
        pieces
            .iter()
            .flat_map(|piece| piece.2.iter().flatten().flatten())
            .flat_map(|along| along.to_le_bytes()),
    );
    let starts = pieces.iter().scan(0, |start, piece| {
        *start += 36 * piece.2.len();
        Some(*start - 36 * piece.2.len())
    });
    json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": Vec::from_iter(0..pieces.len())}], "materials": [{"name": "path"}, {"name": "river"}],
"nodes": Vec::from_iter(pieces.iter().zip(0..).map(|(piece, mesh)| json!({"name": piece.0, "mesh": mesh, "translation": [7 * mesh, 0, 0]}))),
"meshes": Vec::from_iter(pieces.iter().zip(0..).map(|(piece, accessor)| json!({"primitives": [{"attributes": {"POSITION": accessor}, "material": piece.1}]}))),
"accessors": Vec::from_iter(pieces.iter().zip(starts).map(|(piece, start)| json!({"bufferView": 0, "byteOffset": start, "componentType": 5126, "type": "VEC3", "count": 3 * piece.2.len()}))),
"bufferViews": [{"buffer": 0, "byteLength": bytes.len()}], "buffers": [{"byteLength": bytes.len(), "uri": format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&bytes))}],
}).to_string().into_bytes()
}

/// The top and the four sides of a box between two corners.
pub fn block([west, bottom, north]: [f32; 3], [east, top, south]: [f32; 3]) -> Vec<Triangle> {
    let around = [[west, north], [west, south], [east, south], [east, north]];
    let at = |corner: usize, y: f32| [around[corner % 4][0], y, around[corner % 4][1]];
    let sides = (0..4).map(|corner| {
        [
            at(corner, bottom),
            at(corner + 1, bottom),
            at(corner + 1, top),
            at(corner, top),
        ]
    });
    let quads = sides.chain([[0, 1, 2, 3].map(|corner| at(corner, top))]);
    quads
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
        .collect()
}

/// The description in a `.glb` file.
pub fn description_of(glb: &[u8]) -> serde_json::Value {
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&glb[20..20 + length]).unwrap()
}
