//! When a search stops backtracking, and undoes many decisions at once.
//!
//! Plain backtracking thrashes when the cause of a conflict lies far back. So after a few
//! backtracks without progress the search *retreats*: it undoes several decisions, and rules
//! nothing out. Each retreat that brings no progress is twice as long as the last, until one undoes
//! everything, which is a *restart*. After each restart the search backtracks half as long again
//! before it retreats, so that an impossible board is proved impossible in the end.
//!
//! All numbers here decide which solution is found, and are frozen.

/// The backtracks between two retreats, until the first restart.
const FIRST_PATIENCE: u64 = 8;
/// The decisions that a first retreat undoes. It is also how much deeper the search must get for
/// that to count as progress.
const FIRST_RETREAT: usize = 8;

/// The history of one search's conflicts.
pub(super) struct Restarts {
    /// The backtracks that are allowed between two retreats.
    patience: u64,
    /// The backtracks since the last retreat or the last progress.
    backtracks: u64,
    /// The decisions that the next retreat will undo.
    next_retreat: usize,
    /// The number of decisions at the last conflict that counted as progress.
    deepest: usize,
}

impl Restarts {
    pub fn new() -> Self {
        Self::with(FIRST_PATIENCE, 0)
    }

    fn with(patience: u64, deepest: usize) -> Self {
        Self {
            patience,
            backtracks: 0,
            next_retreat: FIRST_RETREAT,
            deepest,
        }
    }

    /// Records a conflict that came after `depth` decisions. Returns how many decisions to undo in
    /// a retreat, or `None` for a plain backtrack.
    pub fn retreat(&mut self, depth: usize) -> Option<usize> {
        let is_progress = depth > self.deepest + FIRST_RETREAT;
        if is_progress {
            *self = Self::with(self.patience, depth);
        }
        self.backtracks += 1;
        if self.backtracks <= self.patience {
            return None;
        }
        let retreat = self.next_retreat;
        let is_restart = retreat >= depth;
        if is_restart {
            *self = Self::with(self.patience + self.patience / 2, 0);
        } else {
            self.backtracks = 0;
            self.next_retreat = retreat * 2;
        }
        Some(retreat)
    }
}
