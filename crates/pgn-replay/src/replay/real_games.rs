//! Tests that the games people really have take the fast reader. If they fell back to the lenient
//! one, every result would still be right, and only the speed would show it.

use std::fs;
use std::path::Path;

use super::each_game;
use crate::read::game::Detail;

fn assert_all_are_fast(pgn: &[u8]) {
    for (notes, only_comments, side_lines) in
        [(false, false, false), (true, true, false), (true, false, false), (true, false, true)]
    {
        let mut games = 0;
        let replayed = each_game(
            pgn,
            Default::default(),
            Detail { notes, only_comments, side_lines },
            |game, replay| {
                assert!(replay.is_from_fast_reader, "{}", game.text(game.span));
                games += 1;
            },
        );
        assert!(replayed.is_ok() && games > 0);
    }
}

fn read(path: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

#[test]
fn the_sample_and_other_tidy_games_take_the_fast_reader() {
    let sample = String::from_utf8(read("data/sample.pgn")).unwrap();
    assert_all_are_fast(sample.as_bytes());
    assert_all_are_fast(sample.replace('\n', "\r\n").replace(". ", ".").as_bytes());
    for pgn in [
        "1. e4 $1 e5 { A comment. } 2. Nf3!? (2. f4 exf4) 2... Nc6 1-0\n\n1. d4 d5 0-1\n",
        "[Event \"The \\\"Open\\\" \\\\\"]\r\n\r\n1.e4 e5 2.Nf3 *\r\n",
        "[FEN \"4k3/8/8/8/8/8/8/4K3 b - - 0 1\"]\n\n{ Black moves. } 1... Kd7 2. Kd2 (2. Ke2) *\n",
        "[FEN \"4k3/8/8/8/8/8/8/4K3 b - - 0 1\"]\n\nKd7 Kd2 *\n",
        "[FEN \"4k3/8/8/8/8/8/8/4K3 w - - 0 42\"]\n\n42. Kd2 Kd7 43. Kd3 *\n",
    ] {
        assert_all_are_fast(pgn.as_bytes());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn lichess_and_twic_take_the_fast_reader() {
    assert_all_are_fast(&read("../shared/games/lichess-2025-05.pgn"));
    assert_all_are_fast(&read("../shared/games/twic-1599.pgn"));
}
