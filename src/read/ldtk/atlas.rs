//! Reads the image of an LDtk tileset, and cuts it into pictures as LDtk does.

use std::path::Path;

use image::{RgbaImage, imageops};

use super::schema::{TilesetDefinition, text};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{
        Files,
        files::{FileError, has_extension, written_path},
        syntax::json::JsonFile,
    },
    tileset::{Atlas, MAX_TILE_SIZE},
};

/// The atlas, and the place where the project names its image. `None` has been reported.
pub(super) fn read(
    tileset: &TilesetDefinition,
    project_file: &JsonFile,
    project_path: &Path,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<(Atlas, Place)> {
    let Some(raw_path) = tileset.rel_path.filter(|_| tileset.tile_grid_size > 0) else {
        findings.error(
            Code::MissingAtlas,
            &project_file.place(tileset.identifier),
            "the tileset has no image of its own",
            "give it one in LDtk, or leave its layers out",
        );
        return None;
    };
    let written = text(raw_path);
    let place = project_file.place(raw_path);
    let path = project_path.with_file_name(written_path(&written, &place, findings));
    let what = format!("the image {}", quoted(&written));
    if has_extension(&path, "aseprite") || has_extension(&path, "ase") {
        findings.error(
            Code::MissingAtlas,
            &place,
            format!("{what} cannot be used: it is an Aseprite file"),
            "export it from Aseprite as a PNG file of the same size, and point the tileset at that \
             in LDtk's Tilesets panel; what is painted stays as it is",
        );
        return None;
    }
    match cut_into_pictures(tileset, &path, files) {
        Ok(atlas) => Some((atlas, place)),
        Err(error) => {
            findings.push(error.finding(Code::MissingAtlas, &place, &what));
            None
        }
    }
}

/// LDtk leaves its padding on all four sides of the image. Within that it also numbers a last
/// column and row that are cut short, so transparent pixels are added to make those whole.
fn cut_into_pictures(
    tileset: &TilesetDefinition,
    path: &Path,
    files: &mut Files,
) -> Result<Atlas, FileError> {
    let size = u32::from(tileset.tile_grid_size);
    let padding = u32::from(tileset.padding);
    let spacing = u32::from(tileset.spacing);
    let mut image = files.picture(path)?;

    let pictures_along = |length: u32| length.saturating_sub(2 * padding).div_ceil(size + spacing);
    let columns = pictures_along(image.width());
    let rows = pictures_along(image.height());
    let length_for =
        |pictures: u32| (padding + pictures * (size + spacing)).saturating_sub(spacing);
    let width = image.width().max(length_for(columns));
    let height = image.height().max(length_for(rows));
    // Pictures that are too large, or none at all, are refused as that when the atlas is added.
    let is_usable = size <= MAX_TILE_SIZE && columns > 0 && rows > 0;
    if is_usable && (width, height) != image.dimensions() {
        files.count_pixels((width, height))?;
        let mut larger = RgbaImage::new(width, height);
        imageops::replace(&mut larger, &*image, 0, 0);
        image = larger.into();
    }
    Ok(Atlas {
        tile_size: (size, size),
        margin: (padding, padding),
        spacing,
        grid_limit: Some((columns, rows)),
        ..Atlas::whole(path.into(), image)
    })
}
