//! Levels of LDtk and maps of a Tiled world that lie side by side are one map.
//!
//! Each map here is filled with one tile, so two different tiles may touch only where their maps
//! were joined. Planning may let the commonest tile touch the rim of every map, so each project
//! and world also has a large *plain* map far from the others, whose tile no test asks about.

use std::fs;

use bevy_wfc_chunk::{Region, Report, SolveOptions, Solver, Tileset};
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::*;

/// The side of a cell in pixels, and that of a usual map in cells and in pixels.
const CELL: i64 = 4;
const SIDE: i64 = 3;
const STEP: i64 = SIDE * CELL;

/// The pairs of different tiles that may touch, as `a|b` from west to east and as `a/b` from north
/// to south. `names` are those of the tiles `a`, `b` and so on.
fn borders(tileset: Tileset, names: &[&str]) -> Vec<String> {
    let solver = Solver::new(tileset).unwrap();
    let allows = |region: Region| solver.solve(&region, SolveOptions::default()).is_ok();
    let with = |region: Region, x, y, name| region.with_tile(at(x, y), name, None);
    let mut borders = Vec::new();
    for (&first, one) in names.iter().zip('a'..) {
        assert!(allows(with(Region::new(2, 2), 0, 0, first)), "{first}");
        for (&second, other) in names.iter().zip('a'..).filter(|&(_, other)| other != one) {
            if allows(with(with(Region::new(2, 1), 0, 0, first), 1, 0, second)) {
                borders.push(format!("{one}|{other}"));
            }
            if allows(with(with(Region::new(1, 2), 0, 1, first), 0, 0, second)) {
                borders.push(format!("{one}/{other}"));
            }
        }
    }
    borders
}

const NONE: [&str; 0] = [];
const VALUES: [&str; 4] = ["Land=1", "Land=2", "Land=3", "Land=4"];
const TILES: [&str; 3] = ["0", "1", "2"];

/// A level that is filled with an IntGrid value. Its position is in pixels, and its size in cells.
fn sized_level(value: i64, (x, y): (i64, i64), (width, height): (i64, i64)) -> Value {
    json!({
        "identifier": format!("L{value}"),
        "worldX": x, "worldY": y, "worldDepth": 0,
        "pxWid": width * CELL, "pxHei": height * CELL,
        "layerInstances": [{
            "__identifier": "Land", "__type": "IntGrid", "__cWid": width, "__gridSize": CELL,
            "layerDefUid": 1, "intGridCsv": vec![value; (width * height) as usize],
        }],
    })
}

fn level(value: i64, x: i64, y: i64) -> Value {
    sized_level(value, (x, y), (SIDE, SIDE))
}

fn project(layout: &str, levels: &[Value]) -> Value {
    let mut levels = levels.to_vec();
    levels.push(sized_level(5, (-9000, -9000), (33, 33)));
    let values = Vec::from_iter(
        (1..=5).map(|value| json!({"value": value, "color": format!("#{:02x}6699", 50 * value)})),
    );
    json!({
        "defs": {"tilesets": [], "layers": [{"uid": 1, "intGridValues": values}]},
        "worldLayout": layout,
        "levels": levels,
    })
}

fn open_project(project: &Value) -> Tileset {
    from_files(&[("a.ldtk", project.to_string().as_bytes())])
}

fn borders_of_levels(levels: &[Value]) -> Vec<String> {
    let tileset = open_project(&project("Free", levels));
    borders(tileset, &VALUES[..levels.len()])
}

#[test]
fn levels_that_share_an_edge_are_joined_through_each_other() {
    let levels = [
        level(1, -STEP, -STEP),
        level(2, CELL, 0),
        level(3, 0, -STEP),
    ];
    assert_eq!(borders_of_levels(&levels), ["a|c", "c/b"]);
}

#[test]
fn only_layouts_with_positions_are_joined() {
    let levels = [level(1, 0, 0), level(2, STEP, 0)];
    let of_layout = |layout| borders(open_project(&project(layout, &levels)), &VALUES[..2]);
    assert_eq!(of_layout("GridVania"), ["a|b"]);
    assert_eq!(of_layout("LinearHorizontal"), NONE);
    assert_eq!(of_layout("LinearVertical"), NONE);
}

#[test]
fn a_gap_a_corner_a_shifted_grid_or_another_depth_keeps_levels_apart() {
    let mut upstairs = level(2, STEP, 0);
    upstairs["worldDepth"] = json!(1);
    for other in [
        level(2, STEP + CELL, 0),
        level(2, STEP, STEP),
        level(2, STEP, 1),
        level(2, i64::MAX, 0),
        upstairs,
    ] {
        assert_eq!(borders_of_levels(&[level(1, 0, 0), other]), NONE);
    }
}

#[test]
fn levels_that_overlap_stay_alone() {
    let levels = [
        level(1, 0, 0),
        level(2, STEP, 0),
        level(3, STEP + CELL, 0),
        level(4, 0, STEP),
    ];
    assert_eq!(borders_of_levels(&levels), ["a/d"]);
}

#[test]
fn a_level_that_ends_within_a_cell_does_not_overlap_its_neighbour() {
    let mut narrow = level(1, 0, 0);
    narrow["pxWid"] = json!(STEP - 1);
    let levels = [narrow, level(2, STEP - 1, 0), level(3, -CELL, STEP)];
    assert_eq!(borders_of_levels(&levels), ["a/c"]);
}

#[test]
fn what_no_painted_level_covers_is_not_an_empty_cell() {
    let levels = [
        level(1, 0, 0),
        level(2, STEP, 0),
        level(3, 0, STEP),
        level(0, STEP, STEP),
    ];
    let proof = proof_of(open_project(&project("Free", &levels)));
    let mut names = Vec::from_iter(proof.tiles().iter().map(|tile| tile.name()));
    names.sort();
    assert_eq!(names, ["Land=1", "Land=2", "Land=3", "Land=5"]);
}

#[test]
fn a_level_that_is_not_selected_neither_joins_nor_overlaps() {
    let levels = [level(1, 0, 0), level(2, STEP, 0), level(3, STEP, 0)];
    let ron = br#"(from: Map(path: "a.ldtk", levels: ["L1", "L2", "L5"]))"#;
    let text = project("Free", &levels).to_string();
    let tileset = from_files(&[("a.ron", ron), ("a.ldtk", text.as_bytes())]);
    assert_eq!(borders(tileset, &VALUES[..2]), ["a|b"]);
}

#[test]
fn each_world_of_a_project_is_joined_by_itself_also_from_level_files() {
    let external = level(2, STEP, 0);
    let mut listed = external.clone();
    listed["layerInstances"] = Value::Null;
    listed["externalRelPath"] = json!("a/L2.ldtkl");
    let mut project = project("", &[]);
    project["worldLayout"] = Value::Null;
    project["worlds"] = json!([
        {"identifier": "One", "worldLayout": "Free", "levels": [level(1, 0, 0), listed]},
        {"identifier": "Two", "worldLayout": "GridVania", "levels": [level(3, 0, 0), level(4, 0, STEP)]},
    ]);
    let tileset = from_files(&[
        ("a.ldtk", project.to_string().as_bytes()),
        ("a/L2.ldtkl", external.to_string().as_bytes()),
    ]);
    assert_eq!(borders(tileset, &VALUES), ["a|b", "c/d"]);
}

#[test]
fn a_row_of_levels_that_is_too_long_for_one_map_is_split_and_loses_none() {
    let levels = [1, 2, 3, 4].map(|value| sized_level(value, (value * 200 * CELL, 0), (200, 2)));
    assert_eq!(borders_of_levels(&levels), ["a|b", "c|d"]);
}

#[test]
fn the_gaps_between_levels_do_not_count_as_cells_to_learn() {
    let levels = [
        sized_level(1, (0, 0), (500, 2)),
        sized_level(2, (0, 2 * CELL), (2, 500)),
    ];
    let report = report_of(open_project(&project("Free", &levels)));
    assert!(!report.to_string().contains("cells are learnt"), "{report}");
    assert_eq!(borders_of_levels(&levels), ["a/b"]);
}

/// A map that is filled with the tile that has an id.
fn tmx(id: u32, orientation: &str, rows: i64) -> String {
    let ids = vec![(id + 1).to_string(); (SIDE * rows) as usize].join(",");
    let size = format!(r#"width="{SIDE}" height="{rows}""#);
    let cell = format!(r#"tilewidth="{}" tileheight="{CELL}""#, 2 * CELL);
    format!(
        r#"<map orientation="{orientation}" {size} {cell}>
<tileset firstgid="1" name="t" {cell} tilecount="4" columns="4"><image source="t.png"/></tileset>
<layer name="Ground" {size}><data encoding="csv">{ids}</data></layer></map>"#
    )
}

fn plain_tmx(orientation: &str) -> String {
    tmx(3, orientation, 4 * SIDE)
}

/// The width in pixels of a map from [`tmx`], whose cells are twice as wide as high.
const WIDE: i64 = 2 * STEP;

/// The tiles look so unlike that no pair of them is inferred.
fn atlas() -> Vec<u8> {
    let color = |x: u32, _| Rgba([(x / (2 * CELL as u32) * 80) as u8, 0, 0, 255]);
    png(RgbaImage::from_fn(8 * CELL as u32, CELL as u32, color))
}

/// Opens the first of some files, which lie beside `a.tmx`, `b.tmx`, `c.tmx` and `plain.tmx`.
fn open_beside_maps(files: &[(&str, &str)]) -> Tileset {
    let maps = [0, 1, 2].map(|id| tmx(id, "orthogonal", SIDE));
    let plain = plain_tmx("orthogonal");
    let atlas = atlas();
    let mut all = Vec::from_iter(files.iter().map(|&(name, text)| (name, text.as_bytes())));
    all.extend(
        ["a.tmx", "b.tmx", "c.tmx"]
            .into_iter()
            .zip(maps.iter().map(String::as_bytes)),
    );
    all.push(("plain.tmx", plain.as_bytes()));
    all.push(("t.png", &atlas));
    from_files(&all)
}

fn world_of(maps: &[(&str, i64, i64)]) -> String {
    let entry = |&(name, x, y): &(&str, i64, i64)| json!({"fileName": name, "x": x, "y": y});
    let maps = maps.iter().chain(&[("plain.tmx", -9000, -9000)]);
    json!({"maps": Vec::from_iter(maps.map(entry)), "type": "world"}).to_string()
}

#[test]
fn the_maps_of_a_world_are_joined_whether_it_is_bare_or_imported() {
    let world = world_of(&[("a.tmx", -WIDE, 0), ("b.tmx", 0, 0), ("c.tmx", 0, -STEP)]);
    let bare = || open_beside_maps(&[("a.world", &world)]);
    assert_eq!(borders(bare(), &TILES), ["a|b", "c/b"]);
    for map in ["a.tmx", "b.tmx", "c.tmx"] {
        assert!(bare().named_files().contains(&map.into()));
    }
    let import = |ron| open_beside_maps(&[("a.ron", ron), ("a.world", &world)]);
    let whole = import(r#"(from: Map(path: "a.world"))"#);
    assert_eq!(borders(whole, &TILES), ["a|b", "c/b"]);
    let some = proof_of(import(r#"(from: Map(path: "a.world", levels: ["b.tmx"]))"#));
    assert_eq!(some.tiles().len(), 1);
}

#[test]
fn maps_that_are_in_no_world_together_are_not_joined() {
    let tileset = open_beside_maps(&[
        (
            "a.ron",
            r#"(from: Map(path: ["a.world", "b.world", "c.tmx"]))"#,
        ),
        ("a.world", &world_of(&[("a.tmx", -WIDE, 0)])),
        ("b.world", &world_of(&[("b.tmx", 0, 0)])),
    ]);
    assert_eq!(borders(tileset, &TILES), NONE);
}

#[test]
fn maps_are_joined_as_far_out_as_tiled_can_place_them() {
    let far = i64::from(i32::MAX);
    let world = world_of(&[
        ("a.tmx", far - WIDE, far),
        ("b.tmx", far, far),
        ("c.tmx", -far - 1, -far - 1),
    ]);
    let tileset = open_beside_maps(&[("a.world", &world)]);
    assert_eq!(borders(tileset, &TILES), ["a|b"]);
}

#[test]
fn isometric_maps_are_joined_along_their_slanted_edges() {
    let of_position = |x, y, rows| {
        let tileset = open_beside_maps(&[
            ("a.world", &world_of(&[("a.tmx", 0, 0), ("b.tmx", x, y)])),
            ("a.tmx", &tmx(0, "isometric", SIDE)),
            ("b.tmx", &tmx(1, "isometric", rows)),
            ("plain.tmx", &plain_tmx("isometric")),
        ]);
        borders(tileset, &TILES[..2])
    };
    assert_eq!(of_position(WIDE / 2, STEP / 2, SIDE), ["a|b"]);
    assert_eq!(of_position(-WIDE / 2, STEP / 2, SIDE), ["a/b"]);
    assert_eq!(of_position(WIDE / 2 + CELL, STEP / 2, SIDE - 1), ["a|b"]);
    assert_eq!(of_position(WIDE, 0, SIDE), NONE);
}

#[test]
fn a_pattern_places_the_maps_in_the_worlds_folder_by_their_names() {
    let folder = tempfile::tempdir().unwrap();
    let maps = folder.path().join("maps");
    fs::create_dir(&maps).unwrap();
    let world = json!({
        "maps": [{"fileName": "m_9_9.tmx", "x": 0, "y": 0}, {"fileName": "plain.tmx", "x": -9000}],
        "patterns": [{
            "regexp": r"m_(-?\d+)_(-?\d+)\.tmx",
            "multiplierX": WIDE, "multiplierY": STEP, "offsetX": 2 * WIDE, "offsetY": -STEP,
        }],
    });
    fs::write(maps.join("a.world"), world.to_string()).unwrap();
    for (name, id) in ["m_9_9.tmx", "m_-1_1.tmx", "m_-1_02.tmx"].iter().zip(0..) {
        fs::write(maps.join(name), tmx(id, "orthogonal", SIDE)).unwrap();
    }
    fs::write(maps.join("m_0_0.tmx.bak"), "").unwrap();
    fs::write(maps.join("plain.tmx"), plain_tmx("orthogonal")).unwrap();
    fs::write(maps.join("t.png"), atlas()).unwrap();
    let ron = folder.path().join("a.ron");
    fs::write(&ron, r#"(from: Map(path: "maps/a.world"))"#).unwrap();
    for path in [maps.join("a.world"), ron] {
        let tileset = Tileset::open(path).unwrap();
        assert_eq!(borders(tileset, &TILES), ["a|b", "b/c"]);
    }
}

#[track_caller]
fn assert_says(report: &Report, world: &str, culprit: &str, words: &str) {
    let mut findings = report.findings().iter();
    let finding = findings.find(|finding| finding.message().contains(words));
    let finding = finding.unwrap_or_else(|| panic!("{report}"));
    assert_eq!(finding.file(), "a.world", "{report}");
    assert!(pointed_at(world, finding).starts_with(culprit), "{report}");
}

#[test]
fn a_mistake_in_a_world_is_an_error_at_its_place() {
    let second = |entry: &str| format!(r#"{{"maps": [{{"fileName": "a.tmx"}}, {entry}]}}"#);
    let pattern = |regexp: &str| json!({"patterns": [{"regexp": regexp}]}).to_string();
    let many = Vec::from_iter((0..256).map(|number| format!(r#"{{"fileName": "{number}.tmx"}}"#)));
    for (world, culprit, words) in [
        (
            second(r#"{"fileName": "z.tmx"}"#),
            "\"z.tmx",
            "no such file",
        ),
        (
            second(r#"{"fileName": "a.world"}"#),
            "\"a.world",
            "a Tiled world",
        ),
        (second(r#"{"fileName": "./a.tmx"}"#), "\"./a.tmx", "twice"),
        (second(r#"{"fileName": 7}"#), "7", "takes a text"),
        (
            second(r#"{"fileName": "b.tmx", "x": 1e30}"#),
            "1e30",
            "whole number",
        ),
        (
            second(r#"{"fileName": "b.tmx", "y": -2147483649}"#),
            "-2",
            "whole number",
        ),
        (second(r#"{"x": 0}"#), "}", "fileName"),
        (second(&many.join(",")), "\"255.tmx", "256 maps"),
        ("{}".into(), "{", "no maps"),
        (pattern("(a"), "\"(a", "regular expression"),
        (pattern("(?=a)(1)(2)"), "\"(?", "regular expression"),
        (pattern("(a)"), "\"(a", "two groups"),
        (pattern("(a).(tmx)"), "\"(a", "no position"),
        (pattern("(1)(2)"), "\"(1", "matches no map"),
    ] {
        let report = report_of(open_beside_maps(&[("a.world", &world), (".", "a.tmx")]));
        assert!(!report.is_accepted(), "{world}");
        assert_says(&report, &world, culprit, words);
    }
}

#[test]
fn a_pattern_says_so_where_folders_cannot_be_listed() {
    let world = r#"{"patterns": [{"regexp": "(1)(2)"}]}"#;
    let report = report_of(open_beside_maps(&[("a.world", world)]));
    assert_says(&report, world, "\"(1", "cannot be listed");
}

#[test]
fn a_tileset_in_ron_may_still_end_in_world() {
    let tileset = open_beside_maps(&[("a.world", r#"(from: Map(path: "a.tmx"))"#)]);
    assert_eq!(proof_of(tileset).tiles().len(), 1);
}
