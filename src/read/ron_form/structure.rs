//! The fields that constrain a world as a whole: `connected`, `landmarks`, `bounds`, `border`,
//! `counts` and `jump`.
//!
//! Other modules read each field. This one puts the results together, and reports the features
//! that are not proved in combination.

use super::{UnclearFields, bounds, counts, jump, landmarks, networks};
use crate::{
    diagnostic::{Code, Findings, quoted},
    generate::crossing::Crossing,
    read::syntax::Record,
    terrain::SideGroups,
    tileset::{Content, ContentBuilder, Named, TileCell, WrittenStructure},
};

/// The fields that only the Layered generator provides, and only without a height map.
const LAYERED_FIELDS: [&str; 5] = ["connected", "bounds", "border", "counts", "jump"];
/// The fields that do not go with a loop in time.
const TIMELESS_FIELDS: [&str; 3] = ["connected", "counts", "landmarks"];

/// Sets the structure, and reserves the tiles of its landmarks. A field with a mistake is reported
/// and left out. `strands` has an entry for each variant.
pub(super) fn apply(
    root: &Record,
    strands: &[Option<SideGroups>],
    content: &mut ContentBuilder,
    unclear: &mut UnclearFields,
    findings: &mut Findings,
) {
    let mut written = WrittenStructure {
        says_what_is_connected: root.get("connected").is_some(),
        ..WrittenStructure::default()
    };
    // This comes first, since it has a say in what is walkable.
    if let Some(value) = root.get("jump") {
        written.jump = Some(root.key_place("jump"));
        jump::add(value, content, &mut written, findings);
    }
    if let Some(value) = root.get("connected")
        && let Some(networks) = networks::read(value, strands, content, findings)
    {
        (written.structure.networks, written.networks) = networks.into_iter().unzip();
    }
    if let Some(value) = root.get("landmarks")
        && let Some(landmarks) = landmarks::read(value, content, unclear, findings)
    {
        (written.structure.landmarks, written.landmarks) = landmarks.into_iter().unzip();
    }
    // This comes before `counts`, which may not name a reserved tile.
    landmarks::reserve(root, &written.structure.landmarks, content, findings);
    unclear.bounds = bounds::add(root, content, &mut written, findings).is_none();
    let mut of_objects = Vec::new();
    if let Some(value) = root.get("counts")
        && let Some(counts) = counts::read(
            value,
            written.structure.bounds.size,
            &mut of_objects,
            content,
            findings,
        )
    {
        (written.structure.counts, written.counts) = counts.into_iter().unzip();
    }
    content.set_object_counts(of_objects);
    report_unproved_combinations(root, content, findings);
    written.needs_layered = features_that_need_layered(root, content);
    content.set_structure(written);
}

/// `connected: []` asks for nothing.
fn asks_for(root: &Record, field: &str) -> bool {
    root.get(field)
        .is_some_and(|value| field != "connected" || !value.is_empty_list())
}

fn report_unproved_combinations(root: &Record, content: &Content, findings: &mut Findings) {
    for field in LAYERED_FIELDS {
        if root.get("height").is_some() && asks_for(root, field) {
            findings.error(
                Code::BadValue,
                &root.key_place(field),
                format!("`{field}` is not proved for a world that follows a height map"),
                format!("remove `height` or `{field}`"),
            );
        }
    }
    for field in TIMELESS_FIELDS {
        if content.rules.axes().has_moments() && asks_for(root, field) {
            findings.error(
                Code::BadValue,
                &root.key_place(field),
                format!("`{field}` is not proved for a world with moments"),
                format!("remove `{field}`"),
            );
        }
    }
    root.has_at_most_one(&["ground", "bounds"], Code::BadGround, findings);
}

/// Reports a `jump` in a world that is no plain side view, and then returns `None`.
pub(super) fn report_what_cannot_be_crossed(
    root: &Record,
    content: &Content,
    findings: &mut Findings,
) -> Option<()> {
    let Some(place) = &content.structure.jump else {
        return Some(());
    };
    let rows = content.structure.structure.bounds.size[1].unwrap_or(0);
    let is_map_from_above = content
        .learnt_map()
        .is_some_and(|map| map.settings.side_view.is_none());
    let (code, what, remedy) = if root.get("height").is_some() {
        // That has been reported with the other fields that need a flat world.
        return None;
    } else if !content.rules.axes().is_planar() {
        (
            Code::BadValue,
            "a world with levels or moments".into(),
            "remove `jump`",
        )
    } else if content.catalog.art.grid.is_isometric {
        (Code::BadValue, "isometric cells".into(), "remove `jump`")
    } else if is_map_from_above {
        (
            Code::SideView,
            "a map that is seen from above".into(),
            "add `view: Side` to `from: Map(..)`",
        )
    } else if rows > Crossing::MAX_ROWS {
        (
            Code::Limit,
            format!("a world of more than {} rows", Crossing::MAX_ROWS),
            "use a smaller `height` in `bounds`",
        )
    } else {
        return Some(());
    };
    findings.error(
        code,
        place,
        format!("`jump` is not proved for {what}"),
        remedy,
    );
    None
}

/// The features in use that Wavefront cannot provide, each as a finding calls it.
fn features_that_need_layered(root: &Record, content: &Content) -> Vec<Named> {
    let mut features = Vec::new();
    for field in LAYERED_FIELDS {
        if asks_for(root, field) {
            features.push(Named {
                name: format!("`{field}`"),
                place: root.key_place(field),
            });
        }
    }
    if content.rules.axes().has_moments() {
        let is_imported = root.get("moments").is_none();
        features.push(Named {
            name: "a world with moments".into(),
            place: root.key_place(if is_imported { "from" } else { "moments" }),
        });
    }
    let mut variants = content.catalog.variants.iter();
    if let Some(big) = variants.find(|variant| variant.tile_cell != TileCell::WHOLE) {
        let tile = &content.catalog.tiles[big.tile];
        features.push(Named {
            name: format!("the big tile {}", quoted(&tile.name)),
            place: tile.place.clone(),
        });
    }
    features
}
