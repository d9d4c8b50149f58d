//! The priority queue of the cells to decide.
//!
//! Priorities are few, so it is a bucket queue: each priority has a circular, doubly linked list of
//! its cells, and moving a cell takes constant time. Within a priority, the cell that has waited
//! longest goes first. That keeps the decided land compact, so that it closes around few holes. The
//! order is frozen.

use super::priority;

/// The places in a node of the links to the node before it and the node after it.
const PREVIOUS: usize = 0;
const NEXT: usize = 1;

/// Every cell of a board, each in the list of its priority.
pub(super) struct CellQueue {
    /// The links of each node. Node `p` is the head of the list for priority `p`, and node
    /// `priority::COUNT + c` is cell `c`. The head of an empty list links to itself.
    nodes: Vec<[u32; 2]>,
    /// A bit for each priority that may have cells. A bit is cleared only when its list is found
    /// empty.
    occupied: u64,
}

impl CellQueue {
    /// A queue with all cells at one priority, in the order of their indices. There must be at
    /// least one cell.
    pub fn new(cells: usize, priority: u8) -> Self {
        let first = priority::COUNT as u32;
        let end = (priority::COUNT + cells) as u32;
        let head = u32::from(priority);
        let mut nodes = Vec::with_capacity(end as usize);
        nodes.extend((0..first).map(|head| [head; 2]));
        nodes.extend((first..end).map(|node| [node - 1, node + 1]));
        nodes[head as usize] = [end - 1, first];
        nodes[first as usize][PREVIOUS] = head;
        nodes[end as usize - 1][NEXT] = head;
        Self {
            nodes,
            occupied: 1 << priority,
        }
    }

    /// Moves a cell to the back of a priority's list, even if it was in that list already.
    #[inline(always)]
    pub fn set_priority(&mut self, cell: usize, priority: u8) {
        let nodes = &mut self.nodes[..];
        let node = priority::COUNT + cell;
        let head = usize::from(priority);

        let [previous, next] = nodes[node];
        nodes[previous as usize][NEXT] = next;
        nodes[next as usize][PREVIOUS] = previous;

        let last = std::mem::replace(&mut nodes[head][PREVIOUS], node as u32);
        nodes[last as usize][NEXT] = node as u32;
        nodes[node] = [last, head as u32];
        self.occupied |= 1 << priority;
    }

    /// The front cell of the lowest priority that has any, or `None` if all cells are decided. The
    /// cell stays in the queue.
    #[inline(always)]
    pub fn first(&mut self) -> Option<usize> {
        loop {
            let head = self.occupied.trailing_zeros();
            if head >= priority::DECIDED.into() {
                return None;
            }
            let front = self.nodes[head as usize][NEXT] as usize;
            match front.checked_sub(priority::COUNT) {
                Some(cell) => return Some(cell),
                // The list is empty, so its bit, which is the lowest, is cleared.
                None => self.occupied &= self.occupied - 1,
            }
        }
    }
}
