//! Guided worlds at full size. `--nocapture` prints the figures.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::{ImportOptions, Tileset};

use crate::{
    guides::{WHOLE, coast, corners},
    support::{shapes::Survey, *},
};

const SIDE: usize = 1536;

#[test]
#[ignore = "slow"]
fn large_worlds_have_their_shares_and_show_no_streak_and_no_grid() {
    let lists = r#"guide: Noise(shares: {"water": 30, "sand": 10, "grass": 60}, size: 24),"#;
    let tree = r#"guide: Noise(shares: {"g": 40, "w": 20, "d": 15, "r": 10, "s": 15}, size: 24),"#;
    let written = [
        ("lists, Wavefront", coast("Wavefront", lists)),
        ("lists, Layered", coast("Layered", lists)),
        (
            "corners",
            corners(
                &[('s', 'g'), ('w', 's'), ('d', 'g'), ('r', 'g')],
                WHOLE,
                tree,
            ),
        ),
    ];
    let written = written.map(|(name, text)| (name, Tileset::from_ron(&text), true));
    let shipped = ["coast", "islands", "meadow"].map(|name| {
        (
            name,
            Tileset::open(asset(&format!("{name}.tileset.ron"))).unwrap(),
            false,
        )
    });
    for (name, tileset, has_shares) in written.into_iter().chain(shipped) {
        let proof = proof_of(tileset);
        let survey = Survey::of_tiles(proof.clone(), 1, SIDE);
        let seen = |terrain: &str| {
            survey
                .shares()
                .iter()
                .filter(|(tile, _)| tile.starts_with(terrain))
                .map(|(_, share)| share)
                .sum::<f64>()
        };
        let asked = proof.report().shares().iter().filter(|_| has_shares);
        let miss = asked
            .map(|share| (seen(share.name()) - share.asked().unwrap()).abs())
            .fold(0.0, f64::max);
        let streaks = survey.streakiness();
        let grid = survey.grid_strength(32).max(survey.grid_strength(33));
        println!("{name}: shares off by {miss:.3}, streaks {streaks:.3}, grid {grid:.3}");
        assert!(miss < 0.03 && streaks < 0.1 && grid < 0.15, "{name}");
    }
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files_in(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The colours on the marked places of each tile, for each Wang set of a file that has tiles.
fn wang_sets(text: &str) -> BTreeMap<String, BTreeMap<String, Vec<String>>> {
    let document = roxmltree::Document::parse(text).unwrap();
    let mut sets = BTreeMap::<_, BTreeMap<_, Vec<String>>>::new();
    for tile in document.descendants() {
        if let Some(corners) = tile.attribute("terrain") {
            let colors = corners
                .split(',')
                .map(|color| color.parse().map_or(0, |color: u8| color + 1).to_string());
            sets.entry("Terrains".to_owned())
                .or_default()
                .insert(tile.attribute("id").unwrap().into(), colors.collect());
        } else if let Some(places) = tile
            .attribute("wangid")
            .filter(|places| places.contains(','))
        {
            let set = tile.parent().unwrap();
            // Some mixed sets mark only edges.
            let is_marked = |place: usize| {
                let all = set.children().filter_map(|other| other.attribute("wangid"));
                let mut alike = all.flat_map(|places| places.split(',').skip(place % 2).step_by(2));
                set.attribute("type") != Some(["corner", "edge"][place % 2])
                    && alike.any(|color| color != "0")
            };
            let colors = places
                .split(',')
                .enumerate()
                .filter(|&(place, _)| is_marked(place))
                .map(|(_, color)| color.into());
            sets.entry(set.attribute("name").unwrap().into())
                .or_default()
                .insert(tile.attribute("tileid").unwrap().into(), colors.collect());
        }
    }
    sets
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_bare_wang_set_is_mostly_plain_and_shows_its_terrains() {
    let mut count = 0;
    for path in files_in(&corpus("")) {
        if !path
            .extension()
            .is_some_and(|extension| extension == "tsx" || extension == "tmx")
        {
            continue;
        }
        for (name, tiles) in wang_sets(&fs::read_to_string(&path).unwrap()) {
            let proof = proof_of(
                Tileset::open_with(&path, &ImportOptions::default().with_wangset(name.clone()))
                    .unwrap(),
            );
            assert!(!codes(proof.report()).contains(&"flood"));
            let lost: usize = proof
                .report()
                .findings()
                .iter()
                .filter(|finding| finding.code().name() == "lost-terrain")
                .map(|finding| finding.tiles().len())
                .sum();
            let side = std::env::var("WFC_SIDE").map_or(384, |side| side.parse().unwrap());
            let mut plain = 0.0;
            let mut terrains = BTreeMap::new();
            let unmarked = vec!["0".to_owned()];
            for (tile, share) in Survey::of_tiles(proof, 1, side).shares() {
                let colors = tiles.get(tile).unwrap_or(&unmarked);
                plain += share * f64::from(colors.iter().all(|color| *color == colors[0]));
                for color in colors {
                    *terrains.entry(color.clone()).or_insert(0.0) += share / colors.len() as f64;
                }
            }
            println!(
                "{} {name}: {plain:.2} plain, {terrains:.2?}",
                path.file_name().unwrap().display()
            );
            let mut colors = std::collections::BTreeSet::from_iter(tiles.values().flatten());
            colors.retain(|color| *color != "0" && !terrains.contains_key(*color));
            let has_plain_tile = tiles
                .values()
                .any(|colors| colors.iter().all(|color| *color == colors[0]));
            assert!(
                colors.len() == lost && terrains.values().all(|share| (0.01..=0.9).contains(share))
            );
            // The tiles of one set make a single pattern, and nothing else.
            assert!(plain >= 0.5 || !has_plain_tile && tiles.len() == 4);
            count += 1;
        }
    }
    assert!(count > 30, "{count}");
}
