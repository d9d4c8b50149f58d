//! From tiles as written to variants and their rules.

use std::sync::Arc;

use super::{
    Art, Catalog, Content, List, Lists, Look, Socket, Sockets, Tile, TileCell, Variant, Written,
    lists::listed_tiles, too_many_variants,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, quoted},
    generate::{
        grid::{Pose, Side},
        rules::{MAX_VARIANTS, Rules, VariantWeight, bits},
    },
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
    /// If it is a big tile, its cells, whose rules and looks stand for its own.
    pub tile_cells: Vec<WrittenTileCell>,
}

pub(crate) struct WrittenTileCell {
    pub tile_cell: TileCell,
    /// On an inner side it repeats that of the tile's edge, so that a guide knows what the tile stands on.
    pub rule: Rule,
    pub looks: Arc<[Look]>,
}

/// What a tile says about each of its four or six sides, in the order of [`Side::ALL`].
#[derive(Clone)]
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
        let mut add_sides = |rule: &Rule, poses: &[Pose]| match rule {
            Rule::Lists(written) => group_poses(
                poses,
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
                poses,
                |pose| Sockets::pose(written, pose),
                |a, b| a.0 == b.0,
                &mut sockets.variants,
            ),
        };
        let known = variants.len();
        if tile.tile_cells.is_empty() {
            let groups = add_sides(&tile.rule, &tile.poses).into_iter();
            variants.extend(groups.map(|poses| Variant::new(number, poses, tile.looks.clone())));
        }
        // All cells of a big tile must lie in one pose, so none are grouped.
        for (&pose, written) in tile
            .poses
            .iter()
            .flat_map(|pose| tile.tile_cells.iter().map(move |written| (pose, written)))
        {
            add_sides(&written.rule, &[pose]);
            variants.push(Variant {
                tile_cell: written.tile_cell.posed(pose),
                ..Variant::new(number, vec![pose], written.looks.clone())
            });
        }
        let count = variants.len() - known;
        variant_weights.extend(vec![
            VariantWeight {
                kind: number,
                weight: tile.weight / count as f64,
                clump: tile.clump,
                part: 1.0 / count as f64
            };
            count
        ]);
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
    let rules = with_tile_cells_joined(rules, &variants);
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

/// On an inner side of a big tile, only its next piece fits.
pub(super) fn with_tile_cells_joined(rules: Rules, variants: &[Variant]) -> Rules {
    if variants
        .iter()
        .all(|variant| variant.tile_cell == TileCell::WHOLE)
    {
        return rules;
    }
    Rules::from_fn(rules.sides(), variants.len(), |variant, side, neighbor| {
        let (own, other) = (&variants[variant], &variants[neighbor]);
        match (
            own.tile_cell.beside(side),
            other.tile_cell.beside(side.opposite()),
        ) {
            (None, None) => bits::contains(rules.allowed(variant, side), neighbor),
            (next, _) => {
                next == Some(other.tile_cell)
                    && (own.tile, &own.poses) == (other.tile, &other.poses)
            }
        }
    })
}

/// Adds big tiles with sockets to imported tiles that have sockets too. `art` has the pictures of both.
pub(crate) fn add_big_tiles(
    content: &mut Content,
    tiles: Vec<WrittenTile>,
    art: Art,
    findings: &mut Findings,
) -> Option<()> {
    let added = expand(content.place.clone(), tiles, art, findings)?;
    let (Written::Sockets(sockets), Written::Sockets(more)) = (&mut content.written, added.written)
    else {
        return None;
    };
    let (catalog, first) = (
        &mut content.catalog,
        content
            .variant_weights
            .iter()
            .map(|own| own.kind + 1)
            .max()
            .unwrap_or(0),
    );
    sockets.variants.extend(more.variants);
    if sockets.variants.len() > MAX_VARIANTS {
        findings.push(too_many_variants(&content.place, sockets.variants.len()));
        return None;
    }
    catalog
        .variants
        .extend(added.catalog.variants.into_iter().map(|variant| Variant {
            tile: catalog.tiles.len() + variant.tile,
            ..variant
        }));
    catalog.tiles.extend(added.catalog.tiles);
    catalog.art = added.catalog.art;
    content
        .variant_weights
        .extend(added.variant_weights.into_iter().map(|own| VariantWeight {
            kind: first + own.kind,
            ..own
        }));
    content.rules = with_tile_cells_joined(sockets.rules(), &catalog.variants);
    Some(())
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
