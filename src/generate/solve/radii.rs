/// The radii to try in turn: each small one, and then by leaps.
pub(crate) fn radii(most: usize) -> impl Iterator<Item = usize> {
    let next =
        move |&radius: &usize| (radius < most).then(|| (radius + 1).max(radius * 3 / 2).min(most));
    std::iter::successors(Some(0), next)
}
