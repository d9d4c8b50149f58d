//! Learns a scene of voxels as a painted map: each level is a layer, and each colour a tile.
//!
//! A cell's stack is then a whole column of voxels, so a tree is a motif and is copied whole. The
//! overlapping model sees only a few voxels at once, and melts such a scene.

use std::collections::HashMap;

use super::painted::{LayerOnMap, Painted, PaintedMap, Stroke, TileOnLayer};
use crate::{
    diagnostic::{Findings, Place},
    generate::grid::{Pose, Window},
    tileset::{CellGrid, Identity, Layer, Models, Placing, Sheet, SourceTile, Tile, color},
};

#[cfg_attr(not(feature = "vox"), allow(dead_code))]
pub(super) struct VoxelScene {
    /// The voxels to the east, to the north and upward.
    pub size: [u16; 3],
    /// Where several have one position, the last counts.
    pub voxels: Vec<SceneVoxel>,
    /// How many models it was put together from.
    pub models: usize,
    /// The file's colours, used or not. A saved world may have any of them.
    pub palette: Vec<[u8; 3]>,
}

#[cfg_attr(not(feature = "vox"), allow(dead_code))]
pub(super) struct SceneVoxel {
    pub position: [u16; 3],
    pub color: [u8; 3],
}

impl VoxelScene {
    #[cfg(feature = "vox")]
    pub const MAX_SIZE: [u16; 3] = [2048, 2048, 256];
    #[cfg(feature = "vox")]
    pub const MAX_VOXELS: usize = 1 << 23;

    /// Adds the scene as a map with this name. `place` is that of its file.
    pub fn paint(
        mut self,
        name: String,
        place: &Place,
        painted: &mut Painted,
        findings: &mut Findings,
    ) -> Option<()> {
        painted.art.models = Some(Models::voxels().into());
        painted.art.set_grid(CellGrid::square((1, 1)));
        // Columns whose tops have one colour may be of any heights.
        painted.settings.has_only_painted_pairs = true;
        painted.settings.is_view_given = true;

        let [width, depth, height] = self.size;
        let mut layers = Vec::new();
        for level in 0..height {
            let name = format!("level {level}");
            let layer = LayerOnMap {
                identity: Identity::named(&name),
                style: Layer::named(name),
                is_blended: false,
                is_painted: true,
                place: place.clone(),
            };
            layers.push(painted.layers.add_level(layer, level));
        }
        let mut numbers = HashMap::new();
        for &[red, green, blue] in &self.palette {
            let color = [red, green, blue, u8::MAX];
            let number = painted.tile(color::to_text(color), |id, _| SourceTile {
                tile: Tile::new(id.clone(), place.clone()),
                id,
                frames: Vec::new(),
                fps: 0.0,
                color,
                color_size: None,
            });
            numbers.insert([red, green, blue], number);
        }

        self.voxels.reverse();
        self.voxels.sort_by_key(|voxel| voxel.position);
        self.voxels.dedup_by_key(|voxel| voxel.position);
        let mut map = PaintedMap::new(name, Window::of_size(width.into(), depth.into()), None);
        for SceneVoxel {
            position: [x, y, level],
            color,
        } in self.voxels
        {
            let placing = Placing {
                sheet: Sheet::of(layers[usize::from(level)]),
                pose: Pose::default(),
                nudge: (0, 0),
            };
            map.strokes.push(Stroke {
                x: x.into(),
                y: y.into(),
                tile: TileOnLayer {
                    number: numbers[&color],
                    placing,
                },
            });
        }
        painted.check_size(&map.strokes, place, findings)?;
        painted.maps.push(map);
        Some(())
    }
}
