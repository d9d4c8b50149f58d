//! Learns the world of a painted map, whose blocks are collages of pieces of that map.
//!
//! A few grounds are tried, and the ground whose trial world is nearest to the map is kept. If even
//! that world is far off, much of the map probably leads only off its edge, and the map is tried
//! again with a rim of plain ground. Last, some rounds of calibration raise the weight of the
//! places whose tiles the world lacks.

use std::sync::Arc;

use super::{
    copies::MapSquares,
    mix::{TileMix, share_of_tiles_seen},
};
use crate::{
    generate::{
        WorldSpec,
        fill::{CollageSource, Example, OFF_THE_MAP, collage},
        grid::Side,
        math::random::{Purpose, Rng},
        rules::{Patch, Rules, VariantId, Weights, bits},
        solve::{Board, Budget, Model},
    },
    plan::{
        Caveat,
        ground::{GroundSearch, GroundVerdict, one_tile},
        new_spec, passes,
    },
    tileset::Content,
    trial::{Trial, TrialScope, TrialWorld},
};

/// The side of a trial world in cells, and its budget.
const TRIAL_SIDE: usize = 64;
const STEPS_FOR_A_TRIAL: u64 = 2_000_000_000;
/// If the first trial takes fewer steps than this, all trials get twice the side and there are
/// twice as many rounds. A map with few tiles has large features, and can afford to show them.
const STEPS_OF_A_CHEAP_TRIAL: u64 = 15_000_000;
/// How often the weights are corrected. A save holds the weights, so this sways only new worlds.
const CALIBRATION_ROUNDS: u64 = 3;

/// A plain ground whose cost is no more than this is taken without trying a collage as the ground.
const NEAR: f64 = 0.12;
/// So many collages are made on a torus, and the nearest to the map is tried as the ground.
const COLLAGES: usize = 4;
const COLLAGE_SIDE: usize = 36;
const REPAIRS_OF_A_COLLAGE: u64 = 40;
const STEPS_FOR_A_COLLAGE: u64 = 150_000_000;

/// The cost of a ground is its world's distance from the map, from 0 to 1, plus two penalties. This
/// penalty is for a world in which every block falls back, and is less in proportion.
const PENALTY_OF_FALLING_BACK: f64 = 0.2;
/// This penalty is for a ground of more than one cell, whose repetition may show.
const PENALTY_OF_A_PATCH: f64 = 0.03;

/// A plain rim is tried if the cost is above `FAR`, or the world shows under `FEW_TILES` of the
/// map's different tiles.
const FAR: f64 = 0.38;
const FEW_TILES: f64 = 0.45;
/// A rim adds pairs that the author never painted, so it must raise the *merit* by this much. That
/// is the share of the map's different tiles that the world shows, less the ground's cost.
const GAIN_WORTH_NEW_PAIRS: f64 = 0.15;
const RIM_WIDTH: usize = 2;

/// Pieces are made smaller while more than this share of the world is a plain copy of the map.
const MOST_COPIED: f64 = 0.1;
const LEAST_REACH: u8 = 30;

/// The author is told if more than this share of the map can never appear, or else if the world's
/// distance from the map is above `NOTICEABLE_DISTANCE`.
const NOTICEABLE_LOSS: f64 = 0.1;
const NOTICEABLE_DISTANCE: f64 = 0.5;

/// Learns a map for an endless world, over the ground that the author has `given`, if any.
///
/// Returns the spec, and the rules to check its ground by: the tileset's rules with their dead ends
/// and with the pairs of any rim. `None` if no ground is found.
pub(in crate::plan) fn endless_map(
    content: &Content,
    example: &Example,
    given: Option<&Patch>,
    caveats: &mut Vec<Caveat>,
) -> Option<(WorldSpec, Rules)> {
    let mut example = example.clone();
    let learner = MapLearner::new(content, &mut example, given);
    let tiles_seen = |world: &MapWorld| share_of_tiles_seen(&content.catalog, &world.trial.cells);
    let merit = |world: &MapWorld| tiles_seen(world) - world.cost;
    let is_poor = |world: &MapWorld| world.cost > FAR || tiles_seen(world) < FEW_TILES;

    let mut best = learner.over_best_ground(example.clone());
    if best.as_ref().is_none_or(is_poor) {
        let merit_to_beat = match &best {
            Some(as_painted) => merit(as_painted) + GAIN_WORTH_NEW_PAIRS,
            None => f64::MIN,
        };
        let plain = usize::from(example.plain);
        add_plain_rim(&mut example, &Side::COMPASS);
        if let Some(with_rim) = learner.over_best_ground(example)
            && merit(&with_rim) > merit_to_beat
        {
            caveats.push(Caveat::RimJoined { plain });
            best = Some(with_rim);
        }
    }
    let mut best = best?;
    let spec = learner.calibrate(&mut best);
    caveats.extend(learner.unlikeness(&best));
    Some((spec, learner.rules_of(&best.example)))
}

/// Learns a map for a bounded world. Features that run off the map, such as a chain hanging from
/// its top, may run off the world's edge too. So only the sides along which the world is endless
/// get a plain rim.
///
/// The spec's ground is a placeholder, and the caller must find one that fits the bounds.
pub(in crate::plan) fn bounded_map(content: &Content, example: &Example) -> WorldSpec {
    let mut example = example.clone();
    let learner = MapLearner::new(content, &mut example, None);
    let [width, height] = content.structure.structure.bounds.size;
    let mut endless_sides = Vec::from(Side::COMPASS);
    endless_sides.retain(|side| match side {
        Side::East | Side::West => width.is_none(),
        _ => height.is_none(),
    });
    add_plain_rim(&mut example, &endless_sides);
    let (mut spec, source) = learner.spec_of(&example, &learner.rules_of(&example));
    spec.passes = Some(passes::for_map(&one_tile(example.plain), &source));
    spec
}

/// Adds plain ground along some sides of each map of the example, with the lowest weight.
///
/// Holes within a map, where tiles were left out, stay empty. To fill them would give a house
/// plain ground in place of its door.
fn add_plain_rim(example: &mut Example, sides: &[Side]) {
    // A flood fill from the first cell, which is never on a map.
    let mut is_outside = vec![false; example.cells.len()];
    let mut to_visit = vec![0];
    while let Some(cell) = to_visit.pop() {
        if example.cells.get(cell) == Some(&OFF_THE_MAP) && !is_outside[cell] {
            is_outside[cell] = true;
            to_visit.extend(Side::COMPASS.map(|side| example.beside(cell, side)));
        }
    }
    for _ in 0..RIM_WIDTH {
        let mut rim = Vec::new();
        for (cell, _) in example.sources() {
            let beside = sides.iter().map(|&side| example.beside(cell, side));
            rim.extend(beside.filter(|&other| is_outside[other]));
        }
        for cell in rim {
            example.cells[cell] = example.plain;
            example.log_weights[cell] = -Example::MAX_LOG_WEIGHT;
        }
    }
}

/// A way to make the world of a map, and what its latest trial gave.
struct MapWorld {
    example: Example,
    /// The example's rules without their dead ends.
    rules: Rules,
    ground: Patch,
    trial: Patch,
    /// The cost of the ground, from its first trial.
    cost: f64,
}

/// A ground with its trial world.
struct TriedGround {
    ground: Patch,
    trial: Patch,
    cost: f64,
}

struct MapLearner<'a> {
    content: &'a Content,
    /// The mix of tiles to aim at.
    mix: TileMix,
    /// All variants, the commonest on the map first.
    commonest: Vec<usize>,
    given_ground: Option<&'a Patch>,
}

impl<'a> MapLearner<'a> {
    /// Also gives the example the author's weights, and its plain variant: the commonest that can
    /// be a ground by itself.
    fn new(content: &'a Content, example: &mut Example, given_ground: Option<&'a Patch>) -> Self {
        let mix = TileMix::of_weighted_map(content, example);
        let mut commonest = Vec::from_iter(0..content.rules.variants());
        commonest.sort_by(|&a, &b| mix.share(b).total_cmp(&mix.share(a)));
        let is_plain = |&&variant: &&usize| can_be_ground(&content.rules, variant);
        example.plain = *commonest.iter().find(is_plain).unwrap_or(&commonest[0]) as VariantId;
        Self {
            content,
            mix,
            commonest,
            given_ground,
        }
    }

    /// The tileset's rules, and every pair that the example has.
    fn rules_of(&self, example: &Example) -> Rules {
        let mut rules = self.content.rules.clone();
        example.allow_pairs(&mut rules);
        rules
    }

    /// A spec without passes in which each variant weighs as much as its cells of the example, and
    /// the source that its collages copy from. A weight of 0 stays.
    fn spec_of(&self, example: &Example, rules: &Rules) -> (WorldSpec, Arc<CollageSource>) {
        let source = CollageSource::new(example.clone(), rules.variants());
        let mut variant_weights = self.content.variant_weights.clone();
        for (variant, entry) in variant_weights.iter_mut().enumerate() {
            if entry.weight > 0.0 {
                entry.weight = source.weight(variant) as f64;
            }
        }
        let weights = Weights::new(&variant_weights, rules.sides().len());
        let spec = WorldSpec {
            variant_weights,
            ..new_spec(self.content, Model::new(rules.clone(), weights))
        };
        (spec, Arc::new(source))
    }

    /// The example's world over the ground with the least cost, or `None` if no ground is found.
    fn over_best_ground(&self, example: Example) -> Option<MapWorld> {
        let mut rules = self.rules_of(&example);
        rules.drop_dead_ends();
        let (spec, source) = self.spec_of(&example, &rules);
        let mut trial_side = None;
        let mut try_ground = |ground| self.try_ground(&spec, &source, ground, &mut trial_side);

        let mut tried = Vec::new();
        if let Some(given) = self.given_ground {
            tried.push(try_ground(given.clone()));
        } else {
            tried.extend(self.plain_grounds(&rules).into_iter().map(&mut try_ground));
            if tried.iter().all(|plain| plain.cost > NEAR) {
                tried.extend(self.best_collage(&spec.model, &source).map(&mut try_ground));
            }
        }
        if tried.is_empty()
            && let GroundVerdict::Found(ground) = GroundSearch::new(&spec.model).find()
        {
            tried.push(try_ground(ground));
        }
        let best = tried.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        Some(MapWorld {
            example,
            rules,
            ground: best.ground,
            trial: best.trial,
            cost: best.cost,
        })
    }

    /// Runs a trial over a ground. The first call settles `trial_side`, so that all grounds are
    /// compared at one size.
    fn try_ground(
        &self,
        spec: &WorldSpec,
        source: &Arc<CollageSource>,
        ground: Patch,
        trial_side: &mut Option<usize>,
    ) -> TriedGround {
        let mut side = trial_side.unwrap_or(TRIAL_SIDE);
        let mut world = run_trial(spec, source, &ground, side, 0);
        if trial_side.is_none() && world.steps_spent < STEPS_OF_A_CHEAP_TRIAL {
            side *= 2;
            world = run_trial(spec, source, &ground, side, 0);
        }
        *trial_side = Some(side);

        let trial = world.square().clone();
        let mut cost = self.mix.distance(&trial.cells);
        cost += PENALTY_OF_FALLING_BACK * world.blocks.fallback_share();
        if ground.cells.len() > 1 {
            cost += PENALTY_OF_A_PATCH;
        }
        TriedGround {
            ground,
            trial,
            cost,
        }
    }

    /// Grounds of one cell: the commonest variant that can be one, and the next commonest if the
    /// map has at least a quarter as much of it.
    fn plain_grounds(&self, rules: &Rules) -> Vec<Patch> {
        let mut plain = (self.commonest.iter().copied()).filter(|&each| can_be_ground(rules, each));
        let Some(first) = plain.next() else {
            return Vec::new();
        };
        let is_common = |&variant: &usize| 4.0 * self.mix.share(variant) >= self.mix.share(first);
        let second = plain.next().filter(is_common);
        let variants = [first].into_iter().chain(second);
        variants
            .map(|variant| one_tile(variant as VariantId))
            .collect()
    }

    /// Of a few collages on a torus, the nearest to the map's mix. `None` if none closes.
    fn best_collage(&self, model: &Model, source: &CollageSource) -> Option<Patch> {
        let board = Board::open((COLLAGE_SIDE, COLLAGE_SIDE), 1, (true, true));
        let mut rng = Rng::new(0, Purpose::Ground, 0, 0);
        let make = |_| {
            let mut origins = vec![0; board.cells.len()];
            let mut budget = Budget {
                backtracks: REPAIRS_OF_A_COLLAGE,
                steps: STEPS_FOR_A_COLLAGE,
            };
            collage(
                model,
                source,
                &board,
                &mut origins,
                &mut rng,
                &mut budget,
                None,
            )
        };
        let distance = |patch: &Patch| self.mix.distance(&patch.cells);
        let collages = (0..COLLAGES).filter_map(make);
        collages.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Corrects the example by one trial after another, and returns the finished spec.
    fn calibrate(&self, world: &mut MapWorld) -> WorldSpec {
        let map_squares = MapSquares::of(&world.example);
        let side = world.trial.width;
        let are_trials_cheap = side > TRIAL_SIDE;
        let rounds = CALIBRATION_ROUNDS * if are_trials_cheap { 2 } else { 1 };
        let mut round = 1;
        loop {
            // With many rounds, the later corrections are smaller, so that the weights settle.
            let damping = if are_trials_cheap { round } else { 1 };
            self.mix
                .correct_weights(&mut world.example, &world.trial.cells, damping);
            if map_squares.share_copied(&world.trial) > MOST_COPIED {
                world.example.reach = (world.example.reach / 4 * 3).max(LEAST_REACH);
            }
            let (mut spec, source) = self.spec_of(&world.example, &world.rules);
            if round == rounds {
                spec.passes = Some(passes::for_map(&world.ground, &source));
                return spec;
            }
            let next = run_trial(&spec, &source, &world.ground, side, round);
            world.trial = next.square().clone();
            round += 1;
        }
    }

    /// The main way in which the world will be unlike its map, if that will be noticed.
    fn unlikeness(&self, world: &MapWorld) -> Option<Caveat> {
        let usable = world.rules.everything();
        let mut variants = self.commonest.clone();
        variants.retain(|&variant| !bits::contains(&usable, variant));
        let share: f64 = variants.iter().map(|&lost| self.mix.share(lost)).sum();
        if share > NOTICEABLE_LOSS {
            return Some(Caveat::LostFromMap { share, variants });
        }
        let distance = self.mix.distance(&world.trial.cells);
        (distance > NOTICEABLE_DISTANCE).then_some(Caveat::FarFromMap { distance })
    }
}

/// Whether a variant may touch itself on all sides, and is not kept for a landmark.
fn can_be_ground(rules: &Rules, variant: usize) -> bool {
    rules.tiles_the_plane(variant) && !rules.is_reserved(variant as VariantId)
}

/// A square of `side` cells of the collages that `source` gives over `ground`.
fn run_trial(
    spec: &WorldSpec,
    source: &Arc<CollageSource>,
    ground: &Patch,
    side: usize,
    seed: u64,
) -> TrialWorld {
    let passes = &passes::for_map(ground, source);
    let trial = Trial {
        spec,
        scope: TrialScope::Passes { passes, side },
        seed,
        steps: STEPS_FOR_A_TRIAL,
    };
    trial.run()
}
