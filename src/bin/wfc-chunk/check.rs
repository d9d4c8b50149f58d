//! `wfc-chunk check`: proves a tileset, and prints the report for a person or as JSON.

use std::{io, path::Path};

use bevy_wfc_chunk::{Finding, Jump, Proof, Report, Share, WitnessTile};
use serde_json::{Value, json};

use crate::{
    args::CheckArgs,
    failure::Failure,
    input,
    terminal::{answer, answer_findings, answer_json, answer_ron},
};

/// Further shares are added up in one line.
const MAX_LISTED_SHARES: usize = 12;

pub fn run(args: &CheckArgs) -> Result<(), Failure> {
    let file = &args.input.file;
    let tileset = input::open(&args.input, &[])?;
    // If the tileset has errors there is no text, and the report below says why.
    if args.ron
        && let Ok(text) = tileset.to_ron()
    {
        answer_ron(&text).map_err(Failure::of_stdout)?;
    }
    let verdict = tileset.validate();
    let report = verdict.as_ref().map_or_else(|report| report, Proof::report);
    let proof = verdict.as_ref().ok();
    if args.ron {
        input::warn(file, report);
    } else if args.json {
        answer_json(&report_json(report, proof)).map_err(Failure::of_stdout)?;
    } else {
        print_report(file, report, proof).map_err(Failure::of_stdout)?;
    }
    verdict.map(drop).map_err(|_| Failure::Refused)
}

/// Prints the findings, the verdict, what is solid and the shares of the trial world.
fn print_report(file: &Path, report: &Report, proof: Option<&Proof>) -> io::Result<()> {
    if !report.findings().is_empty() {
        answer_findings(report)?;
    }
    answer(input::summary(file, report, proof.map(Proof::generator)))?;
    let solid = proof.map_or(Vec::new(), Proof::solid);
    let is_map =
        proof.is_some_and(|proof| proof.layers().len() > 0 && proof.cell_in_3d().is_none());
    if !solid.is_empty() {
        answer(format!("\nsolid: {solid:?}"))?;
    } else if is_map {
        answer("\nnothing is solid: `solid` takes layers, objects, properties and tiles")?;
    }
    let smallest_jump = proof.and_then(Proof::smallest_jump);
    if !solid.is_empty() && proof.is_some_and(Proof::is_all_reachable) {
        answer(r#"connected: ["walkable"]"#)?;
    } else if !solid.is_empty() && is_map && smallest_jump.is_none() {
        answer(r#"places may be sealed: `connected: ["walkable"]` joins them"#)?;
    }
    if let Some(jump) = proof.and_then(Proof::jump) {
        answer(what_is_proved(jump))?;
    }
    if let Some((_, sentence)) = smallest_jump {
        answer(sentence)?;
    }
    let pack = proof.filter(|proof| !proof.pieces_by_kind().is_empty());
    if let Some((width, _)) = pack.and_then(Proof::cell_in_3d) {
        answer(format!("\nthese are a pack, whose cell is {width} wide"))?;
    }
    for (kind, names) in proof.map_or(Vec::new(), Proof::pieces_by_kind) {
        answer(format!("\n{kind}: {names:?}"))?;
    }
    // A table in which one terrain has everything says nothing.
    if let Some(second) = report.shares().get(1)
        && (second.seen() > 0.0 || second.asked().is_some())
    {
        answer(shares_table(report.shares()))?;
    }
    Ok(())
}

fn what_is_proved(jump: Jump) -> String {
    let ways = if jump.back {
        "both ways"
    } else {
        "from west to east"
    };
    let traps = if jump.no_traps {
        ", and is never trapped"
    } else {
        ""
    };
    format!(
        "a player of height {} who jumps {} high and {} far can cross the world {ways}{traps}",
        jump.player_height, jump.height, jump.length
    )
}

/// The largest shares in percent, one a line.
fn shares_table(shares: &[Share]) -> String {
    let (listed, rest) = shares.split_at(shares.len().min(MAX_LISTED_SHARES));
    let mut text = String::from("\na trial world has:");
    for share in listed {
        let name = share.name().escape_debug();
        text += &format!("\n  {:5.1}%  {name}", 100.0 * share.seen());
        if let Some(asked) = share.asked() {
            text += &format!(" (asked: {:.1}%)", 100.0 * asked);
        }
    }
    if !rest.is_empty() {
        let seen: f64 = rest.iter().map(Share::seen).sum();
        text += &format!("\n  {:5.1}%  {} more", 100.0 * seen, rest.len());
    }
    text
}

/// The report with the fields that `docs/command.md` lists.
fn report_json(report: &Report, proof: Option<&Proof>) -> Value {
    let smallest_jump = proof
        .and_then(Proof::smallest_jump)
        .and_then(|(jump, _)| jump);
    json!({
        "accepted": report.is_accepted(),
        "variants": report.variants(),
        "single_wave": report.single_wave(),
        "any_order": report.any_order(),
        "solid": proof.map_or(Vec::new(), Proof::solid),
        "all_reachable": proof.is_some_and(Proof::is_all_reachable),
        "crossable": proof.is_some_and(|proof| proof.jump().is_some()),
        "smallest_jump": smallest_jump.map(|jump| json!({"height": jump.height, "length": jump.length})),
        "shares": Vec::from_iter(report.shares().iter().map(share_json)),
        "diagnostics": Vec::from_iter(report.findings().iter().map(finding_json)),
    })
}

fn share_json(share: &Share) -> Value {
    json!({"terrain": share.name(), "seen": share.seen(), "asked": share.asked()})
}

fn finding_json(finding: &Finding) -> Value {
    // The notes and the remedy are repeated in the message, for tools that show nothing else.
    let mut message = vec![finding.message().to_owned()];
    message.extend(finding.notes().iter().map(|note| format!("note: {note}")));
    message.push(format!("help: {}", finding.remedy()));
    message.extend(finding.suggestion().map(String::from));
    json!({
        "severity": finding.severity().to_string(),
        "code": finding.code().name(),
        "message": message.join("\n"),
        "remedy": finding.remedy(),
        "suggestion": finding.suggestion(),
        "file": finding.file(),
        "line": finding.line(),
        "column": finding.column(),
        "count": finding.count(),
        "tiles": finding.tiles(),
        "witness": Vec::from_iter(finding.witness().iter().map(witness_json)),
    })
}

fn witness_json(tile: &WitnessTile) -> Value {
    json!({"side": tile.side().name(), "tile": tile.name(), "pose": tile.pose().number()})
}
