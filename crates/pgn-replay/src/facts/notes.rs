//! Lists everything that a game says besides its moves, each note with the ply that it belongs to.
//! `book` merges these notes, and `--dedupe` compares them.

use std::borrow::Cow;

use crate::buffer::Buffer;
use crate::read::game::{Item, ItemKind, ListedNote, ParsedGame, Span};
use crate::replay::Replay;

#[derive(Clone, Debug, PartialEq)]
pub enum Note<'a> {
    Nag(u8),
    /// A comment after the move.
    Comment(Cow<'a, str>),
    /// A comment before the first move of a side line.
    Intro(Cow<'a, str>),
}

/// A line that has been opened and not yet closed.
#[derive(Default)]
struct NotedLine<'a> {
    /// The index of its latest ply.
    latest: Option<u32>,
    /// The notes that wait for its first move.
    leading: Vec<Note<'a>>,
    /// The offset of its `(` in the chunk.
    start: usize,
    has_inner_line: bool,
    /// The index of its first ply.
    first: Option<u32>,
    /// If side lines have followed this line's latest move, the first ply of the last of them.
    closed_line: Option<u32>,
}

/// Where a note stands in the text.
#[derive(Clone, Copy)]
pub struct NotePlace {
    /// The index of the ply that the note belongs to.
    pub ply: u32,
    /// If a side line comes between that ply and the note, this is the index of its first ply.
    pub after_line: Option<u32>,
}

/// The game's notes with the indexes of their plies, in the order of the text. Whatever else would
/// be lost, such as the rest of a broken side line, counts as a comment.
pub fn of<'a>(game: &ParsedGame<'a>, replay: &Replay) -> Vec<(u32, Note<'a>)> {
    let mut notes = listed(game, replay);
    each_in_text(game, replay, |place, note| notes.push((place.ply, note)));
    notes
}

/// Calls `take` with each note in the movetext. Unlike [`of`], this leaves out the clocks and
/// evaluations that a table has in columns of their own.
pub fn each_in_text<'a>(
    game: &ParsedGame<'a>,
    replay: &Replay,
    mut take: impl FnMut(NotePlace, Note<'a>),
) {
    let items = &replay.movetext.items;
    let mut line = NotedLine { latest: Some(0), ..NotedLine::default() };
    let mut outer = Vec::new();
    let mut indexes = 0..items.len();
    while let Some(index) = indexes.next() {
        let Item { kind, span } = items[index];
        let note = match kind {
            // Other readers need a NAG to follow a move.
            ItemKind::Nag(nag) if line.latest == Some(0) => Note::Comment(format!("${nag}").into()),
            ItemKind::Nag(nag) => Note::Nag(nag),
            ItemKind::Comment | ItemKind::LineComment | ItemKind::Escape => {
                Note::Comment(game.text(span))
            }
            ItemKind::Result(_) if !outer.is_empty() => Note::Comment(game.text(span)),
            ItemKind::Result(_) | ItemKind::Number { .. } => continue,
            ItemKind::Open => {
                line.has_inner_line = true;
                let inner = NotedLine { start: span.start(), ..NotedLine::default() };
                outer.push(std::mem::replace(&mut line, inner));
                continue;
            }
            ItemKind::Close => {
                let inner = std::mem::replace(&mut line, outer.pop().unwrap_or_default());
                line.closed_line = inner.first.or(line.closed_line);
                if inner.latest.is_some() || inner.has_inner_line {
                    inner.leading.into_iter().for_each(|note| line.add(note, &mut take));
                    continue;
                }
                // Brackets with no move, such as the draw offer `(=)`, are a comment, as `extract`
                // has them.
                as_comment(game, Span::new(inner.start, span.end()))
            }
            ItemKind::Move(_) if let Some(ply) = replay.links.ply_of(index) => {
                line.enter(ply as u32, &mut take);
                continue;
            }
            ItemKind::Move(_) | ItemKind::Unreadable if outer.is_empty() => break,
            ItemKind::Move(_) | ItemKind::Unreadable => {
                indexes.start = replay.movetext.next_close(index).unwrap_or(items.len());
                let end = items.get(indexes.start).map_or(span.end(), |close| close.span.start());
                as_comment(game, Span::new(span.start(), end))
            }
        };
        if note.text().is_none_or(|text| !text.trim().is_empty()) {
            line.add(note, &mut take);
        }
    }
}

fn as_comment<'a>(game: &ParsedGame, span: Span) -> Note<'a> {
    Note::Comment(as_prose(&game.text(span)).into())
}

/// Makes other text fit into a comment. `[%` becomes `[ %`, so that a command in the text is not
/// read as that of the move before it.
pub fn as_prose(text: &str) -> String {
    text.replace(['{', '}'], " ").replace("[%", "[ %")
}

/// The clocks and evaluations that a table lists, as the comments that PGN would have.
fn listed<'a>(game: &ParsedGame, replay: &Replay) -> Vec<(u32, Note<'a>)> {
    let plies = game.listed.iter().zip(1..replay.plies.len() as u32);
    let as_note = |(note, ply): (&ListedNote, u32)| {
        let mut text = Buffer::default();
        note.write_comment(&mut text);
        let text = String::from_utf8_lossy(&text).trim_matches(['{', ' ', '}']).to_owned();
        (ply, Note::Comment(text.into()))
    };
    plies.filter(|(note, _)| !note.is_empty()).map(as_note).collect()
}

impl<'a> NotedLine<'a> {
    fn add(&mut self, note: Note<'a>, take: &mut impl FnMut(NotePlace, Note<'a>)) {
        match self.latest {
            Some(ply) => take(NotePlace { ply, after_line: self.closed_line }, note),
            None => self.leading.push(note),
        }
    }

    fn enter(&mut self, ply: u32, take: &mut impl FnMut(NotePlace, Note<'a>)) {
        self.latest = Some(ply);
        self.first.get_or_insert(ply);
        self.closed_line = None;
        for note in self.leading.drain(..) {
            let note = if let Note::Comment(text) = note { Note::Intro(text) } else { note };
            take(NotePlace { ply, after_line: None }, note);
        }
    }
}

impl Note<'_> {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Nag(_) => None,
            Self::Comment(text) | Self::Intro(text) => Some(text),
        }
    }

    /// A number for each kind of note, and for each NAG.
    pub fn kind(&self) -> u16 {
        match self {
            Self::Nag(nag) => u16::from(*nag),
            Self::Comment(_) => 256,
            Self::Intro(_) => 257,
        }
    }

    /// Writes each word with a space after it, so that a hash does not depend on the layout.
    pub fn write_words(&self, out: &mut Buffer) {
        for word in self.text().unwrap_or_default().split_whitespace() {
            out.extend(word.as_bytes());
            out.push(b' ');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Note::*;
    use crate::facts::tags::tests::with_game;

    #[test]
    fn every_note_goes_to_its_ply() {
        let pgn = "{a} 1. e4! ({b} $2 1. d4 {c} d5 2. Ke3 {d} Kd7) {e} ({f}) {} e5 *";
        with_game(pgn, |facts| {
            let all = [
                (0, Comment("a".into())),
                (1, Nag(1)),
                (2, Intro("b".into())),
                (2, Nag(2)),
                (2, Comment("c".into())),
                (3, Comment("Ke3  d  Kd7".into())),
                (1, Comment("e".into())),
                (1, Comment("( f )".into())),
            ];
            assert_eq!(super::of(facts.game, facts.replay), all);
        });
    }
}
