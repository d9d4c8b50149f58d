//! What a written map says of collisions: the shapes of its tiles, and the layers of marks.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use super::xml::{escaped, properties_element};
use crate::tileset::{CellGrid, Marker, Shape};

/// The `<objectgroup>` of a tile with these collision shapes.
pub(super) fn shapes_element(shapes: &[Shape]) -> String {
    let objects = shapes.iter().zip(1..).map(|(shape, id)| {
        let area = |[x, y]: [f32; 2], [width, height]: [f32; 2]| {
            format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
        };
        let points = |points: &[[f32; 2]]| {
            Vec::from_iter(points.iter().map(|[x, y]| format!("{x},{y}"))).join(" ")
        };
        let (place, content) = match shape {
            Shape::Point(point) => (area(*point, [0.0; 2]), "<point/>".into()),
            Shape::Rectangle { min, max } => (
                area(*min, [max[0] - min[0], max[1] - min[1]]),
                String::new(),
            ),
            Shape::Ellipse { center, radii } => {
                let corner = [center[0] - radii[0], center[1] - radii[1]];
                (
                    area(corner, radii.map(|radius| 2.0 * radius)),
                    "<ellipse/>".into(),
                )
            }
            Shape::Polygon(corners) => (
                r#"x="0" y="0""#.into(),
                format!(r#"<polygon points="{}"/>"#, points(corners)),
            ),
            Shape::Polyline(corners) => (
                r#"x="0" y="0""#.into(),
                format!(r#"<polyline points="{}"/>"#, points(corners)),
            ),
        };
        format!(r#"<object id="{id}" {place}>{content}</object>"#)
    });
    format!(
        r#"<objectgroup draworder="index">{}</objectgroup>"#,
        String::from_iter(objects)
    )
}

/// The cells of one hidden layer that are solid because of marks.
#[derive(Default)]
pub(super) struct MarkLayer<'a> {
    /// The marker of each cell, by its position in reading order.
    pub cells: BTreeMap<usize, &'a Marker>,
}

impl MarkLayer<'_> {
    /// The runs of cells that lie in one row and have one marker: the first position, the length
    /// and the marker.
    pub fn runs(&self, width: usize) -> Vec<(usize, usize, &Marker)> {
        let mut runs: Vec<(usize, usize, &Marker)> = Vec::new();
        for (&position, &marker) in &self.cells {
            match runs.last_mut() {
                Some((first, length, last))
                    if *first + *length == position && position % width != 0 && *last == marker =>
                {
                    *length += 1
                }
                _ => runs.push((position, 1, marker)),
            }
        }
        runs
    }

    /// Writes a rectangle for each run of an object layer. `last_id` is that of the map's last object.
    pub fn write_objects(
        &self,
        file: &mut impl Write,
        width: usize,
        grid: CellGrid,
        last_id: &mut usize,
    ) -> io::Result<()> {
        let cell_height = grid.size.1 as usize;
        // On an isometric map, both axes count a cell's height for each cell.
        let cell_width = if grid.is_isometric {
            cell_height
        } else {
            grid.size.0 as usize
        };
        for (first, length, marker) in self.runs(width) {
            let Some(kind) = &marker.object else {
                continue;
            };
            *last_id += 1;
            let names = format!(
                r#"name="{}" type="{}""#,
                escaped(&kind.name),
                escaped(&kind.class)
            );
            let corner = format!(
                r#"x="{}" y="{}""#,
                first % width * cell_width,
                first / width * cell_height
            );
            let size = format!(r#"width="{}" height="{cell_height}""#, length * cell_width);
            let properties = if kind.properties.is_empty() {
                String::new()
            } else {
                properties_element(&kind.properties)
            };
            writeln!(
                file,
                r#"  <object id="{last_id}" {names} {corner} {size}>{properties}</object>"#
            )?;
        }
        Ok(())
    }
}
