//! A box of coloured cubes, and the mesh that shows it.
//!
//! Twelve triangles for each cube would be far too many to draw. So only the faces between a cube
//! and empty space are kept, and faces of one colour in a row are joined into one rectangle. This
//! is greedy meshing along one axis.

#[cfg(feature = "gltf")]
mod mesh;

pub(crate) struct Voxels {
    /// How many cells the box spans to the east, to the north and upward.
    pub size: [usize; 3],
    /// The sRGB colour of each cell, row by row from the south-west, and each column from the
    /// bottom. A cell whose alpha is 0 is empty.
    pub colors: Vec<[u8; 4]>,
}

impl Voxels {
    pub fn empty(size: [usize; 3]) -> Self {
        Self {
            size,
            colors: vec![[0; 4]; size.iter().product()],
        }
    }

    /// Colours a cell, which must be in the box.
    pub fn set(&mut self, cell: [usize; 3], color: [u8; 4]) {
        let index = self.index(cell);
        self.colors[index] = color;
    }

    /// The colour of the cube in a cell. Returns `None` if the cell is empty or outside the box.
    pub fn get(&self, cell: [usize; 3]) -> Option<[u8; 4]> {
        if (0..3).any(|axis| cell[axis] >= self.size[axis]) {
            return None;
        }
        let color = self.colors[self.index(cell)];
        (color[3] > 0).then_some(color)
    }

    fn index(&self, [x, y, level]: [usize; 3]) -> usize {
        let [width, _, levels] = self.size;
        (y * width + x) * levels + level
    }
}
