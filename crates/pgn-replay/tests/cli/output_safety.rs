use std::{
    fs,
    io::{Read, Write},
    os::unix::{
        fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink},
        process::ExitStatusExt,
    },
    process::{Command, ExitStatus, Stdio},
    sync::Arc,
};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::util::{BAD_GAME, Dir, GAME, sample};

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

/// Sends `signal` to a run that is waiting for more input, and then ends that input.
fn signal_a_run(dir: &Dir, setup: &str, signal: i32) -> ExitStatus {
    // A child would inherit a signal that the tests were started to ignore, but not a handler.
    signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
    let script = format!("ulimit -c 0; {setup} exec \"$0\" - -q -o out.csv");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_pgn-replay")]).current_dir(dir.path(""));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the run has begun when this returns.
    stdin.write_all(&sample().repeat(8)).unwrap();
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    if !setup.is_empty() {
        stdin.write_all(&sample().repeat(8)).unwrap();
        drop(stdin);
    }
    child.wait().unwrap()
}

#[test]
fn a_signal_to_end_leaves_the_earlier_file() {
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        let dir = with_earlier_output();
        assert_eq!(signal_a_run(&dir, "", signal).signal(), Some(signal));
        assert_untouched(&dir);
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    for signal in [SIGHUP, SIGINT] {
        let dir = with_earlier_output();
        assert!(signal_a_run(&dir, &format!("trap '' {signal};"), signal).success());
        assert!(dir.read("out.csv").starts_with("game,"));
    }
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
fn a_link_the_owner_and_the_permissions_survive() {
    let dir = with_earlier_output();
    fs::set_permissions(dir.path("out.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    // Only root may do this.
    _ = chown(dir.path("out.csv"), Some(1234), Some(5678));
    let access =
        || fs::metadata(dir.path("out.csv")).map(|file| (file.uid(), file.gid(), file.mode()));
    let earlier = access().unwrap();
    symlink("out.csv", dir.path("link.csv")).unwrap();
    dir.run("in.pgn -o link.csv").ok();
    assert!(dir.path("link.csv").is_symlink() && dir.read("out.csv").starts_with("game,"));
    assert_eq!(access().unwrap(), earlier);
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let dir = Dir::with("in.pgn", sample().repeat(4));
    let mut child = dir.command(&["in.pgn"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_closed_pipe_leaves_what_is_known_of_the_faults() {
    let dir = Dir::with("in.pgn", [BAD_GAME.as_bytes(), &sample().repeat(40)].concat());
    let args = ["in.pgn", "--report", "report.json", "--rejects", "bad.pgn"];
    let mut child = dir.command(&args).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert!(child.wait().unwrap().success());
    let report = dir.json("report.json");
    assert!(report["complete"] == false && report["games"]["rejected"] == 1);
    assert!(dir.read("bad.pgn").starts_with(&format!("{BAD_GAME}% incomplete")));
}
