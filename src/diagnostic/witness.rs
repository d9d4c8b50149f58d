use std::fmt;

use image::RgbaImage;

use crate::generate::grid::{Pose, Side};

/// One of the tiles that surround a cell which no tile fits.
#[derive(Clone, PartialEq, Eq)]
pub struct WitnessTile {
    pub(crate) side: Side,
    pub(crate) name: String,
    pub(crate) pose: Pose,
    /// Already posed. A refused tileset keeps no art, so the finding carries what it shows.
    pub(crate) picture: RgbaImage,
}

impl WitnessTile {
    /// The side of the empty cell on which the tile stands.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The tile's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tile's pose.
    pub fn pose(&self) -> Pose {
        self.pose
    }
}

impl fmt::Debug for WitnessTile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} {}", self.side, self.name, self.pose)
    }
}
