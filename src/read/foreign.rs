//! Files that a user may well try, and that are not read.

use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Foreign {
    pub what: &'static str,
    /// What to export instead.
    pub remedy: &'static str,
}

const fn foreign(what: &'static str, remedy: &'static str) -> Foreign {
    Foreign { what, remedy }
}

const SAVE_AS_PNG: &str = "export it as a PNG file, and use that as an atlas or a sample";
const ASEPRITE: Foreign = foreign(
    "an Aseprite file",
    "export it as a PNG file with File > Export, and use that as an atlas or a sample",
);
const GODOT: Foreign = foreign(
    "a Godot resource or scene",
    "export its tile sheet as a PNG file, and mark the terrains or paint a map in Tiled",
);
const UNITY: Foreign = foreign(
    "a Unity asset",
    "export its tile sheet as a PNG file, and mark the terrains or paint a map in Tiled",
);
const DEBROGLIE: Foreign = foreign(
    "a DeBroglie configuration",
    "give the image or the Tiled file that its `src` names",
);
const PHOTOSHOP: Foreign = foreign("a Photoshop picture", SAVE_AS_PNG);
const PICTURE: Foreign = foreign(
    "a picture in another format than PNG, JPEG, BMP or GIF",
    SAVE_AS_PNG,
);
const ARCHIVE: Foreign = foreign(
    "an archive",
    "unpack it, and give the tileset or the map in it",
);

const BY_EXTENSION: [(&[&str], Foreign); 13] = [
    (
        &["blend", "fbx", "obj", "dae", "stl", "ply", "usd", "usdz"],
        foreign(
            "a 3D model in another format than glTF",
            "export it as a `.glb` file",
        ),
    ),
    (
        &["qb", "vxm", "gox", "schematic"],
        foreign(
            "a voxel model in another format than MagicaVoxel's",
            "export it as a `.vox` file of MagicaVoxel",
        ),
    ),
    (&["ase", "aseprite"], ASEPRITE),
    (&["tres", "tscn", "res", "scn", "godot"], GODOT),
    (&["asset", "unity", "prefab", "unitypackage", "meta"], UNITY),
    (&["psd"], PHOTOSHOP),
    (
        &[
            "xcf", "kra", "pyxel", "pxo", "webp", "tga", "tif", "tiff", "svg", "avif", "dds",
            "ktx2", "qoi",
        ],
        PICTURE,
    ),
    (&["zip", "7z", "rar", "gz", "tar"], ARCHIVE),
    (
        &["ldtkl"],
        foreign(
            "one level of an LDtk project",
            "give the project's `.ldtk` file, and choose the level with `from: Map(path: .., levels: [..])`",
        ),
    ),
    (
        &["world"],
        foreign(
            "a Tiled world",
            "list its maps, as in `(from: Map(path: [\"a.tmx\", \"b.tmx\"]))`",
        ),
    ),
    (
        &["tiled-project", "tiled-session"],
        foreign("a Tiled project", "give one of its maps or tilesets"),
    ),
    (
        &["ogmo"],
        foreign("an Ogmo project", "paint the map in Tiled or LDtk"),
    ),
    (
        &["yy", "yyp"],
        foreign(
            "a GameMaker file",
            "open the room in Tiled, and save it as a `.tmx` file",
        ),
    ),
];

pub(super) fn by_name(path: &Path) -> Option<Foreign> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let (_, found) = BY_EXTENSION
        .iter()
        .find(|(extensions, _)| extensions.contains(&&*extension))?;
    Some(*found)
}

pub(super) fn by_content(bytes: &[u8]) -> Option<Foreign> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let has_key = |key: &str| {
        let key = format!("\"{key}\"");
        bytes
            .windows(key.len())
            .any(|each| each.eq_ignore_ascii_case(key.as_bytes()))
    };
    match bytes {
        [_, _, _, _, 0xe0, 0xa5, ..] => Some(ASEPRITE),
        [b'[', b'g', b'd', b'_', ..] | [b'R', b'S', b'R', b'C', ..] => Some(GODOT),
        [b'%', b'Y', b'A', b'M', b'L', ..] => Some(UNITY),
        [b'8', b'B', b'P', b'S', ..] => Some(PHOTOSHOP),
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => Some(PICTURE),
        [b'P', b'K', 3, 4, ..] => Some(ARCHIVE),
        _ if !bytes.trim_ascii_start().starts_with(b"{")
            || has_key("tilewidth")
            || has_key("defs") =>
        {
            None
        }
        _ if has_key("frames") && has_key("meta") => Some(foreign(
            "the list of frames that Aseprite writes beside a sprite sheet",
            "use the sheet's PNG file as an atlas",
        )),
        _ => (has_key("src") || has_key("srcType")).then_some(DEBROGLIE),
    }
}
