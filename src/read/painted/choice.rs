use crate::{diagnostic::Findings, read::import::unknown_set, tileset::Named};

/// The layers or the levels that an author has named, if any.
pub(crate) struct Choice {
    what: &'static str,
    /// Each with whether it has been met.
    named: Option<Vec<(Named, bool)>>,
    met: Vec<String>,
}

impl Choice {
    pub fn new(what: &'static str, named: Option<Vec<Named>>) -> Self {
        Self {
            what,
            named: named.map(|named| named.into_iter().map(|name| (name, false)).collect()),
            met: Vec::new(),
        }
    }

    pub fn is_made(&self) -> bool {
        self.named.is_some()
    }

    /// Whether something with these names, such as its own and those of its groups, is chosen. `None` if the author has made no choice.
    pub fn has(&mut self, names: &[&str]) -> Option<bool> {
        let mut is_chosen = false;
        for (_, is_met) in self
            .named
            .as_mut()?
            .iter_mut()
            .filter(|(word, _)| names.contains(&&*word.name))
        {
            (is_chosen, *is_met) = (true, true);
        }
        self.met.extend(names.iter().map(|&name| name.to_owned()));
        Some(is_chosen)
    }

    /// Reports each name that has not been met, and says whether there is none.
    pub(super) fn check(&self, findings: &mut Findings) -> bool {
        let mut known = Vec::from_iter(self.met.iter().map(String::as_str));
        known.sort_unstable();
        known.dedup();
        let unknown = Vec::from_iter(self.named.iter().flatten().filter(|(_, is_met)| !is_met));
        for (Named { name, place }, _) in &unknown {
            findings.push(unknown_set(
                self.what,
                &(name.clone(), place.clone()),
                &known,
            ));
        }
        unknown.is_empty()
    }
}
