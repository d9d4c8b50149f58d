//! Gives each object of a map the sources that bring it into the world, as often as its weight asks.

mod copies;
mod density;

use std::sync::Arc;

use copies::CopyPlacer;
use density::DensityTrial;

use super::compounds::MovedCells;
use crate::{
    generate::{
        fill::{Cloth, MapCell, OFF_THE_MAP},
        grid::{CellPos, Side, Window},
        objects::{Footing, ObjectSource, ObjectSpec, Offset},
        rules::VariantId,
        solve::Model,
    },
    tileset::{Art, Catalog, LearntMap, MapObject},
};

const DENSITY_ROUNDS: usize = 2;
/// No weight gives an object more sources than this, nor all objects more than this.
const MOST_COPIES: f64 = 64.0;
const MOST_SOURCES: usize = 1 << 18;

/// `moved` says where the quilt has the cells of compounds. In a side view that is crossed, `obstacles` has
/// for each object the cells that a route must not touch.
pub(super) fn plan(
    catalog: &Catalog,
    map: &LearntMap,
    cloth: &Cloth,
    model: &Arc<Model>,
    moved: &MovedCells,
    obstacles: &[Vec<Offset>],
) -> ObjectSpec {
    if map.objects.is_empty() {
        return ObjectSpec::default();
    }
    let trial = DensityTrial::new(map, cloth, model);
    let mut factors = vec![1.0; map.objects.len()];
    // The copies of an object lie near it, and so may be as rare as it is.
    for _ in 0..DENSITY_ROUNDS {
        let spec = with_weights(catalog, map, cloth, moved, &factors);
        trial.correct(&mut factors, &catalog.objects, &spec);
    }
    let weights = map
        .objects
        .iter()
        .zip(factors)
        .map(|(object, factor)| object.weight * factor);
    let mut spec = with_weights(catalog, map, cloth, moved, &Vec::from_iter(weights));
    for (footing, cells) in spec.footings.iter_mut().zip(obstacles) {
        footing.blocks.clone_from(cells);
    }
    spec
}

/// `weights` has one for each object.
fn with_weights(
    catalog: &Catalog,
    map: &LearntMap,
    cloth: &Cloth,
    moved: &MovedCells,
    weights: &[f64],
) -> ObjectSpec {
    let example = &cloth.spec.example;
    let mut spec = ObjectSpec {
        footings: map
            .objects
            .iter()
            .zip(&catalog.objects.list)
            .map(|(on_map, object)| Footing {
                blocks: if cloth.spec.ways.is_some() {
                    blocked_by(object, &catalog.art)
                } else {
                    Vec::new()
                },
                ..on_map.footing.clone()
            })
            .collect(),
        counts: map.object_counts.clone(),
        ..ObjectSpec::default()
    };
    let mut placer = CopyPlacer::new(catalog, map, cloth);
    let mut copies = Vec::new();
    for (object, number) in map
        .objects
        .iter()
        .zip(0..)
        .filter(|&(_, number)| weights[number as usize] > 0.0)
    {
        let first = map.maps[0];
        if map.settings.start.is_some() && first.index(object.cell).is_some() {
            spec.at_start.push((object.cell - first.cell(0), number));
        }
        let on_map = object.cell.y as usize * map.example.width as usize + object.cell.x as usize;
        let cell = moved.get(&on_map).copied().unwrap_or(object.cell);
        let source = cell.y as usize * example.width as usize + cell.x as usize;
        if object.is_only_at_start {
            continue;
        }
        let weight = weights[number as usize];
        let count = weight.min(MOST_COPIES).ceil();
        let each = ObjectSource {
            source: source as MapCell,
            object: number,
            chance: ((weight / count).min(1.0) * f64::from(ObjectSource::ALWAYS)) as u16,
        };
        // The ground of a region that is lost has been replaced, so its objects can be only copies.
        let painted = map.example.cells[on_map];
        let has_its_ground = example.cells[source] == painted && painted != OFF_THE_MAP;
        if has_its_ground {
            placer.take(&object.footing, each.source);
            spec.sources.push(each);
        }
        copies.extend(std::iter::repeat_n(
            (each, ground_for_copies(catalog, map, on_map)),
            count as usize - usize::from(has_its_ground),
        ));
    }

    for (original, painted) in copies.into_iter().take(MOST_SOURCES) {
        let footing = &spec.footings[original.object as usize];
        if let Some(source) = placer.place(footing, original.source, painted) {
            spec.sources.push(ObjectSource { source, ..original });
        }
    }
    spec.sources.sort_unstable();
    spec.at_start.sort_unstable();
    spec
}

/// The variant that more of an object are put on: that of its cell of the map. But an exit lies at the
/// map's edge, just off the floor, and its copies would be scattered over the void.
fn ground_for_copies(catalog: &Catalog, map: &LearntMap, cell: usize) -> VariantId {
    let example = &map.example;
    let is_walkable = |variant: VariantId| {
        variant != OFF_THE_MAP && catalog.example(variant.into()).is_walkable()
    };
    let around = Side::COMPASS.map(|side| example.cells[example.beside(cell, side)]);
    let own = example.cells[cell];
    match around.into_iter().find(|&variant| is_walkable(variant)) {
        Some(floor) if !is_walkable(own) && around.contains(&OFF_THE_MAP) => floor,
        _ => own,
    }
}

/// In ascending order.
fn blocked_by(object: &MapObject, art: &Art) -> Vec<Offset> {
    let near = Window::square(0, 0, 1)
        .grown(Footing::BLOCKING_REACH)
        .cells();
    let blocked = near.filter(|&(x, y)| object.blocks(CellPos::new(x, y), art));
    let mut offsets = Vec::from_iter(blocked.map(|(x, y)| (x as i8, y as i8)));
    offsets.sort_unstable();
    offsets
}
