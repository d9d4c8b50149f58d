//! The proof for a world that follows a height map: a patch for each shape of slope.
//!
//! Patches must also fit each other. So all six are solved on one board, with a frame each, and the
//! frames are tied together: all corners hold one column, and all faces that rise alike one row.

mod check;

use std::collections::HashMap;

pub(super) use check::all_fit;

use crate::{
    diagnostic::{Code, Finding, Findings, Place, and_list},
    generate::{
        grid::{Side, Slab, Window},
        height::{HeightSpec, Heights, SHAPES, Slopes},
        math::random::{Purpose, Rng},
        rules::{Patch, bits},
        solve::{Board, Budget, Cell, CellChoice, Heuristics, Model, Unsolved, search},
    },
    tileset::Content,
};

const STEPS_FOR_ALL: u64 = 2_000_000_000;
const STEPS_FOR_PLAIN: u64 = 200_000_000;
const STEPS_TO_BLAME: u64 = 300_000_000;

/// Varied patches, and plain ones too if there are any. Unless it returns some, an error says why not.
pub(super) fn prove(
    content: &Content,
    model: &Model,
    (height_spec, place): &(HeightSpec, Place),
    findings: &mut Findings,
) -> Option<Vec<Slopes>> {
    let levels = model.rules.levels();
    for fill in [levels.below, levels.above]
        .into_iter()
        .flatten()
        .map(usize::from)
    {
        if let Some(side) = Side::ALL
            .into_iter()
            .find(|&side| !bits::contains(content.rules.allowed(fill, side), fill))
        {
            let (tile, name) = (
                content.catalog.tile_of(fill),
                content.catalog.describe(fill),
            );
            let message = format!(
                "{name} fills the space beyond the levels, but may not have itself {}",
                side.beside_it()
            );
            let finding = Finding::error(
                Code::CannotClimb,
                &tile.place,
                message,
                "let it touch itself on all six sides",
            );
            findings.push(finding.with_tiles([tile.name()]));
            return None;
        }
    }
    let all = Vec::from_iter(0..SHAPES.len());
    let Ok(varied) = solve(model, *height_spec, &all, STEPS_FOR_ALL, false) else {
        findings.push(blame(model, *height_spec, place));
        return None;
    };
    let plain = solve(model, *height_spec, &all, STEPS_FOR_PLAIN, true);
    let slopes = |patches| Slopes {
        height_spec: *height_spec,
        patches,
    };
    Some([varied].into_iter().chain(plain).map(slopes).collect())
}

/// Names a shape that cannot be filled alone, or else the first that does not go with the others.
fn blame(model: &Model, height_spec: HeightSpec, place: &Place) -> Finding {
    let alone = (0..SHAPES.len()).map(|shape| vec![shape]);
    let together = (2..=SHAPES.len()).map(|count| Vec::from_iter(0..count));
    let failure = |shapes: Vec<usize>| {
        Some((
            solve(model, height_spec, &shapes, STEPS_TO_BLAME, false)
                .err()?
                .is_impossible,
            shapes,
        ))
    };
    let failed = alone.chain(together).find_map(failure);
    let (is_impossible, shapes) = failed.unwrap_or((false, Vec::from_iter(0..SHAPES.len())));
    let mut names = Vec::from_iter(shapes.iter().map(|&shape| SHAPES[shape].1.to_owned()));
    let (name, side) = (names.pop().unwrap_or_default(), height_spec.spacing);
    let mut message = if is_impossible {
        format!("these tiles cannot fill {side}x{side} cells of {name}")
    } else {
        format!("no way was found to fill {side}x{side} cells of {name}")
    };
    if !names.is_empty() {
        message += &format!(" so that it also joins {}", and_list(names));
    }
    let remedy = "add tiles that lead up one level in every direction, such as stairs or a wall; or add levels, or raise `spacing`";
    Finding::error(Code::CannotClimb, place, message, remedy)
        .with_note("at a step, the lower side's bottom level touches `below`, and the higher side's top level `above`")
}

fn solve(
    model: &Model,
    height_spec: HeightSpec,
    shapes: &[usize],
    steps: u64,
    is_plain: bool,
) -> Result<Vec<Patch>, Unsolved> {
    let side = height_spec.spacing as usize;
    let (levels, mut rng) = (
        model.rules.level_count(),
        Rng::new(0, Purpose::Ground, 1, 0),
    );
    let mut attempt = |board: &Board, choice| {
        let mut budget = Budget {
            backtracks: u64::MAX,
            steps: steps / 4,
        };
        search(
            model,
            board,
            Heuristics {
                choice,
                ..Heuristics::default()
            },
            &mut rng,
            &mut budget,
        )
    };
    let mut board = lay_out(side, levels, shapes);
    let solved = match (!is_plain).then(|| attempt(&board, CellChoice::Entropy)) {
        Some(Ok(varied)) => varied,
        Some(Err(unsolved)) if unsolved.is_impossible => return Err(unsolved),
        _ => {
            // Varied patches are better, but plain ones are easier to close.
            let plain = attempt(
                &Board::open((1, 1), levels, (true, true)),
                CellChoice::Entropy,
            );
            board.preferred = plain
                .map(|column| column.cut(board.slab.window).cells)
                .unwrap_or_default();
            attempt(&board, CellChoice::Entropy)
                .or_else(|_| attempt(&board, CellChoice::Scanline))?
        }
    };
    let patch = |place: usize| solved.cut(Window::square(0, (place * (side + 2)) as i64, side));
    Ok((0..shapes.len()).map(patch).collect())
}

/// The shapes from south to north, each with its far faces, and a row of absent cells after it.
fn lay_out(side: usize, levels: usize, shapes: &[usize]) -> Board {
    let (framed, mut floors) = (Window::square(0, 0, side + 1), Vec::new());
    let mut alike: HashMap<_, Vec<usize>> = HashMap::new();
    for &shape in shapes {
        let [south_east, north_west, north_east] = SHAPES[shape].0;
        for (column, (x, y)) in (floors.len()..).zip(framed.cells()) {
            let on_edge = [x, y].map(|along| (along as usize).is_multiple_of(side));
            let face = match on_edge {
                [true, true] => (0, 0, 0),
                [false, true] => (
                    x,
                    0,
                    if y == 0 {
                        south_east
                    } else {
                        north_east - north_west
                    },
                ),
                [true, false] => (
                    0,
                    y,
                    if x == 0 {
                        north_west
                    } else {
                        north_east - south_east
                    },
                ),
                [false, false] => continue,
            };
            alike.entry(face).or_default().push(column);
        }
        let slab = Heights::of_shape(shape, side).slab(framed, levels);
        floors.extend(
            (0..framed.area())
                .map(|column| slab.floor(column))
                .chain(vec![0; side + 1]),
        );
    }
    let window = Window {
        height: shapes.len() * (side + 2),
        ..framed
    };
    let mut board = Board::over(Slab {
        window,
        levels,
        floors: Some(floors.into()),
    });
    for column in (0..window.area()).filter(|column| column / window.width % (side + 2) == side + 1)
    {
        board.cells_of(column).fill(Cell::Absent);
    }
    board.twins = (0..board.cells.len() as u32).collect();
    for columns in alike.values() {
        for ((column, next), level) in (columns.iter().zip(columns.iter().cycle().skip(1)))
            .flat_map(|pair| (0..levels).map(move |level| (pair, level)))
        {
            board.twins[column * levels + level] = (next * levels + level) as u32;
        }
    }
    board
}
