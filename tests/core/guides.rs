//! Noise guides, and a game's own.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{GuideFn, Land, Region, SaveError, SolveOptions, Solver, Stamp, Tileset};

use crate::support::{shapes::Survey, *};

pub const SHARES: &str =
    r#"guide: Noise(shares: {"water": 30, "sand": 10, "grass": 60}, size: 12),"#;

/// Water, sand and grass, with more fields.
pub fn coast(generator: &str, fields: &str) -> String {
    COAST.replace(
        "chunk_size: 5,",
        &format!("generator: {generator}, {fields}"),
    )
}

/// A corner set in which each pair of terrains meets, with no saddles. A tile is named by its corners,
/// clockwise from the north-west, and has the terrain of the first as its class.
pub fn corners(pairs: &[(char, char)], patterns: &[&str], fields: &str) -> String {
    let mut tiles = BTreeSet::new();
    for &(inner, outer) in pairs {
        for pattern in ["oooo", "iiii"].iter().chain(patterns) {
            let mut own = Vec::from_iter(
                pattern
                    .chars()
                    .map(|place| if place == 'i' { inner } else { outer }),
            );
            for _ in 0..4 {
                own.rotate_left(1);
                tiles.insert(own.clone());
            }
        }
    }
    let tile = |own: &Vec<char>| {
        let [north, east, south, west] =
            [0, 1, 2, 3].map(|side| format!(r#"["{}", "{}"]"#, own[side], own[(side + 1) % 4]));
        let name = String::from_iter(own);
        format!(
            r#"(name: "{name}", sockets: (north: {north}, east: {east}, south: {south}, west: {west})),"#
        )
    };
    format!(
        "(generator: Layered, {fields} tiles: [\n{}\n])",
        Vec::from_iter(tiles.iter().map(tile)).join("\n")
    )
}

pub const WHOLE: &[&str] = &["iooo", "iioo", "iiio"];

fn by_corner(text: &str, side: usize) -> Survey {
    Survey::new(proof(text), 1, side, |tile| tile.name()[..1].into())
}

/// Every combination of roads and fields, named by its edges clockwise from the north.
fn roads(generator: &str, guide: &str) -> String {
    let tile = |number: usize| {
        let [north, east, south, west] =
            [0, 1, 2, 3].map(|side| ["field", "road"][number >> side & 1]);
        let name = String::from_iter([north, east, south, west].map(|label| &label[..1]));
        format!(
            r#"(name: "{name}", sockets: (north: "{north}", east: "{east}", south: "{south}", west: "{west}")),"#
        )
    };
    format!(
        "(generator: {generator}, guide: {guide}, tiles: [{}])",
        String::from_iter((0..16).map(tile))
    )
}

#[track_caller]
fn assert_shares(survey: &Survey, asked: &[(&str, f64)]) {
    for &(name, share) in asked {
        assert!(
            (survey.share(name) - share).abs() < 0.03,
            "{name}: {:?}",
            survey.shares()
        );
    }
}

pub fn assert_is_a_coast(cells: &Cells) {
    for (one, _, other) in pairs(cells) {
        assert!(
            one.0 == other.0 || one.0 == "sand" || other.0 == "sand",
            "{one:?} touches {other:?}"
        );
    }
}

#[test]
fn lists_get_their_shares_with_no_streaks_and_no_grid() {
    for generator in GENERATORS {
        let proof = proof(&coast(generator, SHARES));
        assert_eq!(codes(proof.report()), [""; 0]);
        let survey = Survey::of_tiles(proof, 1, 1024);
        assert_shares(&survey, &[("water", 0.3), ("sand", 0.1), ("grass", 0.6)]);
        let streaks = survey.streakiness();
        let grids = [32, 33].map(|period| survey.grid_strength(period));
        assert!(
            streaks < 0.1 && grids.iter().all(|&grid| grid < 0.15),
            "{generator}: {streaks} {grids:?}"
        );
    }
}

#[test]
fn the_measures_see_the_streaks_of_clump() {
    let survey = Survey::of_tiles(proof(&coast("Wavefront", "clump: 4,")), 1, 320);
    assert!(survey.streakiness() > 0.1, "{}", survey.streakiness());
}

#[test]
fn size_is_about_the_width_of_a_patch() {
    for size in [8, 24, 60] {
        let guide = format!(r#"guide: Noise(shares: {{"water": 1, "sand": 1}}, size: {size}),"#);
        let width = Survey::of_tiles(proof(&coast("Wavefront", &guide)), 1, 512).run_length();
        assert!(
            (0.7..1.4).contains(&(width / f64::from(size))),
            "{size}: {width}"
        );
    }
}

#[test]
fn a_tree_of_corner_terrains_without_saddles_gets_its_shares() {
    let guide = r#"guide: Noise(shares: {"g": 40, "w": 20, "d": 15, "r": 10, "s": 15}, size: 16),"#;
    let text = corners(
        &[('s', 'g'), ('w', 's'), ('d', 'g'), ('r', 'g')],
        WHOLE,
        guide,
    );
    let survey = by_corner(&text, 512);
    assert_shares(
        &survey,
        &[("g", 0.4), ("w", 0.2), ("d", 0.15), ("r", 0.1), ("s", 0.15)],
    );
}

#[test]
fn a_go_between_appears_unasked_and_stays_thin() {
    let guide = r#"guide: Noise(shares: {"water": 1, "grass": 1}, size: 30),"#;
    for generator in GENERATORS {
        let survey = Survey::of_tiles(proof(&coast(generator, guide)), 1, 512);
        assert!(
            (0.02..0.1).contains(&survey.share("sand")),
            "{:?}",
            survey.shares()
        );
        assert!((survey.share("water") - survey.share("grass")).abs() < 0.08);
    }
}

#[test]
fn a_terrain_without_inner_corners_comes_in_rectangles() {
    let guide = r#"guide: Noise(shares: {"f": 30, "g": 70}, size: 16),"#;
    let text = corners(&[('f', 'g')], &["iooo", "iioo"], guide);
    assert_eq!(codes(&report(&text)), [""; 0]);
    assert_shares(&by_corner(&text, 384), &[("f", 0.3)]);
    assert!(Survey::of_tiles(proof(&text), 1, 128).share("ffff") > 0.15);
}

#[test]
fn one_missing_inner_corner_is_named() {
    let text = corners(
        &[('f', 'g')],
        WHOLE,
        r#"guide: Noise(shares: {"f": 30, "g": 70}),"#,
    );
    let text = String::from_iter(text.lines().filter(|line| !line.contains(r#""fgff""#)));
    let report = report(&text);
    assert_eq!(codes(&report), ["missing-corner"]);
    assert!(
        only_finding(&report)
            .remedy()
            .ends_with(r#""g" in the north-east"#),
        "{report}"
    );
}

fn lists(guide: &str, tiles: &[(&str, &str)]) -> String {
    let tile = |(name, rule): &(&str, &str)| format!(r#"(name: "{name}", neighbors: {rule}),"#);
    format!(
        "(generator: Layered, guide: Noise({guide}), tiles: [{}])",
        String::from_iter(tiles.iter().map(tile))
    )
}

#[test]
fn a_plateau_with_a_cliff_on_one_side_gets_its_share() {
    let sideways = r#"east: ["low", "high", "cliff"], west: ["low", "high", "cliff"]"#;
    let text = lists(
        r#"shares: {"low": 70, "high": 30}"#,
        &[
            (
                "low",
                &format!(r#"(north: ["low", "cliff"], south: ["low", "high"], {sideways})"#),
            ),
            (
                "cliff",
                &format!(r#"(north: ["high"], south: ["low"], {sideways})"#),
            ),
            (
                "high",
                &format!(r#"(north: ["high", "low"], south: ["high", "cliff"], {sideways})"#),
            ),
        ],
    );
    assert_eq!(codes(&report(&text)), [""; 0]);
    assert_shares(&Survey::of_tiles(proof(&text), 1, 512), &[("high", 0.3)]);
}

#[test]
fn a_lone_tree_decorates_its_terrain_or_is_scattered_in_its_share() {
    let tiles = [
        ("water", r#"["water", "grass"]"#),
        ("grass", r#"["water", "grass", "tree"]"#),
        ("tree", r#"["grass"]"#),
    ];
    let unnamed = Survey::of_tiles(
        proof(&lists(r#"shares: {"water": 3, "grass": 7}"#, &tiles)),
        1,
        256,
    );
    assert!(unnamed.share("tree") > 0.1);
    let named = Survey::of_tiles(
        proof(&lists(
            r#"shares: {"water": 30, "grass": 65, "tree": 5}"#,
            &tiles,
        )),
        1,
        256,
    );
    assert!(
        (named.share("tree") - 0.05).abs() < 0.015,
        "{:?}",
        named.shares()
    );
}

#[test]
fn a_river_brings_its_banks() {
    for generator in GENERATORS {
        let text = coast(
            generator,
            r#"guide: Noise(shares: {"water": 5, "grass": 95}, rivers: ["water"]),"#,
        );
        let survey = Survey::of_tiles(proof(&text), 1, 256);
        assert!(
            (survey.share("water") - 0.05).abs() < 0.02 && survey.share("sand") < 0.12,
            "{:?}",
            survey.shares()
        );
    }
}

#[test]
fn terrains_that_may_all_touch_do() {
    let all = r#"["a", "b", "c"]"#;
    let cells = world(
        proof(&lists(
            r#"shares: {"a": 4, "b": 3, "c": 3}"#,
            &[("a", all), ("b", all), ("c", all)],
        )),
        1,
        1,
    );
    assert_eq!(pairs(&cells).len(), 18);
}

#[test]
fn roads_get_their_density_and_run_long() {
    for (generator, lines) in GENERATORS.into_iter().zip(["roads", "rivers"]) {
        let guide = format!(r#"Noise(shares: {{"field": 90, "road": 10}}, {lines}: ["road"])"#);
        let survey = Survey::of_tiles(proof(&roads(generator, &guide)), 1, 384);
        let with_roads = |count| {
            let shares = survey.shares().into_iter();
            shares
                .filter(|(name, _)| name.matches('r').count() == count)
                .map(|(_, share)| share)
                .sum::<f64>()
        };
        let of_edges: f64 = (1..5)
            .map(|count| with_roads(count) * count as f64 / 4.0)
            .sum();
        assert!((of_edges - 0.1).abs() < 0.02, "{of_edges}");
        assert!(
            with_roads(2) > 8.0 * with_roads(1) && with_roads(0) > 0.75,
            "{:?}",
            survey.shares()
        );
    }
}

#[test]
fn weights_choose_among_the_tiles_of_a_tag() {
    let text = r#"(guide: Noise(shares: {"wood": 40, "tile:wood": 60}, size: 10), tiles: [
        (name: "wood", neighbors: ["wood", "oak", "pine", "ghost"]),
        (name: "oak", weight: 3, tags: ["wood"], neighbors: ["wood", "oak", "pine", "ghost"]),
        (name: "pine", tags: ["wood"], neighbors: ["wood", "oak", "pine", "ghost"]),
        (name: "ghost", weight: 0, tags: ["wood"], neighbors: ["wood", "oak", "pine", "ghost"]),
    ])"#;
    let survey = Survey::of_tiles(proof(text), 1, 384);
    assert_shares(&survey, &[("wood", 0.6), ("oak", 0.3), ("pine", 0.1)]);
    assert_eq!(survey.share("ghost"), 0.0);
}

#[test]
fn a_biome_has_shares_of_its_own() {
    let biomes = r#"biomes: [(name: "land", scale: 150), (name: "sea", scale: 150, shares: {"water": 80, "sand": 20})],"#;
    for generator in GENERATORS {
        let proof = proof(&coast(generator, &format!("{SHARES} {biomes}")));
        let survey = Survey::new(proof, 1, 512, |tile| {
            format!("{} {}", tile.biome().unwrap(), tile.name() == "water")
        });
        for (biome, asked) in [("land", 0.3), ("sea", 0.8)] {
            let [wet, dry] = [true, false].map(|is_wet| survey.share(&format!("{biome} {is_wet}")));
            assert!(
                (wet / (wet + dry) - asked).abs() < 0.06,
                "{:?}",
                survey.shares()
            );
        }
    }
}

#[test]
fn the_wish_is_known_without_land_and_is_what_comes() {
    for generator in GENERATORS {
        let mut land = Land::new(proof(&coast(generator, SHARES)), 4);
        let corner = 1_000_000_000_000;
        let wishes = Vec::from_iter((0..70).map(|step| {
            land.wish(at(corner + step, -corner + step))
                .unwrap()
                .to_owned()
        }));
        assert!(
            !land.is_ready(land.chunk_of(at(corner, -corner)))
                && BTreeSet::from_iter(&wishes).len() > 1
        );
        let cells = window(&mut land, (corner, -corner), 70);
        assert_eq!(
            wishes,
            Vec::from_iter((0..70).map(|step| cells[&(corner + step, -corner + step)].0.clone()))
        );
    }
    assert_eq!(Land::new(proof(COAST), 4).wish(at(0, 0)), None);
}

#[test]
fn wishes_at_the_ends_of_the_plane_are_answered() {
    let boxes = corners(
        &[('f', 'g')],
        &["iooo", "iioo"],
        r#"guide: Noise(shares: {"f": 3, "g": 7}),"#,
    );
    for text in [
        coast("Layered", SHARES),
        boxes,
        roads("Wavefront", r#"Noise(shares: {"field": 9, "road": 1})"#),
    ] {
        let mut land = Land::new(proof(&text), 1);
        for far in [
            i64::MIN,
            -999_999_999_999_999_999,
            999_999_999_999_999_999,
            i64::MAX,
        ] {
            assert_eq!(
                land.wish(at(far, far)).is_some(),
                land.fetch(at(far, far)).is_some(),
                "{far}"
            );
        }
    }
}

#[test]
fn layered_land_does_not_depend_on_chunks_or_their_order() {
    let guide = r#"guide: Noise(shares: {"f": 20, "w": 20, "g": 60}, size: 12),"#;
    let world = |size: u32, first: (i64, i64)| {
        let text = corners(
            &[('f', 'g'), ('w', 'g')],
            &["iooo", "iioo"],
            &format!("chunk_size: {size}, {guide}"),
        );
        let mut land = Land::new(proof(&text), 2);
        window(&mut land, first, 20);
        window(&mut land, (-40, -40), 80)
    };
    assert_eq!(world(7, (30, 30)), world(64, (-90, 5)));
}

#[test]
fn pins_and_edits_win_over_the_guide() {
    let guide = r#"guide: Noise(shares: {"water": 1}), pins: [(at: (3, 3), tile: "grass")],"#;
    for generator in GENERATORS {
        let mut land = Land::new(proof(&coast(generator, guide)), 1);
        land.set_tile(at(20, 20), "grass", None).unwrap();
        let cells = window(&mut land, (-10, -10), 50);
        assert_is_a_coast(&cells);
        assert!(
            cells[&(3, 3)].0 == "grass"
                && cells[&(20, 20)].0 == "grass"
                && share(&cells, "water") > 0.99
        );
    }
}

#[test]
fn a_finite_map_follows_the_guide_of_its_seed() {
    let text = coast("Layered", SHARES);
    let solver = Solver::new(Tileset::from_ron(&text)).unwrap();
    for side in [40, 100] {
        let map = solver.solve(
            &Region::new(side, side),
            SolveOptions::default().with_seed(5),
        );
        assert_eq!(
            solved(&map.unwrap()),
            window(&mut Land::new(proof(&text), 5), (0, 0), side.into())
        );
    }
}

#[test]
fn with_levels_the_guide_leaves_other_tiles_alone() {
    let tile = |name, down, up, levels| {
        format!(
            r#"(name: "{name}", levels: {levels}, sockets: (north: "a", east: "a", south: "a", west: "a", down: "{down}", up: "{up}")),"#
        )
    };
    let tiles = [
        tile("lawn", "soil", "air", "[0]"),
        tile("house", "soil", "wall", "[0]"),
        tile("roof", "wall", "air", "[1]"),
        tile("air", "air", "air", "[1, 2]").replace("levels", "weight: 100, levels"),
    ];
    for generator in GENERATORS {
        let guide = r#"Noise(shares: {"lawn": 75, "house": 25}, size: 6)"#;
        let text = format!(
            "(generator: {generator}, levels: 3, guide: {guide}, tiles: [{}])",
            tiles.concat()
        );
        let Ok(proof) = Tileset::from_ron(&text).validate() else {
            assert_eq!(generator, "Wavefront");
            continue;
        };
        assert_shares(&Survey::of_tiles(proof, 1, 192), &[("house", 0.25)]);
    }
}

#[test]
fn a_save_keeps_its_guide() {
    for generator in GENERATORS {
        let mut land = Land::new(proof(&coast(generator, SHARES)), 3);
        let snapshot = land.snapshot().unwrap();
        let mut later = Land::from_snapshot(&proof(COAST), &snapshot).unwrap();
        assert_eq!(
            window(&mut later, (200, 0), 60),
            window(&mut land, (200, 0), 60)
        );
        assert_eq!(later.wish(at(9, 9)), land.wish(at(9, 9)));
    }
}

fn west_sea(version: u32) -> GuideFn {
    GuideFn::new(version, ["water"], |cell, _| {
        (cell.x < 0).then_some("water")
    })
}

#[test]
fn a_games_function_comes_before_the_tilesets_guide() {
    for generator in GENERATORS {
        let proof = proof(&coast(generator, r#"guide: Noise(shares: {"grass": 1}),"#));
        let proof = proof
            .with_pins(&Stamp::new().with_tile(at(9, 9), "sand", None))
            .unwrap();
        let cells = window(
            &mut Land::new(proof.with_guide_fn(west_sea(1)).unwrap(), 1),
            (-40, -40),
            80,
        );
        assert_is_a_coast(&cells);
        for (&(x, y), (name, _)) in &cells {
            let is_free = (-2..2).contains(&x);
            assert!(
                is_free
                    || name
                        == if (x, y) == (9, 9) {
                            "sand"
                        } else if x < 0 {
                            "water"
                        } else {
                            "grass"
                        },
                "{x}, {y}"
            );
        }
    }
}

#[test]
fn a_function_alone_leaves_other_cells_to_their_weights() {
    for generator in GENERATORS {
        let mut land = Land::new(
            proof(&coast(generator, ""))
                .with_guide_fn(west_sea(1))
                .unwrap(),
            1,
        );
        assert_eq!(share(&window(&mut land, (-70, 0), 66), "water"), 1.0);
        assert!(share(&window(&mut land, (0, 0), 66), "sand") > 0.1);
    }
}

#[test]
fn a_function_that_errs_breaks_nothing() {
    let unknown = proof(COAST).with_guide_fn(GuideFn::new(1, ["watr"], |_, _| None));
    assert_eq!(codes(&unknown.unwrap_err()), ["unknown-terrain"]);
    let wild = GuideFn::new(1, ["water"], |cell, _| {
        if cell.x == 2 && cell.y == 2 {
            panic!("oh")
        } else {
            Some("lava")
        }
    });
    assert_is_a_coast(&world(proof(COAST).with_guide_fn(wild).unwrap(), 1, 1));
}

#[test]
fn a_save_needs_the_version_of_its_function() {
    let with = |function: Option<GuideFn>| {
        proof(&coast("Layered", SHARES))
            .with_guide_fn(function)
            .unwrap()
    };
    let mut land = Land::new(with(Some(west_sea(1))), 3);
    let snapshot = land.snapshot().unwrap();
    for function in [None, Some(west_sea(2))] {
        assert_eq!(
            Land::from_snapshot(&with(function), &snapshot).unwrap_err(),
            SaveError::GuideFnVersion(1)
        );
    }
    let newer = GuideFn::new(2, ["grass"], |_, _| Some("grass"))
        .with_older(1, |cell, _| (cell.x < 0).then_some("water"));
    let mut later = Land::from_snapshot(&with(Some(newer)), &snapshot).unwrap();
    assert_eq!(
        window(&mut later, (-30, 0), 60),
        window(&mut land, (-30, 0), 60)
    );
}

#[test]
fn mistakes_in_a_guide_are_located() {
    let mistakes = [
        (
            r#"Noise(shares: {"watr": 1})"#,
            "unknown-terrain",
            r#""watr""#,
        ),
        (
            r#"Noise(shares: {"tag:water": 1})"#,
            "unknown-terrain",
            r#""tag:"#,
        ),
        (r#"Noise(shares: {"water": -1})"#, "bad-value", "-1"),
        (r#"Noise(shares: {"water": 0})"#, "bad-value", "{"),
        (r#"Noise(shares: {"water": 1}, size: 0)"#, "bad-value", "0"),
        (
            r#"Noise(shares: {"water": 1}, roads: ["x"])"#,
            "unknown-terrain",
            r#""x""#,
        ),
        (r#"Noise(size: 9)"#, "missing-field", "Noise"),
        (r#"Nois(shares: {"water": 1})"#, "bad-value", "Nois"),
        (
            r#"[Noise(shares: {"water": 1}), Noise(shares: {"sand": 1})]"#,
            "bad-guide",
            r#"Noise(shares: {"sand"#,
        ),
        (
            r#"Off, biomes: [(name: "a", shares: {"sand": 1})]"#,
            "bad-guide",
            r#""sand""#,
        ),
    ];
    for (guide, code, place) in mistakes {
        let text = coast("Layered", &format!("guide: {guide},"));
        let report = report(&text);
        assert_eq!(codes(&report), [code], "{report}");
        assert!(
            pointed_at(&text, only_finding(&report)).starts_with(place),
            "{report}"
        );
    }
    let report = report(&coast("Layered", r#"guide: Noise(shares: {"watr": 1}),"#));
    assert!(only_finding(&report).remedy().contains(r#""water""#));
}

#[test]
fn shares_that_the_rules_cannot_give_are_answered_with_those_that_they_can() {
    let asked = r#"shares: {"water": 49, "sand": 2, "grass": 49}"#;
    let text = coast("Layered", &format!("guide: Noise({asked}, size: 8),"));
    let first = report(&text);
    assert_eq!(codes(&first), ["shares"]);
    let pasted = text.replace(asked, only_finding(&first).suggestion().unwrap());
    assert_eq!(codes(&report(&pasted)), [""; 0]);
}

#[test]
fn a_printed_tileset_keeps_its_guide() {
    let biomes =
        r#"biomes: [(name: "a", scale: 20), (name: "b", scale: 20, shares: {"water": 1})],"#;
    for text in [
        coast("Layered", &format!("{SHARES} {biomes}")),
        roads(
            "Layered",
            r#"Noise(shares: {"field": 9, "road": 1}, rivers: ["road"])"#,
        ),
    ] {
        let printed = Tileset::from_ron(&text).to_ron().unwrap();
        assert_eq!(world(proof(&printed), 1, 1), world(proof(&text), 1, 1));
    }
}
