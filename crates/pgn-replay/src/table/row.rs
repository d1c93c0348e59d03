//! What columns take their values from.

use fen_core::Played;

use crate::{
    pgn::Game,
    replay::{Ply, Replay},
};

pub struct GameRow<'a> {
    pub game: &'a Game<'a>,
    pub replay: &'a Replay,
    pub number: u64,
}

#[derive(Clone, Copy)]
pub struct PlyRow<'a> {
    pub game: &'a GameRow<'a>,
    /// Its place in [`Replay::plies`].
    pub place: usize,
}

impl<'a> PlyRow<'a> {
    pub fn ply(self) -> &'a Ply {
        &self.game.replay.plies[self.place]
    }

    pub fn played(self) -> Option<Played> {
        self.ply().played
    }

    /// The ply that the move was played from. The start has none.
    pub fn before(self) -> Option<&'a Ply> {
        self.played().map(|_| &self.game.replay.plies[self.ply().parent as usize])
    }
}
