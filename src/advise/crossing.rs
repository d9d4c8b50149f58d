//! Words why a player cannot cross a side view, and which jump would do.

use crate::{
    diagnostic::{Code, Finding, Findings, Place, quoted},
    generate::{
        WorldSpec,
        crossing::{CellRole, Jump, RoleGrid},
    },
    plan::crossing::{
        CrossingFailure,
        maps::{
            MapToCross, Stuck, crosses, first_stuck, maps_to_cross, shortest_jump, smallest_jump,
        },
    },
    terrain::{ROLE_LISTS, roles, suggested_lists},
    tileset::{Catalog, Content, LearntMap, Named, WrittenPins},
    trial::{Trial, TrialScope},
};

/// A side view that has no map is judged by so many columns of a trial world, which has this budget.
const TRIAL_COLUMNS: i64 = 256;
const TRIAL_STEPS: u64 = 4_000_000_000;

/// Whether the tileset has no map, no jump, or a map that its jump can cross. If not, an error says so.
pub(crate) fn can_cross_its_map(content: &Content, findings: &mut Findings) -> bool {
    let (Some(crossing), Some(place), Some(map)) = (
        &content.structure.structure.crossing,
        &content.structure.jump,
        content.learnt_map(),
    ) else {
        return true;
    };
    let jump = crossing.jump;
    let maps = maps_to_cross(map, &content.catalog, &crossing.roles);
    if crosses(jump, &maps) {
        return true;
    }
    let smallest = smallest_to_suggest(jump, &maps);
    let with_options = with_more_options(jump).find(|&abler| crosses(abler, &maps));
    let Some(stuck) = first_stuck(jump, &maps, with_options.or(smallest)) else {
        return true;
    };
    let message = describe_stuck(map, &stuck);
    let paint = match map.maps.len() {
        1 => "paint a way past that place",
        _ => "paint a way past that place, or learn without that level",
    };
    let mut finding = match smallest {
        Some(smallest) => {
            let remedy = format!("{paint}; the smallest jump that would do is");
            Finding::error(Code::Impassable, place, message, remedy).with_suggestion(format!(
                "height: {}, length: {},",
                smallest.height, smallest.length
            ))
        }
        None if with_options.is_some() => Finding::error(Code::Impassable, place, message, paint),
        None => Finding::error(Code::Impassable, place, message, paint).with_note(format!(
            "no jump would do, up to a height of {} and a length of {}",
            Jump::HEIGHTS.end(),
            Jump::LENGTHS.end()
        )),
    };
    if let Some(abler) = with_options {
        finding = finding.with_note(format!(
            "this jump crosses it with `{}`",
            options_of(abler).join(", ")
        ));
    }
    if let Some(longer) =
        shortest_jump(jump, *Jump::LENGTHS.end(), &maps).filter(|&longer| Some(longer) != smallest)
    {
        finding = finding.with_note(format!(
            "at this height, the length would have to be {}",
            longer.length
        ));
    }
    if let Some(lower) = smallest_jump(jump.least(), &maps).filter(|&lower| Some(lower) != smallest)
    {
        finding = finding.with_note(format!(
            "`height: {}, length: {}` crosses it too: a lower jump of the same length runs faster, which counts under a low ceiling",
            lower.height, lower.length
        ));
    }
    if let (Some((_, name)), false) = (&maps[stuck.map].player, stuck.is_on_the_way_back) {
        finding = finding.with_note(format!(
            "the player starts at the object {}, unless `leave_out` names it",
            quoted(name)
        ));
    }
    let names_nothing = |role| !crossing.roles.contains(&role);
    if names_nothing(CellRole::Ladder) && names_nothing(CellRole::Platform) {
        let [platforms, ladders, _] = suggested_lists(content);
        let lists = [platforms, ladders, Vec::new()];
        let mut helped = roles(content, &lists, &mut Findings::default());
        for (role, own) in helped.iter_mut().zip(&crossing.roles) {
            if *own == CellRole::Hazard {
                *role = *own;
            }
        }
        let helped_maps = maps_to_cross(map, &content.catalog, &helped);
        let enough = crosses(jump, &helped_maps)
            .then_some(jump)
            .or_else(|| smallest_to_suggest(jump, &helped_maps));
        if let Some(enough) = enough.filter(|_| helped != crossing.roles) {
            finding = finding.with_note(format!(
                "it can be crossed with `{}`",
                as_field(enough, &lists)
            ));
        }
    }
    findings.push(finding);
    false
}

/// A higher jump of the same length is slower, so under a low ceiling a smaller jump than the `failed`
/// one may do. To suggest that one would only puzzle.
fn smallest_to_suggest(failed: Jump, maps: &[MapToCross]) -> Option<Jump> {
    let smallest = smallest_jump(failed.least(), maps)?;
    let is_no_larger = smallest.height <= failed.height && smallest.length <= failed.length;
    is_no_larger
        .then(|| smallest_jump(failed, maps))
        .flatten()
        .or(Some(smallest))
}

/// A jump with each choice of the options that let a player do more, those with fewer first.
fn with_more_options(jump: Jump) -> impl Iterator<Item = Jump> {
    let with = move |(drop_through, open_sky): (bool, bool)| Jump {
        drop_through: jump.drop_through || drop_through,
        open_sky: jump.open_sky || open_sky,
        ..jump
    };
    [(true, false), (false, true), (true, true)]
        .into_iter()
        .map(with)
}

/// Those options as they are written, if the jump has them.
fn options_of(jump: Jump) -> Vec<&'static str> {
    let options = [
        jump.drop_through.then_some("drop_through: true"),
        jump.open_sky.then_some("open_sky: true"),
    ];
    options.into_iter().flatten().collect()
}

fn describe_stuck(map: &LearntMap, stuck: &Stuck) -> String {
    let window = map.maps[stuck.map];
    let way = if stuck.is_on_the_way_back {
        "from east to west"
    } else {
        "from west to east"
    };
    match stuck.cell {
        Some(cell) => format!(
            "the map cannot be crossed {way}: a player with this jump is stuck{}",
            map.place_of(cell + window.cell(0))
        ),
        None => {
            let level = map
                .levels
                .iter()
                .find(|level| level.window.overlap(window).is_some());
            let name = level.map_or("the map".into(), |level| quoted(&level.name));
            format!("{name} cannot be crossed: it has next to no place where the player can stand")
        }
    }
}

/// A jump as it is written in a tileset, with the entries of each of the [`ROLE_LISTS`].
fn as_field(jump: Jump, lists: &[Vec<Named>; 3]) -> String {
    let Jump {
        height,
        length,
        player_height,
        ..
    } = jump;
    let mut text =
        format!("jump: (height: {height}, length: {length}, player_height: {player_height}");
    for ((field, ..), list) in ROLE_LISTS
        .iter()
        .zip(lists)
        .filter(|(_, list)| !list.is_empty())
    {
        let names = Vec::from_iter(list.iter().map(|named| quoted(&named.name)));
        text += &format!(", {field}: [{}]", names.join(", "));
    }
    for option in options_of(jump) {
        text += &format!(", {option}");
    }
    text + ")"
}

/// For a side view with solids, the smallest jump that crosses its map, and a sentence that says so.
/// Without a map, a trial of its world is crossed, unless that is made to suit a jump already.
pub(crate) fn smallest(content: &Content, spec: &WorldSpec) -> Option<(Option<Jump>, String)> {
    let crossing = content.structure.structure.crossing.as_ref();
    let lists = crossing.map_or_else(|| suggested_lists(content), |_| Default::default());
    let roles = crossing.map_or_else(
        || roles(content, &lists, &mut Findings::default()),
        |own| own.roles.clone(),
    );
    if !roles.contains(&CellRole::Solid) && crossing.is_none() {
        return None;
    }
    let (what, maps) = match content.learnt_map() {
        Some(map) if map.is_seen_from_the_side() => (
            "the map".into(),
            maps_to_cross(map, &content.catalog, &roles),
        ),
        None if crossing.is_none() => (
            format!("a trial of {TRIAL_COLUMNS} columns"),
            vec![trial_map(spec, &roles)?],
        ),
        _ => return None,
    };
    let jump = match crossing {
        Some(own) => smallest_jump(own.jump.least(), &maps),
        None => std::iter::once(Jump::LEAST)
            .chain(with_more_options(Jump::LEAST))
            .find_map(|least| smallest_jump(least, &maps)),
    };
    let sentence = match (jump, crossing) {
        (Some(jump), None) => format!(
            "the smallest jump that crosses {what} is\n{}",
            as_field(jump, &lists)
        ),
        (Some(Jump { height, length, .. }), Some(_)) => {
            format!("the smallest jump that crosses {what} is (height: {height}, length: {length})")
        }
        (None, _) => format!("no jump crosses {what} from west to east, with these solids"),
    };
    Some((jump, sentence))
}

/// `None` unless the world is flat, and endless only to the east and the west.
fn trial_map(spec: &WorldSpec, roles: &[CellRole]) -> Option<MapToCross> {
    let bounds = &spec.structure.bounds;
    if !matches!(bounds.size, [None, Some(_)]) || !spec.model.rules.axes().is_planar() {
        return None;
    }
    let window = bounds.all_rows(0..=TRIAL_COLUMNS - 1);
    let scope = TrialScope::World {
        windows: &[window],
        overtime: 0,
    };
    let world = Trial {
        spec,
        scope,
        seed: 0,
        steps: TRIAL_STEPS,
    }
    .run();
    let variants = &world.windows.first()?.tiles.cells;
    let roles = variants
        .iter()
        .map(|&variant| roles[usize::from(variant)])
        .collect();
    Some(MapToCross {
        grid: RoleGrid { window, roles },
        player: None,
    })
}

/// The error for a ground that cannot be made crossable. `place` is that of the field `jump`.
pub(super) fn no_ground(place: &Place, catalog: &Catalog) -> Finding {
    let remedy = match catalog.art.layers.first() {
        Some(_) => {
            "the map's own ground does not repeat, so paint a stretch of level ground from tiles that do, with open air over it"
        }
        None => {
            "add tiles for level ground with open air over it, give the world more rows, or raise the jump"
        }
    };
    Finding::error(
        Code::Impassable,
        place,
        "no way was found to lay these tiles so that a player with this jump can cross them",
        remedy,
    )
}

/// The error for a world in which a player could not be led past the pins or the start.
pub(crate) fn refusal(
    failure: &CrossingFailure,
    pins: &WrittenPins,
    place: &Place,
    catalog: &Catalog,
) -> Finding {
    let CrossingFailure::Blocked(columns) = failure else {
        return no_ground(place, catalog);
    };
    let mut in_the_way =
        Vec::from_iter(pins.0.iter().filter(|(cell, _)| columns.contains(&cell.x)));
    in_the_way.sort_by_key(|(cell, _)| cell.x);
    let Some(((first, pin), (last, _))) = in_the_way.first().zip(in_the_way.last()) else {
        return Finding::error(
            Code::Impassable,
            place,
            "no way was found to lead a player into the map at the start, through it and out again",
            "open the map at its west and east edges, or remove `start`",
        );
    };
    let pins = match first.x == last.x {
        true => format!("in column {}", first.x),
        false => format!("in columns {} to {}", first.x, last.x),
    };
    Finding::error(
        Code::Impassable,
        &pin.place,
        format!("no way was found to lead a player past the pins {pins}"),
        "leave a way open between them, or raise the jump",
    )
}
