//! A small picture, and the few ways of marking it.

use image::{Rgba, RgbaImage, imageops};

use crate::palette::{Color, SHADE};

pub const SIZE: i32 = 24;
pub const MIDDLE: f32 = SIZE as f32 / 2.0;

#[derive(Clone)]
pub struct Canvas(RgbaImage);

impl Canvas {
    pub fn new() -> Self {
        Self(RgbaImage::new(SIZE as u32, SIZE as u32))
    }

    fn pixel(&mut self, x: i32, y: i32) -> Option<&mut Rgba<u8>> {
        self.0
            .get_pixel_mut_checked(x.try_into().ok()?, y.try_into().ok()?)
    }

    pub fn set(&mut self, x: i32, y: i32, color: Color) {
        if let Some(pixel) = self.pixel(x, y) {
            *pixel = Rgba((color << 8 | 0xff).to_be_bytes());
        }
    }

    /// Gives each pixel the colour, if any, that `shader` returns for it.
    pub fn paint(&mut self, mut shader: impl FnMut(i32, i32) -> Option<Color>) {
        for (x, y) in pixels() {
            if let Some(color) = shader(x, y) {
                self.set(x, y, color);
            }
        }
    }

    /// Darkens an ellipse.
    pub fn shadow(&mut self, center: (f32, f32), radii: (f32, f32)) {
        for (x, y) in pixels() {
            let (px, py) = center_of(x, y);
            let inside = ((px - center.0) / radii.0).hypot((py - center.1) / radii.1) < 1.0;
            if let Some(Rgba(pixel)) = self.pixel(x, y).filter(|_| inside) {
                let shade = (SHADE << 8 | 0x55).to_be_bytes();
                let mixed =
                    |at: usize| ((u16::from(pixel[at]) * 2 + u16::from(shade[at])) / 3) as u8;
                *pixel = if pixel[3] == 0 {
                    shade
                } else {
                    [mixed(0), mixed(1), mixed(2), 255]
                };
            }
        }
    }

    /// Draws rows of letters. A letter that is not among the `inks` leaves its pixel alone.
    pub fn stamp(&mut self, left: i32, top: i32, rows: &[&str], inks: &[(char, Color)]) {
        for (row, y) in rows.iter().zip(top..) {
            for (letter, x) in row.chars().zip(left..) {
                if let Some(&(_, color)) = inks.iter().find(|(ink, _)| *ink == letter) {
                    self.set(x, y, color);
                }
            }
        }
    }

    pub fn mirrored(&self) -> Self {
        Self(imageops::flip_horizontal(&self.0))
    }
}

pub fn pixels() -> impl Iterator<Item = (i32, i32)> {
    (0..SIZE).flat_map(|y| (0..SIZE).map(move |x| (x, y)))
}

pub fn center_of(x: i32, y: i32) -> (f32, f32) {
    (x as f32 + 0.5, y as f32 + 0.5)
}

/// A number in `0.0..1.0` that depends only on the arguments.
pub fn chance(x: i32, y: i32, seed: i32) -> f32 {
    let mut bits = (x * 7919 + y * 104_729).wrapping_add(seed.wrapping_mul(1_299_709)) as u32;
    for _ in 0..3 {
        bits = (bits ^ bits >> 15)
            .wrapping_mul(0x2c1b_3c6d)
            .wrapping_add(1);
    }
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// A whole number in `low..high` that depends only on the arguments.
pub fn pick(low: i32, high: i32, salt: i32, seed: i32) -> i32 {
    low + (chance(salt, 99, seed) * (high - low) as f32) as i32
}

/// Smooth noise in `-1.0..1.0` that dies away at the edges, so that tiles still join.
pub fn wobble(x: i32, y: i32, seed: i32) -> f32 {
    const GRAIN: i32 = 5;
    let tx = (x % GRAIN) as f32 / GRAIN as f32;
    let ty = (y % GRAIN) as f32 / GRAIN as f32;
    let corner = |dx, dy| chance(x / GRAIN + dx, y / GRAIN + dy, seed) * 2.0 - 1.0;
    let row = |dy| corner(0, dy) * (1.0 - tx) + corner(1, dy) * tx;
    let from_edge = x.min(y).min(SIZE - 1 - x).min(SIZE - 1 - y);
    (row(0) * (1.0 - ty) + row(1) * ty) * (from_edge as f32 / 3.0).min(1.0)
}

/// The rows of tiles of a drawing that covers several.
pub fn cut_up(
    columns: i32,
    rows: i32,
    shader: impl Fn(i32, i32) -> Option<Color>,
) -> Vec<Vec<Canvas>> {
    let tile = |column: i32, row: i32| {
        let mut canvas = Canvas::new();
        canvas.paint(|x, y| shader(column * SIZE + x, row * SIZE + y));
        canvas
    };
    (0..rows)
        .map(|row| (0..columns).map(|column| tile(column, row)).collect())
        .collect()
}

/// Lays rows of pictures out as one image.
pub fn sheet(rows: &[Vec<Canvas>]) -> RgbaImage {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut sheet = RgbaImage::new(
        columns as u32 * SIZE as u32,
        rows.len() as u32 * SIZE as u32,
    );
    for (row, y) in rows.iter().zip((0..).step_by(SIZE as usize)) {
        for (picture, x) in row.iter().zip((0..).step_by(SIZE as usize)) {
            imageops::replace(&mut sheet, &picture.0, x, y);
        }
    }
    sheet
}
