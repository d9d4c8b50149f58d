//! The names of a map's tiles, for `Map` and `Sample` alike.
//!
//! Tile 17 of the second tileset is named `17` if all that is painted comes from that tileset, and
//! otherwise `2:17`. One stroke of a brush can change which, so a tile answers to both names. Where
//! several tilesets have painted a tile 17, `17` means that of the tileset that is used most.

use std::collections::HashMap;

use crate::tileset::Tile;

/// How much one tile is painted.
pub(crate) struct TileUse {
    /// The index of its tileset, and its number there.
    pub tileset: usize,
    pub tile: u32,
    /// Its cells on the layer that a sample is learnt from, and on all layers. The first counts
    /// before the second, so that a short name means the same under `Map` as under `Sample`.
    pub sample_cells: u64,
    pub cells: u64,
}

pub(crate) struct ShortNames {
    is_one_tileset: bool,
    /// For each number of a painted tile, the tileset whose tile answers to it.
    owners: HashMap<u32, usize>,
}

impl ShortNames {
    /// Between tilesets that are used equally, the one whose tile comes first in `painted` wins.
    pub fn new(painted: &[TileUse]) -> Self {
        let mut tileset_uses = HashMap::<usize, (u64, u64)>::new();
        for used in painted {
            let (sample_cells, cells) = tileset_uses.entry(used.tileset).or_default();
            *sample_cells += used.sample_cells;
            *cells += used.cells;
        }
        let mut owners = HashMap::new();
        for used in painted {
            let owner = owners.entry(used.tile).or_insert(used.tileset);
            if tileset_uses[&used.tileset] > tileset_uses[owner] {
                *owner = used.tileset;
            }
        }
        Self {
            is_one_tileset: tileset_uses.len() == 1,
            owners,
        }
    }

    /// Gives a painted tile, which has its long name, the short one too if that is its due.
    pub fn add_short_name(&self, used: &TileUse, tile: &mut Tile) {
        let short_name = used.tile.to_string();
        if self.is_one_tileset {
            tile.rename(&short_name);
        } else if self.owners.get(&used.tile) == Some(&used.tileset) {
            tile.aliases.push(short_name);
        }
    }
}
