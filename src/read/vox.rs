//! The files of MagicaVoxel. Its x is east, y north and z up.

use std::{collections::HashMap, io};

use dot_vox::DotVoxData;

use super::{Files, ImportedFile, volume::Volume};
use crate::{
    diagnostic::{Code, Finding, Findings},
    generate::rules::MAX_LEVELS,
    tileset::PlacedTile,
    write::scene,
};

/// What the format holds in one model.
const MAX_SIDE: usize = 256;
const MAX_COLORS: usize = 255;
/// A model takes about four, and each takes far more memory than its twelve bytes.
const MAX_CHUNKS: usize = 1 << 18;
/// The name, and the lengths of the content and of the children.
const CHUNK_HEADER: usize = 12;

pub(super) fn read(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<Volume> {
    let place = import.place(files);
    if !import.bytes.starts_with(b"VOX ") {
        findings.error(
            Code::Unreadable,
            &place,
            "this is no file of MagicaVoxel, though other programs use the same extension",
            "open it in MagicaVoxel or Goxel, and save it as a `.vox` file of MagicaVoxel",
        );
        return None;
    }
    let damaged = |cause: String| {
        let message = format!("this MagicaVoxel file is damaged: {cause}");
        Finding::error(Code::Unreadable, &place, message, "save it again")
    };
    let chunks = count_chunks(&import.bytes)
        .map_err(|cause| findings.push(damaged(cause)))
        .ok()?;
    if chunks > MAX_CHUNKS {
        let message = format!("the file is past the limit of {MAX_CHUNKS} chunks");
        findings.error(Code::Limit, &place, message, "save one model alone");
        return None;
    }
    let data = dot_vox::load_bytes(&import.bytes)
        .map_err(|cause| findings.push(damaged(cause.into())))
        .ok()?;
    let Some(model) = data
        .models
        .iter()
        .rev()
        .max_by_key(|model| model.voxels.len())
        .filter(|model| !model.voxels.is_empty())
    else {
        findings.error(
            Code::EmptyTileset,
            &place,
            "the file has no voxels",
            "give one with a model",
        );
        return None;
    };
    let [width, depth, mut height] =
        [model.size.x, model.size.y, model.size.z].map(|side| side as usize);
    let is_outside = |voxel: &&dot_vox::Voxel| {
        usize::from(voxel.x) >= width
            || usize::from(voxel.y) >= depth
            || usize::from(voxel.z) >= height
            || usize::from(voxel.i) >= data.palette.len()
    };
    if let Some(voxel) = model.voxels.iter().find(is_outside) {
        findings.push(damaged(format!(
            "the voxel at {}, {}, {} lies outside its model or its palette",
            voxel.x, voxel.y, voxel.z
        )));
        return None;
    }
    if height > MAX_LEVELS {
        height = model
            .voxels
            .iter()
            .map(|voxel| usize::from(voxel.z) + 1)
            .fold(0, usize::max);
    }
    if height > MAX_LEVELS || width.max(depth) > MAX_SIDE {
        findings.error(Code::Limit, &place, format!("a model of {width}x{depth}x{height} is past the limit of {MAX_SIDE}x{MAX_SIDE}x{MAX_LEVELS}"), "cut out a part");
        return None;
    }
    if data.models.len() > 1 {
        findings.warning(
            Code::LeftOut,
            &place,
            format!(
                "of the file's {} models, only the one with most voxels is learnt",
                data.models.len()
            ),
            "join them into one in MagicaVoxel's world editor",
        );
    }
    let (mut volume, mut numbers) = (
        Volume {
            size: [width, depth, height],
            cells: vec![0; width * depth * height],
            colors: vec![[0; 4]],
        },
        HashMap::new(),
    );
    for voxel in &model.voxels {
        let dot_vox::Color { r, g, b, .. } = data.palette[usize::from(voxel.i)];
        let number = *numbers.entry([r, g, b]).or_insert_with(|| {
            volume.colors.push([r, g, b, 255]);
            volume.colors.len() as u16 - 1
        });
        volume.cells[(usize::from(voxel.z) * depth + usize::from(voxel.y)) * width
            + usize::from(voxel.x)] = number;
    }
    Some(volume)
}

/// The parser passes over a chunk that is cut, and would follow nested ones to any depth.
fn count_chunks(bytes: &[u8]) -> Result<usize, String> {
    let lengths = |at: usize| {
        let header = bytes.get(at..at + CHUNK_HEADER)?.as_chunks::<4>().0;
        Some([1, 2].map(|word| u32::from_le_bytes(header[word]) as usize))
    };
    let Some([0, children]) = lengths(8) else {
        return Err("it has no main chunk at byte 8".into());
    };
    let (mut at, end) = (
        8 + CHUNK_HEADER,
        (8 + CHUNK_HEADER).saturating_add(children),
    );
    if end > bytes.len() {
        return Err(format!(
            "it ends at byte {}, but should have {end}",
            bytes.len()
        ));
    }
    let mut count = 0;
    while at < end {
        let Some([length, 0]) =
            lengths(at).filter(|[length, _]| CHUNK_HEADER.saturating_add(*length) <= end - at)
        else {
            return Err(format!("the chunk at byte {at} has a wrong length"));
        };
        at += CHUNK_HEADER + length;
        count += 1;
    }
    Ok(count)
}

/// Some tiles as a file of MagicaVoxel, each as one voxel of its mean colour.
///
/// # Errors
///
/// If there are none, or they span more than the format's 256 cells a side or have more than its 255 colours.
pub fn to_vox<'a>(tiles: impl IntoIterator<Item = PlacedTile<'a>>) -> io::Result<Vec<u8>> {
    let all = scene::as_voxels(&Vec::from_iter(tiles))?;
    let [width, depth, height] = all.size;
    if width.max(depth).max(height) > MAX_SIDE {
        return Err(io::Error::other(format!(
            "a .vox file holds at most {MAX_SIDE} cells a side"
        )));
    }
    let (mut voxels, mut palette, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    for place in
        (0..height).flat_map(|z| (0..depth).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
    {
        let Some([r, g, b, a]) = all.get(place) else {
            continue;
        };
        let number = *numbers.entry([r, g, b]).or_insert_with(|| {
            palette.push(dot_vox::Color { r, g, b, a });
            palette.len() - 1
        });
        if number == MAX_COLORS {
            return Err(io::Error::other(format!(
                "a .vox file holds at most {MAX_COLORS} colours"
            )));
        }
        let [x, y, z] = place.map(|along| along as u8);
        voxels.push(dot_vox::Voxel {
            x,
            y,
            z,
            i: number as u8,
        });
    }
    palette.resize(
        MAX_COLORS + 1,
        dot_vox::Color {
            r: 0,
            g: 0,
            b: 0,
            a: 255,
        },
    );
    let model = dot_vox::Model {
        size: dot_vox::Size {
            x: width as u32,
            y: depth as u32,
            z: height as u32,
        },
        voxels,
    };
    let mut bytes = Vec::new();
    DotVoxData {
        version: 150,
        index_map: dot_vox::DEFAULT_INDEX_MAP.into(),
        models: vec![model],
        palette,
        materials: Vec::new(),
        scenes: Vec::new(),
        layers: Vec::new(),
    }
    .write_vox(&mut bytes)?;
    Ok(bytes)
}
