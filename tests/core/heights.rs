//! Worlds that follow a height map.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use bevy_wfc_chunk::{CellPos, ChunkPos, HeightFn, Land, Pose, Proof, SaveError, Stamp, Tileset};
use proptest::prelude::*;

use crate::support::{stack::*, *};

fn hilly(height: &str) -> Proof {
    proof(&hills().to_ron(&format!(
        "generator: Layered, chunk_size: 8, height: ({height}),"
    )))
}

fn following(proof: &Proof, target: fn(CellPos, u64) -> i32) -> Proof {
    proof
        .clone()
        .with_height_fn(HeightFn::new(1, target))
        .unwrap()
}

fn white_noise(cell: CellPos, seed: u64) -> i32 {
    let mixed = (cell.x as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        ^ (cell.y as u64).wrapping_mul(0xc2b2_ae3d_27d4_eb4f)
        ^ seed;
    (mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as i32 % 90
}

const TARGETS: [fn(CellPos, u64) -> i32; 5] = [
    white_noise,
    |cell, _| {
        if cell.x + cell.y / 3 > 0 {
            i32::MAX
        } else {
            i32::MIN
        }
    },
    |cell, _| {
        if (cell.x.div_euclid(90) + cell.y.div_euclid(70)) % 2 == 0 {
            40
        } else {
            -40
        }
    },
    |cell, _| {
        if cell.x % 128 == 0 && cell.y % 128 == 0 {
            999
        } else {
            -999
        }
    },
    |cell, seed| (cell.x / 2 % 77) as i32 + white_noise(cell, seed) % 3,
];

/// The height of a point of the lattice.
fn height(land: &Land, spacing: i64, x: i64, y: i64) -> i32 {
    land.levels_at(at(x * spacing, y * spacing)).start
}

#[test]
fn neighbouring_points_differ_by_exactly_one_whatever_the_target() {
    let plain = hilly("amplitude: 40, scale: 100, spacing: 2");
    let pinned = plain
        .clone()
        .with_pins(&Stamp::new().with_tile(at(100, 140), "t2", None))
        .unwrap();
    let proofs = TARGETS
        .iter()
        .flat_map(|&target| [following(&plain, target), following(&pinned, target)]);
    for (proof, far) in proofs
        .chain([plain.clone()])
        .zip([0, 0, 1 << 40].into_iter().cycle())
    {
        let land = Land::new(proof, 3);
        let rows = Vec::from_iter(
            (-70..130).map(|y| Vec::from_iter((-70..130).map(|x| height(&land, 2, far + x, y)))),
        );
        for (row, next) in rows.iter().zip(&rows[1..]) {
            assert!(row.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1));
            assert!(
                row.iter()
                    .zip(next)
                    .all(|(a, b)| a.abs_diff(*b) == 1 && (-41..=40).contains(a))
            );
        }
    }
}

#[test]
fn a_target_that_is_nowhere_too_steep_is_followed_over_hundreds_of_levels() {
    let land = Land::new(
        following(&hilly("amplitude: 300, spacing: 4"), |cell, _| {
            ((cell.x + cell.y) / 4) as i32
        }),
        1,
    );
    for (x, y) in [(0, 0), (5, -2), (290, 9), (-100, -200)] {
        assert_eq!(i64::from(height(&land, 4, x, y)), x + y);
    }
}

#[test]
fn noise_makes_hills_that_move_with_the_seed() {
    let proof = hilly("amplitude: 30");
    let [one, other] = [1, 2].map(|seed| {
        let land = Land::new(proof.clone(), seed);
        Vec::from_iter((0..1500).map(|x| height(&land, 8, x, 0)))
    });
    assert!(one != other && BTreeSet::from_iter(one).len() > 30);
}

proptest! {
    #![proptest_config(seeded(sized(8, 40)))]

    #[test]
    fn every_pair_on_slopes_is_allowed_and_no_order_matters(
        stack in prop_oneof![Just(hills()), stacks()], spacing in 2..7, target in 0..TARGETS.len(), has_biomes: bool, seed: u64,
    ) {
        let stack = Stack { fills: [Some(0), Some(1)], ..stack };
        let biomes = if has_biomes { r#"biomes: [(name: "a", scale: 9), (name: "b", scale: 9, weights: {"t0": 0})],"# } else { "" };
        let text = stack.to_ron(&format!("generator: Layered, chunk_size: 7, height: (amplitude: 30, spacing: {spacing}), {biomes}"));
        let Ok(proof) = Tileset::from_ron(&text).validate() else {
            prop_assert!(stack.faces != hills().faces);
            return Ok(());
        };
        let proof = following(&proof, TARGETS[target]);
        let mut land = Land::new(proof.clone(), seed);
let mut other = Land::new(proof, seed);
        other.request(square(2).into_iter().rev());
        other.finish();
        let cells = volume(&mut land, (-14, -14), 28, 2);
        stack.assert_allows(&cells);
        prop_assert!(cells == volume(&mut other, (-14, -14), 28, 2));
    }
}

#[test]
fn pins_edits_and_saves_work_on_slopes() {
    let cliff = following(&hilly("amplitude: 50, spacing: 3"), TARGETS[1]);
    let stairs = Stamp::new()
        .with_rows(at(300, 5).with_level(1), [["t3"; 9]])
        .with_tile(at(304, 8), "t5", Pose::turned(2));
    let proof = cliff.clone().with_pins(&stairs).unwrap();
    for seed in 0..4 {
        let mut land = Land::new(proof.clone(), seed);
        let high = land.levels_at(at(3000, 0)).start;
        assert!(high >= 49);
        land.set_tile(at(3000, 0).with_level(high + 1), "t5", Pose::turned(3))
            .unwrap();
        let snapshot = land.snapshot().unwrap();
        assert_eq!(
            Land::from_snapshot(&hilly("spacing: 5"), &snapshot).unwrap_err(),
            SaveError::HeightFnVersion(1)
        );

        let mut land = Land::from_snapshot(&cliff, &snapshot).unwrap();
        let mut cells = volume(&mut land, (280, -15), 48, 2);
        cells.extend(volume(&mut land, (2990, -10), 20, 2));
        hills().assert_allows(&cells);
        assert!((300..309).all(|x| cells[&(x, 5, 1)].0 == 3));
        assert_eq!(
            [cells[&(304, 8, 1)], cells[&(3000, 0, high + 2)]],
            [(6, 2), (6, 3)]
        );
    }
}

#[test]
fn a_chunk_costs_the_same_at_any_altitude() {
    let [low, high] = [|_, _| 0, |_, _| 100].map(|target| {
        let mut land = Land::new(following(&hilly("amplitude: 100"), target), 1);
        let cost = allocation_counter::measure(|| assert!(land.fetch(at(0, 0)).is_some()));
        (
            cost.bytes_total,
            land.tiles(ChunkPos::new(0, 0)).unwrap().count(),
        )
    });
    assert!(
        low.1 == high.1 && low.0.abs_diff(high.0) < low.0 / 20,
        "{low:?} and {high:?}"
    );
}

#[test]
fn a_set_that_cannot_climb_is_refused_with_the_shape() {
    let rock = (0, None);
    let air = (1, None);
    // The surface touches only itself, so it stays on one level.
    let plains = Stack::new(
        &[
            ([0; 4], [rock, rock]),
            ([1; 4], [air, air]),
            ([2; 4], [air, rock]),
        ],
        3,
        [Some(0), Some(1)],
    );
    proof(&plains.to_ron("generator: Layered,"));
    let text = plains.to_ron("generator: Layered, height: (spacing: 6),");
    let refusal = report(&text);
    let finding = only_finding(&refusal);
    assert_eq!(
        (finding.code().name(), finding.message()),
        (
            "cannot-climb",
            "these tiles cannot fill 6x6 cells of a slope that rises to the north-east"
        )
    );
    assert!(pointed_at(&text, finding).starts_with("height"));

    let unfit = Stack {
        fills: [Some(0), Some(2)],
        levels: 1,
        ..hills()
    };
    assert!(
        report(&unfit.to_ron("generator: Layered, height: (spacing: 6),"))
            .to_string()
            .contains("may not have itself above it")
    );
    let level = proof(&hills().to_ron("generator: Layered,"));
    assert_eq!(
        codes(
            &level
                .with_height_fn(HeightFn::new(1, |_, _| 0))
                .unwrap_err()
        ),
        ["missing-field"]
    );
}

#[test]
fn the_edges_of_the_world_have_heights_too() {
    let mut land = Land::new(hilly("amplitude: 9, spacing: 32"), 1);
    for (x, y) in [(i64::MAX, i64::MIN), (i64::MIN, i64::MAX)] {
        assert!(
            land.fetch(at(x, y).with_level(i32::MIN))
                .is_some_and(|tile| tile.name() == "t0")
        );
    }
}

#[test]
fn the_city_is_accepted_and_has_all_its_tiles() {
    let proof = shipped_proof("city.tileset.ron");
    assert!(proof.report().findings().is_empty(), "{}", proof.report());
    let land = grown(proof.clone(), 7, 3);
    let names = BTreeSet::from_iter(
        square(3)
            .into_iter()
            .flat_map(|chunk| land.tiles(chunk).unwrap())
            .map(|tile| tile.name()),
    );
    assert_eq!(names.len(), proof.tiles().len(), "{names:?}");
    assert!(land.block_counts().fallback_share() < 0.05);
}

/// Rock, air and grass on a height map, with more tiles and fields.
fn grassland(tiles: &[(&str, &str, &str, &str)], fields: &str) -> String {
    let basic = [
        ("rock", "-", "-", "weight: 0,"),
        ("air", "-", "-", ""),
        ("grass", "-", "-", ""),
    ];
    let tiles = basic.iter().chain(tiles).map(|(name, north, south, more)| {
        let up = if *name == "rock" { "rock" } else { "air" };
let down = if *name == "air" { "air" } else { "rock" };
        format!(r#"(name: "{name}", {more} sockets: (north: "{north}", east: "-", south: "{south}", west: "-", up: "{up}", down: "{down}")),"#)
    });
    format!(
        r#"(generator: Layered, levels: 3, below: "rock", above: "air", height: (spacing: 8), {fields} tiles: [{}])"#,
        String::from_iter(tiles)
    )
}

#[test]
fn dead_ends_are_reported_on_slopes_too() {
    let text = grassland(
        &[("stub", "x", "-", "")],
        r#"pins: [(at: (0, 0), tile: "stub")],"#,
    );
    let report = report(&text);
    assert_eq!(codes(&report), ["pin-unjoined", "unused-tile"]);
    assert!(report.findings()[0].message().contains("can never appear"));
}

#[test]
fn a_pin_on_slopes_is_told_the_levels_of_its_column() {
    let pinned = |x: i64, level: i32| {
        report(&grassland(
            &[("hut", "-", "-", "levels: [0],")],
            &format!(r#"pins: [(at: ({x}, 0), tile: "hut", level: {level})],"#),
        ))
    };
    assert!(pinned(0, 0).is_accepted() && pinned(8, -1).is_accepted());
    assert!(only_finding(&pinned(8, 0)).notes()[0].ends_with("it can stand on -1"));
    assert!(only_finding(&pinned(0, -1)).notes()[0].ends_with("it can stand on 0"));
    assert_eq!(codes(&pinned(0, -2)), ["bad-value"]);
}

#[test]
fn roads_that_the_slopes_fix_for_every_seed_are_warned_of() {
    let stairs = r#"tiles: [
        (name: "stairs", turn: true, sockets: (north: "-", east: "-", south: "x", west: "-", up: ("s", 0), down: "rock")),
        (name: "top", turn: true, sockets: (north: "x", east: "-", south: "-", west: "-", up: "air", down: ("s", 0))),"#;
    let endless =
        grassland(&[("road", "x", "x", "turn: true, weight: 20,")], "").replace("tiles: [", stairs);
    assert_eq!(codes(&report(&endless)), ["rigid"]);
}

#[test]
fn a_height_asks_only_for_the_targets_that_could_matter() {
    static CALLS: AtomicU64 = AtomicU64::new(0);
    let counted = following(&hilly("amplitude: 500, spacing: 2"), |_, _| {
        CALLS.fetch_add(1, Relaxed);
        0
    });
    let land = Land::new(counted, 0);
    assert_eq!(height(&land, 2, 10, 10), 0);
    // A pit of 500 levels matters from 500 steps away, and half a million points are that near.
    let first = CALLS.load(Relaxed);
    assert!(first < 700_000, "{first}");
    height(&land, 2, 40, 10);
    assert!(CALLS.load(Relaxed) - first < first / 10);
}
