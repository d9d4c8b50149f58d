//! Reads the field `props`, and finds where on a ground piece each prop has room.

use glam::{Vec2, Vec3Swizzles};

use super::{Pack, shape::LEVEL};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{
        fields,
        kit::Kit,
        syntax::{Record, Value},
    },
    tileset::{Footholds, PieceKind, Prop, Tile},
};

const USUAL_DENSITY: f64 = 0.1;
/// The most pairs of a prop and a ground piece.
const MAX_PAIRS: usize = 1024;
/// The part of a prop's width and depth that must lie over level ground. A crown may overhang.
const FOOT: f32 = 0.8;
/// What is higher than this above the floor is a roof or a crown, and no ground.
const MOST_RISE: f32 = 0.15;

/// Reads a map such as `{"bush": (on: ["lawn"], density: 0.2)}`.
pub(super) fn read(
    map: Value,
    kit: &Kit,
    pack: &Pack,
    findings: &mut Findings,
) -> Option<Vec<Prop>> {
    let expected = r#"a map such as `{"bush": (on: ["lawn"], density: 0.2)}`"#;
    let mut props = Vec::new();
    let mut densities = vec![0.0; kit.names.len()];
    for (name, place, entry) in map.entries(expected, findings)? {
        let record = Record::read(entry, "a prop", &["on", "density"], findings)?;
        let piece = piece_named(&name, &place, false, kit, pack, findings)?;
        let density = record.get_or("density", USUAL_DENSITY, |value| {
            value.number(0.0..=1.0, findings)
        })?;
        let mut grounds = vec![(pack.floor, place.clone())];
        if let Some(names) = record.get("on") {
            grounds.clear();
            for named in fields::read_names(names, "the name of a ground piece", findings)? {
                grounds.push((
                    piece_named(&named.name, &named.place, true, kit, pack, findings)?,
                    named.place,
                ));
            }
        }
        for (ground, place) in grounds {
            let ground_name = quoted(&kit.names[ground]);
            densities[ground] += density;
            if densities[ground] > 1.0 + 1e-9 {
                let message = format!(
                    "a cell has one prop at most, and the densities on {ground_name} add up to more than 1"
                );
                findings.error(Code::BadValue, &place, message, "lower them");
                return None;
            }
            if props.len() == MAX_PAIRS {
                let message = format!(
                    "the props are past the limit of {MAX_PAIRS} pairs of a prop and a ground piece"
                );
                findings.error(Code::Limit, &place, message, "name fewer");
                return None;
            }
            let footholds = footholds(kit, pack, piece, ground);
            if footholds.is_empty() {
                let message = format!(
                    "{} will not stand on {ground_name}, which has no level ground of its size",
                    quoted(&name)
                );
                findings.warning(Code::LeftOut, &place, message, "name other pieces in `on`");
            }
            props.push(Prop {
                name: name.clone(),
                shape: piece,
                ground,
                density,
                footholds,
            });
        }
    }
    Some(props)
}

/// The piece with a name, which must be ground, or must not be.
fn piece_named(
    name: &str,
    place: &Place,
    must_be_ground: bool,
    kit: &Kit,
    pack: &Pack,
    findings: &mut Findings,
) -> Option<usize> {
    let Some(piece) = kit.names.iter().position(|own| own == name) else {
        Tile::report_unknown(name, place, kit.names.iter().map(String::as_str), findings);
        return None;
    };
    let name = quoted(name);
    let overrule =
        |kind: &str| format!("name another piece, or add `pieces: {{{name}: (kind: {kind})}}`");
    let (message, remedy) = match pack.kinds[piece] {
        None => (
            format!("{name} is left out"),
            "take it out of `leave_out`".into(),
        ),
        Some(kind) if (kind == PieceKind::Ground) == must_be_ground => return Some(piece),
        Some(PieceKind::Ground) => (
            format!("{name} is taken for ground, and so is no prop"),
            overrule("Prop"),
        ),
        Some(_) => (
            format!("props stand on ground, and {name} is not taken for that"),
            overrule("Ground"),
        ),
    };
    findings.error(Code::BadValue, place, message, remedy);
    None
}

/// Where a prop can stand on a ground piece, and stay within the cell if it is small enough for that.
fn footholds(kit: &Kit, pack: &Pack, prop: usize, ground: usize) -> Footholds {
    let (low, high) = kit.models.bounds_of(prop);
    let (least, most) = (
        low.xz().max(Vec2::splat(-0.5)),
        high.xz().min(Vec2::splat(0.5)),
    );
    Footholds::of(|east_and_north| {
        let origin = east_and_north * Vec2::new(1.0, -1.0);
        let is_within =
            (origin + least).min_element() >= -0.5 && (origin + most).max_element() <= 0.5;
        let height = pack.reliefs[ground].level_within(
            origin + FOOT * least,
            origin + FOOT * most,
            LEVEL / 3.0,
        )?;
        (is_within && height <= pack.ground + MOST_RISE).then_some(height - pack.ground)
    })
}
