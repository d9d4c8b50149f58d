//! When each cell of a replay is decided, and when that is taken back.

use bevy_wfc_chunk::{SearchStep, prelude::*};

pub struct Script {
    pub south_west: CellPos,
    pub size: (u32, u32),
    /// Those of one cell are in order.
    pub changes: Vec<Change>,
}

pub struct Change {
    /// From 0 to 1.
    pub time: f32,
    pub cell: CellPos,
    pub cover: Cover,
}

pub enum Cover {
    Lifted,
    PutBack,
}

impl Script {
    /// A Wavefront chunk, ring by ring.
    pub fn of_waves(land: &Land, cell: CellPos) -> Option<Self> {
        let at = land.chunk_of(cell);
        let size = land.proof().chunk_size();
        let waves = land.waves(at)?;
        let corner = CellPos::new(at.x, at.y) * size.into();
        let change = |(x, y): (u32, u32)| Change {
            time: waves.ring(x, y) as f32,
            cell: corner + (i64::from(x), i64::from(y)),
            cover: Cover::Lifted,
        };
        Self::new(
            (0..size)
                .flat_map(|y| (0..size).map(move |x| (x, y)))
                .map(change)
                .collect(),
        )
    }

    /// A Layered block, choice by choice.
    pub fn of_search(land: &Land, cell: CellPos) -> Option<Self> {
        let mut changes = Vec::new();
        let mut time = 0.0;
        land.watch_block(cell, |step| {
            let (cell, cover) = match step {
                SearchStep::Chosen(cell, _)
                | SearchStep::Forced(cell, _)
                | SearchStep::Mended(cell, _) => (cell, Cover::Lifted),
                SearchStep::Undone(cell) => (cell, Cover::PutBack),
                _ => return,
            };
            time += 1.0;
            changes.push(Change { time, cell, cover });
        });
        Self::new(changes)
    }

    fn new(mut changes: Vec<Change>) -> Option<Self> {
        let end = changes.iter().map(|change| change.time).fold(1.0, f32::max);
        changes.iter_mut().for_each(|change| change.time /= end);
        let span = |along: fn(&Change) -> i64| {
            let first = changes.iter().map(along).min()?;
            Some((first, (changes.iter().map(along).max()? - first + 1) as u32))
        };
        let (west, width) = span(|change| change.cell.x)?;
        let (south, height) = span(|change| change.cell.y)?;
        Some(Self {
            south_west: CellPos::new(west, south),
            size: (width, height),
            changes,
        })
    }
}
