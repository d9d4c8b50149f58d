//! The cells of a tile layer, in any of Tiled's encodings.

use std::io::Read;

use base64::Engine;

use crate::{
    diagnostic::{Code, Findings},
    formats::{overlapping::check_size, syntax::Element},
};

/// Ids with their flips, top row first. 0 is an empty cell.
pub(super) struct Cells {
    pub width: usize,
    pub ids: Vec<u32>,
}

/// The tile layers in the order of the file, those in groups included.
pub(super) fn all(parent: &Element) -> Vec<&Element> {
    let mut layers = Vec::new();
    for child in &parent.children {
        match &*child.name {
            "layer" => layers.push(child),
            "group" => layers.extend(all(child)),
            _ => {}
        }
    }
    layers
}

/// Whether every second row or column of a map is shifted, as that of a hexagonal one is.
pub(super) fn is_staggered(map: &Element) -> bool {
    matches!(map.get("orientation"), Some("hexagonal" | "staggered"))
}

pub(super) fn read(map: &Element, layer: &Element, findings: &mut Findings) -> Option<Cells> {
    let Some(data) = layer.children("data").next() else {
        findings.error(
            Code::MissingField,
            &layer.place,
            "the layer has no `data`",
            "save the map again in Tiled",
        );
        return None;
    };
    // A layer of an infinite map has no chunk until it is painted.
    let is_blank =
        map.is_set("infinite") && data.children.is_empty() && data.text.trim().is_empty();
    if data.children("chunk").next().is_none() && !is_blank {
        return read_rectangle(layer, data, data, findings);
    }
    // An infinite map comes in chunks. The sample is the rectangle around what is painted.
    let (mut painted, mut cells_read) = (Vec::new(), 0);
    for chunk in data.children("chunk") {
        let [x, y] = ["x", "y"].map(|axis| {
            chunk
                .require(axis, findings)
                .and_then(|_| chunk.parsed::<i32>(axis, |_| true, "a whole number", findings))
        });
        let (left, top, cells) = (
            i64::from(x?),
            i64::from(y?),
            read_rectangle(chunk, data, chunk, findings)?,
        );
        cells_read += cells.ids.len();
        check_size(
            cells.width as u64,
            (cells_read / cells.width / 4) as u64,
            &layer.place,
            findings,
        )?;
        let placed = |(index, &id): (usize, &u32)| {
            (
                left + (index % cells.width) as i64,
                top + (index / cells.width) as i64,
                id,
            )
        };
        painted.extend(
            cells
                .ids
                .iter()
                .enumerate()
                .map(placed)
                .filter(|&(.., id)| id != 0),
        );
    }
    let span = |along: fn(&(i64, i64, u32)) -> i64| {
        let least = painted.iter().map(along).min().unwrap_or(0);
        (
            least,
            painted.iter().map(along).max().unwrap_or(0).abs_diff(least) + 1,
        )
    };
    let ((left, width), (top, height)) = (span(|cell| cell.0), span(|cell| cell.1));
    check_size(width, height, &layer.place, findings)?;
    let mut ids = vec![0; (width * height) as usize];
    for (x, y, id) in painted {
        ids[((y - top) * width as i64 + x - left) as usize] = id;
    }
    Some(Cells {
        width: width as usize,
        ids,
    })
}

/// `sized` has the width and height, `data` the encoding and `content` the cells.
fn read_rectangle(
    sized: &Element,
    data: &Element,
    content: &Element,
    findings: &mut Findings,
) -> Option<Cells> {
    let [width, height] =
        ["width", "height"].map(|side| sized.whole(side, None, 1..=u32::MAX, findings));
    let (width, height) = (width?, height?);
    check_size(width.into(), height.into(), &sized.place, findings)?;
    let count = (width * height) as usize;
    let ids = match data.get("encoding") {
        None => content
            .children("tile")
            .map(|tile| tile.get("gid").unwrap_or("0").parse().ok())
            .collect(),
        Some("csv") => content
            .text
            .trim()
            .trim_end_matches(',')
            .split(',')
            .map(|id| id.trim().parse().ok())
            .collect(),
        Some("base64") => unpack(&content.text, data.get("compression"), count),
        Some(_) => return data.mismatch("encoding", "csv or base64", findings),
    };
    let ids = ids.filter(|ids: &Vec<u32>| ids.len() == count);
    if ids.is_none() {
        let message =
            format!("the layer's data is damaged, or is not that of {width}x{height} cells");
        findings.error(
            Code::Syntax,
            &content.place,
            message,
            "save the map again in Tiled",
        );
    }
    Some(Cells {
        width: width as usize,
        ids: ids?,
    })
}

fn unpack(text: &str, compression: Option<&str>, count: usize) -> Option<Vec<u32>> {
    let text: String = text.split_whitespace().collect();
    let packed = base64::engine::general_purpose::STANDARD
        .decode(text)
        .ok()?;
    let reader: Box<dyn Read> = match compression {
        None | Some("") => Box::new(&packed[..]),
        Some("zlib") => Box::new(flate2::read::ZlibDecoder::new(&packed[..])),
        Some("gzip") => Box::new(flate2::read::GzDecoder::new(&packed[..])),
        Some("zstd") => Box::new(ruzstd::decoding::StreamingDecoder::new(&packed[..]).ok()?),
        Some(_) => return None,
    };
    let mut bytes = Vec::new();
    // One cell too many shows that there are too many, however far the rest would expand.
    reader
        .take(4 * (count as u64 + 1))
        .read_to_end(&mut bytes)
        .ok()?;
    Some(
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&id| u32::from_le_bytes(id))
            .collect(),
    )
}
