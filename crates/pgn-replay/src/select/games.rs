//! Which games are wanted.

use std::str::FromStr;

use fen_core::{Color, Fen, Position};
use regex::Regex;

use crate::{
    facts::{
        GameFacts,
        date::DateRange,
        tags::{TagKind, TagValues},
        time_control::Speed,
    },
    pgn::{GameText, Outcome},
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
    pub since: Option<DateRange>,
    pub until: Option<DateRange>,
    pub tags: Vec<TagTest>,
    pub with_eval: bool,
    pub min_plies: u32,
    pub reaches: Vec<Reached>,
}

impl GameFilter {
    /// The values that it goes by.
    pub fn tag_values(&self) -> impl Iterator<Item = TagKind> {
        let values = [
            (self.min_elo.or(self.max_elo).is_some(), TagKind::Ratings),
            (self.since.or(self.until).is_some(), TagKind::Date),
            (!self.speeds.is_empty(), TagKind::TimeControl),
            (!self.results.is_empty(), TagKind::Result),
        ];
        values.into_iter().filter_map(|(is_used, value)| is_used.then_some(value))
    }

    /// What can be decided before any move is parsed.
    pub fn accepts_tags(&self, tags: &TagValues) -> bool {
        let game = tags.game;
        let (low, high) = (self.min_elo.unwrap_or(i32::MIN), self.max_elo.unwrap_or(i32::MAX));
        let is_rated = |color| tags.elo(color).is_some_and(|elo| (low..=high).contains(&elo));
        let plays = |name: &String| {
            ["White", "Black"]
                .iter()
                .any(|side| game.tag(side).is_some_and(|tag| tag.trim().to_lowercase() == *name))
        };
        let is_in_time = |days: DateRange| {
            self.since.is_none_or(|since| since.first <= days.first)
                && self.until.is_none_or(|until| days.last <= until.last)
        };
        (self.min_elo.or(self.max_elo).is_none()
            || (is_rated(Color::White) && is_rated(Color::Black)))
            && (self.speeds.is_empty()
                || tags.speed().is_some_and(|speed| self.speeds.contains(&speed)))
            && (self.results.is_empty()
                || tags.outcome().is_none_or(|outcome| self.results.contains(&outcome)))
            && (self.since.or(self.until).is_none() || tags.date().is_some_and(is_in_time))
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
                || main_line().any(|(index, _)| facts.at(index).commands().eval.is_some()))
            && self
                .reaches
                .iter()
                .all(|wanted| main_line().any(|(_, ply)| wanted.is(ply.position.fen())))
    }
}

/// `NAME=VALUE` or `NAME~REGEX`, or their opposites with `!=` and `!~`.
#[derive(Clone, Debug)]
pub struct TagTest {
    pub name: String,
    wanted: Wanted,
    pub is_negated: bool,
}

#[derive(Clone, Debug)]
enum Wanted {
    Value(String),
    Match(Regex),
}

impl TagTest {
    fn holds(&self, game: &GameText) -> bool {
        self.is_negated
            != game.tag(&self.name).is_some_and(|value| match &self.wanted {
                Wanted::Value(wanted) => value == *wanted,
                Wanted::Match(pattern) => pattern.is_match(&value),
            })
    }
}

impl FromStr for TagTest {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const EXPECTED: &str = "expected NAME=VALUE, NAME!=VALUE, NAME~REGEX or NAME!~REGEX";
        let at = text.find(['=', '~']).ok_or(EXPECTED)?;
        let (name, value) = (text[..at].strip_suffix('!').unwrap_or(&text[..at]), &text[at + 1..]);
        if name.is_empty() {
            return Err(EXPECTED.into());
        }
        let (is_negated, name) = (name.len() < at, name.trim().to_owned());
        let wanted = match &text[at..=at] {
            "=" => Wanted::Value(value.into()),
            _ => Wanted::Match(Regex::new(value).map_err(|error| error.to_string())?),
        };
        Ok(Self { name, wanted, is_negated })
    }
}

/// A placement, and the side to move if one was given.
#[derive(Clone, Debug)]
pub struct Reached {
    fen: Fen,
    has_turn: bool,
}

impl Reached {
    /// A warning, if no legal position has this placement.
    pub fn why_unreachable(&self) -> Option<String> {
        let placement = self.placement();
        let fault = |turn| {
            Position::from_ascii(format!("{placement} {turn} - -").as_bytes(), Default::default())
                .err()
        };
        let fault = match (self.has_turn, self.fen.turn()) {
            (true, Color::White) => fault('w'),
            (true, Color::Black) => fault('b'),
            (false, _) => fault('w').and(fault('b')),
        };
        fault.map(|fault| format!("--reaches {placement}: no game can reach it: {fault}"))
    }

    fn placement(&self) -> String {
        self.fen.to_string().split(' ').take(1).collect()
    }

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
