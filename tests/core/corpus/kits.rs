//! Other people's kits, voxel models and animations.

use std::collections::{BTreeMap, HashSet};

use bevy_wfc_chunk::*;

use crate::support::{volumes::*, *};

fn tileset(text: &str) -> Tileset {
    Tileset::from_bytes("a.ron", text.as_bytes(), |path| {
        std::fs::read(corpus("").join(path))
    })
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn derived_pairs_are_the_author_s() {
    for (kit, expected) in [("small", (497, 0, 0)), ("large", (1671, 4, 18))] {
        let prototypes: BTreeMap<String, serde_json::Value> = serde_json::from_slice(
            &std::fs::read(corpus(&format!("kits/modules-{kit}/prototype_data.json"))).unwrap(),
        )
        .unwrap();
        let solver = Solver::new(tileset(&format!(
            r#"(from: Meshes(path: "kits/modules-{kit}/wfc_modules.glb"), levels: 1)"#
        )))
        .unwrap();
        let named = |id: &str| {
            (
                prototypes[id]["mesh_name"].as_str().unwrap().to_owned(),
                prototypes[id]["mesh_rotation"].as_u64().unwrap() as u8,
            )
        };
        let ids = Vec::from_iter(prototypes.keys().filter(|id| *id != "p-1"));
        let mut listed = 0;
        let mut missing = 0;
        let mut more = 0;
        for (west, east) in ids
            .iter()
            .flat_map(|west| ids.iter().map(move |east| (west, east)))
        {
            let is_listed = prototypes[*west]["valid_neighbours"][0]
                .as_array()
                .unwrap()
                .iter()
                .any(|id| id == *east);
            let is_derived = solver_allows(&solver, &named(west), &named(east));
            (listed, missing, more) = (
                listed + usize::from(is_listed),
                missing + usize::from(is_listed && !is_derived),
                more + usize::from(is_derived && !is_listed),
            );
        }
        assert_eq!((listed, missing, more), expected, "{kit}");
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn kenney_s_junctions_join_their_roads_and_lamp_posts_do_not_matter() {
    let open = || Tileset::open(corpus("kits/kenney-city")).unwrap();
    let solver = Solver::new(open()).unwrap();
    let allows = |west: (&str, u8), east: (&str, u8)| {
        solver_allows(&solver, &(west.0.into(), west.1), &(east.0.into(), east.1))
    };
    for road in ["road-straight", "road-straight-lightposts"] {
        assert!(
            allows(("road-intersection", 0), (road, 1))
                && allows(("road-split", 0), (road, 1))
                && allows(("grass", 0), (road, 0))
        );
        assert!(!allows(("road-intersection", 0), (road, 0)) && !allows(("grass", 0), (road, 1)));
    }
    let cells = world(proof_of(open()), 1, 2);
    assert_eq!(
        HashSet::<_>::from_iter(cells.values().map(|(name, _)| name)).len(),
        15
    );
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn voxel_models_have_their_counts_and_give_only_their_windows() {
    for (name, counts) in [
        ("columns", [138, 434]),
        ("3bridge", [115, 327]),
        ("castle", [118, 1482]),
    ] {
        for (n, count) in (2..).zip(counts) {
            assert_eq!(
                report_of(tileset(&format!(
                    r#"(from: Sample(path: "voxels/{name}.vox", n: {n}, wrap: false))"#
                )))
                .variants(),
                count
            );
        }
    }
    let (size, voxels) = read_vox(&std::fs::read(corpus("voxels/columns.vox")).unwrap());
    let mut land = Land::new(
        proof_of(Tileset::open(corpus("voxels/columns.vox")).unwrap()),
        1,
    );
    assert_is_like(&of_land(&mut land, 48), size, &voxels, 3);
    assert_eq!(
        codes(&report_of(
            Tileset::open(corpus("voxels/towers.slab.vox")).unwrap()
        )),
        ["unreadable"]
    );
    assert_eq!(
        proof_of(Tileset::open(corpus("animated/torch-wide.gif")).unwrap()).moments(),
        10
    );
}
