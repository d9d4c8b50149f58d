//! Setting tiles.

use std::collections::{BTreeSet, HashMap};

use bevy_wfc_chunk::{ChunkPos, EditError, EditOptions, Land, Pose, Stamp};
use proptest::{prelude::*, sample::Index};

use crate::support::{model::*, *};

/// Five terrains in a row, of which the world has only the first.
fn flat(settings: &str) -> Land {
    let weights = r#"ground: [["t0"]], weights: {"t1": 0, "t2": 0, "t3": 0, "t4": 0},"#;
    Land::new(
        proof(&sets::slope(5).to_ron(&format!(
            "generator: Layered, chunk_size: 4, {weights} {settings}"
        ))),
        1,
    )
}

fn one(x: i64, y: i64, name: &str) -> Stamp {
    Stamp::new().with_tile(at(x, y), name, None)
}

/// The fewest of the eight cells around the origin that must change, from trying every choice of them.
fn fewest_changes(model: &Model, before: &Cells, piece: Piece) -> Option<u32> {
    let around = [
        (0, 0),
        (1, 0),
        (2, 0),
        (0, 1),
        (2, 1),
        (0, 2),
        (1, 2),
        (2, 2),
    ];
    let is_enough = |&freed: &u32| {
        let old = before
            .iter()
            .map(|(&(x, y), (name, pose))| ((x + 1, y + 1), (number(name), *pose)));
        let mut fixed = HashMap::from_iter(old);
        for (bit, cell) in around.iter().enumerate() {
            if freed >> bit & 1 == 1 {
                fixed.remove(cell);
            }
        }
        fixed.insert((1, 1), piece);
        model.can_fill((3, 3), (false, false), &fixed)
    };
    let mut choices = Vec::from_iter(0..256u32);
    choices.sort_by_key(|freed| freed.count_ones());
    choices.into_iter().find(is_enough).map(u32::count_ones)
}

proptest! {
    #![proptest_config(seeded(sized(30, 80)))]

    #[test]
    fn an_edit_changes_the_fewest_tiles_or_none(
        (generator, model) in sets::proved(), pick: Index, seed: u64,
    ) {
        let (tile, pose) = *pick.get(&model.pieces());
        let mut land = Land::new(proof(&model.to_ron(&format!("generator: {generator}, chunk_size: 3,"))), seed);
        let before = window(&mut land, (-4, -4), 9);
        let stamp = Stamp::new().with_tile(at(0, 0), format!("t{tile}"), Pose::ALL[usize::from(pose)]);
        let result = land.edit(&stamp, EditOptions::default().with_radius(1));
        let after = window(&mut land, (-4, -4), 9);
        model.assert_allows(&after);

        let changed = BTreeSet::from_iter(before.keys().filter(|cell| before[cell] != after[cell]).map(|&(x, y)| at(x, y)));
        match fewest_changes(&model, &before, (tile, pose)) {
            Some(fewest) => {
                prop_assert_eq!(&after[&(0, 0)], &(format!("t{tile}"), pose));
                prop_assert_eq!(&BTreeSet::from_iter(result.unwrap().changed().to_vec()), &changed);
                prop_assert_eq!(changed.iter().filter(|&&cell| cell != at(0, 0)).count() as u32, fewest);
            }
            None => prop_assert_eq!((result, changed.len()), (Err(EditError::NoRoom(1)), 0)),
        }
    }
}

#[test]
fn the_neighbourhood_grows_until_it_fits_and_outlives_unloading() {
    let mut land = flat("");
    assert_eq!(
        land.edit(&one(0, 0, "t4"), EditOptions::default().with_radius(2)),
        Err(EditError::NoRoom(2))
    );
    assert_eq!(
        land.set_tile(at(0, 0), "t4", None).unwrap().changed().len(),
        25
    );
    square(3).into_iter().for_each(|chunk| land.release(chunk));
    assert!(land.tile(at(0, 0)).is_none());
    for ((x, y), (name, _)) in window(&mut land, (-9, -9), 19) {
        assert_eq!(number(&name) as i64, (4 - x.abs() - y.abs()).max(0));
    }
}

#[test]
fn pins_and_earlier_edits_hold_unless_told_otherwise() {
    let mut land = flat(r#"pins: [(at: (0, 0), tile: "t0")],"#);
    land.set_tile(at(20, 0), "t0", None).unwrap();
    let before = window(&mut land, (-8, -8), 40);
    let pinned = EditError::Pinned(at(0, 0));
    let edited = EditError::Edited(at(20, 0));
    for (x, error) in [
        (0, &pinned),
        (1, &pinned),
        (3, &pinned),
        (21, &edited),
        (23, &edited),
    ] {
        assert_eq!(land.set_tile(at(x, 0), "t4", None).as_ref(), Err(error));
    }

    let over_edits = EditOptions::default().with_overwrite_edits(true);
    assert_eq!(land.edit(&one(1, 0, "t4"), over_edits), Err(pinned));
    assert!(window(&mut land, (-8, -8), 40) == before);

    land.edit(&one(21, 0, "t4"), over_edits).unwrap();
    land.edit(
        &one(1, 0, "t4"),
        EditOptions::default().with_overwrite_pins(true),
    )
    .unwrap();
    assert_eq!([0, 20].map(|x| name_at(&mut land, x, 0)), ["t3", "t3"]);
    // Neither is held any longer, and a cell that was set may be set again.
    for x in [1, 21] {
        land.set_tile(at(x, 0), "t0", None).unwrap();
    }
    sets::slope(5).assert_allows(&window(&mut land, (-8, -8), 40));
}

#[test]
fn an_edit_that_cannot_be_says_why() {
    let mut land = flat("");
    for unknown in [("lava", None), ("t1", Some(Pose::turned(2)))] {
        let stamp = one(0, 0, "t1").with_tile(at(5, 5), unknown.0, unknown.1);
        let error = land.edit(&stamp, EditOptions::default()).unwrap_err();
        assert!(
            matches!(error, EditError::UnknownTile { name, pose, .. } if (&*name, pose) == unknown)
        );
    }
    for (stamp, error) in [
        (
            one(0, 0, "t1").with_tile(at(0, 1), "t3", None),
            EditError::Clash(at(0, 0), at(0, 1)),
        ),
        (
            one(0, 0, "t0").with_tile(at(0, 2), "t4", None),
            EditError::NoRoom(12),
        ),
        (
            one(0, 0, "t1").with_tile(at(256, 0), "t1", None),
            EditError::OutOfRange,
        ),
        (one(i64::MIN, i64::MAX, "t1"), EditError::OutOfRange),
    ] {
        assert_eq!(land.edit(&stamp, EditOptions::default()), Err(error));
    }
    assert!(
        land.edit(&Stamp::new(), EditOptions::default())
            .unwrap()
            .changed()
            .is_empty()
    );
    assert_eq!(share(&window(&mut land, (-5, -5), 15), "t0"), 1.0);
}

#[test]
fn a_refused_edit_leaves_no_trace_in_later_wavefront_land() {
    let text = sets::slope(3).to_ron(r#"chunk_size: 5, pins: [(at: (5, 5), tile: "t0")],"#);
    let mut land = Land::new(proof(&text), 1);
    assert_eq!(
        land.set_tile(at(4, 5), "t2", None),
        Err(EditError::Pinned(at(5, 5)))
    );
    land.request(square(2));
    land.finish();
    assert!(cells(&land, square(2)) == world(proof(&text), 1, 2));
}

#[test]
fn edits_hold_against_chunks_that_other_threads_are_generating() {
    let model = sets::roads();
    for generator in GENERATORS {
        let mut land = Land::new(
            proof(&model.to_ron(&format!("generator: {generator}, chunk_size: 7,"))),
            2,
        );
        land.request(square(8));
        let spots = Vec::from_iter((-7..7).map(|step| (7 * step, 7 * step + 6)));
        std::thread::scope(|threads| {
            for worker in [land.worker(), land.worker()] {
                threads.spawn(move || while worker.generate_next() {});
            }
            for &(x, y) in &spots {
                land.set_tile(at(x, y), "t4", Pose::turned(3)).unwrap();
            }
        });
        land.set_tile(at(62, 62), "t5", None).unwrap();
        land.request(square(10));
        land.finish();
        let cells = cells(&land, square(10));
        model.assert_allows(&cells);
        assert!(
            spots.iter().all(|spot| cells[spot] == ("t4".into(), 3)) && cells[&(62, 62)].0 == "t5"
        );
    }
}

#[test]
fn fetch_gives_the_tile_that_a_request_would() {
    for generator in GENERATORS {
        let proof = proof(&sets::roads().to_ron(&format!("generator: {generator},")));
        let mut fetched = Land::new(proof.clone(), 3);
        let mut requested = Land::new(proof, 3);
        assert!(fetched.tile(at(-900, 70)).is_none());
        let expected = window(&mut requested, (-900, 70), 1);
        assert_eq!(name_at(&mut fetched, -900, 70), expected[&(-900, 70)].0);
        let chunk = [ChunkPos::new(-28, 2)];
        assert!(cells(&fetched, chunk) == cells(&requested, chunk));
    }
}

#[test]
fn a_tile_that_was_set_with_no_pose_turns_to_make_room() {
    for generator in GENERATORS {
        let mut land = Land::new(
            proof(&sets::roads().to_ron(&format!("generator: {generator},"))),
            1,
        );
        land.set_tile(at(0, 0), "t2", None).unwrap();
        for (cell, pose) in [(at(1, 0), 1), (at(1, 0), 0)] {
            land.set_tile(cell, "t2", Pose::ALL[usize::from(pose)])
                .unwrap();
            let tile = land.tile(at(0, 0)).unwrap();
            assert_eq!((tile.name(), tile.pose().number() % 2), ("t2", pose));
        }
        assert_eq!(
            land.set_tile(at(1, 1), "t0", None),
            Err(EditError::Edited(at(1, 0)))
        );
    }
}

#[test]
fn a_tile_that_is_set_where_a_pin_has_it_is_held_as_an_edit_too() {
    let mut land = flat(r#"pins: [(at: (0, 0), tile: "t0")],"#);
    let over_pins = EditOptions::default().with_overwrite_pins(true);
    assert_eq!(
        land.edit(&one(0, 0, "t0").with_tile(at(1, 0), "t2", None), over_pins),
        Err(EditError::Clash(at(0, 0), at(1, 0)))
    );
    assert!(
        land.set_tile(at(0, 0), "t0", None)
            .unwrap()
            .changed()
            .is_empty()
    );
    assert_eq!(
        land.edit(&one(1, 0, "t2"), over_pins),
        Err(EditError::Edited(at(0, 0)))
    );
    assert_eq!(
        land.set_tile(at(0, 0), "t1", None),
        Err(EditError::Pinned(at(0, 0)))
    );
}
