//! Builds the surface of a box of voxels, one row of faces at a time.

use glam::Vec3;

use super::Voxels;
use crate::tileset::{Surface, model::srgb_to_linear};

/// One row of the faces that look the same way.
#[derive(Clone, Copy)]
struct FaceRow {
    /// The axis along which the faces look: 0 is east, 1 is north and 2 is up. The row runs along
    /// the next axis, and rows lie side by side along the axis after that.
    axis: usize,
    /// Whether the faces look in the positive direction of the axis.
    looks_forward: bool,
    /// The coordinate of the row's cubes along `axis`.
    slice: usize,
    /// Which row of the slice this is.
    row: usize,
}

impl Voxels {
    /// The faces that no cube hides, with their colours in the vertices. A cube has a side of 1,
    /// and the box's lowest south-west corner is at the origin.
    pub fn surface(&self) -> Surface {
        let mut surface = Surface::default();
        for axis in 0..3 {
            for looks_forward in [false, true] {
                self.add_faces(axis, looks_forward, &mut surface);
            }
        }
        surface
    }

    /// Adds all visible faces that look one way.
    fn add_faces(&self, axis: usize, looks_forward: bool, surface: &mut Surface) {
        for slice in 0..self.size[axis] {
            for row in 0..self.size[(axis + 2) % 3] {
                let row = FaceRow {
                    axis,
                    looks_forward,
                    slice,
                    row,
                };
                self.add_row(row, surface);
            }
        }
    }

    /// Adds a rectangle for each run of visible faces of one colour.
    fn add_row(&self, row: FaceRow, surface: &mut Surface) {
        let length = self.size[(row.axis + 1) % 3];
        let mut start = 0;
        while start < length {
            let color = self.visible_color(row, start);
            let end = (start + 1..length)
                .find(|&step| self.visible_color(row, step) != color)
                .unwrap_or(length);
            if let Some(color) = color {
                add_rectangle(surface, row.corners(start, end), row.normal(), color);
            }
            start = end;
        }
    }

    /// The colour of a row's face at `step`. Returns `None` if there is no cube, or if another cube
    /// stands before the face.
    fn visible_color(&self, row: FaceRow, step: usize) -> Option<[u8; 4]> {
        let color = self.get(row.to_box_axes([row.slice, step, row.row]))?;
        let slice_before = if row.looks_forward {
            row.slice + 1
        } else {
            // Before slice 0, this wraps to a slice that is outside the box too.
            row.slice.wrapping_sub(1)
        };
        let cube_before = self.get(row.to_box_axes([slice_before, step, row.row]));
        cube_before.is_none().then_some(color)
    }
}

impl FaceRow {
    /// Turns a slice, a step along the row and a row into east, north and up.
    fn to_box_axes(self, [slice, step, row]: [usize; 3]) -> [usize; 3] {
        match self.axis {
            0 => [slice, step, row],
            1 => [row, slice, step],
            _ => [step, row, slice],
        }
    }

    /// Turns a slice, a step along the row and a row into the axes of models.
    fn to_model_axes(self, point: [usize; 3]) -> Vec3 {
        let [east, north, up] = self.to_box_axes(point).map(|cells| cells as f32);
        Vec3::new(east, up, -north)
    }

    /// The corners of the faces from `start` up to `end`, counter-clockwise from their front.
    fn corners(self, start: usize, end: usize) -> [Vec3; 4] {
        let plane = self.slice + usize::from(self.looks_forward);
        let mut corners = [
            [plane, start, self.row],
            [plane, end, self.row],
            [plane, end, self.row + 1],
            [plane, start, self.row + 1],
        ];
        if !self.looks_forward {
            corners.reverse();
        }
        corners.map(|corner| self.to_model_axes(corner))
    }

    fn normal(self) -> Vec3 {
        let along_axis = self.to_model_axes([1, 0, 0]);
        if self.looks_forward {
            along_axis
        } else {
            -along_axis
        }
    }
}

/// Adds two opaque triangles of an sRGB colour.
fn add_rectangle(surface: &mut Surface, corners: [Vec3; 4], normal: Vec3, color: [u8; 4]) {
    let first_vertex = surface.positions.len() as u32;
    let indices = [0, 1, 2, 0, 2, 3].map(|corner| first_vertex + corner);
    let [red, green, blue] = [color[0], color[1], color[2]].map(srgb_to_linear);
    surface.indices.extend(indices);
    surface.positions.extend(corners.map(<[f32; 3]>::from));
    surface.normals.extend([normal.to_array(); 4]);
    surface.colors.extend([[red, green, blue, 1.0]; 4]);
}
