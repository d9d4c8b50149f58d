use std::fmt;

use image::{RgbaImage, imageops};

use super::Side;

/// One of the eight ways to lay a square tile.
///
/// Poses 0 to 3 are that many quarter turns counter-clockwise. Poses 4 to 7 are 0 to 3, then
/// mirrored left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pose(u8);

impl Pose {
    /// The pose with this number, or `None` above 7.
    pub const fn new(number: u8) -> Option<Pose> {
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

    /// The poses that a tile's `turn` and `mirror` allow, lowest first.
    pub(crate) fn allowed(turn: bool, mirror: bool) -> impl Iterator<Item = Pose> {
        (0..8)
            .map(Pose)
            .filter(move |pose| (turn || pose.turns() == 0) && (mirror || !pose.is_mirrored()))
    }

    /// The pose of a tile in this one after its whole map is put in `outer`.
    pub(crate) fn then(self, outer: Pose) -> Pose {
        // In a mirror, turns go the other way.
        let turns = if self.is_mirrored() {
            4 - outer.turns()
        } else {
            outer.turns()
        };
        Pose((self.turns() + turns) % 4 + ((self.0 ^ outer.0) & 4))
    }

    pub(crate) fn inverse(self) -> Pose {
        if self.is_mirrored() {
            self
        } else {
            Pose((4 - self.0) % 4)
        }
    }

    /// The side that a written side faces in this pose.
    pub(crate) fn moved_side(self, side: Side) -> Side {
        self.inverse().written_side(side)
    }

    /// The side of the tile as written that faces `side` in this pose.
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
    #[cfg(any(feature = "plugin", feature = "tiled"))]
    pub(crate) fn flips(self) -> [bool; 3] {
        let turns = self.turns();
        [
            turns % 2 == 1,
            (turns >= 2) != self.is_mirrored(),
            matches!(turns, 1 | 2),
        ]
    }

    #[cfg(feature = "tiled")]
    pub(crate) fn from_flips(flips: [bool; 3]) -> Pose {
        (0..8)
            .map(Pose)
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
