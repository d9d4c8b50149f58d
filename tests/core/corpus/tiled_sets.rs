//! Tilesets and maps made in Tiled.

use std::{collections::HashMap, fs};

use bevy_wfc_chunk::{Code, Solver, Tileset};

use crate::support::{wang::WangSet, *};

fn import(path: &str, set: &str, settings: &str) -> Tileset {
    let ron = format!(r#"({settings} from: Tiled(path: "{path}", wangset: "{set}"))"#);
    Tileset::from_bytes("a.ron", ron.as_bytes(), |path| {
        fs::read(corpus("tiled").join(path))
    })
}

fn read_independently(path: &str, set: &str) -> WangSet {
    let mut loader = tiled::Loader::new();
    let path = corpus("tiled").join(path);
    match path.extension().unwrap() == "tmx" {
        true => WangSet::of(&loader.load_tmx_map(path).unwrap().tilesets()[0], set),
        false => WangSet::of(&loader.load_tsx_tileset(path).unwrap(), set),
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn tiles_and_pairs_are_counted_right() {
    let sets = [
        ("desert/desert.tsx", "Desert", 48, 426, false),
        ("wangblob/wangblob.tsx", "Blob", 49, 547, false),
        (
            "outside/orthogonal-outside.tmx",
            "Terrains",
            185,
            3441,
            false,
        ),
        ("walkways/walkways.tsx", "Path and Grass", 16, 128, true),
    ];
    for (path, set, tiles, pairs, any_order) in sets {
        let proof = proof_of(import(path, set, ""));
        assert_eq!(
            (proof.report().variants(), proof.report().any_order()),
            (tiles, Some(any_order))
        );
        let solver = Solver::new(import(path, set, "")).unwrap();
        let all = proof.tiles().iter().map(|tile| (tile.name().to_owned(), 0));
        let allowed = all.clone().map(|west| {
            all.clone()
                .filter(|east| solver_allows(&solver, &west, east))
                .count()
        });
        assert_eq!(allowed.sum::<usize>(), pairs, "{set}");
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_set_gives_a_valid_world() {
    let sets = [
        ("desert/desert.tsx", "Desert"),
        ("wangblob/wangblob.tsx", "Blob"),
        ("outside/orthogonal-outside.tmx", "Terrains"),
        ("walkways/walkways.tsx", "WalkwaysAndPaths"),
        ("walkways/walkways.tsx", "Path and Grass"),
        ("dottiled/wangset-tileset.tsx", "test-terrain"),
        ("tilesheet/tilesheet_wangsets.tsx", "Void"),
        ("tilesheet/tilesheet_wangsets.tsx", "Wall"),
        ("tilesheet/tilesheet_wangsets.tsx", "Floor"),
    ];
    for (path, set) in sets {
        read_independently(path, set).assert_allows(&world(proof_of(import(path, set, "")), 0, 1));
    }
    let [json, xml] = ["tsj", "tsx"].map(|form| {
        world(
            proof_of(import(
                &format!("dottiled/wangset-tileset.{form}"),
                "test-terrain",
                "",
            )),
            0,
            1,
        )
    });
    assert_eq!(json, xml);
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn the_forms_before_tiled_one_point_five_give_valid_worlds() {
    for set in ["Desert", "Terrains"] {
        let cells = world(proof_of(import("desert-1.4/desert.tsx", set, "")), 0, 1);
        read_independently("desert/desert.tsx", "Desert").assert_allows(&cells);
    }
    let text = fs::read_to_string(corpus("tiled/grass-biome/grass_biome.tsx")).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let corners = |tile: roxmltree::Node| {
        let at = Vec::from_iter(
            tile.attribute("terrain")?
                .split(',')
                .map(|color| color.parse().unwrap()),
        );
        Some((
            tile.attribute("id")?.to_owned(),
            [9, at[1], 9, at[3], 9, at[2], 9, at[0]],
        ))
    };
    let set = WangSet(HashMap::from_iter(
        document.descendants().filter_map(corners),
    ));
    set.assert_allows(&world(
        proof_of(import("grass-biome/grass_biome.tsx", "Terrains", "")),
        0,
        1,
    ));
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn an_example_map_gives_a_world_of_its_own_windows() {
    for path in ["tiled/grass-biome/map.tmx", "tiled/desert/desert.tmx"] {
        let map = tiled::Loader::new().load_tmx_map(corpus(path)).unwrap();
        let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
        let cells = (0..map.width as i32).flat_map(|x| (0..map.height as i32).map(move |y| (x, y)));
        let example = cells
            .map(|(x, y)| {
                (
                    (x.into(), (-y).into()),
                    (layer.get_tile(x, y).unwrap().id().to_string(), 0),
                )
            })
            .collect();
        let seen = overlapping::windows(
            &world(
                proof_of(Tileset::from_bytes(
                    "a.ron",
                    format!(r#"(from: Sample(path: "{path}"))"#).as_bytes(),
                    |path| fs::read(corpus("").join(path)),
                )),
                0,
                1,
            ),
            2,
        );
        assert!(
            seen.len() > 30 && seen.is_subset(&overlapping::windows(&example, 2)),
            "{path}: {}",
            seen.len()
        );
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn wavefront_shows_the_mislabelled_tile_in_walkways() {
    let report = report_of(import(
        "walkways/walkways.tsx",
        "WalkwaysAndPaths",
        "generator: Wavefront,",
    ));
    let finding = only_finding(&report);
    let text = fs::read_to_string(corpus("tiled/walkways/walkways.tsx")).unwrap();
    assert_eq!(
        (finding.code(), finding.file()),
        (Code::NoFit, "walkways/walkways.tsx")
    );
    assert!(
        text.lines()
            .nth(finding.line() - 1)
            .unwrap()
            .contains(r#"tileid="67""#),
        "{report}"
    );
}
