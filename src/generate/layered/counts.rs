use super::Outcome;

/// How the blocks of a Layered world have fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockCounts {
    /// The blocks that were solved, over all layers.
    pub total: u64,
    /// Those that failed as a whole and were solved again in parts.
    pub split: u64,
    /// Those in which some part failed too and kept the tiles that it had, which are valid.
    pub fell_back: u64,
}

impl BlockCounts {
    /// The share of blocks that fell back, from 0 to 1.
    pub fn fallback_share(self) -> f64 {
        self.fell_back as f64 / self.total.max(1) as f64
    }

    pub(super) fn add(&mut self, outcome: Outcome) {
        self.total += 1;
        self.split += u64::from(outcome != Outcome::Whole);
        self.fell_back += u64::from(outcome == Outcome::FellBack);
    }
}
