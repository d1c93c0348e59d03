//! Columns about the mover's clock, in seconds.

use crate::facts::{PlyFacts, time::SECOND};

pub fn clock(row: PlyFacts) -> Option<f64> {
    row.commands().clock.map(seconds)
}

pub fn move_time(row: PlyFacts) -> Option<f64> {
    row.move_time().map(seconds)
}

fn seconds(micros: i64) -> f64 {
    micros as f64 / SECOND as f64
}
