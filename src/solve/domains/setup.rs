use super::{Agenda, Board, Domains, Kit, Order, Sets, Style, UNDECIDED};
use crate::{
    rules::{VariantId, bits},
    solve::{Cell, CellChoice, links::Links, rank},
};

const STEPS_PER_CELL: u64 = 100;
const MOST_VISITED_IN_HASTE: usize = 12;
/// Room on the trail from the start.
const CHANGES_PER_CELL: usize = 2;

impl<'a, S: Sets> Domains<'a, S> {
    /// Every open cell may hold any variant of its level that fits the tiles outside. Nothing more is
    /// propagated yet.
    pub fn new(
        kit: &'a Kit,
        board: &'a Board,
        (sets, links): (&'a mut S, &'a Links),
        style: Style,
    ) -> Self {
        let (rules, count) = (&kit.rules, board.cells.len());
        let on_levels = Vec::from_iter(rules.levels().sets.iter().map(|set| sets.set_of(set)));
        let most_visited =
            Some(MOST_VISITED_IN_HASTE).filter(|_| style.is_hasty && kit.gains_by_haste());
        let ranks = match bits::count(rules.on_level(0)) {
            0 => [rank::DECIDED; 2],
            count if most_visited.is_some_and(|most| count > most) => kit.ranks.of_count(count),
            _ => sets.facts(kit, on_levels[0]).ranks,
        };
        let first_rank = ranks[usize::from(style.choice == CellChoice::FewestOptions)];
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
            most_visited,
            order: Order {
                choice: style.choice,
                postponing: board.weights.as_ref().filter(|_| style.zeros_last),
                agenda: Agenda::new(count, first_rank),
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
        let is_alike = self.order.postponing.is_none() && self.sets.count(self.open[0]) > 1;
        let is_ready = self.kit.is_consistent && is_alike;
        let is_due = |(_, content): &(_, &Cell)| !is_ready || **content != Cell::Open;
        for (cell, &content) in self.board.cells.iter().enumerate().filter(is_due) {
            match content {
                Cell::Absent => self.leave_out(cell, UNDECIDED),
                Cell::Outside(variant) => self.leave_out(cell, variant),
                _ if self.kit.is_consistent => self.rank(cell),
                _ => self.change(cell, self.open[cell]),
            }
        }
    }

    fn leave_out(&mut self, cell: usize, variant: VariantId) {
        (self.open[cell], self.variants[cell]) = (S::EMPTY, variant);
        self.order.agenda.set_rank(cell, rank::DECIDED);
    }

    fn take_limits(&mut self, links: &Links) {
        let rules = &self.kit.rules;
        for (cell, &content) in self
            .board
            .cells
            .iter()
            .enumerate()
            .filter(|(_, content)| **content != Cell::Open)
        {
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
                    for (&other, allowed) in
                        links.cells[cell * sides..][..sides].iter().zip(allowed)
                    {
                        self.limit(other as usize, allowed);
                    }
                }
            }
        }
        for &(cell, side, beyond) in &links.at_steps {
            let column = self
                .board
                .slab
                .window
                .cell(cell / self.board.slab.levels)
                .neighbor(side);
            let column = self
                .board
                .slab
                .window
                .index(column)
                .map(|column| column * self.board.slab.levels);
            if let Some(fill) = rules
                .fill(beyond)
                .filter(|_| column.is_some_and(|bottom| self.board.cells[bottom] != Cell::Absent))
            {
                let allowed = self
                    .sets
                    .set_of(rules.allowed(fill.into(), side.opposite()));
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
