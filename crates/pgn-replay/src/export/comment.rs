//! Normalises the text of a comment, and finds the places where it may be wrapped.
//!
//! A line break in a comment's prose is kept, with any empty lines and indentation, since it may
//! end a paragraph or an item of a list. We can't tell it from one that a program made to wrap the
//! line. Those that we make ourselves are therefore kept too, and a second pass changes nothing.

use super::wrap::{LineWrapper, WIDTH};
use crate::buffer::Buffer;
use crate::facts::commands::{self, CommentCommand};
use crate::read::text::count_lines;

#[derive(Default)]
pub struct Comment {
    /// Whether a comment that needs several lines always starts on a new one. Its line breaks then
    /// do not depend on the text before it, which differs from one review to the next.
    stands_apart: bool,
    /// The units, each after a space or a line break. A unit is text that is never split across lines.
    text: Buffer,
    /// The offset in `text` of the white space before each unit.
    starts: Vec<usize>,
    /// Whether there is a word outside the commands yet. Line breaks before that are only layout.
    has_prose: bool,
    /// How many line feeds go before the next unit, and the indentation after them.
    line_feeds: usize,
    indent: Vec<u8>,
    /// How many of the next words are the fields of a FEN.
    fen_fields_left: usize,
}

impl Comment {
    pub fn new(stands_apart: bool) -> Self {
        Self { stands_apart, ..Self::default() }
    }

    pub fn words(&self) -> &[u8] {
        self.text.trim_ascii_start()
    }

    /// Replaces the content with `text`, without the commands for which `should_drop` is true.
    /// Returns whether any was dropped.
    pub fn read(&mut self, text: &[u8], should_drop: impl Fn(&CommentCommand) -> bool) -> bool {
        self.text.clear();
        self.starts.clear();
        self.has_prose = false;
        self.line_feeds = 0;
        self.fen_fields_left = 0;
        let mut from = 0;
        let mut has_dropped = false;
        for command in commands::find(text) {
            self.add_prose(&text[from..command.range.start]);
            let is_attached =
                command.range.start > 0 && !text[command.range.start - 1].is_ascii_whitespace();
            from = command.range.end;
            if should_drop(&command) {
                has_dropped = true;
                continue;
            }
            self.fen_fields_left = 0;
            let whole = &text[command.range.clone()];
            // Join a wrapped command first: a space for its line break would cut its value in two.
            let joined = command.joined(text);
            let whole = joined.as_ref().map_or(whole, String::as_bytes);
            for (index, word) in split(whole).enumerate() {
                if index == 0 && is_attached && !self.starts.is_empty() && self.line_feeds == 0 {
                    self.text.extend(word);
                } else {
                    self.add_word(word, index == 0);
                }
            }
            // Text that follows the command with no space, such as a full stop, stays attached.
            let attached = text[from..]
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace() && **byte != b'[')
                .count();
            self.text.extend(&text[from..from + attached]);
            from += attached;
        }
        self.add_prose(&text[from..]);
        has_dropped
    }

    /// Adds the text between commands. A FEN in it becomes one unit, so that it is not wrapped.
    fn add_prose(&mut self, text: &[u8]) {
        let mut rest = self.skip_gap(text);
        while let Some(word) = split(rest).next() {
            let is_fen_field = match self.fen_fields_left {
                0 => false,
                5 => matches!(word, b"w" | b"b"),
                _ => word.len() <= 4,
            };
            // At the start of a line, `[` would look like a tag, and `%` like an escape line.
            let is_like_markup = matches!(word[0], b'[' | b'%');
            if is_like_markup && self.indent.is_empty() {
                self.indent.push(b' ');
            }
            if is_fen_field {
                self.line_feeds = 0;
            } else if is_like_tag(rest) {
                // A tag after an empty line starts a game, even in a comment.
                self.line_feeds = self.line_feeds.min(1);
            }
            self.add_word(word, !is_fen_field && !is_like_markup);
            self.has_prose = true;
            rest = self.skip_gap(&rest[word.len()..]);
            let is_placement =
                word.len() >= 15 && word.iter().filter(|&&byte| byte == b'/').count() == 7;
            self.fen_fields_left = if is_placement {
                5
            } else if is_fen_field {
                // Three-check adds a field such as `3+2`, which is not one of the usual five.
                self.fen_fields_left - usize::from(!matches!(word, [_, b'+', _]))
            } else {
                0
            };
        }
    }

    /// Skips the white space that `text` starts with, and notes its line breaks for the next unit.
    fn skip_gap<'a>(&mut self, text: &'a [u8]) -> &'a [u8] {
        let rest = text.trim_ascii_start();
        let gap = &text[..text.len() - rest.len()];
        if self.has_prose
            && let Some(last_break) = memchr::memrchr2(b'\n', b'\r', gap)
        {
            self.line_feeds = self.line_feeds.max(count_lines(gap) as usize);
            gap[last_break + 1..].clone_into(&mut self.indent);
        }
        rest
    }

    fn add_word(&mut self, word: &[u8], may_start_line: bool) {
        let line_feeds = std::mem::take(&mut self.line_feeds);
        if may_start_line || line_feeds > 0 || self.starts.is_empty() {
            self.starts.push(self.text.len());
        }
        if line_feeds > 0 {
            self.text.extend(&b"\n".repeat(line_feeds));
            self.text.extend(&self.indent);
        } else {
            self.text.push(b' ');
        }
        self.text.extend(word);
    }

    /// The units. One that must start a line comes with its line feeds.
    fn units(&self) -> impl Iterator<Item = &[u8]> {
        let ends = self.starts.iter().skip(1).copied().chain([self.text.len()]);
        let units = self.starts.iter().zip(ends).map(|(&start, end)| &self.text[start..end]);
        units.map(|unit| unit.strip_prefix(b" ").unwrap_or(unit))
    }

    pub fn write_in_braces(&self, wrapper: &mut LineWrapper) {
        if self.text.len() + 3 <= WIDTH && !self.text.contains(&b'\n') {
            return wrapper
                .add(|out| [b"{", &self.text[..], b" }"].iter().for_each(|part| out.extend(part)));
        }
        self.open(wrapper);
        for (index, unit) in self.units().enumerate() {
            if unit.starts_with(b"\n") {
                wrapper.break_line(unit);
            } else if index == 0 && unit.starts_with(b"%") {
                // At the start of a line, `%` would look like an escape line.
                wrapper.glue(unit);
            } else {
                wrapper.token(unit);
            }
        }
        wrapper.token(b"}");
    }

    /// Writes the `{` of a long comment. It starts a new line if the comment's first line then fits,
    /// because wrapping that line would leave a few words alone on the next.
    fn open(&self, wrapper: &mut LineWrapper) {
        if self.stands_apart {
            wrapper.end_line();
        } else if !self.words().starts_with(b"[") {
            let first_line = memchr::memchr(b'\n', &self.text).filter(|&len| len < WIDTH);
            let first_unit = self.starts.get(1).copied().unwrap_or(self.text.len());
            wrapper.make_room(1 + first_line.unwrap_or(first_unit));
        }
        wrapper.token(b"{");
    }

    /// Turns `{` and `}` into `(` and `)`.
    pub fn replace_braces(&mut self) {
        for at in 0..self.text.len() {
            match self.text[at] {
                b'{' => self.text.set(at, b'('),
                b'}' => self.text.set(at, b')'),
                _ => {}
            }
        }
    }
}

/// Whether `text` opens a bracket that may be a tag: one that is not closed before any quote.
fn is_like_tag(text: &[u8]) -> bool {
    let Some(inside) = text.strip_prefix(b"[") else { return false };
    !inside.starts_with(b"\"")
        && memchr::memchr3(b'"', b'[', b']', inside).is_none_or(|at| inside[at] != b']')
}

fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Whether a comment can be copied as it is, as most clocks can: it holds no FEN, and needs no
/// decoding or wrapping.
#[inline]
pub fn is_short_and_plain(text: &[u8]) -> bool {
    // Branchless scan: `|` and `fold` have no early exit, so this compiles to vector code. It tests
    // each pair of neighbours: `a/b` has `a/` and `/b`, and `a/` fails, since a FEN has slashes.
    // `%f` may start `[%fen`.
    let needs_work = |(&byte, &next): (&u8, &u8)| {
        !(b' '..=b'~').contains(&next)
            | (next == b'/')
            | ([byte, next] == *b"  ")
            | ([byte, next] == *b"%f")
    };
    matches!(text, [b'!'..=b'~', ..])
        && text.len() + 4 <= WIDTH
        && !text.iter().zip(&text[1..]).fold(false, |found, pair| found | needs_work(pair))
}

/// Writes a comment whose text, given in parts, stays on one line.
#[inline]
pub fn write_unbroken<const N: usize>(parts: [&[u8]; N], wrapper: &mut LineWrapper) {
    let write = |out: &mut Buffer| parts.iter().for_each(|part| out.extend(part));
    if parts.iter().map(|part| part.len()).sum::<usize>() + 4 > WIDTH {
        wrapper.token(b"{");
        wrapper.add(write);
        return wrapper.token(b"}");
    }
    wrapper.comment(write);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn never_wraps_inside_a_command_or_a_fen_or_before_a_bracket_or_a_percent_sign() {
        let fen = "4k3/8/8/8/8/8/8/4K3 w - - 0 1";
        for (text, units) in [
            ("\n a\r\n  good  move\n", &["a", "\n  good", "move"][..]),
            (
                "[%csl Ga1]\na\n\n[1] b\n\n[A \"\"]",
                &["[%csl Ga1]", "a", "\n\n [1]", "b", "\n [A", "\"\"]"],
            ),
            ("see [%cal Ga1a2, Gb1b2]. Then", &["see", "[%cal Ga1a2, Gb1b2].", "Then"]),
            ("[%clk 0:0\n1:00]", &["[%clk 0:01:00]"]),
            ("wins 90 % here [sic]", &["wins", "90 %", "here [sic]"]),
            (&format!("at {fen} a draw"), &["at", fen, "a", "draw"]),
        ] {
            let mut comment = Comment::default();
            assert!(!comment.read(text.as_bytes(), |_| false));
            assert_eq!(comment.units().map(String::from_utf8_lossy).collect::<Vec<_>>(), units);
        }
    }

    #[test]
    fn drops_only_the_chosen_commands() {
        let mut comment = Comment::default();
        assert!(
            comment.read(b"good [%eval 0.3] [%clk 0:01:00]", |command| command.is_named("eval"))
        );
        assert_eq!(comment.words(), b"good [%clk 0:01:00]");
    }

    #[test]
    fn only_short_plain_comments_are_copied_as_they_are() {
        // `{ ` and ` }` take 4 of the 79 columns.
        for text in ["[%clk 0:01:00]", &"x".repeat(75)] {
            assert!(is_short_and_plain(text.as_bytes()), "{text}");
        }
        for text in ["", "a  b", "a\nb", "é", "8/8", "[%fen x]", &"x".repeat(76)] {
            assert!(!is_short_and_plain(text.as_bytes()), "{text}");
        }
    }
}
