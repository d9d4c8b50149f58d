//! The importer `from: Atlas(..)`, which takes a tileset's rules from its art.
//!
//! Each picture that is not blank becomes a tile, named by its index. Two tiles fit where their
//! edges have the same pixels, so each distinct edge becomes a socket.
//!
//! With a `tolerance`, edges may differ a little. Being alike is then not transitive, but sharing a
//! socket is. So edges are grouped by single linkage: two edges share a socket if a chain of alike
//! edges joins them.
//!
//! Sockets are numbered in the order of the atlas, and authors can name them (`edge 3`) in a guide.
//! So that order must not change.

use std::{cmp::Ordering, collections::HashMap};

use image::RgbaImage;

use super::{
    Files, fields,
    syntax::{Record, Value},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{grid::Pose, rules::MAX_VARIANTS},
    tileset::{
        Art, Atlas, Cutout, Draft, Rule, Socket, Tile, WrittenTile, expand_imported,
        too_many_variants,
    },
};

const FIELDS: &[&str] = &[
    "path",
    "tile_size",
    "margin",
    "spacing",
    "transparent",
    "tolerance",
    "turn",
    "mirror",
];
/// The most pictures in the atlas, blank ones included.
const MAX_PICTURES: usize = 16 * MAX_VARIANTS;
/// The most pairs of pixels that are compared under a tolerance.
const MAX_COMPARISONS: u64 = 300_000_000;

/// The RGBA pixels along one edge of a picture, read clockwise around the picture. An edge so
/// touches the reverse of itself.
type EdgePixels = Vec<[u8; 4]>;

/// The edges of a picture that is not blank.
struct PictureEdges {
    /// The picture's index in the atlas.
    index: u32,
    /// North, east, south and west.
    edges: [EdgePixels; 4],
}

/// Reads the value of `from`, and makes tiles of the atlas that it names.
pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Draft> {
    let record = Record::read(from, "an `Atlas` import", FIELDS, findings)?;
    let mut art = Art::default();
    let atlas = fields::add_atlas(&record, "path", &mut art, files, findings);
    let tolerance = record.get_or("tolerance", 0, |value| value.whole(0..=255, findings));
    let poses = fields::read_poses(&record, &art, findings);
    let tolerance = tolerance? as u8;
    make_tiles(art, atlas?, tolerance, &poses?, &record.place, findings)
}

/// Makes a tile of each picture in the atlas with the number `atlas`. `tolerance` is how far a
/// channel of two pixels may differ, out of 255.
fn make_tiles(
    mut art: Art,
    atlas: usize,
    tolerance: u8,
    poses: &[Pose],
    place: &Place,
    findings: &mut Findings,
) -> Option<Draft> {
    let pictures = drawn_pictures(&art.atlases()[atlas], place, findings)?;
    let all_edges = pictures.iter().flat_map(|picture| &picture.edges);
    let Some(sockets) = sockets(all_edges, tolerance) else {
        let message = format!(
            "comparing the edges under a tolerance is past the limit of {MAX_COMPARISONS} pixels"
        );
        let remedy = "use `tolerance: 0`, or fewer or smaller pictures";
        findings.error(Code::Limit, place, message, remedy);
        return None;
    };
    let placed_socket = |edge: &EdgePixels| (sockets[edge].clone(), place.clone());
    let mut tiles = Vec::new();
    for PictureEdges { index, edges } in pictures {
        let look = art.animation(&[Cutout { atlas, index }], 0.0);
        tiles.push(WrittenTile {
            tile_cells: Vec::new(),
            tile: Tile::new(index.to_string(), place.clone()),
            rule: Rule::Sockets(edges.iter().map(placed_socket).collect()),
            poses: poses.to_vec(),
            weight: 1.0,
            clump: 1.0,
            looks: [look].into(),
        });
    }
    expand_imported(place.clone(), tiles, art, findings)
}

/// The edges of each picture that is not blank. Having none or too many is reported.
fn drawn_pictures(
    atlas: &Atlas,
    place: &Place,
    findings: &mut Findings,
) -> Option<Vec<PictureEdges>> {
    if atlas.count() as usize > MAX_PICTURES {
        findings.push(too_many_variants(place, atlas.count() as usize));
        return None;
    }
    let mut drawn = Vec::new();
    for index in 0..atlas.count() {
        let picture = atlas.picture(index);
        if picture.pixels().any(|pixel| pixel.0[3] > 0) {
            let edges = edges_of(&picture);
            drawn.push(PictureEdges { index, edges });
        }
    }
    if drawn.is_empty() {
        let message = "every picture in the atlas is blank";
        let remedy = "check the path and `transparent`";
        findings.error(Code::EmptyTileset, place, message, remedy);
        return None;
    }
    if drawn.len() > MAX_VARIANTS {
        findings.push(too_many_variants(place, drawn.len()));
        return None;
    }
    Some(drawn)
}

/// The four edges of a picture, clockwise from the north.
fn edges_of(picture: &RgbaImage) -> [EdgePixels; 4] {
    let right = picture.width() - 1;
    let bottom = picture.height() - 1;
    let pixel = |x, y| match picture.get_pixel(x, y).0 {
        // The colour of a transparent pixel does not show, so it must not tell edges apart.
        [_, _, _, 0] => [0; 4],
        visible => visible,
    };
    [
        (0..=right).map(|x| pixel(x, 0)).collect(),
        (0..=bottom).map(|y| pixel(right, y)).collect(),
        (0..=right).rev().map(|x| pixel(x, bottom)).collect(),
        (0..=bottom).rev().map(|y| pixel(0, y)).collect(),
    ]
}

fn reversed(edge: &EdgePixels) -> EdgePixels {
    edge.iter().rev().copied().collect()
}

/// The socket of each edge. Returns `None` if finding them takes too many comparisons.
///
/// An edge that is like its own reverse gets one label, such as `edge 3`. Any other gets the two
/// labels `edge 3a` and `edge 3b`, and its reverse gets them in the other order.
fn sockets<'a>(
    edges: impl Iterator<Item = &'a EdgePixels>,
    tolerance: u8,
) -> Option<HashMap<EdgePixels, Socket>> {
    let mut distinct = Vec::new();
    let mut index_of_edge = HashMap::new();
    for edge in edges.flat_map(|edge| [edge.clone(), reversed(edge)]) {
        index_of_edge.entry(edge).or_insert_with_key(|edge| {
            distinct.push(edge.clone());
            distinct.len() - 1
        });
    }
    let groups = group_alike(&distinct, tolerance)?;

    // A group and the group of its reverses share a number, which is kept under the lower of them.
    let mut socket_numbers = HashMap::new();
    let mut sockets = HashMap::new();
    for (edge, &group) in distinct.into_iter().zip(&groups) {
        let reverse_group = groups[index_of_edge[&reversed(&edge)]];
        let next_number = socket_numbers.len();
        let number = *socket_numbers
            .entry(group.min(reverse_group))
            .or_insert(next_number);
        let halves = Socket::new([format!("edge {number}a"), format!("edge {number}b")].into());
        let socket = match group.cmp(&reverse_group) {
            Ordering::Equal => Socket::new([format!("edge {number}")].into()),
            Ordering::Less => halves,
            Ordering::Greater => halves.reversed(),
        };
        sockets.insert(edge, socket);
    }
    Some(sockets)
}

/// For each of some distinct edges, its group: the lowest index among the edges that a chain of
/// alike edges joins it to. Returns `None` past [`MAX_COMPARISONS`].
fn group_alike(edges: &[EdgePixels], tolerance: u8) -> Option<Vec<usize>> {
    let mut groups = Vec::from_iter(0..edges.len());
    if tolerance == 0 {
        return Some(groups);
    }
    // In reverse, so that `pop` gives the lowest index.
    let mut ungrouped = Vec::from_iter((0..edges.len()).rev());
    let mut comparisons = 0;
    while let Some(first) = ungrouped.pop() {
        let mut waiting = vec![first];
        while let Some(member) = waiting.pop() {
            groups[member] = first;
            waiting.extend(ungrouped.extract_if(.., |other| {
                are_alike(&edges[member], &edges[*other], tolerance, &mut comparisons)
            }));
            if comparisons > MAX_COMPARISONS {
                return None;
            }
        }
    }
    Some(groups)
}

/// Whether no channel of any pixel differs by more than `tolerance` between two edges. Adds the
/// number of pixels that it looked at to `comparisons`.
fn are_alike(edge: &EdgePixels, other: &EdgePixels, tolerance: u8, comparisons: &mut u64) -> bool {
    if edge.len() != other.len() {
        return false;
    }
    for (pixel, other_pixel) in edge.iter().zip(other) {
        *comparisons += 1;
        let mut channels = pixel.iter().zip(other_pixel);
        if channels.any(|(own, other)| own.abs_diff(*other) > tolerance) {
            return false;
        }
    }
    true
}
