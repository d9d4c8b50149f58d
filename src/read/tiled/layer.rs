//! The layers of a map as one flat list, each with the style that it takes from its groups.

use super::{
    cells::{self, LayerCells},
    properties,
};
use crate::{
    diagnostic::Findings,
    read::syntax::Element,
    tileset::{CellGrid, Layer, color},
};

/// A layer with more cells is taken to be painted, without looking.
const MAX_CELLS_TO_LOOK_AT: u64 = 1 << 20;

/// A tile, object or image layer.
#[derive(Clone)]
pub(super) struct TiledLayer<'a> {
    pub element: &'a Element,
    /// The names that select it: its own, those of its groups, and the path to each of these, such
    /// as `Group/Layer`.
    pub names: Vec<String>,
    pub style: Layer,
    /// The layer or the group whose `mode` mixes this layer with what lies below, as by multiplying.
    pub blended_by: Option<&'a Element>,
}

/// The layers of a map in the order of its file, which is lowest first.
pub(super) fn all<'a>(map: &'a Element, findings: &mut Findings) -> Vec<TiledLayer<'a>> {
    let root = TiledLayer {
        element: map,
        names: Vec::new(),
        style: Layer::named(String::new()),
        blended_by: None,
    };
    let mut layers = Vec::new();
    root.add_children(&mut layers, findings);
    layers
}

impl<'a> TiledLayer<'a> {
    /// What a finding calls a layer that has no tiles. `None` for a tile layer.
    pub fn other_kind(&self) -> Option<&'static str> {
        match &*self.element.name {
            "objectgroup" => Some("an object layer"),
            "imagelayer" => Some("an image layer"),
            _ => None,
        }
    }

    /// Adds the layers within a group, and within its groups.
    fn add_children(&self, layers: &mut Vec<Self>, findings: &mut Findings) {
        for element in &self.element.children {
            match &*element.name {
                "group" => self.child(element, findings).add_children(layers, findings),
                "layer" | "objectgroup" | "imagelayer" => {
                    layers.push(self.child(element, findings))
                }
                _ => {}
            }
        }
    }

    /// A layer or a group within this group. Offsets add up, and tints multiply.
    fn child(&self, element: &'a Element, findings: &mut Findings) -> Self {
        let name = element.get("name").unwrap_or_default();
        let mut names = self.names.clone();
        names.push(name.to_owned());
        if let Some(path_of_the_group) = self.names.last() {
            names.push(format!("{path_of_the_group}/{name}"));
        }

        let mut number = |attribute: &str, default: f32| {
            let is_finite = |number: &f32| number.is_finite();
            element
                .parsed(attribute, is_finite, "a number", findings)
                .unwrap_or(default)
        };
        let added = |outer: i32, own: f32| {
            let sum = outer.saturating_add(own.round() as i32);
            sum.clamp(-CellGrid::MAX_OFFSET, CellGrid::MAX_OFFSET)
        };
        let offset = (
            added(self.style.offset.0, number("offsetx", 0.0)),
            added(self.style.offset.1, number("offsety", 0.0)),
        );
        let mut tint = element
            .get("tintcolor")
            .and_then(parse_tint)
            .unwrap_or([1.0; 4]);
        tint[3] *= number("opacity", 1.0).clamp(0.0, 1.0);
        let is_visible = element.get("visible").is_none() || element.is_set("visible");
        let is_blended = !matches!(element.get("mode"), None | Some("" | "normal"));
        let mut properties = self.style.properties.clone();
        properties.extend(findings.as_warnings(|findings| properties::read(element, findings)));
        Self {
            element,
            names,
            style: Layer {
                name: name.into(),
                tint: std::array::from_fn(|channel| tint[channel] * self.style.tint[channel]),
                offset,
                is_drawn: self.style.is_drawn && is_visible,
                is_solid: false,
                is_y_sorted: false,
                is_overhead: false,
                properties,
            },
            blended_by: if is_blended {
                Some(element)
            } else {
                self.blended_by
            },
        }
    }
}

/// Factors on red, green, blue and opacity, from `#rrggbb` or `#aarrggbb`.
fn parse_tint(text: &str) -> Option<[f32; 4]> {
    let mut channels = color::parse(text)?;
    let has_opacity_first = text.trim().trim_start_matches('#').len() == 8;
    if has_opacity_first {
        channels.rotate_left(1);
    }
    Some(channels.map(|channel| f32::from(channel) / 255.0))
}

/// Keeps the tile layers that have a tile. A layer that cannot be read counts as painted, so that
/// its mistake is met later.
pub(super) fn only_painted<'a>(
    map: &Element,
    layers: impl Iterator<Item = &'a Element>,
) -> impl Iterator<Item = &'a Element> {
    let mut cells_so_far = 0;
    layers.filter(move |layer| {
        cells_so_far += cells::stated_count(layer);
        if cells_so_far > cells::MAX_CELLS_IN_ALL {
            return true;
        }
        let cells = LayerCells::read(map, layer, MAX_CELLS_TO_LOOK_AT, &mut Findings::default());
        cells.is_none_or(|cells| !cells.is_blank())
    })
}

/// Whether some visible tile layer has a tile.
pub(super) fn has_visible_paint(map: &Element) -> bool {
    let mut layers = all(map, &mut Findings::default());
    layers.retain(|layer| layer.other_kind().is_none() && layer.style.is_drawn);
    only_painted(map, layers.iter().map(|layer| layer.element))
        .next()
        .is_some()
}
