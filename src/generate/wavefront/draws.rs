//! The draw for a cell, in constant time wherever the rules allow it.

use hashbrown::HashMap;

use crate::generate::{
    WorldSpec,
    grid::Side,
    math::random::Rng,
    rules::{
        Preference, Rules, VariantId, WeightMap, Weights,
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
    /// The same in a guided world, by the key of a preference too. Most pairs never occur.
    guided_spans: HashMap<(u64, usize), (u32, u32)>,
    buckets: Vec<Bucket>,
    /// Room for a set of variants.
    open: Vec<u64>,
}

/// One cell to draw for.
pub(super) struct Draw<'a, const SIDES: usize> {
    pub rules: &'a Rules,
    pub weights: &'a Weights,
    pub preference: Option<&'a Preference>,
    /// The map that has these, and the cell in it.
    pub place: Option<(&'a WeightMap, usize)>,
    /// The number of the weights, unless a game's function made them for this cell.
    pub biome: Option<usize>,
    pub level: usize,
    /// An undecided one has the number after the last variant.
    pub neighbors: [VariantId; SIDES],
}

impl Tables {
    pub fn prepare(&mut self, surroundings: &Surroundings, biomes: usize, levels: usize) {
        if self.spans.is_empty()
            || self.buckets.len() > MOST_BUCKETS
            || self.guided_spans.len() > MOST_SURROUNDINGS
        {
            self.guided_spans.clear();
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
                let number = row * count + terms.sum::<u32>() as usize;
                let table = match draw.preference {
                    Some(preference) => self.guided_table((preference.key, number), draw),
                    None => self.table(number, draw, true),
                };
                alias::draw(table, rng)
            }
            // One table of all variants, and a draw that does not fit is rejected.
            (Some(row), None) if !draw.weights.clumps() && draw.preference.is_none() => {
                let (table, allowed) = (self.table(row, draw, false), draw.allowed());
                let fits = |&variant: &VariantId| {
                    allowed
                        .iter()
                        .fold(true, |fits, set| fits & bits::contains(set, variant.into()))
                };
                let mut hopes = (0..HOPEFUL_DRAWS).map_while(|_| alias::draw(table, rng));
                hopes
                    .find(fits)
                    .or_else(|| draw.slowly(&mut self.open, rng))
            }
            _ => draw.slowly(&mut self.open, rng),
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

    #[inline(always)]
    fn guided_table<const SIDES: usize>(
        &mut self,
        key: (u64, usize),
        draw: &Draw<SIDES>,
    ) -> &[Bucket] {
        let (start, end) = self.guided_spans.get(&key).copied().unwrap_or_else(|| {
            let span = self.build(draw, true);
            self.guided_spans.insert(key, span);
            span
        });
        &self.buckets[start as usize..end as usize]
    }

    #[cold]
    fn build<const SIDES: usize>(&mut self, draw: &Draw<SIDES>, is_surrounded: bool) -> (u32, u32) {
        let (open, mut decided) = (&mut self.open, [0; SIDES]);
        let alone = Draw {
            neighbors: [draw.rules.variants() as VariantId; SIDES],
            ..*draw
        };
        let decided = if is_surrounded { draw } else { &alone }.open(open, &mut decided);
        if let Some(tier) = draw
            .preference
            .and_then(|preference| preference.first_tier(draw.weights.zeros(), open))
        {
            bits::intersect(open, tier);
        }
        let start = self.buckets.len();
        alias::build(
            bits::members(open)
                .map(|variant| (variant as VariantId, draw.weights.beside(variant, decided))),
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

    /// Writes the variants that fit, and returns the decided neighbours.
    #[inline(always)]
    fn open<'d>(
        &self,
        open: &mut Vec<u64>,
        decided: &'d mut [VariantId; SIDES],
    ) -> &'d [VariantId] {
        open.clear();
        open.extend_from_slice(&self.rules.drawable(self.level));
        let mut count = 0;
        for (&neighbor, side) in self.neighbors.iter().zip(Side::ALL) {
            if usize::from(neighbor) < self.rules.variants() {
                bits::intersect(open, self.rules.allowed(neighbor.into(), side.opposite()));
                decided[count] = neighbor;
                count += 1;
            }
        }
        &decided[..count]
    }

    /// `open` is room for a set of variants.
    #[inline(never)]
    fn slowly(&self, open: &mut Vec<u64>, rng: &mut Rng) -> Option<VariantId> {
        let mut decided = [0; SIDES];
        let decided = self.open(open, &mut decided);
        match self.place {
            Some((map, cell)) => map.draw(cell, open, decided, rng),
            None => self.weights.draw(open, decided, rng),
        }
    }
}
