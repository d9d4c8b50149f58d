//! Which chunks each loader wants.

use bevy::{
    ecs::system::SystemParam,
    math::{Affine3A, I64Vec2},
    prelude::*,
};

use crate::{ChunkLoader, ChunkPos, Proof, WfcOrigin, plugin::placement::Placement};

const MAX_REACH_IN_CHUNKS: u32 = 64;
const MAX_VIEW_IN_CELLS: u32 = 512;
/// How far past its view a camera loads, so that chunks are there before they scroll in.
const LOOKAHEAD_IN_CELLS: f32 = 12.0;
/// Far beyond what an `f32` position can tell apart, and far from overflow.
const MAX_CHUNK_COORDINATE: f32 = 1e12;

/// The rectangle of chunks that one loader wants, both corners included.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Area {
    own: I64Vec2,
    min: I64Vec2,
    max: I64Vec2,
    margin: i64,
}

impl Area {
    /// Each wanted chunk, with its squared distance from the loader's own.
    pub fn wanted(&self) -> impl Iterator<Item = (ChunkPos, i64)> {
        (self.min.y..=self.max.y).flat_map(move |y| {
            let with_distance = move |x| {
                (
                    ChunkPos::new(x, y),
                    self.own.distance_squared((x, y).into()),
                )
            };
            (self.min.x..=self.max.x).map(with_distance)
        })
    }

    pub fn wants(&self, at: ChunkPos) -> bool {
        Self { margin: 0, ..*self }.keeps(at)
    }

    pub fn keeps(&self, at: ChunkPos) -> bool {
        let at = I64Vec2::new(at.x, at.y);
        at.cmpge(self.min - self.margin).all() && at.cmple(self.max + self.margin).all()
    }
}

#[derive(SystemParam)]
pub(super) struct Loaders<'w, 's> {
    loaders: Query<'w, 's, (Entity, &'static ChunkLoader, Option<&'static Projection>)>,
    /// Unlike `GlobalTransform`, this is up to date, and works without `TransformPlugin`.
    transforms: TransformHelper<'w, 's>,
}

impl Loaders<'_, '_> {
    pub fn areas(
        &self,
        world: Entity,
        proof: &Proof,
        placement: &Placement,
        origin: &WfcOrigin,
    ) -> Vec<Area> {
        let size = proof.chunk_size();
        let (home, within) = origin.cell().split(size);
        let chunks_from_global = Affine3A::from_scale(Vec2::splat(size as f32).recip().extend(1.0))
            * Affine3A::from_translation(UVec2::from(within).as_vec2().extend(0.0))
            * placement.of_cells(proof).inverse();
        let home = I64Vec2::new(home.x, home.y);
        (self.loaders.iter())
            .filter(|(_, loader, _)| loader.world.is_none_or(|only| only == world))
            .filter_map(|(entity, loader, projection)| {
                let global = self.transforms.compute_global_transform(entity).ok()?;
                // A view to the horizon would take far more chunks than a game can draw as models.
                let projection = projection.filter(|_| !placement.layout(proof).is_3d());
                let area = area(
                    loader,
                    chunks_from_global * global.affine(),
                    projection,
                    size,
                )?;
                // No chunk lies beyond the bounds.
                let (width, height) = proof.bounds();
                let span = |length: Option<u32>| {
                    length.map_or((i64::MIN, i64::MAX), |length| {
                        (0, ((length - 1) / size).into())
                    })
                };
                let ((west, east), (south, north)) = (span(width), span(height));
                Some(Area {
                    own: area.own + home,
                    min: (area.min + home).max((west, south).into()),
                    max: (area.max + home).min((east, north).into()),
                    ..area
                })
            })
            .collect()
    }
}

/// `placement` is the loader's, in units of chunks. `None` if it is not finite.
fn area(
    loader: &ChunkLoader,
    placement: Affine3A,
    projection: Option<&Projection>,
    chunk_size: u32,
) -> Option<Area> {
    let own = chunk_at(placement.translation.xy())?;
    let radius = i64::from(loader.radius.min(MAX_REACH_IN_CHUNKS));
    let (mut min, mut max) = (own - radius, own + radius);

    let reach = MAX_VIEW_IN_CELLS
        .div_ceil(chunk_size)
        .min(MAX_REACH_IN_CHUNKS);
    let (least, most) = (own - i64::from(reach), own + i64::from(reach));
    let lookahead = LOOKAHEAD_IN_CELLS / chunk_size as f32;
    for corner in projection
        .into_iter()
        .flat_map(|view| view_corners(view, placement, reach))
    {
        if let (Some(low), Some(high)) =
            (chunk_at(corner - lookahead), chunk_at(corner + lookahead))
        {
            min = min.min(low.max(least));
            max = max.max(high.min(most));
        }
    }
    let margin = loader.margin.into();
    Some(Area {
        own,
        min,
        max,
        margin,
    })
}

fn chunk_at(point: Vec2) -> Option<I64Vec2> {
    let limit = Vec2::splat(MAX_CHUNK_COORDINATE);
    point
        .is_finite()
        .then(|| point.clamp(-limit, limit).floor().as_i64vec2())
}

/// Where the corners of a camera's view meet the world's plane. One that looks over the horizon
/// counts as `reach` chunks away.
fn view_corners(projection: &Projection, placement: Affine3A, reach: u32) -> [Vec2; 4] {
    let view_from_clip = projection.get_clip_from_view().inverse();
    let is_parallel = matches!(projection, Projection::Orthographic(_));
    [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(|(x, y)| {
        let [near, further] =
            [1.0, 0.5].map(|depth| view_from_clip.project_point3(Vec3::new(x, y, depth)));
        let start = placement.transform_point3(near);
        let direction = placement.transform_vector3(further - near);
        let steps = -start.z / direction.z;
        if steps.is_finite() && (is_parallel || steps >= 0.0) {
            start.xy() + direction.xy() * steps
        } else {
            start.xy() + direction.xy().normalize_or_zero() * reach as f32
        }
    })
}
