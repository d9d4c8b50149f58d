//! Gives each face of a kit a socket, so that faces which fit get sockets which fit.
//!
//! The faces are taken in the order of the pieces. A face gets the socket of the first known
//! outline that it is like, and otherwise becomes a known outline with a new label: `side 3` on a
//! side of the compass, and `top 3` on a top or a bottom. A face without an outline gets a label
//! of air. The numbered labels are then named after pieces, and still answer to their numbers.
//!
//! Being alike within a tolerance is not transitive, so the order decides which faces share a
//! socket. It must not change.

mod lone_faces;

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
};

pub(super) use lone_faces::warn_of_lone_faces;

use super::{Face, Kit, Matching};
use crate::{
    generate::grid::Side,
    tileset::{AIR, Socket},
};

/// The label of the space behind a kit's surface, as under a plateau. That space is filled with air
/// too, but never touches the open air, which keeps pieces from floating.
pub(super) const INSIDE: &str = "inside";

/// The sockets of all pieces, indexed as `faces` is: by piece, and then in the order of `sides`.
/// The four sides of the compass must come first in `sides`.
///
/// A face loses its fittings in `faces` if only they keep it from fitting other pieces.
pub(super) fn sockets(
    faces: &mut [Vec<Face>],
    sides: &[Side],
    matching: Matching,
) -> Vec<Vec<Socket>> {
    drop_lone_fittings(faces, matching);
    let mut on_compass = KnownOutlines::new(side_poses, matching);
    let mut on_top_or_bottom = KnownOutlines::new(top_poses, matching);
    let mut socket_for = |(face, side): (&Face, &Side)| {
        if face.is_empty() {
            plain_socket(if face.is_inside { INSIDE } else { AIR })
        } else if side.rise() == 0 {
            on_compass.socket_for(face)
        } else {
            on_top_or_bottom.socket_for(face)
        }
    };
    let mut sockets = Vec::new();
    for piece_faces in faces {
        sockets.push(piece_faces.iter().zip(sides).map(&mut socket_for).collect());
    }
    sockets
}

/// Takes the fittings from each face that fits no other piece with them, but does without them.
/// A lamp post on the border of one road piece then does not keep it from the other roads.
fn drop_lone_fittings(faces: &mut [Vec<Face>], matching: Matching) {
    for piece in 0..faces.len() {
        for side in Side::COMPASS {
            let face = &faces[piece][side.index()];
            let is_shared = |face: &Face| is_on_another_piece(face, piece, faces, matching);
            if let Some(plain) = face.without_fittings()
                && !is_shared(face)
                && (plain.is_empty() || is_shared(&plain))
            {
                faces[piece][side.index()] = plain;
            }
        }
    }
}

/// Whether any piece but `piece` has this face, or its mirror image, on a side of the compass.
fn is_on_another_piece(face: &Face, piece: usize, faces: &[Vec<Face>], matching: Matching) -> bool {
    let mirrored = face.mirrored();
    let other_pieces = faces[..piece].iter().chain(&faces[piece + 1..]);
    other_pieces
        .flat_map(|other_faces| &other_faces[..Side::COMPASS.len()])
        .any(|other| mirrored.is_like(other, matching) || face.is_like(other, matching))
}

/// An outline in one of the ways in which it can lie, with the socket that it has there.
struct PosedOutline {
    face: Face,
    socket: Socket,
}

/// Lists the ways in which a new outline can lie, given the number for its label.
type ListPoses = fn(&Face, usize, Matching) -> Vec<PosedOutline>;

/// The outlines that have been met on the sides of the compass, or on tops and bottoms.
struct KnownOutlines {
    posed: Vec<PosedOutline>,
    /// How many labels have been given out. They are numbered from 1.
    label_count: usize,
    list_poses: ListPoses,
    matching: Matching,
}

impl KnownOutlines {
    fn new(list_poses: ListPoses, matching: Matching) -> Self {
        Self {
            posed: Vec::new(),
            label_count: 0,
            list_poses,
            matching,
        }
    }

    /// The socket for a face that has an outline. An outline that is new gets a new label.
    fn socket_for(&mut self, face: &Face) -> Socket {
        if let Some(socket) = self.find(face) {
            return socket;
        }
        self.label_count += 1;
        let poses = (self.list_poses)(face, self.label_count, self.matching);
        self.posed.extend(poses);
        // A face is like itself, unless it is so far out that rounding exceeds the tolerance.
        self.find(face).unwrap_or_else(|| plain_socket(AIR))
    }

    fn find(&self, face: &Face) -> Option<Socket> {
        let is_alike = |known: &&PosedOutline| known.face.is_like(face, self.matching);
        Some(self.posed.iter().find(is_alike)?.socket.clone())
    }
}

/// The ways in which an outline can lie on a side of the compass. A symmetric outline fits itself,
/// and gets one label. Any other fits its mirror image, and gets a label for each half.
fn side_poses(face: &Face, number: usize, matching: Matching) -> Vec<PosedOutline> {
    let mirrored = face.mirrored();
    if face.is_like(&mirrored, matching) {
        return vec![PosedOutline {
            face: face.clone(),
            socket: plain_socket(&format!("side {number}")),
        }];
    }
    let halves = ["left", "right"].map(|half| format!("side {number} {half}"));
    let socket = Socket::new(halves.into());
    vec![
        PosedOutline {
            face: mirrored,
            socket: socket.reversed(),
        },
        PosedOutline {
            face: face.clone(),
            socket,
        },
    ]
}

/// The ways in which an outline can lie on a top or a bottom: one for a square, two for a bar, and
/// four for an outline that no turn leaves as it is.
fn top_poses(face: &Face, number: usize, matching: Matching) -> Vec<PosedOutline> {
    let repeats_after = |&turns: &usize| face.is_like(&face.turned(turns), matching);
    let distinct_turns = [1, 2].into_iter().find(repeats_after).unwrap_or(4);
    let posed = |turns: usize| PosedOutline {
        face: face.turned(turns),
        socket: Socket {
            labels: [format!("top {number}")].into(),
            pointing: (distinct_turns > 1).then_some(Socket::ROTATIONS[turns]),
            is_axis: distinct_turns == 2,
        },
    };
    (0..distinct_turns).map(posed).collect()
}

/// A socket of one label, which points nowhere.
fn plain_socket(label: &str) -> Socket {
    Socket::new([label.to_owned()].into())
}

/// Renames each numbered label after the plainest piece that has it most often, as in `grass side` or
/// `wall top 2`. Returns the new name of each old one.
pub(super) fn name_after_pieces(sockets: &mut [Vec<Socket>], kit: &Kit) -> HashMap<String, String> {
    // For each label without its half, the sides on which each piece has it.
    let mut uses = BTreeMap::<(&str, u32), BTreeMap<usize, usize>>::new();
    for (piece, own) in sockets.iter().enumerate() {
        for (kind, number) in own.iter().filter_map(|socket| parts_of(&socket.labels[0])) {
            *uses
                .entry((kind, number))
                .or_default()
                .entry(piece)
                .or_default() += 1;
        }
    }
    let mut names_given = HashMap::<String, usize>::new();
    let mut renamed = HashMap::new();
    for ((kind, number), sides) in uses {
        let rank = |&(piece, sides): &(usize, usize)| (Reverse(sides), kit.detail_of(piece));
        let Some((piece, _)) = sides.into_iter().min_by_key(rank) else {
            continue;
        };
        let mut name = format!("{} {kind}", kit.names[piece]);
        let namesakes = names_given.entry(name.clone()).or_default();
        *namesakes += 1;
        if *namesakes > 1 {
            name = format!("{name} {namesakes}");
        }
        for half in ["", " left", " right"] {
            renamed.insert(format!("{kind} {number}{half}"), format!("{name}{half}"));
        }
    }
    for socket in sockets.iter_mut().flatten() {
        rename(socket, &renamed);
    }
    renamed
}

pub(super) fn rename(socket: &mut Socket, renamed: &HashMap<String, String>) {
    socket.labels = socket
        .labels
        .iter()
        .map(|label| renamed.get(label).unwrap_or(label).clone())
        .collect();
}

/// The first word and the number of a numbered label such as `side 8 left`.
pub(super) fn parts_of(label: &str) -> Option<(&str, u32)> {
    let mut words = label.split(' ');
    let kind = words.next().filter(|kind| ["side", "top"].contains(kind))?;
    Some((kind, words.next()?.parse().ok()?))
}

/// Replaces every [`INSIDE`] socket with the open air. Returns whether there was any.
pub(super) fn forget_inside(sockets: &mut [Vec<Socket>]) -> bool {
    let mut had_inside = false;
    for socket in sockets.iter_mut().flatten() {
        if socket.labels[0] == INSIDE {
            *socket = plain_socket(AIR);
            had_inside = true;
        }
    }
    had_inside
}
