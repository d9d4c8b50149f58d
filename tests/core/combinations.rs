//! Features together: each pair as `docs/combinations.md` has it, and random sets of more.

mod feature;
mod history;
mod imports;
mod pairs;
mod promises;
mod recipe;
mod samples;
mod signs;
mod survey;
mod table;
mod tiles;

use bevy_wfc_chunk::Land;
use feature::Feature;
use history::History;
use proptest::{collection::vec, option, prelude::*, sample, test_runner::Config};
use recipe::Recipe;
use table::{PAGE, Table};

use crate::support::*;

/// At least three features that the table lets go together. Of two that clash, the first is kept.
fn recipe() -> impl Strategy<Value = Recipe> {
    let (importers, others): (Vec<_>, Vec<_>) =
        Feature::all().partition(|feature| feature.is_importer());
    let table = Table::read();
    let features = vec(sample::select(others), 3..9);
    let drawn = (
        option::weighted(0.6, sample::select(importers)),
        features,
        2..9u32,
        any::<bool>(),
    );
    let recipes = drawn.prop_map(move |(importer, features, half_chunk, is_strip)| {
        let mut kept = Vec::from_iter(importer);
        for feature in features {
            kept.push(feature);
            if !table.allows(&Recipe::new(kept.clone())) {
                kept.pop();
            }
        }
        Recipe {
            chunk_size: 2 * half_chunk + 1,
            is_strip,
            ..Recipe::new(kept)
        }
    });
    recipes.prop_filter("a pair", |recipe| recipe.features.len() >= 3)
}

fn history() -> impl Strategy<Value = History> {
    // Close together, so that edits meet each other, the pins and the border.
    let edit = ((0..20i64, 0..20i64), 0..4u32, any::<sample::Index>());
    (any::<u64>(), vec(any::<sample::Index>(), 6), vec(edit, 8)).prop_map(
        |(seed, visits, edits)| History {
            seed,
            visits,
            edits,
        },
    )
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 20, ..seeded(sized(4, 10)) })]

    #[test]
    fn features_that_go_in_pairs_hold_together_through_edits_and_saves(recipe in recipe(), history in history()) {
        let changes = history.live(&recipe, &proof_of(recipe.tileset()));
        prop_assert!(changes > 0);
    }
}

#[test]
fn the_example_of_the_page_has_all_that_it_says() {
    let text = PAGE
        .split("```ron")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let proof = proof(text);
    assert_eq!(codes(proof.report()), [""; 0]);
    let mut land = Land::new(proof, 1);
    let island = rectangle(&mut land, (0, 0), (70, 70));
    assert_eq!(
        (island.len(), &*island[&(32, 24)].0, count(&island, "chest")),
        (64 * 48, "road", 3)
    );
    assert!(
        count(&island, "water") > 500
            && count(&island, "tree") > 50
            && count(&island, "inn") >= 2 * 4
    );
    let inn = land.nearest_landmark("inn", at(32, 24)).unwrap();
    assert_eq!(
        (&*island[&(inn.x, inn.y)].0, land.biome(inn)),
        ("inn", Some("fields"))
    );
}
