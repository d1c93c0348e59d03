//! Which plies of a game become rows.

use std::str::FromStr;

use super::{Probability, Splits};
use crate::facts::GameFacts;

/// `A..B`, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlyRange {
    pub first: u32,
    pub last: u32,
}

impl FromStr for PlyRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let end = |end: &str, default| if end.is_empty() { Ok(default) } else { end.parse() };
        match (end(first, 0), end(last.trim_start_matches('='), u32::MAX)) {
            (Ok(first), Ok(last)) if first > last => Err("the first ply is after the last"),
            (Ok(first), Ok(last)) if !text.is_empty() => Ok(Self { first, last }),
            _ => Err("expected a range such as 10..40, 10.. or ..40"),
        }
    }
}

#[derive(Default)]
pub struct RowChoice {
    /// For the games table, whose one row stands at ply 0.
    pub only_start: bool,
    pub with_start: bool,
    pub plies: Option<PlyRange>,
    pub sample: Option<Probability>,
    pub seed: u64,
    pub splits: Option<Splits>,
}

impl RowChoice {
    /// Lists the places of the chosen plies.
    pub fn choose(&self, game: &GameFacts, rows: &mut Vec<u32>) {
        let plies = &game.replay.plies;
        rows.clear();
        rows.extend(if self.only_start {
            0..1
        } else {
            u32::from(!self.with_start)..plies.len() as u32
        });
        if let Some(PlyRange { first, last }) = self.plies {
            rows.retain(|&row| (first..=last).contains(&plies[row as usize].number));
        }
        if let Some(sample) = self.sample {
            rows.retain(|&row| sample.keeps(self.seed, game.key(), plies[row as usize].number));
        }
    }
}
