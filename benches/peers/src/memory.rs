//! The memory of a process while its land moves over many chunks. Each world has a process of its own.

use std::{env, process::Command, thread};

use bevy_wfc_chunk::{BiomeFn, ChunkPos, Generator, Land, Proof, Tileset};

use crate::{
    land::finish,
    sets::{accepted, edited, kinds, layered},
    table::{heading, is_chosen},
};

const CHUNKS: i64 = 100_000;
/// The walk goes east, and is this many chunks wide.
const ROWS: i64 = 16;
const FUNCTION: &str = "Another weight in each cell";
const LARGEST: &str = "4,096 variants";

pub fn table() {
    let mut worlds = Vec::from_iter(
        kinds()
            .into_iter()
            .map(|(name, tileset, _)| (name, tileset)),
    );
    worlds.extend([(FUNCTION, edited("coast", layered)), (LARGEST, largest())]);
    worlds.retain(|(name, _)| is_chosen(name));
    if let Ok(own) = env::var("WFC_WALK") {
        for (name, tileset) in worlds.into_iter().filter(|world| world.0 == own) {
            walk(name, accepted(tileset));
        }
        return;
    }
    heading(&["World", "At 20,000 chunks", "At 100,000", "Most"]);
    for (name, _) in worlds {
        let child = env::current_exe().and_then(|path| {
            Command::new(path)
                .arg("memory")
                .env("WFC_WALK", name)
                .status()
        });
        assert!(child.is_ok_and(|status| status.success()));
    }
}

/// A tile for each way to give its four edges one of eight labels.
fn largest() -> Tileset {
    let tile = |number: u32| {
        let [north, east, south, west] = [0, 3, 6, 9].map(|shift| number >> shift & 7);
        format!(
            r#"(name: "{number}", sockets: (north: "{north}", east: "{east}", south: "{south}", west: "{west}")),"#
        )
    };
    Tileset::from_ron(&format!(
        "(generator: Layered, tiles: [{}])",
        String::from_iter((0..4096).map(tile))
    ))
}

fn walk(name: &str, mut proof: Proof) {
    // Without a save file, such land has to be kept.
    if proof.generator() == Generator::Wavefront {
        return;
    }
    if name == FUNCTION {
        proof = proof.with_biome_fn(BiomeFn::new(1, |spot| {
            spot.set_weight(
                "forest",
                (spot.cell().x * 1000 + spot.cell().y).abs() as f64 / 1e6,
            )
        }));
    }
    let mut land = Land::new(proof, 1);
    let mut mebibytes = Vec::new();
    for x in 0..CHUNKS / ROWS {
        let column = (0..ROWS).map(|y| ChunkPos::new(x, y));
        land.request(column.clone());
        finish(
            &land,
            thread::available_parallelism().map_or(1, usize::from),
        );
        column.for_each(|at| land.release(at));
        mebibytes.push(
            memory_stats::memory_stats()
                .expect("memory can be measured")
                .physical_mem
                >> 20,
        );
    }
    let [early, last] = [mebibytes.len() / 5, mebibytes.len() - 1].map(|at| mebibytes[at]);
    println!(
        "| {name} | {early} MiB | {last} MiB | {} MiB |",
        mebibytes.iter().max().unwrap_or(&0)
    );
}
