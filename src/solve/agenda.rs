//! Which cell to decide next.

use super::rank;

/// The cells of each rank in a ring, in the order in which they got it. Taking the oldest keeps the
/// decided land compact, so that it closes around few holes.
pub(super) struct Agenda {
    /// The node before and after each: first a head for each rank, and then the cells.
    nodes: Vec<[u32; 2]>,
    /// A bit for each rank that may have cells.
    occupied: u64,
}

impl Agenda {
    /// With every cell at one rank, in order. There must be a cell.
    pub fn new(cells: usize, rank: u8) -> Self {
        let (first, end, head) = (
            rank::COUNT as u32,
            (rank::COUNT + cells) as u32,
            u32::from(rank),
        );
        let mut nodes = Vec::with_capacity(end as usize);
        nodes.extend((0..first).map(|head| [head; 2]));
        nodes.extend((first..end).map(|node| [node - 1, node + 1]));
        nodes[usize::from(rank)] = [end - 1, first];
        nodes[first as usize][0] = head;
        nodes[end as usize - 1][1] = head;
        Self {
            nodes,
            occupied: 1 << rank,
        }
    }

    #[inline(always)]
    pub fn set_rank(&mut self, cell: usize, rank: u8) {
        let (nodes, node, head) = (&mut self.nodes[..], rank::COUNT + cell, usize::from(rank));
        let [before, after] = nodes[node];
        nodes[before as usize][1] = after;
        nodes[after as usize][0] = before;
        let last = std::mem::replace(&mut nodes[head][0], node as u32);
        nodes[last as usize][1] = node as u32;
        nodes[node] = [last, head as u32];
        self.occupied |= 1 << rank;
    }

    /// `None` if all are decided.
    #[inline(always)]
    pub fn first(&mut self) -> Option<usize> {
        loop {
            let head =
                Some(self.occupied.trailing_zeros()).filter(|&rank| rank < rank::DECIDED.into())?;
            match (self.nodes[head as usize][1] as usize).checked_sub(rank::COUNT) {
                Some(cell) => return Some(cell),
                None => self.occupied &= self.occupied - 1,
            }
        }
    }
}
