//! Rules written as labels on the edges of tiles.

use std::{collections::HashMap, fmt, sync::Arc};

use crate::{
    diagnostic::{Place, quoted},
    generate::{
        grid::{Pose, Side},
        rules::Rules,
    },
};

/// What one side of a tile looks like to its neighbour.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Socket {
    /// Read clockwise around the tile. Up and down have one.
    pub labels: Arc<[String]>,
    /// Where a socket on the top or bottom points, unless it is the same under every turn.
    pub pointing: Option<Side>,
    /// Whether it is the same under a half turn. It then points north or west.
    pub is_axis: bool,
}

impl Socket {
    /// Where a socket with each rotation points: quarter turns counter-clockwise from the north.
    pub const ROTATIONS: [Side; 4] = [Side::North, Side::West, Side::South, Side::East];

    pub fn new(labels: Arc<[String]>) -> Self {
        Self {
            labels,
            pointing: None,
            is_axis: false,
        }
    }

    /// The socket that fits this one.
    pub fn reversed(&self) -> Socket {
        match &self.labels[..] {
            [_] => self.clone(),
            labels => Socket::new(labels.iter().rev().cloned().collect()),
        }
    }

    /// This socket as it reads on a tile in `pose`.
    pub fn posed(&self, pose: Pose) -> Socket {
        let as_axis = |side: Side| {
            if self.is_axis && matches!(side, Side::South | Side::East) {
                side.opposite()
            } else {
                side
            }
        };
        Socket {
            pointing: self.pointing.map(|side| as_axis(pose.moved_side(side))),
            ..if pose.is_mirrored() {
                self.reversed()
            } else {
                self.clone()
            }
        }
    }
}

/// Displays as a tileset file spells it.
impl fmt::Display for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels: Vec<String> = self.labels.iter().map(|label| quoted(label)).collect();
        let rotation = Self::ROTATIONS
            .iter()
            .position(|&side| Some(side) == self.pointing);
        match (&labels[..], rotation) {
            ([only], Some(rotation)) if self.is_axis => {
                write!(f, "({only}, [{rotation}, {}])", rotation + 2)
            }
            ([only], Some(rotation)) => write!(f, "({only}, {rotation})"),
            ([only], None) => f.write_str(only),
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
    /// The labels that fit only air.
    pub air: Vec<String>,
}

impl Sockets {
    /// The sockets of a tile in a pose, side by side.
    pub(crate) fn pose(written: &[(Socket, Place)], pose: Pose) -> Vec<(Socket, Place)> {
        let on = |side: Side| {
            let (socket, place) = &written[pose.written_side(side).index()];
            (socket.posed(pose), place.clone())
        };
        Side::ALL[..written.len()].iter().copied().map(on).collect()
    }

    pub fn sides(&self) -> &'static [Side] {
        &Side::ALL[..self.variants.first().map_or(Side::COMPASS.len(), Vec::len)]
    }

    pub fn socket(&self, variant: usize, side: Side) -> &Socket {
        &self.variants[variant][side.index()].0
    }

    pub fn place(&self, variant: usize, side: Side) -> &Place {
        &self.variants[variant][side.index()].1
    }

    pub(crate) fn rules(&self) -> Rules {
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
        Rules::from_fn(self.sides(), edges.len(), |variant, side, neighbor| {
            edges[variant][side.index()].1 == edges[neighbor][side.opposite().index()].0
        })
    }
}
