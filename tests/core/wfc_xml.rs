//! Importing the simple tiled model.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{ChunkPos, Generator, Solver, Tileset};
use proptest::prelude::*;

use crate::support::{simple_tiled::SimpleTiled, *};

const LETTERS: [(&str, &str, u8); 6] = [
    ("x", "X", 1),
    ("i", "I", 2),
    ("d", "\\", 2),
    ("l", "L", 4),
    ("t", "T", 4),
    ("f", "F", 8),
];

const PIPES: &str = r#"<set>
  <tiles>
    <tile name="x" weight="3"/>
    <tile name="l" symmetry="L"/>
  </tiles>
  <neighbors>
    <neighbor left="x" right="x"/>
    <neighbor left="x" right="l"/>
    <neighbor left="l" right="l 1"/>
    <neighbor left="l 1" right="l"/>
  </neighbors>
  <subsets><subset name="Plain"><tile name="x"/></subset></subsets>
</set>"#;

/// Reads `ron`, or else the XML itself, with a picture for every name that is asked for.
fn import(xml: &[u8], ron: Option<&str>) -> Tileset {
    let (name, bytes) = ron.map_or(("in/Set.XML", xml), |ron| ("a.ron", ron.as_bytes()));
    Tileset::from_bytes(name, bytes, |path| match path.to_str().unwrap() {
        "in/Set.XML" => Ok(xml.to_vec()),
        picture if picture.starts_with(if ron.is_some() { "in/Set/" } else { "Set/" }) => {
            Ok(coordinates_png(2, 2))
        }
        _ => Err(std::io::ErrorKind::NotFound.into()),
    })
}

proptest! {
    #![proptest_config(seeded(sized(5, 20)))]

    #[test]
    fn every_letter_gives_the_pairs_that_its_shape_does(
        neighbors in proptest::collection::vec((0..6usize, 0..8, 0..6usize, 0..8), 1..12),
    ) {
        let tiles = LETTERS.map(|(name, letter, _)| format!(r#"<tile name="{name}" symmetry="{letter}"/>"#));
        let neighbor = |&(a, p, b, q): &(usize, i32, usize, i32)| {
            format!(r#"<neighbor left="{} {p}" right="{} {q}"/>"#, LETTERS[a].0, LETTERS[b].0)
        };
        let neighbors = String::from_iter(neighbors.iter().map(neighbor));
        let xml = format!("<set><tiles>{}</tiles><neighbors>{neighbors}</neighbors></set>", tiles.concat());
        let solver = Solver::new(import(xml.as_bytes(), None)).unwrap();
let model = SimpleTiled::parse(&xml);

        let variants = LETTERS.iter().flat_map(|&(name, _, count)| (0..count).map(move |pose| (name.to_owned(), pose)));
        let variants = Vec::from_iter(variants);
        prop_assert_eq!(solver.report().variants(), variants.len());
        for (west, east) in variants.iter().flat_map(|west| variants.iter().map(move |east| (west, east))) {
            prop_assert_eq!(solver_allows(&solver, west, east), model.allows(west, (1, 0), east));
        }
    }
}

#[test]
fn a_bare_file_and_an_import_give_one_valid_layered_world() {
    let bare = proof_of(import(PIPES.as_bytes(), None));
    let imported = proof_of(import(
        PIPES.as_bytes(),
        Some(r#"(from: WfcXml(path: "in\\Set.XML"))"#),
    ));
    assert_eq!(imported.generator(), Generator::Layered);
    let cells = world(bare, 1, 1);
    SimpleTiled::parse(PIPES).assert_allows(&cells);
    assert_eq!(cells, world(imported, 1, 1));
}

#[test]
fn every_variant_has_the_tile_s_full_weight() {
    let xml = r#"<set><tiles><tile name="x" weight="2"/><tile name="i" symmetry="I"/></tiles><neighbors>
        <neighbor left="x" right="x"/><neighbor left="x" right="i"/><neighbor left="x" right="i 1"/>
        <neighbor left="i" right="i"/><neighbor left="i" right="i 1"/><neighbor left="i 1" right="i 1"/>
    </neighbors></set>"#;
    assert!((share(&world(proof_of(import(xml.as_bytes(), None)), 0, 1), "x") - 0.5).abs() < 0.02);
}

#[test]
fn pictures_turn_with_their_variant_unless_each_has_its_own() {
    let different_pictures = |xml: &str| {
        let land = grown(proof_of(import(xml.as_bytes(), None)), 0, 0);
        BTreeSet::from_iter(
            land.tiles(ChunkPos::default())
                .unwrap()
                .map(|tile| tile.to_rgba()),
        )
        .len()
    };
    assert_eq!(different_pictures(PIPES), 4);
    let unique = PIPES.replace("<set>", r#"<set unique="True">"#);
    assert_eq!(different_pictures(&unique), 1);
    assert!(
        import(unique.as_bytes(), None)
            .named_files()
            .contains(&"Set/l 3.png".into())
    );
}

#[test]
fn a_subset_is_chosen_by_name_and_a_wrong_name_lists_the_choices() {
    let with = |subset| {
        report_of(import(
            PIPES.as_bytes(),
            Some(&format!(
                r#"(from: WfcXml(path: "in/Set.XML", subset: "{subset}"))"#
            )),
        ))
    };
    assert_eq!(with("Plain").variants(), 1);
    assert_eq!(only_finding(&with("plan")).notes(), [r#"it has "Plain""#]);
}

#[test]
fn findings_point_into_the_xml() {
    let mistakes = [
        (
            r#"symmetry="L""#,
            r#"symmetry="Z""#,
            "bad-value",
            "symmetry",
        ),
        ("symmetry", "symetry", "unknown-field", "symetry"),
        (r#"weight="3""#, r#"weight="-3""#, "bad-value", "weight"),
        (r#"right="l 1""#, r#"right="l 9""#, "bad-value", "right"),
        (r#"right="l 1""#, r#"right="k 1""#, "unknown-tile", "right"),
        (r#" right="l 1""#, "", "missing-field", "<neighbor"),
        (r#"name="l""#, r#"name="x""#, "duplicate-tile", "name"),
        ("</tiles>", "</tile>", "syntax", "</tile>"),
        ("<tiles>", &"<a b='/>'>".repeat(100_000), "limit", "<a"),
    ];
    for (from, to, code, place) in mistakes {
        let xml = PIPES.replacen(from, to, 1);
        let report = report_of(import(
            xml.as_bytes(),
            Some(r#"(from: WfcXml(path: "in/Set.XML"))"#),
        ));
        assert_eq!(
            (codes(&report), only_finding(&report).file()),
            (vec![code], "in/Set.XML")
        );
        assert!(
            pointed_at(&xml, only_finding(&report)).starts_with(place),
            "{report}"
        );
    }
}

#[test]
fn missing_files_are_findings() {
    let report = report_of(from_files(&[("a.xml", PIPES.as_bytes())]));
    assert_eq!(
        (codes(&report), only_finding(&report).count()),
        (vec!["missing-atlas"], 2)
    );
    for path in ["gone.xml", "a.ron"] {
        let text = format!(r#"(from: WfcXml(path: "{path}"))"#);
        assert_eq!(
            codes(&report_of(from_files(&[("a.ron", text.as_bytes())]))),
            ["unreadable"]
        );
    }
}
