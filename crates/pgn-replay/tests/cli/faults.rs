use serde_json::json;

use crate::util::{BAD_GAME, Dir, GAME, run};

#[test]
fn a_fault_reads_like_a_compilers() {
    let run = run("-q", [GAME, "[Event \"B\"]\r\n\r\n1. d4 d5\r\n2.c4 2...Nf3 *"].concat());
    let fen = "rnbqkbnr/ppp1pppp/8/3p4/2PP4/8/PP2PPPP/RNBQKBNR b KQkq - 0 2";
    assert_eq!(
        run.err,
        format!("in.pgn:8: game 2: 2... Nf3: no black knight can reach f3 (FEN {fen})\n")
    );
}

#[test]
fn control_characters_are_escaped() {
    let run = run("-q", "[Variant \"\x1b]0;x\x07\u{202e}\"]\n\n1. e4 *");
    assert_eq!(
        run.err,
        "in.pgn:1: game 1: the variant \\u{1b}]0;x\\u{7}\\u{202e} is not supported\n"
    );
}

#[test]
fn rejects_and_the_report_account_for_every_game() {
    let dir = Dir::with("in.pgn", ["Round one\n\n", GAME, BAD_GAME, GAME, BAD_GAME].concat());
    let out = dir
        .run("check in.pgn --rejects bad.pgn --report report.json")
        .exits(1, "4 games read: 2 sound");
    assert_eq!(out, "");
    assert_eq!(dir.read("bad.pgn"), BAD_GAME.repeat(2));
    let report = dir.json("report.json");
    assert_eq!(report["games"], json!({ "read": 4, "written": 2, "filtered": 0, "rejected": 2 }));
    let faults = report["faults"].as_array().unwrap().iter();
    let places: Vec<_> =
        faults.map(|fault| json!([fault["line"], fault["game"], fault["kind"]])).collect();
    assert_eq!(
        json!(places),
        json!([[1, null, "not_a_game"], [9, 2, "illegal_move"], [17, 4, "illegal_move"]])
    );
}

#[test]
fn a_flood_is_summed_up_and_the_report_has_it_all() {
    let dir = Dir::with("in.pgn", BAD_GAME.repeat(3000));
    let run = dir.run("in.pgn --report report.json");
    assert_eq!(run.err.lines().count(), 22);
    run.exits(1, "illegal move: 3,000 games rejected");
    assert_eq!(dir.json("report.json")["faults"].as_array().unwrap().len(), 3000);
}

#[test]
fn stop_ends_at_the_first_fault_in_input_order() {
    let input = [GAME.repeat(200), BAD_GAME.into()].concat().repeat(5);
    let out =
        run("--on-error stop -j4 --chunk-bytes 50 --no-header", input).exits(1, "201 games read");
    assert_eq!(out.lines().count(), 600);
}

#[test]
fn check_warns_of_side_lines() {
    run("check", "1. e4 (1. d4 Ke7) e5 *").exits(0, "warning: in a side line: 1... Ke7");
    run("check", "1. Nf3 (1... Nc3) e5 *").exits(0, "the number is Black's");
}

#[test]
fn doubtful_games_are_rejected() {
    for (text, cause) in [
        ("1. e4 e5 2. Nxf3 *", "nothing to capture"),
        ("1. e4 e5 1-0 2. Nf3", "follows the result"),
        ("[Event \"A\"]\n\n11. e4 e5 *", "no FEN tag"),
        ("1. e4 e5) 2. Nf3 *", "closes no variation"),
        ("1. e4 {good e5 2. Nf3 Nc6 {also} 3. d4 *", "comment is never closed"),
        ("{Intro 1. e4 e5 {also} 2. d4 *", "comment is never closed"),
        ("[FEN \"8/8/8/8/8/8/8/K6k w - -\"]\n[FEN \"8/8/8/8/8/8/8/1K5k w - -\"]\n*", "disagree"),
        ("1. e4 f5 2. Qh5+ -- *", "check"),
    ] {
        assert_eq!(run("--no-header", text).exits(1, cause), "", "{text}");
    }
}

#[test]
fn what_may_be_damage_is_never_passed_over_in_silence() {
    run("", "1. e4 e5 2. Nf3 Nc6 3. Bb5 a6 5. O-O *").exits(0, "moves may be missing");
    run("", "1. e4 e5 2. Nf3").exits(0, "may be truncated");
    run("", [GAME, "\0\0\0\0\n\n", GAME].concat()).exits(1, "binary data");
}
