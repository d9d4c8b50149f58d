//! From a Wang set to tiles with sockets.
//!
//! The socket of a side is the list of the colours along it, so two tiles fit where Tiled's own
//! terrain brush would put them side by side. Weights and poses follow Tiled's too.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{
    pictures::{KnownAtlases, PictureReader},
    tileset::TiledTileset,
    wang_art, wang_gaps,
    wang_set::{Colors, MarkedPositions, Marking, WangSet},
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, and_list, quoted},
    generate::{
        grid::{Pose, Side},
        rules::MAX_VARIANTS,
    },
    read::{Files, syntax::Element},
    terrain::EMPTY,
    tileset::{
        Art, CellGrid, Draft, Named, Provenance, Rule, Socket, Tile, WrittenTile, expand_imported,
        too_many_variants,
    },
};

/// With at least so many posed tiles that have an unset position, that is no slip.
const MIN_TILES_AGAINST_NOTHING: usize = 4;

const POSITIONS: [&str; 8] = [
    "top edge",
    "top right corner",
    "right edge",
    "bottom right corner",
    "bottom edge",
    "bottom left corner",
    "left edge",
    "top left corner",
];

/// A tile of the set with all its poses.
struct WangTile {
    id: u32,
    /// Its colours in pose 0.
    colors: Colors,
    poses: Vec<Pose>,
    place: Place,
}

/// The set's colours by their numbers, with the unset one as number 0.
struct WangColors {
    marked: MarkedPositions,
    /// A different name for each, which is its label in sockets and its name as a terrain.
    labels: Vec<Named>,
    probabilities: Vec<f64>,
}

pub(super) fn read(
    tileset: &TiledTileset,
    set: &WangSet,
    grid: Option<CellGrid>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    let place = &set.element.place;
    let mut tiles = gather_poses(set.markings(findings)?, findings)?;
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
    let colors = WangColors::of(set, findings);
    let needs_an_empty_tile = is_drawn_against_nothing(&tiles, colors.marked);
    let had_gaps = wang_gaps::fill(
        &mut Vec::from_iter(tiles.iter_mut().map(|tile| &mut tile.colors)),
        colors.marked,
    );
    // A set with gaps keeps its empty tile, since tilesets and saves may name it.
    let is_unset_a_terrain = needs_an_empty_tile && !had_gaps;

    let mut art = Art::default();
    if let Some(grid) = grid {
        art.set_grid(grid);
    }
    let mut pictures = PictureReader {
        art: &mut art,
        atlases: &mut KnownAtlases::new(),
        files,
    };
    let mut written = Vec::new();
    let mut sampled = Vec::new();
    for mut tile in tiles {
        let weight = colors.weight_of(&tile, tileset.probability(tile.id, findings));
        let look = pictures.look(tileset, tile.id, &tile.place, findings);
        if tile.poses.iter().any(|pose| pose.turns() % 2 == 1) {
            pictures.art.check_can_turn(&tile.place, findings);
        }
        tile.poses.sort();
        // A diamond's corners are not those of its picture.
        let has_art =
            pictures.art.frames(&look).next().is_some() && !pictures.art.grid.is_isometric;
        sampled.push((
            tile.colors,
            has_art.then(|| wang_art::samples_of(&pictures.art.still(&look))),
        ));
        written.push(WrittenTile {
            tile_cells: Vec::new(),
            tile: tileset.tile(tile.id, tile.id.to_string(), &tile.place, findings),
            rule: colors.sockets(&tile.colors, &tile.place),
            poses: tile.poses,
            weight,
            clump: 1.0,
            looks: [look].into(),
        });
    }
    let by_art = wang_art::colors_by_art(&sampled, colors.marked);
    for ((tile, (marks, _)), meant) in written.iter_mut().zip(&sampled).zip(&by_art) {
        if marks != meant {
            findings.push(colors.doubt(&tile.tile, marks, meant));
            tile.weight = 0.0;
        }
    }
    if needs_an_empty_tile {
        written.push(WrittenTile {
            tile_cells: Vec::new(),
            tile: Tile::new(EMPTY.into(), place.clone()),
            rule: colors.sockets(&[0; 8], place),
            poses: vec![Pose::default()],
            weight: if is_unset_a_terrain { 1.0 } else { 0.0 },
            clump: 1.0,
            looks: [art.flat([0; 4])].into(),
        });
    }

    let mut draft = expand_imported(place.clone(), written, art, findings)?;
    let shares = colors.labels.into_iter().zip(colors.probabilities);
    let unset_colors_to_skip = usize::from(!is_unset_a_terrain);
    draft.provenance = Provenance::WangSet {
        probabilities: shares.skip(unset_colors_to_skip).collect(),
    };
    Some(draft)
}

impl WangColors {
    fn of(set: &WangSet, findings: &mut Findings) -> Self {
        let elements = set.colors();
        let name_of = |color: &Element| color.get("name").unwrap_or_default().to_owned();
        let mut uses_of_name = HashMap::from([(EMPTY.to_owned(), 1)]);
        for color in &elements {
            *uses_of_name.entry(name_of(color)).or_insert(0) += 1;
        }
        let mut labels = vec![Named {
            name: EMPTY.into(),
            place: set.element.place.clone(),
        }];
        let mut probabilities = vec![1.0];
        for (number, color) in (1..).zip(elements) {
            let mut name = name_of(color);
            // A name that does not tell its colour apart gets the colour's number, as in `Dirt#2`.
            if name.is_empty() || uses_of_name[&name] > 1 || name.contains('#') {
                name = format!("{name}#{number}");
            }
            labels.push(Named {
                name,
                place: color.place.clone(),
            });
            probabilities.push(color.weight("probability", findings));
        }
        Self {
            marked: set.marked_positions(),
            labels,
            probabilities,
        }
    }

    /// The tile's own probability, times that of the colour at each position. In Tiled every pose
    /// is a candidate of its own with that whole weight, so it is times the poses too.
    fn weight_of(&self, tile: &WangTile, probability: f64) -> f64 {
        let of_colors = tile.colors.iter().map(|&color| self.probabilities[color]);
        let factors = of_colors.chain([tile.poses.len() as f64]);
        factors.fold(probability, |weight, factor| {
            (weight * factor).min(f64::MAX)
        })
    }

    /// The warning for a tile whose art shows the colours `meant`.
    fn doubt(&self, tile: &Tile, marks: &Colors, meant: &Colors) -> Finding {
        let name = |color: usize| match color {
            0 => "unset".into(),
            _ => quoted(&self.labels[color].name),
        };
        let doubted = || (0..8).filter(|&position| marks[position] != meant[position]);
        let differences = doubted().map(|position| {
            format!(
                "its {} is {} and looks {}",
                POSITIONS[position],
                name(marks[position]),
                name(meant[position])
            )
        });
        let message = format!(
            "tile {} seems to be marked wrongly, and gets no weight: {}",
            tile.name,
            and_list(differences)
        );
        let corrections = doubted()
            .map(|position| format!("its {} {}", POSITIONS[position], name(meant[position])));
        let remedy = format!(
            "in Tiled's Terrain Sets view, make {}; or if the marks are right, give the tile a weight in `weights`",
            and_list(corrections)
        );
        let finding = Finding::error(Code::Mismarked, &tile.place, message, remedy);
        finding
            .with_severity(Severity::Warning)
            .with_tiles([tile.name()])
    }

    /// For each side, the labels of its marked positions, clockwise.
    fn sockets(&self, colors: &Colors, place: &Place) -> Rule {
        let socket = |side: Side| {
            let edge = 2 * side.index();
            let positions = [(edge + 7) % 8, edge, edge + 1];
            let marked = positions
                .into_iter()
                .filter(|&position| self.marked.contains(position));
            let labels = marked.map(|position| self.labels[colors[position]].name.clone());
            (Socket::new(labels.collect()), place.clone())
        };
        Rule::Sockets(Side::COMPASS.map(socket).into())
    }
}

/// Whether the set leaves positions unset on purpose, as one for fences does. Its tiles then need
/// an empty tile to stand beside.
fn is_drawn_against_nothing(tiles: &[WangTile], marked: MarkedPositions) -> bool {
    let has_an_unset_position = |tile: &&WangTile| {
        (0..8).any(|position| marked.contains(position) && tile.colors[position] == 0)
    };
    let posed_tiles = tiles
        .iter()
        .filter(has_an_unset_position)
        .map(|tile| tile.poses.len());
    posed_tiles.sum::<usize>() >= MIN_TILES_AGAINST_NOTHING
}

/// Merges the markings of each tile, since before Tiled 1.5 each pose had its own. `None` if two
/// markings of one tile disagree, which is reported.
fn gather_poses(markings: Vec<Marking>, findings: &mut Findings) -> Option<Vec<WangTile>> {
    let mut tiles = BTreeMap::new();
    let mut all_agree = true;
    for marking in markings {
        let colors = posed(marking.colors, marking.pose.inverse());
        let tile = tiles.entry(marking.id).or_insert_with(|| WangTile {
            id: marking.id,
            colors,
            poses: Vec::new(),
            place: marking.place.clone(),
        });
        if tile.colors != colors {
            findings.push(Tile::duplicate(
                &tile.id.to_string(),
                &marking.place,
                &tile.place,
            ));
            all_agree = false;
        }
        if !tile.poses.contains(&marking.pose) {
            tile.poses.push(marking.pose);
        }
    }
    all_agree.then(|| tiles.into_values().collect())
}

/// Gives the tiles the poses that a `<transformations>` element allows. With
/// `preferuntransformed`, a pose is added only if no earlier tile or pose has the same colours.
fn add_transformations(tiles: &mut [WangTile], allowed: &Element) {
    let poses = allowed_poses(allowed);
    let prefers_untransformed = allowed.is_set("preferuntransformed");
    let mut known_colors = HashSet::<Colors>::from_iter(tiles.iter().map(|tile| tile.colors));
    for tile in tiles {
        for &pose in &poses {
            let gives_new_colors = known_colors.insert(posed(tile.colors, pose));
            if !tile.poses.contains(&pose) && (gives_new_colors || !prefers_untransformed) {
                tile.poses.push(pose);
            }
        }
    }
}

/// The poses that a `<transformations>` element allows, in the order in which Tiled tries them.
fn allowed_poses(allowed: &Element) -> Vec<Pose> {
    let mut poses = vec![Pose::default()];
    if allowed.is_set("rotate") {
        poses.extend([-1, -2, -3].map(Pose::turned));
    }
    let left_to_right = Pose::from_flips([false, true, false]);
    let top_to_bottom = Pose::from_flips([false, false, true]);
    for (attribute, flip) in [("hflip", left_to_right), ("vflip", top_to_bottom)] {
        if allowed.is_set(attribute) && poses.len() < Pose::ALL.len() {
            let flipped = Vec::from_iter(poses.iter().map(|pose| pose.then(flip)));
            poses.extend(flipped);
        }
    }
    poses
}

/// The colours of a tile once it is put in a pose.
fn posed(mut colors: Colors, pose: Pose) -> Colors {
    colors.rotate_left(2 * usize::from(pose.turns()));
    if pose.is_mirrored() {
        // The top edge stays where it is.
        colors[1..].reverse();
    }
    colors
}
