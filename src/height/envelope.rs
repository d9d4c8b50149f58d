/// Lowers each value of a square grid to the least of any value plus its distance in steps.
///
/// Afterwards neighbours differ by at most 1. Values whose neighbours already did are unchanged.
pub(super) fn lower(values: &mut [i16], side: usize) {
    let sweep = |values: &mut [i16]| {
        for start in (0..values.len()).step_by(side) {
            let (earlier, row) = values.split_at_mut(start);
            for (value, before) in row.iter_mut().zip(&earlier[start.saturating_sub(side)..]) {
                *value = (*value).min(before + 1);
            }
            for at in 1..side {
                row[at] = row[at].min(row[at - 1] + 1);
            }
        }
        values.reverse();
    };
    sweep(values);
    sweep(values);
}
