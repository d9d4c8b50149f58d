//! The `atlas`, and each tile's `color`, `index` or `frames`.

use std::sync::Arc;

use super::{Record, Value};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    tileset::{
        Art, Files, Look,
        art::{Cutout, FLAT_TILE_SIZE, MAX_TILE_SIZE, palette_color},
        atlas::Atlas,
        files::{FileError, written_path},
    },
};

const ATLAS_FIELDS: &[&str] = &["image", "tile_size", "margin", "spacing"];
const DEFAULT_FPS: f64 = 4.0;

/// Turns what tiles say about their looks into [`Art`].
pub(super) struct Studio {
    pub art: Art,
    pub names_atlas: bool,
    /// `None` also if the atlas has been reported as unusable.
    atlas: Option<Atlas>,
}

impl Studio {
    pub fn new(atlas: Option<Value>, files: &mut Files, findings: &mut Findings) -> Self {
        let read = atlas.and_then(|atlas| read_atlas(atlas, files, findings));
        let flat = (FLAT_TILE_SIZE, FLAT_TILE_SIZE);
        Self {
            art: Art::new(read.as_ref().map_or(flat, |atlas| atlas.tile_size)),
            names_atlas: atlas.is_some(),
            atlas: read,
        }
    }

    pub fn check_can_turn(&self, place: &Place, findings: &mut Findings) {
        let (width, height) = self.art.tile_size();
        if width != height {
            findings.error(
                Code::BadValue,
                place,
                format!("a picture of {width}x{height} pixels does not fit its cell once turned"),
                "use square pictures, or draw each turn as a tile of its own",
            );
        }
    }

    /// The looks of the tile at `number` in the list. After a mistake they are a flat colour, so
    /// that its rules can still be checked and shown.
    pub fn looks(
        &mut self,
        tile: &Record,
        number: usize,
        name: Option<&str>,
        findings: &mut Findings,
    ) -> Arc<[Look]> {
        tile.has_at_most_one(&["index", "frames"], Code::BadValue, findings);
        let color = tile
            .get("color")
            .and_then(|color| read_color(color, findings));
        let fps = tile
            .get("fps")
            .and_then(|fps| fps.number(0.01..=240.0, findings));
        let choices = match (tile.get("index"), tile.get("frames")) {
            (Some(index), _) => read_indices(index, findings)
                .map(|indices| indices.into_iter().map(|index| vec![index]).collect()),
            (_, Some(frames)) => read_animations(frames, findings),
            _ if self.names_atlas && tile.get("color").is_none() => {
                Some(vec![vec![(number as u32, tile.place.clone())]])
            }
            _ => None,
        };
        let mut looks = Vec::new();
        for frames in choices.unwrap_or_default() {
            let cutouts: Vec<_> = (frames.iter())
                .map(|(index, place)| self.cutout(*index, place, tile, name, findings))
                .collect();
            if let Some(cutouts) = cutouts.into_iter().collect() {
                looks.push(
                    self.art
                        .animation(cutouts, fps.unwrap_or(DEFAULT_FPS) as f32),
                );
            }
        }
        if looks.is_empty() {
            looks.push(self.art.flat(color.unwrap_or(palette_color(number))));
        }
        looks.into()
    }

    fn cutout(
        &self,
        index: u32,
        place: &Place,
        tile: &Record,
        name: Option<&str>,
        findings: &mut Findings,
    ) -> Option<Cutout> {
        if !self.names_atlas {
            let (message, remedy) = (
                "a tile names a picture, but the tileset has no atlas, so it is drawn in a flat colour",
                r#"add one, as in `atlas: (image: "tiles.png", tile_size: (16, 16))`"#,
            );
            findings.push(
                Finding::error(Code::MissingAtlas, place, message, remedy)
                    .with_severity(Severity::Warning),
            );
        }
        let cutout = self.atlas.as_ref().and_then(|atlas| atlas.cutout(index));
        if let (Some(atlas), None) = (&self.atlas, &cutout) {
            let is_implied = *place == tile.place;
            findings.push(outside(atlas, index, is_implied, place).with_tiles(name));
        }
        cutout
    }
}

fn outside(atlas: &Atlas, index: u32, is_implied: bool, place: &Place) -> Finding {
    let (columns, rows) = atlas.grid();
    let count = columns * rows;
    let message = format!("a picture index is outside the atlas, which has {count} pictures");
    let remedy = format!(
        "use an `index` from 0 to {}, or check `tile_size`",
        count - 1
    );
    let label = if is_implied {
        format!("with no `index`, a tile takes its place in the list: {index}")
    } else {
        format!("no picture {index}")
    };
    let (width, height) = atlas.tile_size;
    Finding::error(Code::AtlasIndex, place, message, remedy)
        .with_label(place, label)
        .with_note(format!(
            "it has {columns} columns and {rows} rows of {width}x{height} pixels"
        ))
}

fn read_atlas(value: Value, files: &mut Files, findings: &mut Findings) -> Option<Atlas> {
    let record = Record::read(value, "an atlas", ATLAS_FIELDS, findings)?;
    let image = record
        .require("image", r#""tiles.png""#, findings)
        .and_then(|value| {
            let path = value.text("a path", findings)?;
            let what = format!("the atlas {}", quoted(&path));
            let report = |error: FileError| {
                findings.push(error.finding(Code::MissingAtlas, &value.place(), &what))
            };
            files.picture(&written_path(&path)).map_err(report).ok()
        });
    let size = record.require("tile_size", "(16, 16)", findings);
    let tile_size = size.and_then(|size| read_tile_size(size, findings));
    let [margin, spacing] = ["margin", "spacing"].map(|field| match record.get(field) {
        Some(value) => value.whole(0..=MAX_TILE_SIZE, findings),
        None => Some(0),
    });
    let atlas = Atlas {
        image: Arc::new(image?),
        tile_size: tile_size?,
        margin: margin?,
        spacing: spacing?,
    };
    if atlas.cutout(0).is_none() {
        let (width, height) = atlas.image.dimensions();
        findings.error(
            Code::AtlasIndex,
            &size?.place(),
            format!("not one picture of this size fits in the atlas of {width}x{height} pixels"),
            "check `tile_size` and `margin`",
        );
        return None;
    }
    Some(atlas)
}

fn read_tile_size(value: Value, findings: &mut Findings) -> Option<(u32, u32)> {
    let expected = "a width and a height in pixels, such as `(16, 16)`";
    let [width, height] = value.items(expected, findings)?[..] else {
        return value.mismatch(expected, findings);
    };
    let [width, height] = [width, height].map(|side| side.whole(1..=MAX_TILE_SIZE, findings));
    width.zip(height)
}

fn read_indices(value: Value, findings: &mut Findings) -> Option<Vec<(u32, Place)>> {
    let items = value.one_or_more(Code::BadValue, findings)?;
    let indices: Vec<_> = (items.iter())
        .map(|item| Some((item.whole(0..=u32::MAX, findings)?, item.place())))
        .collect();
    indices.into_iter().collect()
}

/// One list of frames, or a list of such lists.
fn read_animations(value: Value, findings: &mut Findings) -> Option<Vec<Vec<(u32, Place)>>> {
    let items = value.one_or_more(Code::BadValue, findings)?;
    if !items.iter().any(|item| item.is_list()) {
        return Some(vec![read_indices(value, findings)?]);
    }
    let animations: Vec<_> = items
        .iter()
        .map(|&item| read_indices(item, findings))
        .collect();
    animations.into_iter().collect()
}

fn read_color(value: Value, findings: &mut Findings) -> Option<[u8; 4]> {
    let text = value.text("a colour", findings)?;
    parse_color(&text).or_else(|| value.mismatch(r##"a colour such as `"#3b6ea5"`"##, findings))
}

/// `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`. The `#` may be left out.
fn parse_color(text: &str) -> Option<[u8; 4]> {
    let digits = text.strip_prefix('#').unwrap_or(text).chars();
    let digits: Vec<u32> = digits
        .map(|digit| digit.to_digit(16))
        .collect::<Option<_>>()?;
    let per_channel = match digits.len() {
        3 | 4 => 1,
        6 | 8 => 2,
        _ => return None,
    };
    let mut color = [255; 4];
    for (channel, digits) in color.iter_mut().zip(digits.chunks(per_channel)) {
        *channel = (digits[0] * 16 + digits[per_channel - 1]) as u8;
    }
    Some(color)
}
