//! A comment on one line, with the places where it may be broken.

use super::wrap::{LineWrapper, WIDTH};
use crate::{
    buffer::Buffer,
    facts::commands::{self, Command},
};

#[derive(Default)]
pub struct Comment {
    /// Each unit follows a space.
    text: Buffer,
    starts: Vec<usize>,
}

impl Comment {
    pub fn clear(&mut self) -> &mut Self {
        self.text.clear();
        self.starts.clear();
        self
    }

    /// Adds text that is never broken.
    pub fn unit(&mut self, write: impl FnOnce(&mut Buffer)) -> &mut Self {
        self.starts.push(self.text.len());
        self.text.push(b' ');
        write(&mut self.text);
        self
    }

    pub fn words(&self) -> &[u8] {
        self.text.trim_ascii_start()
    }

    /// Takes the user's text less the commands that are `dropped`, and returns whether any was.
    pub fn read(&mut self, text: &[u8], dropped: impl Fn(&Command) -> bool) -> bool {
        self.clear();
        let (mut from, mut has_dropped) = (0, false);
        for command in commands::find(text) {
            self.add_prose(&text[from..command.range.start]);
            let is_glued =
                command.range.start > 0 && !text[command.range.start - 1].is_ascii_whitespace();
            from = command.range.end;
            if dropped(&command) {
                has_dropped = true;
                continue;
            }
            let whole = &text[command.range.clone()];
            // A space where a line was broken would cut a value in two.
            let joined = command.joined(text);
            for (index, word) in split(joined.as_ref().map_or(whole, String::as_bytes)).enumerate()
            {
                match index {
                    0 if is_glued && !self.starts.is_empty() => self.text.extend(word),
                    _ => self.add_word(word, index == 0),
                }
            }
            // So is what follows it with no space, such as a full stop.
            let glued = text[from..]
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace() && **byte != b'[')
                .count();
            self.text.extend(&text[from..from + glued]);
            from += glued;
        }
        self.add_prose(&text[from..]);
        has_dropped
    }

    fn add_prose(&mut self, text: &[u8]) {
        let mut fields_to_come = 0;
        for word in split(text) {
            let is_field = fields_to_come > 0 && word.len() <= 4;
            // At the start of a line, these would look like a tag or an escape.
            self.add_word(word, !is_field && !matches!(word[0], b'[' | b'%'));
            let is_placement =
                word.len() >= 15 && word.iter().filter(|&&byte| byte == b'/').count() == 7;
            fields_to_come = if is_placement {
                5
            } else if is_field {
                fields_to_come - 1
            } else {
                0
            };
        }
    }

    fn add_word(&mut self, word: &[u8], may_start_line: bool) {
        if may_start_line || self.starts.is_empty() {
            self.starts.push(self.text.len());
        }
        self.text.push(b' ');
        self.text.extend(word);
    }

    fn units(&self) -> impl Iterator<Item = &[u8]> {
        let ends = self.starts.iter().skip(1).copied().chain([self.text.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| &self.text[start + 1..end])
    }

    pub fn write_in_braces(&self, wrapper: &mut LineWrapper) {
        if self.text.len() + 3 <= WIDTH {
            return wrapper
                .add(|out| [b"{", &self.text[..], b" }"].iter().for_each(|part| out.extend(part)));
        }
        wrapper.token(b"{");
        for (index, unit) in self.units().enumerate() {
            match unit {
                [b'%', ..] if index == 0 => wrapper.glue(unit),
                _ => wrapper.token(unit),
            }
        }
        wrapper.token(b"}");
    }

    /// Turns `{` and `}` into `(` and `)`.
    pub fn round_braces(&mut self) {
        for at in 0..self.text.len() {
            match self.text[at] {
                b'{' => self.text.set(at, b'('),
                b'}' => self.text.set(at, b')'),
                _ => {}
            }
        }
    }
}

fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Whether a comment, such as most clocks, holds no FEN and needs no decoding or flowing.
#[inline]
pub fn is_short_and_plain(text: &[u8]) -> bool {
    // With no early exit, this compiles to vector code.
    let is_odd = |(&byte, &next): (&u8, &u8)| {
        !(b' '..=b'~').contains(&next)
            | (next == b'/')
            | ([byte, next] == *b"  ")
            | ([byte, next] == *b"%f")
    };
    matches!(text, [b'!'..=b'~', ..])
        && text.len() + 4 <= WIDTH
        && !text.iter().zip(&text[1..]).fold(false, |odd, pair| odd | is_odd(pair))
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
    wrapper.add(|out| {
        out.extend(b"{ ");
        write(out);
        out.extend(b" }");
    });
}
