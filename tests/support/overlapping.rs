//! The windows of a sample, found the literal way.

use std::collections::{BTreeSet, HashMap};

use image::RgbaImage;

use super::{Cells, Named, model::moved};

pub fn cells_of(picture: &RgbaImage) -> Cells {
    let name = |[red, green, blue, _]: [u8; 4]| format!("#{red:02x}{green:02x}{blue:02x}");
    let top = i64::from(picture.height()) - 1;
    picture
        .enumerate_pixels()
        .map(|(x, y, pixel)| ((x.into(), top - i64::from(y)), (name(pixel.0), 0)))
        .collect()
}

/// The n-by-n windows that lie wholly among the cells, each as often as it occurs.
pub fn all_windows(cells: &Cells, n: i64) -> Vec<Vec<Named>> {
    let window = |&(x, y): &(i64, i64)| {
        (0..n * n)
            .map(|at| cells.get(&(x + at % n, y + at / n)).cloned())
            .collect()
    };
    cells.keys().filter_map(window).collect()
}

pub fn windows(cells: &Cells, n: i64) -> BTreeSet<Vec<Named>> {
    all_windows(cells, n).into_iter().collect()
}

pub fn patterns(sample: &Cells, n: i64, symmetry: usize, wrap: bool) -> BTreeSet<Vec<Named>> {
    all_patterns(sample, n, symmetry, wrap)
        .into_iter()
        .collect()
}

/// The total variation between two mixes of windows.
pub fn distance(these: &[Vec<Named>], those: &[Vec<Named>]) -> f64 {
    let mut excess = HashMap::<_, f64>::new();
    for (mix, sign) in [(these, 1.0), (those, -1.0)] {
        for window in mix {
            *excess.entry(window).or_default() += sign / mix.len() as f64;
        }
    }
    excess.values().map(|share| share.abs()).sum::<f64>() / 2.0
}

/// The windows of a sample whose south-west cell is (0, 0). Poses of cells are not changed.
pub fn all_patterns(sample: &Cells, n: i64, symmetry: usize, wrap: bool) -> Vec<Vec<Named>> {
    let (right, top) = *sample.keys().max().unwrap();
    let extra = if wrap { n - 1 } else { 0 };
    let mut extended = HashMap::new();
    for (x, y) in (0..=right + extra).flat_map(|x| (0..=top + extra).map(move |y| (x, y))) {
        extended.insert((x, y), sample[&(x % (right + 1), y % (top + 1))].clone());
    }
    let posed = |&pose: &u8| {
        extended
            .iter()
            .map(|(&at, tile)| (moved(at, pose), tile.clone()))
            .collect()
    };
    [0, 4, 1, 5, 2, 6, 3, 7][..symmetry]
        .iter()
        .flat_map(|pose| all_windows(&posed(pose), n))
        .collect()
}
