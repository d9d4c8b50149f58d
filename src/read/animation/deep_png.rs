//! Animated PNG files with 16 bits a channel, which the `image` crate does not put together.
//!
//! A frame of such a file is a rectangle that is drawn onto a canvas, and is then *disposed of*:
//! kept, cleared or undone. The `png` crate decodes the rectangles, and this module does the rest.
//!
//! Reference: <https://www.w3.org/TR/png-3/#fcTL-chunk>

use std::io::Cursor;

use image::{
    Delay, Frame, Frames, ImageError, ImageFormat, ImageResult, Rgba, RgbaImage,
    error::DecodingError, imageops,
};
use png::{BlendOp, DisposeOp, FrameControl, Transformations};

/// The frames of a 16-bit PNG file, each as the whole picture in 8 bits. A still has none.
///
/// The caller must have checked that the picture is small.
pub(super) fn frames(bytes: &[u8]) -> ImageResult<Frames<'_>> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    // Each pixel then has an alpha channel, and is either grey or red, green and blue.
    decoder.set_transformations(Transformations::ALPHA);
    let reader = decoder.read_info().map_err(image_error)?;
    let info = reader.info();
    let frame_count = info.animation_control.map_or(0, |own| own.num_frames);
    // A first picture without a frame's header is only for programs that show no animation.
    let has_fallback = info.frame_control.is_none();
    let mut player = PngPlayer {
        canvas: RgbaImage::new(info.width, info.height),
        buffer: vec![0; reader.output_buffer_size().unwrap_or(0)],
        reader,
    };
    if frame_count > 0 && has_fallback {
        player.next_rectangle()?;
    }
    let frames = (0..frame_count).map(move |_| player.next_frame());
    Ok(Frames::new(Box::new(frames)))
}

struct PngPlayer<'a> {
    reader: png::Reader<Cursor<&'a [u8]>>,
    /// Room for the decoded bytes of the largest rectangle.
    buffer: Vec<u8>,
    /// What the next rectangle is drawn onto.
    canvas: RgbaImage,
}

impl PngPlayer<'_> {
    fn next_frame(&mut self) -> ImageResult<Frame> {
        let rectangle = self.next_rectangle()?;
        let control = self.reader.info().frame_control.unwrap_or_default();
        let x = control.x_offset.into();
        let y = control.y_offset.into();
        let mut picture = self.canvas.clone();
        match control.blend_op {
            BlendOp::Source => imageops::replace(&mut picture, &rectangle, x, y),
            BlendOp::Over => imageops::overlay(&mut picture, &rectangle, x, y),
        }
        match control.dispose_op {
            DisposeOp::None => self.canvas.clone_from(&picture),
            DisposeOp::Background => {
                let transparent = RgbaImage::new(rectangle.width(), rectangle.height());
                imageops::replace(&mut self.canvas, &transparent, x, y);
            }
            DisposeOp::Previous => {}
        }
        Ok(Frame::from_parts(picture, 0, 0, delay(&control)))
    }

    fn next_rectangle(&mut self) -> ImageResult<RgbaImage> {
        let decoded = self.reader.next_frame(&mut self.buffer);
        let decoded = decoded.map_err(image_error)?;
        let bytes_per_pixel = 2 * decoded.color_type.samples();
        let mut rectangle = RgbaImage::new(decoded.width, decoded.height);
        let sources = self.buffer.chunks_exact(bytes_per_pixel);
        for (pixel, source) in rectangle.pixels_mut().zip(sources) {
            *pixel = Rgba(match *source.as_chunks().0 {
                [red, green, blue, alpha] => [red, green, blue, alpha].map(to_8_bits),
                [grey, alpha] => [grey, grey, grey, alpha].map(to_8_bits),
                _ => [0; 4],
            });
        }
        Ok(rectangle)
    }
}

/// Rounds as `image` does for a still, so that a colour has the same name in both.
fn to_8_bits(channel: [u8; 2]) -> u8 {
    ((u32::from(u16::from_be_bytes(channel)) + 128) / 257) as u8
}

/// How long a frame is shown. The file has a fraction of seconds, whose denominator 0 means 100.
fn delay(control: &FrameControl) -> Delay {
    let denominator = match control.delay_den {
        0 => 100,
        other => other,
    };
    Delay::from_numer_denom_ms(1000 * u32::from(control.delay_num), denominator.into())
}

fn image_error(error: png::DecodingError) -> ImageError {
    ImageError::Decoding(DecodingError::new(ImageFormat::Png.into(), error))
}
