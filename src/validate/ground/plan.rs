//! How many layers a ground needs, and how large their blocks are, so that it does not show.

use std::collections::HashSet;

use crate::generate::{
    Filling, Ground, Passes, WorldSpec,
    grid::Side,
    plain_square,
    rules::{Patch, bits},
    solve::Model,
};

/// The number of layers and their stride, cheapest first. Large features need large blocks.
const PLANS: [(usize, usize); 3] = [(2, 32), (3, 32), (3, 48)];
/// A block has all levels, so it is kept narrower.
const PLANS_WITH_LEVELS: [(usize, usize); 3] = [(2, 16), (3, 16), (3, 24)];
/// Six patches repeat more than a ground, so they need three layers.
const PLANS_ON_SLOPES: [(usize, usize); 1] = [(3, 16)];
const STEPS: u64 = 700_000_000;
/// Percentages of the way from chance to identical.
const LIVELY: i64 = 10;
const RIGID: i64 = 25;

/// A plainer ground must leave the world this many variants, or as many as the first ground does.
const ENOUGH_VARIANTS: usize = 8;

/// The cheapest plan under which two seeds give unlike worlds, and whether the set is rigid: no plan
/// comes near that. There must be a ground.
///
/// Later grounds are tried because a varied one may have a band that goes all the way round, which
/// no block can remove.
pub(crate) fn plan(spec: &WorldSpec, grounds: &[Ground]) -> (Passes, bool) {
    let model = &*spec.model;
    let shapes = match grounds[0] {
        Ground::Sloped(_) => &PLANS_ON_SLOPES[..],
        Ground::Repeated(_) if model.rules.level_count() > 1 => &PLANS_WITH_LEVELS,
        Ground::Repeated(_) => &PLANS,
    };
    let plan = |ground: &Ground, (count, stride)| Passes {
        filling: Filling::Search,
        ground: ground.clone(),
        joins: Default::default(),
        count,
        stride,
    };
    let plainer = grounds[1..]
        .iter()
        .map(|ground| (plan(ground, shapes[0]), true));
    let plans = shapes
        .iter()
        .map(|&shape| (plan(&grounds[0], shape), false))
        .chain(plainer);
    let (mut steps, mut enough) = (STEPS, ENOUGH_VARIANTS);
    let mut best = None::<(i64, Passes)>;
    for (passes, is_plainer) in plans {
        let worlds =
            [1, 2].map(|seed| plain_square(spec, &passes, passes.stride, seed, &mut steps).0);
        if steps == 0 {
            break;
        }
        let variants = worlds
            .iter()
            .flat_map(|world| &world.cells)
            .collect::<HashSet<_>>()
            .len();
        if !is_plainer {
            enough = enough.min(variants);
        }
        let likeness = likeness(model, &worlds);
        if variants >= enough && best.as_ref().is_none_or(|(best, _)| likeness < *best) {
            best = Some((likeness, passes));
            if likeness <= LIVELY {
                break;
            }
        }
    }
    match best {
        Some((..RIGID, passes)) => (passes, false),
        _ => (plan(&grounds[0], shapes[0]), best.is_some()),
    }
}

/// How far the cells of two worlds agree: 0 by chance, and 100 if they are the same.
fn likeness(model: &Model, [one, other]: &[Patch; 2]) -> i64 {
    // Chance is reckoned level by level, since the bottom may be all rock and the top all air.
    let mut counts = vec![(0, 0); model.rules.variants() * one.levels];
    let (mut agreeing, columns) = (0, (one.cells.len() / one.levels) as i64);
    for ((&a, &b), level) in one
        .cells
        .iter()
        .zip(&other.cells)
        .zip((0..one.levels).cycle())
    {
        counts[usize::from(a) * one.levels + level].0 += 1;
        counts[usize::from(b) * one.levels + level].1 += 1;
        agreeing += i64::from(a == b);
    }
    let by_chance: i64 = counts.iter().map(|(a, b)| a * b).sum();
    (100 * (agreeing * columns - by_chance))
        .checked_div(one.cells.len() as i64 * columns - by_chance)
        .unwrap_or_else(|| {
            // One variant everywhere. Unless its rules force that, it is what the weights ask for.
            let is_forced =
                |&side| bits::count(model.rules.allowed(one.cells[0].into(), side)) == 1;
            let has_others = bits::count(model.rules.on_level(0)) > 1;
            100 * i64::from(has_others && Side::COMPASS.iter().any(is_forced))
        })
}
