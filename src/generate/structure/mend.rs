//! Brings each network of a solved board into one piece.
//!
//! The solver knows nothing of networks, so a fresh solution has *defects*:
//!
//! - a *split*: two anchors of the frame that were joined before, and are not now;
//! - an *island*: a component that reaches no anchor;
//! - in a whole map, a network that is *missing* altogether.
//!
//! The method is large neighbourhood search. Networks are mended one after another, and each in
//! rounds. A round lists the defects and removes them one by one, each by a series of *tries*. A
//! try (see `tries`) opens the few cells around one gap or one island as a sub-board, and solves
//! that again. The result is kept only if it is better and cuts nothing that passed through those
//! cells (see `judge`). So solving and judging a try cost the same on a board of any size, and no
//! try undoes an earlier one.
//!
//! The more tries at one defect have failed, the wider the next reaches and the more it may change.
//! All of this is frozen: see [`structure`](super).

mod judge;
mod tries;

use hashbrown::HashMap;

use super::{
    Network,
    costs::entry_costs,
    graph::{Components, Framing, NetworkGraph, Topology},
};
use crate::generate::{
    math::random::Rng,
    rules::Patch,
    solve::{Board, Model},
};

/// The usual [patience](Mender::patience), which is for a block.
const PATIENCE: u32 = 16;
/// A network is *rare* on a board if fewer than one in this many of the board's cells belong to it.
pub(crate) const RARE: usize = 10;
/// An island of more nodes than this is never erased, only joined.
const MOST_ERASED: usize = 400;
/// A round deals with the smallest islands first, and those may be joined to an island that is
/// still on its list. An island that has grown past this many times its size, plus [`GROWTH_SLACK`]
/// nodes, is left to the next round, so that a growing island is not flooded again and again.
const GROWTH_IN_A_ROUND: usize = 4;
const GROWTH_SLACK: usize = 16;
const MOST_ROUNDS: usize = 32;

/// What mending works with, and how hard it tries.
pub(crate) struct Mender<'a> {
    pub model: &'a Model,
    pub rng: &'a mut Rng,
    /// The solver's steps that are left. Mending gives up when they run out.
    pub steps: &'a mut u64,
    /// The number of failed tries at one defect after which mending gives up.
    pub patience: u32,
    pub islands: Islands,
}

/// What is tried first with an island. If that keeps failing, the other way is tried too.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Islands {
    /// A route is laid from the island to another component.
    Joined,
    /// The island is replaced with tiles that are no part of the network.
    Erased,
    /// Erased while mending has added more cells to the network than its `room_to_grow`, and
    /// otherwise joined. Always to join would double some networks, and always to erase would halve
    /// them.
    Balanced,
}

#[derive(Clone, Copy)]
enum Defect {
    /// The component of `node`, which had `size` nodes when the round began.
    Island { node: usize, size: usize },
    /// Two nodes in anchors, which must be joined again.
    Split { anchor: usize, goal: usize },
    /// A whole map has no cell of the network.
    Missing,
}

/// What one try at a defect came to.
enum TryOutcome {
    /// The defect needs no more tries in this round.
    Done,
    /// One gap of a split was closed, and there may be more.
    Progress,
    /// The solution is as it was.
    Failed,
}

impl<'a> Mender<'a> {
    /// A mender for a generated block.
    pub fn new(model: &'a Model, rng: &'a mut Rng, steps: &'a mut u64) -> Self {
        Self {
            model,
            rng,
            steps,
            patience: PATIENCE,
            islands: Islands::Balanced,
        }
    }

    /// This mender, but joining islands in preference to erasing them. That suits a change that
    /// somebody asked for, such as an edit, which should take nothing away.
    pub fn joining(self) -> Self {
        Self {
            islands: Islands::Joined,
            ..self
        }
    }

    /// Mends the solution of a framed board until it joins all anchors that `before` joined, and
    /// has no more islands than `before`. Returns whether that succeeded.
    pub(super) fn mend_within_frame(
        &mut self,
        networks: &[Network],
        board: &Board,
        before: &Patch,
        solved: &mut Patch,
    ) -> bool {
        self.mend(networks, board, Some(before), solved).is_ok()
    }

    /// Mends a whole map until each network has exactly one component. The error is the index of
    /// the network for which that failed.
    pub(super) fn mend_whole_map(
        &mut self,
        networks: &[Network],
        board: &Board,
        map: &mut Patch,
    ) -> Result<(), usize> {
        self.mend(networks, board, None, map)
    }

    /// Mends each network in turn. `before` is what a framed board held before it was solved, and
    /// is `None` for a whole map.
    fn mend(
        &mut self,
        networks: &[Network],
        board: &Board,
        before: Option<&Patch>,
        solved: &mut Patch,
    ) -> Result<(), usize> {
        let framing = match before {
            Some(_) => Framing::Framed,
            None => Framing::Whole,
        };
        let topology = &Topology::new(board, self.model.rules.axes(), framing);
        for (index, network) in networks.iter().enumerate() {
            let old_graph = before.map(|before| NetworkGraph {
                network,
                topology,
                cells: &before.cells,
            });
            let old_components = old_graph.map(NetworkGraph::components);
            let mut mending = NetworkMending {
                mender: self,
                networks,
                index,
                board,
                topology,
                framing,
                entry_costs: Vec::new(),
                source: Vec::new(),
                marks: vec![0; board.cells.len() * network.most_strands],
                mark: 0,
                surplus: -room_to_grow(network, solved),
                solved,
            };
            if !mending.run(old_components.as_ref()) {
                return Err(index);
            }
        }
        Ok(())
    }
}

/// How many cells a network may gain before [`Islands::Balanced`] begins to erase.
///
/// A rare network may double, for as long as it stays rare. Otherwise the routes that join it would
/// use up its share, and it would lose most of what lies beside them.
fn room_to_grow(network: &Network, solved: &Patch) -> i64 {
    let size = network.size_in(&solved.cells);
    let until_not_rare = (solved.cells.len() / RARE).saturating_sub(size);
    until_not_rare.min(size) as i64
}

/// The mending of one network on one board.
struct NetworkMending<'a, 'm> {
    mender: &'a mut Mender<'m>,
    /// All networks. The ones before `index` have been mended, and must stay so.
    networks: &'a [Network],
    /// Which network is being mended.
    index: usize,
    board: &'a Board,
    topology: &'a Topology,
    framing: Framing,
    /// The solution, which every kept try changes. It always fits the rules.
    solved: &'a mut Patch,
    /// The cost for a new route to enter each cell. It is empty until a defect is found, so a sound
    /// solution uses no random number.
    entry_costs: Vec<u32>,
    /// The nodes of the *source*: the component that the present try is to join or erase.
    source: Vec<usize>,
    /// For each node, the mark of the last source that it was in. A new source gets a new mark, so
    /// this never needs clearing.
    marks: Vec<u32>,
    /// The mark of the present source.
    mark: u32,
    /// The cells that the network has gained, less its [room to grow](room_to_grow).
    surplus: i64,
}

impl<'a> NetworkMending<'a, '_> {
    fn network(&self) -> &'a Network {
        &self.networks[self.index]
    }

    /// The network's graph in the solution as it now is.
    fn graph(&self) -> NetworkGraph<'_> {
        NetworkGraph {
            network: self.network(),
            topology: self.topology,
            cells: &self.solved.cells,
        }
    }

    /// Removes defects in rounds, and returns whether none is left. `before` has the components
    /// that a framed board had.
    fn run(&mut self, before: Option<&Components>) -> bool {
        for _ in 0..MOST_ROUNDS {
            let defects = self.defects(before);
            if defects.is_empty() {
                return true;
            }
            if self.entry_costs.is_empty() {
                self.entry_costs =
                    entry_costs(self.network(), self.board, self.framing, self.mender.rng);
            }
            if !defects.into_iter().all(|defect| self.remove(defect)) {
                return false;
            }
        }
        false
    }

    /// The defects of the solution, in the order in which to remove them. Splits come first, since
    /// the routes that close them often take in islands.
    fn defects(&self, before: Option<&Components>) -> Vec<Defect> {
        let now = self.graph().components();
        let mut defects = match before {
            Some(before) => splits(self.graph(), before, &now),
            None if now.list.is_empty() => return vec![Defect::Missing],
            None => Vec::new(),
        };
        defects.extend(surplus_islands(before, &now));
        defects
    }

    /// Tries to remove a defect until that is done, and returns `false` if it gives up.
    fn remove(&mut self, defect: Defect) -> bool {
        let mut failures = 0;
        // Closing a gap is no failure, so it needs a limit of its own.
        let mut gaps_left = self.board.slab.window.area();
        while failures < self.mender.patience && gaps_left > 0 && *self.mender.steps > 0 {
            let outcome = match defect {
                Defect::Split { anchor, goal } => self.try_split(anchor, goal, failures),
                Defect::Island { node, size } => self.try_island(node, size, failures),
                Defect::Missing => TryOutcome::done_if(self.plant(failures)),
            };
            match outcome {
                TryOutcome::Done => return true,
                TryOutcome::Progress => gaps_left -= 1,
                TryOutcome::Failed => failures += 1,
            }
        }
        false
    }

    /// One try at joining the node `anchor` to the node `goal`.
    fn try_split(&mut self, anchor: usize, goal: usize, failures: u32) -> TryOutcome {
        self.select_source(anchor, usize::MAX);
        if self.is_in_source(goal) {
            TryOutcome::Done
        } else if self.join(Some(goal), failures) {
            TryOutcome::Progress
        } else {
            TryOutcome::Failed
        }
    }

    /// One try at joining or erasing the island of `node`, which had `size` nodes when the round
    /// began.
    fn try_island(&mut self, node: usize, size: usize, failures: u32) -> TryOutcome {
        // Tries at other defects may have erased the node, anchored it, or made its island grow.
        if self.graph().strand(node) == 0 {
            return TryOutcome::Done;
        }
        let most_nodes = GROWTH_IN_A_ROUND * size + GROWTH_SLACK;
        self.select_source(node, most_nodes);
        if self.source.len() > most_nodes || self.graph().has_anchor(&self.source) {
            return TryOutcome::Done;
        }

        let prefers_erasing = match self.mender.islands {
            Islands::Joined => false,
            Islands::Erased => true,
            Islands::Balanced => self.surplus > 0,
        };
        // Two tries go the preferred way, then two the other way, and so on.
        let goes_preferred_way = failures % 4 < 2;
        let erases = prefers_erasing == goes_preferred_way && self.source.len() <= MOST_ERASED;
        let succeeded = if erases {
            self.erase(failures)
        } else {
            self.join(None, failures)
        };
        TryOutcome::done_if(succeeded)
    }

    /// Makes the component of `node` the source. Of a component with more than `most` nodes, only
    /// enough is found to show that.
    fn select_source(&mut self, node: usize, most: usize) {
        self.mark += 1;
        // `self.graph()` would borrow the marks too.
        let graph = NetworkGraph {
            network: self.network(),
            topology: self.topology,
            cells: &self.solved.cells,
        };
        graph.flood(node, &mut self.marks, self.mark, most, &mut self.source);
    }

    fn is_in_source(&self, node: usize) -> bool {
        self.marks[node] == self.mark
    }
}

impl TryOutcome {
    fn done_if(succeeded: bool) -> Self {
        if succeeded { Self::Done } else { Self::Failed }
    }
}

/// Finds the joins of a network that a change has cut. Anchors that shared a component `before`
/// must share one `now`, so each anchor that is parted from the first of its old component is a
/// defect.
fn splits(graph: NetworkGraph, before: &Components, now: &Components) -> Vec<Defect> {
    let mut first_anchors = HashMap::new();
    let mut splits = Vec::new();
    for anchor in graph.anchors() {
        let goal = *first_anchors
            .entry(before.of_node[anchor])
            .or_insert(anchor);
        if now.of_node[goal] != now.of_node[anchor] {
            splits.push(Defect::Split { anchor, goal });
        }
    }
    splits
}

/// The islands that must go: first the new ones, and the smallest first.
///
/// A framed board may keep as many islands as it had `before`. A whole map has no anchors, so all
/// its components are islands, and it keeps the largest.
fn surplus_islands(before: Option<&Components>, now: &Components) -> impl Iterator<Item = Defect> {
    let was_on_island = |node: usize| {
        let old = before.and_then(|before| before.list.get(before.of_node[node] as usize));
        old.is_some_and(|old| !old.is_anchored)
    };
    let mut islands = Vec::from_iter(now.islands());
    islands.sort_by_key(|island| (was_on_island(island.first), island.size));
    let may_stay = before.map_or(1, |before| before.islands().count());
    islands.truncate(islands.len().saturating_sub(may_stay));
    islands.into_iter().map(|island| Defect::Island {
        node: island.first,
        size: island.size,
    })
}
