//! Levels, pins and biomes. A stamp is printed as its pins.

use super::{Printer, block, list};
use crate::{
    biome::Biome, diagnostic::quoted, grid::CellPos, terrain::Relief, tileset::WrittenPin,
};

pub(super) fn levels(printer: &Printer) -> String {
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
        Relief {
            amplitude,
            scale,
            spacing,
        },
        _,
    )) = printer.content.relief
    {
        text +=
            &format!("    height: (amplitude: {amplitude}, scale: {scale}, spacing: {spacing}),\n");
    }
    text
}

pub(super) fn pins(printer: &Printer) -> String {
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

pub(super) fn biomes(printer: &Printer) -> String {
    let (biomes, odds) = (&printer.content.biomes, &printer.content.odds);
    let biome = |Biome {
                     name,
                     weights,
                     share,
                     scale,
                 }: &Biome| {
        let differs = |tile: &&Vec<usize>| weights[tile[0]] != odds[tile[0]].weight;
        let entries = printer.tiles.iter().filter(differs).map(|tile| {
            let weight: f64 = tile.iter().map(|&variant| weights[variant]).sum();
            format!("{}: {:?}", printer.names[tile[0]], weight.min(f64::MAX))
        });
        let (name, entries) = (quoted(name), Vec::from_iter(entries).join(", "));
        format!("(name: {name}, share: {share:?}, scale: {scale}, weights: {{{entries}}})")
    };
    match biomes.list.is_empty() {
        true => String::new(),
        false => {
            block("biomes", biomes.list.iter().map(biome))
                + &format!("    biome_rim: {},\n", biomes.rim)
        }
    }
}
