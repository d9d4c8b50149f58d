//! A save as one value: all its records, sealed once more as a whole.

use std::{fmt, sync::Arc};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Records, SaveError, chunks, error::damaged, header, record};
use crate::{generate::grid::ChunkPos, validate::Proof, world::Land};

/// A whole save, for a game's own save slot. Cheap to clone.
///
/// With serde it is one Base64 string in a format that people read, and bytes in any other.
///
/// ```
/// # use bevy_wfc_chunk::*;
/// # let proof = Tileset::from_ron(r#"(tiles: [(name: "grass", neighbors: ["grass"])])"#).validate()?;
/// # let land = Land::new(proof.clone(), 7);
/// let text = serde_json::to_string(&land.snapshot()?)?;
/// let land = Land::from_snapshot(&proof, &serde_json::from_str(&text)?)?;
/// assert_eq!(land.seed(), 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Snapshot(Arc<[u8]>);

impl Snapshot {
    /// Any bytes. They are checked when [`Land::from_snapshot`] opens them.
    pub fn from_bytes(bytes: impl Into<Arc<[u8]>>) -> Self {
        Self(bytes.into())
    }

    /// The snapshot as bytes.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Land {
    /// All that the land cannot generate again. Queued Wavefront chunks are finished first.
    ///
    /// # Errors
    ///
    /// Only if the land has a save file, and that cannot be read.
    pub fn snapshot(&self) -> Result<Snapshot, SaveError> {
        let records = match &self.store {
            Some(store) => store.records()?,
            None => self.records(),
        };
        Ok(Snapshot::from_bytes(record::seal(&records)))
    }

    /// The land of a snapshot. It keeps its seed and its rules, and takes only the looks, tags and
    /// properties of today's tileset.
    ///
    /// # Errors
    ///
    /// If the snapshot is damaged or too new, or needs a tile or a version of the game's biome,
    /// height or guide function that is gone.
    pub fn from_snapshot(today: &Proof, snapshot: &Snapshot) -> Result<Self, SaveError> {
        let records: Records = record::unseal(&snapshot.0)?;
        let (proof, seed) = header::open(|key| Ok(records.get(&key).cloned()), today)?;
        let mut land = Land::new(proof, seed);
        for (&(kind, x, y), bytes) in records.range((record::CHUNK, i64::MIN, i64::MIN)..) {
            let at = ChunkPos::new(x, y);
            let spec = land.proof.spec();
            match kind {
                record::CHUNK => {
                    let chunk = chunks::decode_chunk(bytes, spec)?;
                    land.chunks.insert(at, chunk.into());
                }
                record::EDITS => {
                    let edits = chunks::decode_edits(at, bytes, spec)?;
                    land.edits.insert(at, edits.into());
                }
                _ => return Err(damaged("a record is of no known kind")),
            }
        }
        Ok(land)
    }

    /// The records of land without a store, which has all its Wavefront chunks and edits in memory.
    fn records(&self) -> Records {
        let mut records = header::records(&self.proof, self.seed());
        for (&at, handle) in &self.chunks {
            let is_wavefront = handle.waves.is_some();
            if is_wavefront {
                records.extend(chunks::encode_chunk(at, self.worker.complete(at, handle)));
            }
        }
        for (&at, edits) in &self.edits {
            let (key, bytes) = chunks::encode_edits(at, edits, self.proof.spec());
            records.insert(key, bytes);
        }
        records
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Snapshot({} bytes)", self.0.len())
    }
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
        } else {
            serializer.serialize_bytes(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Snapshot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_string(SnapshotVisitor)
        } else {
            deserializer.deserialize_byte_buf(SnapshotVisitor)
        }
    }
}

struct SnapshotVisitor;

impl de::Visitor<'_> for SnapshotVisitor {
    type Value = Snapshot;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the snapshot of a world")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Snapshot, E> {
        match BASE64_STANDARD.decode(text) {
            Ok(bytes) => Ok(Snapshot::from_bytes(bytes)),
            Err(error) => Err(E::custom(SaveError::Damaged(error.to_string()))),
        }
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Snapshot, E> {
        Ok(Snapshot::from_bytes(bytes))
    }
}
