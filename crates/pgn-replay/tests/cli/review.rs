//! Reviews, from a file's evaluations and from a scripted engine. `tests/python` has Stockfish.

use regex::Regex;

use crate::engine::{install, searches};
use crate::util::{Dir, rows, rows_with, run, run_with};

const GAME: &str = "1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n";
const SCORED: &str = "1. e4 {[%eval 0.3]} e5 {[%eval 0.3]} 2. Qh5 {[%eval -0.4]} Nc6 {[%eval -0.4]} \
    3. Bc4 {[%eval -0.4]} Nf6 {[%eval #1]} 4. Qxf7# 1-0\n";

/// The engine knows three lines before 3... Nf6, and the mate after it. Elsewhere it moves a pawn
/// on the a-file and sees no advantage, but a search of one node sees one for Black after 1. e4.
fn with_engine(games: &str) -> Dir {
    let dir = Dir::with("in.pgn", games);
    let script = r#"#!/bin/sh
line() { echo "info depth 1 multipv $1 score $2 pv $3"; }
while read -r line; do echo "$line" >> log; case $line in
    uci) echo "id name Script"; echo 'option name MultiPV type spin default 1 min 1 max 3'; echo uciok;;
    isready) echo readyok;;
    position*) position=$line;;
    go*) case "$position $line" in
        *2n5/4p2Q/2B1P3*) best=g7g6; line 1 'cp 20' 'g7g6 h5f3 g8f6 f3f6'
            line 2 'cp 5' 'd8e7 g1f3'; line 3 'mate -1' 'g8f6 h5f7';;
        */ppp1pppp/8/3p4/4P3/8/*) best=e4d5; line 1 'cp 300' e4d5;;
        */ppp1pppp/8/3P4/8/*) best=d8d5; line 1 'cp 0' d8d5;;
        *2n2n2/4p2Q/2B1P3*) best=h5f7; line 1 'mate 1' h5f7;;
        */pppppppp/8/8/4P3/*'nodes 1') best=a7a6; line 1 'cp 1234' a7a6;;
        *' w '*) best=a2a3; line 1 'cp 0' a2a3;;
        *) best=a7a6; line 1 'cp 0' a7a6;;
    esac; echo "bestmove $best";;
esac; done
"#;
    install(&dir, script);
    dir
}

/// The movetext on one line, without the marks, and without the comments that only hold a score.
fn read_out(pgn: &str) -> String {
    let text = pgn.lines().filter(|line| !line.starts_with('[') || line.starts_with("[%"));
    let text = text.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    Regex::new(r" \{ \[%eval [^]]*\] \}| \[%review [^]]*\]").unwrap().replace_all(&text, "").into()
}

fn stripped(pgn: &str) -> String {
    run("extract -q --strip review", pgn).clean()
}

#[test]
fn a_fault_gets_its_mark_a_sentence_and_the_better_lines() {
    // The engine's line goes on with 4... Nf6 5. Qxf6, in the middle of an exchange.
    let first = "( 3... g6 4. Qf3 { [%eval -0.20] } )";
    let second = "( 3... Qe7 4. Nf3 { [%eval -0.05] } )";
    let sentence = "{ Blunder (-0.20 to #1). This allows mate in 1. g6 was best. }";
    for (move_as_given, args, expected) in [
        ("Nf6", "--review", format!("Nf6 $4 {sentence} {first}")),
        ("Nf6", "--review --multipv 3", format!("Nf6 $4 {sentence} {first} {second}")),
        ("Nf6!?", "--review", format!("Nf6 $5 {sentence} {first}")),
        ("Nf6 (g6)", "--review --multipv 2", format!("Nf6 $4 {sentence} ( 3... g6 ) {second}")),
        ("Nf6", "--review --review-only side='w'", "Nf6".into()),
        ("Nf6?", "--judge", "Nf6 $2 ( 3... g6 4. Qf3 Nf6 5. Qxf6 )".into()),
        ("Nf6 (g6)", "--judge", "Nf6 $4 ( 3... g6 )".into()),
    ] {
        let dir = with_engine(&GAME.replace("Nf6", move_as_given));
        let out = dir.run(&format!("annotate in.pgn -q --engine ./engine {args}")).clean();
        let expected = format!("1. e4 1... e5 2. Qh5 2... Nc6 3. Bc4 3... {expected} 4. Qxf7# 1-0");
        assert_eq!(read_out(&out), expected, "{args}");
    }
}

#[test]
fn a_line_that_the_engine_ends_in_an_exchange_is_searched_further() {
    let out =
        with_engine("1. e4 d5 2. h3 *").run("annotate in.pgn --engine ./engine --review").ok();
    assert!(read_out(&out).ends_with("( 2. exd5 Qxd5 { [%eval 3.00] } ) *"), "{out}");
}

#[test]
fn a_review_warns_of_what_it_can_not_do() {
    let dir = with_engine(GAME);
    dir.run("annotate in.pgn --engine ./engine --review --review-only ply>99")
        .exits(0, "a move for which it is true");
    dir.run("annotate in.pgn --engine ./engine --review --review-only ply>1 -q -o once.pgn")
        .clean();
    dir.run("annotate once.pgn --review").exits(0, "without --engine there are no new ones");
}

#[test]
fn lines_never_take_a_game_past_the_limit_on_plies() {
    let side_lines = "(d4) ".repeat(32_760);
    let out = with_engine(&GAME.replace("e5", &format!("{side_lines} e5")))
        .run("annotate in.pgn --engine ./engine --review")
        .ok();
    assert!(out.contains("g6 was best") && !stripped(&out).contains("was best"));
}

#[test]
fn side_lines_are_reviewed_on_request_and_no_line_is_added_twice() {
    let dir = with_engine(&GAME.replace("Nf6 4. Qxf7# 1-0", "Qf6 (Nf6) (Nf6 4. Qxf7#) *"));
    let reviewed = |args| {
        read_out(&dir.run(&format!("annotate in.pgn --engine ./engine --review {args}")).ok())
    };
    assert!(!reviewed("").contains("Blunder"));
    let out = reviewed("--variations");
    assert_eq!((out.matches("Blunder").count(), out.matches("( 3... g6").count()), (2, 1), "{out}");
}

#[test]
fn a_files_own_evaluations_are_reviewed_without_an_engine() {
    let out = run("annotate -q --review", SCORED).clean();
    assert!(
        read_out(&out).contains("2. Qh5 $6 { Inaccuracy (+0.30 to -0.40). } 2... Nc6"),
        "{out}"
    );
    // White loses 70 centipawns in four moves, and Black 1,040 in three.
    assert!(out.contains("[WhiteACPL \"18\"]\n[BlackACPL \"347\"]") && !out.contains("Annotator"));
    run("annotate --review", GAME).exits(0, "no value for --review");
}

#[test]
fn a_second_review_replaces_the_first_and_strip_takes_it_out() {
    let long = "word ".repeat(40);
    let game = GAME
        .replace("e4", &format!("e4 {{{long}}} (d4 $1)"))
        .replace("Nf6 4. Qxf7# 1-0", "Nf6 1/2-0");
    for (tags, extra) in [
        ("", ""),
        ("[Annotator \"A coach\"]\n", "--fen=plain"),
        ("[Event \"?\"]\n", "--fen --variations --final-fen"),
    ] {
        let dir = with_engine(&format!("{tags}\n{game}"));
        let review = |input, limit| {
            dir.run(&format!(
                "annotate {input} -q --engine ./engine --review --multipv 2 {limit} {extra}"
            ))
            .ok()
        };
        let quick = review("in.pgn", "--nodes 1");
        let deep = review("in.pgn", "--nodes 9");
        assert!(quick.contains("1. e4 $4") && !deep.contains("1. e4 $4"));
        assert_eq!(deep.contains("[Annotator \"Script, 9 nodes\"]"), !tags.contains("coach"));
        dir.write("quick.pgn", &quick);
        assert_eq!(review("quick.pgn", "--nodes 9"), deep);
        let evaluated =
            dir.run(&format!("annotate in.pgn -q --engine ./engine --nodes 9 {extra}")).ok();
        assert!(stripped(&deep).split_whitespace().eq(evaluated.split_whitespace()));
    }
}

#[test]
fn what_a_person_has_changed_or_copied_is_theirs() {
    let reviewed = with_engine(GAME).run("annotate in.pgn --engine ./engine --review").ok();
    let reviewed = reviewed.replace("\n[%", " [%").replace("\n{", " {").replace("\n(", " (");
    let sentence = Regex::new(r"(?s)\{\s+Blunder.*?\}").unwrap().find(&reviewed).unwrap().as_str();
    let words = "Blunder (-0.20 to #1). This allows mate in 1. g6 was best.";
    for (old, new, kept) in [
        ("Blunder", "Look: Blunder", "Nf6 { Look: } 4. Q"),
        (
            "was best.",
            "was good.",
            &*format!("Nf6 $4 {{ {} }} 4. Q", words.replace("best", "good")),
        ),
        ("was best.", "was best. Look! [%cal Gg7g6]", "Nf6 { Look! [%cal Gg7g6] } 4. Q"),
        ("was best. [%review ", "was\u{a0}best.\u{a0}[%review\u{a0}", "3... Nf6 4. Q"),
        ("$4", "$2", "Nf6 $2 4. Q"),
        ("Qf3", "Qf3 $1", "( 3... g6 4. Qf3 $1 )"),
        ("Qf3", "Qf3 { Again. }", "( 3... g6 4. Qf3 { Again. } )"),
        ("Qf3", "Qf3 { [%csl Rf7] }", "( 3... g6 4. Qf3 { [%csl Rf7] } )"),
        ("Qf3", "Qd1", "( 3... g6 4. Qd1 )"),
        ("3... g6", "3... g6 ( Qf6 )", "( 3... g6 ( 3... Qf6 ) 4. Qf3 )"),
        ("1. e4", &format!("1. e4 $4 {sentence}"), &format!("1. e4 $4 {{ {words} }}")),
        ("1. e4", "1. e4 { My own words [%review 1,3,0,abcdef] }", "1. e4 { My own words }"),
    ] {
        let out = read_out(&stripped(&reviewed.replacen(old, new, 1)));
        assert!(out.contains(kept), "{new}: {out}");
    }
    let edited = stripped(&reviewed.replace("Script", "A coach and Script"));
    assert!(edited.starts_with("[Annotator \"A coach and Script, 100000 nodes\"]\n\n"), "{edited}");
    let repeated = reviewed.replace("[Annotator", "[Annotator \"A coach\"]\n[Annotator");
    assert!(stripped(&repeated).contains("A coach"));
    let foreign = "[WhiteACPL \"12\"]\n\n1. e4 { Mine [%review 9,1,0,abcdef] } *\n\n";
    assert_eq!(stripped(foreign), foreign);
}

/// Users have stored reviews like this one. They must be recognised for ever.
#[test]
fn a_review_of_each_version_is_taken_out() {
    let stored = include_str!("../stored/review-1.pgn");
    let out = run("annotate -q --strip review", stored).clean();
    assert!(out.starts_with("1. e4"), "{out}");
    assert_eq!(read_out(&out), "1. e4 1... e5 2. Qh5 2... Nc6 3. Bc4 3... Nf6 4. Qxf7# 1-0");
}

#[test]
fn several_lines_fill_the_lists_and_are_cached_apart_from_one() {
    let dir = with_engine(GAME);
    let row = |args: &str| {
        let columns = "best_line,best_movetext,top_moves,top_cps,top_mates,move_rank";
        let job = format!(
            "in.pgn -q --engine ./engine --cache c.db --plies 6 --no-header -c {columns} {args}"
        );
        (dir.run(&job), searches(&dir))
    };
    let best = "g7g6 h5f3 g8f6 f3f6,3... g6 4. Qf3 Nf6 5. Qxf6";
    for searched in [1, 0] {
        let (run, count) = row("--multipv 3 --verbatim");
        assert_eq!(
            (run.clean(), count),
            (format!("{best},g7g6 d8e7 g8f6,-20 -5 -,- - 1,3\n"), searched)
        );
        let (run, count) = row("--engine-option MultiPV=3 --verbatim");
        assert_eq!((run.exits(0, "--multipv"), count), (format!("{best},g7g6,-20,-,\n"), searched));
    }
    let mirrored = row("--multipv 2 --mirror").0.clean();
    assert!(
        mirrored.starts_with("g2g3 h4f6 g1f3 f6f3,3. g3 Qf6 4. Nf3 Qxf3,g2g3 d1e2,20 5,"),
        "{mirrored}"
    );
    row("--multipv 4").0.exits(2, "from 1 to 3");
    row("--multipv 2 --engine-option multipv=2").0.exits(2, "leave that out");
}

#[test]
fn games_and_extract_search_only_the_games_that_they_need() {
    let dir = with_engine(&format!("[Event \"A\"]\n{GAME}\n[Event \"B\"]\n1. d4 d5 *\n"));
    let out = dir
        .run("games in.pgn --engine ./engine --where event='B' -c white_acpl,black_accuracy")
        .ok();
    assert_eq!((&*out, searches(&dir)), ("white_acpl,black_accuracy\n0,100\n", 3));
    let out = dir.run("extract in.pgn --engine ./engine --where black_acpl>100").ok();
    assert_eq!(out, format!("[Event \"A\"]\n\n{GAME}\n"));
}

#[test]
fn the_engine_is_told_of_repetitions_and_a_high_clock() {
    let shuffle = "Nf3 Nf6 Ng1 Ng8 ";
    let start = "position fen rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";
    let once = "g1f3 g8f6 f3g1 f6g8";
    let late = "[FEN \"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 96 70\"]\n";
    for (game, ply, told) in [
        (format!("{shuffle} *"), 0, Some(format!("{start} 0 1"))),
        (format!("{shuffle} *"), 4, Some(format!("{start} 0 1 moves {once}"))),
        (format!("{shuffle}{shuffle} e4 *"), 8, Some(format!("{start} 0 1 moves {once} {once}"))),
        (format!("{shuffle}{shuffle} *"), 8, None),
        (format!("{late}{shuffle} *"), 0, Some(format!("{start} 96 1"))),
        (format!("{late}{shuffle} *"), 4, None),
    ] {
        let dir = with_engine(&game);
        let out =
            dir.run(&format!("in.pgn --engine ./engine --start --plies {ply} -c eval_cp")).ok();
        let sent =
            dir.read("log").lines().find(|line| line.starts_with("position")).map(str::to_owned);
        assert_eq!((&*out, sent), ("eval_cp\n0\n", told), "{game}");
    }
}

#[test]
fn an_ended_game_needs_no_evaluation_and_a_gap_leaves_no_accuracy() {
    let stalemate = "[FEN \"7k/8/6K1/8/8/8/8/5Q2 w - - 0 1\"]\n{[%eval #1]} 1. Qf7 1/2-1/2";
    assert_eq!(rows("-c win_percent,cp_loss", stalemate), "50,1000");
    assert_eq!(rows("-c cp_loss", SCORED), "0 0 70 0 0 1040 0");
    let percent = ["-c", "x=round(win_percent_before, 1)"];
    assert_eq!(rows_with("--plies ..2 --mirror", &percent, SCORED), "51.4 47.2");
    let gap = run_with(
        "games --no-header -c game,white_accuracy",
        &[],
        SCORED.replacen("{[%eval 0.3]}", "", 1),
    );
    assert_eq!(gap.exits(0, "an [%eval] after every move"), "1,\n");
}

#[test]
fn an_interrupted_run_says_what_became_of_its_searches() {
    for (args, advice) in
        [("", "with --cache FILE they would have been"), ("--cache c.db", "saved in c.db")]
    {
        let dir = with_engine(GAME);
        install(&dir, &dir.read("engine").replace("go*) case", "go*) touch begun; sleep 60; case"));
        let args = format!("annotate in.pgn --engine ./engine --review {args}");
        let child = dir.command(&args.split_whitespace().collect::<Vec<_>>()).spawn().unwrap();
        while !dir.path("begun").exists() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let pid = rustix::process::Pid::from_child(&child);
        rustix::process::kill_process(pid, rustix::process::Signal::TERM).unwrap();
        let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(said.contains(advice), "{said}");
    }
}

#[test]
fn a_folder_needs_tables_and_a_damaged_one_gets_one_warning() {
    let dir =
        Dir::with("in.pgn", "[FEN \"7k/8/8/8/8/8/6Q1/K7 w - - 0 1\"]\n1. Qg3 Kh7 2. Qg7+ Kxg7 *\n");
    dir.write("tables/notes.txt", "");
    dir.run("in.pgn -c wdl --syzygy tables").exits(2, "no Syzygy tables");
    dir.run("in.pgn -c wdl --syzygy gone").exits(2, "gone");
    dir.run("in.pgn -c wdl").exits(0, "wdl is empty without --syzygy");
    for len in [80, 81] {
        dir.write("tables/KQvK.rtbw", vec![7; len]);
        let run = dir.run("in.pgn -q -c ply,wdl,dtz --no-header --syzygy tables");
        assert_eq!(
            (run.err.lines().count(), run.err.contains("KQvK.rtbw")),
            (1, true),
            "{}",
            run.err
        );
        assert_eq!(run.ok(), "1,,\n2,,\n3,,\n4,0,0\n");
    }
}
