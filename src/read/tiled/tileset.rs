//! A Tiled tileset: its pictures, and what it says about each tile.

use std::{collections::HashMap, path::PathBuf};

use super::{parse, properties};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    read::{
        Files, ImportedFile,
        files::{FileError, MAX_IMAGE_SIDE, normalized, written_path},
        syntax::{Element, all_or_none},
    },
    tileset::{
        Art, Atlas, CellGrid, Clue, Cutout, Identity, Look, MAX_TILE_SIZE, SourceTile, Tile, color,
    },
};

pub(super) use crate::write::tmx::MAX_ID;
const MAX_TILESETS: usize = 256;
/// Frames of unequal length are repeated to play at one rate, up to about this many.
const MAX_FRAMES: u64 = 64;
/// The duration of the only frame of a tile that does not move. Any would do.
const STILL: u64 = 1000;

pub(super) struct TiledTileset {
    pub element: Element,
    /// The id in a map of its tile 0.
    pub first_id: u32,
    pub is_embedded: bool,
    /// The path of its own file as the map writes it, unless it is embedded.
    written_path: Option<String>,
    /// The file that defines it, against which its paths are relative.
    path: PathBuf,
    /// Where each `<tile>` is among the element's children.
    tiles: HashMap<u32, usize>,
}

/// The art of the tiles that have been read so far.
#[derive(Default)]
pub(super) struct Pictures {
    pub art: Art,
    atlases: Atlases,
}

/// The atlas that each `<image>` has become, by its address. `None` has been reported.
pub(super) type Atlases = HashMap<usize, Option<usize>>;

impl Pictures {
    pub fn on(grid: Option<CellGrid>) -> Self {
        let mut pictures = Self::default();
        if let Some(grid) = grid {
            pictures.art.set_grid(grid);
        }
        pictures
    }
}

impl TiledTileset {
    /// The tileset that is the file, or those of the map that is.
    pub fn all(
        import: &ImportedFile,
        mut root: Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<Self>> {
        if root.name != "map" {
            return Some(vec![Self::new(root, 0, import.path.clone(), findings)]);
        }
        Self::of_map(import, &mut root, files, findings)
    }

    /// Takes them out of the map.
    pub fn of_map(
        import: &ImportedFile,
        root: &mut Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<Self>> {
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
                return Some(Self {
                    is_embedded: true,
                    ..Self::new(element, first_id, import.path.clone(), findings)
                });
            };
            let place = element.place_of("source");
            let path = import
                .path
                .with_file_name(written_path(written, &place, findings));
            let external = ImportedFile::at(
                path,
                &place,
                &["tsx", "tsj", "json", "xml"],
                files,
                findings,
            )?;
            let root = parse(&external, files, findings)?;
            Some(Self {
                written_path: Some(written.to_owned()),
                ..Self::new(root, first_id, external.path, findings)
            })
        };
        all_or_none(
            root.children
                .extract_if(.., |child| child.name == "tileset")
                .map(read),
        )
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
            is_embedded: false,
            written_path: None,
            path,
            tiles,
        }
    }

    /// Whether two maps mean one tileset: the same file, or copies with one name and image.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let identity = |own: &Self| match own
            .element
            .children("image")
            .next()
            .and_then(|image| image.get("source"))
        {
            Some(image) => (
                normalized(&own.path.with_file_name(image)),
                ["tilewidth", "name"].map(|field| own.element.get(field).map(String::from)),
            ),
            None => (
                normalized(&own.path),
                [None, own.element.get("name").map(String::from)],
            ),
        };
        identity(self) == identity(other)
    }

    /// What a save knows the tileset by.
    pub fn identity(&self) -> Identity {
        let image = self.element.children("image").next();
        Identity::named(self.element.get("name").unwrap_or_default())
            .with(Clue::File, self.written_path.as_ref())
            .with(Clue::Image, image.and_then(|image| image.get("source")))
    }

    /// That of a tileset which says that it is isometric.
    pub fn grid(&self, findings: &mut Findings) -> Option<CellGrid> {
        let grid = self
            .element
            .children("grid")
            .find(|grid| grid.get("orientation") == Some("isometric"))?;
        let [width, height] =
            ["width", "height"].map(|side| grid.whole(side, None, 1..=MAX_TILE_SIZE, findings));
        Some(CellGrid {
            is_isometric: true,
            ..CellGrid::square((width?, height?))
        })
    }

    /// Those of all tiles that have a picture.
    pub fn ids(
        &self,
        (art, atlases): (&mut Art, &mut Atlases),
        files: &mut Files,
    ) -> impl Iterator<Item = u32> + use<> {
        let mut ids = Vec::new();
        if self.element.children("image").next().is_none() {
            ids.extend(self.tiles.keys());
            ids.sort_unstable();
        } else if let Some(first) = self.cutout(
            0,
            &self.element.place,
            (art, atlases),
            files,
            &mut Findings::default(),
        ) {
            ids.extend(0..art.atlases()[first.atlas].count());
        }
        ids.into_iter()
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
                    let message = "an animation that stops is not supported, so only the frame on which it stops is shown";
                    let remedy = "give this frame a duration, to have the animation loop";
                    findings.warning(
                        Code::Unsupported,
                        &frame.place_of("duration"),
                        message,
                        remedy,
                    );
                }
                return vec![(shown, STILL, frame.place.clone())];
            }
            frames.push((shown, duration.into(), frame.place.clone()));
        }
        frames
    }

    pub fn look(
        &self,
        id: u32,
        place: &Place,
        pictures: &mut Pictures,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Look {
        let (frames, fps) = self.animation(
            id,
            place,
            (&mut pictures.art, &mut pictures.atlases),
            files,
            findings,
        );
        if frames.is_empty() {
            pictures.art.flat(stand_in(id))
        } else {
            pictures.art.animation(&frames, fps)
        }
    }

    pub fn source_tile(
        &self,
        id: u32,
        name: String,
        place: &Place,
        pictures: (&mut Art, &mut Atlases),
        files: &mut Files,
        findings: &mut Findings,
    ) -> SourceTile {
        let (frames, fps) = self.animation(id, place, pictures, files, findings);
        SourceTile {
            tile: self.tile(id, name.clone(), place, findings),
            id: name,
            frames,
            fps,
            color: stand_in(id),
        }
    }

    /// The frames of a tile that is used at `place`, and how many play in a second. After a mistake there are none.
    fn animation(
        &self,
        id: u32,
        place: &Place,
        (art, atlases): (&mut Art, &mut Atlases),
        files: &mut Files,
        findings: &mut Findings,
    ) -> (Vec<Cutout>, f32) {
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
            let Some(cutout) = self.cutout(*id, place, (art, atlases), files, findings) else {
                return (Vec::new(), 0.0);
            };
            cutouts.extend(vec![cutout; ((duration + beat / 2) / beat).max(1) as usize]);
        }
        (cutouts, 1000.0 / beat as f32)
    }

    fn cutout(
        &self,
        id: u32,
        place: &Place,
        (art, atlases): (&mut Art, &mut Atlases),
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
        if let Some(offset) = self.element.children("tileoffset").next() {
            let is_near = |along: &i32| along.unsigned_abs() <= CellGrid::MAX_OFFSET as u32;
            let [right, down] = ["x", "y"].map(|axis| {
                offset
                    .parsed(axis, is_near, "a number of pixels", findings)
                    .unwrap_or(0)
            });
            atlas.offset = (right, down);
        }
        if self.element.get("tilerendersize") == Some("grid") {
            findings.warning(
                Code::Unsupported,
                &self.element.place_of("tilerendersize"),
                "pictures are not scaled to the grid, so they are drawn at their own size",
                "scale the image itself",
            );
        }
        let mut number =
            |name, default, least| owner.whole(name, default, least..=MAX_IMAGE_SIDE, findings);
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

/// The flat colour of a tile whose picture cannot be had.
fn stand_in(id: u32) -> [u8; 4] {
    color::from_palette(id as usize % 360)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
