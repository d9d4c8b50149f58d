//! Writes a map as an animated GIF, with one frame for each moment of its world.

use std::io::{self, Write};

use bevy_wfc_chunk::Canvas;
use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::{TileSource, progress_bar};

/// A frame is held in memory whole.
const MAX_PIXELS: u64 = 1 << 24;
/// How hastily a frame of more than 256 colours is quantised, from 1 to 30.
const QUANTIZER_SPEED: i32 = 10;
/// In hundredths of a second. Browsers play a shorter delay far slower than it asks.
const LEAST_DELAY: f32 = 2.0;

/// Fails, with a message for the user, if a GIF of the canvas would be too large.
pub fn check_size(canvas: &Canvas) -> Result<(), String> {
    let (across, down) = canvas.size();
    if across.saturating_mul(down) > MAX_PIXELS || across.max(down) > u16::MAX.into() {
        return Err(format!(
            "an animation of {across}x{down} is past the limit of {MAX_PIXELS} pixels, \
             or of 65535 a side: ask for fewer cells"
        ));
    }
    Ok(())
}

/// The canvas must have passed [`check_size`].
pub fn write(source: &TileSource, mut canvas: Canvas, file: impl Write) -> io::Result<()> {
    let uneven_seconds = canvas.uneven_seconds(source.moments);
    let (_, height) = canvas.size();
    let mut film = Film::new(file, &canvas)?;
    let bar = progress_bar("writing", source.moments.into());
    for moment in bar.wrap_iter(0..source.moments) {
        let pixels = canvas.paint(0..height as u32, |x, y| source.column(x, y, moment));
        let hundredths = match uneven_seconds {
            Some(seconds) => 100.0 * seconds[moment as usize],
            None => 100.0 / source.moments_per_second,
        };
        let delay = hundredths.round().max(LEAST_DELAY) as u16;
        film.add(pixels, delay, DisposalMethod::Background)?;
    }
    film.finish()
}

/// A GIF that loops. Its frames are RGBA, and their delays are in hundredths of a second.
pub struct Film<W: Write> {
    encoder: Encoder<W>,
    width: u16,
    height: u16,
    /// The pixels last given to [`Self::add_opaque`].
    last_opaque: Vec<u8>,
}

impl<W: Write> Film<W> {
    /// The canvas must have passed [`check_size`].
    pub fn new(file: W, canvas: &Canvas) -> io::Result<Self> {
        let (width, height) = canvas.size();
        let width = width as u16;
        let height = height as u16;
        let mut encoder = Encoder::new(file, width, height, &[]).map_err(io::Error::other)?;
        encoder
            .set_repeat(Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Self {
            encoder,
            width,
            height,
            last_opaque: Vec::new(),
        })
    }

    /// Adds a frame without transparency. Pixels that equal those of the frame before are stored as
    /// transparent, which shows the same and packs far smaller.
    pub fn add_opaque(&mut self, pixels: Vec<u8>, delay: u16) -> io::Result<()> {
        let mut changes = pixels.clone();
        let (new_pixels, _) = changes.as_chunks_mut::<4>();
        let (last_pixels, _) = self.last_opaque.as_chunks::<4>();
        for (own, last) in new_pixels.iter_mut().zip(last_pixels) {
            if own == last {
                *own = [0; 4];
            }
        }
        self.last_opaque = pixels;
        self.add(changes, delay, DisposalMethod::Keep)
    }

    fn add(&mut self, mut pixels: Vec<u8>, delay: u16, dispose: DisposalMethod) -> io::Result<()> {
        let frame = Frame {
            delay,
            dispose,
            ..Frame::from_rgba_speed(self.width, self.height, &mut pixels, QUANTIZER_SPEED)
        };
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    /// Ends the file. Dropping the film would do that too, but would lose any error.
    pub fn finish(self) -> io::Result<()> {
        self.encoder
            .into_inner()
            .map(drop)
            .map_err(io::Error::other)
    }
}
