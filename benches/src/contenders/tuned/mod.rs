//! A 64-square array with every trick that the tuned string has: vector parsing and searching, a
//! table-driven writer, branch-free updates and SAN resolved backwards from its target.

#![allow(unsafe_code)]

mod board;
mod rules;
mod text;

use board::{Board, Move};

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
fn play_coordinates(fen: &str, moves: &[impl AsRef<str>], out: &mut Lines) -> Option<()> {
    let mut board = Board::BLANK;
    board.read(fen.as_bytes())?;
    for text in moves {
        board.play(Move::read(text.as_ref().as_bytes())?)?;
        out.push(|line| board.write(line));
    }
    Some(())
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn play_sans(fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
    let mut board = Board::BLANK;
    board.read(fen.as_bytes())?;
    for text in moves {
        board.play(board.san_move(text.as_bytes())?)?;
        out.push(|line| board.write(line));
    }
    Some(())
}

impl Contender for Tuned {
    fn name(&self) -> &'static str {
        "array, tuned"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { play_coordinates(fen, &[coordinates], out) }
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
