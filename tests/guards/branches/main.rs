//! Saves of release 0.2 that reach the rare branches of the code that decides a tile. Every later
//! release passes this test as it is. `README.md` says what the saves reach, and what they do not.
//!
//! It is a program of its own, so that no change to another test can weaken it.
#![allow(deprecated, reason = "what was offered goes on working")]

mod world;

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::{Land, Snapshot};
use world::Window;

/// One line of `hashes.txt`.
struct Guard<'a> {
    save: &'a str,
    /// The tileset that the save is opened with.
    tileset: &'a str,
    window: Window,
    hash: &'a str,
    purpose: &'a str,
}

fn parse(line: &str) -> Guard<'_> {
    let fields = Vec::from_iter(line.split('|').map(str::trim));
    let [save, tileset, window, hash, purpose] = fields[..] else {
        panic!("a line needs five fields: {line}")
    };
    let numbers = Vec::from_iter(window.split(' ').map(|number| number.parse().unwrap()));
    let [x, y, width, height] = numbers[..] else {
        panic!("a window needs four numbers: {line}")
    };
    Guard {
        save,
        tileset,
        window: Window {
            x,
            y,
            width,
            height,
        },
        hash,
        purpose,
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/guards/branches")
        .join(name)
}

#[test]
fn each_save_opens_to_the_same_tiles() {
    let list = fs::read_to_string(fixture("hashes.txt")).unwrap();
    let lines = list.lines().filter(|line| !line.starts_with('#'));
    let guards = Vec::from_iter(lines.map(parse));
    assert!(guards.len() > 30, "the list of saves was cut short");

    let mut proofs = HashMap::new();
    let mut failures = Vec::new();
    for guard in guards {
        let save = guard.save;
        let purpose = guard.purpose;
        // A panic in the library names no save, so the captured output does.
        println!("{save}: {purpose}");
        let proof = proofs
            .entry(guard.tileset)
            .or_insert_with(|| world::proof(&fixture(&format!("tilesets/{}.ron", guard.tileset))));
        let bytes = fs::read(fixture(&format!("saves/{save}.snapshot"))).unwrap();
        let mut land = Land::from_snapshot(proof, &Snapshot::from_bytes(bytes)).unwrap();
        let hash = format!("{:016x}", world::hash(&mut land, guard.window));
        if hash != guard.hash {
            failures.push(format!(
                "{save} gives {hash} and not {} in {:?}. It is there to reach: {purpose}",
                guard.hash, guard.window
            ));
        }
    }
    assert!(
        failures.is_empty(),
        "saved land has changed:\n{}",
        failures.join("\n")
    );
}
