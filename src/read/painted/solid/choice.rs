//! Chooses the entries of `solid` for a map whose tileset has none, and the layers not to draw.

use std::collections::{BTreeSet, HashMap, HashSet};

use image::RgbaImage;

use super::words;
use crate::{
    read::painted::{Painted, PaintedMap, Stroke},
    tileset::{Layer, SolidEntry, SourceTile, TileId, property_entries},
};

/// A layer that only marks has at most so many different tiles. This percentage of its cells has art
/// that is mostly marked, as walls are and grass is not.
const MOST_TILES_OF_MARKS: usize = 8;
const LEAST_PERCENT_OVER_ART: usize = 33;
/// No entry is found that takes more than this percentage of every map.
const MOST_PERCENT_SOLID: usize = 90;
/// A side view's layer of ground is solid too if other entries take less than this percentage of it.
const LEAST_PERCENT_OF_GROUND: usize = 20;

/// The entries for all that the maps have and that has a usual name. Walls count only if nothing is
/// called a collision.
pub(super) fn usual_entries(painted: &Painted) -> Vec<SolidEntry> {
    let strokes = painted.maps.iter().flat_map(|map| &map.strokes);
    let numbers = BTreeSet::from_iter(strokes.map(|stroke| stroke.tile.number as usize));
    // A value counts though it is not painted, since a saved world may have it.
    let counts = |(number, source): &(usize, &SourceTile)| {
        numbers.contains(number) || layer_of_value(source).is_some()
    };
    let tiles = painted
        .tiles
        .iter()
        .enumerate()
        .filter(counts)
        .map(|(_, source)| source);

    let mut offered = BTreeSet::from_iter(
        painted
            .marks
            .markers
            .iter()
            .flat_map(|(marker, _)| marker.entries()),
    );
    let mut sure = BTreeSet::new();
    let mut inverses = Vec::new();
    for layer in &painted.art.layers {
        offered.insert(SolidEntry::Layer(layer.name.clone()));
        offered.extend(property_entries(&layer.properties));
    }
    for source in tiles {
        if let Some(layer) = layer_of_value(source) {
            // Such a layer's values say what each cell is, and one may be a ladder.
            offered.remove(&SolidEntry::Layer(layer.into()));
            if is_solid_value(source, layer, painted.settings.side_view.is_some()) {
                sure.insert(SolidEntry::Terrain(source.id.clone()));
            }
            if words::means_walkable(source.tile.class().unwrap_or_default()) {
                inverses.push(SolidEntry::Without(source.id.clone()));
            }
            continue;
        }
        offered.extend(property_entries(source.tile.properties()));
        if !source.tile.shapes.is_empty() {
            sure.insert(SolidEntry::Shapes);
        }
    }

    let is_named = |entry: &SolidEntry, means_it: fn(&str) -> bool| match entry {
        SolidEntry::Property(name) => words::means_solid(name),
        SolidEntry::Layer(name) | SolidEntry::Object(name) => means_it(name),
        _ => false,
    };
    sure.extend(
        offered
            .iter()
            .filter(|entry| is_named(entry, words::means_collision))
            .cloned(),
    );
    // With two such values, each would make the other solid.
    if sure.is_empty() && inverses.len() == 1 {
        sure.extend(inverses);
    }
    if sure.is_empty() {
        sure.extend(
            offered
                .iter()
                .filter(|entry| is_named(entry, words::means_wall))
                .cloned(),
        );
    }
    if painted
        .objects
        .tiles()
        .any(|tile| !painted.tiles[tile].tile.shapes.is_empty())
    {
        sure.insert(SolidEntry::Shapes);
    }
    let mut entries = Vec::from_iter(
        sure.into_iter()
            .flat_map(|entry| within_reason(painted, entry)),
    );
    if painted.marks.is_side_view {
        let is_ground = |entry: &SolidEntry| matches!(entry, SolidEntry::Layer(name) if words::means_ground(name));
        let grounds = offered.into_iter().filter(is_ground);
        let lacking =
            Vec::from_iter(grounds.filter(|ground| is_left_free(painted, ground, &entries)));
        entries.extend(
            lacking
                .into_iter()
                .flat_map(|ground| within_reason(painted, ground)),
        );
    }
    entries
}

/// Whether `entries` take next to none of the cells of a layer. Then they are the level's hazards or its
/// outer walls, and the game knows its ground by that layer.
fn is_left_free(painted: &Painted, layer: &SolidEntry, entries: &[SolidEntry]) -> bool {
    let mut own = 0;
    let mut taken = 0;
    for map in &painted.maps {
        let cells_of = |entries: &[SolidEntry]| {
            let mut cells = painted_cells(painted, map, entries);
            cells.extend(painted.marks.cells_taken(map, entries, &painted.tiles));
            cells
        };
        let of_layer = cells_of(std::slice::from_ref(layer));
        own += of_layer.len();
        taken += of_layer.intersection(&cells_of(entries)).count();
    }
    100 * taken < LEAST_PERCENT_OF_GROUND * own
}

/// The cells of a map with a tile that some entries take, by itself or by its layer.
fn painted_cells(
    painted: &Painted,
    map: &PaintedMap,
    entries: &[SolidEntry],
) -> HashSet<(i32, i32)> {
    let takes_tile =
        |source: &SourceTile| entries.iter().any(|entry| source.tile.is_taken_by(entry));
    let takes_layer = |layer: &Layer| entries.contains(&SolidEntry::Layer(layer.name.clone()));
    let is_of_a_tile = Vec::from_iter(painted.tiles.iter().map(takes_tile));
    let is_of_a_layer = Vec::from_iter(painted.art.layers.iter().map(takes_layer));
    let taken = map.strokes.iter().filter(|stroke| {
        is_of_a_tile[stroke.tile.number as usize]
            || is_of_a_layer[stroke.tile.placing.sheet.layer as usize]
    });
    taken.map(|stroke| (stroke.x, stroke.y)).collect()
}

/// The entry itself, unless it takes nearly all. Then the game reads it otherwise: it heeds a property on
/// some layers alone, or fills its layer of collisions with a blank tile where the way is free.
fn within_reason(painted: &Painted, entry: SolidEntry) -> Vec<SolidEntry> {
    let is_on_it = |stroke: &&Stroke| {
        let layer = &painted.art.layers[stroke.tile.placing.sheet.layer as usize];
        matches!(&entry, SolidEntry::Layer(name) if *name == layer.name)
    };
    let takes_nearly_all = |map: &PaintedMap| {
        let cells = painted_cells(painted, map, std::slice::from_ref(&entry));
        100 * cells.len() > MOST_PERCENT_SOLID * map.bounds.area()
    };
    if !painted.maps.iter().all(takes_nearly_all) {
        return vec![entry];
    }
    let strokes = painted
        .maps
        .iter()
        .flat_map(|map| &map.strokes)
        .filter(is_on_it);
    let tiles = BTreeSet::from_iter(strokes.map(|stroke| stroke.tile.number as usize));
    let is_blank = |source: &&SourceTile| {
        picture_of(painted, source)
            .is_some_and(|picture| picture.pixels().all(|pixel| pixel[3] == 0))
    };
    let (blanks, signs): (Vec<_>, Vec<_>) = tiles
        .into_iter()
        .map(|tile| &painted.tiles[tile])
        .partition(is_blank);
    match (blanks.is_empty(), signs.is_empty()) {
        (false, false) => signs
            .into_iter()
            .map(|source| SolidEntry::Terrain(source.id.clone()))
            .collect(),
        (true, true) => Vec::new(),
        // A small cave may lie in a great deal of rock.
        _ => vec![entry],
    }
}

fn picture_of(painted: &Painted, source: &SourceTile) -> Option<RgbaImage> {
    let frame = source.frames.first()?;
    Some(painted.art.atlases()[frame.atlas].picture(frame.index))
}

/// The name of its IntGrid layer, if a tile is a value.
fn layer_of_value(source: &SourceTile) -> Option<&str> {
    match TileId::parse(&source.id)? {
        TileId::Value { layer, .. } => Some(layer),
        _ => None,
    }
}

fn is_solid_value(value: &SourceTile, layer: &str, is_side_view: bool) -> bool {
    let name = value.tile.class().unwrap_or_default();
    words::means_solid(name)
        || words::means_solid(layer) && !words::means_passable(name, is_side_view)
}

/// The numbers of the visible layers that have nothing but signs for what is solid, over other art.
pub(super) fn layers_that_only_mark(painted: &Painted, entries: &[SolidEntry]) -> Vec<usize> {
    let says_what_is_solid = |source: &SourceTile| {
        source.tile.solidity.is_solid() || entries.contains(&SolidEntry::Without(source.id.clone()))
    };
    let is_telling = Vec::from_iter(painted.tiles.iter().map(says_what_is_solid));
    let telling = painted
        .maps
        .iter()
        .flat_map(|map| &map.strokes)
        .filter(|stroke| is_telling[stroke.tile.number as usize]);
    let with_solid_tiles =
        BTreeSet::from_iter(telling.map(|stroke| stroke.tile.placing.sheet.layer as usize));
    let only_marks = |&(number, layer): &(usize, &Layer)| {
        layer.is_drawn
            && (layer.is_solid || with_solid_tiles.contains(&number))
            && words::means_collision(&layer.name)
            && has_only_signs(painted, number)
            && other_art_shows_it(painted, number, |_| true)
            // The values of one layer may be a hedge that is drawn over, and lava that is not.
            && tiles_on(painted, number).into_iter().all(|tile| {
                layer_of_value(&painted.tiles[tile]).is_none()
                    || other_art_shows_it(painted, number, |other| other == tile)
            })
    };
    let layers = painted.art.layers.iter().enumerate();
    layers
        .filter(only_marks)
        .map(|(number, _)| number)
        .collect()
}

fn tiles_on(painted: &Painted, layer: usize) -> BTreeSet<usize> {
    let strokes = painted.maps.iter().flat_map(|map| &map.strokes);
    let own = strokes.filter(|stroke| stroke.tile.placing.sheet.layer as usize == layer);
    own.map(|stroke| stroke.tile.number as usize).collect()
}

fn has_only_signs(painted: &Painted, layer: usize) -> bool {
    let tiles = tiles_on(painted, layer);
    let opacity = painted.art.layers[layer].tint[3];
    tiles.len() <= MOST_TILES_OF_MARKS
        && tiles
            .iter()
            .all(|&tile| is_a_sign(painted, &painted.tiles[tile], opacity))
}

/// Whether a player would still see, without a layer, where it has the tiles that `is_meant` takes. In a
/// sketch of a level, its colours on a plain floor are the only walls.
fn other_art_shows_it(painted: &Painted, layer: usize, is_meant: impl Fn(usize) -> bool) -> bool {
    // For each cell, the pictures on the other layers, and whether this one has anything.
    let mut cells = HashMap::<_, (Vec<u32>, bool)>::new();
    for (index, map) in painted.maps.iter().enumerate() {
        for stroke in &map.strokes {
            let (art, is_marked) = cells.entry((index, stroke.x, stroke.y)).or_default();
            let sheet = stroke.tile.placing.sheet;
            if sheet.layer as usize == layer {
                *is_marked |= is_meant(stroke.tile.number as usize);
            } else if painted.art.tint(sheet).is_some()
                && !painted.tiles[stroke.tile.number as usize].frames.is_empty()
            {
                art.push(stroke.tile.number);
            }
        }
    }
    // For each kind of art, how many of its cells are free and how many are marked.
    let mut counts = HashMap::<&[u32], [usize; 2]>::new();
    for (art, is_marked) in cells.values() {
        counts.entry(art).or_default()[usize::from(*is_marked)] += 1;
    }
    // Marks over nothing are as plain to see as the edge of the art, unless nothing is the floor.
    let area: usize = painted.maps.iter().map(|map| map.bounds.area()).sum();
    counts.entry(&[]).or_default()[0] += area.saturating_sub(cells.len());
    let has_art = counts.keys().any(|art| !art.is_empty());
    let all_marked: usize = counts.values().map(|[_, marked]| marked).sum();
    let telling = counts
        .iter()
        .filter(|(_, [free, marked])| has_art && marked > free);
    100 * telling.map(|(_, [_, marked])| marked).sum::<usize>()
        >= LEAST_PERCENT_OVER_ART * all_marked
}

/// Whether a tile is a flat colour, or is blank or translucent. An opaque one has taken what it covers out of
/// the stacks that saves hold, so it must stay drawn.
fn is_a_sign(painted: &Painted, source: &SourceTile, opacity: f32) -> bool {
    let Some(picture) = picture_of(painted, source) else {
        return true;
    };
    let opaque = picture.pixels().filter(|pixel| pixel[3] == u8::MAX).count();
    let translucent = picture
        .pixels()
        .filter(|pixel| (1..u8::MAX).contains(&pixel[3]))
        .count();
    opacity < 1.0 || translucent >= opaque
}
