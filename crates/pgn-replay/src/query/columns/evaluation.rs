//! Getters for the columns about evaluations, which come from the engine or from the comments.

use fen_core::variant::Move;

use super::Token;
use crate::facts::PlyFacts;
use crate::facts::commands::Score;

pub fn eval_cp(row: PlyFacts) -> Option<i32> {
    let Score::Centipawns(centipawns) = row.commands().eval? else { return None };
    Some(centipawns)
}

pub fn eval_mate(row: PlyFacts) -> Option<i32> {
    let Score::Mate(moves) = row.commands().eval? else { return None };
    Some(moves)
}

pub fn eval_cp_before(row: PlyFacts) -> Option<i32> {
    row.before().and_then(eval_cp)
}

pub fn eval_mate_before(row: PlyFacts) -> Option<i32> {
    row.before().and_then(eval_mate)
}

pub fn best_move(row: PlyFacts) -> Option<Move> {
    row.before()?.best_line().next()
}

pub fn judgement(row: PlyFacts<'_>) -> Option<Token<'_>> {
    Some(Token::Word(row.judgement()?.as_str()))
}
