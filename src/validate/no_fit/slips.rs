//! Labels that look misspelt.

use std::collections::BTreeMap;

use crate::{
    diagnostic::{Place, nearest},
    tileset::Sockets,
};

/// Each label that is written once and resembles a commoner one, with its place and that one.
pub(super) fn find_slips(sockets: &Sockets) -> BTreeMap<&str, (&Place, &str)> {
    /// Labels this short are codes such as "a1", which all look alike.
    const SHORTEST_WORD: usize = 3;
    /// Comparing every lone label with every other must stay quick.
    const MAX_LABELS: usize = 500;

    let mut uses: BTreeMap<&str, Option<&Place>> = BTreeMap::new();
    for (socket, place) in sockets.variants.iter().flatten() {
        for label in socket
            .labels
            .iter()
            .filter(|label| label.len() >= SHORTEST_WORD)
        {
            let only = uses.entry(label).or_insert(Some(place));
            *only = only.filter(|only| *only == place);
        }
    }
    let common = || {
        uses.iter()
            .filter(|(_, only)| only.is_none())
            .map(|(label, _)| *label)
    };
    (uses.iter().take(MAX_LABELS))
        .filter_map(|(&label, &only)| {
            Some((label, (only?, nearest(label, common().take(MAX_LABELS))?)))
        })
        .collect()
}
