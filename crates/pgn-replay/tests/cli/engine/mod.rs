//! A scripted engine, and which positions it is asked for and what becomes of its answers.
//! `tests/python` has the real one.

mod cache;
mod failures;
mod variants;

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
    uci) echo "id name Script"; printf 'option name %s\n' 'Skill Level type spin default 20 min 0 max 20' \
        'Net type string default small.net' 'Debug Log File type string default' 'Use Net type check default true' \
        'Style type combo default Solid var Solid var Very Risky' 'Clear Hash type button'; echo uciok;;
    isready) echo readyok;;
    *" w "*) best=a1b1; position=$line;;
    *" b "*) best=a8b8; position=$line;;
    go*) {on_go};;
esac; done
"#
    );
    install(&dir, &script);
    dir
}

pub fn install(dir: &Dir, script: &str) {
    dir.write("engine.txt", script);
    // Had this process written the program, another test's fork could hold it open: "text file busy".
    Command::new("cp").args(["engine.txt", "engine"]).current_dir(dir.path("")).status().unwrap();
    fs::set_permissions(dir.path("engine"), fs::Permissions::from_mode(0o755)).unwrap();
}

pub fn searches(dir: &Dir) -> usize {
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
fn only_the_plies_that_a_window_reaches_are_searched() {
    let dir = with_engine(ANSWER);
    dir.write("in.pgn", "[FEN \"k7/p6p/8/8/8/8/P6P/K7 w - - 0 1\"]\n\n1. a3 a6 2. a4 a5 3. h3 (3. h4 h5) h6 4. h4 h5 *\n");
    for (args, expression, expected, searched) in [
        ("--plies 4", "lag(eval_cp)", "-90", 1),
        ("--plies 4", "lead(eval_cp_before, 9, eval_cp)", "90", 1),
        ("--plies 5", "count(eval_cp) OVER (ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING)", "3", 3),
        ("--plies 7", "sum(eval_cp) OVER (PARTITION BY side ROWS 2 PRECEDING)", "-270", 3),
        ("--plies 6", "count(lag(eval_cp, 2)) OVER (ROWS 1 PRECEDING)", "2", 2),
        ("--plies 6 --variations", "count(eval_cp) OVER (ROWS 1 PRECEDING)", "2 2", 4),
        ("--plies 1", "count(eval_cp) FILTER (WHERE ply > 6)", "2", 2),
        ("--plies 1", "count(*) FILTER (WHERE eval_cp > 0)", "4", 8),
        ("--plies 1", "count(*) OVER (PARTITION BY eval_cp)", "4", 8),
        ("--plies 1 --where min(eval_cp)<0", "ply", "1", 8),
        ("--where eval_cp>0 --per-game 9", "ply", "2 4 6 8", 8),
        ("--per-game 2", "eval_cp IS NULL", "false false", 2),
    ] {
        let column = format!("x={expression}");
        let args = format!("in.pgn --engine ./engine --no-header -q {args} -c");
        let out = dir.pipe(&args.split(' ').chain([&*column]).collect::<Vec<_>>(), b"").clean();
        assert_eq!(
            (&*out.trim().replace('\n', " "), searches(&dir)),
            (expected, searched),
            "{expression}"
        );
    }
}

#[test]
fn annotations_hold_evaluations_judgements_and_better_lines() {
    let dir = with_engine(ANSWER);
    dir.write("in.pgn", GAME.replace("a6 2. a4", "{[%eval 9] [%clk 0:00:01]} (1. a4) a6!"));
    let once = dir.run("annotate in.pgn --engine ./engine --judge").ok();
    let moves = "1. a3 $4 { [%eval -0.90] } { [%clk 0:00:01] } ( 1. a4 ) ( 1. Kb1 ) \
        1... a6 $1\n{ [%eval 0.90] } ( 1... Kb8 ) *\n\n";
    assert!(once.ends_with(moves), "{once}");
    dir.write("in.pgn", &once);
    assert_eq!(dir.run("annotate in.pgn --engine ./engine --judge").ok(), once);
}

/// Scid's `getScorefromComment` gives a mate to Black only if it has a minus sign.
#[test]
fn the_sign_of_a_mate_on_the_board_names_the_winner() {
    let dir = with_engine(ANSWER);
    for (fen, mate, eval) in
        [("k7/8/1K6/8/8/8/8/7R w", "Rh8#", "#0"), ("7r/8/8/8/8/1k6/8/K7 b", "Rh1#", "#-0")]
    {
        dir.write("in.pgn", format!("[FEN \"{fen} - - 0 1\"]\n\n{mate} *"));
        let out = dir.run("annotate in.pgn --engine ./engine").ok();
        assert!(out.contains(&format!("{mate} {{ [%eval {eval}] }}")), "{out}");
        assert_eq!(crate::util::rows("-c eval_mate", out), "0");
    }
}

#[test]
fn the_engines_own_move_is_never_a_fault() {
    let dir = with_engine(ANSWER);
    dir.write("in.pgn", GAME.replace("a3 a6 2. a4", "Kb1"));
    let out = dir.run("in.pgn --engine ./engine -c uci,judgement --no-header").ok();
    assert_eq!(out, "a1b1,\n");
    assert!(dir.run("annotate in.pgn --engine ./engine --judge").ok().contains("Kb1 { [%eval"));
}

#[test]
fn a_condition_on_the_engines_values_searches_only_what_is_left_and_only_once() {
    let dir = with_engine(ANSWER);
    let args = "in.pgn --engine ./engine -j1 --no-header -c game,ply,best_move --where ply>1 --where eval_cp<0";
    assert_eq!(dir.run(&format!("{args} --limit 1")).ok(), "1,3,a1b1\n");
    assert_eq!(searches(&dir), 2);
    let out =
        dir.run("in.pgn --engine ./engine --no-header -c game,ply --unique-by eval_cp_before").ok();
    assert_eq!(out, "1,1\n1,2\n");
    dir.run("annotate in.pgn --engine ./engine --where eval_cp=90").exits(0, "3 annotated");
    dir.run("annotate in.pgn --engine ./engine --where eval_cp=91").exits(0, "3 filtered");
}
