//! The validator against a literal enumeration.

use bevy_wfc_chunk::{Code, Report, WitnessTile};
use proptest::{prelude::*, test_runner::TestRunner};

use crate::support::{
    model::{Model, number},
    *,
};

/// Checks the verdicts and every witness, and returns the size of the smallest jam.
fn assert_agrees(model: &Model, report: &Report) -> Option<usize> {
    let smallest = model.smallest_jam();
    assert_eq!(report.any_order(), Some(smallest.is_none()), "{report}");
    assert_eq!(report.is_accepted(), smallest.is_none(), "{report}");
    assert_eq!(report.single_wave(), Some(model.single_wave()), "{report}");

    let no_fits = || {
        report
            .findings()
            .iter()
            .filter(|finding| finding.code() == Code::NoFit)
    };
    assert_eq!(
        no_fits().next().map(|first| first.witness().len()),
        smallest
    );
    for finding in no_fits() {
        let placed = |tile: &WitnessTile| {
            (
                tile.side().offset(),
                (number(tile.name()), tile.pose().number()),
            )
        };
        let around: Vec<_> = finding.witness().iter().map(placed).collect();
        assert!(
            around.windows(2).all(|pair| pair[0].0 != pair[1].0),
            "{finding}"
        );
        assert!(!model.something_fits(&around), "{finding}");
        for spared in 0..around.len() {
            let others = [&around[..spared], &around[spared + 1..]].concat();
            assert!(model.something_fits(&others), "{finding}");
        }
    }
    smallest
}

fn compare(sets: impl Strategy<Value = Model>, cases: u32, jams_expected: &[Option<usize>]) {
    let seen = std::cell::RefCell::new(Vec::new());
    let check = |model: Model| {
        seen.borrow_mut()
            .push(assert_agrees(&model, &report(&model.to_ron(""))));
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&sets, check).unwrap();
    for jam in jams_expected {
        assert!(
            seen.borrow().contains(jam),
            "no set had a smallest jam of {jam:?}"
        );
    }
}

#[test]
fn plain_lists() {
    compare(
        sets::plain_lists(),
        sized(300, 1000),
        &[None, Some(1), Some(2), Some(3), Some(4)],
    );
}

#[test]
fn lists_per_side_with_poses() {
    compare(
        sets::lists_per_side(),
        sized(100, 300),
        &[None, Some(1), Some(2), Some(3)],
    );
}

#[test]
fn loose_sockets_with_poses() {
    compare(sets::loose_sockets(), 200, &[Some(1), Some(2), Some(3)]);
}

#[test]
fn nearly_complete_sockets() {
    compare(
        sets::nearly_complete_sockets(),
        sized(8, 25),
        &[None, Some(4)],
    );
}

#[test]
fn sets_of_fewer_than_four_tiles_are_all_judged() {
    for tiles in 1..4u32 {
        let lists = 2usize.pow(tiles) - 1;
        for code in 0..lists.pow(tiles) {
            let mask = |tile| code / lists.pow(tile) % lists + 1;
            let list = |tile| {
                (0..tiles as usize)
                    .filter(|other| mask(tile) >> other & 1 == 1)
                    .collect()
            };
            let model = Model::of_lists((0..tiles).map(list).collect());
            assert_agrees(&model, &report(&model.to_ron("")));
        }
    }
}

#[test]
fn any_order_is_reported_under_layered_too() {
    for terrains in 2..6 {
        let model = sets::slope(terrains);
        assert_eq!(
            report(&model.to_ron("generator: Layered,")).any_order(),
            Some(model.smallest_jam().is_none())
        );
    }
}

#[test]
fn single_wave_follows_from_any_order_with_six_sides() {
    let stacked = |text: &str| report(&text.replacen('(', "(levels: 2,", 1)).single_wave();
    assert_eq!([stacked(COAST), stacked(TORN)], [Some(true), None]);
}

#[test]
fn one_jam_is_found_among_more_tiles_than_a_word_holds() {
    let culprits = [3, 64, 129, 199];
    let objects = |culprit: usize, other: usize| culprits[other % 4] == culprit;
    let list = |a| {
        (0..200)
            .filter(|&b| !objects(a, b) && !objects(b, a))
            .collect()
    };
    let report = report(&Model::of_lists((0..200).map(list).collect()).to_ron(""));
    assert_eq!(only_finding(&report).tiles(), ["t3", "t64", "t129", "t199"]);
}

proptest! {
    #![proptest_config(seeded(sized(10, 25)))]

    #[test]
    fn pasting_the_suggested_lines_mends_a_socket_set(model in sets::nearly_complete_sockets()) {
        let mut text = model.to_ron("");
        for _round in 0..6 {
            let report = report(&text);
            let lines: String = report.findings().iter().filter_map(|each| each.suggestion()).collect();
            text.insert_str(text.len() - "])".len(), &lines);
        }
        prop_assert!(report(&text).is_accepted(), "{}", report(&text));
    }
}

#[test]
fn a_tile_that_allows_nothing_hides_no_other_jam() {
    let report = report(
        r#"(tiles: [
        (name: "water", neighbors: ["water", "mute"]),
        (name: "rock", neighbors: ["rock"]),
        (name: "mute", neighbors: ["rock"]),
    ])"#,
    );
    let no_fits = report
        .findings()
        .iter()
        .filter(|each| each.code() == Code::NoFit);
    assert_eq!(
        Vec::from_iter(no_fits.map(|each| each.tiles().join(" "))),
        ["mute", "water rock"]
    );
}
