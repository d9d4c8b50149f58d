//! An animated GIF or PNG as a sample for rules over time.

use std::{collections::HashMap, io::Cursor};

use image::{
    AnimationDecoder, Frames, ImageDecoder, ImageError, ImageResult,
    codecs::{gif::GifDecoder, png::PngDecoder},
};

use super::{
    ImportedFile,
    files::FileError,
    overlapping::{self, Options},
    volume::{self, Volume},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::rules::{MAX_LEVELS, MAX_VARIANTS},
    tileset::Content,
};

/// `None` if a frame is past the limit of a sample.
fn frames(bytes: &[u8]) -> ImageResult<Option<Frames<'_>>> {
    fn limited<D: ImageDecoder>(mut decoder: D) -> ImageResult<Option<D>> {
        let (width, height) = decoder.dimensions();
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(64 << 20);
        decoder.set_limits(limits)?;
        Ok(
            (u64::from(width) * u64::from(height) <= overlapping::MAX_CELLS as u64)
                .then_some(decoder),
        )
    }
    if bytes.starts_with(b"GIF") {
        return Ok(limited(GifDecoder::new(Cursor::new(bytes))?)?.map(GifDecoder::into_frames));
    }
    limited(PngDecoder::new(Cursor::new(bytes))?)?
        .map(|decoder| Ok::<_, ImageError>(decoder.apng()?.into_frames()))
        .transpose()
}

/// A second frame counts even if it is damaged.
pub(super) fn is_animated_gif(bytes: &[u8]) -> bool {
    bytes.starts_with(b"GIF")
        && frames(bytes)
            .is_ok_and(|frames| frames.is_some_and(|frames| frames.take(2).count() == 2))
}

pub(super) fn learn(
    import: &ImportedFile,
    options: &Options,
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let decoded = frames(&import.bytes).and_then(|frames| {
        frames
            .map(|frames| frames.take(MAX_LEVELS + 1).collect::<ImageResult<Vec<_>>>())
            .transpose()
    });
    let frames = match decoded {
        Ok(Some(frames)) if frames.len() < 2 => {
            findings.error(
                Code::BadValue,
                place,
                "the sample has only one frame",
                "remove `animated`",
            );
            return None;
        }
        Ok(Some(frames)) if frames[0].buffer().is_empty() => {
            findings.push(FileError::Empty.finding(Code::Unreadable, place, "the animation"));
            return None;
        }
        Ok(Some(frames)) if frames.len() <= MAX_LEVELS => frames,
        Ok(_) => {
            findings.error(Code::Limit, place, format!("the animation is past the limit of {MAX_LEVELS} frames, or of {} pixels in each", overlapping::MAX_CELLS), "use a shorter or smaller one");
            return None;
        }
        Err(error) => {
            findings.error(
                Code::Unreadable,
                place,
                format!(
                    "the animation is not a whole GIF or PNG file ({})",
                    error.to_string().trim()
                ),
                "export it again",
            );
            return None;
        }
    };
    let (width, height) = frames[0].buffer().dimensions();
    let (mut volume, mut numbers) = (
        Volume {
            size: [width as usize, height as usize, frames.len()],
            cells: Vec::new(),
            colors: Vec::new(),
        },
        HashMap::new(),
    );
    for pixel in frames
        .iter()
        .flat_map(|frame| frame.buffer().rows().rev().flatten())
    {
        let color = if pixel.0[3] == 0 { [0; 4] } else { pixel.0 };
        volume.cells.push(*numbers.entry(color).or_insert_with(|| {
            volume.colors.push(color);
            volume.colors.len() as u16 - 1
        }));
        if volume.colors.len() > MAX_VARIANTS {
            overlapping::report_too_varied(place, findings);
            return None;
        }
    }
    let mut content = volume::learn_animation(volume, options, place, findings)?;
    let seconds: f32 = frames
        .iter()
        .map(|frame| std::time::Duration::from(frame.delay()).as_secs_f32())
        .sum();
    if seconds > 0.0 {
        content.catalog.art.moments_per_second = frames.len() as f32 / seconds;
    }
    Some(content)
}
