//! A box of coloured cubes as one surface.

#[cfg(feature = "gltf")]
use super::{Surface, model::linear};

pub(crate) struct Voxels {
    /// Cells to the east, to the north and upward.
    pub size: [usize; 3],
    /// Row by row from the south-west, and each column from the bottom. One with no alpha is empty.
    pub colors: Vec<[u8; 4]>,
}

impl Voxels {
    pub fn empty(size: [usize; 3]) -> Self {
        Self {
            size,
            colors: vec![[0; 4]; size.iter().product()],
        }
    }

    pub fn set(&mut self, [x, y, level]: [usize; 3], color: [u8; 4]) {
        self.colors[(y * self.size[0] + x) * self.size[2] + level] = color;
    }

    pub fn get(&self, place @ [x, y, level]: [usize; 3]) -> Option<[u8; 4]> {
        let is_inside = (0..3).all(|axis| place[axis] < self.size[axis]);
        is_inside
            .then(|| self.colors[(y * self.size[0] + x) * self.size[2] + level])
            .filter(|color| color[3] > 0)
    }

    /// The faces that no cube hides, with the box's lowest south-west corner at the origin. A row of one colour is one face.
    #[cfg(feature = "gltf")]
    pub fn surface(&self) -> Surface {
        let mut surface = Surface::default();
        for (axis, is_far) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let (along, across) = ((axis + 1) % 3, (axis + 2) % 3);
            for (layer, row) in (0..self.size[axis])
                .flat_map(|layer| (0..self.size[across]).map(move |row| (layer, row)))
            {
                let place = |layer: usize, step: usize, row: usize| {
                    let mut place = [0; 3];
                    (place[axis], place[along], place[across]) = (layer, step, row);
                    place
                };
                let beyond = if is_far {
                    layer + 1
                } else {
                    layer.wrapping_sub(1)
                };
                let shown = |step: usize| {
                    self.get(place(layer, step, row))
                        .filter(|_| self.get(place(beyond, step, row)).is_none())
                };
                let mut start = 0;
                while start < self.size[along] {
                    let color = shown(start);
                    let end = (start + 1..self.size[along])
                        .find(|&step| shown(step) != color)
                        .unwrap_or(self.size[along]);
                    if let Some([red, green, blue, _]) = color {
                        let in_scene =
                            |[x, y, level]: [usize; 3]| [x as f32, level as f32, -(y as f32)];
                        let mut corners =
                            [(start, row), (end, row), (end, row + 1), (start, row + 1)].map(
                                |(step, row)| {
                                    in_scene(place(layer + usize::from(is_far), step, row))
                                },
                            );
                        if !is_far {
                            corners.reverse();
                        }
                        let first = surface.positions.len() as u32;
                        surface
                            .indices
                            .extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
                        surface.positions.extend(corners);
                        surface.normals.extend(
                            [in_scene(place(1, 0, 0)).map(|part| if is_far { part } else { -part });
                                4],
                        );
                        surface
                            .colors
                            .extend([[linear(red), linear(green), linear(blue), 1.0]; 4]);
                    }
                    start = end;
                }
            }
        }
        surface
    }
}
