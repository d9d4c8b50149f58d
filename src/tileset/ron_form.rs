//! The tileset's own file format.
//!
//! Every reader here reports what it cannot use and goes on, so that one pass finds all mistakes.

mod atlas;
mod biomes;
mod from;
mod ground;
mod levels;
mod looks;
mod outline;
mod overrides;
mod pins;
mod properties;
mod record;
mod rule;
mod syntax;
mod tile;
mod value;

use std::sync::Arc;

use looks::Studio;
#[cfg(feature = "tiled")]
pub(super) use outline::quoted_length;
use record::Record;
use tile::Common;
use value::Value;

use super::{Content, Files, Generator, Settings, expand::expand};
use crate::{
    diagnostic::{Code, Findings, Source},
    rules::MAX_VARIANTS,
};

const FIELDS: &[&str] = &[
    "tiles",
    "generator",
    "chunk_size",
    "clump",
    "atlas",
    "from",
    "ground",
    "weights",
    "leave_out",
    "pins",
    "stamps",
    "biomes",
    "biome_rim",
    "levels",
    "below",
    "above",
    "height",
];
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
    let levels = levels::read_count(&root, findings)?;
    let mut content = match root.get("from") {
        Some(from) => {
            root.has_at_most_one(&["from", "tiles"], Code::MixedRules, findings);
            root.has_at_most_one(&["from", "atlas"], Code::MixedRules, findings);
            root.has_at_most_one(&["from", "levels"], Code::MixedRules, findings)
                .then_some(())?;
            let mut content = from::read(from, files, findings)?;
            content.odds.iter_mut().for_each(|odds| odds.clump = clump);
            content
        }
        None if root.is_misspelt("from") => return None,
        None => read_tiles(&root, Common { clump, levels }, files, findings)?,
    };
    overrides::apply(&root, &mut content, findings)?;
    content.settings = settings;
    if let Some(count) = levels {
        levels::apply(&root, count, &mut content, findings)?;
    }
    if let Some(ground) = root.get("ground") {
        content.ground = ground::read(ground, &content, findings);
    }
    Some(Content {
        pins: pins::read(&root, &content, findings),
        biomes: biomes::read(&root, &content, findings).unwrap_or_default(),
        ..content
    })
}

fn read_tiles(
    root: &Record,
    common: Common,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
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
        findings.push(super::too_many_variants(&place, items.len()));
        return None;
    }
    let tiles = tile::read_all(&items, common, &mut studio, findings)?;
    expand(place, tiles, studio.art, findings)
}

fn read_settings(root: &Record, findings: &mut Findings) -> Settings {
    let named = root
        .get("generator")
        .map(|value| value.word(&["Wavefront", "Layered"], findings));
    let mut settings = Settings::new(match named {
        Some(Some("Wavefront")) => Generator::Wavefront,
        None if root.get("from").is_none() && !root.is_misspelt("generator") => {
            Generator::Wavefront
        }
        // After a slip, the more lenient proof adds the fewest findings that may be wrong.
        _ => Generator::Layered,
    });
    let size = root
        .get("chunk_size")
        .and_then(|size| read_chunk_size(size, settings.generator, findings));
    settings.chunk_size = size.unwrap_or(settings.chunk_size);
    settings
}

fn read_chunk_size(value: Value, generator: Generator, findings: &mut Findings) -> Option<u32> {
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
    if size % 2 == 0 && generator == Generator::Wavefront {
        findings.error(
            Code::BadValue,
            &value.place(),
            format!("a Wavefront chunk size must be odd, so that a wave has a middle to start in, but it is {size}"),
            format!("use {} or {}", size - 1, size + 1),
        );
        return None;
    }
    Some(size)
}
