use std::collections::HashMap;

use super::{Code, Finding, Place, Severity};

/// More causes of one kind than this are counted but not spelt out.
const MAX_CAUSES_PER_CODE: usize = 100;
const MAX_UNDERLINED_REPEATS: usize = 3;
const MAX_NAMED_TILES: usize = 100;

/// Collects findings, and folds those with one code and message into one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    list: Vec<Finding>,
    kinds: HashMap<(Code, bool), Kind>,
}

#[derive(Clone, Debug, Default)]
struct Kind {
    /// Where in the list each message stands.
    causes: HashMap<String, usize>,
    unlisted: usize,
}

impl Findings {
    pub fn push(&mut self, finding: Finding) {
        let is_error = finding.severity == Severity::Error;
        let kind = self.kinds.entry((finding.code, is_error)).or_default();
        if let Some(&at) = kind.causes.get(&finding.message) {
            fold(&mut self.list[at], finding);
        } else if kind.causes.len() < MAX_CAUSES_PER_CODE {
            kind.causes.insert(finding.message.clone(), self.list.len());
            self.list.push(finding);
        } else {
            kind.unlisted += finding.count;
        }
    }

    pub fn error(
        &mut self,
        code: Code,
        place: &Place,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.push(Finding::error(code, place, message, remedy));
    }

    pub fn warning(
        &mut self,
        code: Code,
        place: &Place,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.push(Finding::error(code, place, message, remedy).with_severity(Severity::Warning));
    }

    /// Whether such an error would be spelt out. If it would only be counted, costly advice is wasted.
    pub fn would_list(&self, code: Code, message: &str) -> bool {
        self.kinds.get(&(code, true)).is_none_or(|kind| {
            kind.causes.len() < MAX_CAUSES_PER_CODE && !kind.causes.contains_key(message)
        })
    }

    pub fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            self.push(finding);
        }
    }

    /// Whether there is an error or a warning of this kind.
    pub fn has(&self, code: Code) -> bool {
        self.kinds.keys().any(|&(own, _)| own == code)
    }

    pub fn has_errors(&self) -> bool {
        self.kinds.keys().any(|&(_, is_error)| is_error)
    }

    pub fn has_error(&self, code: Code) -> bool {
        self.kinds.contains_key(&(code, true))
    }

    /// Errors first, and otherwise in the order found.
    pub fn into_sorted(mut self) -> Vec<Finding> {
        for kind in self.kinds.values().filter(|kind| kind.unlisted > 0) {
            if let Some(&last) = kind.causes.values().max() {
                let note = format!("{} more of this kind are not listed", kind.unlisted);
                self.list[last].notes.push(note);
            }
        }
        self.list.sort_by_key(|finding| finding.severity);
        self.list
    }
}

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
