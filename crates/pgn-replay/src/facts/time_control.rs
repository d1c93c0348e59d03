//! The `TimeControl` tag.

use super::commands::{MICROS, seconds};
use crate::pgn::Game;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Speed {
    Ultrabullet,
    Bullet,
    Blitz,
    Rapid,
    Classical,
    Correspondence,
}

impl Speed {
    pub fn as_str(self) -> &'static str {
        ["ultrabullet", "bullet", "blitz", "rapid", "classical", "correspondence"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub enum TimeControl {
    /// The first period, in microseconds.
    Clock {
        base: i64,
        increment: i64,
    },
    Correspondence,
}

impl TimeControl {
    pub fn of(game: &Game) -> Option<Self> {
        let tag = game.tag("TimeControl")?;
        let period = tag.split(':').next()?.trim();
        let (moves, time) = period.split_once('/').unwrap_or(("", period));
        // chess.com writes its daily games as one move in a day or more.
        if period == "-" || (moves == "1" && seconds(time) >= Some(86_400 * MICROS)) {
            return Some(Self::Correspondence);
        }
        let (base, increment) = time.split_once('+').unwrap_or((time, "0"));
        Some(Self::Clock { base: seconds(base.trim())?, increment: seconds(increment.trim())? })
    }

    pub fn increment_micros(self) -> i64 {
        if let Self::Clock { increment, .. } = self { increment } else { 0 }
    }

    pub fn speed(self) -> Speed {
        let Self::Clock { base, increment } = self else { return Speed::Correspondence };
        match (base + 40 * increment) / MICROS {
            ..30 => Speed::Ultrabullet,
            30..180 => Speed::Bullet,
            180..480 => Speed::Blitz,
            480..1500 => Speed::Rapid,
            _ => Speed::Classical,
        }
    }
}
