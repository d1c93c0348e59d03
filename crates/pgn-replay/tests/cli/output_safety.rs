use std::{
    fs,
    io::{Read, Write},
    os::unix::fs::{FileTypeExt, PermissionsExt, symlink},
    process::Command,
};

use crate::util::{Dir, GAME, sample};

fn with_earlier_output() -> Dir {
    let dir = Dir::with("in.pgn", sample());
    dir.write("out.csv", "earlier");
    dir
}

#[track_caller]
fn assert_untouched(dir: &Dir) {
    assert_eq!(dir.read("out.csv"), "earlier");
    assert_eq!(dir.list(""), ["in.pgn", "out.csv"]);
}

#[test]
fn a_missing_input_or_folder_is_found_before_any_work() {
    let dir = with_earlier_output();
    dir.run("in.pgn gone.pgn -o out.csv").exits(2, "gone.pgn");
    dir.run("in.pgn -o out.csv --report gone/report.json").exits(2, "gone/report.json");
    assert_untouched(&dir);
}

#[test]
fn an_interrupt_leaves_the_earlier_file() {
    let dir = with_earlier_output();
    let mut child = dir.command(&["-", "-o", "out.csv"]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the run has begun when this returns.
    stdin.write_all(&sample().repeat(8)).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_untouched(&dir);
}

#[test]
fn a_failed_write_leaves_the_earlier_file() {
    let dir = with_earlier_output();
    let script =
        ["-c", "ulimit -f 8; exec \"$0\" in.pgn -o out.csv", env!("CARGO_BIN_EXE_pgn-replay")];
    let output = Command::new("sh").args(script).current_dir(dir.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_untouched(&dir);
}

#[test]
fn an_output_may_not_be_an_input_under_any_name() {
    let dir = Dir::with("db/in.pgn", GAME);
    symlink("db/in.pgn", dir.path("soft")).unwrap();
    fs::hard_link(dir.path("db/in.pgn"), dir.path("hard")).unwrap();
    for args in [
        "db/in.pgn -o db/../db/in.pgn",
        "db -o soft",
        "db --rejects hard",
        "soft --report db/in.pgn",
    ] {
        dir.run(args).exits(2, "also an input");
    }
    dir.run("db -o out.csv --rejects ./out.csv").exits(2, "two outputs");
    assert_eq!(dir.read("db/in.pgn"), GAME);
}

#[test]
fn a_named_pipe_is_written_through() {
    let dir = Dir::with("in.pgn", GAME);
    assert!(Command::new("mkfifo").arg(dir.path("pipe")).status().unwrap().success());
    let mut child = dir.command(&["in.pgn", "-c", "san", "-o", "pipe"]).spawn().unwrap();
    assert_eq!(dir.read("pipe"), "san\ne4\ne5\nNf3\n");
    assert!(child.wait().unwrap().success());
    assert!(fs::metadata(dir.path("pipe")).unwrap().file_type().is_fifo());
}

#[test]
fn a_link_and_the_permissions_survive() {
    let dir = with_earlier_output();
    fs::set_permissions(dir.path("out.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("out.csv", dir.path("link.csv")).unwrap();
    dir.run("in.pgn -o link.csv").ok();
    assert!(dir.path("link.csv").is_symlink() && dir.read("out.csv").starts_with("game,"));
    assert_eq!(fs::metadata(dir.path("out.csv")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let dir = Dir::with("in.pgn", sample().repeat(4));
    let mut child = dir.command(&["in.pgn"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
