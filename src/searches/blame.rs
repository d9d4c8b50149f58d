//! Which of several requirements make a problem fail: Junker's QuickXplain.

use crate::generate::{
    math::random::Rng,
    solve::{Board, Budget, Cell, Heuristics, Model, search},
};

const STEPS: u64 = 1_000_000_000;

/// The limited cells that are proved to make an impossible board so. There are none if the steps do
/// not suffice for that.
pub(crate) fn causes(model: &Model, board: &Board, rng: &mut Rng) -> Vec<usize> {
    let mut steps = STEPS;
    let mut is_impossible = |board: &Board| {
        // No one try may starve the others.
        let allowed = steps / 4;
        if allowed < STEPS / 64 {
            return None;
        }
        let mut budget = Budget {
            backtracks: u64::MAX,
            steps: allowed,
        };
        let result = search(model, board, Heuristics::default(), rng, &mut budget);
        steps -= allowed - budget.steps;
        Some(result.is_err_and(|unsolved| unsolved.is_impossible))
    };
    if is_impossible(board) != Some(true) {
        return Vec::new();
    }
    blame(board, is_impossible).unwrap_or_default()
}

/// Some of the cells that a failed board limits to certain variants. The board `fails` with the
/// limits of these alone, and none of them can be spared.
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

/// A part of `suspects`, which conflict, that conflicts too and of which none can be spared.
///
/// `conflicts` gives `None` once its budget is spent, and then so does this.
pub(crate) fn minimal_conflict<T: Copy>(
    suspects: &[T],
    mut conflicts: impl FnMut(&[T]) -> Option<bool>,
) -> Option<Vec<T>> {
    if suspects.is_empty() || conflicts(&[])? {
        return Some(Vec::new());
    }
    needed(&[], suspects, &mut conflicts)
}

/// The suspects that `kept` needs in order to conflict. It does with all of them, and not with none.
fn needed<T: Copy>(
    kept: &[T],
    suspects: &[T],
    conflicts: &mut impl FnMut(&[T]) -> Option<bool>,
) -> Option<Vec<T>> {
    if suspects.len() == 1 {
        return Some(suspects.to_vec());
    }
    let (first, second) = suspects.split_at(suspects.len() / 2);
    let with_first = [kept, first].concat();
    if conflicts(&with_first)? {
        return needed(kept, first, conflicts);
    }
    let of_second = needed(&with_first, second, conflicts)?;
    let with_second = [kept, &of_second].concat();
    if conflicts(&with_second)? {
        return Some(of_second);
    }
    Some([needed(&with_second, first, conflicts)?, of_second].concat())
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
