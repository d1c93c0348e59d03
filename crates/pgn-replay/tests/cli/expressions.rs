//! `--where`, computed columns and `--unique-by`. `tests/python` compares their values with DuckDB's.

use crate::util::{BAD_GAME, Dir, GAME, rows, rows_with, run, run_with, sample};

const RATED: &str =
    "[WhiteElo \"2100\"]\n[BlackElo \"1450\"]\n\n1. e4 d5 2. exd5 Qxd5 3. Nc3 Qe5+ 1-0\n\n";

#[test]
fn a_computed_column_stands_among_the_others_and_can_be_used_again() {
    let columns = "san, band = elo//100,\"a, b\"=least(band, 20)||',',elo=elo+1,next=elo,list=sans";
    let out = run_with("--plies ..2 --format jsonl -c", &[columns, "--where", "BAND > 20"], RATED)
        .clean();
    let sans = r#"["e4","d5","exd5","Qxd5","Nc3","Qe5+"]"#;
    assert_eq!(
        out,
        format!(r#"{{"san":"e4","band":21,"a, b":"20,","elo":2101,"next":2100,"list":{sans}}}"#)
            + "\n"
    );
    run_with("-c elo=elo//100 --where elo>20", &[], RATED).exits(0, "'elo' is the built-in column");
}

#[test]
fn computed_text_is_guarded_and_json_has_no_infinity() {
    let game = "[White \"SUM(A1)\"]\n\n1. e4 *";
    assert_eq!(
        rows_with(
            "-c",
            &["f='=' || white,i=ply/0,n=0/0,big=1e300,over=9223372036854775807+ply"],
            game
        ),
        "'=SUM(A1),inf,nan,1e300,"
    );
    assert_eq!(rows("--format jsonl -c i=-ply/0", game), r#"{"i":null}"#);
}

#[test]
fn a_condition_comes_after_plies_and_before_sample_unique_and_limit() {
    assert_eq!(rows_with("-c san --plies 4.. --where", &["captured IS NOT NULL"], RATED), "Qxd5");
    assert_eq!(rows("-c ply --where -ply<-4 --where is_check", RATED), "6");
    assert_eq!(rows("-c game,ply --unique --where game+ply>3", GAME.repeat(3)), "1,3 2,2 3,1");
    assert_eq!(rows("-c game --limit 2 --where is_check", [GAME, RATED].concat().repeat(3)), "2 4");
    let sampled = rows("-c ply --sample 0.1", sample());
    let odd: Vec<_> =
        sampled.split(' ').filter(|ply| ply.parse::<u32>().unwrap() % 2 == 1).collect();
    assert_eq!(rows("-c ply --sample 0.1 --where ply%2=1", sample()), odd.join(" "));
    run("--where is_check", [GAME, RATED].concat()).exits(0, "1 written, 1 filtered");
}

#[test]
fn each_condition_on_games_needs_one_ply_of_the_main_line() {
    let games = [RATED, "[Event \"C\"]\n\n1. e4 f5 (1... d5 2. Bb5+) 2. exf5 *\n\n"].concat();
    for (conditions, chosen) in [
        (&["--where", "is_check"][..], "1"),
        (&["--where", "is_check AND captured = 'P'"], ""),
        (&["--where", "is_check", "--where", "captured = 'P'"], "1"),
        (&["--where", "san IS NULL"], ""),
        (&["--where", "plies = 3 AND line > 1"], "2"),
    ] {
        assert_eq!(rows_with("games -c game", conditions, &games), chosen, "{conditions:?}");
        let written = run_with("extract", conditions, &games).clean();
        assert_eq!(written.contains("[Event \"C\"]"), chosen == "2", "{conditions:?}");
    }
}

#[test]
fn what_needs_only_tags_decides_before_a_bad_move_is_seen() {
    let bad = format!("[Result \"0-1\"]\n[WhiteElo \"1500\"]\n{BAD_GAME}");
    for (condition, status) in [
        ("white_elo > 2000 AND ply > 1", 0),
        ("(white_elo > 2000 AND ply > 1) OR (tag:Event = 'A' AND is_check)", 0),
        ("NOT (white_score = 0 OR eco = 'A00')", 0),
        ("game > 1 OR file = 'other' OR speed = 'blitz' OR date > '2020-01-01'", 0),
        ("white_elo > 2000 OR ply > 1", 1),
        ("NOT (white_elo > 2000 AND ply > 1)", 1),
    ] {
        for command in ["", "games", "extract", "annotate", "check"] {
            assert_eq!(
                run_with(command, &["--where", condition], &bad).status,
                status,
                "{command} {condition}"
            );
        }
    }
    // With no tag, the closing token gives the result.
    assert_eq!(
        rows_with(
            "games -c game --where",
            &["result = '1-0' AND white_elo > 0"],
            [RATED, BAD_GAME].concat()
        ),
        "1"
    );
    run("--where white_elo>0", "[WhiteElo \"high\"]\n\n1. e4 *").exits(0, "can't be read");
}

/// A condition is worked out in stages, and on material only where that changes. A column is not.
#[test]
fn a_condition_keeps_the_rows_at_which_the_same_column_is_true() {
    let side_lines =
        "1. e4 {a} d5 2. exd5 (2. e5 f5 3. exf6 (3. d4)) (2. d4) Qxd5 (2... c6) 3. Nc3 Qd8 *\n\n";
    let games = [side_lines.as_bytes(), &sample()].concat();
    let listed = Dir::new().run("columns").clean();
    let names = listed
        .lines()
        .filter(|line| line.starts_with("  "))
        .filter_map(|line| line.split_whitespace().next());
    // No column may read a move that is not yet replayed.
    let always: Vec<_> = names
        .filter(|name| {
            !["best_", "top_", "move_rank", "wdl", "dtz", "in_book", "is_novelty"]
                .iter()
                .any(|start| name.starts_with(start))
        })
        .map(|name| format!("{name} IS NULL IS NOT NULL"))
        .collect();
    for condition in [
        "piece_count % 2 = 0",
        "material_before IS DISTINCT FROM 0",
        "pieces != pieces_before OR white_elo = 1800",
        &format!("ply = 3 AND {}", always.join(" AND ")),
    ] {
        let args = "--start --variations --split a=1 -c game,variation,ply";
        let all = rows_with(args, &["-c", &format!("holds={condition}")], &games);
        let expected: Vec<_> = all.split(' ').filter_map(|row| row.strip_suffix(",true")).collect();
        assert_eq!(
            rows_with(args, &["--where", condition], &games),
            expected.join(" "),
            "{condition}"
        );
        assert!(!expected.is_empty());
    }
}

#[test]
fn a_mistake_is_shown_in_its_place_before_any_input_is_read() {
    for (option, before, after, saying) in [
        ("--where", "ply > 1 AND ", "elos > 2000", "did you mean 'elo'?"),
        ("--where", "", "lenght(san) > 2", "did you mean 'length'?"),
        ("--where", "speed = ", "\"rapid\"", "single quotes"),
        ("--where", "tag:WhiteElo > ", "2000", "expected text"),
        ("--where", "", "ply + 1", "expected true or false"),
        ("--where", "ply ", "== 1", "write = for =="),
        ("--where", "ply", "--1 > 0", "comment"),
        ("--where", "1 < ply ", "< 9", "chained"),
        ("--where", "ply IN (", "SELECT 1)", "expected a value"),
        ("--where", "date > ", "'2025'", "expected a date"),
        ("--where", "white = ", "'é", "never closed"),
        ("--where", "", "moves = 'e4'", "list_contains"),
        ("--where", "", "round(1, 2, 3) = 1", "takes 1 or 2 arguments"),
        ("--where", "regexp_matches(white, ", r"'(a)\1')", "backreferences"),
        ("--where", "regexp_matches(white, ", "black)", "single quotes"),
        ("--where", "has(", "white, '8/8/8/8/8/8/8/8')", "expected a FEN"),
        ("--where", "has(fen, ", "'8/8')", "eight ranks"),
        ("--where", "ply = ", "9223372036854775808", "64 bits"),
        ("-c", "fen,band=elo//100,next=", "bnad+1", "did you mean 'band'?"),
        ("--unique-by", "x=(ply", "", "expected )"),
        ("--template", "{fen} {", "evl_cp}", "did you mean 'eval_cp'?"),
        ("--template", "{fen} ", "{ply", "write {{"),
        ("--template", "{fen}", "} ", "write }}"),
    ] {
        let run = Dir::new().pipe(&["missing.pgn", option, &format!("{before}{after}")], b"");
        let place = format!("\n  {before}{after}\n  {}^\n", " ".repeat(before.chars().count()));
        assert!(run.err.ends_with(&place), "{}", run.err);
        run.exits(2, saying);
    }
    run("games -c x=ply+1", GAME).exits(2, "a game can't have it");
    run("-c elo//100", GAME).exits(2, "give it a name");
    run("-c split=1 --split a=1 --games-per-file 1 -o out", GAME).exits(2, "another name");
    run("--where split='a'", GAME).exits(0, "empty without --split");
    run("--unique --unique-by san", GAME).exits(2, "only one");
}

#[test]
#[cfg_attr(windows, ignore = "a command line on Windows holds at most 32,767 characters")]
fn what_is_too_deep_or_too_long_is_refused() {
    let doubling: Vec<_> = (1..40).map(|n| format!("c{n}=c{0}||c{0}", n - 1)).collect();
    for (option, text, saying) in [
        ("--where", "(".repeat(50_000), "nested deeper"),
        ("--where", "NOT ".repeat(20_000), "nested deeper"),
        ("--where", "- ".repeat(20_000), "nested deeper"),
        ("--where", "CASE ".repeat(10_000), "nested deeper"),
        ("--where", format!("{}1 > 0", "1+".repeat(40_000)), "nested deeper"),
        ("--where", format!("ply{}", " IS NULL".repeat(10_000)), "nested deeper"),
        ("--where", format!("white = '{}'", "é".repeat(50_000)), "longer than"),
        ("--where", format!("white LIKE '{}'", "%a".repeat(501)), "longer than"),
        ("--where", "regexp_matches(white, '(a{999}){999}')".into(), "size limit"),
        ("--where", ["regexp_matches(san, 'a')"; 300].join(" OR "), "too large"),
        ("--template", "{fen}".repeat(20_001), "longer than"),
        ("-c", format!("c0=white,{}", doubling.join(",")), "too large"),
    ] {
        run_with(option, &[&text], GAME).exits(2, saying);
    }
    let many = (0..5000).map(|ply| format!("ply = {}", 3 + ply)).collect::<Vec<_>>().join(" OR ");
    let deep = format!("{}ply{} = 3", "abs(".repeat(97), ")".repeat(97));
    assert_eq!(rows_with("-c ply --where", &[&many, "--where", &deep], GAME), "3");
}

#[test]
fn unique_by_is_the_same_for_any_threads_and_has_the_memory_limit() {
    let games = sample().repeat(2);
    for (args, same) in [
        ("--unique-by epd", "--unique"),
        ("--unique-by speed,san", "--unique-by san,x=lower(speed)"),
    ] {
        let many_chunks = rows(&format!("{args} -j4 --chunk-bytes 999"), &games);
        assert_eq!(many_chunks, rows(&format!("{same} -j1"), &games));
    }
    assert_eq!(rows("games -c game --unique-by moves", [GAME, RATED, GAME].concat()), "1 2");
    // Neither an absent value and an empty one, nor `ab`, `` and `a`, `b`, are the same.
    let tags = ["[A \"ab\"][B \"\"]", "[A \"a\"][B \"b\"]", "[A \"ab\"]", "[A \"ab\"]"];
    assert_eq!(
        rows(
            "games -c game --unique-by tag:A,tag:B",
            tags.map(|tags| format!("{tags}\n*\n\n")).concat()
        ),
        "1 2 3"
    );
    run("--unique-by fen --unique-memory 1K", &games).exits(2, "memory limit of 1.00 KiB");
}

#[test]
fn a_resumed_run_needs_the_same_expressions_and_gives_the_same_parts() {
    let dir = Dir::with("in.pgn", sample());
    let run = |text: &str| {
        let columns = format!("ply,text='{text}'");
        let args = "in.pgn --where ply>3 --unique-by san --games-per-file 9 --resume -o out -c";
        dir.pipe(&args.split(' ').chain([&*columns]).collect::<Vec<_>>(), b"")
    };
    run("a, b").ok();
    let last = dir.read("out/part-000002.csv");
    std::fs::remove_file(dir.path("out/part-000002.csv")).unwrap();
    run("a,b").exits(2, "the options differ");
    run("a, b").ok();
    assert_eq!(dir.read("out/part-000002.csv"), last);
}
