//! Guides and biomes over a sample, whose variants are windows that several tiles share.

use bevy_wfc_chunk::Land;

use super::{
    feature::Feature::{self, *},
    recipe::Recipe,
    tiles::Tile,
};
use crate::support::{volumes::*, *};

/// The part of the columns of a world that have a tile at their surface.
fn share_of(tile: Tile, importer: Feature, fields: &str) -> f64 {
    let recipe = Recipe::new([importer]);
    let (text, files) = recipe.write();
    let text = text.replace("\n)", &format!("{fields})"));
    let files = files.iter().map(|(name, bytes)| (&**name, &bytes[..]));
    let tileset = from_files(&Vec::from_iter(
        [("a.ron", text.as_bytes())].into_iter().chain(files),
    ));
    let world = of_land(&mut Land::new(proof_of(tileset), 1), 64);
    let name = recipe.name(tile);
    let surface = world.iter().filter(|([.., z], _)| *z == recipe.surface());
    surface.filter(|(_, own)| **own == name).count() as f64 / (64.0 * 64.0)
}

#[test]
fn a_biome_without_weights_keeps_those_that_were_learnt() {
    let model = vox(
        [6, 6, 3],
        &[[0, 0, 0, 1], [0, 0, 1, 1], [0, 0, 2, 2], [5, 5, 0, 1]],
    );
    let [plain, in_biome] = ["", r#"biomes: [(name: "all")]"#].map(|biomes| {
        let text = format!(r#"(from: Sample(path: "a.vox", n: 3), {biomes})"#);
        let proof = proof_of(from_files(&[("a.ron", text.as_bytes()), ("a.vox", &model)]));
        let world = of_land(&mut Land::new(proof, 1), 48);
        world.values().filter(|name| *name != "empty").count()
    });
    assert!(
        plain > 50 && 4 * plain.abs_diff(in_biome) < plain,
        "{plain} and {in_biome}"
    );
}

#[test]
fn weight_0_in_a_biome_bans_every_window_that_shows_the_tile() {
    for importer in [Sample, Gif, Vox] {
        let flower = Recipe::new([importer]).name(Tile::Flower);
        let biomes = format!(r#"biomes: [(name: "waste", weights: {{{flower:?}: 0}})]"#);
        let share = share_of(Tile::Flower, importer, &biomes);
        assert!(share < 0.0005, "{importer:?}: {share}");
    }
}
