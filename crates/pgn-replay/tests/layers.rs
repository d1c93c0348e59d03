//! Rules of the source that neither rustfmt nor clippy can check.

use std::{fs, path::Path};

use regex::Regex;

/// For each folder, its modules in order. A module may import only from those before it.
/// `docs/architecture.md` shows the first of these lists.
const LAYERS: &[(&str, &str)] = &[
    (
        "",
        "sync budget prefetch buffer error meter hashes fault report \
         read replay facts engine options export query write run apply cli",
    ),
    ("read", "text game input pgn options moves records chunk reader parser"),
    ("query", "columns expression projection filter editor parsed"),
    ("run", "plan work threads survey passes events pipeline"),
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

/// The paths that follow `crate::` or `super::` in `code`, each from the crate's root. `module` is
/// the path of the module that the code is in.
fn imports(module: &[&str], code: &str) -> Vec<Vec<String>> {
    let token = Regex::new(r"^\s*(\w+|::|[{},*])").unwrap();
    let mut paths = Vec::new();
    for root in Regex::new(r"\bcrate::|(super::)+").unwrap().find_iter(code) {
        let supers = root.as_str().matches("super").count();
        let base = if supers == 0 { &[] } else { &module[..module.len() - supers] };
        let mut path: Vec<String> = base.iter().map(|name| name.to_string()).collect();
        // For each open brace, the length of the path before it.
        let mut branches = Vec::new();
        let mut rest = &code[root.end()..];
        while let Some(found) = token.captures(rest) {
            rest = &rest[found[0].len()..];
            match &found[1] {
                "::" => continue,
                "{" => branches.push(path.len()),
                "}" => _ = branches.pop(),
                "," => path.truncate(*branches.last().unwrap()),
                name => {
                    path.push(name.into());
                    if rest.starts_with("::") {
                        continue;
                    }
                    paths.push(path.clone());
                }
            }
            if branches.is_empty() {
                break;
            }
        }
    }
    paths
}

/// Each file of the library, the path of its module, and all that it imports.
fn modules() -> Vec<(String, Vec<String>, Vec<Vec<String>>)> {
    let comment = Regex::new("//.*").unwrap();
    let read = |(file, text): (String, String)| {
        let module: Vec<_> =
            file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
        let code = comment.replace_all(&text, "");
        let (outside_tests, tests) = code.split_once("mod tests {").unwrap_or((&code, ""));
        let mut paths = imports(&module, outside_tests);
        paths.extend(imports(&[&module[..], &["tests"]].concat(), tests));
        (file.clone(), module.iter().map(|name| name.to_string()).collect(), paths)
    };
    let is_module = |(file, _): &(String, String)| file != "lib.rs" && file != "main.rs";
    sources("src").into_iter().filter(is_module).map(read).collect()
}

#[test]
fn every_form_of_import_is_found() {
    let code =
        "use crate::{a::{x, y}, b, c::z}; use super::d::{e}; crate::g::h(i, j); use crate::*;";
    let paths: Vec<_> = imports(&["m", "n"], code).iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["a::x", "a::y", "b", "c::z", "m::d::e", "g::h", "*"]);
}

#[test]
fn imports_point_one_way() {
    let mut count = 0;
    for (file, module, paths) in modules() {
        for (folder, order) in LAYERS {
            let depth = usize::from(!folder.is_empty());
            let is_inside =
                |path: &[String]| path.len() > depth && (depth == 0 || path[0] == *folder);
            let place = |path: &[String]| order.split(' ').position(|name| name == path[depth]);
            if !is_inside(&module) {
                continue;
            }
            let own = place(&module).unwrap_or_else(|| panic!("{file} is in no layer"));
            for path in paths.iter().filter(|path| is_inside(path)) {
                // A folder's `mod.rs` may re-export a name. `lib.rs` may not be used so, since that
                // would hide which layer a name is from.
                assert!(
                    place(path).map_or(depth > 0, |other| other <= own),
                    "{file} imports {path:?}"
                );
                count += 1;
            }
        }
    }
    assert!(count > 1000, "only {count} imports were found");
}

#[test]
fn replay_knows_no_file_format() {
    for (file, _, paths) in modules().iter().filter(|(_, module, _)| module[0] == "replay") {
        let is_format =
            |path: &&Vec<String>| path[0] == "read" && ["pgn", "records"].contains(&&*path[1]);
        // Its tests do make their games from PGN.
        let is_in_test = |path: &&Vec<String>| path.last().is_some_and(|name| name == "Sections");
        assert_eq!(paths.iter().filter(is_format).find(|path| !is_in_test(path)), None, "{file}");
    }
}

#[test]
fn the_architecture_page_lists_the_layers_in_this_order() {
    let page = fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/architecture.md"),
    )
    .unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Layers")).unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| `"));
    let listed: Vec<_> =
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    assert_eq!(listed.join(" "), LAYERS[0].1);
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
