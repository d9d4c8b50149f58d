use std::{collections::HashMap, fmt, ops::Range};

use image::RgbaImage;

use super::{Art, CellGrid, Drawn, PlacedTile, color};
use crate::generate::grid::Pose;

/// Draws a rectangle of cells as Tiled would, a strip at a time, so that a large picture need not be in memory.
///
/// It serves the command, and is no part of the API.
#[doc(hidden)]
pub struct Canvas<'a> {
    art: &'a Art,
    grid: CellGrid,
    width: u32,
    height: u32,
    /// The pixels that shifted layers add on the left, at the top, on the right and at the bottom.
    margins: [i64; 4],
    /// By the first frame, the tint and the pose.
    pictures: HashMap<(u32, [u8; 4], Pose), RgbaImage>,
}

impl<'a> Canvas<'a> {
    pub(crate) fn new(art: &'a Art, width: u32, height: u32) -> Self {
        let offsets = art.layers.iter().map(|layer| {
            [
                -layer.offset.0,
                -layer.offset.1,
                layer.offset.0,
                layer.offset.1,
            ]
        });
        Self {
            art,
            grid: if art.is_pixel {
                CellGrid::square((1, 1))
            } else {
                art.grid
            },
            width,
            height,
            margins: [0, 1, 2, 3].map(|side| {
                offsets
                    .clone()
                    .map(|offset| i64::from(offset[side]))
                    .fold(0, i64::max)
            }),
            pictures: HashMap::new(),
        }
    }

    /// The width and height of the whole picture, in pixels.
    pub fn size(&self) -> (u64, u64) {
        let (width, height, (across, down)) = (
            u64::from(self.width),
            u64::from(self.height),
            self.grid.size,
        );
        let (across, down) = if self.grid.is_isometric {
            (
                (width + height) * u64::from(across) / 2,
                (width + height) * u64::from(down) / 2,
            )
        } else {
            (width * u64::from(across), height * u64::from(down))
        };
        let [left, top, right, bottom] = self.margins.map(i64::unsigned_abs);
        (left + across + right, top + down + bottom)
    }

    /// Some rows of pixels as RGBA, counted from the top. `column` gives the tiles, lowest level first, of the
    /// cell so far east and north of the south-west one. Of an animation, the first frame is drawn.
    pub fn paint<'t, Column: IntoIterator<Item = PlacedTile<'t>>>(
        &mut self,
        rows: Range<u32>,
        column: impl Fn(u32, u32) -> Column,
    ) -> Vec<u8> {
        let mut strip = RgbaImage::new(self.size().0.try_into().unwrap_or(0), rows.len() as u32);
        let mut items: Vec<(_, (i64, i64), Drawn)> = Vec::new();
        for (x, y) in self.cells_near(&rows) {
            for (level, tile) in column(x as u32, y as u32).into_iter().enumerate() {
                if std::ptr::eq(tile.art, self.art) {
                    let with_order = |drawn: Drawn<'t>| {
                        (
                            (level, drawn.placing.sheet, self.grid.order(x, y)),
                            self.corner(x, y),
                            drawn,
                        )
                    };
                    items.extend(tile.drawn().map(with_order));
                }
            }
        }
        items.sort_by_key(|(order, ..)| *order);
        for (_, (left, top), drawn) in items {
            let Some(tint) = self.art.tint(drawn.placing.sheet) else {
                continue;
            };
            let (key, area) = (
                (drawn.look.first, drawn.look.tint, drawn.placing.pose),
                drawn.area(self.art),
            );
            let picture = self
                .pictures
                .entry(key)
                .or_insert_with(|| key.2.apply(&self.art.still(drawn.look)));
            color::draw_over(
                &mut strip,
                picture,
                left + i64::from(area.left),
                top + i64::from(area.top) - i64::from(rows.start),
                tint,
            );
        }
        strip.into_raw()
    }

    /// The top left of a cell's bounding box in the picture.
    fn corner(&self, x: i64, y: i64) -> (i64, i64) {
        let (left, top) = self.grid.corner(x, y);
        (
            self.margins[0] + left,
            self.margins[1] + top - self.grid.corner(0, i64::from(self.height) - 1).1,
        )
    }

    /// The cells whose pictures can reach into some rows.
    fn cells_near(&self, rows: &Range<u32>) -> impl Iterator<Item = (i64, i64)> + use<> {
        let (width, height, is_isometric) = (
            i64::from(self.width),
            i64::from(self.height),
            self.grid.is_isometric,
        );
        let reach = self.art.reach();
        // Lines across the picture are counted from the north-west cell.
        let line = |row: i64| {
            ((row - self.margins[1]) * if is_isometric { 2 } else { 1 })
                .div_euclid(self.grid.size.1.into())
        };
        let lines = line(i64::from(rows.start) - i64::from(reach.bottom()))
            ..=line(i64::from(rows.end) - i64::from(reach.top));
        lines.flat_map(move |line| {
            let from_north = move |x: i64| if is_isometric { line - x } else { line };
            (0..width)
                .map(move |x| (x, height - 1 - from_north(x)))
                .filter(move |(_, y)| (0..height).contains(y))
        })
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({}x{})", self.width, self.height)
    }
}
