//! `guide`.

use std::collections::{BTreeMap, HashMap};

use super::read_any;
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, and_list, quoted},
    generate::guide::{Guide, Plan},
    read::{
        Files, ImportOptions,
        files::{FileError, written_path},
        syntax::{Record, Value, all_or_none, given_twice},
    },
    terrain::guides_of,
    tileset::{
        Content, Generator, Learnt, Named, WrittenGuide, WrittenNoise, WrittenPicture, WrittenPlan,
        WrittenShares, color,
    },
};

const DEFAULT_SIZE: u32 = 24;
const MAX_PIXELS: usize = 1 << 22;
/// An entry is a byte, and one value is for none.
const MAX_LEGEND: usize = 255;
const TILESETS: &[&str] = &[
    "ron", "tsx", "tsj", "tmx", "json", "tmj", "ldtk", "xml", "png", "jpg", "jpeg", "bmp", "gif",
];

/// A Wang set that is tuned gets no guide unasked, as that would override the tuning.
fn give_up_the_default(root: &Record, content: &mut Content, findings: &mut Findings) {
    let Some(field) = ["guide", "weights", "biomes", "clump"]
        .into_iter()
        .find(|field| root.get(field).is_some())
    else {
        return;
    };
    if field != "guide"
        && let guide @ [_, ..] = &*guides_of(content)
    {
        let message = format!(
            "with `{field}`, this Wang set gets no guide, so its terrains may come out as noise"
        );
        let finding = Finding::error(
            Code::BadGuide,
            &root.key_place(field),
            message,
            "write `guide: Off` if you mean that, or else the guide that it had:",
        );
        findings.push(
            finding
                .with_suggestion(crate::write::ron::guide::guides(guide).trim().to_owned())
                .with_severity(Severity::Warning),
        );
    }
    content.guides.default_shares = None;
}

/// A guide that cannot be read is left out, so that the rules are still judged.
pub(super) fn apply(
    root: &Record,
    content: &mut Content,
    files: &mut Files,
    findings: &mut Findings,
) {
    give_up_the_default(root, content, findings);
    let items = root
        .get("guide")
        .and_then(|guide| guide.one_or_more(Code::EmptyList, findings));
    let (items, mut is_clear, mut has_noise) = (items.unwrap_or_default(), true, false);
    // A game's function may come on top.
    if items.len() >= Guide::MAX_SOURCES {
        let message = format!(
            "{} guides are past the limit of {}",
            items.len(),
            Guide::MAX_SOURCES - 1
        );
        return findings.error(Code::Limit, &root.key_place("guide"), message, "use fewer");
    }
    let is_alone = items.len() == 1;
    for item in items {
        if has_noise {
            let message =
                "this guide is never asked, because the noise before it has a wish for every cell";
            findings.warning(
                Code::BadGuide,
                &item.place(),
                message,
                "put it before the noise, or remove it",
            );
            break;
        }
        let guide = match item
            .head()
            .word(&["Noise", "Image", "World", "ConvChain", "Off"], findings)
        {
            Some("Noise") => read_noise(item, findings).map(WrittenGuide::Noise),
            Some("Image") => read_plan(item, "an `Image` guide", findings, |plan, findings| {
                read_image(plan, files, findings)
            }),
            Some("World") => read_plan(item, "a `World` guide", findings, |plan, findings| {
                read_world(plan, content, files, findings)
            }),
            Some("ConvChain") => {
                match content.chain.take().filter(|_| is_alone) {
                    Some(chain) => {
                        content.learnt = Some(Learnt::Sample {
                            chain,
                            import: item.place().source.text.clone(),
                        })
                    }
                    None => findings.error(
                        Code::BadGuide,
                        &item.place(),
                        "`ConvChain` guides a `Sample`, and no other guide can be listed with it",
                        "remove it, or make it the only guide of a `from: Sample(..)`",
                    ),
                }
                continue;
            }
            Some(_) => continue,
            None => None,
        };
        is_clear &= guide.is_some();
        has_noise |= matches!(guide, Some(WrittenGuide::Noise(_)));
        content.guides.list.extend(guide);
    }
    if let Some(shares) = content.guides.biome_shares.iter().flatten().next()
        && is_clear
        && !has_noise
    {
        let remedy = r#"add one, as in `guide: Noise(shares: {"water": 30, "grass": 70})`"#;
        findings.error(
            Code::BadGuide,
            &shares[0].0.place,
            "a biome's `shares` need a noise guide",
            remedy,
        );
    }
}

fn read_noise(value: Value, findings: &mut Findings) -> Option<WrittenNoise> {
    let record = Record::read(
        value,
        "a `Noise` guide",
        &["shares", "size", "roads", "rivers"],
        findings,
    )?;
    let size = record.get_or("size", DEFAULT_SIZE, |size| {
        size.whole(Guide::SIZES, findings)
    });
    let [roads, rivers] = ["roads", "rivers"].map(|field| {
        record.get_or(field, Vec::new(), |list| {
            let items = list.items("a list of terrains in square brackets", findings)?;
            all_or_none(items.into_iter().map(|item| read_name(item, findings)))
        })
    });
    let shares = record.require("shares", r#"{"water": 30, "grass": 70}"#, findings)?;
    Some(WrittenNoise {
        place: record.key_place("shares"),
        shares: read_shares(shares, findings)?,
        size: size?,
        roads: roads?,
        rivers: rivers?,
    })
}

/// Never empty.
pub(super) fn read_shares(map: Value, findings: &mut Findings) -> Option<WrittenShares> {
    let entries = map.entries(r#"a map such as `{"water": 30, "grass": 70}`"#, findings)?;
    let share = |(name, place, value): (String, Place, Value)| {
        Some((
            Named { name, place },
            value.number(0.0..=f64::MAX, findings)?,
        ))
    };
    let shares: WrittenShares = all_or_none(entries.into_iter().map(share))?;
    if shares.iter().all(|&(_, share)| share == 0.0) {
        findings.error(
            Code::BadValue,
            &map.place(),
            "no terrain has a share above 0",
            "give one a share",
        );
        return None;
    }
    Some(shares)
}

fn read_name(value: Value, findings: &mut Findings) -> Option<Named> {
    Some(Named {
        name: value.text("the name of a terrain", findings)?,
        place: value.place(),
    })
}

/// What is known of a plan before its file is read.
struct PlanFields<'a> {
    path: Named,
    legend: &'a [(Named, Named)],
}

fn read_plan(
    value: Value,
    what: &'static str,
    findings: &mut Findings,
    read_picture: impl FnOnce(&PlanFields, &mut Findings) -> Option<WrittenPicture>,
) -> Option<WrittenGuide> {
    let record = Record::read(
        value,
        what,
        &["path", "legend", "scale", "wobble"],
        findings,
    )?;
    let scale = record.get_or("scale", 1, |scale| scale.whole(Plan::SCALES, findings));
    let wobble = record.get_or("wobble", 0, |wobble| wobble.whole(Plan::WOBBLES, findings));
    let legend = record.require("legend", r##"{"#0000ff": "water"}"##, findings);
    let legend = legend.and_then(|legend| read_legend(legend, findings));
    let path = record.require("path", r#""plan.png""#, findings)?;
    let (written, place) = (path.text("a path", findings)?, path.place());
    let path = written_path(&written, &place, findings);
    let (legend, name) = (legend?, path.to_string_lossy().into());
    let picture = read_picture(
        &PlanFields {
            path: Named { name, place },
            legend: &legend,
        },
        findings,
    )?;
    Some(WrittenGuide::Plan(WrittenPlan {
        path,
        picture,
        legend,
        scale: scale?,
        wobble: wobble?,
    }))
}

fn read_legend(map: Value, findings: &mut Findings) -> Option<Vec<(Named, Named)>> {
    let entries = map.entries(r##"a map such as `{"#0000ff": "water"}`"##, findings)?;
    if entries.is_empty() {
        findings.error(
            Code::EmptyList,
            &map.place(),
            "`legend` is empty",
            "add an entry",
        );
        return None;
    }
    if entries.len() > MAX_LEGEND {
        let message = format!("`legend` is past the limit of {MAX_LEGEND} entries");
        findings.error(Code::Limit, &map.place(), message, "use fewer");
        return None;
    }
    all_or_none(
        entries
            .into_iter()
            .map(|(name, place, value)| Some((Named { name, place }, read_name(value, findings)?))),
    )
}

fn read_image(
    PlanFields { path, legend }: &PlanFields,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<WrittenPicture> {
    let mut entries = HashMap::new();
    for (entry, (key, _)) in legend.iter().enumerate() {
        let Some([red, green, blue, _]) = color::parse(&key.name) else {
            findings.error(
                Code::BadValue,
                &key.place,
                "a key of an image's `legend` is a colour",
                r##"write one such as `"#3b6ea5"`"##,
            );
            continue;
        };
        if let Some(first) = entries.insert([red, green, blue], entry as u8) {
            findings.push(given_twice(
                "this colour",
                &key.place,
                &legend[usize::from(first)].0.place,
            ));
        }
    }
    let what = format!("the plan {}", quoted(&path.name));
    let report =
        |error: FileError| findings.push(error.finding(Code::Unreadable, &path.place, &what));
    let image = files.picture(path.name.as_ref()).map_err(report).ok()?;
    if image.pixels().len() > MAX_PIXELS {
        let message = format!("{what} is past the limit of {MAX_PIXELS} pixels");
        findings.error(
            Code::Limit,
            &path.place,
            message,
            "use a smaller picture, and a larger `scale`",
        );
        return None;
    }

    let (mut pixels, mut unknown) = (Vec::new(), BTreeMap::new());
    for (y, x) in (0..image.height())
        .rev()
        .flat_map(|y| (0..image.width()).map(move |x| (y, x)))
    {
        let [red, green, blue, alpha] = image.get_pixel(x, y).0;
        let entry = entries.get(&[red, green, blue]);
        // A pixel that is mostly transparent has no wish.
        if alpha >= 128 && entry.is_none() {
            unknown
                .entry([red, green, blue, 255])
                .or_insert((0, x, y))
                .0 += 1;
        }
        pixels.push(entry.filter(|_| alpha >= 128).copied().unwrap_or(u8::MAX));
    }
    if !unknown.is_empty() && entries.len() == legend.len() {
        let mut unknown = Vec::from_iter(unknown);
        unknown.sort_by_key(|&(_, (count, ..))| std::cmp::Reverse(count));
        let colors = unknown
            .iter()
            .map(|&(color, (_, x, y))| format!("{} (at {x}, {y})", color::to_text(color)));
        let message = format!(
            "{what} has colours that its `legend` lacks, and that so wish nothing: {}",
            and_list(colors)
        );
        findings.warning(Code::BadGuide, &path.place, message, "add them, or paint without smoothing; make a pixel transparent to leave it to the next guide");
    }
    Some(WrittenPicture::Image {
        width: image.width(),
        pixels,
    })
}

fn read_world(
    PlanFields { path, .. }: &PlanFields,
    content: &mut Content,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<WrittenPicture> {
    let file = std::path::Path::new(&path.name);
    if let Some(cycle) = files.cycle(file) {
        let message = format!(
            "tilesets guide each other in a circle: {}",
            cycle.join(" -> ")
        );
        findings.error(
            Code::GuideCycle,
            &path.place,
            message,
            "give one of them another guide, or none",
        );
        return None;
    }
    if files.depth() == Guide::MAX_NESTING || files.tilesets_read == Files::MAX_TILESETS {
        let message = format!(
            "the worlds that guide this one are past the limit of {} deep, or of {} in all",
            Guide::MAX_NESTING,
            Files::MAX_TILESETS
        );
        findings.error(Code::Limit, &path.place, message, "use fewer");
        return None;
    }
    let report = |error: FileError| {
        findings.push(error.finding(Code::Unreadable, &path.place, &quoted(&path.name)))
    };
    let bytes = files.bytes(file, TILESETS).map_err(report).ok()?;
    let coarse = files.within(file, |files| {
        read_any(&bytes, &ImportOptions::default(), files, findings)
    })?;
    let (problem, remedy) = if coarse.settings.generator != Generator::Layered {
        (
            "is Wavefront, whose land depends on the player's path",
            "write `generator: Layered` in this file",
        )
    } else if !coarse.rules.is_flat() {
        ("has levels, and a plan has only one", "use a flat tileset")
    } else {
        content.coarse_worlds.push(coarse);
        return Some(WrittenPicture::World(content.coarse_worlds.len() - 1));
    };
    findings.error(
        Code::BadGuide,
        &coarse.place,
        format!("this tileset guides another, but {problem}"),
        remedy,
    );
    None
}
