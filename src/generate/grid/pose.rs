//! The eight symmetries of a square tile (the dihedral group), and what they do to its sides and
//! its picture. Files and saves store a pose by its number, so the numbering may not change.

use std::fmt;

use image::{RgbaImage, imageops};
use serde::{Deserialize, Deserializer, Serialize, de};

use super::Side;

/// One of the eight ways to lay a square tile.
///
/// Poses 0 to 3 are that many quarter turns counter-clockwise. Poses 4 to 7 are 0 to 3, then
/// mirrored left to right. With serde a pose is its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub struct Pose(u8);

impl Pose {
    /// The eight poses, by number.
    pub const ALL: [Pose; 8] = [
        Pose(0),
        Pose(1),
        Pose(2),
        Pose(3),
        Pose(4),
        Pose(5),
        Pose(6),
        Pose(7),
    ];

    /// So many quarter turns counter-clockwise. A negative number turns clockwise.
    pub const fn turned(quarter_turns: i32) -> Pose {
        Pose(quarter_turns.rem_euclid(4) as u8)
    }

    /// This pose, then mirrored left to right.
    pub const fn mirrored(self) -> Pose {
        Pose(self.0 ^ 4)
    }

    /// The pose with a number, or `None` above 7.
    ///
    /// This is not public because the API takes `Option<Pose>` with `None` for "any pose", and a
    /// wrong number would silently mean that.
    pub(crate) const fn new(number: u8) -> Option<Pose> {
        if number < 8 { Some(Pose(number)) } else { None }
    }

    /// The number that files use, from 0 to 7.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// Quarter turns counter-clockwise, made before any mirroring.
    pub const fn turns(self) -> u8 {
        self.0 % 4
    }

    /// Whether the turned tile is mirrored left to right.
    pub const fn is_mirrored(self) -> bool {
        self.0 >= 4
    }

    /// The poses that a tile may take, lowest first, given its `turn` and `mirror` fields.
    pub(crate) fn allowed(turn: bool, mirror: bool) -> impl Iterator<Item = Pose> {
        Pose::ALL
            .into_iter()
            .filter(move |pose| (turn || pose.turns() == 0) && (mirror || !pose.is_mirrored()))
    }

    /// Composes two poses: the pose that a tile in `self` has after its whole map is put in
    /// `outer`.
    pub(crate) fn then(self, outer: Pose) -> Pose {
        // In a mirror, turns go the other way.
        let added_turns = if self.is_mirrored() {
            4 - outer.turns()
        } else {
            outer.turns()
        };
        let turned = Pose((self.turns() + added_turns) % 4);
        if self.is_mirrored() == outer.is_mirrored() {
            turned
        } else {
            turned.mirrored()
        }
    }

    /// The pose that undoes this pose. Every mirrored pose undoes itself.
    pub(crate) fn inverse(self) -> Pose {
        if self.is_mirrored() {
            self
        } else {
            Pose((4 - self.0) % 4)
        }
    }

    /// The direction in which a side of the tile as written faces in this pose. After one quarter
    /// turn, the written north side faces west.
    pub(crate) fn moved_side(self, side: Side) -> Side {
        self.inverse().written_side(side)
    }

    /// The side of the tile as written that faces `side` in this pose. It is the inverse of
    /// [`moved_side`](Self::moved_side).
    pub(crate) fn written_side(self, side: Side) -> Side {
        let unmirrored = match side {
            Side::Up | Side::Down => return side,
            Side::East | Side::West if self.is_mirrored() => side.opposite(),
            _ => side,
        };
        Side::COMPASS[(unmirrored.index() + usize::from(self.turns())) % 4]
    }

    /// The pose as Tiled and `bevy_ecs_tilemap` have it: whether to swap the top-right and
    /// bottom-left corners, then left and right, then top and bottom.
    pub(crate) fn flips(self) -> [bool; 3] {
        let turns = self.turns();
        [
            turns % 2 == 1,
            (turns >= 2) != self.is_mirrored(),
            matches!(turns, 1 | 2),
        ]
    }

    /// The pose that has these [`flips`](Self::flips). Each of the eight combinations is one pose.
    #[cfg(any(feature = "ldtk", feature = "tiled", feature = "plugin"))]
    pub(crate) fn from_flips(flips: [bool; 3]) -> Pose {
        Pose::ALL
            .into_iter()
            .find(|pose| pose.flips() == flips)
            .unwrap_or_default()
    }

    /// The picture as it looks in this pose.
    pub(crate) fn apply(self, picture: &RgbaImage) -> RgbaImage {
        let mut posed = match self.turns() {
            0 => picture.clone(),
            1 => imageops::rotate270(picture),
            2 => imageops::rotate180(picture),
            _ => imageops::rotate90(picture),
        };
        if self.is_mirrored() {
            imageops::flip_horizontal_in_place(&mut posed);
        }
        posed
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'de> Deserialize<'de> for Pose {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Pose::new(u8::deserialize(deserializer)?)
            .ok_or_else(|| de::Error::custom("a pose is a number from 0 to 7"))
    }
}
