//! Saved Layered land is worked out again when the save is opened, so it rests on every choice of
//! the solver. These saves watch those choices with large sets, and with each way to import a set.
//!
//! They pin what a save opens to, and not what a seed gives: a file may be read in a better way
//! for a new world, as long as its old saves open whole.

use std::{fs, path::PathBuf};

use bevy_wfc_chunk::{CellPos, Land, Proof, Snapshot, Tileset};

/// Each file, the variants that it had, and the hash of its saved world.
const WORLDS: [(&str, usize, u64); 12] = [
    ("sample-100.png", 104, 0x29c8358354ab6f12),
    ("sample-200.png", 201, 0x0c5566575764adfd),
    ("sample-400.png", 415, 0xa4e16361c60b5c7a),
    ("sample-600.png", 606, 0x9e09ba78dc83e755),
    ("sample-1100.png", 1096, 0xb8eb97f1477ff7c7),
    ("biomes-600.tileset.ron", 599, 0xe9f4d8f09b839699),
    ("flips.tsx", 73, 0xde533e571a090e22),
    ("layers.tmx", 51, 0x226abc19073d7ed6),
    ("tilesets.tmx", 83, 0x9e1e34f9af131587),
    ("hidden.tmx", 63, 0x12df3382d1195100),
    ("wang-inside.tmx", 54, 0xed7440c8a0b0ee27),
    ("gaps.tileset.ron", 24, 0x75d882b798025d36),
];
/// The built-in meadow's world, by names alone: its art may change.
const MEADOW: u64 = 0x68d83214dc68fd0a;
/// The worlds that are also kept as save files.
const IN_FILES: [&str; 2] = ["sample-400.png", "tilesets.tmx"];
const FAR: CellPos = CellPos::new(700_000_000, -90_000);

fn fixture(name: &str) -> PathBuf {
    crate::fixture("../revision-1").join(name)
}

fn proof(file: PathBuf) -> Proof {
    let tileset = Tileset::open(file).unwrap_or_else(|report| panic!("{report}"));
    tileset
        .validate()
        .unwrap_or_else(|report| panic!("{report}"))
}

fn snapshot(name: &str) -> Snapshot {
    Snapshot::from_bytes(fs::read(fixture(&format!("{name}.snapshot"))).unwrap())
}

/// FNV-1a over the land that was played on, and over new land around it.
fn view(land: &mut Land, with_art: bool) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for (middle, reach) in [(CellPos::default(), 56), (FAR, 12)] {
        for (x, y) in (-reach..reach).flat_map(|y| (-reach..reach).map(move |x| (x, y))) {
            let tile = land
                .fetch(CellPos::new(middle.x + x, middle.y + y))
                .unwrap();
            let biome = tile.biome().unwrap_or("");
            let mut bytes =
                format!("{} {} {biome}", tile.name(), tile.pose().number()).into_bytes();
            if with_art {
                bytes.extend(tile.to_rgba());
            }
            for byte in bytes {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    }
    hash
}

#[test]
fn a_snapshot_of_an_imported_or_large_set_opens_whole() {
    for (name, variants, expected) in WORLDS {
        let mut land = Land::from_snapshot(&proof(fixture(name)), &snapshot(name)).unwrap();
        assert_eq!(view(&mut land, true), expected, "{name} ({variants})");
    }
}

#[test]
fn a_save_file_of_an_imported_set_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    for name in IN_FILES {
        let (.., expected) = WORLDS.iter().find(|world| world.0 == name).unwrap();
        let copy = folder.path().join(name);
        fs::write(&copy, fs::read(fixture(&format!("{name}.save"))).unwrap()).unwrap();
        let mut land = Land::open(&proof(fixture(name)), 0, copy).unwrap();
        assert_eq!(view(&mut land, true), *expected, "{name}");
    }
}

#[test]
fn a_save_of_the_built_in_meadow_opens_with_the_meadow_of_today() {
    let meadow = proof(crate::fixture("../../../assets/meadow.tileset.ron"));
    let mut land = Land::from_snapshot(&meadow, &snapshot("meadow")).unwrap();
    assert_eq!(view(&mut land, false), MEADOW);
}
