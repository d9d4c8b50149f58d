//! A small trial world, which says what will come out: the shares of its terrains, and warnings of
//! floods and of terrains that never appear.

mod census;
mod networks;
mod warnings;

use std::sync::Arc;

use census::Census;

use crate::{
    diagnostic::{Code, Findings, Share},
    generate::{
        ChunkGenerator, Environment, WorldSpec,
        grid::{SparseGrid, Window},
        guide::Source,
        rules::{Patch, bits},
        structure::Structure,
    },
    terrain::{BuiltGuide, Vocabulary},
    tileset::Content,
};

/// These take about a tenth of a second.
const STEPS: u64 = 250_000_000;
const EXTRA_STEPS_FOR_NETWORKS: u64 = 20 * STEPS;
/// The side of the world, at most. Under Wavefront a flood takes long to spread, and a cell is cheap.
const SIDE: usize = 128;
const WAVEFRONT_SIDE: usize = 264;
const WAVEFRONT_CHUNK_SIZE: u32 = 33;
/// A multiple of every stride, and of that size of chunk.
const FAR_FROM_IMAGES: i64 = 33 * 960;
/// Layered land is added a square at a time, until the steps are spent.
const SQUARE: usize = 32;
/// From fewer cells than this, no conclusion is drawn.
const LEAST_CELLS_TO_WARN: usize = 4096;

pub(super) fn run(
    content: &Content,
    spec: &Arc<WorldSpec>,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> Vec<Share> {
    let is_a_games = |source: &Source| matches!(source, Source::Function(_));
    if guide.is_some_and(|built| built.guide.sources.iter().any(is_a_games)) {
        return Vec::new();
    }
    // Pins and chunks of any size would say less of the tileset than of themselves.
    let mut spec = WorldSpec {
        pins: SparseGrid::default(),
        chunk_size: WAVEFRONT_CHUNK_SIZE,
        ..(**spec).clone()
    };
    if let Some(passes) = &mut spec.passes {
        passes.joins = SparseGrid::default();
    }
    // A large finite map would take too long to make whole.
    spec.structure.landmarks.clear();
    if spec.structure.binds_whole_map() && spec.period().0 * spec.period().1 > (SIDE * SIDE) as i64
    {
        spec.structure = Structure {
            bounds: spec.structure.bounds,
            ..Structure::default()
        };
    }
    let generator = ChunkGenerator::new(Environment::new(Arc::new(spec), 0));
    // The shares of noise are those beyond any image, and an image begins at the origin.
    let is_of_noise = guide.is_some_and(|built| built.shares.is_some());
    let parts = generate(&generator, if is_of_noise { -FAR_FROM_IMAGES } else { 0 });
    if parts.is_empty() {
        return Vec::new();
    }
    findings.extend(networks::warnings(content, &generator, &parts));
    // In a side view, the sky is meant to take nearly everything.
    let may_warn = content.structure.needs_size.iter().all(Option::is_none)
        && parts.iter().map(|(window, _)| window.area()).sum::<usize>() >= LEAST_CELLS_TO_WARN
        && content.rules.is_flat();

    let mut shares = match guide {
        // Learning has said what there is to warn of.
        None if content.catalog.palette.is_some() => census::beside_the_map(content, &parts),
        Some(built) if !built.guide.terrains.is_empty() => {
            let (shares, followed) = census::of_guide(built, &generator.environment, &parts);
            if may_warn && content.biomes.list.is_empty() {
                findings.extend(warnings::unfollowed(built, &followed));
            }
            shares
        }
        _ => {
            let vocabulary = Vocabulary::new(content);
            let counts = census::counts(&parts, content.rules.variants());
            let censuses = Vec::from_iter(
                [
                    Census::by_labels(&vocabulary, &counts),
                    Some(Census::by_tiles(&vocabulary, &counts)),
                ]
                .into_iter()
                .flatten(),
            );
            findings.extend(warnings::lost(&vocabulary, &censuses[0]));
            // Biomes are meant to favour some tiles, and a small world has only a few of them.
            let is_explained = findings.has(Code::Rigid) || findings.has(Code::Flood);
            if may_warn && content.biomes.list.is_empty() && !is_explained {
                findings.extend(
                    censuses
                        .iter()
                        .find_map(|census| warnings::flood(content, census)),
                );
            }
            censuses[0].shares()
        }
    };
    shares.sort_by(|a, b| b.seen.total_cmp(&a.seen));
    shares
}

/// Some windows of the world to the north-east of a point on the diagonal, with their tiles.
fn generate(generator: &ChunkGenerator, corner: i64) -> Vec<(Window, Patch)> {
    let spec = &generator.environment.spec;
    let narrowed = |side: usize| side / spec.model.rules.level_count().isqrt();
    if spec.passes.is_none() {
        let window = Window::square(
            corner,
            corner,
            narrowed(WAVEFRONT_SIDE) / bits::words_for(spec.model.rules.variants()).isqrt().min(2),
        );
        return vec![(window, generator.window(window))];
    }
    // A network that is hard to join is the one to warn of, so it gets the time for one square.
    let extra = if spec.structure.networks.is_empty() {
        0
    } else {
        EXTRA_STEPS_FOR_NETWORKS
    };
    generator.limit_steps(STEPS + extra);
    let mut squares =
        Vec::from_iter(Window::square(0, 0, (narrowed(SIDE) / SQUARE).max(1)).cells());
    squares.sort_by_key(|&(x, y)| x.max(y));
    let mut parts = Vec::new();
    for (x, y) in squares {
        let [west, south] = spec
            .structure
            .bounds
            .size
            .map(|size| size.map_or(corner, |_| 0));
        let Some(window) = spec.structure.bounds.clip(Window::square(
            west + x * SQUARE as i64,
            south + y * SQUARE as i64,
            SQUARE,
        )) else {
            continue;
        };
        let patch = generator.window(window);
        if generator.steps_left() == 0 {
            break;
        }
        parts.push((window, patch));
        if generator.steps_left() <= extra {
            break;
        }
    }
    parts
}
