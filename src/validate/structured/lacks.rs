//! Words why no ground keeps a structure, by the kind of tile that is lacking where that can be told.

use super::Failure;
use crate::{
    diagnostic::{Code, Finding},
    generate::{
        grid::Side,
        rules::{Rules, bits},
        structure::{Network, Ports, Structure, Unmet, ports_on},
    },
    tileset::{Content, Named},
};

pub(super) fn explain(content: &Content, rules: &Rules, failure: Failure) -> Finding {
    let written = &content.structure;
    match failure {
        Failure::NoMap | Failure::Impossible => {
            no_map(content, matches!(failure, Failure::Impossible))
        }
        Failure::GivenGround(number) => {
            let Named { name, place } = &written.networks[number];
            Finding::error(
                Code::BadGround,
                place,
                format!("when the `ground` is repeated, {name} is not one network"),
                "let it leave the ground on all four sides and leave no part of it loose, or remove `ground` to have one searched for",
            )
        }
        Failure::Unmet(Unmet::Network(number)) => {
            let Named { name, place } = &written.networks[number];
            let (lack, remedy) = lack(&written.structure, number, rules);
            Finding::error(
                Code::Disconnected,
                place,
                format!("{name} cannot form one network: {lack}"),
                remedy,
            )
        }
        Failure::Unmet(Unmet::Count(number)) => {
            let (Named { name, place }, count) =
                (&written.counts[number], &written.structure.counts[number]);
            Finding::error(
                Code::UnmetCount,
                place,
                format!("no map was found that has {name} {count}"),
                "widen the range, or give the tile a weight that brings a free map nearer to it; a rare tile must fit among the usual ones",
            )
        }
    }
}

fn no_map(content: &Content, is_impossible: bool) -> Finding {
    let (written, bounds) = (&content.structure, &content.structure.structure.bounds);
    let size = match bounds.size {
        [Some(width), Some(height)] => format!("map of {width}x{height} cells"),
        [Some(width), None] => format!("band that is {width} cells wide"),
        [None, Some(height)] => format!("band that is {height} cells high"),
        [None, None] => "ground".into(),
    };
    let message = if is_impossible && bounds.is_finite() {
        format!("no {size} can be filled with these tiles")
    } else {
        format!("no {size} was found for these tiles")
    };
    let mut finding = Finding::error(
        Code::BadBounds,
        written.bounds.as_ref().unwrap_or(&content.place),
        message,
        "use larger bounds, or add tiles that lead from each border to the others, corners included",
    );
    for side in Side::COMPASS.into_iter().filter(|side| {
        bounds.edges[side.index()]
            .iter()
            .any(|set| bits::is_empty(set))
    }) {
        finding = finding.with_note(format!(
            "no tile may stand at the {side} edge, so larger bounds will not help"
        ));
    }
    finding
}

/// What a network lacks, and the remedy.
fn lack(structure: &Structure, number: usize, rules: &Rules) -> (String, &'static str) {
    let (network, usable) = (&structure.networks[number], rules.everything());
    let touches = |strand: Ports, side: Side| strand & ports_on(side) != 0;
    let has =
        |is_wanted: &dyn Fn(Ports) -> bool| bits::overlap(&network.having(is_wanted), &usable);
    let sides = |strand: Ports| {
        Side::ALL
            .into_iter()
            .filter(|&side| touches(strand, side))
            .count()
    };
    if !has(&|_| true) {
        return (
            "none of its tiles can appear".into(),
            "give them a neighbour on every side",
        );
    }
    for (side, size) in [Side::East, Side::North]
        .into_iter()
        .zip(structure.bounds.size)
    {
        let leading = network.having(|strand| touches(strand, side));
        let goes_on = bits::overlap(
            &rules.beside_any(&leading, side),
            &network.having(|strand| touches(strand, side.opposite()) && sides(strand) > 1),
        );
        if size.is_none() && !goes_on {
            return (
                format!("no tile carries it on from {} to {side}", side.opposite()),
                "add a straight piece or a bend, give it `turn: true`, or let the network's tiles touch each other",
            );
        }
    }
    if structure.bounds.is_endless() && !has(&|strand| sides(strand) > 2) {
        return (
            "it has no junction, so its ways cannot meet".into(),
            "add a tile in which it leaves by three or four sides, such as a fork or a crossing",
        );
    }
    let crosses = |other: &Network| bits::overlap(&other.members, &network.members);
    if structure.bounds.is_endless()
        && rules.level_count() == 1
        && !structure.networks.iter().all(crosses)
    {
        return (
            "it must cross the other network, and no tile has both".into(),
            "add a bridge or a ford",
        );
    }
    if rules.level_count() > 1 && !has(&|strand| touches(strand, Side::Up)) {
        return (
            "no stairs join its levels".into(),
            "add stairs, or keep its tiles on one level with `levels`",
        );
    }
    if !has(&|strand| sides(strand) == 1) && has(&|strand| sides(strand) < 4) {
        return (
            "no way was found to join its parts, and it has no end piece".into(),
            "add a dead end and a fork, or tiles that lead from the network to the rest",
        );
    }
    (
        "no way was found to join its parts".into(),
        "add bends, forks and ends, or tiles that lead from the network to the rest",
    )
}
