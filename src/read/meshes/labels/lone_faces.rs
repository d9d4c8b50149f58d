//! Warns of a face that fits no piece.
//!
//! Such a face usually comes from a vertex that is slightly off, and it keeps its piece out of the
//! world. The warning names the face that comes nearest to fitting and by how much it misses, so
//! that the artist knows which two models to compare. Nothing here changes the rules.

use super::{Face, Matching};
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, quoted},
    generate::{grid::Side, rules::bits},
    tileset::Draft,
};

/// The face that comes nearest to fitting a lone face.
struct NearestFace {
    piece: usize,
    side: Side,
    /// How far the two outlines lie apart, in widths of the cell.
    gap: f32,
}

/// Warns of the first lone face of each piece.
///
/// `faces` is indexed by piece and side, and piece `n` is tile `n` of `draft`. `cell_width` is in
/// the models' units. `is_overridden` says whether the author gave a piece's side a socket, in
/// which case its outline is not to blame.
pub(crate) fn warn_of_lone_faces(
    draft: &Draft,
    faces: &[Vec<Face>],
    cell_width: f32,
    is_overridden: impl Fn(usize, Side) -> bool,
    matching: Matching,
    findings: &mut Findings,
) {
    let catalog = &draft.catalog;
    for (piece, piece_faces) in faces.iter().enumerate() {
        // A tile's first variant is unturned, so its sides are those of the model.
        let mut variants = catalog.variants.iter();
        let Some(variant) = variants.position(|variant| variant.tile == piece) else {
            continue;
        };
        let is_lone = |&side: &Side| {
            // A bottom that fits nothing only keeps its piece on the ground.
            side != Side::Down
                && !is_overridden(piece, side)
                && bits::is_empty(draft.rules.allowed(variant, side))
        };
        let Some(side) = draft.rules.sides().iter().copied().find(is_lone) else {
            continue;
        };

        let tile = &catalog.tiles[piece];
        let name = quoted(&tile.name);
        let mut message = format!("the {} of {name} fits no piece", side_in_words(side));
        let mut named_tiles = vec![tile.name()];
        if let Some(nearest) = nearest_face(&piece_faces[side.index()], side, faces) {
            let other_name = catalog.tiles[nearest.piece].name();
            message += &format!(
                ": the nearest is the {} of {}, which misses by {:.3}",
                side_in_words(nearest.side),
                quoted(other_name),
                nearest.gap * cell_width
            );
            named_tiles.push(other_name);
        }
        let remedy = format!(
            "mend the outline, raise `tolerance` from {}, or give the side a socket: \
             `pieces: {{{name}: ({side}: \"..\")}}`",
            matching.tolerance
        );
        let finding = Finding::error(Code::LoneFace, &tile.place, message, remedy)
            .with_note("in the model's file, north is -z and up is y")
            .with_severity(Severity::Warning)
            .with_tiles(named_tiles);
        findings.push(finding);
    }
}

/// Finds among `faces` the nearest to fitting `face`, which is on the top or on a side of the
/// compass. Of equally near faces, the first is taken.
fn nearest_face(face: &Face, side: Side, faces: &[Vec<Face>]) -> Option<NearestFace> {
    // The outlines that would fit exactly, and the sides on which they could lie.
    let mut fitting = vec![face.mirrored()];
    let mut facing_sides = &Side::COMPASS[..];
    if side == Side::Up {
        fitting = (0..4).map(|turns| face.turned(turns)).collect();
        facing_sides = &[Side::Down];
    }
    let mut nearest = None;
    let mut least_gap = f32::MAX;
    for (piece, piece_faces) in faces.iter().enumerate() {
        for &side in facing_sides {
            for wanted in &fitting {
                if let Some(gap) = wanted.gap_within(&piece_faces[side.index()], least_gap)
                    && gap < least_gap
                {
                    least_gap = gap;
                    nearest = Some(NearestFace { piece, side, gap });
                }
            }
        }
    }
    nearest
}

/// What a message calls a side: "top", "bottom" or "north side".
fn side_in_words(side: Side) -> String {
    match side {
        Side::Up => "top".into(),
        Side::Down => "bottom".into(),
        _ => format!("{side} side"),
    }
}
