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

/// Asserts that each module of a parent file uses none that is declared after it, by its path or by
/// a type that the parent passes on.
fn assert_one_way(parent: &str, folder: &str) {
    let lines = parent
        .lines()
        .map(|line| line.trim_start_matches("pub(crate) "));
    let modules =
        Vec::from_iter(lines.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')));
    assert!(modules.len() > 8);
    let passed_on = |module: &str| {
        let statements = parent
            .split(';')
            .filter(|text| text.contains(&format!("use {module}::")));
        let names = statements
            .filter_map(|text| text.rsplit_once("::"))
            .flat_map(|(_, names)| words(names));
        Vec::from_iter(names.filter(|name| name.starts_with(char::is_uppercase)))
    };
    for (path, code) in sources(folder)
        .into_iter()
        .filter(|(path, _)| path != "lib.rs")
    {
        let own = path[folder.len()..].split(['/', '.']).next().unwrap();
        let place = modules.iter().position(|module| *module == own).unwrap();
        let imports = code
            .split(';')
            .filter(|text| text.contains("use crate::") || text.contains("use super::"));
        let imported = Vec::from_iter(imports.flat_map(words).flat_map(|word| word.split("::")));
        for later in &modules[place + 1..] {
            let is_named =
                words(&code).any(|word| word.rsplit("::").skip(1).any(|part| part == *later));
            assert!(!is_named, "{path} uses {later}");
            // The crate's root passes on only public types, and inner modules have their own of such names.
            for name in passed_on(later).into_iter().filter(|_| !folder.is_empty()) {
                assert!(!imported.contains(&name), "{path} uses {name} of {later}");
            }
        }
    }
}

#[test]
fn a_module_uses_only_those_above_it() {
    assert_one_way(include_str!("../../src/lib.rs"), "");
    assert_one_way(include_str!("../../src/tileset.rs"), "tileset/");
    assert_one_way(include_str!("../../src/read.rs"), "read/");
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
    assert_eq!(paths, ["read/files.rs"]);
}
