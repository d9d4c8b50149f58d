//! `biomes` and `biome_rim`.

use std::collections::HashMap;

use super::{guide, overrides};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::biome::{Biome, Biomes},
    read::syntax::{Record, Value, all_or_none, given_twice},
    tileset::{Content, WrittenShares},
};

const DEFAULT_SCALE: u32 = 100;

pub(super) fn apply(root: &Record, content: &mut Content, findings: &mut Findings) {
    if let Some((biomes, shares)) = read(root, content, findings) {
        content.biomes = biomes;
        if shares.iter().any(Option::is_some) {
            content.guides.biome_shares = shares;
        }
    }
}

/// Also gives each biome's own shares.
fn read(
    root: &Record,
    content: &Content,
    findings: &mut Findings,
) -> Option<(Biomes, Vec<Option<WrittenShares>>)> {
    let rim = root.get_or("biome_rim", Biomes::default().rim, |rim| {
        rim.whole(0..=Biomes::MAX_RIM, findings)
    });
    let items = root
        .get("biomes")?
        .items("a list of biomes in square brackets", findings)?;
    let place = root.key_place("biomes");
    if items.len() > Biomes::MAX_COUNT {
        let message = format!(
            "{} biomes are past the limit of {}",
            items.len(),
            Biomes::MAX_COUNT
        );
        findings.error(Code::Limit, &place, message, "use fewer");
        return None;
    }
    let mut names = HashMap::new();
    let list = items
        .into_iter()
        .map(|item| read_biome(item, content, &mut names, findings));
    let (list, shares): (Vec<Biome>, _) = all_or_none(list)?;
    if !list.is_empty() && list.iter().all(|biome| biome.share == 0.0) {
        let message = "every biome has a share of 0, so none can cover the world";
        findings.error(Code::BadValue, &place, message, "give one a share above 0");
        return None;
    }
    Some((Biomes { list, rim: rim? }, shares))
}

fn read_biome(
    value: Value,
    content: &Content,
    names: &mut HashMap<String, Place>,
    findings: &mut Findings,
) -> Option<(Biome, Option<WrittenShares>)> {
    let record = Record::read(
        value,
        "a biome",
        &["name", "weights", "share", "scale", "shares"],
        findings,
    )?;
    let share = record.get_or("share", 1.0, |share| share.number(0.0..=f64::MAX, findings));
    let scale = record.get_or("scale", DEFAULT_SCALE, |scale| {
        scale.whole(Biomes::SCALES, findings)
    });
    let shares = record.get_or("shares", None, |shares| {
        guide::read_shares(shares, findings).map(Some)
    });
    let of_tiles = overrides::read_weights(&record, &content.catalog, findings);
    let written = record.require("name", r#""forest""#, findings)?;
    let name = written.text("a name", findings)?;
    if let Some(first) = names.insert(name.clone(), written.place()) {
        let what = format!("the biome {}", quoted(&name));
        findings.push(given_twice(&what, &written.place(), &first));
    }
    let weights = (content
        .variant_weights
        .iter()
        .zip(&content.catalog.variants))
    .map(|(own, variant)| of_tiles[variant.tile].map_or(own.weight, |weight| own.part_of(weight)));
    let biome = Biome {
        name,
        weights: weights.collect(),
        share: share?,
        scale: scale?,
    };
    Some((biome, shares?))
}
