//! Brings the networks of a solved board into one piece.
//!
//! A *defect* is an island, or two anchors that were joined and are not. Each try reopens the cells around one gap
//! or one island, and is kept only if it cuts nothing that passed through them. So a try costs the same on any board,
//! and never undoes an earlier one.

use hashbrown::HashMap;

use super::{
    Network, Ports, SubBoard,
    gap::Gaps,
    graph::{Components, Graph, Layout, NOTHING},
    route::{self, Router},
};
use crate::generate::{
    math::random::Rng,
    rules::Patch,
    solve::{Board, Model, narrow},
};

/// Failed tries at one defect of a block, after which it is given up.
const PATIENCE: u32 = 16;
const LEAST_RADIUS: usize = 2;
const MOST_RADIUS: usize = 7;
/// Ways that pass this far outside the open cells count when a try is judged.
const MARGIN: usize = 2;
/// A network is rare if it has less than one cell in so many.
pub(crate) const RARE: usize = 10;
const MOST_ERASED: usize = 400;
/// Each round deals with the smallest islands first, and leaves those that have grown so many times to the next.
const GROWTH_IN_A_ROUND: usize = 4;
const MOST_ROUNDS: usize = 32;
/// What a failed try adds to the toll of its gap, so that the next goes elsewhere.
const TOLL_OF_FAILURE: u32 = 6;

pub(crate) struct Mender<'a> {
    pub model: &'a Model,
    pub rng: &'a mut Rng,
    pub steps: &'a mut u64,
    pub patience: u32,
    pub islands: Islands,
}

/// What is tried first with an island.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Islands {
    Joined,
    Erased,
    /// Erased while the network is larger than it came. Always to join would double some networks, and always to erase halve them.
    Balanced,
}

#[derive(Clone, Copy)]
enum Defect {
    /// A node of it, and its size.
    Island(usize, usize),
    Split(usize, usize),
    /// A whole map lacks the network.
    Missing,
}

impl<'a> Mender<'a> {
    pub fn new(model: &'a Model, rng: &'a mut Rng, steps: &'a mut u64) -> Self {
        Self {
            model,
            rng,
            steps,
            patience: PATIENCE,
            islands: Islands::Balanced,
        }
    }

    /// One for a change that somebody asked for, and that should take nothing away.
    pub fn joining(self) -> Self {
        Self {
            islands: Islands::Joined,
            ..self
        }
    }

    /// Whether the solution of a framed board was brought to join all that `before` did, with no more islands.
    pub(super) fn within_frame(
        &mut self,
        networks: &[Network],
        board: &Board,
        before: &Patch,
        solved: &mut Patch,
    ) -> bool {
        self.all(networks, board, Some(before), solved).is_ok()
    }

    /// Makes each network of a whole map one, or gives the number of one that stays in pieces.
    pub(super) fn whole(
        &mut self,
        networks: &[Network],
        board: &Board,
        map: &mut Patch,
    ) -> Result<(), usize> {
        self.all(networks, board, None, map)
    }

    fn all(
        &mut self,
        networks: &[Network],
        board: &Board,
        before: Option<&Patch>,
        solved: &mut Patch,
    ) -> Result<(), usize> {
        let layout = &Layout::new(board, before.is_some());
        for (number, network) in networks.iter().enumerate() {
            let before = before.map(|before| {
                Graph {
                    network,
                    layout,
                    cells: &before.cells,
                }
                .components()
            });
            let mut work = Work {
                networks,
                number,
                board,
                layout,
                tolls: Vec::new(),
                marks: vec![0; board.cells.len() * network.most_strands],
                mark: 0,
                source: Vec::new(),
                surplus: -room_to_grow(network, solved),
                solved,
                mender: self,
            };
            if !work.run(before.as_ref()) {
                return Err(number);
            }
        }
        Ok(())
    }
}

/// A rare network may double, or it would lose most of what lies beside its ways.
fn room_to_grow(network: &Network, solved: &Patch) -> i64 {
    let size = network.size_in(&solved.cells);
    (solved.cells.len() / RARE).saturating_sub(size).min(size) as i64
}

/// The mending of one network.
struct Work<'a, 'm> {
    mender: &'a mut Mender<'m>,
    networks: &'a [Network],
    number: usize,
    board: &'a Board,
    layout: &'a Layout,
    solved: &'a mut Patch,
    tolls: Vec<u32>,
    /// The nodes of the component that the present try starts from. In `marks`, they have the `mark`.
    source: Vec<usize>,
    marks: Vec<u32>,
    mark: u32,
    /// The cells that the network has gained beyond its room to grow.
    surplus: i64,
}

impl<'a> Work<'a, '_> {
    fn network(&self) -> &'a Network {
        &self.networks[self.number]
    }

    fn graph(&self) -> Graph<'_> {
        Graph {
            network: self.network(),
            layout: self.layout,
            cells: &self.solved.cells,
        }
    }

    fn run(&mut self, before: Option<&Components>) -> bool {
        for _ in 0..MOST_ROUNDS {
            let defects = self.defects(before);
            if defects.is_empty() {
                return true;
            }
            if self.tolls.is_empty() {
                self.tolls = route::tolls(
                    self.network(),
                    self.board,
                    before.is_some(),
                    self.mender.rng,
                );
            }
            if !defects.into_iter().all(|defect| self.remove(defect)) {
                return false;
            }
        }
        false
    }

    /// Splits come first, since their ways take in islands.
    fn defects(&self, before: Option<&Components>) -> Vec<Defect> {
        let (graph, mut defects) = (self.graph(), Vec::new());
        let now = graph.components();
        if let Some(before) = before {
            let mut firsts = HashMap::new();
            for anchor in graph.anchors() {
                let first = *firsts.entry(before.of_node[anchor]).or_insert(anchor);
                if now.of_node[first] != now.of_node[anchor] {
                    defects.push(Defect::Split(anchor, first));
                }
            }
        } else if now.list.is_empty() {
            return vec![Defect::Missing];
        }
        // Those that were there before, or else the largest, may stay.
        let was_loose = |node: usize| {
            before
                .and_then(|before| before.list.get(before.of_node[node] as usize))
                .is_some_and(|old| !old.is_anchored)
        };
        let mut islands =
            Vec::from_iter(now.list.iter().filter(|component| !component.is_anchored));
        islands.sort_by_key(|island| (was_loose(island.first), island.size));
        islands.truncate(
            islands
                .len()
                .saturating_sub(before.map_or(1, Components::loose)),
        );
        defects.extend(
            islands
                .into_iter()
                .map(|island| Defect::Island(island.first, island.size)),
        );
        defects
    }

    /// Returns `false` if it gives up.
    fn remove(&mut self, defect: Defect) -> bool {
        let (mut stalls, mut gaps_left) = (0, self.board.slab.window.area());
        while stalls < self.mender.patience && gaps_left > 0 && *self.mender.steps > 0 {
            let is_better = match defect {
                Defect::Missing => {
                    if self.plant(stalls) {
                        return true;
                    } else {
                        false
                    }
                }
                Defect::Split(anchor, goal) => {
                    self.take_source(anchor, usize::MAX);
                    if self.marks[goal] == self.mark {
                        return true;
                    }
                    self.join(Some(goal), stalls)
                }
                Defect::Island(node, size) => {
                    if !self.take_island(node, GROWTH_IN_A_ROUND * size + 16) {
                        return true;
                    }
                    let would_erase = self.mender.islands == Islands::Erased
                        || self.mender.islands == Islands::Balanced && self.surplus > 0;
                    // After two failures one way, it tries the other.
                    let erases =
                        would_erase == (stalls % 4 < 2) && self.source.len() <= MOST_ERASED;
                    if if erases {
                        self.erase(stalls)
                    } else {
                        self.join(None, stalls)
                    } {
                        return true;
                    }
                    false
                }
            };
            stalls += u32::from(!is_better);
            gaps_left -= usize::from(is_better);
        }
        false
    }

    fn take_source(&mut self, node: usize, most: usize) {
        self.mark += 1;
        let graph = Graph {
            network: self.network(),
            layout: self.layout,
            cells: &self.solved.cells,
        };
        graph.flood(node, &mut self.marks, self.mark, most, &mut self.source);
    }

    /// Whether a node is still there and on an island, and that has no more than `most` nodes.
    fn take_island(&mut self, node: usize, most: usize) -> bool {
        if self.graph().strand(node) == 0 {
            return false;
        }
        self.take_source(node, most);
        let graph = self.graph();
        self.source.len() <= most
            && !self
                .source
                .iter()
                .any(|&node| self.layout.is_anchor[graph.cell_of(node)])
    }

    fn reopen(&self, cells: &[usize], stalls: u32) -> SubBoard {
        SubBoard::around(
            self.board,
            self.solved,
            cells,
            (LEAST_RADIUS + stalls as usize / 3).min(MOST_RADIUS),
            MARGIN,
        )
    }

    fn plant(&mut self, stalls: u32) -> bool {
        let cell = self.mender.rng.index(self.board.cells.len());
        let mut part = self.reopen(&[cell], stalls);
        if let Some(own) = part.find(cell) {
            part.board
                .restrict(own, &self.network().members, &self.mender.model.rules);
        }
        let Some(solved) = part.solve(self.mender.model, self.mender.rng, self.mender.steps) else {
            return false;
        };
        let layout = self.layout_of(&part);
        let is_harmless = self.harms_no_other(&part, &layout, &solved)
            && self.network().size_in(&solved.cells) > 0;
        if is_harmless {
            part.put_back(&solved, self.solved);
        }
        is_harmless
    }

    fn erase(&mut self, stalls: u32) -> bool {
        let (graph, network, rules) = (self.graph(), self.network(), &self.mender.model.rules);
        let mut part = self.reopen(
            &Vec::from_iter(self.source.iter().map(|&node| graph.cell_of(node))),
            stalls,
        );
        let bare = network.lacking(|_| true);
        for cell in part.open_cells() {
            let (erased, others) = self.ports_at(part.origins[cell]);
            match (erased, others) {
                // New tiles of the network would mostly be new islands.
                (0, 0) if stalls.is_multiple_of(2) => part.board.restrict(cell, &bare, rules),
                (0, _) => {}
                (_, 0) => part.board.restrict(cell, &bare, rules),
                _ => part.board.restrict(
                    cell,
                    &network.lacking(|strand| strand & erased != 0),
                    rules,
                ),
            }
        }
        let layout = self.layout_of(&part);
        self.keep_if_better(&part, &layout, stalls)
    }

    /// The ports that the source has in a cell, and those that other components have.
    fn ports_at(&self, cell: Option<usize>) -> (Ports, Ports) {
        let graph = self.graph();
        let nodes = cell.into_iter().flat_map(|cell| graph.nodes(cell));
        nodes.fold((0, 0), |(own, others), (node, strand)| {
            if self.marks[node] == self.mark {
                (own | strand, others)
            } else {
                (own, others | strand)
            }
        })
    }

    /// Closes the first gap on the way from the source to a node, or else to any other component.
    fn join(&mut self, goal: Option<usize>, stalls: u32) -> bool {
        let Some(gap) = self.gap(goal) else {
            return false;
        };
        let (model, network) = (self.mender.model, self.network());
        let mut part = self.reopen(&gap, stalls);
        // Mostly a way must leave every strand as it is. Some sets can only join two by changing both.
        if stalls % 3 != 2 {
            let mut known = HashMap::new();
            for cell in part.open_cells() {
                for (number, each) in self.networks.iter().enumerate() {
                    for &strand in each.strands(part.board.preferred[cell]) {
                        let keeping = known
                            .entry((number, strand))
                            .or_insert_with(|| each.joining(strand));
                        part.board.restrict(cell, keeping, &model.rules);
                    }
                }
            }
        }
        let layout = self.layout_of(&part);
        let ports = Vec::from_iter(part.origins.iter().map(|&origin| self.ports_at(origin)));
        let starts = Vec::from_iter(
            ports
                .iter()
                .enumerate()
                .map(|(cell, (own, _))| (cell, *own)),
        );
        // On the way to a node, no other component will do than the one that lies on it.
        let end = gap.first().and_then(|&cell| part.find(cell));
        let goal_ports = |cell: usize| {
            if goal.is_none() || Some(cell) == end {
                ports[cell].1
            } else {
                0
            }
        };
        let toll = |cell: usize| part.origins[cell].map_or(0, |origin| self.tolls[origin]);
        let way = narrow(model, &part.board).and_then(|open| {
            Router {
                model,
                network,
                layout: &layout,
                open: &open,
                toll: &toll,
            }
            .route(&starts, goal_ports)
        });
        for &(cell, ports) in way.iter().flatten() {
            part.board
                .restrict(cell, &network.joining(ports), &model.rules);
        }
        let is_better = way.is_some() && self.keep_if_better(&part, &layout, stalls);
        if !is_better {
            let on_way = way
                .into_iter()
                .flatten()
                .filter_map(|(cell, _)| part.origins[cell]);
            for cell in gap.into_iter().chain(on_way) {
                self.tolls[cell] += self.mender.rng.below(TOLL_OF_FAILURE.into()) as u32 + 1;
            }
        }
        is_better
    }

    /// The first gap on a cheapest way from the source to a node, or else to any other component.
    fn gap(&self, goal: Option<usize>) -> Option<Vec<usize>> {
        let graph = self.graph();
        let gaps = Gaps {
            graph,
            networks: self.networks,
            board: self.board,
            tolls: &self.tolls,
        };
        gaps.first(
            self.source.iter().map(|&node| graph.cell_of(node)),
            goal.map(|goal| graph.cell_of(goal)),
            |cell| self.ports_at(Some(cell)).1 != 0,
        )
    }

    /// The anchors of a part are its frame and those of the whole board.
    fn layout_of(&self, part: &SubBoard) -> Layout {
        let mut layout = Layout::new(&part.board, true);
        for (is_anchor, origin) in layout.is_anchor.iter_mut().zip(&part.origins) {
            *is_anchor |= origin.is_some_and(|origin| self.layout.is_anchor[origin]);
        }
        layout
    }

    /// Solves a part, and keeps that if the network then has fewer components.
    fn keep_if_better(&mut self, part: &SubBoard, layout: &Layout, stalls: u32) -> bool {
        let Some(solved) = part.solve(self.mender.model, self.mender.rng, self.mender.steps) else {
            return false;
        };
        let network = self.network();
        let Some((after, new_islands)) = compare(network, part, layout, &solved) else {
            return false;
        };
        let graph = Graph {
            network,
            layout,
            cells: &solved.cells,
        };
        let is_of_source = |node: usize| {
            part.origins[graph.cell_of(node)].is_some_and(|origin| {
                self.marks[origin * network.most_strands + node % network.most_strands] == self.mark
            })
        };
        let (own, others): (Vec<_>, Vec<_>) = graph.anchors().partition(|&node| is_of_source(node));
        let has_merged = own.iter().any(|&own| {
            others
                .iter()
                .any(|&other| after.of_node[own] == after.of_node[other])
        });
        // In the end an island is a fair price for a join, since it can be erased.
        let is_better = (new_islands < i64::from(has_merged)
            || has_merged && new_islands == 1 && stalls >= 4)
            && self.harms_no_other(part, layout, &solved);
        if is_better {
            self.surplus += network.size_in(&solved.cells) as i64
                - network.size_in(&part.board.preferred) as i64;
            part.put_back(&solved, self.solved);
        }
        is_better
    }

    /// The networks that are still to be mended do not count.
    fn harms_no_other(&self, part: &SubBoard, layout: &Layout, solved: &Patch) -> bool {
        self.networks[..self.number].iter().all(|other| {
            compare(other, part, layout, solved).is_some_and(|(after, new_islands)| {
                new_islands <= 0 && (new_islands == 0 || !after.list.is_empty())
            })
        })
    }
}

/// The components of a part once it is solved again, and how many more of them are islands. `None` if anchors that were joined are not.
fn compare(
    network: &Network,
    part: &SubBoard,
    layout: &Layout,
    solved: &Patch,
) -> Option<(Components, i64)> {
    let graph = Graph {
        network,
        layout,
        cells: &solved.cells,
    };
    let (before, after) = (
        Graph {
            cells: &part.board.preferred,
            ..graph
        }
        .components(),
        graph.components(),
    );
    let mut became = vec![NOTHING; before.list.len()];
    for anchor in graph.anchors() {
        let known = std::mem::replace(
            &mut became[before.of_node[anchor] as usize],
            after.of_node[anchor],
        );
        if known != NOTHING && known != after.of_node[anchor] {
            return None;
        }
    }
    let new_islands = after.loose() as i64 - before.loose() as i64;
    Some((after, new_islands))
}
