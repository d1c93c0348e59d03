//! Wraps tokens into lines of under 80 columns, as the PGN standard's export format asks.

use crate::buffer::Buffer;

pub const WIDTH: usize = 79;

pub struct LineWrapper<'a> {
    out: &'a mut Buffer,
    line_start: usize,
}

impl<'a> LineWrapper<'a> {
    pub fn new(out: &'a mut Buffer) -> Self {
        Self { line_start: out.len(), out }
    }

    /// Adds what `write` writes, on a new line if it does not fit this one.
    #[inline]
    pub fn add(&mut self, write: impl FnOnce(&mut Buffer)) {
        let separator_at = self.out.len();
        if separator_at > self.line_start {
            self.out.push(b' ');
        }
        write(self.out);
        if separator_at > self.line_start && self.out.len() - self.line_start > WIDTH {
            self.out.set(separator_at, b'\n');
            self.line_start = separator_at + 1;
        }
    }

    #[inline]
    pub fn token(&mut self, token: &[u8]) {
        self.add(|out| out.extend(token));
    }

    /// Adds what `write` writes as a comment in braces, which is never split across lines.
    #[inline]
    pub fn comment(&mut self, write: impl FnOnce(&mut Buffer)) {
        self.add(|out| {
            out.extend(b"{ ");
            write(out);
            out.extend(b" }");
        });
    }

    /// Adds a token that must not start a line.
    pub fn glue(&mut self, token: &[u8]) {
        self.out.push(b' ');
        self.out.extend(token);
    }

    /// Ends the line unless `len` more bytes fit on it.
    pub fn make_room(&mut self, len: usize) {
        if self.out.len() - self.line_start + 1 + len > WIDTH {
            self.end_line();
        }
    }

    /// Adds a token that starts with its own line feeds.
    pub fn break_line(&mut self, token: &[u8]) {
        self.line_start = self.out.len() + token.iter().take_while(|&&byte| byte == b'\n').count();
        self.out.extend(token);
    }

    /// Adds text on lines of its own, without wrapping it.
    pub fn block(&mut self, text: &[u8]) {
        self.end_line();
        self.out.extend(text);
        self.end_line();
    }

    pub fn empty_line(&mut self) {
        self.end_line();
        self.out.push(b'\n');
        self.line_start = self.out.len();
    }

    pub fn end_line(&mut self) {
        if self.out.len() > self.line_start {
            self.out.push(b'\n');
            self.line_start = self.out.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl FnOnce(&mut LineWrapper)) -> String {
        let mut out = Buffer::default();
        write(&mut LineWrapper::new(&mut out));
        String::from_utf8(out.into_vec()).unwrap()
    }

    #[test]
    fn a_line_holds_79_columns_or_one_longer_token() {
        for (len, separator) in [(76, ' '), (77, '\n'), (100, '\n')] {
            let long = "x".repeat(len);
            let text = written(|wrapper| {
                [&*long, "e4"].iter().for_each(|token| wrapper.token(token.as_bytes()))
            });
            assert_eq!(text, format!("{long}{separator}e4"));
        }
    }

    #[test]
    fn a_block_has_its_own_lines_and_a_glued_token_never_starts_one() {
        let long = "x".repeat(79);
        let text = written(|wrapper| {
            wrapper.token(long.as_bytes());
            wrapper.glue(b"%glued");
            wrapper.block(b"%one");
            wrapper.block(b"%two");
            wrapper.token(b"*");
            wrapper.empty_line();
            wrapper.end_line();
        });
        assert_eq!(text, format!("{long} %glued\n%one\n%two\n*\n\n"));
    }
}
