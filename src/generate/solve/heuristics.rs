/// Which cell the solver decides next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellChoice {
    /// The one whose open variants have the least entropy by weight, to within a sixtieth of its range.
    /// In a first, lazy try, more than 12 open variants are taken to weigh the same.
    #[default]
    Entropy,
    /// The one with the fewest open variants.
    FewestOptions,
    /// The next one, row by row from the south-west.
    Scanline,
}

/// The choices that a caller has in how a board is searched. All give a valid result.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Heuristics {
    pub choice: CellChoice,
    /// Whether a cell that has failed next tries the variant that leaves its neighbours the most.
    pub least_conflicting: bool,
    /// Whether cells wait in which the board's weights give every open variant 0.
    pub zeros_last: bool,
    /// In a *lazy* search, a cell narrows its neighbours only once it has no more variants than this. Large domains rule
    /// out little, and are most of the work, but conflicts are seen later.
    pub most_propagated: Option<usize>,

    /// Whether the cells that can keep their preferred variant are decided before all others, so that a change does not spread.
    pub preferred_first: bool,
}

impl Heuristics {
    /// The `most_propagated` that suits most sets.
    pub const LAZY: usize = 12;
}
