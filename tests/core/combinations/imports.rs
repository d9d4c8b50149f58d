//! The same tiles in the files of each importer. A tile's number is its place in the list.

use image::{Frame, Rgba, RgbaImage, codecs::gif::GifEncoder};
use serde_json::json;

use super::{
    feature::Feature,
    recipe::Recipe,
    tiles::{Fit, PLACES, Tile, Tile::*},
};
use crate::support::{
    coordinates_png,
    kit::{Triangle, kit},
    png,
    volumes::vox,
};

pub type Files = Vec<(String, Vec<u8>)>;

/// What maps and samples show. A `!` blinks in an animation, and a `|` has a post in a model.
const PAINTING: [&str; 16] = [
    "................",
    ".=======....~~..",
    ".=..=..=...~~~~.",
    ".=..=..=...~~~~.",
    ".=========.~~~~.",
    ".=..=..=....~~..",
    ".=..=..=........",
    ".=======..*..!..",
    "....=...........",
    "....=...*...*...",
    "................",
    ".~~~~~...o...$..",
    ".~~~~~..........",
    ".~~~~~..|...*...",
    ".~~~~~..........",
    "................",
];
const SIDE: u32 = 16;

/// The value of `from`, and the files that it needs.
pub fn write(importer: Feature, recipe: &Recipe) -> (String, Files) {
    let tiles = &recipe.tiles()[..];
    let fit = recipe.fit();
    let strip = || {
        (
            "a.png".to_owned(),
            coordinates_png(2 * tiles.len() as u32, 2),
        )
    };
    let text = |name: &str, text: String| (name.to_owned(), text.into_bytes());
    // Windows of several cells leave Wavefront no tile for some neighbours.
    let n = if recipe.has(Feature::Wavefront) { 1 } else { 2 };
    match importer {
        Feature::WangSet => (
            r#"Tiled(path: "a.tsx")"#.into(),
            vec![text("a.tsx", wang_set(tiles, fit)), strip()],
        ),
        Feature::TiledMap => (
            r#"Map(path: "a.tmx", infer_pairs: false)"#.into(),
            vec![text("a.tmx", tiled_map(tiles)), strip()],
        ),
        Feature::Ldtk => (
            r#"Map(path: "a.ldtk", infer_pairs: false)"#.into(),
            vec![text("a.ldtk", ldtk(tiles)), strip()],
        ),
        Feature::Sample => (
            format!(r#"Sample(path: "s.png", n: {n})"#),
            vec![("s.png".into(), png(picture(tiles, Grass)))],
        ),
        Feature::Gif => (
            r#"Sample(path: "s.gif")"#.into(),
            vec![("s.gif".into(), gif(tiles))],
        ),
        Feature::Atlas => (
            r#"Atlas(path: "e.png", tile_size: (3, 3))"#.into(),
            vec![("e.png".into(), atlas(tiles))],
        ),
        Feature::WfcXml => {
            let pictures = tiles
                .iter()
                .map(|tile| (format!("a/{}.png", tile.word()), coordinates_png(2, 2)));
            (
                r#"WfcXml(path: "a.xml")"#.into(),
                pictures.chain([text("a.xml", wfc_xml(tiles))]).collect(),
            )
        }
        Feature::Kit => meshes(tiles, fit),
        Feature::Prototypes => (
            r#"Prototypes(path: "p.json")"#.into(),
            vec![text("p.json", prototypes(tiles))],
        ),
        Feature::Vox => (
            r#"Sample(path: "a.vox", n: 2, symmetry: 1, wrap: true)"#.into(),
            vec![("a.vox".into(), voxels(tiles))],
        ),
        other => panic!("{other:?} imports nothing"),
    }
}

/// What an importer calls a tile.
pub fn name(importer: Feature, tiles: &[Tile], tile: Tile) -> String {
    match (importer, tile) {
        (_, House) | (Feature::WfcXml | Feature::Kit | Feature::Prototypes, _) => tile.word(),
        (Feature::Vox, Air) => "empty".into(),
        (Feature::Sample | Feature::Gif | Feature::Vox, _) => {
            format!("#{}", format!("{:02x}", grey(tiles, tile)).repeat(3))
        }
        _ => number(tiles, tile).to_string(),
    }
}

fn number(tiles: &[Tile], tile: Tile) -> usize {
    tiles.iter().position(|&each| each == tile).unwrap()
}

fn grey(tiles: &[Tile], tile: Tile) -> u8 {
    10 + 10 * number(tiles, tile) as u8
}

/// Each cell's column, row and tile.
fn painting(blinking: Tile) -> impl Iterator<Item = (u32, u32, Tile)> {
    let tile = move |sign| match sign {
        b'~' => Water,
        b'=' => Road,
        b'*' => Flower,
        b'o' => Well,
        b'$' => Chest,
        b'!' => blinking,
        _ => Grass,
    };
    (PAINTING.concat().into_bytes().into_iter().zip(0..))
        .map(move |(sign, cell)| (cell % SIDE, cell / SIDE, tile(sign)))
}

fn wang_set(tiles: &[Tile], fit: Fit) -> String {
    let entries = tiles.iter().enumerate().map(|(id, tile)| {
        let colors = tile
            .marks(fit)
            .map(|mark| mark.map_or("0", |is_wet| if is_wet { "2" } else { "1" }));
        format!(r#"<wangtile tileid="{id}" wangid="{}"/>"#, colors.join(","))
    });
    format!(
        r#"<tileset tilewidth="2" tileheight="2"><image source="a.png"/><wangsets><wangset name="Land" type="{}">
<wangcolor name="grass" probability="1"/><wangcolor name="water" probability="0.6"/>{}</wangset></wangsets></tileset>"#,
        if fit == Fit::Corners {
            "corner"
        } else {
            "edge"
        },
        String::from_iter(entries)
    )
}

fn tiled_map(tiles: &[Tile]) -> String {
    let ids =
        Vec::from_iter(painting(Grass).map(|(.., tile)| (1 + number(tiles, tile)).to_string()));
    format!(
        r#"<map orientation="orthogonal" width="{SIDE}" height="{SIDE}" tilewidth="2" tileheight="2">
<tileset firstgid="1" name="a" tilewidth="2" tileheight="2"><image source="a.png"/></tileset>
<layer name="Ground" width="{SIDE}" height="{SIDE}"><data encoding="csv">{}</data></layer></map>"#,
        ids.join(",")
    )
}

fn ldtk(tiles: &[Tile]) -> String {
    let painted = painting(Grass)
        .map(|(x, y, tile)| json!({"px": [2 * x, 2 * y], "t": number(tiles, tile), "f": 0}));
    let layer = json!({
        "__identifier": "Ground", "__type": "Tiles", "__cWid": SIDE, "__gridSize": 2, "__tilesetDefUid": 7,
        "layerDefUid": 1, "gridTiles": Vec::from_iter(painted),
    });
    let tileset = json!({"uid": 7, "identifier": "A", "relPath": "a.png", "tileGridSize": 2});
    let level = json!({"identifier": "Land", "pxWid": 2 * SIDE, "pxHei": 2 * SIDE, "layerInstances": [layer]});
    json!({"defs": {"tilesets": [tileset], "layers": [{"uid": 1}]}, "levels": [level]}).to_string()
}

fn picture(tiles: &[Tile], blinking: Tile) -> RgbaImage {
    let mut picture = RgbaImage::new(SIDE, SIDE);
    for (x, y, tile) in painting(blinking) {
        let grey = grey(tiles, tile);
        picture.put_pixel(x, y, Rgba([grey, grey, grey, 255]));
    }
    picture
}

fn gif(tiles: &[Tile]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let frames = [Lit, Unlit].map(|blinking| Frame::new(picture(tiles, blinking)));
    GifEncoder::new(&mut bytes).encode_frames(frames).unwrap();
    bytes
}

/// The middle pixel of a wet edge is blue.
fn atlas(tiles: &[Tile]) -> Vec<u8> {
    png(RgbaImage::from_fn(3 * tiles.len() as u32, 3, |x, y| {
        let place = PLACES
            .iter()
            .position(|&place| place == (i64::from(x % 3) - 1, 1 - i64::from(y)));
        let is_wet =
            place.and_then(|place| tiles[x as usize / 3].marks(Fit::Edges)[place]) == Some(true);
        Rgba([0, 99, 255 * u8::from(is_wet), 255])
    }))
}

fn wfc_xml(tiles: &[Tile]) -> String {
    let mut named = String::new();
    let mut neighbors = String::new();
    for tile in tiles {
        named += &format!(r#"<tile name="{}" symmetry="X"/>"#, tile.word());
        for other in tiles.iter().filter(|other| tile.may_touch(**other)) {
            neighbors += &format!(
                r#"<neighbor left="{}" right="{}"/>"#,
                tile.word(),
                other.word()
            );
        }
    }
    format!("<set><tiles>{named}</tiles><neighbors>{neighbors}</neighbors></set>")
}

fn meshes(tiles: &[Tile], fit: Fit) -> (String, Files) {
    let solid = Vec::from_iter(
        tiles
            .iter()
            .filter(|&&tile| tile != Air)
            .map(|&tile| (tile.word(), tile)),
    );
    let shape = |tile| {
        if fit == Fit::Cubes {
            cube()
        } else {
            sheet(tile)
        }
    };
    let pieces = Vec::from_iter(solid.iter().map(|(name, tile)| (&**name, 0, shape(*tile))));
    let levels = solid
        .iter()
        .filter(|_| fit == Fit::Cubes)
        .map(|(name, tile)| {
            let level = match tile {
                Rock => 0,
                Post => 2,
                _ => 1,
            };
            format!("{name:?}: (levels: [{level}]), ")
        });
    let from = format!(
        r#"Meshes(path: "a.gltf", cell: 2.0, origin: (0.0, 0.0, 0.0), pieces: {{{}}})"#,
        String::from_iter(levels)
    );
    (from, vec![("a.gltf".into(), kit(&pieces))])
}

/// A fan over the cell that dips at each wet edge.
fn sheet(tile: Tile) -> Vec<Triangle> {
    let rim = |place: usize| {
        let (x, y) = PLACES[place % 8];
        let mark = tile.marks(Fit::Edges)[place % 8];
        [
            x as f32,
            if mark == Some(true) { 0.5 } else { 1.0 },
            -y as f32,
        ]
    };
    Vec::from_iter((0..8).map(|place| [[0.0, 1.0, 0.0], rim(place + 1), rim(place)]))
}

fn cube() -> Vec<Triangle> {
    let faces = (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]);
    let triangles = faces.flat_map(|(axis, sign): (usize, f32)| {
        let [a, b, c, d] =
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(across, along)| {
                let mut corner = [sign, sign * across, along];
                corner.rotate_right(axis);
                [corner[0], corner[1] + 1.0, corner[2]]
            });
        [[a, b, c], [a, c, d]]
    });
    triangles.collect()
}

fn prototypes(tiles: &[Tile]) -> String {
    let entries = tiles.iter().map(|&tile| {
        let those = |fits: &dyn Fn(Tile) -> bool| Vec::from_iter(tiles.iter().filter(|other| fits(**other)).map(|other| other.word()));
        let beside = those(&|other| tile.may_touch(other));
        // The importer keeps the bottom level for what lists air under it.
        let under = those(&|other| other.may_carry(tile) || (tile, other) == (Rock, Air));
        let entry = json!({
            "mesh_name": if tile == Air { "-1".into() } else { tile.word() },
            "mesh_rotation": 0,
            "constrain_to": match tile { Rock => "bot", Air | Post => "top", _ => "" },
            "constrain_from": if [Air, Post].contains(&tile) { "" } else { "top" },
            "valid_neighbours": [beside, beside, beside, beside, those(&|other| tile.may_carry(other)), under],
        });
        (tile.word(), entry)
    });
    serde_json::Value::from_iter(entries).to_string()
}

fn voxels(tiles: &[Tile]) -> Vec<u8> {
    let columns = painting(Grass).flat_map(|(x, y, tile)| {
        let post = (PAINTING[y as usize].as_bytes()[x as usize] == b'|').then_some(Post);
        ([Rock, tile].into_iter().chain(post).zip(0..))
            .map(move |(tile, z)| [x as u8, y as u8, z, grey(tiles, tile)])
    });
    vox([SIDE, SIDE, 3], &Vec::from_iter(columns))
}
