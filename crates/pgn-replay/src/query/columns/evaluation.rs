//! Getters for the columns about evaluations, which come from the engine, the comments or the
//! tablebases.

use fen_core::Color;
use fen_core::variant::Move;

use super::Token;
use super::list::{IntList, List, TextList};
use crate::facts::{GameFacts, PlyFacts, accuracy, movetext};

pub fn eval_cp(row: PlyFacts) -> Option<i32> {
    row.commands().eval?.centipawns()
}

pub fn eval_mate(row: PlyFacts) -> Option<i32> {
    row.commands().eval?.mate()
}

pub fn eval_cp_before(row: PlyFacts) -> Option<i32> {
    row.before().and_then(eval_cp)
}

pub fn eval_mate_before(row: PlyFacts) -> Option<i32> {
    row.before().and_then(eval_mate)
}

pub fn win_percent(row: PlyFacts) -> Option<f64> {
    row.capped_centipawns().map(accuracy::win_percent)
}

pub fn win_percent_before(row: PlyFacts) -> Option<f64> {
    row.before().and_then(win_percent)
}

pub fn cp_loss(row: PlyFacts) -> Option<i32> {
    row.centipawn_loss()
}

pub fn accuracy(row: PlyFacts) -> Option<f64> {
    row.accuracy()
}

pub fn judgement(row: PlyFacts<'_>) -> Option<Token<'_>> {
    Some(Token::Word(row.judgement()?.as_str()))
}

pub fn white_accuracy<'a>(game: &'a GameFacts<'a>) -> Option<f64> {
    Some(game.performance(Color::White)?.accuracy)
}

pub fn black_accuracy<'a>(game: &'a GameFacts<'a>) -> Option<f64> {
    Some(game.performance(Color::Black)?.accuracy)
}

pub fn white_acpl<'a>(game: &'a GameFacts<'a>) -> Option<f64> {
    Some(game.performance(Color::White)?.acpl)
}

pub fn black_acpl<'a>(game: &'a GameFacts<'a>) -> Option<f64> {
    Some(game.performance(Color::Black)?.acpl)
}

pub fn best_move(row: PlyFacts) -> Option<Move> {
    row.before()?.best_line().next()
}

pub fn best_line(row: PlyFacts) -> Option<TextList> {
    Some(TextList(List::BestLine(row.searched_before()?)))
}

pub fn best_movetext(row: PlyFacts) -> Option<String> {
    let before = row.searched_before()?;
    Some(movetext::of_line(&before.ply().position, before.best_line()))
}

pub fn top_moves(row: PlyFacts) -> Option<TextList> {
    Some(TextList(List::TopMoves(row.searched_before()?)))
}

pub fn top_cps(row: PlyFacts) -> Option<IntList> {
    Some(IntList(List::TopCentipawns(row.searched_before()?)))
}

pub fn top_mates(row: PlyFacts) -> Option<IntList> {
    Some(IntList(List::TopMates(row.searched_before()?)))
}

pub fn move_rank(row: PlyFacts) -> Option<u32> {
    row.move_rank()
}

pub fn wdl(row: PlyFacts) -> Option<i32> {
    row.wdl()
}

pub fn wdl_before(row: PlyFacts) -> Option<i32> {
    row.before()?.wdl()
}

pub fn dtz(row: PlyFacts) -> Option<i32> {
    row.dtz()
}

pub fn dtz_before(row: PlyFacts) -> Option<i32> {
    row.before()?.dtz()
}
