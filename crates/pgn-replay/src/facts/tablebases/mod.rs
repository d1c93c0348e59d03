//! What the Syzygy endgame tablebases know of a game's positions and moves.
//!
//! [`Tablebases`] probes the files. It is implemented in `syzygy`, and a build without the feature
//! `syzygy` uses the stub in `absent.rs`. This file turns the tables' values into those of a ply,
//! and into the result that best play would give under the fifty-move rule.

#[cfg_attr(not(feature = "syzygy"), path = "absent.rs")]
mod syzygy;

use std::cell::OnceCell;

use fen_core::Color;
use fen_core::variant::{Move, Position};
pub use syzygy::Tablebases;

use super::PlyFacts;
use super::accuracy::sign_of;
use super::history::FIFTY_MOVES;

/// The result of a position for one player, with best play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TheoreticalResult {
    Loss,
    Draw,
    Win,
}

/// The tables' values for one position, from White's side. Each is probed when it is first needed.
#[derive(Clone, Default)]
pub struct Probe {
    wdl: OnceCell<Option<i32>>,
    dtz: OnceCell<Option<i32>>,
}

impl Probe {
    fn wdl(&self, tables: &Tablebases, position: &Position) -> Option<i32> {
        *self.wdl.get_or_init(|| Some(sign_of(position.board().turn()) * tables.wdl(position)?))
    }

    fn dtz(&self, tables: &Tablebases, position: &Position) -> Option<i32> {
        *self.dtz.get_or_init(|| Some(sign_of(position.board().turn()) * tables.dtz(position)?))
    }

    /// The result for `player`. A win that the fifty-move rule would spoil is a draw.
    fn result(
        &self,
        tables: &Tablebases,
        position: &Position,
        player: Color,
    ) -> Option<TheoreticalResult> {
        let result = match sign_of(player) * self.wdl(tables, position)? {
            2 => TheoreticalResult::Win,
            -2 => TheoreticalResult::Loss,
            _ => return Some(TheoreticalResult::Draw),
        };
        let clock = position.board().halfmove_clock();
        let is_in_time = clock == 0
            || position.is_checkmate()
            || self.dtz(tables, position)?.unsigned_abs().saturating_add(clock) <= FIFTY_MOVES;
        Some(if is_in_time { result } else { TheoreticalResult::Draw })
    }
}

impl<'a> PlyFacts<'a> {
    /// Calls `read` with the real position's probe, if the tables may have that position.
    fn probe<T>(self, read: impl FnOnce(&Probe, &Tablebases, &Position) -> Option<T>) -> Option<T> {
        let plies = &self.game.replay.plies;
        let position = &plies[self.index()].position;
        let tables = self.game.tablebases.filter(|tables| tables.may_have(position))?;
        let probes = self.game.probes.get_or_init(|| vec![Probe::default(); plies.len()]);
        read(&probes[self.index()], tables, position)
    }

    pub fn wdl(self) -> Option<i32> {
        Some(self.oriented(self.probe(Probe::wdl)?, |wdl| -wdl))
    }

    pub fn dtz(self) -> Option<i32> {
        Some(self.oriented(self.probe(Probe::dtz)?, |dtz| -dtz))
    }

    /// The mover's result before the move and after it, if the tables have both positions.
    pub fn theoretical_results(self) -> Option<[TheoreticalResult; 2]> {
        let mover = self.mover()?;
        Some([self.before()?.result_for(mover)?, self.result_for(mover)?])
    }

    fn result_for(self, player: Color) -> Option<TheoreticalResult> {
        let result =
            self.probe(|probe, tables, position| probe.result(tables, position, player))?;
        // The tables know nothing of repetitions, but an engine is told of them. So that the two
        // agree, a position is a draw if its line ends in one here, or if the side that is losing
        // ends it in one with the next move.
        let turn = self.with_mirror(false).ply().position.board().turn();
        let is_losers_turn = match result {
            TheoreticalResult::Loss => turn == player,
            TheoreticalResult::Win => turn != player,
            TheoreticalResult::Draw => false,
        };
        let is_drawn = self.game.engine_name.is_some()
            && (self.is_claimed_draw()
                || (is_losers_turn && self.next_in_line().is_some_and(Self::is_claimed_draw)));
        Some(if is_drawn { TheoreticalResult::Draw } else { result })
    }

    /// The result for the side to move, if it plays `candidate` in the real position.
    pub fn theoretical_result_after(self, candidate: Move) -> Option<TheoreticalResult> {
        self.probe(|_, tables, position| {
            let mut after = *position;
            after.play(candidate).ok()?;
            Probe::default().result(tables, &after, position.board().turn())
        })
    }

    /// The move that the tables recommend in the real position.
    pub fn tablebase_move(self) -> Option<Move> {
        self.probe(|_, tables, position| tables.best_move(position))
    }
}
