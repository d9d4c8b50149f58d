//! Where a line can run, and whether it can fork and end.

use super::Graph;
use crate::generate::guide::Shape;

impl Graph<'_> {
    /// A line's shape, and whether it forks and ends, if it can run through some of these areas.
    pub(super) fn line(
        &self,
        line: usize,
        areas: &[usize],
        is_river: bool,
    ) -> Option<(Shape, (bool, bool))> {
        let patterns = |area: usize| {
            let labels = self.nodes[line].label.zip(self.nodes[area].label);
            labels
                .into_iter()
                .flat_map(|(own, host)| self.vocabulary.patterns(own, host))
        };
        let runs_straight = |area: usize| {
            let labels = self.nodes[line].label.zip(self.nodes[area].label);
            labels.is_some_and(|(own, host)| self.vocabulary.runs_through(own, host))
        };
        let on_edges = areas.iter().any(|&area| runs_straight(area));
        let is_host = |area: usize| {
            if on_edges {
                runs_straight(area)
            } else {
                !self.is_thin(area) && self.meet(line, area)
            }
        };
        let first = areas.iter().copied().find(|&area| is_host(area))?;
        let bits_of = |belongs: &dyn Fn(usize) -> bool| -> u64 {
            (0..areas.len())
                .filter(|&area| belongs(areas[area]))
                .map(|area| 1 << area)
                .sum()
        };
        let is_bank = |&area: &usize| {
            is_river
                && !on_edges
                && !is_host(areas[0])
                && is_host(areas[area])
                && self.meet(areas[area], areas[0])
        };
        let bank = (0..areas.len()).find(is_bank).map(|bank| {
            (
                bank as u8,
                bits_of(&|area| !is_host(area) && self.meet(area, areas[bank])),
            )
        });
        let hosts = bits_of(&is_host) | bank.map_or(0, |(_, untouchable)| untouchable);
        let in_every_turn = |places: u8| {
            !on_edges
                || (0..4)
                    .all(|turns| patterns(first).any(|own| own == places.rotate_left(2 * turns)))
        };
        Some((
            Shape::Line {
                hosts,
                on_edges,
                bank,
            },
            (in_every_turn(0b1_0101), in_every_turn(0b1)),
        ))
    }
}
