//! From a Wang set to tiles with sockets.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{TiledTileset, WangSet, tileset::Pictures, wang_set::Marking};
use crate::{
    diagnostic::{Code, Findings, quoted},
    generate::{
        grid::{Pose, Side},
        rules::MAX_VARIANTS,
    },
    read::{Files, syntax::Element},
    terrain::EMPTY,
    tileset::{
        CellGrid, Content, Named, Rule, Socket, Tile, WrittenTile, expand_imported,
        too_many_variants,
    },
};

pub(super) fn read(
    tileset: &TiledTileset,
    set: &WangSet,
    grid: Option<CellGrid>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let mut tiles = by_tile(set.markings(findings)?, findings)?;
    let place = &set.element.place;
    if tiles.is_empty() {
        let message = format!("the Wang set {} has no tiles", quoted(set.name));
        findings.error(
            Code::EmptyTileset,
            place,
            message,
            "mark some in Tiled's Terrain Sets view",
        );
        return None;
    }
    if tiles.len() > MAX_VARIANTS {
        findings.push(too_many_variants(place, tiles.len()));
        return None;
    }
    if let Some(allowed) = tileset.element.children("transformations").next() {
        add_transformations(&mut tiles, allowed);
    }
    let colors = set.colors();
    let labels = labels(&colors);
    let probabilities = Vec::from_iter(
        [1.0].into_iter().chain(
            colors
                .iter()
                .map(|color| color.weight("probability", findings)),
        ),
    );

    let (mut pictures, mut written) = (Pictures::on(grid), Vec::new());
    let has_empty = is_drawn_against_nothing(&tiles, set.marks());
    for (
        Marking {
            id, colors, place, ..
        },
        mut poses,
    ) in tiles
    {
        let socket = |side| (socket(&colors, side, set.marks(), &labels), place.clone());
        // In Tiled every pose is a candidate of its own, with the tile's whole probability.
        let factors = colors
            .iter()
            .map(|&color| probabilities[color])
            .chain([poses.len() as f64]);
        let weight = factors.fold(tileset.probability(id, findings), |weight, factor| {
            (weight * factor).min(f64::MAX)
        });
        let look = tileset.look(id, &place, &mut pictures, files, findings);
        if poses.iter().any(|pose| pose.turns() % 2 == 1) {
            pictures.art.check_can_turn(&place, findings);
        }
        poses.sort();
        written.push(WrittenTile {
            tile_cells: Vec::new(),
            tile: tileset.tile(id, id.to_string(), &place, findings),
            rule: Rule::Sockets(Side::COMPASS.map(socket).into()),
            poses,
            weight,
            clump: 1.0,
            looks: [look].into(),
        });
    }
    if has_empty {
        let socket = |side| (socket(&[0; 8], side, set.marks(), &labels), place.clone());
        written.push(WrittenTile {
            tile_cells: Vec::new(),
            tile: Tile::new(EMPTY.into(), place.clone()),
            rule: Rule::Sockets(Side::COMPASS.map(socket).into()),
            poses: vec![Pose::default()],
            weight: 1.0,
            clump: 1.0,
            looks: [pictures.art.flat([0; 4])].into(),
        });
    }
    let mut content = expand_imported(place.clone(), written, pictures.art, findings)?;
    let places = [place]
        .into_iter()
        .chain(colors.iter().map(|color| &color.place));
    let named = labels.into_iter().zip(places).map(|(name, place)| Named {
        name,
        place: place.clone(),
    });
    content.guides.default_shares = Some(
        named
            .zip(probabilities)
            .skip(usize::from(!has_empty))
            .collect(),
    );
    Some(content)
}

/// Whether the set leaves places unmarked on purpose, as one for fences does, and not by a slip.
fn is_drawn_against_nothing(
    tiles: &[(Marking, Vec<Pose>)],
    (edges, corners): (bool, bool),
) -> bool {
    let is_marked = |place: usize| {
        if place.is_multiple_of(2) {
            edges
        } else {
            corners
        }
    };
    let has_unset =
        |marking: &Marking| (0..8).any(|place| is_marked(place) && marking.colors[place] == 0);
    let open: usize = tiles
        .iter()
        .filter(|(marking, _)| has_unset(marking))
        .map(|(_, poses)| poses.len())
        .sum();
    open >= 4
}

/// Each tile with its colours in pose 0, and its poses. Before Tiled 1.5, each pose was listed.
fn by_tile(markings: Vec<Marking>, findings: &mut Findings) -> Option<Vec<(Marking, Vec<Pose>)>> {
    let mut tiles: BTreeMap<u32, (Marking, Vec<Pose>)> = BTreeMap::new();
    let mut is_clear = true;
    for marking in markings {
        let (colors, pose, place) = (
            posed(marking.colors, marking.pose.inverse()),
            marking.pose,
            marking.place.clone(),
        );
        let (first, poses) = tiles
            .entry(marking.id)
            .or_insert((Marking { colors, ..marking }, Vec::new()));
        if first.colors != colors {
            findings.push(Tile::duplicate(&first.id.to_string(), &place, &first.place));
            is_clear = false;
        }
        if !poses.contains(&pose) {
            poses.push(pose);
        }
    }
    is_clear.then(|| tiles.into_values().collect())
}

fn add_transformations(tiles: &mut [(Marking, Vec<Pose>)], allowed: &Element) {
    let poses_in_order = transformations(allowed);
    let mut present: HashSet<[usize; 8]> =
        tiles.iter().map(|(marking, _)| marking.colors).collect();
    for (marking, poses) in tiles {
        for &pose in &poses_in_order {
            let is_new = present.insert(posed(marking.colors, pose));
            if !poses.contains(&pose) && (is_new || !allowed.is_set("preferuntransformed")) {
                poses.push(pose);
            }
        }
    }
}

/// The poses that a tileset allows, in the order in which Tiled tries them. With
/// `preferuntransformed`, the first that gives some colours is the only one to give them.
fn transformations(allowed: &Element) -> Vec<Pose> {
    let mut poses = vec![Pose::default()];
    if allowed.is_set("rotate") {
        poses.extend([-1, -2, -3].map(Pose::turned));
    }
    for (field, flip) in [
        ("hflip", [false, true, false]),
        ("vflip", [false, false, true]),
    ] {
        if allowed.is_set(field) && poses.len() < Pose::ALL.len() {
            let flipped = poses.iter().map(|pose| pose.then(Pose::from_flips(flip)));
            poses.extend(Vec::from_iter(flipped));
        }
    }
    poses
}

fn posed(mut colors: [usize; 8], pose: Pose) -> [usize; 8] {
    colors.rotate_left(2 * usize::from(pose.turns()));
    if pose.is_mirrored() {
        colors[1..].reverse();
    }
    colors
}

/// A different label for each colour, the unset one first: its name, if that tells it apart.
fn labels(colors: &[&Element]) -> Vec<String> {
    let names = || {
        [EMPTY].into_iter().chain(
            colors
                .iter()
                .map(|color| color.get("name").unwrap_or_default()),
        )
    };
    let mut uses = HashMap::new();
    for name in names() {
        *uses.entry(name).or_insert(0) += 1;
    }
    let label = |(number, name): (usize, &str)| match name {
        _ if number == 0 => name.into(),
        _ if !name.is_empty() && uses[name] == 1 && !name.contains('#') => name.into(),
        _ => format!("{name}#{number}"),
    };
    names().enumerate().map(label).collect()
}

fn socket(
    colors: &[usize; 8],
    side: Side,
    (edges, corners): (bool, bool),
    labels: &[String],
) -> Socket {
    let along = [(7, corners), (0, edges), (1, corners)]
        .into_iter()
        .filter(|&(_, is_marked)| is_marked);
    Socket::new(
        along
            .map(|(step, _)| labels[colors[(2 * side.index() + step) % 8]].clone())
            .collect(),
    )
}
