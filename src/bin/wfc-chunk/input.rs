//! Loads the tileset that a subcommand works on, and sums up its report.

use std::path::Path;

use bevy_wfc_chunk::{Generator, Report, Tileset};

use crate::{
    args::Input,
    failure::Failure,
    output::Output,
    terminal::{shown, tell, tell_findings},
};

/// Reads a tileset, and makes sure that none of `outputs` would replace one of its files.
pub fn open(input: &Input, outputs: &[&Output]) -> Result<Tileset, Failure> {
    let file = &input.file;
    let tileset = Tileset::open_with(file, &input.options())
        .map_err(|error| Failure::Unreadable(file.clone(), error))?;
    let named = tileset.named_files().iter();
    let named = named.map(|relative| file.with_file_name(relative));
    for path in named.chain([file.clone()]) {
        if outputs.iter().any(|output| output.would_replace(&path)) {
            return Err(Failure::WrongCall(format!(
                "{} is part of the tileset: choose another name for the output",
                shown(&path)
            )));
        }
    }
    Ok(tileset)
}

/// If a report has findings, shows them and the summary on standard error.
pub fn warn(file: &Path, report: &Report) {
    if !report.findings().is_empty() {
        tell_findings(report);
        tell(summary(file, report, None));
    }
}

/// The verdict in one line, such as `a.ron: accepted (no findings, 3 variants)`.
pub fn summary(file: &Path, report: &Report, proved_for: Option<Generator>) -> String {
    let verdict = if report.is_accepted() {
        "accepted"
    } else {
        "refused"
    };
    let mut facts = vec![report.tally()];
    match report.variants() {
        0 => {}
        1 => facts.push("1 variant".into()),
        count => facts.push(format!("{count} variants")),
    }
    let checks = [
        ("single-wave", report.single_wave()),
        ("any-order", report.any_order()),
    ];
    for (check, result) in checks {
        match result {
            Some(true) => facts.push(format!("{check} holds")),
            // An accepted set does not need the check, so its failure would be no news.
            Some(false) if !report.is_accepted() => facts.push(format!("{check} fails")),
            _ => {}
        }
    }
    facts.extend(proved_for.map(|generator| format!("proved for {generator:?}")));
    format!("{}: {verdict} ({})", shown(file), facts.join(", "))
}
