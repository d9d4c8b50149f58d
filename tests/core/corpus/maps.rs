//! Worlds from other people's maps. `--nocapture` prints the figures.

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::{Land, PlacedTile, Proof, Tileset};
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
        let map = load_tmx(path);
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

pub fn load_tmx(path: &Path) -> tiled::Map {
    // The crate `tiled` needs an attribute that early versions of the editor did not write.
    let with_counts = |path: &Path| {
        let text = std::fs::read_to_string(path)?;
        let count = if text.contains("tilecount") {
            ""
        } else {
            r#"tilecount="1" "#
        };
        std::io::Result::Ok(Cursor::new(
            text.replace(r#" tilewidth=""#, &format!(r#" {count}tilewidth=""#)),
        ))
    };
    tiled::Loader::with_reader(with_counts)
        .load_tmx_map(path)
        .unwrap()
}

/// How a world compares with its map. Each figure is from 0 to 1.
#[derive(Debug)]
struct Figures {
    /// The share of its windows of 7x7 cells with at least three stacks that the map has too.
    likeness: f64,
    /// The total variation between the two mixes of stacks.
    distance: f64,
    /// By how much its best shift of 12 to 96 cells matches more often than chance.
    recurrence: f64,
    fell_back: f64,
}

/// The map as it comes, but as a side view if it is warned to be one.
pub fn proof_as_advised(path: &Path) -> Proof {
    let bare = proof_of(Tileset::open(path).unwrap());
    if !codes(bare.report()).contains(&"side-view") {
        return bare;
    }
    let ron = format!(
        "(from: Map(path: {:?}, view: Side))",
        path.file_name().unwrap()
    );
    proof_of(Tileset::from_bytes("a.ron", ron.as_bytes(), |file| {
        std::fs::read(path.with_file_name(file))
    }))
}

fn measure(path: &Path, original: &Original) -> Figures {
    let proof = proof_as_advised(path);
    // A side view makes up in width for what it lacks in height.
    let own_height = proof.bounds().1.map(|height| height as usize);
    let height = own_height.unwrap_or(SIDE);
    let width = SIDE * SIDE / height;
    let mut land = Land::new(proof, 1);
    rectangle(&mut land, (0, 0), (width as i64, height as i64));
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
        Vec::from_iter((0..width).map(|x| {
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
    let world = numbered(&(0..height).rev().map(row).collect());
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
    let by_chance = |cells: &[usize]| -> f64 {
        HashSet::<_>::from_iter(cells)
            .into_iter()
            .map(|&stack| share(cells, stack).powi(2))
            .sum()
    };
    // In a side view, a shift lays each row on itself.
    let chance = match own_height {
        Some(_) => world.iter().map(|row| by_chance(row)).sum::<f64>() / height as f64,
        None => by_chance(&in_world),
    };
    let painted = HashSet::<_>::from_iter(maps.iter().flat_map(|map| varied_windows(map)));
    let varied = varied_windows(&world);
    let copies = varied
        .iter()
        .filter(|window| painted.contains(*window))
        .count();
    let shifts = (12..=96)
        .flat_map(|cells| [(cells, 0), (0, cells)])
        .filter(|&(_, down)| own_height.is_none() || down == 0);
    Figures {
        likeness: copies as f64 / varied.len().max(1) as f64,
        distance,
        recurrence: shifts
            .map(|shift| matching(&world, shift))
            .fold(0.0, f64::max)
            - chance,
        fell_back: land.block_counts().fallback_share(),
    }
}

fn varied_windows(grid: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut windows = Vec::new();
    for rows in grid.windows(7) {
        for x in 0..rows[0].len().saturating_sub(6) {
            windows.push(Vec::from_iter(
                rows.iter().flat_map(|row| &row[x..x + 7]).copied(),
            ));
        }
    }
    windows.retain(|window| HashSet::<_>::from_iter(window).len() >= 3);
    windows
}

/// The share of the cells that have the same stack so many cells to the right and down.
fn matching(grid: &[Vec<usize>], (right, down): (usize, usize)) -> f64 {
    let rows = grid.iter().zip(&grid[down..]);
    let pairs = rows.flat_map(|(row, other)| row.iter().zip(&other[right..]));
    pairs.filter(|(own, other)| own == other).count() as f64
        / ((grid[0].len() - right) * (grid.len() - down)) as f64
}

/// Whether a file is a map on a square or a diamond grid.
fn is_on_a_grid_of_four_sides(path: &Path) -> bool {
    let text = || std::fs::read_to_string(path).unwrap();
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("tmx") => !["hexagonal", "staggered"]
            .iter()
            .any(|grid| text().contains(&format!(r#"orientation="{grid}""#))),
        other => other == Some("ldtk"),
    }
}

pub fn all_maps() -> Vec<PathBuf> {
    // The second corpus lies beside the first.
    let mut files = [corpus(""), corpus("../corpus-2")]
        .map(|folder| files_in(&folder))
        .concat();
    files.retain(|path| is_on_a_grid_of_four_sides(path));
    files
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_map_gives_a_world_like_it() {
    let mut all = Vec::new();
    let mut faults = Vec::new();
    for path in all_maps() {
        let is_ldtk = path
            .extension()
            .is_some_and(|extension| extension == "ldtk");
        let original = if is_ldtk {
            Original::of_ldtk(&path)
        } else {
            Original::of_tmx(&path)
        };
        let figures = measure(&path, &original);
        println!("{}: {figures:.2?}", path.display());
        let is_large = original
            .grids
            .iter()
            .any(|grid| grid.len().min(grid[0].len()) >= 30);
        if figures.fell_back > 0.01 || is_large && figures.recurrence > 0.2 {
            faults.push(path);
        }
        all.push(figures);
    }
    let median = |figure: fn(&Figures) -> f64| {
        let mut values = Vec::from_iter(all.iter().map(figure));
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let likeness = median(|figures| figures.likeness);
    let distance = median(|figures| figures.distance);
    println!(
        "{} maps: median likeness {likeness:.2}, median distance {distance:.2}",
        all.len()
    );
    assert!(all.len() > 25 && faults.is_empty(), "{faults:?}");
    assert!(likeness >= 0.3 && distance <= 0.2);
}
