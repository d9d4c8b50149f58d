use image::RgbaImage;

use super::{Area, Art, Look, Placing, Property, Sheet, StackedTile, Tile, TileCell, color};
use crate::generate::{
    biome::BiomeMap,
    grid::{CellPos, Pose},
};

/// A tile as it lies in one cell.
#[derive(Clone, Copy)]
pub struct PlacedTile<'a> {
    pub(crate) tile: &'a Tile,
    pub(crate) pose: Pose,
    pub(crate) look: &'a Look,
    /// Those of a stack, or the one that this is.
    pub(crate) parts: &'a [StackedTile],
    pub(crate) is_part: bool,
    pub(crate) tile_cell: TileCell,
    pub(crate) art: &'a Art,
    pub(crate) cell: CellPos,
    /// The biome is worked out only when it is asked for.
    pub(crate) biome_map: Option<&'a BiomeMap>,
}

/// One of the pictures of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Drawn<'a> {
    #[cfg_attr(
        not(feature = "tiled"),
        expect(dead_code, reason = "only a Tiled map names its pictures")
    )]
    pub tile: &'a Tile,
    pub look: &'a Look,
    pub placing: Placing,
}

impl Drawn<'_> {
    /// As in Tiled, a picture stands on the bottom left of its cell.
    pub fn area(&self, art: &Art) -> Area {
        let (Placing { sheet, pose, nudge }, ((width, height), offset)) =
            (self.placing, art.extent(self.look));
        let (width, height) = if pose.turns() % 2 == 1 {
            (height, width)
        } else {
            (width, height)
        };
        let (shift, cell_height) = (
            art.layer(sheet).map_or((0, 0), |layer| layer.offset),
            if art.is_pixel { 1 } else { art.grid.size.1 },
        );
        Area {
            left: offset.0 + shift.0 + i32::from(nudge.0),
            top: offset.1 + shift.1 + i32::from(nudge.1) + cell_height as i32 - height as i32,
            width,
            height,
        }
    }
}

impl<'a> PlacedTile<'a> {
    /// The tile's definition.
    pub fn tile(&self) -> &'a Tile {
        self.tile
    }

    /// The tile's name.
    pub fn name(&self) -> &'a str {
        &self.tile.name
    }

    /// The cell in which the tile lies.
    pub fn cell(&self) -> CellPos {
        self.cell
    }

    /// The cells that the tile covers as it lies: to the east, to the north and upward. Only a big tile has more than one.
    pub fn size(&self) -> (u32, u32, u32) {
        self.tile_cell.size.map(u32::from).into()
    }

    /// The lowest south-west cell of the tile. Pins and edits put a big tile there.
    pub fn anchor(&self) -> CellPos {
        let [east, north, up] = self.tile_cell.offset;
        CellPos::new(
            self.cell.x.wrapping_sub(east.into()),
            self.cell.y.wrapping_sub(north.into()),
        )
        .with_level(self.cell.level - i32::from(up))
    }

    /// Whether this cell is the tile's [`anchor`](Self::anchor). Every tile has one, so a game that spawns an entity
    /// for each anchor spawns one for each big tile.
    pub fn is_anchor(&self) -> bool {
        self.tile_cell.is_anchor()
    }

    /// How the tile is turned and mirrored.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// Whether the tile has this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tile.has_tag(tag)
    }

    /// One of the tile's custom properties.
    pub fn property(&self, name: &str) -> Option<&'a Property> {
        self.tile.properties.get(name)
    }

    /// The name of the cell's biome. `None` if the tileset has no biomes, and in a
    /// [`Solution`](crate::Solution).
    pub fn biome(&self) -> Option<&'a str> {
        self.biome_map?.biome(self.cell)
    }

    /// In a world that is learnt from a map, the tile is a stack, and these are the tiles of its layers, lowest
    /// first. Of any other tile there is just one: itself.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = PlacedTile<'a>> + use<'a> {
        let whole = *self;
        let part = move |part: &'a StackedTile| Self {
            tile: &part.source.tile,
            pose: part.placing.pose,
            look: &part.look,
            parts: std::slice::from_ref(part),
            is_part: true,
            ..whole
        };
        self.parts
            .iter()
            .map(part)
            .chain(self.art.layers.is_empty().then_some(whole))
    }

    /// The topmost tile of a stack on the layer of this name.
    pub fn on_layer(&self, name: &str) -> Option<PlacedTile<'a>> {
        self.layers().rfind(|tile| tile.layer() == Some(name))
    }

    /// The name of the layer, if this is one of the [`layers`](Self::layers) of a stack.
    pub fn layer(&self) -> Option<&'a str> {
        let part = self.parts.first().filter(|_| self.is_part)?;
        Some(&self.art.layer(part.placing.sheet)?.name)
    }

    /// The pixels that the cell shows, as RGBA in sRGB, top row first. Of an animation, they are
    /// the first frame. Their size is [`Proof::picture_size`](crate::Proof::picture_size).
    pub fn to_rgba(&self) -> Vec<u8> {
        self.picture().into_raw()
    }

    /// In a pose that was fixed, if one was.
    pub(crate) fn in_pose(self, pose: Option<Pose>) -> Self {
        let pose = pose.unwrap_or(self.pose);
        Self { pose, ..self }
    }

    pub(crate) fn picture(&self) -> RgbaImage {
        let reach = self.art.reach();
        let mut picture = RgbaImage::new(reach.width, reach.height);
        for drawn in self.drawn() {
            if let Some(tint) = self.art.tint(drawn.placing.sheet) {
                let (own, area) = (
                    drawn.placing.pose.apply(&self.art.still(drawn.look)),
                    drawn.area(self.art),
                );
                color::draw_over(
                    &mut picture,
                    &own,
                    (area.left - reach.left).into(),
                    (area.top - reach.top).into(),
                    tint,
                );
            }
        }
        picture
    }

    /// Its pictures, lowest first, with those of hidden layers.
    #[inline]
    pub(crate) fn drawn(self) -> impl Iterator<Item = Drawn<'a>> {
        let Self { tile, pose, .. } = self;
        let own = move |look, sheet, pose| Drawn {
            tile,
            look,
            placing: Placing {
                sheet,
                pose,
                nudge: (0, 0),
            },
        };
        let beneath = self
            .art
            .beneath
            .as_ref()
            .filter(|_| !self.is_part)
            .map(|look| own(look, Sheet::BENEATH, Pose::default()));
        let parts = self.parts.iter().map(|part| Drawn {
            tile: &part.source.tile,
            look: &part.look,
            placing: part.placing,
        });
        let all = beneath
            .into_iter()
            .chain(
                self.parts
                    .is_empty()
                    .then(|| own(self.look, Sheet::TILES, pose)),
            )
            .chain(parts);
        all.filter(|drawn| drawn.look.tint[3] > 0)
    }
}

impl std::fmt::Debug for PlacedTile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.name(), self.pose)
    }
}
