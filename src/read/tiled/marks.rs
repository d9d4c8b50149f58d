//! Finds the cells that a Tiled map marks as solid on a tile layer that is not learnt.

use super::{
    cells::{LayerCells, PaintedCell},
    layer::TiledLayer,
};
use crate::{
    read::painted::{Mark, Marks},
    tileset::Marker,
};

pub(super) fn of_tile_layer(
    layer: &TiledLayer,
    cells: &LayerCells,
    marks: &mut Marks,
) -> Vec<Mark> {
    let marker = Marker {
        layer: layer.style.name.clone(),
        layer_properties: layer.style.properties.clone(),
        object: None,
    };
    let Some(marker) = marks.number(marker, None) else {
        return Vec::new();
    };
    let mark = |cell: PaintedCell| Mark {
        x: cell.column,
        y: -1 - cell.row,
        marker,
    };
    cells.painted().map(mark).collect()
}
