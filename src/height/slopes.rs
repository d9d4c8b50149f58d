use super::{HeightSpec, Heights};
use crate::{grid::Window, rules::Patch};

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
            let rises = [(1, 0), (0, 1), (1, 1)]
                .map(|(dx, dy)| heights.at(x + dx, y + dy) - heights.at(x, y));
            if let Some(shape) = SHAPES.iter().position(|(own, _)| *own == rises) {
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
