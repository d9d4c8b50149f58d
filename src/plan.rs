//! Planning: the searches whose result is the *spec*, which is what a world is generated from.
//!
//! Planning runs when a tileset is validated. It has nothing to do with a guide's *plan*, which is
//! a picture. `docs/architecture.md` explains the crate's other words.
//!
//! A Wavefront world needs only its rules. A Layered world also needs a *ground*, a valid world to
//! start from, and *passes* that solve it afresh block by block. Pins and landmarks then have to be
//! joined to that ground.
//!
//! | Module | Finds |
//! |---|---|
//! | `ground` | A patch that tiles the plane |
//! | `slopes` | A patch for each shape of slope, under a height map |
//! | `passes` | The number of passes over a ground, and their stride |
//! | `learn` | The ground and the weights that make a world like its map or sample |
//! | `endless` | The spec of a world without bounds or networks, by means of the modules above |
//! | `structured` | A ground that also keeps bounds, networks and counts |
//! | `crossing` | The changes that let a player cross the ground of a side view |
//! | `start`, `pins`, `landmarks` | The changes to the ground that lead to each |
//!
//! No search is trusted: each result goes to `check` before it is returned. No search words
//! anything either. It returns plain data, such as a [`Refusal`] or a [`Caveat`], which `advise`
//! turns into a finding.
//!
//! Seeds are fixed and budgets count solver steps, so the spec depends on the tileset alone. A
//! search that fails for lack of steps must say so, because that is no fault of the tiles. It does
//! so by [`Refusal::NoGroundFound`], [`Refusal::NoSlopesFound`],
//! [`StructureFailure::is_out_of_steps`], or the `OutOfSteps` of `pins` and `landmarks`. A search
//! that only improves a valid world, as when it compares passes or tunes weights, goes on with what
//! it has and does not report its budget.
//!
//! A save holds the finished spec, so a change here moves no saved tile. It does change the new
//! world that a seed gives, unless it is tried only after the searches before it have failed.

pub(crate) mod crossing;
mod endless;
mod ground;
pub(crate) mod landmarks;
mod learn;
mod outcome;
mod passes;
pub(crate) mod pins;
mod slopes;
pub(crate) mod start;
mod structured;

pub(crate) use endless::{endless_world, has_ground};
pub(crate) use ground::smallest_untileable_square;
pub(crate) use outcome::{Caveat, LostRegion, Refusal, StructureFailure, StructureObstacle};
pub(crate) use structured::layered_world;

use crate::{
    generate::{WorldSpec, solve::Model},
    terrain::biomes_of,
    tileset::Content,
};

/// The spec of a new world of a tileset, with nothing planned yet.
pub(crate) fn new_spec(content: &Content, model: Model) -> WorldSpec {
    let biomes = biomes_of(content, &model.rules);
    let mut spec = WorldSpec::new(
        model,
        content.variant_weights.clone(),
        biomes,
        content.settings.chunk_size,
    );
    if let Some(pack) = content.pack() {
        let (_, props) = pack.objects(&content.catalog);
        spec.objects = props.into();
    }
    spec
}

/// The spec of a Wavefront world, whose rules must have passed the any-order check.
pub(crate) fn wavefront_world(content: &Content) -> WorldSpec {
    WorldSpec {
        structure: content.structure.structure.clone(),
        ..new_spec(content, model_as_written(content))
    }
}

/// The tileset's own rules and weights, with their dead ends.
fn model_as_written(content: &Content) -> Model {
    Model::new(content.rules.clone(), content.weights())
}
