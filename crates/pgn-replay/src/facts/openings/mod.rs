//! Opening names, matched by position so that transpositions are found.

mod filter;
mod list;

use std::path::PathBuf;

use fen_core::variant::Position;

use crate::{error::Result, replay::Replay};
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
    /// The lists at `paths`, or with none the built-in one.
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        if paths.is_empty() {
            return Ok(Self::BuiltIn);
        }
        Ok(Self::Listed(OpeningList::load(paths)?.into()))
    }

    /// The last named position of the main line.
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
                let plain = fen.with_style(Default::default(), Default::default()).to_string();
                let found = esca::openings::lookup(&esca::Position::from_fen(&plain).ok()?)?;
                Some(Opening { eco: found.eco, name: found.name })
            }
            Self::Listed(list) => list.look_up(position),
        }
    }

    /// What tells one list that was given from another.
    pub fn digest(&self) -> Option<u64> {
        let Self::Listed(list) = self else { return None };
        Some(list.digest())
    }
}
