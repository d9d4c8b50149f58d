//! Painted maps that are seen from the side.

use bevy_wfc_chunk::{Code, Land, Proof};

use crate::support::{painter::*, *};

/// Sky, haze, a sea, ground `#` under turf `^`, and platforms of two lengths.
const LEVEL: [&str; 12] = [
    "                                                            ",
    "                                                            ",
    "        ===                          =====                  ",
    "                     =====                          ===     ",
    "                                                            ",
    "------------------------------------------------------------",
    "--------------------------------------------tu--------------",
    "--------------^^^^^^------------------------vw--------------",
    "^^^^^^^^^^^^^^######^^^^^^------^^^^^^^^^^^^^^^^^^^^^^^^^^^^",
    "##########################~~~~~~############################",
    "##########################~~~~~~############################",
    "############################################################",
];

fn side_view(options: &str, fields: &str) -> Proof {
    proof_of(paint(&LEVEL, &format!("view: Side, {options}"), fields))
}

#[test]
fn the_world_is_as_high_as_the_map_with_each_tile_at_its_own_rows() {
    let proof = side_view("", "");
    assert_eq!(proof.bounds(), (None, Some(12)));
    assert!(!proof.report().shares().is_empty());
    let map = painted(&LEVEL);
    let world = rectangle(&mut reopened(&Land::new(proof, 1)), (-400, -2), (800, 16));
    assert_eq!(world.len(), 800 * 12);
    for (&(x, y), cell) in &world {
        assert!(
            (0..60).any(|column| map[&(column, y)] == *cell),
            "{cell:?} at {x}, {y}"
        );
    }
    assert_shapes_are_painted(&world, &map, "=", 20);
    assert_shapes_are_painted(&world, &map, "tuvw", 4);
    assert!(shapes(&world, "~").len() >= 4);
    let recurring = world
        .iter()
        .filter(|&(&(x, y), cell)| cell.0 == name('=') && world.get(&(x + 60, y)) == Some(cell));
    assert!(recurring.count() < count(&world, &name('=')) / 2);
}

#[test]
fn it_can_start_from_the_map_and_have_a_width() {
    let map = painted(&LEVEL);
    for fields in [
        "",
        "bounds: (width: 150)",
        "bounds: (width: 150, height: 12)",
    ] {
        let world = rectangle(
            &mut Land::new(side_view("start: true", fields), 1),
            (0, 0),
            (200, 12),
        );
        assert!(map.iter().all(|(at, cell)| world[at] == *cell), "{fields}");
        assert_eq!(world.len(), 12 * if fields.is_empty() { 200 } else { 150 });
        assert!(
            count(&world, &name('=')) > count(&map, &name('=')),
            "{fields}"
        );
    }
}

#[test]
fn maps_of_two_heights_stand_on_one_bottom() {
    let maps = [("low.tmx", tmx(&LEVEL[4..])), ("high.tmx", tmx(&LEVEL))];
    let proof = proof_of(of_maps(&maps, "view: Side", ""));
    let world = rectangle(&mut Land::new(proof, 1), (0, 0), (200, 12));
    assert!((0..200).all(|x| world[&(x, 0)].0 == name('#') && world[&(x, 11)].0 == "empty"));
}

#[test]
fn another_height_or_a_ground_is_refused() {
    for (fields, code) in [
        ("bounds: (height: 20)", Code::BadValue),
        (r#"ground: [["empty"]]"#, Code::BadGround),
    ] {
        let report = report_of(paint(&LEVEL, "view: Side", fields));
        assert!(!report.is_accepted());
        assert_eq!(only_finding(&report).code(), code);
    }
}

#[test]
fn a_map_that_looks_like_a_side_view_gets_the_line_to_paste() {
    let report = report_of(paint(&LEVEL, "", ""));
    let finding = report
        .findings()
        .iter()
        .find(|finding| finding.code() == Code::SideView)
        .unwrap();
    assert!(report.is_accepted());
    let pasted = report_of(paint(&LEVEL, finding.suggestion().unwrap(), ""));
    assert!(!codes(&pasted).contains(&"side-view"));
    assert!(!codes(&report_of(paint(&LEVEL, "view: Top", ""))).contains(&"side-view"));
}

#[test]
fn a_map_whose_columns_come_in_one_order_is_called_rigid() {
    let rows = [".,R=s#^x~", "-_oWtuvwP"];
    let report = report_of(paint(&rows, "view: Side, infer_pairs: false", ""));
    assert!(
        report.is_accepted() && codes(&report).contains(&"rim-joined"),
        "{report}"
    );
    let repeated = rows.map(|row| row.repeat(6));
    let report = report_of(paint(&repeated, "view: Side, infer_pairs: false", ""));
    assert_eq!(codes(&report), ["rigid"]);
}
