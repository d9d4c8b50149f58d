//! How far to reach, try by try, when the cells around a place are solved again.

/// The radii to try in turn, in cells. Each is half as large again as the one before, or one more,
/// and the last is `most`. For 16 they are 0, 1, 2, 3, 4, 6, 9, 13 and 16.
pub(crate) fn radii(most: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&radius: &usize| {
        let grown = (radius + 1).max(radius * 3 / 2);
        (radius < most).then_some(grown.min(most))
    })
}
