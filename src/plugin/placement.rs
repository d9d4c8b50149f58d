//! Where cells lie in the scene.

use std::f32::consts::FRAC_PI_2;

use bevy::{math::Affine3A, prelude::*};

use super::{WfcOrigin, WfcWorld};
use crate::{ChunkPos, PlacedTile, Proof};

/// How a world's cells lie within its entity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Layout {
    /// As `Plane`, and the plugin draws them.
    #[default]
    Tilemaps,
    /// In pixels of the tileset, with y north unless it is isometric.
    Plane,
    /// With y up, in cells of this size.
    Space(Vec3),
}

impl Layout {
    /// Where the plugin can draw models, a tileset that has them lies in space by default.
    pub fn with(self, proof: &Proof) -> Self {
        match proof.cell_in_3d() {
            Some((width, height)) if self == Self::Tilemaps && cfg!(feature = "3d") => {
                Self::Space(Vec3::new(width, height, width))
            }
            _ => self,
        }
    }

    /// From cells east, north and up to the world's own units.
    pub fn axes(self, proof: &Proof) -> Mat3 {
        match self {
            Self::Space(size) => {
                Mat3::from_cols(Vec3::X * size, Vec3::NEG_Z * size, Vec3::Y * size)
            }
            _ if proof.is_isometric() => {
                let half = UVec2::from(proof.tile_size()).as_vec2() / 2.0;
                Mat3::from_cols(Vec3::new(half.x, -half.y, 0.0), half.extend(0.0), Vec3::Z)
            }
            _ => Mat3::from_diagonal(UVec2::from(proof.tile_size()).as_vec2().extend(1.0)),
        }
    }

    pub fn is_3d(self) -> bool {
        matches!(self, Self::Space(_))
    }

    pub fn of_chunk(self, at: ChunkPos, origin: WfcOrigin, proof: &Proof) -> Transform {
        Transform::from_translation(
            self.axes(proof) * origin.offset_of(at.cell(proof.chunk_size(), (0, 0))),
        )
    }

    /// `floor` is the lowest level of the tile's column.
    pub fn of_tile(self, tile: PlacedTile, floor: i32, proof: &Proof) -> Transform {
        let (cell, pose) = (tile.cell(), tile.pose());
        let within = UVec2::from(cell.split(proof.chunk_size()).1).as_vec2() + 0.5;
        let (up, level) = if self.is_3d() {
            (Vec3::Y, cell.level)
        } else {
            let layer = tile
                .parts
                .first()
                .filter(|_| tile.is_part)
                .map_or(0, |part| part.placing.sheet.layer);
            (
                Vec3::Z,
                cell.level
                    .saturating_sub(floor)
                    .saturating_add(layer.into()),
            )
        };
        // A pose turns and then mirrors, but a transform scales first, so it turns the other way.
        let mirror = if pose.is_mirrored() { -1.0 } else { 1.0 };
        Transform {
            translation: self.axes(proof) * within.extend(level as f32),
            rotation: Quat::from_axis_angle(up, mirror * f32::from(pose.turns()) * FRAC_PI_2),
            scale: Vec3::new(mirror, 1.0, 1.0),
        }
    }
}

/// A world's place in the scene. Unlike `GlobalTransform` it is ready before chunks stream, and
/// needs no `TransformPlugin`.
#[derive(Component, Default, PartialEq)]
pub(super) struct Placement {
    pub global: Affine3A,
    /// As the game asked for it.
    layout: Layout,
}

impl Placement {
    pub fn layout(&self, proof: &Proof) -> Layout {
        self.layout.with(proof)
    }

    /// From cells east, north and up from the origin to the scene.
    pub fn of_cells(&self, proof: &Proof) -> Affine3A {
        let mut cells = self.global * Affine3A::from_mat3(self.layout(proof).axes(proof));
        if !self.layout(proof).is_3d() {
            // A flat world is often given no depth.
            cells.matrix3.z_axis = cells.x_axis.cross(cells.y_axis).normalize_or_zero();
        }
        cells
    }
}

pub(super) fn measure(
    mut worlds: Query<(Entity, &WfcWorld, &mut Placement)>,
    transforms: TransformHelper,
) {
    for (entity, world, mut placement) in &mut worlds {
        if let Ok(global) = transforms.compute_global_transform(entity) {
            placement.set_if_neq(Placement {
                global: global.affine(),
                layout: world.layout(),
            });
        }
    }
}
