//! One picture a tile, or with `unique` one a variant.

use std::sync::Arc;

use image::RgbaImage;

use crate::{
    diagnostic::{Code, Findings, Place},
    grid::Pose,
    tileset::{
        Art, Files, Look,
        art::{Cutout, FLAT_TILE_SIZE, MAX_TILE_SIZE, palette_color},
        import::Import,
    },
};

pub(super) struct Pictures<'a> {
    import: &'a Import,
    is_unique: bool,
    side: Option<u32>,
    /// For each variant. `None` has been reported.
    pictures: Vec<Option<Arc<RgbaImage>>>,
}

impl<'a> Pictures<'a> {
    pub fn new(import: &'a Import, is_unique: bool) -> Self {
        Self {
            import,
            is_unique,
            side: None,
            pictures: Vec::new(),
        }
    }

    /// Adds the picture of the next variant. A tile's variants come in order from pose 0.
    pub fn add(
        &mut self,
        name: &str,
        pose: Pose,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) {
        let picture = match self.pictures.last() {
            Some(shared) if !self.is_unique && pose != Pose::default() => shared.clone(),
            _ => {
                let file = if self.is_unique {
                    format!("{name} {pose}.png")
                } else {
                    format!("{name}.png")
                };
                // A unique picture is posed already, and drawing will pose it again.
                self.read(&file, place, files, findings)
                    .map(|picture| Arc::new(pose.inverse().apply(&picture)))
            }
        };
        self.pictures.push(picture);
    }

    fn read(
        &mut self,
        file: &str,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<RgbaImage> {
        let folder = self
            .import
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let file = format!("{folder}/{file}");
        let picture = match files.picture(&self.import.beside(&file)) {
            Ok(picture) => picture,
            Err(error) => {
                let finding = error.finding(Code::MissingAtlas, place, "a tile's picture");
                findings.push(finding.with_label(place, format!("needs {file}")));
                return None;
            }
        };
        let (width, height) = picture.dimensions();
        let side = *self.side.get_or_insert(width.min(MAX_TILE_SIZE));
        if (width, height) != (side, side) {
            let message = format!("{file} has {width}x{height} pixels, not {side}x{side}");
            let remedy = format!(
                "make all pictures square, of one size, and within the limit of {MAX_TILE_SIZE} pixels"
            );
            findings.error(Code::BadValue, place, message, remedy);
            return None;
        }
        Some(picture)
    }

    pub fn finish(self) -> (Art, Vec<Look>) {
        let side = self.side.unwrap_or(FLAT_TILE_SIZE);
        let mut art = Art::new((side, side));
        let look = |(number, picture)| match picture {
            Some(image) => art.animation(
                vec![Cutout {
                    image,
                    corner: (0, 0),
                }],
                0.0,
            ),
            None => art.flat(palette_color(number)),
        };
        let looks = self.pictures.into_iter().enumerate().map(look).collect();
        (art, looks)
    }
}
