//! The last pass over Layered land, which replaces tiles of weight 0 where another fits.
//!
//! A solved block has none such, but a line between blocks was drawn beside other neighbours, and
//! the ground knows nothing of biomes.

use super::Source;
use crate::{
    grid::{Found, Slab, Window},
    random::{Purpose, Stream},
    rules::{Patch, WeightMap, bits},
    solve::Terms,
};

/// One replacement can make room for the next. Each pass takes the cells of one colour of a
/// chessboard, so a cell depends on none that is further away than this.
const PASSES: usize = 16;

/// `unweeded` gives any window of the land as the layers leave it.
pub(super) fn weeded(source: &Source, terms: &Terms, unweeded: impl Fn(Window) -> Patch) -> Patch {
    let window = terms.slab.window;
    let patch = unweeded(window);
    if weeds(&patch, terms).is_empty() {
        return patch;
    }
    let wider = window.grown(PASSES);
    let (mut patch, terms) = (unweeded(wider), source.terms(wider));
    let mut weeds = weeds(&patch, &terms);
    for (pass, map) in (0..PASSES).flat_map(|pass| Some((pass, terms.weights.as_ref()?))) {
        weeds.retain(|&index| {
            let cell = terms.slab.cell(index);
            let is_due =
                (cell.x + cell.y + i64::from(cell.level)).rem_euclid(2) as usize == pass % 2;
            !(is_due && replace(source, &mut patch, (&terms.slab, map), index).is_some())
        });
    }
    let inside = PASSES as i64;
    patch.cut(Window {
        x: inside,
        y: inside,
        ..window
    })
}

/// The cells that have a tile of weight 0 and no pin.
fn weeds(patch: &Patch, terms: &Terms) -> Vec<usize> {
    let Some(map) = &terms.weights else {
        return Vec::new();
    };
    let cells = patch.cells.iter().enumerate();
    let mut is_weed = Vec::from_iter(cells.map(|(cell, &variant)| map.at(cell).is_zero(variant)));
    terms.held.iter().for_each(|&pin| is_weed[pin] = false);
    (0..is_weed.len()).filter(|&cell| is_weed[cell]).collect()
}

fn replace(
    source: &Source,
    patch: &mut Patch,
    (slab, map): (&Slab, &WeightMap),
    index: usize,
) -> Option<()> {
    let (cell, rules) = (slab.cell(index), &source.laws.kit.rules);
    let (mut open, mut neighbors) = (rules.on_level(index % slab.levels).to_vec(), Vec::new());
    for &side in rules.sides() {
        let neighbor = match slab.beside(index, side) {
            Found::Cell(other) => Some(patch.cells[other]),
            Found::Outside => return None,
            beyond => rules.fill(beyond).filter(|_| side.rise() == 0),
        };
        if let Some(neighbor) = neighbor {
            bits::intersect(&mut open, rules.allowed(neighbor.into(), side.opposite()));
            neighbors.push(neighbor);
        }
    }
    let mut stream = Stream::at(source.seed, Purpose::Weeding, cell);
    let drawn = map.at(index).draw(&open, &neighbors, &mut stream);
    patch.cells[index] = drawn.filter(|&variant| !map.at(index).is_zero(variant))?;
    Some(())
}
