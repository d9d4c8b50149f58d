use super::{HeightSpec, Heights};
use crate::generate::{grid::Window, rules::Patch};

/// The six shapes of a square of points: how far its south-east, north-west and north-east corners
/// lie over its south-west one, and its name.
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

/// A patch for each shape, `spacing` cells a side. Any two fit where their shapes can meet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slopes {
    pub height_spec: HeightSpec,
    pub patches: Vec<Patch>,
}

impl Heights {
    /// Those of one square of a shape, with its south-west point at the origin.
    pub fn of_shape(shape: usize, spacing: usize) -> Self {
        let [south_east, north_west, north_east] = SHAPES[shape].0;
        Self {
            spacing: spacing as i64,
            points: Window::square(0, 0, 2),
            values: vec![0, south_east, north_west, north_east],
        }
    }

    /// The number of the shape of the square to the north-east of a point.
    pub fn shape(&self, x: i64, y: i64) -> Option<usize> {
        let rises =
            [(1, 0), (0, 1), (1, 1)].map(|(dx, dy)| self.at(x + dx, y + dy) - self.at(x, y));
        SHAPES.iter().position(|(own, _)| *own == rises)
    }
}

impl Slopes {
    /// The patches laid over a window of cells.
    pub fn lay(&self, window: Window, heights: &Heights) -> Patch {
        let mut laid = Patch::blank(window, self.patches[0].levels);
        let points = heights.points;
        for (x, y) in (Window {
            width: points.width - 1,
            height: points.height - 1,
            ..points
        })
        .cells()
        {
            if let Some(shape) = heights.shape(x, y) {
                laid.paste(
                    &self.patches[shape],
                    x * heights.spacing - window.x,
                    y * heights.spacing - window.y,
                );
            }
        }
        laid
    }
}
