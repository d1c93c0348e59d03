//! Columns about a whole game: where it is, and its main line.

use fen_core::{Fen, Move};

use super::Token;
use crate::facts::GameFacts;

pub fn game(game: &GameFacts) -> u64 {
    game.number
}

pub fn game_key(game: &GameFacts) -> Token<'static> {
    Token::Hex(game.key())
}

pub fn file<'a>(game: &'a GameFacts) -> &'a str {
    game.file
}

pub fn line(game: &GameFacts) -> u64 {
    game.line
}

pub fn eco<'a>(game: &'a GameFacts) -> Option<&'a str> {
    Some(game.opening()?.eco)
}

pub fn opening<'a>(game: &'a GameFacts) -> Option<&'a str> {
    Some(game.opening()?.name)
}

pub fn plies(game: &GameFacts) -> u32 {
    game.replay.end().number
}

pub fn start_fen<'a>(game: &'a GameFacts) -> &'a Fen {
    game.replay.plies[0].position.fen()
}

pub fn final_fen<'a>(game: &'a GameFacts) -> &'a Fen {
    game.replay.end().position.fen()
}

pub fn moves(game: &GameFacts) -> Vec<Move> {
    game.replay.main_line().filter_map(|ply| Some(ply.played?.coordinates)).collect()
}

pub fn split<'a>(game: &'a GameFacts) -> Option<&'a str> {
    game.split
}
