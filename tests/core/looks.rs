//! Atlases, colours, pictures and poses.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{ChunkPos, Tileset};

use crate::support::{model::moved, *};

/// One tile, on an atlas of 3x2 pictures of 3x3 pixels whose red and green are their x and y.
fn on_atlas(fields: &str) -> Tileset {
    let text = format!(
        r#"(atlas: (image: "art\\My Tiles.PNG", tile_size: (3, 3), margin: 2, spacing: 1),
            tiles: [(name: "a", neighbors: ["a"], {fields})])"#
    );
    from_files(&[
        ("a.ron", text.as_bytes()),
        ("art/My Tiles.PNG", &coordinates_png(13, 9)),
    ])
}

/// The pose and pixels of every different cell in a chunk.
fn seen(tileset: Tileset) -> BTreeSet<(u8, Vec<u8>)> {
    let land = grown(proof_of(tileset), 0, 0);
    let tiles = land.tiles(ChunkPos::default()).unwrap();
    tiles
        .map(|tile| (tile.pose().number(), tile.to_rgba()))
        .collect()
}

fn top_left_corners(tileset: Tileset) -> Vec<(u8, u8)> {
    seen(tileset)
        .iter()
        .map(|(_, pixels)| (pixels[0], pixels[1]))
        .collect()
}

#[test]
fn pictures_are_cut_with_margin_and_spacing() {
    assert_eq!(top_left_corners(on_atlas("index: 5")), [(10, 6)]);
    assert_eq!(top_left_corners(on_atlas("")), [(2, 2)]);
}

#[test]
fn cells_choose_among_pictures_and_animations() {
    assert_eq!(
        top_left_corners(on_atlas("index: [1, 3]")),
        [(2, 6), (6, 2)]
    );
    assert_eq!(top_left_corners(on_atlas("frames: [4, 0]")), [(6, 6)]);
    assert_eq!(
        top_left_corners(on_atlas("frames: [[4, 0], [2, 0]]")),
        [(6, 6), (10, 2)]
    );
}

#[test]
fn a_pose_moves_pixels_as_the_manual_says() {
    let seen = seen(on_atlas("turn: true, mirror: true"));
    assert_eq!(seen.len(), 8);
    for (pose, pixels) in seen {
        for (x, y) in [(0, 1), (1, 1), (1, 0), (-1, -1)] {
            let (to_x, to_y) = moved((x, y), pose);
            let pixel = &pixels[((1 - to_y) * 3 + to_x + 1) as usize * 4..];
            assert_eq!(
                (i64::from(pixel[0]), i64::from(pixel[1])),
                (3 + x, 3 - y),
                "pose {pose}"
            );
        }
    }
}

#[test]
fn poses_with_equal_rules_are_one_variant() {
    assert_eq!(
        report_of(on_atlas("turn: true, mirror: true")).variants(),
        1
    );
    assert_eq!(
        Vec::from_iter(seen(on_atlas("mirror: true")).iter().map(|each| each.0)),
        [0, 4]
    );
}

#[test]
fn a_colour_fills_the_cell() {
    for (written, color) in [
        ("#3b6ea5", [0x3b, 0x6e, 0xa5, 255]),
        ("F008", [255, 0, 0, 0x88]),
    ] {
        assert_eq!(
            seen(on_atlas(&format!("color: {written:?}"))),
            [(0, color.repeat(9))].into()
        );
    }
}

#[test]
fn tiles_without_a_colour_get_different_ones() {
    assert_eq!(seen(Tileset::from_ron(COAST)).len(), 3);
}

#[test]
fn an_index_outside_the_atlas_is_a_finding() {
    for fields in [
        "index: 6",
        "index: [0, 4000000000]",
        "frames: [[0], [1, 6]]",
    ] {
        assert_eq!(codes(&report_of(on_atlas(fields))), ["atlas-index"]);
    }
}

#[test]
fn an_unusable_atlas_is_a_finding() {
    let whole = coordinates_png(8, 8);
    let cases: [(&str, &[u8], &str); 5] = [
        (
            r#"image: "a.png", tile_size: (8, 8)"#,
            &whole[..40],
            "missing-atlas",
        ),
        (
            r#"image: "a.ron", tile_size: (8, 8)"#,
            &whole,
            "missing-atlas",
        ),
        (
            r#"image: "a.png", tile_size: (9, 8)"#,
            &whole,
            "atlas-index",
        ),
        (r#"image: "a.png", tile_size: (0, 8)"#, &whole, "bad-value"),
        (r#"image: "a.png", tile_size: (8, 4)"#, &whole, "bad-value"),
    ];
    for (atlas, bytes, code) in cases {
        let text =
            format!(r#"(atlas: ({atlas}), tiles: [(name: "a", turn: true, neighbors: ["a"])])"#);
        let report = report_of(from_files(&[("a.ron", text.as_bytes()), ("a.png", bytes)]));
        assert_eq!(codes(&report), [code], "{report}");
    }
}

#[test]
fn tags_reach_the_game() {
    let proof = proof_of(on_atlas(r#"tags: ["wet", "deep"]"#));
    let tile = &proof.tiles()[0];
    assert_eq!(tile.tags(), ["wet", "deep"]);
    assert!(tile.has_tag("deep") && !tile.has_tag("dry"));
}
