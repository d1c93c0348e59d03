//! Rules of the source that neither rustfmt nor clippy can check.

use std::{fs, path::Path};

use regex::Regex;

/// A module may import only from the layers after its own. `docs/architecture.md` shows them.
const LAYERS: &[&[&str]] = &[
    &["cli"],
    &["output"],
    &["pipeline", "apply"],
    &["encode"],
    &["select"],
    &["table"],
    &["expression"],
    &["columns"],
    &["options"],
    &["engine"],
    &["facts"],
    &["tabular"],
    &["replay"],
    &["pgn"],
    &["chunk"],
    &["input"],
    &["report"],
    &["buffer", "error", "fault"],
    &["sync"],
];

/// The path in `folder`, and the text, of each Rust or Python file.
fn sources(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = walkdir::WalkDir::new(&root)
        .into_iter()
        .filter_entry(|entry| entry.file_name() != "target");
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let read = |path: &Path| {
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        (name, fs::read_to_string(path).unwrap())
    };
    paths
        .filter(|path| {
            path.extension().is_some_and(|end| end == "rs" || end == "py" || end == "pyi")
        })
        .map(|path| read(&path))
        .collect()
}

/// The first name after each `root`, also in each branch of a `{…}` that follows it.
fn names_after(root: &str, code: &str) -> Vec<String> {
    let token = Regex::new(r"\w+|[{},*]").unwrap();
    let mut names = Vec::new();
    for (at, _) in code.match_indices(root) {
        let (mut depth, mut starts_branch) = (0, true);
        for token in token.find_iter(&code[at + root.len()..]).map(|found| found.as_str()) {
            match token {
                "{" => depth += 1,
                "}" => depth -= 1,
                "," => starts_branch = depth == 1,
                name if std::mem::take(&mut starts_branch) => names.push(name.into()),
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
    }
    names
}

#[test]
fn every_form_of_import_is_found() {
    let code =
        "use crate::{a::{x, y}, b, c::z}; use crate::d::{e, f}; crate::g::h(i, j); use crate::*;";
    assert_eq!(names_after("crate::", code), ["a", "b", "c", "d", "g", "*"]);
}

#[test]
fn imports_point_one_way() {
    let layer = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    let (comment, mut count) = (Regex::new("//.*").unwrap(), 0);
    for (path, text) in
        sources("src").iter().filter(|(path, _)| path != "lib.rs" && path != "main.rs")
    {
        let module = path.split(['/', '.']).next().unwrap();
        let own = layer(module).unwrap_or_else(|| panic!("{module} is in no layer"));
        let code = comment.replace_all(text, "");
        // So many `super`s lead to the crate's root as well.
        let depth = path.trim_end_matches("/mod.rs").split('/').count();
        let (outside_tests, tests) = code.split_once("#[cfg(test)]").unwrap_or((&code, ""));
        let roots = [
            ("crate::".into(), &*code),
            ("super::".repeat(depth), outside_tests),
            ("super::".repeat(depth + 1), tests),
        ];
        for name in roots.iter().flat_map(|(root, code)| names_after(root, code)) {
            // A re-export of `lib.rs` is in no layer, since it would hide where a name is from.
            assert!(name == module || layer(&name) > Some(own), "{path} imports {name}");
            count += 1;
        }
    }
    assert!(count > 100, "only {count} imports were found");
}

#[test]
fn the_architecture_page_lists_the_layers_in_this_order() {
    let page = fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/architecture.md"),
    )
    .unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Layers")).unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| `"));
    let listed: Vec<Vec<_>> = rows
        .map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect())
        .collect();
    assert_eq!(listed, LAYERS);
}

#[test]
fn no_line_passes_130_columns() {
    for folder in ["..", "../../benches", "../../data", "../../fuzz", "../../tests"] {
        for (path, text) in sources(folder) {
            let long = text.lines().position(|line| line.chars().count() > 130);
            assert_eq!(long.map(|index| index + 1), None, "a line of {path}");
        }
    }
}
