//! A tally of how blocks have fared, for warnings and the overlay. No tile depends on it.

/// How the solving of one block went, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum BlockOutcome {
    /// The block was solved in one piece.
    Whole,
    /// The block failed as a whole, but each of its parts was solved.
    InParts,
    /// Some part of the block failed too, and kept the tiles that it had.
    FellBack,
}

/// How the blocks of a Layered world have fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockCounts {
    /// The blocks that were solved, over all passes.
    pub total: u64,
    /// The blocks that failed as a whole and were solved again in parts.
    pub split: u64,
    /// The blocks in which some part failed too and kept the tiles that it had, which are valid.
    pub fell_back: u64,
}

impl BlockCounts {
    /// The share of blocks that fell back, from 0 to 1.
    pub fn fallback_share(self) -> f64 {
        self.fell_back as f64 / self.total.max(1) as f64
    }

    pub(super) fn add(&mut self, outcome: BlockOutcome) {
        self.total += 1;
        self.split += u64::from(outcome != BlockOutcome::Whole);
        self.fell_back += u64::from(outcome == BlockOutcome::FellBack);
    }
}
