//! Plays the game along the proved route, with the same controls as a person has.

use std::collections::VecDeque;

use bevy::prelude::*;
use bevy_wfc_chunk::{Jump, Move, prelude::*};

use super::body::{Body, CLIMBING_SPEED, Controls, HALF_WIDTH, Stance, running_speed};

/// The route is asked for so many columns at a time.
const COLUMNS_AHEAD: i64 = 32;
/// The body has arrived if it is this near, in cells.
const NEAR: f32 = 0.005;

#[derive(Component, Default)]
pub struct Autopilot {
    moves: VecDeque<Move>,
    stage: Stage,
}

/// How far the first of the moves has got.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    RunUp,
    UnderTheSill,
    Across,
}

impl Autopilot {
    pub fn controls(&mut self, body: &Body, land: &mut Land, jump: Jump, seconds: f32) -> Controls {
        let is_done = |first: &Move| {
            body.stance != Stance::InTheAir
                && body.cell() == first.to
                && (body.feet.y - first.to.y as f32).abs() < NEAR
        };
        if self.moves.front().is_some_and(is_done) {
            self.moves.pop_front();
            self.stage = Stage::RunUp;
        }
        if self.moves.is_empty() && body.stance != Stance::InTheAir {
            // A person may have left the body with only a toe on a ledge.
            let mut near = [0, -1, 1].into_iter().map(|east| body.cell() + (east, 0));
            let route = near.find_map(|cell| land.route(cell, cell.x + COLUMNS_AHEAD));
            self.moves = route.unwrap_or_default().into();
        }
        match self.moves.front() {
            Some(&first) => self.follow(first, body, land, jump, seconds),
            None => Controls::default(),
        }
    }

    /// The controls for one move.
    fn follow(
        &mut self,
        each: Move,
        body: &Body,
        land: &Land,
        jump: Jump,
        seconds: f32,
    ) -> Controls {
        let run_to =
            |x: f32| ((x - body.feet.x) / (running_speed(jump) * seconds)).clamp(-1.0, 1.0);
        let climb_to = |y: f32| ((y - body.feet.y) / (CLIMBING_SPEED * seconds)).clamp(-1.0, 1.0);
        if self.stage == Stage::RunUp
            && each.rise > 0
            && (body.feet.x - take_off(each)).abs() > NEAR
        {
            return Controls {
                run: run_to(take_off(each)),
                ..default()
            };
        }
        let takes_off = self.stage == Stage::RunUp;
        let is_over_the_sill = each.rise == 0 || body.feet.y >= each.sill as f32;
        self.stage = match self.stage {
            _ if is_over_the_sill => Stage::Across,
            Stage::RunUp => Stage::UnderTheSill,
            stage => stage,
        };

        let peak = (each.from.y + i64::from(each.rise)) as f32 + 0.5;
        let is_rising = takes_off || body.upward_speed > 0.0;
        let is_at_its_ladder =
            land.role(each.to) == Some(CellRole::Ladder) && body.cell() == each.to;
        let drops_off_a_ladder = body.stance == Stance::OnALadder && each.from.x == each.to.x;
        let climbs = each.is_climb || is_at_its_ladder || drops_off_a_ladder;
        Controls {
            run: if self.stage == Stage::Across {
                run_to(each.to.x as f32 + 0.5)
            } else {
                0.0
            },
            climb: if climbs {
                climb_to(each.to.y as f32)
            } else {
                0.0
            },
            jump: each.rise > 0 && is_rising && body.feet.y < peak,
        }
    }
}

/// Where a jump begins: at the brink, or with the whole body before what is in the way.
fn take_off(each: Move) -> f32 {
    let direction = (each.to.x - each.from.x).signum() as f32;
    let is_in_the_way = each.sill > each.from.y;
    let from_the_middle = if is_in_the_way {
        0.5 - HALF_WIDTH
    } else {
        0.5 - NEAR
    };
    each.from.x as f32 + 0.5 + direction * from_the_middle
}
