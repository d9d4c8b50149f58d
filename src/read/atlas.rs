//! `from: Atlas(..)`, with sockets from the art: pictures fit where their edges have the same pixels.

use std::collections::HashMap;

use image::RgbaImage;

use super::{
    Files, fields,
    syntax::{Record, Value},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{grid::Pose, rules::MAX_VARIANTS},
    tileset::{
        Art, Content, Cutout, Rule, Socket, Tile, WrittenTile, expand_imported, too_many_variants,
    },
};

/// Bounds the pixels that are compared under a tolerance.
const MAX_COMPARISONS: u64 = 300_000_000;

/// Pixels, read clockwise.
type Edge = Vec<[u8; 4]>;

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let known = [
        "path",
        "tile_size",
        "margin",
        "spacing",
        "transparent",
        "tolerance",
        "turn",
        "mirror",
    ];
    let record = Record::read(from, "an `Atlas` import", &known, findings)?;
    let mut art = Art::default();
    let atlas = fields::add_atlas(&record, "path", &mut art, files, findings);
    let tolerance = record.get_or("tolerance", 0, |value| value.whole(0..=255, findings));
    let poses = fields::read_poses(&record, &art, findings);
    match_edges(
        art,
        atlas?,
        tolerance? as u8,
        &poses?,
        &record.place,
        findings,
    )
}

/// Every picture that is not blank becomes a tile, named by its index.
fn match_edges(
    mut art: Art,
    atlas: usize,
    tolerance: u8,
    poses: &[Pose],
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let source = &art.atlases()[atlas];
    if source.count() as usize > 16 * MAX_VARIANTS {
        findings.push(too_many_variants(place, source.count() as usize));
        return None;
    }
    let pictures = (0..source.count()).map(|index| (index, source.picture(index)));
    let drawn = pictures.filter(|(_, picture)| picture.pixels().any(|pixel| pixel.0[3] > 0));
    let outlines = Vec::from_iter(drawn.map(|(index, picture)| (index, outline(&picture))));
    if outlines.is_empty() {
        findings.error(
            Code::EmptyTileset,
            place,
            "every picture in the atlas is blank",
            "check the path and `transparent`",
        );
        return None;
    }
    if outlines.len() > MAX_VARIANTS {
        findings.push(too_many_variants(place, outlines.len()));
        return None;
    }
    let Some(sockets) = sockets(outlines.iter().flat_map(|(_, edges)| edges), tolerance) else {
        let message = format!(
            "comparing the edges under a tolerance is past the limit of {MAX_COMPARISONS} pixels"
        );
        findings.error(
            Code::Limit,
            place,
            message,
            "use `tolerance: 0`, or fewer or smaller pictures",
        );
        return None;
    };
    let tile = |(index, edges): &(u32, [Edge; 4])| WrittenTile {
        tile_cells: Vec::new(),
        tile: Tile::new(index.to_string(), place.clone()),
        rule: Rule::Sockets(
            edges
                .iter()
                .map(|edge| (sockets[edge].clone(), place.clone()))
                .collect(),
        ),
        poses: poses.to_vec(),
        weight: 1.0,
        clump: 1.0,
        looks: [art.animation(
            &[Cutout {
                atlas,
                index: *index,
            }],
            0.0,
        )]
        .into(),
    };
    let tiles = outlines.iter().map(tile).collect();
    expand_imported(place.clone(), tiles, art, findings)
}

/// The four edges, clockwise from the north.
fn outline(picture: &RgbaImage) -> [Edge; 4] {
    let (right, bottom) = (picture.width() - 1, picture.height() - 1);
    // What lies under a transparent pixel does not show.
    let pixel = |x, y| {
        Some(picture.get_pixel(x, y).0)
            .filter(|pixel| pixel[3] > 0)
            .unwrap_or_default()
    };
    [
        (0..=right).map(|x| pixel(x, 0)).collect(),
        (0..=bottom).map(|y| pixel(right, y)).collect(),
        (0..=right).rev().map(|x| pixel(x, bottom)).collect(),
        (0..=bottom).rev().map(|y| pixel(0, y)).collect(),
    ]
}

/// The socket of each edge. One that is its own reverse gets a plain label.
fn sockets<'a>(
    edges: impl Iterator<Item = &'a Edge>,
    tolerance: u8,
) -> Option<HashMap<Edge, Socket>> {
    let reversed = |edge: &Edge| Edge::from_iter(edge.iter().rev().copied());
    let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
    for edge in edges.flat_map(|edge| [edge.clone(), reversed(edge)]) {
        numbers.entry(edge).or_insert_with_key(|edge| {
            distinct.push(edge.clone());
            distinct.len() - 1
        });
    }
    let groups = group_alike(&distinct, tolerance)?;
    let mut names = HashMap::new();
    let mut socket = |edge: &Edge| {
        let (own, opposite) = (groups[numbers[edge]], groups[numbers[&reversed(edge)]]);
        let next = names.len();
        let name = *names.entry(own.min(opposite)).or_insert(next);
        let halves = Socket::new([format!("edge {name}a"), format!("edge {name}b")].into());
        match own.cmp(&opposite) {
            std::cmp::Ordering::Equal => Socket::new([format!("edge {name}")].into()),
            std::cmp::Ordering::Less => halves,
            std::cmp::Ordering::Greater => halves.reversed(),
        }
    };
    Some(
        distinct
            .iter()
            .map(|edge| (edge.clone(), socket(edge)))
            .collect(),
    )
}

/// For each edge, the first of those that a chain of alike edges joins it to.
fn group_alike(edges: &[Edge], tolerance: u8) -> Option<Vec<usize>> {
    let mut groups = Vec::from_iter(0..edges.len());
    if tolerance == 0 {
        return Some(groups);
    }
    let mut ungrouped = Vec::from_iter((0..edges.len()).rev());
    let mut comparisons = 0;
    while let Some(first) = ungrouped.pop() {
        let mut members = vec![first];
        while let Some(member) = members.pop() {
            groups[member] = first;
            let is_alike = |other: &mut usize| {
                let mut pixels = edges[member]
                    .iter()
                    .zip(&edges[*other])
                    .inspect(|_| comparisons += 1);
                edges[member].len() == edges[*other].len()
                    && pixels
                        .all(|(a, b)| a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= tolerance))
            };
            members.extend(ungrouped.extract_if(.., is_alike));
            if comparisons > MAX_COMPARISONS {
                return None;
            }
        }
    }
    Some(groups)
}
