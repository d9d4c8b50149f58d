//! Gives each object of a map the sources that bring it into the world, as often as its weight asks.

use super::compounds::MovedCells;
use crate::{
    generate::{
        fill::{Cloth, MapCell, OFF_THE_MAP},
        grid::{CellPos, Window},
        math::random::{Purpose, Rng},
        objects::{Footing, ObjectSource, ObjectSpec, Offset},
    },
    tileset::{Art, Catalog, LearntMap, MapObject},
};

/// No weight gives an object more sources than this, nor all objects more than this.
const MOST_COPIES: f64 = 64.0;
const MOST_SOURCES: usize = 1 << 18;
/// So many places are tried for a copy, each a little further from the original.
const TRIES: usize = 200;
const LEAST_REACH: usize = 4;
const TRIES_PER_CELL_OF_REACH: usize = 4;

/// `moved` says where the quilt has the cells of compounds.
pub(super) fn plan(
    catalog: &Catalog,
    map: &LearntMap,
    cloth: &Cloth,
    moved: &MovedCells,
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
        .filter(|(object, _)| object.weight > 0.0)
    {
        let first = map.maps[0];
        if map.settings.start.is_some() && first.index(object.cell).is_some() {
            spec.at_start.push((object.cell - first.cell(0), number));
        }
        let on_map = object.cell.y as usize * map.example.width as usize + object.cell.x as usize;
        let cell = moved.get(&on_map).copied().unwrap_or(object.cell);
        let source = cell.y as usize * example.width as usize + cell.x as usize;
        // The ground of a region that is lost has been replaced.
        let has_its_ground = example.cells[source] == map.example.cells[on_map]
            && example.cells[source] != OFF_THE_MAP;
        if object.is_only_at_start || !has_its_ground {
            continue;
        }
        let count = object.weight.min(MOST_COPIES).ceil();
        let each = ObjectSource {
            source: source as MapCell,
            object: number,
            chance: ((object.weight / count).min(1.0) * f64::from(ObjectSource::ALWAYS)) as u16,
        };
        is_taken[source] = true;
        spec.sources.push(each);
        copies.extend(std::iter::repeat_n(each, count as usize - 1));
    }

    let mut rng = Rng::new(0, Purpose::Objects, 0, 0);
    for original in copies.into_iter().take(MOST_SOURCES) {
        if let Some(source) = place_for_a_copy(&spec, original, cloth, &is_taken, &mut rng) {
            is_taken[source] = true;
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

/// A cell near an object that has the same tile and like ground, and no object.
fn place_for_a_copy(
    spec: &ObjectSpec,
    original: ObjectSource,
    cloth: &Cloth,
    is_taken: &[bool],
    rng: &mut Rng,
) -> Option<usize> {
    let example = &cloth.spec.example;
    let whole = Window::of_size(
        example.width as usize,
        example.cells.len() / example.width as usize,
    );
    let variant_at = |cell: CellPos| Some(example.cells[whole.index(cell)?]);
    (0..TRIES).find_map(|number| {
        let near = Window::at(example.position(original.source as usize), 1)
            .grown(LEAST_REACH + number / TRIES_PER_CELL_OF_REACH);
        let cell = near.cell(rng.index(near.area()));
        let found =
            |(east, north): (i8, i8)| variant_at(cell + (i64::from(east), i64::from(north)));
        let fits = variant_at(cell) == Some(cloth.variant(original.source))
            && spec.footings[original.object as usize].holds(cloth, original.source, found);
        whole.index(cell).filter(|&index| fits && !is_taken[index])
    })
}
