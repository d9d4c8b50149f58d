use super::{Agenda, Board, Domains, Kit, Order, Sets, Style, UNDECIDED};
use crate::{
    rules::bits,
    solve::{Cell, links::Links},
};

const STEPS_PER_CELL: u64 = 100;
/// Room on the trail from the start.
const CHANGES_PER_CELL: usize = 4;

impl<'a, S: Sets> Domains<'a, S> {
    /// Every open cell may hold any variant of its level that fits the tiles outside. Nothing more is
    /// propagated yet.
    pub fn new(kit: &'a Kit, board: &'a Board, (sets, links): (&'a mut S, &'a Links), style: Style) -> Self {
        let (rules, count) = (&kit.rules, board.cells.len());
        let on_levels = Vec::from_iter(rules.levels().sets.iter().map(|set| sets.set_of(set)));
        let mut domains = Self {
            kit,
            board,
            sets,
            links: &links.cells,
            open: on_levels.repeat(board.slab.window.area()),
            variants: vec![UNDECIDED; count + 1],
            trail: vec![(0, S::EMPTY); CHANGES_PER_CELL * count],
            changes: 0,
            visited: 0,
            stillborn: on_levels.iter().position(|&set| set == S::EMPTY),
            order: Order {
                choice: style.choice,
                postponing: board.weights.as_ref().filter(|_| style.zeros_last),
                agenda: Agenda::new(count),
                cursor: 0,
            },
            steps: count as u64 * STEPS_PER_CELL,
        };
        domains.open.push(S::EMPTY);
        if domains.stillborn.is_none() {
            domains.take_cells();
            domains.take_limits(links);
        }
        domains
    }

    fn take_cells(&mut self) {
        for (cell, &content) in self.board.cells.iter().enumerate() {
            match content {
                Cell::Absent => self.open[cell] = S::EMPTY,
                Cell::Outside(variant) => (self.open[cell], self.variants[cell]) = (S::EMPTY, variant),
                _ if self.kit.is_consistent => drop(self.look_at(cell)),
                _ => self.change(cell, self.open[cell]),
            }
        }
    }

    fn take_limits(&mut self, links: &Links) {
        let rules = &self.kit.rules;
        for (cell, &content) in self.board.cells.iter().enumerate() {
            match content {
                Cell::Open | Cell::Absent => {}
                Cell::Given(variant) => self.limit(cell, self.sets.only(variant)),
                Cell::Among(choices) => {
                    let mut set = vec![0; rules.on_level(0).len()];
                    for &variant in &*self.board.choices[choices as usize] {
                        bits::insert(&mut set, variant.into());
                    }
                    let set = self.sets.set_of(&set);
                    self.limit(cell, set);
                }
                Cell::Outside(variant) => {
                    let allowed = self.sets.facts(self.kit, self.sets.only(variant)).allowed;
                    let sides = rules.sides().len();
                    for (&other, allowed) in links.cells[cell * sides..][..sides].iter().zip(allowed) {
                        self.limit(other as usize, allowed);
                    }
                }
            }
        }
        for &(cell, side, beyond) in &links.at_steps {
            let column = self.board.slab.window.cell(cell / self.board.slab.levels).neighbor(side);
            let column = self.board.slab.window.index(column).map(|column| column * self.board.slab.levels);
            if let Some(fill) = rules.fill(beyond).filter(|_| column.is_some_and(|bottom| self.board.cells[bottom] != Cell::Absent)) {
                let allowed = self.sets.set_of(rules.allowed(fill.into(), side.opposite()));
                self.limit(cell, allowed);
            }
        }
    }

    fn limit(&mut self, cell: usize, allowed: S::Set) {
        if !self.narrow(cell, allowed) {
            self.stillborn = self.stillborn.or(Some(cell));
        }
    }
}
