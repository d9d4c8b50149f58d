//! What only a save file does.

use std::{fs, path::Path};

use bevy_wfc_chunk::{ChunkPos, EditError, Land, SaveError};
use tempfile::TempDir;

use crate::{
    saves::{play, roads, sealed, view},
    support::*,
};

fn open(path: &Path) -> Result<Land, SaveError> {
    Land::open(&proof(&roads("Wavefront")), 7, path)
}

fn played(folder: &TempDir) -> (std::path::PathBuf, Cells) {
    let path = folder.path().join("new folder/save");
    let mut land = open(&path).unwrap();
    play(&mut land);
    (path, view(&mut land))
}

#[test]
fn a_file_is_written_without_a_flush_and_lets_chunks_leave_memory() {
    let folder = TempDir::new().unwrap();
    let mut land = open(&folder.path().join("save")).unwrap();
    play(&mut land);
    let before = view(&mut land);
    while land.unsaved() != Some(0) {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Vec::from_iter(land.releasable())
        .into_iter()
        .for_each(|chunk| land.release(chunk));
    assert!(land.tile(at(0, 0)).is_none());
    assert!(view(&mut land) == before);
    assert_eq!((land.unsaved(), land.worker().waiting()), (Some(0), 0));
}

#[test]
fn a_file_that_is_open_is_refused_until_it_is_closed() {
    let folder = TempDir::new().unwrap();
    let (path, _) = played(&folder);
    let first = open(&path).unwrap();
    assert_eq!(open(&path).unwrap_err(), SaveError::InUse);
    drop(first);
    assert!(open(&path).is_ok());
    assert!(matches!(open(folder.path()), Err(SaveError::Open(_))));
}

#[test]
fn a_damaged_file_is_refused_and_untouched_or_else_opens_whole() {
    let folder = TempDir::new().unwrap();
    let (path, expected) = played(&folder);
    let good = fs::read(&path).unwrap();
    let used = Vec::from_iter((0..good.len()).filter(|&byte| good[byte] != 0));
    let flipped = used
        .iter()
        .step_by(used.len() / sized(20, 60))
        .chain(&used[..40])
        .map(|&byte| {
            let mut bytes = good.clone();
            bytes[byte] ^= 0x10;
            bytes
        });
    let cut = [0, 5, 4096, used[used.len() / 2]].map(|length| good[..length].to_vec());
    let mut refusals = 0;
    for bytes in flipped.chain(cut).chain([b"(tiles: [])".repeat(999)]) {
        fs::write(&path, &bytes).unwrap();
        match open(&path) {
            // The byte was in a page that is free.
            Ok(mut land) => assert!(view(&mut land) == expected && land.unsaved() == Some(0)),
            Err(error) => {
                assert!(matches!(error, SaveError::Damaged(_)), "{error}");
                assert!(fs::read(&path).unwrap() == bytes);
                refusals += 1;
            }
        }
    }
    assert!(refusals > 20, "{refusals}");
}

#[test]
fn a_file_of_a_newer_format_is_refused_and_untouched() {
    let folder = TempDir::new().unwrap();
    let (path, _) = played(&folder);
    overwrite_record(&path, (0, 0, 0), &sealed(vec![100, 1]));
    let bytes = fs::read(&path).unwrap();
    assert_eq!(open(&path).unwrap_err(), SaveError::Newer);
    assert!(fs::read(&path).unwrap() == bytes);
}

#[test]
fn a_chunk_that_cannot_be_read_is_not_a_missing_neighbour() {
    let folder = TempDir::new().unwrap();
    let (path, _) = played(&folder);
    let [bad, beside, beyond] = [3, 4, 5].map(|x| ChunkPos::new(x, 0));
    overwrite_record(&path, (2, bad.x, bad.y), b"nonsense");
    let mut land = open(&path).unwrap();
    for _ in 0..2 {
        land.request([bad, beside, beyond]);
        land.finish();
    }
    assert_eq!(
        [bad, beside, beyond].map(|chunk| land.is_ready(chunk)),
        [false, false, true]
    );
    assert_eq!(
        land.set_tile(at(22, 3), "t0", None),
        Err(EditError::Unreadable(bad))
    );
    assert!(matches!(land.take_save_errors()[..], [SaveError::Read(chunk, _)] if chunk == bad));
}

/// Elsewhere the lock keeps the test from writing.
#[cfg(unix)]
#[test]
fn generation_goes_on_when_a_file_that_failed_is_back() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("save");
    // Larger than the database's cache.
    let mut land =
        Land::open(&proof(&sets::slope(3).to_ron("chunk_size: 255,")), 1, &path).unwrap();
    land.request(square(4));
    land.flush().unwrap();
    let contents = |land: &Land| {
        Vec::from_iter(square(4).into_iter().map(|at| {
            let names = land
                .tiles(at)
                .unwrap()
                .map(|tile| tile.name().as_bytes()[1]);
            (land.waves(at), Vec::from_iter(names))
        }))
    };
    let chunks = contents(&land);
    square(4).into_iter().for_each(|chunk| land.release(chunk));
    let good = fs::read(&path).unwrap();

    fs::write(&path, []).unwrap();
    for _ in 0..2 {
        land.request(square(4));
        land.flush().unwrap();
    }
    assert!(land.releasable().count() < chunks.len());
    assert_eq!((land.unsaved(), land.worker().waiting()), (Some(0), 0));
    assert!(matches!(
        land.take_save_errors()[..],
        [SaveError::Read(..), ..]
    ));
    assert!(fs::read(&path).unwrap().is_empty());

    fs::write(&path, good).unwrap();
    land.flush().unwrap();
    land.request(square(4));
    assert!(contents(&land) == chunks);
}

#[test]
fn a_file_from_a_later_database_is_newer_and_not_damaged() {
    let folder = TempDir::new().unwrap();
    let (path, _) = played(&folder);
    let mut bytes = fs::read(&path).unwrap();
    // The version of the file format, in each of redb's two commit slots.
    for (slot, is_newer) in [(64, false), (192, true)] {
        bytes[slot] += 1;
        fs::write(&path, &bytes).unwrap();
        assert_eq!(open(&path).unwrap_err() == SaveError::Newer, is_newer);
        assert!(fs::read(&path).unwrap() == bytes);
    }
}
