//! The grounds of a side view: *bands* of the map's full height that repeat east and west.
//!
//! A band is a run of the map's columns whose last may be followed by its first. If the map has
//! none, the run that comes nearest has its joint mended. A column that is put together from
//! the commonest tile of each row is tried too, since every painted one may have a bridge or a rock.

use std::{cmp::Reverse, collections::BTreeMap};

use super::{
    closing::Closer,
    grounds::{MapGround, cut},
};
use crate::{
    check::flaws,
    generate::{
        fill::OFF_THE_MAP,
        grid::{Side, Window},
        rules::{Patch, Rules, VariantId, bits},
    },
    tileset::LearntMap,
};

/// So many bands are tried as the ground, and so many runs are mended in the hope of one.
const CANDIDATES: usize = 4;
const MENDED_RUNS: usize = 12;
/// The widest band, and the narrowest that has room to be mended, in cells.
const MOST_WIDTH: usize = 128;
const LEAST_MENDED_WIDTH: usize = 12;
/// The longest period of a backdrop, such as a row of clouds, in cells.
const MOST_PERIOD: usize = 48;

/// A run of columns of one map.
struct Run {
    window: Window,
    /// The rows in which its last cell may not be followed by its first.
    flaws: usize,
}

/// Some bands, the likeliest first. There may be none.
pub(super) fn find(map: &LearntMap, rules: &Rules, closer: &Closer) -> Vec<MapGround> {
    let period = backdrop_period(map, rules);
    let mut grounds = of_period(map, rules, closer, period);
    if grounds.is_empty() && period > 1 {
        grounds = of_period(map, rules, closer, 1);
    }
    if let Some(patch) = plainest_column(map, rules)
        && grounds.iter().all(|ground| ground.patch != patch)
    {
        grounds.push(MapGround::free(patch));
    }
    grounds
}

/// The column that may lie beside itself and has in each row what the map has most of there, as far
/// as the rules allow. It is found by Viterbi's algorithm, and need not be on the map.
fn plainest_column(map: &LearntMap, rules: &Rules) -> Option<Patch> {
    let drawable = rules.drawable(0);
    // For each variant that the last row can have, the best column up to it, and that one's score.
    let mut columns = vec![(Vec::<VariantId>::new(), 0)];
    for row in 0..map.side_view_height()? {
        let mut counts = BTreeMap::<usize, usize>::new();
        for whole in map.maps.iter().filter(|whole| row < whole.height) {
            let first = (whole.y as usize + row) * map.example.width as usize + whole.x as usize;
            for &variant in map.example.cells[first..first + whole.width]
                .iter()
                .filter(|&&variant| variant != OFF_THE_MAP)
            {
                *counts.entry(variant.into()).or_default() += 1;
            }
        }
        let extended = |(variant, count): (usize, usize)| {
            let may_lie_below = |below: &VariantId| {
                bits::contains(rules.allowed(variant, Side::South), usize::from(*below))
            };
            let fitting = columns
                .iter()
                .filter(|(column, _)| column.last().is_none_or(may_lie_below));
            let (column, score) = fitting.max_by_key(|(_, score)| score)?;
            Some((
                [&column[..], &[variant as VariantId]].concat(),
                score + count,
            ))
        };
        counts.retain(|&variant, _| {
            bits::contains(&drawable, variant)
                && bits::contains(rules.allowed(variant, Side::East), variant)
        });
        columns = counts.into_iter().filter_map(extended).collect();
    }
    let (column, _) = columns.into_iter().max_by_key(|&(_, score)| score)?;
    Some(Patch::flat(1, column))
}

/// Bands whose width is a multiple of `period`.
fn of_period(map: &LearntMap, rules: &Rules, closer: &Closer, period: usize) -> Vec<MapGround> {
    let runs = runs(map, rules, period);
    let drawable = rules.drawable(0);
    let as_ground = |patch: Patch, west: i64| MapGround {
        patch: patch.cut(patch.window().moved(map.maps[0].x - west, 0)),
        period: [period as u16, 1],
    };

    // Each band, with how often it is painted and where first.
    let mut bands = BTreeMap::<Vec<VariantId>, (usize, Window)>::new();
    for run in runs.iter().take_while(|run| run.flaws == 0) {
        if bands.len() >= CANDIDATES && run.window.width > runs[0].window.width {
            break;
        }
        if let Some(patch) = cut(map, run.window, &drawable) {
            bands.entry(patch.cells).or_insert((0, run.window)).0 += 1;
        }
    }
    let mut bands = Vec::from_iter(bands);
    bands.sort_by_key(|&(_, (count, window))| (window.width, Reverse(count)));
    let mut grounds = Vec::new();
    for (cells, (_, window)) in bands.into_iter().take(CANDIDATES) {
        let width = window.width;
        grounds.push(as_ground(Patch::flat(width, cells), window.x));
    }
    if !grounds.is_empty() {
        return grounds;
    }

    let roomy = runs
        .iter()
        .filter(|run| run.window.width >= LEAST_MENDED_WIDTH);
    for run in roomy.take(MENDED_RUNS) {
        if let Some((patch, west)) = closer.mend_joint(run.window)
            && flaws::when_repeated(rules, &patch, (true, false)).is_none()
        {
            return vec![as_ground(patch, west)];
        }
    }
    Vec::new()
}

/// The last resort for a side view that has no band: allows the pairs at the joint of the run that
/// comes nearest. Returns a stack of one such pair.
pub(super) fn join_ends(map: &LearntMap, rules: &mut Rules) -> Option<usize> {
    let drawable = rules.drawable(0).into_owned();
    let runs = runs(map, rules, 1);
    let patch = runs
        .iter()
        .find_map(|run| cut(map, run.window, &drawable))?;
    let mut joined = None;
    for row in patch.cells.chunks(patch.width) {
        let (first, last) = (usize::from(row[0]), usize::from(row[patch.width - 1]));
        if !bits::contains(rules.allowed(last, Side::East), first) {
            rules.allow(last, Side::East, first);
            joined = Some(first);
        }
    }
    joined
}

/// The runs of the highest maps whose width is a multiple of `period`. Those with the fewest flaws
/// come first, and of those the narrowest.
fn runs(map: &LearntMap, rules: &Rules, period: usize) -> Vec<Run> {
    let example = &map.example;
    let at = |x: i64, y: i64| example.cells[(y * i64::from(example.width) + x) as usize];
    let mut runs = Vec::new();
    for &whole in map
        .maps
        .iter()
        .filter(|whole| Some(whole.height) == map.side_view_height())
    {
        for width in (period..=whole.width.min(MOST_WIDTH)).step_by(period) {
            for x in whole.x..=whole.x + (whole.width - width) as i64 {
                let is_flawed = |&y: &i64| {
                    let (first, last) = (at(x, y), at(x + width as i64 - 1, y));
                    first.max(last) == OFF_THE_MAP
                        || !bits::contains(rules.allowed(last.into(), Side::East), first.into())
                };
                runs.push(Run {
                    window: Window { x, width, ..whole },
                    flaws: (whole.y..whole.y + whole.height as i64)
                        .filter(is_flawed)
                        .count(),
                });
            }
        }
    }
    runs.sort_by_key(|run| (run.flaws, run.window.width));
    runs
}

/// The period of what repeats all along the map and cannot be shifted, or 1 if nothing does.
fn backdrop_period(map: &LearntMap, rules: &Rules) -> usize {
    let example = &map.example;
    let is_patterned = |variant: VariantId| {
        !bits::contains(rules.allowed(variant.into(), Side::East), variant.into())
    };
    let width = example.width as usize;
    let repeating_rows = |period: usize| {
        let repeats = |row: &&[VariantId]| {
            let painted = row
                .iter()
                .filter(|&&variant| variant != OFF_THE_MAP)
                .count();
            let pairs = row.iter().zip(&row[period.min(width)..]);
            let again = pairs
                .filter(|&(&own, &other)| own == other && own != OFF_THE_MAP && is_patterned(own));
            painted >= 2 * period && 2 * again.count() > painted - period
        };
        example.cells.chunks(width).filter(repeats).count()
    };
    (1..=MOST_PERIOD)
        .min_by_key(|&period| Reverse(repeating_rows(period)))
        .unwrap_or(1)
}
