use crate::{
    generate::{
        grid::Window,
        height::{Heights, Slopes},
        rules::Rules,
    },
    validate::flaws,
};

/// Whether the patches fit in every way that two of them can meet.
pub(crate) fn all_fit(rules: &Rules, slopes: &Slopes) -> bool {
    let side = slopes.height_spec.spacing as usize;
    [(2, 1), (1, 2)].into_iter().all(|(across, up)| {
        let points = Window {
            x: 0,
            y: 0,
            width: across + 1,
            height: up + 1,
        };
        let window = Window {
            width: across * side,
            height: up * side,
            ..points
        };
        height_maps(points).into_iter().all(|values| {
            let heights = Heights {
                spacing: side as i64,
                points,
                values,
            };
            let slab = heights.slab(window, rules.level_count());
            flaws::first(rules, &slab, &slopes.lay(window, &heights)).is_none()
        })
    })
}

/// Every way to give these points heights, with the first at 0.
fn height_maps(points: Window) -> Vec<Vec<i32>> {
    (1..points.area()).fold(vec![vec![0]], |maps, point| {
        let west = (point % points.width > 0).then(|| point - 1);
        let earlier = [west, point.checked_sub(points.width)];
        let longer = |map: &Vec<i32>| {
            let fits = |height: &i32| {
                earlier
                    .iter()
                    .flatten()
                    .all(|&other| map[other].abs_diff(*height) == 1)
            };
            Vec::from_iter(
                (-3..=3)
                    .filter(fits)
                    .map(|height| [&map[..], &[height]].concat()),
            )
        };
        maps.iter().flat_map(longer).collect()
    })
}
