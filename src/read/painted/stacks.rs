//! From strokes to the stack of each cell.

use std::{collections::HashMap, sync::Arc};

use super::{Mark, PaintedMap};
use crate::{
    generate::{
        fill::{Example, OFF_THE_MAP},
        grid::{CellPos, Window},
        rules::{MAX_VARIANTS, VariantId},
    },
    tileset::{Art, SourceTile},
};

pub(super) struct Stacks<'a> {
    art: &'a Art,
    tiles: &'a [Arc<SourceTile>],
    /// In the order in which they were met.
    pub list: Vec<Vec<Mark>>,
    /// By their marks as painted, and by those that show.
    numbers: HashMap<Vec<Mark>, VariantId>,
    is_opaque: HashMap<u32, bool>,
}

impl<'a> Stacks<'a> {
    pub fn new(art: &'a Art, tiles: &'a [Arc<SourceTile>]) -> Self {
        Self {
            art,
            tiles,
            list: Vec::new(),
            numbers: HashMap::new(),
            is_opaque: HashMap::new(),
        }
    }

    /// A window of each map, with no objects yet. `None` if they have too many stacks.
    pub fn example(&mut self, maps: &[PaintedMap], windows: &[Window]) -> Option<Example> {
        let width =
            windows.iter().map(|window| window.width).max().unwrap_or(0) + 2 * Example::MARGIN;
        let mut cells = vec![OFF_THE_MAP; width * Example::MARGIN];
        for (map, window) in maps.iter().zip(windows) {
            let mut marks = vec![Vec::new(); window.area()];
            for stroke in &map.strokes {
                if let Some(cell) = window.index(CellPos::new(stroke.x.into(), stroke.y.into())) {
                    marks[cell].push(stroke.mark);
                }
            }
            for row in marks.chunks_mut(window.width) {
                let end = cells.len() + width;
                cells.extend([OFF_THE_MAP; Example::MARGIN]);
                for marks in row {
                    marks.sort_by_key(|mark| mark.placing.sheet);
                    cells.push(self.number(marks)?);
                }
                cells.resize(end, OFF_THE_MAP);
            }
            cells.extend(vec![OFF_THE_MAP; width * Example::MARGIN]);
        }
        Some(Example {
            width: width as u32,
            motifs: Vec::new(),
            log_weights: vec![0; cells.len()],
            cells,
            plain: 0,
            reach: Example::USUAL_REACH,
        })
    }

    fn number(&mut self, painted: &[Mark]) -> Option<VariantId> {
        if let Some(&known) = self.numbers.get(painted) {
            return Some(known);
        }
        let mut shown: Vec<Mark> = Vec::new();
        for (at, mark) in painted.iter().enumerate() {
            if !painted[at + 1..]
                .iter()
                .any(|upper| self.hides(upper, mark))
            {
                let (mut mark, below) = (*mark, shown.last().map(|below| below.placing.sheet));
                let sheet = &mut mark.placing.sheet;
                sheet.depth = below
                    .filter(|below| below.layer == sheet.layer)
                    .map_or(0, |below| below.depth.saturating_add(1));
                shown.push(mark);
            }
        }
        let number = *self.numbers.entry(shown).or_insert_with_key(|shown| {
            self.list.push(shown.clone());
            (self.list.len() - 1) as VariantId
        });
        self.numbers.insert(painted.to_vec(), number);
        (self.list.len() <= MAX_VARIANTS).then_some(number)
    }

    /// Whether nothing is lost without the lower tile: it cannot be seen, and tells a game nothing.
    fn hides(&mut self, upper: &Mark, lower: &Mark) -> bool {
        let art = self.art;
        let (above, below) = (
            &self.tiles[upper.tile as usize],
            &self.tiles[lower.tile as usize],
        );
        let extent = |mark: &Mark, tile: &SourceTile| {
            let atlas = &art.atlases()[tile.frames.first()?.atlas];
            let is_turned =
                mark.placing.pose.turns() % 2 == 1 && atlas.tile_size.0 != atlas.tile_size.1;
            Some((
                atlas.tile_size,
                is_turned,
                atlas.offset,
                mark.placing.nudge,
                art.layer(mark.placing.sheet)?.offset,
            ))
        };
        let has_no_holes = || {
            above.frames.iter().all(|frame| {
                art.atlases()[frame.atlas]
                    .picture(frame.index)
                    .pixels()
                    .all(|pixel| pixel.0[3] == 255)
            })
        };
        below.tile.class.is_none()
            && below.tile.properties.is_empty()
            && below.tile.tags.is_empty()
            && art.tint(lower.placing.sheet).is_some()
            && art
                .tint(upper.placing.sheet)
                .is_some_and(|tint| tint[3] == 1.0)
            && extent(upper, above).is_some_and(|covered| extent(lower, below) == Some(covered))
            && *self
                .is_opaque
                .entry(upper.tile)
                .or_insert_with(has_no_holes)
    }
}
