//! Draws a chunk of voxels as one mesh, which has only the faces that no voxel hides.

use bevy::{prelude::*, tasks::Task};

use super::{
    ModelArt,
    art::mesh_of,
    instances::{self, InstanceLook},
};
use crate::{
    ChunkPos, Land, Pose,
    plugin::{background, drawing::DrawnChunk, placement::Placement},
    tileset::Voxels,
};

/// Gives `None` for a chunk in which every cell is empty.
pub(super) type VoxelTask = Task<Option<VoxelMesh>>;

/// The surface of a chunk's voxels, with one unit for a cell.
pub(super) struct VoxelMesh {
    mesh: Mesh,
    /// The level that lies at the mesh's origin. It is 0 unless the world has a height map.
    lowest_level: i32,
}

/// Copies a chunk's colours, and starts to build their mesh. `None` if the chunk is not generated.
pub(super) fn start_meshing(land: &Land, at: ChunkPos) -> Option<VoxelTask> {
    let size = land.proof().chunk_size();
    let voxels = land.tiles(at)?.flat_map(|tile| tile.layers());
    let cells = Vec::from_iter(voxels.map(|tile| (tile.cell(), tile.look.tint)));
    Some(background::spawn(move || {
        let levels = cells.iter().map(|(cell, _)| cell.level);
        let lowest_level = levels.clone().min()?;
        let height = levels.max()?.abs_diff(lowest_level) + 1;
        let mut voxels = Voxels::empty([size, size, height].map(|cells| cells as usize));
        for (cell, color) in cells {
            let (_, (x, y)) = cell.split(size);
            let place = [x, y, cell.level.abs_diff(lowest_level)];
            voxels.set(place.map(|along| along as usize), color);
        }
        let surface = voxels.surface();
        (!surface.indices.is_empty()).then(|| VoxelMesh {
            mesh: mesh_of(&surface),
            lowest_level,
        })
    }))
}

/// Gives a chunk its finished mesh in place of what it shows, if its world still draws voxels.
pub(super) fn show(ecs: &mut World, chunk: Entity, finished: Option<VoxelMesh>) -> Option<()> {
    let chunk = DrawnChunk::find(ecs, chunk)?;
    let art = ecs.get::<ModelArt>(chunk.world)?;
    let material = art.voxel_material()?;
    let proof = ecs.get::<Land>(chunk.world)?.proof();
    let axes = ecs.get::<Placement>(chunk.world)?.layout(proof).axes(proof);
    let scale = art.scale(axes, Pose::default());

    instances::release(ecs, instances::of_chunk(ecs, chunk));
    let VoxelMesh { mesh, lowest_level } = finished?;
    let look = InstanceLook {
        mesh: Mesh3d(ecs.get_resource_mut::<Assets<Mesh>>()?.add(mesh)),
        material,
        transform: Transform::from_translation(axes.z_axis * lowest_level as f32).with_scale(scale),
    };
    instances::add(ecs, chunk, vec![look]);
    Some(())
}
