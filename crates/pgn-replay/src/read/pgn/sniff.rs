//! Tests for whether the start of a text is PGN, and so is not a table.

use fen_core::Color;

use super::word::is_numbered;
use super::{Notation, PieceLetters, Sections, lenient, prose};
use crate::fault::Warnings;
use crate::read::game::{Detail, Movetext, Tag};
use crate::read::text::{skip_blanks, skip_space};

/// Whether `head` starts with a tag or with numbered moves, as nearly all PGN does.
pub fn starts_with_game(head: &[u8]) -> bool {
    let start = skip_space(head, 0);
    is_tag_at(head, start) || (is_numbered(&head[start..]) && is_movetext(&head[start..]))
}

/// Whether any line starts with a well-formed tag. No line of CSV or JSON does, because those
/// formats escape the quotes.
pub fn has_tag_line(head: &[u8]) -> bool {
    let mut lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
    lines.any(|line| is_tag_at(line, skip_blanks(line, 0)))
}

fn is_tag_at(text: &[u8], at: usize) -> bool {
    text.get(at) == Some(&b'[') && Tag::strict(text, at).is_some()
}

/// Whether most words of the first line are moves.
pub fn is_movetext(text: &[u8]) -> bool {
    prose::is_movetext(text, 0, false)
}

/// Whether `head` holds a game that has a move or a tag, and that reads without a fault.
pub fn has_readable_game(head: &[u8], letters: &PieceLetters) -> bool {
    let mut sections = Sections::default();
    let mut movetext = Movetext::default();
    let notation = Notation { letters, is_variant: true };
    let context =
        lenient::Context { notation, with_notes: false, first_mover: Color::White, has_fen: true };
    sections.split(head, Detail::default());
    sections.games(head).any(|game| {
        lenient::read(&game, context, &mut movetext, &mut Warnings::default()).is_ok()
            && !(movetext.moves.is_empty() && game.tags.is_empty())
    })
}
