//! The fields `biomes` and `biome_rim`: regions of the world that have weights of their own.

use std::collections::HashMap;

use super::{guide, overrides};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::biome::{Biome, Biomes},
    read::syntax::{Record, Value, all_or_none, given_twice},
    tileset::{Content, ContentBuilder, WrittenShares},
};

/// The default of a biome's `scale`: about how wide one of its regions is, in cells.
const DEFAULT_SCALE: u32 = 100;

/// Sets the biomes, if the file has any. Returns `None`, and sets none, if they are unclear.
pub(super) fn apply(
    root: &Record,
    content: &mut ContentBuilder,
    findings: &mut Findings,
) -> Option<()> {
    let rim = root.get_or("biome_rim", Biomes::default().rim, |rim| {
        rim.whole(0..=Biomes::MAX_RIM, findings)
    });
    root.get_or("biomes", (), |value| {
        let (list, shares) = read_list(value, &root.key_place("biomes"), content, findings)?;
        content.set_biomes(Biomes { list, rim: rim? }, shares);
        Some(())
    })
}

/// Reads the biomes, and the `shares` of each. `place` is that of the field's name.
fn read_list(
    value: Value,
    place: &Place,
    content: &Content,
    findings: &mut Findings,
) -> Option<(Vec<Biome>, Vec<Option<WrittenShares>>)> {
    let items = value.items("a list of biomes in square brackets", findings)?;
    let limit = Biomes::MAX_COUNT;
    if items.len() > limit {
        let message = format!("{} biomes are past the limit of {limit}", items.len());
        findings.error(Code::Limit, place, message, "use fewer");
        return None;
    }
    let mut names = HashMap::new();
    let read = |item| read_biome(item, content, &mut names, findings);
    let (list, shares): (Vec<Biome>, _) = all_or_none(items.into_iter().map(read))?;
    if !list.is_empty() && list.iter().all(|biome| biome.share == 0.0) {
        let message = "every biome has a share of 0, so none can cover the world";
        findings.error(Code::BadValue, place, message, "give one a share above 0");
        return None;
    }
    Some((list, shares))
}

/// Reads a biome and its `shares` of terrains. `names` has the biomes so far, and gains this one.
fn read_biome(
    value: Value,
    content: &Content,
    names: &mut HashMap<String, Place>,
    findings: &mut Findings,
) -> Option<(Biome, Option<WrittenShares>)> {
    let fields = ["name", "weights", "share", "scale", "shares"];
    let record = Record::read(value, "a biome", &fields, findings)?;
    let share = record.get_or("share", 1.0, |share| share.number(0.0..=f64::MAX, findings));
    let scale = record.get_or("scale", DEFAULT_SCALE, |scale| {
        scale.whole(Biomes::SCALES, findings)
    });
    let shares = record.get_or("shares", None, |shares| {
        guide::read_shares(shares, findings).map(Some)
    });
    let defaults = &content.variant_weights;
    let weights = overrides::read_weights(&record, &content.catalog, defaults, None, findings);
    let name_value = record.require("name", r#""forest""#, findings)?;
    let name = name_value.text("a name", findings)?;
    if let Some(first) = names.insert(name.clone(), name_value.place()) {
        let what = format!("the biome {}", quoted(&name));
        findings.push(given_twice(&what, &name_value.place(), &first));
    }
    let biome = Biome {
        name,
        weights,
        share: share?,
        scale: scale?,
    };
    Some((biome, shares?))
}
