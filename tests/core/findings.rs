//! What authors are told.

use bevy_wfc_chunk::{Code, Severity};

use crate::support::{model::Model, *};

/// All 16 combinations of two labels, with `edit` applied to the file.
fn roads(from: &str, to: &str) -> String {
    let text = r#"(tiles: [
    (name: "field", sockets: (north: "grass", east: "grass", south: "grass", west: "grass")),
    (name: "end", turn: true, sockets: (north: "road", east: "grass", south: "grass", west: "grass")),
    (name: "line", turn: true, sockets: (north: "road", east: "grass", south: "road", west: "grass")),
    (name: "bend", turn: true, sockets: (north: "road", east: "road", south: "grass", west: "grass")),
    (name: "fork", turn: true, sockets: (north: "road", east: "road", south: "road", west: "grass")),
    (name: "cross", sockets: (north: "road", east: "road", south: "road", west: "road")),
])"#;
    assert!(text.contains(from));
    text.replacen(from, to, 1)
}

#[test]
fn the_common_checks_all_report_in_one_pass() {
    let text = r#"(chunk_size: 32, tiles: [
    (name: "sand", neighbors: ["snad"], weight: -1),
    (name: "rock", neighbors: [], colr: "red"),
    (name: "sand", neighbors: ["rock"]),
])"#;
    let report = report(text);
    let found: Vec<_> = (report.findings().iter())
        .map(|finding| {
            (
                finding.code().name(),
                pointed_at(text, finding)[..2].to_owned(),
                finding.line(),
            )
        })
        .collect();
    let expected = [
        ("bad-value", "32", 1),
        ("unknown-field", "co", 3),
        ("duplicate-tile", "\"s", 4),
        ("unknown-tile", "\"s", 2),
        ("bad-value", "-1", 2),
        ("empty-list", "[]", 3),
    ];
    assert_eq!(
        found,
        expected.map(|(code, text, line)| (code, text.to_owned(), line))
    );
    assert_eq!(report.findings()[3].remedy(), r#"did you mean "sand"?"#);
    // An empty list fails both checks, whatever else is unclear.
    assert_eq!(
        (report.single_wave(), report.any_order()),
        (Some(false), Some(false))
    );
}

#[test]
fn a_set_needs_a_tile() {
    assert_eq!(codes(&report("(tiles: [])")), ["empty-tileset"]);
    assert_eq!(codes(&report("(chunk_size: 5)")), ["missing-field"]);
}

#[test]
fn a_mistake_in_the_looks_does_not_hide_one_in_the_rules() {
    let text = TORN.replace(
        "(tiles",
        r#"(atlas: (image: "gone.png", tile_size: (8, 8)), tiles"#,
    );
    let report = report_of(from_files(&[("a.ron", text.as_bytes())]));
    assert_eq!(codes(&report), ["missing-atlas", "no-fit"]);
}

#[test]
fn repeats_of_a_cause_are_counted() {
    let report = report(
        &COAST
            .replace(r#""sand","#, r#""beach","#)
            .replacen("beach", "sand", 1)
            .replace(r#""sand"]"#, r#""beach"]"#),
    );
    assert_eq!(
        (only_finding(&report).code(), only_finding(&report).count()),
        (Code::UnknownTile, 3)
    );
    assert!(report.to_string().contains("(3 cases)"));
}

#[test]
fn endless_causes_are_cut_short_and_counted() {
    let names: Vec<String> = (0..130).map(|number| format!("n{number}")).collect();
    let report = report(&format!(r#"(tiles: [(name: "a", neighbors: {names:?})])"#));
    assert_eq!(report.findings().len(), 100);
    assert_eq!(
        report.findings()[99].notes(),
        ["30 more of this kind are not listed"]
    );
}

#[test]
fn columns_count_characters() {
    let report = report(r#"(tiles: [(name: "ééé", neighbors: ["x"])])"#);
    assert_eq!(
        (only_finding(&report).line(), only_finding(&report).column()),
        (1, 36)
    );
}

#[test]
fn a_harmless_one_sided_mention_warns_and_allows_nothing() {
    let text = COAST.replace(r#"["water", "sand"]"#, r#"["water", "sand", "grass"]"#);
    let proof = proof(&text);
    let finding = only_finding(proof.report());
    assert_eq!(
        (finding.code(), finding.severity()),
        (Code::OneSided, Severity::Warning)
    );
    assert_eq!(
        finding.message(),
        r#""water" lists "grass", which does not list it back"#
    );
    assert!(pointed_at(&text, finding).starts_with(r#""grass"]"#));
    assert_eq!(
        world(proof, 1, 1),
        world(crate::support::proof(COAST), 1, 1)
    );
}

#[test]
fn a_one_sided_mention_is_an_error_only_if_it_causes_the_refusal() {
    let severity = |text: &str| {
        let report = report(text);
        assert!(!report.is_accepted());
        report
            .findings()
            .iter()
            .find(|each| each.code() == Code::OneSided)
            .unwrap()
            .severity()
    };
    let text = TORN.replace(r#"["rock"]"#, r#"["rock", "water"]"#);
    assert_eq!(severity(&text), Severity::Error);
    let with_loner = text.replace("\n])", r#"(name: "lava", neighbors: ["lava"])])"#);
    assert_eq!(severity(&with_loner), Severity::Warning);
}

#[test]
fn tiles_that_nobody_in_use_lists_are_left_out() {
    let extra = r#"tiles: [(name: "ghost", neighbors: ["pet", "sand"]), (name: "pet", neighbors: ["sand"]),"#;
    let proof = proof(&COAST.replace("tiles: [", extra));
    assert_eq!(codes(proof.report()), ["unused-tile"; 2]);
    assert_eq!(proof.report().variants(), 3);
    assert!(
        world(proof, 0, 2)
            .values()
            .all(|(name, _)| name != "ghost" && name != "pet")
    );
}

#[test]
fn a_no_fit_in_lists_names_the_tiles_and_a_remedy_that_works() {
    let report = report(TORN);
    let finding = only_finding(&report);
    assert_eq!(
        finding.message(),
        r#"no tile fits a cell next to "water" and "rock""#
    );
    assert!(finding.remedy().starts_with(r#"let "water" touch "rock""#));
    proof(
        &TORN
            .replace(r#"["water"]"#, r#"["water", "rock"]"#)
            .replace(r#"["rock"]"#, r#"["rock", "water"]"#),
    );
}

#[test]
fn a_tile_missing_in_four_turns_is_one_finding_with_a_line_to_paste() {
    let text = roads(r#"(name: "bend""#, "// ");
    let report = report(&text);
    let finding = only_finding(&report);
    assert_eq!(
        (finding.code(), finding.count(), finding.tiles().len()),
        (Code::NoFit, 4, 4)
    );
    let mended = text.replace("// ", &format!("{} //", finding.suggestion().unwrap()));
    assert_eq!(proof(&mended).report().variants(), 16);
}

#[test]
fn two_missing_tiles_are_two_findings() {
    let text = roads(r#"(name: "cross""#, "//").replace(r#"(name: "field""#, "//");
    assert_eq!(codes(&report(&text)), ["no-fit"; 2]);
}

#[test]
fn a_mislabelled_socket_is_traced_to_the_twins_that_it_makes() {
    let text = roads(
        r#"south: "road", west: "road""#,
        r#"south: "road", west: "grass""#,
    );
    let report = report(&text);
    let finding = only_finding(&report);
    assert!(
        finding.notes()[1].starts_with(r#""fork" and "cross" have equal sockets"#),
        "{report}"
    );
    assert_eq!(pointed_at(&text, finding), r#""grass")),"#);
    assert_eq!(
        report
            .to_string()
            .matches(r#"should this be "road"?"#)
            .count(),
        2
    );
}

#[test]
fn a_misspelt_label_is_one_cause() {
    let text = roads(
        r#""end", turn: true, sockets: (north: "road""#,
        r#""end", turn: true, sockets: (north: "raod""#,
    );
    let report = report(&text);
    let finding = &report.findings()[0];
    assert!(pointed_at(&text, finding).starts_with(r#""raod""#));
    assert!(finding.remedy().starts_with(r#"did you mean "road"?"#));
    assert!(
        report.findings()[1..]
            .iter()
            .all(|other| !other.message().contains("raod"))
    );
}

#[test]
fn the_manual_explains_every_code() {
    let page = include_str!("../../docs/findings.md");
    for code in Code::ALL {
        assert!(page.contains(&format!("| `{code}` |")), "{code}");
    }
}

#[test]
fn a_mention_that_is_answered_on_some_sides_names_the_others() {
    let report = report(
        r#"(tiles: [
        (name: "g", neighbors: ["g", "a", "b"]),
        (name: "a", neighbors: ["g", "b"]),
        (name: "b", neighbors: (north: ["g", "a"], east: ["g"], south: ["g"], west: ["g"])),
    ])"#,
    );
    assert_eq!(
        only_finding(&report).remedy(),
        r#"add "a" to the list of "b" to the east, south and west"#
    );
}

#[test]
fn a_forgotten_turn_is_suggested() {
    let text = roads(r#""end", turn: true"#, r#""end""#);
    let report = report(&text);
    assert!(
        only_finding(&report)
            .remedy()
            .starts_with(r#"give "end" `turn: true`"#),
        "{report}"
    );
}

#[test]
fn slips_from_other_languages_get_their_own_remedy() {
    let slips = [
        ("# note\n(tiles: [])", "`//`"),
        ("(tiles: [(name: \"a\", weight: 0,5)])", "`0.5`"),
        ("(tiles: [(name=\"a\")])", "`name: value`"),
        (r#"(tiles: [(name: "a", sockets: (up: "a"))])"#, "`north`"),
        (
            r#"(tiles: [(name: "a", index: 3, neighbors: ["a"])])"#,
            "atlas: (",
        ),
        (
            r#"(atlas: (image: "art\tiles.png", tile_size: (1, 1)), tiles: [])"#,
            "`/`",
        ),
    ];
    for (text, remedy) in slips {
        assert!(
            report(text).findings()[0].remedy().contains(remedy),
            "{}",
            report(text)
        );
    }
}

/// The message and severity of each `one-sided` finding.
fn one_sided(text: &str) -> Vec<(String, Severity)> {
    let report = report(text);
    let findings = report
        .findings()
        .iter()
        .filter(|each| each.code() == Code::OneSided);
    findings
        .map(|each| (each.message().replace('"', ""), each.severity()))
        .collect()
}

#[test]
fn one_sided_mentions_are_filed_under_the_list_that_is_at_fault() {
    for (lists, message) in [
        (
            [vec![0, 1, 2, 3], vec![1, 3], vec![2, 3]],
            "t0 lists t1 and t2, which do not list it back",
        ),
        (
            [vec![0, 3], vec![0, 1, 3], vec![0, 2, 3]],
            "t1 and t2 list t0, which does not list them back",
        ),
    ] {
        let model = Model::of_lists([&lists[..], &[vec![0, 1, 2, 3]]].concat());
        assert_eq!(one_sided(&model.to_ron("")).len(), 1);
        assert!(one_sided(&model.to_ron(""))[0].0.starts_with(message));
    }
}

#[test]
fn a_one_sided_mention_is_an_error_under_layered_only_if_an_answer_gives_a_ground() {
    // Going north swaps a and b, and going east b and c, so no square closes.
    for (north_of_a, severity) in [("a", Severity::Error), ("c", Severity::Warning)] {
        let text = format!(
            r#"(generator: Layered, tiles: [
            (name: "a", neighbors: (north: ["b", "{north_of_a}"], east: ["a"], south: ["b"], west: ["a"])),
            (name: "b", neighbors: (north: ["a"], east: ["c"], south: ["a"], west: ["c"])),
            (name: "c", neighbors: (north: ["c"], east: ["b"], south: ["c"], west: ["b"])),
        ])"#
        );
        assert_eq!(codes(&report(&text)), ["untileable", "one-sided"]);
        assert_eq!(one_sided(&text)[0].1, severity);
    }
}

#[test]
fn a_list_a_side_that_answers_on_none_is_told_all_four() {
    let text = r#"(tiles: [
        (name: "a", neighbors: ["a", "b", "c"]),
        (name: "b", neighbors: (north: ["c"], east: ["c"], south: ["c"], west: ["c"])),
        (name: "c", neighbors: ["a", "b", "c"]),
    ])"#;
    assert_eq!(
        one_sided(text)[0].0,
        "a lists b, which does not list it back to the north, east, south and west"
    );
}

#[test]
fn a_no_fit_says_where_its_tiles_stand_and_how_to_let_them_touch() {
    let sockets = report(&roads(r#"(name: "cross""#, "//"));
    assert!(only_finding(&sockets).notes()[0].contains("to its north"));
    assert!(
        only_finding(&report(TORN))
            .remedy()
            .contains("with each in the other's list")
    );
    let chess = report(&sets::chess().to_ron(""));
    assert!(
        chess.findings()[0].remedy().contains("by listing itself"),
        "{chess}"
    );
}

#[test]
fn causes_past_the_first_two_dozen_are_counted_and_notes_are_given_once() {
    let report = report(&Model::of_lists((0..9).map(|tile| vec![tile]).collect()).to_ron(""));
    let text = report.to_string();
    assert_eq!(report.findings().len(), 24);
    assert!(
        text.contains("note: 12 more of this kind are not listed"),
        "{text}"
    );
    for note in ["where waves meet", "`generator: Layered` would accept"] {
        assert_eq!(text.matches(note).count(), 1);
        assert!(report.findings()[0].to_string().contains(note));
    }
}
