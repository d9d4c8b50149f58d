//! The speed of validation and generation: `cargo bench`.

use bevy_wfc_chunk::{ChunkPos, Land, Proof, Region, SolveOptions, Solver, Tileset};
use divan::{Bencher, counter::ItemsCount};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn main() {
    divan::main();
}

fn shipped(name: &str) -> Proof {
    let path = format!("{}/assets/{name}.tileset.ron", env!("CARGO_MANIFEST_DIR"));
    Tileset::open(path)
        .expect("the file is shipped")
        .validate()
        .expect("the set is accepted")
}

#[divan::bench(args = ["meadow", "coast", "islands"], sample_count = 20)]
fn load(name: &str) -> Proof {
    shipped(name)
}

/// 16x16 chunks on one thread. An item is a cell.
#[divan::bench(args = ["meadow", "coast", "islands"], sample_count = 20)]
fn generate(bencher: Bencher, name: &str) {
    let proof = shipped(name);
    bencher
        .counter(ItemsCount::new((16 * proof.chunk_size()).pow(2)))
        .bench(|| {
            let mut land = Land::new(proof.clone(), 7);
            land.request((0..256).map(|index| ChunkPos::new(index % 16, index / 16)));
            land.finish();
            land
        });
}

/// The files among `paths` that are in the folder which `WFC_CORPUS` names.
fn corpus(paths: &[&'static str]) -> Vec<&'static str> {
    paths
        .iter()
        .copied()
        .filter(|path| open_in_corpus(path).is_some())
        .collect()
}

fn open_in_corpus(path: &str) -> Option<Tileset> {
    Tileset::open(std::path::Path::new(&std::env::var_os("WFC_CORPUS")?).join(path)).ok()
}

#[divan::bench(args = corpus(&["wfc/tilesets/Summer.xml", "wfc/tilesets/Castle.xml"]), sample_count = 5)]
fn solve_512x512(bencher: Bencher, path: &str) {
    let solver = Solver::new(open_in_corpus(path).expect("it is there")).expect("the set is sound");
    let seeds = std::sync::atomic::AtomicU64::new(0);
    bencher.bench(|| {
        let seed = seeds.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        solver
            .solve(
                &Region::new(512, 512),
                SolveOptions::default().with_seed(seed),
            )
            .expect("it finishes")
    });
}

#[divan::bench(args = corpus(&["wfc/tilesets/Summer.xml", "hard/aperiodic.tileset.ron"]), sample_count = 3)]
fn validate_layered(bencher: Bencher, path: &str) {
    bencher
        .with_inputs(|| open_in_corpus(path).expect("it is there"))
        .bench_values(Tileset::validate);
}

/// Lists in which each pair is allowed with probability 0.8.
#[divan::bench(args = [64, 256, 1024], sample_count = 5)]
fn validate_random_lists(bencher: Bencher, tiles: u64) {
    let allows = |a: u64, b: u64| {
        Xoshiro256PlusPlus::seed_from_u64(a.min(b) * tiles + a.max(b)).next_u64() % 5 != 0
    };
    let tile = |a| {
        let list = Vec::from_iter((0..tiles).filter(|&b| allows(a, b)).map(|b| b.to_string()));
        format!("(name: \"{a}\", neighbors: {list:?}),\n")
    };
    let tileset = Tileset::from_ron(&format!(
        "(tiles: [{}])",
        String::from_iter((0..tiles).map(tile))
    ));
    bencher
        .with_inputs(|| tileset.clone())
        .bench_values(Tileset::validate);
}
