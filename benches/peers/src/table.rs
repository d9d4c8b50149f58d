//! Markdown tables, and which of their rows the arguments ask for.

use std::env;

pub fn heading(columns: &[&str]) {
    println!(
        "\n| {} |\n{}|",
        columns.join(" | "),
        "|---".repeat(columns.len())
    );
}

/// `row=TEXT` leaves out the rows whose names lack that text, which helps a profiler.
pub fn is_chosen(name: &str) -> bool {
    env::args().all(|argument| {
        argument
            .strip_prefix("row=")
            .is_none_or(|text| name.contains(text))
    })
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn worst(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::max)
}
