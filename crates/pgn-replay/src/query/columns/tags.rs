//! Columns that come from a game's tags.

use std::borrow::Cow;

use chrono::NaiveDate;
use fen_core::Color;

use super::Token;
use crate::{facts::GameFacts, replay::Variant};

pub fn event<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("Event")
}

pub fn site<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("Site")
}

pub fn white<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("White")
}

pub fn black<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("Black")
}

pub fn result(game: &GameFacts) -> Option<Token<'static>> {
    Some(Token::Word(game.outcome()?.as_str()))
}

pub fn white_score(game: &GameFacts) -> Option<f64> {
    game.score(Color::White)
}

pub fn time_control<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("TimeControl")
}

pub fn termination<'a>(game: &'a GameFacts) -> Option<Cow<'a, str>> {
    game.game.tag("Termination")
}

pub fn white_elo(game: &GameFacts) -> Option<i32> {
    game.tags.elo(Color::White)
}

pub fn black_elo(game: &GameFacts) -> Option<i32> {
    game.tags.elo(Color::Black)
}

pub fn date(game: &GameFacts) -> Option<NaiveDate> {
    game.tags.date()?.exact()
}

pub fn speed(game: &GameFacts) -> Option<Token<'static>> {
    Some(Token::Word(game.tags.speed()?.as_str()))
}

pub fn variant(game: &GameFacts) -> Option<Token<'static>> {
    Some(Token::Word(Variant::of(game.game)?.as_str()))
}
