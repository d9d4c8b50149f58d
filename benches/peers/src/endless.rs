//! The two generators: beside a floor, on two threads, over more land and far out.

use std::thread;

use bevy_wfc_chunk::CellPos;
use rand::{Rng, SeedableRng, distributions::WeightedIndex, rngs::SmallRng};

use crate::{
    land::{Area, generate, window},
    rules::{Map, Rules},
    sets::{accepted, edited, kinds, without},
    table::{heading, is_chosen},
    timing::{Run, race, timed},
};

const SIDE: usize = 512;
const FAR: i64 = 1_000_000_000;

/// All the work for a window counts, also that on the rim of chunks and blocks around it.
pub fn seconds_per_tile(rules: &Rules) -> f64 {
    let proof = rules
        .tileset
        .clone()
        .validate()
        .expect("the set is accepted");
    let [layered] = race([Box::new(|seed| {
        let (time, land) = timed(|| generate(&proof, seed, Area::square(SIDE), 1));
        rules.check_names(&Map::from_fn([SIDE, SIDE, 1], |x, y, _| {
            let tile = land.tile(CellPos::new(x, y)).expect("it is generated");
            (tile.name().into(), tile.pose().number())
        }));
        (time, 1, 1)
    })]);
    layered.seconds / (SIDE * SIDE) as f64
}

pub fn wavefront() {
    println!(
        "\n| Wavefront, 512x512 | Variants | A tile | A draw and a store | Ratio |\n|---|---|---|---|---|"
    );
    let sets = [
        (
            "`coast` with no guide",
            edited("coast", |text| without(text, "guide")),
        ),
        (
            "`meadow` with no guide and no biomes",
            edited("meadow", |text| without(&without(text, "guide"), "biomes")),
        ),
        (
            "`meadow` with no guide",
            edited("meadow", |text| without(text, "guide")),
        ),
        ("Random lists", crate::any_order::lists(256).0),
    ];
    for (name, tileset) in sets {
        let proof = accepted(tileset);
        let variants = proof.report().variants();
        let cells = SIDE.next_multiple_of(proof.chunk_size() as usize).pow(2);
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
        let [ours, floor] = race([window(&proof, Area::square(SIDE), 1), floor])
            .map(|figure| figure.seconds * 1e9 / cells as f64);
        println!(
            "| {name} | {variants} | {ours:.1} ns | {floor:.1} ns | {:.1}x |",
            ours / floor
        );
    }
}

pub fn scaling() {
    heading(&[
        "World",
        "A tile",
        "Two threads",
        "Two threads on two worlds",
        "Ten times the area",
        "A billion tiles out",
    ]);
    for (name, tileset, side) in kinds().into_iter().filter(|kind| is_chosen(kind.0)) {
        let proof = accepted(tileset);
        let near = Area::square(side);
        // The far window lies in its chunks and blocks as the near one does.
        let far = Area {
            corner: FAR - FAR % (33 * 32 * 11),
            ..near
        };
        let wide = Area {
            width: 10 * side,
            ..near
        };
        let [one, two, wide, far] = [(near, 1), (near, 2), (wide, 1), (far, 1)]
            .map(|(area, threads)| window(&proof, area, threads));
        // They share nothing, so this is the most that the machine gives.
        let apart: Run = Box::new(|seed| {
            let work = || drop(generate(&proof, seed, near, 1));
            (
                timed(|| thread::scope(|scope| (scope.spawn(work), work()).1)).0,
                2,
                2,
            )
        });
        let [one, two, apart, wide, far] =
            race([one, two, apart, wide, far]).map(|figure| figure.seconds);
        let each = one * 1e9 / (side * side * (proof.levels() * proof.moments()) as usize) as f64;
        println!(
            "| {name} | {each:.0} ns | {:.2}x | {:.2}x | {:.1}x | {:.2}x |",
            one / two,
            one / apart,
            wide / one,
            far / one
        );
    }
}
