//! Turns the entities of an LDtk level into objects.

use glam::Vec2;
use serde_json::Value;

use super::{
    ProjectTiles,
    schema::{EntityInstance, LayerInstance},
};
use crate::{
    diagnostic::{Findings, Place},
    read::{
        Files,
        painted::{Objects, Painted, WrittenObject},
    },
    tileset::{PictureFrame, Properties, Property, Shape},
};

/// The furthest that anything lies from its level's corner, in pixels.
const MAX_DISTANCE: f32 = 1e8;

/// Reads the entities of one layer.
pub(super) struct EntityReader<'a, 'p, 'f> {
    pub layer: &'a LayerInstance<'a>,
    pub place: Place,
    pub tiles: &'a mut ProjectTiles<'p>,
    pub files: &'a mut Files<'f>,
}

impl EntityReader<'_, '_, '_> {
    /// `fallback_key` serves in a project from before LDtk gave entities an iid.
    pub fn read(
        &mut self,
        entity: &EntityInstance,
        fallback_key: String,
        painted: &mut Painted,
        findings: &mut Findings,
    ) -> WrittenObject {
        let limited = |pair: (f32, f32)| {
            Vec2::from(pair).clamp(Vec2::splat(-MAX_DISTANCE), Vec2::splat(MAX_DISTANCE))
        };
        let grid_size = f32::from(self.layer.grid_size);
        let size = limited((
            entity.width.unwrap_or(grid_size),
            entity.height.unwrap_or(grid_size),
        ))
        .abs();
        let pivot = Vec2::from(entity.pivot).clamp(Vec2::ZERO, Vec2::ONE);
        let layer_offset = Vec2::new(self.layer.offset_x as f32, self.layer.offset_y as f32);
        let top_left = limited(entity.px) + layer_offset - pivot * size;
        let to_cells = Vec2::new(1.0, -1.0) / painted.art.grid.size.0 as f32;

        let to_point = |cell: Vec2| ((cell + 0.5) * grid_size + layer_offset) * to_cells;
        let mut properties = Properties::new();
        for field in &entity.field_instances {
            let is_float = field.kind.contains("Float");
            let value = property_of(&field.value, is_float, &to_point, &mut painted.objects);
            properties.extend(value.map(|value| (field.identifier.clone(), value)));
        }
        if !entity.tags.is_empty() {
            let tags = entity.tags.iter().cloned().map(Property::Text);
            properties
                .entry("tags".into())
                .or_insert(Property::List(tags.collect()));
        }

        let picture = entity.rectangle().and_then(|rectangle| {
            let number =
                self.tiles
                    .entity_tile(rectangle, &self.place, painted, self.files, findings)?;
            let own_size = Vec2::new(rectangle.w as f32, rectangle.h as f32);
            let fitted = fitted_size(self.tiles.render_mode_of(entity), own_size, size);
            let center = (pivot - 0.5) * (size - fitted) * Vec2::new(1.0, -1.0);
            Some((
                number,
                PictureFrame {
                    center,
                    size: fitted,
                    turn: 0.0,
                    flips: [false; 2],
                },
            ))
        });
        WrittenObject {
            key: entity.iid.clone().unwrap_or(fallback_key),
            name: entity.identifier.clone(),
            class: entity.identifier.clone(),
            properties,
            shape: Shape::between(top_left * to_cells, (top_left + size) * to_cells),
            picture,
            is_visible: true,
            place: self.place.clone(),
        }
    }
}

/// How large a picture is drawn in an entity. One that LDtk repeats, slices or crops is stretched.
fn fitted_size(mode: &str, picture: Vec2, entity: Vec2) -> Vec2 {
    match mode {
        "FitInside" => picture * (entity / picture).min_element(),
        "FullSizeUncropped" | "FullSizeCropped" => picture,
        _ => entity,
    }
}

/// `None` for a field that is not set.
fn property_of(
    value: &Value,
    is_float: bool,
    to_point: &dyn Fn(Vec2) -> Vec2,
    objects: &mut Objects,
) -> Option<Property> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(value) => Property::Bool(*value),
        Value::Number(number) => match number.as_i64().filter(|_| !is_float) {
            Some(whole) => Property::Int(whole),
            None => Property::Float(number.as_f64()?),
        },
        Value::String(text) => Property::Text(text.clone()),
        Value::Array(items) => Property::List(
            items
                .iter()
                .filter_map(|item| property_of(item, is_float, to_point, objects))
                .collect(),
        ),
        Value::Object(members) => {
            let whole = |name: &str| Some(i32::try_from(members.get(name)?.as_i64()?).ok()? as f32);
            if let Some(iid) = members.get("entityIid").and_then(Value::as_str) {
                objects.reference(iid.into())
            } else if let Some(cell) = whole("cx").zip(whole("cy")) {
                Property::Point(to_point(cell.into()).into())
            } else {
                let member = |(name, value): (&String, &Value)| {
                    Some((name.clone(), property_of(value, false, to_point, objects)?))
                };
                Property::Map(members.iter().filter_map(member).collect())
            }
        }
    })
}
