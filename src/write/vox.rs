//! Writes tiles as a `.vox` file of MagicaVoxel, in which x is east, y is north and z is up.
//!
//! The format keeps a voxel's coordinates and its colour in a byte each, which sets the limits.

use std::{collections::HashMap, io};

use dot_vox::{Color, DotVoxData, Model, Size, Voxel};

use super::scene;
use crate::tileset::{PlacedTile, Voxels};

/// The most voxels along one side of a model.
pub(crate) const MAX_SIDE: usize = 256;
/// The most colours in use. The palette in a file always has one entry more.
const MAX_COLORS: usize = 255;
const FORMAT_VERSION: u32 = 150;
/// Fills the entries of the palette that no voxel uses.
const BLACK: Color = Color {
    r: 0,
    g: 0,
    b: 0,
    a: 255,
};

/// Returns the content of a MagicaVoxel file in which each tile is one voxel of its mean colour.
///
/// # Errors
///
/// If there are no tiles, or if they pass the format's limits of 256 cells a side and 255 colours.
pub fn to_vox<'a>(tiles: impl IntoIterator<Item = PlacedTile<'a>>) -> io::Result<Vec<u8>> {
    let cubes = scene::as_voxels(&Vec::from_iter(tiles))?;
    if cubes.size.iter().any(|&side| side > MAX_SIDE) {
        let message = format!("a .vox file holds at most {MAX_SIDE} cells a side");
        return Err(io::Error::other(message));
    }
    let mut palette = VoxPalette::default();
    let model = to_model(&cubes, &mut palette)?;
    palette.colors.resize(MAX_COLORS + 1, BLACK);
    let file = DotVoxData {
        version: FORMAT_VERSION,
        index_map: dot_vox::DEFAULT_INDEX_MAP.into(),
        models: vec![model],
        palette: palette.colors,
        materials: Vec::new(),
        scenes: Vec::new(),
        layers: Vec::new(),
    };
    let mut bytes = Vec::new();
    file.write_vox(&mut bytes)?;
    Ok(bytes)
}

/// Lists the cubes level by level, and adds their colours to `palette`. No side of the box may be
/// longer than [`MAX_SIDE`].
fn to_model(cubes: &Voxels, palette: &mut VoxPalette) -> io::Result<Model> {
    let [width, depth, height] = cubes.size;
    let mut voxels = Vec::new();
    for z in 0..height {
        for y in 0..depth {
            for x in 0..width {
                if let Some(color) = cubes.get([x, y, z]) {
                    voxels.push(Voxel {
                        x: x as u8,
                        y: y as u8,
                        z: z as u8,
                        i: palette.index_of(color)?,
                    });
                }
            }
        }
    }
    let size = Size {
        x: width as u32,
        y: depth as u32,
        z: height as u32,
    };
    Ok(Model { size, voxels })
}

/// The colours in use, in the order in which they were met.
#[derive(Default)]
struct VoxPalette {
    colors: Vec<Color>,
    indices: HashMap<[u8; 4], u8>,
}

impl VoxPalette {
    /// The index of a colour, which is added if it is new. Fails if the palette is full.
    fn index_of(&mut self, color: [u8; 4]) -> io::Result<u8> {
        if let Some(&index) = self.indices.get(&color) {
            return Ok(index);
        }
        if self.colors.len() == MAX_COLORS {
            let message = format!("a .vox file holds at most {MAX_COLORS} colours");
            return Err(io::Error::other(message));
        }
        let index = self.colors.len() as u8;
        let [r, g, b, a] = color;
        self.colors.push(Color { r, g, b, a });
        self.indices.insert(color, index);
        Ok(index)
    }
}
