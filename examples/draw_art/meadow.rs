//! The atlas of `meadow.tileset.ron`. A row has ten pictures, so an index reads as row and column.

use crate::{
    canvas::Canvas,
    palette::*,
    plants::*,
    props::*,
    ways::{self, FRAMES},
};

/// The tiles with water, by their edges from the north. Each row has two animations of one.
const WATER_TILES: [&str; 15] = [
    "sggg", "sgsg", "ssgg", "sssg", "ssss", "spsp", "sgpg", "spgg", "spsg", "sspg", "spgp", "sppg",
    "sspp", "sssp", "sppp",
];

pub fn rows() -> Vec<Vec<Canvas>> {
    let path =
        |edges, seeds: std::ops::Range<i32>| seeds.map(move |seed| ways::tile(edges, seed, 0));
    let cottages = |edges, door, left, top| {
        ROOFS.map(move |roof| cottage(ways::tile_with_path_to(door, edges, 3, 0), left, top, roof))
    };
    let tree_colors = [
        OAK, OAK, OAK, OAK, OAK, OAK, AUTUMN, AUTUMN, BLOSSOM, BLOSSOM,
    ];

    let mut rows: Vec<Vec<Canvas>> = vec![
        (0..6).map(grass).chain((6..10).map(tall_grass)).collect(),
        (10..20)
            .map(|seed| flowers(PETALS[(seed as usize - 10) * 4 / 10], seed))
            .collect(),
        (tree_colors.into_iter().zip(20..))
            .map(|(ramp, seed)| broadleaf(ramp, seed))
            .collect(),
        ((30..35).map(pine))
            .chain([
                bush(None, 35),
                bush(Some(PETALS[2]), 36),
                rock(37),
                rock(38),
                stump(39),
            ])
            .collect(),
        (path("pgpg", 0..3)
            .chain(path("ppgg", 3..6))
            .chain(path("pppg", 6..8)))
        .chain(path("pppp", 8..9))
        .chain([mushrooms(49)])
        .collect(),
        [
            cottages("ggpg", (12.0, 17.0), 3, 1),
            cottages("pggg", (12.0, 12.0), 3, 4),
        ]
        .into_iter()
        .flatten()
        .chain([
            sheep(false, 56),
            sheep(true, 56),
            sheep(false, 58).mirrored(),
            sheep(true, 58).mirrored(),
        ])
        .collect(),
        [
            cottages("gpgg", (11.0, 18.5), 1, 0),
            cottages("gggp", (13.0, 18.5), 4, 0),
        ]
        .concat(),
    ];
    for (edges, first_seed) in WATER_TILES.into_iter().zip((0..).step_by(2)) {
        let animation = |seed| (0..FRAMES).map(move |frame| ways::tile(edges, seed, frame));
        rows.push(
            animation(first_seed)
                .chain(animation(first_seed + 1))
                .collect(),
        );
    }
    rows
}
