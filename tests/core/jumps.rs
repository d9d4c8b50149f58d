//! Side views that a player can cross. A simulation with continuous physics judges them.

mod edits;
mod moves;

use std::collections::BTreeMap;

use bevy_wfc_chunk::*;
use proptest::prelude::*;

use crate::support::{painter::*, runner::*, *};

const USUAL: Player = Player {
    height: 3,
    length: 4,
    tall: 1.0,
};
/// What the letters of a painted level are.
fn roles() -> String {
    let [platform, ladder, hazard] = ['=', 'o', '^'].map(name);
    format!("platforms: [{platform:?}], ladders: [{ladder:?}], hazards: [{hazard:?}]")
}

fn stuff(tile: PlacedTile) -> Stuff {
    match tile.name() {
        "rock" => Stuff::Wall,
        "spikes" => Stuff::Deadly,
        own if own == name('#') => Stuff::Wall,
        own if own == name('=') => Stuff::OneWay,
        own if own == name('o') => Stuff::Ladder,
        own if own == name('^') => Stuff::Deadly,
        _ => Stuff::Air,
    }
}

fn field(player: Player, more: &str) -> String {
    let Player {
        height,
        length,
        tall,
    } = player;
    format!("jump: (height: {height}, length: {length}, player_height: {tall}, {more})")
}

/// A level in letters. `more` goes inside `jump`.
fn level(
    rows: &[impl AsRef<str>],
    options: &str,
    player: Player,
    more: &str,
    fields: &str,
) -> Tileset {
    let has = |letter: char| rows.iter().any(|row| row.as_ref().contains(letter));
    let lists = [("platforms", '='), ("ladders", 'o'), ("hazards", '^')].into_iter();
    let lists = lists.filter(|&(_, letter)| has(letter));
    let lists =
        String::from_iter(lists.map(|(list, letter)| format!("{list}: [{:?}], ", name(letter))));
    let fields = format!(
        "solid: [{:?}], {}, {fields}",
        name('#'),
        field(player, &(lists + more))
    );
    paint(rows, &format!("view: Side, {options}"), &fields)
}

/// Rock, air and spikes at random, which hardly ever has a way through by chance.
fn rubble(player: Player, more: &str, fields: &str) -> String {
    let jump = field(player, &format!(r#"hazards: ["spikes"], {more}"#));
    format!(
        r#"(generator: Layered, solid: ["rock"], {jump}, {fields}, tiles: [
            (name: "rock", weight: 10, neighbors: ["rock", "air", "spikes", "gem"]),
            (name: "air", weight: 12, neighbors: ["rock", "air", "spikes", "gem"]),
            (name: "spikes", weight: 1, neighbors: ["rock", "air"]),
            (name: "gem", weight: 0, neighbors: ["rock", "air"]),
        ])"#
    )
}

/// Rock up to row 2 under open air, but for what is pinned or edited.
fn plain(more: &str, fields: &str) -> String {
    let jump = field(USUAL, more);
    format!(
        r#"(from: Map(path: "a.tmx", view: Side), solid: [{:?}], {jump}, {fields})"#,
        name('#')
    )
}

fn on_a_plain(more: &str, fields: &str) -> Tileset {
    let mut rows = vec![" ".repeat(40); 9];
    rows.extend(vec!["#".repeat(40); 3]);
    // The map has every pair of rock and air, where a player does not go.
    rows[1].replace_range(20..22, "##");
    from_files(&[
        ("a.ron", plain(more, fields).as_bytes()),
        ("a.tmx", tmx(&rows).as_bytes()),
        ("a.png", &image()),
    ])
}

const HILLS: [&str; 12] = [
    "                                                            ",
    "                                                            ",
    "                                                            ",
    "                                                            ",
    "                                o####o                      ",
    "                     ===        o####o                      ",
    "           ###                  o####o                      ",
    "        ######   ###            o####o        ===           ",
    "      ########   ###      ^     o####o                ##    ",
    "##############   ########################  ##       ########",
    "##############   ########################  ##       ########",
    "##############   ########################  ##       ########",
];

fn is_accepted(rows: &[&str], player: Player) -> bool {
    report_of(level(rows, "", player, "", "")).is_accepted()
}

#[test]
fn a_painted_level_can_be_crossed_from_anywhere_and_is_about_as_hard_as_its_map() {
    let proof = proof_of(level(&HILLS, "", USUAL, "", ""));
    let home = proof_of(level(&HILLS, "start: true", USUAL, "", ""));
    let of_map = assert_crossable(&mut Land::new(home, 0), USUAL, (0, 59), stuff);
    for (seed, west) in [(1, 0), (2, -4000), (3, 900_000_000_000)] {
        let mut land = Land::new(proof.clone(), seed);
        let effort = assert_crossable(&mut land, USUAL, (west, west + 600), stuff);
        assert!(
            (5 * of_map.gaps..20 * of_map.gaps).contains(&effort.gaps),
            "{effort:?} {of_map:?}"
        );
        assert!(
            (5 * of_map.climbs..20 * of_map.climbs).contains(&effort.climbs),
            "{effort:?} {of_map:?}"
        );
        assert_eq!(land.block_counts().fell_back, 0);
    }
}

#[test]
fn without_the_field_the_simulation_is_stuck() {
    let text = rubble(USUAL, "", "bounds: (height: 14)")
        .replace(&field(USUAL, r#"hazards: ["spikes"], "#), "clump: 1");
    let mut land = Land::new(proof(&text), 1);
    assert_eq!((land.proof().jump(), land.route_start(0)), (None, None));
    let level = Level::of(&mut land, 0, 200, stuff);
    let runner = Runner {
        level: &level,
        player: USUAL,
    };
    let starts = Vec::from_iter(
        (0..14)
            .map(|y| (1, y))
            .filter(|&cell| runner.can_rest_in(cell)),
    );
    assert!(
        !starts.is_empty()
            && starts
                .into_iter()
                .all(|start| runner.run(start, 190).is_err())
    );
}

#[test]
fn the_shipped_level_can_be_crossed_both_ways() {
    let has = |tile: &PlacedTile, name: &str| tile.property(name).is_some();
    let stuff = |tile: PlacedTile| match () {
        _ if has(&tile, "collides") => Stuff::Wall,
        _ if has(&tile, "one_way") => Stuff::OneWay,
        _ if has(&tile, "ladder") => Stuff::Ladder,
        _ if has(&tile, "deadly") => Stuff::Deadly,
        _ => Stuff::Air,
    };
    for seed in 0..sized(1, 20) {
        let mut land = Land::new(shipped_proof("platformer.tileset.ron"), seed);
        assert_crossable(&mut land, USUAL, (-100, sized(500, 10_000)), stuff);
        assert_crossable(&mut land, USUAL, (400, -100), stuff);
        assert!(land.block_counts().fallback_share() <= 0.02);
    }
}

/// Ground of changing height with pits, spikes, planks and ladders, from numbers.
fn random_level(features: &[(usize, usize, usize)]) -> Vec<String> {
    const ROWS: usize = 16;
    let mut columns: Vec<Vec<char>> = Vec::new();
    let mut height = 3;
    let ground =
        |height: usize| Vec::from_iter((0..ROWS).map(|y| if y < height { '#' } else { ' ' }));
    for &(kind, size, run) in features {
        columns.extend(vec![ground(height); 3 + run]);
        let last = columns.len() - 1;
        match kind {
            0 => height = (height + size).min(9),
            1 => height = height.saturating_sub(size).max(1),
            2 => columns.extend(vec![ground(0); size]),
            3 => columns[last - 1][height] = '^',
            4 => columns[last - 2..]
                .iter_mut()
                .for_each(|column| column[height + 1 + size] = '='),
            _ if height < 5 => {
                columns[last][height..height + 5].fill('o');
                height += 5;
            }
            _ => columns[last][height + 3..].fill('#'),
        }
    }
    columns.extend(vec![ground(height); 5]);
    (0..ROWS)
        .rev()
        .map(|y| columns.iter().map(|column| column[y]).collect())
        .collect()
}

fn players() -> impl Strategy<Value = Player> {
    (1..5i64, 1..7i64, 2..5u8).prop_map(|(height, length, halves)| Player {
        height,
        length,
        tall: f64::from(halves) / 2.0,
    })
}

proptest! {
    #![proptest_config(seeded(sized(12, 150)))]

    #[test]
    fn a_random_level_is_refused_as_impassable_or_gives_a_world_that_can_be_crossed(
        features in prop::collection::vec((0..6usize, 1..4usize, 0..5usize), 5..12),
        player in players(),
        (back, start, is_nimble) in any::<(bool, bool, bool)>(),
        seed in 0..1000u64,
    ) {
        let rows = random_level(&features);
        let open = |player| level(&rows, &format!("start: {start}"), player, &format!("back: {back}, drop_through: {is_nimble}, open_sky: {is_nimble}"), "").validate();
        let (proof, player) = match open(player) {
            Ok(proof) => (proof, player),
            Err(report) => {
                let finding = report.findings().iter().find(|finding| finding.severity() == Severity::Error).unwrap();
                prop_assert!(finding.message().starts_with("the map cannot be crossed"), "{report}");
                let Some(suggestion) = finding.suggestion() else { return Ok(()) };
                let numbers = Vec::from_iter(suggestion.split([' ', ',']).filter_map(|word| word.parse().ok()));
                let player = Player { height: numbers[0], length: numbers[1], ..player };
                (open(player).unwrap_or_else(|report| panic!("{report}")), player)
            }
        };
        let mut land = Land::new(proof, seed);
        assert_crossable(&mut land, player, (-150, 250), stuff);
        if back {
            assert_crossable(&mut land, player, (250, -150), stuff);
        }
    }

    #[test]
    fn rubble_can_be_crossed_by_any_player(
        player in players(),
        rows in 8..30u32,
        width in prop::option::of(1..300i64),
        (back, no_traps, open_sky) in any::<(bool, bool, bool)>(),
        seed in 0..1000u64,
    ) {
        let bounds = format!("bounds: (height: {rows}, {})", width.map_or(String::new(), |width| format!("width: {width}")));
        let text = rubble(player, &format!("back: {back}, no_traps: {no_traps}, open_sky: {open_sky}"), &bounds);
        let mut land = Land::new(proof(&text), seed);
        let edges = width.map_or([-60, 100], |width| [0, width - 1]);
        let [west, east] = edges.map(|edge| land.route_start(edge).unwrap().x);
        prop_assert!(width.is_none() || west <= 8 && edges[1] - east <= 8);
        assert_crossable(&mut land, player, (west, east), stuff);
        if back {
            assert_crossable(&mut land, player, (east, west), stuff);
        }
    }
}

#[test]
fn with_no_traps_even_a_better_jumper_can_go_on_from_everywhere() {
    let traps = |more: &str| {
        let mut land = Land::new(
            proof(&rubble(USUAL, more, "bounds: (width: 70, height: 16)")),
            4,
        );
        let start = land.route_start(0).unwrap();
        let level = Level::of(&mut land, 0, 70, stuff);
        Runner {
            level: &level,
            player: USUAL,
        }
        .traps((start.x, start.y), 69)
    };
    assert_eq!(traps("no_traps: true"), []);
    assert_ne!(traps(""), []);

    let mut land = Land::new(
        proof(&rubble(USUAL, "no_traps: true", "bounds: (height: 16)")),
        4,
    );
    let start = land.route_start(0).unwrap();
    let level = Level::of(&mut land, -150, 200, stuff);
    let mut traps = Runner {
        level: &level,
        player: USUAL,
    }
    .traps((start.x, start.y), 130);
    // The end of what is simulated is a wall.
    traps.retain(|&(x, _)| x > -100);
    assert_eq!(traps, []);
}

#[test]
fn the_world_is_the_same_in_any_order_and_after_a_save() {
    let proof = proof(&rubble(USUAL, "back: true", "bounds: (height: 70)"));
    let mut one = Land::new(proof.clone(), 5);
    let mut other = reopened(&Land::new(proof, 5));
    assert_eq!(other.proof().jump(), one.proof().jump());
    for x in (0..5).rev() {
        other.fetch(at(33 * x, 69));
    }
    assert_eq!(
        rectangle(&mut one, (0, 0), (150, 70)),
        rectangle(&mut other, (0, 0), (150, 70))
    );
    assert_eq!(one.route_start(90), other.route_start(90));
}

#[test]
fn a_route_leads_move_by_move_from_a_start_to_a_start() {
    let mut land = Land::new(proof_of(level(&HILLS, "", USUAL, "back: true", "")), 1);
    let start = land.route_start(0).unwrap();
    for goal in [300, -300] {
        let route = land.route(start, goal).unwrap();
        let end = route.last().unwrap().to;
        assert!(route[0].from == start && route.is_sorted_by(|one, next| one.to == next.from));
        assert!(end.x.abs() >= 300 && land.route_start(end.x) == Some(end));
        assert!(route.iter().any(|each| each.is_climb) && route.iter().any(|each| each.rise > 0));
    }
    assert_eq!(land.route(start + (0, 100), 50), None);
    assert_eq!(land.route(at(i64::MAX, 3), i64::MIN), None);
    assert_eq!(land.route_start(i64::MIN), None);
    assert!(land.route(start, i64::MAX).unwrap().last().unwrap().to.x < 1200);
}

#[test]
fn ladders_and_platforms_are_not_solid_though_solid_takes_them() {
    let all = ['#', '=', 'o'].map(name);
    let fields = format!("solid: {all:?}, {}", field(USUAL, &roles()));
    let mut land = reopened(&Land::new(
        proof_of(paint(&HILLS, "view: Side, start: true", &fields)),
        1,
    ));
    for (cell, role, is_solid) in [
        (at(0, 0), CellRole::Solid, true),
        (at(22, 6), CellRole::Platform, false),
        (at(32, 4), CellRole::Ladder, false),
        (at(26, 3), CellRole::Hazard, false),
    ] {
        assert_eq!(land.fetch(cell).unwrap().is_solid(), is_solid);
        assert_eq!(land.role(cell), Some(role));
    }
}

fn column_of_pins(x: i64, rows: std::ops::Range<i64>, tile: &str) -> String {
    let pins = rows.map(|y| format!("(at: ({x}, {y}), tile: {tile:?})"));
    format!("pins: [{}]", Vec::from_iter(pins).join(", "))
}

#[test]
fn a_way_is_made_over_pins_and_pins_that_leave_none_are_refused() {
    for bounds in ["height: 16", "width: 90, height: 16"] {
        let with_wall = |rows| {
            rubble(
                USUAL,
                "",
                &format!("bounds: ({bounds}), {}", column_of_pins(40, rows, "rock")),
            )
        };
        let mut land = Land::new(proof(&with_wall(0..12)), 2);
        assert_crossable(&mut land, USUAL, (0, 89), stuff);
        assert!((0..12).all(|y| name_at(&mut land, 40, y) == "rock"));

        let text = with_wall(0..16);
        let report = report(&text);
        let finding = only_finding(&report);
        assert_eq!(finding.code(), Code::Impassable);
        assert!(
            finding.message().ends_with("in column 40")
                && pointed_at(&text, finding).contains("(40, 0)"),
            "{report}"
        );
    }
}

#[test]
fn a_stamp_is_part_of_the_route_too() {
    let wall = |rows: i64| {
        (0..rows).fold(Stamp::new(), |stamp, y| {
            stamp.with_tile(at(-500, y), "rock", None)
        })
    };
    let proof = proof(&rubble(USUAL, "", "bounds: (height: 16)"));
    let mut land = reopened(&Land::new(proof.clone().with_pins(&wall(11)).unwrap(), 1));
    assert_crossable(&mut land, USUAL, (-560, -440), stuff);
    assert_eq!(
        codes(&proof.with_pins(&wall(16)).unwrap_err()),
        ["impassable"]
    );
}

#[test]
fn landmarks_networks_counts_and_biomes_keep_the_route() {
    let tower = r#"landmarks: [(name: "tower", rows: ["g", "r", "r", "r", "r", "r", "r"], legend: {"g": "gem", "r": "rock"}, every: 50)]"#;
    for (fields, gems) in [
        (format!("bounds: (height: 16), {tower}"), 2..6),
        (format!("bounds: (width: 200, height: 16), {tower}"), 1..6),
        (r#"bounds: (height: 12), connected: ["air"]"#.into(), 0..1),
        (r#"bounds: (width: 200, height: 12), connected: ["air", "gem"], counts: {"gem": (7, 7)}"#.into(), 7..8),
        (r#"bounds: (height: 12), biomes: [(name: "a", weights: {"spikes": 0}), (name: "b", weights: {"rock": 0})]"#.into(), 0..1),
        (r#"bounds: (height: 20), guide: Noise(shares: {"rock": 50, "air": 50}, size: 8)"#.into(), 0..1),
    ] {
        let mut land = reopened(&Land::new(proof(&rubble(USUAL, "", &fields)), 3));
        assert_crossable(&mut land, USUAL, (0, 199), stuff);
        let found = count(&rectangle(&mut land, (0, 0), (200, 20)), "gem");
        assert!(gems.contains(&found), "{found} gems with {fields}");
    }
}

#[test]
fn a_start_that_is_walled_in_is_opened_at_its_ends_alone() {
    let walled = HILLS.map(|row| format!("#{}#", &row[1..59]));
    for fields in ["", "bounds: (width: 150)"] {
        let mut land = Land::new(
            proof_of(level(&walled, "start: true", USUAL, "", fields)),
            1,
        );
        assert_crossable(&mut land, USUAL, (-50, 149), stuff);
        let world = rectangle(&mut land, (12, 0), (36, 12));
        assert!(
            painted(&walled)
                .iter()
                .all(|(at, cell)| world.get(at).is_none_or(|own| own == cell))
        );
    }
}

#[test]
fn solve_gives_a_map_that_can_be_crossed() {
    let solver = Solver::new(Tileset::from_ron(&rubble(USUAL, "", "clump: 1"))).unwrap();
    let map = solver
        .solve(&Region::new(90, 14), SolveOptions::default())
        .unwrap();
    let column = |x| Vec::from_iter((0..14).map(|y| stuff(map.tile(at(x, y)).unwrap())));
    let level = Level {
        west: 0,
        columns: (0..90).map(column).collect(),
        above: Stuff::Wall,
        lets_drop: false,
    };
    let runner = Runner {
        level: &level,
        player: USUAL,
    };
    assert!((0..14).any(|y| runner.can_rest_in((0, y)) && runner.run((0, y), 89).is_ok()));
    let wrapped = solver.solve(
        &Region::new(20, 14).with_wrap(true, false),
        SolveOptions::default(),
    );
    assert!(matches!(wrapped, Err(SolveError::BadRegion(_))));
}

#[test]
fn what_cannot_be_proved_is_refused_with_one_finding() {
    let usual = rubble(USUAL, "", "bounds: (height: 16)");
    for (from, to, code) in [
        (
            "bounds: (height: 16)",
            "bounds: (width: 16)",
            Code::BadBounds,
        ),
        ("bounds: (height: 16)", "bounds: (height: 513)", Code::Limit),
        (
            "bounds: (height: 16)",
            "bounds: (height: 1)",
            Code::Impassable,
        ),
        (
            "bounds: (height: 16)",
            "bounds: (height: 16), isometric: true",
            Code::BadValue,
        ),
        ("Layered", "Wavefront", Code::NeedsLayered),
        (r#"solid: ["rock"],"#, "", Code::Impassable),
        ("height: 3", "height: 17", Code::BadValue),
        ("length: 4", "length: 0", Code::BadValue),
        ("length: 4,", "", Code::MissingField),
        ("player_height: 1", "player_height: 0", Code::BadValue),
        ("hazards", "hazard", Code::UnknownField),
        (r#"["spikes"]"#, r#"["spike"]"#, Code::UnknownTerrain),
        (r#"["spikes"]"#, r#"["layer:Spikes"]"#, Code::UnknownSet),
    ] {
        let report = report(&usual.replace(from, to));
        assert_eq!(only_finding(&report).code(), code, "{report}");
    }
    let from_above = paint(
        &HILLS,
        "view: Top",
        &format!("solid: [{:?}], {}", name('#'), field(USUAL, "")),
    );
    assert_eq!(only_finding(&report_of(from_above)).code(), Code::SideView);
}
