//! A preview of an accepted tileset: what a small trial world is made of, and what its author will
//! hardly have meant.
//!
//! A proof says that the world cannot fail, not that it is any good. One terrain may flood it, a
//! guide may be impossible to follow, and a network may fill it or make it repeat. Those show only
//! in generated land. The preview gives warnings and the report's shares, and never refuses.
//!
//! | Module | Judges |
//! |---|---|
//! | `census`, `floods` | A world without a guide, by its labels or tiles |
//! | `guided` | A guided world, against its wishes |
//! | `maps` | The world of a painted map, against its quilt |
//! | `networks` | What keeping a network joined has done to the world |

mod census;
mod floods;
mod guided;
mod maps;
mod networks;

use census::Census;

use crate::{
    diagnostic::{Code, Findings, Share},
    generate::{WorldSpec, grid::Window, guide::Source, rules::bits},
    terrain::{BuiltGuide, Vocabulary},
    tileset::Content,
    trial::{Trial, TrialScope, TrialWorld},
};

const SEED: u64 = 0;
/// The budget of the trial, which takes about a tenth of a second.
const STEPS: u64 = 250_000_000;
/// A network that is hard to join is the one to warn of, so it gets the time to finish a square.
const OVERTIME_FOR_NETWORKS: u64 = 20 * STEPS;
/// The same holds for a map that is hard to mend.
const OVERTIME_FOR_MAPS: u64 = 16 * STEPS;
/// The greatest side of a flat Layered trial, in cells.
const LAYERED_SIDE: usize = 128;
/// Layered land is added a square of this side at a time, until the steps are spent.
const SQUARE_SIDE: usize = 32;
/// Under Wavefront a flood takes long to spread, and a cell is cheap.
const WAVEFRONT_SIDE: usize = 264;
/// How far south-west of the origin a trial lies beyond any image of a guide. It is a multiple of
/// every stride, and of the chunk size of trials.
const FAR_FROM_IMAGES: i64 = 33 * 960;
/// From fewer columns than this, no conclusion is drawn.
const LEAST_COLUMNS_TO_WARN: usize = 4096;

/// Runs the trial and adds its warnings. Returns the shares of the world's terrains or tiles, the
/// largest first. There are none if a game's function guides the world, since the trial cannot ask
/// it, or if not even one square was finished.
pub(crate) fn preview(
    content: &Content,
    spec: &WorldSpec,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> Vec<Share> {
    let is_function = |source: &Source| matches!(source, Source::Function(_));
    if guide.is_some_and(|built| built.guide.sources.iter().any(is_function)) {
        return Vec::new();
    }
    // The shares of noise hold beyond any image, and an image begins at the origin.
    let is_of_noise = guide.is_some_and(|built| built.shares.is_some());
    let corner = if is_of_noise { -FAR_FROM_IMAGES } else { 0 };
    let is_map = content.learnt_map().is_some();
    let windows = if is_map {
        maps::windows(spec)
    } else {
        windows_from(corner, spec)
    };
    let overtime = if is_map {
        OVERTIME_FOR_MAPS
    } else if spec.structure.networks.is_empty() {
        0
    } else {
        OVERTIME_FOR_NETWORKS
    };
    let trial = Trial {
        spec,
        scope: TrialScope::World {
            windows: &windows,
            overtime,
        },
        seed: SEED,
        steps: STEPS,
    };
    let mut world = trial.run();
    if world.windows.is_empty() {
        return Vec::new();
    }
    if is_map {
        // The later window has the earlier in it.
        world.windows.drain(..world.windows.len() - 1);
        findings.extend(maps::warnings(content, spec, &world));
    }
    findings.extend(networks::warnings(content, spec, &world));

    let mut shares = match guide {
        None if is_map => census::shares_beside_map(content, &world),
        Some(built) if !built.guide.terrains.is_empty() => {
            let tally = guided::GuideTally::of(&built.guide, &world);
            if is_telling(content, &world) {
                findings.extend(tally.unfollowed(built));
            }
            tally.shares(built)
        }
        _ => judge_unguided(content, &world, findings),
    };
    shares.sort_by(|a, b| b.seen.total_cmp(&a.seen));
    shares
}

/// The windows to generate, to the north-east of the cell (`corner`, `corner`). Along a bounded
/// axis they begin at the world's edge instead.
fn windows_from(corner: i64, spec: &WorldSpec) -> Vec<Window> {
    let rules = &spec.model.rules;
    // With more levels the trial is narrower, so that it has about as many cells.
    let narrowed = |side: usize| side / rules.level_count().isqrt();
    if spec.passes.is_none() {
        // Each cell of a large set costs more.
        let divisor = bits::words_for(rules.variants()).isqrt().min(2);
        return vec![Window::square(
            corner,
            corner,
            narrowed(WAVEFRONT_SIDE) / divisor,
        )];
    }

    let squares_per_side = (narrowed(LAYERED_SIDE) / SQUARE_SIDE).max(1);
    let mut squares = Vec::from_iter(Window::square(0, 0, squares_per_side).cells());
    // Ring by ring, so that the world is compact wherever the steps end.
    squares.sort_by_key(|&(x, y)| x.max(y));
    let bounds = &spec.structure.bounds;
    let [west, south] = bounds.size.map(|size| size.map_or(corner, |_| 0));
    let side = SQUARE_SIDE as i64;
    let window =
        |(x, y): (i64, i64)| Window::square(west + x * side, south + y * side, SQUARE_SIDE);
    squares
        .into_iter()
        .filter_map(|square| bounds.clip(window(square)))
        .collect()
}

/// Whether lopsided shares in this trial say that something is wrong.
///
/// They do not if the trial is small. They do not with levels or in a side view, where the sky is
/// meant to take nearly everything. And they do not with biomes, which are meant to prefer some
/// tiles, and of which a small world has only a few.
fn is_telling(content: &Content, world: &TrialWorld) -> bool {
    let columns: usize = world.windows.iter().map(|each| each.window.area()).sum();
    let is_side_view = content.structure.needs_size.iter().any(Option::is_some);
    columns >= LEAST_COLUMNS_TO_WARN
        && content.rules.axes().is_planar()
        && !is_side_view
        && content.biomes.list.is_empty()
}

/// Warns of lost terrains and floods, and returns the shares of the set's labels if they are
/// terrains, or else of its tiles.
fn judge_unguided(content: &Content, world: &TrialWorld, findings: &mut Findings) -> Vec<Share> {
    let vocabulary = Vocabulary::new(content);
    let counts = census::variant_counts(content, world);
    let by_labels = Census::by_labels(&vocabulary, &counts);
    let by_tiles = Census::by_tiles(&vocabulary, &counts);
    let main = by_labels.as_ref().unwrap_or(&by_tiles);
    findings.extend(floods::lost_terrains(&vocabulary, main));

    let is_explained = findings.has(Code::Rigid) || findings.has(Code::Flood);
    if is_telling(content, world) && !is_explained {
        // One tile can flood a world whose labels are in balance, such as a crossing of two.
        let mut censuses = by_labels.iter().chain([&by_tiles]);
        findings.extend(censuses.find_map(|census| floods::flood(content, census)));
    }
    main.shares()
}
