//! Writes what has no bearing on the rules: atlases, the looks of tiles, and their data for the
//! game.

use super::{list, map, one_or_list, quoted_path};
use crate::{
    diagnostic::quoted,
    tileset::{Art, Atlas, Cutout, Look, Properties, Property, Shape, Tile, color},
};

/// The record of an atlas, without the fields that have their defaults.
pub(super) fn atlas(atlas: &Atlas) -> String {
    let mut fields = vec![
        format!("image: {}", quoted_path(&atlas.path)),
        format!("tile_size: {:?}", atlas.tile_size),
    ];
    if atlas.margin != (0, 0) {
        fields.push(format!("margin: {:?}", atlas.margin));
    }
    if atlas.spacing != 0 {
        fields.push(format!("spacing: {}", atlas.spacing));
    }
    if atlas.offset != (0, 0) {
        fields.push(format!("offset: {:?}", atlas.offset));
    }
    if let Some([red, green, blue]) = atlas.transparent {
        let key = quoted_color([red, green, blue, 255]);
        fields.push(format!("transparent: {key}"));
    }
    format!("({})", fields.join(", "))
}

fn quoted_color(color: [u8; 4]) -> String {
    quoted(&color::to_text(color))
}

/// The index of a picture as the format counts it, running on from one atlas to the next.
fn picture_index(art: &Art, picture: Cutout) -> String {
    let earlier_atlases = &art.atlases()[..picture.atlas];
    let earlier_pictures: u32 = earlier_atlases.iter().map(Atlas::count).sum();
    (earlier_pictures + picture.index).to_string()
}

/// The value of the field `beneath`: the index of a picture, or a colour.
pub(super) fn beneath(art: &Art, look: &Look) -> String {
    match art.frames(look).next() {
        Some(picture) => picture_index(art, picture),
        None => quoted_color(look.tint),
    }
}

/// The fields that give a tile its `looks`, of which there must be at least one: `color` for a flat
/// colour, `index` for still pictures, or `frames` and `fps` for animations.
pub(super) fn look_fields(art: &Art, looks: &[Look]) -> String {
    let indices_of = |look| art.frames(look).map(|frame| picture_index(art, frame));
    let first = &looks[0];
    let is_flat_color = art.frames(first).next().is_none();
    if is_flat_color {
        format!("color: {}", quoted_color(first.tint))
    } else if looks.iter().all(|look| look.frames == 1) {
        format!("index: {}", one_or_list(looks.iter().flat_map(indices_of)))
    } else {
        let animations = one_or_list(looks.iter().map(indices_of).map(list));
        // An import can have a speed outside the range that the field allows.
        let fps = first.fps.clamp(0.01, 240.0);
        format!("frames: {animations}, fps: {fps:?}")
    }
}

/// Those of the fields `tags`, `class` and `properties` that a tile has.
pub(super) fn game_fields(tile: &Tile) -> Vec<String> {
    let mut fields = Vec::new();
    if !tile.tags.is_empty() {
        let tags = list(tile.tags.iter().map(|tag| quoted(tag)));
        fields.push(format!("tags: {tags}"));
    }
    if let Some(class) = tile.class() {
        fields.push(format!("class: {}", quoted(class)));
    }
    if !tile.properties.is_empty() {
        fields.push(format!("properties: {}", property_map(&tile.properties)));
    }
    let shapes = Vec::from_iter(tile.shapes.iter().filter_map(shape));
    if !shapes.is_empty() {
        fields.push(format!("shapes: {}", list(shapes)));
    }
    fields
}

/// `None` for a shape that has no inside.
fn shape(shape: &Shape) -> Option<String> {
    match *shape {
        Shape::Point(_) | Shape::Polyline(_) => None,
        Shape::Rectangle {
            min: [left, top],
            max: [right, bottom],
        } => Some(format!("{:?}", (left, top, right - left, bottom - top))),
        _ => {
            let corners = shape.points();
            (corners.len() >= 3)
                .then(|| list(corners.into_iter().map(|[x, y]| format!("{:?}", (x, y)))))
        }
    }
}

fn property_map(properties: &Properties) -> String {
    map(properties
        .iter()
        .map(|(name, value)| format!("{}: {}", quoted(name), property_value(value))))
}

fn property_value(property: &Property) -> String {
    match property {
        Property::Bool(value) => value.to_string(),
        Property::Int(value) => value.to_string(),
        // The debug form keeps the point in `2.0`, so the value is read back as a float.
        Property::Float(value) => format!("{value:?}"),
        Property::Text(value) => quoted(value),
        Property::Map(members) => property_map(members),
        Property::List(items) => list(items.iter().map(property_value)),
        // Only an object has these, and no object is printed.
        Property::Object(_) | Property::Point(_) => property_value(&Property::List(Vec::new())),
    }
}
