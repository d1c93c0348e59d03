//! Names the opening of a game. Names are matched by position, so transpositions are found.
//!
//! [`Openings`] is either Lichess's list, which is built in, or the user's own (`list.rs`). It
//! walks the main line backwards and returns the first [`Opening`] that it finds. A look-up is
//! slow, so a Bloom filter (`filter.rs`) first rules out nearly all positions that have no name.

mod filter;
mod list;

use std::path::PathBuf;

use fen_core::variant::Position;

use crate::error::Result;
use crate::replay::Replay;
use list::OpeningList;

#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub eco: &'a str,
    pub name: &'a str,
}

pub enum Openings {
    /// Lichess's list (CC0), which the esca crate carries and loads on first use.
    BuiltIn,
    Listed(Box<OpeningList>),
}

impl Openings {
    /// Loads the lists at `paths`, or chooses the built-in list if there are no paths.
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        if paths.is_empty() {
            return Ok(Self::BuiltIn);
        }
        Ok(Self::Listed(OpeningList::load(paths)?.into()))
    }

    /// The opening of the last position in the main line that has a name.
    pub fn of(&self, replay: &Replay) -> Option<Opening<'_>> {
        let filter = match self {
            Self::BuiltIn => &filter::BUILT_IN,
            Self::Listed(list) => &list.filter,
        };
        let main_line = replay.plies.iter().rev().filter(|ply| ply.variation == 0);
        let positions = main_line.map(|ply| &ply.position);
        let mut likely = positions.filter(|position| filter.may_hold(position.board()));
        likely.find_map(|position| self.look_up(position))
    }

    fn look_up(&self, position: &Position) -> Option<Opening<'_>> {
        let fen = position.board();
        match self {
            Self::BuiltIn if fen.is_chess960() => None,
            Self::BuiltIn => {
                let mut text = [0; _];
                let len =
                    fen.with_style(Default::default(), Default::default()).write_to(&mut text);
                let plain = str::from_utf8(&text[..len]).ok()?;
                let found = esca::openings::lookup(&esca::Position::from_fen(plain).ok()?)?;
                Some(Opening { eco: found.eco, name: found.name })
            }
            Self::Listed(list) => list.look_up(position),
        }
    }

    /// A hash that tells one user's list from another, or `None` for the built-in list.
    pub fn digest(&self) -> Option<u64> {
        let Self::Listed(list) = self else { return None };
        Some(list.digest())
    }
}
