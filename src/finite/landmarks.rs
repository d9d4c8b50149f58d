//! Landmarks in a region. There is no ground to prove them on, so each is set into the solved map, or dropped.

use crate::generate::{
    Environment,
    grid::{CellPos, Pose},
    rules::Patch,
    solve::{Board, Cell, radii},
    structure::{Landmark, Mender, SubBoard},
};

const PLACES_TRIED: usize = 24;
const MOST_RADIUS: usize = 9;

/// Puts a landmark in each plot that has room, holds its cells on the board, and returns the poses that are fixed.
pub(super) fn set_into(
    map: &mut Patch,
    board: &mut Board,
    landmarks: &[Landmark],
    environment: &Environment,
    mender: &mut Mender,
) -> Vec<(CellPos, Pose)> {
    let (all, mut poses) = (board.slab.window, Vec::new());
    for landmark in landmarks {
        // Across an edge that wraps, the last square is the neighbour of the first.
        let plot = |square: i64, size: usize, wraps: bool| {
            let plot = landmark.plot(square, Some(size as u32));
            if wraps {
                plot.start..plot.end.min(size as i64 - i64::from(landmark.apart) + 2)
            } else {
                plot
            }
        };
        for (square_x, square_y) in landmark
            .squares(0, all.height, 0)
            .flat_map(|y| landmark.squares(0, all.width, 0).map(move |x| (x, y)))
        {
            let plots = [
                plot(square_x, all.width, board.wraps.0),
                plot(square_y, all.height, board.wraps.1),
            ];
            for _ in 0..if plots.iter().any(|plot| plot.is_empty()) {
                0
            } else {
                PLACES_TRIED
            } {
                let [x, y] = plots.clone().map(|plot| {
                    plot.start + mender.rng.below((plot.end - plot.start) as u64) as i64
                });
                let room = landmark.footprint(x, y).grown(1);
                let mut sites = landmark
                    .levels
                    .iter()
                    .map(|&level| CellPos::new(x, y).with_level(level.into()));
                if all.overlap(room) == Some(room)
                    && environment.suits(landmark, x, y)
                    && let Some(site) = sites.find(|&site| set(map, board, landmark, site, mender))
                {
                    poses.extend(
                        landmark
                            .cells
                            .iter()
                            .filter_map(|cell| Some((cell.at(site), cell.pose?))),
                    );
                    break;
                }
            }
        }
    }
    poses
}

fn set(
    map: &mut Patch,
    board: &mut Board,
    landmark: &Landmark,
    site: CellPos,
    mender: &mut Mender,
) -> bool {
    let cells = Vec::from_iter(
        landmark
            .cells
            .iter()
            .filter_map(|cell| board.slab.index(cell.at(site))),
    );
    if cells.iter().any(|&cell| board.cells[cell] != Cell::Open) {
        return false;
    }
    let longest = landmark.size.0.max(landmark.size.1) as usize;
    for radius in radii(MOST_RADIUS + if cells.len() == 1 { longest } else { 0 }) {
        let mut sub_board = SubBoard::around(board, map, &cells, radius, 1);
        for (&origin, cell) in cells.iter().zip(&landmark.cells) {
            if let Some(own) = sub_board.find(origin) {
                sub_board.board.limit(own, &cell.choices);
            }
        }
        if let Some(solved) = sub_board.solve(mender.model, mender.rng, mender.steps) {
            sub_board.put_back(&solved, map);
            cells
                .iter()
                .for_each(|&cell| board.cells[cell] = Cell::Given(map.cells[cell]));
            return true;
        }
    }
    false
}
