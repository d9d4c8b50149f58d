//! The model of movement, and the maps that it refuses.

use super::*;

#[test]
fn each_move_has_the_limits_that_the_manual_states() {
    let sky = |rows: &[&'static str]| [&["                    "; 6][..], rows].concat();
    let with = |height, length, tall| Player {
        height,
        length,
        tall,
    };
    // Each level with the least player who crosses it, and some who do not.
    let cases: [(&[&str], Player, Vec<Player>); 7] = [
        (
            &["########   #########"],
            with(3, 4, 1.0),
            vec![with(3, 3, 1.0)],
        ),
        (
            &["          ###       "; 3],
            with(3, 1, 1.0),
            vec![with(2, 9, 1.0)],
        ),
        // A fall adds to the length, and a rise takes from it.
        (
            &[
                "#######             ",
                "#######             ",
                "#######    #########",
            ],
            with(2, 4, 1.0),
            vec![with(2, 3, 1.0)],
        ),
        (
            &[
                "          ##########",
                "          ##########",
                "#######   ##########",
            ],
            with(3, 4, 1.0),
            vec![with(2, 4, 1.0)],
        ),
        (
            &["         ^^         "],
            with(3, 4, 1.0),
            vec![with(3, 3, 1.0)],
        ),
        (
            &[
                "     ===            ",
                "                    ",
                "          ##########",
                "     ===  ##########",
                "          ##########",
            ],
            with(2, 3, 1.0),
            vec![with(1, 9, 1.0)],
        ),
        (&["         o##########"; 5], with(0, 1, 1.0), Vec::new()),
    ];
    for (number, (rows, able, unable)) in cases.into_iter().enumerate() {
        let mut rows = sky(rows);
        if ![0, 2, 3].contains(&number) {
            rows.push("####################");
        }
        let is_crossed = |player| {
            let report = report_of(level(&rows, "", player, "", ""));
            !report
                .findings()
                .iter()
                .any(|finding| finding.message().starts_with("the map cannot be crossed"))
        };
        assert!(is_crossed(able), "{number}");
        assert!(!unable.into_iter().any(is_crossed), "{number}");
    }
}

#[test]
fn a_player_needs_room_to_stand_and_more_to_jump() {
    let tunnel = [
        "####################",
        "                    ",
        "                    ",
        "####################",
    ];
    let step = [
        "####################",
        "                    ",
        "                    ",
        "         ##         ",
        "####################",
    ];
    let tall = |tall| Player { tall, ..USUAL };
    assert_eq!(
        [1.0, 2.0, 2.5].map(|each| is_accepted(&tunnel, tall(each))),
        [true, true, false]
    );
    assert_eq!(
        [1.0, 1.5, 1.6].map(|each| is_accepted(&step, tall(each))),
        [true, true, false]
    );
}

#[test]
fn a_map_that_cannot_be_crossed_is_refused_with_the_place_and_the_jump_that_would_do() {
    let weak = Player {
        height: 1,
        length: 2,
        tall: 1.0,
    };
    let report = report_of(level(&HILLS, "", weak, "", ""));
    let finding = only_finding(&report);
    assert_eq!(finding.code(), Code::Impassable);
    assert!(
        finding.message().ends_with("stuck at column 13, row 5"),
        "{report}"
    );
    assert_eq!(finding.suggestion(), Some("height: 2, length: 3,"));
    assert!(is_accepted(
        &HILLS,
        Player {
            height: 2,
            length: 3,
            tall: 1.0
        }
    ));

    let walled = HILLS.map(|row| format!("{}#{}", &row[..30], &row[31..]));
    let report = report_of(level(&walled, "", USUAL, "", ""));
    let finding = only_finding(&report);
    assert!(
        finding.message().contains("column 29")
            && finding.notes()[0].starts_with("no jump would do"),
        "{report}"
    );
    assert_eq!(finding.suggestion(), None);
}

#[test]
fn the_widest_gaps_are_those_of_the_manuals_table() {
    for (up, widest) in [(3, 2), (2, 3), (1, 3), (0, 3), (-1, 4), (-2, 4), (-5, 4)] {
        let is_crossed = |gap: usize| {
            let row = |y: i64| {
                let bank = |top: i64| if y <= top { "#" } else { " " }.repeat(12);
                bank(5) + &" ".repeat(gap) + &bank(5 + up)
            };
            let rows = Vec::from_iter((0..15).rev().map(row));
            let report = report_of(level(&rows, "", USUAL, "", "")).to_string();
            !report.contains("the map cannot be crossed")
        };
        assert!(is_crossed(widest) && !is_crossed(widest + 1), "{up}");
    }
}

#[test]
fn the_place_that_is_named_is_the_obstacle_and_not_a_dead_end_further_east() {
    let rows = [
        "               #              ",
        "               #              ",
        "               #              ",
        "               #              ",
        "               #              ",
        "               #              ",
        "    ############              ",
        "                              ",
        "                              ",
        "##                            ",
        "##                            ",
        "#######     ##################",
    ];
    let report = report_of(level(&rows, "", USUAL, "", ""));
    let finding = only_finding(&report);
    let column: usize = finding
        .message()
        .split(['n', ','])
        .find_map(|part| part.trim().parse().ok())
        .unwrap();
    assert!(column <= 6, "{report}");
    assert!(
        finding
            .notes()
            .iter()
            .any(|note| note.starts_with("at this height, the length would have to be")),
        "{report}"
    );
}

#[test]
fn an_open_sky_gives_head_room_above_the_top_row() {
    let rows = [
        "                                       ",
        "                           #           ",
        "                           #           ",
        "                        ######         ",
        "                        ######         ",
        "                     ############      ",
        "#######################################",
    ];
    let report = report_of(level(&rows, "", USUAL, "", ""));
    assert_eq!(
        only_finding(&report).notes()[0],
        "this jump crosses it with `open_sky: true`",
        "{report}"
    );
    for more in ["open_sky: true", "open_sky: true, no_traps: true"] {
        let mut land = Land::new(proof_of(level(&rows, "start: true", USUAL, more, "")), 1);
        assert_crossable(&mut land, USUAL, (-100, 200), stuff);
        assert_eq!(land.fetch(at(27, 5)).unwrap().name(), name('#'));
        assert!(reopened(&land).proof().jump().unwrap().open_sky);
    }
}

#[test]
fn a_player_who_may_drops_through_a_platform() {
    let rows = [
        "##############################",
        "               #              ",
        "               #              ",
        "               #              ",
        "###########===##              ",
        "########                      ",
        "########                      ",
        "##############################",
    ];
    let report = report_of(level(&rows, "", USUAL, "", ""));
    assert_eq!(
        only_finding(&report).notes()[0],
        "this jump crosses it with `drop_through: true`",
        "{report}"
    );
    let proof = proof_of(level(&rows, "start: true", USUAL, "drop_through: true", ""));
    let mut land = Land::new(proof, 1);
    assert_crossable(&mut land, USUAL, (-100, 200), stuff);
    let route = land.route(at(9, 4), 20).unwrap();
    assert!(
        route
            .iter()
            .any(|each| each.from.x == each.to.x && (each.from.y, each.to.y) == (4, 1))
    );
}

#[test]
fn no_step_is_made_of_a_solid_tile_that_cannot_be_seen() {
    // The map shows the blank tile alone in the air, out of reach, and rock only as part of the ground.
    let mut rows = vec![" ".repeat(60); 2];
    rows.extend(HILLS.map(String::from));
    rows[1].replace_range(10..11, "_");
    let mut art = image::load_from_memory(&image()).unwrap().to_rgba8();
    let (column, row) = (
        id('_') as u32 % (art.width() / 8),
        id('_') as u32 / (art.width() / 8),
    );
    image::imageops::replace(
        &mut art,
        &image::RgbaImage::new(8, 8),
        (8 * column).into(),
        (8 * row).into(),
    );
    let text = format!(
        r#"(from: Map(path: "a.tmx", view: Side), solid: [{:?}, {:?}], {})"#,
        name('#'),
        name('_'),
        field(
            Player {
                height: 2,
                length: 3,
                tall: 1.0
            },
            &roles()
        )
    );
    let files = [
        ("a.ron", text.into_bytes()),
        ("a.tmx", tmx(&rows).into_bytes()),
        ("a.png", png(art)),
    ];
    let files = files.each_ref().map(|(name, bytes)| (*name, &bytes[..]));
    let mut land = Land::new(proof_of(from_files(&files)), 1);
    let start = land.route_start(0).unwrap();
    for each in land.route(start, 3000).unwrap() {
        assert_ne!(
            land.fetch(each.to + (0, -1)).unwrap().name(),
            name('_'),
            "{each:?}"
        );
    }
}

#[test]
fn a_cliff_that_can_only_be_descended_is_refused_for_the_way_back() {
    let mut rows = vec!["                    "; 3];
    rows.extend(["##########          "; 5]);
    rows.push("####################");
    let report = report_of(level(&rows, "", USUAL, "back: true", ""));
    assert!(
        only_finding(&report)
            .message()
            .contains("from east to west"),
        "{report}"
    );
}
