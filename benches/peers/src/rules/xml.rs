use std::{
    collections::{BTreeSet, HashSet},
    fs,
    path::Path,
};

use bevy_wfc_chunk::Tileset;

use super::{Rules, STEPS, moved};

impl Rules {
    /// A tile is known by where the points of its symmetry letter lie.
    pub fn of_xml(path: &Path) -> Self {
        let text = fs::read_to_string(path).expect("the set can be read");
        let document = roxmltree::Document::parse(&text).expect("the set is XML");
        let named = |name| {
            document
                .descendants()
                .filter(move |node| node.has_tag_name(name))
        };
        let tiles = Vec::from_iter(
            named("tiles")
                .flat_map(|tiles| tiles.children())
                .filter(|node| node.is_element()),
        );
        let shape = |name: &str, poses: [u8; 2]| {
            let tile = tiles
                .iter()
                .find(|tile| tile.attribute("name") == Some(name));
            let points = match tile
                .and_then(|tile| tile.attribute("symmetry"))
                .unwrap_or("X")
            {
                "X" => vec![],
                "I" => vec![[0, 1], [0, -1]],
                "\\" => vec![[-1, 1], [1, -1]],
                "L" => vec![[1, 1]],
                "T" => vec![[0, -1]],
                _ => vec![[1, 2]],
            };
            (
                name.to_owned(),
                BTreeSet::from_iter(
                    points
                        .into_iter()
                        .map(|point| poses.into_iter().fold(point, moved)),
                ),
            )
        };
        let mut shapes = Vec::new();
        let mut weights = Vec::new();
        let mut variants = Vec::new();
        for (tile, pose) in tiles
            .iter()
            .flat_map(|tile| (0..8).map(move |pose| (tile, pose)))
        {
            let own = shape(tile.attribute("name").unwrap_or_default(), [pose, 0]);
            if !shapes.contains(&own) {
                variants.push(((own.0.clone(), pose), shapes.len()));
                weights.push(
                    tile.attribute("weight")
                        .map_or(1.0, |weight| weight.parse().expect("a number")),
                );
                shapes.push(own);
            }
        }
        let mut pairs = HashSet::new();
        for (neighbor, outer) in
            named("neighbor").flat_map(|each| (0..8).map(move |outer| (each, outer)))
        {
            let [left, right] = ["left", "right"].map(|side| {
                let text = neighbor.attribute(side).unwrap_or_default();
                let (name, pose) = text.split_once(' ').unwrap_or((text, "0"));
                shape(name, [pose.parse().expect("a pose"), outer])
            });
            pairs.insert((left.clone(), moved([1, 0], outer), right.clone()));
            pairs.insert((right, moved([-1, 0], outer), left));
        }
        let fits = |own: usize, side: usize, other: usize| {
            pairs.contains(&(
                shapes[own].clone(),
                [STEPS[side][0], STEPS[side][1]],
                shapes[other].clone(),
            ))
        };
        Self {
            name: path.file_stem().unwrap_or_default().display().to_string(),
            tileset: Tileset::open(path).expect("the set can be read"),
            allowed: Self::allowed_by(shapes.len(), 4, fits),
            weights,
            variants,
            patterns: Vec::new(),
        }
    }
}
