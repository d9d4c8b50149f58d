//! Tiles as a `.glb` file.

use std::{collections::HashMap, f32::consts::FRAC_PI_4, io};

use serde_json::{Value as Json, json};

use crate::{
    tileset::{ModelMaterial, PlacedTile, Surface},
    write::scene,
};

const MAX_NODES: usize = 1 << 20;

/// Some tiles as a binary glTF file, with their lowest south-west corner at the origin, y up and north towards -z.
///
/// A tile with a model is a node with the tile's name, and those of one tile share a mesh. Voxels, and tiles of a set without
/// models, are one mesh of cubes.
///
/// # Errors
///
/// If there are no tiles, or too many.
pub fn to_glb<'a>(tiles: impl IntoIterator<Item = PlacedTile<'a>>) -> io::Result<Vec<u8>> {
    let (tiles, mut file) = (Vec::from_iter(tiles), GlbFile::default());
    let (corner, _) = scene::extent(&tiles)?;
    match tiles[0]
        .art
        .models
        .as_deref()
        .filter(|models| !models.are_voxels)
    {
        Some(models) => {
            models
                .materials
                .iter()
                .try_for_each(|material| file.add_material(material))?;
            let mut meshes = HashMap::new();
            for tile in tiles
                .iter()
                .filter(|tile| tile.is_anchor() && std::ptr::eq(tile.art, tiles[0].art))
            {
                let Some(shape) = tile.tile.model else {
                    continue;
                };
                let mesh = *meshes
                    .entry(shape)
                    .or_insert_with(|| file.add_mesh(&models.shapes[shape].surfaces));
                let (cell, (width, depth, _), (side, height)) =
                    (tile.cell(), tile.size(), models.cell);
                let place = [
                    ((cell.x - corner.x) as f32 + width as f32 / 2.0) * side,
                    (cell.level - corner.level) as f32 * height,
                    -((cell.y - corner.y) as f32 + depth as f32 / 2.0) * side,
                ];
                // A pose turns and then mirrors, but a node scales first, so it turns the other way.
                let mirror = if tile.pose().is_mirrored() { -1.0 } else { 1.0 };
                let (sin, cos) = (mirror * f32::from(tile.pose().turns()) * FRAC_PI_4).sin_cos();
                file.add("nodes", json!({"name": tile.name(), "mesh": mesh, "translation": place, "rotation": [0.0, sin, 0.0, cos], "scale": [mirror, 1.0, 1.0]}));
            }
        }
        None => {
            let surface = scene::as_voxels(&tiles)?.surface();
            if !surface.indices.is_empty() {
                file.add_material(&ModelMaterial::default())?;
                let mesh = file.add_mesh(&[surface]);
                file.add("nodes", json!({"name": "voxels", "mesh": mesh}));
            }
        }
    }
    file.finish()
}

#[derive(Default)]
struct GlbFile {
    lists: std::collections::BTreeMap<&'static str, Vec<Json>>,
    binary: Vec<u8>,
}

impl GlbFile {
    fn add(&mut self, list: &'static str, entry: Json) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    fn add_view(&mut self, bytes: impl Iterator<Item = u8>) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        let view =
            json!({"buffer": 0, "byteOffset": start, "byteLength": self.binary.len() - start});
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    fn add_vectors<const N: usize>(&mut self, vectors: &[[f32; N]]) -> usize {
        const FLOAT: u32 = 5126;
        let view = self.add_view(vectors.iter().flatten().flat_map(|part| part.to_le_bytes()));
        let end = |pick: fn(f32, f32) -> f32| {
            Vec::from_iter(
                (0..N).map(|part| vectors.iter().map(|vector| vector[part]).reduce(pick)),
            )
        };
        self.add("accessors", json!({"bufferView": view, "componentType": FLOAT, "count": vectors.len(), "type": format!("VEC{N}"), "min": end(f32::min), "max": end(f32::max)}))
    }

    fn add_mesh(&mut self, surfaces: &[Surface]) -> usize {
        let primitives = Vec::from_iter(surfaces.iter().map(|surface| self.primitive(surface)));
        self.add("meshes", json!({"primitives": primitives}))
    }

    fn primitive(&mut self, surface: &Surface) -> Json {
        const UNSIGNED_INT: u32 = 5125;
        let mut attributes = json!({
            "POSITION": self.add_vectors(&surface.positions),
            "NORMAL": self.add_vectors(&surface.normals),
        });
        if !surface.uvs.is_empty() {
            attributes["TEXCOORD_0"] = self.add_vectors(&surface.uvs).into();
        }
        if !surface.colors.is_empty() {
            attributes["COLOR_0"] = self.add_vectors(&surface.colors).into();
        }
        let view = self.add_view(surface.indices.iter().flat_map(|index| index.to_le_bytes()));
        let indices = json!({
            "bufferView": view,
            "componentType": UNSIGNED_INT,
            "count": surface.indices.len(),
            "type": "SCALAR",
        });
        let indices = self.add("accessors", indices);
        json!({"attributes": attributes, "indices": indices, "material": surface.material})
    }

    fn add_material(&mut self, material: &ModelMaterial) -> io::Result<()> {
        const FILTERS: [u32; 2] = [9729, 9728];
        let mut pbr = json!({"baseColorFactor": material.color, "metallicFactor": material.metallic, "roughnessFactor": material.roughness});
        if let Some(picture) = &material.texture {
            let mut png = io::Cursor::new(Vec::new());
            picture
                .write_to(&mut png, image::ImageFormat::Png)
                .map_err(io::Error::other)?;
            let view = self.add_view(png.into_inner().into_iter());
            let image = self.add(
                "images",
                json!({"bufferView": view, "mimeType": "image/png"}),
            );
            let sampler = self.add(
                "samplers",
                json!({"magFilter": FILTERS[usize::from(material.is_pixelated)]}),
            );
            pbr["baseColorTexture"] = json!({"index": self.add("textures", json!({"source": image, "sampler": sampler}))});
        }
        let mut entry = json!({"name": material.name, "pbrMetallicRoughness": pbr, "emissiveFactor": material.emissive, "doubleSided": material.is_double_sided});
        if let Some(cutoff) = material.alpha_cutoff {
            (entry["alphaMode"], entry["alphaCutoff"]) = ("MASK".into(), cutoff.into());
        }
        if material.blends {
            entry["alphaMode"] = "BLEND".into();
        }
        self.add("materials", entry);
        Ok(())
    }

    fn finish(mut self) -> io::Result<Vec<u8>> {
        let nodes = self.lists.get("nodes").map_or(0, Vec::len);
        if nodes > MAX_NODES || self.binary.len() > 1 << 30 {
            return Err(io::Error::other(format!(
                "the scene is past the limit of {MAX_NODES} models, or of 1 GiB"
            )));
        }
        // The format allows no empty list.
        self.add(
            "scenes",
            if nodes > 0 {
                json!({"nodes": Vec::from_iter(0..nodes)})
            } else {
                json!({})
            },
        );
        if !self.binary.is_empty() {
            self.add("buffers", json!({"byteLength": self.binary.len()}));
        }
        let mut root = json!(self.lists);
        (root["asset"], root["scene"]) = (
            json!({"version": "2.0", "generator": "bevy_wfc_chunk"}),
            0.into(),
        );
        let header = gltf::binary::Header {
            magic: *b"glTF",
            version: 2,
            length: 0,
        };
        gltf::Glb {
            header,
            json: root.to_string().into_bytes().into(),
            bin: (!self.binary.is_empty()).then(|| self.binary.into()),
        }
        .to_vec()
        .map_err(io::Error::other)
    }
}
