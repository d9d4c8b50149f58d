//! Tiles from glTF models.

use std::collections::{HashMap, HashSet};

use bevy_wfc_chunk::*;
use serde_json::json;

use crate::{
    command::Folder,
    support::{kit::*, volumes::*, *},
};

/// A sheet over a cell of 4 whose corner is at the origin, with these heights from west to east.
fn sheet(heights: &[f32]) -> Vec<Triangle> {
    let point = |step: usize, z: f32| {
        [
            4.0 * step as f32 / (heights.len() - 1) as f32,
            heights[step],
            z,
        ]
    };
    (1..heights.len())
        .flat_map(|step| {
            [
                [point(step - 1, 0.0), point(step, 0.0), point(step, -4.0)],
                [
                    point(step - 1, 0.0),
                    point(step, -4.0),
                    point(step - 1, -4.0),
                ],
            ]
        })
        .collect()
}

fn meshes(options: &str, bytes: &[u8]) -> Tileset {
    from_files(&[
        (
            "a.ron",
            format!(r#"(from: Meshes(path: "a.gltf"{options})"#).as_bytes(),
        ),
        ("a.gltf", bytes),
    ])
}

fn fits_to_the_north(tileset: Tileset, south: &str, north: &str) -> bool {
    let region = Region::new(1, 2)
        .with_tile(at(0, 0), south, Pose::default())
        .with_tile(at(0, 1), north, Pose::default());
    Solver::new(tileset)
        .unwrap()
        .solve(&region, SolveOptions::default())
        .is_ok()
}

#[test]
fn outlines_fit_by_distance_however_they_are_cut_and_by_material_if_asked() {
    let bytes = kit(&[
        ("flat", 0, sheet(&[1.0; 2])),
        ("fine", 0, sheet(&[1.0, 1.01, 1.0, 1.0])),
        ("path", 0, sheet(&[1.0, 0.5, 1.0])),
        ("river", 1, sheet(&[1.0, 0.75, 0.5, 0.75, 1.0])),
    ]);
    let proof = proof_of(meshes(")", &bytes));
    assert_eq!(
        (
            proof.levels(),
            proof.cell_in_3d().unwrap().0,
            proof.tiles().len()
        ),
        (1, 4.0, 4)
    );
    for (options, south, north, fits) in [
        (")", "flat", "fine", true),
        (", tolerance: 0.001)", "flat", "fine", false),
        (")", "flat", "path", false),
        (")", "path", "river", true),
        (", materials: true)", "path", "river", false),
        (
            r#", pieces: {"flat": (north: "x"), "path": (south: "x")})"#,
            "flat",
            "path",
            true,
        ),
    ] {
        assert_eq!(
            fits_to_the_north(meshes(options, &bytes), south, north),
            fits,
            "{options} {south} {north}"
        );
    }
}

#[test]
fn a_face_that_fits_nothing_is_told_its_nearest_miss() {
    let mut odd = sheet(&[1.0; 2]);
    odd.push([[0.0, 1.0, -4.0], [3.0, 1.3, -4.0], [1.0, 1.0, -3.0]]);
    let report = report_of(meshes(
        ")",
        &kit(&[("flat", 0, sheet(&[1.0; 2])), ("odd", 0, odd)]),
    ));
    let finding = report
        .findings()
        .iter()
        .find(|finding| finding.code() == Code::LoneFace)
        .unwrap();
    assert!(
        finding
            .message()
            .starts_with(r#"the north side of "odd" fits no piece"#)
            && finding.message().contains("misses by 0."),
        "{report}"
    );
}

/// The edges of a scene's triangles that no other has, and that are not on the rim of its box.
pub fn open_edges(glb: &[u8], side: f32) -> usize {
    let file = gltf::Gltf::from_slice(glb).unwrap();
    let mut edges = HashMap::new();
    let data = |accessor: gltf::Accessor| {
        &file.blob.as_ref().unwrap()[accessor.view().unwrap().offset()..]
            .as_chunks::<4>()
            .0[..accessor.count() * accessor.size() / 4]
    };
    for node in file.nodes() {
        for primitive in node.mesh().unwrap().primitives() {
            let matrix = node.transform().matrix();
            let positions = data(primitive.get(&gltf::Semantic::Positions).unwrap());
            let place = |index: &[u8; 4]| {
                [0, 1, 2]
                    .map(|row| {
                        ((0..3)
                            .map(|axis| {
                                matrix[axis][row]
                                    * f32::from_le_bytes(
                                        positions[3 * u32::from_le_bytes(*index) as usize + axis],
                                    )
                            })
                            .sum::<f32>()
                            + matrix[3][row])
                            * 100.0
                    })
                    .map(|along| along.round() as i64)
            };
            for triangle in data(primitive.indices().unwrap()).chunks(3) {
                for corner in 0..3 {
                    *edges
                        .entry((place(&triangle[corner]), place(&triangle[(corner + 1) % 3])))
                        .or_insert(0) += 1;
                }
            }
        }
    }
    let is_on_rim = |[x, y, z]: [i64; 3]| {
        y == 0 || x == 0 || z == 0 || [x, -z].contains(&((100.0 * side) as i64))
    };
    edges
        .keys()
        .filter(|&&(from, to)| {
            !(edges.contains_key(&(to, from)) || is_on_rim(from) && is_on_rim(to))
        })
        .count()
}

#[test]
fn the_shipped_kit_makes_a_surface_without_gaps_and_its_printed_form_the_same_world() {
    let folder = Folder::with(&std::fs::read_to_string(asset("terraces.tileset.ron")).unwrap());
    folder.write(
        "terraces.glb",
        std::fs::read(asset("terraces.glb")).unwrap(),
    );
    for call in [
        "render a.ron --region=-10,-10,20,20",
        "solve terraces.glb --size 20x20",
    ] {
        assert_eq!(folder.run(&format!("{call} -o a.glb")).0, 0);
        assert_eq!(open_edges(&folder.read("a.glb"), 20.0), 0);
    }
    folder.write("b.ron", folder.run("check a.ron --ron").1);
    for name in ["a", "b"] {
        assert_eq!(folder.run(&format!("render {name}.ron -o {name}.csv")).0, 0);
    }
    assert!(folder.read("a.csv") == folder.read("b.csv"));

    let world = of_land(
        &mut reopened(&Land::new(shipped_proof("terraces.tileset.ron"), 1)),
        40,
    );
    assert!(HashSet::<_>::from_iter(world.values()).len() == 13);
}

#[test]
fn a_folder_is_a_kit_of_files_and_prototypes_keep_their_limits() {
    let folder = Folder::with(r#"(from: Prototypes(path: "p.json", models: "kit"), levels: 3)"#);
    for name in ["low", "high"] {
        folder.write(
            &format!("kit/{name}.gltf"),
            kit(&[("any", 0, sheet(&[1.0; 2]))]),
        );
    }
    assert_eq!(
        HashSet::from_iter(
            folder
                .table("render kit")
                .into_values()
                .map(|(name, _)| name)
        ),
        HashSet::from(["low".to_owned(), "high".into()])
    );
    let entry = |mesh: &str, rotation: u8, to: &str| json!({"mesh_name": mesh, "mesh_rotation": rotation, "constrain_to": to, "constrain_from": "", "weight": 2, "valid_neighbours": vec![["p0", "p1", "p-1"]; 6]});
    let prototypes = json!({"p0": entry("low", 1, "bot"), "p1": entry("high", 0, "top"), "p-1": entry("-1", 0, "-1")}).to_string();
    folder.write("p.json", &prototypes);
    assert_eq!(folder.run("render a.ron -o a.csv").0, 0);
    let table = String::from_utf8(folder.read("a.csv")).unwrap();
    let levels = table
        .split("\n\n")
        .map(|part| ["low 1", "high 0", "air"].map(|name| part.contains(name)));
    assert_eq!(
        Vec::from_iter(levels),
        [
            [true, false, true],
            [false, false, true],
            [false, true, true]
        ]
    );
    for (text, expected) in [
        (&prototypes[..90], "p.json:1:"),
        (&prototypes.replace("high", "tall"), "no model named"),
        (
            &prototypes.replace(r#""p1":"#, r#""p2":"#),
            "which the file lacks",
        ),
    ] {
        folder.write("p.json", text);
        let (status, output, errors) = folder.run("check a.ron");
        assert!(
            status == 1 && (output + &errors).contains(expected),
            "{expected}"
        );
    }
}

#[test]
fn big_tiles_beside_a_kit_are_refused() {
    let big =
        r#"(name: "inn", size: (2, 2), sockets: (north: "a", east: "a", south: "a", west: "a"))"#;
    for levels in [1, 2] {
        let fields = format!("), levels: {levels}, tiles: [{big}]");
        let report = report_of(meshes(&fields, &kit(&[("a", 0, sheet(&[1.0; 2]))])));
        assert_eq!(codes(&report)[0], "mixed-rules");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let binary = std::fs::read(asset("terraces.glb")).unwrap();
    for (name, bytes) in [
        ("a.glb", binary),
        ("a.gltf", kit(&[("a", 0, sheet(&[1.0; 2]))])),
    ] {
        for cut in (0..bytes.len()).step_by(1 + bytes.len() / 150) {
            let report = report_of(from_files(&[(name, &bytes[..cut])]));
            assert_eq!(only_finding(&report).file(), name);
        }
    }
}
