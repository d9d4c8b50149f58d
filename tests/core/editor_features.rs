//! What Tiled and LDtk can put in a map is drawn as they draw it, or a finding says that it is not.

use base64::{Engine, engine::general_purpose::STANDARD};
use bevy_wfc_chunk::{Land, PlacedTile, Proof, Report, Severity, Tileset, TmxMap};
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::*;

const RED: [u8; 4] = [200, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 200, 255];
const CLEAR: [u8; 4] = [0; 4];

/// A red and a blue tile of 2x2 pixels.
fn sheet() -> Vec<u8> {
    png(RgbaImage::from_fn(4, 2, |x, _| {
        Rgba(if x < 2 { RED } else { BLUE })
    }))
}

/// Within a padding as wide as a tile, two columns and two rows, of which tile 2 is blue.
fn padded_sheet() -> Vec<u8> {
    png(RgbaImage::from_fn(8, 8, |x, y| {
        Rgba(if (x / 2, y / 2) == (1, 2) { BLUE } else { RED })
    }))
}

/// Opens a map, or with `ron` a tileset that imports it.
fn open(file: &str, map: &str, ron: Option<&str>) -> Tileset {
    let read = |path: &std::path::Path| match path.to_str() {
        Some("sheet.png" | "sheet.aseprite") => Ok(sheet()),
        Some("padded.png") => Ok(padded_sheet()),
        Some(name) if name == file => Ok(map.into()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    match ron {
        Some(ron) => Tileset::from_bytes("world.ron", ron.as_bytes(), read),
        None => Tileset::from_bytes(file, map.as_bytes(), read),
    }
}

fn ldtk(project: &Value) -> Tileset {
    open("map.ldtk", &project.to_string(), None)
}

/// A layer that covers a level of 8x8 pixels. `uid` is that of its definition.
fn layer(name: &str, uid: u32, grid: u32) -> Value {
    json!({"__identifier": name, "__type": "Tiles", "__cWid": 8 / grid, "__gridSize": grid, "layerDefUid": uid})
}

fn filled_layer(grid: u32, tile: u32, flips: u32) -> Value {
    let across = 8 / grid;
    let tiles = (0..across * across)
        .map(|at| json!({"px": [at % across * grid, at / across * grid], "t": tile, "f": flips}));
    let mut layer = layer("Ground", 1, grid);
    layer["__tilesetDefUid"] = json!(9);
    layer["gridTiles"] = tiles.collect();
    layer
}

fn value_layer(grid: u32) -> Value {
    let mut layer = layer("Walls", 2, grid);
    layer["__type"] = json!("IntGrid");
    layer["intGridCsv"] = json!(vec![1; (8 / grid).pow(2) as usize]);
    layer
}

/// A project with these levels, each of which is a list of layers from the top.
fn project(levels: &[&[Value]]) -> Value {
    let levels = levels.iter().enumerate().map(|(number, layers)| {
        json!({"identifier": format!("L{number}"), "pxWid": 8, "pxHei": 8, "layerInstances": layers})
    });
    json!({
        "defs": {
            "layers": [{"uid": 1}, {
                "uid": 2,
                "intGridValues": [{"value": 1, "identifier": "wall", "color": "#00c800", "groupUid": 7}],
                "intGridValuesGroups": [{"uid": 6, "identifier": "Wet"}, {"uid": 7, "identifier": "Solid"}],
            }],
            "tilesets": [{"uid": 9, "identifier": "Sheet", "relPath": "sheet.png", "tileGridSize": 2}],
        },
        "levels": Vec::from_iter(levels),
    })
}

const SHEET: &str = r#"<tileset firstgid="1" name="sheet" tilewidth="2" tileheight="2"><image source="sheet.png"/></tileset>"#;

/// A map of 2x2 cells. Each layer is its attributes and the global id that fills it.
fn tmx(attributes: &str, tilesets: &str, layers: &[(&str, u32)]) -> String {
    let mut text = format!(
        r#"<map {attributes} width="2" height="2" tilewidth="2" tileheight="2">{tilesets}"#
    );
    for (attributes, id) in layers {
        text += &format!(
            r#"<layer {attributes} width="2" height="2"><data encoding="csv">{id},{id},{id},{id}</data></layer>"#
        );
    }
    text + "</map>"
}

fn with_first_tile<T>(proof: Proof, look_at: impl FnOnce(PlacedTile) -> T) -> T {
    look_at(Land::new(proof, 1).fetch(at(0, 0)).unwrap())
}

fn pixels(tileset: Tileset) -> Vec<[u8; 4]> {
    with_first_tile(proof_of(tileset), |tile| {
        tile.to_rgba().as_chunks().0.to_vec()
    })
}

/// The messages of the findings with a code.
fn messages(report: &Report, code: &str, severity: Severity) -> Vec<String> {
    let findings = report.findings().iter();
    let matching =
        findings.filter(|each| each.code().to_string() == code && each.severity() == severity);
    matching
        .map(|finding| finding.message().to_owned())
        .collect()
}

#[track_caller]
fn assert_warns_once(tileset: Tileset, code: &str, words: &[&str]) {
    let report = report_of(tileset);
    assert!(report.is_accepted(), "{report}");
    let [message] = &messages(&report, code, Severity::Warning)[..] else {
        panic!("{report}")
    };
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn has_no_caveat(tileset: Tileset) -> bool {
    messages(&report_of(tileset), "unsupported", Severity::Warning).is_empty()
}

#[test]
fn the_group_of_an_intgrid_value_is_a_tag() {
    let proof = proof_of(ldtk(&project(&[&[value_layer(2)]])));
    assert_eq!(
        with_first_tile(proof, |tile| tile.tile().tags().to_vec()),
        ["wall", "Solid"]
    );
}

#[test]
fn only_a_painted_layer_sets_the_size_of_a_cell() {
    let blank = project(&[&[layer("Coarse", 3, 8), filled_layer(2, 0, 0)]]);
    let proof = proof_of(ldtk(&blank));
    assert_eq!(proof.tile_size(), (2, 2));
    assert_eq!(Vec::from_iter(proof.layers()), ["Ground", "Coarse"]);

    // Only the second level paints on the coarse layer.
    let mut unpainted = value_layer(4);
    unpainted["intGridCsv"] = json!([0, 0, 0, 0]);
    let levels = project(&[
        &[unpainted, filled_layer(2, 0, 0)],
        &[value_layer(4), filled_layer(2, 0, 0)],
    ]);
    assert_eq!(proof_of(ldtk(&levels)).tile_size(), (4, 4));
}

#[test]
fn a_small_picture_lies_at_its_layers_pivot_and_is_flipped_within_its_cell() {
    for (pivot, flips, corner) in [
        (0.0, 0, (0, 0)),
        (0.5, 0, (1, 1)),
        (1.0, 0, (2, 2)),
        (0.0, 1, (2, 0)),
        (0.0, 3, (2, 2)),
    ] {
        let mut project = project(&[&[filled_layer(4, 0, flips)]]);
        project["defs"]["layers"][0] = json!({"uid": 1, "tilePivotX": pivot, "tilePivotY": pivot});
        let is_covered = |x: usize, y: usize| {
            (corner.0..corner.0 + 2).contains(&x) && (corner.1..corner.1 + 2).contains(&y)
        };
        let expected = (0..16).map(|at| {
            if is_covered(at % 4, at / 4) {
                RED
            } else {
                CLEAR
            }
        });
        assert_eq!(
            pixels(ldtk(&project)),
            Vec::from_iter(expected),
            "{pivot} {flips}"
        );
    }
}

#[test]
fn wide_padding_adds_no_column_in_the_world_or_in_its_tmx() {
    let mut project = project(&[&[filled_layer(2, 2, 0)]]);
    project["defs"]["tilesets"][0]["relPath"] = json!("padded.png");
    project["defs"]["tilesets"][0]["padding"] = json!(2);
    assert_eq!(pixels(ldtk(&project)), [BLUE; 4]);
    assert_eq!(
        pixels(open("out.tmx", &as_tmx(ldtk(&project)), None)),
        [BLUE; 4]
    );
}

fn as_tmx(tileset: Tileset) -> String {
    let mut file = Vec::new();
    with_first_tile(proof_of(tileset), |tile| {
        let map = TmxMap::new(2, 2, [tile; 4]).unwrap();
        map.write(&mut file, "".as_ref(), "colors.png".as_ref())
            .unwrap();
    });
    String::from_utf8(file).unwrap()
}

#[test]
fn values_that_are_too_fine_to_draw_get_a_warning() {
    let fine = project(&[&[value_layer(2), filled_layer(4, 0, 0)]]);
    assert_warns_once(ldtk(&fine), "unsupported", &["\"Walls\"", "not drawn"]);
    assert!(has_no_caveat(ldtk(&project(&[&[
        value_layer(4),
        filled_layer(4, 0, 0)
    ]]))));
}

#[test]
fn a_layer_that_differs_between_levels_gets_a_warning() {
    let mut shifted = filled_layer(2, 0, 0);
    shifted["__pxTotalOffsetX"] = json!(1);
    shifted["__opacity"] = json!(0.5);
    let plain = [filled_layer(2, 0, 0)];
    let levels = project(&[&plain, &[shifted.clone()], &[shifted.clone()]]);
    assert_warns_once(
        ldtk(&levels),
        "unsupported",
        &["\"Ground\"", "offset and opacity"],
    );

    // Where nothing is painted on it, its style does not count.
    shifted["gridTiles"] = json!([]);
    let levels = project(&[&[shifted], &plain]);
    assert!(has_no_caveat(ldtk(&levels)));
    assert_eq!(pixels(ldtk(&levels)), [RED; 4]);
}

#[test]
fn an_aseprite_tileset_is_refused_with_what_to_do_in_ldtk() {
    let mut project = project(&[&[filled_layer(2, 0, 0)]]);
    project["defs"]["tilesets"][0]["relPath"] = json!("sheet.aseprite");
    let report = report_of(ldtk(&project));
    let remedy = only_finding(&report).remedy();
    assert!(
        remedy.contains("PNG") && remedy.contains("in LDtk"),
        "{remedy}"
    );
}

#[test]
fn a_blended_layer_gets_a_warning_and_hides_nothing() {
    let layers = [
        (r#"name="Ground""#, 1),
        (r#"name="Shade" mode="multiply""#, 2),
    ];
    let map = tmx("", SHEET, &layers);
    assert_warns_once(
        open("map.tmx", &map, None),
        "unsupported",
        &["\"multiply\"", "\"Shade\""],
    );
    let proof = proof_of(open("map.tmx", &map, None));
    assert_eq!(with_first_tile(proof, |tile| tile.name().to_owned()), "0+1");
    assert!(has_no_caveat(open(
        "map.tmx",
        &map.replace("multiply", "normal"),
        None
    )));
}

#[test]
fn an_oblique_map_gets_a_warning_if_it_is_skewed() {
    let map = |attributes| open("map.tmx", &tmx(attributes, SHEET, &[("", 1)]), None);
    assert_warns_once(
        map(r#"orientation="oblique" skewy="1""#),
        "unsupported",
        &["oblique"],
    );
    assert!(has_no_caveat(map(r#"orientation="oblique" skewx="0""#)));
}

#[test]
fn an_embedded_image_is_read_and_written_again() {
    let data = STANDARD.encode(sheet());
    for image in [
        format!(r#"<image format="png"><data encoding="base64">{data}</data></image>"#),
        format!(r#"<image source="data:image/png;base64,{data}"/>"#),
    ] {
        let map = tmx(
            "",
            &SHEET.replace(r#"<image source="sheet.png"/>"#, &image),
            &[("", 2)],
        );
        assert_eq!(pixels(open("map.tmx", &map, None)), [BLUE; 4]);
        let written = as_tmx(open("map.tmx", &map, None));
        assert_eq!(pixels(open("out.tmx", &written, None)), [BLUE; 4]);
        assert!(!report_of(open("map.tmx", &map.replace(&data, &data[..20]), None)).is_accepted());
    }
}

#[test]
fn a_missing_tileset_is_an_error_only_if_it_is_painted() {
    let tilesets = format!(r#"{SHEET}<tileset firstgid="3" source="gone.tsx"/>"#);
    for ron in [None, Some(r#"(from: Sample(path: "map.tmx"))"#)] {
        let unused = tmx("", &tilesets, &[("", 2)]);
        assert_warns_once(open("map.tmx", &unused, ron), "unreadable", &["gone.tsx"]);
        let report = report_of(open("map.tmx", &tmx("", &tilesets, &[("", 3)]), ron));
        assert_eq!(
            messages(&report, "unreadable", Severity::Error).len(),
            1,
            "{report}"
        );
    }
}

#[test]
fn a_named_layer_without_tiles_is_called_what_it_is() {
    let others =
        r#"<objectgroup name="Trees"><object id="1"/></objectgroup><imagelayer name="Sky"/></map>"#;
    let map = tmx("", SHEET, &[("", 1)]).replace("</map>", others);
    let mut entities = layer("Trees", 3, 2);
    entities["__type"] = json!("Entities");
    let project = project(&[&[entities, filled_layer(2, 0, 0)]]).to_string();
    for (file, text, import, kind) in [
        (
            "map.tmx",
            &map,
            r#"Map(path: "map.tmx", layers: ["Sky"])"#,
            "an image layer",
        ),
        (
            "map.tmx",
            &map,
            r#"Sample(path: "map.tmx", layer: "Trees")"#,
            "an object layer",
        ),
        (
            "map.ldtk",
            &project,
            r#"Map(path: "map.ldtk", layers: ["Trees"])"#,
            "no tile is painted",
        ),
    ] {
        let report = report_of(open(file, text, Some(&format!("(from: {import})"))));
        assert!(only_finding(&report).message().contains(kind), "{report}");
    }
}
