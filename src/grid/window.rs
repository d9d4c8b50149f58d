/// A rectangle of cells, by its south-west corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub x: i64,
    pub y: i64,
    pub width: usize,
    pub height: usize,
}

impl Window {
    pub fn square(x: i64, y: i64, side: usize) -> Self {
        Self {
            x,
            y,
            width: side,
            height: side,
        }
    }

    /// Larger by so many cells on each side.
    pub fn grown(self, by: usize) -> Self {
        Self {
            x: self.x - by as i64,
            y: self.y - by as i64,
            width: self.width + 2 * by,
            height: self.height + 2 * by,
        }
    }

    pub fn contains(self, x: i64, y: i64) -> bool {
        (self.x..self.x + self.width as i64).contains(&x)
            && (self.y..self.y + self.height as i64).contains(&y)
    }

    /// Row by row from the south-west.
    pub fn cells(self) -> impl Iterator<Item = (i64, i64)> {
        let row = move |y| (self.x..self.x + self.width as i64).map(move |x| (x, y));
        (self.y..self.y + self.height as i64).flat_map(row)
    }
}
