//! Maxim Gumin's tilesets and their subsets.

use std::{collections::BTreeSet, fs};

use bevy_wfc_chunk::{Land, Region, SolveOptions, Solver, Tileset};

use crate::support::{liveliness::*, simple_tiled::SimpleTiled, *};

const SETS: [(&str, usize, usize, bool); 5] = [
    ("Castle", 29, 170, false),
    ("Circles", 22, 242, true),
    ("Circuit", 40, 448, false),
    ("Knots", 13, 89, false),
    ("Summer", 40, 153, false),
];
const RIGID: [&str; 3] = ["C", "Fabric", "Large Circles"];

fn xml(set: &str) -> String {
    fs::read_to_string(corpus(&format!("wfc/tilesets/{set}.xml"))).unwrap()
}

fn open(set: &str, subset: Option<&str>) -> Tileset {
    let text = format!(r#"(from: WfcXml(path: "{set}.xml", subset: {subset:?}))"#);
    Tileset::from_bytes("a.ron", text.as_bytes(), |path| {
        fs::read(corpus("wfc/tilesets").join(path))
    })
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn variants_and_pairs_are_counted_right() {
    for (set, variants, pairs, any_order) in SETS {
        let proof = proof_of(open(set, None));
        assert_eq!(
            (proof.report().variants(), proof.report().any_order()),
            (variants, Some(any_order))
        );
        let all = BTreeSet::from_iter(world(proof, 0, 2).into_values());
        let solver = Solver::new(open(set, None)).unwrap();
        let allowed = all.iter().map(|west| {
            all.iter()
                .filter(|east| solver_allows(&solver, west, east))
                .count()
        });
        assert_eq!(
            (allowed.sum(), SimpleTiled::parse(&xml(set)).count_pairs()),
            (pairs, pairs),
            "{set}"
        );
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_set_and_subset_gives_a_valid_and_lively_world() {
    for (set, ..) in SETS {
        let xml = xml(set);
        let subsets = xml
            .split("<subset name=\"")
            .skip(1)
            .map(|rest| rest.split('"').next());
        for subset in subsets.chain([None]) {
            let proof = proof_of(open(set, subset));
            let is_rigid = subset.is_some_and(|name| RIGID.contains(&name));
            assert_eq!(
                codes(proof.report()),
                &["rigid"][..usize::from(is_rigid)],
                "{set} {subset:?}"
            );
            let cells = window(&mut Land::new(proof.clone(), 1), (0, 0), 192);
            SimpleTiled::parse(&xml).assert_allows(&cells);

            let solver = Solver::new(open(set, subset)).unwrap();
            let free = (0..30).flat_map(|seed| {
                let map = solver.solve(
                    &Region::new(48, 48),
                    SolveOptions::default().with_seed(seed),
                );
                let interior = solved(&map.unwrap())
                    .into_iter()
                    .filter(|((x, y), _)| [x, y].iter().all(|at| (8..40).contains(*at)));
                interior.map(|(_, tile)| tile)
            });
            let own = mix(cells.values().cloned());
            let seen = own.len() as f64 / proof.report().variants() as f64;
            let repetition = repetition(&cells, 192);
            let drift = total_variation(&own, &mix(free));
            println!(
                "{set} {subset:?}: {seen:.2} seen, {repetition:.3} repetition, {drift:.3} drift"
            );
            assert_eq!(
                seen >= 0.9 && repetition <= 0.15 && drift <= 0.15,
                !is_rigid,
                "{set} {subset:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn large_maps_finish() {
    for (set, seed) in [("Castle", 0)]
        .into_iter()
        .chain((0..5).map(|seed| ("Summer", seed)))
    {
        let map = Solver::new(open(set, None)).unwrap().solve(
            &Region::new(512, 512),
            SolveOptions::default().with_seed(seed),
        );
        SimpleTiled::parse(&xml(set)).assert_allows(&solved(&map.unwrap()));
    }
}
