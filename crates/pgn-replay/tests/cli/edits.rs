//! `--set-tag`, `--drop-tag`, `--comment`, `--nag` and `--cut`.

use crate::util::{Dir, rows, run_with};

const GAME: &str = "[White \"N.\"]\n[Black \"South\"]\n[Date \"2020-03-04\"]\n[Result \"1-0\"]\n\n\
    1. e4 {Best by test} e5 $2 (1... c5 {[%clk 0:01:00] Sharp} 2. Nf3 d6) 2. Nf3 Nc6 1-0\n";

/// The tags and the movetext that `extract` writes, each on one line.
#[track_caller]
fn edited(args: &[&str], pgn: &str) -> (String, String) {
    let out = run_with("extract", args, pgn).clean();
    let (tags, moves) = out.split_once("\n\n").unwrap();
    (tags.replace('\n', ""), moves.split_whitespace().collect::<Vec<_>>().join(" "))
}

#[test]
fn a_tag_is_set_in_its_place_or_last_and_null_leaves_it() {
    let args = [
        "--set-tag=white=CASE WHEN white = 'N.' THEN 'North' END",
        "--set-tag=Black=CASE WHEN black = 'N.' THEN 'North' END",
        "--set-tag=Was=white",
        "--set-tag=Date=date",
        "--set-tag=Knights=1",
        "--set-tag=Knights=count(*) FILTER (WHERE piece = 'N')",
    ];
    assert_eq!(
        edited(&args, GAME).0,
        r#"[White "North"][Black "South"][Date "2020.03.04"][Result "1-0"][Was "N."][Knights "2"]"#
    );
}

#[test]
fn a_dropped_tag_can_be_read_and_set_again() {
    let args = ["--drop-tag", "date, WHITE", "--drop-tag=Black", "--set-tag=Black=white"];
    assert_eq!(edited(&args, GAME).0, r#"[Result "1-0"][Black "N."]"#);
    let out = run_with("annotate --opening --drop-tag ECO", &[], GAME).clean();
    assert!(out.contains("[Opening ") && !out.contains("[ECO ") && !out.contains("%fen"), "{out}");
    // Nothing would be left that is read as a game.
    let out = run_with("extract --cut 0 --drop-tag White,Black,Date,Result", &[], GAME).clean();
    assert_eq!(out, "[Result \"1-0\"]\n\n1-0\n\n");
}

#[test]
fn a_column_of_a_table_is_one_tag_in_either_spelling() {
    let table = "white,black_elo,final_fen,moves\nNorth,2000,x,e4\n";
    let tags = |args: &[&str]| edited(&[args, &["--input-format=csv"]].concat(), table).0;
    for name in ["BlackElo", "black_elo"] {
        assert_eq!(tags(&["--drop-tag", name, "--drop-tag=FinalFEN"]), r#"[White "North"]"#);
        let set = format!("--set-tag={name}=1");
        assert_eq!(
            tags(&[&set, "--set-tag=FinalFEN=2"]),
            r#"[White "North"][BlackElo "1"][FinalFEN "2"]"#
        );
    }
}

#[test]
fn the_closing_token_follows_a_result_that_is_set() {
    let (tags, moves) = edited(&["--set-tag", "Result='1/2'"], GAME);
    assert!(tags.ends_with("[Result \"1/2-1/2\"]") && moves.ends_with("Nc6 1/2-1/2"), "{moves}");
    let out =
        run_with("extract --set-tag Result=white", &[], GAME).exits(0, "the result 'N.' is not");
    assert!(out.contains("[Result \"1-0\"]"));
}

#[test]
fn notes_are_added_once() {
    let args =
        ["--nag=CASE WHEN side = 'b' THEN 2 END", "--comment=CASE WHEN ply < 3 THEN san END"];
    assert_eq!(
        edited(&args, GAME).1,
        "1. e4 { e4 } { Best by test } 1... e5 $2 { e5 } ( 1... c5 { [%clk 0:01:00] Sharp } 2. Nf3 d6 ) \
         2. Nf3 Nc6 $2 1-0"
    );
    let once = run_with("extract --variations", &args, GAME).clean();
    assert!(once.contains("c5 $2 { c5 }") && once.contains("d6 $2"), "{once}");
    assert_eq!(run_with("extract --variations", &args, &once).clean(), once);

    let unchanged = edited(&[], GAME);
    assert_eq!(edited(&["--comment=comment", "--nag=nags[1]", "--variations"], GAME), unchanged);
    let again =
        edited(&["--comment=comment", "--nag=nags[1]", "--strip=comments,nags,variations"], GAME);
    assert_eq!(again.1, "1. e4 { Best by test } 1... e5 $2 2. Nf3 Nc6 1-0");
}

#[test]
fn text_stays_text() {
    let long = format!("{} % [Event \"x\"] {}", "word ".repeat(13), "[a ".repeat(40));
    for text in
        ["} 2. d4 {", "\"]\n\n[Event \"x\"]\n\n1. d4 *", "ends in \\", "\0\x1a\r; % (", &long]
    {
        let literal = format!("'{}'", text.replace('\0', ""));
        let args = [format!("--set-tag=Note={literal}"), format!("--comment={literal}")];
        let out = run_with("extract", &[&args[0], &args[1]], GAME).clean();
        assert_eq!(rows("games -c white,moves", &out), "N.,e2e4 e7e5 g1f3 b8c6", "{out}");
        let read = run_with("games -c tag:Note --format jsonl", &[], &out).clean();
        let read: serde_json::Value = serde_json::from_str(&read).unwrap();
        assert_eq!(read["tag:Note"], text.replace('\0', "").replace(char::is_control, " "));
    }
}

#[test]
fn a_bad_constant_is_refused_and_a_bad_value_is_a_warning() {
    for (arg, saying) in [
        ("--nag=0", "the NAG 0 is not from 1 to 255"),
        ("--nag=200 + 56", "the NAG 256"),
        ("--nag=san", "expected an integer"),
        ("--set-tag=A B=1", "a tag's name has only"),
        ("--set-tag==1", "a tag's name has only"),
        ("--set-tag=White", "expected NAME=EXPR"),
        ("--set-tag=fen='x'", "neither set nor dropped"),
        ("--drop-tag=Site,Variant", "neither set nor dropped"),
        ("--set-tag=Move=san", "has a value for each ply"),
        ("--set-tag=Result='won'", "the result 'won'"),
        ("--set-tag=Result=1-0", "if it is text, write '1-0'"),
        ("--comment=Good move", "if it is text, write 'Good move'"),
    ] {
        assert_eq!(run_with("extract", &[arg], GAME).exits(2, saying), "");
    }
    run_with("extract --set-tag Date=2026-03-14", &[], GAME).exits(0, "is the number 2009");
    let out = run_with("extract --nag ply*100", &[], GAME)
        .exits(0, "game 1: warning: the NAG 300 is not");
    assert!(out.contains("e4 $100") && out.contains("$200") && !out.contains("$300"), "{out}");
}

#[test]
fn the_text_that_is_added_to_a_game_is_bounded() {
    let pgn = format!("[Long \"{}\"]\n\n1. e4 e5 2. Nf3 Nc6 *\n", "word ".repeat(600_000));
    let out = run_with("extract --comment tag:Long", &[], pgn).exits(0, "left out from ply 3");
    assert_eq!(out.matches('{').count(), 2);
}

#[test]
fn a_cut_ends_every_line_and_mends_the_tags_about_the_end() {
    let cut = |args: &[&str]| edited(args, GAME).1;
    assert_eq!(cut(&["--cut=1"]), "1. e4 { Best by test } 1-0");
    assert_eq!(
        cut(&["--cut=9", "--cut=3", "--strip=comments"]),
        "1. e4 e5 $2 ( 1... c5 2. Nf3 ) 2. Nf3 1-0"
    );
    assert_eq!(cut(&["--cut=4"]), cut(&[]));
    let (tags, moves) =
        edited(&["--cut=1", "--set-tag=Was=plies"], "[PlyCount \"2\"]\n\n1. e4 e5 * {Late}\n");
    assert_eq!((&*tags, &*moves), (r#"[PlyCount "1"][Was "2"]"#, "1. e4 *"));
    let out = run_with("annotate --final-fen --cut 1", &[], GAME).clean();
    assert!(
        out.contains("[FinalFEN \"rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1\"]")
    );
}

#[test]
fn a_cut_mends_the_tags_that_a_table_gives_about_the_end() {
    let fen = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1";
    let table = |plies| format!("moves,plies,ply_count,final_fen\ne4 e5,{plies},2,old\n");
    let tags = |plies| format!(r#"[plies "{plies}"][PlyCount "1"][FinalFEN "{fen}"]"#);
    assert_eq!(edited(&["--cut=1"], &table(2)).0, tags(1));
    // This column is not the length of the game, so it stays.
    assert_eq!(edited(&["--cut=1"], &table(7)).0, tags(7));
    // The table may have been turned into PGN first.
    let pgn = "[plies \"2\"]\n[final_fen \"old\"]\n\n1. e4 e5 *\n";
    assert_eq!(edited(&["--cut=1"], pgn).0, format!(r#"[plies "1"][final_fen "{fen}"]"#));
}

#[test]
fn a_resumed_run_must_edit_in_the_same_order() {
    let dir = Dir::with("in.pgn", GAME);
    let run =
        |edits| dir.run(&format!("extract in.pgn -q --games-per-file 1 --resume -o out {edits}"));
    run("--nag 1 --nag 14").clean();
    run("--nag 14 --nag 1").exits(2, "the options differ");
}
