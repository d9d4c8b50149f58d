//! Rules written as labels on the edges of tiles.

use std::{collections::HashMap, fmt, sync::Arc};

use crate::{
    diagnostic::{Place, quoted},
    grid::{Pose, Side},
    rules::Rules,
};

/// The labels along one edge, read clockwise around the tile.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Socket(pub Arc<[String]>);

impl Socket {
    /// The socket that fits this one, which is also its mirror image.
    pub fn reversed(&self) -> Socket {
        match &self.0[..] {
            [_] => self.clone(),
            labels => Socket(labels.iter().rev().cloned().collect()),
        }
    }

    /// This socket as it reads on a tile in `pose`.
    pub fn posed(&self, pose: Pose) -> Socket {
        if pose.is_mirrored() {
            self.reversed()
        } else {
            self.clone()
        }
    }
}

/// Displays as a tileset file spells it.
impl fmt::Display for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels: Vec<String> = self.0.iter().map(|label| quoted(label)).collect();
        match &labels[..] {
            [only] => f.write_str(only),
            _ => write!(f, "[{}]", labels.join(", ")),
        }
    }
}

/// The sockets of every variant, each with the place where it was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sockets {
    pub variants: Vec<Vec<(Socket, Place)>>,
    /// Whether the sockets come from another program's file, into which no line can be pasted.
    pub is_imported: bool,
}

impl Sockets {
    /// The sockets of a tile in a pose, side by side.
    pub(super) fn pose(written: &[(Socket, Place)], pose: Pose) -> Vec<(Socket, Place)> {
        let on = |side: Side| {
            let (socket, place) = &written[pose.written_side(side).index()];
            (socket.posed(pose), place.clone())
        };
        Side::COMPASS.map(on).into()
    }

    pub fn socket(&self, variant: usize, side: Side) -> &Socket {
        &self.variants[variant][side.index()].0
    }

    pub fn place(&self, variant: usize, side: Side) -> &Place {
        &self.variants[variant][side.index()].1
    }

    pub(super) fn rules(&self) -> Rules {
        let mut numbers = HashMap::new();
        let mut number = |socket: Socket| {
            let next = numbers.len();
            *numbers.entry(socket).or_insert(next)
        };
        let mut numbered = |edges: &Vec<(Socket, Place)>| -> Vec<(usize, usize)> {
            let own_and_fitting =
                |(own, _): &(Socket, _)| (number(own.clone()), number(own.reversed()));
            edges.iter().map(own_and_fitting).collect()
        };
        let edges: Vec<_> = self.variants.iter().map(&mut numbered).collect();
        Rules::from_fn(&Side::COMPASS, edges.len(), |variant, side, neighbor| {
            edges[variant][side.index()].1 == edges[neighbor][side.opposite().index()].0
        })
    }
}
