//! Writes the tokens of a movetext, and gives a move its number where it needs one.

use fen_core::Color;
use fen_core::variant::San;

use super::comment::Comment;
use super::wrap::LineWrapper;
use crate::buffer::Buffer;

pub struct TokenWriter<'a> {
    pub(super) wrapper: LineWrapper<'a>,
    /// The comment that is being written.
    pub(super) comment: Comment,
    /// Whether the next move needs its number even if it is Black's, as after a comment.
    pub(super) needs_number: bool,
}

impl<'a> TokenWriter<'a> {
    /// With `long_comments_apart`, a comment that needs several lines starts on a new one.
    pub fn new(out: &'a mut Buffer, long_comments_apart: bool) -> Self {
        Self {
            wrapper: LineWrapper::new(out),
            comment: Comment::new(long_comments_apart),
            needs_number: true,
        }
    }

    #[inline]
    pub fn write_move(&mut self, number: u32, mover: Color, san: San) {
        let is_white = mover == Color::White;
        let has_number = std::mem::take(&mut self.needs_number) || is_white;
        self.wrapper.add(|out| {
            if has_number {
                out.extend(itoa::Buffer::new().format(number).as_bytes());
                out.extend(if is_white { b". " } else { b"... " });
            }
            out.put(|out| san.write_to(out));
        });
    }

    pub fn write_nag(&mut self, nag: u8) {
        self.wrapper.token(format!("${nag}").as_bytes());
    }

    /// Writes a comment whose text has no `}`.
    pub fn write_comment(&mut self, text: &str) {
        self.comment.read(text.as_bytes(), |_| false);
        self.comment.write_in_braces(&mut self.wrapper);
        self.needs_number = true;
    }

    pub fn write_bracket(&mut self, bracket: &[u8]) {
        self.wrapper.token(bracket);
        self.needs_number = true;
    }

    /// Ends a movetext whose result is not known.
    pub fn finish(mut self) {
        self.wrapper.token(b"*");
        self.wrapper.empty_line();
    }
}
