//! The shipped tilesets, with changes, and those of the corpus.

use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::{Proof, Tileset};

use crate::land::SMALL_SIDE;

fn asset(file: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../assets")
        .join(file)
}

pub fn shipped(name: &str) -> Tileset {
    edited(name, str::to_owned)
}

pub fn edited(name: &str, edit: impl Fn(&str) -> String) -> Tileset {
    let text =
        fs::read_to_string(asset(format!("{name}.tileset.ron"))).expect("the file is shipped");
    written(&asset(""), &edit(&text))
}

/// A tileset file that names files in a folder.
pub fn written(folder: &Path, text: &str) -> Tileset {
    Tileset::from_bytes("a.ron", text.as_bytes(), |path| fs::read(folder.join(path)))
}

/// A shipped file without one of its fields, and without the shares of biomes if that is the guide.
pub fn without(text: &str, field: &str) -> String {
    let mut is_in_field = false;
    let is_kept = |line: &&str| {
        let own = line.strip_prefix("    ").unwrap_or("end");
        if own.starts_with(char::is_alphabetic) {
            is_in_field = own.starts_with(&format!("{field}:"));
        }
        !is_in_field
    };
    let mut text = Vec::from_iter(text.lines().filter(is_kept)).join("\n");
    while field == "guide"
        && let Some((before, rest)) = text.split_once("shares: {")
    {
        text = format!(
            "{before}{}",
            rest.split_once("},")
                .or(rest.split_once('}'))
                .unwrap_or_default()
                .1
        );
    }
    text
}

pub fn layered(text: &str) -> String {
    without(text, "generator").replacen("\n(", "\n(generator: Layered,", 1)
}

pub fn accepted(tileset: Tileset) -> Proof {
    tileset.validate().expect("the set is accepted")
}

/// One world of each kind, with a side that takes about as long as the others'.
pub fn kinds() -> Vec<(&'static str, Tileset, usize)> {
    let village = Tileset::open(asset("village.tmx")).expect("the file is shipped");
    vec![
        ("Wavefront (`meadow`)", shipped("meadow"), 2 * SMALL_SIDE),
        ("Guided (`islands`)", shipped("islands"), 2 * SMALL_SIDE),
        (
            "A world as a guide (`causeways`)",
            shipped("causeways"),
            2 * SMALL_SIDE,
        ),
        ("A learnt map (`village`)", village, SMALL_SIDE),
        (
            "Networks and landmarks (`shire`)",
            shipped("shire"),
            SMALL_SIDE,
        ),
        ("A kit (`terraces`)", shipped("terraces"), SMALL_SIDE),
        ("Moments (`traffic`)", shipped("traffic"), SMALL_SIDE / 2),
    ]
}

/// Those with one of some extensions, in any depth.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
    {
        files.extend(files_in(&path, extensions));
        if extensions
            .iter()
            .any(|own| path.extension() == Some(own.as_ref()))
        {
            files.push(path);
        }
    }
    files.sort();
    files
}
