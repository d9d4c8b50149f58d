//! The layers or the levels that an import names, checked against those that its files have.

use std::collections::{BTreeSet, HashMap};

use crate::{
    diagnostic::{Code, Finding, Findings, Place, quoted},
    read::import::unknown_set,
    tileset::Named,
};

pub(crate) struct NameSelection {
    /// What is selected: "layer" or "level".
    noun: &'static str,
    /// `None` if the author has named none, and so leaves it to the reader.
    named: Option<Vec<Named>>,
    /// The names of all that the files have and that could be selected.
    offered: BTreeSet<String>,
    /// For each name of a layer without tiles, its kind, such as "an image layer".
    other_kinds: HashMap<String, &'static str>,
}

impl NameSelection {
    pub fn unmade(noun: &'static str) -> Self {
        Self {
            noun,
            named: None,
            offered: BTreeSet::new(),
            other_kinds: HashMap::new(),
        }
    }

    pub fn of(noun: &'static str, named: Vec<Named>) -> Self {
        Self {
            named: Some(named),
            ..Self::unmade(noun)
        }
    }

    pub fn is_made(&self) -> bool {
        self.named.is_some()
    }

    /// Notes that a file has something with these names, such as its own and those of its groups,
    /// and says whether one of them is selected. `None` if the author has made no selection.
    pub fn offer(&mut self, names: &[&str]) -> Option<bool> {
        let named = self.named.as_ref()?;
        self.offered
            .extend(names.iter().map(|&name| name.to_owned()));
        Some(named.iter().any(|wanted| names.contains(&&*wanted.name)))
    }

    /// Notes a layer that cannot be selected, so that naming it gets a finding that says why.
    pub fn note_other_kind(&mut self, name: &str, kind: &'static str) {
        if self.is_made() {
            self.other_kinds.insert(name.to_owned(), kind);
        }
    }

    /// Reports each selected name that no file has offered. Returns whether all were offered.
    pub(super) fn check(&self, findings: &mut Findings) -> bool {
        let offered = Vec::from_iter(self.offered.iter().map(String::as_str));
        let mut are_all_offered = true;
        for Named { name, place } in self.named.iter().flatten() {
            if self.offered.contains(name) {
                continue;
            }
            are_all_offered = false;
            findings.push(match self.other_kinds.get(name) {
                Some(kind) => not_a_tile_layer(name, kind, place),
                None => unknown_set(self.noun, &(name.clone(), place.clone()), &offered),
            });
        }
        are_all_offered
    }
}

/// The error for a layer that is named at `place`, and is of a `kind` such as "an image layer".
pub(crate) fn not_a_tile_layer(name: &str, kind: &str, place: &Place) -> Finding {
    Finding::error(
        Code::UnknownSet,
        place,
        format!(
            "{} is {kind}, and only tile layers can be learnt",
            quoted(name)
        ),
        "take this name out, and paint on a tile layer what the world should have of it",
    )
}
