//! The field `jump`: what the player of a side view can do.

use std::collections::BTreeSet;

use glam::Vec2;

use crate::{
    diagnostic::{Code, Findings, nearest, quoted},
    generate::{
        crossing::{CellRole, Crossing, Jump},
        grid::Window,
        objects::{Footing, Offset},
    },
    read::{
        fields,
        syntax::{Record, Value},
    },
    terrain::{ROLE_LISTS, entries_of, roles, unseen_floors},
    tileset::{
        Catalog, Content, ContentBuilder, MapObject, Named, SolidEntry, WrittenStructure,
        property_entries,
    },
};

const FIELDS: [&str; 10] = [
    "height",
    "length",
    "player_height",
    "ladders",
    "platforms",
    "hazards",
    "drop_through",
    "open_sky",
    "back",
    "no_traps",
];
/// An object touches no cell that it reaches into by less than this part of a cell.
const GRAZE: f32 = 0.01;

/// Adds the crossing to `written`. It makes its ladders and platforms passable.
pub(super) fn add(
    value: Value,
    content: &mut ContentBuilder,
    written: &mut WrittenStructure,
    findings: &mut Findings,
) -> Option<()> {
    let record = Record::read(value, "a jump", &FIELDS, findings)?;
    let jump = read_jump(&record, findings);
    let lists = ROLE_LISTS.map(|(field, ..)| match record.get(field) {
        Some(list) if !list.is_empty_list() => {
            fields::read_names(list, field, findings).unwrap_or_default()
        }
        _ => Vec::new(),
    });
    report_what_takes_nothing(&lists, &content.catalog, findings);
    let roles = roles(content, &lists, findings);
    let [.., hazards] = &lists;
    written.obstacles = obstacles(hazards, content, &record, findings)?;
    for (variant, role) in roles.iter().enumerate() {
        if matches!(role, CellRole::Ladder | CellRole::Platform) {
            content.set_passable(variant);
        }
    }
    if !roles
        .iter()
        .any(|role| matches!(role, CellRole::Solid | CellRole::Platform))
    {
        findings.error(
            Code::Impassable,
            &record.place,
            "no tile is solid, so a player has nothing to stand on",
            "say which are, as in `solid: [\"layer:Ground\"]` or `solid: [\"rock\"]`",
        );
        return None;
    }
    written.structure.crossing = Some(Crossing {
        jump: jump?,
        unseen_floors: unseen_floors(&content.catalog, &roles),
        roles,
        gates: Vec::new(),
        detours: Vec::new(),
    });
    Some(())
}

fn read_jump(record: &Record, findings: &mut Findings) -> Option<Jump> {
    let height = record.require("height", "3", findings);
    let height = height.and_then(|value| value.whole(Jump::HEIGHTS, findings));
    let length = record.require("length", "4", findings);
    let length = length.and_then(|value| value.whole(Jump::LENGTHS, findings));
    let player_height = record.get_or("player_height", Jump::LEAST.player_height, |value| {
        let cells = value.number(Jump::PLAYER_HEIGHTS, findings)?;
        Some((2.0 * cells).ceil() as f32 / 2.0)
    });
    let drop_through = record.flag("drop_through", false, findings);
    let open_sky = record.flag("open_sky", false, findings);
    let back = record.flag("back", false, findings);
    let no_traps = record.flag("no_traps", false, findings);
    Some(Jump {
        height: height?,
        length: length?,
        player_height: player_height?,
        drop_through: drop_through?,
        open_sky: open_sky?,
        back: back?,
        no_traps: no_traps?,
    })
}

/// Reports each entry that is no terrain and takes nothing. Only a hazard can be an object.
fn report_what_takes_nothing(lists: &[Vec<Named>; 3], catalog: &Catalog, findings: &mut Findings) {
    let of_tiles = BTreeSet::from_iter(
        (0..catalog.variants.len()).flat_map(|variant| entries_of(catalog, variant)),
    );
    let objects = catalog.objects.list.iter();
    let of_objects =
        BTreeSet::from_iter(objects.flat_map(|object| entries_of_object(object, catalog)));
    let is_a_layer = |entry: &SolidEntry| {
        let of_objects = catalog.objects.layers.iter().map(|layer| &layer.style);
        let mut layers = catalog.art.layers.iter().chain(of_objects);
        layers.any(|layer| *entry == SolidEntry::Layer(layer.name.clone()))
    };
    for (list, (field, role, _)) in lists.iter().zip(ROLE_LISTS) {
        for named in list {
            let entry = SolidEntry::parse(&named.name);
            let is_of_objects = of_objects.contains(&entry);
            if matches!(entry, SolidEntry::Terrain(_))
                || of_tiles.contains(&entry)
                || is_of_objects && role == CellRole::Hazard
            {
                continue;
            }
            let known = Vec::from_iter(of_tiles.union(&of_objects).map(SolidEntry::to_string));
            let remedy = match nearest(&named.name, known.iter().map(String::as_str)) {
                _ if is_of_objects => format!("paint the {field} as tiles: an object may be left out or removed, so no route rests on one"),
                _ if is_a_layer(&entry) => "paint something on that layer, or take it out of the list".into(),
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => "name a tile, a tag, a `layer:` or a `property:`; a hidden layer must be among `layers`".into(),
            };
            let message = format!("{} takes no tile", quoted(&named.name));
            findings.error(Code::UnknownSet, &named.place, message, remedy);
        }
    }
}

fn entries_of_object(object: &MapObject, catalog: &Catalog) -> Vec<SolidEntry> {
    let layer = &catalog.objects.layers[object.layer].style;
    let mut entries = vec![SolidEntry::Layer(layer.name.clone())];
    let names = [&object.name, &object.class]
        .into_iter()
        .filter(|name| !name.is_empty());
    entries.extend(names.cloned().map(SolidEntry::Object));
    entries.extend(property_entries(&object.properties).chain(property_entries(&layer.properties)));
    entries
}

/// For each object, the cells that it touches if it is solid or a hazard. `None` if one is too large.
fn obstacles(
    hazards: &[Named],
    content: &Content,
    jump: &Record,
    findings: &mut Findings,
) -> Option<Vec<Vec<Offset>>> {
    let catalog = &content.catalog;
    let hazards = Vec::from_iter(hazards.iter().map(|named| SolidEntry::parse(&named.name)));
    let on_map = content.learnt_map().map_or(&[][..], |map| &map.objects);
    let mut all = Vec::new();
    for (object, on_map) in catalog.objects.list.iter().zip(on_map) {
        let is_hazard = entries_of_object(object, catalog)
            .iter()
            .any(|entry| hazards.contains(entry));
        if on_map.weight == 0.0 || !is_hazard && !object.is_solid {
            all.push(Vec::new());
            continue;
        }
        let Some(cells) = cells_touched(object, is_hazard, catalog) else {
            let name = [&object.name, &object.class]
                .into_iter()
                .find(|name| !name.is_empty());
            let layer = quoted(&catalog.objects.layers[object.layer].style.name);
            let place = content
                .learnt_map()
                .map_or(String::new(), |map| map.place_of(on_map.cell));
            let (subject, remedy) = match name {
                Some(name) => (
                    format!("the object {}", quoted(name)),
                    "name it in `leave_out`",
                ),
                None => ("an object".into(), "give it a name to put in `leave_out`"),
            };
            let reach = Footing::BLOCKING_REACH;
            findings.error(
                Code::Limit,
                &jump.place,
                format!("{subject} on the layer {layer}{place} is in a player's way, and reaches more than {reach} cells from its middle"),
                format!("paint it as tiles, cut it into smaller objects, or {remedy}"),
            );
            return None;
        };
        all.push(cells);
    }
    Some(all)
}

/// The object's own cell and those of the rectangle around its shapes, in ascending order.
fn cells_touched(object: &MapObject, is_hazard: bool, catalog: &Catalog) -> Option<Vec<Offset>> {
    let art = &catalog.art;
    let mut shapes = object.solid_shapes(art);
    shapes.extend(is_hazard.then(|| object.shape_in_pixels(art.grid)));
    let to_cells = art.grid.pixels_from_cells().inverse();
    let mut least = object.position;
    let mut most = object.position;
    for (low, high) in shapes
        .iter()
        .map(|shape| shape.transformed(to_cells).bounds())
    {
        least = least.min(object.position + low + GRAZE);
        most = most.max(object.position + high - GRAZE);
    }
    let least = least.floor().min(Vec2::ZERO);
    let most = most.floor().max(Vec2::ZERO);
    if least.abs().max(most).max_element() > Footing::BLOCKING_REACH as f32 {
        return None;
    }
    let corners = [least, most].map(|corner| (corner.x as i64, corner.y as i64).into());
    let mut cells = Vec::from_iter(
        Window::around(corners)?
            .cells()
            .map(|(x, y)| (x as i8, y as i8)),
    );
    cells.sort_unstable();
    Some(cells)
}
