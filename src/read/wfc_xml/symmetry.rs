//! The symmetry letters of the simple tiled model in Maxim Gumin's WaveFunctionCollapse.
//!
//! Each tile names a character that has the same symmetry as its picture. That says which of the
//! eight poses look alike, and so how many variants the tile has. The file's rules name variants by
//! number, so the numbering here must agree with that of the original program.

use crate::generate::grid::Pose;

/// Which poses of a tile look the same.
#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    /// All poses look the same, as those of a crossing do.
    X,
    /// A straight line, which a half turn or a mirror leaves as it is.
    I,
    /// Written `\`: a diagonal, which a half turn leaves as it is.
    Diagonal,
    /// A corner, whose mirror image is one of its turns.
    L,
    /// A junction, which is its own mirror image.
    T,
    /// No two poses look the same.
    F,
}

impl Symmetry {
    /// Parses the attribute `symmetry`, in capitals or not.
    pub fn from_letter(letter: &str) -> Option<Self> {
        Some(match &*letter.trim().to_uppercase() {
            "X" => Self::X,
            "I" => Self::I,
            "\\" => Self::Diagonal,
            "L" => Self::L,
            "T" => Self::T,
            "F" => Self::F,
            _ => return None,
        })
    }

    /// How many poses look different.
    pub fn variants(self) -> usize {
        match self {
            Self::X => 1,
            Self::I | Self::Diagonal => 2,
            Self::L | Self::T => 4,
            Self::F => 8,
        }
    }

    /// The variant that a tile shows in `pose`: the number of the lowest pose that looks the same.
    /// For example, an `I` after three quarter turns is variant 1.
    pub fn variant(self, pose: Pose) -> usize {
        // The variant that the unturned tile becomes in a mirror.
        let mirror_image = match self {
            Self::F => return pose.number().into(),
            Self::X | Self::I | Self::T => 0,
            Self::Diagonal | Self::L => 1,
        };
        let turns = usize::from(pose.turns());
        if pose.is_mirrored() {
            // In a mirror, turns go the other way.
            (mirror_image + 4 - turns) % self.variants()
        } else {
            turns % self.variants()
        }
    }
}
