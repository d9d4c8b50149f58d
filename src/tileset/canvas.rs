//! Draws a rectangle of cells into one picture on the processor, as Tiled would.
//!
//! A picture of a large world does not fit in memory, so it is drawn a strip of pixel rows at a
//! time. A tall tile reaches out of its cell, so each strip draws every cell that can reach it, in
//! the painter's order: level by level, then sheet by sheet, then from the back to the front. A
//! pixel must come out the same wherever the strips are cut.

mod route_dots;

use std::{
    collections::HashMap,
    fmt,
    ops::{Range, RangeInclusive},
};

use glam::Vec2;
use image::RgbaImage;

use super::{Art, CellGrid, Drawn, PlacedObject, PlacedTile, Sheet, color};
use crate::generate::{
    crossing::Move,
    grid::{CellPos, Pose},
};

/// Draws a rectangle of cells as Tiled would, a strip at a time, so that a large picture need not
/// be in memory.
///
/// This type serves the command, and is no part of the API.
#[doc(hidden)]
pub struct Canvas<'a> {
    art: &'a Art,
    grid: CellGrid,
    /// In cells, as is the height.
    width: u32,
    height: u32,
    margins: CanvasMargins,
    /// The pictures that have been cut from their atlas and posed.
    pictures: HashMap<PosedLook, RgbaImage>,
    /// The objects that are shown, in the order of drawing.
    objects: Vec<ObjectOnCanvas<'a>>,
    /// The middle of each dot of a route, in pixels right and down in the whole picture.
    route: Vec<Vec2>,
}

struct ObjectOnCanvas<'a> {
    object: PlacedObject<'a>,
    /// The tile layer that it lies over.
    depth: i16,
    /// Its middle, in pixels right and down in the whole picture.
    middle: Vec2,
    /// How far its picture can reach from there.
    reach: f32,
    tint: [f32; 4],
}

/// An object's picture is cut off so many pixels from its middle, however far it is stretched.
const MAX_OBJECT_REACH: f32 = 2048.0;

/// The pixels that are added on each side of the picture, to make room for shifted layers.
#[derive(Default)]
struct CanvasMargins {
    left: i64,
    top: i64,
    right: i64,
    bottom: i64,
}

/// All that decides the pixels of a posed picture.
#[derive(PartialEq, Eq, Hash)]
struct PosedLook {
    first_frame: u32,
    tint: [u8; 4],
    pose: Pose,
}

/// When a picture is drawn. The fields are compared in turn, and the lowest is drawn first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PaintOrder {
    level: usize,
    sheet: Sheet,
    /// From [`CellGrid::order`].
    cell: (i64, i64),
}

/// A picture that is waiting to be drawn.
struct QueuedPicture<'t> {
    order: PaintOrder,
    /// The top-left pixel of its cell's bounding box, in the whole picture.
    cell_corner: (i64, i64),
    drawn: Drawn<'t>,
}

impl<'a> Canvas<'a> {
    /// A canvas of `width` by `height` cells.
    pub(crate) fn new(art: &'a Art, width: u32, height: u32) -> Self {
        let mut margins = CanvasMargins::default();
        for layer in &art.layers {
            let right = i64::from(layer.offset.0);
            let down = i64::from(layer.offset.1);
            margins.left = margins.left.max(-right);
            margins.top = margins.top.max(-down);
            margins.right = margins.right.max(right);
            margins.bottom = margins.bottom.max(down);
        }
        let grid = if art.is_pixel {
            CellGrid::square((1, 1))
        } else {
            art.grid
        };
        Self {
            art,
            grid,
            width,
            height,
            margins,
            pictures: HashMap::new(),
            objects: Vec::new(),
            route: Vec::new(),
        }
    }

    /// Draws some objects too, in a canvas whose south-west cell is `corner`.
    pub fn with_objects(
        mut self,
        corner: CellPos,
        objects: impl IntoIterator<Item = PlacedObject<'a>>,
    ) -> Self {
        let cell_size = Vec2::new(self.grid.size.0 as f32, self.grid.size.1 as f32);
        for object in objects {
            let Some((picture, tint)) = object.objects.shown(object.on_map()) else {
                continue;
            };
            let cell = object.cell() - corner;
            let (left, top) = self.corner(cell.x, cell.y);
            let offset = Vec2::from(object.offset()) * Vec2::new(1.0, -1.0);
            self.objects.push(ObjectOnCanvas {
                object,
                depth: object.objects.layers[object.on_map().layer].depth,
                middle: Vec2::new(left as f32, top as f32) + cell_size / 2.0 + offset,
                reach: picture.frame.center.length() + picture.frame.size.length() / 2.0,
                tint,
            });
        }
        let grid = self.grid;
        let layer = |each: &ObjectOnCanvas| (each.depth, each.object.on_map().layer);
        let foot = |each: &ObjectOnCanvas| each.middle.y - each.object.on_map().foot(grid);
        self.objects
            .sort_by(|a, b| layer(a).cmp(&layer(b)).then(foot(a).total_cmp(&foot(b))));
        self
    }

    /// Draws a route over all else, in a canvas whose south-west cell is `corner`.
    pub fn with_route(mut self, corner: CellPos, moves: &[Move]) -> Self {
        let cell_size = Vec2::new(self.grid.size.0 as f32, self.grid.size.1 as f32);
        for each in moves {
            let from = each.from - corner;
            let (left, top) = self.corner(from.x, from.y);
            let middle = Vec2::new(left as f32, top as f32) + cell_size / 2.0;
            let dots = route_dots::along(each).into_iter();
            self.route
                .extend(dots.map(|dot| middle + dot * cell_size * Vec2::new(1.0, -1.0)));
        }
        self
    }

    /// Draws the objects that lie over some tile layers onto a strip that begins at `first_row`.
    fn draw_objects(&self, depths: Range<i16>, strip: &mut RgbaImage, first_row: u32) {
        let first = self
            .objects
            .partition_point(|each| each.depth < depths.start);
        for each in self.objects[first..]
            .iter()
            .take_while(|each| each.depth < depths.end)
        {
            let middle = each.middle - Vec2::new(0.0, first_row as f32);
            if (-each.reach..strip.height() as f32 + each.reach).contains(&middle.y)
                && let Some((picture, top_left)) = each.object.picture(MAX_OBJECT_REACH)
            {
                let left = (each.middle.x + top_left.x).round() as i64;
                let top = (each.middle.y - top_left.y).round() as i64 - i64::from(first_row);
                color::draw_over(strip, &picture, left, top, each.tint);
            }
        }
    }

    /// The seconds that each moment of a loop of `moments` lasts, or `None` if they are all equal.
    pub fn uneven_seconds(&self, moments: u32) -> Option<&'a [f32]> {
        self.art.pace.uneven_seconds(moments)
    }

    /// The width and height of the whole picture, in pixels.
    pub fn size(&self) -> (u64, u64) {
        let columns = u64::from(self.width);
        let rows = u64::from(self.height);
        let cell_width = u64::from(self.grid.size.0);
        let cell_height = u64::from(self.grid.size.1);
        let mut width = columns * cell_width;
        let mut height = rows * cell_height;
        if self.grid.is_isometric {
            // Each step east or north moves by half a cell along both axes of the picture.
            width = (columns + rows) * cell_width / 2;
            height = (columns + rows) * cell_height / 2;
        }
        let margins = &self.margins;
        (
            width + (margins.left + margins.right).unsigned_abs(),
            height + (margins.top + margins.bottom).unsigned_abs(),
        )
    }

    /// Draws some `rows` of pixels, counted from the top, and returns them as RGBA.
    ///
    /// `column(x, y)` gives the tiles, lowest level first, that lie `x` cells east and `y` cells
    /// north of the south-west cell. Of an animation, the first frame is drawn. Tiles of another
    /// tileset are left out.
    pub fn paint<'t, Column: IntoIterator<Item = PlacedTile<'t>>>(
        &mut self,
        rows: Range<u32>,
        column: impl Fn(u32, u32) -> Column,
    ) -> Vec<u8> {
        let mut queue = Vec::new();
        for line in self.lines_reaching(&rows) {
            for (x, y) in self.cells_in_line(line) {
                self.enqueue(x, y, column(x as u32, y as u32), &mut queue);
            }
        }
        queue.sort_by_key(|picture| picture.order);

        let (width, _) = self.size();
        let mut strip = RgbaImage::new(width.try_into().unwrap_or(0), rows.len() as u32);
        // The objects over all tile layers below this one have been drawn.
        let mut depth = i16::MIN;
        for picture in queue {
            let layer = picture.order.sheet.layer;
            if layer > depth {
                self.draw_objects(depth..layer, &mut strip, rows.start);
                depth = layer;
            }
            self.draw(&picture, &mut strip, rows.start);
        }
        self.draw_objects(depth..i16::MAX, &mut strip, rows.start);
        route_dots::draw(&self.route, self.grid.size.0, &mut strip, rows.start);
        strip.into_raw()
    }

    /// Adds the pictures of one column of tiles to `queue`.
    fn enqueue<'t>(
        &self,
        x: i64,
        y: i64,
        column: impl IntoIterator<Item = PlacedTile<'t>>,
        queue: &mut Vec<QueuedPicture<'t>>,
    ) {
        let cell = self.grid.order(x, y);
        let cell_corner = self.corner(x, y);
        for (level, tile) in column.into_iter().enumerate() {
            if !std::ptr::eq(tile.art, self.art) {
                continue;
            }
            for drawn in tile.drawn() {
                let sheet = drawn.placing.sheet;
                queue.push(QueuedPicture {
                    order: PaintOrder { level, sheet, cell },
                    cell_corner,
                    drawn,
                });
            }
        }
    }

    /// Draws a picture, unless its layer is hidden, onto a strip that begins at `first_row`.
    fn draw(&mut self, queued: &QueuedPicture, strip: &mut RgbaImage, first_row: u32) {
        let Drawn { look, placing, .. } = queued.drawn;
        let Some(tint) = self.art.tint(placing.sheet) else {
            return;
        };
        let key = PosedLook {
            first_frame: look.first,
            tint: look.tint,
            pose: placing.pose,
        };
        let picture = self
            .pictures
            .entry(key)
            .or_insert_with(|| placing.pose.apply(&self.art.still(look)));
        let area = queued.drawn.area(self.art);
        let (cell_left, cell_top) = queued.cell_corner;
        let left = cell_left + i64::from(area.left);
        let top = cell_top + i64::from(area.top) - i64::from(first_row);
        color::draw_over(strip, picture, left, top, tint);
    }

    /// The top-left pixel of a cell's bounding box, in the whole picture.
    fn corner(&self, x: i64, y: i64) -> (i64, i64) {
        let (left, top) = self.grid.corner(x, y);
        // The north-west cell is the highest on both kinds of grid.
        let (_, highest_top) = self.grid.corner(0, i64::from(self.height) - 1);
        (
            self.margins.left + left,
            self.margins.top + top - highest_top,
        )
    }

    /// The lines of cells whose pictures can reach into some rows of pixels.
    ///
    /// A line is the cells at one height in the picture: a row on a square grid, and a diagonal on
    /// an isometric grid, where lines are half a cell apart. Line 0 has the north-west cell.
    fn lines_reaching(&self, rows: &Range<u32>) -> RangeInclusive<i64> {
        let lines_per_cell = if self.grid.is_isometric { 2 } else { 1 };
        let cell_height = i64::from(self.grid.size.1);
        let line_at =
            |row: i64| ((row - self.margins.top) * lines_per_cell).div_euclid(cell_height);
        let reach = self.art.reach();
        let first = line_at(i64::from(rows.start) - i64::from(reach.bottom()));
        let last = line_at(i64::from(rows.end) - i64::from(reach.top));
        first..=last
    }

    /// The cells of the canvas that are in a line, from the west.
    fn cells_in_line(&self, line: i64) -> impl Iterator<Item = (i64, i64)> {
        let height = i64::from(self.height);
        let is_isometric = self.grid.is_isometric;
        (0..i64::from(self.width)).filter_map(move |x| {
            let rows_from_north = if is_isometric { line - x } else { line };
            let y = height - 1 - rows_from_north;
            (0..height).contains(&y).then_some((x, y))
        })
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({}x{})", self.width, self.height)
    }
}
