//! Reads the library's source, as far as is needed to see which module names which.

use std::{fs, path::Path};

/// One file of the library, without its comments and its tests.
pub struct SourceFile {
    /// The path of its module from the crate's root. That of `lib.rs` is empty.
    pub module: Vec<String>,
    pub code: String,
}

pub fn all_files() -> Vec<SourceFile> {
    let mut files = Vec::new();
    add_folder(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut files,
    );
    files
}

fn add_folder(folder: &Path, parent: &[String], files: &mut Vec<SourceFile>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        module.extend((name != "lib").then(|| name.to_owned()));
        if ["bin", "tests", "harness"].contains(&name) {
            continue;
        }
        if path.is_dir() {
            add_folder(&path, &module, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = Vec::from_iter(lines.filter(|line| !line.trim().starts_with("//")));
            files.push(SourceFile {
                module,
                code: code.join("\n"),
            });
        }
    }
}

impl SourceFile {
    /// Such as `generate::solve`.
    pub fn name(&self) -> String {
        self.module.join("::")
    }

    /// Whether it is the module with a path such as `generate::solve`, or lies within that.
    pub fn is_in(&self, module: &str) -> bool {
        is_within(&self.module, module)
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.code
            .split(|char| !is_in_a_word(char))
            .any(|own| own == word)
    }

    /// The modules that it declares, in order.
    pub fn children(&self) -> Vec<&str> {
        let lines = self.code.lines().map(|line| {
            line.trim_start_matches("pub(crate) ")
                .trim_start_matches("pub(super) ")
        });
        lines
            .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'))
            .collect()
    }

    /// Each path that it names as it is written, with the braces of `use` multiplied out.
    pub fn written_paths(&self) -> Vec<Vec<&str>> {
        let mut paths = Vec::new();
        // What precedes each open brace, which is nothing unless the brace follows `::`.
        let mut prefixes: Vec<Vec<&str>> = vec![Vec::new()];
        let mut path = Vec::new();
        let mut rest = &self.code[..];
        while let Some(next) = rest.chars().next() {
            let length = rest.find(|char| !is_in_a_word(char)).unwrap_or(rest.len());
            if length == 0 {
                match next {
                    '{' => prefixes.push(std::mem::take(&mut path)),
                    '}' if prefixes.len() > 1 => drop(prefixes.pop()),
                    _ => path.clear(),
                }
                rest = &rest[next.len_utf8()..];
                continue;
            }
            if path.is_empty() {
                path.extend(prefixes.last().unwrap());
            }
            path.push(&rest[..length]);
            rest = &rest[length..];
            match rest.strip_prefix("::") {
                Some(after) => rest = after,
                None => paths.push(std::mem::take(&mut path)),
            }
        }
        paths
    }

    /// Each path that it names through `crate` or `super`, from the crate's root.
    pub fn paths_into_the_crate(&self) -> Vec<Vec<String>> {
        let mut paths = Vec::new();
        for written in self.written_paths().iter().filter(|path| path.len() > 1) {
            let supers = written.iter().take_while(|&&word| word == "super").count();
            let (start, rest) = match written[0] {
                "crate" => (&[][..], &written[1..]),
                "super" => (
                    &self.module[..self.module.len() - supers],
                    &written[supers..],
                ),
                _ => continue,
            };
            let rest = rest.iter().map(|&word| word.to_owned());
            paths.push(start.iter().cloned().chain(rest).collect());
        }
        paths
    }
}

/// Whether a path begins with another that is written like `generate::solve`.
pub fn is_within(path: &[String], module: &str) -> bool {
    let module = Vec::from_iter(module.split("::").filter(|word| !word.is_empty()));
    path.len() >= module.len() && path[..module.len()] == module
}

fn is_in_a_word(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}
