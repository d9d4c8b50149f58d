//! The stored form of a [`Crossing`], whose fields are explained there.

use serde::{Deserialize, Serialize};

use crate::generate::{
    crossing::{CellRole, Crossing, Jump},
    grid::CellPos,
    rules::VariantId,
};

/// A role is stored as its position here.
const ROLES: [CellRole; 6] = [
    CellRole::Air,
    CellRole::Solid,
    CellRole::Platform,
    CellRole::Ladder,
    CellRole::Hazard,
    CellRole::Obstacle,
];

#[derive(Serialize, Deserialize)]
pub(super) struct CrossingRecord {
    height: u32,
    length: u32,
    player_height: f32,
    drop_through: bool,
    open_sky: bool,
    back: bool,
    no_traps: bool,
    roles: Vec<u8>,
    unseen_floors: Vec<VariantId>,
    gates: Vec<(i64, i64)>,
    detours: Vec<Vec<(i64, i64)>>,
}

impl CrossingRecord {
    pub fn new(crossing: &Crossing) -> Self {
        let jump = &crossing.jump;
        let number =
            |role: &CellRole| ROLES.iter().take_while(|other| *other != role).count() as u8;
        let pairs = |gates: &Vec<CellPos>| gates.iter().map(|gate| (gate.x, gate.y)).collect();
        Self {
            height: jump.height,
            length: jump.length,
            player_height: jump.player_height,
            drop_through: jump.drop_through,
            open_sky: jump.open_sky,
            back: jump.back,
            no_traps: jump.no_traps,
            roles: crossing.roles.iter().map(number).collect(),
            unseen_floors: crossing.unseen_floors.clone(),
            gates: pairs(&crossing.gates),
            detours: crossing.detours.iter().map(pairs).collect(),
        }
    }

    /// `None` if some role is not one. Other numbers may still be out of range.
    pub fn into_crossing(self) -> Option<Crossing> {
        let cells = |gates: Vec<(i64, i64)>| gates.into_iter().map(CellPos::from).collect();
        let roles = self
            .roles
            .into_iter()
            .map(|number| ROLES.get(usize::from(number)).copied());
        Some(Crossing {
            jump: Jump {
                height: self.height,
                length: self.length,
                player_height: self.player_height,
                drop_through: self.drop_through,
                open_sky: self.open_sky,
                back: self.back,
                no_traps: self.no_traps,
            },
            roles: roles.collect::<Option<_>>()?,
            unseen_floors: self.unseen_floors,
            gates: cells(self.gates),
            detours: self.detours.into_iter().map(cells).collect(),
        })
    }
}
