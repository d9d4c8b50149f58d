//! The fields of LDtk's JSON that are read, under LDtk's own names. All others are ignored.
//!
//! A field that older versions of LDtk lack has a default.

use serde::Deserialize;
use serde_json::value::RawValue;

/// A JSON string that is not parsed yet, so that a finding can point at its place in the file.
pub(super) type Text<'a> = &'a RawValue;

/// The string, or an empty one if the value is of another type.
pub(super) fn text(raw: Text) -> String {
    serde_json::from_str(raw.get()).unwrap_or_default()
}

/// The number, or `None` if the value is no whole number of the size that LDtk writes.
fn whole(raw: &RawValue) -> Option<i32> {
    raw.get().parse().ok()
}

/// Whether a `worldLayout` gives levels positions. The linear layouts only put them in an order.
pub(super) fn has_positions(layout: Option<Text>) -> bool {
    layout.is_some_and(|layout| matches!(&*text(layout), "Free" | "GridVania"))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Project<'a> {
    #[serde(borrow)]
    pub defs: Definitions<'a>,
    #[serde(default)]
    pub levels: Vec<Level<'a>>,
    #[serde(default)]
    pub worlds: Vec<World<'a>>,
    /// The layout of `levels`. Each of `worlds` has its own.
    pub world_layout: Option<Text<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct World<'a> {
    pub identifier: String,
    #[serde(borrow)]
    pub levels: Vec<Level<'a>>,
    pub world_layout: Option<Text<'a>>,
}

#[derive(Deserialize)]
pub(super) struct Definitions<'a> {
    pub layers: Vec<LayerDefinition>,
    #[serde(borrow)]
    pub tilesets: Vec<TilesetDefinition<'a>>,
    /// Any value passes, since a level can be learnt without its entities.
    #[serde(default)]
    pub entities: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LayerDefinition {
    pub uid: i64,
    #[serde(default)]
    pub int_grid_values: Vec<IntGridValue>,
    #[serde(default)]
    pub int_grid_values_groups: Vec<IntGridGroup>,
    /// The IntGrid layer from whose values this layer's rules make tiles.
    pub auto_source_layer_def_uid: Option<i64>,
    #[serde(default)]
    pub tile_pivot_x: f32,
    #[serde(default)]
    pub tile_pivot_y: f32,
}

impl LayerDefinition {
    /// The name of a value's group, if it is in a group that has one.
    pub fn group_of(&self, value: &IntGridValue) -> Option<&str> {
        let mut groups = self.int_grid_values_groups.iter();
        let group = groups.find(|group| Some(group.uid) == value.group_uid)?;
        group.identifier.as_deref()
    }
}

#[derive(Deserialize)]
pub(super) struct IntGridGroup {
    pub uid: i64,
    pub identifier: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct IntGridValue {
    pub value: i64,
    pub group_uid: Option<i64>,
    pub identifier: Option<String>,
    pub color: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TilesetDefinition<'a> {
    pub uid: i64,
    #[serde(borrow)]
    pub identifier: Text<'a>,
    pub rel_path: Option<Text<'a>>,
    pub tile_grid_size: u16,
    #[serde(default)]
    pub spacing: u16,
    #[serde(default)]
    pub padding: u16,
    #[serde(default)]
    pub enum_tags: Vec<EnumTag>,
    #[serde(default)]
    pub custom_data: Vec<CustomData>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EnumTag {
    pub enum_value_id: String,
    pub tile_ids: Vec<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct CustomData {
    pub tile_id: u32,
    pub data: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Level<'a> {
    pub identifier: String,
    pub px_wid: u32,
    pub px_hei: u32,
    pub bg_rel_path: Option<String>,
    #[serde(borrow)]
    pub external_rel_path: Option<Text<'a>>,
    /// The topmost first. It is absent where the level has a file of its own.
    pub layer_instances: Option<Vec<LayerInstance<'a>>>,
    /// These are parsed late, since a level can be learnt without them.
    world_x: Option<&'a RawValue>,
    world_y: Option<&'a RawValue>,
    world_depth: Option<&'a RawValue>,
}

impl Level<'_> {
    /// Its top left in its world, in pixels and with y growing down.
    pub fn position(&self) -> Option<[i32; 2]> {
        Some([whole(self.world_x?)?, whole(self.world_y?)?])
    }

    pub fn depth(&self) -> Option<i32> {
        self.world_depth.map_or(Some(0), whole)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LayerInstance<'a> {
    #[serde(borrow, rename = "__identifier")]
    pub identifier: Text<'a>,
    #[serde(rename = "__type")]
    pub kind: String,
    #[serde(rename = "__cWid")]
    pub columns: u32,
    #[serde(rename = "__gridSize")]
    pub grid_size: u16,
    #[serde(rename = "__opacity")]
    pub opacity: Option<f32>,
    #[serde(default, rename = "__pxTotalOffsetX")]
    pub offset_x: i32,
    #[serde(default, rename = "__pxTotalOffsetY")]
    pub offset_y: i32,
    #[serde(rename = "__tilesetDefUid")]
    pub tileset: Option<i64>,
    pub layer_def_uid: i64,
    pub visible: Option<bool>,
    /// The value of each cell, row by row from the top left. 0 is none.
    #[serde(default)]
    pub int_grid_csv: Vec<u32>,
    /// The tiles that rules have made, in the order in which they are drawn.
    #[serde(default)]
    pub auto_layer_tiles: Vec<TileInstance>,
    /// The tiles that were painted by hand, likewise.
    #[serde(default)]
    pub grid_tiles: Vec<TileInstance>,
    #[serde(default)]
    pub entity_instances: Vec<&'a RawValue>,
}

/// It is parsed late, since a level can be learnt without it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EntityInstance {
    #[serde(rename = "__identifier")]
    pub identifier: String,
    pub iid: Option<String>,
    /// Where its pivot lies on the layer, in pixels.
    pub px: (f32, f32),
    /// From 0 to 1, from its top left.
    #[serde(default, rename = "__pivot")]
    pub pivot: (f32, f32),
    pub width: Option<f32>,
    pub height: Option<f32>,
    #[serde(default, rename = "__tags")]
    pub tags: Vec<String>,
    #[serde(rename = "__tile")]
    tile: Option<TileRectangleInAnyVersion>,
    #[serde(default)]
    pub field_instances: Vec<FieldInstance>,
}

impl EntityInstance {
    /// Its picture, if it has one.
    pub fn rectangle(&self) -> Option<TileRectangle> {
        Some(match *self.tile.as_ref()? {
            TileRectangleInAnyVersion::Named(rectangle) => rectangle,
            TileRectangleInAnyVersion::Listed {
                tileset_uid,
                src_rect: [x, y, w, h],
            } => TileRectangle {
                tileset_uid,
                x,
                y,
                w,
                h,
            },
        })
    }
}

/// A part of a tileset's image, in pixels.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TileRectangle {
    pub tileset_uid: i64,
    pub x: u32,
    pub y: u32,
    pub w: u32,
    pub h: u32,
}

#[derive(Deserialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
enum TileRectangleInAnyVersion {
    Named(TileRectangle),
    /// Before LDtk 1.0.
    Listed {
        tileset_uid: i64,
        src_rect: [u32; 4],
    },
}

#[derive(Deserialize)]
pub(super) struct FieldInstance {
    #[serde(rename = "__identifier")]
    pub identifier: String,
    #[serde(default, rename = "__type")]
    pub kind: String,
    #[serde(default, rename = "__value")]
    pub value: serde_json::Value,
}

impl LayerInstance<'_> {
    pub fn is_visible(&self) -> bool {
        self.visible != Some(false)
    }

    pub fn is_painted(&self) -> bool {
        !self.auto_layer_tiles.is_empty()
            || !self.grid_tiles.is_empty()
            || self.int_grid_csv.iter().any(|&value| value != 0)
    }
}

#[derive(Deserialize)]
pub(super) struct TileInstance {
    /// The top left of its place on the layer, in pixels.
    pub px: (i32, i32),
    #[serde(rename = "t")]
    pub id: u32,
    /// Bit 0 is left to right, and bit 1 top to bottom.
    #[serde(default, rename = "f")]
    pub flips: u8,
    #[serde(rename = "a")]
    pub alpha: Option<f32>,
}
