//! A record written as PGN. Reading never needs this. It is for `--rejects`, for the rejected games
//! that `annotate` keeps, and for the digests in a manifest, which are hashes of this text.

use super::fields::is_move;
use crate::buffer::Buffer;
use crate::read::game::{ParsedGame, Span, Tag};
use crate::read::pgn::ends_with_result;
use crate::read::pgn::lone_game::is_self_contained;
use crate::read::text::{on_one_line, trimmed_lines};

/// The record's tags and moves. With `with_notes`, its listed notes follow their moves as comments.
/// Users store hashes of this text, so it must not change.
pub fn as_pgn(game: &ParsedGame, with_notes: bool) -> String {
    let gap = if game.tags.is_empty() { "" } else { "\n" };
    header(game, game.hashed_tags()) + gap + &movetext(game, with_notes)
}

/// Writes a rejected record as exactly one game of PGN. Text that could be read as tags or as
/// another game is escaped with `%`.
pub fn rejected_game(game: &ParsedGame, with_notes: bool) -> String {
    let header =
        if game.tags.is_empty() { "[Event \"?\"]\n".into() } else { header(game, game.tags) };
    let movetext = movetext(game, with_notes);
    let joined = on_one_line(&movetext);
    if game.fault.is_none() && is_self_contained(joined.as_bytes()) {
        let result = if ends_with_result(joined.as_bytes()) { "" } else { " *" };
        return format!("{header}\n{}", format!("{joined}{result}").trim_start());
    }
    let escaped: String = trimmed_lines(&movetext).flat_map(|line| ["% ", line, "\n"]).collect();
    format!("{header}\n{escaped}*")
}

fn header(game: &ParsedGame, tags: &[Tag]) -> String {
    tags.iter().flat_map(|tag| [game.text_of(tag), "\n".into()]).collect()
}

fn movetext(game: &ParsedGame, with_notes: bool) -> String {
    // A line feed stands between the tags and the movetext.
    let movetext = game.text(Span::new(game.header_end() + 1, game.span.end()));
    if !with_notes || game.listed.is_empty() {
        return movetext.into();
    }
    let mut notes = game.listed.iter().copied();
    let mut out = Buffer::default();
    for word in movetext.split_whitespace() {
        out.extend(word.as_bytes());
        out.push(b' ');
        let note = if is_move(word) { notes.next() } else { None };
        if let Some(note) = note.filter(|note| !note.is_empty()) {
            note.write_comment(&mut out);
            out.push(b' ');
        }
    }
    String::from_utf8_lossy(out.trim_ascii_end()).into()
}
