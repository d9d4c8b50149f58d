//! From tiles as written to variants and their rules.

use std::sync::Arc;

use super::{
    Art, Catalog, Content, List, Lists, Look, Socket, Sockets, Tile, Variant, Written,
    lists::listed_tiles, too_many_variants,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    grid::{Pose, Side},
    rules::{MAX_VARIANTS, VariantWeight},
};

pub(crate) struct WrittenTile {
    pub tile: Tile,
    pub rule: Rule,
    /// Never empty, and lowest first.
    pub poses: Vec<Pose>,
    /// Shared evenly among its variants.
    pub weight: f64,
    pub clump: f64,
    pub looks: Arc<[Look]>,
}

/// What a tile says about each of its four or six sides, in the order of [`Side::ALL`].
pub(crate) enum Rule {
    Lists(Vec<Arc<List>>),
    Sockets(Vec<(Socket, Place)>),
}

/// `tiles` must not be empty, and all have one kind of rule.
pub(crate) fn expand(
    place: Place,
    tiles: Vec<WrittenTile>,
    art: Art,
    findings: &mut Findings,
) -> Option<Content> {
    let (mut lists, mut sockets) = (Lists::default(), Sockets::default());
    let (mut variants, mut variant_weights) = (Vec::new(), Vec::new());
    for number in usable_tiles(&tiles, findings) {
        let tile = &tiles[number];
        let groups = match &tile.rule {
            Rule::Lists(written) => group_poses(
                &tile.poses,
                |pose| {
                    let sides = Side::ALL[..written.len()].iter();
                    sides
                        .map(|&side| written[pose.written_side(side).index()].clone())
                        .collect()
                },
                |a, b| a.tiles == b.tiles,
                &mut lists.variants,
            ),
            Rule::Sockets(written) => group_poses(
                &tile.poses,
                |pose| Sockets::pose(written, pose),
                |a, b| a.0 == b.0,
                &mut sockets.variants,
            ),
        };
        let share = VariantWeight {
            kind: number,
            weight: tile.weight / groups.len() as f64,
            clump: tile.clump,
            part: 1.0 / groups.len() as f64,
        };
        variant_weights.extend(vec![share; groups.len()]);
        variants.extend(
            groups
                .into_iter()
                .map(|poses| Variant::new(number, poses, tile.looks.clone())),
        );
    }
    if variants.len() > MAX_VARIANTS {
        findings.push(too_many_variants(&place, variants.len()));
        return None;
    }
    let (rules, written) = match &tiles[0].rule {
        Rule::Lists(own) => (
            lists.rules(&Side::ALL[..own.len()], &variants),
            Written::Lists(lists),
        ),
        Rule::Sockets(_) => (sockets.rules(), Written::Sockets(sockets)),
    };
    let catalog = Catalog::new(
        tiles.into_iter().map(|written| written.tile).collect(),
        variants,
        art,
    );
    Some(Content::new(
        place,
        catalog,
        rules,
        variant_weights,
        written,
    ))
}

/// The numbers of the tiles that stay. Each that nobody lists gets a warning.
fn usable_tiles(tiles: &[WrittenTile], findings: &mut Findings) -> Vec<usize> {
    let lists = tiles.iter().map(|tile| match &tile.rule {
        Rule::Lists(lists) => Some(lists.clone()),
        Rule::Sockets(_) => None,
    });
    let Some(lists) = lists.collect::<Option<Vec<_>>>() else {
        return (0..tiles.len()).collect();
    };
    let listed = listed_tiles(&lists);
    let (usable, unlisted): (Vec<_>, Vec<_>) = (0..tiles.len()).partition(|&tile| listed[tile]);
    for tile in unlisted.into_iter().map(|number| &tiles[number].tile) {
        let name = quoted(&tile.name);
        let finding = Finding::error(
            Code::UnusedTile,
            &tile.place,
            format!("no tile in use lists {name}, so it is left out"),
            format!("add {name} to the lists of the tiles that it lists, or remove it"),
        );
        findings.push(
            finding
                .with_severity(Severity::Warning)
                .with_tiles([&*tile.name]),
        );
    }
    usable
}

/// Groups the poses whose sides are all `equal`, and adds each group's sides to `all_sides`.
fn group_poses<T>(
    poses: &[Pose],
    sides_in: impl Fn(Pose) -> Vec<T>,
    equal: impl Fn(&T, &T) -> bool,
    all_sides: &mut Vec<Vec<T>>,
) -> Vec<Vec<Pose>> {
    let first = all_sides.len();
    let mut groups: Vec<Vec<Pose>> = Vec::new();
    for &pose in poses {
        let sides = sides_in(pose);
        let same = |known: &Vec<T>| known.iter().zip(&sides).all(|(a, b)| equal(a, b));
        match all_sides[first..].iter().position(same) {
            Some(group) => groups[group].push(pose),
            None => {
                all_sides.push(sides);
                groups.push(vec![pose]);
            }
        }
    }
    groups
}

/// As [`expand`], for socket tiles that are not written in the tileset's own file.
pub(crate) fn expand_imported(
    place: Place,
    tiles: Vec<WrittenTile>,
    art: Art,
    findings: &mut Findings,
) -> Option<Content> {
    let mut content = expand(place, tiles, art, findings)?;

    if let Written::Sockets(sockets) = &mut content.written {
        sockets.is_imported = true;
    }
    Some(content)
}
