//! What planning a Layered world has to tell the author, as plain data for `advise` to word.

use std::sync::Arc;

use crate::{
    check::flaws::Flaw,
    generate::{
        grid::{CellPos, Side},
        rules::Dropped,
        solve::Model,
        structure::Unmet,
    },
};

/// Why a tileset has no Layered world.
pub(crate) enum Refusal {
    /// There may or may not be a ground. The search ran out of steps or of rounds, or `check`
    /// refused its result. A painted map gets this whenever no ground is found, even if none can
    /// exist.
    NoGroundFound,
    /// Once the `dropped` variants are gone, a square of `side` cells cannot be filled.
    Untileable { side: usize, dropped: Vec<Dropped> },
    /// The ground that the author gave breaks a rule.
    FlawedGround(Flaw),
    /// The variant that fills the space beyond the levels may not have itself on `side`. At every
    /// step of a height map it would.
    FillRepelsItself { variant: usize, side: Side },
    /// The last of these shapes of slope cannot be filled so that it joins the others.
    UnfilledSlope { shapes: Vec<usize> },
    /// The search for the patches of a height map ran out of steps.
    NoSlopesFound,
    /// A count with this number asks for more tiles than the world has cells.
    CountPastCells(usize),
    /// No ground was found under `model` that keeps the bounds, networks and counts.
    Structure {
        failure: StructureFailure,
        model: Arc<Model>,
    },
    /// No ground was found that a player can cross.
    Impassable,
    /// The painted map that the world is to start from could not be laid into its ground.
    StartUnjoined,
    /// The tileset combines features that do not go together, which reading it has reported.
    AlreadyReported,
}

/// Why no ground was found that keeps a structure.
#[derive(Clone, Copy)]
pub(crate) struct StructureFailure {
    pub obstacle: StructureObstacle,
    /// Whether the search was cut short by its budget. The obstacle is then only what it was
    /// working on, and the tiles may be sound.
    pub is_out_of_steps: bool,
}

/// What stood in the way of a ground that keeps a structure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StructureObstacle {
    /// The rules and the world's edges are proved to allow no ground of the size that was tried.
    Impossible,
    /// The search filled no board even without networks and counts, but proved nothing. This also
    /// stands for a ground that `check` refused.
    NoMap,
    /// A filled board could not be brought to keep a network or a count.
    Unmet(Unmet),
    /// The ground that the author gave does not keep the network with this number.
    GivenGround(usize),
}

impl StructureObstacle {
    /// This obstacle as a failure that more steps would not have changed.
    pub(super) fn with_steps_to_spare(self) -> StructureFailure {
        StructureFailure {
            obstacle: self,
            is_out_of_steps: false,
        }
    }
}

/// A way in which a planned world will differ from what its author may expect.
pub(crate) enum Caveat {
    /// These variants can appear in no endless world, and are left out. The list may be empty.
    DeadEnds(Vec<Dropped>),
    /// No passes hide the ground, so the world partly repeats with the ground's size in cells.
    Rigid { width: usize, height: usize },
    /// A painted map was given a rim of the variant `plain`, which adds pairs that it lacks.
    RimJoined { plain: usize },
    /// A part of the map that the world starts from was allowed to touch the ground as it is.
    StartRimJoined,
    /// Two straight walls were allowed to touch, for a corner that ways need and the map lacks.
    CornersJoined,
    /// Nearly all of a map can be copied only whole.
    OnlyWholeCopies,
    /// These regions of a map cannot be joined to the rest, and never appear. The largest is first.
    LostFromMap(Vec<LostRegion>),
    /// A cell of each motif that the edge of a map cuts, and whose tiles the map has nowhere else.
    /// The largest is first.
    CutOff(Vec<CellPos>),
    /// A piece of a map has this width in cells, and not the width that the author asked for.
    PatchChanged(usize),
    /// So large a share of a trial world, from 0 to 1, would have to change for it to have the
    /// map's mix of tiles.
    FarFromMap { distance: f64 },
}

/// A part of a painted map that cannot be joined to the ground.
pub(crate) struct LostRegion {
    /// Its commonest variant of those that cannot, and a cell of the example that has it.
    pub variant: usize,
    pub cell: CellPos,
    /// The number of its cells.
    pub cells: usize,
    /// Whether its variant can cover an area, as against a line such as a fence.
    pub is_area: bool,
    /// The numbers of the levels that it is nearly all of.
    pub whole_levels: Vec<usize>,
    /// The sides on which no row of allowed pairs leads from its variant to the ground.
    pub open_sides: Vec<Side>,
    /// A variant of the ground.
    pub ground: usize,
}
