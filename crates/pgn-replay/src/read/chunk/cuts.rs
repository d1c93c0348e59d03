//! Where PGN may be cut.
//!
//! The best place is a boundary: a tag after an empty line, as `pgn/boundary.rs` defines it. Nearby
//! bytes are enough to find one, so threads and cluster tasks agree on it without reading from the
//! start. Text with no boundary is split into games from the front, which is slower. A game longer
//! than [`MAX_GAME_BYTES`] is cut into pieces, so that it is never held whole.

use super::Content;
use crate::read::game::{Detail, MAX_GAME_BYTES};
use crate::read::pgn::{Sections, boundary};
use crate::read::text::line_end;

/// Room to see the tag that follows the longest game.
const MARGIN: usize = 64 << 10;
/// The most text that a chunk can have.
pub const MAX_BYTES: usize = MAX_GAME_BYTES + MARGIN;
/// How much of a plain file is read to find a cut: first a little, then more.
pub const PROBES: [usize; 2] = [8 << 10, 256 << 10];

/// An offset at which to cut, and what the text holds on each side of it.
pub struct Cut {
    pub at: usize,
    pub before: Content,
    pub after: Content,
}

impl Cut {
    fn between_games(at: usize) -> Self {
        Self { at, before: Content::Games, after: Content::Games }
    }
}

/// The first boundary in a `window` of the input that may start in the middle of a line.
pub fn first_in_window(window: &[u8]) -> Option<usize> {
    // The first line is skipped, because its start may be missing and `is_boundary` needs that.
    let line = line_end(window, 0);
    let rest = &window[line..];
    boundary::first(rest, 0, last_quote(rest)?).map(|at| line + at)
}

/// Where to end a chunk, given the `text` that has been read for it and the `content` that it
/// starts with. Returns `None` if more must be read first. `sections` is scratch space.
pub fn next(text: &[u8], content: Content, is_all: bool, sections: &mut Sections) -> Option<Cut> {
    if content != Content::Games {
        return Some(in_oversize_text(text, content, is_all));
    }
    if is_all {
        return Some(Cut::between_games(text.len()));
    }
    if let Some(at) = last_boundary(text) {
        return Some(Cut::between_games(at));
    }
    sections.split(text, Detail::default());
    let sure = last_sure_start(sections, text.len()).map(Cut::between_games);
    sure.or_else(|| (text.len() >= MAX_BYTES).then(|| forced(text, sections)))
}

fn last_boundary(text: &[u8]) -> Option<usize> {
    let mut brackets = memchr::memrchr_iter(b'[', &text[..last_quote(text)?]);
    brackets.find(|&at| boundary::is_boundary(text, at))
}

/// Every tag holds a quote, so no tag starts after the last one. Games without tags have no quote
/// at all, which spares a look at each `[%clk]` in them.
fn last_quote(text: &[u8]) -> Option<usize> {
    memchr::memrchr(b'"', text)
}

/// The start of the first section that more text could still change. All before it are settled.
fn last_sure_start(sections: &Sections, len: usize) -> Option<usize> {
    let unsettled = sections.list.iter().find(|section| !section.is_settled(len))?;
    // A cut at 0 would make no progress.
    Some(unsettled.span.start()).filter(|&start| start > 0)
}

/// Chooses a cut when the text has reached [`MAX_BYTES`] and no safe place was found.
fn forced(text: &[u8], sections: &Sections) -> Cut {
    match sections.list[..] {
        [_, second, ..] => Cut::between_games(second.span.start()),
        [only] if only.span.end() > MAX_GAME_BYTES => Cut {
            at: outside_line_break(text, MAX_GAME_BYTES - MARGIN),
            before: Content::Oversize { is_game: only.is_game },
            after: Content::Overflow { is_game: only.is_game },
        },
        // The text ends in white space, which can be cut anywhere.
        _ => Cut::between_games(outside_line_break(text, text.len() - 4)),
    }
}

/// Text that is over the limit ends where a game seems to begin.
fn in_oversize_text(text: &[u8], content: Content, is_all: bool) -> Cut {
    if let Some(at) = boundary::first_likely(text, MARGIN.min(text.len()) / 2, text.len()) {
        return Cut { at, before: content, after: Content::Games };
    }
    let at = if is_all { text.len() } else { outside_line_break(text, text.len() - MARGIN) };
    Cut { at, before: content, after: content }
}

/// An offset at or just before `at` that splits neither a CRLF nor a UTF-8 character.
fn outside_line_break(text: &[u8], at: usize) -> usize {
    let continues_character = |byte: u8| matches!(byte, 0x80..=0xbf);
    let is_safe = |&at: &usize| text[at - 1] != b'\r' && !continues_character(text[at]);
    (at - 3..=at).rev().find(is_safe).unwrap_or(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_never_finds_a_boundary_that_the_whole_text_lacks() {
        let text = "[Event \"a\"]\n% note\n\n[Site \"b\"]\n\n1. e4 *\n\n[Event \"c\"]\n";
        let second_game = text.rfind('[').unwrap();
        for start in 0..text.find("1. e4").unwrap() {
            assert_eq!(first_in_window(&text.as_bytes()[start..]), Some(second_game - start));
        }
    }

    #[test]
    fn a_sure_cut_is_the_start_of_a_game_however_the_text_goes_on() {
        let game = "1. e4 e5 {a\n1. d4} 2. Nf3 1-0\n";
        let text = game.repeat(80);
        for len in text.len() - 40..text.len() {
            let text = &text.as_bytes()[..len];
            let at = next(text, Content::Games, false, &mut Sections::default()).unwrap().at;
            assert!(at.is_multiple_of(game.len()) && at + 512 < len, "{at} of {len}");
        }
    }

    #[test]
    fn a_forced_cut_splits_no_character_and_no_line_break() {
        assert_eq!(outside_line_break("abcd♞x".as_bytes(), 6), 4);
        assert_eq!(outside_line_break(b"abcd\r\nx", 5), 4);
        assert_eq!(outside_line_break(b"abcdefg", 5), 5);
    }
}
