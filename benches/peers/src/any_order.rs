//! Validation.

use bevy_wfc_chunk::Tileset;
use rand::{Rng, SeedableRng, rngs::SmallRng};

use crate::{
    sets::shipped,
    timing::{race, timed},
};

/// Tiles of which each pair is allowed with probability 0.8, and what each allows as bits.
pub fn lists(count: usize) -> (Tileset, Vec<Vec<u64>>) {
    let mut random = SmallRng::seed_from_u64(1);
    let mut allowed = vec![vec![0; count / 64]; count];
    for (a, b) in (0..count)
        .flat_map(|a| (0..=a).map(move |b| (a, b)))
        .filter(|_| random.gen_bool(0.8))
    {
        allowed[a][b / 64] |= 1 << (b % 64);
        allowed[b][a / 64] |= 1 << (a % 64);
    }
    let tile = |own: usize| {
        let others = (0..count).filter(|other| allowed[own][other / 64] >> (other % 64) & 1 == 1);
        format!(
            "(name: \"{own}\", neighbors: {:?}),",
            Vec::from_iter(others.map(|other| other.to_string()))
        )
    };
    (
        Tileset::from_ron(&format!(
            "(tiles: [{}])",
            String::from_iter((0..count).map(tile))
        )),
        allowed,
    )
}

/// Every quadruple, with the intersections of the outer loops kept.
fn literally(allowed: &[[u64; 4]]) -> bool {
    let both = |a: &[u64; 4], b: &[u64; 4]| [0, 1, 2, 3].map(|word| a[word] & b[word]);
    let pairs = allowed
        .iter()
        .flat_map(|a| allowed.iter().map(move |b| both(a, b)));
    let mut triples = pairs.flat_map(|pair| allowed.iter().map(move |c| both(&pair, c)));
    triples.all(|triple| allowed.iter().all(|d| both(&triple, d) != [0; 4]))
}

fn seconds_to_validate(tileset: &Tileset) -> f64 {
    let [figure] = race([Box::new(|_| {
        let copy = tileset.clone();
        let (time, verdict) = timed(|| copy.validate());
        assert_eq!(
            verdict.expect("it is accepted").report().any_order(),
            Some(true)
        );
        (time, 1, 1)
    })]);
    figure.seconds
}

pub fn table() {
    println!("\n| Validation | This crate | Literal enumeration | Ratio |\n|---|---|---|---|");
    let (tileset, allowed) = lists(256);
    let allowed = Vec::from_iter(allowed.iter().map(|set| [0, 1, 2, 3].map(|word| set[word])));
    let ours = seconds_to_validate(&tileset);
    let (literal, holds) = timed(|| literally(&allowed));
    assert!(holds);
    let literal = literal.as_secs_f64();
    println!(
        "| Any-order, 256 tiles | {:.1} ms | {:.0} ms | {:.0}x |",
        ours * 1e3,
        literal * 1e3,
        literal / ours
    );
    println!(
        "| Any-order, 1,024 tiles | {:.0} ms | | |",
        seconds_to_validate(&lists(1024).0) * 1e3
    );
    for name in ["meadow", "islands", "city", "shire", "terraces", "traffic"] {
        let [load] = race([Box::new(|_| (timed(|| shipped(name).validate()).0, 1, 1))]);
        println!(
            "| Read and prove `{name}` | {:.1} ms | | |",
            load.seconds * 1e3
        );
    }
}
