//! Every place where a player can stand can be reached from every other.

use std::{collections::HashSet, sync::LazyLock};

use bevy_wfc_chunk::{EditOptions, Land, Proof, Stamp};

use crate::support::{painter::*, *};

/// Rooms in rock `#`, with corridors that are two cells wide.
const CAVE: [&str; 26] = [
    "################################",
    "################################",
    "##.......##########..........###",
    "##.......##########..........###",
    "##...,...................,...###",
    "##...........................###",
    "##.......##########..........###",
    "####..#############..........###",
    "####..##################..######",
    "####..##################..######",
    "####..#####.......######..######",
    "####..#####.......######..######",
    "####.........,............######",
    "####......................######",
    "###########.......##############",
    "###########.......##############",
    "#############..#################",
    "#############..#################",
    "##......#####..#######.......###",
    "##......#####..#######...,...###",
    "##..,........................###",
    "##...........................###",
    "##......##############.......###",
    "##......##############.......###",
    "################################",
    "################################",
];
const SIDE: i64 = 128;

fn cave(options: &str, fields: &str) -> Proof {
    proof_of(paint(
        &CAVE,
        options,
        &format!(r#"solid: ["{}"], {fields}"#, name('#')),
    ))
}

/// Pieces that end in rock seldom join by chance.
fn in_thick_rock(fields: &str) -> Proof {
    let rock = || std::iter::repeat_n("#".repeat(44), 6);
    let rows = Vec::from_iter(
        rock()
            .chain(CAVE.map(|row| format!("######{row}######")))
            .chain(rock()),
    );
    proof_of(paint(
        &rows,
        "",
        &format!(r#"solid: ["{}"], {fields}"#, name('#')),
    ))
}

static PROOF: LazyLock<Proof> = LazyLock::new(|| cave("", ""));

fn floor_of(world: &Cells) -> HashSet<(i64, i64)> {
    world
        .keys()
        .copied()
        .filter(|at| world[at].0 != name('#'))
        .collect()
}

fn sealed_in(world: &Cells) -> usize {
    sealed_places(&floor_of(world), |at| world.contains_key(&at)).len()
}

/// The share of the floor that is part of no square of 2x2 cells of it.
fn narrow_share(world: &Cells) -> f64 {
    let floor = floor_of(world);
    let is_square = |x: i64, y: i64| {
        [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
            .iter()
            .all(|at| floor.contains(at) || !world.contains_key(at))
    };
    let is_narrow = |&&(x, y): &&(i64, i64)| {
        !(is_square(x, y) || is_square(x - 1, y) || is_square(x, y - 1) || is_square(x - 1, y - 1))
    };
    floor.iter().filter(is_narrow).count() as f64 / floor.len() as f64
}

#[test]
fn a_map_in_one_piece_has_no_sealed_place_unasked_and_its_ways_are_as_wide_as_its_own() {
    assert!(
        PROOF.is_all_reachable() && PROOF.report().findings().is_empty(),
        "{}",
        PROOF.report()
    );
    let in_rock = in_thick_rock("");
    assert!(sealed_in(&around_origin(&in_thick_rock("connected: []"), 0, SIDE)) > 0);
    for seed in 0..sized(2, 8) {
        let world = around_origin([&PROOF, &in_rock][seed as usize % 2], seed, SIDE);
        assert_eq!(sealed_in(&world), 0);
        assert!(narrow_share(&world) < 0.02, "{}", narrow_share(&world));
        assert!((0.15..0.6).contains(&(1.0 - share(&world, &name('#')))));
    }
}

#[test]
fn ways_are_the_same_in_a_save_and_in_any_order() {
    let mut land = Land::new(PROOF.clone(), 5);
    let mut other = reopened(&land);
    rectangle(&mut other, (40, 40), (8, 8));
    assert!(other.proof().is_all_reachable());
    assert_eq!(
        rectangle(&mut other, (0, 0), (64, 64)),
        rectangle(&mut land, (0, 0), (64, 64))
    );
}

#[test]
fn a_map_in_pieces_is_joined_only_if_it_asks() {
    let parted = CAVE.map(|row| row.replace("#############..####", "###################"));
    let with = |fields: &str| {
        proof_of(paint(
            &parted,
            "",
            &format!(r#"solid: ["{}"], {fields}"#, name('#')),
        ))
    };
    assert!(!with("").is_all_reachable());
    assert_eq!(
        sealed_in(&around_origin(&with(r#"connected: ["walkable"]"#), 1, SIDE)),
        0
    );
}

#[test]
fn a_finite_world_is_one_place() {
    let world = rectangle(
        &mut Land::new(cave("", "bounds: (width: 80, height: 60)"), 1),
        (0, 0),
        (80, 60),
    );
    assert_eq!(sealed_places(&floor_of(&world), |_| true).len(), 1);
}

#[test]
fn the_start_gets_a_way_out_near_its_rim_and_keeps_its_own_nook() {
    let mut rows = CAVE.map(String::from);
    rows[8].replace_range(14..15, ".");
    let proof = proof_of(paint(
        &rows,
        "start: true",
        &format!(r#"solid: ["{}"]"#, name('#')),
    ));
    assert!(proof.is_all_reachable(), "{}", proof.report());
    let world = around_origin(&proof, 1, SIDE);
    let is_deep = |&(x, y): &(i64, i64)| (6..26).contains(&x) && (6..20).contains(&y);
    assert!(
        painted(&rows)
            .iter()
            .all(|(at, tile)| !is_deep(at) || world[at] == *tile)
    );
    assert_eq!(
        sealed_places(&floor_of(&world), |at| world.contains_key(&at)),
        [[(14, 17)]]
    );
}

/// A ring of rock around a cell of floor.
fn pen(x: i64, y: i64) -> Stamp {
    let cells = (0..25).map(|n| (n % 5 - 2, n / 5 - 2));
    cells.fold(Stamp::new(), |stamp, (east, north): (i64, i64)| {
        let letter = if (0..2).contains(&east) && (0..2).contains(&north) || (east, north) == (0, 0)
        {
            '.'
        } else {
            '#'
        };
        stamp.with_tile(at(x + east, y + north), name(letter), None)
    })
}

#[test]
fn only_a_network_that_is_asked_for_binds_edits_and_pins() {
    let options = EditOptions::default().with_effort(10);
    let mut land = Land::new(PROOF.clone(), 1);
    land.edit(&pen(20, 20), options).unwrap();
    assert!(sealed_in(&rectangle(&mut land, (10, 10), (20, 20))) > 0);
    let pinned = PROOF.clone().with_pins(&pen(20, 20)).unwrap();
    assert!(!pinned.is_all_reachable() && codes(pinned.report()) == ["disconnected"]);

    let asked = cave("", r#"connected: ["walkable"]"#);
    assert!(
        Land::new(asked.clone(), 1)
            .edit(&pen(20, 20), options)
            .is_err()
    );
    assert!(asked.with_pins(&pen(20, 20)).is_err());
}

#[test]
fn no_solid_object_seals_a_place() {
    // The crates nearly close a corridor and fill half of a room.
    let crates = [
        (5, 8),
        (4, 10),
        (12, 4),
        (14, 5),
        (20, 2),
        (21, 3),
        (22, 2),
        (24, 3),
        (25, 2),
        (3, 19),
        (4, 22),
        (13, 16),
    ];
    let gid = id('^') + 1;
    let objects = crates.map(|(x, y)| {
        format!(
            r#"<object type="Crate" gid="{gid}" x="{}" y="{}" width="8" height="8"/>"#,
            8 * x,
            8 * y + 8
        )
    });
    let map = tmx(&CAVE).replace(
        "</map>",
        &format!(
            r#"<objectgroup name="Crates">{}</objectgroup></map>"#,
            objects.concat()
        ),
    );
    let fields = format!(
        r#"solid: ["{}", "object:Crate"], weights: {{"Crate": 6}}"#,
        name('#')
    );
    let mut land = Land::new(proof_of(of_maps(&[("a.tmx", map)], "", &fields)), 1);
    let world = rectangle(&mut land, (0, 0), (96, 96));
    let mut floor = floor_of(&world);
    let chunks = square(3).into_iter().filter_map(|at| land.objects(at));
    let taken = chunks
        .flatten()
        .filter(|object| floor.remove(&(object.cell().x, object.cell().y)))
        .count();
    assert!(taken > 300, "{taken}");
    assert_eq!(
        sealed_places(&floor, |at| world.contains_key(&at)),
        Vec::<Vec<_>>::new()
    );
    assert!(
        world
            .keys()
            .all(|&(x, y)| land.is_solid(at(x, y)) == Some(!floor.contains(&(x, y))))
    );
}

#[test]
fn the_void_behind_a_wall_is_neither_solid_nor_a_place_to_start() {
    let is_floor = |x: usize, y: usize| {
        CAVE.get(y)
            .and_then(|row| row.as_bytes().get(x))
            .is_some_and(|&letter| letter != b'#')
    };
    let letter = |x: usize, y: usize| match (0..9)
        .any(|n| is_floor((x + n % 3).wrapping_sub(1), (y + n / 3).wrapping_sub(1)))
    {
        true => CAVE[y].as_bytes()[x] as char,
        false => '_',
    };
    let rows = Vec::from_iter((0..26).map(|y| String::from_iter((0..32).map(|x| letter(x, y)))));
    let mut land = Land::new(
        proof_of(paint(&rows, "", &format!(r#"solid: ["{}"]"#, name('#')))),
        1,
    );
    let world = rectangle(&mut land, (0, 0), (48, 48));
    let void = Vec::from_iter(world.keys().filter(|at| world[at].0 == name('_')));
    assert!(void.len() > 50);
    for &&(x, y) in &void {
        let tile = land.tile(at(x, y)).unwrap();
        assert!(!tile.is_solid() && !tile.is_walkable());
        let free = land.nearest_free(at(x, y)).unwrap();
        assert!([name('.'), name(',')].contains(&name_at(&mut land, free.x, free.y)));
    }
}

/// One room in the void, and the names of what is solid. Each side and corner has a tile of its own.
fn room(width: usize) -> (Proof, Vec<String>) {
    let row = |[west, middle, east]: [&str; 3]| {
        format!("______{west}{}{east}______", middle.repeat(width))
    };
    let void = || std::iter::repeat_n(row(["_"; 3]), 6);
    let floor = std::iter::repeat_n(row(["s", ".", "x"]), width / 2);
    let walls = [row(["t", "=", "u"])]
        .into_iter()
        .chain(floor)
        .chain([row(["v", "-", "w"])]);
    let solid = Vec::from_iter("t=usxv-w_".chars().map(name));
    let rows = Vec::from_iter(void().chain(walls).chain(void()));
    (
        proof_of(paint(&rows, "", &format!("solid: {solid:?}"))),
        solid,
    )
}

#[test]
fn a_room_that_no_way_can_enter_is_kept_with_a_warning() {
    let (proof, _) = room(8);
    assert!(
        !proof.is_all_reachable() && codes(proof.report()).contains(&"disconnected"),
        "{}",
        proof.report()
    );
    assert!(count(&around_origin(&proof, 1, 64), &name('t')) > 3);
}

#[test]
fn a_hall_with_no_inner_corner_is_joined_to_its_copies_with_a_warning() {
    let (proof, solid) = room(48);
    assert!(proof.is_all_reachable(), "{}", proof.report());
    assert!(
        codes(proof.report()).contains(&"rim-joined"),
        "{}",
        proof.report()
    );
    let world = around_origin(&proof, 1, 96);
    let floor = HashSet::from_iter(
        world
            .keys()
            .copied()
            .filter(|at| !solid.contains(&world[at].0)),
    );
    assert!(
        floor.len() > world.len() / 10
            && sealed_places(&floor, |at| world.contains_key(&at)).is_empty()
    );
    assert!(
        floor
            .iter()
            .flat_map(|&at| beside(at))
            .all(|at| world.get(&at).is_none_or(|tile| tile.0 != name('_')))
    );
}
