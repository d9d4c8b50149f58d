//! The objects of a painted map, in its world.

use std::{collections::BTreeMap, path::Path, sync::LazyLock};

use bevy_wfc_chunk::{
    ChunkPos, EditError, Land, ObjectId, PlacedObject, Proof, Property, Shape, TmxMap,
};
use proptest::prelude::*;
use serde_json::json;

use crate::{
    command::Folder,
    support::{camp::*, painter::*, *},
};

static PROOF: LazyLock<Proof> = LazyLock::new(|| proof_of(camp("", "chunk_size: 16")));

/// The objects of the square of so many chunks a side from the origin.
fn objects_in(land: &mut Land, side: i64) -> Vec<PlacedObject<'_>> {
    let chunks = Vec::from_iter((0..side * side).map(|n| ChunkPos::new(n % side, n / side)));
    land.request(chunks.clone());
    land.finish();
    let land = &*land;
    chunks
        .into_iter()
        .flat_map(|at| land.objects(at).unwrap())
        .collect()
}

/// How many there are of each class, or of each name if they have no class.
fn census(proof: Proof, side: i64) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for object in objects_in(&mut Land::new(proof, 1), side) {
        let kind = if object.class().is_empty() {
            object.name()
        } else {
            object.class()
        };
        *counts.entry(kind.to_owned()).or_default() += 1;
    }
    counts
}

#[test]
fn each_object_comes_about_as_often_as_on_the_map() {
    assert_eq!(codes(PROOF.report()), [""; 0]);
    let counts = census(PROOF.clone(), 9);
    let maps = 144 * 144 / (24 * 24);
    assert_eq!(
        Vec::from_iter(counts.keys()),
        ["Banner", "Chest", "Fish", "Lever", "Nest", "Patrol", "hero"]
    );
    assert!(
        counts
            .values()
            .all(|count| (maps / 2..=maps * 2).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn objects_stand_among_their_surroundings_and_keep_only_the_references_that_came_along() {
    let mut land = Land::new(PROOF.clone(), 2);
    let tiles = rectangle(&mut land, (-16, -16), (160, 160));
    objects_in(&mut land, 8);
    let mut opened = 0;
    for object in square(7)
        .into_iter()
        .filter(|at| at.x >= 0 && at.y >= 0)
        .flat_map(|at| land.objects(at).unwrap())
    {
        let cell = object.cell();
        match object.class() {
            "Fish" => assert_eq!(tiles[&(cell.x, cell.y)].0, name('~')),
            "Lever" => {
                let Some(Property::Object(chest)) = object.property("opens") else {
                    continue;
                };
                assert_eq!(chest.cell(), at(cell.x - 2, cell.y));
                assert_eq!(land.object(chest).unwrap().class(), "Chest");
                opened += 1;
            }
            _ => assert!(
                [name('.'), name(','), name('o')].contains(&tiles[&(cell.x, cell.y)].0),
                "{object:?}"
            ),
        }
    }
    assert!(opened >= 10, "{opened}");
}

#[test]
fn the_start_has_each_object_where_it_was_drawn() {
    let mut land = Land::new(proof_of(camp("start: true", "chunk_size: 24")), 1);
    let objects = objects_in(&mut land, 1);
    let described = |object: &PlacedObject| {
        let [right, up] = object.offset();
        let cell = object.cell();
        // As Tiled counts, from the top left.
        let middle = (
            8.0 * cell.x as f32 + 4.0 + right,
            192.0 - (8.0 * cell.y as f32 + 4.0 + up),
        );
        (
            object.class().to_owned(),
            (
                middle,
                object.layer().to_owned(),
                object.is_visible(),
                object.shape(),
            ),
        )
    };
    let found = BTreeMap::from_iter(objects.iter().map(described));
    let rectangle = |x: f32, y: f32| Shape::Rectangle {
        min: [-x, -y],
        max: [x, y],
    };
    let thing = |middle, shape| (middle, "Things".to_owned(), true, shape);
    assert_eq!(objects.len(), 7);
    assert_eq!(found["Chest"], thing((76.0, 44.0), rectangle(4.0, 4.0)));
    assert_eq!(found["Banner"], thing((64.0, 132.0), rectangle(8.0, 12.0)));
    assert_eq!(found["Lever"], thing((92.0, 44.0), Shape::Point([0.0; 2])));
    assert_eq!(
        found["Fish"],
        thing(
            (52.0, 88.0),
            Shape::Ellipse {
                center: [0.0; 2],
                radii: [8.0, 6.0]
            }
        )
    );
    assert_eq!(
        found["Patrol"],
        thing(
            (112.0, 116.0),
            Shape::Polyline(vec![[-12.0, 8.0], [12.0, 8.0], [12.0, -8.0]])
        )
    );
    assert_eq!(
        found[""],
        ((68.0, 164.0), "Secrets".into(), false, rectangle(4.0, 4.0))
    );
    let chest = objects
        .iter()
        .find(|object| object.name() == "old chest")
        .unwrap();
    assert_eq!(chest.property("coins"), Some(Property::Int(5)));
    assert_eq!(chest.tile().unwrap().name(), format!("1:{}", id('#')));
}

#[test]
fn fields_take_the_names_and_classes_of_objects() {
    let usual = census(PROOF.clone(), 8);
    let tuned = census(
        proof_of(camp(
            "",
            r#"chunk_size: 16, weights: {"Nest": 4, "old chest": 0.25}, leave_out: ["object:Fish"]"#,
        )),
        8,
    );
    assert!(
        tuned["Nest"] > 2 * usual["Nest"] && 2 * tuned["Chest"] < usual["Chest"],
        "{tuned:?} {usual:?}"
    );
    assert!(!tuned.contains_key("Fish") && tuned["Banner"] == usual["Banner"]);

    let counted = proof_of(camp(
        "",
        r#"bounds: (width: 64, height: 64), chunk_size: 16, counts: {"Chest": (1, 1), "Fish": (20, 20)}"#,
    ));
    let counts = census(counted, 4);
    assert_eq!([counts["Chest"], counts["Fish"]], [1, 20]);

    let home = census(
        proof_of(camp(
            r#"start: true, only_at_start: ["hero"]"#,
            "chunk_size: 16",
        )),
        6,
    );
    assert!(home["hero"] == 1 && home["Chest"] > 4, "{home:?}");

    let chosen = census(
        proof_of(camp(r#"layers: ["All", "Secrets"]"#, "chunk_size: 16")),
        4,
    );
    assert_eq!(Vec::from_iter(chosen.keys()), ["hero"]);
}

#[test]
fn mistakes_about_objects_are_located() {
    for (options, fields, code, remedy) in [
        (
            r#"start: true, only_at_start: ["herro"]"#,
            "",
            "unknown-set",
            r#"did you mean "hero"?"#,
        ),
        ("", r#"counts: {"Chest": (1, 1)}"#, "bad-bounds", "bounds"),
        (
            "",
            r#"weights: {"Chset": 2}"#,
            "unknown-tile",
            r#"did you mean "Chest"?"#,
        ),
    ] {
        let report = report_of(camp(options, fields));
        let finding = only_finding(&report);
        assert!(
            finding.code().name() == code
                && finding.remedy().contains(remedy)
                && finding.column() > 1,
            "{report}"
        );
    }
}

#[test]
fn a_template_gives_an_object_what_it_does_not_say_itself() {
    let template = format!(
        r#"<template><tileset firstgid="100" source="a.tsx"/><object name="pot" type="Pot" gid="{}" width="8" height="8">
<properties><property name="full" type="bool" value="true"/><property name="size" type="int" value="1"/></properties></object></template>"#,
        100 + id('^')
    );
    let whole = tmx(&CAMP);
    let tileset = &whole[whole.find("<tileset").unwrap()..whole.find("<layer").unwrap()];
    let layer = r#"<objectgroup name="Pots"><object id="1" template="t/pot.tx" x="16" y="16"><properties><property name="size" type="int" value="3"/></properties></object></objectgroup></map>"#;
    let map = whole
        .replace(tileset, r#"<tileset firstgid="1" source="t/a.tsx"/>"#)
        .replace("</map>", layer);
    let tileset = from_files(&[
        (
            "a.ron",
            br#"(from: Map(path: "a.tmx", start: true), chunk_size: 24)"#,
        ),
        ("a.tmx", map.as_bytes()),
        ("t/pot.tx", template.as_bytes()),
        (
            "t/a.tsx",
            tileset.replace(r#"firstgid="1" "#, "").as_bytes(),
        ),
        ("t/a.png", &image()),
    ]);
    let mut land = Land::new(proof_of(tileset), 1);
    assert!(
        land.proof().report().findings().is_empty(),
        "{}",
        land.proof().report()
    );
    let [pot] = objects_in(&mut land, 1)[..] else {
        panic!()
    };
    assert_eq!(
        (pot.name(), pot.class(), pot.cell()),
        ("pot", "Pot", at(2, 22))
    );
    assert_eq!(pot.tile().unwrap().name(), format!("1:{}", id('^')));
    assert_eq!(
        pot.properties(),
        [
            ("full".into(), Property::Bool(true)),
            ("size".into(), Property::Int(3))
        ]
        .into()
    );
}

#[test]
fn entities_of_ldtk_have_their_fields_paths_and_references() {
    let entity = |name: &str, px: [u32; 2], fields| json!({"__identifier": name, "iid": name, "__pivot": [0.5, 1], "px": px, "width": 8, "height": 16, "fieldInstances": fields});
    let field = |name: &str, kind: &str, value| json!({"__identifier": name, "__type": kind, "__value": value});
    let fields = json!([
        field("speed", "Float", json!(2)),
        field("unset", "String", json!(null)),
        field("patrol", "Array<Point>", json!([{"cx": 6, "cy": 4}])),
        field("guards", "EntityRef", json!({"entityIid": "Door"})),
    ]);
    let layer = |name: &str, kind: &str| json!({"__identifier": name, "__type": kind, "layerDefUid": 1, "__cWid": 12, "__cHei": 12, "__gridSize": 8, "visible": true});
    let (mut entities, mut floor) = (layer("Entities", "Entities"), layer("Floor", "IntGrid"));
    entities["entityInstances"] = json!([
        entity("Guard", [36, 40], fields),
        entity("Door", [36, 64], json!([]))
    ]);
    floor["intGridCsv"] = json!(Vec::from_iter(
        (0..144).map(|cell| 1 + u32::from(cell % 29 == 15))
    ));
    let project = json!({"jsonVersion": "1.5.3", "defs": {"layers": [], "tilesets": []}, "levels": [{"identifier": "One", "pxWid": 96, "pxHei": 96, "layerInstances": [entities, floor]}]});
    let ron = br#"(from: Map(path: "a.ldtk", start: true), chunk_size: 12)"#;
    let mut land = Land::new(
        proof_of(from_files(&[
            ("a.ron", ron),
            ("a.ldtk", project.to_string().as_bytes()),
        ])),
        1,
    );
    let [door, guard] = objects_in(&mut land, 1)[..] else {
        panic!()
    };
    assert_eq!([door.class(), guard.class()], ["Door", "Guard"]);
    assert_eq!(
        guard.shape(),
        Shape::Rectangle {
            min: [-4.0, -8.0],
            max: [4.0, 8.0]
        }
    );
    let expected = [
        ("guards", Property::Object(door.id())),
        (
            "patrol",
            Property::List(vec![Property::Point([16.0, -4.0])]),
        ),
        ("speed", Property::Float(2.0)),
    ];
    assert_eq!(
        guard.properties(),
        expected
            .map(|(name, value)| (name.to_owned(), value))
            .into()
    );
}

#[test]
fn tileds_reader_finds_the_objects_of_a_written_start_as_they_are_on_the_map() {
    let mut land = Land::new(proof_of(camp("start: true", "chunk_size: 24")), 1);
    objects_in(&mut land, 1);
    let tiles = (0..24)
        .rev()
        .flat_map(|y| (0..24).map(move |x| at(x, y)))
        .map(|cell| land.tile(cell).unwrap());
    let written = TmxMap::new(24, 24, tiles)
        .unwrap()
        .with_objects(land.objects(ChunkPos::new(0, 0)).unwrap());
    let folder = Folder::with("");
    let mut text = Vec::new();
    written
        .write(&mut text, Path::new(""), Path::new("c.png"))
        .unwrap();
    folder.write("world.tmx", text);
    folder.write("map.tmx", camp_tmx());
    let described = |file: &str| {
        // That reader needs the size of an image.
        let text = String::from_utf8(folder.read(file))
            .unwrap()
            .replace(r#"a.png"/>"#, r#"a.png" width="112" height="80"/>"#);
        folder.write(file, text);
        let map = tiled::Loader::new()
            .load_tmx_map(folder.0.path().join(file))
            .unwrap();
        let mut all = BTreeMap::new();
        for layer in map.layers() {
            let objects = Vec::from_iter(
                layer
                    .as_object_layer()
                    .iter()
                    .flat_map(|layer| layer.objects()),
            );
            for object in &objects {
                let value = |value: &tiled::PropertyValue| match value {
                    tiled::PropertyValue::ObjectValue(id) => objects
                        .iter()
                        .find(|other| other.id() == *id)
                        .unwrap()
                        .name
                        .clone(),
                    other => format!("{other:?}"),
                };
                let properties = Vec::from_iter(
                    object
                        .properties
                        .iter()
                        .map(|(name, own)| (name.clone(), value(own))),
                );
                let tile = object.get_tile().map(|tile| (tile.id(), tile.flip_h));
                let corners = match &object.shape {
                    tiled::ObjectShape::Polygon { points } => {
                        let mut corners = Vec::from_iter(
                            points
                                .iter()
                                .map(|(x, y)| format!("{},{}", object.x + x, object.y + y)),
                        );
                        corners.sort();
                        corners.join(" ")
                    }
                    shape => format!("{} {} {shape:?}", object.x, object.y),
                };
                all.insert(
                    object.user_type.clone(),
                    (
                        object.name.clone(),
                        layer.name.clone(),
                        layer.visible,
                        corners,
                        tile,
                        properties,
                    ),
                );
            }
        }
        all
    };
    assert_eq!(described("world.tmx"), described("map.tmx"));
}

#[test]
fn a_picture_of_the_world_shows_its_objects() {
    let folder = Folder::with(r#"(from: Map(path: "a.tmx", start: true))"#);
    folder.write("a.tmx", camp_tmx());
    folder.write("a.png", image());
    assert_eq!(
        folder.run("render a.ron --region 0,0,24,24 -o out.png").0,
        0
    );
    let picture = image::load_from_memory(&folder.read("out.png"))
        .unwrap()
        .to_rgba8();
    let atlas = image::load_from_memory(&image()).unwrap().to_rgba8();
    let color = atlas.get_pixel(id('#') as u32 % 14 * 8, id('#') as u32 / 14 * 8);
    let is_in_an_object = |x: u32, y: u32| {
        (72..80).contains(&x) && (40..48).contains(&y)
            || (56..72).contains(&x) && (120..144).contains(&y)
    };
    assert!(
        picture
            .enumerate_pixels()
            .all(|(x, y, pixel)| (pixel == color) == is_in_an_object(x, y))
    );
}

#[test]
fn a_value_that_is_too_large_and_an_object_that_is_gone_are_errors() {
    let mut land = Land::new(PROOF.clone(), 1);
    let id = objects_in(&mut land, 2)[0].id();
    assert_eq!(
        land.set_object_value(id, Property::Text("x".repeat(5000))),
        Err(EditError::ValueTooLarge)
    );
    assert_eq!(land.remove_object(id), Ok(()));
    assert_eq!(land.remove_object(id), Err(EditError::UnknownObject));
    assert_eq!(
        Land::new(proof(COAST), 1).remove_object(id),
        Err(EditError::UnknownObject)
    );
}

#[test]
fn objects_do_not_depend_on_the_size_of_chunks_or_on_how_far_out_they_are() {
    let ids = |size: i64| {
        let mut land = Land::new(proof_of(camp("", &format!("chunk_size: {size}"))), 3);
        let mut ids = Vec::from_iter(
            objects_in(&mut land, 60 / size)
                .iter()
                .map(|object| (object.id(), object.properties())),
        );
        ids.sort_by_key(|&(id, _)| id);
        ids
    };
    assert_eq!(ids(5), ids(30));

    let mut land = Land::new(PROOF.clone(), 3);
    let far = Vec::from_iter(
        square(1)
            .into_iter()
            .map(|at| ChunkPos::new(at.x + (1 << 50), at.y - (1 << 50))),
    );
    land.request(far.clone());
    land.finish();
    let objects = Vec::from_iter(
        far.iter()
            .flat_map(|&at| land.objects(at).unwrap().map(move |object| (at, object))),
    );
    assert!(
        objects.len() > 5
            && objects
                .iter()
                .all(|(at, object)| land.chunk_of(object.cell()) == *at)
    );
}

#[derive(Clone, Debug)]
enum Step {
    Remove(usize),
    Keep(usize, Option<i64>),
    /// A stone is set in a cell of the first chunks.
    Set(i64, i64),
    Unload,
    Reopen,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        (0..100usize).prop_map(Step::Remove),
        (0..100usize, proptest::option::of(0..9i64))
            .prop_map(|(number, value)| Step::Keep(number, value)),
        (0..32i64, 0..32i64).prop_map(|(x, y)| Step::Set(x, y)),
        Just(Step::Unload),
        Just(Step::Reopen),
    ]
}

type Inventory = BTreeMap<ObjectId, (String, Shape, Option<Property>)>;

fn inventory(land: &mut Land) -> Inventory {
    let described = |object: PlacedObject| {
        (
            object.id(),
            (
                object.class().to_owned(),
                object.shape(),
                object.value().cloned(),
            ),
        )
    };
    objects_in(land, 2).into_iter().map(described).collect()
}

proptest! {
    #![proptest_config(seeded(sized(6, 60)))]

    #[test]
    fn objects_stay_whole_and_keep_their_ids_through_any_history(seed in 0..3u64, is_on_disk: bool, steps in proptest::collection::vec(step(), 1..12)) {
        let folder = tempfile::tempdir().unwrap();
        let on_disk = || Land::open(&PROOF, seed, folder.path().join("a.save")).unwrap();
        let mut land = if is_on_disk { on_disk() } else { Land::new(PROOF.clone(), seed) };
        let mut expected = inventory(&mut land);
        let mut stones = Vec::new();
        for step in steps {
            let ids = Vec::from_iter(expected.keys().copied());
            prop_assume!(!ids.is_empty());
            match step {
                Step::Remove(number) => {
                    let before = rectangle(&mut land, (0, 0), (32, 32));
                    land.remove_object(ids[number % ids.len()]).unwrap();
                    expected.remove(&ids[number % ids.len()]);
                    prop_assert_eq!(rectangle(&mut land, (0, 0), (32, 32)), before);
                }
                Step::Keep(number, value) => {
                    land.set_object_value(ids[number % ids.len()], value.map(Property::Int)).unwrap();
                    expected.get_mut(&ids[number % ids.len()]).unwrap().2 = value.map(Property::Int);
                }
                Step::Set(x, y) => stones.extend(land.set_tile(at(x, y), &name('o'), None).iter().flat_map(|edit| edit.changed().to_vec())),
                Step::Unload => square(2).into_iter().for_each(|at| land.release(at)),
                Step::Reopen if is_on_disk => {
                    drop(land);
                    land = on_disk();
                }
                Step::Reopen => land = reopened(&land),
            }
            let mut found = inventory(&mut land);
            for each in [&mut expected, &mut found] {
                each.retain(|id, _| !stones.contains(&id.cell()));
            }
            prop_assert_eq!(&found, &expected);
        }
    }
}

#[test]
fn a_save_keeps_its_objects_when_the_map_loses_some_and_takes_todays_properties() {
    let mut land = Land::new(PROOF.clone(), 1);
    let before = inventory(&mut land);
    let changed = camp_tmx().replace(r#"value="5""#, r#"value="6""#);
    let without_fish =
        Vec::from_iter(changed.lines().filter(|line| !line.contains("Fish"))).join("\n");
    let today = proof_of(of_maps(&[("a.tmx", without_fish)], "", "chunk_size: 16"));
    let mut opened = Land::from_snapshot(&today, &land.snapshot().unwrap()).unwrap();
    assert_eq!(inventory(&mut opened), before);
    let objects = objects_in(&mut opened, 4);
    assert!(objects.iter().any(|object| object.class() == "Fish"));
    assert_eq!(
        objects
            .iter()
            .find(|object| object.class() == "Chest")
            .unwrap()
            .property("coins"),
        Some(Property::Int(6))
    );
}

#[test]
fn no_two_pictures_are_fused_even_where_pieces_meet_or_weights_add_some() {
    let mut land = Land::new(
        proof_of(camp(
            "patch: 8",
            r#"chunk_size: 16, weights: {"Banner": 12}"#,
        )),
        1,
    );
    let objects = objects_in(&mut land, 6);
    let banners = Vec::from_iter(
        objects
            .iter()
            .filter(|object| object.class() == "Banner")
            .map(|object| object.cell()),
    );
    assert!(banners.len() > 60, "{}", banners.len());
    for (one, other) in banners
        .iter()
        .flat_map(|one| banners.iter().map(move |other| (one, other)))
    {
        // A banner is two cells wide and three high.
        let shared = (2 - (one.x - other.x).abs()).max(0) * (3 - (one.y - other.y).abs()).max(0);
        assert!(one == other || shared < 2, "{one} {other}");
    }
}
