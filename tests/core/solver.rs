//! Finite regions.

use std::{cell::RefCell, collections::HashMap};

use bevy_wfc_chunk::{
    CellChoice, CellPos, Pose, Region, Side, SolveError, SolveOptions, Solver, Tileset,
};
use proptest::{collection::vec, prelude::*, sample::Index, test_runner::TestRunner};

use crate::support::{model::Model, *};

const CHOICES: [CellChoice; 3] = [
    CellChoice::Entropy,
    CellChoice::FewestOptions,
    CellChoice::Scanline,
];

fn solver(model: &Model) -> Solver {
    Solver::new(Tileset::from_ron(&model.to_ron(""))).unwrap()
}

/// The map with a copy of its first column and row past the edges that wrap.
fn with_seams(mut cells: Cells, (width, height): (i64, i64), wraps: (bool, bool)) -> Cells {
    for ((x, y), tile) in cells.clone() {
        if wraps.0 && x == 0 {
            cells.insert((width, y), tile.clone());
        }
        if wraps.1 && y == 0 {
            cells.insert((x, height), tile);
        }
    }
    cells
}

#[test]
fn impossible_means_what_brute_force_says() {
    let sets = prop_oneof![3 => sets::wang_tiles(), 1 => sets::loose_sockets(), 1 => sets::lists_per_side()];
    let given = vec((-1..5i64, -1..4i64, any::<Index>()), 0..3);
    let options = (any::<u64>(), 0..3usize, any::<bool>());
    let outcomes = RefCell::new([0, 0]);
    let cases = (
        sets,
        (1..5i64, 1..4i64),
        any::<(bool, bool)>(),
        given,
        options,
    );
    let result = TestRunner::new(seeded(sized(500, 1500))).run(
        &cases,
        |(model, size, wraps, given, options)| {
            let mut region = Region::new(size.0 as u32, size.1 as u32).with_wrap(wraps.0, wraps.1);
            let is_on = |at: i64, size: i64, wraps: bool| {
                (-i64::from(!wraps)..size + i64::from(!wraps)).contains(&at)
            };
            let mut fixed = HashMap::new();
            for (x, y, index) in given
                .into_iter()
                .filter(|&(x, y, _)| is_on(x, size.0, wraps.0) && is_on(y, size.1, wraps.1))
            {
                let piece = *index.get(&model.pieces());
                fixed.insert((x, y), piece);
                region = region.with_tile(
                    CellPos::new(x, y),
                    format!("t{}", piece.0),
                    Pose::ALL[usize::from(piece.1)],
                );
            }
            let options = (SolveOptions::default().with_seed(options.0))
                .with_cell_choice(CHOICES[options.1])
                .with_least_conflicting(options.2);
            let result = solver(&model).solve(&region, options);
            outcomes.borrow_mut()[usize::from(result.is_ok())] += 1;
            match result {
                Ok(solution) => {
                    let cells = solved(&solution);
                    let pieces = cells
                        .iter()
                        .map(|(&at, (name, pose))| (at, (model::number(name), *pose)));
                    let whole: HashMap<_, _> = fixed.clone().into_iter().chain(pieces).collect();
                    prop_assert!(fixed.iter().all(|(at, piece)| whole[at] == *piece));
                    prop_assert!(model.can_fill(size, wraps, &whole));
                }
                Err(SolveError::Impossible(_)) => {
                    prop_assert!(!model.can_fill(size, wraps, &fixed))
                }
                Err(other) => panic!("{other}"),
            }
            Ok(())
        },
    );
    result.unwrap();
    assert!(
        outcomes
            .borrow()
            .iter()
            .all(|&count| count > sized(100, 300)),
        "{outcomes:?}"
    );
}

#[test]
fn maps_of_many_blocks_are_valid_with_every_option() {
    for model in [sets::slope(6), sets::dominoes(), sets::ring(7, true)] {
        for (index, wraps) in [(false, false), (true, false), (true, true)]
            .into_iter()
            .enumerate()
        {
            let options = SolveOptions::default()
                .with_cell_choice(CHOICES[index])
                .with_least_conflicting(index == 1);
            let solution = solver(&model)
                .solve(&Region::new(70, 50).with_wrap(wraps.0, wraps.1), options)
                .unwrap();
            model.assert_allows(&with_seams(solved(&solution), (70, 50), wraps));
        }
    }
}

#[test]
fn sets_of_every_width_in_words_are_solved() {
    for terrains in [64, 65, 130, 300, 600] {
        let model = sets::slope(terrains);
        let region = Region::new(12, 12).with_tile(
            CellPos::new(0, 0),
            format!("t{}", terrains - 1),
            Pose::default(),
        );
        let cells = solved(
            &solver(&model)
                .solve(&region, SolveOptions::default())
                .unwrap(),
        );
        model.assert_allows(&cells);
        assert_eq!(model::number(&cells[&(0, 0)].0), terrains - 1);
    }
}

#[test]
fn borders_and_given_cells_hold_across_blocks() {
    let model = sets::slope(30);
    let region = Region::new(60, 60)
        .with_border(Side::West, "t0", Pose::default())
        .with_tile(CellPos::new(28, 40), "t29", Pose::default());
    let cells = solved(
        &solver(&model)
            .solve(&region, SolveOptions::default())
            .unwrap(),
    );
    model.assert_allows(&cells);
    assert!((0..29).all(|x| cells[&(x, 40)].0 == format!("t{}", x + 1)));
}

#[test]
fn a_failure_names_its_kind_its_cell_and_the_neighbours() {
    let region = Region::new(3, 1)
        .with_tile(CellPos::new(0, 0), "t0", Pose::default())
        .with_tile(CellPos::new(2, 0), "t3", Pose::default());
    let Err(SolveError::Impossible(at)) =
        solver(&sets::slope(4)).solve(&region, SolveOptions::default())
    else {
        panic!("expected an impossible region");
    };
    assert_eq!(
        at.to_string(),
        r#"cell (1, 0), with "t3" (pose 0) to its east and "t0" (pose 0) to its west"#
    );

    // An odd number of cells cannot be paired off, which no search sees in time.
    let odd = Region::new(15, 15).with_wrap(true, true);
    let result =
        solver(&sets::dominoes()).solve(&odd, SolveOptions::default().with_steps(20_000_000));
    assert!(matches!(result, Err(SolveError::OutOfBudget(at)) if !at.neighbors.is_empty()));
}

#[test]
fn a_wrongly_described_region_is_an_error() {
    let upright = Pose::default();
    let turned = Pose::ALL[1];
    let regions = [
        Region::new(0, 4),
        Region::new(u32::MAX, u32::MAX),
        Region::new(4, 4).with_tile(CellPos::new(i64::MIN, 0), "t0", upright),
        Region::new(4, 4).with_tile(CellPos::new(0, 0), "t9", upright),
        Region::new(4, 4).with_tile(CellPos::new(0, 0), "t0", turned),
        Region::new(4, 4)
            .with_wrap(true, false)
            .with_border(Side::East, "t0", upright),
    ];
    for region in regions {
        let result = solver(&sets::slope(3)).solve(&region, SolveOptions::default());
        assert!(
            matches!(result, Err(SolveError::BadRegion(_))),
            "{region:?}"
        );
    }
}

#[test]
fn the_seed_and_each_option_change_the_map() {
    let plain = SolveOptions::default();
    let options = [
        plain,
        plain.with_seed(1),
        plain.with_cell_choice(CellChoice::FewestOptions),
        plain.with_cell_choice(CellChoice::Scanline),
        plain.with_least_conflicting(true),
    ];
    let solver = Solver::new(Tileset::open(asset("islands.tileset.ron")).unwrap()).unwrap();
    let hard = self::solver(&sets::dominoes());
    let region = Region::new(30, 30).with_wrap(true, true);
    let maps =
        |options| [&solver, &hard].map(|solver| solved(&solver.solve(&region, options).unwrap()));
    assert_eq!(maps(plain), maps(plain));
    assert!(options[1..].iter().all(|&other| maps(other) != maps(plain)));
}

#[test]
fn a_tile_with_no_pose_lies_in_one_that_fits() {
    let solver = Solver::new(Tileset::from_ron(
        r#"(tiles: [
        (name: "field", sockets: (north: "a", east: "a", south: "a", west: "a")),
        (name: "end", turn: true, sockets: (north: "b", east: "a", south: "a", west: "a")),
    ])"#,
    ))
    .unwrap();
    let solve = |region: Region| solver.solve(&region, SolveOptions::default());
    let ends = Region::new(2, 1)
        .with_tile(at(0, 0), "end", Pose::turned(3))
        .with_tile(at(1, 0), "end", Pose::turned(0))
        .with_tile(at(1, 0), "end", None);
    assert_eq!(solved(&solve(ends).unwrap())[&(1, 0)], ("end".into(), 1));
    let border = |name| solve(Region::new(2, 1).with_border(Side::West, name, None));
    assert!(border("field").is_ok());
    assert!(matches!(border("end"), Err(SolveError::BadRegion(_))));
}

#[test]
fn a_landmark_keeps_to_its_biome() {
    let wells = |share| {
        let text = format!(
            r#"(biomes: [(name: "plain"), (name: "oasis", share: {share})], landmarks: [(tile: "well", every: 8, biomes: ["oasis"])],
    tiles: [(name: "sand", neighbors: ["sand", "well"]), (name: "well", weight: 0, neighbors: ["sand"])])"#
        );
        let map = Solver::new(Tileset::from_ron(&text))
            .unwrap()
            .solve(&Region::new(24, 24), SolveOptions::default());
        count(&solved(&map.unwrap()), "well")
    };
    assert_eq!([wells(0.0), wells(1e9)], [0, 9]);
}

#[test]
fn a_function_sets_weights_cell_by_cell_and_brings_the_biomes() {
    let text = r#"(biomes: [(name: "plain", share: 1), (name: "dry", share: 0, weights: {"a": 0, "b": 0})], tiles: [
        (name: "a", neighbors: ["a", "b", "c"]), (name: "b", neighbors: ["a", "b", "c"]), (name: "c", neighbors: ["a", "b", "c"])])"#;
    let solve = |function| {
        let solver = Solver::new(Tileset::from_ron(text))
            .unwrap()
            .with_biome_fn(function);
        // It is large enough for blocks, and its border shifts the board.
        solver.solve(
            &Region::new(90, 60).with_border(Side::West, "a", None),
            SolveOptions::default(),
        )
    };
    let map = solve(bevy_wfc_chunk::BiomeFn::new(1, |spot| {
        match spot.cell().x / 30 {
            0 => spot.set_weight("a", 0.0),
            1 => spot.set_weight("a", 8.0),
            _ => spot.set_biome("dry"),
        }
    }))
    .unwrap();
    let count = |third, name| {
        map.tiles()
            .filter(|tile| tile.cell().x / 30 == third && tile.name() == name)
            .count()
    };
    assert_eq!((count(0, "a"), count(2, "c")), (0, 1800));
    assert!((1380..1500).contains(&count(1, "a")), "{}", count(1, "a"));
    assert_eq!(
        Vec::from_iter(map.tiles().skip(89).take(2).map(|tile| tile.cell())),
        [at(89, 0), at(0, 1)]
    );

    let slip = solve(bevy_wfc_chunk::BiomeFn::new(1, |spot| {
        spot.set_weight("d", 1.0)
    }));
    assert!(matches!(slip, Err(SolveError::BadRegion(message)) if message.contains("\"d\"")));
}
