//! A network on a board, as the mending sees it. A *node* is one strand of one cell.

use super::{
    Network, Ports,
    network::{facing, sides_of},
};
use crate::generate::{
    grid::Side,
    rules::VariantId,
    solve::{Board, Cell},
};

pub(super) const NOTHING: u32 = u32::MAX;

/// Which cells of a board touch, and which are *anchors*: joined to a world beyond it.
pub(super) struct Layout {
    /// For each cell, the one across each side, or `NOTHING`.
    beside: Vec<[u32; 6]>,
    pub is_present: Vec<bool>,
    pub is_anchor: Vec<bool>,
}

impl Layout {
    /// If the board `is_framed`, its outermost cells are anchors. Its slab must be flat.
    pub fn new(board: &Board, is_framed: bool) -> Self {
        let levels = board.slab.levels as u32;
        let is_present = Vec::from_iter(board.cells.iter().map(|&cell| cell != Cell::Absent));
        let (mut beside, mut is_anchor) = (
            Vec::with_capacity(is_present.len()),
            Vec::with_capacity(is_present.len()),
        );
        for columns in board.columns_beside() {
            for level in 0..levels {
                let cell = beside.len() as u32;
                let mut all = [NOTHING; 6];
                if is_present[cell as usize] {
                    let present = |other: u32| {
                        if is_present[other as usize] {
                            other
                        } else {
                            NOTHING
                        }
                    };
                    for (own, column) in all
                        .iter_mut()
                        .zip(columns)
                        .filter(|(_, column)| *column != NOTHING)
                    {
                        *own = present(column * levels + level);
                    }
                    if level + 1 < levels {
                        all[Side::Up.index()] = present(cell + 1);
                    }
                    if level > 0 {
                        all[Side::Down.index()] = present(cell - 1);
                    }
                }
                beside.push(all);
                is_anchor
                    .push(is_framed && is_present[cell as usize] && columns.contains(&NOTHING));
            }
        }
        Self {
            beside,
            is_present,
            is_anchor,
        }
    }

    pub fn beside(&self, cell: usize, side: Side) -> Option<usize> {
        Some(self.beside[cell][side.index()])
            .filter(|&other| other != NOTHING)
            .map(|other| other as usize)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub network: &'a Network,
    pub layout: &'a Layout,
    pub cells: &'a [VariantId],
}

/// A connected set of nodes.
pub(super) struct ComponentInfo {
    pub first: usize,
    pub size: usize,
    pub is_anchored: bool,
}

pub(super) struct Components {
    /// For each node, an index into the list, or `NOTHING`.
    pub of_node: Vec<u32>,
    pub list: Vec<ComponentInfo>,
}

impl Components {
    pub fn loose(&self) -> usize {
        self.list
            .iter()
            .filter(|component| !component.is_anchored)
            .count()
    }
}

impl Graph<'_> {
    /// One more than the highest number that a node can have.
    pub fn len(self) -> usize {
        self.cells.len() * self.network.most_strands
    }

    pub fn cell_of(self, node: usize) -> usize {
        node >> self.network.most_strands.trailing_zeros()
    }

    /// The nodes of a cell, with their strands.
    #[inline]
    pub fn nodes(self, cell: usize) -> impl Iterator<Item = (usize, Ports)> {
        let strands = if self.layout.is_present[cell] {
            self.network.strands(self.cells[cell])
        } else {
            &[]
        };
        (cell * self.network.most_strands..).zip(strands.iter().copied())
    }

    /// The ports of a node, which has none if its cell has changed so that it is gone.
    pub fn strand(self, node: usize) -> Ports {
        self.network
            .strands(self.cells[self.cell_of(node)])
            .get(node & (self.network.most_strands - 1))
            .copied()
            .unwrap_or(0)
    }

    /// The nodes that a strand of a cell is linked to across one side.
    #[inline]
    pub fn links(self, cell: usize, strand: Ports, side: Side) -> impl Iterator<Item = usize> {
        let wanted = facing(strand, side);
        let other = self.layout.beside(cell, side).filter(|_| wanted != 0);
        other
            .into_iter()
            .flat_map(move |other| self.nodes(other))
            .filter(move |(_, theirs)| theirs & wanted != 0)
            .map(|(node, _)| node)
    }

    /// Lists and marks the nodes of a component, none of which has the mark yet. It stops once it has more than `most`.
    pub fn flood(
        self,
        first: usize,
        marks: &mut [u32],
        mark: u32,
        most: usize,
        found: &mut Vec<usize>,
    ) {
        found.clear();
        found.push(first);
        marks[first] = mark;
        let mut visited = 0;
        while let Some(&node) = found.get(visited).filter(|_| found.len() <= most) {
            let (cell, strand) = (self.cell_of(node), self.strand(node));
            for side in sides_of(strand) {
                for other in self.links(cell, strand, side) {
                    if std::mem::replace(&mut marks[other], mark) != mark {
                        found.push(other);
                    }
                }
            }
            visited += 1;
        }
    }

    pub fn components(self) -> Components {
        let (mut of_node, mut list, mut found) =
            (vec![NOTHING; self.len()], Vec::new(), Vec::new());
        for (first, _) in (0..self.cells.len()).flat_map(|cell| self.nodes(cell)) {
            if of_node[first] == NOTHING {
                self.flood(
                    first,
                    &mut of_node,
                    list.len() as u32,
                    usize::MAX,
                    &mut found,
                );
                list.push(ComponentInfo {
                    first,
                    size: found.len(),
                    is_anchored: found
                        .iter()
                        .any(|&node| self.layout.is_anchor[self.cell_of(node)]),
                });
            }
        }
        Components { of_node, list }
    }

    /// The nodes of the anchors.
    pub fn anchors(self) -> impl Iterator<Item = usize> {
        (0..self.cells.len())
            .filter(move |&cell| self.layout.is_anchor[cell])
            .flat_map(move |cell| self.nodes(cell))
            .map(|(node, _)| node)
    }
}
