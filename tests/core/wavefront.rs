//! Walks through Wavefront worlds.

use std::{cell::RefCell, collections::BTreeSet, thread};

use bevy_wfc_chunk::{CellPos, ChunkPos, Land, Side};
use proptest::{collection::vec, prelude::*, test_runner::TestRunner};

use crate::support::{model::Model, *};

#[derive(Clone, Debug)]
enum Move {
    Step(i64, i64),
    Teleport(i64, i64),
    /// Around a hole, and then into it.
    Loop,
}

fn path(moves: &[Move]) -> Vec<ChunkPos> {
    let mut path = vec![ChunkPos::default()];
    for each in moves {
        let ChunkPos { x, y } = path[path.len() - 1];
        let offsets = match *each {
            Move::Step(dx, dy) => vec![(dx, dy)],
            Move::Teleport(to_x, to_y) => vec![(to_x - x, to_y - y)],
            Move::Loop => vec![
                (1, 0),
                (2, 0),
                (2, 1),
                (2, 2),
                (1, 2),
                (0, 2),
                (0, 1),
                (1, 1),
            ],
        };
        path.extend(
            offsets
                .into_iter()
                .map(|(dx, dy)| ChunkPos::new(x + dx, y + dy)),
        );
    }
    path
}

fn walking() -> impl Strategy<Value = Move> {
    prop_oneof![6 => (-1..2i64, -1..2i64).prop_map(|(x, y)| Move::Step(x, y)), 1 => Just(Move::Loop)]
}

fn any_move() -> impl Strategy<Value = Move> {
    prop_oneof![
        walking(),
        (-3..4i64, -3..4i64).prop_map(|(x, y)| Move::Teleport(x, y))
    ]
}

fn request_around(land: &mut Land, path: &[ChunkPos], radius: i64) {
    for at in path {
        land.request(
            square(radius)
                .iter()
                .map(|near| ChunkPos::new(at.x + near.x, at.y + near.y)),
        );
    }
}

/// All chunks near a path, which may be more than were asked for.
fn existing(land: &Land, path: &[ChunkPos]) -> BTreeSet<ChunkPos> {
    let near = |at: &ChunkPos| {
        Vec::from_iter(
            square(3)
                .iter()
                .map(|near| ChunkPos::new(at.x + near.x, at.y + near.y)),
        )
    };
    path.iter()
        .flat_map(near)
        .filter(|&at| land.is_ready(at))
        .collect()
}

fn assert_waves_continue(land: &Land, at: ChunkPos) {
    let size = land.proof().chunk_size();
    let waves = land.waves(at).unwrap();
    let in_world = |at: ChunkPos, side| {
        let (x, y) = land.waves(at).unwrap().border_starts().cell(side).unwrap();
        (
            at.x * i64::from(size) + i64::from(x),
            at.y * i64::from(size) + i64::from(y),
        )
    };
    for side in Side::COMPASS {
        let (x, y) = waves.border_starts().cell(side).unwrap();
        assert!(
            [x, y]
                .iter()
                .all(|along| [0, size / 2, size - 1].contains(along))
        );
        let border = (0..size).map(|along| {
            if side.offset().0 == 0 {
                (along, y)
            } else {
                (x, along)
            }
        });
        assert_eq!(
            border.map(|(x, y)| waves.ring(x, y)).min(),
            Some(waves.ring(x, y))
        );
        if waves.case().has(side) {
            let own = in_world(at, side);
            let theirs = in_world(at.neighbor(side), side.opposite());
            assert_eq!((theirs.0 - own.0, theirs.1 - own.1), side.offset());
            assert_eq!(waves.ring(x, y), 0);
        }
    }
}

#[test]
fn walks_reach_all_cases_and_place_no_forbidden_pair() {
    let cases = RefCell::new(BTreeSet::new());
    let sizes = proptest::sample::select(vec![1, 3, 5, 7, 9, 11]);
    let walks = (
        sets::accepted(),
        sizes,
        any::<u64>(),
        vec(any_move(), 1..30),
    );
    let check = |(model, size, seed, moves): (Model, u32, u64, Vec<Move>)| {
        let mut land = Land::new(proof(&model.to_ron(&format!("chunk_size: {size},"))), seed);
        let path = path(&moves);
        for step in 1..=path.len() {
            let at = path[step - 1];
            let was_there = existing(&land, &path[step - 1..step]);
            land.request([at]);
            land.finish();
            let case = land.waves(at).unwrap().case();
            for side in Side::COMPASS
                .into_iter()
                .filter(|_| !was_there.contains(&at))
            {
                assert_eq!(case.has(side), land.is_ready(at.neighbor(side)));
            }
            cases.borrow_mut().insert(case);
        }
        let chunks = existing(&land, &path);
        chunks
            .iter()
            .for_each(|&at| assert_waves_continue(&land, at));
        model.assert_allows(&cells(&land, chunks));
        Ok(())
    };
    TestRunner::new(seeded(sized(50, 150)))
        .run(&walks, check)
        .unwrap();
    assert_eq!(cases.borrow().len(), 16);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_walk_has_one_empty_case_and_is_the_same_on_one_thread_and_on_four(
        moves in vec(walking(), 1..40), radius in 0..3i64, seed: u64,
    ) {
        let path = path(&moves);
        let [mut alone, mut shared] = [(); 2].map(|()| Land::new(proof(COAST), seed));
        for &at in &path {
            request_around(&mut alone, &[at], radius);
            alone.finish();
        }
        request_around(&mut shared, &path, radius);
        thread::scope(|scope| {
            for worker in [(); 4].map(|()| shared.worker()) {
                scope.spawn(move || while worker.generate_next() {});
            }
        });

        let chunks = existing(&alone, &path);
        let is_empty = |&&at: &&ChunkPos| alone.waves(at).unwrap().case().is_empty();
        prop_assert_eq!(chunks.iter().filter(is_empty).count(), 1);
        prop_assert_eq!(cells(&alone, chunks), cells(&shared, existing(&shared, &path)));
    }
}

#[test]
fn cells_are_drawn_from_the_recorded_start() {
    // "a" is drawn wherever it fits, so it lies on the parity of the cell that is decided first.
    let text = r#"(chunk_size: 7, tiles: [
        (name: "a", neighbors: ["b"]), (name: "b", weight: 0, neighbors: ["a", "b"]),
    ])"#;
    let mut land = Land::new(proof(text), 0);
    land.request([
        ChunkPos::new(0, 0),
        ChunkPos::new(1, 0),
        ChunkPos::new(1, 1),
    ]);
    land.finish();
    let cells = cells(&land, existing(&land, &[ChunkPos::default()]));
    assert!(
        cells
            .iter()
            .all(|((x, y), (name, _))| (name == "a") == ((x + y) % 2 == 0))
    );
}

#[test]
fn a_chunk_is_never_made_twice() {
    let mut land = grown(proof(COAST), 5, 0);
    let before = cells(&land, square(0));
    land.request(square(2));
    assert_eq!(land.worker().waiting(), 24);
    land.finish();
    assert_eq!(cells(&land, square(0)), before);
}

#[test]
fn more_variants_than_a_byte_holds_stay_apart() {
    let list = |tile| {
        if tile == 0 {
            (0..300).collect()
        } else {
            vec![0]
        }
    };
    let model = Model::of_lists((0..300).map(list).collect());
    let cells = world(proof(&model.to_ron("")), 0, 1);
    model.assert_allows(&cells);
    assert!(share(&cells, "t299") > 0.0);
}

#[test]
fn negative_and_extreme_positions_work() {
    let mut land = Land::new(proof(COAST), 0);
    for (x, chunk) in [
        (-1, -1),
        (-5, -1),
        (-6, -2),
        (4, 0),
        (i64::MIN, i64::MIN / 5 - 1),
    ] {
        let cell = CellPos::new(x, 0);
        assert_eq!(land.chunk_of(cell), ChunkPos::new(chunk, 0));
        land.request([land.chunk_of(cell), ChunkPos::new(i64::MAX, i64::MIN)]);
        land.finish();
        assert!(land.tile(cell).is_some());
    }
}

#[test]
fn allocations_do_not_grow_with_the_cells() {
    let allocations = |size: &str| {
        let mut land = Land::new(proof(&COAST.replace("5", size)), 0);
        land.request(square(0));
        allocation_counter::measure(|| land.finish()).count_total
    };
    // The smaller one is large enough to need every table.
    assert!(allocations("255") < allocations("55") + 20);
}
