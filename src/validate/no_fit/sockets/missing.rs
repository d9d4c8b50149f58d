//! The tile that a set lacks, as a line to paste.

use std::collections::BTreeMap;

use super::{BySockets, Needed, describe, posed};
use crate::{
    diagnostic::quoted,
    generate::{
        grid::{Pose, Side},
        rules::bits,
    },
    tileset::{Socket, Sockets},
    validate::any_order::Witness,
};

impl BySockets<'_> {
    /// The missing tile as an entry of `tiles`, with the poses that its repeats call for.
    pub(super) fn line_to_paste(&self, repeats: &[&Witness], number: usize) -> String {
        let needed = self.completed(&self.needed(repeats[0]));
        let covers_all = |&(turn, mirror): &(bool, bool)| {
            let poses: Vec<Needed> = Pose::allowed(turn, mirror)
                .map(|pose| posed(&needed, pose))
                .collect();
            repeats
                .iter()
                .all(|repeat| poses.contains(&self.completed(&self.needed(repeat))))
        };
        let options = [(false, false), (true, false), (false, true), (true, true)];
        let (turn, mirror) = (options.into_iter())
            .filter(|&(turn, mirror)| (self.turns || !turn) && (self.mirrors || !mirror))
            .find(covers_all)
            .unwrap_or((self.turns, self.mirrors));

        let is_free = |name: &String| self.catalog.tiles.iter().all(|tile| tile.name() != name);
        let mut names = (0..).map(|attempt| format!("missing {number}{}", "+".repeat(attempt)));
        format!(
            "(name: {}, weight: 0, {}{}{}sockets: ({})),",
            quoted(&names.find(is_free).unwrap_or_default()),
            if !self.catalog.art.atlases().is_empty() {
                "color: \"#f0f\", "
            } else {
                ""
            },
            if turn { "turn: true, " } else { "" },
            if mirror { "mirror: true, " } else { "" },
            describe(&needed),
        )
    }

    /// A whole tile that has the needed sockets, and the commonest ones on its other sides.
    pub(super) fn completed(&self, needed: &Needed) -> Needed {
        let filled = needed.iter().zip(&self.commonest);
        filled
            .map(|(needed, commonest)| needed.clone().or(commonest.clone()))
            .collect()
    }
}

/// The socket for `side` that the most of these neighbours can stand against.
pub(super) fn commonest_fit(sockets: &Sockets, side: Side, neighbors: &[u64]) -> Option<Socket> {
    let mut counts: BTreeMap<&Socket, usize> = BTreeMap::new();
    for variant in bits::members(neighbors) {
        *counts
            .entry(sockets.socket(variant, side.opposite()))
            .or_default() += 1;
    }
    let commonest = counts.into_iter().rev().max_by_key(|&(_, count)| count);
    commonest.map(|(socket, _)| socket.reversed())
}
