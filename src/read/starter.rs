//! Writes the short tileset file of `wfc-chunk init`.
//!
//! An author who imports a map or a kit soon wants to tune it, and needs to know the fields and the
//! names of their tiles. The starter file imports their file, and *offers* the fields that are
//! worth tuning as comments, filled in with the names that were found.
//!
//! Two things must stay true. As written, the starter gives the same world as the file that it
//! imports. And each offered field is valid once its `//` is removed.

use std::{io, path::Path};

use super::{
    ImportOptions, ImportedFile,
    files::{self, has_extension},
    importers,
};
use crate::{
    diagnostic::quoted,
    terrain::{EMPTY, guides_of},
    tileset::{Content, Tileset},
    write::ron::guide,
};

/// The most tiles whose weights are offered.
const MAX_LISTED_TILES: usize = 24;
const NAMES_PER_LINE: usize = 4;
/// The width in bytes at which an offered list goes on in the next line.
const LINE_WIDTH: usize = 100;

/// The text of a tileset file that imports the file or folder at `path`, and is to lie beside it.
/// Returns `None` if the file is a `.ron` tileset already.
///
/// This function serves the command, and is no part of the API.
#[doc(hidden)]
pub fn starter_ron(path: &Path, options: &ImportOptions) -> io::Result<Option<String>> {
    let content = Tileset::open_with(path, options)?.content;
    let Some(importer) = importer_for(path, options, content.as_ref())? else {
        return Ok(None);
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();

    let mut starter = Starter {
        importer,
        text: String::new(),
        depth: 0,
    };
    starter.line(
        "// Take the `//` from a field to use it. \
         `wfc-chunk check` says what the world will hold.",
    );
    starter.open("(");
    starter.open(&format!("from: {importer}("));
    starter.line(&format!("path: {},", quoted(&name)));
    if let Some(wangset) = &options.wangset {
        starter.line(&format!("wangset: {},", quoted(wangset)));
    }
    starter.offer_import_fields(path, content.as_ref());
    starter.close("),");
    if let Some(content) = &content {
        starter.offer_guide(content);
        starter.offer_weights(content);
        starter.offer_value("The names of tiles that never appear.", "leave_out: []");
        starter.offer_beneath(content);
        if content
            .learnt_map()
            .is_some_and(|map| map.looks_like_a_side_view)
        {
            starter.offer_value(
                "Proves that a player can cross the world. `wfc-chunk check` names the smallest jump.",
                "jump: (height: 3, length: 4)",
            );
        }
    }
    starter.close(")");
    Ok(Some(starter.text))
}

/// The name to write after `from:`, or `None` for a `.ron` tileset. `content` is what the file
/// gave when it was opened directly, if it had no mistakes that prevent that.
fn importer_for(
    path: &Path,
    options: &ImportOptions,
    content: Option<&Content>,
) -> io::Result<Option<&'static str>> {
    if path.is_dir() {
        return Ok(Some("Meshes"));
    }
    let file = ImportedFile {
        path: path.file_name().unwrap_or_default().into(),
        bytes: files::read_from_disk(path)?,
        options: options.clone(),
    };
    let Some((importer, _)) = importers::bare_reader(&file) else {
        return Ok(None);
    };
    // A Tiled map can be read for its Wang set or for what is painted on it.
    let is_painted = match content {
        Some(content) => content.learnt_map().is_some(),
        None => {
            let is_tiled_map = has_extension(path, "tmx") || has_extension(path, "tmj");
            is_tiled_map && options.wangset.is_none()
        }
    };
    Ok(Some(if is_painted { "Map" } else { importer }))
}

/// A starter file while it is being written.
struct Starter {
    /// The name after `from:`, such as `Map`.
    importer: &'static str,
    text: String,
    /// How many brackets are open, which sets the indentation.
    depth: usize,
}

impl Starter {
    /// Offers the fields that go inside `from: Importer(..)`.
    fn offer_import_fields(&mut self, path: &Path, content: Option<&Content>) {
        match self.importer {
            "Map" if has_extension(path, "vox") => {
                self.offer_value(
                    "With `true`, the scene itself lies at the origin.",
                    "start: false",
                );
                self.offer_value(
                    "About the width of what is copied at once. Less gives more variety.",
                    "patch: 48",
                );
            }
            "Map" => self.offer_map_fields(content),
            "Sample" if has_extension(path, "vox") => {
                self.offer_value(
                    "The side of the windows that are copied. 2 is looser.",
                    "n: 3",
                );
                self.offer_value("For a model that brings its own floor.", "wrap: true");
            }
            "Sample" => self.offer_sample_fields(content),
            "Meshes" => self.offer_kit_fields(content),
            "Prototypes" => self.offer_value(
                "The file that has the prototypes' meshes.",
                "models: \"kit.glb\"",
            ),
            _ => {}
        }
    }

    fn offer_map_fields(&mut self, content: Option<&Content>) {
        self.line(
            "// With `Side`, the world is as high as the map, and endless only east and west.",
        );
        if content
            .and_then(Content::learnt_map)
            .is_some_and(|map| map.looks_like_a_side_view)
        {
            self.line("view: Side,");
        } else {
            self.line("// view: Top,");
        }
        self.offer_layers(content);
        self.offer_value(
            "With `true`, the map itself lies at the origin.",
            "start: false",
        );
        self.offer_value(
            "About the width of what is copied at once. Less gives more variety.",
            "patch: 24",
        );
        self.offer_value(
            "With `false`, two tiles touch only as they do on the map.",
            "infer_pairs: true",
        );
    }

    fn offer_layers(&mut self, content: Option<&Content>) {
        let Some(content) = content else {
            return;
        };
        let layers = content.catalog.art.layers.iter();
        let object_layers = content
            .catalog
            .objects
            .layers
            .iter()
            .map(|layer| &layer.style);
        self.offer_list(
            "The layers to learn: tiles, and then objects. Fewer give a freer world.",
            "layers: [",
            layers.chain(object_layers).map(|layer| quoted(&layer.name)),
            "],",
        );
    }

    /// Offers the fields for a sample that is a picture or an animation.
    fn offer_sample_fields(&mut self, content: Option<&Content>) {
        self.offer_value(
            "The side of the windows that are copied. 2 is looser, and 4 closer to the sample.",
            "n: 3",
        );
        if !content.is_some_and(|content| content.is_volume()) {
            self.offer_value(
                "In how many poses the sample is learnt: 1 as it is, 2 mirrored too, 8 in all.",
                "symmetry: 8",
            );
        }
        self.offer_value("Whether its opposite edges meet.", "wrap: true");
    }

    fn offer_kit_fields(&mut self, content: Option<&Content>) {
        let models = content.and_then(|content| content.catalog.art.models.as_ref());
        let cell = models.map_or((1.0, 1.0), |models| models.cell);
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
        let kinds = content.map_or(Vec::new(), |content| content.catalog.pieces_by_kind());
        for (kind, names) in &kinds {
            self.line(&format!("// Taken for {kind}:"));
            for some in names.chunks(NAMES_PER_LINE) {
                self.line(&format!(
                    "//\t{}",
                    Vec::from_iter(some.iter().map(|name| quoted(name))).join(" ")
                ));
            }
        }
        if let Some((_, names)) = kinds.last().filter(|_| kinds.len() > 1) {
            self.offer_value(
                "What a piece is: Ground, Wall, Building, Stacking or Prop.",
                &format!("pieces: {{{}: (kind: Prop)}}", quoted(names[0])),
            );
            self.offer_value(
                "The part of the floor's cells that have each prop. `on` names other ground pieces.",
                &format!("props: {{{}: (density: 0.1)}}", quoted(names[0])),
            );
        }
    }

    /// Writes out the guide that the import has by default. If it has none, offers the field that
    /// does most for the shape of its world.
    fn offer_guide(&mut self, content: &Content) {
        let default_guide = guide::guides(&guides_of(content));
        if !default_guide.is_empty() {
            self.line(
                "// How much there is of each terrain, and about how wide a patch is in cells.",
            );
            self.text += &default_guide;
        } else if !content.rules.axes().is_planar() && !content.rules.axes().has_moments() {
            let field = format!("levels: {}", content.rules.level_count());
            self.offer_value("How high the world is.", &field);
        } else if self.importer == "Sample" && !content.is_volume() {
            self.offer_value(
                "Brings the world's mix of windows near to the sample's.",
                "guide: ConvChain",
            );
        } else if self.importer == "WfcXml"
            && let [first, second, ..] = area_tiles(content)[..]
        {
            self.offer_list(
                "Patches of tiles that can cover an area.",
                "guide: Noise(shares: {",
                [
                    format!("{}: 70", quoted(first)),
                    format!("{}: 30", quoted(second)),
                ],
                "}, size: 16),",
            );
        }
    }

    /// Offers `weights` for the heaviest tiles, with values that leave the world as it is.
    fn offer_weights(&mut self, content: &Content) {
        // A learnt tileset takes factors on the weights that it learnt, and not weights.
        let takes_factors = matches!(self.importer, "Map" | "Sample");
        let weights = if takes_factors {
            summed_weights(content)
        } else {
            written_weights(content)
        };
        let mut tiles = Vec::from_iter(content.catalog.tiles.iter().zip(weights));
        tiles.retain(|&(_, weight)| weight > 0.0);
        tiles.sort_by(|(_, first), (_, second)| second.total_cmp(first));

        let mut meaning = String::from(if takes_factors {
            "Factors on how often each tile appears."
        } else {
            "How often each is drawn among those that fit."
        });
        if tiles.len() > MAX_LISTED_TILES {
            let count = tiles.len();
            meaning += &format!(" These are the {MAX_LISTED_TILES} heaviest of {count}.");
        }
        let entries = tiles.iter().take(MAX_LISTED_TILES).map(|&(tile, weight)| {
            let value = if takes_factors { 1.0 } else { rounded(weight) };
            format!("{}: {value:?}", quoted(&tile.name))
        });
        self.offer_list(&meaning, "weights: {", entries, "},");
    }

    /// Offers a backdrop for a flat world that has empty cells.
    fn offer_beneath(&mut self, content: &Content) {
        let has_empty_tile = content.catalog.tiles.iter().any(|tile| tile.name == EMPTY);
        if content.rules.axes().is_planar() && has_empty_tile {
            self.offer_value(
                "What shows where the tiles are transparent: a colour, or the name of a tile.",
                "beneath: \"#7ab856\"",
            );
        }
    }

    /// Writes a comment with a field's meaning, and the field as a second comment.
    fn offer_value(&mut self, meaning: &str, field: &str) {
        self.line(&format!("// {meaning}"));
        self.line(&format!("// {field},"));
    }

    /// Offers a field whose `items` stand between `opening` and `closing`, over as many lines as
    /// they take. Without items, nothing is written.
    fn offer_list(
        &mut self,
        meaning: &str,
        opening: &str,
        items: impl IntoIterator<Item = String>,
        closing: &str,
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_none() {
            return;
        }
        self.line(&format!("// {meaning}"));
        let mut line = format!("// {opening}");
        while let Some(item) = items.next() {
            if line.len() + item.len() > LINE_WIDTH {
                self.line(line.trim_end());
                line = "//     ".into();
            }
            let is_last = items.peek().is_none();
            line += &item;
            line += if is_last { closing } else { ", " };
        }
        self.line(&line);
    }

    /// Writes a line that opens a bracket.
    fn open(&mut self, line: &str) {
        self.line(line);
        self.depth += 1;
    }

    /// Writes a line that closes a bracket.
    fn close(&mut self, line: &str) {
        self.depth -= 1;
        self.line(line);
    }

    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.depth));
    }
}

/// The names of the tiles that can cover an area alone, in the order of the tileset.
fn area_tiles(content: &Content) -> Vec<&str> {
    let mut names: Vec<&str> = (0..content.rules.variants())
        .filter(|&variant| content.rules.tiles_the_plane(variant))
        .map(|variant| content.catalog.tile_of(variant).name())
        .collect();
    names.dedup();
    names
}

/// For each tile, the sum of its variants' weights.
fn summed_weights(content: &Content) -> Vec<f64> {
    let catalog = &content.catalog;
    let mut weights = vec![0.0; catalog.tiles.len()];
    for (variant, variant_weight) in catalog.variants.iter().zip(&content.variant_weights) {
        weights[variant.tile] += variant_weight.weight;
    }
    weights
}

/// For each tile, the weight to write in `weights` so that its variants keep the weights that they
/// have. If the variants call for different values, this is their mean.
fn written_weights(content: &Content) -> Vec<f64> {
    let catalog = &content.catalog;
    let mut variant_counts = vec![0; catalog.tiles.len()];
    for variant in &catalog.variants {
        variant_counts[variant.tile] += 1;
    }
    let mut weights = vec![0.0; catalog.tiles.len()];
    for (variant, variant_weight) in catalog.variants.iter().zip(&content.variant_weights) {
        // A variant gets only its part of the weight that is written for the tile.
        let tile_weight = variant_weight.weight / variant_weight.part;
        weights[variant.tile] += tile_weight / f64::from(variant_counts[variant.tile]);
    }
    weights
}

/// Rounds to three significant digits.
fn rounded(weight: f64) -> f64 {
    format!("{weight:.2e}").parse().unwrap_or(weight)
}
