//! Tilesets, the worlds that a seed gives them, and saves in both forms.

use std::fs;

use bevy_wfc_chunk::{BiomeFn, CellPos, ChunkPos, HeightFn, Land, Proof, Snapshot, Tileset};

use crate::fixture;

/// Each tileset, the tile that was set in it if any has room, and the hash of its world.
const WORLDS: [(&str, &str, u64); 6] = [
    ("roads", "cross", 0xa0ae62e0e63124bd),
    ("lists", "x", 0xf90e8916f943ded6),
    ("dominoes", "low", 0xb210667f1a16d1fa),
    ("tees", "", 0x525c864e1217d318),
    ("shores", "forest", 0x5a3fab51e0570ed0),
    ("town", "cypress", 0xdceadd7be50d0c13),
];
const FAR: CellPos = CellPos::new(-1_000_000_000, 40);

fn proof(name: &str) -> Proof {
    let tileset = Tileset::open(fixture(&format!("{name}.tileset.ron"))).unwrap();
    let proof = tileset
        .validate()
        .unwrap_or_else(|report| panic!("{report}"));
    let sheep_in_the_east = BiomeFn::new(3, |spot| spot.set_weight("sheep", spot.cell().x as f64));
    let ramp = HeightFn::new(4, |cell, _| (cell.y / 5) as i32);
    match name {
        "shores" => proof.with_biome_fn(sheep_in_the_east),
        "town" => proof.with_height_fn(ramp).unwrap(),
        _ => proof,
    }
}

/// What was done before the saves were made.
fn play(land: &mut Land, tile: &str) {
    land.request([
        ChunkPos::new(1, 0),
        ChunkPos::new(-1, 0),
        ChunkPos::new(0, 0),
    ]);
    for column in [CellPos::new(8, 8), FAR]
        .into_iter()
        .filter(|_| !tile.is_empty())
    {
        let levels = land.levels_at(column);
        let level = (levels.start + 1).min(levels.end - 1);
        land.set_tile(column.with_level(level), tile, None).unwrap();
    }
}

/// FNV-1a over the land that was played on, and over new land around it.
fn view(land: &mut Land) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for (middle, reach) in [(CellPos::default(), 30), (FAR, 5)] {
        for (x, y) in (-reach..reach).flat_map(|y| (-reach..reach).map(move |x| (x, y))) {
            let column = CellPos::new(middle.x + x, middle.y + y);
            for level in land.levels_at(column) {
                let tile = land.fetch(column.with_level(level)).unwrap();
                let (name, pose, biome) = (
                    tile.name(),
                    tile.pose().number(),
                    tile.biome().unwrap_or(""),
                );
                let words = format!("{name} {pose} {level} {biome}");
                for byte in words.bytes().chain(tile.to_rgba().into_iter().take(16)) {
                    hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
                }
            }
        }
    }
    hash
}

#[test]
fn a_seed_gives_the_same_world() {
    for (name, tile, expected) in WORLDS {
        let mut land = Land::new(proof(name), 7);
        play(&mut land, tile);
        assert_eq!(view(&mut land), expected, "{name}");
    }
}

#[test]
fn a_snapshot_opens_whole() {
    for (name, _, expected) in WORLDS {
        let snapshot: Snapshot =
            serde_json::from_slice(&fs::read(fixture(&format!("{name}.json"))).unwrap()).unwrap();
        let mut land = Land::from_snapshot(&proof(name), &snapshot).unwrap();
        assert_eq!(view(&mut land), expected, "{name}");
    }
}

#[test]
fn a_save_file_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    for (name, _, expected) in WORLDS {
        let copy = folder.path().join(name);
        fs::write(&copy, fs::read(fixture(&format!("{name}.save"))).unwrap()).unwrap();
        let mut land = Land::open(&proof(name), 0, copy).unwrap();
        assert_eq!(view(&mut land), expected, "{name}");
    }
}
