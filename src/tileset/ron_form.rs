//! The tileset's own file format.
//!
//! Every reader here reports what it cannot use and goes on, so that one pass finds all mistakes.

mod expand;
mod looks;
mod record;
mod rule;
mod syntax;
mod tile;
mod value;

use std::sync::Arc;

use looks::Studio;
use record::Record;
use value::Value;

use super::{Content, Files, Settings};
use crate::{
    diagnostic::{Code, Findings, Source},
    rules::MAX_VARIANTS,
};

const FIELDS: &[&str] = &["generator", "chunk_size", "clump", "atlas", "tiles"];
const MAX_CHUNK_SIZE: u32 = 255;

pub(super) fn read(
    source: &Arc<Source>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let root = syntax::parse(source, findings)?;
    let root = Record::read(root, "a tileset", FIELDS, findings)?;
    let settings = read_settings(&root, findings);
    let clump = tile::read_clump(&root, findings).unwrap_or(1.0);
    let mut studio = Studio::new(root.get("atlas"), files, findings);

    let list = root.require(
        "tiles",
        r#"[(name: "grass", neighbors: ["grass"])]"#,
        findings,
    )?;
    let items = list.items("a list of tiles in square brackets", findings)?;
    let place = root.key_place("tiles");
    if items.is_empty() {
        findings.error(
            Code::EmptyTileset,
            &list.place(),
            "the tileset has no tiles",
            r#"add one, such as `(name: "grass", neighbors: ["grass"])`"#,
        );
        return None;
    }
    if items.len() > MAX_VARIANTS {
        findings.push(expand::too_many_variants(&place, items.len()));
        return None;
    }
    let tiles = tile::read_all(&items, clump, &mut studio, findings)?;
    expand::expand(place, settings, tiles, studio, findings)
}

fn read_settings(root: &Record, findings: &mut Findings) -> Settings {
    let mut settings = Settings::default();
    if let Some(generator) = root.get("generator") {
        generator.word(&["Wavefront"], findings);
    }
    if let Some(size) = (root.get("chunk_size")).and_then(|size| read_chunk_size(size, findings)) {
        settings.chunk_size = size;
    }
    settings
}

fn read_chunk_size(value: Value, findings: &mut Findings) -> Option<u32> {
    let size = value.whole(1..=u32::MAX, findings)?;
    if size > MAX_CHUNK_SIZE {
        findings.error(
            Code::Limit,
            &value.place(),
            format!("a chunk size of {size} is past the limit of {MAX_CHUNK_SIZE}"),
            "use a smaller size; the default is 33",
        );
        return None;
    }
    if size % 2 == 0 {
        findings.error(
            Code::BadValue,
            &value.place(),
            format!("the chunk size must be odd, so that a wave has a middle to start in, but it is {size}"),
            format!("use {} or {}", size - 1, size + 1),
        );
        return None;
    }
    Some(size)
}
