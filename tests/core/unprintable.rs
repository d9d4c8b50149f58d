//! Characters that a terminal would obey never reach it, and programs still read the same text.

use serde_json::Value;

use crate::{command::Folder, support::*};

/// Escape, DEL, two C1 controls, characters of direction, both separators, and a tag.
const NASTY: &str =
    "\u{1b}\u{7f}\u{85}\u{9b}\u{61c}\u{200f}\u{202e}\u{2067}\u{2028}\u{2029}\u{e0041}";

#[track_caller]
fn assert_printable(text: &str) {
    assert!(!text.is_empty());
    assert!(!text.contains(|own| NASTY.contains(own)), "{text:?}");
}

/// Blanks before a text, so that it has too few controls for its length to be taken as binary.
fn padded(text: &str) -> String {
    " ".repeat(600) + "\n" + text
}

/// Two tiles, of which the second has a nasty name. `more` is added to the tileset's fields.
fn tileset(more: &str) -> String {
    padded(&format!(
        r#"({more} tiles: [
            (name: "grass", neighbors: ["grass", "x{NASTY}"]),
            (name: "x{NASTY}", neighbors: ["grass", "x{NASTY}"]),
        ])"#
    ))
}

#[test]
fn json_is_printable_and_parses_to_the_same_names() {
    let (status, text, _) = Folder::with(&tileset("")).run("check a.ron --json");
    assert_eq!(status, 0);
    assert_printable(&text);
    let report: Value = serde_json::from_str(&text).unwrap();
    let shares = report["shares"].as_array().unwrap();
    let name = format!("x{NASTY}");
    assert!(shares.iter().any(|share| share["terrain"] == *name));

    let unknown = format!(r#"pins: [(at: (0, 0), tile: "unknown{NASTY}")],"#);
    let (status, text, _) = Folder::with(&tileset(&unknown)).run("check a.ron --json");
    assert_eq!(status, 1);
    assert_printable(&text);
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        report["diagnostics"][0]["tiles"][0],
        format!("unknown{NASTY}")
    );
}

#[test]
fn findings_and_shares_are_printable() {
    assert_printable(&Folder::with(&tileset("")).run("check a.ron").1);
    for mistake in [
        format!(r#"pins: [(at: (0, 0), tile: "unknown{NASTY}")],"#),
        format!(r#"atlas: (path: "no{NASTY}.png", tile_size: (8, 8)),"#),
        format!(r#"chunk_size: "{NASTY}","#),
    ] {
        let text = tileset(&mistake);
        let report = report(&text);
        assert!(!report.to_string().contains("binary file"), "{report}");
        assert_printable(&report.to_string());
        assert_printable(&format!("{report:?}"));
        let folder = Folder::with(&text);
        assert_printable(&folder.run("check a.ron").1);
        assert_printable(&folder.run("render a.ron -o a.csv").2);
    }
}

#[test]
fn an_underline_stays_under_its_place() {
    let text = "(tiles: [(name: \"\u{9b}\u{200f}\u{e0041}\", wieght: 2)])";
    let shown = report(text).to_string();
    let column_of = |word: &str| {
        let line = shown.lines().skip(1).find(|line| line.contains(word));
        line.unwrap().split(word).next().unwrap().chars().count()
    };
    assert_printable(&shown);
    assert_eq!(column_of("wieght"), column_of("^^^^^^"), "{shown}");
}

#[test]
fn ron_that_is_printed_as_written_is_printable_and_means_the_same() {
    let text = format!(
        "// \"{NASTY}\r\n(\u{2028}generator: Layered, bounds: (width: 6, height: 6), /* ' /* \" */ {NASTY} */\u{85}\
         tiles: [(name: r#\"\\\"{NASTY}\"#, neighbors: [\"\\\\\\\"{NASTY}\"])])"
    );
    let (status, printed, errors) = Folder::with(&padded(&text)).run("check a.ron --ron");
    assert_eq!(status, 0, "{errors}");
    assert_printable(&printed);
    let cells = Folder::with(&printed).table("render a.ron");
    assert_eq!(count(&cells, &format!("\\\"{NASTY}")), 36);
}

#[cfg(unix)]
#[test]
fn the_names_of_files_are_printable() {
    let folder = Folder::with("");
    folder.write(&format!("good{NASTY}.ron"), tileset(""));
    folder.write(&format!("bad{NASTY}.ron"), "(tiles: 1)");
    folder.write(&format!("sample{NASTY}.png"), coordinates_png(3, 3));
    for call in [
        format!("check good{NASTY}.ron"),
        format!("check bad{NASTY}.ron"),
        format!("check bad{NASTY}.ron --json"),
        format!("check absent{NASTY}.ron"),
        format!("check a.ron extra{NASTY}.ron"),
        format!("solve good{NASTY}.ron -o absent{NASTY}/a.csv"),
        format!("solve sample{NASTY}.png -o sample{NASTY}.png"),
        format!("init good{NASTY}.ron"),
        format!("init sample{NASTY}.png"),
        // The second time, the file exists.
        format!("init sample{NASTY}.png"),
    ] {
        let (_, output, errors) = folder.run(&call);
        assert_printable(&(output + &errors));
    }
    let starter = folder.read(&format!("sample{NASTY}.tileset.ron"));
    assert_printable(&String::from_utf8(starter).unwrap());
}
