//! `connected`, judged by a flood fill of its own.

use std::collections::{HashMap, HashSet};

use bevy_wfc_chunk::*;
use proptest::prelude::*;

use crate::support::{roads::*, *};

const ROADS: &str = r#"connected: ["road"],"#;
const SIDE: i64 = 50;

/// A square of `SIDE` cells, with a margin through which its roads may join. The narrower the
/// margin, the sooner they must.
fn around(land: &mut Land, (x, y): (i64, i64)) -> Cells {
    let margin = sized(30, 60);
    rectangle(
        land,
        (x - margin, y - margin),
        (SIDE + 2 * margin, SIDE + 2 * margin),
    )
}

fn assert_one(land: &mut Land, corner: (i64, i64)) -> Cells {
    let cells = around(land, corner);
    assert_no_loose_end(&cells);
    assert_eq!(within(&parts(&cells, false), corner, SIDE), 1);
    cells
}

/// Some have no end, no crossing or a bridge, and all have a junction.
fn random_tiles() -> impl Strategy<Value = Vec<(&'static str, f64)>> {
    let names = ["ns", "ne", "nes", "n", "nesw", "ns ew"];
    (
        0..8,
        prop::array::uniform6(0.05..4.0),
        prop::array::uniform3(any::<bool>()),
    )
        .prop_map(move |(grass, weights, has)| {
            let tiles = names
                .into_iter()
                .zip(weights)
                .zip([true; 3].into_iter().chain(has))
                .filter_map(|(tile, has)| has.then_some(tile));
            tiles.chain([("-", 2f64.powi(grass))]).collect()
        })
}

fn with_bridges(tiles: &[(&str, f64)], settings: &str) -> String {
    let strands = if tiles.iter().any(|(name, _)| *name == "ns ew") {
        r#"strands: {"ns ew": [["north", "south"], ["east", "west"]]},"#
    } else {
        ""
    };
    set(&format!("{ROADS} {strands} {settings}"), tiles, "")
}

proptest! {
    #![proptest_config(seeded(sized(2, 10)))]

    #[test]
    fn every_road_reaches_every_other_far_out_after_edits_and_in_a_save(
        tiles in random_tiles(),
        seed: u64,
        corner in (-1i64 << 50..1 << 50, -1i64 << 50..1 << 50),
        edits in prop::collection::vec((0..SIDE, 0..SIDE, 0..7usize), 40),
    ) {
        let mut land = Land::new(proof(&with_bridges(&tiles, "")), seed);
        assert_one(&mut land, corner);
        prop_assert_eq!(land.block_counts().fell_back, 0);
        let mut done = 0;
        for (x, y, tile) in edits {
            let name = tiles[tile % tiles.len()].0;
            done += usize::from(land.set_tile(at(corner.0 + x, corner.1 + y), name, None).is_ok());
        }
        prop_assert!(done >= 15, "{done}");
        let edited = assert_one(&mut land, corner);
        prop_assert!(around(&mut reopened(&land), corner) == edited);
    }

    #[test]
    fn a_finite_map_and_a_band_have_one_network(tiles in random_tiles(), seed: u64, width in 8..90i64, height in 8..90i64) {
        let bounds = format!(r#"bounds: (width: {width}, height: {height}), border: "-","#);
        let text = with_bridges(&tiles, &bounds);
        let cells = rectangle(&mut Land::new(proof(&text), seed), (-3, -3), (99, 99));
        prop_assert_eq!((cells.len() as i64, parts(&cells, false).len()), (width * height, 1));
        let solver = Solver::new(Tileset::from_ron(&text)).unwrap();
        let map = solver.solve(&Region::new(30, 20), SolveOptions::default().with_seed(seed));
        prop_assert_eq!(parts(&solved(&map.unwrap()), false).len(), 1);

        let band = with_bridges(&tiles, &format!(r#"bounds: (height: {height}), border: "-","#));
        let cells = rectangle(&mut Land::new(proof(&band), seed), (-150, 0), (300, height));
        prop_assert_eq!(within(&parts(&cells, false), (-45, 0), 90), 1);
    }
}

#[test]
fn roads_and_rivers_are_two_networks_that_cross_at_bridges() {
    let mut tiles = SPARSE.to_vec();
    tiles.extend([("N", 0.3), ("NS", 2.0), ("NE", 2.0), ("NES", 0.2)]);
    let both = r#"connected: [["road"], ["river"]],"#;
    let refused = report(&set(both, &tiles, ""));
    assert!(
        only_finding(&refused)
            .message()
            .contains("must cross the other network")
    );
    tiles.push(("ns EW", 0.1));
    let mut land = Land::new(proof(&set(both, &tiles, "")), 4);
    let cells = assert_one(&mut land, (0, 0));
    assert_eq!(within(&parts(&cells, true), (0, 0), SIDE), 1);
    assert_eq!(land.block_counts().fell_back, 0);
}

#[test]
fn strands_follow_the_pose_of_a_tile_whose_sockets_do_not() {
    let settings =
        r#"connected: ["road"], strands: {"ne sw": [["north", "east"], ["south", "west"]]},"#;
    let cells = assert_one(
        &mut Land::new(
            proof(&set(
                settings,
                &[
                    ("-", 1.0),
                    ("ns", 1.0),
                    ("ne", 1.0),
                    ("nes", 0.1),
                    ("ne sw", 5.0),
                ],
                "",
            )),
            1,
        ),
        (0, 0),
    );
    assert!(share(&cells, "ne sw") > 0.1);
}

#[test]
fn pins_are_joined_and_a_pin_does_not_cut_a_road() {
    let grass = String::from_iter((0..60).map(|x| format!(r#"(at: ({x}, 25), tile: "-"),"#)));
    let text = set(
        &format!(
            r#"{ROADS} pins: [(at: (2, 2), tile: "n"), (at: (29, 39), tile: "n", pose: 2), {grass}],"#
        ),
        &SPARSE,
        "",
    );
    let proof = proof(&text)
        .with_pins(&Stamp::new().with_tile(at(40, 8), "nesw", None))
        .unwrap();
    for seed in 0..sized(1, 2) {
        let cells = assert_one(&mut reopened(&Land::new(proof.clone(), seed)), (0, 0));
        assert_eq!(
            [(2, 2), (29, 39), (40, 8), (30, 25)].map(|at| &*cells[&at].0),
            ["n", "n", "nesw", "-"]
        );
    }
    let closed = set(
        &format!(r#"{ROADS} pins: [(at: (2, 2), tile: "n"), (at: (2, 3), tile: "n", pose: 2)],"#),
        &SPARSE,
        "",
    );
    assert_eq!(codes(&report(&closed)), ["pin-unjoined"]);
}

#[test]
fn an_edit_is_rerouted_or_fails_unless_it_may_cut() {
    let mut land = Land::new(proof(&set(ROADS, &SPARSE, "")), 2);
    let before = assert_one(&mut land, (0, 0));
    let is_straight = |x, y| before[&(x, y)].0 == "ns";
    let (x, y) = (10..40)
        .flat_map(|x| (10..40).map(move |y| (x, y)))
        .find(|&(x, y)| is_straight(x, y) && is_straight(x + 1, y) && is_straight(x - 1, y))
        .unwrap();
    let grass = Stamp::new().with_tile(at(x, y), "-", None);
    let narrow = EditOptions::default().with_radius(0);
    assert!(land.edit(&grass, narrow).is_err());
    assert!(
        land.edit(&grass, EditOptions::default())
            .unwrap()
            .changed()
            .len()
            >= 5
    );
    assert_one(&mut land, (0, 0));

    let is_open =
        |x: i64, y: i64| (-4..=4).all(|dx| (-4..=4).all(|dy| before[&(x + dx, y + dy)].0 == "-"));
    let (x, y) = (5..45)
        .rev()
        .flat_map(|x| (5..45).map(move |y| (x, y)))
        .find(|&(x, y)| is_open(x, y))
        .unwrap();
    let road = Stamp::new().with_tile(at(x, y), "n", None);
    let near = EditOptions::default().with_radius(2);
    assert_eq!(land.edit(&road, near), Err(EditError::Disconnects(2)));
    assert_eq!(name_at(&mut land, x, y), "-");
    land.edit(&road, near.with_cut_networks(true)).unwrap();
    // What was cut stays so in a save, and does not stand in the way of later edits.
    let mut land = reopened(&land);
    land.edit(
        &Stamp::new().with_tile(at(x + 3, y + 3), "-", None),
        EditOptions::default(),
    )
    .unwrap();
    assert_eq!(
        within(&parts(&around(&mut land, (0, 0)), false), (0, 0), SIDE),
        2
    );
}

#[test]
fn tags_and_names_join_their_neighbours_under_a_guide_and_biomes() {
    let text = r#"(generator: Layered, connected: ["dry", "grass"],
    guide: Noise(shares: {"water": 60, "sand": 10, "grass": 30}, size: 12),
    biomes: [(name: "bare", scale: 30, weights: {"shell": 0}), (name: "rich", scale: 30)],
    tiles: [
        (name: "water", neighbors: ["water", "sand", "shell"]),
        (name: "sand", tags: ["dry"], neighbors: ["water", "sand", "grass", "shell"]),
        (name: "shell", neighbors: ["water", "sand"]),
        (name: "grass", neighbors: ["sand", "grass"]),
    ])"#;
    let cells = around(&mut Land::new(proof(text), 5), (0, 0));
    assert_eq!(
        within(
            &areas(&cells, |name| ["sand", "grass"].contains(&name)),
            (0, 0),
            SIDE
        ),
        1
    );
    assert!((0.45..0.7).contains(&share(&cells, "water")));
}

#[test]
fn a_wang_colour_joins_through_edges_and_not_across_a_diagonal() {
    let corners = |bits: usize| [0, 1, 2, 3].map(|corner| ["sea", "land"][bits >> corner & 1]);
    let tiles = String::from_iter((0..16).map(|bits| { let [nw, ne, se, sw] = corners(bits);
format!(r#"(name: "{bits}", weight: {}, sockets: (north: ["{nw}", "{ne}"], east: ["{ne}", "{se}"], south: ["{se}", "{sw}"], west: ["{sw}", "{nw}"])),"#, if bits == 0 { 9 } else { 1 }) }));
    let cells = around(
        &mut Land::new(
            proof(&format!(
                r#"(generator: Layered, connected: ["land"], tiles: [{tiles}])"#
            )),
            3,
        ),
        (0, 0),
    );
    let points = cells
        .iter()
        .map(|(&at, (name, _))| (at, (corners(name.parse().unwrap())[3].to_owned(), 0)))
        .collect();
    assert_eq!(
        within(&areas(&points, |name| name == "land"), (0, 0), SIDE),
        1
    );
}

#[test]
fn stairs_join_levels_and_a_deck_does_not_join_the_road_under_it() {
    let tile = |name: &str, level: u8, weight: f64, up: &str, down: &str| {
        roads::tile(name, &format!("weight: {weight:?}, levels: [{level}],"))
            .replace(")),", &format!(", up: {up}, down: {down})),"))
    };
    let free = r#""free""#;
    let mut tiles = String::new();
    for (name, weight) in SPARSE {
        tiles += &(tile(name, 0, weight, free, free)
            + &tile(&format!("{name} 1"), 1, weight, free, free));
    }
    tiles += &(tile("n foot", 0, 0.1, r#"("flight", 0)"#, free)
        + &tile("s top", 1, 0.1, free, r#"("flight", 0)"#))
        .replace("n foot", "n up")
        .replace("s top", "s 1 up");
    tiles +=
        &(tile("ns 0", 0, 1.0, r#""pillar""#, free) + &tile("ns 1 0", 1, 1.0, free, r#""pillar""#));
    let mut land = Land::new(
        proof(&set(
            &format!("{ROADS} levels: 2, bounds: (width: 40, height: 40),"),
            &[],
            &tiles,
        )),
        1,
    );
    let mut level = |level| {
        Cells::from_iter((0..1600).map(|cell| {
            let tile = land
                .fetch(at(cell % 40, cell / 40).with_level(level))
                .unwrap();
            (
                (cell % 40, cell / 40),
                (tile.name().to_owned(), tile.pose().number()),
            )
        }))
    };
    let low = level(0);
    let high = level(1);
    let below = parts(&low, false);
    let above = parts(&high, false);
    assert!(!below.is_empty() && !above.is_empty());
    let mut group = Vec::from_iter(0..below.len() + above.len());
    for (stairs, _) in low.iter().filter(|(_, (name, _))| name == "n up") {
        let find =
            |parts: &[HashSet<_>]| parts.iter().position(|part| part.contains(stairs)).unwrap();
        let from = group[find(&below)];
        let to = group[below.len() + find(&above)];
        group
            .iter_mut()
            .filter(|own| **own == from)
            .for_each(|own| *own = to);
    }
    assert_eq!(HashSet::<usize>::from_iter(group).len(), 1);
}

#[test]
fn a_set_that_cannot_be_connected_is_told_what_it_lacks() {
    let message = |text: String| {
        let report = report(&text);
        assert_eq!(codes(&report), ["disconnected"]);
        only_finding(&report).message().to_owned()
    };
    assert!(
        message(set(
            ROADS,
            &[("-", 1.0), ("n", 1.0), ("ns", 1.0), ("ne", 1.0)],
            ""
        ))
        .contains("no junction")
    );
    assert!(message(set(ROADS, &[("-", 1.0), ("n", 1.0)], "")).contains("no tile carries it on"));
    assert_eq!(
        codes(&report(&set(r#"connected: ["raod"],"#, &SPARSE, ""))),
        ["unknown-terrain"]
    );
    let wavefront =
        report(&set(ROADS, &SPARSE[..3], "").replace("generator: Layered, chunk_size: 16,", ""));
    assert_eq!(only_finding(&wavefront).code(), Code::NeedsLayered);
    assert_eq!(
        codes(&report(&set(
            &format!(r#"{ROADS} ground: [["-"]],"#),
            &SPARSE,
            ""
        ))),
        ["bad-ground"]
    );
}

#[test]
fn a_network_that_floods_or_keeps_its_ground_is_warned_of() {
    // Roads that can neither bend nor end must cross the whole world.
    let rigid = report(&set(ROADS, &[("-", 50.0), ("ns", 1.0), ("nesw", 1.0)], ""));
    assert!(
        rigid.is_accepted() && codes(&rigid).contains(&"rigid"),
        "{rigid}"
    );
    // Every wall is a ring, which would shut some floor in.

    let sample = png(image::RgbImage::from_fn(7, 7, |x, y| {
        image::Rgb([255 * u8::from(x.abs_diff(3).max(y.abs_diff(3)) != 2); 3])
    }));
    let flooded = report_of(from_files(&[
        (
            "a.ron",
            br##"(from: Sample(path: "a.png"), connected: ["#ffffff"])"##,
        ),
        ("a.png", &sample),
    ]));
    assert!(
        flooded.is_accepted() && codes(&flooded).contains(&"flood"),
        "{flooded}"
    );
    assert_eq!(codes(&report(&set(ROADS, &SPARSE, ""))), [""; 0]);
}

#[test]
fn the_network_keeps_its_share_and_shows_no_grid() {
    let tiles = SPARSE.map(|(name, weight)| (name, if name == "-" { 5.0 } else { weight }));
    let [free, joined] = ["", ROADS].map(|settings| {
        rectangle(
            &mut Land::new(proof(&set(settings, &tiles, "")), 1),
            (0, 0),
            (288, 288),
        )
    });
    let [free_share, own_share] = [&free, &joined].map(|cells| 1.0 - share(cells, "-"));
    assert!(
        free_share > 0.1 && (own_share / free_share - 1.0).abs() < 0.3,
        "{free_share} {own_share}"
    );
    for period in [24, 32] {
        let mut lines = HashMap::new();
        for ((x, y), _) in joined.iter().filter(|(_, (name, _))| name != "-") {
            for line in [(0, x % period), (1, y % period)] {
                *lines.entry(line).or_insert(0.0) += period as f64 / 288.0 / 288.0 / own_share;
            }
        }
        assert!(
            lines.values().all(|line| (0.65..1.35).contains(line)),
            "{lines:?}"
        );
    }
}
