//! Every flag of `wfc-chunk`, and the fields of its report.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::fixture;

/// The exit status, the standard output, and the files that were written.
fn run(subcommand: &str, tileset: &str, flags: &str) -> (i32, String, Vec<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_wfc-chunk"))
        .current_dir(&folder)
        .arg(subcommand)
        .arg(fixture(tileset))
        .args(flags.split_whitespace())
        .output()
        .unwrap();
    let files = fs::read_dir(&folder)
        .unwrap()
        .map(|file| fs::read(file.unwrap().path()).unwrap());
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        files.collect(),
    )
}

#[test]
fn check() {
    let (status, text, _) = run("check", "torn.tileset.ron", "--json");
    let report: Value = serde_json::from_str(&text).unwrap();
    let verdicts = ["accepted", "variants", "single_wave", "any_order"].map(|field| &report[field]);
    assert_eq!(
        (status, json!(verdicts)),
        (1, json!([false, 2, true, false]))
    );
    let finding = &report["diagnostics"][0];
    let facts =
        ["severity", "code", "line", "count", "tiles", "suggestion"].map(|field| &finding[field]);
    assert_eq!(
        json!(facts),
        json!(["error", "no-fit", 2, 1, ["water", "rock"], null])
    );
    assert!(
        ["message", "remedy", "file"]
            .iter()
            .all(|field| finding[field].is_string())
    );
    assert!(finding["column"].is_u64());
    assert!(
        ["side", "tile", "pose"]
            .iter()
            .all(|field| !finding["witness"][0][field].is_null())
    );

    assert!(run("check", "walls.xml", "--ron").1.contains("tiles:"));
    assert_eq!(run("check", "absent.ron", "").0, 2);
}

#[test]
fn render() {
    for order in ["rows", "spiral", "shuffle"] {
        let flags = format!("--seed 7 --region=0,0,1,1 --order {order} --threads 2 -o a.csv");
        assert_eq!(run("render", "roads.tileset.ron", &flags).2, [b"bend 1\n"]);
    }
    assert!(run("render", "roads.tileset.ron", "--output a.png").2[0].starts_with(b"\x89PNG"));
    assert!(run("render", "walls.xml", "-o a.tmx").2[0].starts_with(b"<?xml"));
}

#[test]
fn solve() {
    for choice in ["entropy", "fewest", "scanline"] {
        let flags = format!(
            "--seed 7 --size 1x1 --choice {choice} --least-conflicting --steps 99999 -o a.csv"
        );
        assert_eq!(run("solve", "roads.tileset.ron", &flags).2, [b"bend 1\n"]);
    }
    assert_eq!(
        run(
            "solve",
            "dominoes.tileset.ron",
            "--size 3x3 --wrap -o a.csv"
        )
        .0,
        1
    );
}
