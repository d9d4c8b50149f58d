//! What stops a player: the field `solid`, the marks of a map, and the shapes for physics.

use std::{collections::BTreeSet, path::Path};

use bevy_wfc_chunk::{ChunkPos, Code, Land, PlacedTile, Proof, Property, Shape, Tileset, TmxMap};
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::support::*;

/// Grass, a pond `~` and rocks `o`. The ids of their tiles are 0, 1 and 2, and 3 is a red sign.
const PLAN: [&str; 14] = [
    "................",
    "................",
    "..o......~~~~...",
    "........~~~~~~..",
    "........~~~~~~..",
    "....o...~~~~~~..",
    ".........~~~~...",
    "................",
    "...~~.......o...",
    "..~~~~..........",
    "..~~~~....o.....",
    "...~~...........",
    "................",
    "................",
];

fn layer(attributes: &str, gid: impl Fn(usize, usize, char) -> u32) -> String {
    let cells = PLAN.iter().enumerate().flat_map(|(row, letters)| {
        letters
            .char_indices()
            .map(move |(column, letter)| (column, row, letter))
    });
    let gids =
        Vec::from_iter(cells.map(|(column, row, letter)| gid(column, row, letter).to_string()));
    format!(
        r#"<layer {attributes} width="16" height="14"><data encoding="csv">{}</data></layer>"#,
        gids.join(",")
    )
}

/// Signs on the water and the rocks, and on the grass all along the map's edge.
fn signs(attributes: &str) -> String {
    layer(attributes, |column, row, letter| {
        4 * u32::from(letter != '.' || column % 15 == 0 || row % 13 == 0)
    })
}

fn tmx(tiles: &str, more_layers: &str) -> String {
    let ground = layer(
        r#"name="Ground""#,
        |_, _, letter| if letter == '~' { 2 } else { 1 },
    );
    let rocks = layer(r#"name="Rocks""#, |_, _, letter| {
        3 * u32::from(letter == 'o')
    });
    format!(
        r#"<map version="1.10" orientation="orthogonal" width="16" height="14" tilewidth="8" tileheight="8">
<tileset firstgid="1" name="a" tilewidth="8" tileheight="8" tilecount="4" columns="4"><image source="a.png"/>{tiles}</tileset>
{ground}{rocks}{more_layers}</map>"#
    )
}

fn atlas() -> Vec<u8> {
    png(RgbaImage::from_fn(32, 8, |x, y| match x / 8 {
        0 => Rgba([60, 160, 60, 255]),
        1 => Rgba([40, 80, 220, 255]),
        2 if (2..6).contains(&(x % 8)) && (2..6).contains(&y) => Rgba([120, 120, 120, 255]),
        2 => Rgba([0; 4]),
        _ => Rgba([255, 0, 0, 100]),
    }))
}

fn open_as(name: &str, map: &str, options: &str, fields: &str) -> Tileset {
    let ron = format!(r#"(from: Map(path: "{name}", {options}), {fields})"#);
    from_files(&[
        ("a.ron", ron.as_bytes()),
        (name, map.as_bytes()),
        ("a.png", &atlas()),
    ])
}

fn open(map: &str, fields: &str) -> Proof {
    proof_of(open_as("a.tmx", map, "", fields))
}

fn tiles_of(land: &mut Land, side: i64) -> Vec<PlacedTile<'_>> {
    window(land, (0, 0), side);
    let land = &*land;
    (0..side)
        .rev()
        .flat_map(|y| (0..side).map(move |x| land.tile(at(x, y)).unwrap()))
        .collect()
}

/// The names of the solid tiles in a world. No tile of these names may be free.
fn solid_names(land: &mut Land) -> Vec<String> {
    let tiles = tiles_of(land, 48);
    let names = |is_solid: bool| {
        BTreeSet::from_iter(
            tiles
                .iter()
                .filter(|tile| tile.is_solid() == is_solid)
                .map(|tile| tile.name().to_owned()),
        )
    };
    assert!(names(true).is_disjoint(&names(false)));
    names(true).into_iter().collect()
}

#[track_caller]
fn assert_solid(proof: Proof, entries: &[&str], names: &[&str]) {
    assert_eq!(proof.solid(), entries);
    let mut land = Land::new(proof, 1);
    assert_eq!(solid_names(&mut land), names);
    assert_eq!(solid_names(&mut reopened(&land)), names);
}

/// The world as Tiled's own reader sees it.
fn written(land: &mut Land) -> (tiled::Map, Vec<bool>) {
    let tiles = tiles_of(land, 40);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tmx");
    let map = TmxMap::new(40, 40, tiles.iter().copied()).unwrap();
    map.write(
        std::fs::File::create(&path).unwrap(),
        Path::new(""),
        Path::new("c.png"),
    )
    .unwrap();
    (
        tiled::Loader::new().load_tmx_map(path).unwrap(),
        tiles.iter().map(PlacedTile::is_solid).collect(),
    )
}

#[test]
fn a_hidden_layer_makes_solid_what_it_mostly_marks_and_changes_no_tile() {
    let marked = open(&tmx("", &signs(r#"name="Collison" visible="0""#)), "");
    assert!(marked.report().findings().is_empty(), "{}", marked.report());
    assert_eq!(Vec::from_iter(marked.layers()), ["Ground", "Rocks"]);
    let plain = open(&tmx("", ""), "");
    assert_eq!(world(marked.clone(), 1, 0), world(plain.clone(), 1, 0));
    assert_solid(plain, &[], &[]);
    assert_solid(marked.clone(), &["layer:Collison"], &["0+2", "1"]);

    let (map, is_solid) = written(&mut Land::new(marked, 1));
    let layer = map.layers().find(|layer| layer.name == "Collison").unwrap();
    let cells = layer.as_tile_layer().unwrap();
    assert!(!layer.visible);
    assert_eq!(
        Vec::from_iter((0..1600).map(|cell| cells.get_tile(cell % 40, cell / 40).is_some())),
        is_solid
    );
}

#[test]
fn water_that_is_marked_only_along_its_shore_is_solid() {
    let rows = Vec::from_iter((0..14).map(|row| {
        if (2..12).contains(&row) {
            format!("..{}..", "~".repeat(12))
        } else {
            ".".repeat(16)
        }
    }));
    let in_lake = |column: usize, row: usize| rows[row].as_bytes()[column] == b'~';
    let ground = layer(r#"name="Ground""#, |column, row, _| {
        1 + u32::from(in_lake(column, row))
    });
    let rocks = layer(r#"name="Rocks""#, |column, row, _| {
        3 * u32::from((column, row) == (5, 0))
    });
    let shore =
        |column, row| in_lake(column, row) && ([2, 13].contains(&column) || [2, 11].contains(&row));
    let marks = layer(r#"name="Blocked" visible="0""#, |column, row, _| {
        4 * u32::from(shore(column, row))
    });
    let own = tmx("", "");
    let map = format!(
        "{}{ground}{rocks}{marks}</map>",
        &own[..own.find("<layer").unwrap()]
    );
    assert_solid(open(&map, ""), &["layer:Blocked"], &["1"]);
}

#[test]
fn a_visible_layer_of_signs_is_not_drawn_and_leaves_no_unseen_wall() {
    let proof = open(&tmx("", &signs(r#"name="Collision""#)), "");
    assert_solid(proof.clone(), &["layer:Collision"], &["0+2+3", "1+3"]);
    let mut land = Land::new(proof, 1);
    let water = tiles_of(&mut land, 48)
        .into_iter()
        .find(|tile| tile.name() == "1+3")
        .unwrap();
    assert_eq!(water.to_rgba()[..4], [40, 80, 220, 255]);
}

#[test]
fn a_layer_of_art_is_solid_and_drawn_and_walls_count_only_without_collisions() {
    let walls = tmx("", "").replace("Rocks", "House Walls");
    assert_solid(open(&walls, ""), &["layer:House Walls"], &["0+2"]);
    let collisions = open(&tmx("", "").replace("Rocks", "collisions"), "");
    let mut land = Land::new(collisions, 1);
    let rock = tiles_of(&mut land, 48)
        .into_iter()
        .find(PlacedTile::is_solid)
        .unwrap();
    assert_eq!(rock.to_rgba()[4 * 27..4 * 28], [120, 120, 120, 255]);

    let property = r#"<tile id="1"><properties><property name="collides" type="bool" value="true"/></properties></tile>"#;
    assert_solid(
        open(&tmx(property, "").replace("Rocks", "Walls"), ""),
        &["property:collides"],
        &["1"],
    );
    for name in ["No collision", "BackWall", "Wallpaper"] {
        assert!(
            open(&tmx("", "").replace("Rocks", name), "")
                .solid()
                .is_empty(),
            "{name}"
        );
    }
}

#[test]
fn the_ground_of_a_side_view_is_solid_unless_other_marks_say_which_of_it_is() {
    let rocky = tmx("", "")
        .replace("Ground", "Backdrop")
        .replace("Rocks", "Terrain");
    let solid = |map: &str, options: &str| proof_of(open_as("a.tmx", map, options, "")).solid();
    assert_eq!(solid(&rocky, "view: Side"), ["layer:Terrain"]);
    assert!(solid(&rocky, "view: Top").is_empty());

    let property = |id: u32| {
        format!(
            r#"<tile id="{id}"><properties><property name="collides" type="bool" value="true"/></properties></tile></tileset>"#
        )
    };
    let of_rocks = rocky.replace("</tileset>", &property(2));
    assert_eq!(solid(&of_rocks, "view: Side"), ["property:collides"]);
    let of_water = rocky.replace("</tileset>", &property(1));
    assert_eq!(
        solid(&of_water, "view: Side"),
        ["property:collides", "layer:Terrain"]
    );
}

#[test]
fn objects_mark_the_cells_that_they_cover() {
    let objects = r#"<objectgroup name="Things">
        <object id="1" name="blocker" x="64" y="16" width="48" height="40"><ellipse/></object>
        <object id="2" type="blocker" x="16" y="64"><polygon points="8,0 24,0 32,16 24,32 8,32 0,16"/></object>
        <object id="3" name="blocker" x="0" y="0" width="128" height="8"/>
        <object id="5" name="blocker" gid="4" x="16" y="24"/><object id="6" name="blocker" gid="4" x="32" y="48"/>
        <object id="7" name="blocker" gid="4" x="96" y="72" width="8" height="8"/>
        <object id="4" name="spawn" x="0" y="0" width="128" height="112"/></objectgroup>"#;
    let proof = open(&tmx("", objects), "");
    assert_solid(proof.clone(), &["object:blocker"], &["0+2", "1"]);

    let (map, is_solid) = written(&mut Land::new(proof, 1));
    let mut is_covered = vec![false; 1600];
    for object in map
        .layers()
        .find_map(|layer| layer.as_object_layer())
        .unwrap()
        .objects()
    {
        let tiled::ObjectShape::Rect { width, height: 8.0 } = object.shape else {
            panic!("{object:?}")
        };
        assert!(object.name == "blocker" || object.user_type == "blocker");
        let first = (object.y / 8.0 * 40.0 + object.x / 8.0) as usize;
        is_covered[first..first + width as usize / 8].fill(true);
    }
    assert_eq!(is_covered, is_solid);
}

#[test]
fn the_field_replaces_what_would_be_found() {
    let map = tmx(
        "",
        &(signs(r#"name="Collision" visible="0""#) + &signs(r#"name="Other" visible="0""#)),
    );
    assert_solid(open(&map, "solid: []"), &[], &[]);
    assert_solid(open(&map, r#"solid: ["2"]"#), &["2"], &["0+2"]);
    assert_solid(open(&map, r#"solid: "0+2""#), &["0+2"], &["0+2"]);
    assert_solid(
        open(&map, r#"solid: ["layer:Other"]"#),
        &["layer:Other"],
        &["0+2", "1"],
    );
}

#[test]
fn an_entry_that_takes_nothing_is_refused_at_its_place() {
    let map = tmx("", &signs(r#"name="Collision" visible="0""#));
    for (entry, code, remedy) in [
        (
            "layer:Colision",
            Code::UnknownSet,
            r#"did you mean "layer:Collision"?"#,
        ),
        ("object:wall", Code::UnknownSet, "take this entry out"),
        ("property:collides", Code::UnknownSet, "take this entry out"),
        ("shapes", Code::UnknownSet, "take this entry out"),
        ("shape", Code::UnknownTerrain, r#"did you mean "shapes"?"#),
    ] {
        let fields = format!(r#"solid: ["1", "{entry}"]"#);
        let report = report_of(open_as("a.tmx", &map, r#"layers: ["Ground"]"#, &fields));
        let finding = only_finding(&report);
        assert_eq!((finding.code(), finding.remedy()), (code, remedy));
        assert!(
            pointed_at(
                &format!(r#"(from: Map(path: "a.tmx", layers: ["Ground"]), {fields})"#),
                finding
            )
            .starts_with(&format!("{entry:?}"))
        );
    }
}

#[test]
fn a_written_set_names_tags_properties_and_socket_labels() {
    let listed = r#"(chunk_size: 5, solid: ["tag:deep", "property:hard"], tiles: [
        (name: "water", tags: ["deep"], neighbors: ["water", "sand"]),
        (name: "sand", properties: {"hard": false}, neighbors: ["water", "sand", "rock"]),
        (name: "rock", properties: {"hard": true}, neighbors: ["sand", "rock"])])"#;
    assert_solid(
        proof(listed),
        &["tag:deep", "property:hard"],
        &["rock", "water"],
    );
    let printed = Tileset::from_ron(listed).to_ron().unwrap();
    assert_eq!(proof(&printed).solid(), ["tag:deep", "property:hard"]);

    let tile = |name: &str, walls: usize| {
        let [north, east, south, west] =
            [0, 1, 2, 3].map(|side| if side < walls { "wall" } else { "floor" });
        format!(
            r#"(name: "{name}", turn: true, sockets: (north: "{north}", east: "{east}", south: "{south}", west: "{west}"))"#
        )
    };
    let tiles = [
        tile("none", 0),
        tile("one", 1),
        tile("two", 2),
        tile("four", 4),
    ]
    .join(",");
    assert_solid(
        proof(&format!(
            r#"(generator: Layered, solid: ["wall"], tiles: [{tiles}])"#
        )),
        &["wall"],
        &["four", "two"],
    );
}

const SHAPES: &str = r#"<tile id="2"><objectgroup>
    <object id="1" x="1" y="2" width="2" height="5"/>
    <object id="2" x="4" y="0"><polygon points="0,0 4,0 4,2"/></object>
    <object id="3" x="8" y="4" width="4" height="2" rotation="90"><ellipse/></object></objectgroup></tile>"#;

fn corners(shape: &Shape) -> BTreeSet<[i32; 2]> {
    shape
        .points()
        .into_iter()
        .map(|point| point.map(|along| along.round() as i32))
        .collect()
}

fn shapes_of_a_rock(proof: Proof) -> Vec<Shape> {
    let mut land = Land::new(proof, 1);
    let rock = tiles_of(&mut land, 48)
        .into_iter()
        .find(PlacedTile::is_solid)
        .unwrap();
    assert!(rock.on_layer("Ground").unwrap().shapes().is_empty());
    rock.shapes()
}

#[test]
fn a_tiles_shapes_follow_its_flips_and_its_layers_offset() {
    for flags in 0..8u32 {
        let gid = (flags << 29 | 3).to_string();
        let map = tmx(SHAPES, "")
            .replace(",3,", &format!(",{gid},"))
            .replace(r#"name="Rocks""#, r#"name="Rocks" offsetx="2" offsety="1""#);
        let shapes = shapes_of_a_rock(open(&map, ""));
        // Tiled's own order: the diagonal, then left and right, then top and bottom.
        let placed = |[x, y]: [i32; 2]| {
            let (x, y) = if flags & 1 != 0 { (y, x) } else { (x, y) };
            let x = if flags & 4 != 0 { 8 - x } else { x };
            let y = if flags & 2 != 0 { 8 - y } else { y };
            [x + 2 - 4, 4 - (y + 1)]
        };
        assert_eq!(
            corners(&shapes[0]),
            [[1, 2], [3, 2], [1, 7], [3, 7]].map(placed).into(),
            "{flags}"
        );
        assert_eq!(
            corners(&shapes[1]),
            [[4, 0], [8, 0], [8, 2]].map(placed).into(),
            "{flags}"
        );
        let [first, second, third] = shapes[1].points()[..] else {
            panic!()
        };
        assert!(
            (second[0] - first[0]) * (third[1] - first[1])
                > (second[1] - first[1]) * (third[0] - first[0])
        );
        let Shape::Ellipse { center, radii } = shapes[2] else {
            panic!("{shapes:?}")
        };
        assert_eq!(center.map(|along| along.round() as i32), placed([7, 6]));
        assert_eq!(
            radii.map(f32::round),
            if flags & 1 != 0 {
                [2.0, 1.0]
            } else {
                [1.0, 2.0]
            }
        );
    }
}

#[test]
fn shapes_and_layer_properties_are_read_from_json_and_kept_in_tmx() {
    let ids = |id: &dyn Fn(char) -> u32| Vec::from_iter(PLAN.concat().chars().map(id));
    let shapes = json!([
        {"x": 1, "y": 2, "width": 2, "height": 5},
        {"x": 4, "y": 0, "polygon": [{"x": 0, "y": 0}, {"x": 4, "y": 0}, {"x": 4, "y": 2}]},
        {"x": 8, "y": 4, "width": 4, "height": 2, "rotation": 90, "ellipse": true},
    ]);
    let map = json!({
        "orientation": "orthogonal", "width": 16, "height": 14, "tilewidth": 8, "tileheight": 8,
        "tilesets": [{"firstgid": 1, "name": "a", "tilewidth": 8, "tileheight": 8, "image": "a.png", "tiles": [{"id": 2, "objectgroup": {"objects": shapes}}]}],
        "layers": [
            {"type": "tilelayer", "name": "Ground", "width": 16, "height": 14, "data": ids(&|_| 1)},
            {"type": "group", "name": "Up", "properties": [{"name": "depth", "type": "int", "value": 3}], "layers": [
                {"type": "tilelayer", "name": "Rocks", "width": 16, "height": 14, "data": ids(&|letter| 3 * u32::from(letter == 'o'))}]},
        ],
    });
    let proof = proof_of(open_as("a.tmj", &map.to_string(), "", ""));
    assert_eq!(proof.solid(), ["shapes"]);
    assert_eq!(
        proof.layer_properties("Rocks").unwrap()["depth"],
        Property::Int(3)
    );
    assert_eq!(
        shapes_of_a_rock(proof.clone()),
        shapes_of_a_rock(open(&tmx(SHAPES, ""), ""))
    );

    let (map, _) = written(&mut Land::new(proof, 1));
    assert_eq!(
        map.get_layer(1).unwrap().properties["depth"],
        tiled::PropertyValue::IntValue(3)
    );
    let rock = map.tilesets()[0].get_tile(2).unwrap();
    let objects = rock.collision.as_ref().unwrap().object_data();
    assert_eq!(
        (objects[0].x, objects[0].y, &objects[0].shape),
        (
            1.0,
            2.0,
            &tiled::ObjectShape::Rect {
                width: 2.0,
                height: 5.0
            }
        )
    );
    assert_eq!(
        (objects[1].x, &objects[1].shape),
        (
            4.0,
            &tiled::ObjectShape::Polygon {
                points: vec![(0.0, 0.0), (4.0, 0.0), (4.0, 2.0)]
            }
        )
    );
    assert!(matches!(
        objects[2].shape,
        tiled::ObjectShape::Ellipse { .. }
    ));
}

#[test]
fn a_shape_that_cannot_be_read_gets_a_warning() {
    let proof = open(&tmx(&SHAPES.replace("4,0 4,2", "4,0 4;2"), ""), "");
    assert!(only_finding(proof.report()).message().contains("`points`"));
    assert_eq!(shapes_of_a_rock(proof).len(), 2);
}

#[test]
fn the_values_of_an_int_grid_are_solid_but_for_ladders() {
    let values = Vec::from_iter(
        PLAN.concat()
            .chars()
            .map(|letter| ".~o".find(letter).unwrap()),
    );
    let layer = |name: &str, uid: u32, values: &[usize], is_visible: bool| json!({"__identifier": name, "__type": "IntGrid", "__cWid": 16, "__gridSize": 8, "layerDefUid": uid, "intGridCsv": values, "visible": is_visible});
    let defined = |uid: u32, names: [&str; 3]| {
        let value = |(name, value): (&str, u32)| json!({"value": value, "identifier": name, "color": format!("#{:02x}4080", 80 * value)});
        json!({"uid": uid, "intGridValues": Vec::from_iter(names.into_iter().zip(1..).map(value))})
    };
    let project = |layers: Vec<_>| {
        let definitions = [
            defined(1, ["stone", "ladder", "stairs"]),
            defined(2, ["grass", "pond", "rock"]),
        ];
        json!({"defs": {"tilesets": [], "layers": definitions}, "levels": [{"identifier": "L", "pxWid": 128, "pxHei": 112, "layerInstances": layers}]}).to_string()
    };
    let visible = project(vec![layer("Collisions", 1, &values, true)]);
    assert_solid(
        proof_of(open_as("a.ldtk", &visible, "view: Top", "")),
        &["Collisions=1"],
        &["Collisions=1"],
    );

    let art = Vec::from_iter(values.iter().map(|value| value + 1));
    let hidden = project(vec![
        layer("Collisions", 1, &values, false),
        layer("Art", 2, &art, true),
    ]);
    assert_solid(
        proof_of(open_as("a.ldtk", &hidden, "", "")),
        &["Collisions=1"],
        &["Art=2"],
    );
    assert_solid(
        proof_of(open_as("a.ldtk", &hidden, "", r#"solid: ["Collisions=2"]"#)),
        &["Collisions=2"],
        &["Art=3"],
    );
}

/// How many convex shapes have a point. Their corners must run counter-clockwise.
fn covering(shapes: &[Shape], [x, y]: [f32; 2]) -> usize {
    let has_it = |shape: &&Shape| {
        let points = shape.points();
        let following = points.iter().cycle().skip(1);
        points
            .iter()
            .zip(following)
            .all(|(from, to)| (to[0] - from[0]) * (y - from[1]) > (to[1] - from[1]) * (x - from[0]))
    };
    shapes.iter().filter(has_it).count()
}

#[test]
fn a_chunks_few_shapes_cover_its_solid_cells_once_and_follow_edits() {
    for is_isometric in [false, true] {
        let fields = format!(
            r#"chunk_size: 15, generator: Layered, guide: Noise(size: 12, shares: {{"water": 1, "grass": 1}}), isometric: {is_isometric}, cell_size: (16, 8), solid: ["water"],"#
        );
        let mut land = Land::new(proof(&COAST.replace("chunk_size: 5,", &fields)), 3);
        let chunk = ChunkPos::new(-1, 2);
        assert_eq!(land.solid_shapes(chunk), None);
        window(&mut land, (-20, 25), 25);
        for name in ["water", "grass"] {
            land.set_tile(at(-8, 37), name, None).unwrap();
            let shapes = land.solid_shapes(chunk).unwrap();
            let mut solid = 0;
            for tile in land.tiles(chunk).unwrap() {
                let (x, y) = (
                    (tile.cell().x + 15) as f32 + 0.5,
                    (tile.cell().y - 30) as f32 + 0.5,
                );
                let middle = if is_isometric {
                    [8.0 * (x + y), 4.0 * (y - x)]
                } else {
                    [16.0 * x, 8.0 * y]
                };
                assert_eq!(
                    covering(&shapes, middle),
                    usize::from(tile.name() == "water")
                );
                solid += usize::from(tile.name() == "water");
            }
            assert!(
                solid > 20 && 3 * shapes.len() < solid,
                "{} shapes for {solid} cells",
                shapes.len()
            );
        }
    }
}

#[test]
fn a_solid_tile_with_shapes_gives_those_and_not_its_cell() {
    let low = r#"<tile id="2"><objectgroup><object x="0" y="4" width="8" height="4"/></objectgroup></tile>"#;
    let mut land = Land::new(open(&tmx(low, ""), r#"solid: ["1", "2"]"#), 1);
    land.fetch(at(0, 0));
    let shapes = land.solid_shapes(ChunkPos::new(0, 0)).unwrap();
    let tiles = Vec::from_iter(land.tiles(ChunkPos::new(0, 0)).unwrap());
    assert!(tiles.iter().any(|tile| tile.name() == "0+2"));
    for tile in tiles {
        let (x, y) = (8.0 * tile.cell().x as f32, 8.0 * tile.cell().y as f32);
        assert_eq!(
            covering(&shapes, [x + 4.0, y + 2.0]),
            usize::from(tile.name() != "0")
        );
        assert_eq!(
            covering(&shapes, [x + 4.0, y + 6.0]),
            usize::from(tile.name() == "1")
        );
    }
}

#[test]
fn the_nearest_free_cell_is_no_further_than_any_other() {
    let mostly_water = COAST.replace(
        "chunk_size: 5,",
        r#"generator: Layered, guide: Noise(size: 16, shares: {"water": 3, "grass": 1}), solid: ["water", "sand"],"#,
    );
    let mut land = Land::new(proof(&mostly_water), 1);
    let cells = window(&mut land, (-60, -60), 120);
    let mut furthest = 0;
    for from in (-20..20).map(|step| (step, step * 7 % 20)) {
        let squared = |(x, y): (i64, i64)| (x - from.0).pow(2) + (y - from.1).pow(2);
        let least = cells
            .iter()
            .filter(|(_, (name, _))| name == "grass")
            .map(|(&cell, _)| squared(cell))
            .min()
            .unwrap();
        let found = land.nearest_free(at(from.0, from.1)).unwrap();
        assert_eq!(
            (squared((found.x, found.y)), &*cells[&(found.x, found.y)].0),
            (least, "grass")
        );
        furthest = furthest.max(least);
    }
    assert!(furthest > 9);

    let all_solid = r#"(solid: ["rock"], tiles: [(name: "rock", neighbors: ["rock"])])"#;
    assert_eq!(
        Land::new(proof(all_solid), 1).nearest_free(at(i64::MAX, 0)),
        None
    );
}

#[test]
fn a_tile_of_a_ron_file_has_shapes_that_turn_with_it_and_are_printed() {
    let text = r#"(cell_size: (16, 16), tiles: [(name: "corner", poses: [1], shapes: [(0, 0, 16, 4), [(0, 8), (8, 16), (0, 16)]], neighbors: ["corner"])])"#;
    for text in [text.to_owned(), Tileset::from_ron(text).to_ron().unwrap()] {
        let mut land = Land::new(proof(&text.replacen('(', r#"(solid: ["shapes"], "#, 1)), 1);
        let pose = land.fetch(at(0, 0)).unwrap().pose();
        assert_eq!(pose.turns(), 1);
        // After a quarter turn counter-clockwise, the top is the west, and the bottom left is the bottom right.
        let points = [[0.1, 0.5], [0.3, 0.5], [0.9, 0.1], [0.6, 0.4], [0.9, 0.9]];
        assert_eq!(
            points.map(|point| land.is_solid_at(at(0, 0), point).unwrap()),
            [true, false, true, false, false]
        );
    }
    let report = report(&text.replace("(0, 0, 16, 4)", "(0, 0, 16)"));
    assert!(
        only_finding(&report)
            .message()
            .contains("a rectangle such as"),
        "{report}"
    );
}

#[test]
fn a_property_that_nearly_every_tile_has_is_not_taken_for_collisions() {
    let collides = |id: u32| {
        format!(
            r#"<tile id="{id}"><properties><property name="collides" type="bool" value="true"/></properties></tile>"#
        )
    };
    assert_solid(open(&tmx(&[0, 1].map(collides).concat(), ""), ""), &[], &[]);
}

#[test]
fn a_tile_of_a_hidden_layer_has_its_picture_and_its_cell_does_not_show_it() {
    let map = tmx(
        "",
        &layer(r#"name="Secrets" visible="0""#, |_, _, letter| {
            4 * u32::from(letter == '~')
        }),
    );
    let mut land = Land::new(
        proof_of(open_as(
            "a.tmx",
            &map,
            r#"layers: ["Ground", "Secrets"]"#,
            "",
        )),
        1,
    );
    let tiles = tiles_of(&mut land, 32);
    let water = tiles
        .iter()
        .find(|tile| tile.on_layer("Secrets").is_some())
        .unwrap();
    assert_eq!(water.to_rgba()[..4], [40, 80, 220, 255]);
    assert_eq!(
        water.on_layer("Secrets").unwrap().to_rgba()[..4],
        [255, 0, 0, 100]
    );
}

#[test]
fn a_property_that_denies_a_passage_is_found() {
    let passable = |id: u32, value: &str| {
        format!(
            r#"<tile id="{id}"><properties><property name="isPassable" value="{value}"/></properties></tile>"#
        )
    };
    let map = tmx(&(passable(0, "true") + &passable(1, "false")), "");
    assert_solid(open(&map, ""), &["property:isPassable=false"], &["1"]);
}

#[test]
fn open_ground_stays_free_though_most_of_it_is_marked() {
    let marks = layer(r#"name="Collision" visible="0""#, |column, _, letter| {
        4 * u32::from(letter != '.' || column > 5)
    });
    assert_solid(
        open(&tmx("", &marks), ""),
        &["layer:Collision"],
        &["0+2", "1"],
    );
}

#[test]
fn the_cells_without_a_tile_can_be_the_solid_ones() {
    assert_solid(
        open(&tmx("", ""), r#"solid: ["without:0"]"#),
        &["without:0"],
        &["1"],
    );
    let report = report_of(open_as(
        "a.tmx",
        &tmx("", ""),
        "",
        r#"solid: ["without:Ground=1"]"#,
    ));
    assert!(
        only_finding(&report).message().contains("no tile or value"),
        "{report}"
    );
}
