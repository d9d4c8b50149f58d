//! A player with continuous physics, who finds a way through a side view by trying manoeuvres.
//!
//! It knows what `docs/jumps.md` asks of a game, and nothing of the crate's moves, gates or routes. Every
//! manoeuvre is played out in small steps of time, from rest in the middle of one cell to rest in another.

use std::collections::{BinaryHeap, HashMap, HashSet};

use bevy_wfc_chunk::{Land, PlacedTile};

const WIDTH: f64 = 0.8;
/// The steps of time in one full jump on level ground.
const STEPS: f64 = 160.0;
const TOUCH: f64 = 1e-6;

pub type Cell = (i64, i64);

#[derive(Clone, Copy, PartialEq)]
pub enum Stuff {
    Air,
    Wall,
    OneWay,
    Ladder,
    Deadly,
}

#[derive(Clone, Copy, Debug)]
pub struct Player {
    pub height: i64,
    pub length: i64,
    pub tall: f64,
}

/// Some columns of a side view. It has no floor.
pub struct Level {
    pub west: i64,
    /// From the west, each from the bottom.
    pub columns: Vec<Vec<Stuff>>,
    /// What is above the top row.
    pub above: Stuff,
    /// Whether a key lets the player fall through what is solid only from above.
    pub lets_drop: bool,
}

impl Level {
    /// The columns `west..east` that a world has.
    pub fn of(land: &mut Land, west: i64, east: i64, stuff: impl Fn(PlacedTile) -> Stuff) -> Self {
        let (width, rows) = land.proof().bounds();
        let (west, east) =
            width.map_or((west, east), |width| (west.max(0), east.min(width.into())));
        let jump = land.proof().jump();
        let mut column = |x: i64| {
            let cells = 0..rows.unwrap().into();
            Vec::from_iter(cells.map(|y| stuff(land.fetch((x, y).into()).unwrap())))
        };
        Self {
            west,
            columns: (west..east).map(&mut column).collect(),
            above: if jump.is_some_and(|jump| jump.open_sky) {
                Stuff::Air
            } else {
                Stuff::Wall
            },
            lets_drop: jump.is_some_and(|jump| jump.drop_through),
        }
    }

    fn at(&self, x: i64, y: i64) -> Stuff {
        match self.columns.get((x - self.west) as usize) {
            _ if y < 0 => Stuff::Deadly,
            Some(column) => column.get(y as usize).copied().unwrap_or(self.above),
            None => Stuff::Wall,
        }
    }

    fn carries(&self, x: i64, y: i64) -> bool {
        match self.at(x, y - 1) {
            Stuff::Wall | Stuff::OneWay => true,
            Stuff::Ladder => self.at(x, y) != Stuff::Ladder,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
struct Manoeuvre {
    /// The columns to go east.
    east: i64,
    /// The player lets go of the jump so many rows and a half up. With 0 there is no jump.
    rise: i64,
    /// The player keeps to the first column until the feet are so many rows up.
    wait: i64,
    /// Whether the player takes hold of the first ladder in the last column.
    grabs: bool,
}

pub struct Runner<'a> {
    pub level: &'a Level,
    pub player: Player,
}

/// How hard a way is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The columns that are leapt over, and the rows that are jumped up.
    pub gaps: i64,
    pub climbs: i64,
}

impl Runner<'_> {
    fn columns_under(x: f64) -> std::ops::RangeInclusive<i64> {
        (x - WIDTH / 2.0 + TOUCH).floor() as i64..=(x + WIDTH / 2.0 - TOUCH).floor() as i64
    }

    fn overlaps(&self, x: f64, y: f64, stuff: Stuff) -> bool {
        let rows = (y + TOUCH).floor() as i64..=(y + self.player.tall - 0.1).floor() as i64;
        Self::columns_under(x)
            .any(|column| rows.clone().any(|row| self.level.at(column, row) == stuff))
    }

    pub fn can_rest_in(&self, (x, y): Cell) -> bool {
        let fits = |stuff| !self.overlaps(x as f64 + 0.5, y as f64, stuff);
        fits(Stuff::Wall)
            && fits(Stuff::Deadly)
            && (self.level.carries(x, y) || self.level.at(x, y) == Stuff::Ladder)
    }

    /// Where a manoeuvre ends, if the player lives and comes to rest in its last column.
    fn play(&self, (column, row): Cell, manoeuvre: Manoeuvre) -> Option<Cell> {
        let Manoeuvre {
            east,
            rise,
            wait,
            grabs,
        } = manoeuvre;
        let peak = self.player.height as f64 + 0.5;
        let gravity = 8.0 * peak / STEPS / STEPS;
        let speed = self.player.length as f64 / STEPS;
        let goal = (column + east) as f64 + 0.5;
        let mut x = column as f64 + 0.5;
        let mut y = row as f64;
        let mut upward = 0.0;
        let mut is_held = !self.level.carries(column, row);
        let mut has_waited = wait == 0;
        if rise > 0 {
            x += east.signum() as f64 * if wait > 0 { 0.5 - WIDTH / 2.0 } else { 0.5 };
            upward = 4.0 * peak / STEPS;
            if is_held || self.overlaps(x, y, Stuff::Wall) {
                return None;
            }
        }
        for _ in 0..(40.0 * STEPS) as usize {
            has_waited |= y >= (row + wait) as f64;
            let next_x = x + if has_waited {
                (goal - x).clamp(-speed, speed)
            } else {
                0.0
            };
            let is_blocked = self.overlaps(next_x, y, Stuff::Wall);
            if !is_blocked {
                x = next_x;
            }
            is_held &= east != 0 && x.floor() as i64 == column;
            if y >= (row + rise) as f64 + 0.5 {
                upward = f64::min(upward, 0.0);
            }

            let next_y = if is_held {
                y
            } else {
                y + upward - gravity / 2.0
            };
            upward = if is_held { 0.0 } else { upward - gravity };
            let floor = (y + TOUCH).floor();
            let is_carried =
                Self::columns_under(x).any(|each| self.level.carries(each, floor as i64));
            let has_landed = next_y <= floor && is_carried;
            if has_landed {
                (y, upward) = (floor, 0.0);
            } else if self.overlaps(x, next_y, Stuff::Wall) {
                upward = 0.0;
            } else {
                y = next_y;
            }
            if self.overlaps(x, y, Stuff::Deadly) {
                return None;
            }

            let here = (x.floor() as i64, (y + TOUCH).floor() as i64);
            let is_on_a_ladder =
                grabs && here.0 == column + east && self.level.at(here.0, here.1) == Stuff::Ladder;
            if (has_landed && x == goal || is_on_a_ladder && upward <= 0.0)
                && self.can_rest_in(here)
            {
                return Some(here);
            }
            if (has_landed || is_held) && (is_blocked || !has_waited) {
                return None;
            }
        }
        None
    }

    /// The cells to which the player gets in one manoeuvre. Without `leaps`, only by a step or along a ladder.
    fn next_cells(&self, from: Cell, leaps: bool) -> Vec<Cell> {
        let (x, y) = from;
        let is_ladder = |y: i64| self.level.at(x, y) == Stuff::Ladder;
        let mut cells = Vec::new();
        cells.extend(Some((x, y + 1)).filter(|&up| is_ladder(y) && self.can_rest_in(up)));
        cells.extend(Some((x, y - 1)).filter(|_| is_ladder(y - 1)));
        if self.level.lets_drop && self.level.at(x, y - 1) == Stuff::OneWay {
            let stops =
                |&row: &i64| self.level.carries(x, row) || self.level.at(x, row) == Stuff::Deadly;
            let landing = (0..y).rev().find(stops).map(|row| (x, row));
            cells.extend(landing.filter(|&cell| self.can_rest_in(cell)));
        }
        let longest = if leaps {
            self.player.length * 5 / 4 + 1
        } else {
            1
        };
        let highest = if leaps { self.player.height } else { 0 };
        for east in -longest..=longest {
            let column = self
                .level
                .columns
                .get((x + east - self.level.west) as usize);
            let has_ladder = column.is_some_and(|column| column.contains(&Stuff::Ladder));
            for (rise, wait) in
                (0..=highest).flat_map(|rise| (0..=rise).map(move |wait| (rise, wait)))
            {
                for grabs in [false, true]
                    .into_iter()
                    .filter(|&grabs| has_ladder || !grabs)
                {
                    cells.extend(self.play(
                        from,
                        Manoeuvre {
                            east,
                            rise,
                            wait,
                            grabs,
                        },
                    ));
                }
            }
        }
        cells
    }

    /// The effort of some way from a cell to a column or beyond it, or else the cell at which the player is stuck.
    pub fn run(&self, start: Cell, goal: i64) -> Result<Effort, Cell> {
        assert!(self.can_rest_in(start), "nobody can stand at {start:?}");
        let ahead = |cell: Cell| cell.0 * (goal - start.0).signum();
        let mut efforts = HashMap::from([(start, Effort::default())]);
        // The cell that is furthest ahead goes first, with steps before leaps.
        let mut waiting = BinaryHeap::from([(ahead(start), true, start)]);
        while let Some((_, is_fresh, from)) = waiting.pop() {
            let so_far = efforts[&from];
            if ahead(from) >= ahead((goal, 0)) {
                return Ok(so_far);
            }
            waiting.extend(is_fresh.then_some((ahead(from), false, from)));
            for to in self.next_cells(from, !is_fresh) {
                efforts.entry(to).or_insert_with(|| {
                    waiting.push((ahead(to), true, to));
                    let is_void = |x: &i64| {
                        !(from.1.min(to.1)..=from.1.max(to.1)).any(|y| self.can_rest_in((*x, y)))
                    };
                    Effort {
                        gaps: so_far.gaps
                            + (from.0.min(to.0) + 1..from.0.max(to.0))
                                .filter(is_void)
                                .count() as i64,
                        climbs: so_far.climbs + (to.1 - from.1).max(0),
                    }
                });
            }
        }
        Err(efforts
            .into_keys()
            .max_by_key(|&cell| (ahead(cell), cell))
            .unwrap())
    }

    /// The cells to which the player can get from `start`, and from which no way leads to the column `goal`.
    pub fn traps(&self, start: Cell, goal: i64) -> Vec<Cell> {
        let mut ways = HashMap::new();
        let mut waiting = vec![start];
        while let Some(from) = waiting.pop() {
            ways.entry(from).or_insert_with(|| {
                let next = if from.0 < goal {
                    self.next_cells(from, true)
                } else {
                    Vec::new()
                };
                waiting.extend(&next);
                next
            });
        }
        let mut leading_on =
            HashSet::<Cell>::from_iter(ways.keys().copied().filter(|cell| cell.0 >= goal));
        loop {
            let is_new = |cell: &Cell| {
                !leading_on.contains(cell) && ways[cell].iter().any(|to| leading_on.contains(to))
            };
            let new = Vec::from_iter(ways.keys().copied().filter(is_new));
            if new.is_empty() {
                return ways
                    .into_keys()
                    .filter(|cell| !leading_on.contains(cell))
                    .collect();
            }
            leading_on.extend(new);
        }
    }
}

/// Asserts that a player gets from the start at one column of a world to another column.
#[track_caller]
pub fn assert_crossable(
    land: &mut Land,
    player: Player,
    (from, to): (i64, i64),
    stuff: impl Fn(PlacedTile) -> Stuff,
) -> Effort {
    let start = land.route_start(from).unwrap();
    let level = Level::of(land, start.x.min(to) - 64, start.x.max(to) + 64, stuff);
    let runner = Runner {
        level: &level,
        player,
    };
    let seed = land.seed();
    let run = runner.run((start.x, start.y), to);
    run.unwrap_or_else(|stuck| panic!("{player:?} is stuck at {stuck:?} with seed {seed}"))
}
