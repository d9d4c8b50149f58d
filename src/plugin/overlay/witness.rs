//! Draws a *witness*: the tiles that, set around a cell, leave no tile that fits the cell.
//!
//! The figure is a grid of 3x3 squares. The middle is the cell that nothing fits, and the tiles lie
//! on their sides of it. A tile above the cell takes the top right corner, and a tile below it the
//! bottom left.

use bevy::{image::ImageSampler, prelude::*};

use super::style::{DIM, ERROR, PLAIN, TypeFace};
use crate::{Side, WitnessTile, plugin::images::to_image};

/// The side of one square, in pixels.
const SQUARE: f32 = 72.0;
const MAX_NAME_CHARS: usize = 22;

pub(super) fn spawn(
    parent: &mut ChildSpawnerCommands,
    witness: &[WitnessTile],
    face: &TypeFace,
    images: &mut Assets<Image>,
) {
    let figure = Node {
        width: px(3.0 * SQUARE),
        height: px(3.0 * SQUARE),
        flex_shrink: 0.0,
        ..default()
    };
    parent.spawn(figure).with_children(|figure| {
        figure.spawn((
            outlined_square((0, 0), px(2)),
            BorderColor::all(ERROR),
            children![face.text("?", 36.0, ERROR)],
        ));
        for side in Side::ALL {
            if let Some(tile) = witness.iter().find(|tile| tile.side() == side) {
                figure.spawn(tile_square(tile, face, images));
            } else if side.rise() == 0 {
                figure.spawn((
                    outlined_square(side.offset(), px(1)),
                    BorderColor::all(DIM.with_alpha(0.08)),
                    children![face.text("any", 11.0, DIM)],
                ));
            }
        }
    });
}

/// A tile's picture with its name.
fn tile_square(
    tile: &WitnessTile,
    face: &TypeFace,
    images: &mut Assets<Image>,
) -> impl Bundle + use<> {
    let (offset, prefix) = match tile.side() {
        Side::Up => ((1, 1), "above: "),
        Side::Down => ((-1, -1), "below: "),
        side => (side.offset(), ""),
    };
    // The name keeps to the far edge, since the edge that faces the middle is what matters.
    let is_in_top_row = offset.1 > 0;
    let node = Node {
        flex_direction: if is_in_top_row {
            FlexDirection::Column
        } else {
            FlexDirection::ColumnReverse
        },
        overflow: Overflow::clip(),
        ..square(offset)
    };
    let name = String::from_iter(tile.name().chars().take(MAX_NAME_CHARS));
    let caption = (
        face.text(&format!("{prefix}{name}"), 10.0, PLAIN),
        TextLayout::justify(Justify::Center),
        BackgroundColor(Color::BLACK.with_alpha(0.8)),
    );
    let mut image = to_image(tile.picture.clone());
    image.sampler = ImageSampler::nearest();
    let picture = ImageNode::new(images.add(image)).with_mode(NodeImageMode::Stretch);
    (node, picture, children![caption])
}

/// A square with a border, which centres its text.
fn outlined_square(offset: (i64, i64), border: Val) -> Node {
    Node {
        border: UiRect::all(border),
        justify_content: JustifyContent::Center,
        align_items: AlignItems::Center,
        ..square(offset)
    }
}

/// The square that lies so many squares east and north of the middle.
fn square((east, north): (i64, i64)) -> Node {
    Node {
        position_type: PositionType::Absolute,
        left: px((1 + east) as f32 * SQUARE),
        top: px((1 - north) as f32 * SQUARE),
        width: px(SQUARE),
        height: px(SQUARE),
        ..default()
    }
}
