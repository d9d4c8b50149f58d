//! Each cell of the table.

use bevy_wfc_chunk::{Land, Severity};

use super::{feature::Feature, promises, recipe::Recipe, signs, survey::Survey, table::Table};
use crate::support::*;

/// The pairs that the table lets go together. The small form takes every fifth diagonal of the
/// table, so that each feature still meets others.
fn working_pairs() -> Vec<(Feature, Feature)> {
    let mut pairs = Vec::new();
    for ((own, other), refusal) in Table::read().0 {
        let diagonal = own as usize + other as usize;
        if refusal.is_none() && diagonal.is_multiple_of(sized(5, 1)) {
            pairs.push((own, other));
        }
    }
    pairs
}

#[test]
fn every_feature_is_in_a_pair_that_is_tried() {
    let pairs = working_pairs();
    for feature in Feature::all() {
        let is_tried = pairs
            .iter()
            .any(|&(own, other)| own == feature || other == feature);
        assert!(is_tried, "{feature:?}");
    }
}

fn assert_those_work(is_taken: impl Fn(Feature) -> bool) {
    for (own, other) in working_pairs() {
        if is_taken(own) {
            println!("{own:?} with {other:?}");
            let recipe = Recipe::new([own, other]);
            let mut land = Land::new(proof_of(recipe.tileset()), 1);
            let world = Survey::of(&mut land, &recipe);
            promises::assert_kept(&recipe, &world);
            promises::assert_generated(&recipe, &world, &land);
            for feature in [own, other] {
                assert!(
                    signs::shows(feature, &recipe, &world, &land),
                    "no sign of {feature:?}"
                );
            }
        }
    }
}

#[test]
fn both_of_two_features_show_in_the_world() {
    assert_those_work(|own| !own.is_importer());
}

#[test]
fn each_feature_shows_with_maps_and_samples() {
    assert_those_work(|own| (Feature::WangSet..=Feature::Gif).contains(&own));
}

#[test]
fn each_feature_shows_with_the_other_importers() {
    assert_those_work(|own| own > Feature::Gif);
}

#[test]
fn a_refusal_names_both_features() {
    for ((own, other), refusal) in Table::read().0 {
        let Some(code) = refusal else { continue };
        let report = report_of(Recipe::new([own, other]).tileset());
        let mut errors = report
            .findings()
            .iter()
            .filter(|finding| finding.severity() == Severity::Error);
        // A further error of another kind would send the author the wrong way.
        assert!(
            errors.clone().all(|error| error.code().name() == code),
            "{own:?} with {other:?}: {report}"
        );
        let clash = errors
            .find(|error| own.is_named_in(error.message()) && other.is_named_in(error.message()));
        assert!(
            clash.is_some_and(|clash| clash.file() == "a.ron" && clash.line() > 0),
            "{own:?} with {other:?}: {report}"
        );
    }
}
