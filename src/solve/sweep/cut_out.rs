use super::{Board, Cell, Sweep, Window};

impl Sweep<'_> {
    /// A window as a board of its own, framed by the finished cells around it, with the index that
    /// each of its cells has in the whole.
    pub(super) fn cut_out(&self, window: Window) -> (Board, Vec<Option<usize>>) {
        let whole = self.board;
        // The start and length of the open part of an axis, and whether it goes all the way round.
        let span = |start: i64, length: usize, size: usize, wraps: bool| match wraps {
            true if length + 1 >= size => (0, size, true),
            true => (start, length, false),
            false => (
                start.max(0),
                ((start + length as i64).min(size as i64) - start.max(0)) as usize,
                false,
            ),
        };
        let (x, width, wraps_x) = span(
            window.x,
            window.width,
            whole.slab.window.width,
            whole.wraps.0,
        );
        let (y, height, wraps_y) = span(
            window.y,
            window.height,
            whole.slab.window.height,
            whole.wraps.1,
        );
        let open = Window {
            x,
            y,
            width,
            height,
        };
        let framed = Window {
            x: x - i64::from(!wraps_x),
            y: y - i64::from(!wraps_y),
            width: width + 2 * usize::from(!wraps_x),
            height: height + 2 * usize::from(!wraps_y),
        };
        let levels = whole.slab.levels;
        let places = || {
            framed
                .cells()
                .flat_map(|column| (0..levels).map(move |level| (column, level)))
        };
        let origins = Vec::from_iter(
            places().map(|((x, y), level)| Some(whole.column(x, y)? * levels + level)),
        );
        let cell = |(((x, y), _), origin): ((_, usize), &Option<usize>)| match origin
            .map(|at| (whole.cells[at], self.done[at]))
        {
            Some((cell, _)) if open.contains(x, y) => cell,
            Some(
                (Cell::Given(variant) | Cell::Outside(variant), _)
                | (Cell::Open | Cell::Among(_), Some(variant)),
            ) => Cell::Outside(variant),
            _ => Cell::Absent,
        };
        let mut part = Board {
            cells: places().zip(&origins).map(cell).collect(),
            ..Board::open((framed.width, framed.height), levels, (wraps_x, wraps_y))
        };
        for index in 0..part.cells.len() {
            if let Cell::Among(choices) = part.cells[index] {
                part.limit(index, &whole.choices[choices as usize]);
            }
        }
        (part, origins)
    }
}
