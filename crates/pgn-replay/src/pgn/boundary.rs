//! Game boundaries: offsets where the nearby bytes alone show that a game begins.
//!
//! Threads and cluster tasks cut the input there, so they agree without reading from its start.

use super::{
    tag::Tag,
    text::{Gap, back_over_space, line_end, line_start, skip_space},
    word::{ends_with_result, starts_game},
};

/// Whether `at` is a well-formed tag after an empty line, where the last line with text was not
/// part of a header. This holds even inside a comment, so an unclosed brace costs one game.
pub fn is_boundary(text: &[u8], at: usize) -> bool {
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

/// The first boundary in a `window` of the input that may start in the middle of a line.
pub fn first_in_window(window: &[u8]) -> Option<usize> {
    // Skip the first line: its start may be missing, and `is_boundary` needs it.
    let line = line_end(window, 0);
    first(&window[line..], 0, window.len() - line).map(|at| line + at)
}

/// The last boundary from `from` on.
pub fn last(text: &[u8], from: usize) -> Option<usize> {
    memchr::memrchr_iter(b'[', &text[from..]).map(|at| from + at).find(|&at| is_boundary(text, at))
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
