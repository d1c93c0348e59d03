//! Which games are wanted.

use std::str::FromStr;

use fen_core::{Color, Fen};
use regex::Regex;

use crate::{
    facts::{
        GameFacts,
        date::Days,
        elo, tagged_outcome,
        time_control::{Speed, TimeControl},
    },
    pgn::{Game, Outcome},
};

/// All that is given must hold. A game that lacks what a test asks about fails it.
#[derive(Default)]
pub struct GameFilter {
    pub min_elo: Option<i32>,
    pub max_elo: Option<i32>,
    /// Any of these.
    pub speeds: Vec<Speed>,
    /// Any of these.
    pub results: Vec<Outcome>,
    /// In small letters.
    pub players: Vec<String>,
    pub since: Option<Days>,
    pub until: Option<Days>,
    pub tags: Vec<TagTest>,
    pub with_eval: bool,
    pub min_plies: u32,
    pub reaches: Vec<Reached>,
}

impl GameFilter {
    /// What can be decided before any move is parsed.
    pub fn accepts_tags(&self, game: &Game) -> bool {
        let (low, high) = (self.min_elo.unwrap_or(i32::MIN), self.max_elo.unwrap_or(i32::MAX));
        let is_rated = |color| elo(game, color).is_some_and(|elo| (low..=high).contains(&elo));
        let plays = |name: &String| {
            ["White", "Black"]
                .iter()
                .any(|side| game.tag(side).is_some_and(|tag| tag.trim().to_lowercase() == *name))
        };
        let is_in_time = |days: Days| {
            self.since.is_none_or(|since| since.first <= days.first)
                && self.until.is_none_or(|until| days.last <= until.last)
        };
        (self.min_elo.or(self.max_elo).is_none()
            || (is_rated(Color::White) && is_rated(Color::Black)))
            && (self.speeds.is_empty()
                || TimeControl::of(game)
                    .is_some_and(|control| self.speeds.contains(&control.speed())))
            && (self.results.is_empty()
                || tagged_outcome(game).is_none_or(|outcome| self.results.contains(&outcome)))
            && (self.since.or(self.until).is_none() || Days::of(game).is_some_and(is_in_time))
            && self.players.iter().all(plays)
            && self.tags.iter().all(|test| test.holds(game))
    }

    pub fn accepts_moves(&self, facts: &GameFacts) -> bool {
        let main_line =
            || facts.replay.plies.iter().enumerate().filter(|(_, ply)| ply.variation == 0);
        facts.replay.end().number >= self.min_plies
            && (self.results.is_empty()
                || facts.outcome().is_some_and(|outcome| self.results.contains(&outcome)))
            && (!self.with_eval
                || main_line().any(|(place, _)| facts.at(place).commands().eval.is_some()))
            && self
                .reaches
                .iter()
                .all(|wanted| main_line().any(|(_, ply)| wanted.is(ply.position.fen())))
    }
}

/// `NAME=VALUE` or `NAME~REGEX`.
#[derive(Clone, Debug)]
pub struct TagTest {
    name: String,
    wanted: Wanted,
}

#[derive(Clone, Debug)]
enum Wanted {
    Value(String),
    Match(Regex),
}

impl TagTest {
    fn holds(&self, game: &Game) -> bool {
        game.tag(&self.name).is_some_and(|value| match &self.wanted {
            Wanted::Value(wanted) => value == *wanted,
            Wanted::Match(pattern) => pattern.is_match(&value),
        })
    }
}

impl FromStr for TagTest {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let at = text
            .find(['=', '~'])
            .filter(|&at| at > 0)
            .ok_or("expected NAME=VALUE or NAME~REGEX")?;
        let (name, value) = (text[..at].trim().to_owned(), &text[at + 1..]);
        let wanted = match &text[at..=at] {
            "=" => Wanted::Value(value.into()),
            _ => Wanted::Match(Regex::new(value).map_err(|error| error.to_string())?),
        };
        Ok(Self { name, wanted })
    }
}

/// A placement, and the side to move if one was given.
#[derive(Clone, Debug)]
pub struct Reached {
    fen: Fen,
    has_turn: bool,
}

impl Reached {
    fn is(&self, fen: &Fen) -> bool {
        fen.occupied() == self.fen.occupied()
            && (!self.has_turn || fen.turn() == self.fen.turn())
            && fen.occupied().all(|square| fen.piece_at(square) == self.fen.piece_at(square))
    }
}

impl FromStr for Reached {
    type Err = fen_core::FenError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut fields = text.split_whitespace();
        let (placement, turn) = (fields.next().unwrap_or_default(), fields.next());
        Ok(Self {
            fen: format!("{placement} {} - -", turn.unwrap_or("w")).parse()?,
            has_turn: turn.is_some(),
        })
    }
}
