//! The proof for a Layered world with networks or bounds: a ground that keeps them.
//!
//! Along an endless axis the ground repeats, and each network goes once round it. A finite map's ground is a
//! whole map, which serves for any seed that fails.

use super::{ground, guide, layered, learn, recheck};
use crate::{
    diagnostic::{Code, Finding, Findings, and_list},
    generate::{
        Filling, Ground, MOST_IN_ONE_BLOCK, Passes, WorldSpec,
        grid::{Slab, SparseGrid},
        math::random::{Purpose, Rng},
        plain_square,
        rules::{Patch, VariantId, bits},
        solve::{Board, Cell, Model, narrow},
        structure::{Bounds, Islands, Structure, Unmet, is_one_when_repeated},
    },
    terrain::BuiltGuide,
    tileset::{Content, Learnt, Named, WrittenGround, WrittenStructure},
    validate::new_spec,
};
mod lacks;
mod whole;

pub(super) use whole::with_pins;

const PASSES: usize = 3;
const STRIDE: usize = 32;
/// A network that free solving leaves this rare has its ways further apart, in larger blocks.
const SPARSE: f64 = 0.06;
const DENSE: f64 = 0.25;
const SPARSE_STRIDE: usize = 48;
const PERIOD: usize = 24;
const SPARSE_PERIOD: usize = 44;
/// The best of so many grounds is taken, if they are found within so many tries.
const CANDIDATES: usize = 12;
const TRIES: usize = 160;
const TRIES_FOR_A_FINITE_MAP: usize = 12;
const STEPS: u64 = 4_000_000_000;
/// Once there is a ground, a better one is worth this much.
const STEPS_FOR_A_BETTER: u64 = 300_000_000;

/// Unless it returns the spec, an error says why not.
pub(super) fn prove(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> Option<WorldSpec> {
    let structure = &content.structure.structure;
    if !has_needed_bounds(&content.structure, findings) {
        return None;
    }
    // These have been refused. A search would be long, and could only add a finding that misleads.
    if content.rules.loops() && !(structure.networks.is_empty() && structure.counts.is_empty()) {
        return None;
    }
    if let Some(number) = structure.counts.iter().position(|count| {
        u64::from(count.least)
            > structure
                .bounds
                .size
                .iter()
                .flatten()
                .map(|&size| u64::from(size))
                .product::<u64>()
                * content.rules.level_count() as u64
    }) {
        findings.push(lacks::explain(
            content,
            &content.rules,
            Failure::Unmet(Unmet::Count(number)),
        ));
        return None;
    }
    let mut spec = if structure.bounds.is_endless() {
        layered::prove(content, guide, findings)?
    } else {
        bounded_spec(content, guide, findings)
    };
    let needs_own_ground = !structure.bounds.is_endless() || !structure.networks.is_empty();
    // Its heights have been refused.
    if needs_own_ground && content.height_spec.is_some() {
        return None;
    }
    if needs_own_ground {
        let passes = plan(content, &spec, guide.is_some())
            .map_err(|failure| findings.push(lacks::explain(content, &spec.model.rules, failure)))
            .ok()?;
        spec.passes = Some(passes);
    }
    spec.structure = structure.clone();
    // The search is intricate, so its word is not taken.
    if !recheck::ground_holds(&spec) {
        findings.push(lacks::explain(content, &spec.model.rules, Failure::NoMap));
        return None;
    }
    Some(spec)
}

pub(super) fn needs_layered(features: &[Named]) -> Finding {
    let names = and_list(features.iter().map(|feature| feature.name.clone()));
    let message = format!(
        "{names} {} the Layered generator",
        if features.len() == 1 { "needs" } else { "need" }
    );
    Finding::error(
        Code::NeedsLayered,
        &features[0].place,
        message,
        "choose that generator in the tileset:",
    )
    .with_suggestion("generator: Layered,".into())
    .with_note("Wavefront draws each cell once and never looks ahead")
}

/// Reports what has no meaning along an endless axis. `solve` takes all of it, since its region is the bounds.
pub(super) fn has_needed_bounds(written: &WrittenStructure, findings: &mut Findings) -> bool {
    let bounds = &written.structure.bounds;
    let mut needs = Vec::new();
    for ((need, size), axis) in written
        .needs_size
        .iter()
        .zip(bounds.size)
        .zip(["width", "height"])
    {
        needs.extend(need.iter().filter(|_| size.is_none()).map(|need| {
            (
                need.name.clone(),
                &need.place,
                format!("a {axis}"),
                format!("{axis}: 40"),
            )
        }));
    }
    needs.extend(
        written
            .needs_any_size
            .iter()
            .filter(|_| bounds.is_endless())
            .map(|need| {
                (
                    need.name.clone(),
                    &need.place,
                    "a width or a height".into(),
                    "width: 64, height: 40".into(),
                )
            }),
    );
    needs.extend(
        written
            .counts
            .first()
            .filter(|_| !bounds.is_finite())
            .map(|count| {
                (
                    format!("the count of {}", count.name),
                    &count.place,
                    "a width and a height".into(),
                    "width: 64, height: 40".into(),
                )
            }),
    );
    for (what, place, size, example) in &needs {
        findings.error(
            Code::BadBounds,
            place,
            format!("{what} needs a world with {size}, but this one is endless"),
            format!("give it bounds, as in `bounds: ({example})`"),
        );
    }
    needs.is_empty()
}

/// A tile that can be in no endless world may still lie at an edge, so it is dropped only if a learnt world does well without it.
fn bounded_spec(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> WorldSpec {
    if (content.learnt.is_some() || content.is_volume) && content.structure.rims.is_empty() {
        let mut own = Findings::default();
        let endless = layered::prove(content, None, &mut own);
        let has_lost_much = own.has(Code::RimJoined) || own.has(Code::UnlikeMap);
        match (endless, &content.learnt) {
            (Some(spec), _) if !has_lost_much => {
                findings.extend(own.into_sorted());
                return spec;
            }
            (_, Some(Learnt::Map { example, .. })) => {
                return learn::learn_with_edges(content, example);
            }
            _ => {}
        }
    }
    let mut spec = new_spec(
        content,
        Model::new(content.rules.clone(), content.weights()),
    );
    spec.passes = guide.and_then(|guide| guide::plain_passes(guide, &spec.model));
    spec
}

/// How much of the free world its networks take.
#[derive(Clone, Copy, PartialEq)]
enum Density {
    Sparse,
    Usual,
    Dense,
}

/// Why no ground was found.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// The rules and the edges alone gave no map.
    NoMap,
    Impossible,
    Unmet(Unmet),
    /// The author's ground does not keep the network with this number.
    GivenGround(usize),
}

/// `free` is the world without its structure. If it has layers, the new ones are like them.
fn plan(content: &Content, free: &WorldSpec, is_guided: bool) -> Result<Passes, Failure> {
    let structure = &content.structure.structure;
    let like = free.passes.as_ref();
    let is_endless = structure.bounds.is_endless();
    let world = like.filter(|_| is_endless && !is_guided).map(|passes| {
        plain_square(free, passes, 2 * STRIDE, 0, &mut { STEPS_FOR_A_BETTER })
            .0
            .cells
    });
    let shares = Vec::from_iter(world.iter().flat_map(|world| {
        structure
            .networks
            .iter()
            .map(|network| network.size_in(world) as f64 / world.len() as f64)
    }));
    let is_sparse = is_endless
        && free.model.rules.level_count() == 1
        && shares.iter().all(|&share| share < SPARSE);
    let density = if is_sparse {
        Density::Sparse
    } else if shares.iter().any(|&share| share > DENSE) {
        Density::Dense
    } else {
        Density::Usual
    };
    let old_ground = like.map(|passes| &passes.ground.patches()[0]);
    let ground = match (&content.ground, old_ground) {
        (Some(WrittenGround::Given { .. }), Some(given)) => match structure
            .networks
            .iter()
            .position(|network| !is_one_when_repeated(network, given, (true, true)))
        {
            Some(number) => return Err(Failure::GivenGround(number)),
            None => given.clone(),
        },
        // A guide or a map shows best over the plain ground that was chosen for it.
        _ => find_ground(
            &free.model,
            structure,
            old_ground,
            is_guided || like.is_some_and(Passes::is_collage),
            density,
        )?,
    };
    let least_stride = if is_sparse {
        SPARSE_STRIDE
    } else if free.model.rules.level_count() > 1 {
        24
    } else {
        STRIDE
    };
    let is_one_block = structure
        .bounds
        .size
        .iter()
        .all(|size| size.is_some_and(|size| size <= MOST_IN_ONE_BLOCK));
    Ok(Passes {
        filling: like.map_or(Filling::Search, |passes| passes.filling.clone()),
        ground: Ground::Repeated(ground),
        joins: SparseGrid::default(),
        count: if is_one_block { 1 } else { PASSES },
        stride: like.map_or(0, |passes| passes.stride).max(least_stride),
    })
}

fn find_ground(
    model: &Model,
    structure: &Structure,
    old: Option<&Patch>,
    prefers_old: bool,
    density: Density,
) -> Result<Patch, Failure> {
    let bounds = &structure.bounds;
    let (mut rng, mut steps, mut found, mut failure) = (
        Rng::new(0, Purpose::Ground, 2, 0),
        STEPS,
        Vec::new(),
        Failure::Impossible,
    );
    let sizes = sizes(
        bounds,
        old,
        if density == Density::Sparse {
            SPARSE_PERIOD
        } else {
            PERIOD
        },
    );
    let islands = if bounds.is_finite() || density == Density::Dense {
        Islands::Balanced
    } else {
        Islands::Erased
    };
    let (tries, wanted) = if bounds.is_finite() {
        (TRIES_FOR_A_FINITE_MAP, 1)
    } else {
        (TRIES, CANDIDATES)
    };
    let (mut size, mut way) = (0, 0);
    for attempt in 0..tries {
        let mut board = Board::open(
            sizes[size % sizes.len()],
            model.rules.level_count(),
            (bounds.size[0].is_none(), bounds.size[1].is_none()),
        );
        bounds.confine(&mut board, &model.rules);
        if let Some(old) = old.filter(|_| prefers_old) {
            board.preferred = old.cut(board.slab.window).cells;
        }
        if !found.is_empty() && structure.networks.is_empty() {
            begin_in_the_middle(model, &mut board, &mut rng);
        }
        if bounds.is_finite() {
            steps = steps.max(whole::steps_for(model, &board) / (1 << attempt));
        }
        // Straight ways are the sparsest, and would show most, so the first way of leading them that works is kept.
        if found.is_empty() {
            way = attempt;
        }
        match whole::fill(
            model,
            structure,
            board,
            (way, islands),
            &mut rng,
            &mut steps,
        ) {
            Ok(ground) => {
                found.push(ground);
                steps = steps.min(STEPS_FOR_A_BETTER);
            }
            Err(reason) => {
                // What got furthest says most.
                if !matches!(
                    (failure, reason),
                    (Failure::Unmet(_), _) | (_, Failure::Impossible)
                ) {
                    failure = reason;
                }
                size += usize::from(
                    found.is_empty() && (attempt % 4 == 3 || matches!(reason, Failure::Impossible)),
                );
            }
        }
        if found.len() == wanted
            || steps == 0
            || bounds.is_finite() && matches!(failure, Failure::Impossible) && found.is_empty()
        {
            break;
        }
    }
    // More of a network than the world has would show as a grid. Otherwise the ground is varied, since little grows on a plain one.
    let size_of_networks = |ground: &Patch| {
        structure
            .networks
            .iter()
            .map(|network| network.size_in(&ground.cells))
            .sum::<usize>()
    };
    found
        .into_iter()
        .min_by_key(|ground| {
            (
                if density == Density::Dense {
                    0
                } else {
                    size_of_networks(ground)
                },
                std::cmp::Reverse(ground::variety(ground)),
            )
        })
        .ok_or(failure)
}

/// A search begins at the edges, and so would put a horizon there.
fn begin_in_the_middle(model: &Model, board: &mut Board, rng: &mut Rng) {
    let Slab { window, levels, .. } = board.slab;
    let cell = (window.height / 2 * window.width + window.width / 2) * levels;
    let open = Vec::from_iter(
        narrow(model, board)
            .iter()
            .flat_map(|open| bits::members(open.row(cell))),
    );
    if let Some(&variant) = open.get(rng.index(open.len())) {
        board.cells[cell] = Cell::Given(variant as VariantId);
    }
}

/// The sizes to try in turn. Some sets repeat only with the period of their old ground.
fn sizes(bounds: &Bounds, old: Option<&Patch>, period: usize) -> Vec<(usize, usize)> {
    let mut sides = Vec::from_iter(8..=Patch::MAX_PERIOD);
    sides.sort_by_key(|side| (side.abs_diff(period), *side));
    let mut sizes = Vec::from_iter(sides.into_iter().map(|side| (side, side)));
    sizes.splice(
        1..1,
        old.map(|old| {
            (
                period.next_multiple_of(old.width),
                period.next_multiple_of(old.height()),
            )
        })
        .into_iter()
        .chain([(12, 12)]),
    );
    let bounded = |length: usize, size: Option<u32>| size.map_or(length, |size| size as usize);
    sizes
        .into_iter()
        .map(|(width, height)| {
            (
                bounded(width, bounds.size[0]),
                bounded(height, bounds.size[1]),
            )
        })
        .collect()
}
