//! Clocks and evaluations that a table lists beside the moves, where PGN would have comments.

use std::io::Write;

use crate::buffer::Buffer;

pub const MICROSECONDS: u64 = 1_000_000;

/// An evaluation, from White's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Score {
    Centipawns(i32),
    /// Moves to mate. At 0 the side to move is mated.
    Mate(i32),
}

impl Score {
    pub fn from_pawns(pawns: f64) -> Option<Self> {
        (pawns.abs() < 1e6).then(|| Self::Centipawns((pawns * 100.0).round_ties_even() as i32))
    }

    pub fn centipawns(self) -> Option<i32> {
        if let Self::Centipawns(centipawns) = self { Some(centipawns) } else { None }
    }

    pub fn mate(self) -> Option<i32> {
        if let Self::Mate(moves) = self { Some(moves) } else { None }
    }

    /// The same evaluation from the other player's side.
    pub fn mirror(self) -> Self {
        match self {
            Self::Centipawns(centipawns) => Self::Centipawns(centipawns.saturating_neg()),
            Self::Mate(moves) => Self::Mate(moves.saturating_neg()),
        }
    }

    /// Writes `[%eval …]` as Lichess does.
    pub fn write_command(self, out: &mut Buffer) {
        _ = match self {
            Self::Centipawns(score) => write!(out, "[%eval {:.2}]", f64::from(score) / 100.0),
            Self::Mate(moves) => write!(out, "[%eval #{moves}]"),
        };
    }
}

/// The clock and the evaluation that a table lists for one move of the main line.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ListedNote {
    /// The mover's time left, in microseconds.
    pub clock: Option<i64>,
    pub eval: Option<Score>,
}

impl ListedNote {
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// Writes the note as a comment of PGN, with its braces.
    pub fn write_comment(self, out: &mut Buffer) {
        out.extend(b"{ ");
        if let Some(score) = self.eval {
            score.write_command(out);
            out.push(b' ');
        }
        if let Some(clock) = self.clock {
            write_clock(clock.unsigned_abs(), out);
            out.push(b' ');
        }
        out.push(b'}');
    }
}

/// Writes `[%clk …]` digit by digit, because `write!` is slow, and a table can have a clock for
/// every ply.
fn write_clock(microseconds: u64, out: &mut Buffer) {
    let digit = |value: u64| b'0' + value as u8;
    let seconds = microseconds / MICROSECONDS;
    out.extend(b"[%clk ");
    out.extend(itoa::Buffer::new().format(seconds / 3600).as_bytes());
    for part in [seconds / 60 % 60, seconds % 60] {
        out.extend(&[b':', digit(part / 10), digit(part % 10)]);
    }
    let mut fraction = microseconds % MICROSECONDS;
    if fraction > 0 {
        out.push(b'.');
    }
    while fraction > 0 {
        out.push(digit(10 * fraction / MICROSECONDS));
        fraction = 10 * fraction % MICROSECONDS;
    }
    out.push(b']');
}
