//! The writer: any tileset in the crate's own form.

pub(crate) mod guide;
mod looks;
mod printer;

use looks::atlas;
use printer::Printer;

use crate::{
    diagnostic::{Report, quoted},
    generate::{
        biome::Biome,
        grid::CellPos,
        height::HeightSpec,
        rules::{Patch, bits},
    },
    terrain::guides_of,
    tileset::{AIR, Art, Content, Learnt, Models, Tileset, Written, WrittenGround, WrittenPin},
};

impl Tileset {
    /// The tileset as a `.ron` file with the same rules, weights and looks, and nothing imported.
    /// Its paths are relative to the folder of the original.
    ///
    /// Socket tiles and six-sided ones stay as they are. Otherwise each variant that can appear
    /// becomes a tile with a list a side. A learnt map, or a sample with `ConvChain`, has no such form, so it is still imported.
    /// A file with networks, big tiles, landmarks, bounds, moments, voxels or prototypes is given as it is written.
    ///
    /// # Errors
    ///
    /// The report of the mistakes in the tileset's files, if there are any.
    pub fn to_ron(&self) -> Result<String, Report> {
        let report = Report::new(self.findings.clone());
        let content = match &self.content {
            Some(content) if report.is_accepted() => content,
            _ => return Err(report),
        };
        if let Some(source) = &content.verbatim {
            return Ok(source.clone());
        }
        let guides = guides_of(content);
        match &content.learnt {
            Some(Learnt::Map { import, .. } | Learnt::Sample { import, .. }) => {
                return Ok(import.clone());
            }
            None => {}
        }
        let content = &without_dead_ends(content);
        let printer = &Printer::new(content);
        let mut text = format!(
            "(\n    generator: {:?},\n    chunk_size: {},\n",
            content.settings.generator, content.settings.chunk_size
        );
        let Art {
            grid, has_own_grid, ..
        } = content.catalog.art;
        if has_own_grid {
            text += &format!(
                "    cell_size: {:?},\n    isometric: {},\n",
                grid.size, grid.is_isometric
            );
        }
        match content.catalog.art.atlases() {
            [] => {}
            [only] => text += &format!("    atlas: {},\n", atlas(only)),
            several => text += &block("atlas", several.iter().map(atlas)),
        }
        let air = match &content.written {
            Written::Sockets(sockets) => &sockets.air[..],
            _ => &[],
        };
        let (of_air, others): (Vec<_>, Vec<_>) = printer.tiles.iter().partition(|variants| {
            !air.is_empty() && content.catalog.tile_of(variants[0]).name == AIR
        });
        if let Some(variants) = of_air.first() {
            text += &format!(
                "    air: {},\n    weights: {{\"air\": {:?}}},\n",
                list(air.iter().map(|label| quoted(label))),
                content.variant_weights[variants[0]].weight
            );
        }
        if let Some(Models {
            cell,
            origin: [x, y, z],
            ..
        }) = content.catalog.art.models.as_deref()
        {
            text += &format!("    models: (cell: {cell:?}, origin: {:?}),\n", (x, y, z));
        }
        text += &block(
            "tiles",
            others.into_iter().map(|variants| printer.tile(variants)),
        );
        let ground = match &content.ground {
            Some(WrittenGround::Given { patch, .. }) => Some(patch),
            // Within the search's reach, it finds a better one.
            Some(WrittenGround::LastResort(patch))
                if patch.width.max(patch.height()) > Patch::MAX_PERIOD =>
            {
                Some(patch)
            }
            _ => None,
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
            text += &if content.rules.is_flat() {
                block("ground", rows(0))
            } else {
                block("ground", (0..patch.levels).map(|level| list(rows(level))))
            };
        }
        text += &levels(printer);
        text += &pins(printer);
        text += &biomes(printer);
        text += &guide::guides(&guides);
        if let Some(beneath) = &content.catalog.art.beneath {
            text += &format!(
                "    beneath: {},\n",
                looks::beneath(&content.catalog.art, beneath)
            );
        }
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

fn levels(printer: &Printer) -> String {
    let (rules, mut text) = (&printer.content.rules, String::new());
    if !rules.is_flat() {
        text += &format!("    levels: {},\n", rules.level_count());
    }
    for (field, fill) in [
        ("below", rules.levels().below),
        ("above", rules.levels().above),
    ] {
        text.extend(fill.map(|fill| format!("    {field}: {},\n", printer.cell(fill.into()))));
    }
    if let Some((
        HeightSpec {
            amplitude,
            scale,
            spacing,
        },
        _,
    )) = printer.content.height_spec
    {
        text +=
            &format!("    height: (amplitude: {amplitude}, scale: {scale}, spacing: {spacing}),\n");
    }
    text
}

/// A stamp is printed as its pins.
fn pins(printer: &Printer) -> String {
    let pin = |(cell, pin): (&CellPos, &WrittenPin)| {
        let mut names = Vec::from_iter(
            pin.choices
                .iter()
                .map(|&variant| printer.names[usize::from(variant)].clone()),
        );
        names.dedup();
        let tile = if names.len() == 1 {
            names.remove(0)
        } else {
            list(names)
        };
        let pose = printer.printed_pose(pin.choices[0].into(), pin.pose.unwrap_or_default());
        let level = if printer.content.rules.is_flat() {
            String::new()
        } else {
            format!(", level: {}", cell.level)
        };
        format!(
            "(at: {}, tile: {tile}, pose: {pose}{level})",
            cell.with_level(0)
        )
    };
    match &printer.content.pins.0 {
        pins if pins.is_empty() => String::new(),
        pins => block("pins", pins.iter().map(pin)),
    }
}

fn biomes(printer: &Printer) -> String {
    let (biomes, variant_weights) = (&printer.content.biomes, &printer.content.variant_weights);
    let biome = |(number, biome): (usize, &Biome)| {
        let Biome {
            name,
            weights,
            share,
            scale,
        } = biome;
        let shares = match printer.content.guides.biome_shares.get(number) {
            Some(Some(shares)) => format!(", shares: {}", guide::shares(shares)),
            _ => String::new(),
        };
        let differs = |tile: &&Vec<usize>| weights[tile[0]] != variant_weights[tile[0]].weight;
        let entries = printer.tiles.iter().filter(differs).map(|tile| {
            let weight: f64 = tile.iter().map(|&variant| weights[variant]).sum();
            format!("{}: {:?}", printer.names[tile[0]], weight.min(f64::MAX))
        });
        let (name, entries) = (quoted(name), Vec::from_iter(entries).join(", "));
        format!("(name: {name}, share: {share:?}, scale: {scale}, weights: {{{entries}}}{shares})")
    };
    if biomes.list.is_empty() {
        String::new()
    } else {
        block("biomes", biomes.list.iter().enumerate().map(biome))
            + &format!("    biome_rim: {},\n", biomes.rim)
    }
}
