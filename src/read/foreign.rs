//! Recognises files that a user may well try, but that this crate does not read.
//!
//! A parser would call such a file damaged, which sends its owner the wrong way. Naming the file
//! for what it is, with what to give in its place, saves them the search. A file is recognised by
//! its extension or by its content. A test of content must never match a file that can be read.

use std::path::Path;

/// A kind of file that is not read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foreign {
    /// What the file is, with its article: "an Aseprite file".
    pub what: &'static str,
    /// How to get a file that is read.
    pub remedy: &'static str,
}

const SAVE_AS_PNG: &str = "export it as a PNG file, and use that as an atlas or a sample";
const EXPORT_TILE_SHEET: &str =
    "export its tile sheet as a PNG file, and mark the terrains or paint a map in Tiled";

const ARCHIVE: Foreign = Foreign {
    what: "an archive",
    remedy: "unpack it, and give the tileset or the map in it",
};
const ASEPRITE: Foreign = Foreign {
    what: "an Aseprite file",
    remedy: "export it as a PNG file with File > Export, and use that as an atlas or a sample",
};
const ASEPRITE_FRAMES: Foreign = Foreign {
    what: "the list of frames that Aseprite writes beside a sprite sheet",
    remedy: "use the sheet's PNG file as an atlas",
};
const DEBROGLIE: Foreign = Foreign {
    what: "a DeBroglie configuration",
    remedy: "give the image or the Tiled file that its `src` names",
};
const GAMEMAKER: Foreign = Foreign {
    what: "a GameMaker file",
    remedy: "open the room in Tiled, and save it as a `.tmx` file",
};
const GIT_LFS_POINTER: Foreign = Foreign {
    what: "a Git LFS pointer",
    remedy: "fetch the file that it stands for: run `git lfs pull` in its repository",
};
const GODOT: Foreign = Foreign {
    what: "a Godot resource or scene",
    remedy: EXPORT_TILE_SHEET,
};
const LDTK_LEVEL: Foreign = Foreign {
    what: "one level of an LDtk project",
    remedy: "give the project's `.ldtk` file, \
             and choose the level with `from: Map(path: .., levels: [..])`",
};
const OGMO: Foreign = Foreign {
    what: "an Ogmo project",
    remedy: "paint the map in Tiled or LDtk",
};
const OTHER_MODEL: Foreign = Foreign {
    what: "a 3D model in another format than glTF",
    remedy: "export it as a `.glb` file",
};
const OTHER_PICTURE: Foreign = Foreign {
    what: "a picture in another format than PNG, JPEG, BMP or GIF",
    remedy: SAVE_AS_PNG,
};
const OTHER_VOXELS: Foreign = Foreign {
    what: "a voxel model in another format than MagicaVoxel's",
    remedy: "export it as a `.vox` file of MagicaVoxel",
};
const PHOTOSHOP: Foreign = Foreign {
    what: "a Photoshop picture",
    remedy: SAVE_AS_PNG,
};
const TILED_PROJECT: Foreign = Foreign {
    what: "a Tiled project",
    remedy: "give one of its maps or tilesets",
};
const TILED_TEMPLATE: Foreign = Foreign {
    what: "a Tiled template",
    remedy: "a template holds only one object, so give the map that uses it, or a tileset",
};
const TILED_WORLD: Foreign = Foreign {
    what: "a Tiled world",
    remedy: "name one of its maps here; only `from: Map(path: ..)` takes a whole world",
};
const UNITY: Foreign = Foreign {
    what: "a Unity asset",
    remedy: EXPORT_TILE_SHEET,
};

impl Foreign {
    pub(super) fn is_template(&self) -> bool {
        self.what == TILED_TEMPLATE.what
    }
}

/// Recognises a file by its extension, in capitals or not.
pub(super) fn by_name(path: &Path) -> Option<Foreign> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    Some(match extension.as_str() {
        "blend" | "fbx" | "obj" | "dae" | "stl" | "ply" | "usd" | "usdz" => OTHER_MODEL,
        "qb" | "vxm" | "gox" | "schematic" => OTHER_VOXELS,
        "ase" | "aseprite" => ASEPRITE,
        "tres" | "tscn" | "res" | "scn" | "godot" => GODOT,
        "asset" | "unity" | "prefab" | "unitypackage" | "meta" => UNITY,
        "psd" => PHOTOSHOP,
        "xcf" | "kra" | "pyxel" | "pxo" | "webp" | "tga" | "tif" | "tiff" | "svg" | "avif"
        | "dds" | "ktx2" | "qoi" => OTHER_PICTURE,
        "zip" | "7z" | "rar" | "gz" | "tar" => ARCHIVE,
        "ldtkl" => LDTK_LEVEL,
        "world" => TILED_WORLD,
        "tiled-project" | "tiled-session" => TILED_PROJECT,
        "tx" | "tj" => TILED_TEMPLATE,
        "ogmo" => OGMO,
        "yy" | "yyp" => GAMEMAKER,
        _ => return None,
    })
}

/// Recognises a file by its content, for a file that should be a tileset or an image.
///
/// Some signatures are only two bytes long, so arbitrary data such as a glTF buffer could match by
/// chance. [`behind_usual_name`] has the tests that are safe for any file.
pub(super) fn by_content(bytes: &[u8]) -> Option<Foreign> {
    behind_usual_name(bytes)
        .or_else(|| by_signature(without_bom(bytes)))
        .or_else(|| by_json_keys(without_bom(bytes)))
}

/// Recognises the files that bear the name of a readable file without being one.
///
/// A clone made without Git LFS has a short text in place of each large file, under that file's
/// name. A Tiled template may end in `.xml` or `.json`, as maps and tilesets do.
pub(super) fn behind_usual_name(bytes: &[u8]) -> Option<Foreign> {
    let bytes = without_bom(bytes).trim_ascii_start();
    if bytes.starts_with(b"version https://git-lfs.github.com/spec/") {
        Some(GIT_LFS_POINTER)
    } else if xml_root_name(bytes) == Some(b"template") || is_json_template(bytes) {
        Some(TILED_TEMPLATE)
    } else {
        None
    }
}

fn without_bom(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)
}

/// Recognises a file by the bytes with which its format begins.
fn by_signature(bytes: &[u8]) -> Option<Foreign> {
    let has_at = |at: usize, signature: &[u8]| {
        let rest = bytes.get(at..).unwrap_or_default();
        rest.starts_with(signature)
    };
    if has_at(4, b"\xe0\xa5") {
        Some(ASEPRITE)
    } else if has_at(0, b"[gd_") || has_at(0, b"RSRC") {
        Some(GODOT)
    } else if has_at(0, b"%YAML") {
        Some(UNITY)
    } else if has_at(0, b"8BPS") {
        Some(PHOTOSHOP)
    } else if has_at(0, b"RIFF") && has_at(8, b"WEBP") {
        Some(OTHER_PICTURE)
    } else if has_at(0, b"PK\x03\x04") {
        Some(ARCHIVE)
    } else {
        None
    }
}

/// Recognises a JSON file by keys that occur anywhere in it.
fn by_json_keys(bytes: &[u8]) -> Option<Foreign> {
    let has_key = |key: &str| {
        let quoted_key = format!("\"{key}\"");
        let mut windows = bytes.windows(quoted_key.len());
        windows.any(|window| window.eq_ignore_ascii_case(quoted_key.as_bytes()))
    };
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return None;
    }
    // The files of Tiled and LDtk may have the keys below as well.
    let is_of_map_editor = has_key("tilewidth") || has_key("defs");
    if is_of_map_editor {
        None
    } else if has_key("frames") && has_key("meta") {
        Some(ASEPRITE_FRAMES)
    } else if has_key("src") || has_key("srcType") {
        Some(DEBROGLIE)
    } else {
        None
    }
}

/// The name of an XML file's first element, which may follow a declaration and comments. `None` if
/// the bytes do not begin as XML does.
fn xml_root_name(mut rest: &[u8]) -> Option<&[u8]> {
    loop {
        let tag = rest.trim_ascii_start().strip_prefix(b"<")?;
        let end: &[u8] = match tag {
            [b'!', b'-', b'-', ..] => b"-->",
            [b'?' | b'!', ..] => b">",
            _ => {
                let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"/>".contains(byte);
                return tag.split(ends_name).next();
            }
        };
        let length = tag.windows(end.len()).position(|window| window == end)?;
        rest = &tag[length + end.len()..];
    }
}

/// Whether a JSON file has `"type": "template"` at its top level. Deeper in a map, the same words
/// give an object the class "template".
#[cfg(feature = "tiled")]
fn is_json_template(bytes: &[u8]) -> bool {
    /// A template has one object. The bound keeps a large map or model from being parsed twice.
    const MAX_TEMPLATE_BYTES: usize = 1 << 18;

    #[derive(serde::Deserialize)]
    struct TopLevel {
        r#type: String,
    }

    bytes.starts_with(b"{")
        && bytes.len() <= MAX_TEMPLATE_BYTES
        && serde_json::from_slice(bytes).is_ok_and(|top: TopLevel| top.r#type == "template")
}

/// A build without `tiled` may have no JSON parser, and refuses all of Tiled's files as such.
#[cfg(not(feature = "tiled"))]
fn is_json_template(_: &[u8]) -> bool {
    false
}
