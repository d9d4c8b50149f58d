//! The kinds of finding. Tools match on their spellings, so codes may be added but never renamed.

use std::fmt;

/// Whether a finding refuses the tileset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The tileset is refused.
    Error,
    /// The tileset works, but perhaps not as its author meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// Defines [`Code`] from one list, so that a variant cannot lack its spelling or be missing from
/// `ALL`.
macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// The kind of a finding. It displays as reports spell it, such as `no-fit`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            /// The spelling that reports use.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    /// A file cannot be opened or decoded.
    Unreadable = "unreadable",
    /// The text is not well formed.
    Syntax = "syntax",
    /// A field has a name that means nothing there.
    UnknownField = "unknown-field",
    /// A field is given twice.
    DuplicateField = "duplicate-field",
    /// A required field is absent.
    MissingField = "missing-field",
    /// A value has the wrong type or is out of range.
    BadValue = "bad-value",
    /// The tileset is larger than a stated limit.
    Limit = "limit",
    /// Something in a file is not supported, or not everywhere, so it is used in another way.
    Unsupported = "unsupported",
    /// Some layers or cells of a map are not learnt.
    LeftOut = "left-out",
    /// The edges of a map are joined to plain ground, which gives pairs that the map lacks.
    RimJoined = "rim-joined",
    /// The world will not be much like its map.
    UnlikeMap = "unlike-map",
    /// An image seems to be a sheet of tiles or a photograph, and no sample.
    OddSample = "odd-sample",
    /// The tileset has no tiles.
    EmptyTileset = "empty-tileset",
    /// A list of neighbours, or a socket's list of labels, is empty.
    EmptyList = "empty-list",
    /// A name refers to no tile.
    UnknownTile = "unknown-tile",
    /// A name refers to no set in an imported file, or the file has several and none is named.
    UnknownSet = "unknown-set",
    /// Two tiles have one name.
    DuplicateTile = "duplicate-tile",
    /// The tileset uses both neighbour lists and sockets.
    MixedRules = "mixed-rules",
    /// A picture cannot be opened or decoded, or a tile names one and there is no atlas.
    MissingAtlas = "missing-atlas",
    /// A picture index lies outside the atlas.
    AtlasIndex = "atlas-index",
    /// A tile lists a neighbour that does not list it back.
    OneSided = "one-sided",
    /// A tile can never appear, and is left out.
    UnusedTile = "unused-tile",
    /// Some tiles around a cell leave no tile for it.
    NoFit = "no-fit",
    /// Some square cannot be filled with these tiles.
    Untileable = "untileable",
    /// The ground that the author gave does not tile the plane.
    BadGround = "bad-ground",
    /// The tiles cannot fill some shape of slope, so they cannot follow a height map.
    CannotClimb = "cannot-climb",
    /// Two pins share a cell, or lie side by side where the rules forbid it.
    PinClash = "pin-clash",
    /// The search cannot join some pins to the world around them.
    PinUnjoined = "pin-unjoined",
    /// A world's save does not open.
    BadSave = "bad-save",
    /// One tile or terrain takes nearly everything, or another nearly vanishes.
    Flood = "flood",
    /// Some terrains cannot meet the others, and so never appear.
    LostTerrain = "lost-terrain",
    /// A terrain lacks a tile for some of its inner corners, and so is laid out in rectangles.
    MissingCorner = "missing-corner",
    /// The rules cannot give the shares that a guide asks for.
    Shares = "shares",
    /// A name refers to no terrain.
    UnknownTerrain = "unknown-terrain",
    /// A guide cannot be used as it is written, or a part of it has no effect.
    BadGuide = "bad-guide",
    /// Tilesets guide each other in a circle.
    GuideCycle = "guide-cycle",
    /// A feature needs the Layered generator.
    NeedsLayered = "needs-layered",
    /// The tiles cannot form one network.
    Disconnected = "disconnected",
    /// No map within the bounds was found, or something needs bounds that the world lacks.
    BadBounds = "bad-bounds",
    /// No map was found that meets a count.
    UnmetCount = "unmet-count",
    /// A landmark cannot stand anywhere. As a warning, it will appear seldom or never.
    LandmarkUnjoined = "landmark-unjoined",
    /// A side of a kit's piece fits no other.
    LoneFace = "lone-face",
    /// The world will partly repeat.
    Rigid = "rigid",
    /// The search for a proof ran out of steps.
    Unproven = "unproven",
    /// A map seems to be seen from the side, and is not said to be.
    SideView = "side-view",
    /// A player with the tileset's jump cannot cross its map, or its world.
    Impassable = "impassable",
    /// The art of a Wang tile does not look as its marks say.
    Mismarked = "mismarked",
    /// A Wang set has too few transitions for a guide.
    NoGuide = "no-guide",
    /// A voxel model is learnt in another way than is usual, since it has much detail or several models.
    VoxelDetail = "voxel-detail",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
