//! Checks a spec without trusting the searches that made it, or the save that it came from. It
//! shares nothing with the solver.

use super::{Proof, any_order, flaws, slopes};
use crate::{
    generate::{
        Ground, Passes, WorldSpec,
        grid::{CellPos, ChunkPos, Side, Slab, SparseGrid, Window},
        rules::{Rules, VariantId, bits},
        structure::{
            Bounds, Landmark, LandmarkPatch, Pin, Structure, is_one_when_repeated, keeps_joined,
        },
    },
    tileset::Generator,
};

/// Whether a world with this spec cannot fail. What `known` has proved is not proved again.
pub(crate) fn is_proved(spec: &WorldSpec, known: &Proof) -> bool {
    let rules = &spec.model.rules;
    let is_tileable = match &spec.passes {
        Some(_) => ground_holds(spec),
        None => {
            let Structure {
                networks,
                bounds,
                counts,
                ..
            } = &spec.structure;
            let is_known =
                known.generator() == Generator::Wavefront && known.spec().model.rules == *rules;
            networks.is_empty()
                && bounds.is_endless()
                && counts.is_empty()
                && spec.chunk_size % 2 == 1
                && (0..rules.level_count()).all(|level| !bits::is_empty(&rules.drawable(level)))
                && (is_known || any_order::holds(rules))
        }
    };
    let stands = |landmark: &Landmark| {
        landmark
            .patches
            .iter()
            .all(|landmark_patch| landmark_patch_holds(spec, landmark, landmark_patch))
    };
    is_tileable && pins_fit(spec) && spec.structure.landmarks.iter().all(stands)
}

/// Whether the ground covers all of a Layered world, and keeps its bounds, networks and counts.
pub(super) fn ground_holds(spec: &WorldSpec) -> bool {
    let rules = &spec.model.rules;
    let Structure {
        networks,
        bounds,
        counts,
        ..
    } = &spec.structure;
    let Some(Passes { ground, joins, .. }) = &spec.passes else {
        return false;
    };
    if ground
        .patches()
        .iter()
        .flat_map(|patch| &patch.cells)
        .any(|&variant| rules.is_reserved(variant))
        && !bounds.is_finite()
    {
        return false;
    }
    let Ground::Repeated(patch) = ground else {
        return networks.is_empty()
            && bounds.is_endless()
            && counts.is_empty()
            && covers_the_plane(rules, ground);
    };
    let axes = (bounds.size[0].is_none(), bounds.size[1].is_none());
    let slab = Slab::flat(
        Window {
            x: 0,
            y: 0,
            width: patch.width,
            height: patch.height(),
        },
        patch.levels,
    );
    let has_size = bounds
        .size
        .iter()
        .zip([patch.width, patch.height()])
        .all(|(size, own)| size.is_none_or(|size| size as usize == own));
    has_size
        && flaws::when_repeated(rules, patch, axes).is_none()
        && (0..slab.len()).all(|cell| fits_edges(bounds, slab.cell(cell), patch.cells[cell]))
        && networks
            .iter()
            .all(|network| is_one_when_repeated(network, patch, axes))
        && counts.iter().all(|count| {
            bounds.is_finite()
                && count.allows(count.in_cells(&patch.cells))
                && joins.sorted().is_empty()
        })
}

fn fits_edges(bounds: &Bounds, cell: CellPos, variant: VariantId) -> bool {
    bounds
        .limits(cell)
        .all(|set| bits::contains(set, variant.into()))
}

/// Whether a landmark's pins fit each other and, under Layered, its patch has them and can replace the ground.
pub(super) fn landmark_patch_holds(
    spec: &WorldSpec,
    landmark: &Landmark,
    landmark_patch: &LandmarkPatch,
) -> bool {
    let rules = &spec.model.rules;
    let Structure {
        networks,
        bounds,
        counts,
        ..
    } = &spec.structure;
    let site = CellPos::new(landmark_patch.phase.0.into(), landmark_patch.phase.1.into());
    let (passes, patch) = match (&spec.passes, &landmark_patch.patch) {
        (Some(passes), Some((patch, _)))
            if usize::from(landmark_patch.shape) < passes.ground.patches().len() =>
        {
            (passes, patch)
        }
        (None, None) => {
            let pins = SparseGrid::from_iter(
                landmark.pins(landmark_patch, site.with_level(landmark_patch.level.into())),
            );
            return pins
                .sorted()
                .into_iter()
                .all(|(cell, pin)| fits_other_pins(rules, &pins, cell, pin.variant));
        }
        _ => return false,
    };
    let (window, period) = (
        landmark.window(landmark_patch, site.x, site.y),
        spec.period(),
    );
    let one_patch = Window {
        x: 0,
        y: 0,
        width: period.0 as usize,
        height: period.1 as usize,
    };
    if !one_patch.contains(site.x, site.y)
        || spec.height_spec().is_some() && one_patch.overlap(window) != Some(window)
    {
        return false;
    }
    let (slab, ground) = passes.ground.cut(landmark_patch.shape.into(), window);
    let Some(column) = window.index(site) else {
        return false;
    };
    let mut pins = landmark.pins(
        landmark_patch,
        site.with_level(slab.floor(column) + i32::from(landmark_patch.level)),
    );
    pins.all(|(cell, pin)| {
        slab.index(cell)
            .is_some_and(|at| patch.cells[at] == pin.variant)
    }) && flaws::first(rules, &slab, patch).is_none()
        && keeps_joined(networks, bounds, window, &ground, patch)
        && counts
            .iter()
            .all(|count| count.in_cells(&ground.cells) == count.in_cells(&patch.cells))
}

/// Whether the joins cut no network. Those that lie near each other are judged together.
fn joins_keep_networks(spec: &WorldSpec, passes: &Passes) -> bool {
    /// Cells a side. A join is no further from its pin than this, and was judged within one cell more.
    const PAGE: u32 = 32;
    const MOST_CELLS: usize = 1 << 24;
    let Structure {
        networks, bounds, ..
    } = &spec.structure;
    let cells = spec
        .pins
        .sorted()
        .into_keys()
        .chain(passes.joins.sorted().into_keys());
    let mut pages = std::collections::BTreeSet::from_iter(
        cells
            .filter(|_| !networks.is_empty())
            .map(|cell| cell.split(PAGE).0),
    );
    let mut so_far = Passes {
        joins: SparseGrid::default(),
        ..passes.clone()
    };
    while let Some(first) = pages.pop_first() {
        let (mut cluster, mut visited) = (vec![first], 0);
        while let Some(&page) = cluster.get(visited) {
            cluster.extend(
                Window::square(page.x, page.y, 1)
                    .grown(3)
                    .cells()
                    .filter_map(|(x, y)| pages.take(&ChunkPos::new(x, y))),
            );
            visited += 1;
        }
        let corners = cluster
            .iter()
            .flat_map(|page| [(0, 0), (PAGE - 1, PAGE - 1)].map(|corner| page.cell(PAGE, corner)));
        let window = Window::around(corners).map(|window| window.grown(PAGE as usize + 1));
        let Some(window) = window.filter(|window| passes.slab(*window).len() <= MOST_CELLS) else {
            return false;
        };
        let before = so_far.joined_ground(window, None);
        for slab in cluster.iter().map(|page| passes.slab(page.window(PAGE))) {
            for (cell, &variant) in passes.joins.within(&slab) {
                so_far.joins.insert(slab.cell(cell), variant);
            }
        }
        if !keeps_joined(
            networks,
            bounds,
            window,
            &before,
            &so_far.joined_ground(window, None),
        ) {
            return false;
        }
    }
    true
}

/// Whether every pair of tiles that the ground can bring together is allowed.
pub(super) fn covers_the_plane(rules: &Rules, ground: &Ground) -> bool {
    match ground {
        Ground::Repeated(patch) => flaws::when_repeated(rules, patch, (true, true)).is_none(),
        Ground::Sloped(patches) => slopes::all_fit(rules, patches),
    }
}

/// Whether the pins fit each other and, under Layered, the ground with its joins has them and is valid.
pub(super) fn pins_fit(spec: &WorldSpec) -> bool {
    let rules = &spec.model.rules;
    let mut pins = spec
        .pins
        .sorted()
        .into_iter()
        .map(|(cell, pin)| (cell, pin.variant));
    let Some(passes) = &spec.passes else {
        return pins.all(|(cell, variant)| fits_other_pins(rules, &spec.pins, cell, variant));
    };
    let bounds = &spec.structure.bounds;
    let joins = passes
        .joins
        .sorted()
        .into_iter()
        .map(|(cell, &variant)| (cell, variant));
    pins.chain(joins).all(|(cell, variant)| {
        let Some(window) = bounds.clip(Window::at(cell, 1).grown(1)) else {
            return false;
        };
        let (slab, ground) = (spec.slab(window), passes.joined_ground(window, None));
        slab.index(cell).is_some_and(|at| {
            ground.cells[at] == variant
                && flaws::at(rules, &slab, &ground, at).is_none()
                && fits_edges(bounds, cell, variant)
        })
    }) && joins_keep_networks(spec, passes)
}

fn fits_other_pins(
    rules: &Rules,
    pins: &SparseGrid<Pin>,
    cell: CellPos,
    variant: VariantId,
) -> bool {
    let fits = |&side: &Side| {
        let other = pins.get(cell.neighbor(side));
        other.is_none_or(|other| {
            bits::contains(rules.allowed(variant.into(), side), other.variant.into())
        })
    };
    let level = usize::try_from(cell.level).ok();
    let on_level = level.and_then(|level| rules.levels().sets.get(level));
    on_level.is_some_and(|set| bits::contains(set, variant.into()))
        && rules.sides().iter().all(fits)
}
