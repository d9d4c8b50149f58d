use crate::generate::grid::Pose;

/// Which poses of a tile count as the same: those in which its letter looks the same.
#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    X,
    I,
    Diagonal,
    L,
    T,
    F,
}

impl Symmetry {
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

    pub fn variants(self) -> usize {
        match self {
            Self::X => 1,
            Self::I | Self::Diagonal => 2,
            Self::L | Self::T => 4,
            Self::F => 8,
        }
    }

    /// The lowest pose that counts as the same as `pose`.
    pub fn variant(self, pose: Pose) -> usize {
        let turns = usize::from(pose.turns());
        // A mirror reverses the turns, from the variant that it makes of the unturned tile.
        let mirrored_from = match self {
            Self::F => return pose.number().into(),
            _ if !pose.is_mirrored() => return turns % self.variants(),
            Self::X | Self::I | Self::T => 0,
            Self::Diagonal | Self::L => 1,
        };
        (mirrored_from + 4 - turns) % self.variants()
    }
}
