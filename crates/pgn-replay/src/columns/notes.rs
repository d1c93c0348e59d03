//! Columns about the NAGs and comments that follow a move.

use crate::{
    facts::{PlyFacts, commands},
    pgn::ItemKind,
};

pub fn nags(row: PlyFacts) -> Vec<u8> {
    let mut nags = Vec::new();
    for note in row.game.replay.notes(row.index) {
        if let ItemKind::Nag(nag) = note.kind
            && !nags.contains(&nag)
        {
            nags.push(nag);
        }
    }
    nags
}

/// Line breaks in a comment are layout, so all white space becomes one space.
pub fn comment(row: PlyFacts) -> Option<String> {
    let mut text = String::new();
    for comment in row.game.replay.comments(row.index) {
        for word in commands::prose(&row.game.game.text(comment)) {
            text.extend([if text.is_empty() { "" } else { " " }, word]);
        }
    }
    (!text.is_empty()).then_some(text)
}
