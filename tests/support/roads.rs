//! Sets of roads, and a flood fill that finds their networks from names and poses alone.

use std::collections::{HashMap, HashSet};

use super::{Cells, model::moved};

const COMPASS: [(char, &str, (i64, i64)); 4] = [
    ('n', "north", (0, 1)),
    ('e', "east", (1, 0)),
    ('s', "south", (0, -1)),
    ('w', "west", (-1, 0)),
];

/// A tile is named by the sides of each strand, such as `ns ew`. Capitals are rivers, and `-` is grass.
pub fn tile(name: &str, fields: &str) -> String {
    let label = |letter: char| {
        if name.contains(letter) {
            "road"
        } else if name.contains(letter.to_ascii_uppercase()) {
            "river"
        } else {
            "grass"
        }
    };
    let sockets = COMPASS
        .map(|(letter, side, _)| format!(r#"{side}: "{}""#, label(letter)))
        .join(", ");
    format!(r#"(name: "{name}", turn: true, {fields} sockets: ({sockets})),"#)
}

pub fn set(settings: &str, tiles: &[(&str, f64)], more: &str) -> String {
    let tiles = String::from_iter(
        tiles
            .iter()
            .map(|(name, weight)| tile(name, &format!("weight: {weight:?},")) + "\n"),
    );
    format!("(generator: Layered, chunk_size: 16,\n{settings}\ntiles: [\n{tiles}{more}])")
}

pub const SPARSE: [(&str, f64); 6] = [
    ("-", 60.0),
    ("n", 0.3),
    ("ns", 3.0),
    ("ne", 1.0),
    ("nes", 0.5),
    ("nesw", 0.1),
];

/// The parts of the roads or of the rivers, each as its cells.
pub fn parts(cells: &Cells, is_river: bool) -> Vec<HashSet<(i64, i64)>> {
    let step = |letter: char| {
        COMPASS
            .iter()
            .find(|(own, ..)| {
                letter
                    == if is_river {
                        own.to_ascii_uppercase()
                    } else {
                        *own
                    }
            })
            .map(|(.., step)| *step)
    };
    let strands_of = |(name, pose): &(String, u8)| {
        let words = name
            .split(' ')
            .filter(|word| word.chars().all(|letter| step(letter).is_some()));
        Vec::from_iter(words.map(|word| {
            Vec::from_iter(word.chars().filter_map(step).map(|step| moved(step, *pose)))
        }))
    };
    parts_of(
        cells
            .iter()
            .map(|(&at, tile)| (at, strands_of(tile)))
            .collect(),
    )
}

/// The parts of the cells with some names, which join their four neighbours.
pub fn areas(cells: &Cells, belongs: impl Fn(&str) -> bool) -> Vec<HashSet<(i64, i64)>> {
    parts_of(
        cells
            .iter()
            .filter(|(_, (name, _))| belongs(name))
            .map(|(&at, _)| (at, vec![COMPASS.map(|(.., step)| step).to_vec()]))
            .collect(),
    )
}

type Steps = Vec<(i64, i64)>;

fn parts_of(mut strands: HashMap<(i64, i64), Vec<Steps>>) -> Vec<HashSet<(i64, i64)>> {
    let mut parts = Vec::new();
    for start in Vec::from_iter(strands.keys().copied()) {
        while let Some(first) = strands.get_mut(&start).and_then(Vec::pop) {
            let mut part = HashSet::new();
            let mut open = vec![(start, first)];
            while let Some(((x, y), steps)) = open.pop() {
                part.insert((x, y));
                for (dx, dy) in steps {
                    if let Some(theirs) = strands.get_mut(&(x + dx, y + dy)) {
                        open.extend(
                            theirs
                                .extract_if(.., |steps| steps.contains(&(-dx, -dy)))
                                .map(|steps| ((x + dx, y + dy), steps)),
                        );
                    }
                }
            }
            parts.push(part);
        }
    }
    parts
}

/// How many parts reach into a square. A way between two of its cells may lead far outside it.
pub fn within(parts: &[HashSet<(i64, i64)>], (west, south): (i64, i64), side: i64) -> usize {
    parts
        .iter()
        .filter(|part| {
            part.iter()
                .any(|(x, y)| (west..west + side).contains(x) && (south..south + side).contains(y))
        })
        .count()
}

/// Every road and river goes on in the next cell.
pub fn assert_no_loose_end(cells: &Cells) {
    let has = |(name, pose): &(String, u8), step, letters: &dyn Fn(char) -> char| {
        name.len() < 6
            && COMPASS.iter().any(|&(letter, _, own)| {
                moved(own, *pose) == step && name.contains(letters(letter))
            })
    };
    for (&(x, y), tile) in cells {
        for (dx, dy) in [(1, 0), (0, 1)] {
            if let Some(other) = cells.get(&(x + dx, y + dy)) {
                for letters in [
                    &(|letter| letter) as &dyn Fn(char) -> char,
                    &|letter: char| letter.to_ascii_uppercase(),
                ] {
                    assert_eq!(
                        has(tile, (dx, dy), letters),
                        has(other, (-dx, -dy), letters),
                        "at {x}, {y}"
                    );
                }
            }
        }
    }
}
