//! Each tile's `color`, `index` or `frames`.

use std::sync::Arc;

use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity},
    read::{
        Files, fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{
        Art, Catalog, CellGrid, Cutout, Look, MAX_TILE_SIZE, Tile, TileCell, TileIndex, color,
    },
};

const ATLAS_FIELDS: &[&str] = &[
    "image",
    "tile_size",
    "margin",
    "spacing",
    "transparent",
    "offset",
];
const DEFAULT_FPS: f64 = 4.0;

/// Turns what tiles say about their looks into [`Art`].
pub(super) struct LooksReader {
    pub art: Art,
    names_atlas: bool,
    /// Whether an atlas is reported as unusable, so that indices mean nothing.
    lacks_atlas: bool,
}

impl LooksReader {
    pub fn new(root: &Record, files: &mut Files, findings: &mut Findings) -> Self {
        let (mut art, atlases) = (Art::default(), root.get("atlas"));
        // The size is read, and any mistake in it reported, once the pictures are known.
        art.has_own_grid = root.get("cell_size").is_some();
        let items = atlases
            .and_then(|value| value.one_or_more(Code::BadValue, findings))
            .unwrap_or_default();
        for &item in &items {
            if let Some(record) = Record::read(item, "an atlas", ATLAS_FIELDS, findings) {
                fields::add_atlas(&record, "image", &mut art, files, findings);
            }
        }
        Self {
            lacks_atlas: art.atlases().len() != items.len(),
            art,
            names_atlas: atlases.is_some(),
        }
    }

    /// For tiles that are added to imported ones, and use their atlases.
    pub fn beside_import(art: Art) -> Self {
        Self {
            names_atlas: !art.atlases().is_empty(),
            art,
            lacks_atlas: false,
        }
    }

    /// The looks of one cell of a big tile, whose own are the top left picture of a rectangle of the atlas.
    pub fn of_piece(
        &mut self,
        looks: &[Look],
        tile_cell: TileCell,
        tile: &Record,
        findings: &mut Findings,
    ) -> Arc<[Look]> {
        let (right, down) = (
            u32::from(tile_cell.offset[0]),
            u32::from(tile_cell.size[1] - 1 - tile_cell.offset[1]),
        );
        let mut own = looks.to_vec();
        for look in &mut own {
            let mut frames = Vec::from_iter(self.art.frames(look));
            for frame in &mut frames {
                let (columns, rows) = self.art.atlases()[frame.atlas].grid();
                let (column, row) = (frame.index % columns, frame.index / columns);
                if column + u32::from(tile_cell.size[0]) <= columns
                    && row + u32::from(tile_cell.size[1]) <= rows
                {
                    frame.index += down * columns + right;
                } else if tile_cell.is_anchor() {
                    let message = format!(
                        "{}x{} pictures from column {column} of row {row} reach out of the atlas, which has {columns} columns and {rows} rows",
                        tile_cell.size[0], tile_cell.size[1]
                    );
                    findings.error(
                        Code::AtlasIndex,
                        &tile.key_place("size"),
                        message,
                        "give the `index` of the rectangle's top left picture",
                    );
                }
            }
            if !frames.is_empty() {
                *look = self.art.animation(&frames, look.fps);
            }
        }
        own.into()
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
            .and_then(|color| fields::read_color(color, findings));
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
            let cutouts = frames
                .iter()
                .map(|(index, place)| self.cutout(*index, place, tile, name, findings));
            if let Some(cutouts) = all_or_none::<_, Vec<_>>(cutouts) {
                looks.push(
                    self.art
                        .animation(&cutouts, fps.unwrap_or(DEFAULT_FPS) as f32),
                );
            }
        }
        if looks.is_empty() {
            looks.push(self.art.flat(color.unwrap_or(color::from_palette(number))));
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
        if self.lacks_atlas {
            return None;
        }
        let count = match self.art.cutout(index) {
            Ok(cutout) => return Some(cutout),
            Err(count) => count,
        };
        let label = if *place == tile.place {
            format!("with no `index`, a tile takes its place in the list: {index}")
        } else {
            format!("no picture {index}")
        };
        let finding = self.art.atlases().last()?.outside(count, place);
        findings.push(finding.with_label(place, label).with_tiles(name));
        None
    }
}

fn read_indices(value: Value, findings: &mut Findings) -> Option<Vec<(u32, Place)>> {
    let items = value.one_or_more(Code::BadValue, findings)?;
    let index = |item: &Value| Some((item.whole(0..=u32::MAX, findings)?, item.place()));
    all_or_none(items.iter().map(index))
}

/// One list of frames, or a list of such lists.
fn read_animations(value: Value, findings: &mut Findings) -> Option<Vec<Vec<(u32, Place)>>> {
    let items = value.one_or_more(Code::BadValue, findings)?;
    if !items.iter().any(|item| item.is_list()) {
        return Some(vec![read_indices(value, findings)?]);
    }
    all_or_none(items.iter().map(|&item| read_indices(item, findings)))
}

/// `beneath`: a tile's name, a colour, or the index of a picture in the atlases.
pub(super) fn put_beneath(value: Value, catalog: &mut Catalog, findings: &mut Findings) {
    let text = value
        .parse::<String>()
        .or_else(|| Some(value.parse::<u32>()?.to_string()));
    let Some(text) =
        text.or_else(|| value.mismatch("a tile's name, a colour or a picture's index", findings))
    else {
        return;
    };
    let named = TileIndex::new(catalog)
        .find(&text, None)
        .filter(|_| value.parse::<u32>().is_none());
    let look = match (named, text.parse::<u32>(), catalog.art.atlases().last()) {
        (Some(variants), ..) => catalog.variants[usize::from(variants[0])].looks[0],
        (None, Ok(index), Some(last)) => match catalog.art.cutout(index) {
            Ok(cutout) => catalog.art.animation(&[cutout], 0.0),
            Err(count) => return findings.push(last.outside(count, &value.place())),
        },
        _ => match color::parse(&text).filter(|_| text.starts_with('#')) {
            Some(color) => catalog.art.flat(color),
            None => {
                return Tile::report_unknown(
                    &text,
                    &value.place(),
                    catalog.tiles.iter().map(Tile::name),
                    findings,
                );
            }
        },
    };
    catalog.art.beneath = Some(look);
}

/// `cell_size` and `isometric`.
pub(super) fn set_grid(root: &Record, art: &mut Art, findings: &mut Findings) -> Option<()> {
    if root.get("cell_size").is_none() && root.get("isometric").is_none() {
        return Some(());
    }
    let is_isometric = root.flag("isometric", art.grid.is_isometric, findings)?;
    let usual = match art.tile_size() {
        size if !is_isometric || art.grid.is_isometric => size,
        (width, _) if art.atlases().is_empty() => (2 * width, width),
        (width, _) => (width, width.div_ceil(2)),
    };
    let size = root.get_or("cell_size", usual, |size| {
        fields::read_pair(size, 1..=MAX_TILE_SIZE, findings)
    })?;
    art.set_grid(CellGrid {
        size,
        is_isometric,
        ..art.grid
    });
    Some(())
}
