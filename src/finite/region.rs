use crate::generate::grid::{CellPos, Pose, Side};

/// A finite map to solve, on all levels of the tileset. Its south-west cell is (0, 0).
#[derive(Clone, Debug)]
pub struct Region {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) wraps: (bool, bool),
    pub(super) given: Vec<(Where, String, Option<Pose>)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Where {
    Cell(CellPos),
    Border(Side),
}

impl Region {
    /// A region with open edges and no given cells.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            wraps: (false, false),
            given: Vec::new(),
        }
    }

    /// Whether the east edge must fit the west one, and the north edge the south one.
    pub fn with_wrap(self, east_west: bool, north_south: bool) -> Self {
        let wraps = (east_west, north_south);
        Self { wraps, ..self }
    }

    /// Gives a cell its tile, in place of any that was given before. With `None` it lies in
    /// whichever of its poses fits.
    ///
    /// The cell may lie just outside an edge that does not wrap, which fixes the border there.
    pub fn with_tile(
        mut self,
        cell: CellPos,
        name: impl Into<String>,
        pose: impl Into<Option<Pose>>,
    ) -> Self {
        self.given
            .push((Where::Cell(cell), name.into(), pose.into()));
        self
    }

    /// Puts a tile in every cell just outside an edge that does not wrap. The pose may be `None`
    /// only if all poses of the tile have equal rules.
    pub fn with_border(
        mut self,
        side: Side,
        name: impl Into<String>,
        pose: impl Into<Option<Pose>>,
    ) -> Self {
        self.given
            .push((Where::Border(side), name.into(), pose.into()));
        self
    }

    /// The cells that something is given for.
    pub(super) fn cells(&self, given: Where, levels: i32) -> Vec<CellPos> {
        let (width, height) = (i64::from(self.width), i64::from(self.height));
        let (xs, ys) = match given {
            Where::Cell(cell) => return vec![cell],
            Where::Border(Side::North) => (0..width, height..height + 1),
            Where::Border(Side::East) => (width..width + 1, 0..height),
            Where::Border(Side::South) => (0..width, -1..0),
            Where::Border(Side::West) => (-1..0, 0..height),
            Where::Border(Side::Up | Side::Down) => return vec![CellPos::default().with_level(-1)],
        };
        let columns = ys.flat_map(|y| xs.clone().map(move |x| CellPos::new(x, y)));
        columns
            .flat_map(|column| (0..levels).map(move |level| column.with_level(level)))
            .collect()
    }

    pub(super) fn contains(&self, cell: CellPos) -> bool {
        (0..self.width.into()).contains(&cell.x) && (0..self.height.into()).contains(&cell.y)
    }
}
