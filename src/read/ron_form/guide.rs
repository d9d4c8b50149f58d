//! The field `guide`, which says how much there is of each terrain, and where.
//!
//! It holds one guide or a list. Terrains stay names here, and `terrain` looks them up later.

use super::{UnclearFields, plans};
use crate::{
    diagnostic::{Code, Finding, Findings, Severity},
    generate::guide::Guide,
    read::{
        Files,
        syntax::{Record, Value, all_or_none},
    },
    terrain::guides_of,
    tileset::{ContentBuilder, Named, WrittenGuide, WrittenNoise, WrittenShares},
};

/// The default of a noise guide's `size`, in cells.
const DEFAULT_SIZE: u32 = 24;

/// Adds the guides. One with a mistake is left out, so that the rules are still judged.
pub(super) fn apply(
    root: &Record,
    content: &mut ContentBuilder,
    unclear: &mut UnclearFields,
    files: &mut Files,
    findings: &mut Findings,
) {
    drop_default_if_tuned(root, content, findings);
    let Some(items) = read_list(root, findings) else {
        unclear.guide = true;
        return;
    };
    let mut has_noise = false;
    for &item in &items {
        if has_noise {
            findings.warning(
                Code::BadGuide,
                &item.place(),
                "this guide is never asked, because the noise before it has a wish for every cell",
                "put it before the noise, or remove it",
            );
            break;
        }
        let kinds = ["Noise", "Image", "World", "ConvChain", "Off"];
        let guide = match item.head().word(&kinds, findings) {
            Some("Noise") => read_noise(item, findings).map(WrittenGuide::Noise),
            Some("Image") => plans::read_image(item, files, findings).map(WrittenGuide::Plan),
            Some("World") => {
                plans::read_world(item, content, files, findings).map(WrittenGuide::Plan)
            }
            Some("ConvChain") => {
                follow_chain(item, items.len(), content, findings);
                continue;
            }
            Some(_off) => continue,
            None => None,
        };
        match guide {
            None => unclear.guide = true,
            // A plan's legend may name biomes, which would all be reported as unknown.
            Some(WrittenGuide::Plan(_)) if unclear.biomes => unclear.guide = true,
            Some(guide) => {
                has_noise = matches!(guide, WrittenGuide::Noise(_));
                content.add_guide(guide);
            }
        }
    }
    if let Some(shares) = content.guides.biome_shares.iter().flatten().next()
        && !has_noise
        && !unclear.guide
    {
        let (first_terrain, _) = &shares[0];
        findings.error(
            Code::BadGuide,
            &first_terrain.place,
            "a biome's `shares` need a noise guide",
            r#"add one, as in `guide: Noise(shares: {"water": 30, "grass": 70})`"#,
        );
    }
}

/// The entries of `guide`. There are none if the field is absent.
fn read_list<'a>(root: &Record<'a>, findings: &mut Findings) -> Option<Vec<Value<'a>>> {
    let items = root.get_or("guide", Vec::new(), |guide| {
        guide.one_or_more(Code::EmptyList, findings)
    })?;
    // One source is kept free for a game's function.
    let limit = Guide::MAX_SOURCES - 1;
    if items.len() > limit {
        let message = format!("{} guides are past the limit of {limit}", items.len());
        findings.error(Code::Limit, &root.key_place("guide"), message, "use fewer");
        return None;
    }
    Some(items)
}

/// Takes the default guide from an import that has a guide of its own, or whose weights are
/// tuned, since that guide would override the tuning. In the second case a warning offers it.
fn drop_default_if_tuned(root: &Record, content: &mut ContentBuilder, findings: &mut Findings) {
    if root.get("guide").is_some() || root.is_misspelt("guide") {
        content.drop_default_guide();
        return;
    }
    // A pack's weights choose among the pieces that its guide leaves open.
    if content.pack().is_some() {
        return;
    }
    let mut tuning_fields = ["weights", "biomes", "clump"].into_iter();
    let Some(field) = tuning_fields.find(|field| root.get(field).is_some()) else {
        return;
    };
    let default_guide = guides_of(content);
    if !default_guide.is_empty() {
        let as_ron = crate::write::ron::guide::guides(&default_guide);
        let finding = Finding::error(
            Code::BadGuide,
            &root.key_place(field),
            format!(
                "with `{field}`, this import gets no guide, so its terrains may come out as noise"
            ),
            "write `guide: Off` if you mean that, or else the guide that it had:",
        );
        findings.push(
            finding
                .with_suggestion(as_ron.trim().to_owned())
                .with_severity(Severity::Warning),
        );
    }
    content.drop_default_guide();
}

/// Applies `ConvChain`, which is `item` in a list of `guide_count` guides.
fn follow_chain(
    item: Value,
    guide_count: usize,
    content: &mut ContentBuilder,
    findings: &mut Findings,
) {
    let is_followed = guide_count == 1 && content.follow_chain();
    if !is_followed {
        findings.error(
            Code::BadGuide,
            &item.place(),
            "`ConvChain` guides a `Sample`, and no other guide can be listed with it",
            "remove it, or make it the only guide of a `from: Sample(..)`",
        );
    }
}

fn read_noise(value: Value, findings: &mut Findings) -> Option<WrittenNoise> {
    let fields = ["shares", "size", "roads", "rivers"];
    let record = Record::read(value, "a `Noise` guide", &fields, findings)?;
    let size = record.get_or("size", DEFAULT_SIZE, |size| {
        size.whole(Guide::SIZES, findings)
    });
    let [roads, rivers] = ["roads", "rivers"]
        .map(|field| record.get_or(field, Vec::new(), |list| read_terrains(list, findings)));
    let shares = record.require("shares", r#"{"water": 30, "grass": 70}"#, findings)?;
    Some(WrittenNoise {
        place: record.key_place("shares"),
        shares: read_shares(shares, findings)?,
        size: size?,
        roads: roads?,
        rivers: rivers?,
    })
}

fn read_terrains(list: Value, findings: &mut Findings) -> Option<Vec<Named>> {
    let items = list.items("a list of terrains in square brackets", findings)?;
    let read = |item| plans::read_terrain(item, findings);
    all_or_none(items.into_iter().map(read))
}

/// Reads the `shares` of a noise guide or a biome. At least one share is above 0.
pub(super) fn read_shares(map: Value, findings: &mut Findings) -> Option<WrittenShares> {
    let entries = map.entries(r#"a map such as `{"water": 30, "grass": 70}`"#, findings)?;
    let shares: WrittenShares = all_or_none(entries.into_iter().map(|(name, place, value)| {
        let share = value.number(0.0..=f64::MAX, findings)?;
        Some((Named { name, place }, share))
    }))?;
    if shares.iter().all(|&(_, share)| share == 0.0) {
        let message = "no terrain has a share above 0";
        findings.error(Code::BadValue, &map.place(), message, "give one a share");
        return None;
    }
    Some(shares)
}
