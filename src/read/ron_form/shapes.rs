//! A tile's field `shapes`: its collision shapes, in pixels right and down from its picture's top left.

use glam::Vec2;

use crate::{
    diagnostic::Findings,
    read::syntax::{Value, all_or_none},
    tileset::Shape,
};

const EXPECTED: &str = "a rectangle such as `(0, 0, 16, 4)`, or three or more corners such as `[(0, 0), (16, 0), (0, 16)]`";
const MOST_PIXELS: f64 = 65_536.0;

pub(super) fn read(value: Value, findings: &mut Findings) -> Option<Vec<Shape>> {
    let items = value.items("a list of shapes in square brackets", findings)?;
    all_or_none(items.into_iter().map(|item| read_shape(item, findings)))
}

fn read_shape(value: Value, findings: &mut Findings) -> Option<Shape> {
    let items = value.items(EXPECTED, findings)?;
    if items.len() >= 3 && items[0].is_tuple() {
        let corners = items
            .into_iter()
            .map(|corner| read_numbers(corner, findings));
        return all_or_none(corners).map(Shape::Polygon);
    }
    let [left, top, width, height] = read_numbers(value, findings)?;
    Some(Shape::between(
        Vec2::new(left, top),
        Vec2::new(left + width, top + height),
    ))
}

fn read_numbers<const COUNT: usize>(value: Value, findings: &mut Findings) -> Option<[f32; COUNT]> {
    let items = value.items(EXPECTED, findings)?;
    if items.len() != COUNT {
        return value.mismatch(EXPECTED, findings);
    }
    let numbers = items
        .into_iter()
        .map(|item| Some(item.number(-MOST_PIXELS..=MOST_PIXELS, findings)? as f32));
    let numbers: Vec<f32> = all_or_none(numbers)?;
    numbers.try_into().ok()
}
