//! *Closes* parts of a map: sets them into a ground, so that all which runs off them comes to an
//! end.
//!
//! The solver leads each coast and road to an end beyond the part. What it cannot end, it takes out.
//! A block has to do just that along its frame, so what is left is what a world can have.

use std::collections::HashSet;

use super::{grounds::MapGround, guided};
use crate::{
    generate::{
        fill::{Cloth, Example, Lines, MapCell, NO_SOURCE, OFF_THE_MAP, QuiltSpec},
        grid::{CellPos, Slab, Window},
        rules::{Patch, VariantId, bits},
        solve::{Board, Cell, Model},
    },
    tileset::LearntMap,
};

/// The cells beyond a part in which things may end.
const MARGIN: usize = 10;
/// The budget for closing one part and one compound, and for filling the holes of one map.
const STEPS_FOR_A_PART: u64 = 60_000_000;
const STEPS_FOR_A_COMPOUND: u64 = 300_000_000;
const STEPS_FOR_A_MAP: u64 = 1_000_000_000;

pub(super) struct Closer<'a> {
    map: &'a LearntMap,
    model: &'a Model,
    /// The maps without all that is not to be copied.
    pub cloth: Cloth,
}

impl<'a> Closer<'a> {
    /// `example` is the map's, with the weights that the author asks for. Nothing is copied that
    /// `is_lost`.
    pub fn new(
        map: &'a LearntMap,
        example: &Example,
        model: &'a Model,
        plain: VariantId,
        is_lost: impl Fn(usize) -> bool,
    ) -> Self {
        let drawable = model.rules.drawable(0);
        let is_wanted = |variant: usize| {
            bits::contains(&drawable, variant)
                && !model.weights.is_zero(variant as VariantId)
                && !is_lost(variant)
        };
        let cloth = cloth_of(map, example, plain, is_wanted, |variant| !is_lost(variant));
        Self { map, model, cloth }
    }

    /// Closes a rectangle of the example. Returns the window that is solved, and its tiles if the solver
    /// found any. `None` if the budget ran out, which is no fault of the tiles.
    pub fn close_part(&self, part: Window, ground: &MapGround) -> Option<(Window, Option<Patch>)> {
        let framed = self.framed(part);
        let mut steps = STEPS_FOR_A_PART;
        let tiles = self.set_in(self.sources(part, framed), framed, ground, &mut steps);
        (steps > 0).then_some((framed, tiles))
    }

    /// Closes some cells of the example, which lie within `bounds`. Returns the tiles, after the
    /// window of the example that they lie over.
    pub fn close_cells(
        &self,
        cells: &[usize],
        bounds: Window,
        ground: &MapGround,
    ) -> Option<(Window, Patch)> {
        let framed = self.framed(bounds);
        let mut proposed = vec![NO_SOURCE; framed.area()];
        for &cell in cells {
            proposed[framed.index(self.map.example.position(cell))?] = cell as MapCell;
        }
        let mut steps = STEPS_FOR_A_COMPOUND;
        Some((framed, self.set_in(proposed, framed, ground, &mut steps)?))
    }

    /// A part with its margin, and with a frame around that. A side view has neither above or below.
    fn framed(&self, part: Window) -> Window {
        let framed = part.grown(MARGIN + 1);
        match self.map.side_view_height() {
            Some(height) => Window {
                y: part.y,
                height,
                ..framed
            },
            None => framed,
        }
    }

    /// For each cell of `window`, its source if it is in `part` and is to be copied.
    fn sources(&self, part: Window, window: Window) -> Vec<MapCell> {
        let source = |(x, y)| {
            if part.contains(x, y) {
                self.cloth.source_at(x, y)
            } else {
                NO_SOURCE
            }
        };
        window.cells().map(source).collect()
    }

    /// The tiles of a window of the example, if it has a part of the map and the ground around that.
    /// The window's outermost cells keep the ground, unless they belong to the part.
    fn set_in(
        &self,
        proposed: Vec<MapCell>,
        window: Window,
        ground: &MapGround,
        steps: &mut u64,
    ) -> Option<Patch> {
        let is_side_view = self.map.settings.side_view.is_some();
        let first = self.map.maps[0];
        let south = if is_side_view { window.y } else { first.y };
        let old = ground.patch.cut(window.moved(-first.x, -south));
        let mut board = Board::over(Slab::flat(window, 1));
        for (cell, (x, y)) in window.cells().enumerate() {
            let row = if is_side_view { window.y + 1 } else { y };
            if !self.map.maps.contains(&window)
                && !window
                    .grown(usize::from(window.height < 3))
                    .inside()
                    .contains(x, row)
            {
                board.cells[cell] = Cell::Fixed(old.cells[cell]);
            }
        }
        self.cloth
            .set_into(self.model, &board, old, proposed, steps)
    }

    /// The sources of a map, with pieces of terrain from elsewhere on it over its holes. So a road
    /// goes on where its bridge is taken out.
    fn without_holes(&self, map: Window) -> Vec<MapCell> {
        let own = self.sources(map, map);
        let is_hole = |(cell, &source): (usize, &MapCell)| {
            source == NO_SOURCE && self.is_painted(map.cell(cell))
        };
        if !own.iter().enumerate().any(is_hole) {
            return own;
        }
        let darned = self
            .cloth
            .darn_holes(&self.model.rules, map, |cell| self.is_painted(cell));
        let terrain = |(own, darned): (MapCell, MapCell)| {
            if self.cloth.built_motif(darned).is_some() {
                own
            } else {
                darned
            }
        };
        own.into_iter().zip(darned).map(terrain).collect()
    }

    /// Whether the artist has painted a cell of the example, if only with nothing.
    fn is_painted(&self, cell: CellPos) -> bool {
        let index = cell.y as usize * self.map.example.width as usize + cell.x as usize;
        self.map
            .levels
            .iter()
            .any(|level| level.window.contains(cell.x, cell.y))
            && self.map.unpainted.binary_search(&index).is_err()
    }

    /// The maps with ground and terrain in place of all that is not copied. What is unpainted stays
    /// a hole, and so does all that the solver cannot fill.
    pub fn filled(&self, ground: &MapGround) -> Example {
        let mut example = self.cloth.spec.example.clone();
        let mut changed_motifs = HashSet::new();
        for &window in &self.map.maps {
            let mut steps = STEPS_FOR_A_MAP;
            let Some(tiles) = self.set_in(self.without_holes(window), window, ground, &mut steps)
            else {
                continue;
            };
            for ((x, y), variant) in window.cells().zip(tiles.cells) {
                let cell = y as usize * example.width as usize + x as usize;
                if variant != example.cells[cell] && self.is_painted(CellPos::new(x, y)) {
                    changed_motifs.insert(example.motifs[cell]);
                    example.cells[cell] = variant;
                }
            }
        }
        for motif in example
            .motifs
            .iter_mut()
            .filter(|motif| changed_motifs.contains(motif))
        {
            *motif = 0;
        }
        example
    }

    /// A run of columns as a band, with the solver's changes where its ends meet, and the column of
    /// the example that the band begins with. It has yet to be checked.
    pub fn mend_joint(&self, run: Window) -> Option<(Patch, i64)> {
        // The band begins in the middle of the run, so that the joint is in the middle of the board.
        let half = run.width as i64 / 2;
        let mut board = Board::over(Slab::flat(Window::of_size(run.width, run.height), 1));
        let mut proposed = Vec::new();
        let mut painted = Patch::blank(run, 1);
        for (cell, (x, y)) in board.slab.window.cells().enumerate() {
            let column = run.x + (x + half) % run.width as i64;
            let source = (run.y + y) * i64::from(self.map.example.width) + column;
            painted.cells[cell] = Some(self.map.example.cells[source as usize])
                .filter(|&variant| variant != OFF_THE_MAP)?;
            proposed.push(self.cloth.source_at(column, run.y + y));
            if x == 0 || x + 1 == run.width as i64 {
                board.cells[cell] = Cell::Fixed(painted.cells[cell]);
            }
        }
        let mut steps = STEPS_FOR_A_PART;
        let band = self
            .cloth
            .set_into(self.model, &board, painted, proposed, &mut steps)?;
        Some((band, run.x + half))
    }
}

/// All that is painted whole, with no regard to weights or to what a ground can take.
pub(in crate::plan) fn cloth_of_whole_map(map: &LearntMap, plain: VariantId) -> Cloth {
    cloth_of(map, &map.example, plain, |_| true, |_| true)
}

/// The cloth of a quilt that has yet to get its shares and its spacing. Only variants that are wanted are copied,
/// and the solver places only terrain that it `may_place`.
fn cloth_of(
    map: &LearntMap,
    example: &Example,
    plain: VariantId,
    is_wanted: impl Fn(usize) -> bool,
    may_place: impl Fn(usize) -> bool,
) -> Cloth {
    let bottom_rows = map.maps.iter().map(|window| window.y as u32);
    Cloth::new(QuiltSpec {
        example: Example {
            plain,
            ..what_is_copied(map, example, is_wanted)
        },
        colors: map.stacks.iter().map(|stack| stack.color).collect(),
        shares: vec![0; map.stacks.len()],
        terrain: bits::those(map.stacks.len(), |variant| {
            map.stacks[variant].is_terrain && may_place(variant)
        }),
        lines: Lines::default(),
        narrow: bits::those(map.stacks.len(), |variant| map.stacks[variant].is_narrow),
        neutral: guided::neutral(None, map.stacks.len()),
        spacing: [1; 2],
        bottom_rows: bottom_rows
            .filter(|_| map.settings.side_view.is_some())
            .collect(),
        origin: [map.maps[0].x as u16, map.maps[0].y as u16],
        period: [1; 2],
        start: None,
        scatter: None,
        ways: None,
    })
}

/// The example with holes in place of what is unpainted, cut off, an unseen wall or not wanted,
/// and of every built motif that has such a cell.
fn what_is_copied(
    map: &LearntMap,
    example: &Example,
    is_wanted: impl Fn(usize) -> bool,
) -> Example {
    let mut example = example.clone();
    let is_built = |variant: VariantId| {
        map.stacks
            .get(usize::from(variant))
            .is_none_or(|stack| !stack.is_terrain)
    };
    let cells = example.cells.iter().zip(&example.motifs);
    let built = HashSet::<u16>::from_iter(
        cells
            .filter(|&(&variant, &motif)| motif != 0 && is_built(variant))
            .map(|(_, &motif)| motif),
    );
    for &cell in map
        .cut_off
        .iter()
        .chain(&map.unpainted)
        .chain(&map.unseen_walls)
    {
        example.cells[cell] = OFF_THE_MAP;
    }
    let mut spoilt = HashSet::new();
    for (variant, &motif) in example.cells.iter_mut().zip(&example.motifs) {
        if *variant == OFF_THE_MAP || !is_wanted(usize::from(*variant)) {
            *variant = OFF_THE_MAP;
            spoilt.insert(motif);
        }
    }
    for (variant, motif) in example.cells.iter_mut().zip(&mut example.motifs) {
        if spoilt.contains(motif) {
            if built.contains(motif) {
                *variant = OFF_THE_MAP;
            }
            *motif = 0;
        }
    }
    example
}
