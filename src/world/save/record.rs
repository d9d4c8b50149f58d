//! The records of a save. Their layout is frozen: a change needs a new `FORMAT` and a migration.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{SaveError, error::damaged};
use crate::{
    generate::{
        Chunk, Revision, Waves, WorldSpec,
        grid::{CellPos, ChunkPos, Pose},
        rules::{Patch, Rules, VariantId, bits},
    },
    world::edits::{Asked, Change, Edits},
};

/// The latest. It adds the record of extras, and a world without any is still saved in format 1.
const FORMAT: u32 = 2;

/// The kind of a record, and its chunk.
pub(super) type Key = (u8, i64, i64);
pub(super) type Records = BTreeMap<Key, Vec<u8>>;

/// This record looks the same in every format.
pub(super) const VERSIONS: Key = (0, 0, 0);

/// The rules of a world, and its extras. World 0 is the save's own, and others guide it.
pub(super) const fn header(world: i64) -> Key {
    (1, 0, world)
}

pub(super) const fn extras(world: i64) -> Key {
    (1, 1, world)
}

pub(super) const CHUNK: u8 = 2;
pub(super) const EDITS: u8 = 3;

/// A value in the postcard format, followed by a CRC-32.
pub(super) fn seal(value: &impl Serialize) -> Vec<u8> {
    // Only a sequence of unknown length can fail, and no record has one.
    let mut bytes = postcard::to_allocvec(value).unwrap_or_default();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub(super) fn unseal<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, SaveError> {
    let (value, _) = (bytes.split_last_chunk())
        .filter(|(value, sum)| crc32fast::hash(value).to_le_bytes() == **sum)
        .ok_or_else(|| damaged("a checksum is wrong"))?;
    postcard::from_bytes(value).map_err(|_| damaged("a record cannot be decoded"))
}

pub(super) fn of_versions(spec: &WorldSpec, has_extras: bool) -> (Key, Vec<u8>) {
    let format = if has_extras { FORMAT } else { 1 };
    (VERSIONS, seal(&(format, spec.revision.number)))
}

/// Whether a save that this release can read has extras, and its generator revision.
pub(super) fn to_versions(bytes: &[u8]) -> Result<(bool, Revision), SaveError> {
    let (format, revision): (u32, u32) = unseal(bytes)?;
    if format > FORMAT {
        return Err(SaveError::Newer);
    }
    let revision = Revision::numbered(revision).ok_or(SaveError::Newer)?;
    Ok((format > 1, revision))
}

#[derive(Serialize, Deserialize)]
struct ChunkRecord {
    /// The neighbour case and the border starts.
    waves: (u8, [u8; 4]),
    cells: Vec<VariantId>,
}

/// A chunk without waves is Layered, and needs no record.
pub(super) fn of_chunk(at: ChunkPos, chunk: &Chunk) -> Option<(Key, Vec<u8>)> {
    let record = ChunkRecord {
        waves: chunk.waves()?.to_numbers(),
        cells: chunk.patch().cells,
    };
    Some(((CHUNK, at.x, at.y), seal(&record)))
}

pub(super) fn to_chunk(bytes: &[u8], spec: &WorldSpec) -> Result<Chunk, SaveError> {
    let (ChunkRecord { waves, cells }, size) = (unseal(bytes)?, spec.chunk_size);
    let (rules, width) = (&spec.model.rules, size as usize);
    let levels = rules.level_count();
    let can_stand = |(&variant, set): (_, &Vec<u64>)| is_in(set, variant, rules);
    let fits = spec.passes.is_none()
        && cells.len() == width * width * levels
        && cells
            .iter()
            .zip(rules.levels().sets.iter().cycle())
            .all(can_stand);
    let (true, Some(waves)) = (fits, Waves::from_numbers(size, waves)) else {
        return Err(damaged("a chunk does not fit the rules"));
    };
    Ok(Chunk::new(
        Patch {
            width,
            levels,
            cells,
        },
        None,
        Some(waves),
    ))
}

#[derive(Serialize, Deserialize)]
struct ChangeRecord {
    /// From the chunk's south-west corner.
    within: (u32, u32),
    level: i32,
    variant: VariantId,
    pose: Option<u8>,
    asked: u8,
}

pub(super) fn of_edits(at: ChunkPos, edits: &Edits, spec: &WorldSpec) -> (Key, Vec<u8>) {
    let record = |(cell, change): (&CellPos, &Change)| ChangeRecord {
        within: cell.split(spec.chunk_size).1,
        level: cell.level,
        variant: change.variant,
        pose: change.pose.map(Pose::number),
        asked: change.asked as u8,
    };
    (
        (EDITS, at.x, at.y),
        seal(&Vec::from_iter(edits.iter().map(record))),
    )
}

pub(super) fn to_edits(at: ChunkPos, bytes: &[u8], spec: &WorldSpec) -> Result<Edits, SaveError> {
    let usable = spec.model.rules.everything();
    let change = |ChangeRecord {
                      within,
                      level,
                      variant,
                      pose,
                      asked,
                  }| {
        let asked = *[Asked::Nothing, Asked::Tile, Asked::TileAndPose].get(usize::from(asked))?;
        let change = Change {
            variant,
            pose: pose.and_then(Pose::new),
            asked,
        };
        let fits =
            within.0.max(within.1) < spec.chunk_size && is_in(&usable, variant, &spec.model.rules);
        fits.then(|| (at.cell(spec.chunk_size, within).with_level(level), change))
    };
    let edits: Option<Edits> = unseal::<Vec<_>>(bytes)?.into_iter().map(change).collect();
    edits.ok_or_else(|| damaged("an edit does not fit the rules"))
}

fn is_in(set: &[u64], variant: VariantId, rules: &Rules) -> bool {
    usize::from(variant) < rules.variants() && bits::contains(set, variant.into())
}
