//! The ground of a world that follows a height map: a patch for each shape of slope.
//!
//! A patch covers one square of the height map's lattice, and must fit any patch that can lie
//! beside it. So all six are solved on one board, each with the first row and column of its
//! neighbours as a frame, and cells of the frames are tied together as twins: all corners hold the
//! same column of tiles, and all edges that rise alike hold the same row.

use std::collections::HashMap;

use super::Refusal;
use crate::generate::{
    grid::{Side, Slab, Window},
    height::{HeightSpec, Heights, SHAPES, Slopes},
    math::random::{Purpose, Rng},
    rules::{Patch, Rules, bits},
    solve::{Board, Budget, Cell, CellChoice, Heuristics, Model, Unsolved, search},
};

/// The budget of each search for the patches that the world needs.
const STEPS_TO_FIND: u64 = 500_000_000;
/// The budget of each search for plain patches, which are only an alternative.
const STEPS_FOR_PLAIN: u64 = 50_000_000;
/// The budget of each search for the shape that causes a failure.
const STEPS_TO_BLAME: u64 = 75_000_000;

/// One or two sets of patches: a varied set, and then a plain set if one is found. `written` are
/// the rules with their dead ends, which `model` lacks.
pub(super) fn find(
    written: &Rules,
    model: &Model,
    height_spec: HeightSpec,
) -> Result<Vec<Slopes>, Refusal> {
    let levels = model.rules.levels();
    for fill in [levels.below, levels.above].into_iter().flatten() {
        let variant = usize::from(fill);
        let repels_itself = |&side: &Side| !bits::contains(written.allowed(variant, side), variant);
        if let Some(side) = Side::ALL.into_iter().find(repels_itself) {
            return Err(Refusal::FillRepelsItself { variant, side });
        }
    }

    let side = height_spec.spacing as usize;
    let all_shapes = Vec::from_iter(0..SHAPES.len());
    let varied = SlopeSearch::new(model, side, &all_shapes, STEPS_TO_FIND)
        .varied()
        .map_err(|unsolved| blame(model, side, &unsolved))?;
    let plain = SlopeSearch::new(model, side, &all_shapes, STEPS_FOR_PLAIN).plain();
    let slopes = |patches| Slopes {
        height_spec,
        patches,
    };
    Ok([varied].into_iter().chain(plain).map(slopes).collect())
}

/// After all shapes together have gone `unsolved`, looks for a shape that is impossible alone, or
/// else for the first that is impossible together with the shapes before it.
fn blame(model: &Model, side: usize, unsolved: &Unsolved) -> Refusal {
    let alone = (0..SHAPES.len()).map(|shape| vec![shape]);
    let together = (2..=SHAPES.len()).map(|count| Vec::from_iter(0..count));
    for shapes in alone.chain(together) {
        let solved = SlopeSearch::new(model, side, &shapes, STEPS_TO_BLAME).varied();
        if solved.is_err_and(|unsolved| unsolved.is_impossible) {
            return Refusal::UnfilledSlope { shapes };
        }
    }
    if unsolved.is_impossible {
        let shapes = Vec::from_iter(0..SHAPES.len());
        Refusal::UnfilledSlope { shapes }
    } else {
        Refusal::NoSlopesFound
    }
}

/// The search for the patches of some shapes. Its methods return one patch for each shape.
struct SlopeSearch<'a> {
    model: &'a Model,
    board: Board,
    /// The side of a patch, in cells.
    side: usize,
    shape_count: usize,
    rng: Rng,
    steps_per_search: u64,
}

impl<'a> SlopeSearch<'a> {
    fn new(model: &'a Model, side: usize, shapes: &[usize], steps_per_search: u64) -> Self {
        Self {
            model,
            board: lay_out(side, model.rules.level_count(), shapes),
            side,
            shape_count: shapes.len(),
            rng: Rng::new(0, Purpose::Ground, 1, 0),
            steps_per_search,
        }
    }

    /// Patches that are drawn freely. If that takes too long it settles for plain patches, which
    /// are easier to close.
    fn varied(mut self) -> Result<Vec<Patch>, Unsolved> {
        match self.solve(CellChoice::Entropy) {
            Err(unsolved) if !unsolved.is_impossible => self.plain(),
            decided => decided,
        }
    }

    /// Patches that keep to one column of tiles wherever the slope lets them.
    fn plain(mut self) -> Result<Vec<Patch>, Unsolved> {
        let one_column = Board::open((1, 1), self.board.slab.levels, (true, true));
        let mut budget = self.budget();
        let heuristics = choosing_by(CellChoice::Entropy);
        if let Ok(column) = search(
            self.model,
            &one_column,
            heuristics,
            &mut self.rng,
            &mut budget,
        ) {
            self.board.preferred = column.cut(self.board.slab.window).cells;
        }
        match self.solve(CellChoice::Entropy) {
            Err(unsolved) if !unsolved.is_impossible => self.solve(CellChoice::Scanline),
            decided => decided,
        }
    }

    fn solve(&mut self, choice: CellChoice) -> Result<Vec<Patch>, Unsolved> {
        let mut budget = self.budget();
        let heuristics = choosing_by(choice);
        let solved = search(
            self.model,
            &self.board,
            heuristics,
            &mut self.rng,
            &mut budget,
        )?;
        let patch = |number: usize| {
            let south = number * rows_per_shape(self.side);
            solved.cut(Window::square(0, south as i64, self.side))
        };
        Ok((0..self.shape_count).map(patch).collect())
    }

    fn budget(&self) -> Budget {
        Budget {
            backtracks: u64::MAX,
            steps: self.steps_per_search,
        }
    }
}

fn choosing_by(choice: CellChoice) -> Heuristics {
    Heuristics {
        choice,
        ..Heuristics::default()
    }
}

/// The rows of the board that a shape takes: its patch, its frame, and a row of absent cells that
/// parts it from the next shape.
fn rows_per_shape(side: usize) -> usize {
    side + 2
}

/// A place on the frame of a patch. All columns with an equal place must hold the same tiles.
#[derive(PartialEq, Eq, Hash)]
enum FramePlace {
    Corner,
    /// On a south or north edge, which rises by `rise` levels towards the east.
    AlongX {
        x: i64,
        rise: i32,
    },
    /// On a west or east edge, which rises by `rise` levels towards the north.
    AlongY {
        y: i64,
        rise: i32,
    },
}

/// The place of a column on the frame of a shape, or `None` if the column lies inside the frame.
fn frame_place(shape: usize, side: usize, (x, y): (i64, i64)) -> Option<FramePlace> {
    // The heights of three corners, over that of the south-west corner.
    let ([south_east, north_west, north_east], _) = SHAPES[shape];
    let is_on_frame = |along: i64| (along as usize).is_multiple_of(side);
    match (is_on_frame(x), is_on_frame(y)) {
        (true, true) => Some(FramePlace::Corner),
        (false, true) => {
            let rise = if y == 0 {
                south_east
            } else {
                north_east - north_west
            };
            Some(FramePlace::AlongX { x, rise })
        }
        (true, false) => {
            let rise = if x == 0 {
                north_west
            } else {
                north_east - south_east
            };
            Some(FramePlace::AlongY { y, rise })
        }
        (false, false) => None,
    }
}

/// A board with the shapes from south to north, each framed on its north and east.
fn lay_out(side: usize, levels: usize, shapes: &[usize]) -> Board {
    let framed = Window::square(0, 0, side + 1);
    let mut floors = Vec::new();
    let mut columns_by_place: HashMap<FramePlace, Vec<usize>> = HashMap::new();
    let mut absent_columns = Vec::new();
    for &shape in shapes {
        let slab = Heights::of_shape(shape, side).slab(framed, levels);
        for (column, position) in framed.cells().enumerate() {
            if let Some(place) = frame_place(shape, side, position) {
                columns_by_place
                    .entry(place)
                    .or_default()
                    .push(floors.len());
            }
            floors.push(slab.floor(column));
        }
        for _ in 0..framed.width {
            absent_columns.push(floors.len());
            floors.push(0);
        }
    }

    let mut board = Board::over(Slab {
        window: Window {
            height: shapes.len() * rows_per_shape(side),
            ..framed
        },
        levels,
        floors: Some(floors.into()),
    });
    for column in absent_columns {
        board.cells_of(column).fill(Cell::Absent);
    }
    // Twins form rings, and a cell without a twin is a ring by itself.
    board.twins = (0..board.cells.len() as u32).collect();
    for ring in columns_by_place.values() {
        for (position, &column) in ring.iter().enumerate() {
            let next = ring[(position + 1) % ring.len()];
            for level in 0..levels {
                board.twins[column * levels + level] = (next * levels + level) as u32;
            }
        }
    }
    board
}
