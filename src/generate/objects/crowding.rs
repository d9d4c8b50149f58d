//! Leaves out an object whose picture would lie in another's, where two pieces meet. Frozen.

use super::{Copied, ObjectFinder, moved};
use crate::generate::grid::Window;

/// Two pictures are fused if they share at least one in so many cells of the smaller.
const ONE_SHARED_IN: usize = 3;

impl ObjectFinder<'_> {
    /// How far the picture of any object reaches from its cell.
    pub(super) fn reach_of_pictures(&self) -> usize {
        let corners = self
            .spec
            .footings
            .iter()
            .flat_map(|footing| footing.body)
            .flatten();
        corners
            .map(|(east, north)| east.unsigned_abs().max(north.unsigned_abs()).into())
            .max()
            .unwrap_or(0)
    }

    fn body(&self, each: Copied) -> Option<Window> {
        Window::around(
            self.spec.footings[each.object as usize]
                .body?
                .map(|corner| moved(each.cell, corner)),
        )
    }

    /// Whether one of `others`, which is larger or luckier, is fused with an object. Two that lie to each
    /// other as on the map never are.
    pub(super) fn is_crowded_out(&self, each: Copied, others: &[Copied]) -> bool {
        let Some(own) = self.body(each) else {
            return false;
        };
        let rank = |each: Copied, body: Window| {
            (
                self.is_at_start(each.cell),
                body.area(),
                self.luck(each.cell, each.object),
            )
        };
        others.iter().any(|&other| {
            self.body(other).is_some_and(|body| {
                let shared = own.overlap(body).map_or(0, Window::area);
                other.shift != each.shift
                    && ONE_SHARED_IN * shared >= own.area().min(body.area())
                    && rank(other, body) > rank(each, own)
            })
        })
    }
}
