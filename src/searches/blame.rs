//! Which of several requirements make a problem fail.
//!
//! Of a hundred pins, two may be all that cannot hold together, and a message should name just
//! those. This is Junker's QuickXplain (2004): it halves the suspects again and again, and finds k
//! culprits among n suspects in about k log n tries. Only messages depend on the result.

use crate::generate::{
    math::random::Rng,
    solve::{Board, Budget, Cell, Heuristics, Model, search},
};

/// The solver steps for all tries of [`causes`] together.
const STEPS: u64 = 1_000_000_000;
/// A try with fewer steps than this would seldom prove anything.
const LEAST_STEPS_OF_A_TRY: u64 = STEPS / 64;

/// The indices of the limited cells that are proved to make an impossible board so. There are none
/// if the board is impossible without them, or if the steps do not suffice for a proof.
pub(crate) fn causes(model: &Model, board: &Board, rng: &mut Rng) -> Vec<usize> {
    let mut steps_left = STEPS;
    let mut is_impossible = |board: &Board| {
        // No single try may starve the others.
        let allowed = steps_left / 4;
        if allowed < LEAST_STEPS_OF_A_TRY {
            return None;
        }
        let mut budget = Budget {
            backtracks: u64::MAX,
            steps: allowed,
        };
        let result = search(model, board, Heuristics::default(), rng, &mut budget);
        steps_left -= allowed - budget.steps;
        Some(result.is_err_and(|unsolved| unsolved.is_impossible))
    };
    if is_impossible(board) != Some(true) {
        return Vec::new();
    }
    blame(board, is_impossible).unwrap_or_default()
}

/// The indices of some cells that a failed board limits to certain variants. The board `fails` with
/// the limits of these cells alone, and none of them can be spared.
///
/// `fails` gives `None` once its budget is spent, and then so does this function.
pub(super) fn blame(
    board: &Board,
    mut fails: impl FnMut(&Board) -> Option<bool>,
) -> Option<Vec<usize>> {
    let is_limited = |&cell: &usize| matches!(board.cells[cell], Cell::Given(_) | Cell::Among(_));
    let suspects = Vec::from_iter((0..board.cells.len()).filter(is_limited));
    let mut relaxed = board.clone();
    minimal_conflict(&suspects, |kept| {
        for &cell in &suspects {
            relaxed.cells[cell] = Cell::Open;
        }
        for &cell in kept {
            relaxed.cells[cell] = board.cells[cell];
        }
        fails(&relaxed)
    })
}

/// Given suspects that conflict, returns a subset that conflicts too and of which no member can be
/// spared. It is empty if there is a conflict even without any suspect.
///
/// `conflicts` gives `None` once its budget is spent, and then so does this function.
pub(crate) fn minimal_conflict<T: Copy>(
    suspects: &[T],
    mut conflicts: impl FnMut(&[T]) -> Option<bool>,
) -> Option<Vec<T>> {
    if suspects.is_empty() || conflicts(&[])? {
        return Some(Vec::new());
    }
    needed_suspects(&[], suspects, &mut conflicts)
}

/// The suspects that must be added to `kept` for a conflict. The caller knows that `kept` conflicts
/// with all the suspects added, and does not conflict alone.
fn needed_suspects<T: Copy>(
    kept: &[T],
    suspects: &[T],
    conflicts: &mut impl FnMut(&[T]) -> Option<bool>,
) -> Option<Vec<T>> {
    if suspects.len() == 1 {
        return Some(suspects.to_vec());
    }
    let (first_half, second_half) = suspects.split_at(suspects.len() / 2);
    let with_first_half = [kept, first_half].concat();
    if conflicts(&with_first_half)? {
        return needed_suspects(kept, first_half, conflicts);
    }
    // Something of the second half is needed. Find that, and then what it needs of the first.
    let of_second_half = needed_suspects(&with_first_half, second_half, conflicts)?;
    let with_needed = [kept, &of_second_half].concat();
    if conflicts(&with_needed)? {
        return Some(of_second_half);
    }
    let of_first_half = needed_suspects(&with_needed, first_half, conflicts)?;
    Some([of_first_half, of_second_half].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_conflict_among_seven_suspects_is_found_exactly() {
        let suspects = Vec::from_iter(0..7);
        for guilty in 0..1 << 7 {
            let guilty = Vec::from_iter((0..7).filter(|bit| guilty >> bit & 1 == 1));
            let conflicts = |kept: &[u32]| Some(guilty.iter().all(|each| kept.contains(each)));
            assert_eq!(minimal_conflict(&suspects, conflicts), Some(guilty));
        }
    }

    #[test]
    fn the_search_ends_with_its_budget() {
        let mut tries = 0;
        let conflicts = |_: &[u32]| {
            tries += 1;
            (tries < 5).then_some(false)
        };
        assert_eq!(minimal_conflict(&[0; 1000], conflicts), None);
        assert_eq!(tries, 5);
    }
}
