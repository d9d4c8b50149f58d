//! Socket labels that look misspelt.
//!
//! A label that is written only once can match no other tile. If it also resembles a label that is
//! written more often, such as "gras" beside "grass", it is probably a slip of the pen.

use std::collections::BTreeMap;

use crate::{
    diagnostic::{Place, nearest},
    tileset::Sockets,
};

/// Labels shorter than this are codes such as "a1", which all look alike.
const SHORTEST_WORD: usize = 3;
/// No more labels than this are compared, since each lone label meets every common one.
const MAX_LABELS: usize = 500;

#[derive(Clone, Copy)]
pub(super) struct Slip<'a> {
    pub label: &'a str,
    /// The only place where the label is written.
    pub place: &'a Place,
    /// The commoner label that it resembles.
    pub meant: &'a str,
}

/// The slips among the labels of some sockets, by their label.
pub(super) fn find_slips(sockets: &Sockets) -> BTreeMap<&str, Slip<'_>> {
    // For each label its only place, or `None` if it has several. The poses of a tile share a
    // place.
    let mut only_places: BTreeMap<&str, Option<&Place>> = BTreeMap::new();
    for (socket, place) in sockets.variants.iter().flatten() {
        for label in socket.labels.iter() {
            if label.len() >= SHORTEST_WORD {
                let only = only_places.entry(label).or_insert(Some(place));
                *only = only.filter(|known| *known == place);
            }
        }
    }
    let common = only_places.iter().filter(|(_, only)| only.is_none());
    let common = Vec::from_iter(common.map(|(&label, _)| label).take(MAX_LABELS));

    let mut slips = BTreeMap::new();
    for (&label, &only) in only_places.iter().take(MAX_LABELS) {
        if let Some(place) = only
            && let Some(meant) = nearest(label, common.iter().copied())
        {
            slips.insert(
                label,
                Slip {
                    label,
                    place,
                    meant,
                },
            );
        }
    }
    slips
}
