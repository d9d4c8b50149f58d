//! Tells a pack's pieces apart by their shapes. Lengths are in widths of the cell.

use std::cmp::Reverse;

use glam::Vec3;

use super::{
    borders::are_alike,
    relief::{POINTS, Relief},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::grid::Side,
    read::{
        kit::Kit,
        syntax::{Record, Value},
    },
    tileset::{Models, PieceKind, Tile},
};

/// Heights that differ by no more than this are level.
pub(super) const LEVEL: f32 = 0.02;
/// What is higher than this above the ground is scenery, even where it touches a side.
pub(super) const SCENERY_FROM: f32 = 0.3;
/// A ground piece covers this part of its cell and of its rim.
const LEAST_COVER_OF_GROUND: f32 = 0.95;
/// A piece that reaches further from the middle of its cell was made for several cells.
const MOST_REACH: f32 = 0.7;
const LEAST_HEIGHT_OF_A_WALL: f32 = 0.15;
const MOST_COVER_OF_A_CROSSING: f32 = 0.6;
const LEAST_HEIGHT_OF_A_PANEL: f32 = 0.4;
const MOST_DEPTH_OF_A_PANEL: f32 = 0.3;
const LEAST_HEIGHT_OF_A_BUILDING: f32 = 0.5;
const LEAST_COVER_OF_A_BUILDING: f32 = 0.3;
/// Pieces are a pack if at least one in so many touches no side of its cell and is no ground.
const LOOSE_ONE_IN: usize = 5;
/// So many such pieces make a pack, however many others there are.
pub(super) const MANY_LOOSE: usize = 8;
/// The floor is chosen among the pieces whose sides are at least this part as common as the commonest.
const LEAST_COMMONNESS: f32 = 0.8;

const KINDS: [(&str, PieceKind); 5] = [
    ("Ground", PieceKind::Ground),
    ("Wall", PieceKind::Wall),
    ("Building", PieceKind::Building),
    ("Stacking", PieceKind::Stacking),
    ("Prop", PieceKind::Prop),
];

/// What the pieces of a pack are. Each list has an entry for each piece.
pub(in crate::read::meshes) struct Pack {
    /// `None` for a piece that the tileset leaves out.
    pub(super) kinds: Vec<Option<PieceKind>>,
    pub(super) floor: usize,
    /// The height of the floor's top.
    pub(super) ground: f32,
    /// How far a piece with no ground of its own is raised to stand on the floor.
    pub(super) lifts: Vec<f32>,
    /// With all scenery.
    pub(super) reliefs: Vec<Relief>,
}

/// What a tileset says of a pack's pieces.
#[derive(Default)]
pub(in crate::read::meshes) struct WrittenKinds {
    /// The field `pack`, which is true too if the floor, a kind or props are given.
    pub is_pack: Option<(bool, Place)>,
    /// Whether some piece is given a top, a bottom or levels, which only a kit has.
    pub speaks_of_levels: bool,
    pub(super) floor: Option<usize>,
    kinds: Vec<(usize, PieceKind)>,
}

impl WrittenKinds {
    /// Reads the fields `pack` and `floor` of an import, and `kind` in its `pieces`.
    pub fn read(record: &Record, kit: &Kit, findings: &mut Findings) -> Option<Self> {
        let piece_named = |name: &str| kit.names.iter().position(|own| own == name);
        let mut written = Self::default();
        if let Some(value) = record.get("floor") {
            let name = value.text("the name of a piece", findings)?;
            let Some(floor) = piece_named(&name) else {
                Tile::report_unknown(
                    &name,
                    &value.place(),
                    kit.names.iter().map(String::as_str),
                    findings,
                );
                return None;
            };
            if kit.is_left_out[floor] {
                let message = format!("the floor {} is left out", quoted(&name));
                findings.error(
                    Code::BadValue,
                    &value.place(),
                    message,
                    "take it out of `leave_out`",
                );
                return None;
            }
            written.floor = Some(floor);
            written.is_pack = Some((true, value.place()));
        }
        // `overrides` reports all other mistakes in `pieces`.
        let entries = record
            .get("pieces")
            .and_then(|map| map.entries("", &mut Findings::default()));
        for (name, _, entry) in entries.unwrap_or_default() {
            written.speaks_of_levels |= ["up", "down", "levels"]
                .iter()
                .any(|field| field_of(entry, field).is_some());
            if let (Some(piece), Some(value)) = (piece_named(&name), field_of(entry, "kind")) {
                let word = value.word(&KINDS.map(|(word, _)| word), findings)?;
                written.kinds.extend(
                    KINDS
                        .iter()
                        .find(|(own, _)| *own == word)
                        .map(|&(_, kind)| (piece, kind)),
                );
                written.is_pack = Some((true, value.place()));
            }
        }
        if let Some(value) = record.get("props") {
            written.is_pack = Some((true, value.place()));
        }
        if let Some(value) = record.get("pack") {
            let is_pack = value.flag(findings)?;
            if let Some((_, place)) = written.is_pack.as_ref().filter(|_| !is_pack) {
                findings.error(
                    Code::BadValue,
                    place,
                    "only a pack has a floor, props and kinds of pieces",
                    "remove this, or `pack: false`",
                );
                return None;
            }
            written.is_pack = Some((is_pack, value.place()));
        }
        Some(written)
    }

    fn kind_of(&self, piece: usize) -> Option<PieceKind> {
        let own = self.kinds.iter().rfind(|(named, _)| *named == piece);
        own.map(|&(_, kind)| kind)
    }
}

fn field_of<'a>(entry: Value<'a>, field: &str) -> Option<Value<'a>> {
    let fields = super::overrides::fields(&Side::ALL);
    Record::read(entry, "a piece", &fields, &mut Findings::default())?.get(field)
}

impl Pack {
    /// `None` if no piece is ground. Unless the tileset says that it is a pack, also if they serve as a kit.
    pub fn of(kit: &Kit, written: &WrittenKinds) -> Option<Self> {
        let models = &kit.models;
        let pieces = 0..kit.names.len();
        let kept = Vec::from_iter(pieces.clone().filter(|&piece| !kit.is_left_out[piece]));
        let reliefs = Vec::from_iter(
            pieces
                .clone()
                .map(|piece| Relief::of(models, piece, f32::MAX)),
        );
        let bounds = Vec::from_iter(pieces.clone().map(|piece| models.bounds_of(piece)));
        let fills_its_cell =
            |&piece: &usize| fits_the_cell(bounds[piece]) && is_whole(&reliefs[piece]);
        let mut filling = Vec::from_iter(
            written
                .floor
                .map_or(kept.clone(), |floor| vec![floor])
                .into_iter()
                .filter(fills_its_cell),
        );
        // A crate or a flight of stairs fills its cell too, but is no ground in a pack that has slabs.
        let is_slab = |&piece: &usize| bounds[piece].1.y - bounds[piece].0.y <= SCENERY_FROM;
        if filling.iter().any(is_slab) {
            filling.retain(is_slab);
        }
        filling.retain(|&piece| {
            written
                .kind_of(piece)
                .is_none_or(|kind| kind == PieceKind::Ground)
        });
        let floor = plainest(&filling, kit, &reliefs)?;
        let ground = commonest_height([&reliefs[floor]].into_iter())?;

        let stacks = kit.stacking_pieces();
        let shape = |piece: usize| Shape {
            models,
            piece,
            relief: &reliefs[piece],
            bounds: bounds[piece],
            stacks: stacks[piece],
        };
        // What runs across its cell but can never turn a corner is a row of houses, unless it is thin.
        let is_bent_wall = |&piece: &usize| {
            let shape = shape(piece);
            shape.kind(ground, true) == PieceKind::Wall
                && shape.turns_a_corner()
                && !shape.is_bare_bend()
        };
        let has_walls = kept.iter().any(is_bent_wall);
        let kind_of = |piece: usize| match written.kind_of(piece) {
            _ if piece == floor => PieceKind::Ground,
            Some(kind) => kind,
            None => shape(piece).kind(ground, has_walls),
        };
        let kinds =
            Vec::from_iter(pieces.map(|piece| (!kit.is_left_out[piece]).then(|| kind_of(piece))));
        // An upright sheet has no relief, and yet may run from side to side.
        let is_loose = |&&piece: &&usize| {
            let (low, high) = bounds[piece];
            let ends_at_a_side = [low.x, low.z, high.x, high.z]
                .into_iter()
                .any(|end| (end.abs() - 0.5).abs() <= LEVEL / 4.0);
            let is_small = (high - low).with_y(0.0).max_element() < LEAST_COVER_OF_GROUND;
            !ends_at_a_side && (is_small || reliefs[piece].rim().all(|spot| spot.is_none()))
        };
        let loose = kept.iter().filter(is_loose).count();
        let grounds = kinds
            .iter()
            .filter(|kind| **kind == Some(PieceKind::Ground))
            .count();
        // Slabs fit on each other, though they were made to lie side by side.
        let would_pile_slabs = kit.stacks && is_slab(&floor) && 3 * grounds > kept.len();
        let is_pack = LOOSE_ONE_IN * loose >= kept.len() || loose >= MANY_LOOSE || would_pile_slabs;
        if written.is_pack.is_none() && !is_pack {
            return None;
        }

        // A pack's pieces share an origin: either at the floor's underside, or at its top.
        let underside = bounds[floor].0.y;
        let lift = |(low, _): &(Vec3, Vec3)| {
            if low.y <= underside + LEVEL {
                ground - underside
            } else {
                0.0
            }
        };
        let lifts = bounds.iter().map(lift).collect();
        Some(Self {
            kinds,
            floor,
            ground,
            lifts,
            reliefs,
        })
    }

    /// Adds a copy of a wall under another name.
    pub(super) fn copy_wall(&mut self, kit: &mut Kit, wall: usize, name: String) {
        kit.names.push(name);
        kit.is_left_out.push(false);
        kit.models.shapes.push(kit.models.shapes[wall].clone());
        self.kinds.push(self.kinds[wall]);
        self.lifts.push(self.lifts[wall]);
        self.reliefs.push(self.reliefs[wall].clone());
    }

    /// The relief of a ground piece without its scenery.
    pub(super) fn bare_relief(&self, models: &Models, piece: usize) -> Relief {
        Relief::of(models, piece, self.ground + SCENERY_FROM)
    }

    /// Whether a ground piece has a building on it.
    pub(super) fn is_built_on(&self, piece: usize) -> bool {
        is_bulky(&self.reliefs[piece], self.ground)
    }
}

/// The plainest of some pieces that fill their cell. Its rim is even and no water, its name says so, and its sides are like those of most others.
fn plainest(pieces: &[usize], kit: &Kit, reliefs: &[Relief]) -> Option<usize> {
    let is_even = |&piece: &usize| {
        let height = commonest_height([&reliefs[piece]].into_iter()).unwrap_or_default();
        reliefs[piece]
            .rim()
            .flatten()
            .all(|spot| (spot.height - height).abs() <= LEVEL / 4.0)
    };
    let is_dry = |&piece: &usize| !reliefs[piece].rim().flatten().all(|spot| spot.is_water());
    let mut candidates = pieces.to_vec();
    let is_so_named = |&piece: &usize| is_named_as_a_floor(&kit.names[piece]);
    for is_better in [&is_even as &dyn Fn(&usize) -> bool, &is_dry, &is_so_named] {
        if candidates.iter().any(is_better) {
            candidates.retain(is_better);
        }
    }
    let all_borders = Vec::from_iter(
        pieces
            .iter()
            .flat_map(|&piece| Side::COMPASS.map(|side| reliefs[piece].border(side))),
    );
    let commonness = |piece: usize| {
        let own = reliefs[piece].border(Side::North);
        all_borders
            .iter()
            .filter(|other| are_alike(&own, other, LEVEL / 2.0))
            .count() as f32
    };
    let rated = Vec::from_iter(
        candidates
            .into_iter()
            .map(|piece| (piece, commonness(piece))),
    );
    let most = rated
        .iter()
        .map(|&(_, commonness)| commonness)
        .fold(0.0, f32::max);
    let common = rated
        .into_iter()
        .filter(|&(_, commonness)| commonness >= LEAST_COMMONNESS * most);
    common
        .map(|(piece, _)| piece)
        .min_by_key(|&piece| kit.detail_of(piece))
}

/// What is known of one piece.
struct Shape<'a> {
    models: &'a Models,
    piece: usize,
    relief: &'a Relief,
    /// Its least and its greatest corner.
    bounds: (Vec3, Vec3),
    /// Whether its top fits the bottom of some piece.
    stacks: bool,
}

impl Shape<'_> {
    fn kind(&self, ground: f32, has_walls: bool) -> PieceKind {
        let (low, high) = self.bounds;
        let may_be_a_wall =
            is_panel(high - low) || has_walls && high.y - low.y >= LEAST_HEIGHT_OF_A_WALL;
        if !fits_the_cell(self.bounds) {
            PieceKind::Prop
        } else if self.is_ground(ground) {
            PieceKind::Ground
        } else if self.is_bare_bend() || may_be_a_wall && self.runs_across() {
            PieceKind::Wall
        } else if self.stacks || is_bulky(self.relief, low.y) && self.touched_sides() > 2 {
            PieceKind::Stacking
        } else if is_bulky(self.relief, low.y) {
            PieceKind::Building
        } else {
            PieceKind::Prop
        }
    }

    /// It covers its cell low down, and its rim is mostly open to the sky, as that of a crate is not.
    fn is_ground(&self, ground: f32) -> bool {
        let ceiling = ground + SCENERY_FROM;
        let open = self
            .relief
            .rim()
            .flatten()
            .filter(|spot| spot.height <= ceiling);
        open.count() >= 2 * POINTS && is_whole(&Relief::of(self.models, self.piece, ceiling))
    }

    /// Whether it is the bend of a road that comes without the ground in its outer corner.
    fn is_bare_bend(&self) -> bool {
        let (low, high) = self.bounds;
        high.y - low.y <= 2.0 * LEVEL && self.turns_a_corner() && self.relief.cover(|_| true) > 0.5
    }

    fn touched_sides(&self) -> usize {
        let is_touched = |side: &Side| self.relief.border(*side).iter().any(Option::is_some);
        Side::COMPASS.into_iter().filter(is_touched).count()
    }

    /// For each side, whether the piece ends on its middle.
    fn crossed_sides(&self) -> [bool; 4] {
        let (low, high) = self.bounds;
        let reaches = [-low.z, high.x, high.z, -low.x];
        Side::COMPASS.map(|side| {
            self.relief.border(side)[POINTS / 2].is_some()
                && (reaches[side.index()] - 0.5).abs() <= LEVEL
        })
    }

    /// Whether it ends on two sides or more, and comes to no corner. What is round does that too, but
    /// covers most of its cell.
    fn runs_across(&self) -> bool {
        let crossed = self
            .crossed_sides()
            .into_iter()
            .filter(|&is_crossed| is_crossed)
            .count();
        let is_in_a_corner = |side| self.relief.border(side)[0].is_some();
        let is_round = crossed == 4 && self.relief.cover(|_| true) > MOST_COVER_OF_A_CROSSING;
        crossed >= 2 && !is_round && !Side::COMPASS.into_iter().any(is_in_a_corner)
    }

    fn turns_a_corner(&self) -> bool {
        let [north, east, south, west] = self.crossed_sides();
        north != south && east != west
    }
}

/// Whether a piece of this size is a *panel*: upright, thin, and as long as the cell.
pub(super) fn is_panel(size: Vec3) -> bool {
    (size.x.max(size.z) - 1.0).abs() <= LEVEL
        && size.x.min(size.z) <= MOST_DEPTH_OF_A_PANEL
        && size.y >= LEAST_HEIGHT_OF_A_PANEL
}

pub(super) fn is_named_as_a_floor(name: &str) -> bool {
    let name = name.to_lowercase();
    ["floor", "ground", "grass", "terrain"]
        .iter()
        .any(|word| name.contains(word))
}

fn is_bulky(relief: &Relief, foot: f32) -> bool {
    relief.cover(|height| height >= foot + LEAST_HEIGHT_OF_A_BUILDING) >= LEAST_COVER_OF_A_BUILDING
}

fn is_whole(relief: &Relief) -> bool {
    let of_rim = relief.rim().flatten().count() as f32 / (4 * POINTS) as f32;
    relief.cover(|_| true).min(of_rim) >= LEAST_COVER_OF_GROUND
}

fn fits_the_cell((low, high): (Vec3, Vec3)) -> bool {
    low.abs().max(high.abs()).with_y(0.0).max_element() <= MOST_REACH
}

/// The height that most points of some rims have, and of equals the lowest.
fn commonest_height<'a>(reliefs: impl Iterator<Item = &'a Relief>) -> Option<f32> {
    let mut heights = Vec::from_iter(
        reliefs
            .flat_map(Relief::rim)
            .flatten()
            .map(|spot| spot.height),
    );
    heights.sort_by(f32::total_cmp);
    let step = |height: f32| (height / LEVEL * 4.0).round();
    let runs = heights.chunk_by(|a, b| step(*a) == step(*b));
    runs.min_by_key(|run| Reverse(run.len()))
        .map(|run| run[run.len() / 2])
}
