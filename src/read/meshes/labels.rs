//! Sockets for faces: those that fit each other get one label.

use super::{Face, Matching};
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, quoted},
    generate::{grid::Side, rules::bits},
    tileset::{AIR, Content, Socket},
};

/// The label of the space behind a kit's surface, as under a plateau. It is air too, and never meets the open air.
pub(super) const INSIDE: &str = "inside";

/// For each piece, the socket on each side. A face loses its fittings if only they keep it from fitting other pieces.
pub(super) fn sockets(
    faces: &mut [Vec<Face>],
    sides: &[Side],
    matching: Matching,
) -> Vec<Vec<Socket>> {
    for (piece, side) in (0..faces.len()).flat_map(|piece| (0..4).map(move |side| (piece, side))) {
        let fits_another = |face: &Face| {
            let fitting = face.mirrored();
            faces.iter().enumerate().any(|(other, own)| {
                other != piece
                    && own[..4].iter().any(|theirs| {
                        fitting.is_like(theirs, matching) || face.is_like(theirs, matching)
                    })
            })
        };
        if let Some(plain) = faces[piece][side].without_fittings().filter(|plain| {
            !fits_another(&faces[piece][side]) && (plain.is_empty() || fits_another(plain))
        }) {
            faces[piece][side] = plain;
        }
    }
    // Each face that has been met, in each way that it can lie, with its socket.
    let mut known: [Vec<(Face, Socket)>; 2] = Default::default();
    let mut kinds = [0; 2];
    let mut socket = |face: &Face, side: Side| {
        if face.is_empty() {
            return Socket::new([if face.is_inside { INSIDE } else { AIR }.into()].into());
        }
        let axis = usize::from(side.rise() != 0);
        if !known[axis]
            .iter()
            .any(|(own, _)| own.is_like(face, matching))
        {
            kinds[axis] += 1;
            known[axis].extend(if axis == 0 {
                ways_on_a_side(face, kinds[0], matching)
            } else {
                ways_on_top(face, kinds[1], matching)
            });
        }
        let found = known[axis]
            .iter()
            .find(|(own, _)| own.is_like(face, matching));
        found.map_or_else(
            || Socket::new([AIR.into()].into()),
            |(_, socket)| socket.clone(),
        )
    };
    faces
        .iter()
        .map(|own| {
            own.iter()
                .zip(sides)
                .map(|(face, &side)| socket(face, side))
                .collect()
        })
        .collect()
}

fn ways_on_a_side(face: &Face, number: usize, matching: Matching) -> Vec<(Face, Socket)> {
    if face.is_like(&face.mirrored(), matching) {
        return vec![(face.clone(), Socket::new([format!("side {number}")].into()))];
    }
    let socket = Socket::new(
        [
            format!("side {number} left"),
            format!("side {number} right"),
        ]
        .into(),
    );
    vec![(face.mirrored(), socket.reversed()), (face.clone(), socket)]
}

fn ways_on_top(face: &Face, number: usize, matching: Matching) -> Vec<(Face, Socket)> {
    let rotations = [1, 2]
        .into_iter()
        .find(|&turns| face.is_like(&face.turned(turns), matching))
        .unwrap_or(4);
    let socket = |turns: usize| Socket {
        labels: [format!("top {number}")].into(),
        pointing: (rotations > 1).then_some(Socket::ROTATIONS[turns]),
        is_axis: rotations == 2,
    };
    (0..rotations)
        .map(|turns| (face.turned(turns), socket(turns)))
        .collect()
}

/// Makes the inside open air, and says whether there was any.
pub(super) fn forget_inside(sockets: &mut [Vec<Socket>]) -> bool {
    let inside = Vec::from_iter(
        sockets
            .iter_mut()
            .flatten()
            .filter(|socket| socket.labels[0] == INSIDE),
    );
    let has_any = !inside.is_empty();
    inside
        .into_iter()
        .for_each(|socket| *socket = Socket::new([AIR.into()].into()));
    has_any
}

/// A bottom that fits nothing only keeps its piece on the ground.
pub(super) fn warn_of_lone_faces(
    content: &Content,
    faces: &[Vec<Face>],
    width: f32,
    is_overridden: impl Fn(usize, Side) -> bool,
    matching: Matching,
    findings: &mut Findings,
) {
    let (catalog, sides) = (&content.catalog, content.rules.sides());
    for (piece, own) in faces.iter().enumerate() {
        let Some(variant) = catalog
            .variants
            .iter()
            .position(|variant| variant.tile == piece)
        else {
            continue;
        };
        let Some(&side) = sides.iter().find(|&&side| {
            side != Side::Down
                && !is_overridden(piece, side)
                && bits::is_empty(content.rules.allowed(variant, side))
        }) else {
            continue;
        };
        let face = &own[side.index()];
        let (wanted, facing) = if side == Side::Up {
            (
                Vec::from_iter((0..4).map(|turns| face.turned(turns))),
                &[Side::Down][..],
            )
        } else {
            (vec![face.mirrored()], &Side::COMPASS[..])
        };
        let mut nearest = (f32::MAX, None);
        for (other, their_side) in
            (0..faces.len()).flat_map(|other| facing.iter().map(move |&side| (other, side)))
        {
            for wanted in &wanted {
                if let Some(gap) = wanted
                    .gap_within(&faces[other][their_side.index()], nearest.0)
                    .filter(|&gap| gap < nearest.0)
                {
                    nearest = (gap, Some((other, their_side)));
                }
            }
        }
        let (tile, named) = (&catalog.tiles[piece], |side: Side| match side {
            Side::Up => "top".into(),
            Side::Down => "bottom".into(),
            _ => format!("{side} side"),
        });
        let mut message = format!(
            "the {} of {} fits no piece",
            named(side),
            quoted(&tile.name)
        );
        if let (gap, Some((other, their_side))) = nearest {
            message += &format!(
                ": the nearest is the {} of {}, which misses by {:.3}",
                named(their_side),
                quoted(&catalog.tiles[other].name),
                gap * width
            );
        }
        let remedy = format!(
            r#"mend the outline, raise `tolerance` from {}, or give the side a socket: `pieces: {{{}: ({side}: "..")}}`"#,
            matching.tolerance,
            quoted(&tile.name)
        );
        let finding = Finding::error(Code::LoneFace, &tile.place, message, remedy)
            .with_note("in the model's file, north is -z and up is y");
        findings.push(
            finding.with_severity(Severity::Warning).with_tiles(
                [&*tile.name]
                    .into_iter()
                    .chain(nearest.1.map(|(other, _)| catalog.tiles[other].name())),
            ),
        );
    }
}
