use std::panic::Location;

use super::{Fields, names};
use crate::{diagnostic::quoted, generate::grid::Side};

/// One tile for a [`TilesetBuilder`](crate::TilesetBuilder). It needs either neighbours or sockets.
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let bend = TileBuilder::new("bend").with_sockets(["road", "road", "grass", "grass"]).with_turn(true).with_weight(0.5);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TileBuilder {
    name: String,
    made_at: &'static Location<'static>,
    fields: Fields,
    /// By side.
    neighbors: Fields,
    sockets: Fields,
}

impl TileBuilder {
    /// A tile with a name that no other has.
    #[track_caller]
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            made_at: Location::caller(),
            fields: Fields::default(),
            neighbors: Fields::default(),
            sockets: Fields::default(),
        }
    }

    /// Sets the tiles that it may touch on all four sides of the compass. Each must list this one too.
    pub fn with_neighbors(mut self, tiles: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let tiles = names(tiles);
        for side in Side::COMPASS {
            self.neighbors.set(side.name(), &tiles);
        }
        self
    }

    /// Sets the tiles that it may touch on one side.
    pub fn with_neighbors_on(
        mut self,
        side: Side,
        tiles: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        self.neighbors.set(side.name(), names(tiles));
        self
    }

    /// Gives the north, east, south and west a socket of one label each.
    pub fn with_sockets(self, labels: [impl AsRef<str>; 4]) -> Self {
        Side::COMPASS
            .into_iter()
            .zip(labels)
            .fold(self, |tile, (side, label)| {
                tile.with_socket_on(side, [label])
            })
    }

    /// Gives one side a socket, whose labels are read clockwise around the tile. It fits the same labels in reverse.
    pub fn with_socket_on(
        mut self,
        side: Side,
        labels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let socket = match &Vec::from_iter(labels)[..] {
            [only] => quoted(only.as_ref()),
            several => names(several),
        };
        self.sockets.set(side.name(), socket);
        self
    }

    /// Sets how often it is drawn, against the others that fit. The default is 1.
    pub fn with_weight(self, weight: f64) -> Self {
        self.with_field("weight", &format!("{weight:?}"))
    }

    /// Whether it may lie in all four quarter turns.
    pub fn with_turn(self, turn: bool) -> Self {
        self.with_field("turn", &turn.to_string())
    }

    /// Whether it may lie mirrored too.
    pub fn with_mirror(self, mirror: bool) -> Self {
        self.with_field("mirror", &mirror.to_string())
    }

    /// Sets words for a game or a guide to know it by.
    pub fn with_tags(self, tags: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with_field("tags", &names(tags))
    }

    /// Draws it in a flat colour, such as `"#3b6ea5"`.
    pub fn with_color(self, color: &str) -> Self {
        self.with_field("color", &quoted(color))
    }

    /// Sets the pictures of the atlas that are chosen among by position. The default is the tile's own number.
    pub fn with_index(self, pictures: impl IntoIterator<Item = u32>) -> Self {
        self.with_field("index", &format!("{:?}", Vec::from_iter(pictures)))
    }

    /// Sets any field that names no file, to a value in RON: `with_field("frames", "[7, 8]")`.
    pub fn with_field(mut self, name: &str, value: &str) -> Self {
        self.fields.set(name, value);
        self
    }

    pub(super) fn written(&self) -> String {
        let mut fields = vec![format!("name: {}", quoted(&self.name))];
        fields.extend(self.fields.each());
        for (name, sides) in [("neighbors", &self.neighbors), ("sockets", &self.sockets)] {
            let rules = Vec::from_iter(sides.0.values());
            let is_one_list = name == "neighbors"
                && rules.len() == Side::COMPASS.len()
                && Side::COMPASS
                    .iter()
                    .all(|side| sides.0.get(side.name()) == Some(rules[0]));
            match rules[..] {
                [] => {}
                [all, ..] if is_one_list => fields.push(format!("{name}: {all}")),
                _ => fields.push(format!("{name}: {}", sides.record())),
            }
        }
        // A star could end the comment.
        format!(
            "/* {}:{} */ ({})",
            self.made_at.file().replace('*', "?"),
            self.made_at.line(),
            fields.join(", ")
        )
    }
}
