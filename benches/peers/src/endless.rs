//! The two generators: beside a floor, on two threads, over more land and far out.

use std::{path::Path, thread};

use bevy_wfc_chunk::{CellPos, ChunkPos, Land, Proof, Tileset};
use rand::{Rng, SeedableRng, distributions::WeightedIndex, rngs::SmallRng};

use crate::{
    rules::{Map, Rules},
    timing::{Run, race, timed},
};

const SIDE: usize = 512;
const FAR: i64 = 1_000_000_000;

/// New land with all chunks of a window generated.
fn generate(proof: &Proof, seed: u64, (corner, width): (i64, usize), threads: usize) -> Land {
    let mut land = Land::new(proof.clone(), seed);
    let [first, last] = [(0, 0), (width - 1, SIDE - 1)]
        .map(|(x, y)| land.chunk_of(CellPos::new(corner + x as i64, corner + y as i64)));
    land.request(
        (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| ChunkPos::new(x, y))),
    );
    thread::scope(|scope| {
        for worker in (1..threads).map(|_| land.worker()) {
            scope.spawn(move || while worker.generate_next() {});
        }
        land.finish();
    });
    land
}

fn window(proof: &Proof, place: (i64, usize), threads: usize) -> Run<'_> {
    Box::new(move |seed| (timed(|| generate(proof, seed, place, threads)).0, 1, 1))
}

/// All the work for a window counts, also that on the rim of chunks and blocks around it.
pub fn seconds_per_tile(rules: &Rules) -> f64 {
    let proof = rules
        .tileset
        .clone()
        .validate()
        .expect("the set is accepted");
    let [layered] = race([Box::new(|seed| {
        let (time, land) = timed(|| generate(&proof, seed, (0, SIDE), 1));
        rules.check_names(&Map::from_fn([SIDE, SIDE, 1], |x, y, _| {
            let tile = land.tile(CellPos::new(x, y)).expect("it is generated");
            (tile.name().into(), tile.pose().number())
        }));
        (time, 1, 1)
    })]);
    layered.seconds / (SIDE * SIDE) as f64
}

pub fn shipped(name: &str) -> Tileset {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../assets/{name}.tileset.ron"));
    Tileset::open(path).expect("the file is shipped")
}

fn accepted(tileset: Tileset) -> Proof {
    tileset.validate().expect("the set is accepted")
}

pub fn wavefront() {
    println!(
        "\n| Wavefront, 512x512 | Variants | A tile | A draw and a store | Ratio |\n|---|---|---|---|---|"
    );
    let meadow = include_str!("../../../assets/meadow.tileset.ron");
    let tiles = &meadow[meadow.find("tiles: [").unwrap_or(0)..];
    let edited = |text: String| {
        Tileset::from_bytes("a.ron", text.as_bytes(), |_| {
            Ok(include_bytes!("../../../assets/meadow.png").into())
        })
    };
    let atlas = r#"atlas: (image: "meadow.png", tile_size: (24, 24))"#;
    let plain = edited(format!(
        "({atlas}, {})",
        tiles.split("// Regions").next().unwrap_or_default()
    ));
    let sets = [
        ("`coast`", shipped("coast")),
        ("`meadow` with no guide and no biomes", plain),
        ("`meadow`", shipped("meadow")),
        ("Random lists", crate::any_order::lists(256).0),
    ];
    for (name, tileset) in sets {
        let proof = accepted(tileset);
        let (variants, cells) = (
            proof.report().variants(),
            SIDE.next_multiple_of(proof.chunk_size() as usize).pow(2),
        );
        let weights = WeightedIndex::new((1..=variants as u32).map(|variant| variant % 7 + 1))
            .expect("there are weights");
        let floor: Run = Box::new(|seed| {
            let mut random = SmallRng::seed_from_u64(seed);
            (
                timed(|| Vec::from_iter((0..cells).map(|_| random.sample(&weights) as u8))).0,
                1,
                1,
            )
        });
        let [ours, floor] = race([window(&proof, (0, SIDE), 1), floor])
            .map(|figure| figure.seconds * 1e9 / cells as f64);
        println!(
            "| {name} | {variants} | {ours:.1} ns | {floor:.1} ns | {:.1}x |",
            ours / floor
        );
    }
}

pub fn scaling() {
    println!(
        "\n| 512x512 | A tile | Two threads | Two threads on two worlds | Ten times the area | A billion tiles out |\n|---|---|---|---|---|---|"
    );
    for name in ["meadow", "islands"] {
        let proof = accepted(shipped(name));
        // The far window lies in its chunks and blocks as the near one does.
        let far = FAR - FAR % (33 * 32);
        let places = [
            ((0, SIDE), 1),
            ((0, SIDE), 2),
            ((0, 10 * SIDE), 1),
            ((far, SIDE), 1),
        ];
        let [one, two, wide, far] = places.map(|(place, threads)| window(&proof, place, threads));
        // They share nothing, so this is the most that the machine gives.
        let apart: Run = Box::new(|seed| {
            let work = || drop(generate(&proof, seed, (0, SIDE), 1));
            (
                timed(|| thread::scope(|scope| (scope.spawn(work), work()).1)).0,
                2,
                2,
            )
        });
        let [one, two, apart, wide, far] =
            race([one, two, apart, wide, far]).map(|figure| figure.seconds);
        let each = one * 1e9 / (SIDE * SIDE) as f64;
        println!(
            "| `{name}`, {:?} | {each:.0} ns | {:.2}x as fast | {:.2}x as fast | {:.1}x the time | {:.2}x the time |",
            proof.generator(),
            one / two,
            one / apart,
            wide / one,
            far / one
        );
    }
}
