//! Generating a window of new land against the clock.

use std::thread;

use bevy_wfc_chunk::{CellPos, ChunkPos, Land, Proof};

use crate::timing::{Run, race, timed};

/// Eight chunks of the usual size.
pub const SMALL_SIDE: usize = 264;

#[derive(Clone, Copy)]
pub struct Area {
    /// Both coordinates of its south-west corner.
    pub corner: i64,
    pub width: usize,
    pub height: usize,
}

impl Area {
    pub fn square(side: usize) -> Self {
        Self {
            corner: 0,
            width: side,
            height: side,
        }
    }
}

/// New land with all chunks of an area generated.
pub fn generate(proof: &Proof, seed: u64, area: Area, threads: usize) -> Land {
    let mut land = Land::new(proof.clone(), seed);
    let [first, last] = [(0, 0), (area.width - 1, area.height - 1)]
        .map(|(x, y)| land.chunk_of(CellPos::new(area.corner + x as i64, area.corner + y as i64)));
    land.request(
        (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| ChunkPos::new(x, y))),
    );
    finish(&land, threads);
    land
}

pub fn finish(land: &Land, threads: usize) {
    thread::scope(|scope| {
        for worker in (1..threads).map(|_| land.worker()) {
            scope.spawn(move || while worker.generate_next() {});
        }
        land.finish();
    });
}

pub fn window(proof: &Proof, area: Area, threads: usize) -> Run<'_> {
    Box::new(move |seed| (timed(|| generate(proof, seed, area, threads)).0, 1, 1))
}

/// Of some worlds that take turns. The work on the rim of blocks around the window counts too.
pub fn seconds_per_tile<const WORLDS: usize>(
    proofs: [&Proof; WORLDS],
    side: usize,
) -> [f64; WORLDS] {
    race(proofs.map(|proof| window(proof, Area::square(side), 1)))
        .map(|figure| figure.seconds / side.pow(2) as f64)
}
