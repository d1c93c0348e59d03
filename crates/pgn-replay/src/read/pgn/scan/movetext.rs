//! Scans the movetext of each game in a chunk, and keeps what it finds until the game is replayed.

use std::cell::RefCell;

use super::Padded;
use super::game::{COMMENTS, GameScan, ITEMS, Lists, MOVES};
use super::known_words::KnownWords;
use super::starts::{EMPTY_BUFFER, StartsBuffer};
use crate::prefetch::prefetch;
use crate::read::game::{Detail, Movetext, Scanned};

thread_local! {
    /// These belong to the thread, because a scanner may be made for a single cell of a table.
    static SCRATCH: RefCell<(KnownWords, Box<StartsBuffer>)> =
        RefCell::new((KnownWords::default(), Box::new(EMPTY_BUFFER)));
}

#[derive(Default)]
pub struct MoveScanner {
    lists: Lists,
    detail: Detail,
}

impl MoveScanner {
    pub fn reset(&mut self, detail: Detail) {
        self.lists.truncate(&Scanned::default());
        self.detail = detail;
    }

    /// Scans from `at` through the result, or else up to the first token that can't come next in
    /// the game. Returns `None` if the game needs the lenient reader.
    pub fn scan_movetext(&mut self, text: &Padded, at: usize) -> Option<Scanned> {
        // Items can hold any game, but they are slow to list and to read. So a game is scanned without
        // them first, and again only if it turns out to need them.
        let scanned = match self.detail {
            Detail { notes: false, .. } => self.scan::<MOVES>(text, at)?,
            Detail { only_comments: true, .. } => self.scan::<COMMENTS>(text, at)?,
            _ => return self.scan::<ITEMS>(text, at),
        };
        if !scanned.needs_items {
            return Some(scanned);
        }
        self.lists.truncate(&scanned);
        self.scan::<ITEMS>(text, at)
    }

    fn scan<const KEPT: u8>(&mut self, text: &Padded, at: usize) -> Option<Scanned> {
        SCRATCH.with_borrow_mut(|(known, buffer)| {
            GameScan::<KEPT>::new(text, at, self.detail.side_lines, known, &mut self.lists)?
                .run(buffer)
        })
    }

    pub fn prefetch(&self, scanned: &Scanned) {
        prefetch(&self.lists.moves[scanned.moves.range()]);
        prefetch(&self.lists.comments[scanned.comments.range()]);
        prefetch(&self.lists.items[scanned.items.range()]);
    }

    /// Fills `movetext` with a game that this scanner has scanned since it was reset.
    pub fn copy_game(&self, scanned: &Scanned, movetext: &mut Movetext) {
        movetext.clear();
        movetext.moves.extend_from_slice(&self.lists.moves[scanned.moves.range()]);
        movetext.comments.extend_from_slice(&self.lists.comments[scanned.comments.range()]);
        movetext.items.extend_from_slice(&self.lists.items[scanned.items.range()]);
        movetext.first_number = Some(scanned.plies_before as u32 / 2 + 1);
        movetext.outcome = scanned.outcome;
        movetext.lists_side_lines = scanned.has_side_lines && self.detail.side_lines;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::game::ItemKind;

    #[test]
    fn the_scan_reads_the_moves_and_stops_or_declines() {
        // A `|` marks where the scan ends.
        for (case, side_lines, expected) in [
            ("1. e4! {a\nb} 1... e5 $2 2.Nf3+ 1-0|", false, Some("e4 e5 Nf3")),
            ("1.e4{a}e5{b}2.Nf3$1\r\n*|", false, Some("e4 e5 Nf3")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", false, Some("e4 O-O")),
            ("1. e4 (1. d4 (1. c4) 1... d5) O-O *|", true, Some("e4 d4 c4 d5 O-O")),
            ("1. e4 e5|\n1. d4", false, Some("e4 e5")),
            ("1. e4 e5|\n\nThe end", false, Some("e4 e5")),
            ("1. e4 e5| 3. Nf3 *", false, Some("e4 e5")),
            ("1. e4 e5| 2... Nf3 *", false, Some("e4 e5")),
            ("1. e4|\x01 e5 *", false, Some("e4")),
            ("1. e4|.e5 *", false, Some("e4")),
            ("{a} 23... e5 24. Nf3| 24. Nc6", false, Some("e5 Nf3")),
            ("1. e4 {\"a\"} *|\n[Event \"}\"]", false, Some("e4")),
            ("1. e4 {a *\n\n[Event \"b\"]\n\n1. d4 } *", false, None),
            ("1. e4 {a {b} *", false, None),
            ("1. e4 } *", false, None),
            ("1. e4 {a", false, None),
            ("1. e4 (1. d4 *", false, None),
            ("1. e8(Q) *", false, None),
        ] {
            let (mut scanner, mut movetext) = (MoveScanner::default(), Movetext::default());
            let text = case.replace('|', "");
            // The second time, the words are known.
            for _ in 0..2 {
                scanner.reset(Detail { notes: true, only_comments: false, side_lines });
                let scanned = scanner.scan_movetext(&Padded::new(text.as_bytes()), 0);
                assert_eq!(scanned.map(|scanned| scanned.end), case.find('|'), "{case:?}");
                let moves = scanned.map(|scanned| {
                    scanner.copy_game(&scanned, &mut movetext);
                    let moves = movetext.items.iter().filter_map(|item| match item.kind {
                        ItemKind::Move(san) => Some(san.to_string()),
                        _ => None,
                    });
                    moves.collect::<Vec<_>>().join(" ")
                });
                assert_eq!(moves.as_deref(), expected, "{case:?}");
            }
        }
    }
}
