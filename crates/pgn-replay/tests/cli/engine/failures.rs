//! Engines that crash, hang or don't fit the options.

use super::*;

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
    dir.run("annotate in.pgn --engine no-such-engine").exits(2, "it is not on the PATH");
    dir.run("annotate in.pgn --engine cat --engine-timeout 1").exits(2, "is it a UCI engine?");
    dir.run("annotate in.pgn --engine ./engine --engine-option Hash=1")
        .exits(2, "no option 'Hash'");
    dir.pipe(
        &["annotate", "in.pgn", "--engine", "./engine", "--engine-option", "Skill Level=1\nquit"],
        b"",
    )
    .exits(2, "control");
}

#[test]
fn option_values_must_fit_what_the_engine_declares() {
    let dir = with_engine(ANSWER);
    let run = |option| {
        dir.pipe(&["annotate", "in.pgn", "--engine", "./engine", "--engine-option", option], b"")
    };
    for (option, wanted) in [
        ("Skill Level=99", "a whole number from 0 to 20, not '99'"),
        ("Skill Level=high", "a whole number"),
        ("Use Net=1", "true or false"),
        ("Style=Risky", "one of Solid, Very Risky"),
        ("Clear Hash=5", "no value"),
    ] {
        assert_eq!(run(option).exits(2, wanted), "");
    }
    for (option, sent) in [
        ("skill level=020", "Skill Level value 20"),
        ("Use Net=False", "Use Net value false"),
        ("Style=very risky", "Style value Very Risky"),
        ("Clear Hash=", "Clear Hash"),
    ] {
        run(option).ok();
        assert!(dir.read("log").contains(&format!("setoption name {sent}\n")), "{option}");
    }
}

#[test]
fn an_engines_last_words_are_shown() {
    for (on_go, saying) in [
        ("echo 'info string No such net'; exit 3", "(exit status: 3), saying \"No such net\""),
        ("printf 'Out of\\033 memory' >&2; exit", "Out of\\u{1b} memory"),
        ("echo copyprotection error", "copy protection"),
    ] {
        with_engine(on_go).run("annotate in.pgn --engine ./engine").exits(2, saying);
    }
}

#[test]
fn an_engine_that_sends_info_is_slow_and_not_hung() {
    let slow = "for n in 1 2 3 4 5 6 7 8 9 10 11 12; do echo info nodes $n; sleep 0.2; done";
    let args = "in.pgn --engine ./engine -c eval_cp --plies 1..1 --limit 1 --engine-timeout 1 -j1";
    let dir = with_engine(&format!("{slow}; {ANSWER}"));
    assert_eq!(dir.run(&format!("{args} --nodes 20")).ok(), "eval_cp\n-90\n");
    assert_eq!(dir.read("pids").lines().count(), 1);
    // This one would never end by itself.
    let dir = with_engine(&format!(
        "({slow}) & until [ \"$line\" = stop ]; do read -r line; done; {ANSWER}"
    ));
    assert_eq!(dir.run(&format!("{args} --movetime 5")).ok(), "eval_cp\n-90\n");
}

#[test]
fn a_position_that_crashes_the_engine_costs_only_its_games_values() {
    let dir = with_engine(&format!("case $position in *P6P*|*/7P/*) exit 1;; esac; {ANSWER}"));
    let crowded = "[FEN \"k7/p7/8/8/8/8/P6P/K7 w - - 0 1\"]\n\n1. a3 {[%eval 0.1] [%clk 0:00:05]} a6 2. h3 *\n\n";
    dir.write("in.pgn", [crowded, GAME, crowded].concat());
    let args = "in.pgn --engine ./engine -c game,eval_cp,clock --no-header";
    let out =
        dir.run(&format!("{args} --report r.json")).exits(1, "game 3: engine ./engine: it crashed");
    assert_eq!(out, "1,,5\n1,,\n1,,\n2,-90,\n2,90,\n2,-90,\n3,,5\n3,,\n3,,\n");
    let counts =
        serde_json::json!([{ "severity": "incomplete_game", "kind": "engine_failed", "count": 2 }]);
    assert_eq!(dir.json("r.json")["fault_counts"], counts);
    let annotated = dir.run("annotate in.pgn --engine ./engine").exits(1, "2 incomplete games");
    assert!(annotated.contains("1. a3 { [%eval 0.1] [%clk 0:00:05] } 1... a6 2. h3 *"));
    for extra in ["", "", "--report r.json"] {
        dir.run(&format!("{args} --games-per-file 2 -o out --resume {extra}"))
            .exits(1, "2 incomplete games");
    }
    assert_no_process_left(&dir);
}

#[test]
fn a_resumed_run_has_the_faults_and_rejects_of_an_unbroken_one() {
    for extra in ["", "--shard 0/2"] {
        let dir = with_engine(&format!("case $position in */7P/*) exit 1;; esac; {ANSWER}"));
        let crashing = "[FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 1\"]\n\n1. Kb1 *\n\n";
        let games = [crashing, crate::util::BAD_GAME, "Notes\n\n", GAME].concat();
        dir.write("in.pgn", games.repeat(4));
        let job =
            format!("in.pgn --engine ./engine -c eval_cp --games-per-file 2 --resume {extra}");
        let faults = |folder: &str| {
            let run = dir.run(&format!("{job} -q -o {folder} --report r.json --rejects -"));
            (run, dir.json("r.json"))
        };
        let unbroken = faults("whole");
        assert!(unbroken.0.err.matches("it crashed").count() >= 2, "{}", unbroken.0.err);
        // The faults are stored even if the first run is not asked for them.
        dir.run(&format!("{job} -o out")).exits(1, "");
        fs::remove_file(dir.path("out/part-000002.csv")).unwrap();
        assert_eq!(faults("out"), unbroken);
        searches(&dir);
        assert_eq!((&faults("out"), searches(&dir)), (&unbroken, 0));

        crate::parts::make_older(&dir, 2);
        let (run, report) = faults("out");
        assert!(run.err.contains("the engine was not told of repetitions"), "{}", run.err);
        assert_eq!(report["fault_counts"], unbroken.1["fault_counts"]);
        assert_eq!(report["faults"][0]["count"], unbroken.0.err.matches("it crashed").count());
        assert_eq!(searches(&dir), 0);
    }
}

#[test]
fn info_that_shows_no_progress_does_not_keep_a_run_waiting_for_ever() {
    let stuck = "touch stuck; while echo info depth 1 nodes 5; do sleep 0.1; done";
    let dir = with_engine(&format!("[ -e stuck ] || {{ {stuck}; }}; {ANSWER}"));
    dir.run("in.pgn --engine ./engine -c eval_cp -j1 --nodes 20 --engine-timeout 1").ok();
    assert_eq!(dir.read("pids").lines().count(), 2);
}

#[test]
fn a_failure_after_a_condition_has_been_met_changes_no_choice() {
    // It fails only before Black's move in the first game, which just `best_move` needs.
    let dir = with_engine(&format!("case $position in */P7/8/K7*b*) exit;; esac; {ANSWER}"));
    let games =
        ["a3 a6", "a4 a6", "a4 a6", "a4 a5"].map(|moves| GAME.replace("a3 a6 2. a4", moves));
    dir.write("in.pgn", games.concat());
    let args = "in.pgn --engine ./engine --plies 2..2 --where eval_cp>0 --unique-by epd,best_move --no-header";
    for chunk_bytes in [1, 9999] {
        let run = dir.run(&format!("{args} -c game,eval_cp,best_move --chunk-bytes {chunk_bytes}"));
        assert_eq!(run.exits(1, "lacks some engine values"), "1,90,\n2,90,a8b8\n4,90,a8b8\n");
    }
}
