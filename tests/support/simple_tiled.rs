//! The simple tiled model, read from its XML by moving the letters themselves around.

use std::collections::{BTreeSet, HashSet};

use super::{
    Cells,
    model::{Direction, moved},
};

/// A tile's name, and the points of its symmetry letter as the tile lies.
type Shape = (String, BTreeSet<Direction>);

pub struct SimpleTiled {
    letters: Vec<(String, Vec<Direction>)>,
    pairs: HashSet<(Shape, Direction, Shape)>,
}

impl SimpleTiled {
    pub fn parse(xml: &str) -> Self {
        let document = roxmltree::Document::parse(xml).unwrap();
        let named = |name| {
            document
                .descendants()
                .filter(move |node| node.has_tag_name(name))
        };
        let letter = |tile: roxmltree::Node| {
            let points = match tile.attribute("symmetry").unwrap_or("X") {
                "X" => vec![],
                "I" => vec![(0, 1), (0, -1)],
                "\\" => vec![(-1, 1), (1, -1)],
                "L" => vec![(1, 1)],
                "T" => vec![(0, -1)],
                _ => vec![(1, 2)],
            };
            (tile.attribute("name").unwrap().to_owned(), points)
        };
        let tiles = named("tiles")
            .flat_map(|tiles| tiles.children())
            .filter(|node| node.is_element());
        let mut set = Self {
            letters: tiles.map(letter).collect(),
            pairs: HashSet::new(),
        };
        for (neighbor, outer) in
            named("neighbor").flat_map(|each| (0..8).map(move |outer| (each, outer)))
        {
            let [left, right] = ["left", "right"].map(|side| {
                let text = neighbor.attribute(side).unwrap();
                let (name, pose) = text.split_once(' ').unwrap_or((text, "0"));
                let (name, points) = set.shape(name, pose.parse().unwrap());
                (
                    name,
                    BTreeSet::from_iter(points.into_iter().map(|point| moved(point, outer))),
                )
            });
            set.pairs
                .insert((left.clone(), moved((1, 0), outer), right.clone()));
            set.pairs.insert((right, moved((-1, 0), outer), left));
        }
        set
    }

    fn shape(&self, name: &str, pose: u8) -> Shape {
        let (_, points) = self.letters.iter().find(|(own, _)| own == name).unwrap();
        (
            name.into(),
            points.iter().map(|&point| moved(point, pose)).collect(),
        )
    }

    pub fn count_pairs(&self) -> usize {
        self.pairs
            .iter()
            .filter(|(_, direction, _)| *direction == (1, 0))
            .count()
    }

    pub fn allows(&self, own: &(String, u8), direction: Direction, other: &(String, u8)) -> bool {
        self.pairs.contains(&(
            self.shape(&own.0, own.1),
            direction,
            self.shape(&other.0, other.1),
        ))
    }

    pub fn assert_allows(&self, cells: &Cells) {
        for (own, direction, other) in super::pairs(cells) {
            assert!(
                self.allows(own, direction, other),
                "{own:?} may not have {other:?} at {direction:?}"
            );
        }
    }
}
