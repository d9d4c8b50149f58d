//! Advice: turns what `check` and `plan` have found into findings that an author can act on.
//!
//! A finding points to a place in the author's file, says what is wrong in the author's own names,
//! and says what to do. Finding the likeliest cause may take a search of its own, such as asking
//! whether one more pair would have got the tileset accepted.
//!
//! | Module | Words |
//! |---|---|
//! | `no_fit` | Why a cell can jam under Wavefront |
//! | `one_sided` | Neighbour lists that do not answer each other |
//! | `levels`, `dead_ends` | Tiles that can never appear |
//! | `layered` | Why there is no ground, and what is amiss with the ground that there is |
//! | `maps` | What a painted map's world lacks |
//! | `structure` | Bounds, networks and counts that cannot be kept |
//! | `crossing` | Where a player is stuck in a side view |
//! | `pins`, `landmarks` | Pins and landmarks that have no place |
//! | `preview` | What a trial world shows |
//!
//! Nothing here changes a spec, so wording may change freely. Codes are public, and keep their
//! meaning. A search that ran out of steps is always [`Code::Unproven`], never a fault of the
//! tiles.

pub(crate) mod crossing;
mod dead_ends;
pub(crate) mod landmarks;
mod layered;
pub(crate) mod levels;
mod maps;
pub(crate) mod no_fit;
pub(crate) mod one_sided;
pub(crate) mod pins;
mod preview;
pub(crate) mod structure;

pub(crate) use layered::{caveats, refusal};
pub(crate) use preview::preview;

use crate::diagnostic::{Code, Finding, Place, Severity};

/// A warning to which notes, labels or tiles can still be added.
fn warning(
    code: Code,
    place: &Place,
    message: impl Into<String>,
    remedy: impl Into<String>,
) -> Finding {
    Finding::error(code, place, message, remedy).with_severity(Severity::Warning)
}

/// The error for a search that was cut short. `goal` completes "before it found", and `remedy`
/// should make the search smaller or easier.
fn out_of_steps(place: &Place, goal: &str, remedy: &str) -> Finding {
    let message = format!("the search ran out of steps before it found {goal}");
    Finding::error(Code::Unproven, place, message, remedy)
        .with_note("the tiles may be sound: the search did not get far enough to tell")
}
