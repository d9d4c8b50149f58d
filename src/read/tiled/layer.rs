//! The layers of a map, and their cells in any of Tiled's encodings.

use std::io::Read;

use base64::Engine;

use crate::{
    diagnostic::{Code, Finding, Findings, Place},
    generate::grid::{CellPos, Pose, Window},
    read::syntax::Element,
    tileset::{CellGrid, Layer, MAX_TILE_SIZE, color},
};

/// Of one layer, and of all that are read. Empty cells count.
pub(super) const MAX_CELLS: u64 = 1 << 23;
pub(super) const MAX_CELLS_IN_ALL: u64 = 1 << 26;

/// The cells of a layer: one rectangle, or the chunks of an infinite map.
pub(super) struct Cells {
    chunks: Vec<Chunk>,
    is_infinite: bool,
}

struct Chunk {
    left: i32,
    top: i32,
    width: usize,
    /// With their flips, top row first. 0 is an empty cell.
    ids: Vec<u32>,
}

impl Cells {
    /// The column, the row from the top and the id of each cell that has a tile.
    pub fn painted(&self) -> impl Iterator<Item = (i32, i32, u32)> {
        self.chunks.iter().flat_map(
            |Chunk {
                 left,
                 top,
                 width,
                 ids,
             }| {
                let rows = (*top..).zip(ids.chunks(*width));
                rows.flat_map(move |(row, ids)| {
                    (*left..)
                        .zip(ids)
                        .filter(|(_, id)| **id != 0)
                        .map(move |(x, &id)| (x, row, id))
                })
            },
        )
    }

    /// Two opposite ones of the layer, or on an infinite map of what is painted.
    pub fn corners(&self) -> Vec<(i64, i64)> {
        let bounds = match &self.chunks[..] {
            [only] if !self.is_infinite => Some(Window {
                x: 0,
                y: 0,
                width: only.width,
                height: only.ids.len() / only.width,
            }),
            _ => Window::around(
                self.painted()
                    .map(|(x, row, _)| CellPos::new(x.into(), row.into())),
            ),
        };
        bounds
            .into_iter()
            .flat_map(
                |Window {
                     x,
                     y,
                     width,
                     height,
                 }| [(x, y), (x + width as i64 - 1, y + height as i64 - 1)],
            )
            .collect()
    }
}

/// That which the flips of a cell's id give.
pub(super) fn pose_of(id: u32) -> Pose {
    Pose::from_flips([29, 31, 30].map(|bit| id >> bit & 1 == 1))
}

/// A layer of any kind, with what it takes from its groups.
#[derive(Clone)]
pub(super) struct Found<'a> {
    pub element: &'a Element,
    /// Its own and those of its groups, and each of those as a path such as `Group/Layer`.
    pub names: Vec<String>,
    pub style: Layer,
}

/// In the order of the file, which is lowest first.
pub(super) fn all<'a>(map: &'a Element, findings: &mut Findings) -> Vec<Found<'a>> {
    let style = Layer {
        name: String::new(),
        tint: [1.0; 4],
        offset: (0, 0),
        is_drawn: true,
    };
    within(
        &Found {
            element: map,
            names: Vec::new(),
            style,
        },
        findings,
    )
}

fn within<'a>(group: &Found<'a>, findings: &mut Findings) -> Vec<Found<'a>> {
    let mut layers = Vec::new();
    let is_layer = |child: &&Element| {
        matches!(
            &*child.name,
            "layer" | "group" | "objectgroup" | "imagelayer"
        )
    };
    for element in group.element.children.iter().filter(is_layer) {
        let name = element.get("name").unwrap_or_default();
        let mut names = group.names.clone();
        let path = names.last().map(|path| format!("{path}/{name}"));
        names.extend([name.to_owned()].into_iter().chain(path));
        let mut number = |name: &str, default: f32| {
            element
                .parsed(
                    name,
                    |number: &f32| number.is_finite(),
                    "a number",
                    findings,
                )
                .unwrap_or(default)
        };
        let shifted = |outer: i32, own: f32| {
            outer
                .saturating_add(own.round() as i32)
                .clamp(-CellGrid::MAX_OFFSET, CellGrid::MAX_OFFSET)
        };
        let offset = (
            shifted(group.style.offset.0, number("offsetx", 0.0)),
            shifted(group.style.offset.1, number("offsety", 0.0)),
        );
        let mut tint = element.get("tintcolor").and_then(tint).unwrap_or([1.0; 4]);
        tint[3] *= number("opacity", 1.0).clamp(0.0, 1.0);
        let style = Layer {
            name: name.into(),
            tint: [0, 1, 2, 3].map(|channel| tint[channel] * group.style.tint[channel]),
            offset,
            is_drawn: group.style.is_drawn
                && (element.get("visible").is_none() || element.is_set("visible")),
        };
        let found = Found {
            element,
            names,
            style,
        };
        if element.name == "group" {
            layers.extend(within(&found, findings));
        } else {
            layers.push(found);
        }
    }
    layers
}

/// Tiled writes the opacity first.
fn tint(text: &str) -> Option<[f32; 4]> {
    let mut channels = color::parse(text)?;
    if text.trim().trim_start_matches('#').len() == 8 {
        channels.rotate_left(1);
    }
    Some(channels.map(|channel| f32::from(channel) / 255.0))
}

/// `None` unless it is a map that says how large its cells are.
pub(super) fn grid(map: &Element, findings: &mut Findings) -> Option<CellGrid> {
    let [width, height] = ["tilewidth", "tileheight"].map(|side| {
        map.get(side).filter(|_| map.name == "map")?;
        map.whole(side, None, 1..=MAX_TILE_SIZE, findings)
    });
    let (is_isometric, order) = (
        map.get("orientation") == Some("isometric"),
        map.get("renderorder").unwrap_or_default(),
    );
    Some(CellGrid {
        size: (width?, height?),
        is_isometric,
        is_reversed: (order.starts_with("left"), order.ends_with("up")),
    })
}

/// The cells that a layer says it has. A few bytes can unpack to millions, so this is asked before it is read.
pub(super) fn stated_cells(layer: &Element) -> u64 {
    let cells = |sized: &Element| {
        let side = |name| sized.get(name)?.trim().parse::<u32>().ok();
        let cells = u64::from(side("width")?) * u64::from(side("height")?);
        // One that is larger is refused unread.
        Some(cells.min(MAX_CELLS))
    };
    let chunks = layer.grandchildren("data", "chunk").filter_map(cells);
    chunks
        .reduce(|all, own| all + own)
        .or(cells(layer))
        .unwrap_or(0)
}

/// Those with a tile. A layer that is not read counts as painted, so that its mistake is met.
pub(super) fn painted<'a>(
    map: &Element,
    layers: impl Iterator<Item = &'a Element>,
) -> impl Iterator<Item = &'a Element> {
    let mut total = 0;
    layers.filter(move |layer| {
        total += stated_cells(layer);
        total > MAX_CELLS_IN_ALL
            || read(map, layer, 1 << 20, &mut Findings::default())
                .is_none_or(|cells| cells.painted().next().is_some())
    })
}

pub(super) fn has_paint(map: &Element) -> bool {
    let layers = all(map, &mut Findings::default()).into_iter();
    let drawn = layers.filter(|found| found.element.name == "layer" && found.style.is_drawn);
    painted(map, drawn.map(|found| found.element))
        .next()
        .is_some()
}

pub(super) fn unknown_tile(id: u32, layer: &Place) -> Finding {
    Finding::error(
        Code::UnknownTile,
        layer,
        format!("the layer has tile {id}, which is in none of the map's tilesets"),
        "erase it in Tiled",
    )
}

/// `None` if it is, which is reported.
pub(super) fn refuse_staggered(map: &Element, findings: &mut Findings) -> Option<()> {
    if is_staggered(map) {
        findings.error(
            Code::BadValue,
            &map.place_of("orientation"),
            "hexagonal and staggered grids are not supported, so this map cannot be learnt",
            "use a map whose cells have four neighbours: an orthogonal or an isometric one",
        );
        return None;
    }
    Some(())
}

/// Whether every second row or column of a map is shifted, as that of a hexagonal one is.
pub(super) fn is_staggered(map: &Element) -> bool {
    matches!(map.get("orientation"), Some("hexagonal" | "staggered"))
}

pub(super) fn read(
    map: &Element,
    layer: &Element,
    most_cells: u64,
    findings: &mut Findings,
) -> Option<Cells> {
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
        return Some(Cells {
            chunks: vec![read_rectangle(layer, data, data, most_cells, findings)?],
            is_infinite: false,
        });
    }
    let (mut chunks, mut cells_left) = (Vec::new(), most_cells);
    for chunk in data.children("chunk") {
        let [left, top] = ["x", "y"].map(|axis| {
            chunk.require(axis, findings)?;
            chunk.parsed(
                axis,
                |along: &i32| along.unsigned_abs() < 1 << 30,
                "a whole number of up to nine digits",
                findings,
            )
        });
        let own = read_rectangle(chunk, data, chunk, cells_left, findings)?;
        cells_left -= own.ids.len() as u64;
        chunks.push(Chunk {
            left: left?,
            top: top?,
            ..own
        });
    }
    Some(Cells {
        chunks,
        is_infinite: true,
    })
}

/// `sized` has the width and height, `data` the encoding and `content` the cells.
fn read_rectangle(
    sized: &Element,
    data: &Element,
    content: &Element,
    most_cells: u64,
    findings: &mut Findings,
) -> Option<Chunk> {
    let [width, height] =
        ["width", "height"].map(|side| sized.whole(side, None, 1..=u32::MAX, findings));
    let (width, height) = (width?, height?);
    if u64::from(width) * u64::from(height) > most_cells {
        let message = format!(
            "{width}x{height} cells take the layer past its limit, which leaves room for {most_cells}"
        );
        findings.error(
            Code::Limit,
            &sized.place,
            message,
            "cut out a part that shows every feature",
        );
        return None;
    }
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
    Some(Chunk {
        left: 0,
        top: 0,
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
