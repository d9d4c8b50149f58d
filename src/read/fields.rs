//! Fields of the RON form that importers take too: an atlas, poses, colours, sockets and names.

use std::ops::RangeInclusive;

use super::{
    Files,
    files::{FileError, MAX_IMAGE_SIDE, written_path},
    syntax::{Record, Value, all_or_none},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::{
        grid::{Pose, Side},
        rules::MAX_VARIANTS,
    },
    tileset::{Art, Atlas, CellGrid, Named, Socket, color},
};

/// Adds to `art` the atlas whose file is named in `path_field`, and returns its number.
pub(super) fn add_atlas(
    record: &Record,
    path_field: &str,
    art: &mut Art,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<usize> {
    let whole = record
        .require(path_field, r#""tiles.png""#, findings)
        .and_then(|value| {
            let written = value.text("a path", findings)?;
            let what = format!("the atlas {}", quoted(&written));
            let path = written_path(&written, &value.place(), findings);
            let report = |error: FileError| {
                findings.push(error.finding(Code::MissingAtlas, &value.place(), &what))
            };
            let image = files.picture(&path).map_err(report).ok()?;
            Some(Atlas::whole(path, image))
        });
    let size = record.require("tile_size", "(16, 16)", findings);
    let tile_size = size.and_then(|size| read_pair(size, 1..=MAX_IMAGE_SIDE, findings));
    let margin = record.get_or("margin", (0, 0), |margin| {
        read_pair(margin, 0..=MAX_IMAGE_SIDE, findings)
    });
    let offset = record.get_or("offset", (0, 0), |offset| {
        let is_near = |&(right, down): &(i32, i32)| {
            right.unsigned_abs().max(down.unsigned_abs()) <= CellGrid::MAX_OFFSET as u32
        };
        offset.parse().filter(is_near).or_else(|| {
            offset.mismatch("pixels to the right and down, such as `(0, -8)`", findings)
        })
    });
    let spacing = record.get_or("spacing", 0, |spacing| {
        spacing.whole(0..=MAX_IMAGE_SIDE, findings)
    });
    let transparent = record
        .get("transparent")
        .and_then(|color| read_color(color, findings));
    let atlas = Atlas {
        tile_size: tile_size?,
        margin: margin?,
        spacing: spacing?,
        offset: offset?,
        transparent: transparent.map(|[red, green, blue, _]| [red, green, blue]),
        ..whole?
    };
    art.add_atlas(atlas, &size?.place(), findings)
}

/// Pixels across and down, or one number for both.
pub(super) fn read_pair(
    value: Value,
    range: RangeInclusive<u32>,
    findings: &mut Findings,
) -> Option<(u32, u32)> {
    if !value.is_tuple() && !value.is_list() {
        return value
            .whole(range.clone(), findings)
            .map(|both| (both, both));
    }
    let expected = "pixels across and down, such as `(16, 16)`";
    let [across, down] = value.items(expected, findings)?[..] else {
        return value.mismatch(expected, findings);
    };
    let [across, down] = [across, down].map(|side| side.whole(range.clone(), findings));
    across.zip(down)
}

pub(super) fn read_color(value: Value, findings: &mut Findings) -> Option<[u8; 4]> {
    let text = value.text("a colour", findings)?;
    color::parse(&text).or_else(|| value.mismatch(r##"a colour such as `"#3b6ea5"`"##, findings))
}

/// A record's `poses`, or those that its `turn` and `mirror` give.
pub(super) fn read_poses(record: &Record, art: &Art, findings: &mut Findings) -> Option<Vec<Pose>> {
    let (mut poses, field): (Vec<Pose>, _) = match record.get("poses") {
        Some(list) => {
            for other in ["turn", "mirror"] {
                record.has_at_most_one(&["poses", other], Code::BadValue, findings);
            }
            let items = list.one_or_more(Code::BadValue, findings)?;
            let poses = items
                .iter()
                .map(|item| Pose::new(item.whole(0..=7, findings)? as u8));
            (all_or_none(poses)?, "poses")
        }
        None => {
            let [turn, mirror] =
                ["turn", "mirror"].map(|field| record.flag(field, false, findings));
            (Pose::allowed(turn?, mirror?).collect(), "turn")
        }
    };
    poses.sort();
    poses.dedup();
    if poses.iter().any(|pose| pose.turns() % 2 == 1) {
        art.check_can_turn(&record.key_place(field), findings);
    }
    Some(poses)
}

pub(super) fn read_socket(
    side: Side,
    value: Value,
    findings: &mut Findings,
) -> Option<(Socket, Place)> {
    if side.rise() != 0 {
        return Some((read_vertical_socket(value, findings)?, value.place()));
    }
    let labels = value.one_or_more(Code::EmptyList, findings)?;
    let labels = all_or_none(labels.iter().map(|label| label.text("a label", findings)))?;
    Some((Socket::new(labels), value.place()))
}

pub(super) fn read_vertical_socket(value: Value, findings: &mut Findings) -> Option<Socket> {
    let expected = r#"one label, or a label and a rotation such as `("stairs", 0)`"#;
    let (label, rotation, is_axis) = if value.is_tuple() || value.is_list() {
        match value.items(expected, findings)?[..] {
            [label] => (label, None, false),
            [label, rotations] if value.is_tuple() && rotations.is_list() => {
                match rotations.parse::<Vec<u32>>().as_deref() {
                    Some(&[first @ (0 | 1), second]) if second == first + 2 => {
                        (label, Some(first), true)
                    }
                    _ => {
                        return rotations.mismatch(
                            "one rotation, or two that are opposite: `[0, 2]` or `[1, 3]`",
                            findings,
                        );
                    }
                }
            }
            [label, rotation] if value.is_tuple() => {
                (label, Some(rotation.whole(0..=3, findings)?), false)
            }
            _ => return value.mismatch(expected, findings),
        }
    } else {
        (value, None, false)
    };
    Some(Socket {
        labels: [label.text("a label", findings)?].into(),
        pointing: rotation.map(|rotation| Socket::ROTATIONS[rotation as usize]),
        is_axis,
    })
}

/// One name, or a list of them.
pub(super) fn read_names(value: Value, what: &str, findings: &mut Findings) -> Option<Vec<Named>> {
    let items = value.one_or_more(Code::EmptyList, findings)?;
    // Each is looked for among all tiles.
    if items.len() > MAX_VARIANTS {
        let message = format!("this list is past the limit of {MAX_VARIANTS} names");
        findings.error(Code::Limit, &value.place(), message, "use fewer, or a tag");
        return None;
    }
    all_or_none(items.into_iter().map(|item| {
        Some(Named {
            name: item.text(what, findings)?,
            place: item.place(),
        })
    }))
}
