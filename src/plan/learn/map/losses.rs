//! Finds the regions and the levels of a map that cannot be joined to its ground, and the
//! motifs that it has only in part.

use std::{cmp::Reverse, collections::BTreeMap};

use super::{grounds::MapGround, survival};
use crate::{
    generate::{
        fill::Example,
        grid::{CellPos, Side},
        rules::{Rules, bits},
    },
    plan::LostRegion,
    tileset::LearntMap,
};

/// A region is worth a warning if it has so many cells.
const LEAST_CELLS: usize = 12;
/// A level is lost if its regions that are lost have this percentage of its cells.
const PERCENT_OF_A_LOST_LEVEL: usize = 80;

/// The regions that are `wanted` and not `kept` because of variants that are lost, the largest first.
/// Regions that are named by the same variant are one, unless a whole level is lost.
pub(super) fn find(
    map: &LearntMap,
    rules: &Rules,
    ground: &MapGround,
    wanted: &Example,
    kept: &Example,
    is_lost: impl Fn(usize) -> bool,
) -> Vec<LostRegion> {
    let is_whole = |cell: usize| {
        [&map.cut_off, &map.unpainted, &map.unseen_walls]
            .iter()
            .all(|cells| cells.binary_search(&cell).is_err())
    };
    let missing = wanted.regions(
        |cell| kept.cells[cell] != wanted.cells[cell] && is_whole(cell),
        |_, _| true,
    );
    let large = missing.iter().filter(|cells| cells.len() >= LEAST_CELLS);
    let mut regions =
        Vec::from_iter(large.filter_map(|cells| describe(map, rules, ground, cells, &is_lost)));
    regions.sort_by_key(|region| Reverse(region.cells));

    let mut merged: Vec<LostRegion> = Vec::new();
    for region in regions {
        match merged
            .iter_mut()
            .find(|larger| larger.variant == region.variant && region.whole_levels.is_empty())
        {
            Some(larger) => larger.cells += region.cells,
            None => merged.push(region),
        }
    }
    merged
}

/// `None` if no variant of the cells is lost.
fn describe(
    map: &LearntMap,
    rules: &Rules,
    ground: &MapGround,
    cells: &[usize],
    is_lost: impl Fn(usize) -> bool,
) -> Option<LostRegion> {
    let example = &map.example;
    let mut by_variant = BTreeMap::<usize, Vec<usize>>::new();
    for &cell in cells {
        by_variant
            .entry(example.cells[cell].into())
            .or_default()
            .push(cell);
    }
    by_variant.retain(|&variant, _| is_lost(variant));
    let (variant, own_cells) = by_variant
        .into_iter()
        .max_by_key(|(_, cells)| cells.len())?;
    let is_lost_whole = |&level: &usize| {
        let window = map.levels[level].window;
        let within = cells
            .iter()
            .filter(|&&cell| window.index(example.position(cell)).is_some());
        100 * within.count() >= PERCENT_OF_A_LOST_LEVEL * window.area()
    };
    let is_open = |&side: &Side| {
        let leading = survival::leading_to_ground(rules, side, ground, &rules.everything());
        !bits::contains(&leading, variant)
    };
    let open_sides = survival::sides_that_go_on(map).filter(is_open).collect();
    Some(LostRegion {
        variant,
        cell: example.position(own_cells[own_cells.len() / 2]),
        cells: cells.len(),
        whole_levels: (0..map.levels.len()).filter(is_lost_whole).collect(),
        is_area: rules.tiles_the_plane(variant),
        open_sides,
        ground: ground.plain().into(),
    })
}

/// A cell of each motif that the map's edge cuts and that the world therefore lacks, the largest
/// first. The world does not lack a tree of which the map has a whole one too.
pub(super) fn cut_off(map: &LearntMap) -> Vec<CellPos> {
    let example = &map.example;
    let mut is_elsewhere = vec![false; map.stacks.len()];
    let mut motifs = BTreeMap::<u16, Vec<(usize, usize)>>::new();
    for (cell, variant) in example.sources() {
        match map.cut_off.binary_search(&cell) {
            Ok(_) => motifs
                .entry(example.motifs[cell])
                .or_default()
                .push((cell, variant.into())),
            Err(_) => is_elsewhere[usize::from(variant)] = true,
        }
    }
    let mut lacking = Vec::from_iter(motifs.into_values());
    lacking.retain(|cells| {
        2 * cells
            .iter()
            .filter(|&&(_, variant)| is_elsewhere[variant])
            .count()
            < cells.len()
    });
    lacking.sort_by_key(|cells| Reverse(cells.len()));
    lacking
        .iter()
        .map(|cells| example.position(cells[0].0))
        .collect()
}
