//! Tilesets that are built in code.

use bevy_wfc_chunk::{Generator, NoiseGuide, Side, TileBuilder, Tileset, TilesetBuilder};

use crate::support::*;

#[test]
fn lists_and_a_guide_give_the_world_of_their_file() {
    let built = TilesetBuilder::new()
        .with_generator(Generator::Layered)
        .with_tiles([
            TileBuilder::new("wa\"ter\n")
                .with_neighbors(["wa\"ter\n", "sand"])
                .with_color("#123"),
            TileBuilder::new("sand").with_neighbors(["wa\"ter\n", "sand", "grass", "daisy"]),
        ])
        .with_tiles([("grass", 5.0), ("daisy", 1e-1)].map(|(name, weight)| {
            TileBuilder::new(name)
                .with_neighbors(["sand", "grass", "daisy"])
                .with_tags(["lawn"])
                .with_weight(weight)
        }))
        .with_guide(NoiseGuide::new([("wa\"ter\n", 1.0), ("lawn", 2.0)]).with_size(9))
        .with_field("pins", r#"[(at: (3, 4), tile: "daisy")]"#);
    let written = r##"(generator: Layered, guide: Noise(shares: {"wa\"ter\n": 1, "lawn": 2}, size: 9), pins: [(at: (3, 4), tile: "daisy")], tiles: [
        (name: "wa\"ter\n", color: "#123", neighbors: ["wa\"ter\n", "sand"]),
        (name: "sand", neighbors: ["wa\"ter\n", "sand", "grass", "daisy"]),
        (name: "grass", weight: 5, tags: ["lawn"], neighbors: ["sand", "grass", "daisy"]),
        (name: "daisy", weight: 0.1, tags: ["lawn"], neighbors: ["sand", "grass", "daisy"]),
    ])"##;
    assert_eq!(
        world(proof_of(built.build()), 3, 1),
        world(proof(written), 3, 1)
    );
    assert_eq!(
        built.build().to_ron().unwrap(),
        Tileset::from_ron(written).to_ron().unwrap()
    );
}

#[test]
fn sockets_poses_and_pictures_are_those_of_their_file() {
    let atlas = coordinates_png(12, 4);
    let built = TilesetBuilder::new()
        .with_generator(Generator::Layered)
        .with_atlas(atlas.clone(), (4, 4))
        .with_tiles([
            TileBuilder::new("field")
                .with_sockets(["g"; 4])
                .with_index([2, 0]),
            TileBuilder::new("bend")
                .with_sockets(["r", "r", "g", "g"])
                .with_turn(true),
            TileBuilder::new("line")
                .with_sockets(["r", "g", "r", "g"])
                .with_turn(true),
            TileBuilder::new("half")
                .with_sockets(["g"; 4])
                .with_socket_on(Side::East, ["a", "b"])
                .with_mirror(true)
                .with_field("frames", "[0, 1]"),
        ]);
    let built = built.with_guide(NoiseGuide::new([("g", 9.0), ("r", 1.0)]).with_rivers(["r"]));
    let written = br#"(generator: Layered, atlas: (image: "atlas.png", tile_size: (4, 4)), guide: Noise(shares: {"g": 9, "r": 1}, rivers: ["r"]), tiles: [
        (name: "field", index: [2, 0], sockets: (north: "g", east: "g", south: "g", west: "g")),
        (name: "bend", turn: true, sockets: (north: "r", east: "r", south: "g", west: "g")),
        (name: "line", turn: true, sockets: (north: "r", east: "g", south: "r", west: "g")),
        (name: "half", mirror: true, frames: [0, 1], sockets: (north: "g", east: ["a", "b"], south: "g", west: "g")),
    ])"#;
    let written = from_files(&[("a.ron", written), ("atlas.png", &atlas)]);
    assert_eq!(built.build().to_ron().unwrap(), written.to_ron().unwrap());
    let pixels = |tileset| {
        grown(proof_of(tileset), 1, 0)
            .tiles(Default::default())
            .unwrap()
            .flat_map(|tile| tile.to_rgba())
            .collect::<Vec<_>>()
    };
    assert_eq!(pixels(built.build()), pixels(written));
    assert!(built.build().named_files().is_empty());
}

#[test]
fn six_sided_tiles_stack() {
    let tile = |name, up: &[&str], down: &[&str]| {
        TileBuilder::new(name)
            .with_neighbors(["rock", "sky"])
            .with_neighbors_on(Side::Up, up)
            .with_neighbors_on(Side::Down, down)
    };
    let tiles = [
        tile("rock", &["rock", "sky"], &["rock"]),
        tile("sky", &["sky"], &["rock", "sky"]),
    ];
    let land = grown(
        proof_of(
            TilesetBuilder::new()
                .with_generator(Generator::Layered)
                .with_levels(3)
                .with_tiles(tiles)
                .build(),
        ),
        1,
        0,
    );
    let names = Vec::from_iter(
        land.tiles(Default::default())
            .unwrap()
            .map(|tile| tile.name()),
    );
    assert!(names.chunks(3).all(|column| column.is_sorted()));
    assert!(names.chunks(3).any(|column| column[0] != column[2]));
}

#[test]
fn a_mistake_is_a_finding_that_names_its_line_of_rust() {
    let tile = TileBuilder::new("a").with_neighbors(["a"]);
    let line = line!() - 1;
    for (tile, code) in [
        (tile.clone().with_weight(f64::NAN), "bad-value"),
        (tile.clone().with_neighbors(["a", "b"]), "unknown-tile"),
        (tile.clone().with_sockets(["s"; 4]), "mixed-rules"),
        (tile.with_field("wieght", "1"), "unknown-field"),
    ] {
        let report = report_of(TilesetBuilder::new().with_tiles([tile]).build());
        assert_eq!(codes(&report), [code], "{report}");
        assert!(
            report.to_string().contains(&format!("builder.rs:{line}")),
            "{report}"
        );
    }
    assert_eq!(
        codes(&report_of(TilesetBuilder::new().build())),
        ["empty-tileset"]
    );
}
