//! Rules for the shape of the source that no compiler checks. `docs/architecture.md` gives their
//! reasons.

mod source;

use source::{SourceFile, all_files, is_within};

/// The names of the files for which something holds, in order.
fn files_where(holds: impl Fn(&SourceFile) -> bool) -> Vec<String> {
    let mut names = Vec::from_iter(
        all_files()
            .iter()
            .filter(|file| holds(file))
            .map(SourceFile::name),
    );
    names.sort();
    names
}

/// Asserts that no file within a module names a path for which `is_forbidden` holds.
#[track_caller]
fn assert_never_names(module: &str, is_forbidden: impl Fn(&[String]) -> bool) {
    let mut paths_seen = 0;
    for file in all_files().iter().filter(|file| file.is_in(module)) {
        for path in file.paths_into_the_crate() {
            assert!(
                !is_forbidden(&path),
                "{} uses {}",
                file.name(),
                path.join("::")
            );
            paths_seen += 1;
        }
    }
    assert!(paths_seen > 10, "{module} is not where it was");
}

/// Each use by a child of `parent` of a child that is declared after it, whether by its path or by
/// a name that the parent passes on.
fn uses_of_later_modules(parent: &SourceFile, files: &[SourceFile]) -> Vec<String> {
    let children = parent.children();
    let position = |name: &str| children.iter().position(|child| *child == name);
    let written = parent.written_paths();
    let passed_on = written.iter().filter(|path| path.len() > 1);
    let position_of_item = |name: &str| {
        let mut sources = passed_on.clone().filter(|path| path.last() == Some(&name));
        position(name).or_else(|| sources.find_map(|path| position(path[0])))
    };

    let depth = parent.module.len();
    let mut uses = Vec::new();
    for file in files
        .iter()
        .filter(|file| file.is_in(&parent.name()) && file.module.len() > depth)
    {
        let own_position = position(&file.module[depth]);
        for path in file.paths_into_the_crate() {
            if is_within(&path, &parent.name())
                && let Some(item) = path.get(depth)
                && position_of_item(item) > own_position
            {
                uses.push(format!("{} uses {}", file.name(), path.join("::")));
            }
        }
    }
    uses
}

#[test]
fn a_module_uses_only_those_declared_before_it() {
    let mut files = all_files();
    // These use each other, since a guide can follow a coarse world that is itself generated.
    let generators = [
        "chunk",
        "environment",
        "generator",
        "layered",
        "sites",
        "spec",
        "wavefront",
    ];
    files.retain(|file| {
        !generators
            .iter()
            .any(|name| file.is_in(&format!("generate::{name}")))
    });
    for name in [
        "",
        "generate",
        "generate::structure",
        "tileset",
        "read",
        "plugin",
    ] {
        let parent = files.iter().find(|file| file.name() == name).unwrap();
        assert!(parent.children().len() > 8, "{name}");
        assert_eq!(uses_of_later_modules(parent, &files), [""; 0]);
    }
}

#[test]
fn a_use_of_a_later_module_is_seen_however_it_is_spelt() {
    let file = |module: &str, code: &str| SourceFile {
        module: module.split("::").map(String::from).collect(),
        code: code.into(),
    };
    let parent = file(
        "top",
        "mod early;\nmod late;\npub use late::{inner::Late, later};",
    );
    for (code, uses) in [
        (
            "use crate::{other::late, top::{early::Early, late::Late}};",
            1,
        ),
        ("use super::super::{Late, later};", 2),
        ("fn f() { crate::top::late::run() }", 1),
        ("use super::{Early, late};", 0),
    ] {
        let found = uses_of_later_modules(&parent, &[file("top::early::deep", code)]);
        assert_eq!(found.len(), uses, "{code}");
    }
}

#[test]
fn what_decides_a_saved_tile_uses_nothing_outside_generate() {
    assert_never_names("generate", |path| !is_within(path, "generate"));
}

#[test]
fn the_checks_share_no_code_with_the_searches() {
    let searching = ["generate::solve", "generate::fill", "searches", "plan"];
    assert_never_names("check", |path| {
        searching.iter().any(|module| is_within(path, module))
    });
}

#[test]
fn planning_words_no_finding() {
    assert_never_names("plan", |path| {
        path.iter()
            .any(|word| word == "Finding" || word == "Findings")
    });
}

#[test]
fn one_module_runs_trial_worlds_and_one_chooses_passes() {
    let is_above_generate =
        |file: &SourceFile| !file.is_in("generate") && !file.is_in("world::save");
    let limits_steps = files_where(|file| is_above_generate(file) && file.has_word("limit_steps"));
    assert_eq!(limits_steps, ["trial"]);
    let sets_a_stride = files_where(|file| {
        is_above_generate(file)
            && file
                .code
                .lines()
                .any(|line| line.ends_with(" Passes {") && !line.contains("->"))
    });
    assert_eq!(sets_a_stride, ["plan::passes"]);
}

/// A live type that saves serialised could not get a new field without breaking them.
#[test]
fn only_records_and_public_values_are_serialised() {
    let serialised = files_where(|file| file.has_word("Serialize") && !file.is_in("world::save"));
    assert_eq!(
        serialised,
        [
            "generate::grid::pose",
            "generate::grid::position",
            "read::options"
        ]
    );
}

#[test]
fn only_the_save_file_and_opening_a_path_need_what_the_web_lacks() {
    let lacking = ["fs", "Instant", "SystemTime", "thread"];
    let needs_it = files_where(|file| {
        !file.is_in("world::save::file") && lacking.iter().any(|word| file.has_word(word))
    });
    assert_eq!(needs_it, ["read::files"]);
}
