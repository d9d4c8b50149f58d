//! Vector arithmetic on [`CellPos`]. Every operation wraps on overflow, so that no position that a
//! game computes can cause a panic.

use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use super::CellPos;

impl From<(i64, i64)> for CellPos {
    fn from((x, y): (i64, i64)) -> Self {
        Self::new(x, y)
    }
}

/// `x`, `y` and the level.
impl From<(i64, i64, i32)> for CellPos {
    fn from((x, y, level): (i64, i64, i32)) -> Self {
        Self { x, y, level }
    }
}

#[cfg(feature = "plugin")]
impl From<bevy::prelude::IVec2> for CellPos {
    fn from(cell: bevy::prelude::IVec2) -> Self {
        Self::new(cell.x.into(), cell.y.into())
    }
}

impl<T: Into<CellPos>> Add<T> for CellPos {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.x.wrapping_add(other.x), self.y.wrapping_add(other.y))
            .with_level(self.level.wrapping_add(other.level))
    }
}

impl<T: Into<CellPos>> Sub<T> for CellPos {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<CellPos>> AddAssign<T> for CellPos {
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<CellPos>> SubAssign<T> for CellPos {
    fn sub_assign(&mut self, other: T) {
        *self = *self - other;
    }
}

impl Neg for CellPos {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

/// The level is multiplied too.
impl Mul<i64> for CellPos {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Self::new(self.x.wrapping_mul(factor), self.y.wrapping_mul(factor))
            .with_level(self.level.wrapping_mul(factor as i32))
    }
}
