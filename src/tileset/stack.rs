//! The tiles that a learnt map has in one cell, layer upon layer.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use super::{Art, Cutout, Look, Sheet, Tile};
use crate::generate::grid::Pose;

/// How one tile lies in a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Placing {
    pub sheet: Sheet,
    pub pose: Pose,
    /// Pixels to the right and down.
    pub nudge: (i16, i16),
}

/// One tile of a stack.
#[derive(Clone, Debug)]
pub(crate) struct StackedTile {
    pub placing: Placing,
    pub source: Arc<SourceTile>,
    pub look: Look,
}

/// A tile of one of a map's tilesets, whether or not it is painted.
#[derive(Clone, Debug)]
pub(crate) struct SourceTile {
    /// The name that no change to the map alters, such as `2:17`.
    pub id: String,
    pub tile: Tile,
    /// Without any, it has the flat colour.
    pub frames: Vec<Cutout>,
    pub fps: f32,
    pub color: [u8; 4],
}

impl SourceTile {
    /// Pictures are numbered only once they are used, since a GPU holds only so many.
    pub fn look(&self, art: &mut Art) -> Look {
        if self.frames.is_empty() {
            art.flat(self.color)
        } else {
            art.animation(&self.frames, self.fps)
        }
    }

    pub fn placed(self: &Arc<Self>, placing: Placing, art: &mut Art) -> StackedTile {
        StackedTile {
            placing,
            source: self.clone(),
            look: self.look(art),
        }
    }
}

/// All tiles from which a save can put its own stacks together, though the map no longer has them.
#[derive(Debug, Default)]
pub(crate) struct Palette {
    pub tiles: HashMap<String, Arc<SourceTile>>,
    /// For a save that knows tiles by their number alone: the ids that its file may have meant, and how often each is painted.
    pub likely: BTreeMap<String, u64>,
}

/// The tile that stands for a whole stack. It has the tags, class and properties of all its parts, and the upper ones win.
pub(crate) fn stack_tile(parts: &[StackedTile], empty: &Tile) -> Tile {
    match parts {
        [] => empty.clone(),
        [only] => only.source.tile.clone(),
        _ => {
            let name = |part: &StackedTile| match part.placing.pose.number() {
                0 => part.source.tile.name.clone(),
                pose => format!("{}@{pose}", part.source.tile.name),
            };
            let mut whole = Tile::new(
                Vec::from_iter(parts.iter().map(name)).join("+"),
                empty.place.clone(),
            );
            for Tile {
                tags,
                class,
                properties,
                ..
            } in parts.iter().map(|part| &part.source.tile)
            {
                whole.tags.extend(Vec::from_iter(
                    tags.iter().filter(|tag| !whole.has_tag(tag)).cloned(),
                ));
                whole.class = class.clone().or(whole.class);
                whole.properties.extend(properties.clone());
            }
            whole
        }
    }
}
