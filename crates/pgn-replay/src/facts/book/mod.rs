//! The book of `--book`, and what it says of a game's moves.
//!
//! A [`Book`] is either a Polyglot file (`polyglot.rs`) or the moves of some games. A run reads
//! those games in a pass of its own, in `run/survey.rs`.

pub mod polyglot;

use fen_core::variant::{Move, Position};
use xxhash_rust::xxh3::xxh3_128;

use super::{GameFacts, PlyFacts, position};
use crate::error::Result;
use crate::hashes::HashTables;
use polyglot::PolyglotFile;

/// The NAG that marks a novelty.
pub const NOVELTY_NAG: u8 = 146;

pub enum Book {
    Polyglot(PolyglotFile),
    /// The [`move_key`] of every move in some games.
    Moves(HashTables<()>),
}

impl Book {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Polyglot(file) => file.is_empty(),
            Self::Moves(moves) => moves.is_empty(),
        }
    }

    /// Fails if the book could not be read at some time in the run, which left values absent.
    pub fn check_reads(&self) -> Result<()> {
        match self {
            Self::Polyglot(file) => file.check_reads(),
            Self::Moves(_) => Ok(()),
        }
    }
}

/// A hash of a move and the position that it is played in, whatever order of moves led there.
pub fn move_key(before: &Position, played: Move) -> u128 {
    let mut text = [0; 25];
    text[..16].copy_from_slice(&position::identity(before).to_le_bytes());
    text[16] = before.variant() as u8;
    let mut uci = [0; 8];
    let len = played.write_to(&mut uci);
    text[17..][..len].copy_from_slice(&uci[..len]);
    xxh3_128(&text)
}

impl PlyFacts<'_> {
    /// Whether the book has this move in this position. Mirroring does not change the answer.
    pub fn is_in_book(self) -> Option<bool> {
        let ply = self.with_mirror(false);
        let played = ply.played()?;
        let before = &ply.before()?.ply().position;
        match self.game.book? {
            Book::Polyglot(file) => file.has(before, played),
            Book::Moves(moves) => Some(moves.contains(move_key(before, played.coordinates))),
        }
    }

    /// Whether this is the first move that is not in the book, in the line that leads to it.
    pub fn is_novelty(self) -> Option<bool> {
        match self.game.book_states.get_or_init(|| book_states(self.game))[self.index()] {
            _ if self.index() == 0 => None,
            BookState::Inside | BookState::Left => Some(false),
            BookState::Leaving => Some(true),
            BookState::Unknown => None,
        }
    }
}

/// Whether the line that leads to a ply has kept to the book.
#[derive(Clone, Copy)]
pub(super) enum BookState {
    Inside,
    Leaving,
    Left,
    Unknown,
}

fn book_states<'a>(game: &'a GameFacts<'a>) -> Vec<BookState> {
    let mut states = vec![BookState::Inside];
    for (index, ply) in game.replay.plies.iter().enumerate().skip(1) {
        states.push(match states[ply.parent as usize] {
            BookState::Inside => match game.at(index).is_in_book() {
                Some(true) => BookState::Inside,
                Some(false) => BookState::Leaving,
                None => BookState::Unknown,
            },
            BookState::Leaving | BookState::Left => BookState::Left,
            BookState::Unknown => BookState::Unknown,
        });
    }
    states
}
