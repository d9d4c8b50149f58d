//! Worlds from whole scenes of MagicaVoxel, which are learnt as maps of columns.

use std::collections::{BTreeMap, BTreeSet};

use bevy_wfc_chunk::*;

use crate::{
    command::Folder,
    support::{volumes::*, *},
};

const LAWN: &str = "#010101";
const TRUNK: &str = "#808080";
const CROWN: &str = "#f0f0f0";

fn words(numbers: &[i32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

fn chunk(name: &str, content: Vec<u8>) -> Vec<u8> {
    [name.into(), words(&[content.len() as i32, 0]), content].concat()
}

fn dictionary(entries: &[(&str, &str)]) -> Vec<u8> {
    let text = |text: &str| [words(&[text.len() as i32]), text.into()].concat();
    let entries_bytes = entries
        .iter()
        .flat_map(|(key, value)| [text(key), text(value)].concat());
    words(&[entries.len() as i32])
        .into_iter()
        .chain(entries_bytes)
        .collect()
}

/// A file with some models, and for each copy of one its number and its frame. Voxels of colour `i`
/// have `i` in each channel.
fn scene(models: &[([i32; 3], Vec<[u8; 4]>)], copies: &[(i32, &[(&str, &str)])]) -> Vec<u8> {
    let transform = |node: i32, child: i32, frame: &[(&str, &str)]| {
        let hidden = Vec::from_iter(frame.iter().copied().filter(|(key, _)| *key == "_hidden"));
        chunk(
            "nTRN",
            [
                words(&[node]),
                dictionary(&hidden),
                words(&[child, -1, -1, 1]),
                dictionary(frame),
            ]
            .concat(),
        )
    };
    let mut chunks = Vec::new();
    for (size, voxels) in models {
        chunks.push(chunk("SIZE", words(size)));
        chunks.push(chunk(
            "XYZI",
            [words(&[voxels.len() as i32]), voxels.concat()].concat(),
        ));
    }
    let nodes = Vec::from_iter((0..copies.len() as i32).map(|copy| 2 + 2 * copy));
    chunks.push(transform(0, 1, &[]));
    chunks.push(chunk(
        "nGRP",
        [words(&[1, 0, nodes.len() as i32]), words(&nodes)].concat(),
    ));
    for (&(model, frame), node) in copies.iter().zip(nodes) {
        chunks.push(transform(node, node + 1, frame));
        chunks.push(chunk("nSHP", words(&[node + 1, 0, 1, model, 0])));
    }
    chunks.push(chunk(
        "RGBA",
        (1..=256)
            .flat_map(|number| [number as u8, number as u8, number as u8, 255])
            .collect(),
    ));
    let children = chunks.concat();
    [
        b"VOX ".into(),
        words(&[150]),
        b"MAIN".into(),
        words(&[0, children.len() as i32]),
        children,
    ]
    .concat()
}

fn lawn() -> ([i32; 3], Vec<[u8; 4]>) {
    (
        [48, 48, 1],
        (0..48)
            .flat_map(|x| (0..48).map(move |y| [x, y, 0, 1]))
            .collect(),
    )
}

/// A trunk of 99 voxels under a crown of 5x5, which is higher than a world with levels can be.
fn tree() -> ([i32; 3], Vec<[u8; 4]>) {
    let trunk = (0..99).map(|z| [2, 2, z, 0x80]);
    (
        [5, 5, 100],
        trunk
            .chain((0..25).map(|number| [number % 5, number / 5, 99, 0xf0]))
            .collect(),
    )
}

fn wood() -> Vec<u8> {
    let copies: [(i32, &[_]); 5] = [
        (0, &[]),
        (1, &[("_t", "-12 -10 51")]),
        (1, &[("_t", "9 -14 51")]),
        (1, &[("_t", "13 8 51")]),
        (1, &[("_t", "-6 12 51")]),
    ];
    scene(&[lawn(), tree()], &copies)
}

fn map(options: &str, bytes: &[u8]) -> Tileset {
    let text = format!(r#"(from: Map(path: "a.vox", {options}))"#);
    from_files(&[("a.ron", text.as_bytes()), ("a.vox", bytes)])
}

/// The voxels of a square from the origin.
pub fn voxels_of(land: &mut Land, side: i64) -> Volume {
    let mut volume = Volume::new();
    for (x, y) in window(land, (0, 0), side).into_keys() {
        for voxel in land.tile(at(x, y)).unwrap().layers() {
            volume.insert([x, y, voxel.cell().level.into()], voxel.name().into());
        }
    }
    volume
}

#[test]
fn a_scene_gives_whole_trees_of_its_full_height_on_whole_ground_also_from_a_save() {
    let mut land = reopened(&Land::new(proof_of(map("", &wood())), 1));
    let world = voxels_of(&mut land, 192);
    let mut counts = BTreeMap::<&str, usize>::new();
    for (&[x, y, z], name) in &world {
        *counts.entry(name).or_default() += 1;
        let is_inner = (4..188).contains(&x) && (4..188).contains(&y);
        let around = (0..25).map(|number| [x + number % 5 - 2, y + number / 5 - 2]);
        if is_inner && name == TRUNK && z == 1 {
            assert!(
                around
                    .clone()
                    .all(|[x, y]| world.get(&[x, y, 100]).is_some_and(|name| name == CROWN))
            );
        }
        if is_inner && name == CROWN {
            assert!(
                around.clone().any(|[x, y]| world.contains_key(&[x, y, 1])),
                "{x} {y}"
            );
        }
    }
    assert_eq!(counts[LAWN], 192 * 192);
    assert!((32..128).contains(&(counts[TRUNK] / 99)), "{counts:?}");
}

#[test]
fn models_are_turned_and_moved_as_in_the_editor_and_hidden_ones_are_named() {
    let bar = (
        [4, 1, 1],
        vec![[0, 0, 0, 0x80], [1, 0, 0, 0x80], [3, 0, 0, 0xf0]],
    );
    // 17 is a quarter turn counter-clockwise.
    let copies: [(i32, &[_]); 4] = [
        (0, &[]),
        (1, &[("_t", "0 0 1")]),
        (1, &[("_t", "10 0 1"), ("_r", "17")]),
        (1, &[("_t", "0 9 1"), ("_hidden", "1")]),
    ];
    let proof = proof_of(map("start: true", &scene(&[lawn(), bar], &copies)));
    assert!(
        proof
            .report()
            .findings()
            .iter()
            .any(|finding| finding.message().contains("hidden"))
    );
    let world = voxels_of(&mut Land::new(proof, 1), 40);
    let above = world.iter().filter(|(_, name)| *name != LAWN);
    let above = above
        .filter(|&(&[x, y, _], _)| x.min(y) > 8)
        .map(|(&place, name)| (place, name.as_str()));
    let expected = [
        ([22, 24, 1], TRUNK),
        ([23, 24, 1], TRUNK),
        ([25, 24, 1], CROWN),
        ([33, 22, 1], TRUNK),
        ([33, 23, 1], TRUNK),
        ([33, 25, 1], CROWN),
    ];
    assert_eq!(BTreeSet::from_iter(above), BTreeSet::from(expected));
}

#[test]
fn a_bare_scene_is_a_map_and_is_written_as_voxels() {
    let folder = Folder::with("");
    folder.write("a.vox", wood());
    let (_, output, _) = folder.run("check a.vox");
    assert!(
        output.contains("map of columns") && output.contains(r#"Map(path: "a.vox")"#),
        "{output}"
    );
    for name in ["b.vox", "b.csv", "b.glb"] {
        assert_eq!(
            folder
                .run(&format!("render a.vox --region=0,0,60,50 -o {name}"))
                .0,
            0
        );
    }
    let (size, voxels) = read_vox(&folder.read("b.vox"));
    assert_eq!(size, [60, 50, 101]);
    let table = String::from_utf8(folder.read("b.csv")).unwrap();
    let parts = table.split("\n\n").map(|part| {
        part.lines()
            .rev()
            .map(|row| row.split(',').collect())
            .collect()
    });
    let parts: Vec<Vec<Vec<&str>>> = parts.collect();
    for ([x, y, z], name) in in_space(&voxels, size, 0) {
        assert_eq!(
            parts[z as usize][y as usize][x as usize],
            format!("{name} 0")
        );
    }
    assert_eq!(folder.run("init a.vox").0, 0);
    assert!(!folder.run("check a.tileset.ron").1.contains("voxel-detail"));
}

#[test]
fn a_model_with_much_detail_says_how_it_is_learnt_and_its_old_save_opens() {
    let color = |x: u32, y: u32| 1 + ((x * 31 + y * 17 + x * y * y) % 97 % 3) as u8;
    let voxels = (0..1600).map(|number| {
        [
            (number % 40) as u8,
            (number / 40) as u8,
            0,
            color(number % 40, number / 40),
        ]
    });
    let bytes = vox([40, 40, 1], &Vec::from_iter(voxels));
    let sample = |options: &str| {
        let text = format!(r#"(from: Sample(path: "a.vox", {options}))"#);
        proof_of(from_files(&[("a.ron", text.as_bytes()), ("a.vox", &bytes)]))
    };
    assert!(codes(sample("").report()).contains(&"voxel-detail"));
    assert!(!codes(sample("n: 2").report()).contains(&"voxel-detail"));
    let bare = proof_of(from_files(&[("a.vox", &bytes)]));
    assert!(codes(bare.report()).contains(&"voxel-detail") && bare.layers().len() == 1);

    let mut land = Land::new(sample(""), 1);
    let mut opened = Land::from_snapshot(&bare, &land.snapshot().unwrap()).unwrap();
    assert_eq!(of_land(&mut opened, 16), of_land(&mut land, 16));
}

#[test]
fn a_scene_that_makes_no_sense_is_refused() {
    for (copy, code) in [
        ((7, &[][..]), "unreadable"),
        ((1, &[("_r", "0")]), "unreadable"),
        ((1, &[("_t", "1 two 3")]), "unreadable"),
        ((1, &[("_t", "2147483647 0 0")]), "limit"),
        ((1, &[("_t", "0 0 300")]), "limit"),
    ] {
        assert_eq!(
            codes(&report_of(map(
                "",
                &scene(&[lawn(), tree()], &[(0, &[]), copy])
            ))),
            [code]
        );
    }
    assert_eq!(codes(&report_of(map("view: Side", &wood()))), ["bad-value"]);
    // The group is made a child of itself.
    let mut circle = wood();
    let group = circle.windows(4).position(|name| name == b"nGRP").unwrap();
    circle[group + 24] = 1;
    assert_eq!(codes(&report_of(map("", &circle))), ["limit"]);
}
