//! Plans the world of a painted map, whose blocks are copied from a quilt of that map.
//!
//! A block can show only what can be joined to the ground. So parts of the map are first set into
//! each of a few grounds, and the ground that takes most is kept. What it does not take, such as a
//! river that never ends, is taken out of the map that the quilt is cut from. Last, a few trial
//! quilts settle how large the pieces are and how often each place of the map is copied.
//!
//! | Module | Finds |
//! |---|---|
//! | `grounds`, `bands` | The grounds to try, from above and from the side |
//! | `closing`, `survival` | What of the map a ground takes |
//! | `compounds` | What it takes only as a whole |
//! | `losses` | The regions that it does not take, to tell the author of |
//! | `weighting` | The trees and houses to add or erase for the author's weights |
//! | `guided` | What a guide needs the solver to lay, and what it leaves alone |
//! | `materials`, `line_kinds` | The roads and rivers that are led on where a seam cuts them |
//! | `ways` | How wide a new way is, and on which tiles it is seen |
//! | `objects` | The cells that bring each object along |
//! | `calibration` | The size of the pieces, and the weights of the places |

mod bands;
mod calibration;
mod closing;
mod compounds;
mod grounds;
mod guided;
mod line_kinds;
mod losses;
mod materials;
mod objects;
mod survival;
mod ways;
mod weighting;

use closing::Closer;
pub(in crate::plan) use closing::cloth_of_whole_map;
use compounds::MovedCells;
use grounds::MapGround;
use survival::Survival;

use super::mix::TileMix;
use crate::{
    generate::{
        WorldSpec,
        fill::{Cloth, Example, OFF_THE_MAP, QuiltSpec},
        guide::Guide,
        rules::{Patch, Rules, VariantId, bits},
        solve::Model,
    },
    plan::{Caveat, LostRegion, new_spec, passes},
    tileset::{Content, LearntMap},
};

/// A later ground must keep so much more of the map, from 0 to 1, to be taken.
const GAIN_WORTH_ANOTHER_GROUND: f64 = 0.05;
/// So many parts of the map are closed to compare grounds, and so many in the ground that is kept.
const PARTS_TO_COMPARE: usize = 6;
const PARTS_TO_JUDGE: usize = 36;
/// The author is told if compounds have more than this percentage of all but the plain ground.
const MOST_PERCENT_IN_COMPOUNDS: usize = 75;
/// The author is told if so large a share of a trial quilt, from 0 to 1, would have to change for
/// it to have the map's mix.
const NOTICEABLE_DISTANCE: f64 = 0.5;

/// Plans the world of a map, over the ground that the author has `given`, if any. The spec is
/// bounded only if it is a side view, and its ground has yet to be checked. `None` if no ground is
/// found.
pub(in crate::plan) fn world_of_map(
    content: &Content,
    map: &LearntMap,
    given: Option<&Patch>,
    guide: Option<&Guide>,
    caveats: &mut Vec<Caveat>,
) -> Option<WorldSpec> {
    let guided = guide.map(|guide| guided::with_terrains_of(guide, map, &content.rules));
    let map = guided.as_ref().unwrap_or(map);
    let mut example = map.example.clone();
    let mix = TileMix::of_weighted_map(content, map, &mut example);
    let ways = ways::find(content, map);
    let planner = MapPlanner {
        walkable: ways.as_ref().map(|ways| &ways.walkable[..]),
        content,
        map,
        example,
        mix,
    };
    let (model, grounds) = planner.grounds(given, caveats)?;
    let ground = planner.best_ground(&model, grounds)?;

    let (mut quilt, lost, moved) = planner.what_the_ground_takes(&model, &ground)?;
    quilt.neutral = guided::neutral(guide, map.stacks.len());
    line_kinds::add_to(&mut quilt);

    let mut spec = new_spec(content, model);
    let distance = calibration::calibrate(&mut quilt, map, &spec.model, &planner.mix, caveats);
    let is_a_feature = |&(_, variant): &(usize, VariantId)| variant != quilt.example.plain;
    let features = Vec::from_iter(map.example.sources().filter(is_a_feature));
    let whole = features
        .iter()
        .filter(|(cell, _)| moved.contains_key(cell))
        .count();
    if 100 * whole > MOST_PERCENT_IN_COMPOUNDS * features.len() {
        caveats.push(Caveat::OnlyWholeCopies);
    }
    let cut_off = losses::cut_off(map);
    if !cut_off.is_empty() {
        caveats.push(Caveat::CutOff(cut_off));
    }
    if !lost.is_empty() {
        caveats.push(Caveat::LostFromMap(lost));
    } else if distance > NOTICEABLE_DISTANCE {
        caveats.push(Caveat::FarFromMap { distance });
    }
    spec.structure.bounds.size[1] = map.side_view_height().map(|height| height as u32);
    quilt.ways = ways;
    let cloth = Cloth::new(quilt);
    let obstacles = &content.structure.obstacles;
    spec.objects = objects::plan(
        &content.catalog,
        map,
        &cloth,
        &spec.model,
        &moved,
        obstacles,
    )
    .into();
    spec.passes = Some(passes::for_map(ground.patch, cloth));
    Some(spec)
}

struct MapPlanner<'a> {
    content: &'a Content,
    map: &'a LearntMap,
    /// The map's example, with the weights that the author asks for.
    example: Example,
    /// The mix of tiles to aim at.
    mix: TileMix,
    /// The set of the walkable variants, if they must be one network.
    walkable: Option<&'a [u64]>,
}

impl MapPlanner<'_> {
    /// Some grounds, and the model that they keep. If the tileset's rules allow none, that has a
    /// few pairs more.
    fn grounds(
        &self,
        given: Option<&Patch>,
        caveats: &mut Vec<Caveat>,
    ) -> Option<(Model, Vec<MapGround>)> {
        let is_side_view = self.map.settings.side_view.is_some();
        let with_grounds = |rules: &Rules| {
            let model = self.model_of(rules);
            let grounds = if is_side_view {
                bands::find(
                    self.map,
                    &model.rules,
                    &Closer::new(self.map, &self.example, &model, 0, |_| false),
                )
            } else {
                grounds::find(self.map, &model, &self.mix, given, self.walkable)
            };
            (!grounds.is_empty()).then_some((model, grounds))
        };
        with_grounds(&self.content.rules).or_else(|| {
            let mut rules = self.content.rules.clone();
            let plain = if is_side_view {
                bands::join_ends(self.map, &mut rules)?
            } else {
                grounds::join_rim(self.map, &self.mix, &mut rules)?
            };
            caveats.push(Caveat::RimJoined { plain });
            with_grounds(&rules)
        })
    }

    /// The model of some rules. Under bounds a dead end may lie at an edge, and so is kept.
    fn model_of(&self, rules: &Rules) -> Model {
        let mut rules = rules.clone();
        if self.content.structure.structure.bounds.is_endless() {
            rules.drop_dead_ends();
        }
        Model::new(rules, self.content.weights())
    }

    /// A quilt that has yet to be calibrated, the regions of the map that it lacks, and where it has
    /// the compounds. `None` if nothing is left.
    fn what_the_ground_takes(
        &self,
        model: &Model,
        ground: &MapGround,
    ) -> Option<(QuiltSpec, Vec<LostRegion>, MovedCells)> {
        let map = self.map;
        let (whole, survival) = self.survival(model, ground, PARTS_TO_JUDGE);
        let compounds = compounds::find(map, &whole, &model.rules, ground, |variant| {
            survival.seems_lost(variant)
        });
        let mut rest = self.example.clone();
        for &cell in compounds.iter().flat_map(|compound| &compound.cells) {
            rest.cells[cell] = OFF_THE_MAP;
        }
        weighting::repaint(&mut rest, map, &model.rules);
        let closer = Closer::new(map, &rest, model, ground.plain(), |variant| {
            survival.is_lost(variant)
        });
        let filled = closer.filled(ground);
        let lost = losses::find(map, &model.rules, ground, &rest, &filled, |variant| {
            survival.is_lost(variant)
        });

        let share = |variant: usize| (self.mix.share(variant) * f64::from(QuiltSpec::WHOLE)) as u32;
        let mut quilt = QuiltSpec {
            example: filled,
            period: ground.period,
            shares: (0..map.stacks.len()).map(share).collect(),
            ..closer.cloth.spec
        };
        quilt.example.sources().next()?;
        let moved = compounds::add_to(&mut quilt, map, &compounds);
        Some((quilt, lost, moved))
    }

    /// What survives in a ground, after a closer of all that might.
    fn survival<'m>(
        &'m self,
        model: &'m Model,
        ground: &MapGround,
        parts: usize,
    ) -> (Closer<'m>, Survival) {
        let can_end = survival::what_can_end(self.map, &model.rules, ground);
        let closer = Closer::new(self.map, &self.example, model, ground.plain(), |variant| {
            !bits::contains(&can_end, variant)
        });
        let survival = Survival::new(self.map, &closer, ground, can_end, parts);
        (closer, survival)
    }

    /// The first of some grounds, unless a later one takes clearly more of the map.
    fn best_ground(&self, model: &Model, mut grounds: Vec<MapGround>) -> Option<MapGround> {
        if grounds.len() <= 1 {
            return grounds.pop();
        }
        let mut best = None;
        let mut to_beat = -1.0;
        for ground in grounds {
            if to_beat >= 1.0 {
                break;
            }
            let share = self.survival(model, &ground, PARTS_TO_COMPARE).1.share();
            if share > to_beat {
                best = Some(ground);
                to_beat = share + GAIN_WORTH_ANOTHER_GROUND;
            }
        }
        best
    }
}
