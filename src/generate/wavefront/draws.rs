//! The draw for a cell, in constant time wherever the rules allow it.

use std::collections::HashMap;

use crate::{
    generate::WorldSpec,
    grid::Side,
    math::random::Rng,
    rules::{
        Rules, VariantId, WeightMap, Weights,
        alias::{self, Bucket},
        bits,
    },
};

/// With more ways than this to surround a cell, there are no tables for them.
const MOST_SURROUNDINGS: usize = 1 << 18;
const MOST_BUCKETS: usize = 1 << 20;
/// Without tables, a variant is drawn from all so many times in the hope that it fits.
const HOPEFUL_DRAWS: usize = 12;

/// Neighbours that allow the same and clump alike are of one class. A surrounding is a class on each side.
pub(super) struct Surroundings {
    /// What each variant adds to the number of a surrounding from each side. After them comes an undecided
    /// cell, which adds 0.
    pub terms: Vec<[u32; 6]>,
    /// `None` if there are too many.
    count: Option<usize>,
}

impl Surroundings {
    pub fn new(spec: &WorldSpec) -> Self {
        let rules = &spec.model.rules;
        let (mut terms, mut count) = (vec![[0; 6]; rules.variants() + 1], 1usize);
        for &side in rules.sides() {
            let mut classes = HashMap::new();
            for (variant, own) in spec.variant_weights.iter().enumerate() {
                let (kind, next) = ((own.clump != 1.0).then_some(own.kind), classes.len() + 1);
                let class = *classes
                    .entry((rules.allowed(variant, side.opposite()), kind))
                    .or_insert(next);
                terms[variant][side.index()] = (class * count) as u32;
            }
            count = (count * (classes.len() + 1)).min(MOST_SURROUNDINGS + 1);
        }
        Self {
            terms,
            count: (count * rules.level_count() <= MOST_SURROUNDINGS).then_some(count),
        }
    }
}

/// The alias tables that one thread has built. They depend on the surrounding alone, so they change no result.
#[derive(Default)]
pub(super) struct Tables {
    /// By biome, level and surrounding: where a table starts and ends in `buckets`, once it is built.
    spans: Vec<(u32, u32)>,
    buckets: Vec<Bucket>,
}

/// One cell to draw for.
pub(super) struct Draw<'a, const SIDES: usize> {
    pub rules: &'a Rules,
    pub weights: &'a Weights,
    /// The number of the weights, unless a game's function made them for this cell.
    pub biome: Option<usize>,
    pub level: usize,
    /// An undecided one has the number after the last variant.
    pub neighbors: [VariantId; SIDES],
}

impl Tables {
    pub fn prepare(&mut self, surroundings: &Surroundings, biomes: usize, levels: usize) {
        if self.spans.is_empty() || self.buckets.len() > MOST_BUCKETS {
            self.spans = vec![(0, 0); biomes * levels * surroundings.count.unwrap_or(1)];
            self.buckets.clear();
        }
    }

    /// `None` if nothing fits.
    #[inline(always)]
    pub fn draw<const SIDES: usize>(
        &mut self,
        surroundings: &Surroundings,
        draw: &Draw<SIDES>,
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let row = draw
            .biome
            .map(|biome| biome * draw.rules.level_count() + draw.level);
        match (row, surroundings.count) {
            // One table for each surrounding.
            (Some(row), Some(count)) => {
                let terms = (draw.neighbors.iter().zip(0..))
                    .map(|(&other, side)| surroundings.terms[usize::from(other)][side]);
                alias::draw(
                    self.table(row * count + terms.sum::<u32>() as usize, draw, true),
                    rng,
                )
            }
            // One table of all variants, and a draw that does not fit is rejected.
            (Some(row), None) if !draw.weights.clumps() => {
                let (table, allowed) = (self.table(row, draw, false), draw.allowed());
                let fits = |&variant: &VariantId| {
                    allowed
                        .iter()
                        .fold(true, |fits, set| fits & bits::contains(set, variant.into()))
                };
                let mut hopes = (0..HOPEFUL_DRAWS).map_while(|_| alias::draw(table, rng));
                hopes.find(fits).or_else(|| draw.slowly(rng))
            }
            _ => draw.slowly(rng),
        }
    }

    #[inline(always)]
    fn table<const SIDES: usize>(
        &mut self,
        number: usize,
        draw: &Draw<SIDES>,
        is_surrounded: bool,
    ) -> &[Bucket] {
        if self.spans[number].1 == 0 {
            self.spans[number] = self.build(draw, is_surrounded);
        }
        &self.buckets[self.spans[number].0 as usize..self.spans[number].1 as usize]
    }

    #[cold]
    fn build<const SIDES: usize>(&mut self, draw: &Draw<SIDES>, is_surrounded: bool) -> (u32, u32) {
        let (open, decided) = if is_surrounded {
            draw.open()
        } else {
            (draw.rules.drawable(draw.level).into(), Vec::new())
        };
        let start = self.buckets.len();
        alias::build(
            bits::members(&open)
                .map(|variant| (variant as VariantId, draw.weights.beside(variant, &decided))),
            &mut self.buckets,
        );
        (start as u32, self.buckets.len() as u32)
    }
}

impl<const SIDES: usize> Draw<'_, SIDES> {
    /// What each side allows. An undecided neighbour allows the whole level.
    #[inline(always)]
    fn allowed(&self) -> [&[u64]; SIDES] {
        std::array::from_fn(|side| match usize::from(self.neighbors[side]) {
            other if other < self.rules.variants() => {
                self.rules.allowed(other, Side::ALL[side].opposite())
            }
            _ => self.rules.on_level(self.level),
        })
    }

    /// The variants that fit, and the decided neighbours.
    fn open(&self) -> (Vec<u64>, Vec<VariantId>) {
        let mut open = self.rules.drawable(self.level).to_vec();
        for set in self.allowed() {
            bits::intersect(&mut open, set);
        }
        let decided = self
            .neighbors
            .into_iter()
            .filter(|&other| usize::from(other) < self.rules.variants());
        (open, decided.collect())
    }

    /// Draws for a cell of a map that has preferences. `open` is room for a set of variants.
    #[inline(never)]
    pub fn guided(
        &self,
        map: &WeightMap,
        cell: usize,
        open: &mut [u64],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        open.copy_from_slice(&self.rules.drawable(self.level));
        let (mut decided, mut count) = ([0; SIDES], 0);
        for (&neighbor, side) in self.neighbors.iter().zip(Side::ALL) {
            if usize::from(neighbor) < self.rules.variants() {
                bits::intersect(open, self.rules.allowed(neighbor.into(), side.opposite()));
                decided[count] = neighbor;
                count += 1;
            }
        }
        map.draw(cell, open, &decided[..count], rng)
    }

    #[inline(never)]
    fn slowly(&self, rng: &mut Rng) -> Option<VariantId> {
        let (open, decided) = self.open();
        self.weights.draw(&open, &decided, rng)
    }
}
