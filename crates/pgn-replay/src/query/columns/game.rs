//! Getters for the columns about a whole game, such as its place in the input and its main line.

use fen_core::variant::Position;

use super::Token;
use super::list::{List, TextList};
use crate::buffer::Buffer;
use crate::export;
use crate::facts::GameFacts;
use crate::facts::movetext::NumberedMoves;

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

pub fn start_fen<'a>(game: &'a GameFacts) -> &'a Position {
    &game.replay.plies[0].position
}

pub fn final_fen<'a>(game: &'a GameFacts) -> &'a Position {
    &game.replay.end().position
}

pub fn moves<'a>(game: &'a GameFacts) -> TextList<'a> {
    TextList(List::Moves(game))
}

pub fn sans<'a>(game: &'a GameFacts) -> TextList<'a> {
    TextList(List::Sans(game))
}

/// The move numbers are the same as in the column `move_number`.
pub fn movetext(game: &GameFacts) -> String {
    NumberedMoves::up_to(game.at(game.replay.last)).text
}

pub fn pgn(game: &GameFacts) -> String {
    let mut text = Buffer::default();
    export::write_unchanged(game, &mut text);
    // The empty line at the end separates two games, and belongs to neither.
    text.truncate(text.len() - 1);
    String::from_utf8_lossy(&text).into_owned()
}

pub fn split<'a>(game: &'a GameFacts) -> Option<&'a str> {
    game.split
}
