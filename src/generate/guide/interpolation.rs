//! Bilinear interpolation in integers, so that a smooth field need not be worked out in every cell.
//!
//! The rounding decides wishes, and may not change.

use crate::generate::grid::Window;

/// A value for each cell of `window`, interpolated between samples that lie `step` cells apart.
///
/// `step` must be a power of two. `samples_in` gets a window that is counted in steps, so that its
/// point (1, 2) is the cell (`step`, `2 * step`), and returns a sample for each of its points.
pub(super) fn interpolated(
    window: Window,
    step: i64,
    samples_in: impl Fn(Window) -> Vec<i32>,
) -> Vec<i32> {
    if step == 1 {
        return samples_in(window);
    }
    let lattice = window.lattice_around(step);
    let shift = step.ilog2();

    // First from west to east, along each row of samples. The results are `step` times too large.
    let mut rows = Vec::with_capacity(lattice.height * window.width);
    for samples in samples_in(lattice).chunks(lattice.width) {
        rows.extend((window.x..window.x + window.width as i64).map(|x| {
            let west = ((x >> shift) - lattice.x) as usize;
            let along = (x & (step - 1)) as i32;
            (samples[west] << shift) + (samples[west + 1] - samples[west]) * along
        }));
    }

    // Then from south to north, between two such rows, with one rounding at the end.
    let mut values = Vec::with_capacity(window.area());
    for y in window.y..window.y + window.height as i64 {
        let south_row = ((y >> shift) - lattice.y) as usize;
        let (south, north) = rows[south_row * window.width..].split_at(window.width);
        let along = (y & (step - 1)) as i32;
        let between = |(south, north): (&i32, &i32)| {
            ((south << shift) + (north - south) * along) >> (2 * shift)
        };
        values.extend(south.iter().zip(north).map(between));
    }
    values
}
