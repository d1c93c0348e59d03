//! `extract` and `--strip`. `tests/python` has python-chess and pgn-extract read their output.

use crate::util::{BAD_GAME, Dir, GAME, run, sample};

const HEADER: &str = "[Event \"A \\\"b\\\" \\\\ ]\"]\n\n";
const NOTED: &str = "{Before} 1. e4! {Best [%clk 0:03:00]} {[%eval 0.3]} (1. d4 $2 {Or} (=)) ; line\n%escape\ne5 *\n\n";

#[track_caller]
fn movetext(args: &str, movetext: &str) -> String {
    let out = run(args, format!("{HEADER}{movetext}")).ok();
    out.strip_prefix(HEADER).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn it_writes_what_annotate_would_with_nothing_added() {
    let games = [b"A title\n\n", HEADER.as_bytes(), NOTED.as_bytes(), &sample()].concat();
    let annotated = run("annotate --final-fen", &games).ok();
    let is_added = |line: &&str| line.starts_with("[FinalFEN") || line.starts_with("[PlyCount");
    let expected: String = annotated.split_inclusive('\n').filter(|line| !is_added(line)).collect();
    assert_eq!(run("extract", &games).ok(), expected);
    assert_eq!(run("extract", &expected).ok(), expected);
}

#[test]
fn each_part_can_be_stripped() {
    for (strip, expected) in [
        ("comments", "1. e4 $1 ( 1. d4 $2 ) 1... e5 *"),
        ("commands,nags", "{ Before } 1. e4 { Best } ( 1. d4 { Or } ) { line } %escape 1... e5 *"),
        ("variations,commands", "{ Before } 1. e4 $1 { Best } { line } %escape 1... e5 *"),
        ("comments,variations,nags", "1. e4 e5 *"),
    ] {
        assert_eq!(movetext(&format!("extract --strip {strip}"), NOTED), expected);
    }
    assert_eq!(
        movetext("extract --strip comments,variations --where clock>1", NOTED),
        "1. e4 $1 e5 *"
    );
    let annotated =
        movetext("annotate --strip comments,nags,variations --judge", "1. e4! {[%eval -9]} *");
    assert_eq!(annotated, "1. e4 $4 *");
    assert_eq!(run("extract --strip comments", format!("A title\n\n{GAME}")).ok(), GAME);
}

#[test]
fn a_side_line_that_can_not_be_played_is_stripped_too() {
    let game = "1. e4 (1. Ke3!? $14 {no [%cal Ga1a2]}\n{é}\n; why\nKe6+-) *";
    for (strip, expected) in [
        ("comments", "1. e4 (1. Ke3!? $14 Ke6+-) *"),
        ("nags,commands", "1. e4 (1. Ke3 {no } {é} ; why Ke6 ) *"),
        ("variations", "1. e4 *"),
    ] {
        assert_eq!(movetext(&format!("extract --strip {strip}"), game), expected);
    }
    assert!(!run("extract --strip comments", game).ok().trim_end().contains("\n\n"));
}

#[test]
fn a_rejected_game_is_left_out_or_kept_up_to_its_fault() {
    let dir = Dir::with("in.pgn", [GAME, BAD_GAME, GAME].concat());
    let out =
        dir.run("extract in.pgn --rejects bad.pgn").exits(1, "2 written, 0 filtered, 1 rejected");
    assert_eq!((out, dir.read("bad.pgn")), (GAME.repeat(2), BAD_GAME.into()));
    assert_eq!(
        movetext("extract --on-error keep", "1. e4! {a} (1. d4) e5 2. Ke3 {b} *"),
        "% The game is cut short: it has a fault after these moves. 1. e4 $1 { a } 1... e5 *"
    );
}

#[test]
fn it_chooses_the_games_that_the_games_table_does() {
    let dir = Dir::with("in.pgn", sample().repeat(2));
    let choice =
        "in.pgn --sample 0.7 --seed 3 --unique-by moves --where plies>90 --split a=0.5,b=0.5";
    let keys = |args: &str| dir.run(&format!("games {args} -c game_key")).ok();
    let written = keys(choice).lines().count() - 1;
    let summary = format!("{written} written, {} filtered", 48 - written);
    dir.run(&format!("extract {choice} --games-per-file 10 --resume -o out")).exits(0, &summary);
    for split in ["a", "b"] {
        assert_eq!(
            keys(&format!("out/split={split}")),
            keys(&format!("{choice} --where split='{split}'"))
        );
    }
    let first = dir.read("out/split=a/part-000000.pgn");
    std::fs::remove_file(dir.path("out/split=a/part-000000.pgn")).unwrap();
    dir.run(&format!("extract {choice} --games-per-file 10 --resume -o out")).exits(0, &summary);
    assert_eq!(dir.read("out/split=a/part-000000.pgn"), first);
    dir.run(&format!("extract {choice}")).exits(0, "all sets of --split go to one file");
}
