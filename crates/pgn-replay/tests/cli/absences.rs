//! A run says once what its input lacks.

use crate::util::{Dir, GAME, run};

const SCORED: &str =
    "[Event \"A\"]\n\n1. e4 {[%eval 0.3] [%clk 0:01:00] good} e5 {[%eval 0.4]} *\n\n";

#[test]
fn a_column_that_never_has_a_value_is_named_once_with_the_cause() {
    for (args, name, cause) in [
        ("-c eval_cp,eval_mate", "eval_cp, eval_mate", "--engine"),
        ("-c x=clock+1", "clock", "[%clk]"),
        ("--template {comment}", "comment", "comments with words"),
        ("games -c move_times", "move_times", "TimeControl"),
        ("--where eval_cp>0", "eval_cp", "[%eval]"),
        ("-c eval_cp --where eval_cp>0", "eval_cp", "[%eval]"),
        ("extract --where clock<9", "clock", "[%clk]"),
        ("annotate --judge", "--judge", "--engine"),
    ] {
        let run = run(&format!("{args} -q --chunk-bytes 50"), GAME.repeat(30));
        assert_eq!(run.err.lines().count(), 1, "{args}: {}", run.err);
        assert!(run.err.contains(&format!("no value for {name}:")), "{args}: {}", run.err);
        run.exits(0, cause);
    }
}

#[test]
fn one_value_anywhere_is_enough() {
    let games = [&GAME.repeat(20), SCORED, &GAME.repeat(20)].concat();
    for args in [
        // No score is a mate and no move a mistake, but those are answers.
        "-c eval_cp,eval_mate,judgement,clock,comment",
        "games -c clocks",
        "--where eval_cp>900",
        "annotate --judge",
        "-c clock --min-plies 99",
    ] {
        run(&format!("{args} -q --chunk-bytes 50"), &games).clean();
    }
    run("-c clock --plies 2..", &games).exits(0, "no value for clock: the rows that were chosen");
}

#[test]
fn records_with_no_moves_are_counted_in_one_warning() {
    let dir = Dir::with("in.csv", "white,moves\nNorth,e4 e5\nSouth,\nEast,d4 d5\nTotal,\n");
    let run = dir.run("games in.csv -q -c plies --no-header --report r.json --chunk-bytes 10");
    assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    assert_eq!(run.exits(0, "in.csv:3: game 2: warning: 2 records have no moves"), "2\n0\n2\n0\n");
    assert_eq!(dir.json("r.json")["fault_counts"][0]["kind"], "no_moves");
}
