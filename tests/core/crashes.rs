//! Save files under real processes that are killed, or that run out of room.

use std::{
    env,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Duration,
};

use bevy_wfc_chunk::{ChunkPos, Land, Pose, SaveError};
use rlimit::Resource;

use crate::{saves::roads, support::*};

/// Names the save in the process that a test starts to play the game.
const SAVE: &str = "WFC_TEST_SAVE";

/// Runs one test of this program again, as the game. A write past a limit fails, and does not kill.
fn game(test: &str, save: &Path) -> Command {
    let (_program, module) = module_path!().split_once("::").unwrap();
    let mut command = Command::new("sh");
    command
        .args(["-c", r#"trap '' XFSZ; exec "$0" "$@""#])
        .arg(env::current_exe().unwrap());
    command
        .args(["--exact", &format!("{module}::{test}"), "--nocapture"])
        .env(SAVE, save);
    command
}

/// The file's name is that of its generator.
fn open(save: &Path) -> Result<Land, SaveError> {
    Land::open(
        &proof(&roads(save.file_name().unwrap().to_str().unwrap())),
        7,
        save,
    )
}

/// Every edit lies on a corner of four chunks.
fn spot(step: i64) -> (i64, i64) {
    (7 * (step % 12), 7 * (step / 12) - 1)
}

fn play(land: &mut Land, step: i64) {
    let (x, y) = spot(step);
    land.request([ChunkPos::new(x / 7 + 2, y / 7 + 2)]);
    land.set_tile(at(x, y), "t4", Pose::ALL[usize::from(step as u8 % 4)])
        .unwrap();
    Vec::from_iter(land.releasable())
        .into_iter()
        .for_each(|chunk| land.release(chunk));
}

fn assert_whole(land: &mut Land, steps: i64) {
    let chunks = Vec::from_iter(
        (-2..steps / 12 + 6).flat_map(|y| (-2..16).map(move |x| ChunkPos::new(x, y))),
    );
    land.request(chunks.clone());
    land.finish();
    let cells = cells(land, chunks);
    sets::roads().assert_allows(&cells);
    for step in 0..steps {
        assert_eq!(
            cells[&spot(step)],
            ("t4".into(), step as u8 % 4),
            "step {step}"
        );
    }
}

#[test]
fn a_killed_game_keeps_all_that_was_reported_saved() {
    if let Some(save) = env::var_os(SAVE).map(PathBuf::from) {
        println!("\nsaved 0");
        let mut land = open(&save).unwrap();
        for step in env::var("WFC_TEST_STEP").unwrap().parse().unwrap()..100_000 {
            play(&mut land, step);
            if step % 3 == 0 && land.flush().is_ok() || land.unsaved() == Some(0) {
                println!("saved {}", step + 1);
            }
        }
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    for generator in GENERATORS {
        let save = folder.path().join(generator);
        let mut saved = 0;
        for round in (0..16).step_by(sized(3, 1)) {
            let mut game = game("a_killed_game_keeps_all_that_was_reported_saved", &save);
            let mut game = game
                .env("WFC_TEST_STEP", saved.to_string())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let lines = BufReader::new(game.stdout.take().unwrap()).lines();
            let mut reports =
                lines.filter_map(|line| line.ok()?.strip_prefix("saved ")?.parse::<i64>().ok());
            // The first rounds end while the file is made or opened, and the others while it is written.
            saved = reports.by_ref().take(1 + round / 8).fold(saved, i64::max);
            if round >= 8 {
                assert_eq!(open(&save).unwrap_err(), SaveError::InUse);
            }
            std::thread::sleep(Duration::from_micros(round as u64 % 8 * 3700));
            game.kill().unwrap();
            game.wait().unwrap();
            saved = reports.fold(saved, i64::max);

            // A copy, so that the next game finds the file as the crash left it.
            let copy = tempfile::tempdir().unwrap();
            let copy = copy.path().join(generator);
            assert!(std::fs::copy(&save, &copy).is_ok() || saved == 0);
            assert_whole(&mut open(&copy).unwrap(), saved);
        }
        // Each round from 8 on waits for a step to be saved.
        assert!(saved >= sized(3, 8));
    }
}

#[test]
fn a_failed_write_is_reported_and_what_was_unsaved_is_kept() {
    if let Some(save) = env::var_os(SAVE).map(PathBuf::from) {
        let mut land = open(&save).unwrap();
        (0..5).for_each(|step| play(&mut land, step));
        land.flush().unwrap();
        land.request(square(16));
        let (soft, hard) = Resource::FSIZE.get().unwrap();
        Resource::FSIZE.set(0, hard).unwrap();
        land.set_tile(at(-3, -9), "t5", None).unwrap();
        for _ in 0..2 {
            assert!(matches!(land.flush(), Err(SaveError::Write(_))));
        }
        assert!(matches!(land.take_save_errors()[..], [SaveError::Write(_)]));
        assert!(land.unsaved() > Some(0));
        land.release(land.chunk_of(at(-3, -9)));
        assert_eq!(name_at(&mut land, -3, -9), "t5");

        Resource::FSIZE.set(soft, hard).unwrap();
        while land.unsaved() != Some(0) {
            std::thread::sleep(Duration::from_millis(10));
        }
        // Nothing is dropped, so nothing more is written.
        std::process::exit(0);
    }
    let folder = tempfile::tempdir().unwrap();
    for save in GENERATORS.map(|generator| folder.path().join(generator)) {
        let output = game(
            "a_failed_write_is_reported_and_what_was_unsaved_is_kept",
            &save,
        )
        .output()
        .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let mut land = open(&save).unwrap();
        assert_eq!(name_at(&mut land, -3, -9), "t5");
        assert_whole(&mut land, 5);
    }
}
