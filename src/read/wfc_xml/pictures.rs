//! One picture a tile, or with `unique` one a variant.

use crate::{
    diagnostic::{Code, Findings, Place},
    generate::grid::Pose,
    read::{Files, ImportedFile},
    tileset::{Art, Atlas, Cutout, Look, color},
};

pub(super) struct Pictures<'a> {
    import: &'a ImportedFile,
    is_unique: bool,
    art: Art,
    /// For each variant.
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

    /// Adds the picture of the next variant. A tile's variants come in order from pose 0.
    pub fn add(
        &mut self,
        name: &str,
        pose: Pose,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) {
        let look = match self.looks.last() {
            Some(&shared) if !self.is_unique && pose != Pose::default() => shared,
            _ => match self.read(name, pose, place, files, findings) {
                Some(atlas) => self.art.animation(&[Cutout { atlas, index: 0 }], 0.0),
                None => self.art.flat(color::from_palette(self.looks.len())),
            },
        };
        if pose.turns() == 1 {
            self.art.check_can_turn(place, findings);
        }
        self.looks.push(look);
    }

    fn read(
        &mut self,
        name: &str,
        pose: Pose,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<usize> {
        let folder = self
            .import
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let file = if self.is_unique {
            format!("{folder}/{name} {pose}.png")
        } else {
            format!("{folder}/{name}.png")
        };
        let path = self.import.path.with_file_name(file.replace('\\', "/"));
        match files.picture(&path) {
            Ok(image) => self.art.add_atlas(
                Atlas {
                    pose,
                    ..Atlas::whole(path, image)
                },
                place,
                findings,
            ),
            Err(error) => {
                let finding = error.finding(Code::MissingAtlas, place, "a tile's picture");
                findings.push(finding.with_label(place, format!("needs {file}")));
                None
            }
        }
    }

    pub fn finish(self) -> (Art, Vec<Look>) {
        (self.art, self.looks)
    }
}
