//! What can be known of a replayed game. Tables, filters and annotations all take it from here.

pub mod commands;
pub mod date;
mod game_key;
pub mod judgement;
mod lichess;
pub mod match_comments;
pub mod material;
pub mod move_index;
mod move_time;
pub mod openings;
pub mod position;
pub mod tags;
pub mod time;
pub mod time_control;

use std::{borrow::Cow, cell::OnceCell};

use fen_core::{Color, Fen, Move, Played};

use crate::{
    pgn::{GameText, Outcome},
    replay::{Ply, Replay},
};
use commands::Commands;
use judgement::Judgement;
use material::Material;
use openings::{Opening, Openings};
use tags::TagValues;

/// One replayed game. Values that take work are computed when they are first asked for.
pub struct GameFacts<'a> {
    pub game: &'a GameText<'a>,
    pub tags: TagValues<'a>,
    pub replay: &'a Replay,
    pub number: u64,
    pub file: &'a str,
    /// The line that it starts on; 0 unless a column needs it.
    pub line: u64,
    /// By ply, its clock and evaluation. Empty unless they are needed.
    pub commands: Vec<Commands>,
    /// By ply, the engine's line from its position. Empty unless it is needed.
    pub engine_lines: Vec<Vec<Move>>,
    pub split: Option<&'a str>,
    pub openings: Option<&'a Openings>,
    key: OnceCell<u64>,
    players: OnceCell<[Player; 2]>,
    move_times: OnceCell<Vec<Option<i64>>>,
    repetitions: OnceCell<Vec<u32>>,
    materials: OnceCell<Vec<Material>>,
}

pub struct Player {
    pub name: Option<String>,
    pub score: Option<f64>,
}

impl<'a> GameFacts<'a> {
    pub fn new(tags: TagValues<'a>, replay: &'a Replay, number: u64, file: &'a str) -> Self {
        Self {
            game: tags.game,
            tags,
            replay,
            number,
            file,
            line: 0,
            commands: Vec::new(),
            engine_lines: Vec::new(),
            split: None,
            openings: None,
            key: OnceCell::new(),
            players: OnceCell::new(),
            move_times: OnceCell::new(),
            repetitions: OnceCell::new(),
            materials: OnceCell::new(),
        }
    }

    pub fn key(&self) -> u64 {
        *self.key.get_or_init(|| game_key::of(self.game, self.replay))
    }

    pub fn opening(&self) -> Option<Opening<'a>> {
        self.openings?.of(self.replay)
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.tags.outcome().or(self.replay.movetext.outcome)
    }

    /// 1, 0.5 or 0.
    pub fn score(&self, color: Color) -> Option<f64> {
        match self.outcome()? {
            Outcome::WhiteWins => Some(f64::from(color == Color::White)),
            Outcome::BlackWins => Some(f64::from(color == Color::Black)),
            Outcome::Draw => Some(0.5),
            Outcome::Unknown => None,
        }
    }

    pub fn player(&self, color: Color) -> &Player {
        let player = |color, name| Player {
            name: self.game.tag(name).map(Cow::into_owned),
            score: self.score(color),
        };
        &self.players.get_or_init(|| [player(Color::White, "White"), player(Color::Black, "Black")])
            [color as usize]
    }

    /// The moves of the main line.
    pub fn main_line(&'a self) -> impl Iterator<Item = PlyFacts<'a>> {
        let all = (1..self.replay.plies.len()).map(|index| self.at(index));
        all.filter(|row| row.ply().variation == 0)
    }

    pub fn at(&'a self, index: usize) -> PlyFacts<'a> {
        PlyFacts { game: self, index }
    }
}

/// One ply of a game.
#[derive(Clone, Copy)]
pub struct PlyFacts<'a> {
    pub game: &'a GameFacts<'a>,
    /// Its index in [`Replay::plies`].
    pub index: usize,
}

impl<'a> PlyFacts<'a> {
    #[inline]
    pub fn ply(self) -> &'a Ply {
        &self.game.replay.plies[self.index]
    }

    pub fn played(self) -> Option<Played> {
        self.ply().played
    }

    /// The ply that the move was played from. The start has none.
    pub fn before(self) -> Option<Self> {
        (self.index > 0).then(|| self.game.at(self.ply().parent as usize))
    }

    /// The mover's previous move.
    pub fn previous_move(self) -> Option<Self> {
        // The start is no move: a clock there does not say whose it is.
        self.before()?.before().filter(|previous| previous.index > 0)
    }

    pub fn mover(self) -> Option<Color> {
        (self.index > 0).then(|| !self.ply().position.fen().turn())
    }

    pub fn commands(self) -> Commands {
        self.game.commands.get(self.index).copied().unwrap_or_default()
    }

    /// In microseconds.
    pub fn move_time(self) -> Option<i64> {
        let from_clocks = || move_time::from_clocks(self.game);
        self.commands()
            .elapsed
            .or_else(|| self.game.move_times.get_or_init(from_clocks)[self.index])
    }

    pub fn engine_line(self) -> &'a [Move] {
        self.game.engine_lines.get(self.index).map_or(&[], Vec::as_slice)
    }

    pub fn judgement(self) -> Option<Judgement> {
        let (before, after) = (self.before()?, self.commands().eval?);
        // The engine's own best move is never a mistake, even if the next search scores it lower.
        if before.engine_line().first() == Some(&self.played()?.coordinates) {
            return None;
        }
        let is_start = || {
            before
                .ply()
                .position
                .fen()
                .with_style(Default::default(), Default::default())
                .to_string()
                == Fen::START
        };
        let before = before
            .commands()
            .eval
            .or_else(|| (before.index == 0 && is_start()).then_some(judgement::START))?;
        Judgement::of(self.mover()?, before, after)
    }

    #[inline]
    pub fn material(self) -> Material {
        self.game.materials.get_or_init(|| Material::by_ply(&self.game.replay.plies))[self.index]
    }

    pub fn repetition(self) -> u32 {
        self.game.repetitions.get_or_init(|| position::repetitions(&self.game.replay.plies))
            [self.index]
    }
}
