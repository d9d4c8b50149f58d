//! The any-order check on real and random sets.

use std::fs;

use bevy_wfc_chunk::{Code, Tileset};
use serde::Deserialize;

use crate::support::{model::Model, *};

#[derive(Deserialize)]
struct Verdict {
    neighbors: Vec<Vec<usize>>,
    single_wave: bool,
    any_order: bool,
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn the_verdicts_of_the_paper_s_program_match() {
    let lines = fs::read_to_string(corpus("paper-verdicts.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 200);
    for line in lines.lines() {
        let verdict: Verdict = serde_json::from_str(line).unwrap();
        let report = report(&Model::of_lists(verdict.neighbors).to_ron(""));
        let expected = (
            Some(verdict.single_wave),
            Some(verdict.any_order),
            verdict.any_order,
        );
        assert_eq!(
            (
                report.single_wave(),
                report.any_order(),
                report.is_accepted()
            ),
            expected,
            "{line}"
        );
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn the_slip_in_walkways_is_found_and_can_be_mended() {
    let path = corpus("tiled/walkways/walkways.tileset.ron");
    let text = fs::read_to_string(&path).unwrap();
    let report = report_of(Tileset::open(&path).unwrap());
    let finding = only_finding(&report);
    assert_eq!(finding.code(), Code::NoFit);
    assert!(
        finding.notes()[1].starts_with(r#""t67" and "t70""#),
        "{report}"
    );

    let line = text.lines().nth(finding.line() - 1).unwrap();
    let mended = text.replace(line, &line.replace(r#"west: "path""#, r#"west: "walkway""#));
    let pasted = text.replace(line, &format!("{line}{}", finding.suggestion().unwrap()));
    let atlas = fs::read(path.with_file_name("walkways.png")).unwrap();
    for (text, variants) in [(mended, 81), (pasted, 82)] {
        let proof = proof_of(from_files(&[
            ("a.ron", text.as_bytes()),
            ("walkways.png", &atlas),
        ]));
        assert_eq!(proof.report().variants(), variants);
    }
}
