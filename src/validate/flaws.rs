//! The check that every Layered proof rests on. It shares nothing with the solver.

use crate::generate::{
    grid::{Location, Side, Slab, Window},
    rules::{Patch, Rules, bits},
};

/// A cell that may not be where it is.
pub(super) struct Flaw {
    pub cell: usize,
    /// The side and the cell that it does not fit, unless the trouble is its level or a fill.
    pub beside: Option<(Side, usize)>,
}

/// The first flaw within a patch that lies on a slab.
pub(super) fn first(rules: &Rules, slab: &Slab, patch: &Patch) -> Option<Flaw> {
    (0..slab.len()).find_map(|cell| at(rules, slab, patch, cell))
}

pub(super) fn at(rules: &Rules, slab: &Slab, patch: &Patch, cell: usize) -> Option<Flaw> {
    let own = usize::from(patch.cells[cell]);
    let against = |&side: &Side| {
        let (other, beside) = match rules.beside(slab, cell, side) {
            Location::Cell(other) => (patch.cells[other], Some((side, other))),
            // Up and down, the level's set says it all.
            _ if side.rise() != 0 => return None,
            beyond => (rules.fill(beyond)?, None),
        };
        (!bits::contains(rules.allowed(own, side), other.into())).then_some(Flaw { cell, beside })
    };
    let is_misplaced = !bits::contains(rules.on_level(cell % slab.levels), own);
    (rules.sides().iter().find_map(against)).or(is_misplaced.then_some(Flaw { cell, beside: None }))
}

/// The first flaw of a patch that is repeated for ever along some axes.
pub(super) fn when_repeated(rules: &Rules, ground: &Patch, axes: (bool, bool)) -> Option<Flaw> {
    let (width, height, levels) = (ground.width, ground.height(), ground.levels);
    let window = Window {
        x: 0,
        y: 0,
        width: width + usize::from(axes.0),
        height: height + usize::from(axes.1),
    };
    let original = |cell: usize| {
        let (x, y) = (cell / levels % window.width, cell / levels / window.width);
        (y % height * width + x % width) * levels + cell % levels
    };
    let Flaw { cell, beside } = first(rules, &Slab::flat(window, levels), &ground.cut(window))?;
    Some(Flaw {
        cell: original(cell),
        beside: beside.map(|(side, other)| (side, original(other))),
    })
}
