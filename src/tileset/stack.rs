//! The *stack* of a cell in a learnt map: the tiles that its layers have there, lowest first.
//!
//! To the rules a whole stack is one tile, named like `0+17`. A game can still read each tile of
//! it, and each is drawn on its own layer.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use super::{Art, Cutout, Look, Sheet, Tile};
use crate::generate::grid::{Pose, Side};

/// The name of the stack that has no tile on any layer.
pub(crate) const EMPTY_STACK: &str = "empty";

/// How one tile lies in a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Placing {
    pub sheet: Sheet,
    pub pose: Pose,
    /// How many pixels to the right of and below its usual place it is drawn.
    pub nudge: (i16, i16),
}

/// One tile of a stack.
#[derive(Clone, Debug)]
pub(crate) struct StackedTile {
    pub placing: Placing,
    pub source: Arc<SourceTile>,
    pub look: Look,
}

impl StackedTile {
    /// Whether this picture and `other`, on `side` of it, both have something at their joint.
    pub fn meets(&self, other: &Self, side: Side, art: &Art) -> bool {
        let edge = |tile: &Self, side: Side| {
            let picture = tile.placing.pose.apply(&art.still(&tile.look));
            let (right, bottom) = (
                picture.width().saturating_sub(1),
                picture.height().saturating_sub(1),
            );
            let is_on_it = |x: u32, y: u32| match side {
                Side::North => y == 0,
                Side::East => x == right,
                Side::South => y == bottom,
                _ => x == 0,
            };
            let pixels = picture
                .enumerate_pixels()
                .filter(|&(x, y, _)| is_on_it(x, y));
            Vec::from_iter(pixels.map(|(.., pixel)| pixel[3] > 0))
        };
        edge(self, side)
            .into_iter()
            .zip(edge(other, side.opposite()))
            .any(|(own, others)| own && others)
    }

    /// Whether `other`, on `side` of this tile, lies just so beside it in their image.
    pub fn goes_on_in(&self, other: &Self, side: Side, art: &Art) -> bool {
        let Some((own, others)) = self.source.frames.first().zip(other.source.frames.first())
        else {
            return false;
        };
        let columns = art.atlases()[own.atlas].grid().0.max(1);
        let place = |frame: &Cutout| {
            (
                i64::from(frame.index % columns),
                -i64::from(frame.index / columns),
            )
        };
        let (east, north) = self.placing.pose.written_side(side).offset();
        own.atlas == others.atlas
            && self.placing.pose == other.placing.pose
            && place(others) == (place(own).0 + east, place(own).1 + north)
    }
}

/// A tile of one of a map's tilesets, or an IntGrid value, whether or not it is painted.
#[derive(Clone, Debug)]
pub(crate) struct SourceTile {
    /// Its long name, such as `2:17` or `Walls=3`, which painting does not alter.
    pub id: String,
    pub tile: Tile,
    /// Its pictures. Without any, it is drawn in its flat `color`.
    pub frames: Vec<Cutout>,
    pub fps: f32,
    pub color: [u8; 4],
    /// The side in pixels of the square that the colour belongs in, if that need not be a cell. A
    /// flat colour always fills a cell, so it is drawn only where cells have this size.
    pub color_size: Option<u32>,
}

impl SourceTile {
    /// Adds the tile's pictures to the art. That waits until a tile is used, since a GPU holds only
    /// so many pictures.
    pub fn look(&self, art: &mut Art) -> Look {
        if !self.frames.is_empty() {
            return art.animation(&self.frames, self.fps);
        }
        let fills_a_cell = self.color_size.is_none_or(|size| size == art.grid.size.0);
        art.flat(if fills_a_cell { self.color } else { [0; 4] })
    }

    pub fn placed(self: &Arc<Self>, placing: Placing, art: &mut Art) -> StackedTile {
        StackedTile {
            placing,
            source: self.clone(),
            look: self.look(art),
        }
    }
}

/// All tiles of a map's tilesets. A save puts its own stacks together from them, so the map need
/// not have those stacks any more.
#[derive(Debug, Default)]
pub(crate) struct Palette {
    /// By id.
    pub tiles: HashMap<String, Arc<SourceTile>>,
    /// How many cells have each id on the first map's lowest layer. Release 0.1 learnt that layer
    /// alone, as a sample, and its saves may know a tile by its number without its tileset.
    pub sample_cells: BTreeMap<String, u64>,
}

/// The tile that stands for a whole stack, or `empty` if the stack has no tile.
///
/// It has the tags, the class and the properties of all tiles of the stack, and where they differ
/// the upper tile wins.
pub(crate) fn stack_tile(stack: &[StackedTile], empty: &Tile) -> Tile {
    match stack {
        [] => return empty.clone(),
        [only] => return only.source.tile.clone(),
        _ => {}
    }
    // A column of voxels may have hundreds of one colour, and is named like `#009830+#fc0000*9`.
    let are_like_voxels = |one: &StackedTile, other: &StackedTile| {
        one.source.id.starts_with('#') && one.source.id == other.source.id
    };
    let name_of_run = |run: &[StackedTile]| match run.len() {
        1 => name_with_pose(&run[0]),
        count => format!("{}*{count}", name_with_pose(&run[0])),
    };
    let names = Vec::from_iter(stack.chunk_by(are_like_voxels).map(name_of_run));
    let mut whole = Tile::new(names.join("+"), empty.place.clone());
    for stacked in stack {
        let tile = &stacked.source.tile;
        for tag in &tile.tags {
            if !whole.has_tag(tag) {
                whole.tags.push(tag.clone());
            }
        }
        if tile.class.is_some() {
            whole.class = tile.class.clone();
        }
        whole.properties.extend(tile.properties.clone());
    }
    whole
}

/// Such as `17`, or `17@1` in pose 1.
fn name_with_pose(stacked: &StackedTile) -> String {
    let name = &stacked.source.tile.name;
    match stacked.placing.pose.number() {
        0 => name.clone(),
        pose => format!("{name}@{pose}"),
    }
}
