//! Collects findings, and keeps their number readable.
//!
//! One slip in a file can cause thousands of findings. Findings with the same code, severity and
//! message have one *cause*, and are folded into the first of them. Past a limit, further causes
//! are only counted. So a message should name its cause, and leave the position to its place.

use std::collections::HashMap;

use super::{Code, Finding, Place, Severity};

/// Further causes with one code and severity are counted, but not listed.
const MAX_CAUSES_PER_CODE: usize = 100;
/// A finding underlines its repeats only until it has this many labels.
const MAX_UNDERLINED_REPEATS: usize = 3;
/// A finding takes in the tiles of its repeats only until it names this many.
const MAX_NAMED_TILES: usize = 100;

/// The findings about one tileset so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    list: Vec<Finding>,
    errors: HashMap<Code, Causes>,
    warnings: HashMap<Code, Causes>,
}

/// The causes that have been met with one code and severity.
#[derive(Clone, Debug, Default)]
struct Causes {
    /// For each message, the index of its finding in the list.
    listed: HashMap<String, usize>,
    /// How many findings came after the limit, and were only counted.
    unlisted: usize,
}

impl Findings {
    /// Lists a finding, folds it into an earlier one with the same cause, or counts it.
    pub fn push(&mut self, finding: Finding) {
        let by_code = match finding.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        let causes = by_code.entry(finding.code).or_default();
        if let Some(&index) = causes.listed.get(&finding.message) {
            fold(&mut self.list[index], finding);
        } else if causes.listed.len() < MAX_CAUSES_PER_CODE {
            causes
                .listed
                .insert(finding.message.clone(), self.list.len());
            self.list.push(finding);
        } else {
            causes.unlisted += finding.count;
        }
    }

    /// Pushes an error that has no notes or labels.
    pub fn error(
        &mut self,
        code: Code,
        place: &Place,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.push(Finding::error(code, place, message, remedy));
    }

    /// Pushes a warning that has no notes or labels.
    pub fn warning(
        &mut self,
        code: Code,
        place: &Place,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.push(Finding::error(code, place, message, remedy).with_severity(Severity::Warning));
    }

    /// Whether an error with this code and message would be listed as a new cause. If not, its
    /// remedy is never shown, and a caller can skip costly advice.
    pub fn would_list(&self, code: Code, message: &str) -> bool {
        let causes = self.errors.get(&code);
        causes.is_none_or(|Causes { listed, .. }| {
            listed.len() < MAX_CAUSES_PER_CODE && !listed.contains_key(message)
        })
    }

    pub fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            self.push(finding);
        }
    }

    /// Reads something that a tileset can do without, so that its errors are only warnings.
    #[cfg(any(feature = "tiled", feature = "ldtk"))]
    pub fn as_warnings<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let mut own = Self::default();
        let result = read(&mut own);
        self.extend(
            own.into_sorted()
                .into_iter()
                .map(|finding| finding.with_severity(Severity::Warning)),
        );
        result
    }

    /// Whether there is an error or a warning with this code.
    pub fn has(&self, code: Code) -> bool {
        self.has_error(code) || self.warnings.contains_key(&code)
    }

    /// Whether any finding refuses the tileset.
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether there is an error with this code.
    pub fn has_error(&self, code: Code) -> bool {
        self.errors.contains_key(&code)
    }

    /// The listed findings: errors first, and otherwise in the order found. Where some were only
    /// counted, the last of their kind gets a note that says how many.
    pub fn into_sorted(mut self) -> Vec<Finding> {
        for causes in self.errors.values().chain(self.warnings.values()) {
            if causes.unlisted > 0
                && let Some(&last) = causes.listed.values().max()
            {
                let note = format!("{} more of this kind are not listed", causes.unlisted);
                self.list[last].notes.push(note);
            }
        }
        self.list.sort_by_key(|finding| finding.severity);
        self.list
    }
}

/// Makes `first` stand for a repeat of its cause too.
fn fold(first: &mut Finding, repeat: Finding) {
    first.count += repeat.count;
    if first.labels.len() < MAX_UNDERLINED_REPEATS && repeat.place != first.place {
        first.labels.push((repeat.place, "and here".into()));
    }
    for name in repeat.tiles {
        if first.tiles.len() < MAX_NAMED_TILES && !first.tiles.contains(&name) {
            first.tiles.push(name);
        }
    }
}
