//! Tells a pack's pieces apart by their shapes. Lengths are in widths of the cell.

use std::cmp::Reverse;

use glam::Vec3;

use super::relief::{POINTS, Relief};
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
const SCENERY_FROM: f32 = 0.3;
/// A ground piece covers this part of its cell and of its rim.
const LEAST_COVER_OF_GROUND: f32 = 0.95;
/// A piece that reaches further from the middle of its cell was made for several cells.
const MOST_REACH: f32 = 0.7;
const LEAST_HEIGHT_OF_A_WALL: f32 = 0.15;
const LEAST_HEIGHT_OF_A_BUILDING: f32 = 0.5;
const LEAST_COVER_OF_A_BUILDING: f32 = 0.3;
/// Pieces are a pack if at least one in so many touches no side of its cell and is no ground.
const LOOSE_ONE_IN: usize = 5;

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
    floor: Option<usize>,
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
            if let (Some(piece), Some(value)) = (piece_named(&name), field_kind(entry)) {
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

fn field_kind(entry: Value) -> Option<Value> {
    let fields = super::overrides::fields(&Side::ALL);
    Record::read(entry, "a piece", &fields, &mut Findings::default())?.get("kind")
}

impl Pack {
    /// `None` if no piece is ground. Unless the tileset says that it is a pack, also if few pieces are loose.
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
        let usual_height = commonest_height(filling.iter().map(|&piece| &reliefs[piece]))?;
        let plainness = |&piece: &usize| {
            let relief = &reliefs[piece];
            let own_height = commonest_height([relief].into_iter()).unwrap_or(usual_height);
            let is_off = |height: f32| (height - own_height).abs() > LEVEL / 4.0;
            let has_even_rim = !relief.rim().flatten().any(|spot| is_off(spot.height));
            (
                !has_even_rim,
                (own_height - usual_height).abs() > LEVEL,
                kit.detail_of(piece),
            )
        };
        let may_be_floor = |piece: &usize| {
            written
                .kind_of(*piece)
                .is_none_or(|kind| kind == PieceKind::Ground)
        };
        let floor = filling
            .into_iter()
            .filter(may_be_floor)
            .min_by_key(plainness)?;
        let ground = commonest_height([&reliefs[floor]].into_iter())?;

        let stacks = kit.stacking_pieces();
        let shape = |piece: usize| Shape {
            models,
            piece,
            relief: &reliefs[piece],
            bounds: bounds[piece],
            stacks: stacks[piece],
        };
        // What runs across its cell but can never turn a corner is a row of houses, and no wall.
        let is_bent_wall = |&piece: &usize| {
            shape(piece).kind(ground, true) == PieceKind::Wall && shape(piece).turns_a_corner()
        };
        let has_walls = kept.iter().any(is_bent_wall);
        let kind_of = |piece: usize| match written.kind_of(piece) {
            _ if piece == floor => PieceKind::Ground,
            Some(kind) => kind,
            None => shape(piece).kind(ground, has_walls),
        };
        let kinds =
            Vec::from_iter(pieces.map(|piece| (!kit.is_left_out[piece]).then(|| kind_of(piece))));
        let is_loose = |&&piece: &&usize| reliefs[piece].rim().all(|spot| spot.is_none());
        if written.is_pack.is_none()
            && LOOSE_ONE_IN * kept.iter().filter(is_loose).count() < kept.len()
        {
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

    /// The relief of a ground piece without its scenery.
    pub(super) fn bare_relief(&self, models: &Models, piece: usize) -> Relief {
        Relief::of(models, piece, self.ground + SCENERY_FROM)
    }

    /// Whether a ground piece has a building on it.
    pub(super) fn is_built_on(&self, piece: usize) -> bool {
        is_bulky(&self.reliefs[piece], self.ground)
    }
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
        if !fits_the_cell(self.bounds) {
            PieceKind::Prop
        } else if self.is_ground(ground) {
            PieceKind::Ground
        } else if has_walls && high.y - low.y >= LEAST_HEIGHT_OF_A_WALL && self.runs_across() {
            PieceKind::Wall
        } else if self.stacks {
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

    /// For each side, whether the piece comes to its middle.
    fn crossed_sides(&self) -> [bool; 4] {
        Side::COMPASS.map(|side| self.relief.border(side)[POINTS / 2].is_some())
    }

    /// Whether it comes to two or three sides, and to no corner. What comes to all four is mostly round.
    fn runs_across(&self) -> bool {
        let crossed = self
            .crossed_sides()
            .into_iter()
            .filter(|&is_crossed| is_crossed);
        let is_in_a_corner = |side| self.relief.border(side)[0].is_some();
        (2..=3).contains(&crossed.count()) && !Side::COMPASS.into_iter().any(is_in_a_corner)
    }

    fn turns_a_corner(&self) -> bool {
        let [north, east, south, west] = self.crossed_sides();
        north != south && east != west
    }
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
