//! A 64-square array with every trick that the tuned string has: vector parsing and searching, a
//! table-driven writer, squares that are blended in registers, no branch on the piece or on a capture,
//! SAN resolved backwards from its target, and a search for attacks only when the king may be in danger.

#![allow(unsafe_code)]

mod board;
mod game_writer;
mod geometry;
mod rules;
mod text;
mod usual;

use board::{BLACK, Board, Move};
use game_writer::GameWriter;
use rules::San;
use usual::Kings;

use super::{Contender, Lines};

/// Proof that the CPU has the instructions used here.
pub struct Tuned(());

impl Tuned {
    pub fn detect() -> Option<Self> {
        use std::is_x86_feature_detected as has;
        (has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt")).then_some(Self(()))
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn apply(fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
    let mut board = Board::BLANK;
    board.read(fen.as_bytes())?;
    board.play(Move::read(coordinates.as_bytes())?)?;
    out.push(|line| board.write(line));
    Some(())
}

/// Plays each of `moves` with `play`, and adds the FEN after it.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn play_game(
    board: &mut Board,
    moves: &[String],
    out: &mut Lines,
    mut play: impl FnMut(&mut Board, &[u8]) -> Option<Move>,
) -> Option<()> {
    let mut writer = GameWriter::new(board);
    for text in moves {
        let played = play(board, text.as_bytes())?;
        writer.follow(played, board);
        out.push(|line| {
            let len = writer.write_ranks(board, line);
            board.write_fields(line, len)
        });
    }
    Some(())
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn play_coordinates(fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
    let mut board = Board::BLANK;
    board.read(fen.as_bytes())?;
    play_game(&mut board, moves, out, |board, text| {
        let played = Move::read(text)?;
        board.play(played)?;
        Some(played)
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn play_sans(fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
    let mut board = Board::BLANK;
    board.read(fen.as_bytes())?;
    let mut kings = Kings::find(&board);
    play_game(&mut board, moves, out, |board, text| {
        // As in `fen-core`, the colour is a constant in each copy of the fast path.
        let usual = San::read(text).as_ref().and_then(|san| match board.turn {
            BLACK => board.play_usual::<BLACK>(san, &mut kings),
            _ => board.play_usual::<0>(san, &mut kings),
        });
        if usual.is_some() {
            return usual;
        }
        let played = board.san_move(text)?;
        board.play(played)?;
        kings = Kings::find(board);
        Some(played)
    })
}

impl Contender for Tuned {
    fn name(&self) -> &'static str {
        "array, tuned"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { apply(fen, coordinates, out) }
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { play_coordinates(fen, moves, out) }
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { play_sans(fen, moves, out) }
    }
}
