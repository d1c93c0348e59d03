//! The engine cache: what it tells apart, and the versions that users have stored.

use super::*;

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
        include_str!("../../stored/cache-1.sql"),
        include_str!("../../stored/cache-2.sql"),
        include_str!("../../stored/cache-3.sql"),
    ] {
        let dir = Dir::with("in.pgn", GAME);
        install(&dir, include_str!("../../stored/engine.sh"));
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
    install(&dir, include_str!("../../stored/engine.sh"));
    let database = rusqlite::Connection::open(dir.path("cache.db")).unwrap();
    database.execute_batch(include_str!("../../stored/cache-3.sql")).unwrap();
    let out = dir
        .run("in.pgn --engine ./engine -c top_moves,eval_mate_before --plies 2 --cache cache.db");
    assert_eq!(out.ok(), "top_moves,eval_mate_before\na8b8 a7a6,-7\na8b8,-8\n");
}
