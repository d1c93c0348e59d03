//! Parses PGN tags, both well-formed ones and those that are badly quoted.

use crate::read::game::{NameKey, Quoting, Span, Tag};
use crate::read::text::{Gap, back_over_space, is_line_end, line_end, skip_blanks, skip_space};

/// The tags that a game has at most once: the standard's seven in their order, and then `FEN`.
const ROSTER: [&str; 8] = ["Event", "Site", "Date", "Round", "White", "Black", "Result", "FEN"];
/// What people and word processors put around a value: `"`, `'`, and curly quotes in UTF-8 and
/// in Windows-1252.
const QUOTES: [&[u8]; 10] = [
    b"\"",
    b"'",
    "“".as_bytes(),
    "”".as_bytes(),
    "„".as_bytes(),
    "‘".as_bytes(),
    "’".as_bytes(),
    b"\x93",
    b"\x94",
    b"\x84",
];

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'+' | b'#' | b'=' | b':' | b'.')
}

/// The name after the `[` at `at`, and where its value may begin.
fn name_at(text: &[u8], at: usize) -> Option<(Span, usize)> {
    let start = skip_blanks(text, at + 1);
    let len = text[start..].iter().take_while(|&&byte| is_name_byte(byte)).count();
    (len > 0 && text[start].is_ascii_alphanumeric())
        .then(|| (Span::new(start, start + len), skip_blanks(text, start + len)))
}

/// Whether the `[` at `at` starts `[Name "`.
pub fn opens_at(text: &[u8], at: usize) -> bool {
    name_at(text, at).is_some_and(|(_, value)| text.get(value) == Some(&b'"'))
}

impl Tag {
    /// Whether a tag can have this name, badly written ones such as `Black Elo` included.
    pub fn is_possible_name(name: &str) -> bool {
        name.starts_with(char::is_alphanumeric)
            && name.bytes().all(|byte| is_name_byte(byte) || byte == b' ' || !byte.is_ascii())
    }

    /// Reads `[Name "value"]` from the `[` at `at`.
    pub fn strict(text: &[u8], at: usize) -> Option<Self> {
        let (name, quote) = name_at(text, at)?;
        if text.get(quote) != Some(&b'"') {
            return None;
        }
        let mut end = quote + 1;
        while text.get(end) != Some(&b'"') {
            end += usize::from(text.get(end) == Some(&b'\\'));
            if is_line_end(text, end) {
                return None;
            }
            end += 1;
        }
        let close = skip_blanks(text, end + 1);
        if text.get(close) != Some(&b']') {
            return None;
        }
        let whole = Span::new(at, close + 1);
        let value = Span::new(quote + 1, end);
        Some(Self {
            whole,
            name,
            value,
            quoting: Quoting::Strict,
            key: NameKey::of(&text[name.range()]),
        })
    }

    /// Reads a tag however it is quoted. Also returns the furthest offset examined.
    ///
    /// A value with no quotes at all is taken only `in_header` or under a well-known name, since
    /// it looks like a remark in brackets.
    pub fn lenient(text: &[u8], at: usize, in_header: bool) -> Option<(Self, usize)> {
        if let Some(tag) = Self::strict(text, at) {
            return Some((tag, tag.whole.end()));
        }
        let (name, after_name) = name_at(text, at)?;
        let quote = QUOTES.iter().find(|quote| text[after_name..].starts_with(quote));
        let start = after_name + quote.map_or(0, |quote| quote.len());
        let whole = Span::new(at, start);
        let key = NameKey::of(&text[name.range()]);
        let mut tag = Self { whole, name, value: whole, quoting: Quoting::Loose, key };
        let is_known = tag.roster_bit(text) != 0 || tag.is_named(text, b"Variant");
        if quote.is_none() && !is_known && (!in_header || text.get(start) == Some(&b']')) {
            return None;
        }

        let (end, examined_to) = Self::lenient_end(text, start, quote.is_some());
        let closed = text[start..end].ends_with(b"]");
        if quote.is_none() && !closed {
            return None;
        }
        let value_end = back_over_space(text, end - usize::from(closed)).max(start);
        let closing = QUOTES.iter().find(|quote| text[start..value_end].ends_with(quote));
        tag.value = Span::new(start, value_end - closing.map_or(0, |quote| quote.len()));
        // In `[Black Elo "2000"]` the name runs up to the quote; it is not a `Black` tag.
        if quote.is_none()
            && closing.is_some()
            && let Some(open) = memchr::memchr(b'"', &text[tag.value.range()])
        {
            tag.name = Span::new(name.start(), back_over_space(text, start + open).max(name.end()));
            tag.key = NameKey::of(&text[tag.name.range()]);
            tag.value = Span::new(start + open + 1, tag.value.end());
        }
        tag.whole = Span::new(at, end);
        Some((tag, examined_to))
    }

    /// The end of a badly quoted tag: after `"]`, else after the first `]`, else at the end of its
    /// line. Also returns the furthest offset examined.
    fn lenient_end(text: &[u8], start: usize, is_quoted: bool) -> (usize, usize) {
        let mut at = start;
        let mut first_bracket = None;
        while !is_line_end(text, at) && !(text[at] == b'[' && (!is_quoted || opens_at(text, at))) {
            if text[at] == b']' {
                if !is_quoted || text[start..back_over_space(text, at).max(start)].ends_with(b"\"")
                {
                    return (at + 1, at);
                }
                first_bracket.get_or_insert(at + 1);
            }
            at += 1;
        }
        if let Some(end) = first_bracket {
            return (end, at);
        }
        // An editor may have wrapped a long value, or pushed its bracket, onto the next line.
        let next = skip_space(text, at);
        if is_quoted && Gap::of(&text[at..next]) == Gap::LineBreak && text.get(next) != Some(&b'[')
        {
            let examined_to = line_end(text, next);
            let line = text[next..examined_to].trim_ascii_end();
            if (line == b"]" || line.ends_with(b"\"]")) && !line.contains(&b'[') {
                return (next + line.len(), examined_to);
            }
        }
        (back_over_space(text, at).max(start), at)
    }

    /// A different bit for each tag in [`ROSTER`], with `Event` as the lowest. It is 0 for any
    /// other tag.
    pub fn roster_bit(&self, text: &[u8]) -> u8 {
        ROSTER.iter().position(|name| self.is_named(text, name.as_bytes())).map_or(0, |at| 1 << at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_read_however_they_are_quoted() {
        for (text, name, value, is_strict) in [
            (r#"[ Event  "a]b" ]"#, "Event", "a]b", true),
            (r#"[Event "a \"b\" \\ \c"]"#, "Event", r#"a "b" \ \c"#, true),
            (r#"[Event "a "b" c"]"#, "Event", r#"a "b" c"#, false),
            (r#"[Site "C:\\games\"]"#, "Site", r"C:\\games\", false),
            ("[Event “a”]", "Event", "a", false),
            ("[Event 'a']", "Event", "a", false),
            ("[Event a b]", "Event", "a b", false),
            ("[Event \"a\"", "Event", "a", false),
            ("[Event \"a\r\n  b\"]", "Event", "a b", false),
            ("[Black Elo \"2000\"]", "Black Elo", "2000", false),
        ] {
            let line = format!("{text}\n1. e4");
            let (tag, _) = Tag::lenient(line.as_bytes(), 0, false).expect(text);
            assert!(tag.is_named(line.as_bytes(), name.as_bytes()), "{text}");
            let found = (
                &line[tag.name.range()],
                &*tag.clean(line[tag.value.range()].into()),
                tag.quoting == Quoting::Strict,
            );
            assert_eq!(found, (name, value, is_strict));
            assert_eq!(&line[tag.whole.range()], text);
        }
    }

    #[test]
    fn other_text_in_brackets_is_no_tag() {
        for text in ["[", "[]", "[%clk 0:01:00]", "[diagram]", "[Event a"] {
            assert_eq!(Tag::lenient(text.as_bytes(), 0, true), None, "{text}");
        }
    }

    #[test]
    fn names_match_whole_and_in_any_case() {
        let text = b"[wHITE \"a\"]";
        let tag = Tag::strict(text, 0).unwrap();
        let found =
            ["White", "WhiteElo", "Whale", ""].map(|name| tag.is_named(text, name.as_bytes()));
        assert_eq!(found, [true, false, false, false]);
    }
}
