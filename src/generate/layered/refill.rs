//! Solving a rectangle of valid tiles afresh. Whatever happens, the tiles stay valid.
//!
//! The world's [`FillMethod`] proposes new tiles. If the world has networks, they are then mended
//! until they join all that the old tiles joined, and likewise until a side view can be crossed. A rectangle that fails is tried in smaller parts,
//! and a smallest part that fails keeps its old tiles.
//!
//! The order of the attempts and of the parts is frozen.

use super::BlockOutcome;
use crate::generate::{
    bridging::Bridger,
    crossing::{Crossing, LONG_LEGS, replace_gates},
    environment::Conditions,
    fill::{BlockTiles, FillContext, FillMethod},
    grid::{CellPos, Window},
    rules::Patch,
    solve::Board,
    structure::{Mender, Network, RARE, Structure, join_exits},
};

/// How one attempt at a rectangle brings about its networks.
#[derive(Clone, Copy, PartialEq)]
enum Joining {
    /// The rectangle is filled freely, and mended afterwards.
    Afterwards,
    /// Ways between the exits in the frame are laid before the rest is filled. This suits rare
    /// networks, whose exits would seldom meet by chance.
    ExitsFirst,
}

/// A rectangle whose networks cannot be mended is filled afresh, in these ways in turn.
const USUAL_ATTEMPTS: [Joining; 3] = [
    Joining::Afterwards,
    Joining::Afterwards,
    Joining::ExitsFirst,
];
const ATTEMPTS_IF_RARE: [Joining; 3] = [
    Joining::ExitsFirst,
    Joining::Afterwards,
    Joining::Afterwards,
];

/// A block that cannot be made crossable is filled again, without about so many columns at each end.
const MARGINS: [i64; 3] = [1, 6, 14];
/// A rectangle that must be crossed, and is wider than this, is split only into west and east.
const WIDEST_IN_QUARTERS: usize = 16;

/// The solving of one block.
pub(super) struct Refill<'a> {
    pub method: &'a dyn FillMethod,
    pub structure: &'a Structure,
    /// The conditions over the block and its frame.
    pub conditions: &'a Conditions,
    pub context: FillContext<'a>,
    /// The gates of the block and its frame, if a player must be able to cross it.
    pub gates: Vec<CellPos>,
}

impl<'a> Refill<'a> {
    /// Solves all of the block that may change. In a side view that is crossed, that lies between its
    /// first gate and its last, since the legs beyond those reach into other blocks.
    pub fn block(&mut self, tiles: &mut BlockTiles) -> BlockOutcome {
        let inside = self.conditions.slab.window.inside();
        let Some(crossing) = self.structure.crossing_of_blocks() else {
            return self.rectangle(tiles, inside);
        };
        let Some(widest) = self.between_gates(0) else {
            return BlockOutcome::FellBack;
        };
        // What a gate's column cuts through may be all that keeps a block from being mended.
        let narrower = MARGINS.map(|margin| self.between_gates(margin));
        let roomy = narrower
            .into_iter()
            .flatten()
            .filter(|each| 2 * each.width >= widest.width);
        for rectangle in [widest].into_iter().chain(roomy) {
            if self.replace_and_cross(crossing, tiles, rectangle).is_some() {
                return BlockOutcome::Whole;
            }
        }
        self.in_parts(tiles, widest)
    }

    /// The columns between the block's outermost gates that are at least `margin` within its first and its last.
    fn between_gates(&self, margin: i64) -> Option<Window> {
        let within = self.gates.first()?.x + margin..=self.gates.last()?.x - margin;
        let mut gates = self.gates.iter().filter(|gate| within.contains(&gate.x));
        let columns = gates.next()?.x + 1..=gates.next_back()?.x - 1;
        let inside = self.conditions.slab.window.inside();
        (!columns.is_empty()).then(|| inside.with_columns(columns))
    }

    /// Solves the rectangle `inside` against the cells around it. `tiles` are those of the whole
    /// block with its frame, and `inside` has the coordinates of the world.
    ///
    /// Tilesets with parity constraints rarely close a large rectangle, so a failed one is tried in
    /// quarters.
    fn rectangle(&mut self, tiles: &mut BlockTiles, inside: Window) -> BlockOutcome {
        let crossing = self.structure.crossing_of_blocks();
        let is_replaced = match crossing {
            Some(crossing) => self.replace_and_cross(crossing, tiles, inside).is_some(),
            None => self.replace(tiles, inside).is_some(),
        };
        if is_replaced {
            return BlockOutcome::Whole;
        }
        self.in_parts(tiles, inside)
    }

    /// Solves a rectangle that has failed as a whole.
    fn in_parts(&mut self, tiles: &mut BlockTiles, inside: Window) -> BlockOutcome {
        let is_smallest = inside.width.max(inside.height) <= self.context.revision.smallest_split;
        if is_smallest || self.context.steps == 0 {
            return BlockOutcome::FellBack;
        }
        let mut outcome = BlockOutcome::InParts;
        let parts = match self.structure.crossing_of_blocks() {
            Some(_) if inside.width > WIDEST_IN_QUARTERS => halves(inside).to_vec(),
            _ => quarters(inside).to_vec(),
        };
        for part in parts {
            outcome = outcome.max(self.rectangle(tiles, part));
        }
        outcome
    }

    /// Gives the rectangle `inside` new tiles, or with `None` leaves it as it is.
    fn replace(&mut self, tiles: &mut BlockTiles, inside: Window) -> Option<()> {
        let place = inside.grown(1).seen_from(self.conditions.slab.window);
        let new = self.new_tiles(&tiles.cut(place), inside)?;
        tiles.paste(&new, place.x, place.y);
        Some(())
    }

    /// Like [`replace`](Self::replace), and mends the legs that the rectangle lies in.
    fn replace_and_cross(
        &mut self,
        crossing: &Crossing,
        tiles: &mut BlockTiles,
        inside: Window,
    ) -> Option<()> {
        let west = *self.gates.iter().rfind(|gate| gate.x < inside.x)?;
        let east = *self
            .gates
            .iter()
            .find(|gate| gate.x > *inside.columns().end())?;
        let block = self.conditions.slab.window.inside();
        let board = self.framed_board(&tiles.variants, block);
        let mut new = tiles.clone();
        self.replace(&mut new, inside)?;
        let mut bridger = Bridger {
            crossing,
            structure: self.structure,
            method: self.method,
            context: &mut self.context,
        };
        let gates = bridger.cross(&board, &mut new, [west, east], LONG_LEGS)?;
        replace_gates(&mut self.gates, &gates);
        *tiles = new;
        Some(())
    }

    /// Tiles to put in place of `old`, which are those of the rectangle `inside` and its frame.
    /// `None` if the attempts fail.
    fn new_tiles(&mut self, old: &BlockTiles, inside: Window) -> Option<BlockTiles> {
        let networks = self.networks();
        let mut board = self.framed_board(&old.variants, inside);
        if networks.is_empty() {
            return self.method.fill(&mut board, old, &mut self.context);
        }
        let cells = &old.variants.cells;
        let is_rare = |network: &Network| RARE * network.size_in(cells) < cells.len();
        let attempts = if networks.iter().all(is_rare) {
            ATTEMPTS_IF_RARE
        } else {
            USUAL_ATTEMPTS
        };
        for joining in attempts {
            // Mending works on `board`, so that it may move the ways that are laid on this copy.
            let mut to_fill = board.clone();
            if joining == Joining::ExitsFirst {
                let FillContext { model, rng, .. } = &mut self.context;
                join_exits(model, networks, &mut to_fill, &old.variants, rng);
            }
            let mut new = match self.method.fill(&mut to_fill, old, &mut self.context) {
                Some(new) => new,
                // The laid ways may be to blame.
                None if joining == Joining::ExitsFirst => continue,
                None => return None,
            };
            let mut to_mend = board.clone();
            self.method
                .limit_mending(&mut to_mend, &new.variants, &self.context.model.rules);
            if let Some(mended) = self.mend(&to_mend, &old.variants, new.variants.clone()) {
                new.replace_variants(mended);
                return Some(new);
            }
        }
        None
    }

    /// The networks that each block must keep joined. A finite map has none, because it is mended
    /// as a whole at the end.
    fn networks(&self) -> &'a [Network] {
        if self.structure.binds_whole_map() {
            &[]
        } else {
            &self.structure.networks
        }
    }

    /// Changes `new` until it cuts no network that `old` had, or gives up.
    fn mend(&mut self, board: &Board, old: &Patch, new: Patch) -> Option<Patch> {
        let context = &mut self.context;
        let mender = Mender::new(context.model, &mut context.rng, &mut context.steps);
        self.structure.reconnect(mender, board, old, new)
    }

    /// The board on which the rectangle `inside` is open, and the line around it is fixed.
    fn framed_board(&self, old: &Patch, inside: Window) -> Board {
        let mut board = self.conditions.reopen(inside.grown(1), old, inside);
        let rules = &self.context.model.rules;
        self.structure.bounds.confine(&mut board, rules);
        board
    }
}

/// The west and the east half of a rectangle, and a third part of their size that lies over their seam.
fn halves(whole: Window) -> [Window; 3] {
    let west = Window {
        width: whole.width.div_ceil(2),
        ..whole
    };
    let east = (whole.width - west.width) as i64;
    [west, west.moved(east, 0), west.moved(east / 2, 0)]
}

/// The four quarters of a rectangle, and a fifth part of their size that lies over their seams.
fn quarters(whole: Window) -> [Window; 5] {
    let south_west = Window {
        width: whole.width.div_ceil(2),
        height: whole.height.div_ceil(2),
        ..whole
    };
    let east = (whole.width - south_west.width) as i64;
    let north = (whole.height - south_west.height) as i64;
    [
        south_west,
        south_west.moved(east, 0),
        south_west.moved(0, north),
        south_west.moved(east, north),
        south_west.moved(east / 2, north / 2),
    ]
}
