//! The priority queue of cells to decide: a bucket queue, as priorities are few.

use super::priority;

/// The cells of each priority in a ring, in the order in which they got it. Taking the oldest keeps the
/// decided land compact, so that it closes around few holes.
pub(crate) struct CellQueue {
    /// The node before and after each: first a head for each priority, and then the cells.
    nodes: Vec<[u32; 2]>,
    /// A bit for each priority that may have cells.
    occupied: u64,
}

impl CellQueue {
    /// With every cell at one priority, in order. There must be a cell.
    pub fn new(cells: usize, priority: u8) -> Self {
        let (first, end, head) = (
            priority::COUNT as u32,
            (priority::COUNT + cells) as u32,
            u32::from(priority),
        );
        let mut nodes = Vec::with_capacity(end as usize);
        nodes.extend((0..first).map(|head| [head; 2]));
        nodes.extend((first..end).map(|node| [node - 1, node + 1]));
        nodes[usize::from(priority)] = [end - 1, first];
        nodes[first as usize][0] = head;
        nodes[end as usize - 1][1] = head;
        Self {
            nodes,
            occupied: 1 << priority,
        }
    }

    #[inline(always)]
    pub fn set_priority(&mut self, cell: usize, priority: u8) {
        let (nodes, node, head) = (
            &mut self.nodes[..],
            priority::COUNT + cell,
            usize::from(priority),
        );
        let [before, after] = nodes[node];
        nodes[before as usize][1] = after;
        nodes[after as usize][0] = before;
        let last = std::mem::replace(&mut nodes[head][0], node as u32);
        nodes[last as usize][1] = node as u32;
        nodes[node] = [last, head as u32];
        self.occupied |= 1 << priority;
    }

    /// `None` if all are decided.
    #[inline(always)]
    pub fn first(&mut self) -> Option<usize> {
        loop {
            let head = self.occupied.trailing_zeros();
            if head >= priority::DECIDED.into() {
                return None;
            }
            match (self.nodes[head as usize][1] as usize).checked_sub(priority::COUNT) {
                Some(cell) => return Some(cell),
                None => self.occupied &= self.occupied - 1,
            }
        }
    }
}
