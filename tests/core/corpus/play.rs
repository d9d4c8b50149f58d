//! Whether the worlds of other people's maps can be played, as their written `.tmx` files show them.
//! `--nocapture` prints the figures.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::{Land, Proof, TmxMap};
use serde_json::Value;

use super::maps::{all_maps, load_tmx, proof_as_advised};
use crate::support::{painter::sealed_places, *};

const SIDE: i64 = 160;

/// A part of a world, as Tiled's own reader sees it.
fn written(proof: &Proof, path: &Path, seed: u64) -> tiled::Map {
    let height = proof.bounds().1.map_or(SIDE, i64::from);
    let width = SIDE * SIDE / height;
    let mut land = Land::new(proof.clone(), seed);
    rectangle(&mut land, (0, 0), (width, height));
    let cells = Vec::from_iter(
        (0..height)
            .rev()
            .flat_map(|y| (0..width).map(move |x| at(x, y))),
    );
    let chunks = HashSet::<_>::from_iter(cells.iter().map(|&cell| land.chunk_of(cell)));
    let tiles = cells.iter().map(|&cell| land.tile(cell).unwrap());
    let objects = chunks.into_iter().flat_map(|at| land.objects(at).unwrap());
    let map = TmxMap::new(width as u32, height as u32, tiles)
        .unwrap()
        .with_objects(objects);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.tmx");
    map.write(
        std::fs::File::create(&file).unwrap(),
        path.parent().unwrap(),
        Path::new("c.png"),
    )
    .unwrap();
    tiled::Loader::new().load_tmx_map(file).unwrap()
}

fn flat_layers<'a>(layers: impl Iterator<Item = tiled::Layer<'a>>) -> Vec<tiled::Layer<'a>> {
    let flat = |layer: tiled::Layer<'a>| {
        layer.as_group_layer().map_or(vec![layer], |group| {
            flat_layers(Vec::from_iter(group.layers()).into_iter())
        })
    };
    layers.flat_map(flat).collect()
}

/// The objects for each cell, without those that only mark collisions.
fn density_of_tmx(map: &tiled::Map, solid: &[String]) -> f64 {
    let is_entry = |kind: &str, name: &str| solid.contains(&format!("{kind}:{name}"));
    let mut count = 0;
    for layer in flat_layers(map.layers()) {
        let is_mark = |object: &tiled::Object| {
            is_entry("object", &object.name)
                || is_entry("layer", &layer.name) && object.get_tile().is_none()
        };
        count += layer.as_object_layer().map_or(0, |objects| {
            objects.objects().filter(|object| !is_mark(object)).count()
        });
    }
    count as f64 / f64::from(map.width * map.height)
}

fn density_of_ldtk(path: &Path) -> f64 {
    let read =
        |path: PathBuf| serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap();
    let (mut entities, mut cells) = (0, 0);
    for level in read(path.into())["levels"].as_array().unwrap() {
        let level = level["externalRelPath"]
            .as_str()
            .map_or(level.clone(), |own| read(path.with_file_name(own)));
        let layers = level["layerInstances"].as_array().unwrap();
        entities += layers
            .iter()
            .filter_map(|layer| layer["entityInstances"].as_array())
            .map(Vec::len)
            .sum::<usize>();
        let of_tiles = layers.iter().filter(|layer| layer["__type"] != "Entities");
        cells += of_tiles
            .map(|layer| layer["__cWid"].as_u64().unwrap() * layer["__cHei"].as_u64().unwrap())
            .min()
            .unwrap();
    }
    entities as f64 / cells as f64
}

/// The number of places that are sealed off and have the floor, which is the commonest free stack of the
/// largest place. `None` if the file does not say what is solid in a way that is read here.
fn sealed_in(map: &tiled::Map, solid: &[String]) -> Option<usize> {
    let has = |kind: &str, name: &str| solid.contains(&format!("{kind}:{name}"));
    let says_so = |properties: &tiled::Properties| {
        let by_value = |(name, value): (&String, &tiled::PropertyValue)| match value {
            tiled::PropertyValue::IntValue(number) => solid.contains(&format!("{name}={number}")),
            other => has("property", name) && *other == tiled::PropertyValue::BoolValue(true),
        };
        properties.iter().any(by_value)
    };
    let cells = Vec::from_iter((0..SIDE * SIDE).map(|n| (n % SIDE, n / SIDE)));
    let mut free = HashSet::from_iter(cells.iter().copied());
    let mut stacks = HashMap::<(i64, i64), Vec<(usize, u32)>>::new();
    for layer in flat_layers(map.layers()) {
        let is_solid_layer = has("layer", &layer.name) || says_so(&layer.properties);
        for &(x, y) in &cells {
            let Some(tile) = layer
                .as_tile_layer()
                .and_then(|tiles| tiles.get_tile(x as i32, y as i32))
            else {
                continue;
            };
            let is_solid = |own: tiled::Tile| {
                says_so(&own.properties)
                    || own.collision.is_some() && solid.contains(&"shapes".into())
            };
            if is_solid_layer || tile.get_tile().is_some_and(is_solid) {
                free.remove(&(x, y));
            }
            stacks
                .entry((x, y))
                .or_default()
                .push((tile.tileset_index(), tile.id()));
        }
        for object in layer
            .as_object_layer()
            .iter()
            .flat_map(|objects| objects.objects())
        {
            if let (tiled::ObjectShape::Rect { width, height }, None) =
                (&object.shape, object.get_tile())
                && (is_solid_layer || has("object", &object.name))
            {
                let has_middle = |start: f32, length: f32, cell: i64, size: u32| {
                    (start..start + length).contains(&((cell as f32 + 0.5) * size as f32))
                };
                free.retain(|&(x, y)| {
                    !(has_middle(object.x, *width, x, map.tile_width)
                        && has_middle(object.y, *height, y, map.tile_height))
                });
            }
        }
    }
    free.retain(|cell| stacks.contains_key(cell));
    let places = sealed_places(&free, |_| true);
    let most_varied = places.iter().max_by_key(|cells| {
        HashSet::<_>::from_iter(cells.iter().map(|cell| &stacks[cell])).len()
    })?;
    let mut counts = HashMap::<_, usize>::new();
    for cell in most_varied {
        *counts.entry(&stacks[cell]).or_default() += 1;
    }
    let (floor, _) = counts
        .into_iter()
        .max_by_key(|&(stack, count)| (count, stack))?;
    let sealed = sealed_places(&free, |(x, y)| {
        (0..SIDE).contains(&x) && (0..SIDE).contains(&y)
    });
    (free.len() < cells.len()).then(|| {
        sealed
            .iter()
            .filter(|cells| cells.iter().any(|cell| stacks[cell] == *floor))
            .count()
    })
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_map_keeps_its_objects_and_seals_no_place() {
    let mut faults = Vec::new();
    let (mut with_objects, mut with_collisions) = (0, 0);
    for path in all_maps() {
        let proof = proof_as_advised(&path);
        let solid = proof.solid();
        let painted = match path
            .extension()
            .is_some_and(|extension| extension == "ldtk")
        {
            true => density_of_ldtk(&path),
            false => density_of_tmx(&load_tmx(&path), &solid),
        };
        let is_walked = !solid.is_empty() && proof.bounds().1.is_none();
        if painted == 0.0 && !is_walked {
            continue;
        }
        // A map with few objects needs several worlds for a fair count.
        let seeds = if painted > 0.0 {
            (40.0 / (painted * (SIDE * SIDE) as f64)).ceil().min(4.0)
        } else {
            1.0
        };
        let worlds = Vec::from_iter((1..=seeds as u64).map(|seed| written(&proof, &path, seed)));
        let found = worlds
            .iter()
            .map(|world| density_of_tmx(world, &solid))
            .sum::<f64>()
            / seeds;
        let density = (painted > 0.0).then_some(found / painted);
        let sealed = is_walked.then(|| sealed_in(&worlds[0], &solid));
        println!(
            "{}: density {density:.2?}, sealed {sealed:?}",
            path.display()
        );
        if density.is_some_and(|density| !(0.5..=2.0).contains(&density))
            || sealed.is_some_and(|sealed| sealed != Some(0))
        {
            faults.push(path);
        }
        with_objects += usize::from(density.is_some());
        with_collisions += usize::from(is_walked);
    }
    assert!(
        with_objects >= 10 && with_collisions >= 10 && faults.is_empty(),
        "{faults:?}"
    );
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_tree_of_a_town_is_felled_in_its_own_four_cells() {
    let path = all_maps()
        .into_iter()
        .find(|path| path.ends_with("tuxemon-town.tmx"))
        .unwrap();
    let mut land = Land::new(proof_as_advised(&path), 1);
    let mut world = rectangle(&mut land, (-4, -4), (104, 104));
    let mut sizes = BTreeMap::<usize, usize>::new();
    for (x, y) in (0..96 * 96).map(|n| (n % 96, n / 96)) {
        // The south-west tile of a tree.
        if land
            .tile(at(x, y))
            .unwrap()
            .layers()
            .any(|tile| tile.name() == "192")
        {
            land.remove_thing(at(x, y)).unwrap();
            let after = rectangle(&mut land, (-4, -4), (104, 104));
            let changed = Vec::from_iter(world.keys().filter(|at| world[at] != after[at]));
            assert!(
                changed
                    .iter()
                    .all(|at| (x..x + 2).contains(&at.0) && (y..y + 2).contains(&at.1)),
                "{x}, {y}: {changed:?}"
            );
            *sizes.entry(changed.len()).or_default() += 1;
            world = after;
        }
    }
    assert!(sizes[&4] > 50 && sizes.len() == 1, "{sizes:?}");
}
