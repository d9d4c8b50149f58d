//! Finished maps beside the peers, and Layered land beside their time for a tile.

use std::path::Path;

use bevy_wfc_chunk::Solver;

use crate::{
    endless,
    land::{SMALL_SIDE, seconds_per_tile},
    rules::Rules,
    sets::accepted,
    solvers,
    table::is_chosen,
    timing::{Figure, Run, geometric_mean, race, timed},
};

const FLAT: [usize; 3] = [32, 32, 1];
const SETS: [&str; 5] = ["Castle", "Circles", "Circuit", "Knots", "Summer"];
/// Each with its `n` and its symmetry.
const SAMPLES: [(&str, i64, usize); 11] = [
    ("Chess", 2, 8),
    ("SimpleWall", 3, 8),
    ("City", 3, 8),
    ("Knot", 3, 8),
    ("Dungeon", 3, 8),
    ("Rooms", 3, 8),
    ("Flowers", 3, 2),
    ("Sewers", 3, 8),
    ("Town", 3, 8),
    ("Cat", 3, 2),
    ("Lake", 3, 8),
];

const LARGE_SAMPLES: [(&str, i64, usize); 5] = [
    ("Dungeon", 3, 8),
    ("Sewers", 4, 8),
    ("Cat", 4, 8),
    ("Lake", 4, 8),
    ("Font", 5, 2),
];

fn cell(
    Figure {
        seconds,
        success_rate,
    }: Figure,
) -> String {
    format!("{:.0} µs, {:.0}%", seconds * 1e6, success_rate * 100.0)
}

fn heading(title: &str, last: &str) {
    println!(
        "\n| {title} | Variants | This crate | Its first map | `wfc` | `ghx_proc_gen` | Ratio |{last}"
    );
    println!(
        "|---|---|---|---|---|---|---|{}",
        if last.is_empty() { "" } else { "---|---|" }
    );
}

/// With a new solver each time, which has met no set of variants yet.
fn first_map(rules: &Rules, size: [usize; 3]) -> Run<'_> {
    Box::new(move |seed| {
        let solver = Solver::new(rules.tileset.clone()).expect("the set is sound");
        let region = bevy_wfc_chunk::Region::new(size[0] as u32, size[1] as u32);
        let (time, solution) = timed(|| {
            solver.solve(
                &region,
                bevy_wfc_chunk::SolveOptions::default().with_seed(seed),
            )
        });
        (time, 1, solution.is_ok().into())
    })
}

/// Prints a row but for its end, and gives the time of the faster peer and its ratios to a later map and to a first one.
fn compare(rules: &Rules) -> (f64, [f64; 2]) {
    let [ours, first, wfc, ghx] = race([
        solvers::ours(rules, FLAT),
        first_map(rules, FLAT),
        solvers::wfc(rules, FLAT),
        solvers::ghx_proc_gen(rules, FLAT),
    ]);
    let peer = wfc.seconds.min(ghx.seconds);
    let name = &rules.name;
    let variants = rules.weights.len();
    let ratio = peer / ours.seconds;
    print!(
        "| {name} | {variants} | {} | {:.0} µs | {} | {} | {ratio:.1}x |",
        cell(ours),
        first.seconds * 1e6,
        cell(wfc),
        cell(ghx)
    );
    (peer, [ratio, peer / first.seconds])
}

pub fn sets(corpus: &Path) {
    heading("Set, 32x32", " Layered, a tile | Ratio |");
    let ratios = SETS.map(|set| {
        let rules = Rules::of_xml(&corpus.join(format!("wfc/tilesets/{set}.xml")));
        let (peer, [later, first]) = compare(&rules);
        let layered = endless::seconds_per_tile(&rules);
        let layered_ratio = peer / 1024.0 / layered;
        println!(" {:.0} ns | {layered_ratio:.1}x |", layered * 1e9);
        [later, first, layered_ratio]
    });
    let [later, first, layered] =
        [0, 1, 2].map(|kind| geometric_mean(&ratios.map(|all| all[kind])));
    println!("| Geometric mean | | | {first:.1}x | | | {later:.1}x | | {layered:.1}x |");
}

pub fn samples(corpus: &Path) {
    heading("Sample, 32x32", "");
    let ratios = SAMPLES.map(|(name, n, symmetry)| {
        let (_, [ratio, _]) = compare(&Rules::of_sample(
            &corpus.join(format!("wfc/samples/{name}.png")),
            n,
            symmetry,
        ));
        println!();
        ratio
    });
    println!(
        "| Geometric mean | | | | | | {:.1}x |",
        geometric_mean(&ratios)
    );
}

pub fn large(corpus: &Path) {
    heading("Sample, 32x32", " Layered, a tile | Beside Dungeon |");
    let rules = |(name, n, symmetry)| {
        Rules::of_sample(&corpus.join(format!("wfc/samples/{name}.png")), n, symmetry)
    };
    let dungeon = accepted(rules(LARGE_SAMPLES[0]).tileset);
    for rules in LARGE_SAMPLES
        .into_iter()
        .filter(|sample| is_chosen(sample.0))
        .map(rules)
    {
        let [own, dungeon] =
            seconds_per_tile([&accepted(rules.tileset.clone()), &dungeon], SMALL_SIDE);
        compare(&rules);
        println!(" {:.0} ns | {:.1}x |", own * 1e9, own / dungeon);
    }
}

pub fn city() {
    heading("16x16x8", "");
    let rules = Rules::of_sockets("City", include_str!("../../../assets/city.tileset.ron"));
    let size = [16, 16, 8];
    let [ours, first, ghx] = race([
        solvers::ours(&rules, size),
        first_map(&rules, size),
        solvers::ghx_proc_gen(&rules, size),
    ]);
    let ratio = ghx.seconds / ours.seconds;
    println!(
        "| City | {} | {} | {:.0} µs | | {} | {ratio:.1}x |",
        rules.weights.len(),
        cell(ours),
        first.seconds * 1e6,
        cell(ghx)
    );
}
