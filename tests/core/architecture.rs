//! Two rules for the source that no compiler checks here.

use std::{fs, path::Path};

/// The path from `src` and the code of each file of the library, without comments and tests.
fn sources(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for entry in fs::read_dir(root.join(folder)).unwrap() {
        let path = format!("{folder}{}", entry.unwrap().file_name().display());
        if root.join(&path).is_dir() && path != "bin" {
            found.extend(sources(&format!("{path}/")));
        } else if path.ends_with(".rs") && !path.ends_with("tests.rs") {
            let text = fs::read_to_string(root.join(&path)).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = Vec::from_iter(lines.filter(|line| !line.trim().starts_with("//")));
            found.push((path, code.join("\n")));
        }
    }
    found
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|char: char| !char.is_alphanumeric() && !"_:".contains(char))
}

#[test]
fn a_module_uses_only_those_above_it() {
    let lines = include_str!("../../src/lib.rs").lines();
    let modules =
        Vec::from_iter(lines.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')));
    assert!(modules.len() > 10 && modules.last() == Some(&"plugin"));
    for (path, code) in sources("").into_iter().filter(|(path, _)| path != "lib.rs") {
        let own = path.split(['/', '.']).next().unwrap();
        let place = modules.iter().position(|module| *module == own).unwrap();
        for word in words(&code) {
            let used = word.trim_start_matches("crate::").split_once("::");
            let is_below = used.is_some_and(|(first, _)| modules[place + 1..].contains(&first));
            assert!(!is_below, "{path} uses {word}");
        }
    }
}

#[test]
fn only_the_save_file_and_opening_a_path_need_what_the_web_lacks() {
    let lacking = ["thread", "fs", "Instant", "SystemTime"];
    let needs_it = |(_, code): &(String, String)| {
        words(code)
            .flat_map(|word| word.split(':'))
            .any(|name| lacking.contains(&name))
    };
    let mut paths = Vec::from_iter(
        sources("")
            .into_iter()
            .filter(needs_it)
            .map(|(path, _)| path),
    );
    paths.retain(|path| !path.starts_with("world/save/file"));
    assert_eq!(paths, ["tileset/files.rs"]);
}
