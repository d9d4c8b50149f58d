//! `landmarks`.

use bevy_wfc_chunk::*;

use crate::support::{roads::*, *};

fn castles(settings: &str) -> String {
    format!(
        r#"({settings} tiles: [
    (name: "grass", neighbors: ["grass", "sand", "castle", "well"]),
    (name: "sand", neighbors: ["grass", "sand"]),
    (name: "castle", weight: 50, turn: true, neighbors: ["grass"]),
    (name: "well", weight: 0, neighbors: ["grass"]),
])"#
    )
}

fn places(cells: &Cells, name: &str) -> Vec<(i64, i64)> {
    cells
        .iter()
        .filter(|(_, (own, _))| own == name)
        .map(|(&at, _)| at)
        .collect()
}

fn distance(a: (i64, i64), b: (i64, i64)) -> i64 {
    (a.0 - b.0).pow(2) + (a.1 - b.1).pow(2)
}

fn assert_apart(places: &[(i64, i64)], apart: i64) {
    for (a, b) in places
        .iter()
        .flat_map(|a| places.iter().map(move |b| (*a, *b)))
    {
        assert!(a == b || distance(a, b) >= apart * apart);
    }
}

#[test]
fn a_tile_recurs_so_often_and_so_far_apart_and_the_nearest_is_known_in_advance() {
    for generator in ["Wavefront", "Layered"] {
        let text = castles(&format!(
            r#"generator: {generator}, landmarks: [(tile: "castle", every: 20, apart: 11)],"#
        ));
        let mut land = reopened(&Land::new(proof(&text), 9));
        let far = -(1 << 45) * 20;
        let askers =
            Vec::from_iter((0..40).map(|step| (far + 50 + step * 37 % 100, 50 + step * 59 % 100)));
        let answers = Vec::from_iter(
            askers
                .iter()
                .map(|&(x, y)| land.nearest_landmark("castle", at(x, y)).unwrap()),
        );
        assert_eq!(
            (
                land.block_counts().total,
                land.is_ready(land.chunk_of(answers[0]))
            ),
            (0, false)
        );
        let cells = rectangle(&mut land, (far, 0), (200, 200));
        let found = places(&cells, "castle");
        assert_eq!(found.len(), 100);
        assert_apart(&found, 11);
        assert!(found.iter().all(|&(x, y)| {
            cells
                .get(&(x, y + 1))
                .is_none_or(|(name, _)| name == "grass")
        }));
        for (asker, answer) in askers.into_iter().zip(answers) {
            assert!(found.contains(&(answer.x, answer.y)));
            assert_eq!(
                found.iter().map(|&place| distance(place, asker)).min(),
                Some(distance((answer.x, answer.y), asker))
            );
        }
        assert_eq!(land.nearest_landmark("well", at(0, 0)), None);
        assert_eq!(
            land.nearest_landmark("castle", at(i64::MAX, i64::MIN)),
            None
        );
        let map = Solver::new(Tileset::from_ron(&text))
            .unwrap()
            .solve(&Region::new(100, 60), SolveOptions::default());
        let found = places(&solved(&map.unwrap()), "castle");
        assert_eq!(found.len(), 15);
        assert_apart(&found, 11);
    }
}

#[test]
fn stamps_keep_to_their_biomes_and_off_pins_and_other_landmarks() {
    let sand = String::from_iter((0..40).map(|_| format!("{:?},", "s".repeat(40))));
    for generator in ["Wavefront", "Layered"] {
        let text = castles(&format!(
            r#"generator: {generator}, biomes: [(name: "north", scale: 40), (name: "south", scale: 40)],
    stamps: [(at: (0, 0), rows: [{sand}], legend: {{"s": "sand"}})],
    landmarks: [(tile: "castle", every: 7, pose: 2), (name: "spa", rows: ["w.w", ".g."], legend: {{"w": "well", "g": "grass"}}, every: 9, biomes: ["north"])],"#
        ));
        let mut land = Land::new(proof(&text), 2);
        let cells = rectangle(&mut land, (-60, -60), (160, 160));
        assert!((0..1600).all(|cell| cells[&(cell % 40, cell / 40)].0 == "sand"));
        assert!(
            cells
                .values()
                .all(|(name, pose)| name != "castle" || *pose == 2)
        );
        let wells = places(&cells, "well");
        assert!(wells.len() > 40);
        for (x, y) in wells {
            assert_eq!(land.biome(at(x, y)), Some("north"));
            let spa = land.nearest_landmark("spa", at(x, y)).unwrap();
            assert!([(spa.x, spa.y + 1), (spa.x + 2, spa.y + 1)].contains(&(x, y)));
        }
    }
}

#[test]
fn edits_leave_a_landmark_alone_unless_they_may_overwrite_it() {
    let mut land = Land::new(
        proof(&castles(r#"landmarks: [(tile: "castle", every: 30)],"#)),
        1,
    );
    let castle = land.nearest_landmark("castle", at(0, 0)).unwrap();
    assert_eq!(
        land.set_tile(castle, "grass", None),
        Err(EditError::Pinned(castle))
    );
    let overwriting = EditOptions::default().with_overwrite_pins(true);
    land.edit(
        &Stamp::new().with_tile(at(castle.x + 2, castle.y), "well", None),
        overwriting,
    )
    .unwrap();
    assert_eq!(name_at(&mut land, castle.x, castle.y), "castle");
    land.edit(&Stamp::new().with_tile(castle, "sand", None), overwriting)
        .unwrap();
    land.set_tile(at(castle.x, castle.y + 4), "castle", None)
        .unwrap();
}

#[test]
fn landmarks_with_a_road_are_joined_to_the_network_in_any_bounds() {
    let inn = tile("n inn", "");
    for bounds in [
        "",
        "bounds: (height: 96),",
        "bounds: (width: 96, height: 96),",
    ] {
        let text = set(
            &format!(r#"connected: ["road"], {bounds} landmarks: [(tile: "n inn", every: 24)],"#),
            &SPARSE,
            &inn,
        );
        let cells = rectangle(
            &mut reopened(&Land::new(proof(&text), 6)),
            (-60, -60),
            (216, 216),
        );
        assert_eq!(within(&parts(&cells, false), (0, 0), 96), 1, "{bounds}");
        let inns = places(&cells, "n inn")
            .into_iter()
            .filter(|(x, y)| (0..96).contains(x) && (0..96).contains(y));
        let inns = inns.count();
        assert!((13..=16).contains(&inns), "{bounds} {inns}");
    }
}

#[test]
fn landmarks_stand_on_slopes() {
    let text = std::fs::read_to_string(asset("city.tileset.ron")).unwrap();
    let proof = proof(&text.replacen(
        "tiles: [",
        r#"landmarks: [(tile: "fountain", every: 32)], tiles: ["#,
        1,
    ));
    let mut land = reopened(&Land::new(proof, 1));
    let mut found = 0;
    for cell in (0..96 * 96).map(|cell| at(cell % 96, cell / 96)) {
        for level in land.levels_at(cell) {
            if land.fetch(cell.with_level(level)).unwrap().name() == "fountain" {
                found += 1;
                assert_eq!(
                    land.nearest_landmark("fountain", cell),
                    Some(cell.with_level(level))
                );
            }
        }
    }
    assert!((6..=9).contains(&found), "{found}");
}

#[test]
fn a_landmark_that_cannot_stand_or_is_misspelt_is_refused() {
    for (landmark, code) in [
        (r#"(tile: "castle", every: 20, apart: 21)"#, "bad-value"),
        (r#"(tile: "casle", every: 20)"#, "unknown-tile"),
        (r#"(tile: "castle")"#, "missing-field"),
        (
            r#"(tile: "castle", every: 20, biomes: ["moor"])"#,
            "unknown-terrain",
        ),
        (
            r#"(rows: ["cs"], legend: {"c": "castle", "s": "sand"}, every: 20)"#,
            "pin-clash",
        ),
        (r#"(rows: [".."], every: 20)"#, "bad-value"),
        (
            r#"(tile: "castle", every: 20, terrains: ["sand"])"#,
            "bad-guide",
        ),
    ] {
        assert!(
            codes(&report(&castles(&format!("landmarks: [{landmark}],")))).contains(&code),
            "{landmark}"
        );
    }
    let lonely = r#"(generator: Layered, landmarks: [(tile: "b", every: 9)], tiles: [(name: "a", neighbors: ["a"]), (name: "b", neighbors: ["b"])])"#;
    assert_eq!(codes(&report(lonely))[0], "landmark-unjoined");
    // Under Wavefront, a cell that only the landmark would fit is a jam.
    let needed = r#"(landmarks: [(tile: "b", every: 9)], tiles: [(name: "a", neighbors: ["a", "b"]), (name: "b", neighbors: ["a", "b", "c"]), (name: "c", neighbors: ["b", "c"])])"#;
    assert_eq!(codes(&report(needed)), ["no-fit"]);
}
