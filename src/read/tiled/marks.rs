//! Finds the cells that a Tiled map marks as solid on layers that are not learnt.

use glam::{Affine2, Vec2};

use super::{
    cells::{LayerCells, PaintedCell},
    layer::TiledLayer,
    properties, shapes,
};
use crate::{
    diagnostic::Findings,
    read::painted::{Mark, Marks},
    tileset::{CellGrid, Marker, ObjectKind},
};

pub(super) fn of_tile_layer(
    layer: &TiledLayer,
    cells: &LayerCells,
    marks: &mut Marks,
) -> Vec<Mark> {
    let Some(marker) = marks.number(marker_of(layer, None), None) else {
        return Vec::new();
    };
    let mark = |cell: PaintedCell| Mark {
        x: cell.column,
        y: -1 - cell.row,
        marker,
    };
    cells.painted().map(mark).collect()
}

pub(super) fn of_object_layer(
    layer: &TiledLayer,
    grid: CellGrid,
    marks: &mut Marks,
    findings: &mut Findings,
) -> Vec<Mark> {
    let (width, height) = (grid.size.0 as f32, grid.size.1 as f32);
    // On an isometric map, both axes count a cell's height for each cell, and an offset lies on
    // the screen. It is slight, and is ignored.
    let to_cells = if grid.is_isometric {
        Affine2::from_scale(Vec2::new(1.0, -1.0) / height)
    } else {
        let offset = Vec2::new(layer.style.offset.0 as f32, layer.style.offset.1 as f32);
        Affine2::from_scale(Vec2::new(1.0 / width, -1.0 / height))
            * Affine2::from_translation(offset)
    };
    let mut found = Vec::new();
    for object in layer.element.children("object") {
        // A mistake in an object that marks nothing matters to nobody.
        let kind = ObjectKind {
            name: object.get("name").unwrap_or_default().into(),
            class: object
                .get("class")
                .or(object.get("type"))
                .unwrap_or_default()
                .into(),
            properties: properties::read(object, &mut Findings::default()),
        };
        if let Some(marker) = marks.number(marker_of(layer, Some(kind)), None)
            && let Some(shape) = findings.as_warnings(|findings| {
                shapes::of_object(object, Vec2::new(width, height), findings)
            })
        {
            found.extend(marks.of_shape(
                &shape.transformed(to_cells),
                marker,
                &object.place,
                findings,
            ));
        }
    }
    found
}

fn marker_of(layer: &TiledLayer, object: Option<ObjectKind>) -> Marker {
    Marker {
        layer: layer.style.name.clone(),
        layer_properties: layer.style.properties.clone(),
        object,
    }
}
