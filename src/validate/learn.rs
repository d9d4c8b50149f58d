//! Makes the world of a painted map like that map: it chooses the ground, and tunes how often each
//! part of the map is copied. Trial worlds are the judge.

mod background;
mod copies;
mod mix;
mod sample;

use std::{cell::OnceCell, sync::Arc};

pub(super) use background::calm_background;
use copies::Windows;
use mix::Mix;
pub(super) use sample::follow_sample;

use super::ground::{Search, Verdict};
use crate::{
    diagnostic::{Code, Findings, and_list, quoted},
    generate::{
        Filling, Ground, Passes, WorldSpec,
        fill::{CollageSource, Example, OFF_THE_MAP, collage},
        grid::{Side, SparseGrid},
        math::random::{Purpose, Rng},
        plain_square,
        rules::{Patch, Rules, VariantId, Weights, bits},
        solve::{Board, Budget, Model},
    },
    tileset::Content,
    validate::new_spec,
};

const PASSES: usize = 2;
const STRIDE: usize = 32;
const TRIAL_SIDE: usize = 64;
/// Twice as many are made where trials are cheap.
const CALIBRATIONS: u64 = 3;
/// Wrapped collages, of which the best is tried as the ground if no plain one is as near as this to the map.
const PATCHES: usize = 4;
const NEAR: f64 = 0.12;
const PATCH_SIDE: usize = 36;
const REPAIRS_OF_A_PATCH: u64 = 40;
const STEPS_FOR_A_PATCH: u64 = 150_000_000;
const STEPS_OF_A_CHEAP_TRIAL: u64 = 15_000_000;
const STEPS_FOR_A_TRIAL: u64 = 2_000_000_000;
/// What counts against a ground beside its world's distance from the map, which is from 0 to 1: that all blocks fall back, and
/// that it is a patch, which may show.
const COST_OF_FALLING_BACK: f64 = 0.2;
const COST_OF_A_PATCH: f64 = 0.03;
/// The rim is joined to plain ground if a first trial is further than this from the map, or shows fewer of its tiles, and joining helps.
const FAR: f64 = 0.38;
const FEW_TILES: f64 = 0.45;
const GAIN_WORTH_NEW_PAIRS: f64 = 0.15;
/// Pieces are made smaller while more of the world than this is a copy.
const MOST_COPIED: f64 = 0.1;
const LEAST_REACH: u8 = 30;

/// A way to make the world, and what a trial of it gave.
struct Attempt {
    example: Example,
    /// Without dead ends.
    rules: Rules,
    ground: Patch,
    world: Patch,
    cost: f64,
}

/// The spec, and its rules with their dead ends. `None` if no ground is found. The author may have `given` one.
pub(super) fn learn(
    content: &Content,
    example: &Example,
    given: Option<&Patch>,
    findings: &mut Findings,
) -> Option<(WorldSpec, Rules)> {
    let (example, mix, commonest) = prepare(content, example);
    let plain = usize::from(example.plain);

    let learner = Learner {
        content,
        mix: &mix,
        commonest: &commonest,
        given,
    };
    let tiles_seen = |attempt: &Attempt| mix::tiles_seen(&content.catalog, &attempt.world.cells);
    let merit = |attempt: &Attempt| tiles_seen(attempt) - attempt.cost;
    let mut best = learner.attempt(example.clone());
    if best
        .as_ref()
        .is_none_or(|strict| strict.cost > FAR || tiles_seen(strict) < FEW_TILES)
    {
        let least = best
            .as_ref()
            .map_or(f64::MIN, |strict| merit(strict) + GAIN_WORTH_NEW_PAIRS);
        if let Some(joined) = learner
            .attempt(with_plain_rim(example, &Side::COMPASS))
            .filter(|joined| merit(joined) > least)
        {
            let name = quoted(content.catalog.tile_of(plain).name());
            let message = format!(
                "the map's rim is joined to plain ground, {name}, because too much of it leads only off the map"
            );
            findings.warning(Code::RimJoined, &content.place, message, "to have only the pairs that you painted, close its coasts, walls and roads within the map");
            best = Some(joined);
        }
    }
    let mut best = best?;
    let spec = learner.calibrate(&mut best);
    warn_if_unlike(content, &best, &mix, findings);
    Some((spec, learner.rules(&best.example)))
}

/// The example with its plain ground, its mix, and the variants by their share of it.
fn prepare(content: &Content, example: &Example) -> (Example, Mix, Vec<usize>) {
    let mut example = example.clone();
    let mix = Mix::of_map(content, &mut example);
    let mut commonest = Vec::from_iter(0..content.rules.variants());
    commonest.sort_by(|&a, &b| mix.share(b).total_cmp(&mix.share(a)));
    let is_plain = |&&variant: &&usize| {
        content.rules.tiles_the_plane(variant) && !content.rules.is_reserved(variant as VariantId)
    };
    example.plain = *commonest.iter().find(is_plain).unwrap_or(&commonest[0]) as VariantId;
    (example, mix, commonest)
}

/// For a map of which much leads only off it, in a world with edges: there it may lead off the world, as a chain hangs from
/// the top of a side view. The layers still need a ground within the bounds.
pub(super) fn learn_with_edges(content: &Content, example: &Example) -> WorldSpec {
    let (example, mix, commonest) = prepare(content, example);
    let size = content.structure.structure.bounds.size;
    let endless = Vec::from_iter(
        Side::COMPASS
            .into_iter()
            .filter(|side| size[usize::from(side.offset().0 == 0)].is_none()),
    );
    let (example, learner) = (
        with_plain_rim(example, &endless),
        Learner {
            content,
            mix: &mix,
            commonest: &commonest,
            given: None,
        },
    );
    let (spec, pieces) = learner.spec(&example, &learner.rules(&example));
    WorldSpec {
        passes: Some(passes(
            &Patch {
                width: 1,
                levels: 1,
                cells: vec![example.plain],
            },
            &pieces,
        )),
        ..spec
    }
}

/// Two cells of plain ground on some sides of each map.  The holes of tiles that were left out stay, so that no house goes without its door.
fn with_plain_rim(mut example: Example, sides: &[Side]) -> Example {
    let (mut is_outside, mut open) = (vec![false; example.cells.len()], vec![0]);
    while let Some(cell) = open.pop() {
        if example.cells.get(cell) == Some(&OFF_THE_MAP)
            && !std::mem::replace(&mut is_outside[cell], true)
        {
            open.extend(Side::COMPASS.map(|side| example.beside(cell, side)));
        }
    }
    for _ in 0..2 {
        let around = example
            .sources()
            .flat_map(|(cell, _)| sides.iter().map(move |&side| (cell, side)))
            .map(|(cell, side)| example.beside(cell, side));
        for cell in Vec::from_iter(around.filter(|&cell| is_outside[cell])) {
            (example.cells[cell], example.log_weights[cell]) =
                (example.plain, -Example::MAX_LOG_WEIGHT);
        }
    }
    example
}

fn warn_if_unlike(content: &Content, attempt: &Attempt, mix: &Mix, findings: &mut Findings) {
    const NOTICEABLE: f64 = 0.1;
    let usable = attempt.rules.everything();
    let mut lost = Vec::from_iter(
        (0..content.rules.variants()).filter(|&variant| !bits::contains(&usable, variant)),
    );
    lost.sort_by(|&a, &b| mix.share(b).total_cmp(&mix.share(a)));
    let share: f64 = lost.iter().map(|&variant| mix.share(variant)).sum();
    let distance = mix.distance(&attempt.world.cells);
    let message = if share > NOTICEABLE {
        let names = and_list(
            lost.iter()
                .map(|&variant| quoted(content.catalog.tile_of(variant).name())),
        );
        format!(
            "{:.0}% of the map can never appear, because it leads only off the map: {names}",
            100.0 * share
        )
    } else if distance > 0.5 {
        format!(
            "the world's mix of tiles is {:.0}% away from the map's",
            100.0 * distance
        )
    } else {
        return;
    };
    findings.warning(Code::UnlikeMap, &content.place, message, "paint each feature whole and away from the edge, with plain ground around it, or learn from fewer layers");
}

struct Learner<'a> {
    content: &'a Content,
    mix: &'a Mix,
    /// The variants, by their share of the map.
    commonest: &'a [usize],
    given: Option<&'a Patch>,
}

impl Learner<'_> {
    fn rules(&self, example: &Example) -> Rules {
        let mut rules = self.content.rules.clone();
        example.allow_pairs(&mut rules);
        rules
    }

    /// With the best of a few grounds.
    fn attempt(&self, example: Example) -> Option<Attempt> {
        let mut rules = self.rules(&example);
        rules.drop_dead_ends();
        let (spec, pieces) = self.spec(&example, &rules);
        let side = OnceCell::new();
        let judged = |ground: Patch| {
            let (world, fell_back) = sized_trial(&spec, &passes(&ground, &pieces), &side);
            let cost = self.mix.distance(&world.cells)
                + COST_OF_FALLING_BACK * fell_back
                + if ground.cells.len() > 1 {
                    COST_OF_A_PATCH
                } else {
                    0.0
                };
            (cost, ground, world)
        };
        let mut tried = Vec::from_iter(
            self.given
                .map_or_else(|| self.plain_grounds(&rules), |given| vec![given.clone()])
                .into_iter()
                .map(judged),
        );
        if self.given.is_none() && tried.iter().all(|(cost, ..)| *cost > NEAR) {
            tried.extend(self.best_patch(&spec.model, &pieces).map(judged));
        }
        if tried.is_empty()
            && let Verdict::Found(ground) = Search::new(&spec.model).find()
        {
            tried.push(judged(ground));
        }
        let (cost, ground, world) = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Attempt {
            example,
            rules,
            ground,
            world,
            cost,
        })
    }

    /// The commonest stack that tiles the plane, and the next if it is not far rarer.
    fn plain_grounds(&self, rules: &Rules) -> Vec<Patch> {
        let plain = Vec::from_iter(
            self.commonest
                .iter()
                .copied()
                .filter(|&variant| {
                    rules.tiles_the_plane(variant) && !rules.is_reserved(variant as VariantId)
                })
                .take(2),
        );
        let is_common =
            |&&variant: &&usize| 4.0 * self.mix.share(variant) >= self.mix.share(plain[0]);
        plain
            .iter()
            .filter(is_common)
            .map(|&variant| Patch {
                width: 1,
                levels: 1,
                cells: vec![variant as VariantId],
            })
            .collect()
    }

    fn best_patch(&self, model: &Model, pieces: &CollageSource) -> Option<Patch> {
        let (board, mut rng) = (
            Board::open((PATCH_SIDE, PATCH_SIDE), 1, (true, true)),
            Rng::new(0, Purpose::Ground, 0, 0),
        );
        let patch = |_| {
            let mut budget = Budget {
                backtracks: REPAIRS_OF_A_PATCH,
                steps: STEPS_FOR_A_PATCH,
            };
            collage(
                model,
                pieces,
                &board,
                &mut vec![0; board.cells.len()],
                &mut rng,
                &mut budget,
                None,
            )
        };
        (0..PATCHES).filter_map(patch).min_by(|a, b| {
            self.mix
                .distance(&a.cells)
                .total_cmp(&self.mix.distance(&b.cells))
        })
    }

    /// Each round favours what the last trial lacked.
    fn calibrate(&self, attempt: &mut Attempt) -> WorldSpec {
        let windows = Windows::of(&attempt.example);
        let (mut round, rounds) = (
            1,
            if attempt.world.width > TRIAL_SIDE {
                2 * CALIBRATIONS
            } else {
                CALIBRATIONS
            },
        );
        loop {
            self.mix.calibrate(
                &mut attempt.example,
                &attempt.world.cells,
                if rounds > CALIBRATIONS { round } else { 1 },
            );
            if windows.share_copied(&attempt.world) > MOST_COPIED {
                attempt.example.reach = (attempt.example.reach / 4 * 3).max(LEAST_REACH);
            }
            let (mut spec, pieces) = self.spec(&attempt.example, &attempt.rules);
            let passes = passes(&attempt.ground, &pieces);
            if round == rounds {
                spec.passes = Some(passes);
                return spec;
            }
            attempt.world = trial(&spec, &passes, attempt.world.width, round).0;
            round += 1;
        }
    }

    /// Each variant weighs as much as its cells of the example.
    fn spec(&self, example: &Example, rules: &Rules) -> (WorldSpec, Arc<CollageSource>) {
        let pieces = CollageSource::new(example.clone(), rules.variants());
        let mut variant_weights = self.content.variant_weights.clone();
        for (variant, own) in variant_weights
            .iter_mut()
            .enumerate()
            .filter(|(_, own)| own.weight > 0.0)
        {
            own.weight = pieces.weight(variant) as f64;
        }
        let model = Model::new(
            rules.clone(),
            Weights::new(&variant_weights, rules.sides().len()),
        );
        (
            WorldSpec {
                variant_weights,
                ..new_spec(self.content, model)
            },
            Arc::new(pieces),
        )
    }
}

fn passes(ground: &Patch, pieces: &Arc<CollageSource>) -> Passes {
    Passes {
        filling: Filling::Collage(pieces.clone()),
        ground: Ground::Repeated(ground.clone()),
        joins: SparseGrid::default(),
        count: PASSES,
        stride: STRIDE,
    }
}

/// A small world, the share of its blocks that fell back, and the steps that it took.
fn trial(spec: &WorldSpec, passes: &Passes, side: usize, seed: u64) -> (Patch, f64, u64) {
    let mut steps = STEPS_FOR_A_TRIAL;
    let (world, blocks) = plain_square(spec, passes, side, seed, &mut steps);
    (world, blocks.fallback_share(), STEPS_FOR_A_TRIAL - steps)
}

/// A trial at a side that the first one sets. A map with few tiles has large features, and needs larger trials. It can also afford them.
fn sized_trial(spec: &WorldSpec, passes: &Passes, known_side: &OnceCell<usize>) -> (Patch, f64) {
    let side = known_side.get().copied().unwrap_or(TRIAL_SIDE);
    let (world, fell_back, steps) = trial(spec, passes, side, 0);
    let is_cheap = steps < STEPS_OF_A_CHEAP_TRIAL;
    if *known_side.get_or_init(|| if is_cheap { 2 * side } else { side }) != side {
        return sized_trial(spec, passes, known_side);
    }
    (world, fell_back)
}
