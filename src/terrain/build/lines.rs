//! How far apart lines lie, and how much of each is kept.

use crate::generate::guide::{Course, Guide, LineNetwork, Shape, Terrain};
use crate::terrain::calibrate::fit_network;

/// Out of 256. Where a line can end, the rest is left out, so that not every way is a loop.
const KEPT_OF_A_ROAD: f64 = 210.0;
const KEPT_OF_A_RIVER: f64 = 190.0;

/// The part of the world through which a line may run, given the share of each area.
fn room(line: &Terrain, areas: &[f64]) -> f64 {
    let Shape::Line { hosts, .. } = line.shape else {
        return 0.0;
    };
    let hosts = areas
        .iter()
        .enumerate()
        .filter(|(area, _)| hosts >> area & 1 == 1);
    hosts.map(|(_, share)| share).sum()
}

/// That of the lattices of all lines. A wide one keeps stretches apart, and a narrow one allows more
/// of them and rounder bends.
pub(super) fn spacing(
    guide: &Guide,
    asked: &[Vec<f64>],
    wished: &[Vec<f64>],
    has_rivers: bool,
) -> u8 {
    let mut widest: f64 = if has_rivers { 2.0 } else { 4.0 };
    for (asked, wished) in asked.iter().zip(wished) {
        for (line, share) in guide.lines().iter().zip(&asked[guide.areas().len()..]) {
            // A stretch has as many cells as edges, but a cell has two edges.
            let fullest = if let Shape::Line { on_edges: true, .. } = line.shape {
                0.45
            } else {
                0.8
            };
            widest = widest.min(fullest * room(line, wished) / share);
        }
    }
    (widest as u8)
        .max(guide.lines().len() as u8)
        .max(*LineNetwork::SPACINGS.start())
}

/// Fits a line to its share in each row, and adds those that it gets to the rows of `wished`, which
/// begin with so many areas.
pub(super) fn fit_line(
    network: &mut LineNetwork,
    terrain: &Terrain,
    shares: &[f64],
    wished: &mut [Vec<f64>],
    areas: usize,
) {
    let on_edges = matches!(terrain.shape, Shape::Line { on_edges: true, .. });
    let rooms = Vec::from_iter(wished.iter().map(|row| room(terrain, &row[..areas])));
    let densities = Vec::from_iter(
        shares
            .iter()
            .zip(&rooms)
            .map(|(share, room)| share / room.max(0.1)),
    );
    let densest = densities.iter().copied().fold(1e-6, f64::max);
    let most_kept = match network {
        LineNetwork {
            course: Course::Scattered,
            ..
        } => 256.0 * (densest / LineNetwork::MOST_SCATTERED).min(1.0),
        LineNetwork { ends: false, .. } => 256.0,
        LineNetwork {
            course: Course::Winding,
            ..
        } => KEPT_OF_A_RIVER,
        _ => KEPT_OF_A_ROAD,
    };
    network.kept = vec![most_kept as u16];
    let got = match network.course {
        Course::Scattered => densest.min(LineNetwork::MOST_SCATTERED),
        _ => fit_network(network, on_edges, densest),
    };
    network.kept = densities
        .iter()
        .map(|density| (most_kept * density / densest) as u16)
        .collect();
    for ((row, density), room) in wished.iter_mut().zip(densities).zip(rooms) {
        row.push(got * density / densest * room);
    }
}
