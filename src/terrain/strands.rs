//! The network that some terrains form: the ports of each variant, and which of them are joined.

use super::{Vocabulary, vocabulary::Meaning};
use crate::{
    diagnostic::Findings,
    generate::{
        grid::Side,
        rules::{Rules, bits},
        structure::{Network, Ports, port, ports_on},
    },
    tileset::{Content, Named, Sockets, TileCell, Written},
};

/// The sides that each strand of a tile joins, as its author says.
pub(crate) type SideGroups = Vec<Vec<Side>>;

/// Unless it returns the network, an error says why not. `written` has the groups of each variant that has any.
pub(crate) fn network_of(
    content: &Content,
    names: &[Named],
    written: &[Option<SideGroups>],
    findings: &mut Findings,
) -> Option<Network> {
    let vocabulary = Vocabulary::new(content);
    let sockets = match &content.written {
        Written::Sockets(sockets) => Some(sockets),
        _ => None,
    };
    let is_vertical_label = |name: &str| {
        sockets.is_some_and(|sockets| {
            sockets
                .variants
                .iter()
                .flat_map(|sides| &sides[4..])
                .any(|(socket, _)| socket.labels[0] == name)
        })
    };
    let (mut labels, mut class, mut are_known) = (
        Vec::new(),
        vec![0; bits::words_for(content.rules.variants())],
        true,
    );
    for named in names {
        match vocabulary.find(&named.name) {
            Some(Meaning::Label(_)) => labels.push(&*named.name),
            _ if is_vertical_label(&named.name) => labels.push(&*named.name),
            Some(Meaning::Class(variants)) => bits::unite(&mut class, &variants),
            None => are_known &= vocabulary.has(named, findings),
        }
    }
    let strands_of = |variant: usize| {
        let by_labels = sockets.map_or(Vec::new(), |sockets| {
            by_labels(
                sockets,
                variant,
                content.catalog.variants[variant].tile_cell,
                &labels,
            )
        });
        let all_round = Side::COMPASS.into_iter().map(|side| port(side, 0)).sum();
        let own = if bits::contains(&class, variant) {
            vec![
                by_labels
                    .into_iter()
                    .fold(all_round, |all: Ports, strand| all | strand),
            ]
        } else {
            by_labels
        };
        match &written[variant] {
            Some(groups) => regroup(&own, groups, bits::contains(&class, variant)),
            None => own,
        }
    };
    let mut strands = Vec::from_iter((0..content.rules.variants()).map(strands_of));
    if !content.rules.is_flat() {
        add_stairs(
            &content.rules,
            &mut strands,
            |variant| written[variant].is_none(),
            &class,
        );
    }
    are_known.then(|| strands.into())
}

/// A stretch of a tile's outline that has the network's labels.
#[derive(Clone, Copy, Default)]
struct Run {
    ports: Ports,
    /// Whether it has the middle of an edge or half of one, and so can reach the middle of the tile.
    has_edge: bool,
    /// Whether it crosses an edge and touches neither end, as a road does.
    is_line: bool,
}

/// Lines meet in the middle of a tile. Areas that only face each other across it, such as two opposite corners, do not.
fn by_labels(
    sockets: &Sockets,
    variant: usize,
    tile_cell: TileCell,
    labels: &[&str],
) -> Vec<Ports> {
    let is_in = |side: Side| {
        Vec::from_iter(
            sockets
                .socket(variant, side)
                .labels
                .iter()
                .map(|label| tile_cell.beside(side).is_none() && labels.contains(&&**label)),
        )
    };
    // The outline, clockwise from the north-west corner, with `None` where the network is not.
    let mut outline = Vec::new();
    for side in Side::COMPASS {
        let is_in = is_in(side);
        let stretches = Vec::from_iter(is_in.chunk_by(|a, b| a == b));
        let (count, mut number) = (stretches.iter().filter(|stretch| stretch[0]).count(), 0);
        for (index, stretch) in stretches.iter().enumerate() {
            let ends = usize::from(index == 0) + usize::from(index + 1 == stretches.len());
            // Facing sides are read in opposite directions.
            let ports = || {
                port(
                    side,
                    if side < side.opposite() {
                        number
                    } else {
                        count - 1 - number
                    },
                )
            };
            outline.push(stretch[0].then(|| Run {
                ports: ports(),
                has_edge: ends == 0 || 2 * stretch.len() >= is_in.len(),
                is_line: is_in.len() == 1 || ends == 0,
            }));
            number += usize::from(stretch[0]);
        }
    }
    let first_gap = outline.iter().position(Option::is_none).unwrap_or(0);
    outline.rotate_left(first_gap);
    let joined = |runs: &[Option<Run>]| {
        runs.iter().flatten().fold(Run::default(), |all, run| Run {
            ports: all.ports | run.ports,
            has_edge: all.has_edge | run.has_edge,
            is_line: all.is_line | run.is_line,
        })
    };
    let mut runs = Vec::from_iter(
        outline
            .split(Option::is_none)
            .map(joined)
            .filter(|run| run.ports != 0),
    );
    let vertical = sockets.sides()[4..].iter().filter(|&&side| is_in(side)[0]);
    runs.extend(vertical.map(|&side| Run {
        ports: port(side, 0),
        has_edge: true,
        is_line: true,
    }));
    let has_line = runs.iter().any(|run| run.is_line);
    let mut strands = vec![0];
    for run in runs {
        // Past the number of ports that a side has, stretches share one.
        let shared = strands.iter().position(|strand| strand & run.ports != 0);
        match shared.or((has_line && run.has_edge).then_some(0)) {
            Some(strand) => strands[strand] |= run.ports,
            None => strands.push(run.ports),
        }
    }
    let mut taken = 0;
    for strand in &mut strands {
        (*strand, taken) = (*strand & !taken, taken | *strand);
    }
    strands.retain(|&strand| strand != 0);
    strands
}

/// The ports on each group of sides are one strand. A label on another side is a dead end.
fn regroup(strands: &[Ports], groups: &SideGroups, is_by_name: bool) -> Vec<Ports> {
    let all = strands.iter().fold(0, |all, strand| all | strand);
    let on = |side: Side| {
        if side.rise() == 0 {
            all & ports_on(side)
        } else {
            port(side, 0)
        }
    };
    let is_ours =
        |group: &&Vec<Side>| is_by_name || group.iter().any(|&side| all & ports_on(side) != 0);
    let grouped = groups
        .iter()
        .filter(is_ours)
        .map(|group| group.iter().map(|&side| on(side)).sum());
    let is_left =
        |side: &Side| !is_by_name && !groups.iter().flatten().any(|listed| listed == side);
    let left = Side::ALL
        .into_iter()
        .filter(is_left)
        .map(|side| all & ports_on(side));
    grouped.chain(left).filter(|&strand| strand != 0).collect()
}

/// Two tiles of the network that only ever stand on each other are stairs, unless a line passes through either, as under a bridge.
fn add_stairs(
    rules: &Rules,
    strands: &mut [Vec<Ports>],
    is_unwritten: impl Fn(usize) -> bool,
    class: &[u64],
) {
    let is_end = |strand: Ports| {
        Side::COMPASS
            .into_iter()
            .filter(|&side| strand & ports_on(side) != 0)
            .count()
            <= 1
    };
    let could_be = bits::those(
        strands.len(),
        |variant| matches!(strands[variant][..], [only] if is_end(only) || bits::contains(class, variant)),
    );
    for variant in bits::members(&could_be).filter(|&variant| is_unwritten(variant)) {
        for side in [Side::Up, Side::Down] {
            let others = rules.allowed(variant, side);
            if !bits::is_empty(others) && bits::is_subset(others, &could_be) {
                strands[variant][0] |= port(side, 0);
            }
        }
    }
}
