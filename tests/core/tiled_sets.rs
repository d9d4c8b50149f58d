//! Importing Tiled's Wang sets.

use std::collections::{BTreeMap, BTreeSet};

use bevy_wfc_chunk::{ChunkPos, Property, Tileset};
use proptest::prelude::*;
use serde_json::json;

use crate::{
    bad_files::{assert_answered, mutated},
    support::{wang::*, *},
};

const ALL: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

fn open(name: &str, text: impl AsRef<[u8]>) -> Tileset {
    from_files(&[(name, text.as_ref()), ("a.png", &coordinates_png(8, 8))])
}

fn import(fields: &str, tsx: &str) -> Tileset {
    let ron = format!(r#"(from: Tiled(path: "art/a.tsx"{fields})"#);
    from_files(&[
        ("a.ron", ron.as_bytes()),
        ("art/a.tsx", tsx.as_bytes()),
        ("art/a.png", &coordinates_png(8, 8)),
    ])
}

fn tsj() -> String {
    let wang_id = |id: u32| Vec::from_iter((0..4).flat_map(|corner| [0, 1 + (id >> corner & 1)]));
    let tileset = json!({
        "image": "a.png", "tilewidth": 2, "tileheight": 2,
        "tiles": [{"id": 3, "type": "Wall", "properties": [
            {"name": "cost", "type": "int", "value": 4},
            {"name": "note", "type": "string", "value": "a\nb"},
            {"name": "body", "type": "class", "value": {"solid": true, "mass": 0.5}},
        ]}],
        "wangsets": [{
            "name": "Land", "type": "corner", "colors": [{"name": "Sand"}, {"name": "Rock"}],
            "wangtiles": ALL.map(|id| json!({"tileid": id, "wangid": wang_id(id)})),
        }],
    });
    serde_json::to_string_pretty(&tileset).unwrap()
}

#[test]
fn every_form_of_a_set_gives_the_same_valid_world() {
    let tsx = corner_tsx(&ALL, "");
    let expected = world(proof_of(open("a.tsx", &tsx)), 1, 0);
    WangSet::parse(&tsx, "Land").assert_allows(&expected);
    assert_eq!(BTreeSet::from_iter(expected.values()).len(), 16);

    let head = r#"<tileset tilewidth="2" tileheight="2"><image source="a.png"/>"#;
    let hex = ALL.map(|id| {
        let digits = (0..4)
            .rev()
            .map(|corner| format!("{}0", 1 + (id >> corner & 1)));
        format!(
            r#"<wangtile tileid="{id}" wangid="0x{}"/>"#,
            String::from_iter(digits)
        )
    });
    let terrains = ALL.map(|id| {
        format!(
            r#"<tile id="{id}" terrain="{},{},{},{}"/>"#,
            id >> 3,
            id & 1,
            id >> 2 & 1,
            id >> 1 & 1
        )
    });
    let forms = [
        ("a.TSJ", tsj()),
        (
            "a.json",
            tsj()
                .replace("\"corner\"", "/* é */ \"corner\" // \"a\"\n")
                .replace("\n}", ", // b\n}"),
        ),
        (
            "a.tmx",
            format!(
                "<map>{}</map>",
                tsx.replacen("name", r#"firstgid="1" name"#, 1)
            ),
        ),
        (
            "a.tsx",
            format!(
                "{head}<wangsets><wangset><wangcornercolor/><wangcornercolor/>{}</wangset></wangsets></tileset>",
                hex.concat()
            ),
        ),
        (
            "a.tsx",
            format!(
                "{head}<terraintypes><terrain/><terrain/></terraintypes>{}</tileset>",
                terrains.concat()
            ),
        ),
        (
            "a.tsx",
            format!(
                "\u{feff}<?xml version=\"1.0\"?>\r\n<!DOCTYPE tileset SYSTEM \"a.dtd\"><!-- a -->{tsx}"
            ),
        ),
    ];
    for (name, text) in forms {
        assert_eq!(world(proof_of(open(name, &text)), 1, 0), expected, "{text}");
    }
    assert_eq!(
        world(proof_of(import(r#", wangset: "Land")"#, &tsx)), 1, 0),
        expected
    );
}

#[test]
fn edge_and_mixed_sets_match_what_they_mark_and_unset_matches_only_itself() {
    for (kind, ids) in [
        ("edge", ["1,0,0,0,1,0,0,0", "1,0,2,0,1,0,2,0"]),
        ("mixed", ["1,1,0,0,0,0,0,1", "0,0,0,1,1,1,0,0"]),
    ] {
        let tiles = format!(
            r#"<wangtile tileid="0" wangid="{}"/><wangtile tileid="1" wangid="{}"/></wangset>"#,
            ids[0], ids[1]
        );
        let tsx = corner_tsx(&[], "")
            .replace("corner", kind)
            .replace("</wangset>", &tiles);
        let cells = world(proof_of(open("a.tsx", &tsx)), 0, 0);
        WangSet::parse(&tsx, "Land").assert_allows(&cells);
        assert!(share(&cells, "0") > 0.1 && share(&cells, "1") > 0.1);
    }
}

#[test]
fn tiles_take_the_poses_that_the_tileset_allows() {
    let cases: [(&str, &[u8]); 6] = [
        ("", &[0]),
        (r#"hflip="1""#, &[0, 4]),
        (r#"vflip="1""#, &[0, 6]),
        (r#"hflip="1" vflip="1""#, &[0, 2, 4, 6]),
        (r#"rotate="1""#, &[0, 1, 2, 3]),
        (r#"rotate="1" vflip="1" preferuntransformed="1""#, &[0]),
    ];
    for (allowed, poses) in cases {
        let tsx = corner_tsx(&ALL, &format!("<transformations {allowed}/>"));
        let cells = world(proof_of(open("a.tsx", &tsx)), 0, 0);
        WangSet::parse(&corner_tsx(&ALL, ""), "Land").assert_allows(&cells);
        assert_eq!(
            Vec::from_iter(BTreeSet::from_iter(cells.values().map(|tile| tile.1))),
            poses,
            "{allowed}"
        );
    }
    let few = corner_tsx(
        &[0, 1, 3, 5, 7, 15],
        r#"<transformations rotate="1" preferuntransformed="1"/>"#,
    );
    let report = report_of(open("a.tsx", few));
    assert_eq!((report.variants(), report.any_order()), (16, Some(false)));
}

#[test]
fn a_weight_is_the_tile_s_probability_times_that_of_each_of_its_colours() {
    let tsx = corner_tsx(&[0, 1, 3], r#"<tile id="3" probability="3"/><tile id="0" probability="0"/><transformations hflip="1"/>"#)
        .replace(r##"#00ff00" tile="-1" probability="1""##, r##"#00ff00" probability="0.5""##);
    let printed = open("a.tsx", tsx).to_ron().unwrap();
    // Each has two poses, and in the RON form a weight is for all of them.
    for expected in [
        r#""0", weight: 0.0"#,
        r#""1", mirror"#,
        r#""3", weight: 1.5"#,
    ] {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn the_tileset_file_overrides_weights_and_leaves_tiles_out() {
    let tsx = corner_tsx(&ALL, "");
    let cells = world(
        proof_of(import(
            r#"), weights: {"15": 0, "0": 3}, leave_out: ["5", "10"]"#,
            &tsx,
        )),
        0,
        1,
    );
    WangSet::parse(&tsx, "Land").assert_allows(&cells);
    assert!(
        share(&cells, "5") + share(&cells, "10") == 0.0
            && share(&cells, "0") > 10.0 * share(&cells, "15")
    );

    let mistakes = [
        (r#"), weights: {"3": 1, "3": 2}"#, "duplicate-field"),
        (r#"), weights: {"16": 1}"#, "unknown-tile"),
        (r#"), weights: {"3": -1}"#, "bad-value"),
        (r#"), leave_out: [3]"#, "bad-value"),
        (r#", wangset: "land")"#, "unknown-set"),
        (r#", wangsets: "Land")"#, "unknown-field"),
    ];
    for (fields, code) in mistakes {
        assert_eq!(codes(&report_of(import(fields, &tsx))), [code]);
    }
}

#[test]
fn class_and_properties_reach_the_game_in_every_form() {
    let tile = r#"<tile id="3" class="Wall"><properties>
        <property name="cost" type="int" value="4"/><property name="note">a
b</property><property name="body" type="class"><properties>
        <property name="solid" type="bool" value="true"/><property name="mass" type="float" value="0.5"/>
    </properties></property></properties></tile>"#;
    let body = BTreeMap::from([
        ("solid".into(), Property::Bool(true)),
        ("mass".into(), Property::Float(0.5)),
    ]);
    let expected = [
        ("cost", Property::Int(4)),
        ("note", Property::Text("a\nb".into())),
        ("body", Property::Map(body)),
    ];
    let tsx = open("a.tsx", corner_tsx(&ALL, tile));
    for tileset in [
        open("a.ron", tsx.to_ron().unwrap()),
        tsx,
        open("a.tsj", tsj()),
    ] {
        let proof = proof_of(tileset);
        assert_eq!(proof.tiles()[3].class(), Some("Wall"));
        assert_eq!(
            proof.tiles()[3].properties(),
            &expected
                .clone()
                .map(|(name, value)| (name.to_owned(), value))
                .into()
        );
    }
}

#[test]
fn margin_spacing_transparency_collections_and_animations_give_the_right_pictures() {
    let pixels = |tsx: String| {
        let land = grown(proof_of(open("a.tsx", tsx)), 0, 0);
        land.tiles(ChunkPos::default())
            .unwrap()
            .next()
            .unwrap()
            .to_rgba()
    };
    let plain = corner_tsx(&[0], "");
    let image = r#"<image source="a.png" width="8" height="8"/>"#;
    let spaced = plain
        .replace("tilecount", r#"margin="1" spacing="2" tilecount"#)
        .replace(r#"tileid="0""#, r#"tileid="3""#);
    assert_eq!(pixels(spaced)[..4], [5, 5, 0, 255]);
    assert_eq!(
        pixels(plain.replace("<image", r#"<image trans="010000""#))[..8],
        [0, 0, 0, 255, 0, 0, 0, 0]
    );
    assert_eq!(
        pixels(plain.replace(image, &format!(r#"<tile id="0">{image}</tile>"#))).len(),
        8 * 8 * 4
    );
    let part = format!(r#"<tile id="0" x="3" y="6" width="2" height="2">{image}</tile>"#);
    assert_eq!(pixels(plain.replace(image, &part))[..2], [3, 6]);

    let frames = r#"<tile id="0"><animation><frame tileid="5" duration="200"/><frame tileid="2" duration="100"/></animation></tile>"#;
    assert!(
        open("a.tsx", corner_tsx(&[0], frames))
            .to_ron()
            .unwrap()
            .contains("frames: [5, 5, 2], fps: 10.0")
    );
}

#[test]
fn findings_point_into_the_tiled_file() {
    let tsx = corner_tsx(&ALL, "");
    let mistakes = [
        ("0,1,0,1,0,1,0,1", "0,1,0,1,0,1,0,3", "bad-value", "wangid"),
        ("0,1,0,1,0,1,0,1", "0,1,0,1", "bad-value", "wangid"),
        (r#"tileid="0""#, r#"tileid="16""#, "atlas-index", "wangid"),
        (r#"tileid="0""#, r#"tileid="1""#, "duplicate-tile", "wangid"),
        ("a.png", "b.png", "missing-atlas", "source"),
        (r#"columns="4""#, r#"columns="3""#, "atlas-index", "columns"),
        (
            r#"tilewidth="2""#,
            r#"tilewidth="0""#,
            "bad-value",
            "tilewidth",
        ),
        (
            r#"probability="1""#,
            r#"probability="NaN""#,
            "bad-value",
            "probability",
        ),
        (
            "</wangsets>",
            r#"<wangset name="Sea"/></wangsets>"#,
            "unknown-set",
            "<wangset name=\"Land",
        ),
    ];
    for (from, to, code, place) in mistakes {
        let tsx = tsx.replacen(from, to, 1);
        let report = report_of(import(")", &tsx));
        assert_eq!(
            (codes(&report), only_finding(&report).file()),
            (vec![code], "art/a.tsx")
        );
        assert!(
            pointed_at(&tsx, only_finding(&report)).starts_with(place),
            "{report}"
        );
    }
    let tsj = tsj().replace(r#""tileid": 7"#, r#""tileid": -7"#);
    assert!(pointed_at(&tsj, only_finding(&report_of(open("a.tsj", &tsj)))).starts_with("-7"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn mutated_files_are_answered(tsx in mutated(corner_tsx(&ALL, "").into()), tsj in mutated(tsj().into())) {
        assert_answered(open("a.tsx", tsx));
        assert_answered(open("a.tsj", tsj));
    }
}
