//! The pieces that a row of text is put together from, all with stores of a fixed width.
//!
//! A copy of any length is a call to `memcpy`, and one of a fixed width is an instruction. So each
//! piece is stored whole, padding included, and the next piece overwrites the padding.

use super::cell::TextFormat;
use crate::buffer::Buffer;
use crate::query::columns::Value;

/// Room for a row's next pieces.
pub type Room = [u8; 512];

/// The `N` bytes of `line` from offset `at`. This needs no bounds check if the compiler knows the
/// greatest length of each piece before it.
#[inline(always)]
pub fn room<const N: usize>(line: &mut Room, at: usize) -> &mut [u8; N] {
    line[at..].first_chunk_mut().expect("the pieces of a row fit its room")
}

/// The text between two cells of a ply: delimiters, JSON keys and the cells of game columns. It is
/// the same in every row of a game, so it is built once for all those rows.
#[derive(Clone, Default)]
pub struct Separator {
    /// The index of each game column that stands here, and the text before it.
    game_columns: Vec<(usize, Vec<u8>)>,
    /// The text after the last game column.
    end: Vec<u8>,
    /// The text for the current game is `head` and then `tail`.
    head: Buffer,
    tail: ShortText,
}

#[derive(Clone, Copy, Default)]
pub struct ShortText {
    pub padded: [u8; Self::MAX_LEN],
    len: usize,
}

impl Separator {
    pub fn push_text(&mut self, text: &[u8]) {
        self.end.extend(text);
        if self.game_columns.is_empty() {
            self.head.clear();
            self.finish();
        }
    }

    pub fn push_game_column(&mut self, index: usize) {
        self.game_columns.push((index, std::mem::take(&mut self.end)));
    }

    /// Builds the text for a game. `values` has one entry for each column of the table.
    #[inline]
    pub fn fill(&mut self, values: &[Value], format: TextFormat) {
        if self.game_columns.is_empty() {
            return;
        }
        self.head.clear();
        for (index, before) in &self.game_columns {
            self.head.extend(before);
            format.write(&values[*index], &mut self.head);
        }
        self.finish();
    }

    /// Adds the last text, and moves as much as fits to the tail.
    fn finish(&mut self) {
        self.head.extend(&self.end);
        let at = self.head.len().saturating_sub(ShortText::MAX_LEN);
        self.tail = ShortText { len: self.head.len() - at, padded: self.head.padded_from(at) };
        self.head.truncate(at);
    }

    /// The whole text, if it is short.
    pub fn as_short(&self) -> Option<ShortText> {
        self.head.is_empty().then_some(self.tail)
    }

    /// Appends the separator, and then lets `write` fill the `N` bytes after it, as
    /// [`Buffer::put`] does.
    #[inline(always)]
    pub fn put_before<const N: usize>(
        &self,
        out: &mut Buffer,
        write: impl FnOnce(&mut [u8; N]) -> usize,
    ) {
        if !self.head.is_empty() {
            out.extend(&self.head);
        }
        out.put(
            #[inline(always)]
            |line| {
                let at = self.tail.store(line, 0);
                at + write(room(line, at))
            },
        );
    }

    #[inline(always)]
    pub fn put(&self, out: &mut Buffer) {
        self.put_before(out, |_: &mut [u8; 0]| 0);
    }
}

impl ShortText {
    pub const MAX_LEN: usize = 16;

    #[inline(always)]
    pub fn len(&self) -> usize {
        // The mask changes nothing, but it tells the compiler that the text is short.
        self.len & 31
    }

    /// Returns the offset of its end.
    #[inline(always)]
    pub fn store(&self, line: &mut Room, at: usize) -> usize {
        *room(line, at) = self.padded;
        at + self.len()
    }
}
