//! The options that steer a search.

/// Which cell the solver decides next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellChoice {
    /// The cell whose open variants have the least entropy by weight, to within a sixtieth of its
    /// range. In a first, lazy try, more than 12 open variants are taken to weigh the same.
    #[default]
    Entropy,
    /// The cell with the fewest open variants.
    FewestOptions,
    /// The next open cell, row by row from the south-west.
    Scanline,
}

/// The choices that a caller has in how a board is searched. All give a valid solution, but not the
/// same one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Heuristics {
    pub choice: CellChoice,
    /// Whether a cell whose variant has failed next tries the variant that leaves its neighbours
    /// the most options.
    pub least_conflicting: bool,
    /// Whether a cell is decided last while the board's weights give 0 to all its open variants.
    /// Otherwise unwanted tiles that reach in from the frame spread.
    pub zeros_last: bool,
    /// Makes the search *lazy*: a cell narrows its neighbours only once it has no more variants
    /// than this. Large domains rule out little and are most of the work, so this is faster, but
    /// conflicts are seen later.
    pub most_propagated: Option<usize>,
    /// Whether the cells that can keep their preferred variant are decided before all others, so
    /// that a change to a solved board does not spread.
    pub preferred_first: bool,
}

impl Heuristics {
    /// The `most_propagated` that suits most sets.
    pub const LAZY: usize = 12;
}
