//! What validation says will come out.

use crate::{
    guides::{SHARES, WHOLE, coast, corners},
    support::{shapes::Survey, *},
};

#[test]
fn the_shares_of_the_trial_are_near_those_of_a_large_world() {
    for generator in GENERATORS {
        for fields in ["", SHARES] {
            let proof = proof(&coast(generator, fields));
            let survey = Survey::of_tiles(proof.clone(), 8, 384);
            assert_eq!(proof.report().shares().len(), 3);
            for share in proof.report().shares() {
                assert!(
                    (share.seen() - survey.share(share.name())).abs() < 0.05,
                    "{share:?} {:?}",
                    survey.shares()
                );
                assert_eq!(share.asked().is_some(), !fields.is_empty());
            }
        }
    }
}

#[test]
fn a_flood_is_reported_with_a_guide_that_ends_it() {
    for (generator, clump) in [("Layered", "clump: 4,"), ("Wavefront", "clump: 60,")] {
        let flooded =
            coast(generator, clump).replace(r#"name: "water""#, r#"name: "water", weight: 2"#);
        let report = report(&flooded);
        assert!(
            report.is_accepted() && codes(&report) == ["flood"],
            "{generator}: {report}"
        );
        let mended = proof(&flooded.replace(clump, only_finding(&report).suggestion().unwrap()));
        assert_eq!(codes(mended.report()), [""; 0]);
        assert!(
            Survey::of_tiles(mended, 1, 256)
                .shares()
                .values()
                .all(|&share| share > 0.15)
        );
    }
}

#[test]
fn a_tile_whose_weight_asks_for_nearly_everything_is_no_flood() {
    for generator in GENERATORS {
        let report = report(
            &coast(generator, "").replace(r#"name: "water""#, r#"name: "water", weight: 90"#),
        );
        assert!(
            report.shares()[0].seen() > 0.9 && report.findings().is_empty(),
            "{report}"
        );
    }
}

#[test]
fn terrains_that_cannot_meet_the_rest_are_named_with_the_missing_transition() {
    for guide in [
        r#"guide: Noise(shares: {"g": 3, "w": 3, "s": 1, "d": 1}),"#,
        "",
    ] {
        let report = report(&corners(&[('w', 'g'), ('d', 's')], WHOLE, guide));
        let finding = only_finding(&report);
        let mut lost = finding.tiles().to_vec();
        lost.sort();
        assert!(
            codes(&report) == ["lost-terrain"]
                && (lost == ["d", "s"] || guide.is_empty() && lost == ["g", "w"]),
            "{report}"
        );
        assert!(report.is_accepted() && finding.remedy().contains("transition between"));
    }
}
