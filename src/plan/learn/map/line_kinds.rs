//! Finds the materials that a map has as long, narrow lines, and what each of them runs through.

use std::cmp::Reverse;

use super::materials;
use crate::generate::{
    fill::{Example, LineKind, Lines, Material, OFF_THE_MAP, QuiltSpec, Tracing},
    grid::{CellPos, Side, Window},
    rules::bits,
};

/// A stretch is long if it spans half the map, within these limits in cells. One that runs off the
/// map needs half of that.
const LEAST_SPAN: usize = 12;
const MOST_SPAN_ASKED: usize = 24;
/// The long stretches of a line have at least this percentage of its cells, and at most this
/// percentage of the map's.
const LEAST_PERCENT_IN_LONG_STRETCHES: usize = 35;
const MOST_PERCENT_OF_THE_MAP: usize = 35;
/// Their narrow parts have this percentage of their cells, and are so many times as long as wide.
const LEAST_PERCENT_NARROW: usize = 30;
const LEAST_WIDTHS_LONG: usize = 6;
/// A line is so many cells long for each end that it has in the open. Trees that happen to touch look
/// like a thin winding trail, so that must be longer.
const LEAST_LENGTH_PER_END: usize = 10;
const LEAST_LENGTH_OF_A_TRAIL: usize = 40;
/// An end is led on for twice that length, but for at most so many cells.
const MOST_REACH: usize = 64;
/// A line runs along an axis if this percentage of it does.
const LEAST_PERCENT_ALONG: usize = 8;
/// Specks that run together have a hole for fewer than so many sides of their outline.
const LEAST_OUTLINE_PER_HOLE: usize = 25;
const MOST_CELLS_IN_A_HOLE: usize = 6;
/// A line winds if its outline has more corners than this percentage of its sides.
const MOST_PERCENT_OF_CORNERS: usize = 38;
/// A host may lie behind a bank of so many cells.
const MOST_BANK: usize = 2;

/// Gives a quilt its lines, and has its seams avoid stopping them.
pub(super) fn add_to(quilt: &mut QuiltSpec) {
    quilt.lines = find(quilt);
    for (variant, &material) in quilt.lines.materials.iter().enumerate() {
        if quilt.lines.is_of_a_kind(material) {
            bits::insert(&mut quilt.narrow, variant);
        }
    }
}

/// A side view has no lines, since nothing can be led across its sky.
fn find(quilt: &QuiltSpec) -> Lines {
    if quilt.is_side_view() {
        return Lines::default();
    }
    let mut lines = Lines {
        materials: materials::find(quilt),
        kinds: Vec::new(),
    };
    let mut materials = vec![Lines::NO_MATERIAL; quilt.example.cells.len()];
    for (cell, variant) in quilt.sources_of_pieces() {
        materials[cell] = lines.material(variant);
    }
    let survey = Survey {
        example: &quilt.example,
        painted: quilt.sources_of_pieces().count(),
        materials,
    };
    let mut kinds =
        Vec::from_iter((1..Lines::MAX_MATERIALS as Material).filter_map(|each| survey.kind(each)));
    for number in 0..kinds.len() {
        let own = kinds[number];
        let is_over =
            |other: &&LineKind| other.has_host(own.material) && !own.has_host(other.material);
        kinds[number].under = kinds
            .iter()
            .filter(is_over)
            .map(|other| 1 << other.material)
            .sum();
    }
    kinds.sort_by_key(|kind| Reverse(kind.width));
    lines.kinds = kinds;
    lines
}

struct Survey<'a> {
    example: &'a Example,
    /// The number of the maps' cells.
    painted: usize,
    /// For each cell of the example.
    materials: Vec<Material>,
}

/// A run of cells across a line, where it is narrowest.
struct Section {
    width: usize,
    /// Its two outermost cells, each with the side on which the line ends.
    ends: [(usize, Side); 2],
}

impl Survey<'_> {
    /// `None` if a material is no line.
    fn kind(&self, material: Material) -> Option<LineKind> {
        let cells = self.long_stretches(material)?;
        let sections = Vec::from_iter(cells.iter().filter_map(|&cell| self.section(cell)));
        let width = usual_width(&sections)?;
        let narrow = Vec::from_iter(sections.iter().filter(|each| each.width <= 2 * width + 1));
        let (sides, corners) = self.outline(&cells);
        let is_line = 100 * narrow.len() >= LEAST_PERCENT_NARROW * cells.len()
            && narrow.len() >= LEAST_WIDTHS_LONG * width * width
            && self.holes(material) * LEAST_OUTLINE_PER_HOLE < sides;
        let hosts = narrow
            .iter()
            .fold(0, |hosts, each| hosts | self.hosts(each));
        if !is_line || hosts == 0 {
            return None;
        }
        let runs_along = [Side::East, Side::North].map(|across| {
            let sections = narrow.iter().filter(|each| each.ends[0].1 == across);
            100 * sections.count() >= LEAST_PERCENT_ALONG * narrow.len()
        });
        let mut kind = LineKind {
            material,
            width: width as u8,
            is_winding: 100 * corners > MOST_PERCENT_OF_CORNERS * sides,
            runs_along,
            bends: [0, 1, 2, 3].map(|turn| cells.iter().any(|&cell| self.is_bend(cell, turn))),
            reach: MOST_REACH as u8,
            hosts,
            under: 0,
        };
        let length_per_end = (narrow.len() / width).checked_div(self.open_ends(kind));
        let length = length_per_end.unwrap_or(MOST_REACH);
        kind.reach = (2 * length).min(MOST_REACH) as u8;
        let least = match (kind.is_winding, width) {
            (true, 1) => LEAST_LENGTH_OF_A_TRAIL,
            _ => LEAST_LENGTH_PER_END,
        };
        (length >= least).then_some(kind)
    }

    /// Whether a cell's material ends on the side with the index `turn` and on the next one
    /// clockwise, and goes on across the other two.
    fn is_bend(&self, cell: usize, turn: usize) -> bool {
        (0..4).all(|more| {
            let neighbor = self.example.beside(cell, Side::COMPASS[(turn + more) % 4]);
            (self.materials[neighbor] == self.materials[cell]) == (more >= 2)
        })
    }

    /// The number of the ends that a line has in open ground, as against at a house or at the edge.
    fn open_ends(&self, kind: LineKind) -> usize {
        let width = self.example.width as usize;
        let tracing = Tracing {
            kind,
            window: Window::of_size(width, self.materials.len() / width),
            materials: self.materials.clone(),
        };
        let is_open = |&tip: &CellPos| {
            let mut near = Window::at(tip, 1).grown(1).cells();
            near.all(|(x, y)| tracing.material(CellPos::new(x, y)) != Lines::NO_MATERIAL)
        };
        tracing.tips(|_| true).into_iter().filter(is_open).count()
    }

    /// The cells of a material's long stretches, unless they are too few or too many for a line.
    fn long_stretches(&self, material: Material) -> Option<Vec<usize>> {
        let example = self.example;
        // With the cells that touch it, a line is one region though it steps diagonally or is bridged.
        let is_near = |cell: usize| {
            let beside = Side::COMPASS.map(|side| example.beside(cell, side));
            (beside.into_iter().chain([cell])).any(|each| self.materials[each] == material)
        };
        let is_joined = |cell: usize, side: Side| {
            [cell, example.beside(cell, side)]
                .iter()
                .any(|&each| self.materials[each] == material)
        };
        let mut stretches = example.regions(is_near, is_joined);
        for cells in &mut stretches {
            cells.retain(|&cell| self.materials[cell] == material);
        }
        let all: usize = stretches.iter().map(Vec::len).sum();
        let least_span = (self.painted.isqrt() / 2).clamp(LEAST_SPAN, MOST_SPAN_ASKED);
        stretches.retain(|cells| {
            let bounds = Window::around(cells.iter().map(|&cell| example.position(cell)));
            let runs_off = cells.iter().any(|&cell| {
                let beside = Side::COMPASS.map(|side| example.cells[example.beside(cell, side)]);
                beside.contains(&OFF_THE_MAP)
            });
            let span = bounds.map_or(0, |bounds| bounds.width.max(bounds.height));
            span >= least_span || runs_off && 2 * span >= least_span
        });
        let long = stretches.concat();
        (100 * long.len() >= LEAST_PERCENT_IN_LONG_STRETCHES * all
            && 100 * long.len() <= MOST_PERCENT_OF_THE_MAP * self.painted)
            .then_some(long)
    }

    /// The shorter of the row and the column of a cell's material that the cell is in. `None` if
    /// each is too wide for a line, or reaches the map's edge and so may be.
    fn section(&self, cell: usize) -> Option<Section> {
        let last_towards = |side: Side| {
            let mut last = cell;
            for steps in 0..=2 * Lines::MAX_WIDTH {
                let next = self.example.beside(last, side);
                if self.materials[next] != self.materials[cell] {
                    return (self.example.cells[next] != OFF_THE_MAP).then_some((steps, last));
                }
                last = next;
            }
            None
        };
        let across = |side: Side| {
            let (ahead, one) = last_towards(side)?;
            let (behind, other) = last_towards(side.opposite())?;
            Some(Section {
                width: ahead + behind + 1,
                ends: [(one, side), (other, side.opposite())],
            })
        };
        let both = [Side::North, Side::East].into_iter().filter_map(across);
        both.min_by_key(|section| section.width)
    }

    /// A bit for each material that lies on both sides of a section.
    fn hosts(&self, section: &Section) -> u32 {
        let own = self.materials[section.ends[0].0];
        let mut ends = section.ends;
        let mut hosts = 0;
        for _ in 0..=MOST_BANK {
            ends = ends.map(|(cell, side)| (self.example.beside(cell, side), side));
            let [one, other] = ends.map(|(cell, _)| self.materials[cell]);
            if one == other && one != own && one != Lines::NO_MATERIAL {
                hosts |= 1 << one;
                break;
            }
        }
        hosts
    }

    /// The number of the sides and of the corners of the outline of some cells of one material.
    fn outline(&self, cells: &[usize]) -> (usize, usize) {
        let mut sides = 0;
        let mut corners = 0;
        for &cell in cells {
            let is_own = |other: usize| self.materials[other] == self.materials[cell];
            for (turn, side) in Side::COMPASS.into_iter().enumerate() {
                let next_side = Side::COMPASS[(turn + 1) % 4];
                let ahead = self.example.beside(cell, side);
                let aside = self.example.beside(cell, next_side);
                let is_outer = !is_own(ahead) && !is_own(aside);
                let is_inner = is_own(ahead)
                    && is_own(aside)
                    && !is_own(self.example.beside(ahead, next_side));
                sides += usize::from(!is_own(ahead));
                corners += usize::from(is_outer || is_inner);
            }
        }
        (sides, corners)
    }

    /// The number of the small regions that a material surrounds.
    fn holes(&self, material: Material) -> usize {
        let others = self
            .example
            .regions(|cell| self.materials[cell] != material, |_, _| true);
        let touches_it = |&cell: &usize| {
            Side::COMPASS
                .iter()
                .any(|&side| self.materials[self.example.beside(cell, side)] == material)
        };
        let is_hole = |cells: &&Vec<usize>| {
            cells.len() <= MOST_CELLS_IN_A_HOLE && cells.iter().any(touches_it)
        };
        others.iter().filter(is_hole).count()
    }
}

/// The median width along a line, if that is not too great. `sections` has one for each cell.
fn usual_width(sections: &[Section]) -> Option<usize> {
    // A section of 3 cells is listed three times.
    let length_up_to = |most: usize| {
        let narrower = sections.iter().filter(|section| section.width <= most);
        narrower.map(|section| 1024 / section.width).sum::<usize>()
    };
    let whole = length_up_to(usize::MAX);
    (1..=Lines::MAX_WIDTH).find(|&width| 2 * length_up_to(width) > whole)
}
