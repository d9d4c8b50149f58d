//! The short tileset file that `wfc-chunk init` writes.
//!
//! As it stands, it gives the same world as the file that it imports. What is worth tuning is there as comments.

use std::{io, path::Path};

use super::{
    ImportOptions, ImportedFile,
    files::{self, has_extension},
    importers,
};
use crate::{
    diagnostic::quoted,
    terrain::{EMPTY, guides_of},
    tileset::{Content, Learnt, Tileset},
};

const MOST_LISTED: usize = 24;
const COLUMNS: usize = 100;

/// A tileset file that imports this one from the same folder. `None` if it is in the crate's own form.
///
/// It serves the command, and is no part of the API.
#[doc(hidden)]
pub fn starter_ron(path: &Path, options: &ImportOptions) -> io::Result<Option<String>> {
    let content = Tileset::open_with(path, options)?.content;
    let name = path.file_name().unwrap_or_default();
    let importer = if path.is_dir() {
        Some("Meshes")
    } else {
        let file = ImportedFile {
            path: name.into(),
            bytes: files::read_from_disk(path)?,
            options: options.clone(),
        };
        importers::bare_reader(&file).map(|(importer, _)| importer)
    };
    let is_painted = match &content {
        Some(content) => matches!(content.learnt, Some(Learnt::Map { .. })),
        None => {
            options.wangset.is_none() && (has_extension(path, "tmx") || has_extension(path, "tmj"))
        }
    };
    let Some(importer) = importer.map(|importer| if is_painted { "Map" } else { importer }) else {
        return Ok(None);
    };
    let mut file = Starter { text: "// Take the `//` from a field to use it. `wfc-chunk check` says what the world will hold.\n(\n".into(), depth: 1 };
    file.line(&format!("from: {importer}("));
    file.depth += 1;
    file.line(&format!("path: {},", quoted(&name.to_string_lossy())));
    if let Some(wangset) = &options.wangset {
        file.line(&format!("wangset: {},", quoted(wangset)));
    }
    file.offer_import_fields(importer, path, content.as_ref());
    file.depth -= 1;
    file.line("),");
    if let Some(content) = &content {
        file.offer_guide(importer, content);
        file.offer_weights(importer, content);
    }
    Ok(Some(file.text + ")\n"))
}

struct Starter {
    text: String,
    depth: usize,
}

impl Starter {
    fn offer_import_fields(&mut self, importer: &str, path: &Path, content: Option<&Content>) {
        let art = content.map(|content| &content.catalog.art);
        match importer {
            "Map" => {
                let layers = art
                    .iter()
                    .flat_map(|art| &art.layers)
                    .map(|layer| quoted(&layer.name));
                self.offer(
                    "The layers to learn, lowest first. Fewer give a freer world.",
                    "layers: [",
                    layers,
                    "],",
                );
            }
            "Sample" if has_extension(path, "vox") => {
                self.offer_value(
                    "The side of the windows that are copied. 2 is looser.",
                    "n: 3",
                );
                self.offer_value("For a model that brings its own floor.", "wrap: true");
            }
            "Sample" => {
                self.offer_value("The side of the windows that are copied. 2 is looser, and 4 closer to the sample.", "n: 3");
                if !content.is_some_and(|content| content.is_volume) {
                    self.offer_value("In how many poses the sample is learnt: 1 as it is, 2 mirrored too, 8 in all.", "symmetry: 8");
                }
                self.offer_value("Whether its opposite edges meet.", "wrap: true");
            }
            "Meshes" => {
                let cell = art
                    .and_then(|art| Some(art.models.as_ref()?.cell))
                    .unwrap_or((1.0, 1.0));
                self.offer_value(
                    "The width and the height of a cell, in the models' units.",
                    &format!("cell: {cell:?}"),
                );
                self.offer_value(
                    "How far two outlines may differ and still fit, as a part of the width.",
                    "tolerance: 0.01",
                );
                self.offer_value(
                    "With `true`, outlines must agree in their materials too.",
                    "materials: false",
                );
            }
            "Prototypes" => self.offer_value(
                "The file that has the prototypes' meshes.",
                "models: \"kit.glb\"",
            ),
            _ => {}
        }
    }

    fn offer_guide(&mut self, importer: &str, content: &Content) {
        let guide = crate::write::ron::guide::guides(&guides_of(content));
        let plain =
            (0..content.rules.variants()).filter(|&variant| content.rules.tiles_the_plane(variant));
        let mut plain =
            Vec::from_iter(plain.map(|variant| quoted(&content.catalog.tile_of(variant).name)));
        plain.dedup();
        if !guide.is_empty() {
            self.line(
                "// How much there is of each terrain, and about how wide a patch is in cells.",
            );
            self.text += &guide;
        } else if !content.rules.is_flat() && !content.rules.loops() {
            self.offer_value(
                "How high the world is.",
                &format!("levels: {}", content.rules.level_count()),
            );
        } else if importer == "Sample" && !content.is_volume {
            self.offer_value(
                "Brings the world's mix of windows near to the sample's.",
                "guide: ConvChain",
            );
        } else if importer == "WfcXml" && plain.len() > 1 {
            let shares = plain
                .iter()
                .take(2)
                .zip([70, 30])
                .map(|(name, share)| format!("{name}: {share}"));
            self.offer(
                "Patches of tiles that can cover an area.",
                "guide: Noise(shares: {",
                shares,
                "}, size: 16),",
            );
        }
    }

    fn offer_weights(&mut self, importer: &str, content: &Content) {
        let mut tiles = Vec::from_iter(
            content
                .catalog
                .tiles
                .iter()
                .map(|tile| (quoted(&tile.name), 0.0)),
        );
        let (is_learnt, mut counts) = (matches!(importer, "Map" | "Sample"), vec![0; tiles.len()]);
        content
            .catalog
            .variants
            .iter()
            .for_each(|variant| counts[variant.tile] += 1);
        for (variant, own) in content
            .catalog
            .variants
            .iter()
            .zip(&content.variant_weights)
        {
            // That is what the tile would have to be given for this variant to keep its weight.
            tiles[variant.tile].1 += if is_learnt {
                own.weight
            } else {
                own.weight / own.part / f64::from(counts[variant.tile])
            };
        }
        tiles.retain(|&(_, weight)| weight > 0.0);
        tiles.sort_by(|a, b| b.1.total_cmp(&a.1));

        let what = if is_learnt {
            "Factors on how often each tile appears"
        } else {
            "How often each is drawn among those that fit"
        };
        let which = match tiles.len() {
            ..=MOST_LISTED => String::new(),
            count => format!(". These are the {MOST_LISTED} heaviest of {count}"),
        };
        let rounded = |weight: f64| format!("{weight:.2e}").parse().unwrap_or(weight);
        let weights = tiles.iter().take(MOST_LISTED).map(|(name, weight)| {
            format!(
                "{name}: {:?}",
                if is_learnt { 1.0 } else { rounded(*weight) }
            )
        });
        self.offer(&format!("{what}{which}."), "weights: {", weights, "},");
        self.offer_value("The names of tiles that never appear.", "leave_out: []");
        if content.rules.is_flat() && content.catalog.tiles.iter().any(|tile| tile.name == EMPTY) {
            self.offer_value(
                "What shows where the tiles are transparent: a colour, or the name of a tile.",
                "beneath: \"#7ab856\"",
            );
        }
    }

    fn offer_value(&mut self, meaning: &str, field: &str) {
        self.line(&format!("// {meaning}"));
        self.line(&format!("// {field},"));
    }

    /// A field with a list, over as many lines as that takes. Without items there is nothing to offer.
    fn offer(
        &mut self,
        meaning: &str,
        open: &str,
        items: impl Iterator<Item = String>,
        close: &str,
    ) {
        let (mut items, mut line) = (items.peekable(), format!("// {open}"));
        if items.peek().is_none() {
            return;
        }
        self.line(&format!("// {meaning}"));
        while let Some(item) = items.next() {
            if line.len() + item.len() > COLUMNS {
                self.line(line.trim_end());
                line = "//     ".into();
            }
            line += &item;
            line += if items.peek().is_some() { ", " } else { close };
        }
        self.line(&line);
    }

    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.depth));
    }
}
