/// Backtracks without progress before the search gives up its latest decisions wholesale.
const FIRST_PATIENCE: u64 = 8;
const FIRST_RETREAT: usize = 8;

/// Plain backtracking thrashes when the cause of a conflict lies far back. So after a few
/// backtracks the search undoes many decisions at once: twice as many each time that it gets no
/// further, until it restarts from nothing. Each such restart is more patient than the last, so
/// that an impossible board is found to be so in the end.
pub(crate) struct Restarts {
    patience: u64,
    backtracks: u64,
    retreat: usize,
    deepest: usize,
}

impl Default for Restarts {
    fn default() -> Self {
        Self {
            patience: FIRST_PATIENCE,
            backtracks: 0,
            retreat: FIRST_RETREAT,
            deepest: 0,
        }
    }
}

impl Restarts {
    /// How many decisions to undo after a conflict at this depth, or `None` to backtrack.
    pub fn retreat(&mut self, depth: usize) -> Option<usize> {
        if depth > self.deepest + FIRST_RETREAT {
            *self = Self {
                patience: self.patience,
                deepest: depth,
                ..Self::default()
            };
        }
        self.backtracks += 1;
        if self.backtracks <= self.patience {
            return None;
        }
        let retreat = self.retreat;
        (self.backtracks, self.retreat) = (0, retreat * 2);
        if retreat >= depth {
            *self = Self {
                patience: self.patience + self.patience / 2,
                ..Self::default()
            };
        }
        Some(retreat)
    }
}
