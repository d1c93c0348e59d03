//! With a scripted engine. `tests/python` has the real one.

use std::{fs, os::unix::fs::PermissionsExt, process::Command};

use crate::util::Dir;

/// The king can always go to the side that is named here.
const GAME: &str = "[FEN \"k7/p7/8/8/8/8/P7/K7 w - - 0 1\"]\n\n1. a3 a6 2. a4 *\n\n";
const ANSWER: &str = r#"
    echo "info depth 1 score cp 90 pv $best"; echo "info string score cp 1"
    echo "info depth 2 score cp 999 lowerbound"; echo "info multipv 2 score cp 2"
    echo "bestmove $best""#;

fn with_engine(on_go: &str) -> Dir {
    let dir = Dir::with("in.pgn", GAME.repeat(3));
    let script = format!(
        r#"#!/bin/sh
echo $$ >> pids
while read -r line; do echo "$line" >> log; case $line in
    uci) echo "id name Script"; echo "option name Skill Level type spin"; echo uciok;;
    isready) echo readyok;;
    *" w "*) best=a1b1;;
    *" b "*) best=a8b8;;
    go*) {on_go};;
esac; done
"#
    );
    dir.write("engine.txt", script);
    // Had this process written the program, another test's fork could hold it open: "text file busy".
    Command::new("cp").args(["engine.txt", "engine"]).current_dir(dir.path("")).status().unwrap();
    fs::set_permissions(dir.path("engine"), fs::Permissions::from_mode(0o755)).unwrap();
    dir
}

fn searches(dir: &Dir) -> usize {
    let count = dir.read("log").lines().filter(|line| line.starts_with("go ")).count();
    dir.write("log", "");
    count
}

#[track_caller]
fn assert_no_process_left(dir: &Dir) {
    for pid in dir.read("pids").lines() {
        let alive = Command::new("sh").args(["-c", &format!("kill -0 {pid}")]).output().unwrap();
        assert!(!alive.status.success(), "{pid}");
    }
}

#[test]
fn scores_are_whites_and_each_position_is_searched_once() {
    let dir = with_engine(ANSWER);
    let out = dir.run("in.pgn --engine ./engine -c eval_cp,best_move,judgement --no-header -j3 --chunk-bytes 1").ok();
    assert_eq!(out, "-90,a1b1,blunder\n90,a8b8,blunder\n-90,a1b1,blunder\n".repeat(3));
    assert!(dir.read("log").contains("go nodes 100000"));
    assert_eq!(searches(&dir), 4);
    dir.run("in.pgn --engine ./engine -c eval_cp --plies 2..2").ok();
    assert_eq!(searches(&dir), 1);
    assert_no_process_left(&dir);
}

#[test]
fn annotations_hold_evaluations_judgements_and_better_lines() {
    let dir = with_engine(ANSWER);
    dir.write("in.pgn", GAME.replace("a6 2. a4", "{[%eval 9] [%clk 0:00:01]} (1. a4) a6!"));
    let once = dir.run("annotate in.pgn --engine ./engine --judge").ok();
    let moves = "1. a3 $4 { [%eval -0.90] } { [%clk 0:00:01] } ( 1. a4 ) ( 1. Kb1 ) 1... a6 $1\n{ [%eval 0.90] } *\n\n";
    assert!(once.ends_with(moves), "{once}");
    dir.write("in.pgn", &once);
    assert_eq!(dir.run("annotate in.pgn --engine ./engine --judge").ok(), once);
}

#[test]
fn the_cache_is_kept_by_options_and_limit() {
    let dir = with_engine(ANSWER);
    let run = |extra: &[&str]| {
        let args =
            ["in.pgn", "--engine", "./engine", "-c", "eval_cp,best_move", "--cache", "cache.db"];
        (dir.pipe(&[&args, extra].concat(), b"").ok(), searches(&dir))
    };
    let (first, count) = run(&[]);
    assert_eq!((count, run(&[])), (4, (first, 0)));
    assert_eq!((run(&["--depth", "3"]).1, run(&["--engine-option", "skill level=3"]).1), (4, 4));
    dir.run("in.pgn --engine ./engine -c eval_cp --cache log").exits(2, "not a database");
}

/// Users have stored caches like this one. It must open for ever.
#[test]
fn a_version_1_cache_is_used() {
    let dir = with_engine("exit");
    let database = rusqlite::Connection::open(dir.path("cache.db")).unwrap();
    database.execute_batch(include_str!("../stored/cache-1.sql")).unwrap();
    let args = "in.pgn --engine ./engine -c eval_mate --plies 1..1 --limit 1 --cache cache.db";
    assert_eq!(dir.run(args).ok(), "eval_mate\n-7\n");
    database.execute_batch("PRAGMA user_version = 99").unwrap();
    dir.run(args).exits(2, "version 99");
}

#[test]
fn one_crash_is_forgiven() {
    let dir = with_engine(&format!("[ -e crashed ] || {{ touch crashed; exit 1; }}; {ANSWER}"));
    dir.run("in.pgn --engine ./engine -c eval_cp -j1").exits(0, "3 positions searched");
    assert_eq!(dir.read("pids").lines().count(), 2);
}

#[test]
fn an_engine_that_keeps_failing_is_a_clear_error() {
    for (on_go, cause) in [
        ("exit 1", "crashed"),
        ("sleep 99", "hangs"),
        (":", "hangs"),
        ("echo bestmove a1a8", "not legal"),
    ] {
        let dir = with_engine(on_go);
        dir.run("annotate in.pgn --engine ./engine --engine-timeout 1 --nodes 5 -j1 -o out.pgn")
            .exits(2, cause);
        assert_eq!(dir.read("pids").lines().count(), 2);
        assert!(!dir.path("out.pgn").exists());
        assert_no_process_left(&dir);
    }
}

#[test]
fn what_is_wrong_with_an_engine_is_found_before_any_work() {
    let dir = with_engine(ANSWER);
    dir.run("annotate in.pgn --engine ./gone").exits(2, "can't be started");
    dir.run("annotate in.pgn --engine cat --engine-timeout 1").exits(2, "is it a UCI engine?");
    dir.run("annotate in.pgn --engine ./engine --engine-option Hash=1")
        .exits(2, "no option 'Hash'");
    dir.pipe(
        &["annotate", "in.pgn", "--engine", "./engine", "--engine-option", "Skill Level=1\nquit"],
        b"",
    )
    .exits(2, "control");
}
