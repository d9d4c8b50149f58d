//! The pictures of a Tiled tileset's tiles: their images, read on first use, and their animations.

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use image::RgbaImage;

use super::{
    cells::decode_base64,
    tileset::{MAX_ID, TiledTileset},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{
        Files,
        files::{MAX_IMAGE_SIDE, written_path},
        syntax::Element,
    },
    tileset::{Art, Atlas, CellGrid, Cutout, Look, SourceTile, color},
};

/// A look plays its frames at one rate, so frames of unequal length are repeated. An animation is
/// stretched to about this many frames at most.
const MAX_FRAMES: u64 = 64;
/// The duration in milliseconds of the only frame of a tile that does not move. Any would do.
const STILL_DURATION: u64 = 1000;

/// The atlas that each `<image>` has become, by the element's address. `None` has been reported.
pub(super) type KnownAtlases = HashMap<usize, Option<usize>>;

/// Adds the pictures of tiles to some art.
pub(super) struct PictureReader<'a, 'f> {
    pub art: &'a mut Art,
    pub atlases: &'a mut KnownAtlases,
    pub files: &'a mut Files<'f>,
}

/// One frame of an animation as the tileset gives it.
struct Frame {
    /// The tile whose picture it shows.
    id: u32,
    /// In milliseconds, and never 0.
    duration: u64,
    place: Place,
}

impl PictureReader<'_, '_> {
    /// The look of a tile that is used at `place`.
    pub fn look(
        &mut self,
        tileset: &TiledTileset,
        id: u32,
        place: &Place,
        findings: &mut Findings,
    ) -> Look {
        match self.animation(tileset, id, place, findings) {
            Some((frames, fps)) => self.art.animation(&frames, fps),
            None => self.art.flat(stand_in_color(id)),
        }
    }

    /// A tile of a map, whose pictures are numbered only once some stack has it.
    pub fn source_tile(
        &mut self,
        tileset: &TiledTileset,
        id: u32,
        name: String,
        place: &Place,
        findings: &mut Findings,
    ) -> SourceTile {
        let (frames, fps) = self
            .animation(tileset, id, place, findings)
            .unwrap_or_default();
        SourceTile {
            tile: tileset.tile(id, name.clone(), place, findings),
            id: name,
            frames,
            fps,
            color: stand_in_color(id),
            color_size: None,
        }
    }

    /// The ids of all tiles of a tileset that have a picture. Nothing is reported.
    pub fn ids(&mut self, tileset: &TiledTileset) -> impl Iterator<Item = u32> + use<> {
        let mut in_a_collection = Vec::new();
        let mut in_the_shared_image = 0..0;
        if tileset.shared_image().is_none() {
            in_a_collection = tileset.ids_with_entries();
        } else if let Some(first) =
            self.cutout(tileset, 0, &tileset.element.place, &mut Findings::default())
        {
            in_the_shared_image = 0..self.art.atlases()[first.atlas].count();
        }
        in_a_collection.into_iter().chain(in_the_shared_image)
    }

    /// The frames of a tile, and how many play in a second. `None` after a mistake.
    fn animation(
        &mut self,
        tileset: &TiledTileset,
        id: u32,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<(Vec<Cutout>, f32)> {
        let mut frames = tileset
            .entry(id)
            .map_or(Vec::new(), |entry| frames_of(entry, findings));
        if frames.is_empty() {
            frames.push(Frame {
                id,
                duration: STILL_DURATION,
                place: place.clone(),
            });
        }
        let durations = frames.iter().map(|frame| frame.duration);
        let exact_beat = durations.clone().fold(0, greatest_common_divisor);
        let beat = exact_beat.max(durations.sum::<u64>().div_ceil(MAX_FRAMES));
        let mut cutouts = Vec::new();
        for frame in &frames {
            let cutout = self.cutout(tileset, frame.id, &frame.place, findings)?;
            let beats = ((frame.duration + beat / 2) / beat).max(1);
            cutouts.extend(std::iter::repeat_n(cutout, beats as usize));
        }
        Some((cutouts, 1000.0 / beat as f32))
    }

    /// The picture of a tile: a part of the tileset's image or, in a collection, the tile's own.
    fn cutout(
        &mut self,
        tileset: &TiledTileset,
        id: u32,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<Cutout> {
        let is_collection = tileset.shared_image().is_none();
        let owner = if is_collection {
            tileset.entry(id)
        } else {
            Some(&tileset.element)
        };
        let image = owner.and_then(|owner| owner.children("image").next());
        let Some((owner, image)) = owner.zip(image) else {
            let message = format!("tile {id} has no picture");
            findings.error(
                Code::AtlasIndex,
                place,
                message,
                "give it one in Tiled, or do not use it",
            );
            return None;
        };
        let address = std::ptr::from_ref(image).addr();
        let atlas = (*self.atlases.entry(address).or_insert_with(|| {
            let atlas = read_atlas(tileset, owner, image, self.files, findings)?;
            self.art.add_atlas(atlas, &image.place, findings)
        }))?;
        let index = if is_collection { 0 } else { id };
        let pictures = &self.art.atlases()[atlas];
        if index >= pictures.count() {
            findings.push(pictures.outside(pictures.count(), place));
            return None;
        }
        Some(Cutout { atlas, index })
    }
}

/// The frames of a `<tile>`. There are none if it is not animated.
fn frames_of(entry: &Element, findings: &mut Findings) -> Vec<Frame> {
    let mut frames = Vec::new();
    for element in entry.grandchildren("animation", "frame") {
        let id = element.whole("tileid", None, 0..=MAX_ID, findings);
        let duration = element.whole("duration", None, 0..=u32::MAX, findings);
        let Some((id, duration)) = id.zip(duration) else {
            continue;
        };
        let place = element.place.clone();
        if duration > 0 {
            frames.push(Frame {
                id,
                duration: duration.into(),
                place,
            });
            continue;
        }
        // Tiled stops for good on a frame without a duration.
        if !frames.is_empty() {
            let message = "an animation that stops is not supported, so only the frame on which \
                           it stops is shown";
            let remedy = "give this frame a duration, to have the animation loop";
            findings.warning(
                Code::Unsupported,
                &element.place_of("duration"),
                message,
                remedy,
            );
        }
        return vec![Frame {
            id,
            duration: STILL_DURATION,
            place,
        }];
    }
    frames
}

/// `owner` is the element that has the `<image>`: the tileset or, in a collection, a tile.
fn read_atlas(
    tileset: &TiledTileset,
    owner: &Element,
    image: &Element,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Atlas> {
    let (path, pixels) = read_image(tileset, image, files, findings)?;
    let mut atlas = Atlas::whole(path, pixels);
    if let Some(text) = image.get("trans") {
        let Some([red, green, blue, _]) = color::parse(text) else {
            return image.mismatch("trans", "a colour such as ff00ff", findings);
        };
        atlas.transparent = Some([red, green, blue]);
    }
    if let Some(offset) = tileset.element.children("tileoffset").next() {
        let is_near = |along: &i32| along.unsigned_abs() <= CellGrid::MAX_OFFSET as u32;
        let mut along = |axis| {
            offset
                .parsed(axis, is_near, "a number of pixels", findings)
                .unwrap_or(0)
        };
        atlas.offset = (along("x"), along("y"));
    }
    if tileset.element.get("tilerendersize") == Some("grid") {
        findings.warning(
            Code::Unsupported,
            &tileset.element.place_of("tilerendersize"),
            "pictures are not scaled to the grid, so they are drawn at their own size",
            "scale the image itself",
        );
    }

    let mut number =
        |name, default, least| owner.whole(name, default, least..=MAX_IMAGE_SIDE, findings);
    if owner.name == "tile" {
        // A tile of a collection may use only a rectangle of its image.
        let (width, height) = atlas.tile_size;
        atlas.margin = (number("x", Some(0), 0)?, number("y", Some(0), 0)?);
        atlas.tile_size = (
            number("width", Some(width), 1)?,
            number("height", Some(height), 1)?,
        );
        return Some(atlas);
    }
    let margin = number("margin", Some(0), 0)?;
    atlas.margin = (margin, margin);
    atlas.spacing = number("spacing", Some(0), 0)?;
    atlas.tile_size = (
        number("tilewidth", None, 1)?,
        number("tileheight", None, 1)?,
    );
    let stated_columns = number("columns", Some(0), 0)?;
    let (columns, _) = atlas.grid();
    if stated_columns != 0 && stated_columns != columns {
        let message = format!(
            "the tileset was saved with {stated_columns} columns and its image now has {columns}, \
             so ids point at other pictures"
        );
        let remedy = "open it in Tiled, let that adjust the tiles, and save";
        findings.warning(
            Code::AtlasIndex,
            &owner.place_of("columns"),
            message,
            remedy,
        );
    }
    Some(atlas)
}

/// The path and the pixels of an `<image>`. The path of one that is embedded is empty.
fn read_image(
    tileset: &TiledTileset,
    image: &Element,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<(PathBuf, Arc<RgbaImage>)> {
    if let Some(base64) = embedded_base64(image) {
        let Some(bytes) = decode_base64(base64) else {
            let message = "the embedded image is damaged: its data is not Base64";
            findings.error(
                Code::MissingAtlas,
                &image.place,
                message,
                "save the file again in Tiled",
            );
            return None;
        };
        return match files.decode_picture(&bytes) {
            Ok(pixels) => Some((PathBuf::new(), pixels.into())),
            Err(error) => {
                findings.push(error.finding(
                    Code::MissingAtlas,
                    &image.place,
                    "the embedded image",
                ));
                None
            }
        };
    }
    let written = image.require("source", findings)?;
    let place = image.place_of("source");
    let path = tileset
        .path
        .with_file_name(written_path(written, &place, findings));
    match files.picture(&path) {
        Ok(pixels) => Some((path, pixels)),
        Err(error) => {
            let what = format!("the image {}", quoted(written));
            findings.push(error.finding(Code::MissingAtlas, &place, &what));
            None
        }
    }
}

/// The data of an image that lies in the file itself: in a `<data>` element, or in a `data:` URL.
fn embedded_base64(image: &Element) -> Option<&str> {
    match image.get("source") {
        None | Some("") => Some(&image.children("data").next()?.text),
        Some(source) => Some(source.strip_prefix("data:")?.split_once(";base64,")?.1),
    }
}

/// The flat colour of a tile whose picture cannot be had.
fn stand_in_color(id: u32) -> [u8; 4] {
    color::from_palette(id as usize % 360)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
