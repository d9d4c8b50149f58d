//! Refuses a tileset whose pictures this GPU cannot hold.
//!
//! Validation knows no GPU, and Bevy's renderer panics at a texture that is too large. So the
//! textures that a tileset's path would make are measured before its world starts.

use bevy::render::{renderer::RenderDevice, settings::WgpuLimits};

use super::{
    meshes::{MeshContent, PicturePacking},
    path::DrawPath,
    tilemaps::TextureGrid,
};
use crate::{Code, Finding, Proof, Report, plugin::placement::CellLayout};

/// Checks a tileset for a world with this layout.
pub(in crate::plugin) fn check_fits(
    proof: &Proof,
    requested_layout: CellLayout,
    device: &RenderDevice,
) -> Result<(), Report> {
    let limits = device.limits();
    match DrawPath::choose(proof, requested_layout) {
        DrawPath::Nothing => Ok(()),
        DrawPath::Tilemaps => {
            check_mesh_texture(proof, MeshContent::Beneath, &limits)?;
            check_tilemap_texture(proof, &limits)
        }
        DrawPath::Meshes => check_mesh_texture(proof, MeshContent::All, &limits),
        #[cfg(feature = "3d")]
        DrawPath::Models => check_model_textures(proof, limits.max_texture_dimension_2d),
    }
}

/// Each material keeps its own textures, so nothing is packed.
#[cfg(feature = "3d")]
fn check_model_textures(proof: &Proof, side: u32) -> Result<(), Report> {
    let models = proof.catalog().art.models.iter();
    for material in models.flat_map(|models| &models.materials) {
        let mut sizes = material
            .textures
            .iter()
            .flatten()
            .map(|texture| texture.picture.dimensions());
        if let Some((width, height)) = sizes.find(|&(width, height)| width.max(height) > side) {
            let message = format!(
                "the material {} has a texture of {width}x{height} pixels, which is past this GPU's limit of {side}x{side}",
                crate::diagnostic::quoted(&material.name)
            );
            return Err(refusal(proof, message, "export it with a smaller texture"));
        }
    }
    Ok(())
}

fn check_mesh_texture(
    proof: &Proof,
    content: MeshContent,
    limits: &WgpuLimits,
) -> Result<(), Report> {
    let side = limits.max_texture_dimension_2d;
    match PicturePacking::new(proof.catalog(), content) {
        Some(PicturePacking { size, .. }) if size.max_element() > side => {
            let message = format!(
                "the pictures, packed in {}x{} pixels, are past this GPU's limit of {side}x{side}",
                size.x, size.y
            );
            Err(refusal(proof, message, "use fewer or smaller pictures"))
        }
        _ => Ok(()),
    }
}

/// The tilemap renderer makes each place in the texture's grid a layer of an array texture.
fn check_tilemap_texture(proof: &Proof, limits: &WgpuLimits) -> Result<(), Report> {
    let art = &proof.catalog().art;
    let TextureGrid { columns, rows } = TextureGrid::of(art);
    let (width, height) = art.tile_size();
    let layers = limits.max_texture_array_layers;
    let side = limits.max_texture_dimension_2d;
    if columns * rows < layers && (columns * width).max(rows * height) <= side {
        return Ok(());
    }
    let message = format!(
        "{} pictures, packed in {columns} columns and {rows} rows, of {width}x{height} pixels are \
         past this GPU's limit of {layers} places in {side}x{side} pixels",
        art.picture_count(),
    );
    let remedy = "use fewer pictures: `turn` and `mirror` cost none";
    Err(refusal(proof, message, remedy))
}

/// A report that points at the start of the file of the first tile.
fn refusal(proof: &Proof, message: String, remedy: &str) -> Report {
    let place = proof.tiles()[0].place.source.start();
    Finding::error(Code::Limit, &place, message, remedy).into()
}

#[cfg(all(test, feature = "3d"))]
mod tests {
    use super::check_model_textures;
    use crate::Tileset;

    #[test]
    fn a_model_s_texture_must_fit_the_gpu() {
        let file = br#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
            "materials": [{"name": "bark", "normalTexture": {"index": 0}}],
            "textures": [{"source": 0}], "images": [{"uri": "a.png"}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"byteLength": 36, "uri": "a.bin"}]}"#;
        let corners: [f32; 9] = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0];
        let mut png = std::io::Cursor::new(Vec::new());
        image::RgbaImage::new(3, 40)
            .write_to(&mut png, image::ImageFormat::Png)
            .unwrap();
        let tileset = Tileset::from_bytes("a.gltf", file, |path| match path.to_str() {
            Some("a.png") => Ok(png.get_ref().clone()),
            _ => Ok(corners.map(f32::to_le_bytes).concat()),
        });
        let proof = tileset.validate().unwrap();
        assert!(check_model_textures(&proof, 40).is_ok());
        let refusal = check_model_textures(&proof, 39).unwrap_err().to_string();
        assert!(
            refusal.contains(r#""bark" has a texture of 3x40"#),
            "{refusal}"
        );
    }
}
