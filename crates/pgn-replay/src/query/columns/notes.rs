//! Getters for the columns about the NAGs and comments that follow a move.

use super::list::{IntList, List};
use crate::facts::{PlyFacts, commands};

pub fn nags(row: PlyFacts) -> IntList {
    IntList(List::Nags(row))
}

/// Line breaks in a comment are only layout, so each run of white space becomes one space.
pub fn comment(row: PlyFacts) -> Option<String> {
    let mut text = String::new();
    for comment in row.game.replay.comments(row.index()) {
        for word in commands::prose(&row.game.game.text(comment)) {
            text.extend([if text.is_empty() { "" } else { " " }, word]);
        }
    }
    (!text.is_empty()).then_some(text)
}
