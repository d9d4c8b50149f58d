//! Gives each object of a map the sources that bring it into the world, as often as its weight asks.

mod density;

use std::sync::Arc;

use density::DensityTrial;

use super::compounds::MovedCells;
use crate::{
    generate::{
        fill::{Cloth, Example, MapCell, OFF_THE_MAP},
        grid::{CellPos, Side, Window},
        math::random::{Purpose, Rng},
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
/// So many places are tried for a copy, each a little further from the original.
const TRIES: usize = 200;
const CLEAR_OF_THE_EDGE: usize = 3;
const LEAST_REACH: usize = 4;
const TRIES_PER_CELL_OF_REACH: usize = 4;

/// `moved` says where the quilt has the cells of compounds.
pub(super) fn plan(
    catalog: &Catalog,
    map: &LearntMap,
    cloth: &Cloth,
    model: &Arc<Model>,
    moved: &MovedCells,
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
    with_weights(catalog, map, cloth, moved, &Vec::from_iter(weights))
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
    let mut is_taken = vec![false; example.cells.len()];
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
            for cell in cells_under(&object.footing, example, source) {
                is_taken[cell] = true;
            }
            spec.sources.push(each);
        }
        copies.extend(std::iter::repeat_n(
            (each, painted),
            count as usize - usize::from(has_its_ground),
        ));
    }

    let mut rng = Rng::new(0, Purpose::Objects, 0, 0);
    for (original, painted) in copies.into_iter().take(MOST_SOURCES) {
        if let Some(source) = place_for_a_copy(&spec, original, painted, cloth, &is_taken, &mut rng)
        {
            for cell in cells_under(&spec.footings[original.object as usize], example, source) {
                is_taken[cell] = true;
            }
            spec.sources.push(ObjectSource {
                source: source as MapCell,
                ..original
            });
        }
    }
    spec.sources.sort_unstable();
    spec.at_start.sort_unstable();
    spec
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

fn window_of(example: &Example) -> Window {
    Window::of_size(
        example.width as usize,
        example.cells.len() / example.width as usize,
    )
}

/// The cells of the example that an object's picture would cover from a source, or else that alone.
fn cells_under(footing: &Footing, example: &Example, source: usize) -> Vec<usize> {
    let corners = footing
        .body
        .unwrap_or_default()
        .map(|(east, north)| example.position(source) + (i64::from(east), i64::from(north)));
    let cells = Window::around(corners).into_iter().flat_map(Window::cells);
    cells
        .filter_map(|(x, y)| window_of(example).index(CellPos::new(x, y)))
        .collect()
}

/// A cell near an object that is like the object's own, under all of it, and where it would cover no other.
/// It was `painted` on that variant. In a side view it stands on like ground too.
fn place_for_a_copy(
    spec: &ObjectSpec,
    original: ObjectSource,
    painted: VariantId,
    cloth: &Cloth,
    is_taken: &[bool],
    rng: &mut Rng,
) -> Option<usize> {
    let example = &cloth.spec.example;
    let whole = window_of(example);
    let own = example.position(original.source as usize);
    let mut footing = spec.footings[original.object as usize].clone();
    let under = cells_under(&footing, example, original.source as usize)
        .into_iter()
        .map(|cell| example.position(cell));
    let needed = under.chain(cloth.spec.is_side_view().then(|| own.neighbor(Side::South)));
    footing
        .ground
        .extend(needed.map(|cell| ((cell.x - own.x) as i8, (cell.y - own.y) as i8)));
    (0..TRIES).find_map(|number| {
        let near = Window::at(own, 1).grown(LEAST_REACH + number / TRIES_PER_CELL_OF_REACH);
        // In a side view, its own row is the likeliest to be like it.
        let drawn = near.cell(rng.index(near.area()));
        let cell = if cloth.spec.is_side_view() && number % 2 == 0 {
            CellPos::new(drawn.x, own.y)
        } else {
            drawn
        };
        let found = |(east, north): Offset| {
            let index = whole.index(cell + (i64::from(east), i64::from(north)))?;
            Some(example.cells[index]).filter(|&variant| variant != OFF_THE_MAP)
        };
        let is_free = |&index: &usize| {
            cells_under(&footing, example, index)
                .iter()
                .all(|&under| !is_taken[under])
        };
        // Seams gather at the map's edge, so a copy there would seldom come along.
        let is_painted = |(x, y)| {
            whole
                .index(CellPos::new(x, y))
                .is_some_and(|index| example.cells[index] != OFF_THE_MAP)
        };
        if number < TRIES / 2
            && !Window::at(cell, 1)
                .grown(CLEAR_OF_THE_EDGE)
                .cells()
                .all(is_painted)
        {
            return None;
        }
        let is_like_its_own = |&index: &usize| match cloth.variant(original.source) == painted {
            true => footing.holds(cloth, original.source, found),
            false => example.cells[index] == painted && !cloth.spec.is_side_view(),
        };
        whole.index(cell).filter(|index| {
            example.cells[*index] != OFF_THE_MAP && is_like_its_own(index) && is_free(index)
        })
    })
}
