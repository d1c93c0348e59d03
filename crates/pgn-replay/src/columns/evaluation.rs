//! Columns about evaluations, which come from the engine or from the comments.

use fen_core::Move;

use super::Token;
use crate::facts::{PlyFacts, commands::Score};

pub fn eval_cp(row: PlyFacts) -> Option<i32> {
    let Score::Centipawns(centipawns) = row.commands().eval? else { return None };
    Some(centipawns)
}

pub fn eval_mate(row: PlyFacts) -> Option<i32> {
    let Score::Mate(moves) = row.commands().eval? else { return None };
    Some(moves)
}

pub fn best_move(row: PlyFacts) -> Option<Move> {
    row.before()?.engine_line().first().copied()
}

pub fn judgement(row: PlyFacts<'_>) -> Option<Token<'_>> {
    Some(Token::Word(row.judgement()?.as_str()))
}
