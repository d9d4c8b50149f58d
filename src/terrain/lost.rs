//! Words the warning that a terrain will never appear.
//!
//! Building a guide finds such terrains from the rules, and the trial world finds them by counting.
//! Both say it in the same words.

use crate::diagnostic::{Code, Finding, Place, Severity, and_list, quoted};

/// The warning that the `lost` terrains cannot meet the `kept` ones.
///
/// `lost` must not be empty. The remedy is a transition between the first of each list, so put
/// first the terrains that are most worth joining. `by_labels` says whether the terrains are socket
/// labels, which need transition tiles, or tiles, which need only be allowed to touch.
pub(crate) fn lost_terrain(
    lost: &[&str],
    kept: &[&str],
    by_labels: bool,
    place: &Place,
) -> Finding {
    let listed = |names: &[&str]| and_list(names.iter().map(|name| quoted(name)));
    let all_lost = listed(lost);
    let first_lost = quoted(lost[0]);
    let message;
    let remedy;
    if let Some(first_kept) = kept.first() {
        let all_kept = listed(kept);
        let first_kept = quoted(first_kept);
        let how = if by_labels {
            "tiles that have both, for every side and corner"
        } else {
            "let them touch, or add a tile that may touch both"
        };
        message = format!("{all_lost} cannot meet {all_kept}, and so will never appear");
        remedy = format!("add the transition between {first_lost} and {first_kept}: {how}");
    } else {
        message = format!("{all_lost} can cover no area, and so will not be laid out");
        remedy = format!("add a tile that is all {first_lost}, and may touch itself on every side");
    }
    Finding::error(Code::LostTerrain, place, message, remedy)
        .with_severity(Severity::Warning)
        .with_tiles(lost.iter().copied())
}
