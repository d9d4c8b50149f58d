//! Finds the *thing* that is painted in a cell of a map's world, such as a tree, and takes it out.
//!
//! A thing is the tiles that are one picture in their image, if the ground closes over those. Trees
//! that overlap are so told apart. Otherwise it is the motif that the quilt copied whole, as a house
//! with walls of any length is.

use std::collections::{BTreeMap, HashSet};

use super::{Care, Edit, EditError, EditOptions, Request, search::EditArea};
use crate::{
    generate::{
        fill::{Cloth, NO_SOURCE},
        grid::{CellPos, Side, Window},
        math::random::{Purpose, Rng},
        rules::{Patch, VariantId, bits},
        solve::{Board, Budget, Cell, Heuristics, search},
    },
    tileset::{StackedTile, TileIndex},
    world::Land,
};

/// A picture is followed for so many cells from where it is pointed at.
const REACH_OF_A_PICTURE: usize = 8;
/// A motif that reaches further is a compound, such as an island, and no thing.
const REACH_OF_A_MOTIF: usize = 40;
const BACKTRACKS: u64 = 200;

/// For each cell of a thing, by its index in an area, the variant that lies there without it.
type Beneath = BTreeMap<usize, VariantId>;

/// The index of a cell in an area, and the position of a tile in its stack.
type Part = (usize, usize);

impl Land {
    /// The cells of the thing that is painted in a cell, such as a tree, a stone or a house, row by
    /// row from the south-west. There are none on bare ground, and in a world that is not a map's.
    /// Chunks are generated if need be.
    pub fn thing_at(&mut self, cell: CellPos) -> Vec<CellPos> {
        let Ok((area, beneath)) = self.find_thing(cell) else {
            return Vec::new();
        };
        beneath
            .into_keys()
            .map(|index| area.slab.cell(index))
            .collect()
    }

    /// Takes out the [thing](Self::thing_at) in a cell, and changes no cell but its own. Those get what
    /// was painted beneath it, or else the ground around it.
    ///
    /// Nothing holds against this: no pin, no network, and not even the rules if the map never shows
    /// that ground bare.
    ///
    /// # Errors
    ///
    /// Only if the cell has no thing, the [route](Self::route) through a side view needs it, or the save file cannot be read there.
    pub fn remove_thing(&mut self, cell: CellPos) -> Result<Edit, EditError> {
        let (area, beneath) = self.find_thing(cell)?;
        let mut after = area.before.clone();
        for (index, variant) in beneath {
            after.cells[index] = variant;
        }
        let proof = self.proof.clone();
        let request = Request {
            requirements: BTreeMap::new(),
            replaced: HashSet::new(),
            options: EditOptions::default()
                .with_overwrite_pins(true)
                .with_overwrite_edits(true),
            index: &TileIndex::new(proof.catalog()),
            care: Care::None,
            is_preview: false,
        };
        self.commit(&area, &after, &request)
    }

    fn find_thing(&mut self, cell: CellPos) -> Result<(EditArea, Beneath), EditError> {
        let bounds = &self.proof.spec().structure.bounds;
        let is_in_world =
            cell.can_be_placed() && cell.level == 0 && bounds.contains(cell.x, cell.y);
        if !is_in_world || self.proof.catalog().art.layers.is_empty() {
            return Err(EditError::NoThing(cell));
        }
        let motif = self.motif_at(cell);
        let near = Window::at(cell, 1).grown(REACH_OF_A_PICTURE);
        let reach = Window::around(motif.iter().map(|&(member, _)| member))
            .map_or(near, |own| own.union(near));
        let area = self.area_around(reach, 0)?;
        let finder = ThingFinder {
            land: self,
            area: &area,
        };
        let beneath = finder.find(cell, &motif).ok_or(EditError::NoThing(cell))?;
        Ok((area, beneath))
    }

    /// The cells of the built motif that was copied to a cell, each with its variant.
    fn motif_at(&self, cell: CellPos) -> Vec<(CellPos, VariantId)> {
        let sources = self.worker.chunk_generator.sources(Window::at(cell, 1));
        let source = sources.map_or(NO_SOURCE, |sources| sources.cells[0]);
        let Some(cloth) = self.proof.spec().cloth() else {
            return Vec::new();
        };
        let example = &cloth.spec.example;
        // The map that a world starts from is no copy, and lies cell for cell at the origin.
        let at_start = cloth
            .spec
            .start
            .as_ref()
            .filter(|start| start.is_held.window().index(cell).is_some());
        let [west, south] = cloth.spec.origin.map(i64::from);
        let source = at_start.map_or(source, |_| cloth.source_at(west + cell.x, south + cell.y));
        let motif = cloth
            .built_motif(source)
            .filter(|motif| motif.bounds.width.max(motif.bounds.height) <= REACH_OF_A_MOTIF);
        let shift = cell - example.position(source as usize);
        let members = motif.into_iter().flat_map(|motif| &motif.sources);
        members
            .map(|&member| {
                (
                    example.position(member as usize) + shift,
                    cloth.variant(member),
                )
            })
            .collect()
    }
}

struct ThingFinder<'a> {
    land: &'a Land,
    area: &'a EditArea,
}

impl ThingFinder<'_> {
    fn find(&self, cell: CellPos, motif: &[(CellPos, VariantId)]) -> Option<Beneath> {
        let index = self.index(cell)?;
        let is_still_there = |&(member, variant): &(CellPos, VariantId)| {
            self.index(member)
                .filter(|&index| self.variant(index) == variant)
        };
        let members = Vec::from_iter(motif.iter().filter_map(is_still_there));
        let parts = self.picture_at(index);
        let picture = self.under(&parts);
        let onward = self.running_on(&parts, &members);
        // A wall of any length repeats its tile, and a row of like stones is no building.
        let is_varied = members
            .iter()
            .any(|&member| self.variant(member) != self.variant(index));
        let is_part_of_a_wall = is_varied
            && onward
                .iter()
                .any(|(own, other)| own.source.id == other.source.id);
        let stands_on_ground = picture.values().any(|&variant| self.is_terrain(variant));
        if stands_on_ground && !is_part_of_a_wall {
            if let Some(fitted) = self.fitted(&picture) {
                return Some(fitted);
            }
            if onward.is_empty() && members.contains(&index) {
                return Some(picture);
            }
        }
        if members.contains(&index) {
            let bare =
                |&index: &usize| (index, self.ground_under(index, self.stack(index), &members));
            let beneath = Beneath::from_iter(members.iter().map(bare));
            return Some(self.fitted(&beneath).unwrap_or(beneath));
        }
        // One tile of terrain that leaves a gap, such as a piece of a road, is no thing.
        let is_thing =
            picture.len() > 1 || !picture.is_empty() && !self.is_terrain(self.variant(index));
        is_thing.then_some(picture)
    }

    fn cloth(&self) -> Option<&Cloth> {
        self.land.proof.spec().cloth()
    }

    /// The index of a cell of the world that is not at the area's rim.
    fn index(&self, cell: CellPos) -> Option<usize> {
        let is_in_world = self
            .land
            .proof
            .spec()
            .structure
            .bounds
            .contains(cell.x, cell.y);
        let window = self.area.slab.window;
        window
            .index(cell)
            .filter(|_| is_in_world && window.inside().contains(cell.x, cell.y))
    }

    fn variant(&self, index: usize) -> VariantId {
        self.area.before.cells[index]
    }

    fn stack(&self, index: usize) -> &[StackedTile] {
        &self.land.proof.catalog().variants[usize::from(self.variant(index))].stack
    }

    /// A world from before quilts does not know its terrain, so there it is what can cover an area.
    fn is_terrain(&self, variant: VariantId) -> bool {
        match self.cloth() {
            Some(cloth) => bits::contains(&cloth.spec.terrain, variant.into()),
            None => self
                .land
                .proof
                .spec()
                .model
                .rules
                .tiles_the_plane(variant.into()),
        }
    }

    /// The positions in a cell's stack of the tiles that can be part of a thing: those that are drawn,
    /// but for the ground that terrain begins with.
    fn parts(&self, index: usize) -> impl DoubleEndedIterator<Item = usize> {
        let art = &self.land.proof.catalog().art;
        let stack = self.stack(index);
        let is_drawn = move |&part: &usize| {
            art.tint(stack[part].placing.sheet).is_some() && !stack[part].source.frames.is_empty()
        };
        let drawn = Vec::from_iter((0..stack.len()).filter(is_drawn));
        let has_ground = drawn.len() > 1 || self.is_terrain(self.variant(index));
        drawn.into_iter().skip(has_ground.into())
    }

    /// Each tile of a picture that runs on into another among a motif's `members`, with that.
    fn running_on(&self, picture: &[Part], members: &[usize]) -> Vec<(&StackedTile, &StackedTile)> {
        let art = &self.land.proof.catalog().art;
        let mut pairs = Vec::new();
        for &(index, part) in picture {
            let own = &self.stack(index)[part];
            for side in Side::COMPASS {
                let neighbor = self.index(self.area.slab.cell(index).neighbor(side));
                let Some(neighbor) = neighbor.filter(|neighbor| members.contains(neighbor)) else {
                    continue;
                };
                let others = self
                    .parts(neighbor)
                    .filter(|&other| !picture.contains(&(neighbor, other)));
                let others = others.map(|other| &self.stack(neighbor)[other]);
                pairs.extend(
                    others
                        .filter(|other| own.meets(other, side, art))
                        .map(|other| (own, other)),
                );
            }
        }
        pairs
    }

    /// The tiles of the picture that stands in a cell: that of its solid tile, or else of its topmost.
    fn picture_at(&self, first: usize) -> Vec<Part> {
        let art = &self.land.proof.catalog().art;
        let is_solid = |&part: &usize| self.stack(first)[part].source.tile.solidity.is_solid();
        let standing = self
            .parts(first)
            .rfind(is_solid)
            .or(self.parts(first).next_back());
        let mut picture = Vec::from_iter(standing.map(|part| (first, part)));
        let mut visited = 0;
        while let Some(&(index, part)) = picture.get(visited) {
            for side in Side::COMPASS {
                let Some(neighbor) = self.index(self.area.slab.cell(index).neighbor(side)) else {
                    continue;
                };
                let goes_on = |&other: &usize| {
                    let [own, other] = [&self.stack(index)[part], &self.stack(neighbor)[other]];
                    own.goes_on_in(other, side, art)
                        && (own.meets(other, side, art)
                            || self.are_always_together(own, side, other))
                };
                let found = self
                    .parts(neighbor)
                    .rfind(goes_on)
                    .map(|other| (neighbor, other));
                picture.extend(found.filter(|found| !picture.contains(found)));
            }
            visited += 1;
        }
        picture
    }

    /// Two trees may lie side by side in their image, and in the world by chance. The map tells them from
    /// the halves of one, by having either without the other.
    fn are_always_together(&self, own: &StackedTile, side: Side, other: &StackedTile) -> bool {
        let Some(cloth) = self.cloth() else {
            return true;
        };
        let example = &cloth.spec.example;
        let variants = &self.land.proof.catalog().variants;
        let has = |cell: usize, tile: &StackedTile| {
            let variant = variants.get(usize::from(example.cells[cell]));
            variant.is_some_and(|variant| {
                variant
                    .stack
                    .iter()
                    .any(|stacked| stacked.source.id == tile.source.id)
            })
        };
        example
            .sources()
            .all(|(cell, _)| has(cell, own) == has(example.beside(cell, side), other))
    }

    /// What lies beneath a picture.
    fn under(&self, picture: &[Part]) -> Beneath {
        let cells = Vec::from_iter(picture.iter().map(|&(index, _)| index));
        let beneath = |&(index, part): &Part| {
            let mut rest = self.stack(index).to_vec();
            rest.remove(part);
            let exact = self.variant_of(&rest).filter(|_| !rest.is_empty());
            (
                index,
                exact.unwrap_or_else(|| self.ground_under(index, &rest, &cells)),
            )
        };
        picture.iter().map(beneath).collect()
    }

    /// The usable variant that has just these tiles.
    fn variant_of(&self, stack: &[StackedTile]) -> Option<VariantId> {
        let variants = &self.land.proof.catalog().variants;
        let is_same = |(one, other): (&StackedTile, &StackedTile)| {
            one.source.id == other.source.id && one.placing == other.placing
        };
        let has_them = |&variant: &usize| {
            variants[variant].stack.len() == stack.len()
                && variants[variant].stack.iter().zip(stack).all(is_same)
        };
        let usable = self.land.proof.spec().model.rules.everything();
        bits::members(&usable)
            .find(has_them)
            .map(|variant| variant as VariantId)
    }

    /// The terrain that has most of the lowest of some tiles, or else the commonest terrain around the
    /// cells of a `thing`.
    fn ground_under(&self, index: usize, stack: &[StackedTile], thing: &[usize]) -> VariantId {
        let lower = (1..=stack.len())
            .rev()
            .filter_map(|count| self.variant_of(&stack[..count]));
        lower
            .into_iter()
            .find(|&variant| self.is_terrain(variant))
            .unwrap_or_else(|| {
                let beside = |&member: &usize| {
                    Side::COMPASS.map(|side| self.index(self.area.slab.cell(member).neighbor(side)))
                };
                let around = thing
                    .iter()
                    .flat_map(beside)
                    .flatten()
                    .filter(|other| !thing.contains(other));
                let mut counts = BTreeMap::<VariantId, usize>::new();
                for variant in around
                    .map(|other| self.variant(other))
                    .filter(|&variant| self.is_terrain(variant))
                {
                    *counts.entry(variant).or_default() += 1;
                }
                let commonest = counts
                    .into_iter()
                    .max_by_key(|&(_, count)| count)
                    .map(|(variant, _)| variant);
                commonest
                    .or(self.cloth().map(|cloth| cloth.spec.example.plain))
                    .unwrap_or(self.variant(index))
            })
    }

    /// What lies beneath a thing, with other terrain where that is needed to keep the rules. `None` if
    /// no change to its own cells does.
    fn fitted(&self, beneath: &Beneath) -> Option<Beneath> {
        let spec = self.land.proof.spec();
        let mut board = Board::over(self.area.slab.clone());
        board.preferred = self.area.before.cells.clone();
        for (index, cell) in board.cells.iter_mut().enumerate() {
            let at = self.area.slab.cell(index);
            *cell = match spec.structure.bounds.contains(at.x, at.y) {
                true => Cell::Fixed(self.variant(index)),
                false => Cell::Absent,
            };
        }
        let drawable = spec.model.rules.drawable(0);
        let terrain = Vec::from_iter(
            bits::members(&drawable)
                .map(|variant| variant as VariantId)
                .filter(|&variant| self.is_terrain(variant)),
        );
        // The solver is not to put the thing back.
        let is_old =
            |variant: VariantId| beneath.keys().any(|&index| self.variant(index) == variant);
        let others = Vec::from_iter(terrain.into_iter().filter(|&variant| !is_old(variant)));
        for (&index, &variant) in beneath {
            board.limit(index, &[&others[..], &[variant]].concat());
            board.preferred[index] = variant;
        }
        let heuristics = Heuristics {
            preferred_first: true,
            ..Heuristics::default()
        };
        let mut rng = Rng::at(self.land.seed(), Purpose::Repair, self.area.slab.cell(0));
        let mut budget = Budget {
            backtracks: BACKTRACKS,
            steps: u64::MAX,
        };
        let solved: Patch = search(&spec.model, &board, heuristics, &mut rng, &mut budget).ok()?;
        Some(
            beneath
                .keys()
                .map(|&index| (index, solved.cells[index]))
                .collect(),
        )
    }
}
