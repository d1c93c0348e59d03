//! The docs say what the program does.

use std::{collections::BTreeSet, fs};

use crate::util::{Dir, repository};

fn page(name: &str) -> String {
    fs::read_to_string(repository().join(name)).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_columns_page_is_the_programs_list() {
    let listed = Dir::new().run("columns").clean();
    let as_row = |line: &str| {
        let cells: Vec<&str> =
            line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        format!("| `{}` | {} | {} |", cells[0], cells[1], cells[2])
    };
    let rows: Vec<String> =
        listed.lines().filter(|line| line.starts_with("  ")).map(as_row).collect();
    let text = page("docs/columns.md");
    let tables = text.split("## How values are read").next().unwrap();
    assert_eq!(tables.lines().filter(|line| line.starts_with("| `")).collect::<Vec<_>>(), rows);
}

#[test]
fn every_flag_is_in_the_reference() {
    let flag = regex::Regex::new("--[a-z][a-z0-9-]*").unwrap();
    let flags_in = |text: &str| {
        BTreeSet::from_iter(flag.find_iter(text).map(|found| found.as_str().to_owned()))
    };
    let help = ["", "games", "positions", "extract", "annotate", "book", "check", "apply"]
        .map(|command| Dir::new().run(&format!("{command} --help")).clean());
    // The help mentions `--fencomments`, which is a flag of pgn-extract.
    assert_eq!(
        flags_in(&help.concat().replace("--fencomments", "")),
        flags_in(&page("docs/commands.md"))
    );
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(text: &str) -> Vec<String> {
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    text.lines()
        .filter(|line| line.starts_with('#'))
        .map(|line| line.trim_start_matches('#').trim().to_lowercase())
        .map(|title| title.chars().filter(is_kept).collect::<String>().replace(' ', "-"))
        .collect()
}

#[test]
fn every_link_has_its_target() {
    let link = regex::Regex::new(r#"(?:\]\(|src=")([^)"\s]+)"#).unwrap();
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let mut broken = Vec::new();
    for path in pages.chain([repository().join("README.md")]) {
        let text = fs::read_to_string(&path).unwrap();
        for found in link.captures_iter(&text).filter(|found| !found[1].contains("://")) {
            let (file, anchor) = found[1].split_once('#').unwrap_or((&found[1], ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|id| id == anchor);
            if !target.exists() || !(anchor.is_empty() || has_anchor()) {
                broken.push(format!("{}: {}", path.display(), &found[1]));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// Checks the page's console blocks that need nothing from outside the repository.
#[cfg(unix)]
fn check_transcripts(name: &str) {
    check_blocks(name, false);
}

/// Runs each `$` line of the page's console blocks, and compares what follows it. The blocks are
/// either those that need Stockfish or the tablebases, or the others.
#[cfg(unix)]
fn check_blocks(name: &str, need_outside: bool) {
    let dir = Dir::with("data/sample.pgn", crate::util::sample());
    for name in ["bulletin", "club", "exchanges", "lesson", "match", "repertoire", "variants"]
        .map(|name| format!("data/{name}.pgn"))
    {
        dir.write(&name, page(&name));
    }
    std::os::unix::fs::symlink(repository().join("../shared/syzygy"), dir.path("syzygy")).unwrap();
    for table in fs::read_dir(repository().join("data/tables")).unwrap().map(Result::unwrap) {
        dir.write(
            &format!("data/tables/{}", table.file_name().display()),
            fs::read(table.path()).unwrap(),
        );
    }
    let binary = format!("'{}'", env!("CARGO_BIN_EXE_pgn-replay"));
    let text = page(name);
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|block| block.split("```").next().unwrap().replace("\\\n", ""))
        .filter(|block| (block.contains("--engine") || block.contains("--syzygy")) == need_outside);
    let seconds = regex::Regex::new(r" in [0-9.]+ s").unwrap();
    let mut count = 0;
    for step in blocks.collect::<String>().split("\n$ ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let command = command.replacen("cargo run --release --", "pgn-replay", 1);
        if command.starts_with("cargo") {
            continue;
        }
        let script = format!("exec 2>&1; {}", command.replacen("pgn-replay", &binary, 1));
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .current_dir(dir.path(""))
            .output()
            .unwrap();
        let timeless = |text: &str| seconds.replace_all(text.trim(), "").into_owned();
        assert_eq!(
            timeless(&String::from_utf8_lossy(&output.stdout)),
            timeless(shown),
            "{command}"
        );
        count += 1;
    }
    assert!(count > 0);
}

#[test]
#[cfg(unix)]
fn the_guides_give_what_they_show() {
    for name in ["datasets", "annotating", "strings-and-arrays"] {
        check_transcripts(&format!("docs/guide-{name}.md"));
    }
}

#[test]
#[cfg(unix)]
fn the_commands_page_gives_what_it_shows() {
    check_transcripts("docs/commands.md");
}

#[test]
#[cfg(unix)]
fn the_input_page_gives_what_it_shows() {
    check_transcripts("docs/input.md");
}

#[test]
#[cfg(unix)]
fn the_recipes_give_what_they_show() {
    check_transcripts("docs/recipes.md");
}

#[test]
#[cfg(unix)]
#[ignore = "needs Stockfish 15.1 and ../shared"]
fn the_reviews_give_what_they_show() {
    for name in ["docs/guide-annotating.md", "docs/evaluations.md", "docs/recipes.md"] {
        check_blocks(name, true);
    }
}

#[test]
#[cfg(unix)]
fn the_expressions_page_gives_what_it_shows() {
    check_transcripts("docs/expressions.md");
}

#[test]
#[cfg(unix)]
fn the_databases_page_gives_what_it_shows() {
    check_transcripts("docs/databases.md");
}

#[test]
#[cfg(unix)]
fn the_page_on_web_pages_gives_what_it_shows() {
    check_transcripts("docs/pages.md");
}

#[test]
#[cfg(unix)]
fn the_positions_page_gives_what_it_shows() {
    check_transcripts("docs/positions.md");
}

#[test]
#[cfg(unix)]
fn the_variants_page_gives_what_it_shows() {
    check_transcripts("docs/variants.md");
}

#[test]
#[cfg(unix)]
fn the_architecture_page_gives_what_it_shows() {
    check_transcripts("docs/architecture.md");
}

#[test]
#[cfg(unix)]
fn the_readme_gives_what_it_shows() {
    check_transcripts("README.md");
}

#[test]
fn short_help_fits_two_screens() {
    for command in ["", "games", "positions", "extract", "annotate", "book", "check"] {
        let help = Dir::new().run(&format!("{command} -h")).clean();
        assert!(
            help.lines().count() <= 66 && help.contains("--where") && !help.contains("--encoding"),
            "{help}"
        );
    }
}
