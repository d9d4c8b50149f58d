//! Any tileset in the crate's own form.

mod landscape;
mod looks;
mod printer;

use looks::atlas;
use printer::Printer;

use crate::{
    diagnostic::Report,
    rules::{Patch, bits},
    tileset::{Content, Ground, Tileset, Written},
};

impl Tileset {
    /// The tileset as a `.ron` file with the same rules, weights and looks, and nothing imported.
    /// Its paths are relative to the folder of the original.
    ///
    /// Socket tiles and six-sided ones stay as they are. Otherwise each variant that can appear
    /// becomes a tile with a list a side.
    ///
    /// # Errors
    ///
    /// The report of the mistakes in the tileset's files, if there are any.
    pub fn to_ron(&self) -> Result<String, Report> {
        let report = Report::new(self.findings.clone());
        let content = self
            .content
            .as_ref()
            .filter(|_| report.is_accepted())
            .ok_or(report)?;
        let content = &without_dead_ends(content);
        let printer = &Printer::new(content);
        let mut text = format!(
            "(\n    generator: {:?},\n    chunk_size: {},\n",
            content.settings.generator, content.settings.chunk_size
        );
        match content.catalog.art.atlases() {
            [] => {}
            [only] => text += &format!("    atlas: {},\n", atlas(only)),
            several => text += &block("atlas", several.iter().map(atlas)),
        }
        text += &block(
            "tiles",
            printer.tiles.iter().map(|variants| printer.tile(variants)),
        );
        let ground = match &content.ground {
            Some(Ground::Given { patch, .. }) => Some(patch),
            // Within the search's reach, it finds a better one.
            Some(Ground::LastResort(patch)) => {
                Some(patch).filter(|patch| patch.width.max(patch.height()) > Patch::MAX_PERIOD)
            }
            None => None,
        };
        if let Some(patch) = ground {
            let rows = |level: usize| {
                let row = move |row: &[u16]| {
                    list(
                        row.chunks(patch.levels)
                            .map(|column| printer.cell(column[level].into())),
                    )
                };
                patch
                    .cells
                    .chunks(patch.width * patch.levels)
                    .rev()
                    .map(row)
            };
            text += &match content.rules.is_flat() {
                true => block("ground", rows(0)),
                false => block("ground", (0..patch.levels).map(|level| list(rows(level)))),
            };
        }
        text += &landscape::levels(printer);
        text += &landscape::pins(printer);
        text += &landscape::biomes(printer);
        Ok(text + ")")
    }
}

/// A list may not be empty, so variants that can never appear are not printed with lists.
fn without_dead_ends(content: &Content) -> Content {
    let mut content = content.clone();
    if !is_printed_as_written(&content) {
        let mut rules = content.rules.clone();
        rules.drop_dead_ends();
        let kept = Vec::from_iter(bits::members(&rules.everything()));
        if !kept.is_empty() {
            content.keep(&kept);
        }
    }
    content
}

fn is_printed_as_written(content: &Content) -> bool {
    matches!(content.written, Written::Sockets(_)) || !content.rules.is_flat()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// A field whose list has one entry a line.
fn block(field: &str, entries: impl Iterator<Item = String>) -> String {
    format!(
        "    {field}: [\n{}    ],\n",
        String::from_iter(entries.map(|entry| format!("        {entry},\n")))
    )
}
