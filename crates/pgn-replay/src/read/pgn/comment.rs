//! Finds where a `{` comment ends, even if its `}` is missing.

use super::{boundary, scan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentEnd {
    Closed,
    /// The comment is closed, but it holds another `{`, so its own `}` may have been lost.
    ClosedAfterBrace,
    /// The next game or the end of the text came first.
    Unclosed,
}

/// The end of the comment that opens at `open`, how it ends, and the furthest offset examined.
#[inline(always)]
pub fn end(text: &[u8], open: usize) -> (usize, CommentEnd, usize) {
    match scan::short_comment_close(text, open) {
        Some(close) => (close + 1, CommentEnd::Closed, close),
        None => end_of_any(text, open),
    }
}

fn end_of_any(text: &[u8], open: usize) -> (usize, CommentEnd, usize) {
    let mut from = open + 1;
    let mut ending = CommentEnd::Closed;
    loop {
        let brace = memchr::memchr2(b'{', b'}', &text[from..]).map_or(text.len(), |at| from + at);
        let boundary = boundary::first(text, from, brace);
        if boundary.is_none() && text.get(brace) == Some(&b'}') {
            return (brace + 1, ending, brace);
        }
        // A boundary, another `{` or the end of the text has come before any `}`. Only in this case
        // does a likely start of a game end the comment, because a sound comment may quote a tag.
        let limit = boundary.unwrap_or(brace);
        if let Some(next_game) = boundary::first_likely(text, from, limit).or(boundary) {
            return (next_game, CommentEnd::Unclosed, limit);
        }
        if brace == text.len() {
            return (brace, CommentEnd::Unclosed, brace);
        }
        from = brace + 1;
        ending = CommentEnd::ClosedAfterBrace;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_ends_at_its_brace_or_at_the_next_game() {
        for (comment, rest, expected) in [
            ("{}", "}", CommentEnd::Closed),
            ("{a ; b\n\nc}", " e4 {d}", CommentEnd::Closed),
            ("{see\n[Event \"a\"]\n}", " e4", CommentEnd::Closed),
            ("{a {b}", " c}", CommentEnd::ClosedAfterBrace),
            ("{a", "", CommentEnd::Unclosed),
            ("{a *\n\n", "[Event \"b\"]\n\n1. e4 }", CommentEnd::Unclosed),
            ("{a *\n", "[Event \"b\"]\n1. e4 {c}", CommentEnd::Unclosed),
        ] {
            let text = format!("{comment}{rest}");
            let (at, ending, _) = end(text.as_bytes(), 0);
            assert_eq!((&text[..at], ending), (comment, expected));
        }
    }
}
