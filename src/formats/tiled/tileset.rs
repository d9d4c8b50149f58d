//! A Tiled tileset: its pictures, and what it says about each tile.

use std::{collections::HashMap, path::PathBuf};

use super::{parse, properties};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    formats::{
        Files, ImportedFile,
        files::{FileError, has_extension, written_path},
        syntax::{Element, all_or_none},
    },
    tileset::{Art, Atlas, Cutout, Look, Tile, color},
};

/// The three bits above it are flips, and the fourth is for hexagons.
pub(super) const MAX_ID: u32 = (1 << 28) - 1;
const MAX_PIXELS: u32 = 8192;
const MAX_TILESETS: usize = 256;
/// Frames of unequal length are repeated to play at one rate, up to about this many.
const MAX_FRAMES: u64 = 64;
/// The duration of the only frame of a tile that does not move. Any would do.
const STILL: u64 = 1000;

pub(super) struct TiledTileset {
    pub element: Element,
    /// The id in a map of its tile 0.
    pub first_id: u32,
    /// The file that defines it, against which its paths are relative.
    path: PathBuf,
    /// Where each `<tile>` is among the element's children.
    tiles: HashMap<u32, usize>,
}

/// The art of the tiles that have been read so far.
#[derive(Default)]
pub(super) struct Pictures {
    pub art: Art,
    /// The atlas that each `<image>` has become, by its address. `None` has been reported.
    atlases: HashMap<usize, Option<usize>>,
}

impl TiledTileset {
    /// The tileset that is the file, or those of the map that is.
    pub fn all(
        import: &ImportedFile,
        root: Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<Self>> {
        // Only a `.tmx` file may name tilesets, so that none can name each other in a circle.
        if !has_extension(&import.path, "tmx") || root.name != "map" {
            return Some(vec![Self::new(root, 0, import.path.clone(), findings)]);
        }
        if root.children("tileset").count() > MAX_TILESETS {
            let message = format!("the map is past the limit of {MAX_TILESETS} tilesets");
            findings.error(
                Code::Limit,
                &root.place,
                message,
                "remove those that it does not use",
            );
            return None;
        }
        let read = |element: Element| {
            let first_id = element.whole("firstgid", None, 1..=MAX_ID, findings)?;
            let Some(written) = element.get("source") else {
                return Some(Self::new(element, first_id, import.path.clone(), findings));
            };
            let path = written_path(written, &element.place_of("source"), findings);
            let path = import.path.with_file_name(path);
            let report = |error: FileError| {
                findings.push(error.finding(
                    Code::Unreadable,
                    &element.place_of("source"),
                    &quoted(written),
                ))
            };
            let bytes = files
                .bytes(&path, &["tsx", "tsj", "json", "xml"])
                .map_err(report)
                .ok()?;
            let external = ImportedFile {
                path,
                bytes,
                options: Default::default(),
            };
            Some(Self::new(
                parse(&external, files, findings)?,
                first_id,
                external.path,
                findings,
            ))
        };
        let children = root.children.into_iter();
        all_or_none(children.filter(|child| child.name == "tileset").map(read))
    }

    fn new(element: Element, first_id: u32, path: PathBuf, findings: &mut Findings) -> Self {
        let tiles = element
            .children
            .iter()
            .zip(0..)
            .filter(|(child, _)| child.name == "tile");
        let tiles = tiles
            .filter_map(|(tile, at)| Some((tile.whole("id", None, 0..=MAX_ID, findings)?, at)))
            .collect();
        Self {
            element,
            first_id,
            path,
            tiles,
        }
    }

    fn entry(&self, id: u32) -> Option<&Element> {
        self.tiles.get(&id).map(|&at| &self.element.children[at])
    }

    pub fn probability(&self, id: u32, findings: &mut Findings) -> f64 {
        self.entry(id)
            .map_or(1.0, |entry| entry.weight("probability", findings))
    }

    pub fn tile(&self, id: u32, name: String, place: &Place, findings: &mut Findings) -> Tile {
        let mut tile = Tile::new(name, place.clone());
        if let Some(entry) = self.entry(id) {
            tile.class = entry
                .get("class")
                .or(entry.get("type"))
                .filter(|class| !class.is_empty())
                .map(String::from);
            tile.properties = properties::read(entry, findings);
        }
        tile
    }

    /// The tile, the duration and the place of each frame of a tile's animation. No duration is 0.
    fn frames(&self, id: u32, findings: &mut Findings) -> Vec<(u32, u64, Place)> {
        let mut frames = Vec::new();
        let entry = self.entry(id).into_iter();
        for frame in entry.flat_map(|entry| entry.grandchildren("animation", "frame")) {
            let shown = frame.whole("tileid", None, 0..=MAX_ID, findings);
            let duration = frame.whole("duration", None, 0..=u32::MAX, findings);
            let (Some(shown), Some(duration)) = (shown, duration) else {
                continue;
            };
            if duration == 0 {
                // Tiled stops on such a frame for good.
                if !frames.is_empty() {
                    findings.warning(
Code::Unsupported,
&frame.place_of("duration"),
"an animation that stops is not supported, so only the frame on which it stops is shown",
"give this frame a duration, to have the animation loop",
);
                }
                return vec![(shown, STILL, frame.place.clone())];
            }
            frames.push((shown, duration.into(), frame.place.clone()));
        }
        frames
    }

    /// The look of a tile that is used at `place`. After a mistake it is a flat colour.
    pub fn look(
        &self,
        id: u32,
        place: &Place,
        pictures: &mut Pictures,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Look {
        let mut frames = self.frames(id, findings);
        if frames.is_empty() {
            frames.push((id, STILL, place.clone()));
        }
        let durations = || frames.iter().map(|&(_, duration, _)| duration);
        let beat = durations()
            .fold(0, greatest_common_divisor)
            .max(durations().sum::<u64>().div_ceil(MAX_FRAMES));
        let mut cutouts = Vec::new();
        for (id, duration, place) in &frames {
            let Some(cutout) = self.cutout(*id, place, pictures, files, findings) else {
                return pictures.art.flat(color::from_palette(*id as usize % 360));
            };
            cutouts.extend(vec![cutout; ((duration + beat / 2) / beat).max(1) as usize]);
        }
        pictures.art.animation(&cutouts, 1000.0 / beat as f32)
    }

    fn cutout(
        &self,
        id: u32,
        place: &Place,
        pictures: &mut Pictures,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Cutout> {
        let shared = self
            .element
            .children("image")
            .next()
            .map(|image| (&self.element, image, id));
        let own = || {
            self.entry(id)
                .and_then(|entry| Some((entry, entry.children("image").next()?, 0)))
        };
        let Some((owner, image, index)) = shared.or_else(own) else {
            findings.error(
                Code::AtlasIndex,
                place,
                format!("tile {id} has no picture"),
                "give it one in Tiled, or do not use it",
            );
            return None;
        };
        let Pictures { art, atlases } = pictures;
        let add = || {
            art.add_atlas(
                self.atlas(owner, image, files, findings)?,
                &image.place,
                findings,
            )
        };
        let atlas = (*atlases
            .entry(std::ptr::from_ref(image).addr())
            .or_insert_with(add))?;
        let count = art.atlases()[atlas].count();
        if index >= count {
            findings.push(art.atlases()[atlas].outside(count, place));
        }
        (index < count).then_some(Cutout { atlas, index })
    }

    /// `owner` is the tileset, or in a collection of images the tile.
    fn atlas(
        &self,
        owner: &Element,
        image: &Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Atlas> {
        let written = image.require("source", findings)?;
        let path = written_path(written, &image.place_of("source"), findings);
        let path = self.path.with_file_name(path);
        let what = format!("the image {}", quoted(written));
        let report = |error: FileError| {
            findings.push(error.finding(Code::MissingAtlas, &image.place_of("source"), &what))
        };
        let mut atlas = Atlas::whole(path.clone(), files.picture(&path).map_err(report).ok()?);
        if let Some(text) = image.get("trans") {
            let [red, green, blue, _] = color::parse(text)
                .or_else(|| image.mismatch("trans", "a colour such as ff00ff", findings))?;
            atlas.transparent = Some([red, green, blue]);
        }
        let mut number =
            |name, default, least| owner.whole(name, default, least..=MAX_PIXELS, findings);
        if owner.name == "tile" {
            atlas.margin = (number("x", Some(0), 0)?, number("y", Some(0), 0)?);
            atlas.tile_size = (
                number("width", Some(atlas.tile_size.0), 1)?,
                number("height", Some(atlas.tile_size.1), 1)?,
            );
        } else {
            atlas.margin = number("margin", Some(0), 0).map(|both| (both, both))?;
            atlas.spacing = number("spacing", Some(0), 0)?;
            atlas.tile_size = (
                number("tilewidth", None, 1)?,
                number("tileheight", None, 1)?,
            );
            let (stated, found) = (number("columns", Some(0), 0)?, atlas.grid().0);
            if stated != 0 && stated != found {
                let message = format!(
                    "the tileset was saved with {stated} columns and its image now has {found}, so ids point at other pictures"
                );
                let finding = Finding::error(
                    Code::AtlasIndex,
                    &owner.place_of("columns"),
                    message,
                    "open it in Tiled, let that adjust the tiles, and save",
                );
                findings.push(finding.with_severity(Severity::Warning));
            }
        }
        Some(atlas)
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
