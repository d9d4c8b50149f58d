//! Gives each mesh its z, and each world the scale by which its sprites get theirs.
//!
//! An endless world has no fixed z for a line, so this is done anew whenever chunks come or move. The
//! meshes of a depth are spread over the half unit of z above it, in their order. Those that are
//! sorted by y have the upper half of that. The other half unit is left for a game's sprites.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{MeshArt, PaintOrder};
use crate::{
    Land, WfcChunk,
    plugin::{streaming::Streaming, y_sort::DepthScale},
};

const QUARTER: f32 = 0.25;

type Meshes<'w, 's> = Query<
    'w,
    's,
    (
        Ref<'static, PaintOrder>,
        &'static mut Transform,
        &'static ChildOf,
    ),
    Allow<Disabled>,
>;
type Chunks<'w, 's> =
    Query<'w, 's, Ref<'static, Transform>, (With<WfcChunk>, Without<PaintOrder>, Allow<Disabled>)>;

pub(super) fn sort_meshes(
    mut meshes: Meshes,
    chunks: Chunks,
    worlds: Query<(Entity, &Land, &Streaming, Option<&MeshArt>)>,
    mut commands: Commands,
) {
    if !meshes.iter().any(|(order, ..)| order.is_added())
        && !chunks.iter().any(|chunk| chunk.is_changed())
    {
        return;
    }
    let mut sorted = Vec::from_iter(meshes.iter_mut());
    sorted.sort_unstable_by_key(|(order, ..)| **order);
    let band = |order: &PaintOrder| (order.world, order.depth, order.foot.is_some());
    for same_band in sorted.chunk_by_mut(|(a, ..), (b, ..)| band(a) == band(b)) {
        let step = QUARTER / (same_band.len() + 1) as f32;
        for (rank, (order, transform, _)) in same_band.iter_mut().enumerate() {
            let first = order.foot.map_or(0.0, |_| QUARTER + step);
            transform.translation.z = order.depth as f32 + first + step * rank as f32;
        }
    }

    for (world, land, streaming, mesh_art) in &worlds {
        let y_of = |chunk: Entity| Some(chunks.get(chunk).ok()?.translation.y);
        let of_chunks = Vec::from_iter(streaming.chunks().filter_map(y_of));
        let lines = sorted
            .iter()
            .filter(|(order, ..)| order.world == world && order.foot.is_some());
        let knots = Vec::from_iter(lines.filter_map(|(order, transform, parent)| {
            Some((
                y_of(parent.parent())? + order.foot_in_chunk as f32,
                transform.translation.z,
            ))
        }));

        // The scale reaches beyond all that is loaded.
        let proof = land.proof();
        let margin = 2.0 * proof.chunk_size() as f32 * proof.tile_size().1 as f32;
        let all = of_chunks.into_iter().chain(knots.iter().map(|&(y, _)| y));
        let Some((top, bottom)) = all.clone().reduce(f32::max).zip(all.reduce(f32::min)) else {
            continue;
        };
        let depth = mesh_art
            .map_or(0, |mesh_art| mesh_art.sorted.depth)
            .max(proof.levels() as i32 - 1);
        let back = (top + margin, depth as f32 + QUARTER);
        let front = (bottom - margin, depth as f32 + 2.0 * QUARTER);
        let knots = [&[back], &knots[..], &[front]].concat();
        commands
            .entity(world)
            .try_insert(DepthScale { depth, knots });
    }
}
