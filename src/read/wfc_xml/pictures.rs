//! Loads the pictures of a tileset in the XML format of WaveFunctionCollapse.
//!
//! The XML file does not name its pictures. Those of `Knots.xml` lie in the folder `Knots`, under
//! their tiles' names. Usually a tile has one picture, such as `corner.png`, which is turned for
//! its variants. In a set that is marked `unique`, each variant has its own, such as
//! `corner 2.png`.

use crate::{
    diagnostic::{Code, Findings, Place},
    generate::grid::Pose,
    read::{Files, ImportedFile},
    tileset::{Art, Atlas, Cutout, Look, color},
};

/// Gathers the look of each variant, as the variants are read.
pub(super) struct Pictures<'a> {
    /// The XML file.
    import: &'a ImportedFile,
    /// Whether each variant has a picture of its own.
    is_unique: bool,
    art: Art,
    /// The look of each variant so far.
    looks: Vec<Look>,
}

impl<'a> Pictures<'a> {
    pub fn new(import: &'a ImportedFile, is_unique: bool) -> Self {
        Self {
            import,
            is_unique,
            art: Art::default(),
            looks: Vec::new(),
        }
    }

    /// Adds the look of the next variant, which is the tile `name` in `pose`. A tile's variants
    /// must come in order, from pose 0.
    ///
    /// A picture that cannot be used is reported, and a flat colour takes its place so that the
    /// rest of the file can be checked.
    pub fn add(
        &mut self,
        name: &str,
        pose: Pose,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) {
        let shares_picture = !self.is_unique && pose != Pose::default();
        let look = if shares_picture && let Some(&previous) = self.looks.last() {
            previous
        } else if let Some(atlas) = self.load(name, pose, place, files, findings) {
            self.art.animation(&[Cutout { atlas, index: 0 }], 0.0)
        } else {
            self.art.flat(color::from_palette(self.looks.len()))
        };
        if pose.turns() == 1 {
            self.art.check_can_turn(place, findings);
        }
        self.looks.push(look);
    }

    /// Loads a variant's image as an atlas of one picture, and returns the number of that atlas.
    fn load(
        &mut self,
        name: &str,
        pose: Pose,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<usize> {
        let folder = self.import.path.file_stem().unwrap_or_default().display();
        let file = if self.is_unique {
            format!("{folder}/{name} {pose}.png")
        } else {
            format!("{folder}/{name}.png")
        };
        let path = self.import.path.with_file_name(file.replace('\\', "/"));
        let image = match files.picture(&path) {
            Ok(image) => image,
            Err(error) => {
                let finding = error.finding(Code::MissingAtlas, place, "a tile's picture");
                findings.push(finding.with_label(place, format!("needs {file}")));
                return None;
            }
        };
        let atlas = Atlas {
            pose,
            ..Atlas::whole(path, image)
        };
        self.art.add_atlas(atlas, place, findings)
    }

    /// The art, and the look of each variant in the order in which they were added.
    pub fn finish(self) -> (Art, Vec<Look>) {
        (self.art, self.looks)
    }
}
