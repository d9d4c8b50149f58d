//! Long mixes of walks, teleports, edits, saves and restarts.

use std::collections::HashMap;

use bevy_wfc_chunk::{ChunkPos, EditError, EditOptions, Land, Pose, Snapshot, Stamp};
use proptest::{collection::vec, prelude::*, sample::Index};

use crate::support::{model::*, *};

const SIZE: i64 = 5;

#[derive(Clone, Debug)]
enum Act {
    Walk(Direction),
    Teleport(i64, i64),
    /// Lets a worker generate so many of the queued chunks.
    Work(usize),
    Edit {
        offset: (i64, i64),
        piece: Index,
        overwrites: bool,
    },
    Unload,
    Flush,
    Restart,
}

fn act() -> impl Strategy<Value = Act> {
    prop_oneof![
        4 => (-1..2i64, -1..2i64).prop_map(Act::Walk),
        1 => (-5..6i64, -5..6i64).prop_map(|(x, y)| Act::Teleport(x, y)),
        2 => (0..9usize).prop_map(Act::Work),
        5 => ((-12..12i64, -12..12i64), any::<Index>(), any::<bool>())
            .prop_map(|(offset, piece, overwrites)| Act::Edit { offset, piece, overwrites }),
        2 => Just(Act::Unload),
        1 => Just(Act::Flush),
        2 => Just(Act::Restart),
    ]
}

/// What a player has seen and done.
#[derive(Default)]
struct Memory {
    seen: Cells,
    set: Cells,
}

impl Memory {
    /// Checks every chunk that is there against what it showed before.
    fn look(&mut self, land: &Land) {
        for chunk in square(14).into_iter().filter(|&chunk| land.is_ready(chunk)) {
            for (cell, tile) in cells(land, [chunk]) {
                assert_eq!(
                    *self.seen.entry(cell).or_insert(tile.clone()),
                    tile,
                    "{cell:?} has moved"
                );
            }
        }
    }

    fn edit(&mut self, land: &mut Land, cell: (i64, i64), (tile, pose): Piece, overwrites: bool) {
        let stamp = Stamp::new().with_tile(
            at(cell.0, cell.1),
            format!("t{tile}"),
            Pose::ALL[usize::from(pose)],
        );
        match land.edit(
            &stamp,
            EditOptions::default()
                .with_radius(5)
                .with_overwrite_edits(overwrites),
        ) {
            Ok(edit) => {
                for changed in edit.changed() {
                    self.seen.remove(&(changed.x, changed.y));
                    self.set
                        .retain(|&held, _| !overwrites || held != (changed.x, changed.y));
                }
                self.set.insert(cell, (format!("t{tile}"), pose));
            }
            Err(error) => assert!(!matches!(
                error,
                EditError::Unreadable(_) | EditError::OutOfRange
            )),
        }
    }
}

proptest! {
    #![proptest_config(seeded(sized(8, 60)))]

    #[test]
    fn no_pair_is_forbidden_and_no_edit_is_lost(
        (generator, model) in sets::proved(), acts in vec(act(), 40), has_file: bool, has_biomes: bool, seed: u64,
    ) {
        let pieces = model.pieces();
let folder = tempfile::tempdir().unwrap();
        let (pinned, pose) = pieces[0];
        let biomes = r#"biomes: [(name: "a", scale: 10), (name: "b", scale: 10, weights: {"t0": 0})],"#;
        let settings = format!(
            r#"generator: {generator}, chunk_size: {SIZE}, pins: [(at: (4, 5), tile: "t{pinned}", pose: {pose})], {}"#,
            if has_biomes { biomes } else { "" }
        );
        let first = proof(&model.to_ron(&settings));
        let patched = proof(&model.to_ron(&format!(r#"generator: {generator}, weights: {{"t0": 9}},"#)));
        let path = folder.path().join("save");
        let mut land = if has_file { Land::open(&first, seed, &path).unwrap() } else { Land::new(first, seed) };
        let mut memory = Memory { set: HashMap::from([((4, 5), (format!("t{pinned}"), pose))]), ..Memory::default() };

        let mut here = (0, 0);
        for act in acts {
            match act {
                Act::Walk((dx, dy)) => here = ((here.0 + dx).clamp(-7, 7), (here.1 + dy).clamp(-7, 7)),
                Act::Teleport(x, y) => here = (x, y),
                Act::Work(count) => (0..count).for_each(|_| _ = land.worker().generate_next()),
                Act::Edit { offset: (dx, dy), piece, overwrites } => {
                    memory.edit(&mut land, (here.0 * SIZE + dx, here.1 * SIZE + dy), *piece.get(&pieces), overwrites);
                }
                Act::Unload => Vec::from_iter(land.releasable()).into_iter().for_each(|chunk| land.release(chunk)),
                Act::Flush => land.flush().unwrap(),
                Act::Restart if has_file => {
                    drop(land);
                    land = Land::open(&patched, !seed, &path).unwrap();
                }
                Act::Restart => {
                    let text = serde_json::to_string(&land.snapshot().unwrap()).unwrap();
                    land = Land::from_snapshot(&patched, &serde_json::from_str::<Snapshot>(&text).unwrap()).unwrap();
                }
            }
            memory.look(&land);
            land.request(square(1).into_iter().map(|step| ChunkPos::new(here.0 + step.x, here.1 + step.y)));
        }

        // The snapshot has the same records as the file.
        let copy = Land::from_snapshot(&patched, &land.snapshot().unwrap()).unwrap();
        for mut land in [land, copy] {
            land.request(square(12));
            land.finish();
            memory.look(&land);
        }
        model.assert_allows(&memory.seen);
        for (cell, tile) in &memory.set {
            prop_assert_eq!(&memory.seen[cell], tile, "at {:?}", cell);
        }
    }
}
