//! The guides that follow a plan: `Image(..)`, a painted picture, and `World(..)`, the world of a
//! coarser tileset. A `legend` says what each colour or coarse terrain means in this tileset.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
    path::{Path, PathBuf},
};

use image::RgbaImage;

use super::read_any;
use crate::{
    diagnostic::{Code, Findings, Place, and_list, quoted},
    generate::guide::{Guide, Plan},
    read::{
        Files, ImportOptions,
        files::written_path,
        syntax::{Record, Value, all_or_none, given_twice},
    },
    tileset::{Content, ContentBuilder, Generator, Named, WrittenPicture, WrittenPlan, color},
};

const MAX_PIXELS: usize = 1 << 22;
/// A pixel is kept as the index of its entry in the legend, or as this value if it wishes nothing.
const NO_WISH: u8 = u8::MAX;
const MAX_LEGEND_ENTRIES: usize = NO_WISH as usize;
/// A pixel with less alpha than this is mostly transparent, and wishes nothing.
const LEAST_ALPHA: u8 = 128;
/// The extensions of the files that can be a coarse world.
const TILESET_EXTENSIONS: &[&str] = &[
    "ron", "tsx", "tsj", "tmx", "json", "tmj", "world", "ldtk", "xml", "png", "jpg", "jpeg", "bmp",
    "gif",
];

/// The fields that both kinds of plan have, before the plan's file is read.
struct PlanFields {
    path: PathBuf,
    /// The place of the path.
    place: Place,
    legend: Vec<(Named, Named)>,
    /// `scale` and `wobble` are `None` after a mistake. The file is still read, for its mistakes.
    scale: Option<u32>,
    wobble: Option<u32>,
}

impl PlanFields {
    /// `what` is what a finding calls the guide.
    fn read(value: Value, what: &'static str, findings: &mut Findings) -> Option<Self> {
        let fields = ["path", "legend", "scale", "wobble"];
        let record = Record::read(value, what, &fields, findings)?;
        let scale = record.get_or("scale", 1, |scale| scale.whole(Plan::SCALES, findings));
        let wobble = record.get_or("wobble", 0, |wobble| wobble.whole(Plan::WOBBLES, findings));
        let legend = record
            .require("legend", r##"{"#0000ff": "water"}"##, findings)
            .and_then(|legend| read_legend(legend, findings));
        let path = record.require("path", r#""plan.png""#, findings)?;
        let place = path.place();
        let path = written_path(&path.text("a path", findings)?, &place, findings);
        Some(Self {
            path,
            place,
            legend: legend?,
            scale,
            wobble,
        })
    }

    fn quoted_path(&self) -> String {
        quoted(&self.path.to_string_lossy())
    }

    fn with_picture(self, picture: WrittenPicture) -> Option<WrittenPlan> {
        Some(WrittenPlan {
            path: self.path,
            picture,
            legend: self.legend,
            scale: self.scale?,
            wobble: self.wobble?,
        })
    }
}

fn read_legend(map: Value, findings: &mut Findings) -> Option<Vec<(Named, Named)>> {
    let entries = map.entries(r##"a map such as `{"#0000ff": "water"}`"##, findings)?;
    if entries.is_empty() {
        let message = "`legend` is empty";
        findings.error(Code::EmptyList, &map.place(), message, "add an entry");
        return None;
    }
    if entries.len() > MAX_LEGEND_ENTRIES {
        let message = format!("`legend` is past the limit of {MAX_LEGEND_ENTRIES} entries");
        findings.error(Code::Limit, &map.place(), message, "use fewer");
        return None;
    }
    all_or_none(entries.into_iter().map(|(name, place, value)| {
        let meaning = read_terrain(value, findings)?;
        Some((Named { name, place }, meaning))
    }))
}

pub(super) fn read_terrain(value: Value, findings: &mut Findings) -> Option<Named> {
    Some(Named {
        name: value.text("the name of a terrain", findings)?,
        place: value.place(),
    })
}

/// Reads `Image(..)` and its picture.
pub(super) fn read_image(
    value: Value,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<WrittenPlan> {
    let plan = PlanFields::read(value, "an `Image` guide", findings)?;
    let entries = entries_by_color(&plan.legend, findings);
    let what = format!("the plan {}", plan.quoted_path());
    let image = match files.picture(&plan.path) {
        Ok(image) => image,
        Err(error) => {
            findings.push(error.finding(Code::Unreadable, &plan.place, &what));
            return None;
        }
    };
    if image.pixels().len() > MAX_PIXELS {
        findings.error(
            Code::Limit,
            &plan.place,
            format!("{what} is past the limit of {MAX_PIXELS} pixels"),
            "use a smaller picture, and a larger `scale`",
        );
        return None;
    }
    let (pixels, unknown) = look_up_pixels(&image, &entries);
    // A key that failed to read may well be one of the unknown colours.
    let is_legend_clear = entries.len() == plan.legend.len();
    if !unknown.is_empty() && is_legend_clear {
        let colors = and_list(unknown.iter().map(UnknownColor::describe));
        findings.warning(
            Code::BadGuide,
            &plan.place,
            format!(
                "{what} has colours that its `legend` lacks, and that so wish nothing: {colors}"
            ),
            "add them, or paint without smoothing; make a pixel transparent to leave it to the \
             next guide",
        );
    }
    let width = image.width();
    plan.with_picture(WrittenPicture::Image { width, pixels })
}

/// The index in the legend of each colour that is a key. Other keys, and repeats, are reported.
fn entries_by_color(legend: &[(Named, Named)], findings: &mut Findings) -> HashMap<[u8; 3], u8> {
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
            let (first_key, _) = &legend[usize::from(first)];
            findings.push(given_twice("this colour", &key.place, &first_key.place));
        }
    }
    entries
}

/// A colour of a plan that its legend lacks.
struct UnknownColor {
    rgba: [u8; 4],
    pixel_count: usize,
    /// The column, and the row from the top, of one of its pixels.
    example: (u32, u32),
}

impl UnknownColor {
    fn describe(&self) -> String {
        let (x, y) = self.example;
        format!("{} (at {x}, {y})", color::to_text(self.rgba))
    }
}

/// The legend's entry for each pixel, row by row from the south-west, and the colours that the
/// legend lacks, the commonest first.
fn look_up_pixels(
    image: &RgbaImage,
    entries: &HashMap<[u8; 3], u8>,
) -> (Vec<u8>, Vec<UnknownColor>) {
    let mut pixels = Vec::new();
    let mut unknown = BTreeMap::new();
    for y in (0..image.height()).rev() {
        for x in 0..image.width() {
            let [red, green, blue, alpha] = image.get_pixel(x, y).0;
            let rgb = [red, green, blue];
            if alpha < LEAST_ALPHA {
                pixels.push(NO_WISH);
            } else if let Some(&entry) = entries.get(&rgb) {
                pixels.push(entry);
            } else {
                pixels.push(NO_WISH);
                let color = unknown.entry(rgb).or_insert(UnknownColor {
                    rgba: [red, green, blue, u8::MAX],
                    pixel_count: 0,
                    example: (x, y),
                });
                color.pixel_count += 1;
            }
        }
    }
    let mut unknown = Vec::from_iter(unknown.into_values());
    unknown.sort_by_key(|color| Reverse(color.pixel_count));
    (pixels, unknown)
}

/// Reads `World(..)`, and adds the tileset that it names to the coarse worlds of `content`.
pub(super) fn read_world(
    value: Value,
    content: &mut ContentBuilder,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<WrittenPlan> {
    let plan = PlanFields::read(value, "a `World` guide", findings)?;
    check_nesting(&plan.path, &plan.place, files, findings)?;
    let bytes = match files.bytes(&plan.path, TILESET_EXTENSIONS) {
        Ok(bytes) => bytes,
        Err(error) => {
            findings.push(error.finding(Code::Unreadable, &plan.place, &plan.quoted_path()));
            return None;
        }
    };
    let coarse = files.within(&plan.path, |files| {
        read_any(&bytes, &ImportOptions::default(), files, findings)
    })?;
    check_can_guide(&coarse, findings)?;
    let number = content.add_coarse_world(coarse);
    plan.with_picture(WrittenPicture::World(number))
}

/// Reports a coarse world that would guide itself, or would be one too many.
fn check_nesting(path: &Path, place: &Place, files: &Files, findings: &mut Findings) -> Option<()> {
    if let Some(cycle) = files.cycle(path) {
        let cycle = cycle.join(" -> ");
        findings.error(
            Code::GuideCycle,
            place,
            format!("tilesets guide each other in a circle: {cycle}"),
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
        findings.error(Code::Limit, place, message, "use fewer");
        return None;
    }
    Some(())
}

/// Reports a coarse tileset that gives no plan: one flat picture that depends only on the seed.
fn check_can_guide(coarse: &Content, findings: &mut Findings) -> Option<()> {
    let mut refuse = |problem: &str, remedy: &str| {
        let message = format!("this tileset guides another, but {problem}");
        findings.error(Code::BadGuide, &coarse.place, message, remedy);
        None
    };
    if coarse.settings.generator != Generator::Layered {
        return refuse(
            "is Wavefront, whose land depends on the player's path",
            "write `generator: Layered` in this file",
        );
    }
    if !coarse.rules.axes().is_planar() {
        return refuse("has levels, and a plan has only one", "use a flat tileset");
    }
    Some(())
}
