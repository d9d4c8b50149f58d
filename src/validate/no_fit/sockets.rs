//! A `no-fit` in terms of sockets: the tile that is missing, and the slips that may explain it.

mod missing;
mod twins;

use std::collections::{BTreeMap, BTreeSet};

use missing::commonest_fit;

use super::{Explain, no_tile, slips::find_slips, surroundings};
use crate::{
    diagnostic::{Code, Finding, Place, quoted},
    generate::grid::{Pose, Side},
    tileset::{Catalog, Content, Socket, Sockets},
    validate::any_order::Witness,
};

/// From here on, an author should know how far there is to go.
const MANY_MISSING: u64 = 16;

/// The sockets that a tile must have to fit a witness, side by side. `None` is any.
type Needed = Vec<Option<Socket>>;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Cause<'a> {
    /// A label that is written once and looks like another.
    Misspelt(&'a str),
    /// A tile that is missing in one or more of its poses.
    Missing(Needed),
}

pub(super) struct BySockets<'a> {
    catalog: &'a Catalog,
    sockets: &'a Sockets,
    /// Labels that look like slips, each with its place and the label that was probably meant.
    slips: BTreeMap<&'a str, (&'a Place, &'a str)>,
    no_tile: String,
    /// What lies beyond the levels, if the cell touches it.
    fills: Witness,
    commonest: Needed,
    turns: bool,
    mirrors: bool,
}

impl<'a> BySockets<'a> {
    pub fn new(content: &'a Content, sockets: &'a Sockets, level: usize) -> Self {
        let (catalog, levels) = (&content.catalog, content.rules.levels());
        let fills = [
            (Side::Down, levels.below, 0),
            (Side::Up, levels.above, levels.sets.len() - 1),
        ];
        let touched = |(side, fill, end): (_, Option<u16>, _)| {
            Some((side, fill.filter(|_| level == end)?.into()))
        };
        let poses = || catalog.variants.iter().flat_map(|variant| &variant.poses);
        Self {
            catalog,
            sockets,
            slips: if sockets.is_imported {
                BTreeMap::new()
            } else {
                find_slips(sockets)
            },
            no_tile: no_tile(content, level),
            fills: fills.into_iter().filter_map(touched).collect(),
            commonest: sockets
                .sides()
                .iter()
                .map(|&side| {
                    let theirs = levels
                        .sets
                        .get(level.wrapping_add_signed(side.rise() as isize));
                    commonest_fit(sockets, side, theirs.unwrap_or(&levels.sets[level]))
                })
                .collect(),
            turns: poses().any(|pose| pose.turns() > 0),
            mirrors: poses().any(|pose| pose.is_mirrored()),
        }
    }

    fn needed(&self, witness: &Witness) -> Needed {
        let mut needed = vec![None; self.sockets.sides().len()];
        for &(side, variant) in witness.iter().chain(&self.fills) {
            needed[side.index()] = Some(self.sockets.socket(variant, side.opposite()).reversed());
        }
        needed
    }

    fn slip_in(&self, needed: &Needed) -> Option<(&'a str, &'a Place, &'a str)> {
        let mut labels = needed
            .iter()
            .flatten()
            .flat_map(|socket| socket.labels.iter());
        let (label, (place, meant)) =
            labels.find_map(|label| self.slips.get_key_value(&**label))?;
        Some((label, place, meant))
    }

    /// A variant that would fit in a pose that it lacks, and the fields that would give it that.
    /// Only sets that pose other tiles are asked, since most art cannot be turned.
    fn would_fit_if_posed(&self, needed: &Needed) -> Option<(usize, &'static str)> {
        if self.sockets.is_imported {
            return None;
        }
        let mut poses = Pose::allowed(self.turns, self.mirrors).skip(1);
        poses.find_map(|pose| {
            let unposed = posed(needed, pose.inverse());
            let fits = |&variant: &usize| {
                let sockets = self.sockets.variants[variant]
                    .iter()
                    .map(|(socket, _)| socket);
                self.catalog.example(variant).pose() == Pose::default()
                    && unposed
                        .iter()
                        .zip(sockets)
                        .all(|(needed, own)| needed.as_ref().is_none_or(|needed| needed == own))
            };
            let fields = match (pose.turns() > 0, pose.is_mirrored()) {
                (true, true) => "`turn: true` and `mirror: true`",
                (true, false) => "`turn: true`",
                _ => "`mirror: true`",
            };
            (0..self.sockets.variants.len())
                .find(fits)
                .map(|variant| (variant, fields))
        })
    }

    /// How many combinations of the sockets that can face a cell no variant has.
    fn count_missing(&self) -> u64 {
        let variants = || 0..self.sockets.variants.len();
        let facing = Side::COMPASS.map(|side| {
            BTreeSet::from_iter(
                variants().map(|variant| self.sockets.socket(variant, side.opposite()).reversed()),
            )
        });
        let present: BTreeSet<_> = variants()
            .map(|variant| Side::COMPASS.map(|side| self.sockets.socket(variant, side)))
            .filter(|sockets| {
                sockets
                    .iter()
                    .zip(&facing)
                    .all(|(socket, facing)| facing.contains(socket))
            })
            .collect();
        facing
            .iter()
            .map(|sockets| sockets.len() as u64)
            .product::<u64>()
            - present.len() as u64
    }
}

impl<'a> Explain for BySockets<'a> {
    type Cause = Cause<'a>;

    fn cause(&self, witness: &Witness) -> Cause<'a> {
        let needed = self.needed(witness);
        if let Some((label, ..)) = self.slip_in(&needed) {
            return Cause::Misspelt(label);
        }
        let needed = self.completed(&needed);
        let poses = Pose::allowed(self.turns, self.mirrors).map(|pose| posed(&needed, pose));
        Cause::Missing(poses.min().unwrap_or_default())
    }

    fn explain(&self, repeats: &[&Witness], number: usize) -> Finding {
        let witness = repeats[0];
        let needed = self.needed(witness);
        let message = format!("{} has the sockets {}", self.no_tile, describe(&needed));
        let twins = self.twins(&needed);
        let demand_of =
            |&(side, variant): &(Side, usize)| self.sockets.place(variant, side.opposite());

        let finding = |place, remedy: String| {
            let around = surroundings(self.catalog, witness);
            let finding = if self.sockets.is_imported {
                Finding::error(Code::NoFit, place, &*message, remedy)
            } else {
                Finding::error(Code::NoFit, place, &*message, remedy + ":")
                    .with_suggestion(self.line_to_paste(repeats, number))
            };
            finding.with_note(format!("so nothing fits a cell with {around}"))
        };
        let finding = match (self.slip_in(&needed), twins.first()) {
            (Some((label, place, meant)), _) => {
                let (label, meant) = (quoted(label), quoted(meant));
                finding(
                    place,
                    format!("did you mean {meant}? If not, add the missing tile"),
                )
                .with_label(place, format!("{label} is used nowhere else"))
            }
            (None, _) if let Some(variant) = self.would_fit_if_posed(&needed) => {
                let (tile, field) = (self.catalog.tile_of(variant.0), variant.1);
                finding(
                    &tile.place,
                    format!(
                        "give {} {field}, or add the missing tile",
                        quoted(tile.name())
                    ),
                )
                .with_label(&tile.place, "this would fit in another pose")
            }
            (None, Some(group)) => finding(
                self.sockets.place(group.variants[0], group.differing),
                "correct the socket that does not match its picture, or add the missing tile"
                    .into(),
            ),
            (None, None) => finding(demand_of(&witness[0]), "add the missing tile".into())
                .with_label(
                    demand_of(&witness[0]),
                    "this edge can come to face such a cell",
                ),
        };
        let finding = self.note_twins(finding, &twins, &needed);
        match self.count_missing() {
            missing @ MANY_MISSING.. if number == 1 && self.sockets.sides() == Side::COMPASS => {
                finding.with_note(format!(
                    "in all, {missing} combinations of these sockets have no tile"
                ))
            }
            _ => finding,
        }
    }
}

fn posed(needed: &Needed, pose: Pose) -> Needed {
    let on = |side| {
        Some(
            needed[pose.written_side(side).index()]
                .as_ref()?
                .posed(pose),
        )
    };
    Side::ALL[..needed.len()].iter().copied().map(on).collect()
}

/// `north: "a", east: "b"`.
fn describe(needed: &Needed) -> String {
    let sides = Side::ALL.iter().zip(needed);
    Vec::from_iter(sides.filter_map(|(side, socket)| Some(format!("{side}: {}", socket.as_ref()?))))
        .join(", ")
}
