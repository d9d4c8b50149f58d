//! The side views of the corpora, crossed by a simulation with continuous physics.

use bevy_wfc_chunk::{Land, PlacedTile, Proof, Report, Tileset};

use crate::support::{runner::*, *};

/// Each map with the fields that say what is solid, the lists of its jump, and the length that it needs.
const SIDE_VIEWS: [(&str, &str, &str, i64); 6] = [
    (
        "ldtk/samples/Typical_2D_platformer_example.ldtk",
        "",
        r#"ladders: ["ladder"]"#,
        4,
    ),
    ("ldtk/samples/AutoLayers_1_basic.ldtk", "", "", 5),
    (
        "ldtk/shooter/World.ldtk",
        r#"solid: ["Tiles=6", "Tiles=7"],"#,
        "",
        4,
    ),
    (
        "../corpus-2/games/Quillraven+Quilly-s-Adventure/assets/map/map1.tmx",
        "",
        "",
        4,
    ),
    (
        "../corpus-2/games/Sigmoidle+bouncy_king/assets/world.ldtk",
        "",
        r#"ladders: ["Ladder"]"#,
        4,
    ),
    (
        "../corpus-2/games/clear-code-projects+Super-Pirate-World/data/levels/1.tmx",
        r#"solid: ["layer:Terrain"],"#,
        r#"platforms: ["layer:Platforms"]"#,
        4,
    ),
];

fn open(path: &str, fields: &str, lists: &str, length: i64) -> Result<Proof, Report> {
    let path = corpus(path);
    let name = path.file_name().unwrap();
    let text = format!(
        "(from: Map(path: {name:?}, view: Side), {fields} jump: (height: 3, length: {length}, {lists}))"
    );
    Tileset::from_bytes("a.ron", text.as_bytes(), |file| {
        std::fs::read(path.with_file_name(file))
    })
    .validate()
}

fn stuff(tile: PlacedTile) -> Stuff {
    match () {
        _ if tile.has_tag("ladder") || tile.has_tag("Ladder") => Stuff::Ladder,
        _ if tile.on_layer("Platforms").is_some() => Stuff::OneWay,
        _ if tile.is_solid() => Stuff::Wall,
        _ => Stuff::Air,
    }
}

/// `WFC_FAR=1` runs 10,000 columns on each of 20 seeds.
#[test]
#[ignore = "needs the corpus"]
fn every_side_view_that_can_be_crossed_gives_worlds_that_can() {
    let (seeds, columns) = std::env::var_os("WFC_FAR").map_or((2, 1000), |_| (20, 10_000));
    for (path, fields, lists, length) in SIDE_VIEWS {
        let proof = open(path, fields, lists, length).unwrap_or_else(|report| panic!("{report}"));
        let player = Player {
            height: 3,
            length,
            tall: 1.0,
        };
        let mut blocks = 0;
        let mut fell_back = 0;
        for seed in 0..seeds {
            let mut land = Land::new(proof.clone(), seed);
            assert_crossable(&mut land, player, (0, columns), stuff);
            blocks += land.block_counts().total;
            fell_back += land.block_counts().fell_back;
        }
        println!("{path}: {fell_back} of {blocks} blocks fell back");
        assert!(50 * fell_back <= blocks, "{path}");
    }
}

/// Its player draws platforms while the game runs.
#[test]
#[ignore = "needs the corpus"]
fn a_level_of_chasms_and_spikes_is_refused() {
    let path = "games/mikewesthad+phaser-3-tilemap-blog-posts/examples/post-2/assets/tilemaps/platformer.tmx";
    let report = open(path, "", "", 4).unwrap_err();
    assert!(
        only_finding(&report)
            .message()
            .ends_with("stuck at column 6, row 6"),
        "{report}"
    );
}
