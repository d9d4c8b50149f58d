//! What the glTF reader is asked for and what it returns. A build without the reader has these
//! types too.

use crate::tileset::Surface;

/// How a glTF file is cut into the pieces of a kit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PieceSplit {
    /// Each node at the top of the scene is a piece.
    ByNode,
    /// The whole scene is one piece.
    WholeFile,
}

/// The model of one tile, with the transforms of its nodes applied.
pub(crate) struct GltfPiece {
    /// The name of the piece's node. It is empty for a piece that is a whole file.
    pub node_name: String,
    pub surfaces: Vec<Surface>,
}
