//! Cuts PGN into tags, comments, brackets and words, leaving out nothing but white space.

use super::comment::{self, CommentEnd};
use super::tag;
use crate::read::game::{Span, Tag};
use crate::read::text::{Gap, char_len, line_end, skip_blanks, skip_space, space_len};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LexemeKind {
    Tag(Tag),
    Comment(CommentEnd),
    LineComment,
    Escape,
    Open,
    Close,
    Word,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
    /// What lies between this token and the one before.
    pub gap: Gap,
}

/// Which tags the next token may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tags {
    None,
    /// Only tags that can't be mistaken for a remark in brackets, such as `[see below]`.
    Unambiguous,
    Any,
}

#[derive(Default)]
pub struct Lexer<'a> {
    text: &'a [u8],
    pub at: usize,
    /// The furthest offset examined for any token so far. It may be past `at`.
    pub examined_to: usize,
    /// The gap to report for a token at the very start.
    first_gap: Gap,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], at: usize, first_gap: Gap) -> Self {
        Self { text, at, examined_to: at, first_gap }
    }

    /// Returns the next token. It is always inlined, so that a caller pays only for the fields of
    /// the token that it reads.
    #[inline(always)]
    pub fn next(&mut self, tags: Tags) -> Option<Lexeme> {
        let text = self.text;
        let start = skip_space(self.text, self.at);
        let gap = Gap::of(&text[self.at..start]).max(self.first_gap);
        self.first_gap = Gap::Spaces;
        self.examined_to = self.examined_to.max(start);
        let (kind, end) = match *text.get(start)? {
            b'{' => {
                let (end, ending, examined_to) = comment::end(text, start);
                self.examined_to = self.examined_to.max(examined_to);
                (LexemeKind::Comment(ending), end)
            }
            b';' => (LexemeKind::LineComment, line_end(text, start)),
            b'%' if gap != Gap::Spaces => (LexemeKind::Escape, line_end(text, start)),
            b'(' => (LexemeKind::Open, start + 1),
            b')' => (LexemeKind::Close, start + 1),
            b'[' if tags != Tags::None
                && let Some((tag, examined_to)) = Tag::lenient(text, start, tags == Tags::Any) =>
            {
                self.examined_to = self.examined_to.max(examined_to);
                (LexemeKind::Tag(tag), tag.whole.end())
            }
            _ => (LexemeKind::Word, word_end(text, start)),
        };
        self.at = end;
        self.examined_to = self.examined_to.max(end);
        Some(Lexeme { kind, span: Span::new(start, end), gap })
    }
}

#[inline(always)]
fn word_end(text: &[u8], start: usize) -> usize {
    let mut at = start + char_len(&text[start..]);
    while let Some(&byte) = text.get(at) {
        at += match byte {
            b'-'..=b':' | b'A'..=b'Z' | b'a'..=b'z' => 1,
            b' ' if !may_continue_after_space(text, at) => break,
            b'{' | b';' | b')' => break,
            b'[' if tag::opens_at(text, at) => break,
            b'(' => match bracketed_suffix_len(&text[start..at], &text[at..]) {
                Some(len) => len,
                None => break,
            },
            _ if space_len(&text[at..]) == 0 => char_len(&text[at..]),
            _ => match continuation_after_space(text, start, at) {
                Some(next) => next - at,
                None => break,
            },
        };
    }
    at
}

/// The length of a suffix in brackets that belongs to `word`: `(Q)` after a move to the last rank,
/// or `(ep)`.
#[cold]
fn bracketed_suffix_len(word: &[u8], rest: &[u8]) -> Option<usize> {
    if let Some(mark) = ["(ep)", "(e.p.)"].iter().find(|mark| rest.starts_with(mark.as_bytes())) {
        return Some(mark.len());
    }
    let len = 2 + char_len(&rest[1..]);
    let is_piece = rest.get(1).is_some_and(|&byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    (matches!(word, [.., b'1' | b'8' | b'=']) && is_piece && rest.get(len - 1) == Some(&b')'))
        .then_some(len)
}

/// A quick test for whether a dash or `=` follows the space at `at`. An en dash starts with 0xe2 in
/// UTF-8, and is 0x96 in Windows-1252.
#[inline(always)]
fn may_continue_after_space(text: &[u8], at: usize) -> bool {
    matches!(text.get(at + 1), Some(b'-' | b'=' | 0xe2 | 0x96))
}

/// Where the word continues if the space at `at` is inside it, as in `1 - 0`, `O - O` and `e8 =Q`.
#[inline(never)]
fn continuation_after_space(text: &[u8], start: usize, at: usize) -> Option<usize> {
    if !may_continue_after_space(text, at) || text[at] != b' ' {
        return None;
    }
    let word = &text[start..at];
    let rest = &text[at + 1..];
    let names_promotion = match rest {
        // In `Re8 =Kd7` the `=` judges the position, and a king's move follows.
        [b'=', b'K', after @ ..] => !after.first().is_some_and(u8::is_ascii_alphabetic),
        _ => matches!(rest, [b'=', b'Q' | b'R' | b'B' | b'N', ..]),
    };
    if names_promotion && matches!(word, [.., b'a'..=b'h', b'1' | b'8']) {
        return Some(at + 1);
    }
    let dash =
        [&b"- "[..], "– ".as_bytes(), b"\x96 "].into_iter().find(|dash| rest.starts_with(dash))?;
    let next = skip_blanks(text, at + 1 + dash.len());
    // 0xbd and 0xc2 are the bytes of `½`.
    let may_adjoin_dash = |byte: u8| matches!(byte, b'0' | b'1' | b'2' | b'O' | b'o' | 0xbd | 0xc2);
    (word.last().is_some_and(|&byte| may_adjoin_dash(byte))
        && text.get(next).is_some_and(|&byte| may_adjoin_dash(byte)))
    .then_some(next)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str, tags: Tags) -> Vec<Lexeme> {
        let mut lexer = Lexer::new(text.as_bytes(), 0, Gap::LineBreak);
        std::iter::from_fn(|| lexer.next(tags)).collect()
    }

    #[test]
    fn tokens_end_at_white_space_and_delimiters() {
        for (text, expected) in [
            ("1.e4{a b}e5(d5)Nf3;c d\nNc6", "1.e4|{a b}|e5|(|d5|)|Nf3|;c d|Nc6"),
            ("%a b\ne4 %c d", "%a b|e4|%c|d"),
            ("e4\u{a0}e5\u{feff}Nf3", "e4|e5|Nf3"),
            ("e8(Q) exd6(ep) e4(Q) e8(Qd1)", "e8(Q)|exd6(ep)|e4|(|Q|)|e8|(|Qd1|)"),
            ("O - O - O e8 =Q e4 = 1 - 0 ½ – ½", "O - O - O|e8 =Q|e4|=|1 - 0|½ – ½"),
            ("1-0[Event \"a b\"]", "1-0|[Event \"a b\"]"),
        ] {
            let found: Vec<_> =
                tokens(text, Tags::Any).iter().map(|token| &text[token.span.range()]).collect();
            assert_eq!(found.join("|"), expected);
        }
    }

    #[test]
    fn a_remark_in_brackets_is_a_tag_only_where_any_tag_may_be() {
        for (text, expected) in
            [("[ECO \"A00\"]", [false, true, true]), ("[see below]", [false, false, true])]
        {
            let is_tag = |tags| matches!(tokens(text, tags)[0].kind, LexemeKind::Tag(_));
            assert_eq!([Tags::None, Tags::Unambiguous, Tags::Any].map(is_tag), expected, "{text}");
        }
    }
}
