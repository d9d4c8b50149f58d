//! Worlds from other people's maps. `--nocapture` prints the figures.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use bevy_wfc_chunk::{Land, PlacedTile, Tileset};
use image::{DynamicImage, GenericImageView};
use serde_json::Value;

use super::guided::files_in;
use crate::support::*;

const SIDE: usize = 192;
/// The layer, the tileset and the id of each tile that shows.
type Stack = Vec<(String, usize, u32)>;
type Grid = Vec<Vec<Stack>>;

#[derive(Default)]
struct Original {
    grids: Vec<Grid>,
    opaque: HashSet<(usize, u32)>,
}

impl Original {
    fn note_opaque(
        &mut self,
        tileset: usize,
        image: &DynamicImage,
        (width, height): (u32, u32),
        margin: u32,
        spacing: u32,
    ) {
        let starts = |length: u32, tile: u32| {
            (margin..=length.saturating_sub(tile)).step_by((tile + spacing) as usize)
        };
        let corners = starts(image.height(), height)
            .flat_map(|y| starts(image.width(), width).map(move |x| (x, y)));
        let opaque = corners.zip(0..).filter(|&((x, y), _)| {
            image
                .view(x, y, width, height)
                .pixels()
                .all(|(.., pixel)| pixel[3] == 255)
        });
        self.opaque.extend(opaque.map(|(_, id)| (tileset, id)));
    }

    fn shown(&self, stack: &Stack) -> Stack {
        stack[stack
            .iter()
            .rposition(|&(_, tileset, id)| self.opaque.contains(&(tileset, id)))
            .unwrap_or(0)..]
            .to_vec()
    }

    fn of_tmx(path: &Path) -> Self {
        fn paint<'a>(layers: impl Iterator<Item = tiled::Layer<'a>>, grid: &mut Grid) {
            for layer in layers.filter(|layer| layer.visible) {
                if let Some(group) = layer.as_group_layer() {
                    paint(Vec::from_iter(group.layers()).into_iter(), grid);
                }
                for (row, y) in grid.iter_mut().zip(0..) {
                    for (stack, x) in row.iter_mut().zip(0..) {
                        let tile = layer.as_tile_layer().and_then(|tiles| tiles.get_tile(x, y));
                        stack.extend(
                            tile.map(|tile| (layer.name.clone(), tile.tileset_index(), tile.id())),
                        );
                    }
                }
            }
        }
        let map = tiled::Loader::new().load_tmx_map(path).unwrap();
        let mut original = Self::default();
        for (number, set) in map.tilesets().iter().enumerate() {
            if let Some(image) = set
                .image
                .as_ref()
                .and_then(|image| image::open(&image.source).ok())
            {
                original.note_opaque(
                    number,
                    &image,
                    (set.tile_width, set.tile_height),
                    set.margin,
                    set.spacing,
                );
            }
        }
        original.grids.push(vec![
            vec![Stack::new(); map.width as usize];
            map.height as usize
        ]);
        paint(map.layers(), &mut original.grids[0]);
        original
    }

    fn of_ldtk(path: &Path) -> Self {
        let read =
            |path: &Path| serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap();
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let number = |value: &Value| value.as_i64().unwrap();
        let project = read(path);
        let mut original = Self::default();
        let tilesets = list(&project["defs"]["tilesets"]);
        for (own, set) in tilesets
            .iter()
            .enumerate()
            .filter(|(_, set)| set["relPath"].is_string())
        {
            let [size, margin, spacing] =
                ["tileGridSize", "padding", "spacing"].map(|field| number(&set[field]) as u32);
            original.note_opaque(
                own,
                &image::open(path.with_file_name(set["relPath"].as_str().unwrap())).unwrap(),
                (size, size),
                margin,
                spacing,
            );
        }
        for level in list(&project["levels"]).into_iter().chain(
            list(&project["worlds"])
                .iter()
                .flat_map(|world| list(&world["levels"])),
        ) {
            let level = level["externalRelPath"]
                .as_str()
                .map_or(level.clone(), |own| read(&path.with_file_name(own)));
            let layers = list(&level["layerInstances"]);
            let mut grid = vec![
                vec![Stack::new(); number(&layers[0]["__cWid"]) as usize];
                number(&layers[0]["__cHei"]) as usize
            ];
            for layer in layers.iter().rev() {
                for tile in [list(&layer["autoLayerTiles"]), list(&layer["gridTiles"])].concat() {
                    let size = number(&layer["__gridSize"]);
                    let [x, y] = [0, 1].map(|axis| {
                        (number(&tile["px"][axis]) + size / 2).div_euclid(size) as usize
                    });
                    let tileset = tilesets
                        .iter()
                        .position(|set| set["uid"] == layer["__tilesetDefUid"])
                        .unwrap();
                    if let Some(stack) = grid.get_mut(y).and_then(|row| row.get_mut(x)) {
                        stack.push((
                            layer["__identifier"].as_str().unwrap().into(),
                            tileset,
                            number(&tile["t"]) as u32,
                        ));
                    }
                }
            }
            original.grids.push(grid);
        }
        original
    }
}

/// The distance of the mixes, and the shares of tiles seen, of windows copied and of blocks that fell back.
fn measure(path: &Path, original: &Original) -> [f64; 4] {
    let mut land = Land::new(proof_of(Tileset::open(path).unwrap()), 1);
    window(&mut land, (0, 0), SIDE as i64);
    let only_tileset = original
        .grids
        .iter()
        .flatten()
        .flatten()
        .flatten()
        .next()
        .unwrap()
        .1;
    let part = |tile: PlacedTile| {
        let (tileset, id) = tile
            .name()
            .split_once(':')
            .map_or((only_tileset, tile.name()), |(tileset, id)| {
                (tileset.parse::<usize>().unwrap() - 1, id)
            });
        Some((tile.layer()?.to_owned(), tileset, id.parse().ok()?))
    };
    let row = |y: usize| {
        Vec::from_iter((0..SIDE).map(|x| {
            land.tile(at(x as i64, y as i64))
                .unwrap()
                .layers()
                .filter_map(part)
                .collect()
        }))
    };
    let mut numbers = HashMap::new();
    let mut numbered = |grid: &Grid| -> Vec<Vec<usize>> {
        let mut number = |stack| {
            let next = numbers.len();
            *numbers.entry(original.shown(stack)).or_insert(next)
        };
        grid.iter()
            .map(|row| row.iter().map(&mut number).collect())
            .collect()
    };
    let world = numbered(&(0..SIDE).rev().map(row).collect());
    let maps = Vec::from_iter(original.grids.iter().map(&mut numbered));
    let in_world = world.concat();
    let on_maps = maps.concat().concat();
    let share = |cells: &[usize], stack: usize| {
        cells.iter().filter(|&&cell| cell == stack).count() as f64 / cells.len() as f64
    };
    let distance = (0..numbers.len())
        .map(|stack| (share(&in_world, stack) - share(&on_maps, stack)).abs())
        .sum::<f64>()
        / 2.0;
    let tiles = |cells: &[usize]| {
        let present = HashSet::<_>::from_iter(cells);
        HashSet::<_>::from_iter(
            numbers
                .iter()
                .filter(|(_, number)| present.contains(number))
                .flat_map(|(stack, _)| stack.iter().map(|&(_, tileset, id)| (tileset, id))),
        )
        .len() as f64
    };
    let windows = |grid: &Vec<Vec<usize>>| {
        let cut = |rows: &[Vec<usize>], x: usize| {
            Vec::from_iter(rows.iter().flat_map(|row| &row[x..x + 12]).copied())
        };
        Vec::from_iter(
            grid.windows(12)
                .flat_map(|rows| (0..rows[0].len().saturating_sub(11)).map(move |x| cut(rows, x))),
        )
    };
    let painted = HashSet::<_>::from_iter(maps.iter().flat_map(windows));
    let varied = Vec::from_iter(
        windows(&world)
            .into_iter()
            .filter(|window| window.iter().any(|&stack| stack != window[0])),
    );
    let copies = varied
        .iter()
        .filter(|window| painted.contains(*window))
        .count() as f64
        / varied.len().max(1) as f64;
    [
        distance,
        tiles(&in_world) / tiles(&on_maps),
        copies,
        land.block_counts().fallback_share(),
    ]
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_map_gives_a_world_like_it() {
    let mut all = Vec::new();
    for path in files_in(&corpus("")) {
        let original = match path.extension().and_then(|extension| extension.to_str()) {
            Some("tmx") => Original::of_tmx(&path),
            Some("ldtk") => Original::of_ldtk(&path),
            _ => continue,
        };
        let figures @ [_, tiles, copies, fell_back] = measure(&path, &original);
        println!(
            "{}: distance, tiles, copies, fallen back {figures:.2?}",
            path.file_name().unwrap().display()
        );
        all.push((figures, tiles >= 0.4 && copies <= 0.15 && fell_back <= 0.1));
    }
    let sorted = |figure: usize| {
        let mut values = Vec::from_iter(all.iter().map(|(figures, _)| figures[figure]));
        values.sort_by(f64::total_cmp);
        values
    };
    let distances = sorted(0);
    let tiles = sorted(1);
    let count = all.len();
    println!(
        "{count} maps: median distance {:.2}, median tiles {:.2}",
        distances[count / 2],
        tiles[count / 2]
    );
    assert!(count > 15 && all.iter().all(|&(_, is_good)| is_good));
    assert!(
        distances[count / 2] <= 0.2 && distances[count * 9 / 10] <= 0.35 && tiles[count / 2] >= 0.8
    );
}
