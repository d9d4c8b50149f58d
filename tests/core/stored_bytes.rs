//! The records of a save are written with the same bytes as the release that made it wrote.
//!
//! The guards show that old saves are read rightly. This shows the other direction, for saves that
//! have every field of every record.

#[path = "../guards/branches/world.rs"]
#[allow(dead_code, reason = "only the loading of tilesets is needed")]
mod guard_world;

use std::{collections::HashMap, fs, path::Path};

use bevy_wfc_chunk::{Land, Snapshot};

#[test]
fn a_released_save_that_is_opened_and_saved_again_has_the_same_bytes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/guards/branches");
    let list = fs::read_to_string(folder.join("hashes.txt")).unwrap();
    let mut proofs = HashMap::new();
    for line in list.lines().filter(|line| !line.starts_with('#')) {
        let [save, tileset, ..] = Vec::from_iter(line.split(" | "))[..] else {
            panic!("{line}")
        };
        let load = || guard_world::proof(&folder.join(format!("tilesets/{tileset}.ron")));
        let proof = proofs.entry(tileset).or_insert_with(load);
        let bytes = fs::read(folder.join(format!("saves/{save}.snapshot"))).unwrap();
        let released = Snapshot::from_bytes(bytes);
        let land = Land::from_snapshot(proof, &released).unwrap();
        assert!(land.snapshot().unwrap() == released, "{save}");
    }
    assert!(proofs.len() > 3);
}
