//! The world of a painted map keeps the map's layout.

use std::{collections::HashSet, sync::LazyLock};

use bevy_wfc_chunk::{Code, Land, Proof, Solver};

use crate::support::{painter::*, *};

/// The rules alone would let a house have any size, since its roof and its wall are one tile each.
/// The houses touch the road on the same layer, and `PQ` is a building that the edge cuts.
const TOWN: [&str; 30] = [
    "......=.......PQ........=.......",
    "......=.......PQ........=.......",
    ".,....=.................=...,...",
    "......=..RRRR....RRR....=.......",
    "......=..RRRR....RRR....=.......",
    "......=..WWWW....WWW....=..tu...",
    "......=...=.......=.....=..vw...",
    "================================",
    "......=.................=.......",
    "......=....,............=.......",
    "..o...=.................=.......",
    "......=.......RRRR......=.......",
    "......=.......RRRR......=...,...",
    "......=.......WWWW......=.......",
    "......=.........=.......=.......",
    "......===================.......",
    "......=.................=.......",
    ".RRR..=.................=..RRR..",
    ".RRR..=.......,.........=..RRR..",
    ".WWW..=.................=..WWW..",
    "..=...=.................=...=...",
    "================================",
    "......=.................=.......",
    "......=.................=.......",
    "...,..=....RRRR.........=.......",
    "......=....RRRR....,....=.......",
    "......=....WWWW.........=....,..",
    "......=......=..........=.......",
    "......===================.......",
    "......=.................=.......",
];

static TOWN_PROOF: LazyLock<Proof> = LazyLock::new(|| proof_of(paint(&TOWN, "", "")));
static TOWN_WORLD: LazyLock<Cells> =
    LazyLock::new(|| around_origin(&TOWN_PROOF, 1, sized(128, 384)));

/// The share of a world's windows of 7x7 cells with at least three tiles that the map has too.
fn likeness(world: &Cells, map: &Cells) -> f64 {
    let windows = |cells: &Cells| {
        let window = |&(x, y): &(i64, i64)| {
            (0..49)
                .map(|n| Some(cells.get(&(x + n % 7, y + n / 7))?.0.clone()))
                .collect::<Option<Vec<_>>>()
        };
        let all = cells
            .keys()
            .filter(|(x, y)| (x + y) % 3 == 0 || cells.len() < 2000)
            .filter_map(window);
        Vec::from_iter(all.filter(|window| HashSet::<_>::from_iter(window).len() >= 3))
    };
    let on_map = HashSet::<_>::from_iter(windows(map));
    let in_world = windows(world);
    in_world
        .iter()
        .filter(|window| on_map.contains(*window))
        .count() as f64
        / in_world.len() as f64
}

#[test]
fn no_building_is_cut_or_fused_and_none_that_the_edge_cuts_appears() {
    let message = only_finding(TOWN_PROOF.report()).message();
    assert!(
        message.starts_with("a building or tree at column 14, row 1 is left out"),
        "{message}"
    );
    assert_shapes_are_painted(&TOWN_WORLD, &painted(&TOWN), "RWtuvw", 50);
    assert_eq!(
        count(&TOWN_WORLD, &name('P')) + count(&TOWN_WORLD, &name('Q')),
        0
    );
}

#[test]
fn buildings_stay_whole_with_small_pieces_and_at_the_edge_of_a_world() {
    let small = proof_of(paint(&TOWN, "patch: 8", ""));
    assert_shapes_are_painted(&around_origin(&small, 2, 96), &painted(&TOWN), "RWtuvw", 10);

    let bounded = proof_of(paint(&TOWN, "", "bounds: (width: 45, height: 70)"));
    let mut world = rectangle(&mut Land::new(bounded, 2), (0, 0), (45, 70));
    // With grass all round, a building that the edge cuts is a shape like any other.
    for at in Vec::from_iter(world.keys().flat_map(|&at| beside(at))) {
        world.entry(at).or_insert((name('.'), 0));
    }
    assert_shapes_are_painted(&world, &painted(&TOWN), "RWtuvw", 8);
}

#[test]
fn roads_go_on_or_end_at_a_door() {
    let world = &*TOWN_WORLD;
    let is =
        |at: &(i64, i64), letter: char| world.get(at).is_none_or(|cell| cell.0 == name(letter));
    let roads = Vec::from_iter(world.keys().filter(|at| is(at, '=')));
    let leads_nowhere = |at: &&&(i64, i64)| {
        beside(***at)
            .iter()
            .filter(|other| is(other, '=') || is(other, 'W'))
            .count()
            < 2
    };
    let dead_ends = roads.iter().filter(leads_nowhere).count();
    assert!(
        roads.len() > world.len() / 10 && dead_ends * 160 < roads.len(),
        "{dead_ends} of {}",
        roads.len()
    );
}

/// A meadow with stones, and a trail two cells wide that winds down from its west to its east.
fn meadow_with_a_trail() -> Vec<String> {
    let row_of_trail = |x: usize| 8 + x / 2 + 2 * (x / 5 % 2);
    let letter = |x: usize, y: usize| {
        let rows = [row_of_trail(x), row_of_trail(x + 1)];
        if (rows[0].min(rows[1])..=rows[0].max(rows[1]) + 1).contains(&y) {
            '='
        } else if (x * 7 + y * y * 3).is_multiple_of(41) {
            'o'
        } else {
            '.'
        }
    };
    Vec::from_iter((0..40).map(|y| String::from_iter((0..40).map(|x| letter(x, y)))))
}

#[test]
fn a_trail_that_crosses_the_map_is_led_on_over_many_maps() {
    let proof = proof_of(paint(&meadow_with_a_trail(), "", ""));
    let world = around_origin(&proof, 1, 240);
    // These are the trails that begin and end within the square.
    let short: usize = shapes(&world, "=")
        .iter()
        .map(|shape| shape.cells.len())
        .sum();
    let all = count(&world, &name('='));
    assert!(
        all > world.len() / 25 && 10 * short < all,
        "{short} of {all}"
    );
}

#[test]
fn a_building_of_thirty_cells_is_neither_cut_nor_stretched() {
    let mut rows = vec![".".repeat(50); 44];
    for (row, letters) in rows.iter_mut().enumerate().take(26).skip(16) {
        letters.replace_range(9..39, &if row < 22 { "R" } else { "W" }.repeat(30));
    }
    let world = around_origin(&proof_of(paint(&rows, "", "")), 1, 192);
    assert_shapes_are_painted(&world, &painted(&rows), "RW", 4);
}

#[test]
fn what_the_map_has_once_does_not_come_twice_side_by_side() {
    let towers = shapes(&TOWN_WORLD, "tuvw");
    assert!(towers.len() >= 4, "{}", towers.len());
    for (index, one) in towers.iter().enumerate() {
        for other in &towers[..index] {
            let apart = (one.corner.0 - other.corner.0)
                .abs()
                .max((one.corner.1 - other.corner.1).abs());
            assert!(apart >= 8, "{:?} and {:?}", one.corner, other.corner);
        }
    }
}

#[test]
fn patch_trades_likeness_for_variety() {
    let map = painted(&TOWN);
    let usual = likeness(&TOWN_WORLD, &map);
    let small = likeness(
        &around_origin(&proof_of(paint(&TOWN, "patch: 6", "")), 1, 96),
        &map,
    );
    assert!(usual > 0.3 && small < 0.8 * usual, "{usual} and {small}");

    let report = report_of(paint(&TOWN, "patch: 200", ""));
    assert_eq!(report.findings()[0].remedy(), "write `patch: 32`");
}

#[test]
fn rooms_and_corridors_of_two_tiles_leave_no_specks() {
    let dungeon = [
        "########################",
        "#......######.......####",
        "#......######.......####",
        "#...................####",
        "#......######.......####",
        "###.#########.......####",
        "###.############.#######",
        "###.############.#######",
        "##.....#########.#######",
        "##.....#######......####",
        "##..................####",
        "##.....#######......####",
        "##.....#######......####",
        "####.############.######",
        "####.############.######",
        "####.############.######",
        "###........####.....####",
        "###.................####",
        "###........####.....####",
        "###........#############",
        "########################",
    ];
    let world = around_origin(&proof_of(paint(&dungeon, "", "")), 1, 128);
    let specks = shapes(&world, ".")
        .iter()
        .filter(|shape| shape.cells.len() < 4)
        .count();
    assert!(specks <= 1 && share(&world, &name('.')) > 0.25, "{specks}");
}

#[test]
fn pairs_are_inferred_from_alike_edges_unless_that_is_turned_off() {
    let [flower, stone, roof, wall] = [',', 'o', 'R', 'W'].map(|letter| (name(letter), 0));
    let inferring = Solver::new(paint(&TOWN, "", "")).unwrap();
    assert!(
        solver_allows(&inferring, &flower, &stone) && solver_allows(&inferring, &roof, &flower)
    );
    assert!(!solver_allows(&inferring, &roof, &wall));

    let strict = || paint(&TOWN, "infer_pairs: false", "");
    assert!(!solver_allows(
        &Solver::new(strict()).unwrap(),
        &flower,
        &stone
    ));
    let world = around_origin(&proof_of(strict()), 1, 96);
    assert!(pairs(&world).is_subset(&pairs(&painted(&TOWN))));
}

#[test]
fn where_the_painting_just_stops_the_world_has_no_holes() {
    let ragged = Vec::from_iter(TOWN.iter().enumerate().map(|(row, letters)| {
        let more = ".".repeat(row / 3);
        format!("{letters}{more:12}")
    }));
    let proof = proof_of(paint(&ragged, "", ""));
    assert_eq!(count(&around_origin(&proof, 1, 96), "empty"), 0);
}

#[test]
fn a_void_that_walls_lead_to_is_part_of_the_world() {
    let mut cave = vec![" ".repeat(30); 30];
    for (row, letters) in cave.iter_mut().enumerate().take(20).skip(6) {
        let inside = if row == 6 || row == 19 { "#" } else { "." };
        *letters = format!("{:^30}", format!("#{}#", inside.repeat(16)));
    }
    let world = around_origin(&proof_of(paint(&cave, "", "")), 1, 96);
    assert!(share(&world, "empty") > 0.3 && share(&world, &name('.')) > 0.1);
}

/// The town below a field of snow, whose edge `x` is painted only on its south.
fn town_below_snow() -> Vec<String> {
    let mut rows = vec!["s".repeat(32); 9];
    rows.extend(["x".repeat(32), ".".repeat(32)]);
    rows.extend(TOWN[2..].iter().map(|row| row.to_string()));
    rows
}

#[test]
fn a_region_that_cannot_be_joined_is_named_with_the_transition_to_paint() {
    for fields in ["", "bounds: (width: 60, height: 60)"] {
        let proof = proof_of(paint(&town_below_snow(), "", fields));
        let finding = only_finding(proof.report());
        assert_eq!(finding.code(), Code::UnlikeMap);
        assert_eq!(finding.tiles(), [name('s'), name('.')]);
        assert!(
            finding.remedy().contains("north, east and west"),
            "{}",
            proof.report()
        );
        assert!(!proof.report().shares().is_empty());
        // No pair was made up to let the snow in.
        assert_eq!(count(&around_origin(&proof, 1, 80), &name('s')), 0);
    }
}

#[test]
fn a_region_that_runs_off_the_map_appears_if_its_ends_are_painted_somewhere() {
    let mut rows = town_below_snow();
    rows[0] = format!("{:.<32}", "xxxxxxxxxxxxxxxxxxxx");
    for row in &mut rows[1..9] {
        *row = format!("{:.<32}", "sssssssssssssssssssx");
    }
    rows[9] = rows[0].clone();
    rows.splice(
        0..0,
        ["", ".xxxx", ".xssx", ".xssx", ".xxxx", ""].map(|row| format!("{row:.<32}")),
    );
    let proof = proof_of(paint(&rows, "", ""));
    assert!(proof.report().findings().is_empty(), "{}", proof.report());
    let world = around_origin(&proof, 1, 128);
    assert!(
        share(&world, &name('s')) > 0.03,
        "{}",
        share(&world, &name('s'))
    );
}

/// A picture of 36x20 tiles, each painted once, in a meadow of tile 0. Its rows are 36 ids apart.
fn palace(fields: &str) -> Proof {
    let id = |x: i64, y: i64| {
        if (6..42).contains(&x) && (6..26).contains(&y) {
            36 * (y - 5) + x - 6
        } else {
            0
        }
    };
    let ids = Vec::from_iter((0..48 * 32).map(|cell| (id(cell % 48, cell / 48) + 1).to_string()));
    let map = format!(
        r#"<map orientation="orthogonal" width="48" height="32" tilewidth="1" tileheight="1">
        <tileset firstgid="1" name="a" tilewidth="1" tileheight="1" tilecount="756" columns="36"><image source="a.png"/></tileset>
        <layer name="All" width="48" height="32"><data encoding="csv">{}</data></layer></map>"#,
        ids.join(",")
    );
    let ron = format!(r#"(from: Map(path: "a.tmx", infer_pairs: false), {fields})"#);
    proof_of(from_files(&[
        ("a.ron", ron.as_bytes()),
        ("a.tmx", map.as_bytes()),
        ("a.png", &coordinates_png(36, 21)),
    ]))
}

#[test]
fn what_is_too_large_for_a_motif_and_cannot_be_cut_comes_whole() {
    for (fields, least) in [("", 4), ("bounds: (width: 60, height: 50)", 1)] {
        let proof = palace(fields);
        assert_eq!(codes(proof.report()), ["rigid"]);
        let world = rectangle(&mut reopened(&Land::new(proof, 1)), (0, 0), (160, 160));
        let corners = Vec::from_iter(world.keys().filter(|at| world[at].0 == "36"));
        assert!(corners.len() >= least, "{fields}: {}", corners.len());
        assert_eq!(world.len() - count(&world, "0"), 36 * 20 * corners.len());
    }
}

#[test]
fn a_guide_makes_seas_of_a_pond_and_leaves_the_roads_in_its_grass() {
    let mut rows = Vec::from_iter(TOWN[2..].iter().map(|row| row.to_string()));
    for row in &mut rows[7..11] {
        row.replace_range(19..23, "~~~~");
    }
    let guide = format!(
        r#"guide: Noise(shares: {{"{}": 70, "{}": 30}})"#,
        name('.'),
        name('~')
    );
    let world = around_origin(&proof_of(paint(&rows, "", &guide)), 1, 160);
    let [water, road] = ['~', '='].map(|letter| share(&world, &name(letter)));
    assert!(water > 0.15 && road > 0.04, "{water} and {road}");
    assert_shapes_are_painted(&world, &painted(&rows), "RW", 20);
}

#[test]
fn a_weight_multiplies_the_houses_or_stones_that_have_its_tile() {
    let weights = format!(r#"weights: {{"{}": 0.3, "{}": 5}}"#, name('R'), name('o'));
    let weighted = around_origin(&proof_of(paint(&TOWN, "", &weights)), 1, 128);
    let factor = |letter| share(&weighted, &name(letter)) / share(&painted(&TOWN), &name(letter));
    assert!((0.1..0.6).contains(&factor('W')), "{}", factor('W'));
    assert!((2.0..10.0).contains(&factor('o')), "{}", factor('o'));
    assert_shapes_are_painted(&weighted, &painted(&TOWN), "RW", 10);
}

#[test]
fn a_level_that_cannot_be_joined_is_named() {
    let maps = [
        ("town.tmx", tmx(&TOWN[2..])),
        ("peak.tmx", tmx(&vec!["s".repeat(12); 12])),
    ];
    let report = report_of(of_maps(&maps, "", ""));
    assert!(
        only_finding(&report)
            .message()
            .starts_with(r#"the level "peak.tmx" cannot"#),
        "{report}"
    );
}

#[test]
fn a_map_with_nothing_that_repeats_is_joined_to_its_commonest_tile() {
    let report = report_of(paint(&["tuo", "vw,"], "infer_pairs: false", ""));
    assert!(
        report.is_accepted() && codes(&report).contains(&"rim-joined"),
        "{report}"
    );
}

#[test]
fn a_patterned_floor_stays_in_step() {
    let mut rows = Vec::from_iter((0..24).map(|row| ["tu", "vw"][row % 2].repeat(12)));
    for row in &mut rows[8..12] {
        row.replace_range(6..12, "######");
    }
    let proof = proof_of(paint(&rows, "", ""));
    let world = around_origin(&proof, 1, 96);
    assert!(share(&world, &name('#')) > 0.01 && !codes(proof.report()).contains(&"rigid"));
    assert!(pairs(&world).is_subset(&pairs(&painted(&rows))));
}

#[test]
fn far_land_and_saved_land_are_the_same_in_any_order() {
    let far = (1 << 50, -(1 << 55));
    let mut land = Land::new(TOWN_PROOF.clone(), 1);
    let mut saved = reopened(&land);
    window(&mut saved, (far.0 + 70, far.1 + 20), 8);
    assert_eq!(window(&mut land, far, 64), window(&mut saved, far, 64));
    assert!(
        window(&mut saved, (-40, -40), 64)
            .iter()
            .all(|(at, cell)| TOWN_WORLD[at] == *cell)
    );
}

#[test]
fn with_start_the_map_lies_at_the_origin_and_its_roads_go_on() {
    let proof = proof_of(paint(&TOWN, "start: true", ""));
    assert_eq!(codes(proof.report()), ["left-out"]);
    let map = painted(&TOWN);
    let mut roads_that_go_on = 0;
    for seed in 0..2 {
        let mut land = reopened(&Land::new(proof.clone(), seed));
        let world = rectangle(&mut land, (-20, -20), (72, 70));
        for (at, cell) in &map {
            let is_cut_off = [name('P'), name('Q')].contains(&cell.0);
            assert_eq!(world[at] == *cell, !is_cut_off, "{at:?}");
            let beyond = beside(*at)
                .into_iter()
                .filter(|other| !map.contains_key(other));
            roads_that_go_on += beyond
                .filter(|other| cell.0 == name('=') && world[other] == *cell)
                .count();
        }
        assert_shapes_are_painted(&world, &map, "RWtuvw", 12);
        // The home is land like any other.
        land.set_tile(at(2, 2), &name('o'), None).unwrap();
    }
    // Eight roads leave the map.
    assert!(roads_that_go_on >= 14, "{roads_that_go_on} of 16");
}

#[test]
fn with_start_a_region_that_never_ends_is_kept_with_a_warning() {
    let rows = town_below_snow();
    let proof = proof_of(paint(&rows, "start: true", ""));
    assert_eq!(codes(proof.report()), ["unlike-map", "rim-joined"]);
    let world = rectangle(&mut Land::new(proof, 1), (-40, -10), (110, 90));
    let map = painted(&rows);
    assert!(map.iter().all(|(at, cell)| world[at] == *cell));
    assert_eq!(count(&world, &name('s')), count(&map, &name('s')));
}

#[test]
fn start_holds_with_pins_bounds_counts_and_networks() {
    let (road, stone) = (name('='), name('o'));
    let map = painted(&TOWN);
    for fields in [
        format!(r#"pins: [(at: (3, 3), tile: "{stone}"), (at: (-3, 3), tile: "{stone}")]"#),
        "bounds: (height: 40)".into(),
        format!(r#"bounds: (width: 50, height: 40), counts: {{"{stone}": (6, 6)}}"#),
        format!(r#"connected: ["{road}"]"#),
    ] {
        let mut land = reopened(&Land::new(
            proof_of(paint(&TOWN, "start: true", &fields)),
            1,
        ));
        let world = rectangle(&mut land, (-5, 0), (55, 40));
        let changed = map.iter().filter(|(at, cell)| world[at] != **cell).count();
        // Four cells are of the building that the edge cuts.
        assert_eq!(
            changed,
            4 + usize::from(fields.starts_with("pins")),
            "{fields}"
        );
        if fields.contains("counts") {
            assert_eq!(count(&world, &stone), 6);
        }
    }
}
