//! The stored form of a map's [`Origins`].

use serde::{Deserialize, Serialize};

use crate::tileset::{Clue, Identity, Origins};

/// A clue is stored as its position here, so a new kind goes at the end. A release passes over the
/// kinds that it does not know.
const CLUES: [Clue; 5] = [
    Clue::Uid,
    Clue::LayerId,
    Clue::File,
    Clue::Image,
    Clue::Checksum,
];

#[derive(Serialize, Deserialize)]
pub(super) struct OriginsRecord {
    tilesets: Vec<IdentityRecord>,
    layers: Vec<IdentityRecord>,
    cell_width: u32,
}

#[derive(Serialize, Deserialize)]
struct IdentityRecord {
    name: String,
    grid_size: Option<u32>,
    /// The position of each clue's kind in [`CLUES`], and its value.
    clues: Vec<(u8, String)>,
}

impl OriginsRecord {
    pub fn new(origins: &Origins) -> Self {
        Self {
            tilesets: origins.tilesets.iter().map(IdentityRecord::new).collect(),
            layers: origins.layers.iter().map(IdentityRecord::new).collect(),
            cell_width: origins.cell_width,
        }
    }

    pub fn into_origins(self) -> Origins {
        // Matching compares every pair, so a forged save must not make the lists long.
        let identities = |records: Vec<IdentityRecord>| {
            let records = records.into_iter().take(Origins::MAX_IDENTITIES);
            records.map(IdentityRecord::into_identity).collect()
        };
        Origins {
            tilesets: identities(self.tilesets),
            layers: identities(self.layers),
            cell_width: self.cell_width,
        }
    }
}

impl IdentityRecord {
    fn new(identity: &Identity) -> Self {
        let mut clues = Vec::new();
        for (kind, clue) in (0..).zip(CLUES) {
            if let Some(value) = identity.clue(clue) {
                clues.push((kind, value.to_owned()));
            }
        }
        Self {
            name: identity.name.clone(),
            grid_size: identity.grid_size,
            clues,
        }
    }

    fn into_identity(self) -> Identity {
        let mut identity = Identity::named(self.name);
        identity.grid_size = self.grid_size;
        for (kind, value) in self.clues {
            if let Some(&clue) = CLUES.get(usize::from(kind)) {
                identity = identity.with(clue, Some(value));
            }
        }
        identity
    }
}
