//! Networks in other people's sets, and their side views.

use std::collections::BTreeMap;

use bevy_wfc_chunk::*;

use crate::support::{
    roads::{areas, within},
    *,
};

const SIDE: i64 = 192;

fn tileset(from: &str, settings: &str) -> Tileset {
    Tileset::from_bytes(
        "a.ron",
        format!("(from: {from}, {settings})").as_bytes(),
        |path| std::fs::read(corpus("").join(path)),
    )
}

/// Each colour that has a tenth of a sample's world, and the roads of the tiled sets. `--nocapture` prints the figures.
#[test]
#[ignore = "needs WFC_CORPUS"]
fn networks_are_one_and_keep_their_share() {
    let mut cases = Vec::new();
    let free = |from: &str| {
        rectangle(
            &mut Land::new(proof_of(tileset(from, "")), 1),
            (0, 0),
            (SIDE, SIDE),
        )
    };
    for sample in [
        "Dungeon",
        "Rooms",
        "Town",
        "Sewers",
        "City",
        "Knot",
        "Lake",
        "SimpleWall",
    ] {
        let from = format!(r#"Sample(path: "wfc/samples/{sample}.png")"#);
        let mut counts = BTreeMap::new();
        for (name, _) in free(&from).into_values() {
            *counts.entry(name).or_insert(0) += 1;
        }
        cases.extend(
            counts
                .into_iter()
                .filter(|(_, count)| 10 * count > SIDE * SIDE)
                .map(|(name, _)| (from.clone(), vec![name])),
        );
    }
    for (set, names) in [
        ("Castle", "road roadturn t bridge wallroad"),
        ("Summer", "road roadturn grasscorner"),
        ("Knots", "corner cross line t"),
        ("Circuit", "track t turn bridge"),
    ] {
        cases.push((
            format!(r#"WfcXml(path: "wfc/tilesets/{set}.xml")"#),
            names.split(' ').map(String::from).collect(),
        ));
    }
    let mut accepted = 0;
    let mut kept_share = 0;
    let mut fell_back = 0;
    for (from, names) in &cases {
        let proof = match tileset(from, &format!("connected: {names:?}")).validate() {
            Ok(proof) => proof,
            Err(report) => {
                assert!(codes(&report).contains(&"disconnected"));
                println!("{from} {names:?}: refused");
                continue;
            }
        };
        let mut land = Land::new(proof, 1);
        let cells = rectangle(&mut land, (0, 0), (SIDE, SIDE));
        let belongs = |name: &str| names.iter().any(|own| own == name);
        assert_eq!(
            within(&areas(&cells, belongs), (76, 76), 40),
            1,
            "{from} {names:?}"
        );
        let [free, joined] = [&free(from), &cells]
            .map(|cells| names.iter().map(|name| share(cells, name)).sum::<f64>());
        let fallback = land.block_counts().fallback_share();
        let warnings = codes(land.proof().report());
        println!(
            "{from} {names:?}: {free:.2} free, {joined:.2} joined, {fallback:.3} of blocks fell back, {warnings:?}"
        );
        accepted += 1;
        kept_share += usize::from((joined / free - 1.0).abs() <= 0.3);
        fell_back += usize::from(fallback > 0.01 && !warnings.contains(&"rigid"));
    }
    println!(
        "{accepted} of {} are accepted, and {kept_share} keep their share",
        cases.len()
    );
    assert!(4 * accepted > 3 * cases.len() && 2 * kept_share > accepted && fell_back <= 1);
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn flowers_grow_from_their_soil() {
    let mut land = Land::new(
        proof_of(tileset(
            r#"Sample(path: "wfc/samples/Flowers.png", floor: true)"#,
            "bounds: (height: 40)",
        )),
        1,
    );
    let cells = rectangle(&mut land, (0, 0), (200, 40));
    assert!(
        cells
            .iter()
            .all(|(&(_, y), (name, _))| name != "#b97a57" || y < 2)
    );
    assert!(share(&cells, "#b97a57") > 0.04 && share(&cells, "#fff200") > 0.005);
}
