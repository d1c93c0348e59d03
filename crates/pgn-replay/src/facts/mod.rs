//! Values that are derived from a replayed game: ratings, clocks, openings, material and so on.
//!
//! [`GameFacts`] wraps one game and its [`Replay`], and [`PlyFacts`] is a view of one ply in it.
//! Columns, filters and annotations all read their values through these two, so they always agree.
//! [`TagValues`] holds the values that come from tags, and can be used before any move is played.
//! The other files each compute one kind of value. To show a value to users, add a column for it in
//! `query/columns/`.

pub mod accuracy;
pub mod book;
pub mod commands;
mod corrections;
pub mod date;
pub mod engine_line;
pub mod fen_text;
mod game_key;
pub mod history;
pub mod judgement;
mod lichess;
mod lichess_comment;
pub mod match_comments;
pub mod material;
pub mod move_index;
mod move_time;
pub mod movetext;
pub mod notes;
pub mod openings;
mod ply;
pub mod position;
pub mod review;
pub mod tablebases;
pub mod tags;
pub mod time;
pub mod time_control;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fen_core::Color;

use crate::read::game::{Outcome, ParsedGame};
use crate::replay::{Node, Replay};
use accuracy::Performance;
use book::{Book, BookState};
use commands::Commands;
use engine_line::EngineLine;
use material::Material;
use movetext::NumberedMoves;
use openings::{Opening, Openings};
pub use ply::PlyFacts;
use tablebases::{Probe, Tablebases};
use tags::TagValues;

/// One replayed game. Values that take work are computed when they are first asked for.
pub struct GameFacts<'a> {
    pub game: &'a ParsedGame<'a>,
    pub tags: TagValues<'a>,
    pub replay: &'a Replay,
    pub number: u64,
    pub file: &'a str,
    /// The line of the input that the game starts on. This is 0 unless a column needs it.
    pub line: u64,
    /// The clock and the evaluation of each ply, by ply index. Empty unless they are needed.
    pub commands: Vec<Commands>,
    /// The engine's lines from the position of each ply, by ply index. Empty unless they are
    /// needed.
    pub engine_lines: Vec<Vec<EngineLine>>,
    /// The engine's name and its limit, once it has evaluated a position of this game.
    pub engine_name: Option<Arc<str>>,
    /// Whether the game has a fault, at which its plies stop.
    pub is_rejected: bool,
    /// Whether the moves and notes of any earlier review have been taken out. Its tags must then go
    /// too.
    pub is_without_review: bool,
    /// Whether `--review-only` has let any move be judged, whatever came of that.
    pub has_move_to_judge: bool,
    pub split: Option<&'a str>,
    pub openings: Option<&'a Openings>,
    pub tablebases: Option<&'a Tablebases>,
    pub book: Option<&'a Book>,
    /// Whether the rows of Black's moves are mirrored.
    pub mirrors_black: bool,
    /// Whether the game stands for its starting position alone, as in `positions`. The position
    /// before ply 0 is then ply 0 itself, and the side to move counts as the mover. So columns need
    /// no code for positions.
    pub is_position: bool,
    mirrored_plies: OnceCell<Vec<Node>>,
    key: OnceCell<u64>,
    identity: OnceCell<u64>,
    players: OnceCell<[Player; 2]>,
    move_times: OnceCell<Vec<Option<i64>>>,
    repetitions: OnceCell<Vec<u32>>,
    /// The index of the next move in each ply's line. It is used only if the game has side lines.
    successors: OnceCell<Vec<Option<u32>>>,
    materials: OnceCell<Vec<Material>>,
    performances: OnceCell<Option<[Performance; 2]>>,
    probes: OnceCell<Vec<Probe>>,
    book_states: OnceCell<Vec<BookState>>,
    /// The main line as it was played, and mirrored.
    numbered_moves: [OnceCell<Box<NumberedMoves>>; 2],
}

/// One side's name and result, which are cached because every row of a game may ask for them.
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
            engine_name: None,
            is_rejected: false,
            is_without_review: false,
            has_move_to_judge: false,
            split: None,
            openings: None,
            tablebases: None,
            book: None,
            mirrors_black: false,
            is_position: false,
            mirrored_plies: OnceCell::new(),
            key: OnceCell::new(),
            identity: OnceCell::new(),
            players: OnceCell::new(),
            move_times: OnceCell::new(),
            repetitions: OnceCell::new(),
            successors: OnceCell::new(),
            materials: OnceCell::new(),
            performances: OnceCell::new(),
            probes: OnceCell::new(),
            book_states: OnceCell::new(),
            numbered_moves: Default::default(),
        }
    }

    /// The stable hash that the column `game_key` shows.
    pub fn key(&self) -> u64 {
        *self.key.get_or_init(|| game_key::of(self.game, self.replay))
    }

    /// A number that no other game of any run in this process has.
    pub fn identity(&self) -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        *self.identity.get_or_init(|| NEXT.fetch_add(1, Ordering::Relaxed))
    }

    pub fn opening(&self) -> Option<Opening<'a>> {
        // Opening names apply only to chess, so a game of another variant has none.
        self.replay.plies[0].position.standard()?;
        self.openings?.of(self.replay)
    }

    /// The result from the `Result` tag, or else from the token that closes the moves.
    pub fn outcome(&self) -> Option<Outcome> {
        self.tags.outcome().or(self.replay.movetext.outcome)
    }

    /// The points that `color` scored: 1, 0.5 or 0.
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
        let both = || [player(Color::White, "White"), player(Color::Black, "Black")];
        &self.players.get_or_init(both)[color as usize]
    }

    /// The moves of the main line.
    pub fn main_line(&'a self) -> impl Iterator<Item = PlyFacts<'a>> {
        let all = (1..self.replay.plies.len()).map(|index| self.at(index));
        all.filter(|row| row.ply().variation == 0)
    }

    /// The starting position, and then the position after each move of the main line.
    pub fn main_line_positions(&'a self) -> impl Iterator<Item = PlyFacts<'a>> {
        std::iter::once(self.at(0)).chain(self.main_line())
    }

    /// The ply at `index` as it was played, which is never mirrored.
    pub fn at(&'a self, index: usize) -> PlyFacts<'a> {
        PlyFacts::new(self, index)
    }

    /// The ply at `index` as its row shows it. `--mirror` is applied here, so all code that reads
    /// the chosen rows must get them from this method.
    #[inline(always)]
    pub fn row(&'a self, index: u32) -> PlyFacts<'a> {
        let ply = self.at(index as usize);
        if !self.mirrors_black {
            return ply;
        }
        ply.with_mirror(ply.mover() == Some(Color::Black))
    }
}
