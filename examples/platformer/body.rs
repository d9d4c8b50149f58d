//! A box that runs, jumps, falls and climbs. Lengths are in cells.
//!
//! Gravity and speed follow from the tileset's `jump`, so the player can do just what is proved.

use bevy::prelude::*;
use bevy_wfc_chunk::{Jump, prelude::*};

pub const HALF_WIDTH: f32 = 0.3;
const HEIGHT: f32 = 0.75;
/// The seconds that a full jump on level ground takes. The proof holds for any.
const AIR_TIME: f32 = 0.7;
pub const CLIMBING_SPEED: f32 = 4.0;
/// What only touches does not overlap.
const SKIN: f32 = 0.01;
/// Spikes fill only the lower half of their cell.
const HEIGHT_OF_SPIKES: f32 = 0.5;

/// What a person or the autopilot asks of the body.
#[derive(Clone, Copy, Default)]
pub struct Controls {
    /// From -1 for west to 1 for east.
    pub run: f32,
    /// From -1 for down to 1 for up.
    pub climb: f32,
    /// Letting go cuts a jump short.
    pub jump: bool,
}

#[derive(Component, Default)]
pub struct Body {
    /// The middle of its lower edge.
    pub feet: Vec2,
    pub stance: Stance,
    pub upward_speed: f32,
    was_jump_held: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stance {
    #[default]
    InTheAir,
    Standing,
    OnALadder,
}

pub fn running_speed(jump: Jump) -> f32 {
    jump.length as f32 / AIR_TIME
}

fn cell_at(x: f32, y: f32) -> CellPos {
    CellPos::new(x.floor() as i64, y.floor() as i64)
}

impl Body {
    pub fn standing_in(cell: CellPos) -> Self {
        Self {
            feet: vec2(cell.x as f32 + 0.5, cell.y as f32),
            ..default()
        }
    }

    /// The cell of the feet.
    pub fn cell(&self) -> CellPos {
        cell_at(self.feet.x, self.feet.y + SKIN)
    }

    /// The cells under the two corners of the body that lie so far above its feet.
    fn corners(&self, up: f32) -> [CellPos; 2] {
        [SKIN - HALF_WIDTH, HALF_WIDTH - SKIN]
            .map(|aside| cell_at(self.feet.x + aside, self.feet.y + up))
    }

    fn is_in_a_wall(&self, land: &Land) -> bool {
        let mut corners = [SKIN, HEIGHT].into_iter().flat_map(|up| self.corners(up));
        corners.any(|cell| land.role(cell) == Some(CellRole::Solid))
    }

    pub fn is_hurt(&self, land: &Land) -> bool {
        let is_hazard = |cell| land.role(cell) == Some(CellRole::Hazard);
        let is_low = self.feet.y.rem_euclid(1.0) < HEIGHT_OF_SPIKES;
        self.feet.y < -2.0 || is_low && self.corners(SKIN).into_iter().any(is_hazard)
    }

    /// Moves on by so many seconds, which must be too few to pass through a cell.
    pub fn step(&mut self, controls: Controls, land: &Land, jump: Jump, seconds: f32) {
        let before = self.feet.x;
        self.feet.x += controls.run * running_speed(jump) * seconds;
        if self.is_in_a_wall(land) {
            self.feet.x = before;
        }

        let ladder = self.cell()
            + (
                0,
                if controls.climb < 0.0 && self.stance == Stance::Standing {
                    -1
                } else {
                    0
                },
            );
        let is_at_a_ladder = land.role(ladder) == Some(CellRole::Ladder);
        let holds_on =
            is_at_a_ladder && (controls.climb != 0.0 || self.stance == Stance::OnALadder);
        let peak = jump.height as f32 + 0.5;
        let begins_to_jump =
            controls.jump && !self.was_jump_held && self.stance != Stance::InTheAir;
        self.was_jump_held = controls.jump;
        if holds_on && !begins_to_jump {
            self.stance = Stance::OnALadder;
            self.upward_speed = 0.0;
            self.rise_by(controls.climb * CLIMBING_SPEED * seconds, land);
            return;
        }

        if begins_to_jump {
            self.upward_speed = 4.0 * peak / AIR_TIME;
        } else if !controls.jump {
            self.upward_speed = self.upward_speed.min(0.0);
        }
        self.stance = Stance::InTheAir;
        let gravity = 8.0 * peak / AIR_TIME.powi(2);
        let mean_speed = self.upward_speed - gravity * seconds / 2.0;
        self.upward_speed -= gravity * seconds;
        self.rise_by(mean_speed * seconds, land);
    }

    /// Moves up, or down by a negative length, until a ceiling or a floor stops it.
    fn rise_by(&mut self, length: f32, land: &Land) {
        let row = (self.feet.y + SKIN).floor();
        let is_a_floor = |cell: CellPos| match land.role(cell) {
            Some(CellRole::Solid | CellRole::Platform) => true,
            Some(CellRole::Ladder) => {
                self.stance != Stance::OnALadder
                    && land.role(cell + (0, 1)) != Some(CellRole::Ladder)
            }
            _ => false,
        };
        let under_the_feet = self.corners(row - 0.5 - self.feet.y);
        if length < 0.0 && self.feet.y + length <= row && under_the_feet.into_iter().any(is_a_floor)
        {
            self.feet.y = row;
            self.upward_speed = 0.0;
            self.stance = Stance::Standing;
            return;
        }
        self.feet.y += length;
        if self.is_in_a_wall(land) {
            self.feet.y -= length;
            self.upward_speed = 0.0;
        }
    }
}
