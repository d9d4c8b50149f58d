//! Rules over time.

use bevy_wfc_chunk::*;
use image::{Delay, Frame, Rgba, RgbaImage, codecs::gif::GifEncoder};

use crate::{
    command::Folder,
    support::{volumes::*, *},
};

/// A spark moves one cell to the east each moment.
const SPARKS: &str = r#"(moments: 4, chunk_size: 8, tiles: [
    (name: "dark", weight: 9, neighbors: (north: ALL, south: ALL, east: ["dark", "spark"], west: ["dark", "ahead"]), before: ["dark", "spark"], after: ["dark", "ahead"]),
    (name: "spark", neighbors: (north: ALL, south: ALL, east: ["ahead"], west: ["dark"]), before: ["ahead"], after: ["dark"]),
    (name: "ahead", neighbors: (north: ALL, south: ALL, east: ["dark"], west: ["spark"]), before: ["dark"], after: ["spark"]),
],)"#;

fn sparks(settings: &str) -> String {
    SPARKS
        .replace("ALL", r#"["dark", "spark", "ahead"]"#)
        .replace("],)", &format!("], {settings})"))
}

fn assert_sparks_move_on(world: &Volume) {
    let moved = world.iter().filter_map(|(&[x, y, moment], name)| {
        Some((
            name == "spark",
            world.get(&[x + 1, y, (moment + 1) % 4])? == "spark",
        ))
    });
    let moved = Vec::from_iter(moved);
    assert!(
        moved.iter().all(|(here, there)| here == there)
            && moved.iter().filter(|(here, _)| *here).count() > 8
    );
}

#[test]
fn rules_hold_from_each_moment_to_the_next_across_chunks_and_the_loop() {
    let mut land = reopened(&Land::new(
        proof(&sparks(r#"pins: [(at: (3, 3), tile: "spark", moment: 3)]"#)),
        1,
    ));
    assert_eq!(
        (
            land.proof().levels(),
            land.proof().moments(),
            land.levels_at(at(0, 0))
        ),
        (1, 4, 0..1)
    );
    let world = of_land(&mut land, 60);
    assert_sparks_move_on(&world);
    assert_eq!([&world[&[3, 3, 3]], &world[&[4, 3, 0]]], ["spark"; 2]);
    land.set_moment(7);
    assert_eq!(
        (
            land.moment(),
            name_at(&mut land, 3, 3),
            land.tile(at(3, 3).with_level(1)).is_none()
        ),
        (3, "spark".into(), true)
    );
    let tiles = Vec::from_iter(land.tiles(ChunkPos::new(0, 0)).unwrap());
    assert!(
        tiles.len() == 64
            && tiles.iter().all(|tile| tile.cell().level == 0
                && world[&[tile.cell().x, tile.cell().y, 3]] == tile.name())
    );
}

#[test]
fn an_edit_sets_the_present_moment_and_the_others_follow() {
    let mut land = Land::new(proof(&sparks(r#"bounds: (width: 12)"#)), 1);
    land.set_moment(2);
    let name = if name_at(&mut land, 5, 5) == "spark" {
        "dark"
    } else {
        "spark"
    };
    let edit = land.set_tile(at(5, 5), name, None).unwrap();
    assert!(
        edit.changed().contains(&at(5, 5)) && edit.changed().iter().all(|cell| cell.level == 0)
    );
    assert_eq!(
        land.set_tile(at(5, 5).with_level(1), "dark", None),
        Err(EditError::WrongLevel(at(5, 5).with_level(1)))
    );
    let mut land = reopened(&land);
    rectangle(&mut land, (0, 0), (12, 30));
    let world = Volume::from_iter(
        (0..12 * 30 * 4)
            .map(|cell| [cell % 12, cell / 12 % 30, cell / 360])
            .map(|[x, y, moment]| {
                (
                    [x, y, moment],
                    land.tile_at_moment(at(x, y), moment as u32)
                        .unwrap()
                        .name()
                        .into(),
                )
            }),
    );
    assert_eq!(world[&[5, 5, 2]], name);
    assert_sparks_move_on(&world);
}

#[test]
fn no_cart_jumps() {
    let mut land = Land::new(shipped_proof("traffic.tileset.ron"), 1);
    let world = of_land(&mut land, 50);
    let mut crossings = 0;
    for (&[x, y, moment], name) in world
        .iter()
        .filter(|([x, y, _], _)| x.abs().max(y.abs()) < 23)
    {
        let next = |x, y| &world[&[x, y, (moment + 1) % 16]];
        assert_eq!(name.split(',').next(), next(x, y).split(',').next());
        if name.ends_with("leaving") {
            assert!(
                [(0, 1), (1, 0), (0, -1), (-1, 0)]
                    .iter()
                    .any(|(dx, dy)| next(x + dx, y + dy).ends_with("near"))
            );
            crossings += 1;
        }
    }
    assert!(crossings > 50);
}

/// A dot that goes round a square.
fn frames() -> Vec<RgbaImage> {
    [(1, 1), (2, 1), (2, 2), (1, 2)]
        .map(|dot| {
            RgbaImage::from_fn(6, 6, |x, y| {
                Rgba([255 * u8::from((x, y) == dot), 0, 0, 255])
            })
        })
        .into()
}

fn gif() -> Vec<u8> {
    let mut bytes = Vec::new();
    GifEncoder::new(&mut bytes)
        .encode_frames(
            frames()
                .into_iter()
                .map(|frame| Frame::from_parts(frame, 0, 0, Delay::from_numer_denom_ms(200, 1))),
        )
        .unwrap();
    bytes
}

fn apng() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 6, 6);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(4, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    frames()
        .iter()
        .for_each(|frame| writer.write_image_data(frame).unwrap());
    writer.finish().unwrap();
    bytes
}

#[test]
fn a_world_of_an_animation_has_only_its_windows() {
    let name = |frame: &RgbaImage, x: i64, y: i64| {
        if frame.get_pixel(x as u32 % 6, 5 - y as u32 % 6).0[0] > 0 {
            "#ff0000"
        } else {
            "#000000"
        }
        .to_owned()
    };
    let sample = Volume::from_iter(frames().iter().zip(0..).flat_map(|(frame, moment)| {
        (0..64).map(move |cell| {
            (
                [cell % 8, cell / 8, moment],
                name(frame, cell % 8, cell / 8),
            )
        })
    }));
    let tileset = |rest: &str| {
        from_files(&[
            ("a.ron", format!("(from: Sample(path: {rest})").as_bytes()),
            ("a.gif", &gif()),
            ("a.png", &apng()),
            ("cut.gif", &gif()[..gif().len() - 30]),
        ])
    };
    for (rest, moments) in [
        (r#""a.gif", n: 2)"#, 4),
        (r#""a.png", animated: true), moments: 8"#, 8),
    ] {
        let mut land = Land::new(proof_of(tileset(rest)), 1);
        assert_eq!(land.proof().moments(), moments);
        let world = of_land(&mut land, 50);
        assert!(windows(&world, 2, Some(moments.into())) == windows(&sample, 2, Some(4)));
    }
    assert_eq!(proof_of(tileset(r#""a.gif")"#)).moments_per_second(), 5.0);
    for still in [r#""a.png")"#, r#""a.gif", animated: false)"#] {
        assert_eq!(proof_of(tileset(still)).moments(), 1);
    }
    assert_eq!(
        codes(&report_of(tileset(r#""cut.gif", animated: true)"#))),
        ["unreadable"]
    );
    assert_eq!(
        codes(proof_of(tileset(r#""cut.gif")"#)).report())[0],
        "unreadable"
    );
}

#[test]
fn the_command_writes_a_part_and_a_frame_for_each_moment() {
    let folder = Folder::with(&sparks(""));
    for call in ["render a.ron --region=0,0,9,7", "solve a.ron --size 9x7"] {
        for name in ["a.csv", "a.gif"] {
            assert_eq!(folder.run(&format!("{call} -o {name}")).0, 0);
        }
        let table = String::from_utf8(folder.read("a.csv")).unwrap();
        let parts = table.split("\n\n").zip(0..).flat_map(|(part, moment)| {
            part.lines().zip(0..).flat_map(move |(row, y)| {
                row.split(',')
                    .zip(0..)
                    .map(move |(cell, x)| ([x, y, moment], cell.replace(" 0", "")))
            })
        });
        let world = Volume::from_iter(parts);
        assert_eq!(world.len(), 9 * 7 * 4);
        assert_sparks_move_on(&world);
        let decoder =
            image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("a.gif")))
                .unwrap();
        assert_eq!(image::AnimationDecoder::into_frames(decoder).count(), 4);
    }
}

#[test]
fn what_does_not_go_with_moments_is_refused() {
    for (settings, code) in [
        ("levels: 2", "bad-value"),
        (r#"connected: ["dark"]"#, "bad-value"),
        (r#"landmarks: [(tile: "spark", every: 9)]"#, "bad-value"),
        ("generator: Wavefront", "needs-layered"),
    ] {
        assert!(
            codes(&report(&sparks(settings))).contains(&code),
            "{settings}"
        );
    }
    assert!(codes(&report(&sparks("").replace("moments: 4,", ""))).contains(&"missing-field"));
    // Each of the two must follow the other, which takes an even number of moments.
    let blinking = r#"(moments: 3, tiles: [(name: "a", neighbors: ["a"], before: ["b"], after: ["b"]), (name: "b", neighbors: ["b"], before: ["a"], after: ["a"])])"#;
    assert_eq!(codes(&report(blinking)), ["untileable"]);
}
