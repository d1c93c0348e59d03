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

#[test]
fn the_cache_is_kept_by_the_content_of_the_program_and_its_files() {
    let dir = with_engine(ANSWER);
    let run = |extra: &str| {
        let args = "in.pgn --engine ./engine -c eval_cp --cache cache.db --engine-option";
        let log = "Debug Log File=log";
        let args = args.split(' ').chain([log]).chain(extra.split_whitespace());
        dir.pipe(&args.collect::<Vec<_>>(), b"").ok();
        searches(&dir)
    };
    for (file, extra) in [("small.net", ""), ("big.net", "--engine-option Net=big.net")] {
        for (weights, count) in [("1", 3), ("2", 3), ("1", 0)] {
            dir.write(file, weights);
            assert_eq!(run(extra), count, "{file}");
        }
    }
    rebuild(&dir);
    assert_eq!((run(""), run("")), (3, 0));
}

/// Changes the program, but not its name or what it does.
fn rebuild(dir: &Dir) {
    let mut command = Command::new("sh");
    command.args(["-c", "echo >> engine"]).current_dir(dir.path("")).status().unwrap();
}

/// Users have stored caches like these. They must open for ever.
#[test]
fn a_cache_of_each_version_is_used() {
    for stored in [
        include_str!("../stored/cache-1.sql"),
        include_str!("../stored/cache-2.sql"),
        include_str!("../stored/cache-3.sql"),
    ] {
        let dir = Dir::with("in.pgn", GAME);
        install(&dir, include_str!("../stored/engine.sh"));
        let database = rusqlite::Connection::open(dir.path("cache.db")).unwrap();
        database.execute_batch(stored).unwrap();
        let args = "in.pgn --engine ./engine -c eval_mate --plies 1..1 --cache cache.db";
        for _ in 0..2 {
            assert_eq!(dir.run(args).ok(), "eval_mate\n-7\n");
        }
        // The rows are the first program's, and this one can't search.
        rebuild(&dir);
        dir.run(args).exits(2, "crashed");
        database.execute_batch("PRAGMA user_version = 99").unwrap();
        dir.run(args).exits(2, "version 99");
    }
}

#[test]
fn a_stored_cache_serves_further_lines_and_positions_with_a_history() {
    let late = GAME.replace("0 1", "70 1").replace("a3 a6 2. a4", "Kb1 a6");
    let dir = Dir::with("in.pgn", [GAME, &late].concat());
    install(&dir, include_str!("../stored/engine.sh"));
    let database = rusqlite::Connection::open(dir.path("cache.db")).unwrap();
    database.execute_batch(include_str!("../stored/cache-3.sql")).unwrap();
    let out = dir
        .run("in.pgn --engine ./engine -c top_moves,eval_mate_before --plies 2 --cache cache.db");
    assert_eq!(out.ok(), "top_moves,eval_mate_before\na8b8 a7a6,-7\na8b8,-8\n");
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
fn the_engines_own_move_is_never_a_fault() {
    let dir = with_engine(ANSWER);
    dir.write("in.pgn", GAME.replace("a3 a6 2. a4", "Kb1"));
    let out = dir.run("in.pgn --engine ./engine -c uci,judgement --no-header").ok();
    assert_eq!(out, "a1b1,\n");
    assert!(dir.run("annotate in.pgn --engine ./engine --judge").ok().contains("Kb1 { [%eval"));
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

/// It plays the king to the b-file, scores 90, and lists these variants.
fn with_variant_engine(variants: &str, games: &str) -> Dir {
    let dir = with_engine(ANSWER);
    let listed =
        format!("'UCI_Variant type combo default normal var normal {variants}' 'Clear Hash");
    install(&dir, &dir.read("engine").replace("'Clear Hash", &listed));
    dir.write("in.pgn", games);
    dir
}

fn game_of(variant: &str) -> String {
    format!("[Variant \"{variant}\"]\n{GAME}")
}

#[test]
fn a_position_goes_only_to_an_engine_that_lists_its_variant_and_has_searched_no_other() {
    let games = ["Three-check", "Atomic", "Standard"].map(game_of).concat();
    let dir = with_variant_engine("var 3check", &games);
    let run = dir
        .run("in.pgn --variant all --engine ./engine -c game,eval_cp --plies 1..1 --no-header -j1");
    assert_eq!(run.exits(1, "it does not list Atomic under UCI_Variant"), "1,-90\n2,\n3,-90\n");
    let log = dir.read("log");
    let sent = log.lines().filter(|line| {
        *line == "uci" || line.contains("UCI_Variant") || line.starts_with("position")
    });
    assert_eq!(
        sent.collect::<Vec<_>>(),
        [
            "uci",
            "setoption name UCI_Variant value 3check",
            "position fen k7/p7/8/8/8/P7/8/K7 b - - 3+3 0 1",
            "uci",
            "position fen k7/p7/8/8/8/P7/8/K7 b - - 0 1",
        ]
    );
    assert_no_process_left(&dir);
}

#[test]
fn the_cache_keeps_the_variants_of_one_fen_apart() {
    let games = ["Atomic", "King of the Hill", "Standard"].map(game_of).concat();
    let dir = with_variant_engine("var atomic var kingofthehill", &games);
    for expected in [3, 0] {
        dir.run("in.pgn --variant all --engine ./engine -c eval_cp --plies 1..1 --cache evals.db")
            .ok();
        assert_eq!(searches(&dir), expected);
    }
}

#[test]
fn a_finished_game_is_mate_only_if_the_mover_has_won() {
    let games = r#"[Variant "Antichess"][FEN "8/8/8/8/8/8/8/Kk6 w - -"] 1. Kxb1 0-1

[Variant "King of the Hill"][FEN "4k3/8/8/8/8/4K3/8/8 w - -"] 1. Ke4 1-0

[Variant "Racing Kings"][FEN "7K/k7/8/8/8/8/8/8 b - -"] 1... Ka8 1/2-1/2
"#;
    let dir = with_variant_engine("var antichess var kingofthehill var racingkings", games);
    let out =
        dir.run("in.pgn --variant all --engine ./engine -c eval_cp,eval_mate --no-header").ok();
    assert_eq!((&*out, searches(&dir)), (",\n,0\n0,\n", 0));
}

#[test]
fn a_move_that_ends_the_game_and_loses_is_judged() {
    let game =
        r#"[Variant "Racing Kings"][FEN "7K/k7/8/8/8/8/8/8 b - -"] 1... Ka6 {[%eval -9]} 1-0"#;
    let dir = with_variant_engine("var racingkings", game);
    install(&dir, &dir.read("engine").replace("a8b8", "a7a8"));
    let out = dir.run("annotate in.pgn --variant all --engine ./engine --judge").ok();
    assert!(out.ends_with("1... Ka6# $4 ( 1... Ka8 ) 1-0\n\n"), "{out}");
}
