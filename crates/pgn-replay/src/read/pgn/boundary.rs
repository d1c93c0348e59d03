//! Finds game boundaries, which are offsets where the nearby bytes alone show that a game begins.
//!
//! Threads and cluster tasks cut the input there, so they agree without reading from its start.

use super::result::ends_with_result;
use super::word::starts_game;
use crate::read::game::Tag;
use crate::read::text::{Gap, back_over_space, line_start, skip_space};

/// Whether `at` is a well-formed tag after an empty line, where the last line with text was not
/// part of a header. This holds even inside a comment, so an unclosed brace costs one game.
pub fn is_boundary(text: &[u8], at: usize) -> bool {
    // Most brackets open a command such as `[%clk]`.
    if text.get(at + 1) == Some(&b'%') {
        return false;
    }
    let end = back_over_space(text, at);
    if end == 0 || Gap::of(&text[end..at]) != Gap::EmptyLine || Tag::strict(text, at).is_none() {
        return false;
    }
    let line = &text[skip_space(text, line_start(text, end)).min(end)..end];
    let opens_like_header = matches!(line.first(), Some(b'[' | b'%' | b';'));
    !line.ends_with(b"]") && (!opens_like_header || ends_with_result(line))
}

/// The first boundary in `from..to`.
pub fn first(text: &[u8], from: usize, to: usize) -> Option<usize> {
    memchr::memchr_iter(b'[', &text[from..to]).map(|at| from + at).find(|&at| is_boundary(text, at))
}

/// The first offset in `from..to` where a game seems to begin. The test is looser than
/// [`is_boundary`], so use it only when the game before is known to be broken.
pub fn first_likely(text: &[u8], from: usize, to: usize) -> Option<usize> {
    memchr::memchr2_iter(b'[', b'1', &text[from..to]).map(|at| from + at).find(|&at| {
        let end = back_over_space(text, at);
        let starts_line = Gap::of(&text[end..at]) != Gap::Spaces;
        let after_result = || ends_with_result(&text[end.saturating_sub(16)..end]);
        if text[at] == b'1' {
            return starts_line && starts_game(&text[at..]) && after_result();
        }
        let after_tag = text[..end].ends_with(b"\"]");
        ((starts_line && !after_tag) || after_result()) && Tag::strict(text, at).is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_boundary_is_a_tag_after_an_empty_line_outside_a_header() {
        for (before, tag, expected) in [
            ("1. e4 *\n\n", "[Event \"a\"]", true),
            ("1. e4 {unclosed\r\n\r\n", "[White \"a\"]", true),
            ("[Event \"a\"] 1. e4 1-0\n\n", "[Event \"b\"]", true),
            ("1. e4 *\n", "[Event \"a\"]", false),
            ("1. e4 *\n\n", "[Event a]", false),
            ("[Event \"a\"]\n\n", "[Site \"b\"]", false),
            ("[Event \"a\"]\n% note\n\n", "[Site \"b\"]", false),
            ("\n\n", "[Event \"a\"]", false),
        ] {
            let text = format!("{before}{tag}");
            assert_eq!(is_boundary(text.as_bytes(), before.len()), expected, "{text:?}");
        }
    }

    #[test]
    fn a_likely_start_needs_no_empty_line() {
        for (before, game) in
            [("e4\n", "[Event \"a\"]"), ("e4 1-0 ", "[Event \"a\"]"), ("e4\n1. e4 1-0\n", "1. d4")]
        {
            let text = format!("{before}{game}");
            assert_eq!(
                first_likely(text.as_bytes(), 0, text.len()),
                Some(before.len()),
                "{text:?}"
            );
        }
    }
}
