//! Makes each kind of object about as common in the world as on its map.
//!
//! A quilt copies some places far more often than others, and seldom those at the map's edge. So the
//! objects are counted in a trial quilt, and each kind gets the factor that makes up for that.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    generate::{
        fill::{Cloth, MapCell, OFF_THE_MAP, Quilt},
        grid::Window,
        objects::{ObjectSource, ObjectSpec, Offset},
        rules::Patch,
        solve::Model,
        structure::Bounds,
    },
    tileset::{LearntMap, MapObjects},
};

/// The trial has the cells of so many maps, within these limits.
const MAPS_IN_A_TRIAL: usize = 16;
const LEAST_TRIAL_CELLS: usize = 128 * 128;
const MOST_TRIAL_CELLS: usize = 224 * 224;
/// So many objects are added to both counts, so that chance does not decide for a rare kind.
const DOUBT: f64 = 2.0;
/// A factor that is nearer to 1 than this is not worth moving objects from where they were painted.
const LEAST_FACTOR: f64 = 1.25;
const LEAST_SIDE_OF_A_BUILDING: i8 = 3;
const MOST_FACTOR: f64 = 4.0;

pub(super) struct DensityTrial<'a> {
    map: &'a LearntMap,
    cloth: &'a Cloth,
    sources: Patch<MapCell>,
    /// How many times the cells of the maps it has.
    size_in_maps: f64,
}

impl<'a> DensityTrial<'a> {
    pub fn new(map: &'a LearntMap, cloth: &'a Cloth, model: &Arc<Model>) -> Self {
        let on_maps = map.example.sources().count().max(1);
        let cells = (MAPS_IN_A_TRIAL * on_maps).clamp(LEAST_TRIAL_CELLS, MOST_TRIAL_CELLS);
        let height = map.side_view_height().unwrap_or(cells.isqrt());
        let window = Window::of_size(cells / height, height);
        let quilt = Quilt::new(
            Arc::new(Cloth::new(cloth.spec.clone())),
            model.clone(),
            Bounds::default(),
            0,
        );
        Self {
            map,
            cloth,
            sources: quilt.undarned(window),
            size_in_maps: window.area() as f64 / on_maps as f64,
        }
    }

    /// Changes the factor on each object's weight, by what a spec with those `factors` would give.
    pub fn correct(&self, factors: &mut [f64], objects: &MapObjects, spec: &ObjectSpec) {
        let kind_of = |number: usize| (objects.list[number].layer, &objects.list[number].class);
        // For each kind, how many the trial should have, and how many it has.
        let mut counts = BTreeMap::<_, [f64; 2]>::new();
        for number in
            (0..factors.len()).filter(|&number| !self.map.objects[number].is_only_at_start)
        {
            counts.entry(kind_of(number)).or_default()[0] += self.size_in_maps;
        }
        for each in self.copied(spec) {
            counts.entry(kind_of(each.object as usize)).or_default()[1] +=
                f64::from(each.chance) / f64::from(ObjectSource::ALWAYS);
        }
        for (number, factor) in factors.iter_mut().enumerate() {
            let [wanted, found] = counts.get(&kind_of(number)).copied().unwrap_or_default();
            let lack = ((wanted + DOUBT) / (found + DOUBT)).clamp(1.0 / MOST_FACTOR, MOST_FACTOR);
            // A trial that has each place only once or twice may miss a whole wood by chance.
            let trusted = 1.0 + (lack - 1.0) * (self.size_in_maps / 2.0).min(1.0);
            // A house would lack its path anywhere else.
            let is_building = |[least, most]: [Offset; 2]| {
                (most.0 - least.0).min(most.1 - least.1) + 1 >= LEAST_SIDE_OF_A_BUILDING
            };
            let may_be_added = !spec.footings[number].body.is_some_and(is_building);
            if trusted < 1.0 / LEAST_FACTOR || trusted > LEAST_FACTOR && may_be_added {
                *factor *= trusted;
            }
        }
    }

    /// A source for each time that the trial has it with its ground.
    fn copied<'s>(&'s self, spec: &'s ObjectSpec) -> impl Iterator<Item = &'s ObjectSource> {
        let window = self.sources.window();
        self.sources
            .cells
            .iter()
            .enumerate()
            .flat_map(move |(index, &source)| {
                let found = move |(east, north): Offset| {
                    let beside = window.cell(index) + (i64::from(east), i64::from(north));
                    Some(
                        self.cloth
                            .variant(self.sources.cells[window.index(beside)?]),
                    )
                    .filter(|&variant| variant != OFF_THE_MAP)
                };
                spec.sources_at(source).filter(move |each| {
                    spec.footings[each.object as usize].holds(self.cloth, source, found)
                })
            })
    }
}
