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
    /// Every cell is in a ring of its own.
    pub fn new(cells: usize) -> Self {
        Self { nodes: (0..(rank::COUNT + cells) as u32).map(|node| [node; 2]).collect(), occupied: 0 }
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
            let head = Some(self.occupied.trailing_zeros()).filter(|&rank| rank < rank::DECIDED.into())?;
            match (self.nodes[head as usize][1] as usize).checked_sub(rank::COUNT) {
                Some(cell) => return Some(cell),
                None => self.occupied &= self.occupied - 1,
            }
        }
    }
}
