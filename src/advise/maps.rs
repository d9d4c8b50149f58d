//! Words what planning has found of a painted map: what its world lacks, and how to paint it so
//! that the world has it.

use super::warning;
use crate::{
    diagnostic::{Code, Finding, and_list, quoted},
    generate::grid::CellPos,
    plan::LostRegion,
    tileset::{Content, LearntMap},
};

/// So many regions get a warning each, and the last says how many more there are.
const MOST_REGIONS_NAMED: usize = 6;

pub(super) const PAINT_FEATURES_WHOLE: &str = "paint each feature whole and away from the edge, with plain ground around it, or learn from fewer layers";

pub(super) fn lost_regions(content: &Content, regions: &[LostRegion]) -> Vec<Finding> {
    let Some(map) = content.learnt_map() else {
        return Vec::new();
    };
    let (named, rest) = regions.split_at(regions.len().min(MOST_REGIONS_NAMED));
    let mut findings = Vec::from_iter(named.iter().map(|region| lost_region(content, map, region)));
    if !rest.is_empty()
        && let Some(last) = findings.pop()
    {
        let names = and_list(
            rest.iter()
                .map(|region| stack_name(content, region.variant)),
        );
        findings.push(last.with_note(format!("nor can the smaller regions of {names}")));
    }
    findings
}

fn stack_name(content: &Content, variant: usize) -> String {
    quoted(content.catalog.tile_of(variant).name())
}

fn lost_region(content: &Content, map: &LearntMap, region: &LostRegion) -> Finding {
    let name = stack_name(content, region.variant);
    let ground = stack_name(content, region.ground);
    let percent = 100.0 * region.cells as f64 / map.example.sources().count() as f64;
    let what = match &region.whole_levels[..] {
        [] => format!("the region of {name}{}", map.place_of(region.cell)),
        [level] => format!("the level {}", quoted(&map.levels[*level].name)),
        levels => format!(
            "the levels {}",
            and_list(levels.iter().map(|&level| quoted(&map.levels[level].name)))
        ),
    };
    let message = format!(
        "{what} cannot be joined to the rest, so the world lacks {percent:.1}% of what is painted"
    );
    let transition = if region.open_sides.is_empty() && !region.is_area {
        format!(
            "paint somewhere how a line of {name} comes to an end in {ground}, in each direction"
        )
    } else if region.open_sides.is_empty() {
        format!("paint a patch of {name} that ends in {ground} all round, with its four corners")
    } else {
        let sides = and_list(region.open_sides.iter().map(ToString::to_string));
        format!("paint somewhere how {name} leads to {ground} on its {sides}, with the corners")
    };
    let remedy = match region.whole_levels[..] {
        [] => transition,
        _ => format!("{transition}; or give it a world of its own with `levels`"),
    };
    warning(Code::UnlikeMap, &content.place, message, remedy).with_tiles(
        [region.variant, region.ground].map(|variant| content.catalog.tile_of(variant).name()),
    )
}

/// The warning for the things that only the map's edge has, each given by one of its cells.
pub(super) fn cut_off(content: &Content, cells: &[CellPos]) -> Option<Finding> {
    let place = content.learnt_map()?.place_of(*cells.first()?);
    let message = match cells.len() {
        1 => format!("a building or tree{place} is left out, because the map's edge cuts it"),
        count => format!(
            "{count} buildings or trees are left out, because the map's edge cuts them; the largest is{place}"
        ),
    };
    Some(warning(
        Code::LeftOut,
        &content.place,
        message,
        "paint it whole somewhere, or erase it",
    ))
}

pub(super) fn rim_joined(content: &Content, plain: usize) -> Finding {
    let is_side_view = content
        .learnt_map()
        .is_some_and(|map| map.settings.side_view.is_some());
    let name = stack_name(content, plain);
    let (message, remedy) = if is_side_view {
        (
            format!(
                "no column of the map can come again further east, so {name} gets a neighbour that is not painted"
            ),
            "paint the same column twice, such as a stretch of level ground under a plain sky",
        )
    } else {
        (
            format!(
                "the map's rim is joined to {name}, because nothing else would repeat for ever"
            ),
            "to have no such pairs, close its coasts, walls and roads within the map, with plain ground around them",
        )
    };
    warning(Code::RimJoined, &content.place, message, remedy)
}

pub(super) fn start_rim_joined(content: &Content) -> Option<Finding> {
    Some(warning(
        Code::RimJoined,
        content.learnt_map()?.settings.start.as_ref()?,
        "a part of the map runs off its edge and can never end, so there the map is cut off against plain ground",
        "paint somewhere how that coast, wall or road ends",
    ))
}

pub(super) fn corners_joined(content: &Content) -> Finding {
    warning(
        Code::RimJoined,
        &content.place,
        "the map's outer wall or shore lacks an inner corner, so where a new way leaves it, two straight stretches touch",
        "paint an inner corner of it in each of the four directions, or write `connected: []`",
    )
}

pub(super) fn start_unjoined(content: &Content) -> Option<Finding> {
    Some(Finding::error(
        Code::Unproven,
        content.learnt_map()?.settings.start.as_ref()?,
        "no way was found to lay the map itself into this world",
        "remove `start`; or loosen what the map must fit, which is `border`, `connected` and `counts`",
    ))
}

/// The warning that a piece cannot be as wide as `patch` asks.
pub(super) fn patch_changed(content: &Content, used: usize) -> Option<Finding> {
    let (asked, place) = content.learnt_map()?.settings.patch.as_ref()?;
    let reason = if used < *asked as usize {
        "the map is no wider"
    } else {
        "the map's largest building needs that"
    };
    let message = format!("pieces are {used} cells wide and not {asked}, because {reason}");
    Some(warning(
        Code::BadValue,
        place,
        message,
        format!("write `patch: {used}`"),
    ))
}

/// The warning that so large a share of the world, from 0 to 1, would have to change for it to have
/// the map's mix of tiles.
pub(super) fn far_from_map(content: &Content, distance: f64) -> Finding {
    let message = format!(
        "the world's mix of tiles is {:.0}% away from the map's",
        100.0 * distance
    );
    warning(
        Code::UnlikeMap,
        &content.place,
        message,
        PAINT_FEATURES_WHOLE,
    )
}

pub(super) fn only_whole_copies(content: &Content) -> Finding {
    warning(
        Code::Rigid,
        &content.place,
        "this map is rigid: its tiles fit together in only one way, so its world has only whole copies of what is painted",
        "paint its walls or shores with inner and outer corners in all four directions, and straight stretches of several lengths",
    )
}
