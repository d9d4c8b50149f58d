//! The size and the shape of a map's cells.

use crate::{
    diagnostic::{Code, Findings},
    read::syntax::Element,
    tileset::{CellGrid, MAX_TILE_SIZE},
};

/// `None` unless the element is a map that says how large its cells are.
pub(super) fn read(map: &Element, findings: &mut Findings) -> Option<CellGrid> {
    if map.name != "map" {
        return None;
    }
    warn_if_drawn_otherwise(map, findings);
    let [width, height] = ["tilewidth", "tileheight"].map(|side| {
        map.get(side)?;
        map.whole(side, None, 1..=MAX_TILE_SIZE, findings)
    });
    // Such as `right-down`, which is from the west and from the north.
    let render_order = map.get("renderorder").unwrap_or_default();
    Some(CellGrid {
        size: (width?, height?),
        is_isometric: map.get("orientation") == Some("isometric"),
        is_reversed: (
            render_order.starts_with("left"),
            render_order.ends_with("up"),
        ),
    })
}

/// Warns of an orientation whose cells have four neighbours, and which is drawn as if orthogonal.
fn warn_if_drawn_otherwise(map: &Element, findings: &mut Findings) {
    let is_skewed = |axis| {
        map.get(axis)
            .is_some_and(|skew| skew.trim().parse() != Ok(0.0))
    };
    let message = match map.get("orientation") {
        None | Some("orthogonal" | "isometric" | "hexagonal" | "staggered") => return,
        Some("oblique") if !is_skewed("skewx") && !is_skewed("skewy") => return,
        Some("oblique") => "an oblique map is not skewed, so its cells are drawn as rectangles",
        Some(_) => "this orientation is not known, so the map's cells are drawn as rectangles",
    };
    let remedy = "make the map orthogonal or isometric in Tiled, to see it as the world is drawn";
    findings.warning(
        Code::Unsupported,
        &map.place_of("orientation"),
        message,
        remedy,
    );
}

/// Whether every second row or column of a map is shifted, as in a hexagonal one.
pub(super) fn is_staggered(map: &Element) -> bool {
    matches!(map.get("orientation"), Some("hexagonal" | "staggered"))
}

/// `None` if the map is staggered, which is reported.
pub(super) fn refuse_staggered(map: &Element, findings: &mut Findings) -> Option<()> {
    if is_staggered(map) {
        findings.error(
            Code::BadValue,
            &map.place_of("orientation"),
            "hexagonal and staggered grids are not supported, so this map cannot be learnt",
            "use a map whose cells have four neighbours: an orthogonal or an isometric one",
        );
        return None;
    }
    Some(())
}
