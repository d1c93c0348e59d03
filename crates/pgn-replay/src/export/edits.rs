//! Defines [`Edits`], which holds what a run has decided to add to one game.

use crate::facts::judgement::Judgement;
use crate::read::game::Outcome;

/// The additions to one game. Each list of plies has their indexes, in ascending order.
#[derive(Default)]
pub struct Edits {
    /// The names and the values that `--set-tag` gives. Each name is listed once.
    pub tags: Vec<(String, String)>,
    /// The result, if it is among `tags`. The token that closes the moves must then change too.
    pub outcome: Option<Outcome>,
    pub nags: Vec<(u32, u8)>,
    /// Each text is one line, with no braces and with single spaces between its words.
    pub comments: Vec<(u32, String)>,
    /// The moves that `--judge` or `--review` marks.
    pub judged: Vec<(u32, Judgement)>,
    /// The moves that `--review` marks as novelties.
    pub novelties: Vec<u32>,
}

impl Edits {
    pub(super) fn has_any_for_moves(&self) -> bool {
        !(self.nags.is_empty()
            && self.comments.is_empty()
            && self.judged.is_empty()
            && self.novelties.is_empty())
    }
}

/// The values with one index in a list that is sorted by index, as those in [`Edits`] are.
#[inline]
pub fn values_at<T>(list: &[(u32, T)], ply: usize) -> impl Iterator<Item = &T> {
    let first = list.partition_point(|&(index, _)| (index as usize) < ply);
    list[first..].iter().map_while(move |(index, value)| (*index as usize == ply).then_some(value))
}
