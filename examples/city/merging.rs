//! Many shapes as one mesh with coloured vertices, so that a chunk is one draw call.

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};
use bevy_wfc_chunk::prelude::*;

use crate::shape::{Paint, Shape};

const WALLS: [Srgba; 7] = [
    Srgba::rgb(0.97, 0.94, 0.86),
    Srgba::rgb(0.96, 0.9, 0.76),
    Srgba::rgb(0.95, 0.8, 0.52),
    Srgba::rgb(0.93, 0.7, 0.58),
    Srgba::rgb(0.98, 0.96, 0.92),
    Srgba::rgb(0.78, 0.85, 0.85),
    Srgba::rgb(0.94, 0.84, 0.68),
];

pub fn plugin(app: &mut App) {
    app.add_systems(
        Startup,
        |mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>| {
            let matte = StandardMaterial {
                perceptual_roughness: 1.0,
                reflectance: 0.0,
                ..default()
            };
            commands.insert_resource(Matte(materials.add(matte)));
        },
    );
}

/// The one material.
#[derive(Resource)]
pub struct Matte(pub Handle<StandardMaterial>);

#[derive(Default)]
pub struct Merged {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colors: Vec<[f32; 4]>,
}

impl Merged {
    /// The column gives the shape its building's colour, and a shade of its own.
    pub fn add(&mut self, shape: &Shape, transform: Transform, color: Srgba, column: CellPos) {
        let random = scatter(column);
        let placement = transform.compute_affine();
        let shade = 0.88 + 0.12 * (random >> 8 & 0xff) as f32 / 255.0;
        let [color, wall] = [color, WALLS[random as usize % WALLS.len()]].map(LinearRgba::from);
        for &(corners, paint) in &shape.0 {
            let mut corners = corners.map(|corner| placement.transform_point3(corner));
            if transform.scale.x < 0.0 {
                corners.reverse();
            }
            let color = match paint {
                Paint::Tile(brightness) => color * brightness * shade,
                Paint::Wall => wall,
                Paint::Fixed(fixed) => LinearRgba::from(fixed) * shade,
            };
            self.positions.extend(corners);
            self.normals.extend(
                [(corners[2] - corners[0])
                    .cross(corners[3] - corners[1])
                    .normalize_or(Vec3::Y); 4],
            );
            self.colors
                .extend([color.with_alpha(1.0).to_f32_array(); 4]);
        }
    }

    /// `None` if there is nothing to draw.
    pub fn into_mesh(self) -> Option<Mesh> {
        self.positions.first()?;
        let faces = (0..self.positions.len() as u32).step_by(4);
        let indices = faces.flat_map(|first| [0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        let mesh = Mesh::new(
            PrimitiveTopology::TriangleList,
            RenderAssetUsages::RENDER_WORLD,
        )
        .with_inserted_indices(Indices::U32(indices.collect()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.normals);
        Some(mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colors))
    }
}

/// A random number for a column.
pub fn scatter(CellPos { x, y, .. }: CellPos) -> u32 {
    let mixed = (x as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        ^ (y as u64).wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
    ((mixed ^ mixed >> 29).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
}
