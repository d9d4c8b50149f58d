//! Wang sets whose marks are wrong, partial or many.

use bevy_wfc_chunk::*;
use image::{Rgba, RgbaImage};

use crate::support::*;

/// A tile as the colours of its corners, clockwise from the top right.
type Corners = [usize; 4];

fn between(one: usize, other: usize) -> Vec<Corners> {
    (0..16)
        .map(|bits| [0, 1, 2, 3].map(|corner| [one, other][bits >> corner & 1]))
        .collect()
}

fn on_corners([a, b, c, d]: Corners) -> [usize; 8] {
    [0, a, 0, b, 0, c, 0, d]
}

fn set(name: &str, kind: &str, marks: impl IntoIterator<Item = [usize; 8]>) -> String {
    let marks = Vec::from_iter(marks);
    let colors = ["Grass", "Water", "Sand", "Lava"]
        .map(|name| format!(r#"<wangcolor name="{name}" probability="1"/>"#));
    let tile = |(id, marks): (usize, &[usize; 8])| {
        format!(
            r#"<wangtile tileid="{id}" wangid="{}"/>"#,
            marks.map(|color| color.to_string()).join(",")
        )
    };
    let tiles = String::from_iter(marks.iter().enumerate().map(tile));
    let colors = colors[..*marks.iter().flatten().max().unwrap()].concat();
    format!(r#"<wangset name="{name}" type="{kind}">{colors}{tiles}</wangset>"#)
}

/// A bare tileset whose art has a quarter of each tile in the colour of that corner.
fn open(art: &[Corners], sets: &str) -> Tileset {
    let width = 8 * art.len() as u32;
    let picture = RgbaImage::from_fn(width, 8, |x, y| {
        let corner = [[3, 0], [2, 1]][y as usize / 4][x as usize % 8 / 4];
        Rgba([
            60 * art[x as usize / 8][corner] as u8,
            (x * y % 7) as u8,
            0,
            255,
        ])
    });
    let count = art.len();
    let tsx = format!(
        r#"<tileset name="a" tilewidth="8" tileheight="8" tilecount="{count}" columns="{count}">
<image source="a.png" width="{width}" height="8"/><wangsets>{sets}</wangsets></tileset>"#
    );
    from_files(&[("a.tsx", tsx.as_bytes()), ("a.png", &png(picture))])
}

fn asked(proof: &Proof, terrain: &str) -> f64 {
    let mut shares = proof.report().shares().iter();
    shares
        .find(|share| share.name() == terrain)
        .unwrap()
        .asked()
        .unwrap()
}

#[test]
fn a_wrong_mark_is_named_with_the_right_one_and_its_tile_stays_out() {
    let mut art = between(1, 2);
    art.push([2, 2, 1, 1]);
    let mut marks = art.clone();
    assert_eq!(
        codes(&report_of(open(
            &art,
            &set("a", "corner", marks.iter().copied().map(on_corners))
        ))),
        [""; 0]
    );

    marks[16] = [1, 2, 1, 1];
    let proof = proof_of(open(
        &art,
        &set("a", "corner", marks.into_iter().map(on_corners)),
    ));
    let finding = only_finding(proof.report());
    assert!(
        finding.message().starts_with("tile 16 "),
        "{}",
        finding.message()
    );
    assert!(finding.remedy().contains(r#"its top right corner "Water""#));
    let cells = world(proof, 1, 2);
    assert!(count(&cells, "16") == 0 && count(&cells, "2") > 0);
}

#[test]
fn colours_that_look_alike_are_not_doubted() {
    let marks = between(1, 2).into_iter().map(on_corners);
    let mut art = vec![[1; 4]; 16];
    art[15] = [3; 4];
    assert_eq!(
        codes(&report_of(open(&art, &set("a", "corner", marks)))),
        [""; 0]
    );
}

#[test]
fn a_tile_that_shows_a_colour_which_it_never_meets_is_not_doubted() {
    let marks = [between(1, 2), between(1, 3)].concat();
    let mut art = marks.clone();
    // Sand is drawn over water in this corner.
    art[17][1] = 2;
    let sets = set("a", "corner", marks.into_iter().map(on_corners));
    assert_eq!(codes(&report_of(open(&art, &sets))), [""; 0]);
}

#[test]
fn gaps_in_a_mixed_set_fit_anything_and_it_gets_its_guide() {
    let art = between(1, 2);
    // Only the inner corners have a mark on the edges where two colours meet.
    let marks = art.iter().map(|&corners| {
        let is_inner = corners.iter().sum::<usize>() == 5;
        let mut marks = on_corners(corners);
        for edge in 0..4 {
            let (before, after) = (corners[(edge + 3) % 4], corners[edge]);
            marks[2 * edge] = if before == after {
                before
            } else {
                usize::from(is_inner)
            };
        }
        marks
    });
    let proof = proof_of(open(&art, &set("a", "mixed", marks)));
    assert_eq!(
        (codes(proof.report()).len(), asked(&proof, "Water")),
        (0, 0.5)
    );
    let cells = world(proof, 1, 3);
    assert!(share(&cells, "0") > 0.25 && share(&cells, "15") > 0.25 && count(&cells, "1") > 0);
    for (west, _, east) in pairs(&cells)
        .into_iter()
        .filter(|(_, step, _)| *step == (1, 0))
    {
        let [west, east] = [west, east].map(|(name, _)| art[name.parse::<usize>().unwrap()]);
        assert_eq!([west[0], west[1]], [east[3], east[2]]);
    }
}

#[test]
fn a_set_that_gets_no_guide_says_what_it_lacks() {
    let mut art = between(1, 2);
    // With no straight shore on one side and no inner corner, neither colour can enclose the other.
    art.retain(|corners| *corners != [1, 1, 2, 2] && corners.iter().sum::<usize>() % 2 == 0);
    let report = report_of(open(
        &art,
        &set("a", "corner", art.iter().copied().map(on_corners)),
    ));
    let finding = report
        .findings()
        .iter()
        .find(|finding| finding.code() == Code::NoGuide)
        .unwrap();
    assert!(
        finding
            .remedy()
            .contains(r#""Grass": the north-east + south-east"#),
        "{report}"
    );
}

#[test]
fn of_several_sets_the_fullest_is_used_and_the_others_are_named() {
    let art = between(1, 2);
    let sets = [
        set("Few", "corner", [on_corners(art[0])]),
        set("Land", "corner", art.iter().copied().map(on_corners)),
    ];
    let proof = proof_of(open(&art, &sets.concat()));
    assert_eq!(proof.report().variants(), 16);
    assert!(
        only_finding(proof.report())
            .message()
            .ends_with(r#""Land" gives the most and is used, and not "Few""#)
    );
}

#[test]
fn the_terrain_that_meets_most_others_is_the_main_ground_unless_a_probability_is_set() {
    let art = [between(3, 1), between(3, 2), between(3, 4)].concat();
    let sets = set("a", "corner", art.iter().copied().map(on_corners));
    let proof = proof_of(open(&art, &sets));
    assert!(asked(&proof, "Sand") > 2.5 * asked(&proof, "Lava"));
    let proof = proof_of(open(
        &art,
        &sets.replacen(r#"probability="1""#, r#"probability="2""#, 1),
    ));
    assert_eq!(asked(&proof, "Sand"), asked(&proof, "Lava"));
}
