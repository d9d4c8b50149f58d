//! An animated GIF or PNG as a sample for rules over time.
//!
//! The frames are stacked into a [`Volume`], and each becomes one moment of the world's loop.

mod deep_png;

use std::{io::Cursor, time::Duration};

use image::{
    AnimationDecoder, Frame, Frames, ImageDecoder, ImageResult,
    codecs::{gif::GifDecoder, png::PngDecoder},
};

use super::{
    ImportedFile,
    files::FileError,
    overlapping::{self, ColorTable, SampleOptions},
    volume::{self, Volume},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::rules::MAX_LEVELS,
    tileset::{Draft, Pace},
};

/// Each frame is a moment, and the rules hold moments as levels.
const MAX_FRAMES: usize = MAX_LEVELS;
/// The most memory that a decoder may take.
const MAX_DECODER_BYTES: u64 = 64 << 20;

/// Whether the file is a GIF with a second frame, even a damaged one.
pub(super) fn is_animated_gif(bytes: &[u8]) -> bool {
    if !bytes.starts_with(b"GIF") {
        return false;
    }
    match open(bytes) {
        Ok(Some(frames)) => frames.take(2).count() == 2,
        Ok(None) | Err(_) => false,
    }
}

/// Learns a draft with moments, which are played at the file's own pace.
pub(super) fn learn(
    import: &ImportedFile,
    options: &SampleOptions,
    place: &Place,
    findings: &mut Findings,
) -> Option<Draft> {
    let frames = read_frames(&import.bytes, place, findings)?;
    let Some(volume) = stack(&frames) else {
        overlapping::report_too_varied(place, findings);
        return None;
    };
    let mut draft = volume::learn_animation(&volume, options, place, findings)?;
    let seconds = |frame: &Frame| Duration::from(frame.delay()).as_secs_f32();
    draft.catalog.art.pace = Pace::of_frames(frames.iter().map(seconds).collect());
    Some(draft)
}

/// The frames of a file, each as the whole picture. There are at least two, and they have pixels.
fn read_frames(bytes: &[u8], place: &Place, findings: &mut Findings) -> Option<Vec<Frame>> {
    match decode(bytes) {
        Ok(Some(frames)) if frames.len() < 2 => {
            let message = "the sample has only one frame";
            findings.error(Code::BadValue, place, message, "remove `animated`");
        }
        Ok(Some(frames)) if frames[0].buffer().is_empty() => {
            findings.push(FileError::Empty.finding(Code::Unreadable, place, "the animation"));
        }
        Ok(Some(frames)) if frames.len() <= MAX_FRAMES => return Some(frames),
        Ok(_) => {
            let message = format!(
                "the animation is past the limit of {MAX_FRAMES} frames, or of {} pixels in each",
                overlapping::MAX_CELLS
            );
            findings.error(Code::Limit, place, message, "use a shorter or smaller one");
        }
        Err(error) => {
            let message = format!(
                "the animation is not a whole GIF or PNG file ({})",
                error.to_string().trim()
            );
            findings.error(Code::Unreadable, place, message, "export it again");
        }
    }
    None
}

/// Decodes at most one frame more than the limit. `None` if a frame has too many pixels.
fn decode(bytes: &[u8]) -> ImageResult<Option<Vec<Frame>>> {
    match open(bytes)? {
        Some(frames) => Ok(Some(
            frames.take(MAX_FRAMES + 1).collect::<ImageResult<_>>()?,
        )),
        None => Ok(None),
    }
}

/// Reads a file's header, and gives its frames to decode. `None` if a frame has too many pixels.
fn open(bytes: &[u8]) -> ImageResult<Option<Frames<'_>>> {
    if bytes.starts_with(b"GIF") {
        let decoder = with_limits(GifDecoder::new(Cursor::new(bytes))?)?;
        return Ok(decoder.map(GifDecoder::into_frames));
    }
    let Some(decoder) = with_limits(PngDecoder::new(Cursor::new(bytes))?)? else {
        return Ok(None);
    };
    let color_type = decoder.color_type();
    let has_8_bit_channels = color_type.bytes_per_pixel() == color_type.channel_count();
    if has_8_bit_channels {
        Ok(Some(decoder.apng()?.into_frames()))
    } else {
        deep_png::frames(bytes).map(Some)
    }
}

/// Limits a decoder's memory. `None` if its picture has more pixels than a sample may have.
fn with_limits<D: ImageDecoder>(mut decoder: D) -> ImageResult<Option<D>> {
    let (width, height) = decoder.dimensions();
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_DECODER_BYTES);
    decoder.set_limits(limits)?;
    let is_small = u64::from(width) * u64::from(height) <= overlapping::MAX_CELLS as u64;
    Ok(is_small.then_some(decoder))
}

/// The frames as the levels of a volume. `None` if they have too many colours.
fn stack(frames: &[Frame]) -> Option<Volume> {
    let mut colors = ColorTable::default();
    let mut cells = Vec::new();
    for frame in frames {
        // A picture starts with its top row, and a volume with its southern one.
        for pixel in frame.buffer().rows().rev().flatten() {
            cells.push(colors.add(pixel.0)?);
        }
    }
    let (width, height) = frames[0].buffer().dimensions();
    Some(Volume {
        size: [width as usize, height as usize, frames.len()],
        cells,
        colors: colors.colors,
    })
}
