//! A valid filling for any height map, put together from one proved patch for each shape of slope.
//!
//! It is the ground that the Layered generator starts from, and that a failed block keeps. A save
//! holds the patches in the order of [`SHAPES`], so that order may not change.

use super::{HeightSpec, Heights};
use crate::generate::{grid::Window, rules::Patch};

/// The six shapes that a square of points can have. Each has the levels of its south-east,
/// north-west and north-east corners over its south-west corner, and its description for findings.
pub(crate) const SHAPES: [([i32; 3], &str); 6] = [
    ([1, 1, 2], "a slope that rises to the north-east"),
    ([-1, -1, -2], "a slope that rises to the south-west"),
    ([1, -1, 0], "a slope that rises to the south-east"),
    ([-1, 1, 0], "a slope that rises to the north-west"),
    (
        [1, 1, 0],
        "a saddle that is high in the north-west and south-east",
    ),
    (
        [-1, -1, 0],
        "a saddle that is high in the south-west and north-east",
    ),
];

/// The ground of a world with a height map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slopes {
    pub height_spec: HeightSpec,
    /// A patch for each of [`SHAPES`], `spacing` cells a side. Any two patches fit side by side
    /// wherever their shapes can.
    pub patches: Vec<Patch>,
}

impl Heights {
    /// The heights of one square with the shape of this number. Its south-west point is the origin,
    /// on level 0.
    pub fn of_shape(shape: usize, spacing: usize) -> Self {
        let [south_east, north_west, north_east] = SHAPES[shape].0;
        Self {
            spacing: spacing as i64,
            points: Window::square(0, 0, 2),
            values: vec![0, south_east, north_west, north_east],
        }
    }

    /// The number of the shape of the square whose south-west corner is this point. `None` if its
    /// heights make no shape, which can happen only past the edge of the rectangle.
    pub fn shape(&self, x: i64, y: i64) -> Option<usize> {
        let rises =
            [(1, 0), (0, 1), (1, 1)].map(|(dx, dy)| self.at(x + dx, y + dy) - self.at(x, y));
        SHAPES.iter().position(|(own, _)| *own == rises)
    }
}

impl Slopes {
    /// Covers a window of cells with the patch for each square of `heights`.
    pub fn lay(&self, window: Window, heights: &Heights) -> Patch {
        let mut laid = Patch::blank(window, self.patches[0].levels);
        let squares = Window {
            width: heights.points.width - 1,
            height: heights.points.height - 1,
            ..heights.points
        };
        for (x, y) in squares.cells() {
            if let Some(shape) = heights.shape(x, y) {
                let column = x * heights.spacing - window.x;
                let row = y * heights.spacing - window.y;
                laid.paste(&self.patches[shape], column, row);
            }
        }
        laid
    }
}
