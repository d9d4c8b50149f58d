//! Weights by region.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{BiomeFn, Land, Tileset};
use proptest::prelude::*;

use crate::support::{model::*, *};

/// Three tiles that may all touch, and a biome for each that has no other.
fn painted(settings: &str, [a, b, c]: [&str; 3]) -> String {
    Model::of_lists(vec![vec![0, 1, 2]; 3]).to_ron(&format!(
        r#"{settings} biomes: [
            (name: "t0", weights: {{"t1": 0, "t2": 0}}, {a}),
            (name: "t1", weights: {{"t0": 0, "t2": 0}}, {b}),
            (name: "t2", weights: {{"t0": 0, "t1": 0}}, {c}),
        ],"#
    ))
}

#[test]
fn biomes_cover_their_shares_and_move_with_the_seed() {
    let proof = proof(&painted(
        "",
        ["share: 1, scale: 30", "share: 3", "share: 6, scale: 400"],
    ));
    let [land, other] = [1, 2].map(|seed| Land::new(proof.clone(), seed));
    let spots =
        Vec::from_iter((0..10_000).map(|index| at(index % 100 * 997 - 50_000, index / 100 * 1009)));
    for (name, expected) in [("t0", 0.1), ("t1", 0.3), ("t2", 0.6)] {
        let found = spots
            .iter()
            .filter(|&&spot| land.biome(spot) == Some(name))
            .count() as f64
            / 10_000.0;
        assert!((found - expected).abs() < 0.025, "{name} covers {found}");
    }
    assert!(
        spots
            .iter()
            .filter(|&&spot| land.biome(spot) != other.biome(spot))
            .count()
            > 4000
    );
}

#[test]
fn regions_grow_with_their_scale_and_their_borders_ignore_chunks() {
    let borders = |scale: u32| {
        let scale = format!("scale: {scale}");
        let land = Land::new(proof(&painted("", [&scale; 3])), 3);
        let cells = (0..40_000).map(|index| (index % 4000, index / 4000 * 3000));
        Vec::from_iter(
            cells
                .filter(|&(x, y)| land.biome(at(x, y)) != land.biome(at(x + 1, y)))
                .map(|(x, _)| x),
        )
    };
    let small = borders(30);
    let large = borders(300);
    assert!(
        (20..60).contains(&(40_000 / small.len())),
        "{}",
        small.len()
    );
    assert!(
        (200..600).contains(&(40_000 / large.len())),
        "{}",
        large.len()
    );
    assert_eq!(BTreeSet::from_iter(small.iter().map(|x| x % 33)).len(), 33);
}

#[test]
fn weights_mix_within_the_rim_and_nowhere_else() {
    for (generator, rim) in GENERATORS
        .into_iter()
        .flat_map(|each| [(each, 0), (each, 3)])
    {
        let settings = format!("generator: {generator}, biome_rim: {rim},");
        let mut land = Land::new(proof(&painted(&settings, ["scale: 25"; 3])), 5);
        let mut strays = 0;
        for (&(x, y), (name, _)) in &window(&mut land, (-40, -40), 80) {
            let near = (-rim..=rim).flat_map(|dx| (-rim..=rim).map(move |dy| at(x + dx, y + dy)));
            assert!(
                near.into_iter().any(|cell| land.biome(cell) == Some(name)),
                "{generator} at {x}, {y}"
            );
            strays += usize::from(land.tile(at(x, y)).unwrap().biome() != Some(name));
        }
        assert_eq!(strays > 100, rim > 0, "{generator} has {strays}");
    }
}

proptest! {
    #![proptest_config(seeded(sized(6, 40)))]

    #[test]
    fn a_tile_of_weight_0_does_not_stay_where_another_fits(
        (generator, model) in sets::proved(), unwanted: [bool; 2], seed: u64,
    ) {
        let is_unwanted = |biome: &str, tile: usize| (tile + number(biome)).is_multiple_of(2) == unwanted[number(biome)];
        let biome = |name: &str| {
            let zeros = (0..model.tiles.len()).filter(|&tile| is_unwanted(name, tile)).map(|tile| format!("\"t{tile}\": 0,"));
            format!("(name: \"{name}\", scale: 20, weights: {{{}}})", String::from_iter(zeros))
        };
        let settings = format!("generator: {generator}, chunk_size: 9, biome_rim: 0, biomes: [{}, {}],", biome("b0"), biome("b1"));
        let mut land = Land::new(proof(&model.to_ron(&settings)), seed);
        let cells = window(&mut land, (-20, -20), 40);
        model.assert_allows(&cells);
        let pieces = model.pieces();
        for (&(x, y), (name, _)) in &cells {
            let biome = land.biome(at(x, y)).unwrap();
            let around = COMPASS.map(|(dx, dy)| cells.get(&(x + dx, y + dy)).map(|(name, pose)| ((dx, dy), (number(name), *pose))));
            let fits = |piece| around.iter().all(|side| side.is_some_and(|(step, other)| model.fits(piece, step, other)));
            let has_better = || pieces.iter().any(|&piece| !is_unwanted(biome, piece.0) && fits(piece));
            prop_assert!(!(is_unwanted(biome, number(name)) && has_better()), "{name} stays at {x}, {y}");
        }
    }
}

#[test]
fn no_island_of_the_ground_is_left_in_a_layered_biome() {
    let settings = r#"generator: Layered, ground: [["t0"]], biomes: [(name: "a", weights: {"t0": 0, "t1": 0, "t2": 0, "t3": 0})],"#;
    assert_eq!(
        share(&world(proof(&sets::slope(5).to_ron(settings)), 1, 1), "t4"),
        1.0
    );
}

#[test]
fn a_function_chooses_biomes_and_weights() {
    let function = BiomeFn::new(1, |spot| {
        spot.set_biome(if spot.cell().x < 0 { "t0" } else { "t1" });
        if spot.cell().y >= spot.seed() as i64 && spot.biome() == Some("t1") {
            spot.set_weight("t1", f64::NAN);
            spot.set_weight("t2", f64::INFINITY);
        }
        spot.set_biome("t7");
        spot.set_weight("lava", 1.0);
    });
    for generator in GENERATORS {
        let proof = proof(&painted(&format!("generator: {generator},"), [""; 3]));
        let mut land = Land::new(proof.with_biome_fn(function.clone()), 6);
        for ((x, y), (name, _)) in window(&mut land, (-20, -20), 40) {
            assert_eq!(
                number(&name),
                usize::from(x >= 0) + usize::from(x >= 0 && y >= 6)
            );
            assert_eq!(
                land.biome(at(x, y)),
                Some(["t0", "t1"][usize::from(x >= 0)])
            );
        }
        assert_eq!(land.unknown_names(), ["lava", "t7"]);
    }
}

#[test]
fn a_tiles_weight_in_a_biome_is_shared_among_its_variants() {
    let text = r#"(biomes: [(name: "a", weights: {"turned": 3})], tiles: [
        (name: "plain", neighbors: ["plain", "turned", "odd"]),
        (name: "odd", weight: 0, neighbors: ["plain"]),
        (name: "turned", turn: true, neighbors: (north: ["plain", "turned", "odd"], east: ["plain", "turned"], south: ["plain", "turned"], west: ["plain", "turned"])),
    ])"#;
    assert!((share(&world(proof(text), 1, 1), "turned") - 0.75).abs() < 0.02);
}

#[test]
fn the_edges_of_the_world_have_biomes_too() {
    for generator in GENERATORS {
        let mut land = Land::new(
            proof(&painted(&format!("generator: {generator},"), [""; 3])),
            1,
        );
        for (x, y) in [
            (i64::MAX, i64::MIN),
            (i64::MIN, i64::MAX),
            (i64::MAX, i64::MAX),
        ] {
            assert!(land.fetch(at(x, y)).unwrap().biome().is_some());
        }
    }
}

#[test]
fn mistakes_in_biomes_are_located() {
    for (biomes, code, place) in [
        (
            r#"[(name: "a", weights: {"t9": 1})]"#,
            "unknown-tile",
            r#""t9""#,
        ),
        (r#"[(name: "a", weights: {"t0": -1})]"#, "bad-value", "-1"),
        (
            r#"[(name: "a"), (name: "a" )]"#,
            "duplicate-field",
            r#""a" )"#,
        ),
        (r#"[(name: "a", share: 0)]"#, "bad-value", "biomes"),
        (r#"[(name: "a", scale: 0)]"#, "bad-value", "0)"),
        ("[(share: 1)]", "missing-field", "(share"),
    ] {
        let text = sets::slope(3).to_ron(&format!("biomes: {biomes},"));
        let report = report(&text);
        let finding = only_finding(&report);
        assert_eq!(finding.code().name(), code);
        assert!(pointed_at(&text, finding).starts_with(place), "{report}");
    }
}

#[test]
fn biomes_and_pins_are_exported() {
    let settings = r#"biome_rim: 1, pins: [(at: (1, -2), tile: "t3", pose: 2)],
        biomes: [(name: "a", scale: 9, weights: {"t3": 8}), (name: "b", share: 2, scale: 12, weights: {"t0": 50})],"#;
    let text = sets::roads().to_ron(settings);
    let exported = Tileset::from_ron(&text).to_ron().unwrap();
    assert!(world(proof(&exported), 4, 1) == world(proof(&text), 4, 1));
}

#[test]
fn a_function_that_panics_leaves_its_cell_alone() {
    let function = BiomeFn::new(1, |spot| {
        assert_ne!(spot.cell(), at(3, 3));
        spot.set_biome("t1");
    });
    let proof = proof(&painted("", ["", "share: 0", "share: 0"])).with_biome_fn(function);
    let mut land = Land::new(proof, 1);
    assert_eq!([3, 4].map(|x| name_at(&mut land, x, 3)), ["t0", "t1"]);
}

/// Saves do not hold Layered land, so it must be what the first release gave. The checksums are from there.
#[test]
fn another_weight_in_each_cell_gives_the_land_of_the_first_release() {
    let tiles = r#"tiles: [
        (name: "grass", weight: 9, clump: 2, sockets: (north: "g", east: "g", south: "g", west: "g")),
        (name: "bush", weight: 2, clump: 5, sockets: (north: "g", east: "g", south: "g", west: "g")),
        (name: "end", turn: true, sockets: (north: "r", east: "g", south: "g", west: "g")),
        (name: "road", turn: true, sockets: (north: "r", east: "g", south: "r", west: "g")),
        (name: "bend", turn: true, sockets: (north: "r", east: "r", south: "g", west: "g")),
        (name: "fork", turn: true, sockets: (north: "r", east: "r", south: "r", west: "g")),
        (name: "cross", sockets: (north: "r", east: "r", south: "r", west: "r")),
    ], biomes: [(name: "bare", scale: 20, weights: {"bush": 0}), (name: "town", scale: 20, weights: {"road": 30})],"#;
    let function = BiomeFn::new(1, |spot| {
        let x = spot.cell().x as f64;
        let y = spot.cell().y as f64;
        if x > -40.0 {
            spot.set_weight("bend", (x * 3.0 + y) / 7.0);
            spot.set_weight("bush", 1.0 + y * y / 300.0);
        }
        if y > 30.0 {
            spot.set_weight("bend", 5e-324 * x);
        }
    });
    for (generator, expected) in [("Wavefront", 0xc7f32f4a), ("Layered", 0xea742566)] {
        let proof = proof(&format!("(generator: {generator}, {tiles})"));
        let mut land = Land::new(proof.with_biome_fn(function.clone()), 4);
        let mut text = String::new();
        for (x, y) in (-60..60).flat_map(|y| (-60..60).map(move |x| (x, y))) {
            let tile = land.fetch(at(x, y)).unwrap();
            text += &format!("{} {},", tile.name(), tile.pose().number());
        }
        assert_eq!(crc32fast::hash(text.as_bytes()), expected, "{generator}");
    }
}
