//! Reads a model of MagicaVoxel as a [`Volume`], for the overlapping model to learn, or all
//! of a file's models as a `scene`.
//!
//! In a `.vox` file, x is east, y is north and z is up. The `dot_vox` crate parses it, but passes
//! over damage and follows nested chunks to any depth. So the chunks are checked here first.
//!
//! Colours are numbered in the order in which the file's voxels first use them. That order reaches
//! the variants, and so must not change.

mod scene;

use std::collections::HashMap;

use dot_vox::{Color, DotVoxData, Model, Voxel};

use super::{Files, ImportedFile, volume::Volume, voxel_scene::VoxelScene};
use crate::{
    diagnostic::{Code, Finding, Findings, Place},
    generate::rules::MAX_LEVELS,
    write::vox::MAX_SIDE,
};

/// The most chunks in a file. A model takes about four, and a parsed chunk takes far more memory
/// than its twelve bytes in the file.
const MAX_CHUNKS: usize = 1 << 18;
/// The bytes before the main chunk: `VOX ` and the version.
const FILE_HEADER: usize = 8;
/// The bytes before a chunk's content: its name, and the two lengths of [`ChunkLengths`].
const CHUNK_HEADER: usize = 12;

/// Reads the model with most voxels in a file. Of equal models, the first is taken.
pub(super) fn read(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<Volume> {
    let place = import.place(files);
    let data = parse(&import.bytes, &place, findings)?;
    let model = largest_model(&data, &place, findings)?;
    let size = checked_size(model, &data.palette, &place, findings)?;
    Some(to_volume(model, &data.palette, size))
}

/// Reads all visible models of a file, each in its place.
pub(super) fn read_scene(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<VoxelScene> {
    let place = import.place(files);
    scene::read(&parse(&import.bytes, &place, findings)?, &place, findings)
}

/// A warning says that any others are left out.
fn largest_model<'a>(
    data: &'a DotVoxData,
    place: &Place,
    findings: &mut Findings,
) -> Option<&'a Model> {
    // The last of equal models wins in `max_by_key`, hence the reversal.
    let models = data.models.iter().rev();
    let largest = models.max_by_key(|model| model.voxels.len());
    let Some(model) = largest.filter(|model| !model.voxels.is_empty()) else {
        let message = "the file has no voxels";
        findings.error(Code::EmptyTileset, place, message, "give one with a model");
        return None;
    };
    if data.models.len() > 1 {
        let count = data.models.len();
        let message =
            format!("of the file's {count} models, only the one with most voxels is learnt");
        let remedy = "place them in MagicaVoxel's world editor and import the file with `Map`, or join them into one there";
        findings.warning(Code::LeftOut, place, message, remedy);
    }
    Some(model)
}

/// Checks the structure of a file, and parses it.
fn parse(bytes: &[u8], place: &Place, findings: &mut Findings) -> Option<DotVoxData> {
    if !bytes.starts_with(b"VOX ") {
        findings.error(
            Code::Unreadable,
            place,
            "this is no file of MagicaVoxel, though other programs use the same extension",
            "open it in MagicaVoxel or Goxel, and save it as a `.vox` file of MagicaVoxel",
        );
        return None;
    }
    let chunks = count_chunks(bytes)
        .map_err(|cause| findings.push(damaged(&cause, place)))
        .ok()?;
    if chunks > MAX_CHUNKS {
        let message = format!("the file is past the limit of {MAX_CHUNKS} chunks");
        findings.error(Code::Limit, place, message, "save one model alone");
        return None;
    }
    dot_vox::load_bytes(bytes)
        .map_err(|cause| findings.push(damaged(cause, place)))
        .ok()
}

fn damaged(cause: &str, place: &Place) -> Finding {
    let message = format!("this MagicaVoxel file is damaged: {cause}");
    Finding::error(Code::Unreadable, place, message, "save it again")
}

/// The width, depth and height in voxels of the volume for a model. A voxel outside the model or
/// the palette is reported, as is a model that is too large.
fn checked_size(
    model: &Model,
    palette: &[Color],
    place: &Place,
    findings: &mut Findings,
) -> Option<[usize; 3]> {
    let width = model.size.x as usize;
    let depth = model.size.y as usize;
    let mut height = model.size.z as usize;
    let is_outside = |voxel: &&Voxel| {
        usize::from(voxel.x) >= width
            || usize::from(voxel.y) >= depth
            || usize::from(voxel.z) >= height
            || usize::from(voxel.i) >= palette.len()
    };
    if let Some(Voxel { x, y, z, .. }) = model.voxels.iter().find(is_outside) {
        let cause = format!("the voxel at {x}, {y}, {z} lies outside its model or its palette");
        findings.push(damaged(&cause, place));
        return None;
    }
    // A low model in a tall box can still be used, without the empty space above it.
    if height > MAX_LEVELS {
        let tops = model.voxels.iter().map(|voxel| usize::from(voxel.z) + 1);
        height = tops.max().unwrap_or(0);
    }
    if height > MAX_LEVELS || width.max(depth) > MAX_SIDE {
        let message = format!(
            "a model of {width}x{depth}x{height} is past the limit of \
             {MAX_SIDE}x{MAX_SIDE}x{MAX_LEVELS}"
        );
        findings.error(
            Code::Limit,
            place,
            message,
            "import it with `Map`, or cut out a part",
        );
        return None;
    }
    Some([width, depth, height])
}

/// Fills a volume with a model's voxels. Entries of the palette that have the same colour become
/// one colour, and colour 0 is empty space.
fn to_volume(model: &Model, palette: &[Color], size: [usize; 3]) -> Volume {
    let [width, depth, height] = size;
    let mut cells = vec![0; width * depth * height];
    let mut colors = vec![[0; 4]];
    let mut color_numbers = HashMap::new();
    for voxel in &model.voxels {
        let Color { r, g, b, .. } = palette[usize::from(voxel.i)];
        let number = *color_numbers.entry([r, g, b]).or_insert_with(|| {
            colors.push([r, g, b, 255]);
            colors.len() as u16 - 1
        });
        let row = usize::from(voxel.z) * depth + usize::from(voxel.y);
        cells[row * width + usize::from(voxel.x)] = number;
    }
    Volume {
        size,
        cells,
        colors,
    }
}

/// The sizes in bytes that the header of a chunk states.
struct ChunkLengths {
    content: usize,
    /// The size of all chunks that are nested in this chunk.
    children: usize,
}

impl ChunkLengths {
    /// Reads the header at the byte `at`, unless the file ends within it.
    fn read(bytes: &[u8], at: usize) -> Option<Self> {
        let (words, _) = bytes.get(at..at + CHUNK_HEADER)?.as_chunks();
        Some(Self {
            content: u32::from_le_bytes(words[1]) as usize,
            children: u32::from_le_bytes(words[2]) as usize,
        })
    }
}

/// Counts the chunks in the file's main chunk, or says how the file is damaged. The main chunk must
/// have only children, and each child only content, all of which is in the file.
fn count_chunks(bytes: &[u8]) -> Result<usize, String> {
    let Some(main) = ChunkLengths::read(bytes, FILE_HEADER).filter(|main| main.content == 0) else {
        return Err(format!("it has no main chunk at byte {FILE_HEADER}"));
    };
    let mut at = FILE_HEADER + CHUNK_HEADER;
    let end = at.saturating_add(main.children);
    if end > bytes.len() {
        let length = bytes.len();
        return Err(format!("it ends at byte {length}, but should have {end}"));
    }
    let mut count = 0;
    while at < end {
        let is_sound = |chunk: &ChunkLengths| {
            chunk.children == 0 && CHUNK_HEADER.saturating_add(chunk.content) <= end - at
        };
        let Some(chunk) = ChunkLengths::read(bytes, at).filter(is_sound) else {
            return Err(format!("the chunk at byte {at} has a wrong length"));
        };
        at += CHUNK_HEADER + chunk.content;
        count += 1;
    }
    Ok(count)
}
