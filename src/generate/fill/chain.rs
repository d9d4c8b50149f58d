//! Fills a block with the help of Gumin's ConvChain: a Markov chain over the pixels of an image.
//!
//! The variants of a sample are its windows of n by n pixels. The solver alone makes every window
//! of the world one of those, but their frequencies drift far from the sample's. The chain is the
//! other way round. It starts from random pixels, offers each a change in turn, and accepts by the
//! Metropolis rule, so windows become about as common as in the sample, but some remain that the
//! sample lacks. So the chain only proposes, and the search takes of the proposal what fits.
//!
//! Every draw and the integer arithmetic of the rule are frozen.

use hashbrown::HashTable;

use super::{
    BlockTiles, FillContext, FillMethod, OFF_THE_MAP,
    search::{PlainSearch, search_block},
};
use crate::generate::{
    math::{
        log,
        random::{Rng, hash},
    },
    rules::{VariantId, Weights},
    solve::{Board, Cell, Heuristics},
};

/// How far the log weight of a window that the sample lacks lies below that of its rarest window.
/// Log weights are in eighths of a doubling, so such a window is 8 times as rare.
const UNSEEN_PENALTY: i32 = 24;
/// The chain's temperature is 1.5. Above 1, it accepts losses more readily than the weights say.
const TWICE_THE_TEMPERATURE: i32 = 3;

/// The pixels of a sample's windows, and how long the chain runs. A save holds all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    /// The side of a window, in pixels.
    pub n: u8,
    /// The pixels of each variant in turn, top row first. A cell shows its variant's first pixel.
    pub pixels: Vec<u16>,
    /// How often each pixel is offered a change. With 0, the block is filled by a plain search.
    pub sweeps: u8,
}

impl FillMethod for Chain {
    fn fill(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        if self.sweeps == 0 {
            return PlainSearch.fill(board, old, context);
        }
        board.preferred = self.propose(&context.model.weights, board, &mut context.rng);
        let variants = search_block(board, Heuristics::default(), context)?;
        Some(BlockTiles::new(variants, self))
    }
}

impl Chain {
    /// Whether a chain from a save can be used with so many variants, with no index out of range.
    pub fn is_in_range(&self, variants: usize) -> bool {
        (1..=8).contains(&self.n) && self.pixels.len() == variants * self.area()
    }

    /// The number of pixels in a window.
    pub fn area(&self) -> usize {
        usize::from(self.n).pow(2)
    }

    /// Runs the chain over a flat board, whose fixed cells keep their pixels. Returns the variant
    /// of each cell's window, or [`OFF_THE_MAP`] where the sample lacks the window.
    fn propose(&self, weights: &Weights, board: &Board, rng: &mut Rng) -> Vec<VariantId> {
        let known = KnownWindows::new(self, weights);
        let mut image = ChainImage::random(self, board, &known, rng);
        let mut changes = Vec::new();
        let free_pixels = Vec::from_iter((0..image.colors.len()).filter(|&at| image.is_free[at]));
        for _ in 0..self.sweeps {
            for &pixel in &free_pixels {
                let color = self.draw_color(rng);
                if color == image.colors[pixel] {
                    continue;
                }
                let gain = image.changes_for(pixel, color, &known, &mut changes);
                if accepts(gain, rng) {
                    image.apply(pixel, color, &changes);
                }
            }
        }
        let variant_of = |&key| known.find(key).map_or(OFF_THE_MAP, |window| window.variant);
        image.keys.iter().map(variant_of).collect()
    }

    /// Draws a colour, each as often as it occurs in the variants.
    #[inline]
    fn draw_color(&self, rng: &mut Rng) -> u16 {
        self.pixels[rng.index(self.pixels.len())]
    }
}

/// The Metropolis rule: a gain in log weight is always taken, and a loss with the probability of
/// which it is the logarithm, after division by the temperature.
#[inline]
fn accepts(gain: i32, rng: &mut Rng) -> bool {
    let log_of_chance = log_in_eighths(1 + rng.below(1 << 32)) - 8 * 32;
    gain * 2 / TWICE_THE_TEMPERATURE >= log_of_chance
}

/// The logarithm of a positive number, in eighths of a doubling.
#[inline]
fn log_in_eighths(number: u64) -> i32 {
    (log::log2(number) >> (log::PLACES - 3)) as i32
}

/// What a colour at one place in a window adds to the window's key. A key is the wrapping sum of
/// these terms, so it is quick to update when one pixel changes.
#[inline]
fn key_term(place: usize, color: u16) -> u64 {
    hash(0, place as i64, color.into())
}

/// The key of a window with these colours, top row first.
fn window_key(colors: impl Iterator<Item = u16>) -> u64 {
    let terms = colors
        .enumerate()
        .map(|(place, color)| key_term(place, color));
    terms.fold(0, u64::wrapping_add)
}

/// The sample's windows whose weight is not 0, by key.
struct KnownWindows {
    table: HashTable<KnownWindow>,
    /// The log weight of any other window.
    unseen_log_weight: i32,
}

struct KnownWindow {
    key: u64,
    variant: VariantId,
    log_weight: i32,
}

impl KnownWindows {
    fn new(chain: &Chain, weights: &Weights) -> Self {
        let mut table = HashTable::new();
        for (variant, colors) in chain.pixels.chunks(chain.area()).enumerate() {
            let weight = weights.plain()[variant];
            if weight > 0 {
                let window = KnownWindow {
                    key: window_key(colors.iter().copied()),
                    variant: variant as VariantId,
                    log_weight: log_in_eighths(weight),
                };
                table.insert_unique(window.key, window, |window| window.key);
            }
        }
        let rarest = table.iter().map(|window| window.log_weight).min();
        Self {
            table,
            unseen_log_weight: rarest.unwrap_or(0) - UNSEEN_PENALTY,
        }
    }

    #[inline]
    fn find(&self, key: u64) -> Option<&KnownWindow> {
        self.table.find(key, |window| window.key == key)
    }

    #[inline]
    fn log_weight(&self, key: u64) -> i32 {
        self.find(key)
            .map_or(self.unseen_log_weight, |window| window.log_weight)
    }
}

/// The state of the chain: an image that is n - 1 pixels wider and higher than the board, so that
/// each cell has a whole window.
struct ChainImage<'a> {
    board: &'a Board,
    /// The side of a window, in pixels.
    n: usize,
    /// The width of the image, in pixels.
    width: usize,
    /// The colour of each pixel, row by row from the south-west, as cells are numbered.
    colors: Vec<u16>,
    /// Whether each pixel lies in no fixed cell's window, and so may change.
    is_free: Vec<bool>,
    /// The key of each cell's window.
    keys: Vec<u64>,
    /// The log weight of each cell's window.
    log_weights: Vec<i32>,
}

/// What the window of one cell would become if a pixel changed.
struct WindowChange {
    cell: usize,
    key: u64,
    log_weight: i32,
}

impl<'a> ChainImage<'a> {
    /// An image of random colours, but for the windows of the board's fixed cells.
    fn random(chain: &Chain, board: &'a Board, known: &KnownWindows, rng: &mut Rng) -> Self {
        let n = usize::from(chain.n);
        let columns = board.slab.window.width;
        let width = columns + n - 1;
        let height = board.slab.window.height + n - 1;
        // A cell's window has the pixel rows from the cell's own to n - 1 further north, and its
        // places are counted from the top row.
        let pixel_of = |cell: usize, place: usize| {
            let x = cell % columns + place % n;
            let y = cell / columns + n - 1 - place / n;
            y * width + x
        };

        let mut colors = Vec::from_iter((0..width * height).map(|_| chain.draw_color(rng)));
        let mut is_free = vec![true; colors.len()];
        for (cell, &content) in board.cells.iter().enumerate() {
            let Cell::Fixed(variant) = content else {
                continue;
            };
            let window = &chain.pixels[usize::from(variant) * n * n..][..n * n];
            for (place, &color) in window.iter().enumerate() {
                let pixel = pixel_of(cell, place);
                colors[pixel] = color;
                is_free[pixel] = false;
            }
        }

        let key_of = |cell| window_key((0..n * n).map(|place| colors[pixel_of(cell, place)]));
        let keys = Vec::from_iter((0..board.cells.len()).map(key_of));
        Self {
            board,
            n,
            width,
            is_free,
            log_weights: keys.iter().map(|&key| known.log_weight(key)).collect(),
            colors,
            keys,
        }
    }

    /// Writes into `changes` what a new colour for a pixel would do to each window over the pixel,
    /// and returns how much the sum of their log weights would rise.
    #[inline]
    fn changes_for(
        &self,
        pixel: usize,
        color: u16,
        known: &KnownWindows,
        changes: &mut Vec<WindowChange>,
    ) -> i32 {
        let n = self.n;
        let old_color = self.colors[pixel];
        let mut gain = 0;
        changes.clear();
        for place in 0..n * n {
            // The cell whose window has the pixel at this place.
            let x = (pixel % self.width) as i64 - (place % n) as i64;
            let y = (pixel / self.width + place / n) as i64 - (n - 1) as i64;
            let Some(cell) = self.board.column(x, y) else {
                continue;
            };
            let key = self.keys[cell]
                .wrapping_sub(key_term(place, old_color))
                .wrapping_add(key_term(place, color));
            let log_weight = known.log_weight(key);
            gain += log_weight - self.log_weights[cell];
            changes.push(WindowChange {
                cell,
                key,
                log_weight,
            });
        }
        gain
    }

    #[inline]
    fn apply(&mut self, pixel: usize, color: u16, changes: &[WindowChange]) {
        self.colors[pixel] = color;
        for change in changes {
            self.keys[change.cell] = change.key;
            self.log_weights[change.cell] = change.log_weight;
        }
    }
}
