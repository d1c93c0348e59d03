//! Seeded random games that are played in one call, against shakmaty and on both code paths.

mod common;

use std::cell::Cell;

use common::chess960_start;
use fen_core::{CodePath, Options, Played, Position, Rules, San};
use shakmaty::{CastlingMode, Chess, EnPassantMode, Position as _, fen::Fen, san::SanPlus};

struct Game {
    start: Position,
    /// Their marks are random, and so mostly wrong.
    moves: Vec<San>,
    /// The SAN, the coordinates and the FEN that shakmaty gives for each move.
    rows: Vec<String>,
    is_mate: bool,
}

fn random_game(seed: u64, path: CodePath) -> Game {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut options = Options::default();
    options.path = path;
    let (mut start, mut mode) = (fen_core::Fen::START.to_owned(), CastlingMode::Standard);
    if seed % 2 == 1 {
        options.rules = Rules::Chess960;
        (start, mode) = (chess960_start(&mut rng), CastlingMode::Chess960);
    }
    let mut theirs: Chess = start.parse::<Fen>().unwrap().into_position(mode).unwrap();
    let (mut moves, mut rows) = (Vec::new(), Vec::new());
    for _ in 0..200 {
        let legal = theirs.legal_moves();
        let rare = legal.iter().find(|m| m.is_castle() || m.is_en_passant());
        let Some(&chosen) = rare.or_else(|| rng.choice(&legal)) else { break };
        let san = SanPlus::from_move_and_play_unchecked(&mut theirs, chosen);
        moves.push(format!("{}{}", san.san, rng.choice(["", "+", "#"]).unwrap()).parse().unwrap());
        let fen = Fen::from_position(&theirs, EnPassantMode::Legal);
        rows.push(format!("{san} {} {fen}", chosen.to_uci(mode)));
    }
    let start = Position::from_ascii(start.as_bytes(), options).unwrap();
    Game { start, moves, rows, is_mate: theirs.is_checkmate() }
}

fn games() -> impl Iterator<Item = Game> {
    (0..150).flat_map(|seed| {
        [CodePath::PORTABLE, CodePath::default()].map(|path| random_game(seed, path))
    })
}

fn row(after: &Position, played: Played) -> String {
    format!("{} {} {after}", played.san, played.coordinates)
}

#[test]
fn a_line_gives_shakmatys_moves_and_positions() {
    for Game { mut start, moves, rows, .. } in games() {
        let mut ours = Vec::new();
        start.play_line(&moves, |after, played| ours.push(row(after, played))).unwrap();
        assert_eq!(ours, rows);
    }
}

#[test]
fn play_all_takes_a_move_only_after_it_has_reported_the_one_before() {
    for Game { mut start, moves, rows, .. } in games() {
        let taken = Cell::new(0);
        let moves = moves.into_iter().inspect(|_| taken.set(taken.get() + 1));
        let mut ours = Vec::new();
        let each = |after: &Position, played| {
            ours.push(row(after, played));
            assert_eq!(ours.len(), taken.get());
        };
        start.play_all(moves, each).unwrap();
        assert_eq!(ours, rows);
    }
}

#[test]
fn no_move_can_follow_a_mate() {
    let mates: Vec<_> = games().filter(|game| game.is_mate).collect();
    assert!(mates.len() > 10);
    for Game { start, moves, rows, .. } in mates {
        // The mated side's earlier moves, which often would be legal but for the check.
        for &next in moves.iter().rev().skip(1).step_by(2).take(10).chain([&San::NULL]) {
            let (mut position, mut played) = (start, 0);
            let line = [&moves[..], &[next, next]].concat();
            assert!(position.play_line(&line, |_, _| played += 1).is_err(), "{next}");
            assert_eq!(played, moves.len());
            assert!(rows[played - 1].ends_with(&position.to_string()));
        }
    }
}
