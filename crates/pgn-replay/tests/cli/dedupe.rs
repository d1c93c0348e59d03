//! The rules of `--dedupe`, and how it works with the other options.

use std::io::Read;

use crate::util::{Dir, rows, run, sample};

const MOVES: &str =
    "e4 e5 Nf3 Nc6 Bb5 a6 Ba4 Nf6 O-O Be7 Re1 b5 Bb3 d6 c3 O-O h3 Nb8 d4 Nbd7 c4 c6";

/// A game of North against South with these further tags, and the first `plies` of [`MOVES`].
fn game(tags: &str, plies: usize, notes: &str) -> String {
    let moves: Vec<_> = MOVES.split(' ').take(plies).collect();
    format!("[White \"North\"]\n[Black \"South\"]\n{tags}\n{} {notes} *\n\n", moves.join(" "))
}

fn round(round: &str) -> String {
    format!("[Round \"{round}\"]\n")
}

#[track_caller]
fn kept(games: &[String]) -> String {
    rows("games --dedupe -c game", games.concat())
}

#[test]
fn a_beginning_is_a_twin_from_twenty_plies_on() {
    assert_eq!(kept(&[19, 20, 21, 22, 22, 20, 19].map(|plies| game("", plies, ""))), "1 4");
    assert_eq!(kept(&[game("", 22, ""), game("", 21, "Qe8")]), "1 2");
    let other_start = "[FEN \"rnbqkbnr/pppppppp/8/8/8/8/1PPPPPPP/RNBQKBNR w KQkq - 0 1\"]\n";
    assert_eq!(kept(&[game("", 4, ""), game(other_start, 4, "")]), "1 2");
}

#[test]
fn no_note_is_lost() {
    let with =
        |notes: &[&str]| kept(&notes.iter().map(|notes| game("", 2, notes)).collect::<Vec<_>>());
    assert_eq!(
        with(&["", "{a}", "{b}", "$1", "(1... c5)", "(1... c5 {a})", "({a} 1... c5)", ""]),
        "2 3 4 5 6 7"
    );
    assert_eq!(with(&["(1... c5 2. Nf3)", "(1... c5)", "Nf3 {a}", "{a} Nf3"]), "1 2 3 4");
    assert_eq!(with(&["{a b} $1 (1... c5) (1... e6)", "! {a}\n{b\n} (1... e6) (1... c5)"]), "1");
    assert_eq!(with(&["{}", ""]), "1");
    assert_eq!(with(&["(?)", "{ (?) }"]), "1");
    assert_eq!(kept(&[game("", 20, "{a}"), game("", 22, "")]), "1 2");
    assert_eq!(kept(&[game("", 20, "{a}"), game("", 20, "{a} c4")]), "2");
    let broken = [game("", 2, "(1... Ke3 d4)"), game("", 2, "(1... Ke3 d3)")].concat();
    assert_eq!(run("games --dedupe -c game", broken).ok(), "game\n1\n2\n");
}

#[test]
fn a_game_is_dropped_only_for_a_twin_that_stays() {
    assert_eq!(kept(&["3.2", "3", "3.1"].map(|name| game(&round(name), 2, ""))), "1 3");
    // The longer copy has no ratings, so the filter drops it.
    let rated = "[WhiteElo \"2000\"]\n[BlackElo \"2000\"]\n";
    let games = game("", 22, "") + &game(rated, 20, "");
    assert_eq!(rows("games --dedupe -c game --min-elo 1000", &games), "2");
    assert_eq!(rows("games --dedupe -c game --where white_elo>0", &games), "2");
    let games = game("", 22, "Ke3") + &game("", 20, "");
    assert_eq!(run("games --dedupe -c game --on-error keep", games).ok(), "game\n1\n2\n");
}

#[test]
fn every_command_drops_the_same_games_and_lists_them() {
    let stay = game(&round("1"), 2, "(1... c5)") + &game(&round("2"), 3, "");
    let dropped = game(&round("1"), 2, "");
    let dir = Dir::with("in.pgn", format!("{dropped}{stay}{dropped}"));
    dir.write("stay.pgn", stay);
    let dropped = run("extract -q", dropped.repeat(2)).clean();
    for command in
        ["plies -c san", "games -c plies", "extract --limit 2", "annotate", "book", "check"]
    {
        let out = dir.run(&format!("{command} in.pgn --dedupe --duplicates twins.pgn"));
        let out = out.exits(0, " filtered, 0 rejected");
        assert_eq!(out, dir.run(&format!("{command} stay.pgn")).ok(), "{command}");
        assert!(dropped.starts_with(&dir.read("twins.pgn")) && !dir.read("twins.pgn").is_empty());
    }
    dir.run("extract in.pgn --dedupe --duplicates twins.pgn").exits(0, "2 written, 2 filtered");
    assert_eq!(dir.read("twins.pgn"), dropped);
}

#[test]
fn a_table_has_twins_in_pgn() {
    let dir = Dir::with("in.pgn", sample());
    dir.run("games in.pgn -q -c white,black,date,variant,start_fen,moves -o bare.parquet").clean();
    let out = dir.run("extract bare.parquet in.pgn --dedupe -q").clean();
    assert_eq!(out, dir.run("extract in.pgn -q").clean());
}

#[test]
fn a_resumed_run_drops_the_same_games() {
    let dir = Dir::with("in.pgn", sample().repeat(2));
    let command = "games in.pgn --dedupe -q --games-per-file 16 --resume -o out";
    dir.run(command).clean();
    let second = dir.read("out/part-000001.csv");
    std::fs::remove_file(dir.path("out/part-000001.csv")).unwrap();
    dir.run(command).clean();
    assert_eq!((second.lines().count(), dir.read("out/part-000001.csv")), (9, second));
}

#[test]
fn what_can_not_be_read_twice_is_refused() {
    let dir = Dir::with("in.pgn", sample());
    dir.pipe(&["extract", "-", "--dedupe"], b"1. e4 *").exits(2, "reads its input twice");
    dir.run("extract in.pgn --dedupe --shard 0/2").exits(2, "--shard can't share");
    dir.run("extract in.pgn --duplicates twins.pgn").exits(2, "--dedupe");
    dir.run("extract in.pgn --dedupe --duplicates in.pgn").exits(2, "also an input");
    dir.run("extract in.pgn --dedupe --unique-memory 1K -o out.pgn")
        .exits(2, "--dedupe has reached its memory limit");
    assert_eq!(dir.list(""), ["in.pgn"]);
}

#[test]
fn an_input_that_changes_ends_the_run() {
    let games = game("", 22, "").repeat(2) + &"[Event \"?\"]\n\n1. e4 e5 *\n\n".repeat(20_000);
    let shorter = &games[..games.len() - 25];
    for changed in
        [shorter.into(), format!("{shorter}[Event \"?\"]\n\n1. d4 d5 *\n\n"), games.repeat(2)]
    {
        let dir = Dir::with("in.pgn", &games);
        let args = [
            "in.pgn",
            "--dedupe",
            "--duplicates=twins.pgn",
            "--no-header",
            "--chunk-bytes=1000",
            "-j1",
        ];
        let mut child = dir.command(&args).spawn().unwrap();
        // The first row shows that the second pass has begun, and the full pipe holds it up.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        dir.write("in.pgn", changed);
        let output = child.wait_with_output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains("changed between the two passes"), "{message}");
        assert_eq!((output.status.code(), dir.list("")), (Some(2), vec!["in.pgn".into()]));
    }
}
