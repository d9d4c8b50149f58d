//! Chooses the entries of `solid` for a map whose tileset has none, and the layers not to draw.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::words;
use crate::{
    read::painted::Painted,
    tileset::{Layer, SolidEntry, SourceTile, TileId, true_properties},
};

/// A layer that only marks has at most so many different tiles. This percentage of its cells has art
/// that is mostly marked, as walls are and grass is not.
const MOST_TILES_OF_MARKS: usize = 8;
const LEAST_PERCENT_OVER_ART: usize = 33;
/// No entry is found that takes more than this percentage of every map.
const MOST_PERCENT_SOLID: usize = 90;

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
    for layer in &painted.art.layers {
        offered.insert(SolidEntry::Layer(layer.name.clone()));
        offered.extend(
            true_properties(&layer.properties)
                .cloned()
                .map(SolidEntry::Property),
        );
    }
    for source in tiles {
        if let Some(layer) = layer_of_value(source) {
            // Such a layer's values say what each cell is, and one may be a ladder.
            offered.remove(&SolidEntry::Layer(layer.into()));
            if is_solid_value(source, layer, painted.settings.side_view.is_some()) {
                sure.insert(SolidEntry::Terrain(source.id.clone()));
            }
            continue;
        }
        offered.extend(
            true_properties(source.tile.properties())
                .cloned()
                .map(SolidEntry::Property),
        );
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
    if sure.is_empty() {
        sure.extend(
            offered
                .into_iter()
                .filter(|entry| is_named(entry, words::means_wall)),
        );
    }
    if painted
        .objects
        .tiles()
        .any(|tile| !painted.tiles[tile].tile.shapes.is_empty())
    {
        sure.insert(SolidEntry::Shapes);
    }
    sure.retain(|entry| !takes_nearly_all(painted, entry));
    sure.into_iter().collect()
}

/// Then the game reads it otherwise, as by heeding a property of its tiles on some layers alone.
fn takes_nearly_all(painted: &Painted, entry: &SolidEntry) -> bool {
    let is_taken = Vec::from_iter(
        painted
            .tiles
            .iter()
            .map(|source| source.tile.is_taken_by(entry)),
    );
    painted.maps.iter().all(|map| {
        let taken = map
            .strokes
            .iter()
            .filter(|stroke| is_taken[stroke.tile.number as usize]);
        let cells = HashSet::<_>::from_iter(taken.map(|stroke| (stroke.x, stroke.y)));
        100 * cells.len() > MOST_PERCENT_SOLID * map.bounds.area()
    })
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
pub(super) fn layers_that_only_mark(painted: &Painted) -> Vec<usize> {
    let only_marks = |&(number, layer): &(usize, &Layer)| {
        layer.is_drawn
            && layer.is_solid
            && words::means_collision(&layer.name)
            && has_only_signs(painted, number)
            && other_art_shows_it(painted, number)
    };
    let layers = painted.art.layers.iter().enumerate();
    layers
        .filter(only_marks)
        .map(|(number, _)| number)
        .collect()
}

fn has_only_signs(painted: &Painted, layer: usize) -> bool {
    let strokes = painted.maps.iter().flat_map(|map| &map.strokes);
    let own = strokes.filter(|stroke| stroke.tile.placing.sheet.layer as usize == layer);
    let tiles = BTreeSet::from_iter(own.map(|stroke| stroke.tile.number as usize));
    let opacity = painted.art.layers[layer].tint[3];
    tiles.len() <= MOST_TILES_OF_MARKS
        && tiles
            .iter()
            .all(|&tile| is_a_sign(painted, &painted.tiles[tile], opacity))
}

/// Whether a player would still see what is solid without a layer. In a sketch of a level, its
/// colours on a plain floor are the only walls.
fn other_art_shows_it(painted: &Painted, layer: usize) -> bool {
    // For each cell, the pictures on the other layers, and whether this one has anything.
    let mut cells = HashMap::<_, (Vec<u32>, bool)>::new();
    for (index, map) in painted.maps.iter().enumerate() {
        for stroke in &map.strokes {
            let (art, is_marked) = cells.entry((index, stroke.x, stroke.y)).or_default();
            let sheet = stroke.tile.placing.sheet;
            if sheet.layer as usize == layer {
                *is_marked = true;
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
    let all_marked: usize = counts.values().map(|[_, marked]| marked).sum();
    let telling = counts
        .iter()
        .filter(|(art, [free, marked])| !art.is_empty() && marked > free);
    100 * telling.map(|(_, [_, marked])| marked).sum::<usize>()
        >= LEAST_PERCENT_OVER_ART * all_marked
}

/// Whether a tile is a flat colour or is translucent. An opaque one has taken what it covers out of
/// the stacks that saves hold, so it must stay drawn.
fn is_a_sign(painted: &Painted, source: &SourceTile, opacity: f32) -> bool {
    let Some(frame) = source.frames.first() else {
        return true;
    };
    let picture = painted.art.atlases()[frame.atlas].picture(frame.index);
    let opaque = picture.pixels().filter(|pixel| pixel[3] == u8::MAX).count();
    let translucent = picture
        .pixels()
        .filter(|pixel| (1..u8::MAX).contains(&pixel[3]))
        .count();
    opacity < 1.0 || translucent > opaque
}
