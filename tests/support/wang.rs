//! Tiled files as the `tiled` crate reads them.

use std::{collections::HashMap, io::Cursor, path::Path};

use image::{RgbaImage, imageops};

use super::{
    Cells, Named,
    model::{Direction, moved},
};

/// Clockwise from the top, as in a Wang id.
pub const PLACES: [Direction; 8] = [
    (0, 1),
    (1, 1),
    (1, 0),
    (1, -1),
    (0, -1),
    (-1, -1),
    (-1, 0),
    (-1, 1),
];

pub struct WangSet(pub HashMap<String, [u8; 8]>);

impl WangSet {
    pub fn of(tileset: &tiled::Tileset, name: &str) -> Self {
        let set = tileset
            .wang_sets
            .iter()
            .find(|set| set.name == name)
            .unwrap();
        Self(
            set.wang_tiles
                .iter()
                .map(|(id, tile)| (id.to_string(), tile.wang_id.0))
                .collect(),
        )
    }

    pub fn parse(xml: &str, name: &str) -> Self {
        let reader = |_: &Path| std::io::Result::Ok(Cursor::new(xml.to_owned()));
        Self::of(
            &tiled::Loader::with_reader(reader)
                .load_tsx_tileset("a.tsx")
                .unwrap(),
            name,
        )
    }

    /// Whether every marked place that two tiles share has one colour.
    pub fn allows(&self, own: &Named, (dx, dy): Direction, other: &Named) -> bool {
        let colors = |(name, pose): &Named| {
            HashMap::<_, _>::from_iter(PLACES.map(|place| moved(place, *pose)).into_iter().zip(
                if name == "empty" {
                    [0; 8]
                } else {
                    self.0[name]
                },
            ))
        };
        let theirs = colors(other);
        colors(own).iter().all(|(&(x, y), color)| {
            theirs
                .get(&(x - 2 * dx, y - 2 * dy))
                .is_none_or(|theirs| theirs == color)
        })
    }

    pub fn assert_allows(&self, cells: &Cells) {
        for (own, direction, other) in super::pairs(cells) {
            assert!(
                self.allows(own, direction, other),
                "{own:?} may not have {other:?} at {direction:?}"
            );
        }
    }
}

/// A map's first layer, drawn as Tiled's format reference says.
pub fn rasterize(map: &tiled::Map) -> RgbaImage {
    let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
    let width = map.tile_width;
    let height = map.tile_height;
    let mut picture = RgbaImage::new(map.width * width, map.height * height);
    let mut images = HashMap::new();
    for (x, y) in (0..map.width).flat_map(|x| (0..map.height).map(move |y| (x, y))) {
        let Some(tile) = layer.get_tile(x as i32, y as i32) else {
            continue;
        };
        let set = tile.get_tileset();
        let source = set.image.as_ref().unwrap().source.clone();
        let image = images
            .entry(source)
            .or_insert_with_key(|source| image::open(source).unwrap().into_rgba8());
        let start = |step: u32, size: u32| set.margin + step * (size + set.spacing);
        let left = start(tile.id() % set.columns, width);
        let top = start(tile.id() / set.columns, height);
        let mut cut = imageops::crop_imm(image, left, top, width, height).to_image();
        if tile.flip_d {
            cut = RgbaImage::from_fn(height, width, |x, y| *cut.get_pixel(y, x));
        }
        if tile.flip_h {
            cut = imageops::flip_horizontal(&cut);
        }
        if tile.flip_v {
            cut = imageops::flip_vertical(&cut);
        }
        imageops::replace(&mut picture, &cut, (x * width).into(), (y * height).into());
    }
    picture
}

/// A corner set of two colours with every combination: tile `n` has the second colour at the corners
/// whose bits are set in `n`, clockwise from the top right. The atlas is `a.png`, of 8x8 pixels.
pub fn corner_tsx(ids: &[u32], extra: &str) -> String {
    let tile = |id: &u32| {
        let corners = (0..4).map(|corner| format!("0,{}", 1 + (id >> corner & 1)));
        format!(
            "<wangtile tileid=\"{id}\" wangid=\"{}\"/>\n",
            Vec::from_iter(corners).join(",")
        )
    };
    format!(
        r##"<tileset name="a" tilewidth="2" tileheight="2" tilecount="16" columns="4">
<image source="a.png" width="8" height="8"/>
{extra}
<wangsets><wangset name="Land" type="corner" tile="-1">
<wangcolor name="Sand" color="#ff0000" tile="-1" probability="1"/>
<wangcolor name="Rock" color="#00ff00" tile="-1" probability="1"/>
{}</wangset></wangsets></tileset>"##,
        String::from_iter(ids.iter().map(tile))
    )
}
