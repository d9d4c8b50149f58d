//! Atlases, and the fields of a tile that are no part of its rules.

use super::list;
use crate::{
    diagnostic::quoted,
    tileset::{Art, Atlas, Cutout, Look, Properties, Property, Tile, color},
};

pub(super) fn atlas(atlas: &Atlas) -> String {
    let path = quoted(&atlas.path.to_string_lossy().replace('\\', "/"));
    let mut fields = vec![format!("image: {path}, tile_size: {:?}", atlas.tile_size)];
    if atlas.margin != (0, 0) {
        fields.push(format!("margin: {:?}", atlas.margin));
    }
    if atlas.spacing != 0 {
        fields.push(format!("spacing: {}", atlas.spacing));
    }
    if atlas.offset != (0, 0) {
        fields.push(format!("offset: {:?}", atlas.offset));
    }
    let key = atlas
        .transparent
        .map(|[red, green, blue]| color::to_text([red, green, blue, 255]));
    fields.extend(key.map(|key| format!("transparent: {}", quoted(&key))));
    format!("({})", fields.join(", "))
}

/// The index of a picture, counted over all atlases.
fn index(art: &Art, frame: Cutout) -> String {
    let earlier: u32 = art.atlases()[..frame.atlas].iter().map(Atlas::count).sum();
    (earlier + frame.index).to_string()
}

pub(super) fn beneath(art: &Art, look: &Look) -> String {
    match art.frames(look).next() {
        Some(frame) => index(art, frame),
        None => quoted(&color::to_text(look.tint)),
    }
}

pub(super) fn looks(art: &Art, looks: &[Look]) -> String {
    let index = |frame: Cutout| index(art, frame);
    let one_or_list = |mut items: Vec<String>| {
        if items.len() == 1 {
            items.remove(0)
        } else {
            list(items)
        }
    };
    if art.frames(&looks[0]).next().is_none() {
        format!("color: {}", quoted(&color::to_text(looks[0].tint)))
    } else if looks.iter().all(|look| look.frames == 1) {
        format!(
            "index: {}",
            one_or_list(
                looks
                    .iter()
                    .flat_map(|look| art.frames(look))
                    .map(index)
                    .collect()
            )
        )
    } else {
        let animations = looks
            .iter()
            .map(|look| list(art.frames(look).map(index)))
            .collect();
        format!(
            "frames: {}, fps: {:?}",
            one_or_list(animations),
            looks[0].fps.clamp(0.01, 240.0)
        )
    }
}

pub(super) fn for_the_game(tile: &Tile) -> impl Iterator<Item = String> {
    let tags = (!tile.tags.is_empty())
        .then(|| format!("tags: {}", list(tile.tags.iter().map(|tag| quoted(tag)))));
    let class = tile
        .class()
        .map(|class| format!("class: {}", quoted(class)));
    let properties =
        (!tile.properties.is_empty()).then(|| format!("properties: {}", map(&tile.properties)));
    [tags, class, properties].into_iter().flatten()
}

fn value(property: &Property) -> String {
    match property {
        Property::Bool(value) => value.to_string(),
        Property::Int(value) => value.to_string(),
        Property::Float(value) => format!("{value:?}"),
        Property::Text(value) => quoted(value),
        Property::Map(members) => map(members),
        Property::List(items) => list(items.iter().map(value)),
    }
}

fn map(properties: &Properties) -> String {
    let entry =
        |(name, property): (&String, &Property)| format!("{}: {}", quoted(name), value(property));
    format!(
        "{{{}}}",
        Vec::from_iter(properties.iter().map(entry)).join(", ")
    )
}
