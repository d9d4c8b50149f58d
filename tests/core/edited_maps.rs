//! A save of a painted map opens whole after ordinary work in the map's editor.

use std::collections::BTreeMap;

use bevy_wfc_chunk::{Land, Proof, Property, SaveError, Snapshot, Tileset};
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::*;

const SIDE: usize = 10;
/// The letters are things on a lawn. Both are tile 1 of their tilesets, as the lawn is tile 0.
const PLAN: &str = "\
    ..........\
    ..b.......\
    ......b...\
    ..........\
    ...b......\
    .......r..\
    ..........\
    .b...b....\
    ..........\
    ..........";

/// Four tiles of 2x2 pixels, whose colours no other sheet has.
fn sheet(shade: u8) -> Vec<u8> {
    png(RgbaImage::from_fn(8, 2, |x, _| {
        Rgba([shade, 60 * (x / 2) as u8, 0, 200])
    }))
}

fn read_image(path: &std::path::Path) -> std::io::Result<Vec<u8>> {
    match path.to_str() {
        Some("grass.png") => Ok(sheet(10)),
        Some("bushes.png" | "art/hedges.png") => Ok(sheet(20)),
        Some("rocks.png") => Ok(sheet(30)),
        Some("winter.png") => Ok(sheet(40)),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    }
}

fn open(file: &str, text: &str) -> Proof {
    proof_of(Tileset::from_bytes(file, text.as_bytes(), read_image))
}

/// A map in Tiled, as far as these tests edit it.
#[derive(Clone)]
struct TiledMap {
    /// The role, the name and the image of each tileset.
    tilesets: Vec<[&'static str; 3]>,
    /// The name of the layer with the things.
    things: &'static str,
    plan: String,
}

impl TiledMap {
    fn new() -> Self {
        Self {
            tilesets: vec![
                [".", "grass", "grass.png"],
                ["b", "bushes", "bushes.png"],
                ["r", "rocks", "rocks.png"],
            ],
            things: "Things",
            plan: PLAN.into(),
        }
    }

    fn edited(edit: impl FnOnce(&mut Self)) -> Proof {
        let mut map = Self::new();
        edit(&mut map);
        map.proof()
    }

    fn proof(&self) -> Proof {
        open("map.tmx", &self.text())
    }

    fn text(&self) -> String {
        let mut text = format!(
            r#"<map orientation="orthogonal" width="{SIDE}" height="{SIDE}" tilewidth="2" tileheight="2">"#
        );
        let mut first_ids = BTreeMap::new();
        for (index, [role, name, image]) in self.tilesets.iter().enumerate() {
            let first = 1 + 4 * index;
            first_ids.insert(role.chars().next().unwrap(), first);
            text += &format!(
                r#"<tileset firstgid="{first}" name="{name}" tilewidth="2" tileheight="2"><image source="{image}"/></tileset>"#
            );
        }
        let lawn = vec![first_ids[&'.']; SIDE * SIDE];
        let thing = |letter| {
            if letter == '.' {
                0
            } else {
                first_ids[&letter] + 1
            }
        };
        let things = Vec::from_iter(self.plan.chars().map(thing));
        for (id, name, opacity, ids) in [(1, "Ground", 1.0, lawn), (2, self.things, 0.5, things)] {
            let ids = Vec::from_iter(ids.iter().map(usize::to_string)).join(",");
            text += &format!(
                r#"<layer id="{id}" name="{name}" opacity="{opacity}" width="{SIDE}" height="{SIDE}"><data encoding="csv">{ids}</data></layer>"#
            );
        }
        text + "</map>"
    }
}

/// The same plan in LDtk: the lawn and the bushes are tiles, and `b` and `r` are also values.
fn ldtk_project() -> Value {
    let tiles = |id: u32, is_painted: fn(char) -> bool| {
        let cells = PLAN
            .chars()
            .enumerate()
            .filter(|&(_, letter)| is_painted(letter));
        Vec::from_iter(cells.map(|(at, _)| json!({"px": [at % SIDE * 2, at / SIDE * 2], "t": id})))
    };
    let layer = |name: &str, uid: u32, tileset: Option<u32>| {
        json!({
            "__identifier": name, "__type": "Tiles", "__cWid": SIDE, "__gridSize": 2,
            "__tilesetDefUid": tileset, "layerDefUid": uid,
        })
    };
    let mut walls = layer("Walls", 13, None);
    walls["__type"] = json!("IntGrid");
    walls["intGridCsv"] = json!(Vec::from_iter(
        PLAN.chars().map(|letter| ".br".find(letter))
    ));
    let mut things = layer("Things", 12, Some(2));
    things["gridTiles"] = json!(tiles(1, |letter| letter == 'b'));
    let mut ground = layer("Ground", 11, Some(1));
    ground["gridTiles"] = json!(tiles(0, |_| true));
    json!({
        "defs": {
            "layers": [{"uid": 13, "intGridValues": [
                {"value": 1, "identifier": "hedge", "color": "#004400"},
                {"value": 2, "identifier": "lava", "color": "#ff2200"},
            ]}],
            "tilesets": [
                {"uid": 1, "identifier": "Grass", "relPath": "grass.png", "tileGridSize": 2},
                {"uid": 2, "identifier": "Bushes", "relPath": "bushes.png", "tileGridSize": 2},
            ],
        },
        "levels": [{
            "identifier": "Level", "pxWid": 2 * SIDE, "pxHei": 2 * SIDE,
            "layerInstances": [walls, things, ground],
        }],
    })
}

fn edited_project(edit: impl FnOnce(&mut Value)) -> Proof {
    let mut project = ldtk_project();
    edit(&mut project);
    open("map.ldtk", &project.to_string())
}

fn layer_of(project: &mut Value, from_the_top: usize) -> &mut Value {
    &mut project["levels"][0]["layerInstances"][from_the_top]
}

/// The name, the class and the pixels of each cell of a square.
fn view(land: &mut Land) -> Vec<(String, Option<String>, Vec<u8>)> {
    let mut cells = Vec::new();
    for index in 0..30 * 30 {
        let tile = land.fetch(at(index % 30, index / 30)).unwrap();
        let class = tile.tile().class().map(String::from);
        cells.push((tile.name().to_owned(), class, tile.to_rgba()));
    }
    cells
}

/// The save as release 0.2 would have written it: without the record of a map's origins.
fn as_of_release_2(snapshot: &Snapshot) -> Snapshot {
    let mut records: BTreeMap<(u8, i64, i64), Vec<u8>> =
        postcard::from_bytes(snapshot.as_bytes()).unwrap();
    records.remove(&(1, 2, 0)).unwrap();
    let mut bytes = postcard::to_allocvec(&records).unwrap();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Snapshot::from_bytes(bytes)
}

/// Opens a save with the edited map, and saves and opens it once more with the map as it was.
#[track_caller]
fn assert_opens_whole(save: &Snapshot, before: &Proof, after: &Proof) {
    let expected = view(&mut Land::from_snapshot(before, save).unwrap());
    let mut opened = Land::from_snapshot(after, save).unwrap();
    assert!(view(&mut opened) == expected);
    for today in [before, after] {
        let mut again = Land::from_snapshot(today, &opened.snapshot().unwrap()).unwrap();
        assert!(view(&mut again) == expected);
    }
}

fn save_of(proof: &Proof) -> Snapshot {
    let mut land = Land::new(proof.clone(), 3);
    let names = Vec::from_iter(view(&mut land).into_iter().map(|(name, ..)| name));
    let shows = |tile: &bevy_wfc_chunk::Tile| names.iter().any(|name| name == tile.name());
    assert!(proof.tiles().iter().all(shows));
    land.snapshot().unwrap()
}

#[track_caller]
fn assert_new_and_old_saves_open_whole(before: &Proof, after: &Proof) {
    let save = save_of(before);
    assert_opens_whole(&save, before, after);
    assert_opens_whole(&as_of_release_2(&save), before, after);
}

#[test]
fn tilesets_can_be_reordered() {
    let before = TiledMap::new().proof();
    for (one, other) in [(0, 1), (1, 2)] {
        let after = TiledMap::edited(|map| map.tilesets.swap(one, other));
        assert_new_and_old_saves_open_whole(&before, &after);
    }
    let after = TiledMap::edited(|map| map.tilesets.insert(0, ["w", "winter", "winter.png"]));
    assert_new_and_old_saves_open_whole(&before, &after);

    let after = edited_project(|project| {
        project["defs"]["tilesets"]
            .as_array_mut()
            .unwrap()
            .reverse()
    });
    assert_new_and_old_saves_open_whole(&edited_project(|_| {}), &after);
}

#[test]
fn a_tileset_can_be_renamed_moved_reordered_and_erased_at_once() {
    let before = TiledMap::new().proof();
    let after = TiledMap::edited(|map| {
        map.tilesets[1] = ["b", "hedges", "art/hedges.png"];
        map.tilesets.rotate_left(1);
        map.plan = PLAN.replace('b', ".");
    });
    assert_opens_whole(&save_of(&before), &before, &after);
}

#[test]
fn the_last_tile_of_a_tileset_can_be_erased() {
    let after = TiledMap::edited(|map| map.plan = PLAN.replace('r', "."));
    assert_new_and_old_saves_open_whole(&TiledMap::new().proof(), &after);

    let after = edited_project(|project| layer_of(project, 1)["gridTiles"] = json!([]));
    assert_new_and_old_saves_open_whole(&edited_project(|_| {}), &after);
}

#[test]
fn repainting_from_another_tileset_is_not_taken_for_reordering() {
    let with_winter = |map: &mut TiledMap| map.tilesets.push(["w", "winter", "winter.png"]);
    let after = TiledMap::edited(|map| {
        with_winter(map);
        map.plan = PLAN.replacen('b', "w", 4);
    });
    assert_new_and_old_saves_open_whole(&TiledMap::edited(with_winter), &after);
}

#[test]
fn a_removed_tileset_is_missed_and_no_other_takes_its_place() {
    let after = TiledMap::edited(|map| {
        map.tilesets.remove(1);
        map.plan = PLAN.replace('b', ".");
    });
    let error = Land::from_snapshot(&after, &save_of(&TiledMap::new().proof())).unwrap_err();
    assert_eq!(error, SaveError::MissingTiles(vec!["2:1".into()]));
}

#[test]
fn a_replaced_tileset_gives_its_new_pictures() {
    let after = TiledMap::edited(|map| map.tilesets[0] = [".", "winter", "winter.png"]);
    let mut opened = Land::from_snapshot(&after, &save_of(&TiledMap::new().proof())).unwrap();
    assert!(view(&mut opened) == view(&mut Land::new(after, 3)));
}

#[test]
fn a_saved_name_still_means_its_own_tile_after_tilesets_trade_places() {
    let before = TiledMap::new().proof();
    let after = TiledMap::edited(|map| map.tilesets.swap(1, 2));
    let mut opened = Land::from_snapshot(&after, &save_of(&before)).unwrap();
    for (x, name) in [(0, "2:1"), (5, "3:1"), (10, "2:1"), (15, "3:1")] {
        opened.set_tile(at(x, 0), name, None).unwrap();
        assert_eq!(name_at(&mut opened, x, 0), format!("1:0+{name}"));
    }
}

#[test]
fn a_renamed_layer_keeps_its_style_and_answers_to_its_new_name() {
    let before = TiledMap::new().proof();
    let after = TiledMap::edited(|map| map.things = "Props");
    assert_new_and_old_saves_open_whole(&before, &after);
    let opened = Land::from_snapshot(&after, &save_of(&before)).unwrap();
    assert_eq!(Vec::from_iter(opened.proof().layers()), ["Ground", "Props"]);
}

#[test]
fn an_intgrid_value_can_be_erased_and_its_layer_renamed() {
    let before = edited_project(|_| {});
    let erase_lava = |project: &mut Value| {
        let values = PLAN.chars().map(|letter| u32::from(letter == 'b'));
        layer_of(project, 0)["intGridCsv"] = json!(Vec::from_iter(values));
    };
    let rename = |project: &mut Value| layer_of(project, 0)["__identifier"] = json!("Solid");
    assert_new_and_old_saves_open_whole(&before, &edited_project(erase_lava));
    assert_new_and_old_saves_open_whole(&before, &edited_project(rename));

    let after = edited_project(|project| {
        rename(project);
        layer_of(project, 0)["intGridCsv"] = json!([]);
    });
    let save = save_of(&before);
    assert_opens_whole(&save, &before, &after);
    let mut opened = Land::from_snapshot(&after, &save).unwrap();
    for (x, name) in [(0, "Walls=2"), (5, "Solid=2")] {
        opened.set_tile(at(x, 0), name, None).unwrap();
        let lava = opened.tile(at(x, 0)).unwrap().on_layer("Solid").unwrap();
        assert_eq!(lava.tile().properties()["Solid"], Property::Int(2));
    }
}

#[test]
fn a_save_file_knows_its_tilesets_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("world.save");
    let expected = view(&mut Land::open(&TiledMap::new().proof(), 3, &path).unwrap());
    let after = TiledMap::edited(|map| {
        map.tilesets.reverse();
        map.plan = PLAN.replace(['b', 'r'], ".");
    });
    assert!(view(&mut Land::open(&after, 0, &path).unwrap()) == expected);
}

#[test]
fn a_save_keeps_its_cells_when_the_coarsest_layer_is_erased() {
    let with_middle_value = |value: u32| {
        edited_project(|project| {
            let walls = layer_of(project, 0);
            walls["__gridSize"] = json!(4);
            walls["__cWid"] = json!(SIDE / 2);
            walls["intGridCsv"] = json!(Vec::from_iter((0..25).map(|at| if at == 12 {
                value
            } else {
                0
            })));
        })
    };
    let before = with_middle_value(1);
    let after = with_middle_value(0);
    assert_eq!([before.tile_size(), after.tile_size()], [(4, 4), (2, 2)]);
    let save = Land::new(before.clone(), 3).snapshot().unwrap();
    assert_opens_whole(&save, &before, &after);
    assert_opens_whole(&as_of_release_2(&save), &before, &after);
}

#[test]
fn a_sample_of_a_map_knows_its_tilesets_too() {
    let sample = |map: &TiledMap| {
        let text = map.text();
        let read = |path: &std::path::Path| match path.to_str() {
            Some("map.tmx") => Ok(text.clone().into()),
            _ => read_image(path),
        };
        let ron = br#"(from: Sample(path: "map.tmx", layer: "Things", n: 1))"#;
        proof_of(Tileset::from_bytes("world.ron", ron, read))
    };
    let mut map = TiledMap::new();
    let before = sample(&map);
    map.tilesets.swap(1, 2);
    assert_opens_whole(&save_of(&before), &before, &sample(&map));
}
