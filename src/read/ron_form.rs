//! The tileset's own file format.

mod big_tile;
mod biomes;
mod ground;
mod guide;
mod landmarks;
mod levels;
mod looks;
mod models;
mod networks;
mod overrides;
mod pins;
mod properties;
mod rule;
mod structure;
mod tile;

use std::sync::Arc;

use looks::LooksReader;
use tile::Common;

use super::{
    Files, ImportOptions, ImportedFile, fields, foreign, importers,
    syntax::{Record, Value, ron_text},
};
use crate::{
    diagnostic::{Code, Findings, SourceFile},
    generate::rules::MAX_VARIANTS,
    terrain::calm_unguided,
    tileset::{Content, Generator, Settings, Stacking, add_air, expand, too_many_variants},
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
    "guide",
    "beneath",
    "cell_size",
    "isometric",
    "connected",
    "strands",
    "landmarks",
    "bounds",
    "border",
    "counts",
    "moments",
    "fps",
    "models",
    "air",
];
const MAX_CHUNK_SIZE: u32 = 255;

/// Reads the tileset that `files` is at: in this form, or in another program's.
pub(super) fn read_any(
    bytes: &[u8],
    options: &ImportOptions,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let import = ImportedFile {
        path: files.own_path(),
        bytes: bytes.to_vec(),
        options: options.clone(),
    };
    // One that guides another was counted when it was read.
    if files.depth() == 0
        && let Err(error) = files.count_bytes(bytes)
    {
        findings.push(error.finding(Code::Limit, &import.place(files), "the file"));
        return None;
    }
    // A tileset may have any name, so one that begins as RON does is taken for that.
    let by_name = foreign::by_name(&import.path)
        .filter(|_| !matches!(bytes.trim_ascii_start(), [b'(' | b'/' | b'#', ..]));
    if let Some(foreign) = by_name.or_else(|| foreign::by_content(bytes)) {
        findings.error(
            Code::Unreadable,
            &import.place(files),
            format!("this is {}, which is not read", foreign.what),
            foreign.remedy,
        );
        return None;
    }

    if options.wangset.is_some() && !importers::is_tiled(&import) {
        let remedy = "leave it out; a `.ron` file names its set with `from: Tiled(path: \"tiles.tsx\", wangset: \"Ground\")`";
        findings.error(
            Code::UnknownSet,
            &import.place(files),
            "a Wang set is chosen, but this is not a file of Tiled's",
            remedy,
        );
    }
    let mut content = match importers::bare_reader(&import) {
        Some((_, read_bare)) => read_bare(&import, files, findings),
        None => read(&import.text(files, findings)?, files, findings),
    }?;
    if let Some(Stacking { count, loops, .. }) = content.stacking {
        content.stack(count, loops, None, None);
    }
    calm_unguided(&mut content);
    content.catalog.measure();
    Some(content)
}

fn read(source: &Arc<SourceFile>, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let root = ron_text::parse(source, findings)?;
    let root = Record::read(root, "a tileset", FIELDS, findings)?;
    let mut settings = read_settings(&root, findings);
    let clump = tile::read_clump(&root, findings).unwrap_or(1.0);
    let mut levels = levels::read_count(&root, findings)?;
    let mut moments = levels::read_moments(&root, findings)?;
    let mut content = match root.get("from") {
        Some(from) => {
            let big_tiles = big_tile::beside_import(&root, findings);
            root.has_at_most_one(&["from", "atlas"], Code::MixedRules, findings);
            for field in ["models", "air"] {
                root.has_at_most_one(&["from", field], Code::MixedRules, findings);
            }
            let mut content = importers::read(from, levels, files, findings)?;
            (levels, moments) = levels::of_import(&root, (levels, moments), &content, findings)?;
            for weight in &mut content.variant_weights {
                weight.clump = clump;
            }
            if !big_tiles.is_empty() {
                big_tile::add_to_import(&root, &big_tiles, clump, &mut content, findings)?;
            }
            content
        }
        None if root.is_misspelt("from") => return None,
        None => read_tiles(
            &root,
            Common {
                clump,
                levels,
                has_moments: moments.is_some(),
                imported_labels: None,
            },
            files,
            findings,
        )?,
    };
    overrides::apply(&root, &mut content, findings)?;
    if root.get("chunk_size").is_none() && settings.generator == Generator::Layered {
        settings.chunk_size = content.settings.chunk_size;
    }
    content.settings = settings;
    let strands = networks::read_strands(&root, levels.is_some(), &mut content, findings)?;
    if let Some(count) = levels {
        levels::apply(&root, count, &mut content, findings)?;
    }
    if let Some(count) = moments {
        content.stack(count, true, None, None);
    }
    levels::read_pace(&root, &mut content, findings);
    if let Some(ground) = root.get("ground") {
        content.ground = ground::read(ground, &content, findings);
    }
    content.pins = pins::read(&root, &content, findings);
    biomes::apply(&root, &mut content, findings);
    guide::apply(&root, &mut content, files, findings);
    structure::apply(&root, &strands, &mut content, findings);
    looks::set_grid(&root, &mut content.catalog.art, findings);
    if content.learnt.is_some() && content.settings.generator == Generator::Wavefront {
        findings.error(
            Code::BadValue,
            &root.key_place("generator"),
            "only Layered can make a world like a map or a sample",
            "write `generator: Layered`, or leave it out",
        );
        return None;
    }
    if let Some(beneath) = root.get("beneath")
        && root.has_at_most_one(&["levels", "beneath"], Code::BadValue, findings)
    {
        looks::put_beneath(beneath, &mut content.catalog, findings);
    }
    Some(content)
}

fn read_tiles(
    root: &Record,
    common: Common,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let mut looks_reader = LooksReader::new(root, files, findings);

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
        findings.push(too_many_variants(&place, items.len()));
        return None;
    }
    let mut tiles = tile::read_all(&items, common, &mut looks_reader, findings)?;
    looks_reader.art.models = models::read(root, &items, &mut tiles, files, findings).map(Arc::new);
    let mut content = expand(place, tiles, looks_reader.art, findings)?;
    if content.catalog.art.models.is_some() {
        content.settings.chunk_size = Settings::CHUNK_SIZE_IN_3D;
    }
    if let Some(air) = root.get("air") {
        let labels = Vec::from_iter(
            fields::read_names(air, "labels", findings)?
                .into_iter()
                .map(|label| label.name),
        );
        add_air(&mut content, &labels, &root.key_place("air"), findings)?;
    }
    Some(content)
}

fn read_settings(root: &Record, findings: &mut Findings) -> Settings {
    let named = root
        .get("generator")
        .map(|value| value.word(&["Wavefront", "Layered"], findings));
    let mut settings = Settings::new(match named {
        Some(Some("Wavefront")) => Generator::Wavefront,
        None if root.get("from").is_none()
            && root.get("moments").is_none()
            && !root.is_misspelt("generator") =>
        {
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
